//! One occurrence of a node that has PMI, and where its notes are in the document.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DAffine3;
use planish_model::{Annotation, SourceId};
use planish_render::Item;

use super::listing::{Entry, Listing};
use crate::window::document::{Command, Document};

pub(super) struct Owner {
    pub(super) row: usize,
    pub(super) listing: Arc<Listing>,
    pub(super) placement: DAffine3,
    /// How many bodies are the node's own.
    pub(super) bodies: usize,
}

impl Owner {
    /// From its coordinates to where the view shows it.
    pub(super) fn shown_placement(&self, document: &Document) -> DAffine3 {
        let first = document.tree.rows[self.row].instances.start;
        if self.bodies > 0 { document.displacement(first) * self.placement } else { self.placement }
    }

    /// The command that fits some annotations and items, as seen in a saved view.
    pub(super) fn frame(
        &self,
        document: &Document,
        view: Option<usize>,
        annotations: &[usize],
        items: Vec<Item>,
    ) -> Command {
        let placement = self.shown_placement(document);
        let pmi = &self.listing.pmi;
        let points =
            annotations.iter().filter_map(|&index| pmi.annotations.get(index)).flat_map(Annotation::points);
        let sight = view
            .map(|view| [pmi.views[view].towards_eye, pmi.views[view].up].map(|way| placement.matrix3 * way));
        Command::Frame {
            items,
            points: points.map(|point| placement.transform_point3(point)).collect(),
            sight,
        }
    }

    /// An assembly's note may be about its parts' faces. An id that several of them have says nothing.
    pub(super) fn items_of(&self, document: &Document, entry: &Entry) -> Vec<Item> {
        let mut found: HashMap<SourceId, Vec<Item>> =
            entry.targets.iter().map(|&id| (id, Vec::new())).collect();
        let instances = document.tree.rows[self.row].instances.clone();
        let own_end = instances.start + self.bodies;
        for instance in instances {
            for (id, element) in document.bodies[instance].elements() {
                found.entry(id).and_modify(|items| items.push(Item { instance, element }));
            }
        }
        for items in found.values_mut() {
            if items.iter().any(|item| item.instance != items[0].instance) {
                items.retain(|item| item.instance < own_end);
            }
        }
        found.into_values().flatten().collect()
    }
}
