//! Inspect: what the selection is and measures, and what each file says about itself.

mod figures;
mod page;

use egui::Ui;
use egui_material_icons::icons;

use self::figures::Measures;
use crate::window::document::Document;
use crate::window::tools::{Context, Tab, Tool};

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Measures>::default()
}

impl Tool for Measures {
    fn tab(&self) -> Tab {
        Tab { name: "Inspect", icon: icons::ICON_INFO, about: "Size, area and volume of the selection" }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn follow(&mut self, _earlier: &Document, _cx: &mut Context) {
        self.forget();
    }

    fn poll(&mut self, cx: &mut Context) {
        self.update(cx);
    }
}
