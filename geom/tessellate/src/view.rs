//! What a camera sees, and how large a pixel is there.

use glam::{DAffine3, DVec2, DVec3};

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
    pub(crate) fn sight(&self, placement: &DAffine3) -> Sight {
        let size_px = self.size_px.max(DVec2::ONE);
        let (slope, base) = match self.lens {
            Lens::Perspective(slope) => (slope, 0.0),
            Lens::Orthographic(height) => (0.0, height),
        };
        let scale = crate::extent::stretch(placement);
        let (to_eye, aspect) = (self.to_eye * *placement, DVec2::new(size_px.x / size_px.y, 1.0));
        Sight {
            to_eye,
            scale,
            slope,
            base,
            aspect,
            near: self.near_mm.max(1e-9),
            pixel: 2.0 / (size_px.y * scale),
            error_px: self.pixel_error,
        }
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
