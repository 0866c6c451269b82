//! Curves.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_kernel::{Curve, NurbsCurve, Segment, Span};

use super::geometry::{Geometry, within_reach};
use crate::part21::{Decoded, Fields, Kind, Record};

/// Trims that miss a whole period by this share mean one: files may round 2π to seven digits.
const WHOLE_TURN: f64 = 1e-6;
/// Trims within this share of a period are equal but for rounding, and mean the whole curve.
const NO_SWEEP: f64 = 1e-12;

impl Geometry<'_> {
    /// The curve under an edge, and whether it runs the way of `record`. Trims are dropped, since the
    /// edge's vertices trim.
    pub(super) fn edge_curve(&self, record: Record) -> Decoded<(Arc<Curve>, bool)> {
        match record.kind() {
            Kind::TrimmedCurve => self.nested(record, |inner| {
                let mut fields = record.at(1)?;
                let (curve, forward) = inner.edge_curve(fields.record()?)?;
                Ok((curve, forward == fields.skip(2)?.flag()?))
            }),
            Kind::SurfaceCurve => self.in_space(record, |inner, curve| inner.edge_curve(curve)),
            _ => Ok((self.curve(record)?, true)),
        }
    }

    /// Reads a surface curve's own curve, or failing that one of its pcurves.
    fn in_space<T>(&self, record: Record, read: impl Fn(&Geometry, Record) -> Decoded<T>) -> Decoded<T> {
        self.nested(record, |inner| {
            let direct =
                record.at(1)?.optional(Fields::record).map(|curve| curve.map(|curve| read(inner, curve)));
            let cause = match direct {
                Ok(Some(Ok(curve))) => return Ok(curve),
                Ok(Some(Err(cause))) | Err(cause) => Some(cause),
                Ok(None) => None,
            };
            let others = record.at(1)?.skip(1)?.known_records()?;
            let mut pcurves = others.into_iter().filter(|other| other.kind() == Kind::Pcurve).take(2);
            match (pcurves.find_map(|pcurve| read(inner, pcurve).ok()), cause) {
                (Some(curve), cause) => {
                    cause.into_iter().for_each(|cause| self.report.add(*cause));
                    Ok(curve)
                }
                (None, cause) => Err(cause.unwrap_or_else(|| record.fault("the surface curve has no curve"))),
            }
        })
    }

    pub(super) fn curve(&self, record: Record) -> Decoded<Arc<Curve>> {
        Ok(Arc::new(match record.kind() {
            Kind::Line => {
                let mut fields = record.at(1)?;
                let origin = self.point(fields.record()?)?;
                Curve::Line { origin, direction: self.vector(fields.record()?)? }
            }
            Kind::Circle | Kind::Ellipse | Kind::Hyperbola | Kind::Parabola => self.conic(record)?,
            Kind::Polyline => {
                let points = record.at(1)?.list(|fields| self.point(fields.record()?))?;
                let polyline = NurbsCurve::polyline(&points);
                Curve::Nurbs(polyline.map_err(|_| record.fault("the polyline has no length"))?)
            }
            kind if (Kind::BSplineCurve..=Kind::BSplineCurveWithKnots).contains(&kind) => {
                Curve::Nurbs(self.spline_curve(record)?)
            }
            Kind::TrimmedCurve | Kind::CompositeCurve => Curve::Chain(self.segments(record)?.into()),
            Kind::SurfaceCurve => return self.in_space(record, |inner, curve| inner.curve(curve)),
            Kind::CurveReplica => return self.replica(record, |inner, parent| inner.curve(parent)),
            Kind::Pcurve => self.nested(record, |inner| {
                let mut fields = record.at(1)?;
                let surface = inner.surface(fields.record()?)?.surface;
                let items =
                    fields.record()?.fields(Kind::Representation, 0)?.skip(1)?.list(Fields::record)?;
                let item = items.first().ok_or_else(|| record.fault("the pcurve has no curve"))?;
                let scale = inner.surface_units(&surface);
                Ok(Curve::OnSurface { curve: inner.parametric().curve(*item)?, surface, scale })
            })?,
            Kind::OffsetCurve2d | Kind::OffsetCurve3d => self.nested(record, |inner| {
                let mut fields = record.at(1)?;
                let (basis, distance) = (inner.curve(fields.record()?)?, inner.length(record, &mut fields)?);
                let direction = inner.axis(fields.skip(1)?)?.unwrap_or(DVec3::Z);
                Ok(Curve::Offset { basis, distance: distance * inner.handedness(), direction })
            })?,
            _ => return Err(record.is_not("a curve")),
        }))
    }

    fn conic(&self, record: Record) -> Decoded<Curve> {
        let mut fields = record.fields(Kind::Conic, 1)?;
        let frame = self.frame(fields.record()?)?;
        fields.then(record.kind())?;
        let signed = fields.clone().real()?.signum();
        let first = self.radius(record, &mut fields)?;
        let mut semi_axes = || self.radius(record, &mut fields).map(|second| DVec2::new(first, second));
        Ok(match record.kind() {
            Kind::Circle => Curve::Circle { frame, radius: first },
            Kind::Ellipse => Curve::Ellipse { frame, semi_axes: semi_axes()? },
            Kind::Hyperbola => Curve::Hyperbola { frame, semi_axes: semi_axes()? },
            _ => Curve::Parabola { frame, focal: first * signed },
        })
    }

    /// What one unit of a curve's parameter in the file is in ours.
    pub(super) fn curve_unit(&self, curve: &Curve) -> f64 {
        match curve {
            Curve::Circle { .. } | Curve::Ellipse { .. } => self.units.angle_rad,
            Curve::OnSurface { curve, .. } | Curve::Offset { basis: curve, .. } => self.curve_unit(curve),
            Curve::Chain(chain) if chain.segments().len() == 1 => self.curve_unit(&chain.segments()[0].curve),
            _ => 1.0,
        }
    }

    /// A bounded curve as stretches of simple ones, end to end.
    pub(super) fn segments(&self, record: Record) -> Decoded<Vec<Segment>> {
        self.nested(record, |inner| match record.kind() {
            Kind::TrimmedCurve => Ok(vec![inner.trimmed(record)?]),
            Kind::CompositeCurve => inner.composite(record),
            Kind::SurfaceCurve => inner.in_space(record, |inner, curve| inner.segments(curve)),
            _ => {
                let curve = inner.curve(record)?;
                let range = curve.range();
                if !range.is_finite() {
                    return Err(record
                        .fault(format!("{} has no ends, but is used as a bounded curve", record.entity())));
                }
                Ok(vec![Segment { curve, span: Span { start: range.min, end: range.max } }])
            }
        })
    }

    fn composite(&self, record: Record) -> Decoded<Vec<Segment>> {
        let mut chain = Vec::new();
        record.at(1)?.each(|fields| {
            let mut segment =
                fields.record()?.require(Kind::CompositeCurveSegment, "a curve's segment")?.at(0)?;
            let forward = segment.skip(1)?.flag()?;
            let pieces = self.segments(segment.record()?)?;
            if forward {
                chain.extend(pieces);
            } else {
                for Segment { curve, span } in pieces.into_iter().rev() {
                    chain.push(Segment { curve, span: Span { start: span.end, end: span.start } });
                }
            }
            Ok(())
        })?;
        if chain.is_empty() { Err(record.fault("the composite curve has no segment")) } else { Ok(chain) }
    }

    /// Points are preferred to parameters whatever the file prefers, because systems disagree about the
    /// parameters of conics and lines but not about where a point is.
    fn trimmed(&self, record: Record) -> Decoded<Segment> {
        let mut fields = record.at(1)?;
        let curve = self.curve(fields.record()?)?;
        let mut trims = [(None, None); 2];
        for (point, parameter) in &mut trims {
            fields.each(|fields| {
                if fields.is_reference() {
                    *point = Some(self.point(fields.record()?)?);
                } else {
                    *parameter = Some(fields.real()? * self.curve_unit(&curve));
                }
                Ok(())
            })?;
        }
        let forward = fields.flag()?;
        let span = match trims {
            [(Some(from), _), (Some(to), _)] => curve.span_between(from, to, forward),
            _ => {
                let [start, end] =
                    trims.map(|(point, parameter)| parameter.or_else(|| Some(curve.project(point?))));
                let (start, end) = start.zip(end).ok_or_else(|| record.fault("the curve lacks a trim"))?;
                directed(start, end, forward, curve.range())
            }
        };
        within_reach(record, curve.point(span.start))?;
        within_reach(record, curve.point(span.end))?;
        Ok(Segment { curve, span })
    }
}

/// The stretch from one parameter to another, the way that `forward` says if it is periodic.
pub(super) fn directed(start: f64, end: f64, forward: bool, range: planish_kernel::Range) -> Span {
    let Some(period) = range.period() else {
        let within = |t: f64| t.max(range.min).min(range.max);
        return Span { start: within(start), end: within(end) };
    };
    let sign = if forward { 1.0 } else { -1.0 };
    let sweep = ((end - start) * sign).rem_euclid(period);
    let whole = sweep < period * NO_SWEEP || ((end - start).abs() / period - 1.0).abs() < WHOLE_TURN;
    let start = if start.abs() > 1e3 * period { start.rem_euclid(period) } else { start };
    Span { start, end: start + sign * if whole { period } else { sweep } }
}
