//! Measure: distances, angles and radii between what is clicked.

mod measuring;
mod overlay;
mod page;
mod sketch;

use egui::{Key, RichText, Ui};
use egui_material_icons::icons;

use self::measuring::Measuring;
use self::page::MODES;
use crate::window::document::{Command, Document, Store};
use crate::window::tools::{Context, Group, Offer, Request, Tab, Tool, call};
use crate::window::view::{Canvas, Hovering, Pointing, Staging};

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Measuring>::default()
}

impl Tool for Measuring {
    fn tab(&self) -> Tab {
        Tab { name: "Measure", icon: icons::ICON_STRAIGHTEN, about: "Distances, angles and radii" }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn offers(&self, cx: Option<&Context>) -> Vec<Offer> {
        let is_active = cx.is_some_and(Context::is_active);
        let toggle = if is_active { Request::LeavePage } else { Request::ShowPage(self.tab().name) };
        let toggle = Offer::new(Group::Measuring, "Measure", toggle).key(Key::M).on(is_active);
        vec![
            toggle.icon(icons::ICON_STRAIGHTEN).in_tool_bar("Measure"),
            Offer::new(Group::Unlisted, "Keep the measurement", call(Self::keep)).key(Key::K),
        ]
    }

    fn keep_options(&mut self, store: &mut Store) {
        store.keep_choice("takes", &mut self.mode, MODES.map(|(mode, name, _)| (mode, name)));
    }

    fn forget(&mut self) {
        self.clear();
        self.kept.clear();
    }

    fn follow(&mut self, earlier: &Document, cx: &mut Context) {
        self.carry_over(earlier, &cx.document.bodies);
    }

    fn poll(&mut self, _cx: &mut Context) {
        self.take_result();
    }

    fn pointing(&self) -> Option<Pointing> {
        Some(Pointing::Snap(self.mode))
    }

    fn escape(&self, cx: &Context) -> Option<Request> {
        (cx.is_active() && !self.aims.is_empty()).then(|| call(Self::start_anew))
    }

    fn present<'a>(&'a self, staging: &mut Staging<'a>, cx: &Context) {
        if cx.is_active() && !self.aims.is_empty() {
            staging.highlighted = Some(self.tinted.clone());
            staging.hovering = Hovering::Always;
        }
    }

    fn overlay(&mut self, canvas: &Canvas, cx: &mut Context) {
        overlay::paint(canvas, self, cx);
        let adds = canvas.ui.input(|input| input.modifiers.command || input.modifiers.shift);
        match cx.view.aim {
            _ if !cx.is_active() => {}
            Some(aim) if canvas.response.clicked() => self.pick(aim, adds, cx),
            None if canvas.response.double_clicked() => cx.send(Command::FitAll),
            _ => {}
        }
    }

    fn hint(&self, cx: &Context) -> Option<RichText> {
        let advice = || RichText::new("Click to measure, Esc to clear, M to stop").weak();
        Some(cx.view.aim.map_or_else(advice, |aim| aim.describe(cx.document).into()))
    }
}
