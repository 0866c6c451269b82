use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_develop::papers::{Chart, best_points, bridge_cost, bridges, fewest_points, geodesic, tangents};
use planish_develop::{Bridging, Direction, Method, Options, approximate};
use planish_kernel::{Curve, Frame, Surface};
use planish_model::{BrepBuilder, Progress, ShellKind};

use crate::near;
use crate::shapes::*;

fn along(
    model: &planish_model::Model,
    method: Method,
    tolerance: f64,
    direction: Direction,
) -> planish_develop::Approximation {
    let mut options = Options::new(Some(method), tolerance);
    options.direction = Some(direction);
    approximate(model, &[FACE], &options, &Progress::default()).unwrap()
}

fn unit_sphere() -> Surface {
    Surface::Sphere { frame: Frame::WORLD, radius: 1.0 }
}

#[test]
fn a_parabolic_cylinder_takes_eight_strips_across_and_one_along() {
    let model = whole(spline([1, 2], 1, |u, v| dvec3(u, v, v * v)));
    let across = along(&model, Method::Strips, 0.01, Direction::U);
    assert_eq!(across.pattern.pieces.len(), 8);
    near(across.pattern.flat_area(), 1.477778, 1e-6);
    let best = made(&model, Method::Strips, 0.01);
    assert_eq!(best.pattern.pieces.len(), 1);
    near(best.pattern.flat_area(), 1.478943, 3e-4);
}

#[test]
fn a_sphere_in_sixteen_bands_has_the_known_deviation_and_area() {
    let bands = along(&whole(unit_sphere()), Method::Strips, 0.015, Direction::U);
    assert_eq!(bands.pattern.pieces.len(), 16);
    // The triangles add their own sag to the bands'.
    assert!((0.004815..0.0058).contains(&bands.deviation_mm()), "{}", bands.deviation_mm());
    near(bands.pattern.flat_area(), 12.505860, 0.01);
}

#[test]
fn a_twisted_band_with_straight_rails_is_divided() {
    let strips = made(&whole(spline([1, 1], 1, |u, v| dvec3(u, v, u * v))), Method::Strips, 0.01);
    assert_eq!(strips.pattern.pieces.len(), 1);
    let piece = &strips.pattern.pieces[0];
    for [a, b, c] in (0..piece.triangles.len()).map(|k| piece.space_corners(k)) {
        for middle in [a.midpoint(b), b.midpoint(c), c.midpoint(a)] {
            assert!((middle.z - middle.x * middle.y).abs() < 0.01 * 3f64.sqrt());
        }
    }
}

#[test]
fn a_slanted_cut_of_a_cylinder_unrolls_to_a_cosine() {
    let mut builder = BrepBuilder::default();
    let floor = builder.arc(-2.0 * DVec3::Z, DVec3::Z, dvec3(1.0, 0.0, -2.0), dvec3(1.0, 0.0, -2.0));
    let frame = Frame::new(DVec3::ZERO, Some(dvec3(-1.0, 0.0, 1.0)), Some(dvec3(1.0, 0.0, 1.0)));
    let top = builder.edge(
        Curve::Ellipse { frame, semi_axes: dvec2(2f64.sqrt(), 1.0) },
        dvec3(1.0, 0.0, 1.0),
        dvec3(1.0, 0.0, 1.0),
    );
    builder.face(
        Surface::Cylinder { frame: Frame::WORLD, radius: 1.0 },
        true,
        vec![vec![floor], vec![top.reversed()]],
    );
    let model = model_of(builder.finish(ShellKind::Sheet));
    for method in Method::ALL {
        let unrolled = made(&model, method, 0.002);
        near(unrolled.pattern.flat_area(), 2.0 * TAU, 0.01);
        if method == Method::GeodesicStrips {
            continue;
        }
        assert_eq!(unrolled.pattern.pieces.len(), 1, "{method:?}");
        let piece = &unrolled.pattern.pieces[0];
        let low: Vec<usize> = (0..piece.flat.len()).filter(|&k| piece.space[k].z < -1.99).collect();
        let (first, last) = (piece.flat[low[0]], piece.flat[low[low.len() - 1]]);
        for (point, flat) in piece
            .space
            .iter()
            .zip(&piece.flat)
            .filter(|vertex| vertex.0.z > -1.99 && (vertex.0.z > 0.99 || vertex.0.y.abs() > 1e-6))
        {
            near((last - first).normalize().perp_dot(*flat - first).abs(), 2.0 + point.x, 0.003);
        }
    }
}

#[test]
fn the_tube_rule_gives_a_circle_63_segments_and_the_best_points_are_even() {
    let circle = |t: f64| DVec2::from_angle(TAU * t).extend(0.0);
    assert_eq!(fewest_points(&circle, 0.01).len(), 64);
    for (k, t) in best_points(&circle, 8, &[0.0, 0.1, 0.45, 1.0]).into_iter().enumerate() {
        near(t, k as f64 / 8.0, 2e-3);
    }
}

#[test]
fn a_geodesic_on_a_sphere_is_a_great_circle() {
    let chart = Chart::new(unit_sphere().into(), dvec2(0.0, 0.0), dvec2(FRAC_PI_2, FRAC_PI_2));
    let points: Vec<DVec3> = geodesic(&chart, dvec2(0.0, 0.5), dvec2(1.0, 0.5), 64)
        .unwrap()
        .into_iter()
        .map(|st| chart.point(st))
        .collect();
    near(points.windows(2).map(|pair| pair[0].angle_between(pair[1])).sum(), PI / 3.0, 1e-6);
}

#[test]
fn geodesic_strips_of_a_sphere_follow_meridians_and_a_rectangle_is_one() {
    let model = patch(unit_sphere(), dvec2(0.0, -FRAC_PI_4), dvec2(FRAC_PI_2, FRAC_PI_4), 0.0);
    let strips = along(&model, Method::GeodesicStrips, 0.01, Direction::V);
    // The tube rule steps by acos(1 − 0.005 √2) along a parallel.
    assert_eq!(strips.pattern.pieces.len(), 14);
    for piece in &strips.pattern.pieces {
        let mut longitudes: Vec<f64> = piece.space.iter().map(|point| point.y.atan2(point.x)).collect();
        longitudes.sort_by(f64::total_cmp);
        longitudes.dedup_by(|a, b| *a - *b < 1e-5);
        assert_eq!(longitudes.len(), 2);
        assert!(
            (0..piece.triangles.len())
                .all(|k| (piece.space_corners(k).iter().sum::<DVec3>() / 3.0).length() > 0.99)
        );
    }
    let flat = made(&whole(spline([1, 1], 1, |u, v| dvec3(3.0 * u, v, 0.0))), Method::GeodesicStrips, 0.01);
    assert!(flat.pattern.pieces.len() == 1 && flat.deviation_mm() < 1e-9);
}

#[test]
fn the_best_bridges_are_the_best_of_all_462_paths() {
    let mut random = fastrand::Rng::with_seed(8);
    for kind in [Bridging::Length, Bridging::Twist, Bridging::Bending] {
        let [p, q] = [6, 7].map(|count| {
            Vec::from_iter(
                (0..count).map(|k| dvec3(f64::from(k), 3.0 * f64::from(count) + random.f64(), random.f64())),
            )
        });
        let (along_p, along_q) = (tangents(&p), tangents(&q));
        let cost = |order: &[usize]| {
            let mut at = [0, 0];
            let each = |k: usize| {
                let own = bridge_cost(
                    [&p, &q],
                    [&along_p, &along_q],
                    kind,
                    at,
                    [k.checked_sub(1).map(|k| order[k]), order.get(k).copied()],
                );
                order.get(k).into_iter().for_each(|&rail| at[rail] += 1);
                own
            };
            (0..12).map(each).sum::<f64>()
        };
        let all: Vec<f64> = (0u32..2048)
            .filter(|bits| bits.count_ones() == 6)
            .map(|bits| cost(&Vec::from_iter((0..11).map(|k| (bits as usize >> k) & 1))))
            .collect();
        assert_eq!(all.len(), 462);
        let (path, least) = bridges([&p, &q], [&along_p, &along_q], kind);
        near(least, all.into_iter().fold(f64::INFINITY, f64::min), 1e-12);
        near(cost(&Vec::from_iter(path.windows(2).map(|pair| pair[1][1] - pair[0][1]))), least, 1e-12);
    }
}

#[test]
fn a_quarter_frustum_has_the_known_least_twist_and_length() {
    for (count, kind, least) in
        [(33, Bridging::Twist, 0.019337), (33, Bridging::Length, 91.978360), (65, Bridging::Twist, 0.009646)]
    {
        let ways: Vec<DVec2> =
            (0..count).map(|k| DVec2::from_angle(FRAC_PI_2 * f64::from(k) / f64::from(count - 1))).collect();
        let [p, q] = [0.0, 1.0].map(|z| Vec::from_iter(ways.iter().map(|way| (*way * (1.0 + z)).extend(z))));
        let along: Vec<DVec3> = ways.iter().map(|way| way.perp().extend(0.0)).collect();
        near(bridges([&p, &q], [&along, &along], kind).1, least, 1e-6);
        assert!(tangents(&p).iter().zip(&along).all(|(a, b)| a.distance(*b) < 1e-12));
    }
}
