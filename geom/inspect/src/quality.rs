//! How good a mesh is: the shapes of its triangles, and their distance from the exact surfaces.

use std::sync::Arc;

use planish_kernel::{Foot, Projector, Surface};
use planish_model::{FaceMesh, Field, Shape, ShapeMesh};
use planish_tessellate::triangle_quality;
use rayon::prelude::*;

/// The error is measured on at most so many triangles of a face.
const MEASURED_TRIANGLES: usize = 4000;

/// Figures for the triangles of some faces. Quality is [`triangle_quality`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshQuality {
    /// How many triangles have a quality in each twentieth from 0 to 1.
    pub histogram: [usize; 20],
    /// The furthest that the middle of a triangle or a side was found from its surface, by projection.
    /// It includes any gap between the file's edges and faces.
    pub error_mm: f64,
    quality_sum: f64,
    side_sum: f64,
}

impl MeshQuality {
    /// Takes in some faces of a shape, which is placed `scale` times as large.
    pub fn add(&mut self, shape: &Shape, mesh: &ShapeMesh, faces: &[usize], scale: f64) {
        for face in faces.iter().map(|&face| &mesh.faces[face]) {
            for points @ [a, b, c] in (0..face.triangles.len()).map(|triangle| face.corners(triangle)) {
                let quality = triangle_quality(points);
                self.histogram[((quality * 20.0) as usize).min(19)] += 1;
                self.quality_sum += quality;
                self.side_sum += scale * (a.distance(b) + b.distance(c) + c.distance(a));
            }
        }
        if let Shape::Brep(brep) = shape {
            let errors =
                faces.par_iter().map(|&face| scale * error(&brep.faces[face].surface, &mesh.faces[face]));
            self.error_mm = self.error_mm.max(errors.reduce(|| 0.0, f64::max));
        }
    }

    /// The number of triangles.
    pub fn triangles(&self) -> usize {
        self.histogram.iter().sum()
    }

    /// Their mean quality.
    pub fn mean(&self) -> f64 {
        self.quality_sum / self.triangles().max(1) as f64
    }

    /// The mean length of their sides.
    pub fn mean_edge_mm(&self) -> f64 {
        self.side_sum / (3 * self.triangles()).max(1) as f64
    }
}

fn error(surface: &Surface, face: &FaceMesh) -> f64 {
    let projector = Projector::new(surface, &face.positions[..face.positions.len().min(32)], 1e-9);
    let of_triangle = |triangle: usize| {
        let [a, b, c] = face.corners(triangle);
        let uv = face.parameters.get(face.triangles[triangle][0] as usize);
        let start = uv.map(|&uv| Foot { uv, point: a, distance: 0.0 });
        let middles = [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0];
        middles.map(|point| projector.project(point, start.as_ref()).distance).into_iter().fold(0.0, f64::max)
    };
    let count = face.triangles.len();
    (0..count).step_by(count / MEASURED_TRIANGLES + 1).map(of_triangle).fold(0.0, f64::max)
}

/// A mesh whose triangles each have their quality at all three corners, in some faces.
pub fn quality_field(mesh: &ShapeMesh, faces: &[usize]) -> Field {
    let (mut apart, mut values) = (mesh.clone(), vec![Vec::new(); mesh.faces.len()]);
    for &index in faces {
        let face = &mesh.faces[index];
        let used = || face.triangles.iter().flatten().map(|&corner| corner as usize);
        let quality = |triangle: usize| [triangle_quality(face.corners(triangle)) as f32; 3];
        values[index] = (0..face.triangles.len()).flat_map(quality).collect();
        apart.faces[index] = Arc::new(FaceMesh {
            positions: used().map(|corner| face.positions[corner]).collect(),
            normals: used().map(|corner| face.normals[corner]).collect(),
            parameters: Vec::new(),
            triangles: (0..face.triangles.len() as u32).map(|t| [0, 1, 2].map(|k| 3 * t + k)).collect(),
            ..**face
        });
    }
    Field { mesh: Arc::new(apart), values }
}
