//! A pattern's triangles as a mesh to draw, in any of its shapes between folded and flat.

use std::sync::Arc;

use glam::DVec3;
use planish_kernel::triangle::area_normal;
use planish_model::{EdgeMesh, FaceMesh, Field, ShapeMesh};

use super::Pattern;
use crate::mesh::weld::CREASE_RAD;

/// A pattern's triangles with their vertices repeated at creases, so that those are shaded sharp.
pub struct Display {
    pieces: Vec<Shaded>,
}

struct Shaded {
    /// The piece's vertex that each of these stands for.
    origins: Vec<usize>,
    triangles: Vec<[u32; 3]>,
    borders: Vec<Vec<u32>>,
}

impl Display {
    /// Prepares a pattern.
    pub fn new(pattern: &Pattern) -> Self {
        let shade = |piece: &super::Piece| {
            let (mut copies, mut origins) = (vec![Vec::<(DVec3, u32)>::new(); piece.space.len()], Vec::new());
            let triangle = |index: usize| {
                let normal = area_normal(piece.space_corners(index)).normalize_or_zero();
                piece.triangles[index].map(|vertex| {
                    let copies = &mut copies[vertex as usize];
                    let alike =
                        copies.iter().find(|copy| copy.0.dot(normal) > CREASE_RAD.cos()).map(|copy| copy.1);
                    alike.unwrap_or_else(|| {
                        copies.push((normal, origins.len() as u32));
                        origins.push(vertex as usize);
                        origins.len() as u32 - 1
                    })
                })
            };
            let triangles = (0..piece.triangles.len()).map(triangle).collect();
            Shaded { origins, triangles, borders: piece.borders() }
        };
        Self { pieces: pattern.pieces.iter().map(shade).collect() }
    }

    /// A face for each piece and an edge for each border, with the vertices at `positions` and with `values` on them.
    /// Both go by piece and vertex; `values` may be empty.
    pub fn field(&self, positions: &[Vec<DVec3>], values: &[Vec<f32>]) -> Field {
        let (mut mesh, mut spread) = (ShapeMesh::default(), Vec::new());
        for (index, (piece, points)) in self.pieces.iter().zip(positions).enumerate() {
            let positions: Vec<DVec3> = piece.origins.iter().map(|&vertex| points[vertex]).collect();
            mesh.faces.push(Arc::new(FaceMesh::smooth(positions, piece.triangles.clone())));
            for border in &piece.borders {
                let points =
                    border.iter().chain(border.first()).map(|&vertex| points[vertex as usize]).collect();
                mesh.edges.push(EdgeMesh { points, ..EdgeMesh::default() });
            }
            let at_origins = |values: &Vec<f32>| piece.origins.iter().map(|&vertex| values[vertex]).collect();
            spread.extend(values.get(index).map(at_origins));
        }
        Field { mesh: Arc::new(mesh), values: spread }
    }
}
