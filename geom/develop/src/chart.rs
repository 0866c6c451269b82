//! A rectangle of a placed surface, over the unit square.
//!
//! A place in the square is called `st`. Strips run along s, and their rulings along t.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec2Swizzles, dvec2};
use planish_kernel::search::greatest;
use planish_kernel::{Curvature, Jet, NurbsSurface, Surface, angle_between, project_on_square};

use crate::numeric::steps;

/// Lines that turn by more than this at a knot have a crease there.
const CREASE_RAD: f64 = 1e-3;

/// A rectangle of a surface's parameters, in the model's coordinates.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(crate) surface: Arc<Surface>,
    pub(crate) placement: DAffine3,
    pub(crate) min: DVec2,
    pub(crate) max: DVec2,
    /// Whether s is the surface's v.
    pub(crate) swapped: bool,
}

impl Chart {
    /// The surface between two corners, unmoved.
    pub fn new(surface: Arc<Surface>, min: DVec2, max: DVec2) -> Self {
        Self { surface, placement: DAffine3::IDENTITY, min, max, swapped: false }
    }

    #[inline]
    fn ordered(&self, pair: DVec2) -> DVec2 {
        if self.swapped { pair.yx() } else { pair }
    }

    #[inline]
    pub(crate) fn uv(&self, st: DVec2) -> DVec2 {
        let share = self.ordered(st);
        self.min * (1.0 - share) + self.max * share
    }

    pub(crate) fn st(&self, uv: DVec2) -> DVec2 {
        self.ordered((uv - self.min) / (self.max - self.min))
    }

    /// The point at a place of the unit square.
    #[inline]
    pub fn point(&self, st: DVec2) -> DVec3 {
        self.placement.transform_point3(self.surface.point(self.uv(st)))
    }

    #[inline]
    pub(crate) fn at(&self, s: f64, t: f64) -> DVec3 {
        self.point(dvec2(s, t))
    }

    /// The point, and the derivatives in s and t.
    pub(crate) fn tangents(&self, st: DVec2) -> [DVec3; 3] {
        let ([point, du, dv], size) = (self.surface.tangents(self.uv(st)), self.max - self.min);
        let [du, dv] = [du * size.x, dv * size.y].map(|d| self.placement.transform_vector3(d));
        let point = self.placement.transform_point3(point);
        if self.swapped { [point, dv, du] } else { [point, du, dv] }
    }

    /// With s for u and t for v.
    pub(crate) fn jet(&self, st: DVec2) -> Jet {
        let (jet, DVec2 { x: u, y: v }) = (self.surface.jet(self.uv(st)), self.max - self.min);
        let [du, dv, duu, duv, dvv] =
            [jet.du * u, jet.dv * v, jet.duu * u * u, jet.duv * u * v, jet.dvv * v * v]
                .map(|d| self.placement.transform_vector3(d));
        let point = self.placement.transform_point3(jet.point);
        match self.swapped {
            true => Jet { point, du: dv, dv: du, duu: dvv, duv, dvv: duu },
            false => Jet { point, du, dv, duu, duv, dvv },
        }
    }

    pub(crate) fn curvature(&self, st: DVec2) -> Option<Curvature> {
        let local = self.surface.curvature(self.uv(st))?;
        let by = self.placement.matrix3;
        if by == DMat3::IDENTITY { Some(local) } else { local.transformed(&by) }
    }

    /// The nearest place of the square to a point, searched from `start`, and its distance.
    pub(crate) fn project(&self, point: DVec3, start: DVec2) -> (DVec2, f64) {
        let foot = project_on_square(|st| self.tangents(st), point, start);
        (foot.uv, foot.distance)
    }

    /// Rising values of s (`axis` 0) or t from 0 to 1, between which the surface is simple; each with whether its
    /// knot allows a crease.
    pub(crate) fn breaks(&self, axis: usize) -> Vec<(f64, bool)> {
        let parameter = axis ^ usize::from(self.swapped);
        let (min, max) = (self.min[parameter], self.max[parameter]);
        let breaks = self.surface.breaks(parameter, min, max);
        let shares = breaks.into_iter().map(|(at, kink)| ((at - min) / (max - min), kink));
        let inner = shares.filter(|knot| (1e-5..1.0 - 1e-5).contains(&knot.0));
        [(0.0, true)].into_iter().chain(inner).chain([(1.0, true)]).collect()
    }

    /// 0, the values of s (`axis` 0) or t at which the surface has a crease, and 1.
    pub(crate) fn creases(&self, axis: usize) -> Vec<f64> {
        let is_crease = |at: f64| {
            let normal = |along: f64, across: f64| {
                let [_, ds, dt] =
                    self.tangents(if axis == 0 { dvec2(along, across) } else { dvec2(across, along) });
                ds.cross(dt)
            };
            let kink = |across: f64| angle_between(normal(at - 1e-9, across), normal(at + 1e-9, across));
            greatest(steps(0.05, 0.95, 6).map(kink)) > CREASE_RAD
        };
        let kept = |&(at, kink): &(f64, bool)| at == 0.0 || at == 1.0 || (kink && is_crease(at));
        self.breaks(axis).into_iter().filter(kept).map(|knot| knot.0).collect()
    }

    /// The band between two values of t as a NURBS in the body's coordinates, where it has that form.
    pub(crate) fn band(&self, from: f64, to: f64) -> Option<NurbsSurface> {
        self.surface.as_nurbs(self.uv(dvec2(0.0, from)), self.uv(dvec2(1.0, to)))
    }
}
