//! Naming one thing in a model's tree.

use std::sync::Arc;

use glam::DAffine3;
use planish_model::{Body, Model, Node, Occurrence, Override};
use rustc_hash::FxHashMap;

use crate::Error;

/// An occurrence, one of its node's bodies, or one face of that.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// The index of a root, and then of a child at each level.
    pub path: Vec<usize>,
    /// An index into the node's bodies.
    pub body: Option<usize>,
    /// An index into that body's faces.
    pub face: Option<usize>,
}

impl Place {
    /// A whole occurrence.
    pub fn node(path: impl Into<Vec<usize>>) -> Self {
        Self { path: path.into(), body: None, face: None }
    }

    /// What a rule colours, from the node of the occurrence that holds it.
    pub(crate) fn of(rule: &Override) -> Self {
        Self { path: rule.path.clone(), body: rule.body, face: rule.face }
    }

    /// The occurrence that it is or is in.
    pub fn occurrence<'a>(&self, model: &'a Model) -> Result<&'a Occurrence, Error> {
        let occurrence = *chain(model, &self.path)?.last().ok_or(Error::NoSuchPlace)?;
        let faces =
            self.body.map(|body| occurrence.node.bodies.get(body).map(|body| body.shape.face_count()));
        match (faces, self.face) {
            (None | Some(Some(_)), None) => Ok(occurrence),
            (Some(Some(count)), Some(face)) if face < count => Ok(occurrence),
            _ => Err(Error::NoSuchPlace),
        }
    }

    /// The body that it is or is on.
    pub fn body_in<'a>(&self, model: &'a Model) -> Option<&'a Body> {
        self.occurrence(model).ok()?.node.bodies.get(self.body?)
    }

    /// How often the model shows its node.
    pub fn copies(&self, model: &Model) -> usize {
        let mut counts: FxHashMap<*const Node, usize> = FxHashMap::default();
        model.roots.iter().for_each(|root| *counts.entry(Arc::as_ptr(&root.node)).or_default() += 1);
        for node in model.nodes().into_iter().rev() {
            let copies = counts[&Arc::as_ptr(node)];
            for child in &node.children {
                *counts.entry(Arc::as_ptr(&child.node)).or_default() += copies;
            }
        }
        self.occurrence(model).map_or(0, |occurrence| counts[&Arc::as_ptr(&occurrence.node)])
    }

    /// Whether another place is this one or lies within it.
    pub(crate) fn holds(&self, other: &Self) -> bool {
        match (self.body, self.face) {
            (None, _) => other.path.starts_with(&self.path),
            (body, face) => {
                other.path == self.path && other.body == body && (face.is_none() || other.face == face)
            }
        }
    }
}

/// The occurrences along a path.
pub(crate) fn chain<'a>(model: &'a Model, path: &[usize]) -> Result<Vec<&'a Occurrence>, Error> {
    let mut siblings = &model.roots;
    let step = |&index: &usize| {
        let occurrence = siblings.get(index).ok_or(Error::NoSuchPlace)?;
        siblings = &occurrence.node.children;
        Ok(occurrence)
    };
    path.iter().map(step).collect()
}

/// From the coordinates of the node at a path to the model's.
pub(crate) fn placement(model: &Model, path: &[usize]) -> Result<DAffine3, Error> {
    Ok(chain(model, path)?.iter().fold(DAffine3::IDENTITY, |outer, occurrence| outer * occurrence.placement))
}

/// The places in the order of the tree, without those that lie within another. All must be in the model.
pub(crate) fn outermost(model: &Model, places: impl IntoIterator<Item = Place>) -> Result<Vec<Place>, Error> {
    let mut places = Vec::from_iter(places);
    places.iter().try_for_each(|place| place.occurrence(model).map(drop))?;
    places.sort();
    places.dedup_by(|next, kept| kept.holds(next));
    if places.is_empty() { Err(Error::NoSuchPlace) } else { Ok(places) }
}

/// The same, with each face taken for its body.
pub(crate) fn wholes(model: &Model, places: &[Place]) -> Result<Vec<Place>, Error> {
    outermost(model, places.iter().map(|place| Place { face: None, ..place.clone() }))
}
