//! Closed polygons in the plane. The last corner joins the first, which is not repeated.

use glam::DVec2;

/// Each item of a ring with the next, and the last with the first.
#[inline]
pub fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + Clone {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// The area: positive if the corners run counter-clockwise. It is summed about the first corner, so a small
/// polygon far from the origin loses no digits.
pub fn area(corners: impl IntoIterator<Item = DVec2>) -> f64 {
    let mut corners = corners.into_iter();
    let Some(first) = corners.next() else { return 0.0 };
    let sweep = |(twice, last): (f64, DVec2), arm: DVec2| (twice + last.perp_dot(arm), arm);
    corners.map(|corner| corner - first).fold((0.0, DVec2::ZERO), sweep).0 / 2.0
}

/// The least and the greatest corner of the box round some points. With no points, they are infinite and crossed.
pub fn bounds(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    let nothing = [DVec2::INFINITY, DVec2::NEG_INFINITY];
    points.into_iter().fold(nothing, |[min, max], point| [min.min(point), max.max(point)])
}

/// How often the sides of closed polygons wind counter-clockwise round a point.
///
/// There is no tolerance. A point on a side counts as a hair to the right of it, or above it if the side is level,
/// so it belongs to just one of two polygons that meet there. Sides wholly above or below the point may be left out.
#[inline]
pub fn winding(sides: impl IntoIterator<Item = (DVec2, DVec2)>, point: DVec2) -> i32 {
    // Each side that crosses the ray from the point towards +x counts, with the sign of its rise.
    let crossing = |(a, b): (DVec2, DVec2)| match (a.y <= point.y, b.y <= point.y) {
        (true, false) if (b - a).perp_dot(point - a) > 0.0 => 1,
        (false, true) if (b - a).perp_dot(point - a) < 0.0 => -1,
        _ => 0,
    };
    sides.into_iter().map(crossing).sum()
}
