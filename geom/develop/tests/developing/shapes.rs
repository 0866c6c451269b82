//! Faces with known answers.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec2, DVec3, dvec2, dvec3};
use planish_develop::{Approximation, Method, Options, approximate};
use planish_flatten::choose_faces;
use planish_kernel::{Curve, Frame, Knots, NurbsSurface, Span, Surface};
use planish_model::{Body, Brep, BrepBuilder, FaceRef, Model, Node, Occurrence, Progress, Shape, ShellKind};
use planish_solve::Sparse;

pub(crate) const FACE: FaceRef = FaceRef { body: 0, face: 0 };

pub(crate) fn model_of(brep: Brep) -> Model {
    let part = Node { bodies: vec![Body::new("", Shape::Brep(brep))], ..Node::default() };
    Model { roots: vec![Occurrence::of(part)], ..Model::default() }
}

pub(crate) fn whole(surface: Surface) -> Model {
    let mut builder = BrepBuilder::default();
    builder.face(surface, true, Vec::new());
    model_of(builder.finish(ShellKind::Sheet))
}

/// A rectangle of parameters, less an oval in its middle of some share of its size.
pub(crate) fn patch(surface: Surface, min: DVec2, max: DVec2, hole: f64) -> Model {
    let (surface, mut builder) = (Arc::new(surface), BrepBuilder::default());
    let on =
        |curve: Curve| Curve::OnSurface { surface: surface.clone(), curve: curve.into(), scale: DVec2::ONE };
    let corners = [min, dvec2(max.x, min.y), max, dvec2(min.x, max.y)];
    let side = |k: usize| {
        let ends = [corners[k], corners[(k + 1) % 4]];
        let line = planish_kernel::NurbsCurve::polyline(&ends.map(|uv| uv.extend(0.0))).unwrap();
        builder.edge(on(Curve::Nurbs(line)), surface.point(ends[0]), surface.point(ends[1]))
    };
    let mut loops = vec![(0..4).map(side).collect::<Vec<_>>()];
    if hole > 0.0 {
        let frame = Frame::new(min.midpoint(max).extend(0.0), None, None);
        let rim = on(Curve::Ellipse { frame, semi_axes: (max - min) * hole / 2.0 });
        let start = rim.point(0.0);
        loops.push(vec![builder.edge(rim, start, start).reversed()]);
    }
    builder.face(surface.clone(), true, loops);
    model_of(builder.finish(ShellKind::Sheet))
}

/// The whole turn of a surface of revolution between two values of v.
pub(crate) fn ring(surface: Surface, from: f64, to: f64) -> Model {
    let mut builder = BrepBuilder::default();
    builder.face(surface, true, Vec::new());
    let mut brep = builder.finish(ShellKind::Sheet);
    brep.faces[0].window = Some([Span { start: 0.0, end: TAU }, Span { start: from, end: to }]);
    model_of(brep)
}

/// Radius 1 at z = 0, and 2 at z = 1.
pub(crate) fn test_cone() -> Surface {
    Surface::Cone { frame: Frame::WORLD, radius: 1.0, half_angle: TAU / 8.0 }
}

/// The spline through a function's values, which is that function if it is a polynomial of these degrees.
pub(crate) fn spline(degrees: [usize; 2], spans: usize, point: impl Fn(f64, f64) -> DVec3) -> Surface {
    let breaks: Vec<f64> = (0..=spans).map(|k| k as f64 / spans as f64).collect();
    let [u, v] = degrees.map(|degree| Knots::clamped(degree, &breaks).unwrap());
    let (columns, count) = (v.point_count(), u.point_count() * v.point_count());
    let place = |k: usize| (u.greville(k / columns), v.greville(k % columns));
    let mut matrix = Sparse::new(0, count);
    for (x, y) in (0..count).map(place) {
        let (a, b) = (u.basis_at(x), v.basis_at(y));
        matrix.push_row(a.terms(0).flat_map(|(i, a)| b.terms(0).map(move |(j, b)| (i * columns + j, a * b))));
    }
    let mut values: Vec<f64> =
        (0..3 * count).map(|k| point(place(k % count).0, place(k % count).1)[k / count]).collect();
    matrix.solve(&mut values).unwrap();
    let points: Vec<DVec3> =
        (0..count).map(|k| dvec3(values[k], values[count + k], values[2 * count + k])).collect();
    Surface::Nurbs(NurbsSurface::new(u, v, &points, None).unwrap())
}

pub(crate) fn on_tangent(t: f64, out: f64) -> DVec3 {
    dvec3(t, t * t, t * t * t) + dvec3(1.0, 2.0 * t, 3.0 * t * t) * out
}

pub(crate) fn tangent_surface() -> Surface {
    spline([3, 1], 1, |u, v| on_tangent(u, 0.3 + 0.7 * v) * 40.0)
}

/// The same kind of surface, with no line of its parameters straight.
pub(crate) fn skew_tangent_surface() -> Surface {
    spline([3, 3], 1, |u, v| on_tangent(0.7 * u + 0.3 * v, 0.5 + 0.6 * v - 0.2 * u) * 40.0)
}

pub(crate) fn oblique_cone() -> Surface {
    spline([3, 1], 1, |u, v| {
        dvec3(80.0 * u, 120.0 * u * (1.0 - u) * (1.3 - u), 0.0).lerp(dvec3(10.0, -20.0, 100.0), 0.6 * v)
    })
}

pub(crate) fn twisted() -> Surface {
    spline([2, 1], 1, |u, v| dvec3(100.0 * u, 90.0 * u * (1.0 - u) + 12.0 * v * (u - 0.5), 50.0 * v))
}

/// Turned, moved far, scaled and perhaps mirrored.
pub(crate) fn posed(mut model: Model, scale: f64) -> Model {
    let turn = DQuat::from_axis_angle(dvec3(1.0, 2.0, 3.0).normalize(), 1.1);
    model.roots[0].placement =
        DAffine3::from_scale_rotation_translation(DVec3::splat(scale), turn, dvec3(900.0, -400.0, 70.0));
    model
}

#[track_caller]
pub(crate) fn made(model: &Model, method: Method, tolerance_mm: f64) -> Approximation {
    approximate(
        model,
        &choose_faces(model, &[]).unwrap(),
        &Options::new(Some(method), tolerance_mm),
        &Progress::default(),
    )
    .unwrap()
}
