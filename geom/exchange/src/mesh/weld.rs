//! One list of vertices for a whole body, so that a closed body is closed by its indices too.

use glam::DVec3;
use planish_mesh::{Welder, is_collapsed};
use planish_model::ShapeMesh;
use rustc_hash::FxHashMap;

use super::write::Instance;
use crate::parallel::map_all;

pub(crate) struct Welded {
    pub(crate) positions: Vec<DVec3>,
    /// The triangles of each face, without those that welding collapsed.
    pub(crate) faces: Vec<Vec<[u32; 3]>>,
}

/// The welded form of each mesh, by [`Instance::mesh_key`].
pub(crate) fn weld_all(bodies: &[Instance]) -> FxHashMap<usize, Welded> {
    let distinct: FxHashMap<usize, &ShapeMesh> =
        bodies.iter().map(|body| (body.mesh_key(), body.mesh)).collect();
    map_all(&Vec::from_iter(distinct), 1, |&(key, mesh)| (key, weld(mesh))).into_iter().collect()
}

fn weld(mesh: &ShapeMesh) -> Welded {
    let mut welder = Welder::default();
    let faces = Vec::from_iter(mesh.faces.iter().map(|face| {
        // Vertices are numbered as triangles reach them, which leaves out those that none does.
        let mut numbers = vec![None; face.positions.len()];
        let mut number = |corner: u32| {
            *numbers[corner as usize].get_or_insert_with(|| welder.number(face.positions[corner as usize]))
        };
        let triangles = face.triangles.iter().map(|triangle| triangle.map(&mut number));
        triangles.filter(|triangle| !is_collapsed(triangle)).collect()
    }));
    Welded { positions: welder.into_points(), faces }
}
