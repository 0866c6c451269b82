//! Rational B-spline curves and surfaces.

use glam::{DVec2, DVec3, DVec4, Vec4Swizzles};

use crate::knots::MAX_ORDER;
use crate::{Bounds, Jet, Knots, NurbsError};

/// Calls `$each::<N, D>` with room `N` for the basis of a degree. Where it is exact, loops unroll.
macro_rules! by_degree {
    ($degree:expr, $this:ident.$each:ident::<_, $($rest:ident),*>($($argument:expr),*)) => {
        match $degree {
            1 => $this.$each::<2, $($rest),*>($($argument),*),
            2 => $this.$each::<3, $($rest),*>($($argument),*),
            3 => $this.$each::<4, $($rest),*>($($argument),*),
            4..=9 => $this.$each::<10, $($rest),*>($($argument),*),
            _ => $this.$each::<MAX_ORDER, $($rest),*>($($argument),*),
        }
    };
}

/// Ends closer than this share of a spline's size meet. Exporters round closed splines open by about
/// 1e-6; an open one taken for closed does no harm, since no parameter is lost.
pub(crate) const CLOSURE: f64 = 1e-4;

fn homogeneous(points: &[DVec3], weights: Option<&[f64]>, wanted: usize) -> Result<Vec<DVec4>, NurbsError> {
    if points.len() != wanted {
        return Err(NurbsError::PointCount { wanted, found: points.len() });
    }
    if !points.iter().all(|p| p.is_finite()) {
        return Err(NurbsError::Point);
    }
    let Some(weights) = weights else {
        return Ok(points.iter().map(|p| p.extend(1.0)).collect());
    };
    if weights.len() != wanted {
        return Err(NurbsError::WeightCount { weights: weights.len(), points: wanted });
    }
    if let Some(&bad) = weights.iter().find(|w| !(w.is_finite() && **w > 0.0)) {
        return Err(NurbsError::Weight(bad));
    }
    Ok(points.iter().zip(weights).map(|(p, w)| p.extend(1.0) * *w).collect())
}

fn weighted(point: &DVec4) -> (DVec3, f64) {
    (point.xyz() / point.w, point.w)
}

/// Brings a parameter of a closed spline into its range. The ends themselves stay apart.
#[inline]
fn wrap(t: f64, knots: &Knots, closed: bool) -> f64 {
    let (min, max) = knots.range();
    if closed && (t < min || t > max) { min + (t - min).rem_euclid(max - min) } else { t }
}

/// A rational B-spline curve. A closed one repeats beyond its range.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve {
    knots: Knots,
    points: Vec<DVec4>,
    closed: bool,
}

impl NurbsCurve {
    /// Checks the numbers and builds the curve. Without weights it is polynomial.
    pub fn new(knots: Knots, points: &[DVec3], weights: Option<&[f64]>) -> Result<Self, NurbsError> {
        let (min, max) = knots.range();
        let mut curve =
            Self { points: homogeneous(points, weights, knots.point_count())?, knots, closed: false };
        let gap = curve.derivatives::<1>(min)[0].distance(curve.derivatives::<1>(max)[0]);
        curve.closed = gap < CLOSURE * Bounds::of(points.iter().copied()).diagonal();
        Ok(curve)
    }

    /// The line through the points in turn, with parameter `i` at point `i`.
    pub fn polyline(points: &[DVec3]) -> Result<Self, NurbsError> {
        let last = points.len().saturating_sub(1);
        let knots = (0..points.len() + 2).map(|i| i.saturating_sub(1).min(last) as f64).collect();
        Self::new(Knots::new(1, knots)?, points, None)
    }

    /// The degree and knots.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// Each control point with its weight.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = (DVec3, f64)> {
        self.points.iter().map(weighted)
    }

    /// Whether the ends meet, whatever the file claimed.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The point and its first `D - 1` derivatives, for `D` up to 3.
    pub(crate) fn derivatives<const D: usize>(&self, t: f64) -> [DVec3; D] {
        let t = wrap(t, &self.knots, self.closed);
        let sums = by_degree!(self.knots.degree(), self.sums::<_, D>(t));
        let mut out = [DVec3::ZERO; D];
        let scale = 1.0 / sums[0].w;
        for d in 0..D {
            let lower = match d {
                0 => DVec3::ZERO,
                1 => out[0] * sums[1].w,
                _ => out[0] * sums[2].w + out[1] * (2.0 * sums[1].w),
            };
            out[d] = (sums[d].xyz() - lower) * scale;
        }
        out
    }

    #[inline(always)]
    fn sums<const N: usize, const D: usize>(&self, t: f64) -> [DVec4; D] {
        let (first, basis) = self.knots.basis::<N, D>(t);
        let mut sums = [DVec4::ZERO; D];
        for (i, point) in self.points[first..first + self.knots.order::<N>()].iter().enumerate().take(N) {
            for d in 0..D {
                sums[d] += *point * basis[d][i];
            }
        }
        sums
    }
}

/// A rational B-spline surface. It repeats beyond its range in a direction in which it is closed.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface {
    knots: [Knots; 2],
    points: Vec<DVec4>,
    closed: [bool; 2],
}

impl NurbsSurface {
    /// Checks the numbers and builds the surface. Points and weights come row by row, with v running
    /// fastest. Without weights it is polynomial.
    pub fn new(u: Knots, v: Knots, points: &[DVec3], weights: Option<&[f64]>) -> Result<Self, NurbsError> {
        let points = homogeneous(points, weights, u.point_count().saturating_mul(v.point_count()))?;
        let mut surface = Self { knots: [u, v], points, closed: [false; 2] };
        surface.closed = [0, 1].map(|axis| surface.sides_meet(axis));
        Ok(surface)
    }

    /// The degree and knots in u and in v.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// Each control point with its weight, row by row with v running fastest.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = (DVec3, f64)> {
        self.points.iter().map(weighted)
    }

    /// Whether opposite sides meet in u and in v, whatever the file claimed.
    pub fn is_closed(&self) -> [bool; 2] {
        self.closed
    }

    /// The point at these shares of the range along `axis` and across it.
    pub(crate) fn point_at_shares(&self, axis: usize, along: f64, across: f64) -> DVec3 {
        let mut uv = DVec2::ZERO;
        for (axis, share) in [(axis, along), (1 - axis, across)] {
            let (min, max) = self.knots[axis].range();
            uv[axis] = (min + (max - min) * share).min(max);
        }
        self.point(uv)
    }

    fn sides_meet(&self, axis: usize) -> bool {
        let start = self.point_at_shares(axis, 0.0, 0.45);
        let reach = [0.3, 0.55].map(|along| self.point_at_shares(axis, along, 0.45).distance(start));
        [0.45, 0.0, 0.23, 0.71, 1.0].iter().all(|&across| {
            let gap =
                self.point_at_shares(axis, 0.0, across).distance(self.point_at_shares(axis, 1.0, across));
            gap < CLOSURE * reach[0].max(reach[1])
        })
    }

    pub(crate) fn point(&self, uv: DVec2) -> DVec3 {
        weighted(&self.sums::<1>(uv)[0][0]).0
    }

    pub(crate) fn tangents(&self, uv: DVec2) -> [DVec3; 3] {
        let [[h, hv], [hu, _]] = self.sums::<2>(uv);
        let scale = 1.0 / h.w;
        let point = h.xyz() * scale;
        [point, (hu.xyz() - point * hu.w) * scale, (hv.xyz() - point * hv.w) * scale]
    }

    pub(crate) fn jet(&self, uv: DVec2) -> Jet {
        let [[h, hv, hvv], [hu, huv, _], [huu, ..]] = self.sums::<3>(uv);
        let point = h.xyz() / h.w;
        let (du, dv) = ((hu.xyz() - point * hu.w) / h.w, (hv.xyz() - point * hv.w) / h.w);
        Jet {
            point,
            du,
            dv,
            duu: (huu.xyz() - point * huu.w - du * (2.0 * hu.w)) / h.w,
            duv: (huv.xyz() - point * huv.w - du * hv.w - dv * hu.w) / h.w,
            dvv: (hvv.xyz() - point * hvv.w - dv * (2.0 * hv.w)) / h.w,
        }
    }

    /// Homogeneous derivatives `[in u][in v]`, of total order below `D`.
    #[inline(always)]
    fn sums<const D: usize>(&self, uv: DVec2) -> [[DVec4; D]; D] {
        by_degree!(self.knots[0].degree(), self.sums_in_u::<_, D>(uv))
    }

    #[inline(always)]
    fn sums_in_u<const M: usize, const D: usize>(&self, uv: DVec2) -> [[DVec4; D]; D] {
        by_degree!(self.knots[1].degree(), self.sums_in_both::<_, M, D>(uv))
    }

    fn sums_in_both<const N: usize, const M: usize, const D: usize>(&self, uv: DVec2) -> [[DVec4; D]; D] {
        let [u, v] = &self.knots;
        let (first_u, basis_u) = u.basis::<M, D>(wrap(uv.x, u, self.closed[0]));
        let (first_v, basis_v) = v.basis::<N, D>(wrap(uv.y, v, self.closed[1]));
        let mut sums = [[DVec4::ZERO; D]; D];
        for i in 0..u.order::<M>().min(M) {
            let shares = basis_u.each_ref().map(|derivative| derivative[i]);
            let start = (first_u + i) * v.point_count() + first_v;
            let mut row = [DVec4::ZERO; D];
            for (j, point) in self.points[start..start + v.order::<N>()].iter().enumerate().take(N) {
                for b in 0..D {
                    row[b] += *point * basis_v[b][j];
                }
            }
            for a in 0..D {
                for b in 0..D - a {
                    sums[a][b] += row[b] * shares[a];
                }
            }
        }
        sums
    }
}
