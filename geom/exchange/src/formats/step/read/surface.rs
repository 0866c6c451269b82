//! Surfaces.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use glam::DVec2;
use planish_kernel::{Span, Surface};
use planish_model::ProblemKind;

use super::curve::directed;
use super::geometry::{Geometry, within_reach};
use crate::part21::{Decoded, Kind, Record};

/// A surface of the kernel, and what the file's surface adds to it.
#[derive(Clone)]
pub(super) struct Carrier {
    pub(super) surface: Arc<Surface>,
    /// Whether the file's surface has the normal of `surface`.
    pub(super) same_sense: bool,
    /// The part that a rectangular trimmed surface keeps.
    pub(super) window: Option<[Span; 2]>,
    /// Whether it is the inner sheet of a torus that crosses its axis.
    lemon: bool,
}

impl Carrier {
    /// The surface of a face that has no edges to say which sheet of a torus it lies on.
    pub(super) fn boundless(&self) -> Arc<Surface> {
        match *self.surface {
            Surface::Torus { frame, major, minor } if self.lemon && self.window.is_none() => {
                Arc::new(Surface::Torus { frame, major: -major.abs(), minor })
            }
            _ => self.surface.clone(),
        }
    }
}

impl Geometry<'_> {
    pub(super) fn surface(&self, record: Record) -> Decoded<Carrier> {
        let whole =
            |surface| Carrier { surface: Arc::new(surface), same_sense: true, window: None, lemon: false };
        match record.kind() {
            kind if (Kind::Plane..=Kind::DegenerateToroidalSurface).contains(&kind) => {
                let (surface, lemon) = self.elementary(record)?;
                // Mirroring reversed the frame's z, and v with it.
                let same_sense = kind == Kind::Plane || self.handedness() > 0.0;
                Ok(Carrier { lemon, same_sense, ..whole(surface) })
            }
            kind if (Kind::BSplineSurface..=Kind::BSplineSurfaceWithKnots).contains(&kind) => {
                Ok(whole(Surface::Nurbs(self.spline_surface(record)?)))
            }
            Kind::SurfaceOfLinearExtrusion | Kind::SurfaceOfRevolution => self.nested(record, |inner| {
                let mut fields = record.fields(Kind::SweptSurface, 1)?;
                let profile = inner.curve(fields.record()?)?;
                let path = fields.then(record.kind())?.record()?;
                Ok(whole(match record.kind() {
                    Kind::SurfaceOfRevolution => Surface::Revolution { profile, frame: inner.frame(path)? },
                    _ => Surface::Extrusion { profile, direction: inner.vector(path)? },
                }))
            }),
            Kind::OffsetSurface => self.nested(record, |inner| {
                let mut fields = record.at(1)?;
                let carrier = inner.surface(fields.record()?)?;
                let sign = if carrier.same_sense { inner.handedness() } else { -inner.handedness() };
                let distance = inner.length(record, &mut fields)? * sign;
                let surface = match &*carrier.surface {
                    Surface::Offset { basis, distance: first } => {
                        Surface::Offset { basis: basis.clone(), distance: first + distance }
                    }
                    _ => Surface::Offset { basis: carrier.surface.clone(), distance },
                };
                Ok(Carrier { surface: Arc::new(surface), ..carrier })
            }),
            Kind::RectangularTrimmedSurface => self.nested(record, |inner| inner.rectangle(record)),
            Kind::CurveBoundedSurface => self.nested(record, |inner| inner.surface(record.at(1)?.record()?)),
            Kind::SurfaceReplica => self.replica(record, |inner, parent| inner.surface(parent)),
            _ => Err(record.is_not("a surface")),
        }
    }

    /// The surface, and whether it is a lemon.
    fn elementary(&self, record: Record) -> Decoded<(Surface, bool)> {
        let mut fields = record.fields(Kind::ElementarySurface, 1)?;
        let frame = self.frame(fields.record()?)?;
        let degenerate = record.kind() == Kind::DegenerateToroidalSurface;
        fields.then(if degenerate { Kind::ToroidalSurface } else { record.kind() })?;
        let surface = match record.kind() {
            Kind::Plane => Surface::Plane { frame },
            Kind::CylindricalSurface => {
                Surface::Cylinder { frame, radius: self.radius(record, &mut fields)? }
            }
            Kind::SphericalSurface => Surface::Sphere { frame, radius: self.radius(record, &mut fields)? },
            Kind::ConicalSurface => {
                let radius = self.length(record, &mut fields)?;
                let half_angle = self.cone_angle(record, fields.real()?)? * self.handedness();
                Surface::Cone { frame, radius, half_angle }
            }
            _ => {
                let major = self.length(record, &mut fields)?;
                Surface::Torus { frame, major, minor: self.radius(record, &mut fields)? }
            }
        };
        Ok((surface, degenerate && !fields.then(record.kind())?.flag()?))
    }

    fn cone_angle(&self, record: Record, written: f64) -> Decoded<f64> {
        let angle = written * self.units.angle_rad;
        if angle.abs() < FRAC_PI_2 {
            return Ok(angle);
        }
        if written.abs() >= 90.0 {
            return Err(record.fault(format!("the cone's half angle {written} is not acute")));
        }
        let message =
            format!("the cone's half angle {written} is too large for its unit; degrees are assumed");
        self.report.warn(ProblemKind::Unit, record, message);
        Ok(written.to_radians())
    }

    fn rectangle(&self, record: Record) -> Decoded<Carrier> {
        let mut fields = record.at(1)?;
        let carrier = self.surface(fields.record()?)?;
        let (units, ranges) = (self.surface_units(&carrier.surface), carrier.surface.ranges());
        let limits = [[fields.real()?, fields.real()?], [fields.real()?, fields.real()?]];
        let senses = [fields.flag()?, fields.flag()?];
        let window = [0, 1].map(|axis| {
            let [start, end] = limits[axis].map(|limit| limit * units[axis]);
            let Span { start, end } = directed(start, end, senses[axis], ranges[axis]);
            Span { start: start.min(end), end: start.max(end) }
        });
        // Some systems trim an endless direction at 1e100, which only matters if no loop trims it again.
        let corners = [0.0, 1.0].map(|share| DVec2::from(window.map(|span| span.at(share))));
        let usable = corners.iter().all(|&uv| within_reach(record, carrier.surface.point(uv)).is_ok());
        let same_sense = carrier.same_sense == (senses[0] == senses[1]);
        Ok(Carrier { window: usable.then_some(window), same_sense, ..carrier })
    }

    /// What one unit of u and of v in the file is in ours.
    pub(super) fn surface_units(&self, surface: &Surface) -> DVec2 {
        let (length, angle) = (self.units.length_mm, self.units.angle_rad);
        match surface {
            Surface::Plane { .. } => DVec2::splat(length),
            Surface::Cylinder { .. } | Surface::Cone { .. } => DVec2::new(angle, length * self.handedness()),
            Surface::Sphere { .. } | Surface::Torus { .. } => DVec2::new(angle, angle * self.handedness()),
            Surface::Nurbs(_) => DVec2::ONE,
            Surface::Extrusion { profile, .. } => DVec2::new(self.curve_unit(profile), 1.0),
            Surface::Revolution { profile, .. } => DVec2::new(angle, self.curve_unit(profile)),
            Surface::Offset { basis, .. } => self.surface_units(basis),
        }
    }
}
