//! A rectangle of a placed surface, over the unit square.
//!
//! A place in the square is called `st`. Strips run along s, and their rulings along t.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec2Swizzles, dvec2};
use planish_kernel::{Curvature, Jet, NurbsSurface, Surface};

use crate::numeric::{angle, greatest, steps};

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
        let (own, DVec2 { x: u, y: v }) = (self.surface.jet(self.uv(st)), self.max - self.min);
        let [du, dv, duu, duv, dvv] =
            [own.du * u, own.dv * v, own.duu * u * u, own.duv * u * v, own.dvv * v * v]
                .map(|d| self.placement.transform_vector3(d));
        let point = self.placement.transform_point3(own.point);
        match self.swapped {
            true => Jet { point, du: dv, dv: du, duu: dvv, duv, dvv: duu },
            false => Jet { point, du, dv, duu, duv, dvv },
        }
    }

    pub(crate) fn curvature(&self, st: DVec2) -> Option<Curvature> {
        let own = self.surface.curvature(self.uv(st))?;
        if self.placement.matrix3 == DMat3::IDENTITY {
            Some(own)
        } else {
            own.transformed(&self.placement.matrix3)
        }
    }

    /// The nearest place of the square to a point, searched from `start`, and its distance.
    pub(crate) fn project(&self, point: DVec3, start: DVec2) -> (DVec2, f64) {
        let (mut st, mut best, mut halvings) = (start, (start, f64::INFINITY), 0);
        for _ in 0..24 {
            let [at, ds, dt] = self.tangents(st);
            let (gap, distance) = (point - at, point.distance(at));
            if distance >= best.1 || distance.is_nan() {
                halvings += 1;
                if halvings > 4 {
                    break;
                }
                st = st.midpoint(best.0);
                continue;
            }
            (best, halvings) = ((st, distance), 0);
            let mut step = in_plane(gap, ds, dt);
            let blocked = |k: usize| (st[k] <= 0.0 && step[k] < 0.0) || (st[k] >= 1.0 && step[k] > 0.0);
            if blocked(0) {
                step = in_plane(gap, DVec3::ZERO, dt);
            } else if blocked(1) {
                step = in_plane(gap, ds, DVec3::ZERO);
            }
            let next = (st + step / (4.0 * step.abs().max_element()).max(1.0)).clamp(DVec2::ZERO, DVec2::ONE);
            if (ds * (next.x - st.x) + dt * (next.y - st.y)).length() < 1e-3 * distance + 1e-11 {
                break;
            }
            st = next;
        }
        best
    }

    /// Rising values of s (`axis` 0) or t from 0 to 1, between which the surface is simple; each with whether its
    /// knot allows a crease.
    pub(crate) fn breaks(&self, axis: usize) -> Vec<(f64, bool)> {
        let own = axis ^ usize::from(self.swapped);
        let (min, max) = (self.min[own], self.max[own]);
        let inner =
            self.surface.breaks(own, min, max).into_iter().map(|(at, kink)| ((at - min) / (max - min), kink));
        [(0.0, true)]
            .into_iter()
            .chain(inner.filter(|own| (1e-5..1.0 - 1e-5).contains(&own.0)))
            .chain([(1.0, true)])
            .collect()
    }

    /// 0, the values of s (`axis` 0) or t at which the surface has a crease, and 1.
    pub(crate) fn creases(&self, axis: usize) -> Vec<f64> {
        let is_crease = |at: f64| {
            let normal = |along: f64, across: f64| {
                let [_, ds, dt] =
                    self.tangents(if axis == 0 { dvec2(along, across) } else { dvec2(across, along) });
                ds.cross(dt)
            };
            greatest(
                steps(0.05, 0.95, 6)
                    .map(|across| angle(normal(at - 1e-9, across), normal(at + 1e-9, across))),
            ) > CREASE_RAD
        };
        let kept = |&(at, kink): &(f64, bool)| at == 0.0 || at == 1.0 || (kink && is_crease(at));
        self.breaks(axis).into_iter().filter(kept).map(|own| own.0).collect()
    }

    /// The band between two values of t as a NURBS in the body's coordinates, where it has that form.
    pub(crate) fn band(&self, from: f64, to: f64) -> Option<NurbsSurface> {
        self.surface.as_nurbs(self.uv(dvec2(0.0, from)), self.uv(dvec2(1.0, to)))
    }
}

/// The multiples of two vectors that come nearest to a third. Where they span no plane, the longer does all.
pub(crate) fn in_plane(vector: DVec3, a: DVec3, b: DVec3) -> DVec2 {
    let (e, f, g) = (a.length_squared(), a.dot(b), b.length_squared());
    let (pull, determinant) = (dvec2(vector.dot(a), vector.dot(b)), e * g - f * f);
    if determinant > 1e-12 * e * g && e.min(g) > 1e-18 * (e + g) {
        dvec2(g * pull.x - f * pull.y, e * pull.y - f * pull.x) / determinant
    } else if e > g {
        dvec2(pull.x / e, 0.0)
    } else {
        dvec2(0.0, pull.y / g.max(1e-300))
    }
}
