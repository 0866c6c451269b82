//! Curves and their evaluation.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::{Chain, Frame, NurbsCurve, Range, Surface};

/// A directed stretch of parameters. It runs backwards where `end < start`, and may pass the end of a
/// closed curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// The first parameter.
    pub start: f64,
    /// The last parameter.
    pub end: f64,
}

impl Span {
    /// The parameter a share of the way along.
    #[inline]
    pub fn at(&self, share: f64) -> f64 {
        self.start + (self.end - self.start) * share
    }

    /// How far the parameter moves.
    #[inline]
    pub fn width(&self) -> f64 {
        (self.end - self.start).abs()
    }
}

/// An exact curve in space.
#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    /// `origin + t × direction`.
    Line {
        /// The point at parameter 0.
        origin: DVec3,
        /// The step for each unit of parameter; of any length but zero.
        direction: DVec3,
    },
    /// A circle, by angle from the frame's x.
    Circle {
        /// The centre and plane.
        frame: Frame,
        /// The radius.
        radius: f64,
    },
    /// `(a cos t, b sin t)`.
    Ellipse {
        /// The centre and plane.
        frame: Frame,
        /// The semi-axes along the frame's x and y.
        semi_axes: DVec2,
    },
    /// `(a cosh t, b sinh t)`.
    Hyperbola {
        /// The centre and plane.
        frame: Frame,
        /// The real and imaginary semi-axes.
        semi_axes: DVec2,
    },
    /// `focal × (t², 2t)`.
    Parabola {
        /// The apex and plane.
        frame: Frame,
        /// The distance from the apex to the focus.
        focal: f64,
    },
    /// A B-spline or a polyline.
    Nurbs(NurbsCurve),
    /// A composite curve, or a trimmed one, which is a chain of one segment.
    Chain(Chain),
    /// A curve drawn in the parameters of a surface.
    OnSurface {
        /// The surface.
        surface: Arc<Surface>,
        /// A curve whose x and y, times `scale`, are u and v.
        curve: Arc<Curve>,
        /// Converts the file's units for u and v to ours.
        scale: DVec2,
    },
    /// A curve moved sideways along `direction × tangent`.
    Offset {
        /// The curve that is moved.
        basis: Arc<Curve>,
        /// How far.
        distance: f64,
        /// The direction that the offset is square to.
        direction: DVec3,
    },
}

impl Curve {
    /// The point at `t`.
    #[inline]
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Line { origin, direction } => *origin + *direction * t,
            Self::Circle { frame, radius } => frame.origin + frame.radial(t).0 * *radius,
            Self::Nurbs(nurbs) => nurbs.derivatives::<1>(t)[0],
            _ => self.derivatives(t)[0],
        }
    }

    /// The point at `t` and the first derivative.
    #[inline]
    pub fn tangent(&self, t: f64) -> [DVec3; 2] {
        if let Self::Nurbs(nurbs) = self {
            return nurbs.derivatives(t);
        }
        let [point, tangent, _] = self.derivatives(t);
        [point, tangent]
    }

    /// The point at `t`, and the first and second derivatives.
    pub fn derivatives(&self, t: f64) -> [DVec3; 3] {
        let planar = |frame: &Frame, parts: [DVec2; 3]| {
            let [p, d1, d2] = parts.map(|xy| frame.x * xy.x + frame.y * xy.y);
            [frame.origin + p, d1, d2]
        };
        match self {
            Self::Line { origin, direction } => [*origin + *direction * t, *direction, DVec3::ZERO],
            Self::Circle { frame, radius } => {
                let (out, along) = frame.radial(t);
                [frame.origin + out * *radius, along * *radius, out * -*radius]
            }
            Self::Ellipse { frame, semi_axes } => {
                let out = DVec2::from_angle(t);
                planar(frame, [out, out.perp(), -out].map(|d| d * *semi_axes))
            }
            Self::Hyperbola { frame, semi_axes } => {
                let out = DVec2::new(t.cosh(), t.sinh());
                planar(frame, [out, DVec2::new(out.y, out.x), out].map(|d| d * *semi_axes))
            }
            Self::Parabola { frame, focal } => {
                planar(frame, [[t * t, 2.0 * t], [2.0 * t, 2.0], [2.0, 0.0]].map(|d| DVec2::from(d) * *focal))
            }
            Self::Nurbs(nurbs) => nurbs.derivatives(t),
            Self::Chain(chain) => chain.derivatives(t),
            Self::OnSurface { surface, curve, scale } => {
                let [uv, d1, d2] = curve.derivatives(t).map(|d| d.xy() * *scale);
                let s = surface.jet(uv);
                let bend = s.duu * d1.x * d1.x + s.duv * 2.0 * d1.x * d1.y + s.dvv * d1.y * d1.y;
                [s.point, s.du * d1.x + s.dv * d1.y, bend + s.du * d2.x + s.dv * d2.y]
            }
            Self::Offset { basis, distance, direction } => {
                let [p, d1, d2] = basis.derivatives(t);
                let (side, turn) = (direction.cross(d1), direction.cross(d2));
                let unit = side.normalize_or_zero();
                let unit_d1 = (turn - unit * unit.dot(turn)) / side.length().max(f64::MIN_POSITIVE);
                // The basis has no third derivative, so its curvature counts as constant.
                [
                    p + unit * *distance,
                    d1 + unit_d1 * *distance,
                    d2 - unit * unit_d1.length_squared() * *distance,
                ]
            }
        }
    }

    /// The parameters of the whole curve; infinite for a line, a parabola or a hyperbola.
    pub fn range(&self) -> Range {
        match self {
            Self::Line { .. } | Self::Hyperbola { .. } | Self::Parabola { .. } => Range::ENDLESS,
            Self::Circle { .. } | Self::Ellipse { .. } => Range::TURN,
            Self::Nurbs(nurbs) => Range::new(nurbs.knots().range(), nurbs.is_closed()),
            Self::Chain(chain) => chain.range,
            Self::OnSurface { curve, .. } | Self::Offset { basis: curve, .. } => curve.range(),
        }
    }

    /// Rising parameters from `min` to `max`, both included, between which the curve is smooth and
    /// simple; each with whether the curve may have a kink there.
    pub fn breaks(&self, min: f64, max: f64) -> Vec<(f64, bool)> {
        let inner = match self {
            Self::Line { .. } => Vec::new(),
            Self::Circle { .. } | Self::Ellipse { .. } => even_breaks(min, max, FRAC_PI_4),
            Self::Hyperbola { .. } | Self::Parabola { .. } => even_breaks(min, max, 0.5),
            Self::Nurbs(nurbs) => self.range().repeat(nurbs.knots().breaks(), min, max),
            Self::Chain(chain) => chain.range.repeat(chain.breaks(), min, max),
            Self::OnSurface { curve, .. } | Self::Offset { basis: curve, .. } => {
                let mut breaks = curve.breaks(min, max);
                breaks.extend(even_breaks(min, max, (max - min) / 16.0));
                breaks.sort_by(|a, b| a.0.total_cmp(&b.0));
                breaks
            }
        };
        between(inner, min, max)
    }

    /// The degree of a spline, or the degree that would follow this curve between two breaks.
    pub fn degree(&self) -> usize {
        match self {
            Self::Line { .. } => 1,
            Self::Nurbs(nurbs) => nurbs.knots().degree(),
            Self::Chain(chain) => chain.degree,
            Self::OnSurface { curve, .. } | Self::Offset { basis: curve, .. } => curve.degree().max(3),
            _ => 2,
        }
    }
}

/// Smooth breaks at most `step` apart, as far as a thousand will go.
pub(crate) fn even_breaks(min: f64, max: f64, step: f64) -> Vec<(f64, bool)> {
    let count = ((max - min) / step).ceil().min(1000.0) as usize;
    (1..count).map(|i| (min + (max - min) * i as f64 / count as f64, false)).collect()
}

/// The rising breaks that lie clear of the ends and of each other, with the ends added.
pub(crate) fn between(inner: Vec<(f64, bool)>, min: f64, max: f64) -> Vec<(f64, bool)> {
    let gap = (max - min) * 1e-9;
    let mut breaks = Vec::with_capacity(inner.len() + 2);
    breaks.push((min, true));
    for (t, kink) in inner.into_iter().filter(|b| b.0 < max - gap) {
        let last = breaks.len() - 1;
        if t > breaks[last].0 + gap {
            breaks.push((t, kink));
        } else {
            breaks[last].1 |= kink;
        }
    }
    breaks.push((max, true));
    breaks
}
