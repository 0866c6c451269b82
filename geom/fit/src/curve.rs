//! A C² cubic through points, at parameters that keep its speed even (Lockyer).

use std::f64::consts::FRAC_PI_3;

use glam::{DMat2, DVec3, DVec4, dvec2};
use planish_kernel::{Knots, Lines, NurbsCurve, segment};

use crate::Error;
use crate::collocate::{across_seam, at, polynomial, solve};

/// How the parameters of a curve's points, and its speeds at the ends, are chosen.
///
/// The orthogonal ones make the first and second derivatives square to each other at two places of each span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameters {
    /// [`Self::Orthogonal1`], with end speeds that make the whole curve's derivatives square at its ends.
    #[default]
    Orthogonal,
    /// Square at the ends of each span: Lockyer's W = 0, in its planar form.
    Orthogonal0,
    /// Square at about an eighth from each end of a span: W = 1.
    Orthogonal1,
    /// Square at the thirds of each span: W = 2, variant c.
    Orthogonal2,
    /// As W = 0 on the circle through each three points.
    CircleOrthogonal,
    /// By the lengths of circular arcs.
    Arc,
    /// By the lengths of chords.
    Chord,
    /// By the roots of those.
    Centripetal,
    /// At equal steps.
    Uniform,
}

/// The curve through points, on parameters from 0 to 1. It is closed and smooth if the last is the first.
///
/// Without unit `tangents`, each is that of the circle through its point and two neighbours.
pub fn curve_through(
    points: &[DVec3],
    tangents: Option<&[DVec3]>,
    method: Parameters,
) -> Result<NurbsCurve, Error> {
    require_distinct(points)?;
    let given = tangents.filter(|given| given.len() == points.len());
    let tangents = given.map_or_else(|| estimate_tangents(points), Vec::from);
    let (steps, speeds) = parameters(points, &tangents, method);
    let ends = [tangents[0], tangents[points.len() - 1]];
    let speeds = (method != Parameters::Orthogonal).then_some(speeds);
    Ok(interpolate(points, &steps, ends, speeds)?.curve()?)
}

pub(crate) fn require_distinct(points: &[DVec3]) -> Result<(), Error> {
    let length = segment::length(points);
    let needed = if points.first() == points.last() { 4 } else { 2 };
    if let Some(index) = points.windows(2).position(|pair| pair[0].distance(pair[1]) <= 1e-12 * length) {
        return Err(Error::Repeated(index + 1));
    }
    let too_few =
        Error::TooFew { needed: needed.min(3).min(points.len() + 1).max(2), found: points.len().min(2) };
    if points.len() < needed { Err(too_few) } else { Ok(()) }
}

pub(crate) fn estimate_tangents(points: &[DVec3]) -> Vec<DVec3> {
    let chords = Vec::from_iter(points.windows(2).map(|pair| pair[1] - pair[0]));
    let between =
        |a: DVec3, b: DVec3| (a * b.length_squared() + b * a.length_squared()).normalize_or(b.normalize());
    let inner = Vec::from_iter(chords.windows(2).map(|pair| between(pair[0], pair[1])));
    let mirrored = |chord: DVec3, tangent: Option<&DVec3>| {
        tangent.map_or(chord.normalize(), |&tangent| tangent.project_onto(chord) * 2.0 - tangent)
    };
    let (first, last) = (chords[0], chords[chords.len() - 1]);
    let ends = match points.first() == points.last() {
        true => [between(last, first); 2],
        false => [mirrored(first, inner.first()), mirrored(last, inner.last())],
    };
    [&ends[..1], &inner, &ends[1..]].concat()
}

/// The parameter of each point, and the speeds at the two ends.
pub(crate) fn parameters(points: &[DVec3], tangents: &[DVec3], method: Parameters) -> (Vec<f64>, [f64; 2]) {
    let circles =
        matches!(method, Parameters::CircleOrthogonal | Parameters::Arc).then(|| estimate_tangents(points));
    // Each span's speeds at its start and end, if it had a parameter from 0 to 1.
    let spans = Vec::from_iter((0..points.len() - 1).map(|k| {
        let (direction, chord) = (points[k + 1] - points[k]).normalize_and_length();
        let leaving = circles.as_deref().unwrap_or(tangents);
        let angles = [k, k + 1].map(|end| direction.dot(leaving[end]).clamp(-1.0, 1.0).acos());
        unit_speeds(angles, method).map(|speed| speed * chord)
    }));
    let mut widths = Vec::from_iter(spans.iter().map(|span| match method {
        Parameters::Uniform => 1.0,
        Parameters::Centripetal => span[0].sqrt(),
        _ => span[0],
    }));
    let is_baseline =
        matches!(method, Parameters::Arc | Parameters::Chord | Parameters::Centripetal | Parameters::Uniform);
    for k in (1..spans.len()).filter(|_| !is_baseline) {
        widths[k] = widths[k - 1] * spans[k][0] / spans[k - 1][1];
    }
    let (total, last) = (widths.iter().sum::<f64>(), spans.len() - 1);
    let mut steps = vec![0.0];
    widths.iter().for_each(|width| steps.push(steps[steps.len() - 1] + width / total));
    steps[last + 1] = 1.0;
    let speeds = match is_baseline {
        true => [spans.iter().map(|span| span[0]).sum(); 2],
        false => [spans[0][0] / widths[0] * total, spans[last][1] / widths[last] * total],
    };
    (steps, speeds)
}

/// The end speeds over a chord of length one, from the angles between it and the tangents.
fn unit_speeds(angles: [f64; 2], method: Parameters) -> [f64; 2] {
    let [theta, phi] = angles.map(|angle| angle.min(FRAC_PI_3));
    let both = |speed: &dyn Fn(f64, f64) -> f64| [speed(theta, phi), speed(phi, theta)];
    match method {
        Parameters::Orthogonal | Parameters::Orthogonal1 => {
            // a² + bq = 2 and b² + ap = 2. Taking each from the other in turn contracts by pq / 4ab.
            let [p, q] = angles.map(|angle| angle.cos().max(0.0));
            (0..40).fold([1.0; 2], |[_, b]: [f64; 2], _| {
                let a = (2.0 - b * q).sqrt();
                [a, (2.0 - a * p).sqrt()]
            })
        }
        Parameters::Orthogonal0 => {
            let turn = (theta + phi).cos();
            both(&|near, other| 3.0 * (2.0 * near.cos() - other.cos() * turn) / (4.0 - turn * turn))
        }
        Parameters::CircleOrthogonal => both(&|near, _| 3.0 * near.cos() / (2.0 + (2.0 * near).cos())),
        Parameters::Orthogonal2 => {
            both(&|near, other| 8.0 / (near.cos() * (5.0 + (9.0 + 16.0 * near.tan() * other.tan()).sqrt())))
        }
        Parameters::Arc => {
            // The sine of half the turn, on a circle of the mean of the two radii.
            let [a, b] = angles.map(f64::sin);
            let sine = if a.min(b) < 2e-4 { 0.0 } else { 2.0 * a * b / (a + b) };
            [if sine > 0.0 { sine.asin() / sine } else { 1.0 }; 2]
        }
        Parameters::Chord | Parameters::Centripetal | Parameters::Uniform => [1.0; 2],
    }
}

/// The cubic with knots at `steps`. Without `speeds`, they are those at which the speed does not change at the ends.
pub(crate) fn interpolate(
    points: &[DVec3],
    steps: &[f64],
    ends: [DVec3; 2],
    speeds: Option<[f64; 2]>,
) -> Result<Lines, Error> {
    let knots = Knots::clamped(3, steps)?;
    let (min, max) = knots.range();
    let closed = points.first() == points.last();
    let mut conditions = Vec::from_iter(steps.iter().map(|&t| at(&knots, t, 0)));
    conditions.extend(if closed {
        [1, 2].map(|order| across_seam(&knots, order))
    } else {
        [min, max].map(|t| at(&knots, t, 1))
    });
    // The curve that stands still at its ends, and in x and y what each end's derivative adds to it.
    let still = Vec::from_iter(points.iter().map(|point| point.extend(1.0)).chain([DVec4::ZERO; 2]));
    let added = [vec![DVec4::ZERO; points.len()], vec![DVec4::X, DVec4::Y]].concat();
    let mut lines = solve(&knots, &conditions, &[still, added])?;
    let added = lines.rows.remove(1);
    if !closed {
        let second = |row: &[DVec4], t: f64| -> DVec4 {
            at(&knots, t, 2).iter().map(|&(i, share)| row[i] * share).sum()
        };
        let (first, last, turn) = (second(&added, min), second(&added, max), ends[0].dot(ends[1]));
        let matrix = DMat2::from_cols(dvec2(first.x, last.x * turn), dvec2(first.y * turn, last.y));
        let [start, end] = [(min, ends[0]), (max, ends[1])]
            .map(|(t, tangent)| second(&lines.rows[0], t).truncate().dot(tangent));
        let even = segment::length(points) / (max - min);
        // A tangent that points away from its neighbour would give a speed of zero or less, and so a cusp.
        let square = matrix.inverse() * -dvec2(start, end);
        let square = square.to_array().map(|speed| if speed > 0.2 * even { speed } else { even });
        let [start, end] = speeds.unwrap_or(square);
        for (point, share) in lines.rows[0].iter_mut().zip(&added) {
            *point += (ends[0] * (start * share.x) + ends[1] * (end * share.y)).extend(0.0);
        }
    }
    let row = &mut lines.rows[0];
    (row[0], row[points.len() + 1]) = (points[0].extend(1.0), points[points.len() - 1].extend(1.0));
    Ok(polynomial(lines))
}
