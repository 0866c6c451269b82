//! Surfaces and their evaluation.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use crate::curve::{between, even_breaks};
use crate::{Curve, Frame, NurbsSurface, Range};

/// A point of a surface with its first and second derivatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Jet {
    /// The point.
    pub point: DVec3,
    /// ∂/∂u.
    pub du: DVec3,
    /// ∂/∂v.
    pub dv: DVec3,
    /// ∂²/∂u².
    pub duu: DVec3,
    /// ∂²/∂u∂v.
    pub duv: DVec3,
    /// ∂²/∂v².
    pub dvv: DVec3,
}

/// An exact surface. Its normal is `∂/∂u × ∂/∂v`.
#[derive(Clone, Debug, PartialEq)]
pub enum Surface {
    /// u and v are the frame's x and y.
    Plane {
        /// A point of the plane and its axes.
        frame: Frame,
    },
    /// u is the angle about the axis, v the height.
    Cylinder {
        /// The axis and where u is zero.
        frame: Frame,
        /// The radius.
        radius: f64,
    },
    /// u is the angle about the axis, v the height; the radius is `radius + v tan(half_angle)`.
    Cone {
        /// The axis and where u is zero.
        frame: Frame,
        /// The radius at the frame's origin.
        radius: f64,
        /// The angle between the axis and a ruling.
        half_angle: f64,
    },
    /// u is longitude and v latitude.
    Sphere {
        /// The centre and axis.
        frame: Frame,
        /// The radius.
        radius: f64,
    },
    /// u is the angle about the axis, v the angle about the tube.
    ///
    /// Where `|major| < minor` the surface crosses its axis and has two sheets, an apple and a lemon.
    /// The major radius may be negative, which is how some systems write a lemon that faces outwards.
    Torus {
        /// The centre and axis.
        frame: Frame,
        /// From the axis to the middle of the tube.
        major: f64,
        /// The radius of the tube.
        minor: f64,
    },
    /// A B-spline surface.
    Nurbs(NurbsSurface),
    /// `profile(u) + v × direction`.
    Extrusion {
        /// The swept curve.
        profile: Arc<Curve>,
        /// The step for each unit of v; of any length but zero.
        direction: DVec3,
    },
    /// `profile(v)` turned by the angle u.
    Revolution {
        /// The swept curve.
        profile: Arc<Curve>,
        /// The frame's z is the axis; its x does not matter.
        frame: Frame,
    },
    /// A surface moved along its normal.
    Offset {
        /// The surface that is moved.
        basis: Arc<Surface>,
        /// How far.
        distance: f64,
    },
}

impl Surface {
    /// Whether every surface of this kind lies flat without stretching.
    #[inline]
    pub fn always_unrolls(&self) -> bool {
        use Surface::{Cone, Cylinder, Extrusion, Plane};
        matches!(self, Plane { .. } | Cylinder { .. } | Cone { .. } | Extrusion { .. })
    }
    /// The point at `uv`.
    #[inline]
    pub fn point(&self, uv: DVec2) -> DVec3 {
        match self {
            Self::Plane { frame } => frame.point(uv.extend(0.0)),
            Self::Nurbs(nurbs) => nurbs.point(uv),
            Self::Extrusion { profile, direction } => profile.point(uv.x) + *direction * uv.y,
            Self::Offset { basis, distance } => {
                let (point, normal) = basis.point_and_normal(uv);
                point + normal * *distance
            }
            _ => self.jet(uv).point,
        }
    }

    /// The point at `uv` and the derivatives in u and v.
    #[inline]
    pub fn tangents(&self, uv: DVec2) -> [DVec3; 3] {
        match self {
            Self::Nurbs(nurbs) => nurbs.tangents(uv),
            Self::Offset { basis, distance } => {
                let s = basis.jet(uv);
                let cross = s.du.cross(s.dv);
                let normal = unit_normal(s.du, s.dv).unwrap_or_else(|| basis.normal_nearby(uv));
                let scale = *distance / cross.length().max(1e-150);
                let turn = |d: DVec3| (d - normal * normal.dot(d)) * scale;
                [
                    s.point + normal * *distance,
                    s.du + turn(s.duu.cross(s.dv) + s.du.cross(s.duv)),
                    s.dv + turn(s.duv.cross(s.dv) + s.du.cross(s.dvv)),
                ]
            }
            _ => {
                let s = self.jet(uv);
                [s.point, s.du, s.dv]
            }
        }
    }

    /// The point at `uv` and the unit normal. At a pole or a degenerate corner the normal is the limit
    /// from the inside; it is zero only where the surface has collapsed altogether.
    #[inline]
    pub fn point_and_normal(&self, uv: DVec2) -> (DVec3, DVec3) {
        let [point, du, dv] = self.tangents(uv);
        (point, unit_normal(du, dv).unwrap_or_else(|| self.normal_nearby(uv)))
    }

    /// The point at `uv` with two orders of derivatives. An offset surface's second derivatives are
    /// central differences, good to about eight digits.
    pub fn jet(&self, uv: DVec2) -> Jet {
        match self {
            Self::Plane { frame } => {
                Jet { point: frame.point(uv.extend(0.0)), du: frame.x, dv: frame.y, ..Jet::default() }
            }
            Self::Cylinder { frame, radius } => {
                revolve(frame, uv.x, [DVec2::new(*radius, uv.y), DVec2::Y, DVec2::ZERO])
            }
            Self::Cone { frame, radius, half_angle } => {
                let slope = half_angle.tan();
                let profile = [DVec2::new(radius + uv.y * slope, uv.y), DVec2::new(slope, 1.0), DVec2::ZERO];
                revolve(frame, uv.x, profile)
            }
            Self::Sphere { frame, radius } => {
                let out = DVec2::from_angle(uv.y) * *radius;
                revolve(frame, uv.x, [out, out.perp(), -out])
            }
            Self::Torus { frame, major, minor } => {
                let out = DVec2::from_angle(uv.y) * *minor;
                revolve(frame, uv.x, [out + DVec2::X * *major, out.perp(), -out])
            }
            Self::Nurbs(nurbs) => nurbs.jet(uv),
            Self::Extrusion { profile, direction } => {
                let [p, du, duu] = profile.derivatives(uv.x);
                Jet { point: p + *direction * uv.y, du, dv: *direction, duu, ..Jet::default() }
            }
            Self::Revolution { profile, frame } => {
                let [p, d1, d2] = profile.derivatives(uv.y);
                let ((sin, cos), z) = (uv.x.sin_cos(), frame.z);
                let turn = |d: DVec3| d * cos + z * (d.dot(z) * (1.0 - cos)) + z.cross(d) * sin;
                let (arm, dv) = (turn(p - frame.origin), turn(d1));
                let du = z.cross(arm);
                Jet { point: frame.origin + arm, du, dv, duu: z.cross(du), duv: z.cross(dv), dvv: turn(d2) }
            }
            Self::Offset { .. } => {
                let [point, du, dv] = self.tangents(uv);
                let step = DVec2::from(self.ranges().map(|range| range.scale() * 1e-6));
                let slope = |d: DVec2| {
                    let (ahead, behind) = (self.tangents(uv + d), self.tangents(uv - d));
                    [1, 2].map(|k| (ahead[k] - behind[k]) / (2.0 * d.length()))
                };
                let ([duu, duv], [_, dvv]) = (slope(step * DVec2::X), slope(step * DVec2::Y));
                Jet { point, du, dv, duu, duv, dvv }
            }
        }
    }

    /// The parameters of the whole surface in u and in v.
    pub fn ranges(&self) -> [Range; 2] {
        match self {
            Self::Plane { .. } => [Range::ENDLESS; 2],
            Self::Cylinder { .. } | Self::Cone { .. } => [Range::TURN, Range::ENDLESS],
            Self::Sphere { .. } => [Range::TURN, Range::new((-2.0 * FRAC_PI_4, 2.0 * FRAC_PI_4), false)],
            Self::Torus { .. } => [Range::TURN; 2],
            Self::Nurbs(nurbs) => {
                [0, 1].map(|axis| Range::new(nurbs.knots()[axis].range(), nurbs.is_closed()[axis]))
            }
            Self::Extrusion { profile, .. } => [profile.range(), Range::ENDLESS],
            Self::Revolution { profile, .. } => [Range::TURN, profile.range()],
            Self::Offset { basis, .. } => basis.ranges(),
        }
    }

    /// [`Curve::breaks`] for the lines along u (`axis` 0) or v (`axis` 1).
    pub fn breaks(&self, axis: usize, min: f64, max: f64) -> Vec<(f64, bool)> {
        let inner = match (self, axis) {
            (Self::Nurbs(nurbs), _) => self.ranges()[axis].repeat(nurbs.knots()[axis].breaks(), min, max),
            (Self::Extrusion { profile, .. }, 0) | (Self::Revolution { profile, .. }, 1) => {
                profile.breaks(min, max)
            }
            (Self::Offset { basis, .. }, _) => basis.breaks(axis, min, max),
            _ if self.degree(axis) == 1 => Vec::new(),
            _ => even_breaks(min, max, FRAC_PI_4),
        };
        between(inner, min, max)
    }

    /// [`Curve::degree`] for the lines along u (`axis` 0) or v (`axis` 1).
    pub fn degree(&self, axis: usize) -> usize {
        match (self, axis) {
            (Self::Nurbs(nurbs), _) => nurbs.knots()[axis].degree(),
            (Self::Extrusion { profile, .. }, 0) | (Self::Revolution { profile, .. }, 1) => profile.degree(),
            (Self::Offset { basis, .. }, _) => basis.degree(axis).max(2),
            (Self::Plane { .. }, _)
            | (Self::Cylinder { .. } | Self::Cone { .. } | Self::Extrusion { .. }, 1) => 1,
            _ => 2,
        }
    }

    /// The normal a little way towards the middle of the surface.
    #[cold]
    fn normal_nearby(&self, uv: DVec2) -> DVec3 {
        let ranges = self.ranges();
        let inwards = DVec2::from([0, 1].map(|axis| {
            let range = ranges[axis];
            if uv[axis] > range.max - range.scale() / 2.0 { -range.scale() } else { range.scale() }
        }));
        let at = |share: f64| {
            let [_, du, dv] = self.tangents(uv + inwards * share);
            unit_normal(du, dv)
        };
        [1e-6, 1e-4, 1e-2].into_iter().find_map(at).unwrap_or(DVec3::ZERO)
    }
}

/// The unit normal, unless a tangent vanishes or the two are parallel.
#[inline]
pub(crate) fn unit_normal(du: DVec3, dv: DVec3) -> Option<DVec3> {
    let cross = du.cross(dv);
    let (area_sq, longer_sq) = (cross.length_squared(), du.length_squared().max(dv.length_squared()));
    (area_sq > 1e-20 * longer_sq * longer_sq).then(|| cross / area_sq.sqrt())
}

/// Turns a meridian, given as (radius, height) with two derivatives, about the frame's axis.
#[inline]
fn revolve(frame: &Frame, angle: f64, [p, d1, d2]: [DVec2; 3]) -> Jet {
    let (out, along) = frame.radial(angle);
    Jet {
        point: frame.origin + out * p.x + frame.z * p.y,
        du: along * p.x,
        dv: out * d1.x + frame.z * d1.y,
        duu: out * -p.x,
        duv: along * d1.x,
        dvv: out * d2.x + frame.z * d2.y,
    }
}
