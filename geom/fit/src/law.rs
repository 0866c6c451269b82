//! A radius law as a NURBS profile: the law times a quartic circle of nearly even speed (Bae).

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, DVec4, dvec3};
use planish_kernel::{Curve, Knots, Lines, NurbsCurve};

use crate::collocate::{across_seam, at, nodes, polynomial, solve, through_nodes};
use crate::{Error, Law};

/// With the arcs that this allows, the angle is off by less than rounding.
const MOST_ARCS: usize = 256;

/// The profile of a table of angles in degrees and radii, and the most by which its radius misses the law.
///
/// A table that goes a whole turn, or that `Law::Rests` would return from, must end at its first radius.
pub(crate) fn profile(table: &[DVec3], law: Law, tolerance: f64) -> Result<(NurbsCurve, f64), Error> {
    let law = spline(table, law)?;
    let (curve, mut cuts) = (Curve::Nurbs(law.clone()), Vec::new());
    let breaks = law.knots().joints();
    let between = |from: f64, to: f64, count: usize| {
        (0..=count).map(move |k| from + (to - from) * k as f64 / count as f64)
    };
    for pair in breaks.windows(2) {
        let steepest = between(pair[0], pair[1], 32).map(|t| curve.tangent(t)[1].x.abs()).fold(0.0, f64::max);
        let fits = |arc: f64| arc <= TAU / 3.0 + 1e-9 && 1.01 * steepest * lag(arc) <= tolerance;
        let count =
            (1..MOST_ARCS).find(|&count| fits((pair[1] - pair[0]) / count as f64)).unwrap_or(MOST_ARCS);
        cuts.extend(between(pair[0], pair[1], count).take(count));
    }
    cuts.extend(breaks.last());

    let knots = Knots::clamped(law.knots().degree() + 4, &cuts)?.bezier();
    let product = |t: f64| {
        let arc = cuts[1..cuts.len() - 1].partition_point(|&cut| cut <= t);
        let (point, weight) =
            even_arc(cuts[arc + 1] - cuts[arc], (t - cuts[arc]) / (cuts[arc + 1] - cuts[arc]));
        (DVec2::from_angle(cuts[arc]).rotate(point) * curve.point(t).x).extend(0.0).extend(weight)
    };
    let profile = through_nodes(&knots, &[nodes(&knots).into_iter().map(product).collect()])?.curve()?;
    let (made, mut worst) = (Curve::Nurbs(profile.clone()), 0.0f64);
    for t in cuts.windows(2).flat_map(|pair| between(pair[0], pair[1], 32)) {
        let (point, radius) = (made.point(t).truncate(), curve.point(t).x);
        if radius <= 0.0 {
            let at = t.to_degrees();
            return Err(Error::unsuited(format!(
                "the law's radius falls to zero near {at:.1}°; add entries there"
            )));
        }
        worst = worst.max((point.length() - curve.point(t + DVec2::from_angle(t).angle_to(point)).x).abs());
    }
    Ok((profile, worst))
}

/// The radius in x, by the angle in radians.
fn spline(table: &[DVec3], law: Law) -> Result<NurbsCurve, Error> {
    let [first, .., last] = table else { return Err(Error::TooFew { needed: 2, found: table.len() }) };
    let is_wrong = |&k: &usize| table[k].y <= 0.0 || (k > 0 && table[k].x <= table[k - 1].x);
    if let Some(entry) = (0..table.len()).find(is_wrong).map(|index| index + 1) {
        return Err(Error::unsuited(format!(
            "entry {entry}: the angles must rise, and the radii be positive"
        )));
    }
    let closed = (last.x - first.x - 360.0).abs() < 1e-9;
    if last.x - first.x > 360.0 + 1e-9 || (closed && first.y != last.y) {
        return Err(Error::unsuited(
            "the table must end within one turn, and at its first radius if it goes all the way",
        ));
    }
    let angles = Vec::from_iter(table.iter().map(|entry| entry.x.to_radians()));
    let radius = |entry: &DVec3| dvec3(entry.y, 0.0, 0.0).extend(1.0);
    let lines = match law {
        Law::Rests => {
            let rises = table.windows(2).flat_map(|pair| [0, 0, 1, 1, 1].map(|end| radius(&pair[end])));
            let rows = vec![[radius(first)].into_iter().chain(rises).collect()];
            Lines { knots: Knots::clamped(5, &angles)?.bezier(), rows }
        }
        Law::Smooth => {
            let knots = Knots::clamped(3, &angles)?;
            let ends = if closed {
                [1, 2].map(|order| across_seam(&knots, order))
            } else {
                [first, last].map(|end| at(&knots, end.x.to_radians(), 2))
            };
            let conditions = Vec::from_iter(angles.iter().map(|&t| at(&knots, t, 0)).chain(ends));
            let values = table.iter().map(radius).chain([DVec4::ZERO; 2]).collect();
            polynomial(solve(&knots, &conditions, &[values])?)
        }
    };
    // With the angle in y, a law that returns to its first radius is not taken for a closed curve.
    let at_nodes = lines.rows[0].iter().zip(nodes(&lines.knots));
    let rows = vec![at_nodes.map(|(point, t)| DVec4::new(point.x, t * first.y, 0.0, 1.0)).collect()];
    Ok(Lines { rows, ..lines }.curve()?)
}

/// The point times its weight, and the weight, a share of the way along an arc of the unit circle from angle zero.
///
/// It is the rational quadratic arc at a parameter that is itself a ratio of quadratics (Blanc and Schlick).
fn even_arc(arc: f64, share: f64) -> (DVec2, f64) {
    let cosine = (arc / 10.0).cos();
    let alpha = (4.0 - 2.0 * cosine.powi(3) + cosine) / (8.0 * cosine.powi(3) - 4.0 * cosine - 1.0);
    let [done, left] = [share, 1.0 - share].map(|part| part * (alpha + (1.0 - alpha) * part));
    let [start, middle, end] = [left * left, 2.0 * left * done, done * done];
    let point = DVec2::X * start + DVec2::from_angle(arc / 2.0) * middle + DVec2::from_angle(arc) * end;
    (point, start + (arc / 2.0).cos() * middle + end)
}

/// The most by which such an arc's angle is ahead of or behind an even one.
fn lag(arc: f64) -> f64 {
    let lag = |share: f64| DVec2::from_angle(arc * share).angle_to(even_arc(arc, share).0).abs();
    (1..100).map(|k| lag(f64::from(k) / 200.0)).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quartic_arcs_lag_as_published() {
        for (degrees, lag) in [(120f64, 1.480e-4), (90.0, 3.529e-5), (60.0, 4.663e-6)] {
            assert!((super::lag(degrees.to_radians()) / lag - 1.0).abs() < 2e-3);
            let (point, weight) = super::even_arc(degrees.to_radians(), 0.3);
            assert!((point.length() / weight - 1.0).abs() < 1e-15);
        }
    }
}
