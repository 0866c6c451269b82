//! The nearest points of two exact patches, by Newton's method with damping, from a start close by.

use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};
use planish_kernel::{Curve, Jet, Surface};

/// Something with up to two parameters.
#[derive(Clone, Copy)]
pub(super) enum Patch<'a> {
    /// `origin + u × first + v × second`, in the model's coordinates.
    Flat([DVec3; 3]),
    Curve(&'a Curve, &'a DAffine3),
    Surface(&'a Surface, &'a DAffine3),
}

/// A patch, where to start on it, and the limits of its parameters.
#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    pub(super) patch: Patch<'a>,
    pub(super) uv: DVec2,
    pub(super) min: DVec2,
    pub(super) max: DVec2,
}

impl Patch<'_> {
    fn jet(&self, uv: DVec2) -> Jet {
        let (jet, placement) = match *self {
            Self::Flat([origin, du, dv]) => {
                return Jet { point: origin + du * uv.x + dv * uv.y, du, dv, ..Jet::default() };
            }
            Self::Curve(curve, placement) => {
                let [point, du, duu] = curve.derivatives(uv.x);
                (Jet { point, du, duu, ..Jet::default() }, placement)
            }
            Self::Surface(surface, placement) => (surface.jet(uv), placement),
        };
        let [du, dv, duu, duv, dvv] =
            [jet.du, jet.dv, jet.duu, jet.duv, jet.dvv].map(|d| placement.matrix3 * d);
        Jet { point: placement.transform_point3(jet.point), du, dv, duu, duv, dvv }
    }
}

/// Goes downhill in steps of at most `stride` millimetres, so as to stay in the valley of the start.
/// Wherever it stops, the two points lie on the patches.
pub(super) fn descend([a, b]: [&Start; 2], stride: f64) -> [DVec3; 2] {
    let join = |first: DVec2, second: DVec2| DVec4::new(first.x, first.y, second.x, second.y);
    let (min, max) = (join(a.min, b.min), join(a.max, b.max));
    let jets = |at: DVec4| [a.patch.jet(at.xy()), b.patch.jet(at.zw())];
    let mut at = join(a.uv, b.uv).max(min).min(max);
    let ([mut p, mut q], mut damping) = (jets(at), 1e-6_f64);
    for _ in 0..100 {
        let gap = p.point - q.point;
        // Each parameter is scaled to move its point by a millimetre. One that cannot move gets no share.
        let tangents = [p.du, p.dv, -q.du, -q.dv];
        let scale = DVec4::from([0, 1, 2, 3].map(|k| {
            let (speed, slope) = (tangents[k].length(), gap.dot(tangents[k]));
            let stuck = (at[k] <= min[k] && slope > 0.0) || (at[k] >= max[k] && slope < 0.0);
            if stuck || speed < 1e-12 { 0.0 } else { speed.recip() }
        }));
        let slope = DVec4::from(tangents.map(|tangent| gap.dot(tangent))) * scale;
        if slope.length() <= 1e-12 * (1.0 + gap.length()) {
            break;
        }
        let bend = |i: usize, j: usize| match (i / 2, j / 2) {
            (0, 0) => gap.dot([p.duu, p.duv, p.dvv][i + j]),
            (1, 1) => -gap.dot([q.duu, q.duv, q.dvv][i + j - 4]),
            _ => 0.0,
        };
        let entry =
            |i: usize, j: usize| match (tangents[i].dot(tangents[j]) + bend(i, j)) * scale[i] * scale[j] {
                _ if i == j && scale[i] == 0.0 => 1.0,
                value => value + if i == j { damping } else { 0.0 },
            };
        let hessian = DMat4::from_cols_array(&std::array::from_fn(|k| entry(k / 4, k % 4)));
        let step = -(hessian.inverse() * slope);
        let next = (at + step * (stride / step.length()).min(1.0) * scale).max(min).min(max);
        match step.is_finite().then(|| jets(next)) {
            Some([r, s]) if r.point.distance_squared(s.point) < gap.length_squared() => {
                (at, p, q, damping) = (next, r, s, (damping / 10.0).max(1e-7));
            }
            _ if damping > 1e5 => break,
            _ => damping *= 30.0,
        }
    }
    [p.point, q.point]
}
