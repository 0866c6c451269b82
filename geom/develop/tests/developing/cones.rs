use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2, TAU};

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_develop::papers::{Element, FatArc, Motion, cone_pair, fit_fat_arcs, osculating_triple};
use planish_develop::{Method, Sample, SegmentKind};
use planish_kernel::{Frame, Projector, Surface};
use planish_model::{Progress, Shape};

use crate::near;
use crate::shapes::*;

/// A ruling of the tangent surface of (t, t², t³), and its osculating cone for each unit of t.
fn on_cubic(t: f64) -> (Element, Motion) {
    let (first, second) = (dvec3(1.0, 2.0 * t, 3.0 * t * t), dvec3(0.0, 2.0, 6.0 * t));
    let (binormal, speed) = (first.cross(second), first.length());
    let (turn, bend) = (binormal.length() / speed.powi(2), 12.0 / binormal.length_squared() * speed);
    (Element::new(on_tangent(t, 1.0), first, binormal), Motion { width: speed * turn, bend, turn })
}

fn apex(start: &Element, motion: Motion) -> DVec3 {
    start.at(motion.apex_height())
}

#[test]
fn the_cone_pair_of_the_twisted_cubic_has_the_known_apexes_and_sphere() {
    let (from, to) = (on_cubic(0.0).0, on_cubic(0.5).0);
    let [first, second] = cone_pair(&from, &to).unwrap();
    let junction = from.after(first);
    assert!(apex(&from, first).distance(dvec3(0.076542, 0.0, 0.0)) < 2e-6);
    assert!(apex(&junction, second).distance(dvec3(0.407099, 0.157099, 0.055324)) < 2e-6);
    near(first.half_angle().to_degrees(), 35.5875, 1e-4);
    near(second.half_angle().to_degrees(), 48.8333, 1e-4);
    for (start, motion) in [(from, first), (junction, second)] {
        assert!(
            (dvec3(1.065512, 0.0, 0.707706) - apex(&start, motion)).cross(start.axis(motion)).length() < 2e-6
        );
    }
    let end = junction.after(second);
    assert!(
        end.normal().distance(to.normal()) < 1e-12
            && (end.point - to.point).cross(to.ruling()).length() < 1e-12
    );
}

#[test]
fn cone_pairs_unroll_to_the_total_curvature_of_the_edge_of_regression() {
    for (pairs, within) in [(8, 4.6e-6), (16, 9e-7)] {
        let element = |k: u32| on_cubic(f64::from(k) / f64::from(pairs)).0;
        near(
            (0..pairs)
                .flat_map(|k| cone_pair(&element(k), &element(k + 1)).unwrap())
                .map(|motion| motion.turn)
                .sum(),
            1.450911,
            within,
        );
    }
}

#[test]
fn a_surface_of_constant_slope_gets_cones_with_parallel_axes() {
    let element = |t: f64| {
        let (first, second) = (dvec3(-t.sin(), t.cos(), 1.0), dvec3(-t.cos(), -t.sin(), 0.0));
        Element::new(dvec3(t.cos(), t.sin(), t) + first, first, first.cross(second))
    };
    let mut start = element(0.0);
    for motion in cone_pair(&start, &element(FRAC_PI_2)).unwrap() {
        near(start.axis(motion).z.abs(), 1.0, 1e-12);
        near(motion.half_angle(), FRAC_PI_4, 1e-12);
        near(motion.sweep(), FRAC_PI_4, 1e-12);
        near(motion.turn, 0.555360, 1e-6);
        start = start.after(motion);
    }
}

#[test]
fn osculating_cones_are_joined_only_where_all_three_run_forward() {
    let triple = |t: f64| {
        osculating_triple(&on_cubic(0.0).0, &on_cubic(t).0, [0.0, t].map(|at| on_cubic(at).1.times(t)), 1e-10)
    };
    let [first, middle, last] = triple(0.25).unwrap();
    for (motion, degrees) in [(first, 33.6901), (middle, 35.1869), (last, 42.7398)] {
        near(motion.half_angle().to_degrees(), degrees, 1e-4);
    }
    assert!(apex(&on_cubic(0.0).0.after(first), middle).distance(dvec3(0.085741, 0.004088, 0.000146)) < 2e-6);
    assert!(triple(0.5).is_none());
}

#[test]
fn right_cones_and_cylinders_are_one_segment_and_unroll_exactly() {
    for method in [Method::ConePairs, Method::OsculatingCones] {
        for (from, area) in [(0.0, 3.0 * SQRT_2 * PI), (-1.0, 4.0 * SQRT_2 * PI)] {
            let unrolled = made(&ring(test_cone(), from, 1.0), method, 0.001);
            let [segment] = &unrolled.faces[0].segments[..] else {
                panic!("{:?}", unrolled.faces[0].segments)
            };
            near(segment.half_angle_rad.unwrap(), FRAC_PI_4, 1e-9);
            near(segment.sweep_rad, TAU, 1e-9);
            near(segment.flat_angle_rad, PI * SQRT_2, 1e-9);
            assert!(
                segment.apex.unwrap().distance(-DVec3::Z) < 1e-9
                    && segment.axis.unwrap()[1].distance(DVec3::Z) < 1e-9
                    && !segment.up
            );
            near(unrolled.pattern.flat_area(), area, 1e-7);
        }
        let tube =
            made(&ring(Surface::Cylinder { frame: Frame::WORLD, radius: 5.0 }, 0.0, 8.0), method, 0.01);
        assert_eq!(
            Vec::from_iter(tube.faces[0].segments.iter().map(|segment| segment.kind)),
            [SegmentKind::Cylinder]
        );
        near(tube.faces[0].segments[0].radius_mm.unwrap(), 5.0, 1e-9);
        near(tube.pattern.flat_area(), 80.0 * PI, 1e-7);
    }
}

#[test]
fn special_cases_keep_their_kind() {
    for method in [Method::ConePairs, Method::OsculatingCones] {
        let wave = made(&Sample::Wave.model(), method, 0.05);
        let segments = &wave.faces[0].segments;
        assert!(segments.iter().all(|segment| segment.kind != SegmentKind::Cone));
        // sin(2.5 π u) changes its side twice.
        let bent: Vec<_> = segments.iter().filter(|segment| segment.sweep_rad > 0.05).collect();
        assert_eq!(bent.windows(2).filter(|pair| pair[0].up != pair[1].up).count(), 2);

        for segment in &made(&whole(oblique_cone()), method, 0.02).faces[0].segments {
            assert!(
                segment.apex.is_none_or(|apex| apex.distance(dvec3(10.0, -20.0, 100.0)) < 1e-3),
                "{segment:?}"
            );
        }
        let lip =
            whole(spline([2, 1], 2, |u, v| dvec3(100.0 * u, 40.0 * v, 100.0 * (u - 0.5).max(0.0).powi(2))));
        let segments = made(&lip, method, 0.02).faces.remove(0).segments;
        assert!(
            segments[0].kind == SegmentKind::Plane
                && segments[1..].iter().all(|segment| segment.kind == SegmentKind::Cylinder),
            "{segments:?}"
        );
        near(segments[0].rulings[1][0].x, 50.0, 0.05);
    }
}

#[test]
fn the_exact_faces_of_a_spline_share_their_tangent_planes() {
    let cases = [
        Sample::TangentSurface.model(),
        Sample::Scroll.model(),
        Sample::Wave.model(),
        whole(oblique_cone()),
        whole(twisted()),
    ];
    let mut seams = 0;
    for (index, model) in cases.iter().enumerate() {
        for method in [Method::ConePairs, Method::OsculatingCones, Method::FatConics] {
            if (index, method == Method::FatConics) == (0, true)
                || (index, method == Method::FatConics) == (4, false)
            {
                continue;
            }
            let spline = made(model, method, 0.05);
            assert!(spline.faces[0].kink_rad < 1e-9, "case {index} {method:?}: {}", spline.faces[0].kink_rad);
            let result = spline.model();
            let Shape::Brep(brep) = &**result.shapes()[0] else { panic!() };
            for (number, edge) in brep.edges.iter().enumerate() {
                let ends = brep.edge_ends(edge);
                let beside = (0..brep.faces.len())
                    .filter(|&k| brep.coedges(k..k + 1).any(|coedge| coedge.edge as usize == number));
                let normals = Vec::from_iter(beside.map(|k| &brep.faces[k]).map(|face| {
                    let foot =
                        Projector::new(&face.surface, &ends, 1e-12).project(ends[0].midpoint(ends[1]), None);
                    face.surface.point_and_normal(foot.uv).1 * if face.same_sense { 1.0 } else { -1.0 }
                }));
                if let [a, b] = normals[..] {
                    assert!(a.distance(b) < 1e-9, "case {index} {method:?}: {}", a.distance(b));
                    seams += 1;
                }
            }
        }
    }
    assert!(seams > 100, "{seams}");
}

fn fitted(rail: impl Fn(usize, f64) -> DVec2, height: f64, tolerance: f64, step: f64) -> (Vec<FatArc>, f64) {
    let arcs = fit_fat_arcs(&rail, height, tolerance, step, &Progress::default()).unwrap();
    for pair in arcs.windows(2) {
        assert!(pair[0].tangents()[1].distance(pair[1].tangents()[0]) < 1e-9);
    }
    assert!((0..2).all(|k| arcs[arcs.len() - 1].point(k, 1.0).distance(rail(k, 1.0)) < 1e-6));
    let error = arcs.iter().map(|arc| arc.error).fold(0.0, f64::max);
    (arcs, error)
}

#[test]
fn yangs_first_example_comes_out_to_the_published_digits() {
    let (arcs, error) =
        fitted(|k, v| DVec2::from_angle(3.5 * PI * v) * (0.2 + v) * (1.0 + 0.5 * k as f64), 1.0, 0.001, 0.5);
    let printed = |of: fn(&FatArc) -> f64| {
        arcs.iter().map(|arc| format!("{:.4}", of(arc))).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(printed(|arc| arc.ends[0]), "0.1412 0.2981 0.4550 0.6119 0.7623 0.9182 1.0000");
    assert_eq!(printed(|arc| arc.weight), "0.6444 0.6153 0.6318 0.6389 0.6700 0.6487 0.8992");
    assert_eq!(format!("{error:.3e}"), "9.717e-4");
}

#[test]
fn yangs_other_examples_meet_their_tolerances() {
    fn bezier(points: &[[f64; 2]], t: f64) -> DVec2 {
        if let [point] = points {
            DVec2::from(*point)
        } else {
            bezier(&points[..points.len() - 1], t).lerp(bezier(&points[1..], t), t)
        }
    }
    let first = [[0.0, 1.5], [0.0, 0.0], [1.0, -0.075], [3.0, 0.0], [3.0, 1.5]].map(|end| [end; 2]).concat();
    let second = [
        [0.0, 1.5],
        [0.0, 0.5],
        [0.0, 0.0],
        [0.0, 0.0],
        [0.5, 0.0],
        [2.5, 0.0],
        [3.0, 0.0],
        [3.0, 0.0],
        [3.0, 0.5],
        [3.0, 1.5],
    ];
    let (arcs, error) = fitted(|k, v| bezier(if k == 0 { &first } else { &second }, v), 1.0, 0.06, 0.1);
    assert!(error < 0.06 && arcs.len() <= 32, "{} arcs, {error}", arcs.len());
    let rail = |k: usize, v: f64| {
        let away =
            DVec2::from_angle(FRAC_PI_2 + 0.1 * (PI * v).sin()) * 3.0 * (PI / 8.0 * (PI * v).cos()).tan();
        bezier(&[[-2.0, -2.0], [4.0, 8.0], [5.0, -8.0], [12.0, 1.0]], v) + away * k as f64
    };
    for (step, tolerance, published) in [(0.3, 0.2, 7), (0.1, 0.1, 15)] {
        let (arcs, error) = fitted(rail, 3.0, tolerance, step);
        assert!(error < tolerance && arcs.len() <= 2 * published, "{} arcs, {error}", arcs.len());
    }
}

#[test]
fn a_quarter_frustum_is_one_exact_fat_arc() {
    let (arcs, error) = fitted(|k, v| DVec2::from_angle(FRAC_PI_2 * v) * (1.0 + k as f64), 1.0, 1e-6, 1.0);
    assert!(arcs.len() == 1 && error < 1e-7);
    near(arcs[0].weight, SQRT_2 / 2.0, 1e-8);
    let quarter =
        made(&patch(test_cone(), DVec2::ZERO, dvec2(FRAC_PI_2, 1.0), 0.0), Method::FatConics, 0.001);
    near(quarter.pattern.flat_area(), 0.75 * SQRT_2 * PI, 1e-3);
    assert!(
        quarter.faces[0]
            .segments
            .iter()
            .all(|segment| !segment.up && segment.apex.unwrap().distance(-DVec3::Z) < 1e-6)
    );
}
