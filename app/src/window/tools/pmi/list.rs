//! The PMI of the open files: whose is listed, which saved view is in use, and which note is chosen.

use std::collections::HashMap;
use std::sync::Arc;

use egui::Response;
use glam::DAffine3;
use planish_model::{Model, Occurrence};
use planish_render::{Element, Item, Visibility};

use super::annotations::Annotations;
use super::listing::Listing;
use super::owner::Owner;
use crate::window::document::{Command, Document};
use crate::window::tools::Context;

#[derive(Default)]
pub(super) struct PmiList {
    /// By rising row.
    pub(super) owners: Vec<Owner>,
    /// The first owner of each listing.
    pub(super) distinct: Vec<usize>,
    pub(super) owner: usize,
    pub(super) view: Option<usize>,
    /// Whether annotations are drawn; unless the user has said, they are while their page is open.
    pub(super) shown: Option<bool>,
    /// The entry that made the selection, while that is unchanged.
    pub(super) chosen: Option<usize>,
    /// The selection that was last seen; none while that of a chosen entry is on its way.
    selection: Option<Arc<[Item]>>,
    pub(super) annotations: Annotations,
}

impl PmiList {
    /// Takes over what it can from the list of an earlier version of the model, which may be empty.
    pub(super) fn new(model: &Model, earlier: &Self) -> Self {
        let known: HashMap<_, _> =
            earlier.owners.iter().map(|owner| (Arc::as_ptr(&owner.listing.pmi), &owner.listing)).collect();
        let mut list = Self { shown: earlier.shown, selection: Some(Arc::default()), ..Self::default() };
        let mut listings = HashMap::new();
        let mut row = 0;
        let mut pending: Vec<(&Occurrence, DAffine3)> =
            model.roots.iter().rev().map(|root| (root, root.placement)).collect();
        while let Some((Occurrence { node, .. }, placement)) = pending.pop() {
            if !node.pmi.is_empty() {
                let listing = listings.entry(Arc::as_ptr(&node.pmi)).or_insert_with(|| {
                    list.distinct.push(list.owners.len());
                    known
                        .get(&Arc::as_ptr(&node.pmi))
                        .map_or_else(|| Listing::new(&node.pmi).into(), |&known| known.clone())
                });
                list.owners.push(Owner {
                    row,
                    listing: listing.clone(),
                    placement,
                    bodies: node.bodies.len(),
                });
            }
            row += 1 + node.bodies.len();
            pending.extend(node.children.iter().rev().map(|child| (child, placement * child.placement)));
        }
        list.owner = list.owners.iter().position(|owner| !owner.listing.entries.is_empty()).unwrap_or(0);
        let outline = |owner: &Owner| (owner.row, owner.listing.pmi.views.len());
        if earlier
            .current()
            .is_some_and(|was| list.owners.get(earlier.owner).map(outline) == Some(outline(was)))
        {
            (list.owner, list.view) = (earlier.owner, earlier.view);
        }
        list
    }

    pub(super) fn current(&self) -> Option<&Owner> {
        self.owners.get(self.owner)
    }

    /// How many entries there are, each node's counted once.
    pub(super) fn count(&self) -> usize {
        self.distinct.iter().map(|&owner| self.owners[owner].listing.entries.len()).sum()
    }

    /// The annotations of the saved view in use.
    pub(super) fn in_view(&self) -> Option<&[usize]> {
        Some(&self.current()?.listing.pmi.views.get(self.view?)?.annotations)
    }

    /// Lists the PMI of another occurrence.
    pub(super) fn set_owner(&mut self, owner: usize) {
        let alike = |now: &Owner| Arc::ptr_eq(&now.listing, &self.owners[owner].listing);
        self.view = self.view.filter(|_| self.current().is_some_and(alike));
        self.owner = owner;
        self.chosen = None;
    }

    pub(super) fn shows_annotations(&self, cx: &Context) -> bool {
        self.shown.unwrap_or(cx.is_active())
    }

    pub(super) fn toggle_annotations(&mut self, cx: &mut Context) {
        self.shown = Some(!self.shows_annotations(cx));
    }

    /// Lets go of the chosen entry when something else is selected, and turns to the PMI of that part.
    pub(super) fn follow_selection(&mut self, document: &Document) {
        let items = document.selection.items();
        if self.selection.replace(items.clone()).is_none_or(|seen| Arc::ptr_eq(&seen, items)) {
            return;
        }
        self.chosen = None;
        let row = document.selection.single().map(|choice| choice.row);
        let mut upwards = std::iter::successors(row, |&row| document.tree.rows[row].parent);
        if let Some(owner) =
            upwards.find_map(|row| self.owners.binary_search_by_key(&row, |owner| owner.row).ok())
        {
            self.set_owner(owner);
        }
    }

    /// Goes to a saved view, or shows every annotation.
    pub(super) fn set_view(&mut self, view: Option<usize>, cx: &mut Context) {
        self.view = view;
        self.shown = self.shown.filter(|&shown| shown);
        let Some(owner) = self.current() else { return };
        let all = Vec::from_iter(0..owner.listing.pmi.annotations.len());
        let instances = cx.document.tree.rows[owner.row].instances.clone();
        let shown =
            instances.filter(|&instance| cx.document.scene.visibility(instance) != Visibility::Hidden);
        let bodies = shown.map(|instance| Item { instance, element: Element::Body }).collect();
        cx.send(owner.frame(cx.document, view, self.in_view().unwrap_or(&all), bodies));
    }

    /// Selects the faces of an entry.
    pub(super) fn choose(&mut self, entry: usize, cx: &mut Context) {
        let Some(owner) = self.current() else { return };
        let items = owner.items_of(cx.document, &owner.listing.entries[entry]);
        cx.send(Command::SelectOnly(items.into_iter().map(|item| cx.document.choice_of(item)).collect()));
        self.chosen = Some(entry);
        self.selection = None;
    }

    /// Turns and zooms so that an entry's annotation can be read.
    pub(super) fn look_at(&mut self, entry: usize, cx: &mut Context) {
        let Some(owner) = self.current() else { return };
        let entry = &owner.listing.entries[entry];
        let views = &owner.listing.pmi.views;
        let shows =
            |&view: &usize| entry.annotations.iter().any(|index| views[view].annotations.contains(index));
        let view = self.view.into_iter().chain(0..views.len()).find(shows);
        cx.send(owner.frame(cx.document, view, &entry.annotations, owner.items_of(cx.document, entry)));
        self.view = view.or(self.view);
    }

    /// Chooses an entry whose line or annotation was clicked, and looks at it after a double click.
    pub(super) fn take_click(response: &Response, entry: usize, cx: &mut Context) {
        if response.clicked() {
            cx.later(move |list: &mut Self, cx| list.choose(entry, cx));
        }
        if response.double_clicked() {
            cx.later(move |list: &mut Self, cx| list.look_at(entry, cx));
        }
    }
}
