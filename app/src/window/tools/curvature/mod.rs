//! Curvature: maps of the model's shape, a probe and combs. They stay on beside any tool.

mod combs;
mod page;
mod probe;
mod state;

use egui::{Key, Ui};
use egui_material_icons::icons;

use self::combs::Combs;
use self::state::Curvatures;
use crate::maps::{Map, Ramp};
use crate::window::document::{Document, Store};
use crate::window::tools::{Context, Group, Offer, Tab, Tool, call};
use crate::window::view::{Canvas, Staging};

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Curvatures>::default()
}

impl Curvatures {
    /// The switch of one map. One that is about the model's shape also opens the page.
    fn switch(&self, group: Group, label: &'static str, map: Map) -> Offer {
        let is_on = self.map == Some(map);
        let toggle = move |tool: &mut Self, cx: &mut Context| {
            tool.show((!is_on).then_some(map));
            if !is_on && group == Group::Maps {
                cx.show_page();
            }
        };
        Offer::new(group, label, call(toggle)).on(is_on)
    }
}

impl Tool for Curvatures {
    fn tab(&self) -> Tab {
        Tab { name: "Curvature", icon: icons::ICON_GRADIENT, about: "Curvature, draft and zebra stripes" }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn offers(&self, _cx: Option<&Context>) -> Vec<Offer> {
        let curvature = self.switch(Group::Maps, "Curvature map", self.last_curvature);
        let wireframe = call(|tool: &mut Self, _| tool.shows_triangles ^= true);
        vec![
            curvature.key(Key::C).icon(icons::ICON_GRADIENT).in_tool_bar("Curvature"),
            self.switch(Group::Maps, "Zebra stripes", Map::Zebra).key(Key::R),
            self.switch(Group::Maps, "Draft angle", Map::Draft).key(Key::T),
            Offer::new(Group::Triangles, "Wireframe", wireframe).key(Key::W).on(self.shows_triangles),
            self.switch(Group::Triangles, "Colour by detail", Map::Levels).key(Key::L),
        ]
    }

    fn keep_options(&mut self, store: &mut Store) {
        let ramps = [
            (None, "usual"),
            (Some(Ramp::BlueRed), "blue-red"),
            (Some(Ramp::PurpleOrange), "purple-orange"),
            (Some(Ramp::Viridis), "viridis"),
            (Some(Ramp::Cividis), "cividis"),
            (Some(Ramp::Plasma), "plasma"),
        ];
        store.keep_choice("colours", &mut self.maps.ramp, ramps);
        store.keep_within("draft_degrees", &mut self.maps.draft_degrees, 0.02..=89.0);
        store.keep_within("stripes", &mut self.maps.stripes, 1..=500);
        store.keep("upright_stripes", &mut self.maps.upright_stripes);
        store.keep("probe", &mut self.shows_probe);
        store.keep_within("comb_scale", &mut self.comb_scale, 0.001..=1000.0);
    }

    fn forget(&mut self) {
        self.maps.range = None;
        self.combs = Combs::default();
    }

    fn follow(&mut self, _earlier: &Document, _cx: &mut Context) {
        self.combs = Combs::default();
    }

    fn poll(&mut self, cx: &mut Context) {
        if self.shows_combs {
            self.combs.follow(cx);
        } else {
            self.combs = Combs::default();
        }
    }

    fn present<'a>(&'a self, staging: &mut Staging<'a>, _cx: &Context) {
        staging.map = self.map.map(|map| (map, &self.maps));
        staging.triangles |= self.shows_triangles;
    }

    fn overlay(&mut self, canvas: &Canvas, cx: &mut Context) {
        self.combs.paint(canvas, cx.document, self.comb_scale);
        if self.shows_probe && cx.is_active() {
            self.prober.show(canvas, self.map, self.maps.pull, cx);
        }
    }
}
