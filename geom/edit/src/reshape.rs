//! A shape whose faces and edges come and go, while its bodies keep their colours and names.

use std::collections::BTreeSet;
use std::sync::Arc;

use planish_kernel::point_key;
use planish_model::{Body, Brep, Face, Model, Shape};
use rustc_hash::FxHashMap;

use crate::rewrite::{Rewrite, without};

/// A shape under change, which knows where each of its faces and edges was.
#[derive(Clone, Debug)]
pub struct Reshaped {
    old: Arc<Shape>,
    new: Arc<Shape>,
    faces: Vec<Option<usize>>,
    edges: Vec<Option<usize>>,
}

/// Gives every body that has one of some shapes what that has become.
pub fn reshape(model: &Model, shapes: Vec<Reshaped>) -> Model {
    let shapes: FxHashMap<_, _> = shapes.iter().map(|shape| (Arc::as_ptr(&shape.old), shape)).collect();
    let mut rewrite = Rewrite::of_same_size(model);
    for node in model.nodes() {
        for (index, body) in node.bodies.iter().enumerate() {
            let Some(shape) = shapes.get(&Arc::as_ptr(&body.shape)) else { continue };
            let change = rewrite.of(node);
            change.moved_faces.insert(index, shape.apply(&mut change.node.bodies[index]));
        }
    }
    // This fails only for a model with no body, in which there is nothing to change.
    rewrite.finish(Vec::new()).map_or_else(|_| model.clone(), |edited| edited.model)
}

fn carried<T: Clone + Default>(items: &mut Vec<T>, origins: &[Option<usize>]) {
    if !items.is_empty() {
        let item = |origin: &Option<usize>| origin.and_then(|index| items.get(index).cloned());
        *items = origins.iter().map(|origin| item(origin).unwrap_or_default()).collect();
    }
}

impl Reshaped {
    /// The shape, as yet unchanged.
    pub fn new(shape: &Arc<Shape>) -> Self {
        let edges = match &**shape {
            Shape::Brep(brep) => brep.edges.len(),
            Shape::Faceted(faceted) => faceted.mesh.edges.len(),
        };
        let unmoved = |count: usize| (0..count).map(Some).collect();
        Self {
            old: shape.clone(),
            new: shape.clone(),
            faces: unmoved(shape.face_count()),
            edges: unmoved(edges),
        }
    }

    /// The shape as it is now.
    pub fn shape(&self) -> &Shape {
        &self.new
    }

    /// The shape, for changes that leave its faces and edges at their indices.
    pub fn shape_mut(&mut self) -> &mut Shape {
        Arc::make_mut(&mut self.new)
    }

    /// Adds a face at the end of a shell of an exact shape. It must use edges that are there.
    pub fn add_face(&mut self, shell: usize, face: Face) {
        let Shape::Brep(brep) = Arc::make_mut(&mut self.new) else { return };
        let index = brep.shells[shell].faces.end;
        brep.faces.insert(index, face);
        self.faces.insert(index, None);
        brep.shells[shell].faces.end += 1;
        brep.shells[shell + 1..]
            .iter_mut()
            .for_each(|later| later.faces = later.faces.start + 1..later.faces.end + 1);
    }

    /// Removes faces, given rising, with the edges and vertices that only they had.
    pub fn remove_faces(&mut self, lost: &[usize]) {
        without(&mut self.faces, lost);
        let edges = match self.shape_mut() {
            Shape::Brep(brep) => {
                let wires = brep.wires();
                without(&mut brep.faces, lost);
                let after = |face: usize| face - lost.partition_point(|&gone| gone < face);
                brep.shells
                    .iter_mut()
                    .for_each(|shell| shell.faces = after(shell.faces.start)..after(shell.faces.end));
                brep.shells.retain(|shell| !shell.faces.is_empty());
                Vec::from_iter(brep.wires().into_iter().filter(|edge| wires.binary_search(edge).is_err()))
            }
            Shape::Faceted(faceted) => {
                let mesh = Arc::make_mut(&mut faceted.mesh);
                without(&mut mesh.faces, lost);
                without(&mut faceted.face_ids, lost);
                let points = mesh.faces.iter().flat_map(|face| &face.positions);
                let left = BTreeSet::from_iter(points.copied().map(point_key));
                let stays = |edge: usize| {
                    mesh.edges[edge].wire
                        || mesh.edges[edge].points.iter().all(|&point| left.contains(&point_key(point)))
                };
                (0..mesh.edges.len()).filter(|&edge| !stays(edge)).collect()
            }
        };
        self.remove_edges(&edges);
    }

    /// Removes edges that no face uses, and the vertices that nothing uses then.
    pub fn remove_edges(&mut self, lost: &[usize]) {
        let lost = Vec::from_iter(BTreeSet::from_iter(lost.iter().copied()));
        without(&mut self.edges, &lost);
        match self.shape_mut() {
            Shape::Brep(brep) => remove_exact_edges(brep, &lost),
            Shape::Faceted(faceted) => without(&mut Arc::make_mut(&mut faceted.mesh).edges, &lost),
        }
    }

    /// Gives the shape to a body that had the old one. Returns where each of the old faces is now.
    pub(crate) fn apply(&self, body: &mut Body) -> Vec<Option<usize>> {
        body.shape = self.new.clone();
        if !body.style.faces.is_empty() || !body.style.edges.is_empty() {
            let style = Arc::make_mut(&mut body.style);
            carried(&mut style.faces, &self.faces);
            carried(&mut style.edges, &self.edges);
        }
        if let Some(labels) = body.labels.as_mut().map(Arc::make_mut) {
            carried(&mut labels.faces, &self.faces);
            carried(&mut labels.edges, &self.edges);
        }
        let mut places = vec![None; self.old.face_count()];
        let kept = self.faces.iter().enumerate().filter_map(|(new, old)| Some((new, (*old)?)));
        kept.for_each(|(new, old)| places[old] = Some(new));
        places
    }
}

fn remove_exact_edges(brep: &mut Brep, lost: &[usize]) {
    without(&mut brep.edges, lost);
    let (old, mut numbers) = (std::mem::take(&mut brep.vertices), FxHashMap::default());
    let lone = brep.faces.iter_mut().flat_map(|face| &mut face.loops).flat_map(|bound| {
        bound.coedges.iter_mut().for_each(|coedge| {
            coedge.edge -= lost.partition_point(|&gone| gone < coedge.edge as usize) as u32
        });
        &mut bound.vertex
    });
    for vertex in lone.chain(brep.edges.iter_mut().flat_map(|edge| &mut edge.vertices)) {
        *vertex = *numbers.entry(*vertex).or_insert_with(|| {
            brep.vertices.push(old[*vertex as usize]);
            brep.vertices.len() as u32 - 1
        });
    }
}

#[cfg(test)]
mod tests {
    use planish_model::{Node, Occurrence};

    use super::*;

    #[test]
    fn a_shape_changes_in_a_model_of_more_copies_than_a_file_may_hold() {
        let body = Body::new("", Shape::Brep(Brep::default()));
        let mut changed = Reshaped::new(&body.shape);
        changed.shape_mut();
        let wanted = changed.new.clone();
        let part = Occurrence::of(Node { bodies: vec![body], ..Node::default() });
        let tenfold = |inner, _| Occurrence::of(Node { children: vec![inner; 10], ..Node::default() });
        let model = Model { roots: vec![(0..7).fold(part, tenfold)], ..Model::default() };
        assert!(!Arc::ptr_eq(model.shapes()[0], &wanted));
        assert!(Arc::ptr_eq(reshape(&model, vec![changed]).shapes()[0], &wanted));
    }
}
