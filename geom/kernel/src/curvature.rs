//! How curves and surfaces bend at a point.
//!
//! A surface's curvature is positive where it bends away from its normal, so the outside of a ball is
//! positive and the inside of a hole negative.

use glam::{DMat3, DVec2, DVec3};

use crate::surface::unit_normal;
use crate::{Curve, Jet, Surface};

/// Within this share of a parameter's range from a pole, curvature is taken that much further in.
/// Much nearer, the rounding of a file's control points shows; the poles in `tests/curvature.rs` of
/// `planish-inspect` limit how much further it may be.
const POLE_SHARE: f64 = 5e-4;

/// The bending of a surface at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curvature {
    /// The unit normal to which the signs refer.
    pub normal: DVec3,
    /// The largest and the smallest principal curvature, in 1/mm.
    pub principal: [f64; 2],
    /// The unit direction of each. Where the two are equal, any square pair.
    pub directions: [DVec3; 2],
}

impl Curvature {
    /// From the second fundamental form `[xx, xy, yy]` in the unit tangent `x` and `normal × x`.
    pub fn from_form(normal: DVec3, x: DVec3, [xx, xy, yy]: [f64; 3]) -> Self {
        let (mean, half_gap) = ((xx + yy) / 2.0, ((xx - yy) / 2.0).hypot(xy));
        let turn = DVec2::from_angle((2.0 * xy).atan2(xx - yy) / 2.0);
        let first = x * turn.x + normal.cross(x) * turn.y;
        let principal = [mean + half_gap, mean - half_gap];
        Self { normal, principal, directions: [first, normal.cross(first)] }
    }

    /// The product of the principal curvatures, in 1/mm².
    pub fn gaussian(&self) -> f64 {
        self.principal[0] * self.principal[1]
    }

    /// The mean of the principal curvatures, in 1/mm.
    pub fn mean(&self) -> f64 {
        (self.principal[0] + self.principal[1]) / 2.0
    }

    /// The radius of the tightest bend, in millimetres; infinite where the surface is flat.
    pub fn least_radius(&self) -> f64 {
        self.principal[0].abs().max(self.principal[1].abs()).recip()
    }

    /// The same bending, seen from the side to which `outwards` points.
    #[must_use]
    pub fn facing(self, outwards: DVec3) -> Self {
        let Self { normal, principal: [largest, smallest], directions: [first, second] } = self;
        if normal.dot(outwards) >= 0.0 {
            return self;
        }
        Self { normal: -normal, principal: [-smallest, -largest], directions: [second, first] }
    }

    /// The bending after a linear map, which may stretch or mirror; none if it flattens the surface.
    pub fn transformed(&self, by: &DMat3) -> Option<Self> {
        let ([du, dv], normal) = (self.directions.map(|direction| *by * direction), *by * self.normal);
        let [duu, dvv] = self.principal.map(|curvature| normal * -curvature);
        Some(Self::of(&Jet { du, dv, duu, dvv, ..Jet::default() })?.facing(normal))
    }

    fn of(jet: &Jet) -> Option<Self> {
        let normal = unit_normal(jet.du, jet.dv)?;
        let [l, m, n] = [jet.duu, jet.duv, jet.dvv].map(|second| -second.dot(normal));
        // The unit tangents are x = a ∂u and y = b ∂u + c ∂v.
        let a = jet.du.length_recip();
        let x = jet.du * a;
        let c = jet.dv.dot(normal.cross(x)).recip();
        let b = -jet.dv.dot(x) * a * c;
        let form = [l * a * a, a * (l * b + m * c), l * b * b + 2.0 * m * b * c + n * c * c];
        form.iter().all(|entry| entry.is_finite()).then(|| Self::from_form(normal, x, form))
    }
}

impl Surface {
    /// The curvature at `uv`. At a pole or a degenerate corner it is that of a point just inside.
    /// There is none at a cone's apex, on the cusp of an offset, or where the surface has collapsed.
    pub fn curvature(&self, uv: DVec2) -> Option<Curvature> {
        match self {
            Self::Sphere { radius, .. } => {
                let normal = self.jet(uv).dvv.try_normalize()? * -radius.signum();
                let form = [1.0 / radius, 0.0, 1.0 / radius];
                Some(Curvature::from_form(normal, normal.any_orthonormal_vector(), form))
            }
            Self::Plane { .. } | Self::Cylinder { .. } | Self::Cone { .. } => Curvature::of(&self.jet(uv)),
            Self::Offset { basis, distance } => {
                let Curvature { normal, principal, directions } = basis.curvature(uv)?;
                let [first, second] = principal.map(|curvature| curvature / (1.0 + distance * curvature));
                (first + second)
                    .is_finite()
                    .then(|| Curvature::from_form(normal, directions[0], [first, 0.0, second]))
            }
            _ => {
                let (jet, ranges) = (self.jet(uv), self.ranges());
                let inwards = DVec2::from([0, 1].map(|axis| {
                    let (max, width) = (ranges[axis].max, ranges[axis].scale());
                    if uv[axis] > max - width / 2.0 { -width } else { width }
                }));
                // A tangent that a short step across it would double belongs to a pole.
                let reach = inwards.abs() * POLE_SHARE * jet.duv.length();
                let leave =
                    DVec2::new(f64::from(jet.dv.length() < reach.x), f64::from(jet.du.length() < reach.y));
                let jet =
                    if leave == DVec2::ZERO { jet } else { self.jet(uv + inwards * leave * POLE_SHARE) };
                let further = |share: f64| Curvature::of(&self.jet(uv + inwards * share));
                Curvature::of(&jet).or_else(|| [POLE_SHARE, 1e-2].into_iter().find_map(further))
            }
        }
    }
}

impl Curve {
    /// The point at `t` after a linear map, and the curvature vector there, which points to the centre of
    /// the bend and is one over its radius long. The vector is zero where the curve stands still.
    pub fn curvature(&self, t: f64, by: &DMat3) -> [DVec3; 2] {
        let [point, first, second] = self.derivatives(t).map(|derivative| *by * derivative);
        let bend = second.reject_from(first) / first.length_squared();
        [point, if bend.is_finite() { bend } else { DVec3::ZERO }]
    }
}
