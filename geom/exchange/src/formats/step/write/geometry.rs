//! Points, placements, curves and surfaces.

use std::fmt::Display;

use glam::{DAffine3, DVec3};
use planish_kernel::{Curve, Frame, Knots, NurbsCurve, NurbsSurface, Span, Surface};
use planish_model::{Brep, Edge, SourceId as Id};

use super::{Writer, fit};
use crate::part21::write::{Real, flag, list, triple};

/// The multiplicities and the distinct values.
fn knot_lists(knots: &Knots) -> (impl Display, impl Display) {
    let runs = Vec::from_iter(knots.values().chunk_by(|a, b| a == b));
    let (repeats, values) = runs.iter().map(|run| (run.len(), Real(run[0]))).collect::<(Vec<_>, Vec<_>)>();
    (list(repeats), list(values))
}

/// Whether every system takes the curve under an edge.
fn is_simple(curve: &Curve) -> bool {
    !matches!(curve, Curve::Chain(_) | Curve::OnSurface { .. } | Curve::Offset { .. })
}

/// The simple curve and its stretch, if that is all that a curve is.
fn trimmed(curve: &Curve) -> Option<(&Curve, Span)> {
    let Curve::Chain(chain) = curve else { return None };
    let [only] = chain.segments() else { return None };
    is_simple(&only.curve).then_some((&only.curve, only.span))
}

impl Writer<'_> {
    pub(super) fn length(&self, mm: f64) -> Real {
        Real(mm / self.space.length_mm)
    }

    pub(super) fn point(&mut self, point: DVec3) -> Id {
        self.out.add(format_args!("CARTESIAN_POINT('',{})", triple(point / self.space.length_mm)))
    }

    fn direction(&mut self, direction: DVec3) -> Id {
        let unit = if direction.is_normalized() { direction } else { direction.normalize_or(DVec3::Z) };
        self.out.share(format_args!("DIRECTION('',{})", triple(unit)))
    }

    fn vector(&mut self, vector: DVec3) -> Id {
        let (direction, length) = (self.direction(vector / vector.length()), self.length(vector.length()));
        self.out.add(format_args!("VECTOR('',{direction},{length})"))
    }

    pub(super) fn frame(&mut self, frame: &Frame) -> Id {
        let (origin, z, x) = (self.point(frame.origin), self.direction(frame.z), self.direction(frame.x));
        self.out.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// A placement that scales or mirrors.
    pub(super) fn operator(&mut self, placement: &DAffine3) -> Id {
        let axes = [placement.x_axis, placement.y_axis, placement.z_axis];
        let [x, y, z] = axes.map(|axis| self.direction(axis / axis.length()));
        let (origin, scale) = (self.point(placement.translation), Real(axes[0].length()));
        self.out
            .add(format_args!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{x},{y},{origin},{scale},{z})"))
    }

    /// The curve for an edge, and whether the edge runs its way.
    pub(super) fn edge_curve(&mut self, brep: &Brep, edge: &Edge) -> (Id, bool) {
        match trimmed(&edge.curve) {
            Some((curve, span)) => (self.curve(curve), edge.same_sense == (span.start <= span.end)),
            None if is_simple(&edge.curve) => (self.curve(&edge.curve), edge.same_sense),
            None => (self.fitted(&edge.curve, brep.edge_span(edge)), true),
        }
    }

    /// A stretch of a curve as a bounded curve.
    pub(super) fn stretch(&mut self, curve: &Curve, span: Span) -> Id {
        if let Some((basis, within)) = trimmed(curve) {
            let inner = |t: f64| within.start + t * (within.end - within.start).signum();
            return self.stretch(basis, Span { start: inner(span.start), end: inner(span.end) });
        }
        if !is_simple(curve) {
            return self.fitted(curve, span);
        }
        let (basis, range) = (self.curve(curve), curve.range());
        if matches!(curve, Curve::Nurbs(_)) && (span.start, span.end) == (range.min, range.max) {
            return basis;
        }
        let [from, to] = [span.start, span.end].map(|t| {
            let (point, unit) = (self.point(curve.point(t)), self.curve_unit(curve));
            format!("({point},PARAMETER_VALUE({}))", Real(t / unit))
        });
        let forward = flag(span.start <= span.end);
        self.out.add(format_args!("TRIMMED_CURVE('',{basis},{from},{to},{forward},.CARTESIAN.)"))
    }

    fn fitted(&mut self, curve: &Curve, span: Span) -> Id {
        self.tally.fitted_curves += 1;
        match fit::spline(curve, span) {
            Some(spline) => self.spline_curve(&spline),
            None => self.curve(&Curve::Line { origin: curve.point(span.start), direction: DVec3::X }),
        }
    }

    fn curve(&mut self, curve: &Curve) -> Id {
        let (entity, frame, sizes) = match curve {
            Curve::Line { origin, direction } => {
                let (origin, step) = (self.point(*origin), self.vector(*direction));
                return self.out.add(format_args!("LINE('',{origin},{step})"));
            }
            Curve::Circle { frame, radius } => ("CIRCLE", frame, vec![*radius]),
            Curve::Ellipse { frame, semi_axes } => ("ELLIPSE", frame, semi_axes.to_array().into()),
            Curve::Hyperbola { frame, semi_axes } => ("HYPERBOLA", frame, semi_axes.to_array().into()),
            Curve::Parabola { frame, focal } => ("PARABOLA", frame, vec![*focal]),
            Curve::Nurbs(nurbs) => return self.spline_curve(nurbs),
            _ => {
                let range = curve.range();
                let ends = if range.is_finite() { [range.min, range.max] } else { [-1e4, 1e4] };
                return self.stretch(curve, Span { start: ends[0], end: ends[1] });
            }
        };
        self.elementary(entity, frame, &sizes, "")
    }

    fn elementary(&mut self, entity: &str, frame: &Frame, sizes: &[f64], more: &str) -> Id {
        let frame = self.frame(frame);
        let sizes: String = sizes.iter().map(|&size| format!(",{}", self.length(size))).collect();
        self.out.add(format_args!("{entity}('',{frame}{sizes}{more})"))
    }

    pub(super) fn spline_curve(&mut self, nurbs: &NurbsCurve) -> Id {
        let (points, weights): (Vec<Id>, Vec<Real>) =
            nurbs.control_points().map(|(point, weight)| (self.point(point), Real(weight))).collect();
        let ((repeats, values), degree) = (knot_lists(nurbs.knots()), nurbs.knots().degree());
        let net = format!("{degree},{},.UNSPECIFIED.,{},.F.", list(&points), flag(nurbs.is_closed()));
        let knots = format!("{repeats},{values},.UNSPECIFIED.");
        if weights.iter().all(|weight| weight.0 == 1.0) {
            return self.out.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS('',{net},{knots})"));
        }
        self.out.add(format_args!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({net})B_SPLINE_CURVE_WITH_KNOTS({knots})CURVE()\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({})REPRESENTATION_ITEM(''))",
            list(&weights)
        ))
    }

    fn spline_surface(&mut self, nurbs: &NurbsSurface) -> Id {
        let (points, weights): (Vec<Id>, Vec<Real>) =
            nurbs.control_points().map(|(point, weight)| (self.point(point), Real(weight))).collect();
        let ([u, v], closed) = (nurbs.knots(), nurbs.is_closed().map(flag).join(","));
        let rows = list(points.chunks(v.point_count()).map(list));
        let net = format!("{},{},{rows},.UNSPECIFIED.,{closed},.F.", u.degree(), v.degree());
        let ((u_repeats, u_values), (v_repeats, v_values)) = (knot_lists(u), knot_lists(v));
        let knots = format!("{u_repeats},{v_repeats},{u_values},{v_values},.UNSPECIFIED.");
        if weights.iter().all(|weight| weight.0 == 1.0) {
            return self.out.add(format_args!("B_SPLINE_SURFACE_WITH_KNOTS('',{net},{knots})"));
        }
        self.out.add(format_args!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({net})B_SPLINE_SURFACE_WITH_KNOTS({knots})\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({})REPRESENTATION_ITEM('')SURFACE())",
            list(weights.chunks(v.point_count()).map(list))
        ))
    }

    pub(super) fn surface(&mut self, surface: &Surface) -> Id {
        match surface {
            Surface::Plane { frame } => self.elementary("PLANE", frame, &[], ""),
            Surface::Cylinder { frame, radius } => {
                self.elementary("CYLINDRICAL_SURFACE", frame, &[*radius], "")
            }
            Surface::Cone { frame, radius, half_angle } => {
                let angle = format!(",{}", Real(half_angle / self.space.angle_rad));
                self.elementary("CONICAL_SURFACE", frame, &[*radius], &angle)
            }
            Surface::Sphere { frame, radius } => self.elementary("SPHERICAL_SURFACE", frame, &[*radius], ""),
            Surface::Torus { frame, major, minor } if (0.0..*minor).contains(major) => {
                let outer = format!(",{}", flag(!self.on_inner_sheet));
                self.elementary("DEGENERATE_TOROIDAL_SURFACE", frame, &[*major, *minor], &outer)
            }
            Surface::Torus { frame, major, minor } => {
                self.elementary("TOROIDAL_SURFACE", frame, &[*major, *minor], "")
            }
            Surface::Nurbs(nurbs) => self.spline_surface(nurbs),
            Surface::Extrusion { profile, direction } => {
                let (profile, step) = (self.curve(profile), self.vector(*direction));
                self.out.add(format_args!("SURFACE_OF_LINEAR_EXTRUSION('',{profile},{step})"))
            }
            Surface::Revolution { profile, frame } => {
                let (profile, origin, z) =
                    (self.curve(profile), self.point(frame.origin), self.direction(frame.z));
                let axis = self.out.add(format_args!("AXIS1_PLACEMENT('',{origin},{z})"));
                self.out.add(format_args!("SURFACE_OF_REVOLUTION('',{profile},{axis})"))
            }
            Surface::Offset { basis, distance } => {
                let (basis, distance) = (self.surface(basis), self.length(*distance));
                self.out.add(format_args!("OFFSET_SURFACE('',{basis},{distance},.F.)"))
            }
        }
    }

    /// A rectangle of a surface's parameters, which looks the surface's way or the other.
    pub(super) fn rectangle(&mut self, surface: &Surface, [u, v]: [Span; 2], same_sense: bool) -> Id {
        let (basis, [u_unit, v_unit]) = (self.surface(surface), self.surface_units(surface));
        let (u1, u2) = if same_sense { (u.start, u.end) } else { (u.end, u.start) };
        let [u1, u2, v1, v2] = [u1 / u_unit, u2 / u_unit, v.start / v_unit, v.end / v_unit].map(Real);
        let sense = flag(same_sense);
        self.out.add(format_args!("RECTANGULAR_TRIMMED_SURFACE('',{basis},{u1},{u2},{v1},{v2},{sense},.T.)"))
    }

    /// What one unit of a curve's parameter in the file is in ours.
    fn curve_unit(&self, curve: &Curve) -> f64 {
        match trimmed(curve).map_or(curve, |(basis, _)| basis) {
            Curve::Circle { .. } | Curve::Ellipse { .. } => self.space.angle_rad,
            _ => 1.0,
        }
    }

    fn surface_units(&self, surface: &Surface) -> [f64; 2] {
        let (length, angle) = (self.space.length_mm, self.space.angle_rad);
        match surface {
            Surface::Plane { .. } => [length; 2],
            Surface::Cylinder { .. } | Surface::Cone { .. } => [angle, length],
            Surface::Sphere { .. } | Surface::Torus { .. } => [angle; 2],
            Surface::Nurbs(_) => [1.0; 2],
            Surface::Extrusion { profile, .. } => [self.curve_unit(profile), 1.0],
            Surface::Revolution { profile, .. } => [angle, self.curve_unit(profile)],
            Surface::Offset { basis, .. } => self.surface_units(basis),
        }
    }
}
