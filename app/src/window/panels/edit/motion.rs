//! Moving and turning by numbers.

use egui::Ui;
use glam::{DAffine3, DMat3, DVec3};

use super::Page;
use crate::window::document::Change;
use crate::window::editing::EditAction;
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

/// A turn about X, then Y, then Z. Right angles come out exact.
pub(in crate::window::panels) fn turn(angles_deg: DVec3) -> DMat3 {
    let [x, y, z] = angles_deg.to_array().map(f64::to_radians);
    let turn = DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x);
    DMat3::from_cols_array(&turn.to_cols_array().map(|entry| if entry.abs() < 1e-15 { 0.0 } else { entry }))
}

impl Page<'_> {
    pub(super) fn motion(&mut self, ui: &mut Ui) {
        let (unit, step) = (self.state.settings.unit, self.document.bounds.diagonal() / 500.0);
        if chip(ui, EditAction::ToggleGizmo.label(), self.state.shows_gizmo()).clicked() {
            self.actions.push(EditAction::ToggleGizmo.into());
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
                self.change(Change::Move(DAffine3 {
                    matrix3,
                    translation: motion.shift_mm + (pivot - matrix3 * pivot),
                }));
            }
        });
    }
}
