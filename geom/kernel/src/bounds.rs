//! Boxes along the axes.

use glam::{BVec3, DAffine3, DVec3};

/// A box along the axes. The empty box has `min` above `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least corner.
    pub min: DVec3,
    /// The greatest corner.
    pub max: DVec3,
}

impl Bounds {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The least box that holds the points.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |sum, p| sum.union(Self { min: p, max: p }))
    }

    /// Whether the box holds nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// The least box that holds both.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box moved out by `margin` on every side.
    #[inline]
    #[must_use]
    pub fn padded(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The squared distance between the nearest points of two boxes.
    #[inline]
    pub(crate) fn gap_sq(&self, other: &Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(DVec3::ZERO).length_squared()
    }

    /// The greatest `p · direction` over the box; −∞ for the empty one.
    #[inline]
    pub fn reach(&self, direction: DVec3) -> f64 {
        if self.is_empty() {
            return f64::NEG_INFINITY;
        }
        (self.min * direction).max(self.max * direction).element_sum()
    }

    /// The middle; the origin for the empty box.
    #[inline]
    pub fn centre(&self) -> DVec3 {
        if self.is_empty() { DVec3::ZERO } else { (self.min + self.max) / 2.0 }
    }

    /// The lengths of the sides; zero for the empty box.
    #[inline]
    pub fn size(&self) -> DVec3 {
        (self.max - self.min).max(DVec3::ZERO)
    }

    /// The length of the diagonal.
    #[inline]
    pub fn diagonal(&self) -> f64 {
        self.size().length()
    }

    /// The eight corners.
    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|k| {
            DVec3::select(BVec3::new(k & 1 > 0, k & 2 > 0, k & 4 > 0), self.max, self.min)
        })
    }

    /// The least box that holds this one after it is moved.
    #[must_use]
    pub fn transformed(&self, by: &DAffine3) -> Self {
        if self.is_empty() {
            return *self;
        }
        let (centre, half) = (by.transform_point3(self.centre()), by.matrix3.abs() * self.size() / 2.0);
        Self { min: centre - half, max: centre + half }
    }
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}
