//! Edits of a body's faces.

use std::collections::BTreeSet;
use std::sync::Arc;

use planish_model::{Model, Shape, Shell, ShellKind, SourceId};
use rustc_hash::FxHashSet;

use crate::rewrite::Rewrite;
use crate::{Edited, Error, Place, Reshaped};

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

/// The shape without some faces, given rising. A solid that is opened becomes a sheet.
pub(crate) fn opened(shape: &Arc<Shape>, lost: &[usize]) -> Reshaped {
    let mut reshaped = Reshaped::new(shape);
    match reshaped.shape_mut() {
        Shape::Faceted(faceted) => faceted.solid = false,
        Shape::Brep(brep) => {
            for lump in brep.shells.chunk_by_mut(|_, next| next.kind == ShellKind::Void) {
                let count = |shell: &Shell| lost.iter().filter(|face| shell.faces.contains(face)).count();
                // A void that goes altogether leaves the solid whole.
                if count(&lump[0]) > 0 || lump.iter().any(|void| (1..void.faces.len()).contains(&count(void)))
                {
                    lump.iter_mut().for_each(|shell| shell.kind = ShellKind::Sheet);
                }
            }
        }
    }
    reshaped.remove_faces(lost);
    reshaped
}

/// The ids of a shape's faces, edges and vertices.
pub(crate) fn ids(shape: &Shape) -> FxHashSet<SourceId> {
    shape.elements().map(|(id, _)| id).collect()
}
