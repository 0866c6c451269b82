//! Mesh: the meshing methods side by side, on the selection.

mod page;
mod trials;

use egui::Ui;
use egui_material_icons::icons;

use self::trials::Trials;
use crate::maps::{Presentation, Ramp};
use crate::window::document::Document;
use crate::window::tools::{Context, Tab, Tool};
use crate::window::view::Staging;

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Trials>::default()
}

impl Tool for Trials {
    fn tab(&self) -> Tab {
        Tab {
            name: "Mesh",
            icon: icons::ICON_DETAILS,
            about: "Compare ways of meshing, and export triangles",
        }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn follow(&mut self, _earlier: &Document, _cx: &mut Context) {
        *self = Self { sizes: self.sizes, ..Self::default() };
    }

    fn poll(&mut self, cx: &mut Context) {
        self.take_results(cx);
    }

    fn present<'a>(&'a self, staging: &mut Staging<'a>, cx: &Context) {
        if let Some((_, scene)) = self.shown_result().filter(|_| cx.is_active()) {
            let scale = Ramp::Viridis.scale([0.0, 1.0]);
            staging.show_apart(scene, Presentation::of_field("Triangle quality", ("", 1.0), scale));
            staging.triangles = true;
        }
    }
}
