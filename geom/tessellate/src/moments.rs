//! Sums of area and volume, with their moments.

use glam::DVec3;
use planish_kernel::triangle;

/// Integrals over a face, with positions measured from [`Integrals::origin`](crate::Integrals::origin).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The area, in mm².
    pub area: f64,
    /// The integral of position over the area.
    pub area_moment: DVec3,
    /// The signed volume of the cone from the origin to the face, in mm³.
    pub volume: f64,
    /// The integral of position over that cone.
    pub volume_moment: DVec3,
}

impl Moments {
    /// Adds a point with its normal, as long as the area for each unit of the chart, and its weight there.
    pub(crate) fn add(&mut self, position: DVec3, normal: DVec3, weight: f64) {
        let (area, cone) = (normal.length() * weight, position.dot(normal) * weight);
        if area.is_finite() && cone.is_finite() {
            self.area += area;
            self.area_moment += position * area;
            self.volume += cone / 3.0;
            self.volume_moment += position * cone / 4.0;
        }
    }

    /// The integrals over flat triangles, whose corners are measured from the origin.
    pub(crate) fn of_triangles(triangles: impl Iterator<Item = [DVec3; 3]>) -> Self {
        let mut sum = Self::default();
        for [a, b, c] in triangles {
            sum.add((a + b + c) / 3.0, triangle::area_normal([a, b, c]) / 2.0, 1.0);
        }
        sum
    }

    pub(crate) fn flip(&mut self) {
        (self.volume, self.volume_moment) = (-self.volume, -self.volume_moment);
    }
}
