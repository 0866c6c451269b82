//! One list of vertices for a whole body, so that a closed body is closed by its indices too.

use glam::DVec3;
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
    let (mut positions, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut faces = Vec::with_capacity(mesh.faces.len());
    for face in &mesh.faces {
        let mut own = vec![None; face.positions.len()];
        let mut number = |index: u32| {
            *own[index as usize].get_or_insert_with(|| {
                let position = face.positions[index as usize] + 0.0;
                *numbers.entry(position.to_array().map(f64::to_bits)).or_insert_with(|| {
                    positions.push(position);
                    positions.len() as u32 - 1
                })
            })
        };
        let triangles = face.triangles.iter().map(|triangle| triangle.map(&mut number));
        faces.push(triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect());
    }
    Welded { positions, faces }
}
