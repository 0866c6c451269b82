//! Freeform and swept faces.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_kernel::{Curve, Frame, Knots, NurbsCurve, NurbsSurface, Surface};

use crate::checks::*;
use crate::shapes::*;

/// The patch of Yang's paper on trimming curves, ten times as large.
fn dome() -> Arc<Surface> {
    let height = |i: usize, j: usize| {
        [2.0, 0.8, 0.0][usize::from(i.is_multiple_of(3)) + usize::from(j.is_multiple_of(3))] - 1.0
    };
    let points: Vec<DVec3> = (0..16)
        .map(|k| dvec3((k / 4) as f64 / 1.5 - 1.0, (k % 4) as f64 / 1.5 - 1.0, height(k / 4, k % 4)) * 10.0)
        .collect();
    Surface::Nurbs(NurbsSurface::new(bezier(3), bezier(3), &points, None).unwrap()).into()
}

#[test]
fn the_error_holds_as_the_tolerance_tightens() {
    let (min, max) = (dvec2(0.1, 0.05), dvec2(0.9, 0.8));
    let brep = sheet(dome(), |b, surface| vec![path(b, surface, &rectangle(min, max))]);
    let counts = [0.1, 0.01, 0.001].map(|tolerance| {
        let mesh = assert_sheet(&brep, tolerance, patch_area(&dome(), min, max));
        assert_within(&mesh, tolerance, |s, t| brep.faces[0].surface.point(min + (max - min) * dvec2(s, t)));
        assert!(mesh.faces[0].error_mm <= tolerance && mesh.faces[0].error_mm > tolerance / 2.0);
        mesh.triangle_count()
    });
    assert!(counts[2] < 13 * counts[1], "triangles grow as the inverse of the tolerance: {counts:?}");
}

#[test]
fn straight_edges_of_a_twisted_surface_get_points() {
    let corners =
        [dvec3(0.0, 0.0, 0.0), dvec3(10.0, 0.0, 0.0), dvec3(10.0, 10.0, 6.0), dvec3(0.0, 10.0, 0.0)];
    let saddle =
        NurbsSurface::new(bezier(1), bezier(1), &[corners[0], corners[3], corners[1], corners[2]], None)
            .unwrap();
    let brep = sheet(Surface::Nurbs(saddle).into(), |b, _| vec![b.polygon(&corners)]);
    let mesh = assert_sheet(&brep, 0.01, patch_area(&brep.faces[0].surface, DVec2::ZERO, DVec2::ONE));
    assert_within(&mesh, 0.01, |s, t| dvec3(10.0 * s, 10.0 * t, 6.0 * s * t));
    assert!(mesh.edges.iter().all(|edge| edge.points.len() > 4));
}

#[test]
fn no_triangle_lies_outside_the_trim() {
    let notch =
        [[0.1, 0.1], [0.9, 0.1], [0.9, 0.4], [0.4, 0.4], [0.4, 0.9], [0.1, 0.9], [0.1, 0.1]].map(DVec2::from);
    let hole = rectangle(dvec2(0.2, 0.2), dvec2(0.3, 0.7));
    let brep = sheet(dome(), |b, surface| vec![reversed(&path(b, surface, &hole)), path(b, surface, &notch)]);
    for [a, b, c] in triangles(&mesh(&brep, 0.02)) {
        // Seen from above, the dome's parameters are its coordinates.
        let uv = (a + b + c).truncate() / 60.0 + 0.5;
        let within = |min: DVec2, max: DVec2| uv.cmpgt(min).all() && uv.cmplt(max).all();
        assert!(
            within(notch[0], DVec2::splat(0.9)) && !within(notch[3], DVec2::ONE) && !within(hole[0], hole[2]),
            "{uv}"
        );
    }
}

#[test]
fn closed_splines_and_sweeps_make_the_same_can() {
    let circle = |z: f64| {
        Arc::new(Curve::Circle { frame: Frame::new(DVec3::Z * z, None, Some(DVec3::Y)), radius: 5.0 })
    };
    let ruling = Curve::Line { origin: dvec3(3.0, 4.0, 100.0), direction: DVec3::Z };
    let walls: [Arc<Surface>; 5] = [
        spun(bezier(1), &[[5.0, -1.0, 1.0], [5.0, 9.0, 1.0]]),
        Surface::Extrusion { profile: circle(0.0), direction: DVec3::Z }.into(),
        Surface::Extrusion { profile: circle(20.0), direction: DVec3::Z * -3.0 }.into(),
        Surface::Revolution { profile: ruling.into(), frame: Frame::WORLD }.into(),
        Surface::Offset { basis: spun(bezier(1), &[[4.0, 0.0, 1.0], [4.0, 8.0, 1.0]]), distance: 1.0 }.into(),
    ];
    for (wall, seam) in walls.into_iter().flat_map(|wall| [(wall.clone(), false), (wall, true)]) {
        let mesh = assert_solid(&can(wall, seam), 0.01, 130.0 * PI, 200.0 * PI);
        assert_within(&mesh, 0.01, |s, t| dvec3(5.0 * (s * 6.1).cos(), 5.0 * (s * 6.1).sin(), 8.0 * t));
    }
}

#[test]
fn a_seam_holds_a_spline_that_was_left_slightly_open() {
    let Surface::Nurbs(closed) = &*spun(bezier(1), &[[5.0, 0.0, 1.0], [5.0, 8.0, 1.0]]) else {
        unreachable!()
    };
    let (mut points, weights): (Vec<DVec3>, Vec<f64>) = closed.control_points().unzip();
    points[16..].iter_mut().for_each(|point| point.y -= 0.01);
    let [u, v] = closed.knots().clone();
    let open = NurbsSurface::new(u, v, &points, Some(&weights)).unwrap();
    assert_eq!(open.is_closed(), [false; 2]);
    let mesh = mesh(&can(Surface::Nurbs(open).into(), true), 0.005);
    assert_eq!((open_sides(&mesh).len(), &mesh.problems[..]), (0, &[][..]));
    assert_near(area(&mesh), 130.0 * PI, 0.002);
}

#[test]
fn an_edge_runs_over_the_end_of_a_periodic_spline() {
    // A uniform cubic on a regular hexagon, with unclamped knots.
    let points: Vec<DVec3> =
        (0..9).map(|i| DVec2::from_angle(f64::from(i) * TAU / 6.0).extend(0.0) * 6.0).collect();
    let knots = Knots::new(3, (0..13).map(f64::from).collect()).unwrap();
    let curve = Arc::new(Curve::Nurbs(NurbsCurve::new(knots, &points, None).unwrap()));
    let (from, to) = (curve.point(7.5), curve.point(4.5));
    let brep = sheet(Surface::Plane { frame: Frame::WORLD }.into(), |b, _| {
        vec![vec![b.edge(curve.clone(), from, to), b.line(to, from)]]
    });
    let fan = (0..3000)
        .map(|i| [i, i + 1].map(|k| curve.point(7.5 + f64::from(k) / 1000.0)))
        .map(|[a, b]| a.cross(b).z / 2.0);
    let mesh = assert_sheet(&brep, 0.005, fan.sum());
    assert!(distance(&triangles(&mesh), curve.point(3.0)) < 0.005);
}

#[test]
fn a_crease_is_followed_and_each_side_has_its_own_normal() {
    let roof =
        NurbsCurve::polyline(&[dvec3(0.0, 0.0, 0.0), dvec3(3.0, 0.0, 4.0), dvec3(6.0, 0.0, 0.0)]).unwrap();
    let surface = Surface::Extrusion { profile: Curve::Nurbs(roof).into(), direction: DVec3::Y };
    let brep =
        sheet(surface.into(), |b, surface| vec![path(b, surface, &rectangle(DVec2::ZERO, dvec2(2.0, 7.0)))]);
    let mesh = assert_sheet(&brep, 0.01, 70.0);
    assert_within(&mesh, 0.01, |s, t| brep.faces[0].surface.point(dvec2(2.0 * s, 7.0 * t)));
    let face = &mesh.faces[0];
    for triangle in &face.triangles {
        let [a, b, c] = triangle.map(|k| face.normals[k as usize]);
        assert!(a.distance(b) + a.distance(c) < 1e-5);
    }
}

#[test]
fn a_bare_spline_is_its_own_boundary() {
    let mesh =
        assert_sheet(&sheet(dome(), |_, _| vec![]), 0.02, patch_area(&dome(), DVec2::ZERO, DVec2::ONE));
    assert_within(&mesh, 0.02, |s, t| dome().point(dvec2(s, t)));
}
