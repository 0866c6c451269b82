//! The meshers for other purposes: each keeps the tolerance and closure, and its own promise.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::{Curve, Frame, NurbsSurface, Surface};
use planish_model::{Brep, Progress, Shape, ShapeMesh};
use planish_tessellate::{Method, Options, tessellate_shape, triangle_quality};

use crate::checks::{area, assert_near, assert_within, open_sides, triangles, volume};
use crate::shapes::*;

const METHODS: [Method; 3] = [Method::DegreeReduction, Method::Isotropic, Method::Grid];

fn mesh_by(method: Method, brep: &Brep, tolerance: f64, edge: f64) -> Arc<ShapeMesh> {
    let mut options = Options::new(tolerance, 0.6);
    (options.method, options.edge_mm) = (method, Some(edge));
    let mesh = tessellate_shape(&Shape::Brep(brep.clone()), &options, &Progress::default()).unwrap();
    assert_eq!(mesh.problems, [], "{method:?}");
    mesh
}

/// A Bézier patch over a square of 100 mm, with a height at each control point.
fn plate(degree: usize, height: impl Fn(f64, f64) -> f64, weight: impl Fn(usize) -> f64) -> Arc<Surface> {
    let places = (0..(degree + 1).pow(2))
        .map(|k| dvec2((k / (degree + 1)) as f64, (k % (degree + 1)) as f64) / degree as f64);
    let points = Vec::from_iter(places.map(|at| (at * 100.0).extend(height(at.x, at.y))));
    let weights = Vec::from_iter((0..points.len()).map(weight));
    Surface::Nurbs(NurbsSurface::new(bezier(degree), bezier(degree), &points, Some(&weights)).unwrap()).into()
}

fn patch(surface: &Arc<Surface>, max: DVec2, holes: &[[DVec2; 5]]) -> Brep {
    sheet(surface.clone(), |builder, surface| {
        let holes = Vec::from_iter(holes.iter().map(|hole| reversed(&path(builder, surface, hole))));
        [vec![path(builder, surface, &rectangle(DVec2::ZERO, max))], holes].concat()
    })
}

#[test]
fn solids_stay_closed_and_within_the_tolerance() {
    for method in METHODS {
        for seam in [false, true] {
            let brep = can(cylinder(5.0), seam);
            let (mesh, exact) =
                (mesh_by(method, &brep, 0.02, 1.5), volume(&crate::checks::mesh(&brep, 1e-4)));
            assert_eq!(open_sides(&mesh).len(), 0, "{method:?}");
            assert_near(volume(&mesh), exact, 0.01);
        }
        for ball in balls(4.0) {
            let mesh = mesh_by(method, &sheet(ball, |_, _| Vec::new()), 0.03, 1.0);
            assert_eq!(open_sides(&mesh).len(), 0, "{method:?}");
            assert_within(&mesh, 0.03, |s, t| sphere(4.0).point(dvec2(TAU * s, PI * (t - 0.5))));
        }
        let block = mesh_by(method, &Brep::block(DVec3::new(10.0, 7.0, 3.0)), 0.1, 1.0);
        assert!(open_sides(&block).is_empty() && (volume(&block) - 210.0).abs() < 1e-9);
        assert_eq!(block.triangle_count() == 12, method == Method::DegreeReduction);
    }
}

#[test]
fn the_proven_bound_is_within_the_tolerance_and_no_point_passes_it() {
    let wavy = |u: f64, v: f64| 30.0 * (7.0 * u).sin() * (5.0 * v + 1.0).cos();
    let profile = Curve::Ellipse {
        frame: Frame::new(DVec3::X * 40.0, Some(DVec3::Y), None),
        semi_axes: dvec2(9.0, 20.0),
    };
    let surfaces = [
        plate(3, wavy, |_| 1.0),
        plate(4, wavy, |k| 1.0 + 0.4 * (k as f64).sin()),
        torus(30.0, 12.0),
        Surface::Revolution { profile: profile.into(), frame: Frame::WORLD }.into(),
        Surface::Cone { frame: Frame::WORLD, radius: 30.0, half_angle: 0.5 }.into(),
    ];
    for surface in surfaces {
        let corners = [dvec2(0.1, 0.0), dvec2(1.0, 0.2), dvec2(0.8, 1.0), dvec2(0.0, 0.7), dvec2(0.1, 0.0)];
        let mesh = mesh_by(
            Method::DegreeReduction,
            &sheet(surface.clone(), |b, surface| vec![path(b, surface, &corners)]),
            0.05,
            1.0,
        );
        assert!(mesh.faces[0].error_mm <= 0.05);
        assert_within(&mesh, mesh.faces[0].error_mm, |s, t| {
            surface.point(corners[0].lerp(corners[1], s).lerp(corners[3].lerp(corners[2], s), t))
        });
    }
}

#[test]
fn umbrellas_are_nearly_equilateral_and_of_the_chosen_length() {
    let dome = plate(2, |u, v| 30.0 * (f64::from(u == 0.5) + f64::from(v == 0.5)), |_| 1.0);
    let saddle = plate(1, |u, v| 60.0 * (u - 0.5) * (v - 0.5), |_| 1.0);
    for (surface, max) in [(dome, DVec2::ONE), (saddle, DVec2::ONE), (torus(60.0, 50.0), dvec2(1.0, 1.6))] {
        let all = triangles(&mesh_by(Method::Isotropic, &patch(&surface, max, &[]), 0.5, 5.0));
        let mean = |each: &dyn Fn(&[DVec3; 3]) -> f64| all.iter().map(each).sum::<f64>() / all.len() as f64;
        let quality = mean(&|corners| triangle_quality(*corners));
        assert!(quality >= 0.95, "{quality}");
        assert_near(mean(&|[a, b, c]| (a.distance(*b) + b.distance(*c) + c.distance(*a)) / 3.0), 5.0, 0.05);
    }
    assert!((triangle_quality([DVec3::X, DVec3::Y, DVec3::Z]) - 1.0).abs() < 1e-15);
    assert!(
        (triangle_quality([DVec3::ZERO, DVec3::X * 3.0, DVec3::Y * 4.0]) - 12f64.sqrt() / 5.0).abs() < 1e-15
    );
}

#[test]
fn a_traced_grid_keeps_each_triangle_in_its_cell_and_a_hole_smaller_than_one() {
    let slanted =
        [dvec2(0.33, 0.2), dvec2(0.77, 0.35), dvec2(0.6, 0.83), dvec2(0.21, 0.64), dvec2(0.33, 0.2)];
    let holes = [slanted, rectangle(dvec2(0.82, 0.82), dvec2(0.85, 0.86))];
    let mut brep = patch(&plate(1, |_, _| 0.0, |_| 1.0), DVec2::ONE, &holes);
    let lost: f64 =
        holes.iter().flat_map(|hole| hole.windows(2)).map(|pair| pair[0].perp_dot(pair[1]) / 2.0).sum();
    let mut on_trims = Vec::new();
    for cell in [10.0, 10.0, 2.5] {
        let mesh = mesh_by(Method::Grid, &brep, 0.1, cell);
        assert_near(area(&mesh), 1e4 * (1.0 - lost), 1e-9);
        for corners in triangles(&mesh).iter().map(|triangle| triangle.map(|point| point.truncate() / cell)) {
            let middle = (corners.iter().sum::<DVec2>() / 3.0).floor() + 0.5;
            assert!(corners.iter().all(|corner| (corner - middle).abs().max_element() < 0.65), "{corners:?}");
        }
        on_trims.push(open_sides(&mesh).len() as f64);
        brep.faces[0].loops.iter_mut().for_each(|bound| bound.reversed ^= true);
    }
    assert!(on_trims[0] == on_trims[1] && (3.0..4.2).contains(&(on_trims[2] / on_trims[0])), "{on_trims:?}");
}

#[test]
fn a_grid_meets_edges_alike_whichever_way_they_run() {
    let flat = plate(1, |_, _| 0.0, |_| 1.0);
    let corners =
        [dvec2(0.137, 0.0), dvec2(1.0, 0.213), dvec2(0.871, 1.0), dvec2(0.0, 0.769), dvec2(0.137, 0.0)];
    let [along, against] = [false, true].map(|against| {
        let brep = sheet(flat.clone(), |builder, surface| {
            let backwards = Vec::from_iter(corners.iter().rev().copied());
            vec![if against {
                reversed(&path(builder, surface, &backwards))
            } else {
                path(builder, surface, &corners)
            }]
        });
        mesh_by(Method::Grid, &brep, 0.1, 10.0).triangle_count()
    });
    assert_eq!(along, against);
}
