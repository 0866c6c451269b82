//! Where the parameters of a curve or surface run: limits, periods and poles.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::search::last_true;
use crate::{Bounds, Curve, Frame, Span, Surface};

/// The values that one parameter takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The least value; may be infinite.
    pub min: f64,
    /// The greatest value; may be infinite.
    pub max: f64,
    /// Whether the shape repeats beyond the limits.
    pub periodic: bool,
}

impl Range {
    pub(crate) const ENDLESS: Self = Self::new((f64::NEG_INFINITY, f64::INFINITY), false);
    pub(crate) const TURN: Self = Self::new((0.0, TAU), true);

    pub(crate) const fn new((min, max): (f64, f64), periodic: bool) -> Self {
        Self { min, max, periodic }
    }

    /// Whether both limits are finite.
    #[inline]
    pub fn is_finite(&self) -> bool {
        (self.max - self.min).is_finite()
    }

    /// The step after which the shape repeats.
    #[inline]
    pub fn period(&self) -> Option<f64> {
        self.periodic.then_some(self.max - self.min)
    }

    /// The width, or 1 where there is none.
    pub(crate) fn scale(&self) -> f64 {
        if self.is_finite() { self.max - self.min } else { 1.0 }
    }

    /// The breaks of one period, repeated to cover `min..max` where the range is periodic.
    pub(crate) fn repeat(
        &self,
        breaks: impl Iterator<Item = (f64, bool)>,
        min: f64,
        max: f64,
    ) -> Vec<(f64, bool)> {
        let Some(period) = self.period() else {
            return breaks.filter(|b| b.0 > min && b.0 < max).collect();
        };
        let mut once: Vec<(f64, bool)> = breaks.collect();
        once.pop();
        if let Some(seam) = once.first_mut() {
            seam.1 = true;
        }
        let first = ((min - self.min) / period).floor();
        let turns = (((max - self.min) / period).ceil() - first).min(1000.0) as usize;
        let repeated = (0..turns)
            .flat_map(|turn| once.iter().map(move |&(t, kink)| (t + (first + turn as f64) * period, kink)));
        repeated.filter(|b| b.0 > min && b.0 < max).collect()
    }
}

/// The parameters of one sheet of a surface.
///
/// A cone, and a torus or revolved curve that crosses its axis, has several sheets that meet at poles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    /// The ranges of u and v.
    pub ranges: [Range; 2],
    /// `poles[axis][end]` is the point to which the side at the least (0) or greatest (1) value of
    /// that parameter collapses, if it does.
    pub poles: [[Option<DVec3>; 2]; 2],
}

impl Domain {
    /// The sheet on which the points lie.
    pub(crate) fn of(surface: &Surface, near: &[DVec3]) -> Self {
        let mut domain = Self { ranges: surface.ranges(), poles: [[None; 2]; 2] };
        let mut collapsed = [[false; 2]; 2];
        match surface {
            Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Extrusion { .. } => {}
            Surface::Sphere { .. } => collapsed[1] = [true; 2],
            Surface::Cone { frame, radius, half_angle } => {
                let apex = -radius / half_angle.tan();
                if apex.is_finite() {
                    let lean: f64 = near.iter().map(|p| frame.local(*p).z - apex).sum();
                    let above = if lean == 0.0 { *half_angle > 0.0 } else { lean > 0.0 };
                    let limits = if above { (apex, f64::INFINITY) } else { (f64::NEG_INFINITY, apex) };
                    domain.ranges[1] = Range::new(limits, false);
                    collapsed[1] = [above, !above];
                }
            }
            Surface::Torus { frame, major, minor } if major.abs() <= minor.abs() * (1.0 + 1e-9) => {
                let misfit = |side: f64| -> f64 {
                    let off =
                        |p: DVec3| DVec2::new(side * p.truncate().length() - major, p.z).length() - minor;
                    near.iter().map(|p| off(frame.local(*p)).abs()).sum()
                };
                let limit = (-major / minor).clamp(-1.0, 1.0).acos();
                let positive = misfit(1.0) <= misfit(-1.0) + 1e-9 * minor.abs();
                domain.ranges[1] =
                    Range::new(if positive { (-limit, limit) } else { (limit, TAU - limit) }, false);
                collapsed[1] = [true; 2];
            }
            Surface::Torus { .. } => {}
            Surface::Nurbs(nurbs) => {
                let shares = [(0.0, 0.0), (1.0, 1.0), (0.5, 0.4), (0.2, 0.7)];
                let size = Bounds::of(shares.map(|s| nurbs.point_at_shares(0, s.0, s.1)));
                for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let at = |across: f64| nurbs.point_at_shares(axis, end as f64, across);
                    let corner = at(0.0);
                    // A side must be tiny beside the whole, and beside the parallel lines of a thin strip.
                    let width = || {
                        nurbs.point_at_shares(axis, 0.5, 0.0).distance(nurbs.point_at_shares(axis, 0.5, 0.55))
                    };
                    collapsed[axis][end] = !domain.ranges[axis].periodic
                        && [0.55, 1.0, 0.27, 0.8].iter().all(|&across| {
                            let gap = at(across).distance(corner);
                            gap < 1e-4 * size.diagonal() && gap < 1e-3 * width()
                        });
                }
            }
            Surface::Revolution { profile, frame } => {
                (domain.ranges[1], collapsed[1]) = meridian(profile, frame, near)
            }
            Surface::Offset { basis, .. } => {
                let inner = Self::of(basis, near);
                domain.ranges = inner.ranges;
                collapsed = inner.poles.map(|ends| ends.map(|pole| pole.is_some()));
            }
        }
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            if collapsed[axis][end] {
                let mut uv = DVec2::splat(domain.ranges[1 - axis].min);
                uv[axis] = [domain.ranges[axis].min, domain.ranges[axis].max][end];
                domain.poles[axis][end] = Some(surface.point(uv));
            }
        }
        domain
    }
}

/// A finite stretch of the curve that holds all of it that lies as near to `centre` as the points do.
pub(crate) fn reach(curve: &Curve, centre: DVec3, near: &[DVec3]) -> Range {
    let range = curve.range();
    if range.is_finite() {
        return range;
    }
    let radius = near.iter().map(|p| p.distance(centre)).fold(1e-3, f64::max) * 1.5;
    let middle = curve.project(centre);
    let limit = |sign: f64| {
        let mut steps = (-30..60).map(|k| middle + sign * 2f64.powi(k));
        steps.find(|&t| curve.point(t).distance(centre) > radius).unwrap_or(middle + sign)
    };
    Range::new((limit(-1.0), limit(1.0)), false)
}

/// The stretch of a revolved profile, between crossings of the axis, that passes nearest to the points;
/// and which of its ends are on the axis.
fn meridian(profile: &Curve, frame: &Frame, near: &[DVec3]) -> (Range, [bool; 2]) {
    let range = reach(profile, frame.origin, near);
    let arm = |t: f64| frame.local(profile.point(t)).truncate();
    let probes = spread(&profile.breaks(range.min, range.max), 4, 2000);
    let arms: Vec<DVec2> = probes.iter().map(|&t| arm(t)).collect();
    let on_axis = 1e-5 * arms.iter().map(|a| a.length()).fold(0.0, f64::max);

    let mut cuts: Vec<f64> = Vec::new();
    for i in 0..probes.len() {
        if arms[i].length() <= on_axis {
            cuts.push(probes[i]);
        } else if arms.get(i + 1).is_some_and(|next| next.length() > on_axis && next.dot(arms[i]) < 0.0) {
            let crossing = last_true(probes[i], probes[i + 1], 60, |t| arm(t).dot(arms[i]) > 0.0);
            cuts.extend((arm(crossing).length() <= on_axis).then_some(crossing));
        }
    }
    let Some(&first) = cuts.first() else { return (range, [false; 2]) };
    match range.period() {
        Some(period) => cuts.push(first + period),
        None => cuts = [&[range.min], &cuts[..], &[range.max]].concat(),
    }
    cuts.dedup_by(|a, b| *a - *b < 1e-9 * range.scale());

    let section = |p: DVec3| DVec2::new(frame.local(p).truncate().length(), frame.local(p).z);
    let misfit = |piece: &[f64]| -> f64 {
        let piece = Span { start: piece[0], end: piece[1] };
        let line: Vec<DVec2> =
            (0..=128).map(|i| section(profile.point(piece.at(f64::from(i) / 128.0)))).collect();
        let gap = |p: DVec2| line.iter().map(|q| q.distance(p)).fold(f64::INFINITY, f64::min);
        near.iter().step_by(near.len() / 16 + 1).map(|p| gap(section(*p))).sum()
    };
    let best =
        cuts.windows(2).take(64).map(|piece| (misfit(piece), piece)).min_by(|a, b| a.0.total_cmp(&b.0));
    let limits = best.map_or((range.min, range.max), |(_, piece)| (piece[0], piece[1]));
    (Range::new(limits, false), [limits.0, limits.1].map(|t| arm(t).length() <= on_axis))
}

/// The breaks with `steps` parts between each two, thinned to about `most`.
pub(crate) fn spread(breaks: &[(f64, bool)], steps: usize, most: usize) -> Vec<f64> {
    let pieces = breaks.len() - 1;
    let count = (pieces * steps).max(6).min(most);
    (0..=count)
        .map(|i| {
            let place = (i * pieces) as f64 / count as f64;
            let piece = (place as usize).min(pieces - 1);
            Span { start: breaks[piece].0, end: breaks[piece + 1].0 }
                .at(place - piece as f64)
                .min(breaks[pieces].0)
        })
        .collect()
}
