//! Curves and surfaces against closed forms, finite differences and round trips.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};
use std::sync::Arc;

use fastrand::Rng;
use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_kernel::*;

fn tilted() -> Frame {
    Frame::new(dvec3(3.0, -2.0, 7.0), Some(dvec3(1.0, 2.0, 3.0)), Some(DVec3::X))
}

/// The unit circle as four rational arcs.
fn circle_net() -> (Knots, Vec<DVec3>, Vec<f64>) {
    let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0]).unwrap();
    let weights: Vec<f64> = (0..9).map(|i| if i % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 }).collect();
    let points = (0..9).map(|i| DVec2::from_angle(i as f64 * PI / 4.0).extend(0.0) / weights[i]).collect();
    (knots, points, weights)
}

fn nurbs_circle() -> Curve {
    let (knots, points, weights) = circle_net();
    Curve::Nurbs(NurbsCurve::new(knots, &points, Some(&weights)).unwrap())
}

fn wavy(degree: usize, rng: &mut Rng) -> Surface {
    let count = degree + 4;
    let knots =
        || Knots::new(degree, (0..=count + degree).map(|i| i.clamp(degree, count) as f64).collect()).unwrap();
    let points: Vec<DVec3> =
        (0..count * count).map(|k| dvec3((k / count) as f64, (k % count) as f64, rng.f64())).collect();
    let weights: Vec<f64> = points.iter().map(|_| 0.7 + rng.f64()).collect();
    Surface::Nurbs(NurbsSurface::new(knots(), knots(), &points, Some(&weights)).unwrap())
}

fn curves() -> Vec<Curve> {
    let frame = tilted();
    let ellipse = Arc::new(Curve::Ellipse { frame, semi_axes: dvec2(5.0, 2.0) });
    let helix = Arc::new(Curve::Line { origin: DVec3::ZERO, direction: dvec3(1.0, 0.4, 0.0) });
    let helix = Curve::OnSurface {
        surface: Surface::Cylinder { frame, radius: 2.0 }.into(),
        curve: helix,
        scale: DVec2::ONE,
    };
    vec![
        Curve::Line { origin: DVec3::ONE, direction: dvec3(2.0, 0.0, 1.0) },
        Curve::Circle { frame, radius: 4.0 },
        Curve::Hyperbola { frame, semi_axes: dvec2(2.0, 3.0) },
        Curve::Parabola { frame, focal: 1.5 },
        nurbs_circle(),
        Curve::Chain(vec![Segment { curve: helix.into(), span: Span { start: 9.0, end: 1.0 } }].into()),
        Curve::Offset {
            basis: Curve::Circle { frame, radius: 4.0 }.into(),
            distance: 0.5,
            direction: frame.z,
        },
        (*ellipse).clone(),
    ]
}

fn surfaces() -> Vec<Surface> {
    let (frame, rng) = (tilted(), &mut Rng::with_seed(1));
    let profile = Curve::Ellipse {
        frame: Frame::new(dvec3(9.0, 0.0, 0.0), Some(DVec3::Y), None),
        semi_axes: dvec2(3.0, 1.0),
    };
    vec![
        Surface::Plane { frame },
        Surface::Cylinder { frame, radius: 3.0 },
        Surface::Cone { frame, radius: 3.0, half_angle: 0.4 },
        Surface::Sphere { frame, radius: 3.0 },
        Surface::Torus { frame, major: 5.0, minor: 1.0 },
        Surface::Torus { frame, major: -0.3, minor: 2.0 },
        Surface::Extrusion { profile: nurbs_circle().into(), direction: dvec3(0.3, 0.0, -2.0) },
        Surface::Revolution { profile: profile.into(), frame: Frame::WORLD },
        Surface::Offset { basis: wavy(3, rng).into(), distance: 0.1 },
        wavy(1, rng),
        wavy(2, rng),
        wavy(3, rng),
        wavy(7, rng),
    ]
}

fn random_uv(surface: &Surface, rng: &mut Rng) -> DVec2 {
    let pick = |range: Range| match surface {
        Surface::Nurbs(_) | Surface::Offset { .. } => range.min + (range.max - range.min) * rng.f64(),
        _ => 0.1 + 1.2 * rng.f64(),
    };
    surface.ranges().map(pick).into()
}

#[test]
fn a_rational_circle_is_round_and_repeats() {
    let circle = nurbs_circle();
    for t in (0..100).map(|i| f64::from(i) * 0.13 - 4.0) {
        let [point, d1, d2] = circle.derivatives(t);
        assert!((point.length() - 1.0).abs() < 1e-14);
        assert!((d1.cross(d2).length() / d1.length().powi(3) - 1.0).abs() < 1e-12, "curvature at {t}");
        assert!(point.distance(circle.point(t + 4.0)) < 1e-13);
    }
}

#[test]
fn an_unclamped_cubic_matches_the_uniform_basis() {
    let points = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let knots = Knots::new(3, (0..8).map(f64::from).collect()).unwrap();
    assert_eq!(knots.range(), (3.0, 4.0));
    let curve = Curve::Nurbs(NurbsCurve::new(knots, &points, None).unwrap());
    assert!(curve.point(3.0).distance(dvec3(4.0, 1.0, 0.0) / 6.0) < 1e-15);
    assert!(curve.point(3.5).distance(dvec3(23.0, 23.0, 1.0) / 48.0) < 1e-15);
}

#[test]
fn curve_derivatives_match_differences() {
    let (step, rng) = (1e-5, &mut Rng::with_seed(2));
    for curve in curves() {
        for _ in 0..20 {
            let t = 0.05 + 0.9 * rng.f64();
            let [behind, here, ahead] = [t - step, t, t + step].map(|t| curve.derivatives(t));
            for order in 0..2 {
                let difference = (ahead[order] - behind[order]) / (2.0 * step);
                assert!(difference.distance(here[order + 1]) < 1e-7, "order {order} of {curve:?}");
            }
        }
    }
}

#[test]
fn surface_derivatives_match_differences() {
    let (step, rng) = (1e-6, &mut Rng::with_seed(3));
    for (index, surface) in surfaces().iter().enumerate() {
        for _ in 0..20 {
            let uv = random_uv(surface, rng);
            let slope = |d: DVec2, k: usize| {
                (surface.tangents(uv + d * step)[k] - surface.tangents(uv - d * step)[k]) / (2.0 * step)
            };
            let jet = surface.jet(uv);
            assert!(jet.point.distance(surface.point(uv)) < 1e-12);
            let pairs = [
                (jet.du, DVec2::X, 0),
                (jet.dv, DVec2::Y, 0),
                (jet.duu, DVec2::X, 1),
                (jet.duv, DVec2::Y, 1),
                (jet.dvv, DVec2::Y, 2),
            ];
            for (exact, direction, k) in pairs {
                assert!(
                    exact.distance(slope(direction, k)) < 1e-5 * (1.0 + exact.length()),
                    "surface {index} at {uv}"
                );
            }
        }
    }
}

#[test]
fn points_of_a_curve_project_to_themselves() {
    let rng = &mut Rng::with_seed(4);
    for curve in curves() {
        for _ in 0..30 {
            let point = curve.point(3.0 * rng.f64());
            assert!(curve.point(curve.project(point)).distance(point) < 1e-9, "{curve:?}");
        }
    }
}

#[test]
fn points_off_a_surface_project_along_the_normal() {
    let rng = &mut Rng::with_seed(5);
    for (index, surface) in surfaces().iter().enumerate() {
        for _ in 0..30 {
            let (point, normal) = surface.point_and_normal(random_uv(surface, rng));
            let off = [point + normal * 1e-4];
            let foot = Projector::new(surface, &off, 1e-6).project(off[0], None);
            assert!(foot.point.distance(point) < 1e-7, "surface {index}: {foot:?}, not {point}");
            assert!(surface.point(foot.uv).distance(point) < 1e-7);
        }
    }
}

#[test]
fn spans_go_the_stated_way_round_closed_curves() {
    for (curve, period) in [(Curve::Circle { frame: Frame::WORLD, radius: 1.0 }, TAU), (nurbs_circle(), 4.0)]
    {
        let width = |from, to, forward| {
            let span = curve.span_between(from, to, forward);
            (span.end - span.start) / period
        };
        assert!((width(DVec3::NEG_Y, DVec3::Y, true) - 0.5).abs() < 1e-9, "over the curve's own end");
        assert!((width(DVec3::X, DVec3::Y, false) + 0.75).abs() < 1e-9);
        assert!((width(DVec3::Y, DVec3::Y, true) - 1.0).abs() < 1e-9);
    }
}

#[test]
fn sheets_end_at_their_poles() {
    let cone = Surface::Cone { frame: Frame::WORLD, radius: 1.0, half_angle: PI / 4.0 };
    let below = [dvec3(2.0, 0.0, -3.0)];
    let projector = Projector::new(&cone, &below, 1e-9);
    assert!(projector.domain().poles[1][1].unwrap().distance(DVec3::NEG_Z) < 1e-12);
    assert!(projector.project(below[0], None).distance < 1e-12, "the far nappe");

    let crossing =
        Curve::Circle { frame: Frame::new(dvec3(3.0, 0.0, 0.0), Some(DVec3::Y), None), radius: 5.0 };
    let revolved = Surface::Revolution { profile: crossing.into(), frame: Frame::WORLD };
    let on_lemon = [dvec3(0.0, 2.0, 0.0)];
    let projector = Projector::new(&revolved, &on_lemon, 1e-9);
    assert!(projector.project(on_lemon[0], None).distance < 1e-9);
    for pole in projector.domain().poles[1] {
        assert!((pole.unwrap().z.abs() - 4.0).abs() < 1e-9);
    }
}

#[test]
fn the_normal_at_a_pole_is_its_limit() {
    let ball = Surface::Sphere { frame: Frame::WORLD, radius: 2.0 };
    assert!(ball.point_and_normal(dvec2(1.0, PI / 2.0)).1.distance(DVec3::Z) < 1e-5);
    assert!(ball.point_and_normal(dvec2(1.0, -PI / 2.0)).1.distance(DVec3::NEG_Z) < 1e-5);
}

#[test]
fn frames_survive_missing_and_parallel_directions() {
    assert_eq!(Frame::new(DVec3::ZERO, None, None), Frame::WORLD);
    assert_eq!(Frame::new(DVec3::ZERO, Some(DVec3::ZERO), Some(DVec3::Z * 3.0)), Frame::WORLD);
    let frame = Frame::new(DVec3::ZERO, Some(DVec3::X), Some(DVec3::NEG_X));
    assert_eq!((frame.x, frame.y), (DVec3::Y, DVec3::Z));
}

#[test]
fn impossible_splines_are_refused() {
    assert_eq!(Knots::new(0, vec![0.0, 1.0]), Err(NurbsError::Degree(0)));
    assert_eq!(Knots::new(1, vec![0.0, 2.0, 1.0, 3.0]), Err(NurbsError::KnotOrder));
    assert_eq!(Knots::new(3, vec![1.0; 8]), Err(NurbsError::EmptyRange(3)));
    let (knots, points, mut weights) = circle_net();
    assert_eq!(
        NurbsCurve::new(knots.clone(), &points[1..], None),
        Err(NurbsError::PointCount { wanted: 9, found: 8 })
    );
    weights[2] = 0.0;
    assert_eq!(NurbsCurve::new(knots, &points, Some(&weights)), Err(NurbsError::Weight(0.0)));
}
