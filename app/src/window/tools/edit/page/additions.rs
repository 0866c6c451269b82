//! Adding a primitive or another file.

use egui::Ui;
use glam::DVec3;
use planish_kernel::Frame;
use planish_model::Primitive;

use super::{Page, key_of};
use crate::window::document::Change;
use crate::window::tools::Request;
use crate::window::tools::edit::state::INSERT;
use crate::window::widgets::{chip, chips, form, hint, number, primary_button, row};

#[derive(Clone, Copy)]
struct Addition {
    primitive: Primitive,
    at: DVec3,
}

impl Page<'_, '_> {
    pub(super) fn additions(&mut self, ui: &mut Ui) {
        let (unit, bounds) = (self.cx.unit, self.document.bounds);
        // A round size that shows beside the model.
        let size = 10f64.powf((bounds.diagonal() / 3.0 / unit.millimetres()).max(1e-3).log10().round())
            * unit.millimetres();
        let (radius, height) = (size / 2.0, size);
        let kinds = [
            ("Box", Primitive::Box(DVec3::splat(size))),
            ("Cylinder", Primitive::Cylinder { radius, height }),
            ("Cone", Primitive::Cone { radius, height }),
            ("Sphere", Primitive::Sphere { radius }),
        ];
        let beside = ((bounds.centre() + DVec3::X * (bounds.size().x / 2.0 + size)) / size).round() * size;
        let first = || Addition { primitive: kinds[0].1, at: beside };
        form(ui, key_of(self.document.title()), first, |ui, Addition { primitive, at }| {
            chips(ui, |ui| {
                for (name, kind) in kinds {
                    if chip(ui, name, std::mem::discriminant(&kind) == std::mem::discriminant(primitive))
                        .clicked()
                    {
                        *primitive = kind;
                    }
                }
            });
            let sizes = match primitive {
                Primitive::Box(DVec3 { x, y, z }) => vec![("Length", x), ("Width", y), ("Height", z)],
                Primitive::Cylinder { radius, height } | Primitive::Cone { radius, height } => {
                    vec![("Radius", radius), ("Height", height)]
                }
                Primitive::Sphere { radius } => vec![("Radius", radius)],
            };
            let length = unit.field();
            for (name, value) in
                sizes.into_iter().chain([("At X", &mut at.x), ("At Y", &mut at.y), ("At Z", &mut at.z)])
            {
                row(ui, name, |ui| number(ui, name, value, length, size / 100.0));
            }
            if primary_button(ui, "Add the primitive").clicked() {
                self.cx.send(Change::AddPrimitive(*primitive, Frame { origin: *at, ..Frame::WORLD }));
            }
        });
        ui.add_space(4.0);
        self.cx.button(ui, "Insert a file…", "Insert a file…", Request::Browse(INSERT));
        hint(ui, "What is added goes into the selected assembly, or beside the selected part.");
    }
}
