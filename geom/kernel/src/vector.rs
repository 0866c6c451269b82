//! Points as keys, angles, and vectors in a surface's tangent plane.

use glam::{DMat2, DVec2, DVec3, dvec2};

/// Two tangents span no plane if the squared sine of their angle is below this: the determinant is then
/// mostly rounding.
const PARALLEL_SINE_SQ: f64 = 1e-12;
/// A tangent has vanished, as at a pole, if its squared length is below this share of both together.
pub(crate) const VANISHED_SHARE_SQ: f64 = 1e-20;

/// What [`point_key`] makes.
pub type PointKey = [u64; 3];

/// The same for points that are equal, with no tolerance; −0 equals 0. The order of keys means nothing.
#[inline]
pub fn point_key(point: DVec3) -> PointKey {
    // Adding zero turns −0 into 0.
    (point + 0.0).to_array().map(f64::to_bits)
}

/// The angle between two vectors in radians, accurate near 0 and π too. It is 0 if either has no length.
#[inline]
pub fn angle_between(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

/// The first fundamental form of a surface with these tangents.
#[inline]
pub fn metric(du: DVec3, dv: DVec3) -> DMat2 {
    DMat2::from_cols(dvec2(du.dot(du), du.dot(dv)), dvec2(du.dot(dv), dv.dot(dv)))
}

/// The multiples of two tangents whose sum is nearest to a vector. They are not finite if the two span no plane.
#[inline]
pub fn tangent_coordinates(vector: DVec3, du: DVec3, dv: DVec3) -> DVec2 {
    metric(du, dv).inverse() * dvec2(du.dot(vector), dv.dot(vector))
}

/// As [`tangent_coordinates`], for a search that must go on at a pole: where the tangents span no plane, the longer
/// does all.
#[inline]
pub fn tangent_step(vector: DVec3, du: DVec3, dv: DVec3) -> DVec2 {
    let (e, f, g) = (du.length_squared(), du.dot(dv), dv.length_squared());
    let pull = dvec2(vector.dot(du), vector.dot(dv));
    let determinant = e * g - f * f;
    if determinant > PARALLEL_SINE_SQ * e * g && e.min(g) > VANISHED_SHARE_SQ * (e + g) {
        dvec2(g * pull.x - f * pull.y, e * pull.y - f * pull.x) / determinant
    } else if e > g {
        dvec2(pull.x / e, 0.0)
    } else {
        dvec2(0.0, pull.y / g.max(f64::MIN_POSITIVE))
    }
}

/// A point as messages give it, to a hundredth of a millimetre.
pub fn point_text(point: DVec3) -> String {
    let DVec3 { x, y, z } = (point * 100.0).round() / 100.0 + 0.0;
    format!("({x}, {y}, {z})")
}
