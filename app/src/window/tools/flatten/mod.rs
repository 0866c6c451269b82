//! Flatten: flat patterns of surfaces and of sheet metal.

mod flattener;
mod page;

use egui::{Key, Ui};
use egui_material_icons::icons;
use planish_flatten::Options;

use self::flattener::Flattener;
use crate::report::flatten_names::{DIAGONALS, METHODS};
use crate::window::document::{Document, Show, Store};
use crate::window::tools::{Context, Group, Offer, Request, Tab, Tool, call};
use crate::window::view::{Canvas, Picking, Pointing, SEAM};

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Flattener>::default()
}

impl Tool for Flattener {
    fn tab(&self) -> Tab {
        Tab { name: "Flatten", icon: icons::ICON_MAP, about: "Flat patterns of surfaces and sheet metal" }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn offers(&self, _cx: Option<&Context>) -> Vec<Offer> {
        let run = Offer::new(Group::Flattening, "Make a flat pattern", call(Self::run));
        vec![
            run.key(Key::U).icon(icons::ICON_MAP).in_context_menu(),
            Offer::new(Group::Flattening, "Compare methods", call(Self::compare_methods)),
        ]
    }

    fn keep_options(&mut self, store: &mut Store) {
        let options = &mut self.options;
        store.keep("sheet_metal", &mut options.sheet_metal);
        store.keep_within("k_factor", &mut options.k_factor, 0.0..=1.0);
        store.keep_named("method", &mut options.method, &METHODS);
        store.keep_within("grid", &mut options.grid, 5..=61);
        store.keep_named("diagonals", &mut options.diagonals, &DIAGONALS);
        store.keep("energy_release", &mut options.energy_release);
        store.keep_within("ring_nodes", &mut options.ring_nodes, 4..=256);
        let mut cuts = options.max_strain.is_some();
        store.keep("cuts", &mut cuts);
        options.max_strain = cuts.then_some(options.max_strain.unwrap_or(1.0));
    }

    fn forget(&mut self) {
        if self.is_demo {
            *self = Self::default();
        }
        self.forget_result();
    }

    fn begin(&mut self, cx: &mut Context) {
        let mut options = Options::default();
        match cx.document.demo().map(|demo| demo.show) {
            Some(Show::Flatten(method)) => options.method = method,
            Some(Show::Cut) => options.max_strain = Some(cx.view.pattern.options.limit),
            Some(Show::SheetMetal) => options.sheet_metal = true,
            _ => return,
        }
        self.options = options;
        self.is_demo = true;
        self.run(cx);
    }

    fn follow(&mut self, _earlier: &Document, _cx: &mut Context) {
        self.forget_result();
    }

    fn poll(&mut self, cx: &mut Context) {
        self.update(cx);
    }

    /// Opening the page is the first step of picking faces.
    fn enter(&mut self, cx: &mut Context) {
        if cx.document.selection.is_empty() {
            cx.view.picking = Picking::Faces;
        }
    }

    fn pointing(&self) -> Option<Pointing> {
        self.places_seams().then_some(Pointing::Place)
    }

    fn escape(&self, cx: &Context) -> Option<Request> {
        (cx.is_active() && self.places_seams())
            .then(|| call(|tool: &mut Self, cx| tool.use_seam_tool(None, cx)))
    }

    fn overlay(&mut self, canvas: &Canvas, cx: &mut Context) {
        if !cx.is_active() || self.options.sheet_metal {
            return;
        }
        if let Some(aim) = cx.view.aim.filter(|_| self.places_seams() && canvas.response.clicked()) {
            self.place_seam(aim.at, cx);
        }
        if cx.view.pattern.unfolded == 0.0 {
            for &point in self.options.seams.iter().flatten().chain(&self.options.seam_through) {
                canvas.dot(point, 4.0, SEAM);
            }
        }
    }

    fn demo_length(&mut self, show: Show) -> Option<&mut Option<f64>> {
        matches!(show, Show::Flatten(_) | Show::Cut | Show::SheetMetal)
            .then_some(&mut self.options.tolerance_mm)
    }
}
