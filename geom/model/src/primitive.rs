//! The four simple solids: building them, and recognising them in a body.

use glam::{DVec3, dvec3};
use planish_kernel::{Bounds, Curve, Frame, Surface};

use crate::{Brep, BrepBuilder, Shell, ShellKind};

/// Sizes and directions that differ by less than this share count as equal.
const SAME: f64 = 1e-7;

/// A simple solid that stands in a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    /// From the frame's origin to these coordinates.
    Box(DVec3),
    /// Its base is centred on the origin, and it rises along z.
    Cylinder {
        /// The radius.
        radius: f64,
        /// The height.
        height: f64,
    },
    /// Its base is centred on the origin, and its apex is on z.
    Cone {
        /// The radius of the base.
        radius: f64,
        /// The height.
        height: f64,
    },
    /// Centred on the origin.
    Sphere {
        /// The radius.
        radius: f64,
    },
}

impl Primitive {
    /// Its lengths: x, y and z, or the radius and then the height.
    pub fn sizes(&self) -> Vec<f64> {
        match *self {
            Self::Box(size) => size.to_array().into(),
            Self::Cylinder { radius, height } | Self::Cone { radius, height } => vec![radius, height],
            Self::Sphere { radius } => vec![radius],
        }
    }

    /// Adds it as a shell of its own. Its sizes must be positive.
    pub fn add_to(&self, brep: &mut Brep, frame: &Frame) {
        let mut builder = BrepBuilder::from(std::mem::take(brep));
        let Frame { origin, x, z, .. } = *frame;
        match *self {
            Self::Box(size) => {
                for (axis, far) in (0..3).flat_map(|axis| [(axis, 0.0), (axis, 1.0)]) {
                    let turn = |p: [f64; 3]| dvec3(p[(3 - axis) % 3], p[(4 - axis) % 3], p[(5 - axis) % 3]);
                    let mut corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
                        .map(|[a, b]| frame.point(turn([far, a, b]) * size));
                    if far == 0.0 {
                        corners.reverse();
                    }
                    let outline = builder.polygon(&corners);
                    builder.flat_face(corners[0], [x, frame.y, z][axis] * (2.0 * far - 1.0), vec![outline]);
                }
            }
            Self::Cylinder { radius, height } => {
                let (top, low) = (origin + z * height, origin + x * radius);
                let high = top + x * radius;
                let (base, rim) = (builder.arc(origin, z, low, low), builder.arc(top, z, high, high));
                let seam = builder.line(low, high);
                let outline = vec![base, seam, rim.reversed(), seam.reversed()];
                builder.face(Surface::Cylinder { frame: *frame, radius }, true, vec![outline]);
                builder.flat_face(origin, -z, vec![vec![base.reversed()]]);
                builder.flat_face(top, z, vec![vec![rim]]);
            }
            Self::Cone { radius, height } => {
                let low = origin + x * radius;
                let (base, seam) = (builder.arc(origin, z, low, low), builder.line(low, origin + z * height));
                // A cone widens along its own axis.
                let frame = Frame::new(origin, Some(-z), Some(x));
                let cone = Surface::Cone { frame, radius, half_angle: radius.atan2(height) };
                builder.face(cone, true, vec![vec![base, seam, seam.reversed()]]);
                builder.flat_face(origin, -z, vec![vec![base.reversed()]]);
            }
            Self::Sphere { radius } => {
                builder.face(Surface::Sphere { frame: *frame, radius }, true, Vec::new());
            }
        }
        *brep = builder.finish(ShellKind::Outer);
    }

    /// The primitive that a closed shell of a body bounds exactly, however its faces are divided.
    pub fn of_shell(brep: &Brep, shell: &Shell) -> Option<(Self, Frame)> {
        let faces = &brep.faces[shell.faces.clone()];
        if shell.kind != ShellKind::Outer || !brep.is_closed(shell) {
            return None;
        }
        let (mut planes, mut round) = (Vec::new(), Vec::new());
        for face in faces {
            match *face.surface {
                Surface::Plane { frame } if face.loops.len() == 1 => planes.push(frame),
                Surface::Plane { .. } => return None,
                _ => round.push(&*face.surface),
            }
        }
        let Some(&first) = round.first() else { return as_box(brep, shell, &planes) };
        let along = |a: &Frame, b: &Frame| a.z.cross(b.z).length() < SAME;
        let height_in =
            |frame: &Frame, plane: &Frame| along(frame, plane).then(|| frame.local(plane.origin).z);
        match (first, &planes[..]) {
            (&Surface::Sphere { frame, radius }, []) => {
                let same = |other: &&Surface| {
                    matches!(**other, Surface::Sphere { frame: f, radius: r }
                        if f.origin.distance(frame.origin) + (r - radius).abs() < SAME * radius)
                };
                round.iter().all(same).then_some((Self::Sphere { radius }, frame))
            }
            (&Surface::Cylinder { frame, radius }, [a, b]) => {
                let same = |other: &&Surface| {
                    matches!(**other, Surface::Cylinder { frame: f, radius: r } if along(&f, &frame)
                        && frame.local(f.origin).truncate().length() + (r - radius).abs() < SAME * radius)
                };
                let (a, b) = (height_in(&frame, a)?, height_in(&frame, b)?);
                let base = Frame { origin: frame.origin + frame.z * a.min(b), ..frame };
                (a != b && round.iter().all(same))
                    .then_some((Self::Cylinder { radius, height: (a - b).abs() }, base))
            }
            (&Surface::Cone { frame, half_angle, .. }, [plane]) => {
                let (tip, base) = (apex(first)?, frame.origin + frame.z * height_in(&frame, plane)?);
                let height = tip.distance(base);
                let same = |other: &&Surface| {
                    matches!(**other, Surface::Cone { frame: f, half_angle: angle, .. } if along(&f, &frame)
                        && (angle.abs() - half_angle.abs()).abs() < SAME
                        && apex(other).is_some_and(|apex| apex.distance(tip) < SAME * height))
                };
                let cone = Self::Cone { radius: height * half_angle.tan().abs(), height };
                round.iter().all(same).then(|| (cone, Frame::new(base, Some(tip - base), Some(frame.x))))
            }
            _ => None,
        }
    }
}

fn apex(surface: &Surface) -> Option<DVec3> {
    let Surface::Cone { frame, radius, half_angle } = surface else { return None };
    Some(frame.origin - frame.z * radius / half_angle.tan()).filter(|apex| apex.is_finite())
}

fn as_box(brep: &Brep, shell: &Shell, planes: &[Frame]) -> Option<(Primitive, Frame)> {
    let [_, second, .., last] = planes else { return None };
    let x = [second].into_iter().chain(planes).find(|plane| plane.z.dot(last.z).abs() < SAME)?;
    let axes = Frame::new(DVec3::ZERO, Some(last.z), Some(x.z));
    let edges = || brep.coedges(shell.faces.clone()).map(|coedge| &brep.edges[coedge.edge as usize]);
    let corners = || edges().flat_map(|edge| brep.edge_ends(edge)).map(|point| axes.local(point));
    let bounds = Bounds::of(corners());
    let on_corner = |p: DVec3| (p - bounds.min).min(bounds.max - p).max_element() < SAME * bounds.diagonal();
    let is_box = planes.len() == 6
        && planes.iter().all(|plane| axes.local(plane.z).abs().element_sum() < 1.0 + SAME)
        && edges().all(|edge| matches!(*edge.curve, Curve::Line { .. }))
        && corners().all(on_corner)
        && bounds.size().min_element() > 0.0;
    is_box.then(|| (Primitive::Box(bounds.size()), Frame { origin: axes.point(bounds.min), ..axes }))
}
