//! A body turned, scaled and shifted, with its curves and surfaces as exact as they were.

use std::sync::Arc;

use glam::{DQuat, DVec2, DVec3};
use planish_kernel::{Curve, Frame, NurbsCurve, NurbsSurface, Segment, Span, Surface};
use planish_model::Brep;

/// A turn, then a scaling, then a shift.
#[derive(Clone, Copy)]
pub(crate) struct Motion {
    pub(crate) turn: DQuat,
    pub(crate) scale: f64,
    pub(crate) shift: DVec3,
}

impl Motion {
    pub(crate) fn body(&self, brep: &Brep) -> Brep {
        let mut moved = brep.clone();
        moved.vertices.iter_mut().for_each(|vertex| vertex.point = self.point(vertex.point));
        moved.edges.iter_mut().for_each(|edge| edge.curve = self.curve(&edge.curve));
        for face in &mut moved.faces {
            let growth = self.parameter_growth(&face.surface);
            let grown = |span: Span, by: f64| Span { start: span.start * by, end: span.end * by };
            face.window = face.window.map(|[u, v]| [grown(u, growth.x), grown(v, growth.y)]);
            face.surface = self.surface(&face.surface);
        }
        moved
    }

    fn point(&self, point: DVec3) -> DVec3 {
        self.turn * point * self.scale + self.shift
    }

    fn frame(&self, frame: &Frame) -> Frame {
        let [x, y, z] = [frame.x, frame.y, frame.z].map(|axis| self.turn * axis);
        Frame { origin: self.point(frame.origin), x, y, z }
    }

    fn net(&self, points: impl Iterator<Item = (DVec3, f64)>) -> (Vec<DVec3>, Vec<f64>) {
        points.map(|(point, weight)| (self.point(point), weight)).unzip()
    }

    /// Parameters that are lengths grow with the body.
    fn parameter_growth(&self, surface: &Surface) -> DVec2 {
        match surface {
            Surface::Plane { .. } => DVec2::splat(self.scale),
            Surface::Cylinder { .. } | Surface::Cone { .. } => DVec2::new(1.0, self.scale),
            Surface::Offset { basis, .. } => self.parameter_growth(basis),
            _ => DVec2::ONE,
        }
    }

    fn curve(&self, curve: &Curve) -> Arc<Curve> {
        let mut moved = curve.clone();
        match &mut moved {
            Curve::Line { origin, direction } => {
                (*origin, *direction) = (self.point(*origin), self.turn * *direction * self.scale);
            }
            Curve::Circle { frame, radius: size } | Curve::Parabola { frame, focal: size } => {
                (*frame, *size) = (self.frame(frame), *size * self.scale);
            }
            Curve::Ellipse { frame, semi_axes } | Curve::Hyperbola { frame, semi_axes } => {
                (*frame, *semi_axes) = (self.frame(frame), *semi_axes * self.scale);
            }
            Curve::Nurbs(nurbs) => {
                let (points, weights) = self.net(nurbs.control_points());
                *nurbs =
                    NurbsCurve::new(nurbs.knots().clone(), &points, Some(&weights)).expect("it was sound");
            }
            Curve::Chain(chain) => {
                let segment =
                    |segment: &Segment| Segment { curve: self.curve(&segment.curve), span: segment.span };
                *chain = Vec::from_iter(chain.segments().iter().map(segment)).into();
            }
            Curve::OnSurface { surface, scale, .. } => {
                *scale *= self.parameter_growth(surface);
                *surface = self.surface(surface);
            }
            Curve::Offset { basis, distance, direction } => {
                (*basis, *distance, *direction) =
                    (self.curve(basis), *distance * self.scale, self.turn * *direction);
            }
        }
        Arc::new(moved)
    }

    fn surface(&self, surface: &Surface) -> Arc<Surface> {
        let mut moved = surface.clone();
        match &mut moved {
            Surface::Plane { frame } => *frame = self.frame(frame),
            Surface::Cylinder { frame, radius }
            | Surface::Cone { frame, radius, .. }
            | Surface::Sphere { frame, radius } => {
                (*frame, *radius) = (self.frame(frame), *radius * self.scale)
            }
            Surface::Torus { frame, major, minor } => {
                (*frame, *major, *minor) = (self.frame(frame), *major * self.scale, *minor * self.scale);
            }
            Surface::Nurbs(nurbs) => {
                let ((points, weights), [u, v]) = (self.net(nurbs.control_points()), nurbs.knots().clone());
                *nurbs = NurbsSurface::new(u, v, &points, Some(&weights)).expect("it was sound");
            }
            Surface::Extrusion { profile, direction } => {
                (*profile, *direction) = (self.curve(profile), self.turn * *direction * self.scale);
            }
            Surface::Revolution { profile, frame } => {
                (*profile, *frame) = (self.curve(profile), self.frame(frame))
            }
            Surface::Offset { basis, distance } => {
                (*basis, *distance) = (self.surface(basis), *distance * self.scale)
            }
        }
        Arc::new(moved)
    }
}
