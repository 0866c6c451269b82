//! Edits of a body's faces.

use std::collections::BTreeSet;
use std::sync::Arc;

use planish_model::{Body, Brep, Model, Shape, ShellKind, SourceId};
use rustc_hash::FxHashMap;

use crate::rewrite::{Rewrite, without};
use crate::{Edited, Error, Place};

/// Makes faces look the other way. A body stands for all of its faces.
pub fn flip_faces(model: &Model, places: &[Place]) -> Result<Edited, Error> {
    let (mut rewrite, mut flipped) = (Rewrite::new(model), BTreeSet::new());
    for place in crate::place::outermost(model, places.iter().cloned())? {
        let (Some(index), key) = (place.body, rewrite.key(&place.path)?) else {
            return Err(Error::Needs("faces or bodies"));
        };
        let shape = Arc::make_mut(&mut rewrite.at(&place.path)?.node.bodies[index].shape);
        let faces = place.face.map_or(0..shape.face_count(), |face| face..face + 1);
        for face in faces.filter(|&face| flipped.insert((key, index, face))) {
            match shape {
                Shape::Brep(brep) => brep.faces[face].flip(),
                Shape::Faceted(faceted) => {
                    let face = Arc::make_mut(&mut Arc::make_mut(&mut faceted.mesh).faces[face]);
                    face.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
                    face.normals.iter_mut().for_each(|normal| *normal = -*normal);
                }
            }
        }
    }
    rewrite.finish(places.into())
}

/// Gives a body another shape. `kept` lists, rising, the old index of each of its first faces, which keep
/// their colours and names; any further faces are new.
pub fn replace_shape(model: &Model, place: &Place, shape: Shape, kept: &[usize]) -> Result<Edited, Error> {
    let (Some(index), Some(old)) = (place.body, place.body_in(model)) else {
        return Err(Error::Needs("a body"));
    };
    let lost = Vec::from_iter((0..old.shape.face_count()).filter(|face| kept.binary_search(face).is_err()));
    let mut rewrite = Rewrite::new(model);
    let change = rewrite.at(&place.path)?;
    let body = &mut change.node.bodies[index];
    forget_faces(body, &lost);
    body.shape = Arc::new(shape);
    change.lost_faces.insert(index, lost);
    rewrite.finish(vec![Place { face: None, ..place.clone() }])
}

fn forget_faces(body: &mut Body, lost: &[usize]) {
    without(&mut Arc::make_mut(&mut body.style).faces, lost);
    body.labels.iter_mut().for_each(|labels| without(&mut Arc::make_mut(labels).faces, lost));
}

/// Removes faces, given rising, with the edges and vertices that only they had. A solid that is opened
/// becomes a sheet. Returns the ids of all that went.
pub(crate) fn remove_faces(body: &mut Body, lost: &[usize]) -> Vec<SourceId> {
    let mut ids = Vec::from_iter(lost.iter().map(|&face| body.shape.face_id(face)));
    forget_faces(body, lost);
    let edges = match Arc::make_mut(&mut body.shape) {
        Shape::Brep(brep) => remove_exact(brep, lost, &mut ids),
        Shape::Faceted(faceted) => {
            let mesh = Arc::make_mut(&mut faceted.mesh);
            without(&mut mesh.faces, lost);
            without(&mut faceted.face_ids, lost);
            faceted.solid = false;
            let key = |point: &glam::DVec3| (*point + 0.0).to_array().map(f64::to_bits);
            let left: BTreeSet<_> = mesh.faces.iter().flat_map(|face| &face.positions).map(key).collect();
            let stays = |edge: &planish_model::EdgeMesh| {
                edge.wire || edge.points.iter().all(|point| left.contains(&key(point)))
            };
            let edges = Vec::from_iter((0..mesh.edges.len()).filter(|&edge| !stays(&mesh.edges[edge])));
            without(&mut mesh.edges, &edges);
            edges
        }
    };
    without(&mut Arc::make_mut(&mut body.style).edges, &edges);
    body.labels.iter_mut().for_each(|labels| without(&mut Arc::make_mut(labels).edges, &edges));
    ids
}

/// Returns the edges that went.
fn remove_exact(brep: &mut Brep, lost: &[usize], ids: &mut Vec<SourceId>) -> Vec<usize> {
    let wires = brep.wires();
    without(&mut brep.faces, lost);
    for lump in brep.shells.chunk_by_mut(|_, next| next.kind == ShellKind::Void) {
        let mut opened = false;
        for (index, shell) in lump.iter_mut().enumerate() {
            let [start, end] = [shell.faces.start, shell.faces.end]
                .map(|face| face - lost.partition_point(|&gone| gone < face));
            opened |= end - start < shell.faces.len() && (index == 0 || end > start);
            shell.faces = start..end;
        }
        lump.iter_mut().filter(|_| opened).for_each(|shell| shell.kind = ShellKind::Sheet);
    }
    brep.shells.retain(|shell| !shell.faces.is_empty());

    let edges = Vec::from_iter(brep.wires().into_iter().filter(|edge| wires.binary_search(edge).is_err()));
    ids.extend(edges.iter().map(|&edge| brep.edges[edge].id));
    without(&mut brep.edges, &edges);
    let (old, mut numbers) = (std::mem::take(&mut brep.vertices), FxHashMap::default());
    let bounds = brep.faces.iter_mut().flat_map(|face| &mut face.loops);
    let lone = bounds.flat_map(|bound| {
        bound.coedges.iter_mut().for_each(|coedge| {
            coedge.edge -= edges.partition_point(|&gone| gone < coedge.edge as usize) as u32
        });
        &mut bound.vertex
    });
    for vertex in lone.chain(brep.edges.iter_mut().flat_map(|edge| &mut edge.vertices)) {
        *vertex = *numbers.entry(*vertex).or_insert_with(|| {
            brep.vertices.push(old[*vertex as usize]);
            brep.vertices.len() as u32 - 1
        });
    }
    ids.extend(
        (0..).zip(&old).filter(|(index, _)| !numbers.contains_key(index)).map(|(_, vertex)| vertex.id),
    );
    edges
}
