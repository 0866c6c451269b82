//! Splines on other knots, and analytic shapes as splines, keep their shape.

use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_kernel::{Curve, Frame, Knots, NurbsCurve, Projector, Surface};

fn wavy() -> NurbsCurve {
    let knots = Knots::new(3, vec![-3.0, -2.0, -0.5, 0.0, 0.4, 1.0, 1.0, 2.0, 2.5, 3.0, 4.0]).unwrap();
    let points = Vec::from_iter((0..7).map(f64::from).map(|i| dvec3(i, (i * 1.7).sin(), (i * i).cos())));
    NurbsCurve::new(knots, &points, Some(&[1.0, 2.0, 0.5, 1.0, 3.0, 1.0, 0.7])).unwrap()
}

#[test]
fn other_knots_leave_a_curve_where_it_was() {
    let (curve, knots) = (wavy(), wavy().knots().clone());
    let others = [
        knots.with([0.2, 1.0, 1.0, 7.0]),
        knots.between(0.1, 1.3).unwrap(),
        knots.bezier(),
        knots.raised().unwrap(),
    ];
    assert_eq!(others.each_ref().map(Knots::point_count), [9, 7, 10, 10]);
    for other in others {
        let (min, max) = other.range();
        let (old, new) = (Curve::Nurbs(curve.clone()), Curve::Nurbs(curve.on_knots(other).unwrap()));
        for t in (0..=40).map(|i| min + (max - min) * f64::from(i) / 40.0) {
            assert!(old.point(t).distance(new.point(t)) < 1e-13);
        }
    }
}

#[test]
fn the_basis_of_a_bezier_span_is_bernsteins() {
    let basis = Knots::clamped(2, &[0.0, 1.0]).unwrap().basis_at(0.25);
    assert_eq!(basis.derivative(0), [0.5625, 0.375, 0.0625]);
    assert_eq!(basis.derivative(1), [-1.5, 1.0, 0.5]);
    assert_eq!(basis.derivative(2), [2.0, -4.0, 2.0]);
}

#[test]
fn analytic_surfaces_as_splines_lie_on_them() {
    let frame = Frame::new(dvec3(1.0, 2.0, 3.0), Some(dvec3(1.0, 1.0, 2.0)), Some(DVec3::X));
    let profile = Arc::new(Curve::Nurbs(wavy()));
    let surfaces = [
        Surface::Plane { frame },
        Surface::Cylinder { frame, radius: 2.0 },
        Surface::Cone { frame, radius: 2.0, half_angle: 0.4 },
        Surface::Sphere { frame, radius: 2.0 },
        Surface::Torus { frame, major: 5.0, minor: 1.0 },
        Surface::Extrusion { profile: profile.clone(), direction: DVec3::Z * 2.0 },
        Surface::Revolution { profile, frame: Frame::new(DVec3::Y * -9.0, Some(DVec3::X), None) },
    ];
    let (min, max) = (dvec2(0.1, 0.2), dvec2(1.9, 1.3));
    for surface in surfaces {
        let nurbs = Surface::Nurbs(surface.as_nurbs(min, max).unwrap());
        for corner in [min, max] {
            assert!(nurbs.point(corner).distance(surface.point(corner)) < 1e-12);
        }
        let points =
            [0.13, 0.4, 0.77].map(|share| nurbs.point(min + (max - min) * DVec2::new(share, 1.0 - share)));
        let projector = Projector::new(&surface, &points, 1e-12);
        assert!(points.iter().all(|&point| projector.project(point, None).distance < 1e-9));
    }
}
