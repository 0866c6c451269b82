//! Questions about polygons in the plane.

use glam::DVec2;

use crate::ring::Ring;

/// The area of a ring in its chart; positive counter-clockwise.
pub(crate) fn area(ring: &Ring) -> f64 {
    let Some(first) = ring.corners.first() else { return 0.0 };
    ring.segments().map(|(a, b)| (a.uv - first.uv).perp_dot(b.uv - first.uv)).sum::<f64>() / 2.0
}

/// How a segment adds to the winding number of a point: by crossing the ray from it towards +x.
#[inline]
pub(crate) fn crossing(point: DVec2, a: DVec2, b: DVec2) -> i32 {
    match (a.y <= point.y, b.y <= point.y) {
        (true, false) if (b - a).perp_dot(point - a) > 0.0 => 1,
        (false, true) if (b - a).perp_dot(point - a) < 0.0 => -1,
        _ => 0,
    }
}

/// Whether most of a few points of `inner`, moved by `shift`, are inside `outer`. Rings may touch.
pub(crate) fn encloses(outer: &Ring, inner: &Ring, shift: DVec2) -> bool {
    let count = inner.corners.len();
    let inside = |k: &usize| {
        let i = k * count / 3;
        let point = inner.corners[i].uv.lerp(inner.corners[(i + 1) % count].uv, 0.47) + shift;
        outer.segments().map(|(a, b)| crossing(point, a.uv, b.uv)).sum::<i32>() != 0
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
        let heights = segments.iter().map(|segment| segment[0].y);
        let (bottom, top) = heights.fold((f64::MAX, f64::MIN), |(low, high), y| (low.min(y), high.max(y)));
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
                && crate::edge::distance_to_segment(point.extend(0.0), a.extend(0.0), b.extend(0.0)) < reach
        })
    }

    /// How often the segments wind counter-clockwise round the point.
    pub(crate) fn winding(&self, point: DVec2) -> i32 {
        self.bands[self.band(point.y)].iter().map(|&[a, b]| crossing(point, a, b)).sum()
    }
}
