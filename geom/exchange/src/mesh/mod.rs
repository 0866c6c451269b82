//! What the formats of triangles share, in reading and in writing.

pub(crate) mod colours;
pub(crate) mod log;
mod polygon;
mod precision;
pub(crate) mod read;
pub(crate) mod weld;
pub(crate) mod write;

use std::sync::Arc;

use glam::{DVec3, Vec3};
use planish_model::{EdgeMesh, FaceMesh, FacetedShape, ShapeMesh, SourceId};
use rustc_hash::FxHashMap;

/// Triangles that meet at a sharper angle than this cosine's do not share computed normals.
const CREASE_COSINE: f32 = 0.85;

/// The same for equal points.
pub(crate) fn key(point: &DVec3) -> [u64; 3] {
    (*point + 0.0).to_array().map(f64::to_bits)
}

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
        let angles = [(b - a, c - a), (c - b, a - b), (a - c, b - c)]
            .map(|(p, q)| p.cross(q).length().atan2(p.dot(q)) as f32);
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

/// Whether there are triangles, and each side of one is met by a side that runs the other way.
pub(crate) fn is_closed(triangles: impl Iterator<Item = [u32; 3]>) -> bool {
    let mut sides = [Vec::new(), Vec::new()];
    for [a, b, c] in triangles {
        for (from, to) in [(a, b), (b, c), (c, a)].into_iter().filter(|(from, to)| from != to) {
            sides[usize::from(from < to)].push((from.min(to), from.max(to)));
        }
    }
    sides.iter_mut().for_each(|sides| sides.sort_unstable());
    !sides[0].is_empty() && sides[0] == sides[1]
}

/// The shape of some faces. It is a solid if they are closed.
pub(crate) fn shape(faces: Vec<FaceMesh>, face_ids: Vec<SourceId>, edges: Vec<EdgeMesh>) -> FacetedShape {
    let mut numbers = FxHashMap::default();
    let solid = is_closed(faces.iter().flat_map(|face| {
        let own = Vec::from_iter(face.positions.iter().map(|point| {
            let next = numbers.len() as u32;
            *numbers.entry(key(point)).or_insert(next)
        }));
        face.triangles.iter().map(move |corners| corners.map(|corner| own[corner as usize]))
    }));
    let mesh = ShapeMesh { faces: faces.into_iter().map(Arc::new).collect(), edges, problems: Vec::new() };
    FacetedShape { mesh: Arc::new(mesh), face_ids, solid }
}
