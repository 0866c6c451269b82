//! Stretches of curves and surfaces as NURBS of exactly their shape.
//!
//! Straight and spline directions keep their parameters. An angle keeps its value at the ends of its arcs.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, DVec4};

use crate::{Curve, Frame, Knots, Lines, NurbsCurve, NurbsSurface, Surface};

/// The unit circle between two angles, in equal arcs of at most a quarter turn: knots, points and weights.
fn arcs(from: f64, to: f64) -> Option<(Knots, Vec<(DVec2, f64)>)> {
    let count = ((to - from) / FRAC_PI_2 - 1e-9).ceil().clamp(1.0, 4096.0) as usize;
    let half = (to - from) / (2 * count) as f64;
    let angle = |i: usize| if i == 2 * count { to } else { from + half * i as f64 };
    let point = |i: usize| {
        let weight = if i % 2 == 1 { half.cos() } else { 1.0 };
        (DVec2::from_angle(angle(i)) / weight, weight)
    };
    let knots = Knots::clamped(2, &Vec::from_iter((0..=count).map(|k| angle(2 * k)))).ok()?.bezier();
    Some((knots, (0..=2 * count).map(point).collect()))
}

fn ellipse(centre: DVec3, x: DVec3, y: DVec3, from: f64, to: f64) -> Option<NurbsCurve> {
    let (knots, unit) = arcs(from, to)?;
    let (points, weights): (Vec<_>, Vec<_>) =
        unit.iter().map(|(p, w)| (centre + x * p.x + y * p.y, w)).unzip();
    NurbsCurve::new(knots, &points, Some(&weights)).ok()
}

fn line(point: impl Fn(f64) -> DVec3, from: f64, to: f64) -> Option<NurbsCurve> {
    NurbsCurve::new(Knots::clamped(1, &[from, to]).ok()?, &[point(from), point(to)], None).ok()
}

fn revolved(profile: &NurbsCurve, frame: &Frame, from: f64, to: f64) -> Option<NurbsSurface> {
    let (knots, unit) = arcs(from, to)?;
    let row = |(point, weight): (DVec3, f64)| {
        let local = frame.local(point);
        let turned = |&(by, scale): &(DVec2, f64)| -> DVec4 {
            frame.point(by.rotate(local.truncate()).extend(local.z)).extend(1.0) * (weight * scale)
        };
        unit.iter().map(turned).collect()
    };
    Lines { knots, rows: profile.control_points().map(row).collect() }.surface(0, profile.knots()).ok()
}

/// The knots of a stretch that lies within their range, but for rounding.
fn stretch(knots: &Knots, from: f64, to: f64) -> Option<Knots> {
    let (min, max) = knots.range();
    let slack = 1e-9 * (max - min);
    (from >= min - slack && to <= max + slack).then(|| knots.between(from, to).ok())?
}

impl Curve {
    /// The stretch between two rising parameters, for a line, a circle, an ellipse, or a spline within its range.
    pub fn as_nurbs(&self, from: f64, to: f64) -> Option<NurbsCurve> {
        match self {
            Self::Line { .. } => line(|t| self.point(t), from, to),
            Self::Circle { frame, radius } => {
                ellipse(frame.origin, frame.x * *radius, frame.y * *radius, from, to)
            }
            Self::Ellipse { frame, semi_axes } => {
                ellipse(frame.origin, frame.x * semi_axes.x, frame.y * semi_axes.y, from, to)
            }
            Self::Nurbs(nurbs) => nurbs.on_knots(stretch(nurbs.knots(), from, to)?).ok(),
            _ => None,
        }
    }
}

impl Surface {
    /// A rectangle of parameters. There is none for an offset surface, a sweep of a curve that has none, or a
    /// spline beyond its range.
    pub fn as_nurbs(&self, min: DVec2, max: DVec2) -> Option<NurbsSurface> {
        let swept = |profile: NurbsCurve, direction: DVec3| {
            let moved = |by: f64| {
                profile
                    .control_points()
                    .map(|(point, weight)| (point + direction * by).extend(1.0) * weight)
                    .collect()
            };
            let lines = Lines { knots: profile.knots().clone(), rows: vec![moved(min.y), moved(max.y)] };
            lines.surface(0, &Knots::clamped(1, &[min.y, max.y]).ok()?).ok()
        };
        let tube = |frame: &Frame, major: f64, minor: f64| {
            let profile =
                ellipse(frame.origin + frame.x * major, frame.x * minor, frame.z * minor, min.y, max.y)?;
            revolved(&profile, frame, min.x, max.x)
        };
        match self {
            Self::Plane { frame } => swept(line(|u| frame.origin + frame.x * u, min.x, max.x)?, frame.y),
            Self::Cylinder { frame, .. } | Self::Cone { frame, .. } => {
                revolved(&line(|v| self.point(DVec2::new(0.0, v)), min.y, max.y)?, frame, min.x, max.x)
            }
            Self::Sphere { frame, radius } => tube(frame, 0.0, *radius),
            Self::Torus { frame, major, minor } => tube(frame, *major, *minor),
            Self::Extrusion { profile, direction } => swept(profile.as_nurbs(min.x, max.x)?, *direction),
            Self::Revolution { profile, frame } => {
                revolved(&profile.as_nurbs(min.y, max.y)?, frame, min.x, max.x)
            }
            Self::Nurbs(nurbs) => {
                let [u, v] = [0, 1].map(|axis| stretch(&nurbs.knots()[axis], min[axis], max[axis]));
                nurbs.on_knots(0, u?).ok()?.on_knots(1, v?).ok()
            }
            Self::Offset { .. } => None,
        }
    }
}
