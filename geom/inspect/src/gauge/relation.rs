//! What two simple forms make together: distances between centres, axes and planes, and angles.

use glam::DVec3;
use planish_kernel::angle_between;

use super::form::Form;
use super::reading::{Quantity, Reading, Sketch};

/// Directions whose sine is less than this are parallel. Files give directions to six digits or more.
const PARALLEL: f64 = 1e-5;

/// The readings besides the least distance. `anchors` are points of the two things.
pub(super) fn between([a, b]: [Form; 2], [at_a, at_b]: [DVec3; 2]) -> Vec<Reading> {
    // Each pair is worked out in one order only.
    let rank = |form: &Form| match form {
        Form::Plane { .. } => 2,
        _ => usize::from(form.centre().is_none()),
    };
    if rank(&a) > rank(&b) {
        let mut readings = between([b, a], [at_b, at_a]);
        for reading in &mut readings {
            if let Sketch::Distance(ends) | Sketch::Angle { ends, .. } = &mut reading.sketch {
                ends.reverse();
            }
        }
        return readings;
    }
    let is_round = |form: &Form| !matches!(form, Form::Point(_) | Form::Line { .. } | Form::Plane { .. });
    let from_axis =
        if is_round(&a) || is_round(&b) { Quantity::AxisDistance } else { Quantity::NormalDistance };
    let from_centre = |otherwise| if is_round(&a) { Quantity::CentreDistance } else { otherwise };
    let mut readings = Vec::new();
    match (a.centre(), b.centre(), a, b) {
        (Some(from), Some(to), Form::Point(_), Form::Point(_)) => {
            readings.push(span(Quantity::Distance, from, to))
        }
        (Some(from), Some(to), ..) => {
            readings.push(span(Quantity::CentreDistance, from, to));
            if let Some(((_, first), (_, second))) = a.axis().zip(b.axis()) {
                if !is_parallel(first, second) {
                    readings.extend(angle(from, [first, second * first.dot(second).signum()], [at_a, at_a]));
                } else if (to - from).dot(first).abs() > PARALLEL * from.distance(to) {
                    readings.push(span(Quantity::AxisDistance, from, foot(from, (to, second))));
                }
            }
        }
        (Some(from), _, _, Form::Plane { point, normal }) => {
            let below = from - normal * normal.dot(from - point);
            // A circle that lies in the plane is no distance from it, which the least distance says.
            if !is_round(&a) || from.distance(below) > 1e-9 {
                readings.push(span(from_centre(Quantity::NormalDistance), from, below));
            }
        }
        (Some(from), ..) => {
            let quantity = if is_round(&b) { from_axis } else { from_centre(from_axis) };
            readings.extend(b.axis().map(|axis| span(quantity, from, foot(from, axis))));
        }
        (_, _, Form::Plane { point: p, normal: m }, Form::Plane { point: q, normal: n }) => {
            readings.extend(planes((at_a - m * m.dot(at_a - p), m), (at_b - n * n.dot(at_b - q), n)));
        }
        (_, _, _, Form::Plane { point, normal }) => {
            if let Some(axis @ (_, direction)) = a.axis() {
                let (from, rise) = (foot(at_a, axis), direction.dot(normal));
                let height = normal.dot(from - point);
                if rise.abs() < PARALLEL {
                    readings.push(span(from_axis, from, from - normal * height));
                } else {
                    let apex = from - direction * height / rise;
                    let arm = towards(direction, from - apex);
                    let level = if is_parallel(arm, normal) { at_b - apex } else { arm };
                    let level =
                        level.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector());
                    readings.extend(angle(apex, [arm, level], [from, at_b]));
                }
            }
        }
        _ => {
            if let Some((first, second)) = a.axis().zip(b.axis()) {
                readings = axes((foot(at_a, first), first.1), (foot(at_b, second), second.1), from_axis);
            }
        }
    }
    readings
}

/// Adds the least distance, unless the two things are points. It comes first where what is first would
/// only say that they share an axis or a plane, though they are apart.
pub(super) fn add_gap(readings: &mut Vec<Reading>, [from, to]: [DVec3; 2]) {
    let gap = span(Quantity::LeastDistance, from, to);
    match readings.first() {
        Some(first) if first.quantity == Quantity::Distance => {}
        Some(first) if first.value == 0.0 && gap.value > 0.0 => readings.insert(0, gap),
        _ => readings.push(gap),
    }
}

/// The angle between two arms, each drawn as far out as a point lies from the apex.
pub(super) fn angle(apex: DVec3, [u, v]: [DVec3; 2], reach: [DVec3; 2]) -> Option<Reading> {
    let (u, v) = (u.try_normalize()?, v.try_normalize()?);
    let [near, far] = reach.map(|point| point.distance(apex));
    let least = 0.5 * near.max(far);
    let ends = [apex + u * near.max(least), apex + v * far.max(least)];
    Some(Reading::new(Quantity::Angle, angle_between(u, v), Sketch::Angle { apex, ends }))
}

/// Below a picometre, or the rounding of coordinates far from the origin, a distance is zero.
fn span(quantity: Quantity, from: DVec3, to: DVec3) -> Reading {
    let length = Some(from.distance(to)).filter(|&length| length > 1e-9 + 1e-14 * from.length());
    Reading::new(quantity, length.unwrap_or(0.0), Sketch::Distance([from, to]))
}

fn is_parallel(a: DVec3, b: DVec3) -> bool {
    a.cross(b).length() < PARALLEL
}

fn foot(point: DVec3, (origin, direction): (DVec3, DVec3)) -> DVec3 {
    origin + (point - origin).project_onto_normalized(direction)
}

/// The direction or its opposite, whichever goes with `side`.
fn towards(direction: DVec3, side: DVec3) -> DVec3 {
    if direction.dot(side) < 0.0 { -direction } else { direction }
}

fn planes((p, m): (DVec3, DVec3), (q, n): (DVec3, DVec3)) -> Option<Reading> {
    if is_parallel(m, n) {
        return Some(span(Quantity::NormalDistance, p, p - n * n.dot(p - q)));
    }
    let hinge = m.cross(n).normalize();
    let (u, v) = (hinge.cross(m), hinge.cross(n));
    let apex = p + u * n.dot(q - p) / n.dot(u);
    angle(apex, [towards(u, p - apex), towards(v, q - apex)], [p, q - hinge * hinge.dot(q - apex)])
}

fn axes((p, u): (DVec3, DVec3), (q, v): (DVec3, DVec3), quantity: Quantity) -> Vec<Reading> {
    if is_parallel(u, v) {
        return vec![span(quantity, p, foot(p, (q, v)))];
    }
    let across = u.cross(v);
    let apex = p + u * (q - p).cross(v).dot(across) / across.length_squared();
    let other = foot(apex, (q, v));
    let skew = Some(span(quantity, apex, other)).filter(|skew| skew.value > 1e-6);
    let arms = [towards(u, p - apex), towards(v, q - other)];
    angle(apex, arms, [p, q + apex - other]).into_iter().chain(skew).collect()
}
