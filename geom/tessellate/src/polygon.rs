//! Questions about polygons in the plane.

use glam::DVec2;
use planish_kernel::search::extremes;
use planish_kernel::{polygon, segment};

use crate::ring::Ring;

/// The area of a ring in its chart; positive counter-clockwise.
pub(crate) fn area(ring: &Ring) -> f64 {
    polygon::area(ring.corners.iter().map(|corner| corner.uv))
}

/// The part of a convex polygon where `depth`, which is linear, is not negative. `mix` makes a corner on a side.
pub(crate) fn clipped<T: Copy>(
    corners: &[T],
    depth: impl Fn(T) -> f64,
    mix: impl Fn(T, T, f64) -> T,
) -> Vec<T> {
    let mut kept = Vec::with_capacity(corners.len() + 1);
    for (from, to) in polygon::sides(corners) {
        let [start, end] = [from, to].map(&depth);
        kept.extend((start >= 0.0).then_some(from));
        kept.extend((start * end < 0.0).then(|| mix(from, to, start / (start - end))));
    }
    kept
}

/// Whether most of a few points of `inner`, moved by `shift`, are inside `outer`. Rings may touch.
pub(crate) fn encloses(outer: &Ring, inner: &Ring, shift: DVec2) -> bool {
    let count = inner.corners.len();
    let inside = |k: &usize| {
        let i = k * count / 3;
        let point = inner.corners[i].uv.lerp(inner.corners[(i + 1) % count].uv, 0.47) + shift;
        polygon::winding(outer.segments().map(|(a, b)| (a.uv, b.uv)), point) != 0
    };
    (0..3).filter(inside).count() >= 2
}

/// Segments sorted into horizontal bands, for the winding numbers of many points.
pub(crate) struct Bands {
    bottom: f64,
    scale: f64,
    bands: Vec<Vec<[DVec2; 2]>>,
}

impl Bands {
    pub(crate) fn new(segments: &[[DVec2; 2]]) -> Self {
        let [bottom, top] = extremes(segments.iter().map(|segment| segment[0].y));
        let count = segments.len().isqrt() + 1;
        let mut this = Self { bottom, scale: count as f64 / (top - bottom), bands: vec![Vec::new(); count] };
        for &[a, b] in segments {
            for band in this.band(a.y.min(b.y))..=this.band(a.y.max(b.y)) {
                this.bands[band].push([a, b]);
            }
        }
        this
    }

    fn band(&self, y: f64) -> usize {
        (((y - self.bottom) * self.scale) as usize).min(self.bands.len() - 1)
    }

    /// Whether any segment comes nearer to the point than `reach`.
    pub(crate) fn comes_within(&self, point: DVec2, reach: f64) -> bool {
        let mut near = self.bands[self.band(point.y - reach)..=self.band(point.y + reach)].iter().flatten();
        near.any(|&[a, b]| {
            (a.x.min(b.x) - reach..a.x.max(b.x) + reach).contains(&point.x)
                && segment::distance([a.extend(0.0), b.extend(0.0)], point.extend(0.0)) < reach
        })
    }

    /// How often the segments wind counter-clockwise round the point.
    pub(crate) fn winding(&self, point: DVec2) -> i32 {
        polygon::winding(self.bands[self.band(point.y)].iter().map(|&[a, b]| (a, b)), point)
    }
}
