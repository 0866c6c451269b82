//! What is in the tree, and where.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::DAffine3;
use planish_kernel::Frame;
use planish_model::{Body, Brep, Model, Node, Occurrence, Override, Primitive, Shape, SourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::faces::{ids, opened};
use crate::place::{chain, outermost, placement, wholes};
use crate::rewrite::Rewrite;
use crate::{Edited, Error, Place};

/// What rounding leaves of a placement and its inverse. So little is no placement.
const UNMOVED: f64 = 1e-12;

/// The path of what holds a body or an occurrence, and its index there.
fn holder(place: &Place) -> (&[usize], usize) {
    match (place.body, place.path.split_last()) {
        (None, Some((&child, parent))) => (parent, child),
        (body, _) => (&place.path, body.unwrap_or(0)),
    }
}

/// Places an occurrence, given in the model's coordinates, in the node at a path; among the roots if that is empty.
fn put(
    rewrite: &mut Rewrite,
    model: &Model,
    parent: &[usize],
    occurrence: Occurrence,
) -> Result<Place, Error> {
    let placement = placement(model, parent)?.inverse() * occurrence.placement;
    let placement =
        if placement.abs_diff_eq(DAffine3::IDENTITY, UNMOVED) { DAffine3::IDENTITY } else { placement };
    let children = &mut rewrite.at(parent)?.node.children;
    children.push(Occurrence { placement, id: SourceId::default(), ..occurrence });
    Ok(Place::node([parent, &[children.len() - 1]].concat()))
}

/// Deletes occurrences, bodies and faces. A body that loses its last face goes too.
pub fn delete(model: &Model, places: &[Place]) -> Result<Edited, Error> {
    let mut rewrite = Rewrite::new(model);
    let mut faces: BTreeMap<_, (Vec<usize>, BTreeSet<usize>)> = BTreeMap::new();
    for place in outermost(model, places.iter().cloned())? {
        let (path, index) = holder(&place);
        let all = place.body_in(model).map_or(0, |body| body.shape.face_count());
        let key = (rewrite.key(path)?, index);
        let change = rewrite.at(path)?;
        match place.body {
            None => change.lost_children.push(index),
            Some(_) => {
                let (_, lost) = faces.entry(key).or_insert((path.into(), BTreeSet::new()));
                lost.extend(place.face.map_or(0..all, |face| face..face + 1));
                change.lost_bodies.extend(place.face.is_none().then_some(index));
            }
        }
    }
    for ((_, index), (path, lost)) in faces {
        let (change, lost) = (rewrite.at(&path)?, Vec::from_iter(lost));
        let body = &mut change.node.bodies[index];
        change.lost_bodies.extend((lost.len() == body.shape.face_count()).then_some(index));
        let shape = opened(&body.shape, &lost);
        let gone = &ids(&body.shape) - &ids(shape.shape());
        change.moved_faces.insert(index, shape.apply(body));
        if change.node.pmi.notes.iter().any(|note| note.targets.iter().any(|id| gone.contains(id))) {
            let notes = &mut Arc::make_mut(&mut change.node.pmi).notes;
            notes.iter_mut().for_each(|note| note.targets.retain(|id| !gone.contains(id)));
        }
    }
    rewrite.finish(Vec::new())
}

/// Adds a copy of each occurrence or body beside it. A copy of an occurrence shares its part.
pub fn duplicate(model: &Model, places: &[Place]) -> Result<Edited, Error> {
    let (mut rewrite, mut made, mut seen) = (Rewrite::new(model), Vec::new(), FxHashSet::default());
    for place in wholes(model, places)? {
        let (path, index) = holder(&place);
        if !seen.insert((rewrite.key(path)?, index, place.body.is_some())) {
            continue;
        }
        let node = &mut rewrite.at(path)?.node;
        if place.body.is_some() {
            made.push(Place { body: Some(node.bodies.len()), ..place.clone() });
            node.bodies.push(Body { id: SourceId::default(), ..node.bodies[index].clone() });
        } else if path.is_empty() {
            // A file tells roots apart only by their products, so two copies of one need an assembly.
            let root = node.children[index].clone();
            let pair =
                Node { name: root.label().into(), children: vec![root.clone(), root], ..Node::default() };
            node.children[index] = Occurrence::of(pair);
            made.push(Place::node([index, 1]));
        } else {
            made.push(Place::node([path, &[node.children.len()]].concat()));
            node.children.push(Occurrence { id: SourceId::default(), ..node.children[index].clone() });
        }
    }
    rewrite.finish(made)
}

/// Takes things out of the tree, as occurrences in the model's coordinates that look as they did.
/// A body becomes a part.
fn take(rewrite: &mut Rewrite, model: &Model, places: &[Place]) -> Result<Vec<Occurrence>, Error> {
    let mut taken = Vec::new();
    for place in places {
        let ((path, index), above) = (holder(place), chain(model, &place.path)?);
        let (change, original) = (rewrite.at(path)?, place.occurrence(model)?);
        let placement = placement(model, &place.path)?;
        let mut occurrence = Occurrence { placement, overrides: Vec::new(), ..original.clone() };
        if let Some(body) = place.body_in(model) {
            let name = if body.name.is_empty() { original.label() } else { &body.name };
            let bodies = vec![body.clone()];
            let node = Node { name: name.into(), bodies, colour: original.node.colour, ..Node::default() };
            occurrence = Occurrence::at(node, occurrence.placement);
        }
        if place.body.is_some() { &mut change.lost_bodies } else { &mut change.lost_children }.push(index);
        for (level, outer) in above.iter().enumerate().rev() {
            let below = Place { path: place.path[level + 1..].into(), ..*place };
            for rule in &outer.overrides {
                let target = Place::of(rule);
                if target.holds(&below) {
                    occurrence.overrides =
                        vec![Override { path: Vec::new(), body: None, face: None, colour: rule.colour }];
                } else if below.holds(&target) {
                    let path = rule.path[below.path.len()..].to_vec();
                    let body = place.body.map(|_| 0).or(rule.body);
                    let narrowed = Place { path: path.clone(), body, face: rule.face };
                    occurrence.overrides.retain(|rule| !narrowed.holds(&Place::of(rule)));
                    occurrence.overrides.push(Override { path, body, ..rule.clone() });
                }
            }
        }
        taken.push(occurrence);
    }
    Ok(taken)
}

/// Puts occurrences and bodies into a new assembly, within the nearest one that holds them all. Nothing moves.
pub fn group(model: &Model, places: &[Place], name: &str) -> Result<Edited, Error> {
    let (places, mut rewrite) = (wholes(model, places)?, Rewrite::new(model));
    let mut parent = holder(&places[0]).0;
    for other in places.iter().map(|place| holder(place).0) {
        parent = &parent[..parent.iter().zip(other).take_while(|(a, b)| a == b).count()];
    }
    let (outer, mut children) = (placement(model, parent)?, take(&mut rewrite, model, &places)?);
    for child in &mut children {
        (child.placement, child.id) = (outer.inverse() * child.placement, SourceId::default());
    }
    let node = Node { name: name.trim().into(), children, ..Node::default() };
    let made = put(&mut rewrite, model, parent, Occurrence::at(node, outer))?;
    rewrite.finish(vec![made])
}

/// Puts occurrences and bodies into the part or assembly at a path. Nothing moves.
pub fn reparent(model: &Model, places: &[Place], parent: &[usize]) -> Result<Edited, Error> {
    let (places, mut rewrite) = (wholes(model, places)?, Rewrite::new(model));
    let goal = Place::node(parent).occurrence(model)?;
    let taken = take(&mut rewrite, model, &places)?;
    let moved = Model { roots: taken.clone(), ..Model::default() };
    if moved.nodes().iter().any(|node| Arc::ptr_eq(node, &goal.node)) {
        return Err(Error::Cycle);
    }
    let made = taken
        .into_iter()
        .map(|occurrence| put(&mut rewrite, model, parent, occurrence))
        .collect::<Result<_, _>>()?;
    rewrite.finish(made)
}

/// Adds another model's roots to the node at a path, at the model's origin.
pub fn insert(model: &Model, other: &Model, parent: &[usize]) -> Result<Edited, Error> {
    // Its ids are those of another file, and must not be taken for this one's.
    let mut anonymous: FxHashMap<*const Node, Arc<Node>> = FxHashMap::default();
    let place = |anonymous: &FxHashMap<_, Arc<Node>>, occurrence: &Occurrence| Occurrence {
        id: SourceId::default(),
        node: anonymous[&Arc::as_ptr(&occurrence.node)].clone(),
        ..occurrence.clone()
    };
    for node in other.nodes() {
        let children = node.children.iter().map(|child| place(&anonymous, child)).collect();
        anonymous.insert(
            Arc::as_ptr(node),
            Arc::new(Node { id: SourceId::default(), children, ..Node::clone(node) }),
        );
    }
    add(model, other.roots.iter().map(|root| place(&anonymous, root)).collect(), parent)
}

/// Adds a part of one primitive to the node at a path. The frame is in the model's coordinates.
pub fn add_primitive(
    model: &Model,
    primitive: Primitive,
    frame: &Frame,
    parent: &[usize],
) -> Result<Edited, Error> {
    if !primitive.sizes().iter().all(|size| (1e-6..1e9).contains(size))
        || !(0.0..1e11).contains(&frame.origin.length())
    {
        return Err(Error::Needs("sizes between 0.000001 mm and 1,000 km"));
    }
    let name = match primitive {
        Primitive::Box(_) => "Box",
        Primitive::Cylinder { .. } => "Cylinder",
        Primitive::Cone { .. } => "Cone",
        Primitive::Sphere { .. } => "Sphere",
    };
    let mut brep = Brep::default();
    primitive.add_to(&mut brep, &Frame::WORLD);
    let node =
        Node { name: name.into(), bodies: vec![Body::new(name, Shape::Brep(brep))], ..Node::default() };
    add(model, vec![Occurrence::at(node, frame.to_affine())], parent)
}

/// A part stays a part: what is added to one goes beside it, into a new assembly if it is a root.
fn add(model: &Model, added: Vec<Occurrence>, parent: &[usize]) -> Result<Edited, Error> {
    let (goal, mut rewrite) = (Place::node(parent).occurrence(model)?, Rewrite::new(model));
    let is_part = goal.node.children.is_empty() && !goal.node.bodies.is_empty();
    if let ([root], true) = (parent, is_part) {
        let made = (1..=added.len()).map(|child| Place::node([*root, child])).collect();
        let children = [vec![goal.clone()], added].concat();
        let node = Node { name: goal.label().into(), children, ..Node::default() };
        rewrite.at(&[])?.node.children[*root] = Occurrence::of(node);
        return rewrite.finish(made);
    }
    let parent = &parent[..parent.len() - usize::from(is_part)];
    let made = added
        .into_iter()
        .map(|occurrence| put(&mut rewrite, model, parent, occurrence))
        .collect::<Result<_, _>>()?;
    rewrite.finish(made)
}

/// Gives the occurrence at a place a node of its own, and so each shared assembly above it.
pub fn make_independent(model: &Model, place: &Place) -> Result<Edited, Error> {
    place.occurrence(model)?;
    let mut model = model.clone();
    let shared =
        Vec::from_iter((1..=place.path.len()).map(|end| Place::node(&place.path[..end]).copies(&model) > 1));
    let mut siblings = &mut model.roots;
    for (&step, shared) in place.path.iter().zip(shared) {
        let occurrence = &mut siblings[step];
        occurrence.node = Arc::new(Node::clone(&occurrence.node));
        let node = Arc::make_mut(&mut occurrence.node);
        if shared {
            (node.id, occurrence.id) = Default::default();
        }
        siblings = &mut node.children;
    }
    Ok(Edited { model, places: vec![place.clone()] })
}
