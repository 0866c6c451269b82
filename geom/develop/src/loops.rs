//! A face's loops in its surface's parameters, read off its mesh.

use std::collections::BTreeMap;

use glam::{DVec2, Vec2Swizzles, dvec2};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use planish_kernel::polygon::sides;
use planish_kernel::search::extremes;
use planish_kernel::{Range, Surface, polygon, segment};
use planish_mesh::first_equals;
use planish_model::FaceMesh;
use rustc_hash::FxHashMap;

use crate::chart::Chart;
use crate::numeric::{crossings, steps};

/// The loops of what lies both within some loops and within a polygon. They are rounded to about 2e-9 of their size.
pub(crate) fn clipped(loops: &[Vec<DVec2>], polygon: &[DVec2]) -> Vec<Vec<DVec2>> {
    let plain = |ring: &[DVec2]| ring.iter().map(DVec2::to_array).collect::<Vec<_>>();
    let loops: Vec<_> = loops.iter().map(|ring| plain(ring)).collect();
    let shapes = loops.overlay(&vec![plain(polygon)], OverlayRule::Intersect, FillRule::NonZero);
    shapes.into_iter().flatten().map(|ring| ring.into_iter().map(DVec2::from).collect()).collect()
}

/// The loops of a face that goes right round, with its seam moved from wherever the mesh has it onto one line of
/// the parameters, clear of holes if it can be. There are none if it is there already, or there is no seam.
pub(crate) fn with_straight_seam(loops: &[Vec<DVec2>], axis: usize, turn: Range) -> Option<Vec<Vec<DVec2>>> {
    let (period, ordered) = (turn.period()?, |uv: DVec2| if axis == 0 { uv } else { uv.yx() });
    let [along, across] = [axis, 1 - axis].map(|k| extremes(loops.iter().flatten().map(|uv| uv[k])));
    if !(1.0 + 1e-6..3.0).contains(&((along[1] - along[0]) / period)) {
        return None;
    }
    let (origin, size) = (dvec2(turn.min, across[0]), dvec2(period, across[1] - across[0]));
    let unit: Vec<Vec<DVec2>> =
        loops.iter().map(|ring| ring.iter().map(|&uv| (ordered(uv) - origin) / size).collect()).collect();
    // The two sides of the seam get the same numbers, but for whole turns, so that they cancel exactly.
    let key =
        |st: DVec2| ((st.x.rem_euclid(1.0) * 1e8).round() as i64 % 100_000_000, (st.y * 1e8).round() as i64);
    let (mut firsts, mut seam) = (FxHashMap::default(), Vec::new());
    let mut split = |st: DVec2| {
        let first = *firsts.entry(key(st)).or_insert(st);
        let turns = (st.x - first.x).round();
        seam.extend((turns != 0.0).then_some(first.x.min(st.x)));
        (first, turns)
    };
    let split: Vec<Vec<(DVec2, f64)>> =
        unit.iter().map(|ring| ring.iter().map(|&st| split(st)).collect()).collect();
    let start = *seam.first()?;
    let copy = |by: i32| {
        split.iter().map(move |ring| {
            ring.iter().map(|(first, turns)| *first + DVec2::X * (turns + f64::from(by))).collect()
        })
    };
    let copies: Vec<Vec<DVec2>> = (-4..=4).flat_map(copy).collect();
    let window = |from: f64, to: f64| [dvec2(from, -1.0), dvec2(to, -1.0), dvec2(to, 2.0), dvec2(from, 2.0)];
    let joined = clipped(&copies, &window(start - 1.5, start + 2.5));
    let lines = [start.round(), start].into_iter().chain(steps(start, start + 1.0, 24));
    let at =
        lines.min_by_key(|&x| crossings(&joined, x + 1e-4).count() + crossings(&joined, x - 1e-4).count())?;
    let place = |st: DVec2| {
        let turns = (st.x - at).round();
        let s = if (st.x - at - turns).abs() < 1e-7 { at + turns } else { st.x };
        ordered(origin + size * dvec2(s, st.y.clamp(0.0, 1.0)))
    };
    let mut cut = clipped(&joined, &window(at, at + 1.0));
    cut.iter_mut().flatten().for_each(|st| *st = place(*st));
    if area(&cut) * area(loops) < 0.0 {
        cut.iter_mut().for_each(|ring| ring.reverse());
    }
    ((area(&cut) / area(loops) - 1.0).abs() < 1e-4).then_some(cut)
}

/// Positive if the loops have their inside on the left.
pub(crate) fn area(loops: &[Vec<DVec2>]) -> f64 {
    loops.iter().map(|ring| polygon::area(ring.iter().copied())).sum()
}

/// The closed borders of a mesh in its parameters.
pub(crate) fn borders(face: &FaceMesh) -> Vec<Vec<DVec2>> {
    let welded = first_equals(face.parameters.iter().map(|uv| uv.extend(0.0)));
    // Not `planish_mesh::border`, which sorts. Where borders touch, as round an apex, this order decides the way on.
    let mut uses = FxHashMap::<(usize, usize), i32>::default();
    for (from, to) in face.triangles.iter().flat_map(|triangle| sides(triangle)) {
        let [from, to] = [from, to].map(|vertex| welded[vertex as usize] as usize);
        *uses.entry((from.min(to), from.max(to))).or_default() += to.cmp(&from) as i32;
    }
    let mut onward = BTreeMap::<usize, Vec<usize>>::new();
    for ((low, high), surplus) in uses.into_iter().filter(|&(_, surplus)| surplus != 0) {
        let (from, to) = if surplus > 0 { (low, high) } else { (high, low) };
        onward.entry(from).or_default().push(to);
    }
    let mut loops = Vec::new();
    for start in Vec::from_iter(onward.keys().copied()) {
        let (mut ring, mut at) = (Vec::new(), start);
        while let Some(next) = onward.get_mut(&at).and_then(Vec::pop) {
            ring.push(face.parameters[at]);
            at = next;
        }
        loops.push(ring);
    }
    loops
}

/// A fan of triangles at a pole leaves teeth in the parameters. This makes the loop run straight to the pole, along
/// it, and back.
pub(crate) fn square_off_poles(ring: &mut Vec<DVec2>, surface: &Surface, [min, max]: [DVec2; 2], least: f64) {
    let widths = max - min;
    for axis in 0..2 {
        // A long, thin face has short lines all along; a pole is only at its end.
        let at_end = |uv: &DVec2| (*uv - min).min(max - *uv)[1 - axis] < 1e-6 * widths[1 - axis];
        let at_pole =
            |uv: &DVec2| at_end(uv) && surface.tangents(*uv)[axis + 1].length() * widths[axis] < least;
        let poles: Vec<bool> = ring.iter().map(at_pole).collect();
        let (count, level) = (ring.len(), |k: usize| ring[k % ring.len()][1 - axis]);
        let is_tooth = |&k: &usize| {
            let (before, after) = (k + count - 1, k + 1);
            let is_level = (level(before) - level(after)).abs() < 1e-3 * widths[1 - axis];
            !poles[k] && poles[before % count] && poles[after % count] && is_level
        };
        let kept: Vec<usize> = (0..count).filter(|k| !is_tooth(k)).collect();
        if kept.iter().all(|&k| poles[k]) || !poles.contains(&true) {
            continue;
        }
        let beside = |pole: usize, other: usize| {
            let mut uv = ring[pole];
            uv[axis] = ring[other][axis];
            uv
        };
        let step = |(from, to): (usize, usize)| match (poles[from], poles[to]) {
            (false, false) => [Some(ring[from]), None],
            (false, true) => [Some(ring[from]), Some(beside(to, from))],
            (true, false) => [Some(beside(from, to)), None],
            (true, true) => [None; 2],
        };
        *ring = sides(&kept).flat_map(step).flatten().collect();
    }
}

/// A loop in the chart. What runs along the square's sides lies on them exactly, and a side that is straight in the
/// chart follows the edge in space.
pub(crate) fn charted(ring: &[DVec2], chart: &Chart, tolerance_mm: f64) -> Vec<DVec2> {
    let snapped = |uv: &DVec2| {
        let mut st = chart.st(*uv);
        for axis in 0..2 {
            let mut side = st;
            side[axis] = st[axis].round();
            if (side[axis] - st[axis]).abs() < 1e-3
                && chart.point(side).distance(chart.point(st)) < 0.25 * tolerance_mm
            {
                st = side;
            }
        }
        st
    };
    fn follow(chart: &Chart, from: DVec2, to: DVec2, limit: f64, depth: u8, out: &mut Vec<DVec2>) {
        let (ends, middle) = ([from, to].map(|st| chart.point(st)), from.midpoint(to));
        if depth > 0 && segment::distance([ends[0], ends[1]], chart.point(middle)) > limit {
            let (middle, _) = chart.project(ends[0].midpoint(ends[1]), middle);
            follow(chart, from, middle, limit, depth - 1, out);
            follow(chart, middle, to, limit, depth - 1, out);
        } else {
            out.push(from);
        }
    }
    let mut out = Vec::new();
    for (from, to) in sides(&Vec::from_iter(ring.iter().map(snapped))) {
        let along_side = (0..2).any(|k| from[k] == to[k] && from[k].fract() == 0.0);
        follow(chart, from, to, 1.5 * tolerance_mm, if along_side { 0 } else { 5 }, &mut out);
    }
    out
}
