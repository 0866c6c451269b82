//! Shapes after a rigid motion. Every curve and surface keeps its parameters.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_kernel::{Curve, Frame, NurbsCurve, NurbsSurface, Segment, Surface};
use planish_model::Shape;

pub(crate) fn shape(shape: &Shape, by: &DAffine3) -> Shape {
    let mut shape = shape.clone();
    let shift = |point: &mut DVec3| *point = by.transform_point3(*point);
    match &mut shape {
        Shape::Brep(brep) => {
            brep.vertices.iter_mut().for_each(|vertex| shift(&mut vertex.point));
            brep.edges.iter_mut().for_each(|edge| edge.curve = curve(&edge.curve, by));
            brep.faces.iter_mut().for_each(|face| face.surface = surface(&face.surface, by));
        }
        Shape::Faceted(faceted) => {
            let mesh = Arc::make_mut(&mut faceted.mesh);
            for face in mesh.faces.iter_mut().map(Arc::make_mut) {
                face.positions.iter_mut().for_each(shift);
                face.normals
                    .iter_mut()
                    .for_each(|normal| *normal = (by.matrix3 * normal.as_dvec3()).as_vec3());
            }
            mesh.edges.iter_mut().flat_map(|edge| &mut edge.points).for_each(shift);
        }
    }
    shape
}

fn turn(frame: &mut Frame, by: &DAffine3) {
    let [x, y, z] = [frame.x, frame.y, frame.z].map(|axis| by.matrix3 * axis);
    *frame = Frame { origin: by.transform_point3(frame.origin), x, y, z };
}

fn net(points: impl Iterator<Item = (DVec3, f64)>, by: &DAffine3) -> (Vec<DVec3>, Vec<f64>) {
    points.map(|(point, weight)| (by.transform_point3(point), weight)).unzip()
}

fn curve(curve: &Curve, by: &DAffine3) -> Arc<Curve> {
    let mut curve = curve.clone();
    match &mut curve {
        Curve::Line { origin, direction } => {
            (*origin, *direction) = (by.transform_point3(*origin), by.matrix3 * *direction)
        }
        Curve::Circle { frame, .. }
        | Curve::Ellipse { frame, .. }
        | Curve::Hyperbola { frame, .. }
        | Curve::Parabola { frame, .. } => turn(frame, by),
        Curve::Nurbs(nurbs) => {
            let (points, weights) = net(nurbs.control_points(), by);
            *nurbs = NurbsCurve::new(nurbs.knots().clone(), &points, Some(&weights))
                .expect("a moved spline is as sound as it was");
        }
        Curve::Chain(chain) => {
            let moved =
                |segment: &Segment| Segment { curve: self::curve(&segment.curve, by), span: segment.span };
            *chain = Vec::from_iter(chain.segments().iter().map(moved)).into();
        }
        Curve::OnSurface { surface, .. } => *surface = self::surface(surface, by),
        Curve::Offset { basis, direction, .. } => {
            (*basis, *direction) = (self::curve(basis, by), by.matrix3 * *direction)
        }
    }
    Arc::new(curve)
}

fn surface(surface: &Surface, by: &DAffine3) -> Arc<Surface> {
    let mut surface = surface.clone();
    match &mut surface {
        Surface::Plane { frame }
        | Surface::Cylinder { frame, .. }
        | Surface::Cone { frame, .. }
        | Surface::Sphere { frame, .. }
        | Surface::Torus { frame, .. } => turn(frame, by),
        Surface::Nurbs(nurbs) => {
            let ((points, weights), [u, v]) = (net(nurbs.control_points(), by), nurbs.knots().clone());
            *nurbs = NurbsSurface::new(u, v, &points, Some(&weights))
                .expect("a moved spline is as sound as it was");
        }
        Surface::Extrusion { profile, direction } => {
            (*profile, *direction) = (curve(profile, by), by.matrix3 * *direction)
        }
        Surface::Revolution { profile, frame } => {
            *profile = curve(profile, by);
            turn(frame, by);
        }
        Surface::Offset { basis, .. } => *basis = self::surface(basis, by),
    }
    Arc::new(surface)
}
