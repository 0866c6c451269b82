//! Fits and joins on the placed bodies of a model.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_edit::{Reshaped, reshape};
use planish_kernel::{NurbsSurface, Surface, point_key};
use planish_model::{Brep, FaceRef, Item, Model, PlacedBody, Shape};
use rustc_hash::FxHashSet;

use crate::{Continuity, Error, Joined, join_ring, match_edge, replace_surfaces};

/// The vertices of mesh bodies where they are placed, each once. Of an item that is a face only that face's are
/// taken, and of any other those of its whole body. Exact bodies have none.
pub fn mesh_points(bodies: &[PlacedBody], items: impl IntoIterator<Item = Item>) -> Vec<DVec3> {
    let mut points = Vec::new();
    let mut seen = FxHashSet::default();
    for Item { instance, element } in items {
        let Some(placed) = bodies.get(instance) else { continue };
        let Shape::Faceted(faceted) = &*placed.body.shape else { continue };
        let faces = faceted.mesh.faces.iter().enumerate();
        let chosen = faces.filter(|(face, _)| element.face().is_none_or(|only| only == *face));
        let positions = chosen.flat_map(|(_, face)| &face.positions);
        let vertices = positions.map(|&point| placed.placement.transform_point3(point));
        points.extend(vertices.filter(|&point| seen.insert(point_key(point))));
    }
    points
}

/// The spline of a face, if that is what its surface is, with the body that has it.
pub fn spline_of(shape: &Shape, face: usize) -> Option<(&Brep, &NurbsSurface)> {
    let brep = shape.brep()?;
    if let Surface::Nurbs(nurbs) = &*brep.faces.get(face)?.surface { Some((brep, nurbs)) } else { None }
}

fn require_faces(bodies: &[PlacedBody], mut faces: impl Iterator<Item = FaceRef>) -> Result<(), Error> {
    let exists =
        |at: FaceRef| bodies.get(at.body).is_some_and(|placed| at.face < placed.body.shape.face_count());
    if faces.all(exists) { Ok(()) } else { Err(Error::NoSuchFace) }
}

/// The model with new surfaces for some faces, in every copy of their bodies. See [`replace_surfaces`].
pub fn with_surfaces(model: &Model, surfaces: &[(FaceRef, NurbsSurface)]) -> Result<Model, Error> {
    let bodies = model.placed_bodies();
    require_faces(&bodies, surfaces.iter().map(|(at, _)| *at))?;
    let mut shapes = Vec::new();
    for (index, (at, _)) in surfaces.iter().enumerate() {
        let shape = &bodies[at.body].body.shape;
        let is_on_shape =
            |(other, _): &&(FaceRef, NurbsSurface)| Arc::ptr_eq(&bodies[other.body].body.shape, shape);
        match surfaces[..index].iter().find(is_on_shape) {
            Some((earlier, _)) if earlier.body != at.body => return Err(Error::CopiesOfOnePart),
            Some(_) => continue,
            None => {}
        }
        let mut reshaped = Reshaped::new(shape);
        if let Shape::Brep(brep) = reshaped.shape_mut() {
            let on_shape =
                surfaces.iter().filter(is_on_shape).map(|(at, surface)| (at.face, surface.clone()));
            replace_surfaces(brep, &Vec::from_iter(on_shape))?;
            shapes.push(reshaped);
        }
    }
    Ok(reshape(model, shapes))
}

fn moved(surface: &NurbsSurface, by: DAffine3) -> Result<NurbsSurface, Error> {
    let (points, weights): (Vec<_>, Vec<_>) =
        surface.control_points().map(|(point, weight)| (by.transform_point3(point), weight)).unzip();
    let [u, v] = surface.knots().clone();
    NurbsSurface::new(u, v, &points, Some(&weights)).map_err(|error| Error::unsuited(error.to_string()))
}

/// The middle of the first edge that two faces share.
fn shared_edge_middle(brep: &Brep, moving: FaceRef, fixed: FaceRef) -> Option<DVec3> {
    let is_shared =
        |&edge: &usize| moving.body == fixed.body && brep.edges_of(moving.face).any(|other| other == edge);
    let edge = &brep.edges[brep.edges_of(fixed.face).find(is_shared)?];
    Some(edge.curve.point(brep.edge_span(edge).at(0.5)))
}

/// With a continuity, matches the first of two faces to the second, by [`match_edge`]. Without, joins all round
/// their vertex, by [`join_ring`]. The figures are in the coordinates of the last face's body.
pub fn join_faces(
    model: &Model,
    faces: &[FaceRef],
    continuity: Option<Continuity>,
) -> Result<(Model, Joined), Error> {
    let (moving, last) = match (faces, continuity) {
        ([_, fixed], Some(_)) => (&faces[..1], *fixed),
        ([_, _, .., last], None) => (faces, *last),
        _ => return Err(Error::FaceCount),
    };
    let bodies = model.placed_bodies();
    require_faces(&bodies, faces.iter().copied())?;
    let inward = |body: usize| match body == last.body {
        true => DAffine3::IDENTITY,
        false => bodies[last.body].placement.inverse() * bodies[body].placement,
    };
    let spline = |at: &FaceRef| {
        let shape = &bodies[at.body].body.shape;
        moved(spline_of(shape, at.face).ok_or(Error::NoSpline(shape.face_id(at.face)))?.1, inward(at.body))
    };
    let splines = moving.iter().map(spline).collect::<Result<Vec<_>, _>>()?;
    let joined = match continuity {
        None => join_ring(&Vec::from_iter(&splines))?,
        Some(continuity) => {
            let brep = bodies[last.body].body.shape.brep().ok_or(Error::NoSurface)?;
            let near = shared_edge_middle(brep, faces[0], last);
            match_edge(&splines[0], &brep.faces[last.face].surface, near, continuity)?
        }
    };
    let back =
        |(&at, surface): (&FaceRef, &NurbsSurface)| Ok((at, moved(surface, inward(at.body).inverse())?));
    let surfaces = moving.iter().zip(&joined.surfaces).map(back).collect::<Result<Vec<_>, Error>>()?;
    Ok((with_surfaces(model, &surfaces)?, joined))
}
