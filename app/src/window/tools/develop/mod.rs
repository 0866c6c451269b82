//! Develop: whether a shape can be made from sheet, and the nearest one that can.

mod developer;
mod overlay;
mod page;
mod preview;

use std::sync::Arc;

use egui::Ui;
use egui_material_icons::icons;
use planish_develop::Sample;

use self::developer::{Choices, Developer, Made, Task};
use self::page::TASKS;
use crate::report::develop_names::{ADJUSTMENTS, APPROXIMATIONS, BRIDGINGS, DIRECTIONS};
use crate::window::document::{Command, Document, Show, Store};
use crate::window::tools::{Context, Group, Offer, Tab, Tool, call};
use crate::window::view::{Canvas, Staging};

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Developer>::default()
}

impl Tool for Developer {
    fn tab(&self) -> Tab {
        Tab {
            name: "Develop",
            icon: icons::ICON_VRPANO,
            about: "Make a shape from pieces that bend without stretching",
        }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn offers(&self, _cx: Option<&Context>) -> Vec<Offer> {
        let turn_to = |task: Task| call(move |developer: &mut Self, cx| developer.turn_to(task, cx));
        TASKS.map(|words| Offer::new(Group::Developing, words.label, turn_to(words.task))).into()
    }

    fn keep_options(&mut self, store: &mut Store) {
        let Choices { approximate, strip, relax, .. } = &mut self.choices;
        store.keep_named("method", &mut approximate.method, &APPROXIMATIONS);
        store.keep_named("direction", &mut approximate.direction, &DIRECTIONS);
        store.keep_named("bridges", &mut approximate.bridging, &BRIDGINGS);
        store.keep_named("adjust", &mut strip.adjustment, &ADJUSTMENTS);
        store.keep("keep_tangency", &mut relax.keep_tangency);
    }

    /// Lengths that suited one model are forgotten with it.
    fn forget(&mut self) {
        *self = Self::default();
    }

    fn begin(&mut self, cx: &mut Context) {
        let task = match cx.document.demo().map(|demo| demo.show) {
            Some(Show::Approximate(_)) => Task::Approximate,
            Some(Show::Strip) => Task::Strip,
            Some(Show::Relax) => Task::Relax,
            _ => return,
        };
        self.choices = Choices::default();
        if let Some(Show::Approximate(method)) = cx.document.demo().map(|demo| demo.show) {
            self.choices.approximate.method = Some(method);
        } else if task == Task::Strip {
            let edges = Sample::strip_edges(&cx.document.model).into_iter().flatten();
            cx.send(Command::SelectOnly(edges.map(|edge| cx.document.choice_of(edge.into())).collect()));
        }
        self.turn_to(task, cx);
        cx.later(Self::run);
    }

    fn follow(&mut self, _earlier: &Document, _cx: &mut Context) {
        self.forget_result();
    }

    fn poll(&mut self, cx: &mut Context) {
        self.update(cx);
    }

    fn enter(&mut self, cx: &mut Context) {
        self.turn_to(self.task, cx);
    }

    fn present<'a>(&'a self, staging: &mut Staging<'a>, cx: &Context) {
        if let Some(preview) = self.shown_preview(cx).map(|index| &self.previews[index]) {
            staging.exhibit = Some((&preview.scene, preview.present(cx.unit)));
            staging.highlighted = self.is_of(cx.document.selection.items()).then(Arc::default);
        }
    }

    fn overlay(&mut self, canvas: &Canvas, cx: &mut Context) {
        if let (Some(Ok(Made::Approximation(made))), Some(_)) = (&self.made, self.shown_preview(cx)) {
            overlay::paint(canvas, made, self.focus);
        }
    }

    fn demo_length(&mut self, show: Show) -> Option<&mut Option<f64>> {
        match show {
            Show::Approximate(_) => Some(&mut self.choices.approximate.tolerance_mm),
            Show::Strip => Some(&mut self.choices.strip.band_mm),
            Show::Relax => Some(&mut self.choices.relax.distance_mm),
            _ => None,
        }
    }
}
