//! Check: finding defects, comparing with a source, and healing. A model that has been checked is checked again
//! after each edit.

mod lists;
mod maps;
mod markers;
mod page;
mod reviewer;

use egui::{Key, Ui};
use egui_material_icons::icons;
use planish_check::RepairKind;

use self::page::COMPARE;
use self::reviewer::Reviewer;
use crate::window::document::{Document, Store};
use crate::window::tools::{Context, Group, Offer, Request, Tab, Tool, Work, call};
use crate::window::view::{Canvas, Staging};
use crate::window::widgets::NANOMETRE;

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Reviewer>::default()
}

impl Tool for Reviewer {
    fn tab(&self) -> Tab {
        Tab {
            name: "Check",
            icon: icons::ICON_FACT_CHECK,
            about: "Find defects, compare with a source, and repair",
        }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn background_work(&self) -> Option<Work> {
        self.progress().map(|(stage, share)| Work { stage, share, cancel: call(Self::cancel) })
    }

    fn offers(&self, _cx: Option<&Context>) -> Vec<Offer> {
        let check = call(|reviewer: &mut Self, cx| {
            cx.show_page();
            reviewer.start(None, cx);
        });
        vec![
            Offer::new(Group::Reviewing, "Check the model", check).key(Key::F7).icon(icons::ICON_FACT_CHECK),
            Offer::new(Group::Reviewing, "Compare with a source…", Request::Browse(COMPARE)),
        ]
    }

    fn keep_options(&mut self, store: &mut Store) {
        store.keep("profile", &mut self.profile_path);
        store.keep("levels", &mut self.filter.levels);
        store.keep_within("sew_mm", &mut self.healing.sew_mm, NANOMETRE..=f64::MAX);
        for &kind in RepairKind::ALL {
            let mut is_made = self.healing.kinds.contains(&kind);
            store.keep(kind.text(), &mut is_made);
            self.healing.kinds.retain(|other| *other != kind);
            self.healing.kinds.extend(is_made.then_some(kind));
        }
    }

    fn forget(&mut self) {
        self.begin_another_model();
    }

    fn follow(&mut self, _earlier: &Document, _cx: &mut Context) {
        self.focus = None;
    }

    fn poll(&mut self, cx: &mut Context) {
        self.update(cx);
    }

    fn escape(&self, _cx: &Context) -> Option<Request> {
        self.focus.as_ref().map(|_| call(|reviewer: &mut Self, cx| reviewer.look_at(None, cx)))
    }

    fn present<'a>(&'a self, staging: &mut Staging<'a>, cx: &Context) {
        if let Some(stage) = &self.maps.stage {
            staging.show_apart(&stage.scene, stage.present(cx.unit));
        }
    }

    fn overlay(&mut self, canvas: &Canvas, cx: &mut Context) {
        if cx.is_active() {
            markers::show(canvas, self, cx);
        }
    }
}
