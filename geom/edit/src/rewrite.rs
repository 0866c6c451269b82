//! Changing some nodes, and making anew the assemblies above them.
//!
//! Occurrences name what they colour by its indices, so a change says where things went.

use std::sync::Arc;

use glam::DAffine3;
use planish_model::{Model, Node, Occurrence, Override};
use rustc_hash::FxHashMap;

use crate::place::{Place, chain};
use crate::{Edited, Error};

/// As deep and as many as the readers take.
const DEPTH: usize = 256;
const INSTANCES: usize = 5_000_000;

/// A node as it is being changed. What is to go is only marked, so that indices hold to the end.
#[derive(Default)]
pub(crate) struct Change {
    pub(crate) node: Node,
    pub(crate) lost_children: Vec<usize>,
    pub(crate) lost_bodies: Vec<usize>,
    /// For a body that has its new shape already, where each of its faces went.
    pub(crate) moved_faces: FxHashMap<usize, Vec<Option<usize>>>,
}

pub(crate) struct Rewrite<'a> {
    model: &'a Model,
    /// By the node's address. The null one stands for the model, whose children are the roots.
    changes: FxHashMap<*const Node, Change>,
    /// Whether the result must be within the readers' limits.
    is_limited: bool,
}

/// The index that something has after others went, unless it went too.
fn after(lost: &[usize], index: usize) -> Option<usize> {
    lost.binary_search(&index).err().map(|before| index - before)
}

/// Removes the items at some rising indices.
pub(crate) fn without<T>(items: &mut Vec<T>, lost: &[usize]) {
    let mut indices = 0..;
    items.retain(|_| indices.next().and_then(|index| after(lost, index)).is_some());
}

impl<'a> Rewrite<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        Self { model, changes: FxHashMap::default(), is_limited: true }
    }

    /// For changes that add no node or body. These are made in a model of any size, such as that of several files.
    pub(crate) fn of_same_size(model: &'a Model) -> Self {
        Self { is_limited: false, ..Self::new(model) }
    }

    /// The same for all copies of the node at a path.
    pub(crate) fn key(&self, path: &[usize]) -> Result<*const Node, Error> {
        let last = chain(self.model, path)?.pop();
        Ok(last.map_or(std::ptr::null(), |occurrence| Arc::as_ptr(&occurrence.node)))
    }

    /// The change of the node at a path; of the model itself, for an empty one.
    pub(crate) fn at(&mut self, path: &[usize]) -> Result<&mut Change, Error> {
        if let Some(last) = chain(self.model, path)?.pop() {
            return Ok(self.of(&last.node));
        }
        let top = || Node { children: self.model.roots.clone(), ..Node::default() };
        Ok(self
            .changes
            .entry(std::ptr::null())
            .or_insert_with(|| Change { node: top(), ..Change::default() }))
    }

    /// The change of one of the model's nodes.
    pub(crate) fn of(&mut self, node: &Arc<Node>) -> &mut Change {
        self.changes
            .entry(Arc::as_ptr(node))
            .or_insert_with(|| Change { node: Node::clone(node), ..Change::default() })
    }

    /// The new model. `places` count what is to go, and what was added, as if it were all there.
    pub(crate) fn finish(mut self, places: Vec<Place>) -> Result<Edited, Error> {
        self.at(&[])?;
        for change in self.changes.values_mut() {
            for lost in [&mut change.lost_children, &mut change.lost_bodies] {
                lost.sort_unstable();
                lost.dedup();
            }
        }
        let top = &self.changes[&std::ptr::null()];
        let mut places =
            Vec::from_iter(places.iter().filter_map(|place| self.follow(Some(top), &top.node, place)));
        let mut roots = self.rebuilt(Some(top), &top.node, &mut FxHashMap::default(), 0)?.children;

        let mut sizes = FxHashMap::default();
        let counts = Vec::from_iter(roots.iter().map(|root| size(&root.node, &mut sizes)));
        let instances = counts.iter().fold(0, |sum: usize, count| sum.saturating_add(count.instances));
        if self.is_limited && (instances > INSTANCES || counts.iter().any(|count| count.depth >= DEPTH)) {
            return Err(Error::TooLarge);
        }
        let empty = Vec::from_iter((0..roots.len()).filter(|&root| !counts[root].has_bodies));
        without(&mut roots, &empty);
        places.retain_mut(|place| after(&empty, place.path[0]).map(|root| place.path[0] = root).is_some());
        for (index, root) in roots.iter_mut().enumerate() {
            if root.placement != DAffine3::IDENTITY || !root.overrides.is_empty() {
                let children = vec![root.clone()];
                *root = Occurrence::of(Node { name: root.label().into(), children, ..Node::default() });
                let within = places.iter_mut().filter(|place| place.path[0] == index);
                within.for_each(|place| place.path.insert(1, 0));
            } else if root.node.name.is_empty() {
                Arc::make_mut(&mut root.node).name =
                    if root.name.is_empty() { "Model".into() } else { root.name.clone() };
            }
            (root.name, root.id) = Default::default();
        }
        if roots.is_empty() {
            return Err(Error::NothingLeft);
        }
        let model = Model { header: self.model.header.clone(), roots, problems: self.model.problems.clone() };
        Ok(Edited { model, places })
    }

    fn change_of(&self, node: &Arc<Node>) -> Option<&Change> {
        self.changes.get(&Arc::as_ptr(node))
    }

    /// Where something below a node is after the changes.
    fn follow<'n>(
        &'n self,
        mut change: Option<&'n Change>,
        mut node: &'n Node,
        place: &Place,
    ) -> Option<Place> {
        let mut path = Vec::new();
        for &step in &place.path {
            path.push(change.map_or(Some(step), |change| after(&change.lost_children, step))?);
            let child = &change.map_or(node, |change| &change.node).children.get(step)?.node;
            (change, node) = (self.change_of(child), child);
        }
        let (Some(change), Some(body)) = (change, place.body) else { return Some(Place { path, ..*place }) };
        let face = match place.face.zip(change.moved_faces.get(&body)) {
            Some((face, moved)) => Some((*moved.get(face)?)?),
            None => place.face,
        };
        Some(Place { path, body: Some(after(&change.lost_bodies, body)?), face })
    }

    fn rebuilt(
        &self,
        change: Option<&Change>,
        node: &Node,
        done: &mut FxHashMap<*const Node, Arc<Node>>,
        depth: usize,
    ) -> Result<Node, Error> {
        let mut node = change.map_or(node, |change| &change.node).clone();
        if let Some(change) = change {
            without(&mut node.children, &change.lost_children);
            without(&mut node.bodies, &change.lost_bodies);
        }
        for child in &mut node.children {
            let old = child.node.clone();
            child.node = self.node(&old, done, depth + 1)?;
            if !Arc::ptr_eq(&old, &child.node) {
                let moved = child.overrides.iter().filter_map(|rule| {
                    let Place { path, body, face } =
                        self.follow(self.change_of(&old), &old, &Place::of(rule))?;
                    Some(Override { path, body, face, colour: rule.colour })
                });
                child.overrides = moved.collect();
            }
        }
        Ok(node)
    }

    /// The node itself, if nothing in or below it changes.
    fn node(
        &self,
        old: &Arc<Node>,
        done: &mut FxHashMap<*const Node, Arc<Node>>,
        depth: usize,
    ) -> Result<Arc<Node>, Error> {
        if let Some(new) = done.get(&Arc::as_ptr(old)) {
            return Ok(new.clone());
        }
        if self.is_limited && depth > 2 * DEPTH {
            return Err(Error::Cycle);
        }
        let change = self.change_of(old);
        let mut changed = change.is_some();
        for child in old.children.iter().filter(|_| change.is_none()) {
            changed |= !Arc::ptr_eq(&self.node(&child.node, done, depth + 1)?, &child.node);
        }
        let new = if changed { Arc::new(self.rebuilt(change, old, done, depth)?) } else { old.clone() };
        done.insert(Arc::as_ptr(old), new.clone());
        Ok(new)
    }
}

#[derive(Clone, Copy)]
struct Size {
    instances: usize,
    depth: usize,
    has_bodies: bool,
}

fn size(node: &Arc<Node>, known: &mut FxHashMap<*const Node, Size>) -> Size {
    if let Some(&size) = known.get(&Arc::as_ptr(node)) {
        return size;
    }
    let alone = Size { instances: 1 + node.bodies.len(), depth: 1, has_bodies: !node.bodies.is_empty() };
    let sum = node.children.iter().map(|child| size(&child.node, known)).fold(alone, |sum, child| Size {
        instances: sum.instances.saturating_add(child.instances),
        depth: sum.depth.max(child.depth + 1),
        has_bodies: sum.has_bodies || child.has_bodies,
    });
    known.insert(Arc::as_ptr(node), sum);
    sum
}
