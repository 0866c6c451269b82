//! PMI: the file's datums, dimensions, tolerances and notes, in a list and on the model.

mod annotations;
mod list;
mod listing;
mod owner;
mod page;

use egui::{CursorIcon, Key, Ui};
use egui_material_icons::icons;

use self::list::PmiList;
use crate::window::document::Document;
use crate::window::tools::{Context, Group, Offer, Tab, Tool, call};
use crate::window::view::Canvas;

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<PmiList>::default()
}

impl Tool for PmiList {
    fn tab(&self) -> Tab {
        Tab { name: "PMI", icon: icons::ICON_SELL, about: "The file's dimensions, tolerances and notes" }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn offers(&self, cx: Option<&Context>) -> Vec<Offer> {
        let offer = Offer::new(Group::Showing, "Annotations", call(Self::toggle_annotations)).key(Key::N);
        vec![offer.when(!self.owners.is_empty()).on(cx.is_some_and(|cx| self.shows_annotations(cx)))]
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn begin(&mut self, cx: &mut Context) {
        *self = Self::new(&cx.document.model, self);
    }

    fn follow(&mut self, _earlier: &Document, cx: &mut Context) {
        self.begin(cx);
    }

    fn poll(&mut self, cx: &mut Context) {
        self.follow_selection(cx.document);
    }

    fn overlay(&mut self, canvas: &Canvas, cx: &mut Context) {
        let Some(owner) = self.owners.get(self.owner).filter(|_| self.shows_annotations(cx)) else { return };
        let instances = &cx.document.tree.rows[owner.row].instances;
        if !instances.is_empty() && cx.document.hidden_and_ghosted(instances)[0] == instances.len() {
            return;
        }
        let listing = &owner.listing;
        let in_view = self.view.and_then(|view| listing.pmi.views.get(view));
        let shown = (0..listing.pmi.annotations.len())
            .filter(|index| in_view.is_none_or(|view| view.annotations.contains(index)));
        let chosen = self.chosen.map_or(&[][..], |entry| &listing.entries[entry].annotations);
        self.annotations.paint(canvas, listing, owner.shown_placement(cx.document), shown, chosen);

        let cursor =
            canvas.response.hover_pos().filter(|_| !cx.view.is_snapping && !canvas.response.dragged());
        if let Some(under) = cursor.and_then(|at| self.annotations.under(at))
            && let Some(entry) = listing.entries.iter().position(|entry| entry.annotations.contains(&under))
        {
            cx.window.set_cursor_icon(CursorIcon::PointingHand);
            Self::take_click(canvas.response, entry, cx);
        }
    }

    fn badge(&self, _document: &Document) -> usize {
        self.count()
    }
}
