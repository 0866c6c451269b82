//! A face that closes the hole round a pole, from bridges between opposite points of the rim (Bae).

use glam::{DVec3, DVec4, dvec2};
use planish_kernel::{Knots, NurbsSurface, Surface};

use crate::Error;
use crate::collocate::{nodes, through_nodes};

/// The rim's point, and its first and second derivatives towards the hole.
type Foot = [DVec3; 3];

/// The cap beyond the start (`end` 0) or the end of v. The surface must be closed in u, and alike after half a turn.
pub(super) fn cap(holed: &NurbsSurface, end: usize) -> Result<NurbsSurface, Error> {
    let (round, surface) = (&holed.knots()[0], Surface::Nurbs(holed.clone()));
    let (period, (start, finish)) = (round.range().1, holed.knots()[1].range());
    let (v, sign) = if end == 0 { (start, -1.0) } else { (finish, 1.0) };
    let foot = |u: f64| -> Foot {
        let jet = surface.jet(dvec2(u % period, v));
        [jet.point, jet.dv * sign, jet.dvv]
    };
    let places = nodes(round);
    let feet = Vec::from_iter(places[1..].iter().map(|&u| [foot(u), foot(u + period / 2.0)]));
    let mean = |each: &dyn Fn(&[Foot; 2]) -> DVec3| feet.iter().map(each).sum::<DVec3>() / feet.len() as f64;

    // The speed at which the bridges would be circular arcs, and near it the one at which their middles agree best.
    let arc_speed = |[near, far]: &[Foot; 2]| {
        let chord = far[0] - near[0];
        let turn = chord.angle_between(near[1]).max(1e-6);
        DVec3::X * chord.length() * turn / turn.sin() / near[1].length()
    };
    let circular = mean(&arc_speed).x;
    let scatter = |speed: f64| {
        let centre = mean(&|feet| half_bridge(feet, speed)[5]);
        let drift = 1e-4 * ((speed - circular) * feet[0][0][1].length()).powi(2);
        drift + mean(&|feet| DVec3::X * half_bridge(feet, speed)[5].distance_squared(centre)).x
    };
    let speeds = (-20..=20).map(|step| circular * (1.0 + f64::from(step) / 100.0));
    let speed = speeds.min_by(|a, b| scatter(*a).total_cmp(&scatter(*b))).unwrap_or(circular);

    let mut halves = Vec::from_iter(feet.iter().map(|feet| half_bridge(feet, speed)));
    halves.insert(0, halves[halves.len() - 1]);
    let pole = mean(&|feet| half_bridge(feet, speed)[5]);
    let turn = |pair: &[[DVec3; 6]]| {
        let [a, b] = [0, 1].map(|k| pair[k][5] - pair[k][4]);
        a.cross(b).normalize_or_zero() * a.angle_between(b)
    };
    let normal = halves.windows(2).map(turn).sum::<DVec3>().normalize_or_zero();
    for half in &mut halves {
        (half[4], half[5]) = (pole + (half[4] - half[5]).reject_from_normalized(normal), pole);
    }

    let first_row = holed.control_points().step_by(holed.knots()[1].point_count());
    let weights = Vec::from_iter(first_row.map(|control| control.1));
    let weight =
        |u: f64| round.basis_at(u).terms(0).map(|(index, share)| weights[index] * share).sum::<f64>();
    let row = |k: usize| -> Vec<DVec4> {
        halves.iter().zip(&places).map(|(half, &u)| half[k].extend(1.0) * weight(u)).collect()
    };
    let rows = Vec::from_iter((0..6).map(|k| row(if end == 0 { 5 - k } else { k })));
    Ok(through_nodes(round, &rows)?.surface(0, &Knots::clamped(5, &[0.0, 1.0])?)?)
}

/// The first half of the quintic from one foot to the other. Its second derivative is the speed squared times the
/// surface's, which keeps the curvature.
fn half_bridge(feet: &[Foot; 2], speed: f64) -> [DVec3; 6] {
    let [near, far] = feet.map(|[point, first, second]| {
        let third = point + first * (0.4 * speed) + second * (speed * speed / 20.0);
        [point, point + first * (speed / 5.0), third]
    });
    let mut points = [near[0], near[1], near[2], far[2], far[1], far[0]];
    for level in 1..6 {
        (level..6).rev().for_each(|k| points[k] = points[k - 1].midpoint(points[k]));
    }
    points
}
