//! Lines, circles, planes, cylinders and spheres through points, if the points really lie on them.
//!
//! Circles and spheres are the linear least-squares solution of `|p|² = 2 c·p + k`.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};
use planish_kernel::search::greatest_by;
use planish_model::Bounds;

/// How far points may be from a line or a plane, as a share of their extent.
const FLAT: f64 = 1e-6;
/// How far from something round. Exporters' cubic circles stay within this, and an ellipse whose axes
/// differ by a part in 300 does not.
const ROUND: f64 = 2e-4;

/// A point, the furthest from it, and the furthest from the line through those.
fn spanning(points: &[DVec3]) -> Option<[DVec3; 3]> {
    let a = *points.first()?;
    let b = greatest_by(points.iter().copied(), |p| p.distance_squared(a))?;
    Some([a, b, greatest_by(points.iter().copied(), |p| (p - a).cross(b - a).length_squared())?])
}

pub(super) fn is_straight(points: &[DVec3]) -> bool {
    spanning(points).is_some_and(|[a, b, c]| (c - a).cross(b - a).length() <= FLAT * a.distance_squared(b))
}

/// The centre, axis and radius.
pub(super) fn circle_through(a: DVec3, b: DVec3, c: DVec3) -> Option<(DVec3, DVec3, f64)> {
    let (u, v) = (a - c, b - c);
    let normal = u.cross(v);
    let arm =
        (v * u.length_squared() - u * v.length_squared()).cross(normal) / (2.0 * normal.length_squared());
    (normal.length() > 1e-9 * u.length() * v.length()).then(|| (c + arm, normal.normalize(), arm.length()))
}

/// The centre and radius of the sphere through points, or of their circle as seen along an axis.
fn round(points: &[DVec3], axis: DVec3) -> Option<(DVec3, f64)> {
    let mean = points.iter().sum::<DVec3>() / points.len() as f64;
    let arms: Vec<DVec3> = points.iter().map(|&p| (p - mean) - axis * axis.dot(p - mean)).collect();
    let outer = |d: DVec3| DMat3::from_cols(d * d.x, d * d.y, d * d.z);
    let (mut spread, mut pull, mut total) = (DMat3::ZERO, DVec3::ZERO, 0.0);
    for &arm in &arms {
        spread += outer(arm);
        pull += arm * arm.length_squared() / 2.0;
        total += arm.length_squared();
    }
    let centre = (spread + outer(axis) * total).inverse() * pull;
    let radius = arms.iter().map(|arm| arm.distance(centre)).sum::<f64>() / arms.len() as f64;
    // A short stretch of any curve is nearly an arc, so the fit must also be good beside its own bulge.
    let size = Bounds::of(arms.iter().copied()).diagonal();
    let tolerance = (ROUND * size).min(10.0 * ROUND * size * size / (8.0 * radius));
    let is_round = arms.iter().all(|arm| (arm.distance(centre) - radius).abs() <= tolerance);
    is_round.then_some((mean + centre, radius))
}

/// The centre, axis and radius.
pub(super) fn circle(points: &[DVec3]) -> Option<(DVec3, DVec3, f64)> {
    let [a, b, c] = spanning(points)?;
    let axis = (b - a).cross(c - a).try_normalize()?;
    let flat = points.iter().all(|&point| (point - a).dot(axis).abs() <= ROUND * a.distance(b));
    round(points, axis).filter(|_| flat).map(|(centre, radius)| (centre, axis, radius))
}

fn points_of(samples: &[(DVec3, DVec3)]) -> Vec<DVec3> {
    samples.iter().map(|sample| sample.0).collect()
}

/// A point and the normal.
pub(super) fn plane(samples: &[(DVec3, DVec3)]) -> Option<(DVec3, DVec3)> {
    let points = points_of(samples);
    let [a, b, c] = spanning(&points)?;
    let normal = (b - a).cross(c - a).try_normalize()?;
    points.iter().all(|&point| (point - a).dot(normal).abs() <= FLAT * a.distance(b)).then_some((a, normal))
}

/// Whether there are enough samples, and each normal lies along `radial` of its point. Without this, the
/// corners of a box would pass for a cylinder.
fn faces_outwards(samples: &[(DVec3, DVec3)], radial: impl Fn(DVec3) -> DVec3) -> bool {
    let along = |&(point, normal): &(DVec3, DVec3)| radial(point).normalize().cross(normal).length() < 0.02;
    samples.len() >= 8 && samples.iter().all(along)
}

/// A point of the axis, the axis and the radius.
pub(super) fn cylinder(samples: &[(DVec3, DVec3)]) -> Option<(DVec3, DVec3, f64)> {
    let first = samples.first()?.1;
    let across = greatest_by(samples.iter().map(|sample| sample.1), |n| n.cross(first).length_squared())?;
    let axis = first.cross(across).try_normalize()?;
    let (point, radius) = round(&points_of(samples), axis)?;
    faces_outwards(samples, |p| (p - point).reject_from_normalized(axis)).then_some((point, axis, radius))
}

/// The centre and radius.
pub(super) fn sphere(samples: &[(DVec3, DVec3)]) -> Option<(DVec3, f64)> {
    round(&points_of(samples), DVec3::ZERO).filter(|&(centre, _)| faces_outwards(samples, |p| p - centre))
}

/// How far round an axis points go: a turn, less the widest gap between them.
pub(super) fn sweep(points: &[DVec3], origin: DVec3, axis: DVec3) -> f64 {
    let (x, y) = axis.any_orthonormal_pair();
    let mut angles: Vec<f64> =
        points.iter().map(|&p| (p - origin).dot(y).atan2((p - origin).dot(x))).collect();
    angles.sort_unstable_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + TAU));
    TAU - angles.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::max).unwrap_or(TAU)
}
