//! Taking a mesh to view space, and culling it.
//!
//! The matrix is multiplied in `f64` and only then narrowed, so what is near the eye is precise however far it
//! is from the model's origin. The rest is in `f32`, as on the GPU.

use glam::{DAffine3, DVec3, Mat3A, Vec2, Vec3Swizzles};

use crate::prepared::Prepared;
use crate::{Camera, Projection};

/// A box grows by this factor, which is more than the roundings of `f32` can take from it.
const SLACK: f32 = 1.0 + 8.0 * f32::EPSILON;

/// What a camera shows.
pub(crate) struct Frustum {
    view_from_model: DAffine3,
    half_size_px: Vec2,
    least_depth: f32,
    /// A pixel's width is the first of these, plus the second times the depth.
    pixel_mm: [f32; 2],
}

/// A mesh that is at least partly in the picture.
pub(crate) struct Placed {
    /// The rows of the matrix from the mesh's middle to view space.
    pub(crate) rows: [[f32; 4]; 3],
    /// The nearest and farthest depths of its box.
    pub(crate) depths: [f32; 2],
    /// The length of its box's diagonal.
    pub(crate) size_px: f32,
}

impl Frustum {
    /// The margin keeps the ribbon of an edge that lies just outside.
    pub(crate) fn new(camera: &Camera, margin_px: f32) -> Self {
        let depth = camera.depth(camera.target());
        let pixel_mm = match camera.projection {
            Projection::Perspective => [0.0, camera.pixel_size_mm(depth) / depth],
            Projection::Orthographic => [camera.pixel_size_mm(depth), 0.0],
        };
        Self {
            view_from_model: camera.view_from_model(),
            half_size_px: camera.size_px.as_vec2() / 2.0 + margin_px,
            least_depth: camera.least_depth() as f32,
            pixel_mm: pixel_mm.map(|value| value as f32),
        }
    }

    #[inline(always)]
    pub(crate) fn place(&self, prepared: &Prepared, placement: &DAffine3) -> Option<Placed> {
        let turn = |axis: DVec3| (self.view_from_model.matrix3 * axis).as_vec3a();
        let linear = &placement.matrix3;
        let axes = Mat3A::from_cols(turn(linear.x_axis), turn(linear.y_axis), turn(linear.z_axis));
        let centre = self.view_from_model.transform_point3(placement.transform_point3(prepared.origin));
        let (centre, half) = (centre.as_vec3a(), axes.abs() * prepared.half_size * SLACK);

        let (near, far) = (-centre.z - half.z, half.z - centre.z);
        let inside = (centre.abs() - half).xy().cmple(self.half_size_px * self.pixel_size_mm(far)).all();
        if prepared.bounds.is_empty() || !inside || far < self.least_depth {
            return None;
        }
        let rows = axes.transpose();
        Some(Placed {
            rows: [rows.x_axis.extend(centre.x), rows.y_axis.extend(centre.y), rows.z_axis.extend(centre.z)]
                .map(Into::into),
            depths: [near, far],
            size_px: 2.0 * half.length() / self.pixel_size_mm(near),
        })
    }

    #[inline(always)]
    fn pixel_size_mm(&self, depth: f32) -> f32 {
        self.pixel_mm[0] + self.pixel_mm[1] * depth.max(self.least_depth)
    }
}
