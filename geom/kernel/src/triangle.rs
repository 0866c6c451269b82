//! Triangles, each given by its three corners. A place on one is a weight for each corner; they sum to 1.

use std::ops::{Add, Mul};

use glam::{DVec2, DVec3};

use crate::segment;

/// Side `k` runs from corner `k` to the next.
#[inline]
pub fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The normal about which the corners run counter-clockwise, as long as twice the area.
#[inline]
pub fn area_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// The area in space.
#[inline]
pub fn area(corners: [DVec3; 3]) -> f64 {
    area_normal(corners).length() / 2.0
}

/// The area in the plane: positive if the corners run counter-clockwise.
#[inline]
pub fn signed_area([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a) / 2.0
}

/// Values at the corners, mixed by their weights.
#[inline]
pub fn at<T: Mul<f64, Output = T> + Add<Output = T>>([a, b, c]: [T; 3], weights: DVec3) -> T {
    a * weights.x + b * weights.y + c * weights.z
}

/// For each corner, the signed area that the point spans with the far side, times a factor common to all.
#[inline]
fn areas_opposite(corners @ [a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let normal = area_normal(corners);
    let area = |from: DVec3, to: DVec3| (from - point).cross(to - point).dot(normal);
    DVec3::new(area(b, c), area(c, a), area(a, b))
}

/// The weights of the point of a triangle's plane that lies under `point`. One is negative outside the
/// triangle, and they are not finite if it has no area.
#[inline]
pub fn plane_weights(corners: [DVec3; 3], point: DVec3) -> DVec3 {
    areas_opposite(corners, point) / area_normal(corners).length_squared()
}

/// The weights of the point of a triangle that is nearest to `point`. The triangle need have no area.
#[inline]
pub fn nearest_weights(corners: [DVec3; 3], point: DVec3) -> DVec3 {
    let areas = areas_opposite(corners, point);
    if areas.min_element() > 0.0 {
        return areas / areas.element_sum();
    }
    let mut best = (f64::INFINITY, DVec3::X);
    for [from, to] in sides([0, 1, 2]) {
        let share = segment::nearest_share([corners[from], corners[to]], point);
        let gap_sq = corners[from].lerp(corners[to], share).distance_squared(point);
        if gap_sq < best.0 {
            best = (gap_sq, DVec3::AXES[from].lerp(DVec3::AXES[to], share));
        }
    }
    best.1
}

/// The distance from a triangle to a point.
#[inline]
pub fn distance(corners: [DVec3; 3], point: DVec3) -> f64 {
    at(corners, nearest_weights(corners, point)).distance(point)
}
