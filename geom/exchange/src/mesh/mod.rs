//! What the formats of triangles share, in reading and in writing.

pub(crate) mod colours;
pub(crate) mod log;
mod precision;
pub(crate) mod read;
pub(crate) mod weld;
pub(crate) mod write;

use std::sync::Arc;

use glam::Vec3;
use planish_kernel::angle_between;
use planish_mesh::{Welder, is_closed};
use planish_model::{EdgeMesh, FaceMesh, FacetedShape, ShapeMesh, SourceId};

/// Triangles that meet at a sharper angle than this cosine's do not share computed normals.
pub(crate) const CREASE_COSINE: f32 = 0.85;

/// Gives a face normals unless every vertex has one. Vertices are repeated along creases.
pub(crate) fn with_normals(face: FaceMesh) -> FaceMesh {
    if face.normals.len() == face.positions.len() && !face.normals.contains(&Vec3::ZERO) {
        return face;
    }
    let mut mesh = FaceMesh::default();
    // The copies of each vertex form a chain: the latest, and for each the one before.
    let (mut latest, mut earlier) = (vec![None::<u32>; face.positions.len()], Vec::new());
    for corners in &face.triangles {
        let [a, b, c] = corners.map(|corner| face.positions[corner as usize]);
        let flat = (b - a).cross(c - a).normalize_or_zero().as_vec3();
        let angles =
            [(b - a, c - a), (c - b, a - b), (a - c, b - c)].map(|(p, q)| angle_between(p, q) as f32);
        let triangle = [0, 1, 2].map(|i| {
            let corner = corners[i] as usize;
            let alike = |&copy: &u32| {
                flat == Vec3::ZERO || mesh.normals[copy as usize].normalize_or(flat).dot(flat) > CREASE_COSINE
            };
            let known =
                std::iter::successors(latest[corner], |&copy| earlier[copy as usize]).take(16).find(alike);
            let copy = known.unwrap_or_else(|| {
                earlier.push(latest[corner].replace(mesh.positions.len() as u32));
                mesh.positions.push(face.positions[corner]);
                mesh.parameters.extend(face.parameters.get(corner));
                mesh.normals.push(Vec3::ZERO);
                mesh.positions.len() as u32 - 1
            });
            mesh.normals[copy as usize] += flat * angles[i];
            copy
        });
        mesh.triangles.push(triangle);
    }
    mesh.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(Vec3::Z));
    mesh
}

/// The shape of some faces. It is a solid if they are closed.
pub(crate) fn shape(faces: Vec<FaceMesh>, face_ids: Vec<SourceId>, edges: Vec<EdgeMesh>) -> FacetedShape {
    let mut welder = Welder::default();
    let solid = is_closed(faces.iter().flat_map(|face| {
        let numbers = Vec::from_iter(face.positions.iter().map(|&point| welder.number(point)));
        face.triangles.iter().map(move |corners| corners.map(|corner| numbers[corner as usize]))
    }));
    let mesh = ShapeMesh { faces: faces.into_iter().map(Arc::new).collect(), edges, problems: Vec::new() };
    FacetedShape { mesh: Arc::new(mesh), face_ids, solid }
}
