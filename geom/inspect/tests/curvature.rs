//! Curvature against closed forms.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, Vec3Swizzles, dvec2, dvec3};
use planish_inspect::{CurvatureKind, Spread, curvature_at, curvature_comb, curvature_field, normal_field};
use planish_kernel::{Curve, Frame, Knots, NurbsSurface, Surface};
use planish_model::{
    Brep, BrepBuilder, FaceMesh, FacetedShape, Field, Primitive, Progress, Shape, ShapeMesh, ShellKind,
};
use planish_tessellate::{Options, tessellate_shape};

use CurvatureKind::{Gaussian, Largest, Mean, Sharpest, Smallest};

fn sheet(surface: Surface, same_sense: bool) -> Shape {
    let mut builder = BrepBuilder::default();
    builder.face(surface, same_sense, vec![]);
    Shape::Brep(builder.finish(ShellKind::Sheet))
}

fn solid(primitive: Primitive) -> Shape {
    let mut brep = Brep::default();
    primitive.add_to(&mut brep, &Frame::WORLD);
    Shape::Brep(brep)
}

fn mesh(shape: &Shape, tolerance: f64) -> Arc<ShapeMesh> {
    tessellate_shape(shape, &Options::new(tolerance, 0.5), &Progress::default()).unwrap()
}

fn field(shape: &Shape, tolerance: f64, placement: DMat3, kind: CurvatureKind) -> Field {
    curvature_field(shape, &mesh(shape, tolerance), &placement, kind, &Progress::default()).unwrap()
}

/// The middle of each triangle, and the value that a picture shows there.
fn shown(field: &Field) -> Vec<(DVec3, f64)> {
    let mut shown = Vec::new();
    for (index, face) in field.mesh.faces.iter().enumerate() {
        for corners in face.triangles.iter().map(|triangle| triangle.map(|corner| corner as usize)) {
            let middle = corners.iter().map(|&k| face.positions[k]).sum::<DVec3>() / 3.0;
            shown.push((
                middle,
                corners.iter().map(|&k| f64::from(field.value(index, k).unwrap())).sum::<f64>() / 3.0,
            ));
        }
    }
    assert!(!shown.is_empty());
    shown
}

fn assert_follows(field: &Field, error: f64, exact: impl Fn(DVec3) -> f64) {
    for (point, value) in shown(field) {
        assert!((value - exact(point)).abs() <= error, "{value} for {} at {point}", exact(point));
    }
}

/// z = xy over a square, as one bilinear patch.
fn saddle() -> Surface {
    let knots = || Knots::new(1, vec![-1.0, -1.0, 1.0, 1.0]).unwrap();
    let points = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(x, y)| dvec3(x, y, x * y));
    Surface::Nurbs(NurbsSurface::new(knots(), knots(), &points, None).unwrap())
}

/// A ball of radius 5 as a rational spline, with a pole at each end.
fn spline_ball() -> Surface {
    let weight = |k: usize| if k % 2 == 1 { 0.5_f64.sqrt() } else { 1.0 };
    let round = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (i, (x, y)) in round.into_iter().enumerate() {
        for (j, (out, z)) in [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1)].into_iter().enumerate() {
            points.push(dvec3((x * out).into(), (y * out).into(), z.into()) * 5.0);
            weights.push(weight(i) * weight(j));
        }
    }
    let u = Knots::new(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).into()).unwrap();
    let v = Knots::new(2, [0, 0, 0, 1, 1, 2, 2, 2].map(f64::from).into()).unwrap();
    Surface::Nurbs(NurbsSurface::new(u, v, &points, Some(&weights)).unwrap())
}

#[test]
fn a_ball_is_the_same_all_over_even_at_its_poles() {
    let meridian =
        Curve::Circle { frame: Frame::new(DVec3::ZERO, Some(DVec3::NEG_Y), Some(DVec3::X)), radius: 5.0 };
    let revolved = Surface::Revolution { profile: meridian.into(), frame: Frame::WORLD };
    let pole = revolved.curvature(dvec2(1.0, std::f64::consts::FRAC_PI_2)).unwrap();
    assert!((pole.gaussian() - 0.04).abs() < 1e-8);
    let offset = Surface::Offset { basis: spline_ball().into(), distance: 3.0 };
    for (surface, radius) in
        [(Surface::Sphere { frame: Frame::WORLD, radius: 5.0 }, 5.0), (spline_ball(), 5.0), (offset, 8.0)]
    {
        let ball = sheet(surface, true);
        assert_follows(&field(&ball, 0.05, DMat3::IDENTITY, Gaussian), 1e-7, |_| 1.0 / (radius * radius));
        assert_follows(&field(&ball, 0.05, DMat3::IDENTITY, Smallest), 1e-6, |_| 1.0 / radius);
    }
}

#[test]
fn a_face_that_looks_inwards_is_negative_and_a_mirror_changes_nothing() {
    let hollow = sheet(Surface::Sphere { frame: Frame::WORLD, radius: 5.0 }, false);
    assert_follows(&field(&hollow, 0.1, DMat3::IDENTITY, Mean), 1e-7, |_| -0.2);
    let rod = solid(Primitive::Cylinder { radius: 4.0, height: 9.0 });
    let wall = |value: f64| {
        move |point: DVec3| {
            if point.z > 1e-9 && point.z < 9.0 - 1e-9 { value } else { 0.0 }
        }
    };
    for (placement, radius) in [(DMat3::IDENTITY, 4.0), (DMat3::from_diagonal(dvec3(-2.0, 2.0, 2.0)), 8.0)] {
        for (kind, value) in [(Largest, 1.0 / radius), (Smallest, 0.0), (Mean, 0.5 / radius), (Gaussian, 0.0)]
        {
            assert_follows(&field(&rod, 0.1, placement, kind), 1e-7, wall(value));
        }
    }
}

#[test]
fn a_stretched_ball_has_the_curvature_of_an_ellipsoid() {
    let (ball, axes) = (solid(Primitive::Sphere { radius: 1.0 }), dvec3(3.0, -2.0, 1.5));
    let exact =
        |point: DVec3| (axes.element_product() * (point.normalize() / axes).length_squared()).powi(-2);
    assert_follows(&field(&ball, 0.002, DMat3::from_diagonal(axes), Gaussian), 0.02, exact);
    let tip =
        curvature_at(&ball, &mesh(&ball, 0.01), &DAffine3::from_scale(axes), 0, DVec3::X * 3.0).unwrap();
    assert!(
        (tip.principal[0] - 3.0 / 2.25).abs() < 1e-9 && (tip.principal[1] - 0.75).abs() < 1e-9,
        "{tip:?}"
    );
    assert!(tip.directions[0].z.abs() > 1.0 - 1e-9 && tip.normal.x > 1.0 - 1e-9);
}

#[test]
fn a_cone_is_right_along_its_long_triangles() {
    let cone = solid(Primitive::Cone { radius: 30.0, height: 40.0 });
    let sharpest = field(&cone, 0.02, DMat3::IDENTITY, Sharpest);
    let wall: Vec<_> =
        shown(&sharpest).into_iter().filter(|(point, _)| (1e-9..38.0).contains(&point.z)).collect();
    assert!(wall.iter().any(|(point, _)| point.z > 36.0));
    for (point, value) in wall {
        // The least radius runs along the normal to the axis.
        assert!((value * (40.0 - point.z) * 0.75 / 0.8 - 1.0).abs() < 0.03, "{value} at {point}");
    }
    let area = |mesh: &ShapeMesh| -> f64 {
        let of = |face: &FaceMesh, triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| face.positions[corner as usize]);
            (b - a).cross(c - a).length()
        };
        mesh.faces.iter().flat_map(|face| face.triangles.iter().map(|triangle| of(face, triangle))).sum()
    };
    assert!((area(&sharpest.mesh) / area(&mesh(&cone, 0.02)) - 1.0).abs() < 1e-12);
    // A tenth of the wall is nearer the apex than √0.1 of the way; the apex itself is no part of the answer.
    let ninth = Spread::of(&sharpest, 1e-9).quantile(0.9).unwrap();
    assert!((ninth * 37.5 * 0.1_f64.sqrt() - 1.0).abs() < 0.15, "{ninth}");
}

fn torus_gaussian(point: DVec3) -> f64 {
    let cosine = dvec2(point.xy().length() - 10.0, point.z).normalize().x;
    cosine / (3.0 * (10.0 + 3.0 * cosine))
}

#[test]
fn a_torus_and_a_saddle_match_their_formulas() {
    let torus = sheet(Surface::Torus { frame: Frame::WORLD, major: 10.0, minor: 3.0 }, true);
    assert_follows(&field(&torus, 0.02, DMat3::IDENTITY, Gaussian), 1e-3, torus_gaussian);
    assert_follows(&field(&torus, 0.02, DMat3::IDENTITY, Largest), 1e-6, |_| 1.0 / 3.0);

    let saddle = sheet(saddle(), true);
    let lift = |point: DVec3| 1.0 + point.xy().length_squared();
    assert_follows(&field(&saddle, 0.005, DMat3::IDENTITY, Gaussian), 0.02, |p| -lift(p).powi(-2));
    assert_follows(&field(&saddle, 0.005, DMat3::IDENTITY, Mean), 0.01, |p| p.x * p.y * lift(p).powf(-1.5));
    let point = dvec3(0.3, -0.7, -0.21);
    let probe = curvature_at(&saddle, &mesh(&saddle, 0.05), &DAffine3::IDENTITY, 0, point).unwrap();
    assert!((probe.gaussian() + lift(point).powi(-2)).abs() < 1e-8);
    assert!((probe.mean() + 0.21 * lift(point).powf(-1.5)).abs() < 1e-8);
}

#[test]
fn normals_between_vertices_follow_the_surface() {
    let saddle = sheet(saddle(), true);
    let worst = |face: &FaceMesh| {
        let errors = face.triangles.iter().map(|triangle| {
            let point = triangle.iter().map(|&k| face.positions[k as usize]).sum::<DVec3>() / 3.0;
            let normal: DVec3 = triangle.iter().map(|&k| face.normals[k as usize].as_dvec3()).sum();
            normal.angle_between(dvec3(-point.y, -point.x, 1.0))
        });
        errors.fold(0.0, f64::max)
    };
    let coarse = mesh(&saddle, 0.004);
    let fine = normal_field(&saddle, &coarse, &Progress::default()).unwrap().mesh;
    let [before, after] = [&coarse, &fine].map(|mesh| worst(&mesh.faces[0]));
    assert!(after < 4e-3 && after < before, "{before} {after}");
}

#[test]
fn triangles_alone_give_an_estimate_with_smooth_or_flat_normals() {
    let smooth = mesh(&sheet(Surface::Torus { frame: Frame::WORLD, major: 10.0, minor: 3.0 }, true), 0.01);
    let mut loose = FaceMesh::default();
    for triangle in &smooth.faces[0].triangles {
        let [a, b, c] = triangle.map(|corner| smooth.faces[0].positions[corner as usize]);
        loose.triangles.push([0, 1, 2].map(|k| loose.positions.len() as u32 + k));
        loose.positions.extend([a, b, c]);
        loose.normals.extend([(b - a).cross(c - a).normalize().as_vec3(); 3]);
    }
    for mesh in [smooth, Arc::new(ShapeMesh { faces: vec![loose.into()], ..ShapeMesh::default() })] {
        let shape = Shape::Faceted(FacetedShape { mesh: mesh.clone(), ..FacetedShape::default() });
        assert_follows(&field(&shape, 1.0, DMat3::IDENTITY, Gaussian), 0.008, torus_gaussian);
        let probe = curvature_at(&shape, &mesh, &DAffine3::IDENTITY, 0, dvec3(0.0, 13.0, 0.0)).unwrap();
        assert!((probe.least_radius() - 3.0).abs() < 0.15 && probe.directions[0].z.abs() > 0.99, "{probe:?}");
    }
}

#[test]
fn a_comb_on_a_stretched_circle_has_even_teeth_of_an_ellipse() {
    let mut builder = BrepBuilder::default();
    builder.arc(DVec3::ZERO, DVec3::Z, DVec3::X, DVec3::X);
    let placement = DAffine3::from_translation(DVec3::Z) * DAffine3::from_scale(dvec3(4.0, 2.0, 1.0));
    let teeth = curvature_comb(&builder.finish(ShellKind::Sheet), 0, &placement, 80);
    assert!(teeth[0].point.distance(dvec3(4.0, 0.0, 1.0)) < 1e-9);
    assert!(teeth[0].curvature.distance(DVec3::NEG_X) < 1e-9);
    assert!(teeth[20].curvature.distance(DVec3::NEG_Y / 8.0) < 1e-6);
    // The ellipse is 19.377 long.
    assert!(
        teeth
            .windows(2)
            .all(|pair| (pair[0].point.distance(pair[1].point) * 80.0 / 19.377 - 1.0).abs() < 0.005)
    );
}
