//! Moving and turning by numbers.

use egui::Ui;
use glam::{DAffine3, DVec3};

use super::Page;
use crate::window::document::Change;
use crate::window::tools::edit::gizmo::turn;
use crate::window::widgets::{chip, chips, form, hint, number, primary_button, row};

#[derive(Clone, Copy, Default, PartialEq)]
enum Pivot {
    #[default]
    Middle,
    Part,
    Model,
}

#[derive(Clone, Copy, Default)]
struct Motion {
    shift_mm: DVec3,
    angles_deg: DVec3,
    pivot: Pivot,
}

impl Page<'_, '_> {
    pub(super) fn motion(&mut self, ui: &mut Ui) {
        let (unit, step) = (self.cx.unit, self.document.bounds.diagonal() / 500.0);
        if chip(ui, "Move with handles", self.tool.shows_gizmo).clicked() {
            self.tool.toggle_gizmo(self.cx);
        }
        form(ui, 0, Motion::default, |ui, motion| {
            for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
                row(ui, name, |ui| {
                    let length = unit.field();
                    number(ui, &format!("Shift in {name}"), &mut motion.shift_mm[axis], length, step);
                    number(ui, &format!("Angle about {name}"), &mut motion.angles_deg[axis], ("°", 1.0), 1.0);
                });
            }
            hint(ui, "It turns about X, then Y, then Z, through:");
            chips(ui, |ui| {
                for (pivot, name) in
                    [(Pivot::Middle, "Its middle"), (Pivot::Part, "Its origin"), (Pivot::Model, "The origin")]
                {
                    if chip(ui, name, motion.pivot == pivot).clicked() {
                        motion.pivot = pivot;
                    }
                }
            });
            let moves = motion.shift_mm != DVec3::ZERO || motion.angles_deg != DVec3::ZERO;
            if ui.add_enabled_ui(moves, |ui| primary_button(ui, "Move")).inner.clicked() {
                let first = self.document.selection.items().first();
                let pivot = match (motion.pivot, first) {
                    (Pivot::Middle, _) => self.document.selection_centre(),
                    (Pivot::Part, Some(item)) => self.document.bodies[item.instance].placement.translation,
                    _ => DVec3::ZERO,
                };
                let matrix3 = turn(motion.angles_deg);
                self.cx.send(Change::Move(DAffine3 {
                    matrix3,
                    translation: motion.shift_mm + (pivot - matrix3 * pivot),
                }));
            }
        });
    }
}
