//! Right-handed coordinate frames.

use glam::{DAffine3, DVec3};

/// An origin and three orthonormal, right-handed axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// Where the axes meet.
    pub origin: DVec3,
    /// The reference direction.
    pub x: DVec3,
    /// `z × x`.
    pub y: DVec3,
    /// The axis.
    pub z: DVec3,
}

impl Frame {
    /// The model's own axes.
    pub const WORLD: Self = Self { origin: DVec3::ZERO, x: DVec3::X, y: DVec3::Y, z: DVec3::Z };

    /// Builds a frame as ISO 10303-42 does: the reference is made square to the axis.
    ///
    /// An absent or zero axis is z. A reference that is absent, zero or parallel to the axis is x,
    /// or y where the axis lies along x.
    pub fn new(origin: DVec3, axis: Option<DVec3>, reference: Option<DVec3>) -> Self {
        let z = axis.and_then(DVec3::try_normalize).unwrap_or(DVec3::Z);
        let across = |d: DVec3| {
            let y = z.cross(d.try_normalize()?);
            (y.length_squared() > 1e-20).then(|| y.cross(z).normalize())
        };
        let x = reference.and_then(across).or_else(|| across(DVec3::X)).unwrap_or(DVec3::Y);
        Self { origin, x, y: z.cross(x), z }
    }

    /// The point with these coordinates in the frame.
    #[inline]
    pub fn point(&self, local: DVec3) -> DVec3 {
        self.origin + self.x * local.x + self.y * local.y + self.z * local.z
    }

    /// The coordinates of a point in the frame.
    #[inline]
    pub fn local(&self, point: DVec3) -> DVec3 {
        let d = point - self.origin;
        DVec3::new(d.dot(self.x), d.dot(self.y), d.dot(self.z))
    }

    /// The motion that takes the world's axes to this frame.
    pub fn to_affine(&self) -> DAffine3 {
        DAffine3::from_cols(self.x, self.y, self.z, self.origin)
    }

    /// The unit vector at an angle about the axis, and its derivative.
    #[inline]
    pub(crate) fn radial(&self, angle: f64) -> (DVec3, DVec3) {
        let (sin, cos) = angle.sin_cos();
        (self.x * cos + self.y * sin, self.y * cos - self.x * sin)
    }
}
