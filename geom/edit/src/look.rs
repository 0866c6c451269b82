//! Colours and materials.

use std::sync::Arc;

use planish_model::{Colour, Material, Model, Node, Occurrence, Override};
use rustc_hash::FxHashSet;

use crate::place::{chain, outermost, wholes};
use crate::rewrite::Rewrite;
use crate::{Edited, Error, Place};

/// Which copies of a shared part take a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// The part itself, wherever it is placed.
    EveryCopy,
    /// Only the one at the place.
    ThisCopy,
}

/// Colours all that is at some places. With no colour, it takes away what they had.
pub fn set_colour(
    model: &Model,
    places: &[Place],
    colour: Option<Colour>,
    reach: Reach,
) -> Result<Edited, Error> {
    let mut rewrite = Rewrite::new(model);
    for place in outermost(model, places.iter().cloned())? {
        let is_everywhere = reach == Reach::EveryCopy || place.path.len() == 1;
        if is_everywhere {
            paint(&mut rewrite.at(&place.path)?.node, &place, colour);
        }
        // The occurrences above must not hide the new colour with one of theirs.
        let mut hidden = false;
        for (level, occurrence) in chain(model, &place.path)?.into_iter().enumerate().skip(1) {
            let below = Place { path: place.path[level + 1..].into(), ..place };
            let targets = || occurrence.overrides.iter().map(Place::of);
            hidden |= targets().any(|target| target.holds(&below) && !below.holds(&target));
            if (is_everywhere || level == 1 || colour.is_none())
                && targets().any(|target| below.holds(&target))
            {
                let overrides =
                    &mut rewrite.at(&place.path[..level])?.node.children[place.path[level]].overrides;
                overrides.retain(|rule| !below.holds(&Place::of(rule)));
            }
        }
        if let Some(colour) = colour.filter(|_| hidden || !is_everywhere) {
            let rule = Override { path: place.path[2..].into(), body: place.body, face: place.face, colour };
            rewrite.at(&place.path[..1])?.node.children[place.path[1]].overrides.push(rule);
        }
    }
    rewrite.finish(places.into())
}

/// An assembly colours its children as its own, so their parts keep their colours elsewhere.
fn paint(node: &mut Node, place: &Place, colour: Option<Colour>) {
    let bodies = (0..).zip(&mut node.bodies);
    for (_, body) in bodies.filter(|(index, _)| place.body.is_none_or(|body| body == *index)) {
        let style = Arc::make_mut(&mut body.style);
        if let Some(face) = place.face {
            style.faces.resize(body.shape.face_count(), None);
            style.faces[face] = colour;
        } else {
            (style.colour, style.faces) = (colour, Vec::new());
            if body.shape.face_count() == 0 {
                style.edges.clear();
            }
        }
    }
    if place.body.is_none() {
        node.colour = None;
        let whole = colour.map(|colour| Override { path: Vec::new(), body: None, face: None, colour });
        node.children.iter_mut().for_each(|child| child.overrides = Vec::from_iter(whole.clone()));
    }
}

/// Gives a material to every body at or below some places, or takes theirs away.
pub fn set_material(model: &Model, places: &[Place], material: Option<Material>) -> Result<Edited, Error> {
    let material = material.filter(|material| *material != Material::default()).map(Arc::new);
    let (mut rewrite, mut seen, mut pending) =
        (Rewrite::new(model), FxHashSet::default(), wholes(model, places)?);
    while let Some(place) = pending.pop() {
        let Occurrence { node, .. } = place.occurrence(model)?;
        if !seen.insert((Arc::as_ptr(node), place.body)) {
            continue;
        }
        for body in (0..node.bodies.len()).filter(|&body| place.body.is_none_or(|only| only == body)) {
            Arc::make_mut(&mut rewrite.at(&place.path)?.node.bodies[body].style).material = material.clone();
        }
        let children = (0..node.children.len()).filter(|_| place.body.is_none());
        pending.extend(children.map(|child| Place::node([&place.path[..], &[child]].concat())));
    }
    rewrite.finish(places.into())
}
