//! Bodies that are hidden in one occurrence and shown in another.
//!
//! A model hides a body wherever its node is placed, so such an occurrence gets a variant of the node, which
//! shares its shapes.

use std::sync::Arc;

use planish_model::Node;
use rustc_hash::FxHashMap;

/// What an occurrence hides.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Hidden {
    /// Indices of children, from the occurrence's node down; empty for that node itself.
    pub(crate) path: Vec<usize>,
    /// One body of the node at `path`; without it, everything from that node down.
    pub(crate) body: Option<usize>,
}

/// The variants that were made for a model. It holds every node whose address it knows.
#[derive(Debug, Default)]
pub(crate) struct Variants {
    /// By the address of a node, and what is hidden of it.
    made: FxHashMap<(usize, Vec<Hidden>), Arc<Node>>,
    /// By the address of a variant, the node that it was made from.
    origins: FxHashMap<usize, Arc<Node>>,
}

impl Variants {
    /// The node with some things hidden. Occurrences that hide the same things share one variant.
    pub(crate) fn hiding(&mut self, node: &Arc<Node>, mut hidden: Vec<Hidden>) -> Arc<Node> {
        if hidden.is_empty() {
            return node.clone();
        }
        hidden.sort();
        hidden.dedup();
        let is_whole = hidden[0] == Hidden::default();
        hidden.truncate(if is_whole { 1 } else { usize::MAX });
        let key = (Arc::as_ptr(node).addr(), hidden);
        if let Some(variant) = self.made.get(&key) {
            return variant.clone();
        }
        let mut variant = Node::clone(node);
        let mut below = vec![if is_whole { key.1.clone() } else { Vec::new() }; variant.children.len()];
        variant.bodies.iter_mut().for_each(|body| body.hidden |= is_whole);
        for Hidden { path, body } in &key.1 {
            if let Some((&child, rest)) = path.split_first() {
                if let Some(list) = below.get_mut(child) {
                    list.push(Hidden { path: rest.into(), body: *body });
                }
            } else if let Some(body) = body.and_then(|index| variant.bodies.get_mut(index)) {
                body.hidden = true;
            }
        }
        for (child, hidden) in variant.children.iter_mut().zip(below) {
            child.node = self.hiding(&child.node, hidden);
        }
        let variant = Arc::new(variant);
        self.origins.insert(Arc::as_ptr(&variant).addr(), node.clone());
        self.made.insert(key, variant.clone());
        variant
    }

    /// The node as its own records describe it.
    pub(crate) fn plain<'a>(&'a self, mut node: &'a Arc<Node>) -> &'a Arc<Node> {
        while let Some(origin) = self.origins.get(&Arc::as_ptr(node).addr()) {
            node = origin;
        }
        node
    }
}
