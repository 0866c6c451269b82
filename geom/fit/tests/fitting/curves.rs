//! Curves through points, rebuilt curves, and radius laws.

use std::f64::consts::{E, PI, TAU};

use glam::{DVec2, DVec3, dvec3};
use planish_fit::{Law, Method, Options, Parameters, Spacing, curve_through, fit, rebuild_curve};
use planish_kernel::{Curve, NurbsCurve};
use planish_model::Progress;

use crate::{assert_close, fitted, refusal};

/// A curve by its length: the point, and the curvature.
type Truth<'a> = &'a dyn Fn(f64) -> (DVec3, f64);

/// Lockyer's meters: the errors in position, and in curvature in percent, at 129 equal lengths of each span.
fn errors(nurbs: &NurbsCurve, truth: Truth, lengths: &[f64]) -> (f64, f64) {
    let (curve, steps) =
        (Curve::Nurbs(nurbs.clone()), Vec::from_iter(nurbs.knots().distinct().map(|knot| knot.0)));
    let mut worst = (0.0f64, 0.0f64);
    for (span, ends) in steps.windows(2).zip(lengths.windows(2)) {
        let (at, mut table) = (|k: f64| span[0] + (span[1] - span[0]) * k / 1000.0, vec![0.0]);
        (0..1000).for_each(|k| {
            table.push(table[k] + curve.point(at(k as f64)).distance(curve.point(at(k as f64 + 1.0))))
        });
        for share in (0..=128).map(|k| f64::from(k) / 128.0) {
            let k = table[1..1000].partition_point(|&entry| entry <= share * table[1000]);
            let [point, first, second] = curve
                .derivatives(at(k as f64 + (share * table[1000] - table[k]) / (table[k + 1] - table[k])));
            let (exact, curvature) = truth(ends[0] + (ends[1] - ends[0]) * share);
            let own = first.cross(second).length() / first.length().powi(3);
            worst = (
                worst.0.max(point.distance(exact)),
                worst.1.max(100.0 * (own / curvature.abs() - 1.0).abs()),
            );
        }
    }
    worst
}

#[test]
fn the_semicircle_table_is_reproduced() {
    use Parameters::*;
    let circle = |angle: f64| (DVec2::from_angle(angle).extend(0.0), 1.0);
    let even = [0, 1, 2, 3, 4, 5].map(|k| PI * f64::from(k) / 5.0);
    let uneven = even.map(|angle| PI * ((angle / PI).exp() - 1.0) / (E - 1.0));
    for (method, published) in [
        (Uniform, [(0.000929, 6.7989), (0.028327, 165.6166)]),
        (Chord, [(0.000929, 6.7989), (0.004534, 15.8702)]),
        (Centripetal, [(0.000929, 6.7989), (0.016747, 73.2622)]),
        (Arc, [(0.000468, 3.5388), (0.002037, 7.0999)]),
        (Orthogonal0, [(0.000447, 3.5191), (0.002382, 8.2173)]),
        (CircleOrthogonal, [(0.000447, 3.5191), (0.002382, 8.2173)]),
        (Orthogonal1, [(0.000465, 3.5357), (0.002090, 7.2697)]),
        (Orthogonal2, [(0.000481, 3.5509), (0.001848, 6.4884)]),
        (Orthogonal, [(0.000447, 3.5191), (0.002380, 8.2890)]),
    ] {
        for (angles, (position, curvature)) in [even, uneven].iter().zip(published) {
            // The tangents of circles through three points are exact here.
            let found = errors(
                &curve_through(&angles.map(|angle| circle(angle).0), None, method).unwrap(),
                &circle,
                angles,
            );
            assert_close(found.0, position, 0.003);
            assert!((found.1 - curvature).abs() < 1e-4, "{method:?}: {} is not {curvature}", found.1);
        }
    }
}

/// Points at 4,000 equal steps along a generalised Cornu spiral, and its curvature by length.
fn spiral(length: f64, r: f64, start: f64, end: f64) -> (Vec<DVec3>, impl Fn(f64) -> f64) {
    let curvature = move |s: f64| ((end - start + r * end) * s + start * length) / (r * s + length);
    let (step, mut angle, mut at, mut points) = (length / 80_000.0, 0.0, DVec2::ZERO, vec![DVec3::ZERO]);
    for k in 1..=80_000 {
        let turn = step * curvature(step * (f64::from(k) - 0.5));
        (at, angle) = (at + DVec2::from_angle(angle + turn / 2.0) * step, angle + turn);
        points.extend((k % 20 == 0).then_some(at.extend(0.0)));
    }
    (points, curvature)
}

fn rebuilt_errors(figures: [f64; 4], count: usize, spacing: Spacing) -> (f64, f64) {
    let (points, curvature) = spiral(figures[0], figures[1], figures[2], figures[3]);
    let mut options = Options::new(Method::Rebuild, 1.0);
    (options.count, options.spacing) = (Some(count), spacing);
    let curve = rebuild_curve(&points, &options, &Progress::default()).unwrap().0.remove(0);
    let (dense, step) = (Curve::Nurbs(NurbsCurve::polyline(&points).unwrap()), figures[0] / 4000.0);
    let lengths = Vec::from_iter(
        curve.knots().distinct().map(|knot| step * dense.project(Curve::Nurbs(curve.clone()).point(knot.0))),
    );
    errors(&curve, &|s| (dense.point(s / step), curvature(s)), &lengths)
}

#[test]
fn spacings_give_the_errors_that_were_worked_out_for_two_spirals() {
    let spacings = [Spacing::Length, Spacing::Turning, Spacing::Weighted, Spacing::CrossProducts];
    for (figures, count, expected) in [
        ([1.393465, -0.952602, 2e-6, 20.587628], 8, [0.01109, 0.00472, 0.00111, 0.00035]),
        ([24.0, -0.58, 0.16, -0.65], 10, [0.0575, 0.0440, 0.0187, 0.0096]),
    ] {
        for (spacing, expected) in spacings.into_iter().zip(expected) {
            assert_close(rebuilt_errors(figures, count, spacing).0, expected, 0.02);
        }
    }
    for (count, published) in [(6, 3.5177), (5, 5.7167)] {
        assert_close(
            rebuilt_errors([PI - 0.000593, 1.0, 1.0, 1.0], count, Spacing::CrossProducts).1,
            published,
            2e-4,
        );
    }
}

#[test]
fn a_rebuilt_outline_keeps_its_corners_its_straight_sides_and_the_tolerance() {
    let arch = (0..=200)
        .map(|k| DVec2::from_angle(PI * f64::from(k) / 200.0))
        .map(|unit| dvec3(30.0 * unit.x, 20.0 * unit.y, 0.0));
    let outline = Vec::from_iter(arch.chain([
        dvec3(-30.0, -15.0, 0.0),
        dvec3(30.0, -15.0, 0.0),
        dvec3(30.0, 0.0, 0.0),
    ]));
    let rebuilt = fitted(&outline, Method::Auto, 0.01);
    assert_eq!(
        (rebuilt.method, rebuilt.brep.edges.len(), rebuilt.brep.vertices.len()),
        (Method::Rebuild, 4, 4)
    );
    assert!(rebuilt.control_points < 25 && rebuilt.worst_mm <= 0.01);
    let curve = &rebuilt.brep.edges[0].curve;
    for point in (0..=500).map(|k| curve.point(f64::from(k) / 500.0)) {
        let level = (point.x / 30.0).powi(2) + (point.y / 20.0).powi(2) - 1.0;
        assert!(level.abs() / (2.0 * (point.x / 900.0).hypot(point.y / 400.0)) < 0.0101);
    }
}

#[test]
fn a_closed_curve_has_no_seam_and_straight_points_give_even_speed() {
    let points = [0.0, 1.0, 1.7, 3.0, 4.2, 5.5, 0.0]
        .map(|angle: f64| dvec3(2.0 * angle.cos(), angle.sin(), (2.0 * angle).sin()));
    let curve = Curve::Nurbs(curve_through(&points, None, Parameters::Orthogonal).unwrap());
    assert!(curve.derivatives(0.0).iter().zip(curve.derivatives(1.0)).all(|(a, b)| a.distance(b) < 1e-9));
    let line = Curve::Nurbs(
        curve_through(&[0.0, 1.0, 5.0, 7.0].map(|x| DVec3::X * x), None, Parameters::Orthogonal).unwrap(),
    );
    assert!([0.0, 0.3, 0.9].iter().all(|&t| line.point(t).distance(DVec3::X * 7.0 * t) < 1e-12));
}

#[test]
fn a_cam_follows_its_law_within_the_tolerance() {
    let table = [[0.0, 20.0], [120.0, 35.0], [180.0, 35.0], [360.0, 20.0]]
        .map(|[angle, radius]| dvec3(angle, radius, 0.0));
    let rise = |t: f64| {
        t.clamp(0.0, 1.0).powi(3) * (10.0 - 15.0 * t.clamp(0.0, 1.0) + 6.0 * t.clamp(0.0, 1.0).powi(2))
    };
    let law = |degrees: f64| 20.0 + 15.0 * (rise(degrees / 120.0) - rise(degrees / 180.0 - 1.0));
    let sizes = [1e-2, 1e-6].map(|tolerance| {
        let mut options = Options::new(Method::RadiusLaw, tolerance);
        options.law = Law::Rests;
        let cam = fit(&table, &options, &Progress::default()).unwrap();
        for point in (0..=720).map(|k| cam.brep.edges[0].curve.point(TAU * f64::from(k) / 720.0).truncate()) {
            assert!(
                (point.length() - law(point.to_angle().to_degrees().rem_euclid(360.0))).abs() <= tolerance
            );
        }
        assert!(cam.worst_mm <= tolerance && cam.brep.vertices.len() == 1);
        cam.control_points
    });
    assert!(sizes[0] < sizes[1]);
    let round = fitted(
        &[dvec3(0.0, 5.0, 0.0), dvec3(100.0, 5.0, 0.0), dvec3(360.0, 5.0, 0.0)],
        Method::RadiusLaw,
        1e-3,
    );
    assert!((round.brep.edges[0].curve.point(2.5).length() - 5.0).abs() < 1e-12);
}

#[test]
fn bad_points_get_the_reason() {
    assert_eq!(
        refusal(&[DVec3::X, DVec3::Y, DVec3::Y, DVec3::Z], Method::Curve),
        "points 2 and 3 are the same"
    );
    assert!(refusal(&[DVec3::X], Method::Curve).contains("at least 2"));
    assert!(refusal(&[], Method::Auto).contains("there are 0"));
    assert!(refusal(&[DVec3::X; 100], Method::Spherical).contains("there are 1"));
    assert!(refusal(&[DVec3::X, DVec3::NAN], Method::Curve).contains("point 2"));
    assert!(refusal(&[dvec3(90.0, 1.0, 0.0), dvec3(10.0, 1.0, 0.0)], Method::RadiusLaw).contains("entry 2"));
}
