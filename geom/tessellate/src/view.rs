//! What a camera sees, and how large a pixel is there.

use glam::{DAffine3, DVec2, DVec3};
use planish_model::Bounds;

/// Something is large on screen when its diagonal is longer than this many widths of the picture.
pub(crate) const LARGE: f64 = 2.5;

/// How far a camera sees to the sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lens {
    /// The tangent of half the vertical field of view.
    Perspective(f64),
    /// Half the height of the view, in millimetres.
    Orthographic(f64),
}

/// A camera and its picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The rigid motion from the model to the camera, which looks along -z with y up.
    pub to_eye: DAffine3,
    /// How far it sees to the sides.
    pub lens: Lens,
    /// The picture's width and height in pixels.
    pub size_px: DVec2,
    /// A perspective camera draws nothing nearer than this.
    pub near_mm: f64,
    /// The greatest distance between a surface and its triangles, in pixels.
    pub pixel_error: f64,
}

impl View {
    /// A view with an error of half a pixel.
    pub fn new(to_eye: DAffine3, lens: Lens, size_px: DVec2, near_mm: f64) -> Self {
        Self { to_eye, lens, size_px, near_mm, pixel_error: 0.5 }
    }

    /// The view from within a placed body.
    #[inline]
    pub(crate) fn sight(&self, placement: &DAffine3) -> Sight {
        let size_px = self.size_px.max(DVec2::ONE);
        let (slope, base) = match self.lens {
            Lens::Perspective(slope) => (slope, 0.0),
            Lens::Orthographic(height) => (0.0, height),
        };
        let scale = crate::extent::stretch(placement);
        let (to_eye, aspect) = (self.to_eye * *placement, DVec2::new(size_px.x / size_px.y, 1.0));
        let near = self.near_mm.max(1e-9);
        let pixel = 2.0 / (size_px.y * scale);
        Sight { to_eye, scale, slope, base, aspect, near, pixel, error_px: self.pixel_error }
    }
}

/// A view in the coordinates of one body. At depth d it reaches `aspect × (base + slope × d)` to the sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sight {
    to_eye: DAffine3,
    scale: f64,
    slope: f64,
    base: f64,
    aspect: DVec2,
    near: f64,
    /// A pixel's share of half the view's height, in the body's units.
    pixel: f64,
    pub(crate) error_px: f64,
}

impl Sight {
    /// Wider and finer, so that a mesh made for it lasts while the camera moves a little.
    #[must_use]
    pub(crate) fn with_reserve(self) -> Self {
        Self { aspect: self.aspect * 1.4, error_px: self.error_px * 0.8, ..self }
    }

    /// The size of the smallest pixel that could show anything within `pad` of the corners' convex hull;
    /// none if all of that is out of sight.
    pub(crate) fn pixel_at(&self, corners: &[DVec3], pad: f64) -> Option<f64> {
        let pad = pad * self.scale;
        let (mut min, mut max) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        // How far the corners get inside the right and top planes, and the left and bottom ones.
        let mut inside = [DVec2::NEG_INFINITY; 2];
        for corner in corners.iter().map(|corner| self.to_eye.transform_point3(*corner)) {
            (min, max) = (min.min(corner), max.max(corner));
            let reach = self.aspect * (self.base - self.slope * corner.z);
            inside = [inside[0].max(reach - corner.truncate()), inside[1].max(reach + corner.truncate())];
        }
        self.pixel_within(Bounds { min, max }, inside, pad)
    }

    /// The same as [`Self::pixel_at`] gives for the corners of a box, with less work.
    #[inline]
    pub(crate) fn pixel_on(&self, bounds: &Bounds) -> Option<f64> {
        let (centre, half) = (self.to_eye.transform_point3(bounds.centre()), bounds.size() / 2.0);
        let (matrix, slopes) = (self.to_eye.matrix3, self.aspect * self.slope);
        let reach = self.aspect * self.base - slopes * centre.z;
        let (mut extent, mut inside) = (DVec3::ZERO, [reach - centre.truncate(), reach + centre.truncate()]);
        for axis in [matrix.x_axis * half.x, matrix.y_axis * half.y, matrix.z_axis * half.z] {
            extent += axis.abs();
            inside[0] += (slopes * axis.z + axis.truncate()).abs();
            inside[1] += (slopes * axis.z - axis.truncate()).abs();
        }
        self.pixel_within(Bounds { min: centre - extent, max: centre + extent }, inside, 0.0)
    }

    #[inline]
    fn pixel_within(&self, Bounds { min, max }: Bounds, inside: [DVec2; 2], pad: f64) -> Option<f64> {
        let slack = (1.0 + self.aspect * self.slope) * pad;
        if !inside[0].min(inside[1]).cmpge(-slack).all() || (self.slope > 0.0 && pad - min.z < self.near) {
            return None;
        }
        if self.slope == 0.0 {
            return Some(self.pixel * self.base);
        }
        // What lies off the axis comes into sight only at some depth.
        let aside = (min.truncate().max(-max.truncate()) - pad) / (self.aspect * self.slope);
        Some(self.pixel * self.slope * (-max.z - pad).max(aside.max_element()).max(self.near))
    }

    /// The tolerance for what is within `pad` of the corners, rounded down to a power of two.
    pub(crate) fn tolerance_at(&self, corners: &[DVec3], pad: f64) -> Option<f64> {
        self.pixel_at(corners, pad).map(|pixel| power_of_two(pixel * self.error_px))
    }
}

/// The greatest power of two that is not above a positive number.
pub(crate) fn power_of_two(value: f64) -> f64 {
    f64::from_bits(value.max(1e-12).to_bits() & (0x7ff << 52))
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;

    #[test]
    fn a_box_is_seen_as_its_corners_are() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut any = |size: f64| (DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5) * size;
        let mut seen = 0;
        for lens in [Lens::Perspective(0.4), Lens::Orthographic(30.0)].repeat(300) {
            let view = View::new(DAffine3::IDENTITY, lens, DVec2::new(800.0, 500.0), 0.1);
            let placement =
                DAffine3::from_rotation_translation(DQuat::from_scaled_axis(any(4.0)), any(200.0));
            let (sight, bounds) = (view.sight(&placement), Bounds::of([any(60.0), any(60.0)]));
            let [quick, full] = [sight.pixel_on(&bounds), sight.pixel_at(&bounds.corners(), 0.0)];
            assert!((quick.unwrap_or(-1.0) - full.unwrap_or(-1.0)).abs() < 1e-12);
            seen += usize::from(quick.is_some());
        }
        assert!((50..550).contains(&seen));
    }
}
