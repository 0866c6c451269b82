//! Numbers spread over a mesh, such as curvature or deviation.

use std::sync::Arc;

use crate::ShapeMesh;

/// One number at each vertex of a mesh, linear across each triangle.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field {
    /// The faces and edges of a shape. Its triangles may be finer than the shape alone would need.
    pub mesh: Arc<ShapeMesh>,
    /// For each face, the value at each vertex. One that is absent or not finite is unknown.
    pub values: Vec<Vec<f32>>,
}

impl Field {
    /// The value at a vertex of a face, if it is known.
    #[inline]
    pub fn value(&self, face: usize, vertex: usize) -> Option<f32> {
        self.values.get(face)?.get(vertex).copied().filter(|value| value.is_finite())
    }
}
