//! Straight segments in space, each given by its two ends. One of no length is its first end.

use glam::DVec3;

/// How far along a segment its nearest point to `point` is, from 0 to 1.
#[inline]
pub fn nearest_share([from, to]: [DVec3; 2], point: DVec3) -> f64 {
    let chord = to - from;
    ((point - from).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The point of a segment that is nearest to `point`.
#[inline]
pub fn nearest_point(ends: [DVec3; 2], point: DVec3) -> DVec3 {
    ends[0].lerp(ends[1], nearest_share(ends, point))
}

/// The length of a polyline up to each of its points.
pub fn running_lengths(points: &[DVec3]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    points.windows(2).for_each(|pair| lengths.push(lengths[lengths.len() - 1] + pair[0].distance(pair[1])));
    lengths
}

/// The distance from a segment to a point.
#[inline]
pub fn distance(ends: [DVec3; 2], point: DVec3) -> f64 {
    nearest_point(ends, point).distance(point)
}

/// The length of a polyline.
pub fn length(points: &[DVec3]) -> f64 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}
