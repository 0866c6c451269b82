//! Which control points of a trimmed NURBS must stay, and where the face is sampled.
//!
//! A point is pinned only if its basis function acts on a loop, where Wang pins whole knot spans.

use glam::{DVec2, dvec2};
use planish_kernel::polygon::sides;
use planish_kernel::{Knots, NurbsSurface};

use crate::numeric::{is_within, mix};
use crate::region::Region;

/// Gauss's rule of four points on the unit interval.
const GAUSS: [(f64, f64); 4] = [
    (0.069_431_844_202_973_7, 0.173_927_422_568_726_9),
    (0.330_009_478_207_571_9, 0.326_072_577_431_273_1),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_1),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_9),
];

/// A face's loops in its surface's parameters, exactly on the surface's sides where they follow those.
pub(super) fn loops(region: &Region) -> Vec<Vec<DVec2>> {
    let ranges = region.chart.surface.ranges();
    let place = |st: &DVec2| {
        let mut uv = region.chart.uv(*st);
        for (axis, range) in ranges.iter().enumerate() {
            let is_near = |side: &f64| (uv[axis] - side).abs() < 1e-6 * (range.max - range.min);
            uv[axis] = [range.min, range.max].into_iter().find(is_near).unwrap_or(uv[axis]);
        }
        uv
    };
    region.loops.iter().map(|ring| ring.iter().map(place).collect()).collect()
}

/// Parameters within the range of a surface that may be closed.
pub(super) fn wrapped(surface: &NurbsSurface, uv: DVec2) -> DVec2 {
    DVec2::from([0, 1].map(|axis| {
        let (min, max) = surface.knots()[axis].range();
        let wraps = surface.is_closed()[axis] && !(min..=max).contains(&uv[axis]);
        if wraps { min + (uv[axis] - min).rem_euclid(max - min) } else { uv[axis] }
    }))
}

/// For each control point, whether moving it would move a loop or, with `tangency`, tilt the surface along one. A
/// seam, and a knot at which the surface may fold, always keep their tangency, or curvature would hide in a crease.
pub(super) fn pinned(surface: &NurbsSurface, loops: &[Vec<DVec2>], tangency: bool) -> Vec<bool> {
    let knots @ [u, v] = surface.knots();
    let mut pinned = vec![false; u.point_count() * v.point_count()];
    let lines = knots.each_ref().map(Knots::joints);
    let mut pin = |uv: DVec2, tangency: bool| {
        let uv = wrapped(surface, uv);
        let bases = [u.basis_at(uv.x), v.basis_at(uv.y)];
        for orders in [[0, 0], [1, 0], [0, 1]].into_iter().take(if tangency { 3 } else { 1 }) {
            let acting = |axis: usize| {
                let least =
                    1e-12 * bases[axis].derivative(orders[axis]).iter().map(|value| value.abs()).sum::<f64>();
                bases[axis].terms(orders[axis]).filter(move |term| term.1.abs() > least).map(|term| term.0)
            };
            acting(0).for_each(|i| acting(1).for_each(|j| pinned[i * v.point_count() + j] = true));
        }
    };
    for (from, to) in loops.iter().flat_map(|ring| sides(ring)) {
        let mut shares = vec![0.0, 1.0];
        for axis in 0..2 {
            let crossings = lines[axis].iter().map(|line| (line - from[axis]) / (to[axis] - from[axis]));
            shares.extend(crossings.filter(|share| *share > 0.0 && *share < 1.0));
        }
        shares.sort_by(f64::total_cmp);
        shares.windows(2).for_each(|pair| pin(from + (to - from) * pair[0].midpoint(pair[1]), tangency));
    }
    for axis in 0..2 {
        let (min, max) = knots[axis].range();
        let folds = knots[axis].distinct().filter(|&(at, count)| {
            if at == min || at == max { surface.is_closed()[axis] } else { count >= knots[axis].degree() }
        });
        let middles = || lines[1 - axis].windows(2).map(|pair| pair[0].midpoint(pair[1]));
        for (at, across) in folds.flat_map(|(at, _)| middles().map(move |across| (at, across))) {
            // The basis at a knot is that of the span after it.
            for at in [at, at.next_down().max(min)] {
                pin(if axis == 0 { dvec2(at, across) } else { dvec2(across, at) }, true);
            }
        }
    }
    pinned
}

/// Gauss's points within the face, knot span by knot span, each with its share of the face's parameters.
pub(super) fn probes(surface: &NurbsSurface, loops: &[Vec<DVec2>]) -> Vec<Vec<(DVec2, f64)>> {
    let along = |axis: usize| {
        let lines = surface.knots()[axis].joints();
        let parts = 6usize.div_ceil(lines.len() - 1);
        let span = |pair: &[f64]| {
            let point = |part: usize, (at, weight): (f64, f64)| {
                (mix(pair[0], pair[1], (part as f64 + at) / parts as f64), weight * (pair[1] - pair[0]))
            };
            Vec::from_iter((0..parts).flat_map(|part| GAUSS.map(|node| point(part, node))))
        };
        Vec::from_iter(lines.windows(2).map(span))
    };
    // The loops of a closed surface may lie in its next period.
    let shifts = [0, 1].map(|axis| {
        let (min, max) = surface.knots()[axis].range();
        if surface.is_closed()[axis] { vec![0.0, min - max, max - min] } else { vec![0.0] }
    });
    let inside =
        |uv: DVec2| shifts[0].iter().any(|&x| shifts[1].iter().any(|&y| is_within(loops, uv + dvec2(x, y))));
    let (columns, mut spans) = (along(1), Vec::new());
    for (us, vs) in along(0).iter().flat_map(|us| columns.iter().map(move |vs| (us, vs))) {
        let all = us.iter().flat_map(|&(u, a)| vs.iter().map(move |&(v, b)| (dvec2(u, v), a * b)));
        spans.push(Vec::from_iter(all.filter(|probe| inside(probe.0))));
    }
    spans.retain(|span| !span.is_empty());
    let total: f64 = spans.iter().flatten().map(|probe| probe.1).sum();
    spans.iter_mut().flatten().for_each(|probe| probe.1 /= total);
    spans
}
