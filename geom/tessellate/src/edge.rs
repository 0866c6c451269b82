//! Sampling an edge, once for all the faces that use it.

use glam::DVec3;
use planish_kernel::{Curve, Span, segment};

use crate::march::{KINK, Limits, MAX_STEPS, Probes, Stretch};
use crate::options::Target;

/// The share of a view's tolerance that an edge may use; the faces beside it need the rest.
const FOCUS_SHARE: f64 = 0.6;

/// The polyline of an edge, from its first vertex to its last.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Samples {
    pub(crate) parameters: Vec<f64>,
    /// The ends are the vertices themselves, even where they lie off the curve.
    pub(crate) points: Vec<DVec3>,
    /// The largest distance between the curve and a chord of it.
    pub(crate) error: f64,
}

/// A triangle or a segment, and its error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) corners: [DVec3; 3],
    pub(crate) error: f64,
}

/// A face's wish for one more point on an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Split {
    pub(crate) edge: u32,
    pub(crate) parameter: f64,
}

impl Samples {
    /// As few as keep the target's tolerance and angle.
    pub(crate) fn fewest(curve: &Curve, span: Span, [from, to]: [DVec3; 2], target: &Target) -> Self {
        let straight = || Self { parameters: vec![span.start, span.end], points: vec![from, to], error: 0.0 };
        let mut samples = match curve {
            _ if !span.width().is_normal() => return straight(),
            Curve::Line { .. } => return straight(),
            Curve::Circle { radius, .. } => {
                let count =
                    (span.width() / target.arc_step(*radius) - 1e-6).ceil().max(1.0).min(MAX_STEPS as f64);
                let error = 2.0 * radius.abs() * (span.width() / count / 4.0).sin().powi(2);
                let parameters = (0..=count as usize).map(|i| span.at(i as f64 / count)).collect();
                Self { error, ..Self::at(curve, parameters) }
            }
            _ => Self::adaptive(curve, span, target),
        };
        if target.focus.is_some() {
            samples.refine_in_focus(curve, target);
        }
        let last = samples.points.len() - 1;
        (samples.points[0], samples.points[last]) = (from, to);
        if samples.points.iter().all(|p| p.is_finite()) { samples } else { straight() }
    }

    pub(crate) fn at(curve: &Curve, parameters: Vec<f64>) -> Self {
        Self { points: parameters.iter().map(|&t| curve.point(t)).collect(), parameters, error: 0.0 }
    }

    /// Halves the segments that are in sight and too coarse for it.
    fn refine_in_focus(&mut self, curve: &Curve, target: &Target) {
        for _ in 0..24 {
            let coarse =
                |spot: &Spot| spot.error > FOCUS_SHARE * target.tolerance_at(&spot.corners, spot.error);
            let seen = |spot: &Spot| target.tolerance_at(&spot.corners, spot.error) < target.tolerance;
            let spots = self.spots(curve).zip(0..).filter(|(spot, _)| seen(spot) && coarse(spot));
            let wishes: Vec<f64> = spots.map(|(_, segment)| self.segment(segment).at(0.5)).collect();
            if wishes.is_empty() || !self.split(curve, wishes) {
                break;
            }
        }
    }

    /// Each segment with its error, measured at three points.
    pub(crate) fn spots(&self, curve: &Curve) -> impl Iterator<Item = Spot> {
        (0..self.points.len() - 1).map(move |i| {
            let [from, to, inner @ ..] =
                [0.0, 1.0, 0.25, 0.5, 0.75].map(|share| curve.point(self.segment(i as u32).at(share)));
            let error =
                inner.into_iter().map(|point| segment::distance([from, to], point)).fold(0.0, f64::max);
            Spot { corners: [from, to, to], error }
        })
    }

    /// The parameters of the whole edge.
    pub(crate) fn span(&self) -> Span {
        Span { start: self.parameters[0], end: self.parameters[self.parameters.len() - 1] }
    }

    fn adaptive(curve: &Curve, span: Span, target: &Target) -> Self {
        let (min, max) = (span.start.min(span.end), span.start.max(span.end));
        let probes = Probes::new(&curve.breaks(min, max), curve.degree(), MAX_STEPS);
        let frames = probes.at.iter().map(|&t| curve.tangent(t));
        let frames = Vec::from_iter(frames.map(|[point, tangent]| (point, tangent.normalize_or_zero())));
        let stretch = |pair: &[(DVec3, DVec3)]| {
            let (chord, length) = (pair[1].0 - pair[0].0).normalize_and_length();
            // A chord of no length has no direction, and so no turn.
            let turn = turn_between(pair[0].1, chord) + turn_between(chord, pair[1].1);
            let turn = if length > 0.0 { turn } else { 0.0 };
            Stretch { length, bend: turn, twist: 0.0, turn }
        };
        let mut stretches = Vec::from_iter(frames.windows(2).map(stretch));
        let mut kinks = Vec::new();
        for &joint in &probes.joints {
            let turn = turn_between(frames[joint].1, frames[joint + 1].1);
            stretches[joint] = Stretch { bend: turn, turn, ..Stretch::default() };
            kinks.extend((turn > KINK).then_some(joint));
        }
        let limits =
            Limits { error: 0.9 * target.tolerance, angle: target.angle, length: f64::INFINITY, width: 0.0 };
        let steps = probes.march((min, max), &kinks, &stretches, &limits);
        let rough = Self::at(curve, steps.into_iter().map(|step| step.0).collect());

        // The steps rest on an estimate. Split any chord that misses its middle or a probe.
        let mut samples = Self { parameters: vec![min], points: vec![rough.points[0]], error: 0.0 };
        let mut pending: Vec<(f64, DVec3)> =
            rough.parameters.into_iter().zip(rough.points).skip(1).rev().collect();
        while let Some(&(end, to)) = pending.last() {
            let start = samples.parameters[samples.points.len() - 1];
            let from = samples.points[samples.points.len() - 1];
            let between = probes.at.partition_point(|&t| t <= start)..probes.at.partition_point(|&t| t < end);
            let middle = ((start + end) / 2.0, curve.point((start + end) / 2.0));
            let witnesses = between.map(|i| (probes.at[i], frames[i].0)).chain([middle]);
            let worst =
                witnesses.map(|w| (segment::distance([from, to], w.1), w)).max_by(|a, b| a.0.total_cmp(&b.0));
            let room = end - start > (max - min) * 1e-9 && samples.points.len() + pending.len() <= MAX_STEPS;
            match worst.filter(|worst| worst.0 > target.tolerance && room) {
                Some((_, witness)) => pending.push(witness),
                None => {
                    samples.error = samples.error.max(worst.map_or(0.0, |worst| worst.0));
                    samples.parameters.push(end);
                    samples.points.push(to);
                    pending.pop();
                }
            }
        }
        if span.end < span.start {
            samples.parameters.reverse();
            samples.points.reverse();
        }
        samples
    }

    /// Whether the edge needed more points than an edge may have.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.points.len() > MAX_STEPS
    }

    /// The parameters of one segment.
    pub(crate) fn segment(&self, index: u32) -> Span {
        Span { start: self.parameters[index as usize], end: self.parameters[index as usize + 1] }
    }

    /// Adds points. Of wishes that nearly coincide, as those of two faces do, one is granted.
    /// Returns whether anything changed.
    pub(crate) fn split(&mut self, curve: &Curve, mut wishes: Vec<f64>) -> bool {
        let old = std::mem::take(self);
        self.error = old.error;
        let sign = (old.parameters[old.parameters.len() - 1] - old.parameters[0]).signum();
        wishes.sort_by(|a, b| (a * sign).total_cmp(&(b * sign)));
        let mut wishes = wishes.into_iter().peekable();
        for (i, (&end, &point)) in old.parameters.iter().zip(&old.points).enumerate() {
            let inside = Vec::from_iter(std::iter::from_fn(|| wishes.next_if(|t| (end - t) * sign >= 0.0)));
            if i > 0 && old.points.len() < MAX_STEPS {
                let width = (end - old.parameters[i - 1]).abs();
                let mut gap = width * 1e-4;
                for &t in &inside {
                    let added = curve.point(t);
                    let clear = (t - self.parameters[self.points.len() - 1]) * sign > gap
                        && (end - t) * sign > width * 1e-4;
                    if clear && added.is_finite() {
                        self.parameters.push(t);
                        self.points.push(added);
                        gap = width * 0.6 / (inside.len() + 1) as f64;
                    }
                }
            }
            self.parameters.push(end);
            self.points.push(point);
        }
        self.points.len() > old.points.len()
    }
}

/// The angle between two unit vectors, to within 1% up to a right angle; zero if either is zero.
#[inline]
pub(crate) fn turn_between(a: DVec3, b: DVec3) -> f64 {
    if a == DVec3::ZERO || b == DVec3::ZERO {
        return 0.0;
    }
    let chord_sq = a.distance_squared(b);
    chord_sq.sqrt() * (1.0 + chord_sq / 20.0)
}
