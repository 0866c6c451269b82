//! A map on a mesh, from values that are known at scattered points.

use glam::DVec3;
use planish_model::{Field, ShapeMesh};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Gives each vertex the value of the nearest point.
pub fn scattered_field(mesh: &std::sync::Arc<ShapeMesh>, points: &[DVec3], values: &[f64]) -> Field {
    let known =
        points.iter().zip(values).map(|(point, &value)| GeomWithData::new(point.to_array(), value as f32));
    let tree = RTree::bulk_load(known.collect());
    let nearest =
        |vertex: &DVec3| tree.nearest_neighbor(vertex.to_array()).map_or(f32::NAN, |found| found.data);
    let values = mesh.faces.iter().map(|face| face.positions.par_iter().map(nearest).collect()).collect();
    Field { mesh: mesh.clone(), values }
}
