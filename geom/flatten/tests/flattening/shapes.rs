//! Models for the tests.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DVec3, dvec3};
use planish_kernel::{Frame, Knots, NurbsSurface, Span, Surface};
use planish_model::{
    Body, Brep, BrepBuilder, FaceMesh, FacetedShape, Model, Node, Occurrence, Shape, ShapeMesh, ShellKind,
};

pub(crate) fn placed(shape: Shape, placement: DAffine3) -> Model {
    let part = Node { bodies: vec![Body::new("", shape)], ..Node::default() };
    Model { roots: vec![Occurrence::at(part, placement)], ..Model::default() }
}

pub(crate) fn exact(brep: Brep) -> Model {
    placed(Shape::Brep(brep), DAffine3::IDENTITY)
}

pub(crate) fn mesh(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Model {
    let mesh = Arc::new(ShapeMesh {
        faces: vec![FaceMesh { positions, triangles, ..FaceMesh::default() }.into()],
        ..ShapeMesh::default()
    });
    placed(Shape::Faceted(FacetedShape { mesh, ..FacetedShape::default() }), DAffine3::IDENTITY)
}

/// A whole surface, or the part of it between some parameters.
pub(crate) fn face(surface: Surface, window: Option<[[f64; 2]; 2]>) -> Brep {
    let mut builder = BrepBuilder::default();
    builder.face(surface, true, Vec::new());
    let mut brep = builder.finish(ShellKind::Sheet);
    brep.faces[0].window = window.map(|window| window.map(|[start, end]| Span { start, end }));
    brep
}

/// A cylinder or cone about z, between circles of these radii at 0 and at `height`. The second may be nothing.
pub(crate) fn round([low, high]: [f64; 2], height: f64) -> Brep {
    let mut builder = BrepBuilder::default();
    let (from, to, frame) = (dvec3(low, 0.0, 0.0), dvec3(high, 0.0, height), Frame::WORLD);
    let mut loops = vec![vec![builder.arc(DVec3::ZERO, DVec3::Z, from, from)]];
    if high > 0.0 {
        loops.push(vec![builder.arc(DVec3::Z * height, DVec3::Z, to, to).reversed()]);
    }
    let half_angle = (high - low).atan2(height);
    builder.face(
        if low == high {
            Surface::Cylinder { frame, radius: low }
        } else {
            Surface::Cone { frame, radius: low, half_angle }
        },
        true,
        loops,
    );
    builder.finish(ShellKind::Sheet)
}

/// The part of a sphere of 50 mm that is within an angle of its top.
pub(crate) fn cap(angle: f64) -> Brep {
    let (mut builder, on_rim) = (BrepBuilder::default(), dvec3(angle.sin(), 0.0, angle.cos()) * 50.0);
    let rim = builder.arc(DVec3::Z * on_rim.z, DVec3::Z, on_rim, on_rim);
    builder.face(Surface::Sphere { frame: Frame::WORLD, radius: 50.0 }, true, vec![vec![rim]]);
    builder.finish(ShellKind::Sheet)
}

/// A bicubic patch over a square of this size, from the heights of its control points as shares of that.
pub(crate) fn patch<const N: usize>(heights: [[f64; N]; N], size: f64) -> Brep {
    let breaks: Vec<f64> = (0..N - 2).map(|k| k as f64 / (N - 3) as f64).collect();
    let knots = Knots::new(3, [&[0.0; 3][..], &breaks, &[1.0; 3]].concat()).unwrap();
    let point = |k: usize| {
        dvec3((k / N) as f64 / (N - 1) as f64, (k % N) as f64 / (N - 1) as f64, heights[k / N][k % N]) * size
    };
    let points: Vec<DVec3> = (0..N * N).map(point).collect();
    face(Surface::Nurbs(NurbsSurface::new(knots.clone(), knots, &points, None).unwrap()), None)
}

pub(crate) const DOME: [[f64; 4]; 4] =
    [[0.0, 0.15, 0.15, 0.0], [0.25, 0.5, 0.5, 0.25], [0.25, 0.5, 0.5, 0.25], [0.0, 0.15, 0.15, 0.0]];
pub(crate) const SADDLE: [[f64; 4]; 4] =
    [[0.25, 0.1, -0.1, -0.25], [0.1, 0.05, -0.05, -0.1], [-0.1, -0.05, 0.05, 0.1], [-0.25, -0.1, 0.1, 0.25]];

/// The points of a square grid, from its two shares, with the second running fastest.
pub(crate) fn grid(count: usize, point: impl Fn(f64, f64) -> DVec3) -> Vec<DVec3> {
    (0..count * count)
        .map(|k| point((k / count) as f64 / (count - 1) as f64, (k % count) as f64 / (count - 1) as f64))
        .collect()
}

pub(crate) fn on_circle(step: u32, steps: u32, radius: f64, height: f64) -> DVec3 {
    (glam::DVec2::from_angle(TAU * f64::from(step % steps) / f64::from(steps)) * radius).extend(height)
}
