//! Section: the controls of the view's planes, and of its exploded view.

mod page;

use egui::{Key, RichText, Ui};
use egui_material_icons::icons;

use crate::window::tools::{Context, Group, Offer, Tab, Tool, call};
use crate::window::view::{Cut, Sections};
use crate::window::widgets::{counted, palette};

/// How far the key takes a model apart: enough to see every part, with the whole still in view.
const USUAL_EXPLOSION: f64 = 0.6;

struct SectionTool;

pub(super) fn tool() -> Box<dyn Tool> {
    Box::new(SectionTool)
}

fn is_cut(sections: &Sections) -> bool {
    sections.cutting && sections.cuts.iter().any(|cut| cut.on)
}

impl SectionTool {
    fn toggle_cuts(&mut self, cx: &mut Context) {
        let sections = &mut cx.view.sections;
        sections.cutting = !is_cut(sections);
        if sections.cutting {
            if sections.cuts.is_empty() {
                sections.cuts.push(Cut::across(cx.document, Cut::facing_axis(cx.document)));
            } else if !is_cut(sections) {
                sections.cuts.iter_mut().for_each(|cut| cut.on = true);
            }
            cx.show_page();
        }
    }

    fn toggle_explosion(&mut self, cx: &mut Context) {
        if cx.view.sections.explode > 0.0 {
            cx.view.sections.explode = 0.0;
        } else {
            cx.view.sections.explode = USUAL_EXPLOSION;
            cx.show_page();
        }
    }
}

impl Tool for SectionTool {
    fn tab(&self) -> Tab {
        Tab { name: "Section", icon: icons::ICON_CONTENT_CUT, about: "Cut the model open, or take it apart" }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, cx);
    }

    fn offers(&self, cx: Option<&Context>) -> Vec<Offer> {
        vec![
            Offer::new(Group::Sections, "Section view", call(Self::toggle_cuts))
                .key(Key::X)
                .icon(icons::ICON_CONTENT_CUT)
                .in_tool_bar("Section")
                .on(cx.is_some_and(|cx| is_cut(&cx.view.sections))),
            Offer::new(Group::Sections, "Exploded view", call(Self::toggle_explosion))
                .key(Key::B)
                .icon(icons::ICON_ZOOM_OUT_MAP)
                .in_tool_bar("Explode")
                .on(cx.is_some_and(|cx| cx.view.sections.explode > 0.0))
                .when(cx.is_some_and(|cx| cx.document.bodies.len() > 1)),
        ]
    }

    fn status(&self, ui: &mut Ui, cx: &mut Context) {
        if cx.view.doubtful_caps > 0 {
            let text = counted(cx.view.doubtful_caps, "doubtful cap", "doubtful caps");
            if ui.link(RichText::new(text).color(palette(ui).warning)).clicked() {
                cx.show_page();
            }
        }
    }
}
