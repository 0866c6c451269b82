//! Quadrics, and polar, cylindrical and spherical fits.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};

use glam::{DMat3, DQuat, DVec2, DVec3, dvec2, dvec3};
use planish_fit::{Fitted, Method, Options, Poles, Quadric, QuadricKind, fit};
use planish_kernel::Projector;
use planish_model::Progress;

use crate::{fitted, pose, refusal, vector};

fn furthest(fitted: &Fitted, points: &[DVec3]) -> f64 {
    let projectors =
        Vec::from_iter(fitted.brep.faces.iter().map(|face| Projector::new(&face.surface, &[], 1e-9)));
    let distance = |&point: &DVec3| {
        projectors.iter().map(|projector| projector.project(point, None).distance).fold(f64::MAX, f64::min)
    };
    points.iter().map(distance).fold(0.0, f64::max)
}

fn direction(random: &mut fastrand::Rng) -> DVec3 {
    let height = 2.0 * random.f64() - 1.0;
    (DVec2::from_angle(TAU * random.f64()) * (1.0 - height * height).sqrt()).extend(height)
}

#[test]
fn the_thesis_quadric_has_its_published_centre_and_axis() {
    let [xy, yz, zx] = [0.015879, 0.002311, -0.163925].map(|twice| twice / 2.0);
    let form = DMat3::from_cols_array(&[0.808678, xy, zx, xy, 0.574794, yz, zx, yz, -0.045684]);
    let quadric = Quadric::of_equation(form, dvec3(49.971136, -43.447695, -9.216195), 1443.009728).unwrap();
    assert_eq!(quadric.kind, QuadricKind::HyperboloidOfOneSheet);
    assert!(quadric.frame.origin.abs_diff_eq(dvec3(-35.028812, 38.352442, -37.053139), 1e-4));
    assert!(quadric.frame.z.cross(dvec3(0.094667, -0.003027, 0.995504)).length() < 1e-5);
    assert!(quadric.eigenvalues.abs_diff_eq(dvec3(0.816721, 0.574549, -0.053482), 1e-6));
}

#[test]
fn part_of_a_shape_gives_its_type_and_axis() {
    let random = &mut fastrand::Rng::with_seed(1);
    type Radius = fn(f64) -> f64;
    let shapes: [(QuadricKind, Radius); 5] = [
        (QuadricKind::Cylinder, |_| 10.0),
        (QuadricKind::Cone, |z| 5.0 + z / 2.0),
        (QuadricKind::Paraboloid, |z| (20.0 + 8.0 * z).sqrt()),
        (QuadricKind::Ellipsoid, |z| 10.0 * (1.0 - z * z / 900.0).sqrt()),
        (QuadricKind::Ellipsoid, |z| 90.0 * (1.0 - z * z / 900.0).sqrt()),
    ];
    for (kind, radius) in shapes {
        let pose = pose(random);
        let heights = Vec::from_iter((0..300).map(|_| 20.0 * random.f64()));
        let points =
            heights.iter().map(|&z| (DVec2::from_angle(FRAC_PI_2 * random.f64()) * radius(z)).extend(z));
        let quadric =
            Quadric::fit(&Vec::from_iter(points.map(|point| pose.transform_point3(point)))).unwrap();
        assert_eq!(quadric.kind, kind);
        assert!(quadric.frame.z.cross(pose.matrix3.z_axis).length() < 1e-6);
        assert!(quadric.frame.local(pose.translation).truncate().length() < 1e-5);
        assert!(
            kind != QuadricKind::Cylinder
                || quadric.eigenvalues.abs_diff_eq(dvec3(FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0), 1e-7)
        );
    }
}

#[test]
fn an_oval_column_in_any_pose_fits_points_that_it_did_not_see() {
    for seed in 0..4 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (pose, height, sweep) =
            (pose(random), [120.0, 30.0, 300.0, 120.0][seed as usize], if seed == 3 { 3.5 } else { TAU });
        let mut point = |noise: f64| {
            let (angle, share) = (sweep * random.f64(), random.f64());
            let swell = 1.0 + 0.12 * (5.0 * share).sin() + 0.02 * (3.0 * angle).cos() * share;
            pose.transform_point3(
                dvec3(40.0 * swell * angle.cos(), 25.0 * swell * angle.sin(), height * share)
                    + vector(random) * noise,
            )
        };
        let (seen, unseen) =
            (Vec::from_iter((0..8000).map(|_| point(0.01))), Vec::from_iter((0..500).map(|_| point(0.0))));
        let column = fitted(&seen, if seed == 0 { Method::Auto } else { Method::Cylindrical }, 0.05);
        assert_eq!(
            (column.method, column.brep.edges.len()),
            (Method::Cylindrical, if seed == 3 { 4 } else { 3 })
        );
        assert!(
            column.worst_mm <= 0.05 && furthest(&column, &unseen) <= 0.05,
            "seed {seed}: {}",
            column.worst_mm
        );
        assert!(
            (furthest(&column, &seen[..300])
                - column.deviations_mm[..300].iter().fold(0.0, |a, b| b.abs().max(a)))
            .abs()
                < 1e-4
        );
    }
}

#[test]
fn circles_cylinders_and_spheres_come_out_exact() {
    let random = &mut fastrand::Rng::with_seed(2);
    let directions = Vec::from_iter((0..600).map(|_| direction(random)));
    let round = |way: &DVec3| way.truncate().normalize() * 7.0;
    let ball = fitted(&Vec::from_iter(directions.iter().map(|way| way * 7.0 + DVec3::X)), Method::Auto, 0.01);
    let pipe = fitted(
        &Vec::from_iter(directions.iter().map(|way| round(way).extend(way.z * 9.0))),
        Method::Cylindrical,
        0.01,
    );
    let ring =
        fitted(&Vec::from_iter(directions.iter().map(|way| round(way).extend(2.0))), Method::Auto, 0.01);
    assert_eq!(
        (ball.method, ball.brep.is_solid(), pipe.brep.is_solid(), ring.method),
        (Method::Spherical, true, false, Method::Polar)
    );
    for uv in [dvec2(0.3, 0.2), dvec2(2.0, 0.9), dvec2(3.9, 0.0)] {
        let (point, normal) = ball.brep.faces[0].surface.point_and_normal(uv);
        assert!(
            (point - DVec3::X).distance(normal * 7.0) < 1e-4 && (point.distance(DVec3::X) - 7.0).abs() < 1e-9
        );
        assert!((pipe.brep.faces[0].surface.point(uv).truncate().length() - 7.0).abs() < 1e-9);
        assert!((ring.brep.edges[0].curve.point(uv.x).truncate().length() - 7.0).abs() < 1e-9);
    }
}

#[test]
fn the_joints_of_a_polar_fit_do_not_show_in_its_curvature() {
    let egg = |angle: f64| {
        DVec2::from_angle(angle) * (1.0 + 0.2 * (2.0 * angle).cos() + 0.05 * (3.0 * angle + 1.0).sin())
    };
    let fitted =
        fitted(&Vec::from_iter((0..3000).map(|k| egg(f64::from(k)).extend(0.0))), Method::Polar, 2e-6);
    let curvature = |t: f64| {
        let [_, first, second] = fitted.brep.edges[0].curve.derivatives(t);
        first.cross(second).length() / first.length().powi(3)
    };
    assert!(fitted.worst_mm < 2e-6);
    assert!(
        (1..=4).map(f64::from).all(|joint| (curvature(joint - 1e-9) - curvature(joint + 1e-9)).abs() < 5e-3)
    );
}

#[test]
fn a_cap_closes_a_pole_with_one_normal_and_meets_its_rim_smoothly() {
    let random = &mut fastrand::Rng::with_seed(3);
    let pebble = |way: DVec3| {
        DQuat::from_rotation_x(0.02 * way.x) * (way * dvec3(20.0, 22.0, 35.0) * (1.0 + 0.03 * way.x * way.z))
    };
    let (seen, hole): (Vec<_>, Vec<_>) =
        (0..6000).map(|_| direction(random)).partition(|way| way.z.abs() < 0.9);
    let [seen, hole] = [seen, hole].map(|ways| Vec::from_iter(ways.into_iter().map(pebble)));
    let with = |poles: Poles| {
        let mut options = Options::new(Method::Spherical, 0.01);
        options.poles = poles;
        fit(&seen, &options, &Progress::default()).unwrap()
    };
    let (open, flat, capped) = (with(Poles::Auto), with(Poles::Flat), with(Poles::Cap));
    assert_eq!(
        [&open, &flat, &capped].map(|fitted| (fitted.brep.faces.len(), fitted.brep.is_solid())),
        [(1, false), (1, true), (3, true)]
    );
    // The holes are 3.5 mm deep.
    assert!(capped.worst_mm <= 0.01 && furthest(&capped, &hole) < 0.35, "{}", furthest(&capped, &hole));
    let [main, south, north] = [0, 1, 2].map(|face| &capped.brep.faces[face].surface);
    for u in [0.2, 1.0, 2.7, 3.5] {
        for (rim, cap, own) in [(0.0, south, 1.0), (main.ranges()[1].max, north, 0.0)] {
            let ([a, b], [pole, other]) = (
                [(main, rim), (cap, own)].map(|(face, v)| face.point_and_normal(dvec2(u, v))),
                [u, 0.6].map(|u| cap.point_and_normal(dvec2(u, (1.0 - own - 1e-7f64).abs()))),
            );
            assert!(a.0.distance(b.0) < 1e-9 && a.1.distance(b.1) < 1e-8);
            assert!(pole.0.distance(other.0) < 1e-4 && pole.1.distance(other.1) < 1e-5);
        }
    }
}

#[test]
fn clouds_that_do_not_suit_get_the_reason() {
    let random = &mut fastrand::Rng::with_seed(4);
    let torus = Vec::from_iter((0..3000).map(|_| {
        let tube = DVec2::from_angle(TAU * random.f64()) * 8.0;
        (DVec2::from_angle(TAU * random.f64()) * (20.0 + tube.x)).extend(tube.y)
    }));
    assert!(refusal(&torus, Method::Cylindrical).contains("more than one radius"));
    assert!(refusal(&torus, Method::Polar).contains("do not lie in one plane"));
    assert!(
        refusal(&Vec::from_iter(torus.iter().map(|point| point.with_z(1.0))), Method::Spherical)
            .contains("lie in one plane")
    );
    assert!(refusal(&torus, Method::Grid).contains("rows"));
}
