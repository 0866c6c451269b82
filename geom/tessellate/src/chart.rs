//! The plane in which a face is triangulated, and the way from it to the surface.

use glam::{DVec2, DVec3};
use planish_kernel::{Frame, Surface};

use crate::options::Target;
use crate::ring::Ring;
use crate::sphere::Stereographic;
use crate::steps::Steps;

/// A chart has two sets of coordinates: `uv`, in which the surface is smooth, and the place in the plane
/// that is triangulated. They differ only by steps.
#[derive(Clone, Debug)]
pub(crate) enum Chart<'a> {
    /// A plane, or the plane that a failed face is spanned in.
    Flat(Frame),
    Sphere(Stereographic),
    /// The surface's own parameters.
    Parametric {
        surface: &'a Surface,
        steps: Steps,
    },
}

impl Chart<'_> {
    #[inline]
    pub(crate) fn place(&self, uv: DVec2) -> DVec2 {
        match self {
            Self::Parametric { steps, .. } => steps.stretch(uv),
            _ => uv,
        }
    }

    #[inline]
    pub(crate) fn uv(&self, place: DVec2) -> DVec2 {
        match self {
            Self::Parametric { steps, .. } => steps.unstretch(place),
            _ => place,
        }
    }

    #[inline]
    pub(crate) fn point(&self, uv: DVec2) -> DVec3 {
        match self {
            Self::Parametric { surface, .. } => surface.point(uv),
            _ => self.point_and_normal(uv).0,
        }
    }

    /// On the border of the face, the normal is the one from inside: a pole or a crease may lie there.
    #[inline]
    pub(crate) fn point_and_normal(&self, uv: DVec2) -> (DVec3, DVec3) {
        match self {
            Self::Flat(frame) => (frame.point(uv.extend(0.0)), frame.z),
            Self::Sphere(sphere) => sphere.point_and_normal(uv),
            Self::Parametric { surface: surface @ Surface::Cylinder { .. }, .. } => {
                surface.point_and_normal(uv)
            }
            Self::Parametric { surface, steps } => {
                let (min, max) = steps.extent();
                let margin = (max - min) * 1e-7;
                let on_border = (uv - min).abs().cmplt(margin) | (uv - max).abs().cmplt(margin);
                surface.point_and_normal(DVec2::select(on_border, uv.max(min + margin).min(max - margin), uv))
            }
        }
    }

    /// The crease across u, and the one across v, on which the point lies.
    #[inline]
    pub(crate) fn crease_at(&self, uv: DVec2) -> [Option<f64>; 2] {
        let Self::Parametric { steps, .. } = self else { return [None; 2] };
        [0, 1].map(|axis| {
            let lines = &steps.lines[axis];
            let next = lines.creases.partition_point(|&crease| crease < uv[axis]);
            let beside = &lines.creases[next.saturating_sub(1)..(next + 1).min(lines.creases.len())];
            let is_near = |&crease: &f64| (lines.stretch(crease) - lines.stretch(uv[axis])).abs() < 1e-3;
            beside.iter().copied().find(is_near)
        })
    }

    /// Whether the normals at its ends give a chord's error, so that no more points need be evaluated.
    pub(crate) fn is_quadric(&self) -> bool {
        use Surface::{Cone, Cylinder};
        matches!(self, Self::Sphere(_) | Self::Parametric { surface: Cylinder { .. } | Cone { .. }, .. })
    }

    /// The error that the angle allows. Charts with steps have met the angle already.
    pub(crate) fn error_for_angle(&self, target: &Target) -> f64 {
        match self {
            Self::Sphere(sphere) => sphere.radius * target.angle * target.angle / 4.0,
            _ => f64::INFINITY,
        }
    }

    /// The places of the ends of the rings' segments.
    pub(crate) fn segments(&self, rings: &[Ring]) -> Vec<[DVec2; 2]> {
        rings.iter().flat_map(Ring::segments).map(|(a, b)| [a.uv, b.uv].map(|uv| self.place(uv))).collect()
    }
}
