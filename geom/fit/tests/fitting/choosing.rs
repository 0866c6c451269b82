//! The method that is chosen unasked.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, dvec3};
use planish_fit::{Method, Options, fit};
use planish_model::{Brep, Progress};

use crate::{assert_close, fitted, pose, vector};

/// The place at each number of turns, in a random pose and to four decimals.
fn wound(turns: usize, on_each: usize, noise_mm: f64, place: impl Fn(f64) -> DVec3) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed((turns * on_each) as u64);
    let pose = pose(&mut random);
    let point = |index: usize| {
        let exact = pose.transform_point3(place(index as f64 / on_each as f64));
        ((exact + vector(&mut random) * noise_mm) * 1e4).round() / 1e4
    };
    (0..turns * on_each).map(point).collect()
}

fn round(turns: f64, radius: f64, height: f64) -> DVec3 {
    (DVec2::from_angle(TAU * turns) * radius).extend(height)
}

fn length(wires: &Brep) -> f64 {
    let of_edge = |edge: &planish_model::Edge| {
        let at = |step: u32| edge.curve.point(wires.edge_span(edge).at(f64::from(step) / 20_000.0));
        (0..20_000).map(|step| at(step).distance(at(step + 1))).sum::<f64>()
    };
    wires.edges.iter().map(of_edge).sum()
}

#[test]
fn a_helix_is_one_curve_of_its_true_length() {
    for (turns, on_each, pitch) in [(5, 20, 10.0), (2, 50, 30.0), (40, 24, 3.0), (12, 8, 6.0), (30, 72, 1.0)]
    {
        let helix = fitted(
            &wound(turns, on_each, 0.0, |turns| round(turns, 20.0, pitch * turns)),
            Method::Auto,
            0.01,
        );
        assert_eq!((helix.brep.faces.len(), helix.brep.edges.len()), (0, 1), "{turns} turns of {on_each}");
        let covered = turns as f64 - 1.0 / on_each as f64;
        assert_close(length(&helix.brep), covered * f64::hypot(TAU * 20.0, pitch), 2e-3);
    }
}

#[test]
fn spirals_and_measured_springs_are_curves() {
    let cases = [
        wound(6, 30, 0.0, |turns| round(turns, 30.0 - 3.0 * turns, 8.0 * turns)),
        wound(5, 36, 0.0, |turns| round(turns, 20.0 + 4.0 * turns, 0.0)),
        wound(25, 36, 0.0, |turns| round(turns, 50.0 + 0.5 * turns, 0.0)),
        wound(8, 20, 0.0, |turns| round(turns, 20.0, turns * (3.0 + turns))),
        wound(5, 20, 0.1, |turns| round(turns, 20.0, 10.0 * turns)),
        wound(30, 20, 0.1, |turns| round(turns, 20.0, 4.0 * turns)),
    ];
    for (index, points) in cases.iter().enumerate() {
        let method = fitted(points, Method::Auto, 0.2).method;
        assert!(matches!(method, Method::Curve | Method::Rebuild), "case {index}: {method:?}");
    }
}

#[test]
fn rings_and_rows_are_surfaces_and_laps_are_one_outline() {
    for rise in [10.0, 1.0] {
        let rings = wound(5, 20, 0.0, |turns| round(turns, 20.0, rise * (turns + 1e-9).floor()));
        let tube = fitted(&rings, Method::Auto, 0.01);
        assert_eq!(
            (tube.method, tube.reason.as_deref()),
            (Method::Grid, Some("the points come in 5 rows of 20"))
        );
    }
    let uneven = (0..30).flat_map(|ring| {
        (0..40 + ring).map(move |index| round(f64::from(index) / f64::from(40 + ring), 20.0, f64::from(ring)))
    });
    assert_eq!(fitted(&Vec::from_iter(uneven), Method::Auto, 0.01).method, Method::Cylindrical);
    let laps = (0..400).map(f64::from).map(|angle| dvec3(30.0 * angle.cos(), 20.0 * angle.sin(), 5.0));
    assert_eq!(fitted(&Vec::from_iter(laps), Method::Auto, 0.01).method, Method::Polar);
}

#[test]
fn a_count_that_passes_the_limit_is_refused_with_its_figure() {
    let zigzag = Vec::from_iter((0..=100).map(|index| dvec3(f64::from(index), f64::from(index % 2), 0.0)));
    let mut options = Options::new(Method::Rebuild, 0.01);
    options.count = Some(60_000);
    let refusal = fit(&zigzag, &options, &Progress::default()).map(|fitted| fitted.worst_mm).unwrap_err();
    assert!(refusal.to_string().contains("6000000 points"), "{refusal}");
}
