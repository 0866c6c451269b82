//! What is selected, shared by the tree, the view and the panels.

use std::collections::BTreeSet;
use std::sync::Arc;

use planish_render::{Element, Item};

use super::tree::Tree;

/// A row of the tree with all below it, or one face, edge or vertex of a row that has a single body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choice {
    pub(crate) row: usize,
    pub(crate) element: Element,
}

/// How a click changes the selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combine {
    Replace,
    Toggle,
    /// The listed rows from the last one clicked to this one.
    Range,
}

#[derive(Default)]
pub(crate) struct Selection {
    choices: BTreeSet<Choice>,
    /// Where a range starts.
    anchor: Option<usize>,
    items: Arc<[Item]>,
}

impl Choice {
    pub(crate) fn whole(row: usize) -> Self {
        Self { row, element: Element::Body }
    }

    pub(crate) fn items(self, tree: &Tree) -> impl Iterator<Item = Item> + use<> {
        tree.rows[self.row].instances.clone().map(move |instance| Item { instance, element: self.element })
    }
}

impl Selection {
    pub(crate) fn choose(&mut self, tree: &Tree, choice: Choice, combine: Combine) {
        match (combine, self.anchor) {
            (Combine::Range, Some(anchor)) => {
                let rows = anchor.min(choice.row)..=anchor.max(choice.row);
                let listed = tree.listed().iter().copied().filter(|row| rows.contains(row));
                self.choices = listed.map(Choice::whole).collect();
            }
            (Combine::Toggle, _) => {
                if !self.choices.remove(&choice) {
                    self.choices.insert(choice);
                }
                self.anchor = Some(choice.row);
            }
            _ => (self.choices, self.anchor) = ([choice].into(), Some(choice.row)),
        }
        self.list_items(tree);
    }

    pub(crate) fn replace(&mut self, tree: &Tree, choices: impl IntoIterator<Item = Choice>) {
        (self.choices, self.anchor) = (choices.into_iter().collect(), None);
        self.list_items(tree);
    }

    fn list_items(&mut self, tree: &Tree) {
        let mut items: Vec<Item> = self.choices.iter().flat_map(|choice| choice.items(tree)).collect();
        items.sort_unstable();
        items.dedup();
        self.items = items.into();
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.choices.len()
    }

    pub(crate) fn contains(&self, choice: Choice) -> bool {
        self.choices.contains(&choice)
    }

    /// In the order of the tree.
    pub(crate) fn choices(&self) -> impl Iterator<Item = Choice> {
        self.choices.iter().copied()
    }

    /// The choice, if there is exactly one.
    pub(crate) fn single(&self) -> Option<Choice> {
        self.choices.first().copied().filter(|_| self.len() == 1)
    }

    /// Whether the row, or a piece of it, is selected.
    pub(crate) fn touches(&self, row: usize) -> bool {
        self.choices.range(Choice::whole(row)..Choice::whole(row + 1)).next().is_some()
    }

    /// What the view highlights, in order and each once. The `Arc` is replaced on every change.
    pub(crate) fn items(&self) -> &Arc<[Item]> {
        &self.items
    }

    /// The instances that are selected or have something selected, each once.
    pub(crate) fn instances(&self) -> Vec<usize> {
        let mut instances: Vec<usize> = self.items.iter().map(|item| item.instance).collect();
        instances.dedup();
        instances
    }
}
