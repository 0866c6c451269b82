//! Points, directions, placements and transformations, in millimetres and radians.

use std::cell::Cell;

use glam::{DAffine3, DMat3, DVec2, DVec3};
use planish_kernel::Frame;
use planish_model::ProblemKind;

use super::report::Report;
use super::units::Units;
use crate::limits;
use crate::part21::{Decoded, Fields, Kind, Record};

/// Decodes geometry in one representation's units.
#[derive(Clone, Copy)]
pub(super) struct Geometry<'a> {
    pub(super) units: Units,
    pub(super) report: &'a Report,
    /// Inside a replica, the transformation of its parent. Its scale is part of `units`.
    replica: Option<&'a DAffine3>,
    depth: u32,
    /// How many curves and surfaces the outermost one has needed so far.
    pieces: Option<&'a Cell<u32>>,
}

/// What a thread needs to make a [`Geometry`] of its own.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) units: Units,
    pub(super) report: &'a Report,
}

impl<'a> Context<'a> {
    #[inline]
    pub(super) fn geometry(self) -> Geometry<'a> {
        Geometry { units: self.units, report: self.report, replica: None, depth: 0, pieces: None }
    }
}

impl Geometry<'_> {
    /// Reads something that `record` is defined through, within the limits on nesting.
    pub(super) fn nested<T>(&self, record: Record, read: impl FnOnce(&Geometry) -> Decoded<T>) -> Decoded<T> {
        let fresh = Cell::new(0);
        let pieces = self.pieces.unwrap_or(&fresh);
        pieces.set(pieces.get() + 1);
        if self.depth >= limits::GEOMETRY_DEPTH {
            return Err(too_deep(record));
        }
        if pieces.get() > limits::GEOMETRY_PIECES {
            let cause = format!("it has more than the limit of {} pieces", limits::GEOMETRY_PIECES);
            return Err(record.fault(cause));
        }
        read(&Geometry { depth: self.depth + 1, pieces: Some(pieces), ..*self })
    }

    /// Reads the parent of a replica, transformed.
    pub(super) fn replica<T>(
        &self,
        record: Record,
        read: impl FnOnce(&Geometry, Record) -> Decoded<T>,
    ) -> Decoded<T> {
        self.nested(record, |inner| {
            let mut fields = record.at(1)?;
            let parent = fields.record()?;
            let transformation = Geometry { replica: None, ..*inner }.transformation(fields.record()?)?;
            let scale = transformation.matrix3.x_axis.length();
            let turn = DAffine3 { matrix3: transformation.matrix3 * scale.recip(), ..transformation };
            let whole = inner.replica.map_or(turn, |outer| *outer * turn);
            let units = Units { length_mm: inner.units.length_mm * scale, ..inner.units };
            read(&Geometry { units, replica: Some(&whole), ..*inner }, parent)
        })
    }

    /// The same reader for the parameters of a surface, which no unit of length scales.
    pub(super) fn parametric(&self) -> Self {
        Self { units: Units { length_mm: 1.0, ..self.units }, replica: None, ..*self }
    }

    /// −1 inside a mirrored replica, otherwise 1.
    pub(super) fn handedness(&self) -> f64 {
        self.replica.map_or(1.0, |motion| motion.matrix3.determinant().signum())
    }

    pub(super) fn length(&self, record: Record, fields: &mut Fields) -> Decoded<f64> {
        let length = fields.real()? * self.units.length_mm;
        if length.abs() > limits::LENGTH_MM { Err(too_far(record, length)) } else { Ok(length) }
    }

    /// A length that cannot be zero. Its sign is dropped.
    pub(super) fn radius(&self, record: Record, fields: &mut Fields) -> Decoded<f64> {
        match self.length(record, fields)?.abs() {
            radius if radius > 1e-12 => Ok(radius),
            _ => Err(record.fault(format!("{} has a radius of zero", record.entity()))),
        }
    }

    /// The point at a list of coordinates.
    pub(super) fn coordinates(&self, record: Record, fields: &mut Fields) -> Decoded<DVec3> {
        let point = fields.triple()? * self.units.length_mm;
        let point = self.replica.map_or(point, |motion| motion.transform_point3(point));
        let reach = point.abs().max_element();
        if reach <= limits::LENGTH_MM { Ok(point) } else { Err(too_far(record, reach)) }
    }

    pub(super) fn point(&self, record: Record) -> Decoded<DVec3> {
        match record.kind() {
            Kind::CartesianPoint => self.coordinates(record, &mut record.at(1)?),
            _ => self.derived_point(record),
        }
    }

    #[cold]
    fn derived_point(&self, record: Record) -> Decoded<DVec3> {
        let point = match record.kind() {
            Kind::PointOnCurve => self.nested(record, |inner| {
                let mut fields = record.at(1)?;
                let curve = inner.curve(fields.record()?)?;
                Ok(curve.point(fields.real()? * inner.curve_unit(&curve)))
            }),
            Kind::PointOnSurface => self.nested(record, |inner| {
                let mut fields = record.at(1)?;
                let surface = inner.surface(fields.record()?)?.surface;
                Ok(surface.point(DVec2::new(fields.real()?, fields.real()?) * inner.surface_units(&surface)))
            }),
            Kind::PolarPoint | Kind::SphericalPoint => self.point_by_angles(record),
            Kind::PointReplica => self.replica(record, |inner, parent| inner.point(parent)),
            _ => Err(record.is_not("a point")),
        }?;
        within_reach(record, point)
    }

    /// A point whose coordinates are derived from a radius and one angle or two.
    fn point_by_angles(&self, record: Record) -> Decoded<DVec3> {
        let mut fields = record.at(2)?;
        let radius = self.length(record, &mut fields)?;
        let turn =
            |fields: &mut Fields| fields.real().map(|angle| DVec2::from_angle(angle * self.units.angle_rad));
        let theta = turn(&mut fields)? * radius;
        let point = match record.kind() {
            Kind::SphericalPoint => (turn(&mut fields)? * theta.y).extend(theta.x),
            _ => theta.extend(fields.optional(|fields| self.length(record, fields))?.unwrap_or(0.0)),
        };
        Ok(self.replica.map_or(point, |motion| motion.transform_point3(point)))
    }

    /// A unit vector; nothing if the direction has no length.
    pub(super) fn direction(&self, record: Record) -> Decoded<Option<DVec3>> {
        let ratios = record.require(Kind::Direction, "a direction")?.at(1)?.triple()?;
        Ok(self.replica.map_or(ratios, |motion| motion.matrix3 * ratios).try_normalize())
    }

    /// An optional axis. One of no length counts as absent, with a warning.
    #[inline]
    pub(super) fn axis(&self, fields: &mut Fields) -> Decoded<Option<DVec3>> {
        let Some(record) = fields.optional(Fields::record)? else { return Ok(None) };
        let direction = self.direction(record)?;
        if direction.is_none() {
            let message = "the direction has no length; the default axis is assumed";
            self.report.warn(ProblemKind::BadAttribute, record, message);
        }
        Ok(direction)
    }

    pub(super) fn vector(&self, record: Record) -> Decoded<DVec3> {
        let (direction, length) = if record.kind() == Kind::Direction {
            (record, self.units.length_mm)
        } else {
            let mut fields = record.require(Kind::Vector, "a vector")?.at(1)?;
            (fields.record()?, self.length(record, &mut fields)?)
        };
        // A magnitude only sets the pace of a parameter, and some systems write zero.
        let length = if length.abs() < 1e-30 { self.units.length_mm } else { length };
        Ok(self.direction(direction)?.ok_or_else(|| direction.fault("the direction has no length"))? * length)
    }

    /// The axes of a placement. In a mirrored replica z is reversed, so that x and y are true images.
    pub(super) fn frame(&self, record: Record) -> Decoded<Frame> {
        let (has_axis, has_reference) = match record.kind() {
            Kind::Axis2Placement3d => (true, true),
            Kind::Axis2Placement2d => (false, true),
            Kind::Axis1Placement => (true, false),
            _ => return Err(record.is_not("a placement")),
        };
        let mut fields = record.at(1)?;
        let origin = self.point(fields.record()?)?;
        let axis = if has_axis { self.axis(&mut fields)? } else { None };
        let reference = if has_reference { self.axis(&mut fields)? } else { None };
        Ok(match self.replica {
            None => Frame::new(origin, axis, reference),
            Some(DAffine3 { matrix3, .. }) => {
                let axis = axis.unwrap_or(matrix3.z_axis) * self.handedness();
                Frame::new(origin, Some(axis), reference.or(Some(matrix3.x_axis)))
            }
        })
    }

    /// What a placement or a transformation operator does to the world's axes.
    pub(super) fn transformation(&self, record: Record) -> Decoded<DAffine3> {
        if record.kind() != Kind::CartesianTransformationOperator3d {
            return Ok(self.frame(record)?.to_affine());
        }
        let mut fields = record.fields(Kind::CartesianTransformationOperator, 0)?;
        // The operator inherits two names and a description; systems write from one to all three.
        while fields.is_text() {
            fields.skip(1)?;
        }
        let mut ahead = fields.clone();
        if ahead.skip(6).is_ok() && !record.is_complex() {
            fields.skip(1)?;
        }
        let (x, y) = (self.axis(&mut fields)?, self.axis(&mut fields)?);
        let origin = self.point(fields.record()?)?;
        let scale = fields.optional(Fields::real)?.unwrap_or(1.0);
        if !crate::limits::SCALES.contains(&scale.abs()) {
            return Err(record.fault(format!("the scale {scale:e} is impossible")));
        }
        let z = self.axis(fields.then(Kind::CartesianTransformationOperator3d)?)?;
        let frame = Frame::new(origin, z, x);
        let mirrored = y.is_some_and(|y| y.dot(frame.y) < 0.0);
        let matrix3 = DMat3::from_cols(frame.x, if mirrored { -frame.y } else { frame.y }, frame.z) * scale;
        Ok(DAffine3 { matrix3, translation: origin })
    }
}

/// A computed point, if it is finite and within the limit.
pub(super) fn within_reach(record: Record, point: DVec3) -> Decoded<DVec3> {
    if point.length() <= limits::LENGTH_MM { Ok(point) } else { Err(too_far(record, point.length())) }
}

#[cold]
fn too_far(record: Record, length: f64) -> Box<planish_model::Problem> {
    record.fault(format!("{length:e} mm is beyond the limit of {:e} mm", limits::LENGTH_MM))
}

#[cold]
pub(super) fn too_deep(record: Record) -> Box<planish_model::Problem> {
    let limit = limits::GEOMETRY_DEPTH;
    record.fault(format!("it is defined through itself, or through more than the limit of {limit} levels"))
}
