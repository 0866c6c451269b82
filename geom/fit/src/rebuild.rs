//! A dense polyline as smooth curves through few points (Lockyer).

use std::f64::consts::PI;

use glam::DVec3;
use planish_kernel::search::locate;
use planish_kernel::segment::running_lengths;
use planish_kernel::{Curve, NurbsCurve, Span};
use planish_model::Progress;

use crate::curve::{estimate_tangents, require_distinct};
use crate::{Error, Options, Parameters, Spacing, curve_through};

/// A sharper turn than this, in radians, is a corner and stays one.
pub(crate) const CORNER: f64 = 0.6;
/// A chord so many times as long as a neighbour is a straight side of its own.
const STRAIGHT: f64 = 8.0;
/// The most points that a count may ask for, on all stretches together. Each is placed 120 times.
const MOST_POINTS: usize = 250_000;

/// One smooth stretch of the polyline, with the length and the turning up to each of its points.
struct Run<'a> {
    points: &'a [DVec3],
    tangents: Vec<DVec3>,
    lengths: Vec<f64>,
    turns: Vec<f64>,
}

/// Curves along points in order, one from each corner to the next; and each point's distance from its curve.
///
/// Each curve is a line or a cubic through as few points as keep the tolerance, and begins where the last ended.
pub fn rebuild_curve(
    points: &[DVec3],
    options: &Options,
    progress: &Progress,
) -> Result<(Vec<NurbsCurve>, Vec<f64>), Error> {
    require_distinct(points)?;
    let is_break = |&k: &usize| {
        let (into, out) = (points[k] - points[k - 1], points[k + 1] - points[k]);
        let ratio = (into.length() / out.length()).max(out.length() / into.length());
        into.angle_between(out) > CORNER || ratio > STRAIGHT
    };
    let corners = (1..points.len() - 1).filter(is_break);
    let breaks = Vec::from_iter([0].into_iter().chain(corners).chain([points.len() - 1]));
    let stretches = breaks.len() - 1;
    if let Some(count) = options.count.filter(|count| count.saturating_mul(stretches) > MOST_POINTS) {
        return Err(Error::unsuited(format!(
            "a count of {count} on each of {stretches} smooth stretches makes {} points, and the limit is \
             {MOST_POINTS}; lower --count, or leave it to the tolerance",
            count.saturating_mul(stretches)
        )));
    }
    let (mut curves, mut distances) = (Vec::new(), vec![0.0]);
    for pair in breaks.windows(2) {
        let run = &points[pair[0]..=pair[1]];
        // A loop with one corner cannot be one smooth closed curve.
        let last = run.len() - 1;
        let is_halved = run[0] == run[last]
            && (breaks.len() > 2 || (run[1] - run[0]).angle_between(run[0] - run[last - 1]) > CORNER);
        for part in if is_halved { vec![&run[..=last / 2], &run[last / 2..]] } else { vec![run] } {
            let (curve, misses) = Run::new(part).rebuild(options, progress)?;
            curves.push(curve);
            distances.extend(&misses[1..]);
        }
    }
    Ok((curves, distances))
}

/// The distance of each point from a curve that passes them in order, about at these parameters.
pub(crate) fn distances(curve: &NurbsCurve, points: &[DVec3], guess: impl Fn(usize) -> f64) -> Vec<f64> {
    let ((min, max), curve) = (curve.knots().range(), Curve::Nurbs(curve.clone()));
    let distance = |(index, &point): (usize, &DVec3)| {
        let (mut t, mut least) = (guess(index), f64::INFINITY);
        for _ in 0..6 {
            let [on_curve, tangent] = curve.tangent(t);
            least = least.min(on_curve.distance(point));
            t = (t + tangent.dot(point - on_curve) / tangent.length_squared().max(1e-300)).clamp(min, max);
        }
        least
    };
    points.iter().enumerate().map(distance).collect()
}

impl<'a> Run<'a> {
    fn new(points: &'a [DVec3]) -> Self {
        let tangents = estimate_tangents(points);
        let mut turns = vec![0.0];
        for k in 1..points.len() {
            turns.push(turns[k - 1] + 2.0 * (tangents[k].distance(tangents[k - 1]) / 2.0).min(1.0).asin());
        }
        Self { points, tangents, lengths: running_lengths(points), turns }
    }

    /// The point and the tangent at a length, on the cubic between the two points there.
    fn at(&self, length: f64) -> (DVec3, DVec3) {
        let (k, t) = locate(&self.lengths, length);
        let (chord, speed) = (self.points[k + 1] - self.points[k], self.lengths[k + 1] - self.lengths[k]);
        let [start, end] = [k, k + 1].map(|end| self.tangents[end] * speed - chord);
        let bulge = start * (1.0 - t) - end * t;
        let point =
            if t < 1.0 { self.points[k] + chord * t + bulge * (t * (1.0 - t)) } else { self.points[k + 1] };
        (point, (chord + bulge * (1.0 - 2.0 * t) - (start + end) * (t * (1.0 - t))).normalize())
    }

    fn rebuild(&self, options: &Options, progress: &Progress) -> Result<(NurbsCurve, Vec<f64>), Error> {
        let last = self.points.len() - 1;
        let within = |misses: &[f64]| misses.iter().all(|&miss| miss <= options.tolerance_mm);
        let closed = self.points[0] == self.points[last];
        if !closed && options.count.is_none() {
            let line = NurbsCurve::polyline(&[self.points[0], self.points[last]])?;
            let misses = distances(&line, self.points, |k| self.lengths[k] / self.lengths[last]);
            if within(&misses) {
                return Ok((line, misses));
            }
        }
        let least = if closed { 4 } else { 2 };
        let mut count = options.count.unwrap_or(1 + (5.0 * self.turns[last] / PI) as usize).max(least);
        while count <= last || options.count.is_some() {
            progress.check()?;
            let places = self.places(count, options.spacing);
            let (points, tangents): (Vec<_>, Vec<_>) = places.iter().map(|&length| self.at(length)).unzip();
            let rebuilt = curve_through(&points, Some(&tangents), Parameters::Orthogonal).map(|curve| {
                let steps = curve.knots().joints();
                let guess = |k: usize| {
                    let (span, share) = locate(&places, self.lengths[k]);
                    let end = |k: usize| steps[k.min(steps.len() - 1)];
                    Span { start: end(span), end: end(span + 1) }.at(share)
                };
                let misses = distances(&curve, self.points, guess);
                (curve, misses)
            });
            if options.count.is_some() || rebuilt.as_ref().is_ok_and(|(_, distances)| within(distances)) {
                return rebuilt;
            }
            count += 1 + count / 12;
        }
        Ok((curve_through(self.points, Some(&self.tangents), Parameters::Orthogonal)?, vec![0.0; last + 1]))
    }

    /// The lengths at which so many points go.
    fn places(&self, count: usize, spacing: Spacing) -> Vec<f64> {
        let last = self.points.len() - 1;
        let place = |k: usize| {
            let share = k as f64 / (count - 1) as f64;
            let (index, within) = locate(&self.turns, share * self.turns[last]);
            let even = share * self.lengths[last];
            let turned = Span { start: self.lengths[index], end: self.lengths[index + 1] }.at(within);
            match spacing {
                _ if k == 0 || k == count - 1 || self.turns[last] < 1e-9 => even,
                Spacing::Length => even,
                Spacing::Turning => turned,
                Spacing::Weighted | Spacing::CrossProducts => (even + 2.0 * turned) / 3.0,
            }
        };
        let mut places = Vec::from_iter((0..count).map(place));
        for _ in (0..120).filter(|_| spacing == Spacing::CrossProducts) {
            let ends = Vec::from_iter(places.iter().map(|&length| self.at(length)));
            let stray = |pair: &[(DVec3, DVec3)]| {
                pair.iter().map(|end| (pair[1].0 - pair[0].0).cross(end.1).length()).sum()
            };
            let strays: Vec<f64> = ends.windows(2).map(stray).collect();
            let mean = (strays.iter().sum::<f64>() / strays.len() as f64).max(1e-300);
            // A straight span has no stray at all, and grows by a bounded factor.
            let width =
                |(pair, stray): (&[f64], f64)| (pair[1] - pair[0]) * (stray / mean).max(0.01).powf(-0.15);
            let widths = Vec::from_iter(places.windows(2).zip(strays).map(width));
            let scale = self.lengths[last] / widths.iter().sum::<f64>();
            (1..count - 1).for_each(|k| places[k] = places[k - 1] + widths[k - 1] * scale);
        }
        places
    }
}
