//! The simple shape that an edge or a face has. Analytic geometry says so itself; the rest is fitted.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec3};
use planish_kernel::{Curve, Surface};
use planish_model::{FaceMesh, Shape, ShapeMesh};

use super::edge::Path;
use super::fit;

/// A face is recognised from at most about so many of its vertices, and as many points between them.
const SAMPLES: usize = 2000;

/// What something is, as a designer would say. Axes and normals are unit vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields say what they are")]
pub enum Form {
    /// A vertex or a point.
    Point(DVec3),
    /// A straight edge.
    Line { ends: [DVec3; 2] },
    /// A circle, or an arc that turns through `sweep_rad`.
    Circle { centre: DVec3, axis: DVec3, radius: f64, sweep_rad: f64 },
    /// A flat face.
    Plane { point: DVec3, normal: DVec3 },
    /// A face that goes `sweep_rad` round the axis through `point`. That angle is only as good as a mesh
    /// shows it, so a whole cylinder falls a little short of a turn.
    Cylinder { point: DVec3, axis: DVec3, radius: f64, sweep_rad: f64 },
    /// A conical face round the axis through `point`.
    Cone { point: DVec3, axis: DVec3, half_angle_rad: f64 },
    /// A spherical face.
    Sphere { centre: DVec3, radius: f64 },
    /// A toroidal face.
    Torus { centre: DVec3, axis: DVec3, major: f64, minor: f64 },
    /// None of these.
    Free,
}

impl Form {
    /// A point's place, or the centre of a circle, sphere or torus.
    pub fn centre(&self) -> Option<DVec3> {
        match *self {
            Self::Point(centre)
            | Self::Circle { centre, .. }
            | Self::Sphere { centre, .. }
            | Self::Torus { centre, .. } => Some(centre),
            _ => None,
        }
    }

    /// A point and the direction of a line, or of the axis of something round.
    pub fn axis(&self) -> Option<(DVec3, DVec3)> {
        match *self {
            Self::Line { ends: [from, to] } => Some((from, (to - from).try_normalize()?)),
            Self::Circle { centre: point, axis, .. }
            | Self::Torus { centre: point, axis, .. }
            | Self::Cylinder { point, axis, .. }
            | Self::Cone { point, axis, .. } => Some((point, axis)),
            _ => None,
        }
    }

    /// A placement that stretches leaves nothing round.
    pub(super) fn placed(self, placement: &DAffine3) -> Self {
        let (matrix, scale) = (placement.matrix3, placement.matrix3.x_axis.length());
        let similar = (matrix.transpose() * matrix * scale.powi(-2)).abs_diff_eq(DMat3::IDENTITY, 1e-7);
        let (at, along) = (|point| placement.transform_point3(point), |axis: DVec3| matrix * axis / scale);
        match self {
            Self::Point(point) => Self::Point(at(point)),
            Self::Line { ends } => Self::Line { ends: ends.map(at) },
            Self::Plane { point, normal } => {
                Self::Plane { point: at(point), normal: (matrix.inverse().transpose() * normal).normalize() }
            }
            _ if !similar => Self::Free,
            Self::Circle { centre, axis, radius, sweep_rad } => {
                Self::Circle { centre: at(centre), axis: along(axis), radius: radius * scale, sweep_rad }
            }
            Self::Cylinder { point, axis, radius, sweep_rad } => {
                Self::Cylinder { point: at(point), axis: along(axis), radius: radius * scale, sweep_rad }
            }
            Self::Cone { point, axis, half_angle_rad } => {
                Self::Cone { point: at(point), axis: along(axis), half_angle_rad }
            }
            Self::Sphere { centre, radius } => Self::Sphere { centre: at(centre), radius: radius * scale },
            Self::Torus { centre, axis, major, minor } => {
                let [major, minor] = [major, minor].map(|radius| radius * scale);
                Self::Torus { centre: at(centre), axis: along(axis), major, minor }
            }
            Self::Free => Self::Free,
        }
    }
}

pub(super) fn of_path(path: &Path) -> Form {
    match path {
        Path::Exact(Curve::Line { .. }, _) => Form::Line { ends: path.ends() },
        Path::Exact(Curve::Circle { frame, radius }, span) => {
            let sweep_rad = span.width();
            Form::Circle { centre: frame.origin, axis: frame.z, radius: radius.abs(), sweep_rad }
        }
        _ => {
            let points = path.samples();
            if fit::is_straight(&points) {
                return Form::Line { ends: path.ends() };
            }
            // The corners of any triangle, rectangle or hexagon lie on a circle too.
            let Some((centre, axis, radius)) = fit::circle(&points).filter(|_| points.len() > 9) else {
                return Form::Free;
            };
            let turns = points.windows(2).map(|pair| (pair[0] - centre).angle_between(pair[1] - centre));
            Form::Circle { centre, axis, radius, sweep_rad: turns.sum::<f64>().min(TAU) }
        }
    }
}

pub(super) fn of_face(shape: &Shape, mesh: &ShapeMesh, face: usize) -> Form {
    let Some(mesh) = mesh.faces.get(face) else { return Form::Free };
    let surface = if let Shape::Brep(brep) = shape { Some(&*brep.faces[face].surface) } else { None };
    let sweep = |point, axis| fit::sweep(&mesh.positions, point, axis);
    let cylinder =
        |point, axis, radius| Form::Cylinder { point, axis, radius, sweep_rad: sweep(point, axis) };
    match surface {
        Some(&Surface::Plane { frame }) => Form::Plane { point: frame.origin, normal: frame.z },
        Some(&Surface::Cylinder { frame, radius }) => cylinder(frame.origin, frame.z, radius.abs()),
        Some(&Surface::Cone { frame, half_angle, .. }) => {
            Form::Cone { point: frame.origin, axis: frame.z, half_angle_rad: half_angle.abs() }
        }
        Some(&Surface::Sphere { frame, radius }) => {
            Form::Sphere { centre: frame.origin, radius: radius.abs() }
        }
        Some(&Surface::Torus { frame, major, minor }) => {
            Form::Torus { centre: frame.origin, axis: frame.z, major: major.abs(), minor: minor.abs() }
        }
        _ => {
            let samples = samples(surface, mesh);
            let plane = || fit::plane(&samples).map(|(point, normal)| Form::Plane { point, normal });
            let tube = || fit::cylinder(&samples).map(|(point, axis, radius)| cylinder(point, axis, radius));
            let ball = || fit::sphere(&samples).map(|(centre, radius)| Form::Sphere { centre, radius });
            plane().or_else(tube).or_else(ball).unwrap_or(Form::Free)
        }
    }
}

/// Points of a face with their normals, from the exact surface where there is one.
fn samples(surface: Option<&Surface>, mesh: &FaceMesh) -> Vec<(DVec3, DVec3)> {
    let Some(surface) = surface else {
        return mesh.positions.iter().zip(&mesh.normals).map(|(&point, n)| (point, n.as_dvec3())).collect();
    };
    if mesh.parameters.len() != mesh.positions.len() {
        return Vec::new();
    }
    let inside = mesh.triangles.iter().step_by(1 + mesh.triangles.len() / SAMPLES).flat_map(|corners| {
        let [a, b, c] = corners.map(|k| mesh.parameters[k as usize]);
        [(a + b + c) / 3.0, a * 0.7 + b * 0.2 + c * 0.1]
    });
    let vertices = mesh.parameters.iter().copied().step_by(1 + mesh.parameters.len() / SAMPLES);
    vertices.chain(inside).map(|uv| surface.point_and_normal(uv)).collect()
}
