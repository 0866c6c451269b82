//! Removing the knots of tiny spans. What is left of the spline is measured against the first.

use std::sync::Arc;

use glam::{DVec2, DVec4};
use planish_kernel::{Curve, Knots, Lines, Surface};

use super::Patient;
use crate::Code;
use crate::finding::named;

/// A spline may move by this share of the gap that is allowed between an edge and its face.
const ALLOWANCE: f64 = 0.1;

/// Without one repeat of the inner knot whose last index is `last`.
///
/// Inserting it again would give `P[i] = α Q[i] + (1 − α) Q[i − 1]`. That is one equation too many for the
/// new points Q, so they are solved from both ends, and the middle one is left out.
fn without(lines: &Lines, last: usize) -> Option<Lines> {
    let (values, degree) = (lines.knots.values(), lines.knots.degree());
    let repeats = values[..=last].iter().rev().take_while(|&&knot| knot == values[last]).count();
    let (first, end) = (last.checked_sub(degree)?, last.checked_sub(repeats)?);
    let alpha = |i: usize| (values[last] - values[i]) / (values[i + degree + 1] - values[i]);
    let middle = first.midpoint(end);
    let solve = |old: &Vec<DVec4>| {
        let mut new = old.clone();
        new.remove(middle);
        for i in first..middle {
            new[i] = (old[i] - new[i - 1] * (1.0 - alpha(i))) / alpha(i);
        }
        for i in (middle + 1..=end).rev() {
            new[i - 1] = (old[i] - new[i] * alpha(i)) / (1.0 - alpha(i));
        }
        new
    };
    if first == 0 || first > end || end + 1 >= lines.knots.point_count() {
        return None;
    }
    let knots = Knots::new(degree, [&values[..last], &values[last + 1..]].concat()).ok()?;
    Some(Lines { knots, rows: lines.rows.iter().map(solve).collect() })
}

/// Removes one knot of each span that `is_tiny`, where `moved` allows it. Returns how many, and the furthest move.
///
/// `moved` says how far some rows are from the first between two parameters.
fn simplify(
    lines: &mut Lines,
    is_tiny: impl Fn(f64, f64) -> bool,
    moved: impl Fn(&Lines, f64, f64) -> Option<f64>,
) -> (usize, f64) {
    let (mut count, mut furthest, mut index) = (0, 0.0f64, lines.knots.degree());
    while index < lines.knots.point_count() {
        let (values, degree, (low, high)) = (lines.knots.values(), lines.knots.degree(), lines.knots.range());
        let (from, to) = (values[index], values[index + 1]);
        let reach = (values[index - degree].max(low), values[index + 1 + degree].min(high));
        let may_go = |&knot: &f64| from < to && low < knot && knot < high && is_tiny(from, to);
        let removed = [to, from].into_iter().filter(may_go).find_map(|knot| {
            let mut rows = lines.clone();
            while let Some(last) = rows.knots.values().iter().rposition(|&value| value == knot) {
                rows = without(&rows, last)?;
            }
            moved(&rows, reach.0, reach.1).map(|moved| (rows, moved))
        });
        match removed {
            Some((rows, moved)) => {
                (*lines, count, furthest) = (rows, count + 1, furthest.max(moved));
                index = index.saturating_sub(degree).max(degree);
            }
            None => index += 1,
        }
    }
    (count, furthest)
}

/// Parameters over a stretch: some in each span of the knots.
fn probes(knots: &Knots, from: f64, to: f64) -> impl Iterator<Item = f64> {
    let spans =
        knots.values().windows(2).filter(move |pair| pair[0] < pair[1] && pair[0] >= from && pair[1] <= to);
    spans.flat_map(|pair| [0.0, 0.25, 0.5, 0.75].map(|share| pair[0] + (pair[1] - pair[0]) * share))
}

impl Patient<'_> {
    pub(super) fn remove_knots(&mut self) {
        let (profile, allowed) = (self.profile, ALLOWANCE * self.profile.threshold(Code::EdgeOffFace));
        let within = |mut distances: &mut dyn Iterator<Item = f64>| {
            (&mut distances)
                .try_fold(0.0f64, |most, distance| (distance <= allowed).then(|| most.max(distance)))
        };
        let is_close = |knots: &Knots, from: f64, to: f64, code| {
            100.0 * (to - from) < profile.threshold(code) * (knots.range().1 - knots.range().0)
        };
        let plural = |count: usize| if count == 1 { "a knot".into() } else { format!("{count} knots") };
        for index in 0..self.brep().edges.len() {
            let (id, old) = (self.brep().edges[index].id, self.brep().edges[index].curve.clone());
            let Curve::Nurbs(nurbs) = &*old else { continue };
            let mut rows = Lines::of_curve(nurbs);
            let is_tiny = |from, to| {
                old.point(from).distance(old.point(to)) < profile.threshold(Code::TinySpan)
                    || is_close(nurbs.knots(), from, to, Code::CurveKnots)
            };
            let (count, moved) = simplify(&mut rows, is_tiny, |rows, from, to| {
                let new = Curve::Nurbs(rows.curve().ok()?);
                within(&mut probes(nurbs.knots(), from, to).map(|t| new.point(t).distance(old.point(t))))
            });
            if let Some(curve) = (count > 0).then(|| rows.curve().ok()).flatten() {
                self.brep_mut().edges[index].curve = Arc::new(Curve::Nurbs(curve));
                let at = old.point(nurbs.knots().range().0.midpoint(nurbs.knots().range().1));
                let message = format!("removed {} from the curve of {}", plural(count), named("edge", id));
                self.log([id], at, moved, message);
            }
        }
        for index in 0..self.brep().faces.len() {
            let (id, old) = (self.brep().faces[index].id, self.brep().faces[index].surface.clone());
            let Surface::Nurbs(first) = &*old else { continue };
            let (mut nurbs, mut count, mut moved) = (first.clone(), 0, 0.0f64);
            for axis in 0..2 {
                let (mut rows, across) = (Lines::of_surface(&nurbs, axis), nurbs.knots()[1 - axis].clone());
                let (low, high) = across.range();
                let lines = Vec::from_iter(probes(&across, low, high).step_by(2).chain([high]));
                let at =
                    |t: f64, line: f64| if axis == 0 { DVec2::new(t, line) } else { DVec2::new(line, t) };
                let is_tiny = |from, to| {
                    let width = |&line: &f64| old.point(at(from, line)).distance(old.point(at(to, line)));
                    lines.iter().map(width).all(|width| width < profile.threshold(Code::NarrowPatch))
                        || is_close(&first.knots()[axis], from, to, Code::SurfaceKnots)
                };
                let removed = simplify(&mut rows, is_tiny, |rows, from, to| {
                    let new = Surface::Nurbs(rows.surface(axis, &across).ok()?);
                    let places = probes(&first.knots()[axis], from, to)
                        .flat_map(|t| lines.iter().map(move |&line| at(t, line)));
                    within(&mut places.map(|uv| new.point(uv).distance(old.point(uv))))
                });
                if let Some(simpler) = (removed.0 > 0).then(|| rows.surface(axis, &across).ok()).flatten() {
                    (nurbs, count, moved) = (simpler, count + removed.0, moved.max(removed.1));
                }
            }
            if count > 0 {
                let middle = first.knots().each_ref().map(|knots| knots.range().0.midpoint(knots.range().1));
                let at = old.point(middle.into());
                self.brep_mut().faces[index].surface = Arc::new(Surface::Nurbs(nurbs));
                let message = format!("removed {} from the surface of {}", plural(count), named("face", id));
                self.log([id], at, moved, message);
            }
        }
    }
}
