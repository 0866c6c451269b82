//! Polylines for curves, after Liu, Lai and Hu, section III. A curve is a function from 0 to 1.

use glam::DVec3;
use planish_kernel::search::{golden_section, last_true};

use crate::numeric::{index_of, mix, read, steps};

/// The steps in which a curve's length is tabulated.
const TABLE: usize = 256;

/// The most segments of one curve.
const MOST_SEGMENTS: usize = 1024;

/// A curve by the share of its length.
struct ByLength<'a> {
    curve: &'a dyn Fn(f64) -> DVec3,
    lengths: Vec<f64>,
}

impl<'a> ByLength<'a> {
    fn new(curve: &'a dyn Fn(f64) -> DVec3) -> Self {
        let (mut last, mut sum) = (curve(0.0), 0.0);
        let length = |t: f64| {
            let point = curve(t);
            // The small addition keeps the table rising where the curve stands still.
            sum += point.distance(std::mem::replace(&mut last, point)) + 1e-12 * f64::from(t > 0.0);
            sum
        };
        Self { curve, lengths: steps(0.0, 1.0, TABLE).map(length).collect() }
    }

    fn parameter(&self, share: f64) -> f64 {
        index_of(&self.lengths, share * self.lengths[TABLE]) / TABLE as f64
    }

    fn share(&self, parameter: f64) -> f64 {
        read(&self.lengths, parameter * TABLE as f64, mix) / self.lengths[TABLE]
    }

    fn point(&self, share: f64) -> DVec3 {
        (self.curve)(self.parameter(share))
    }

    /// Where the curve first leaves a tube about its tangent at `from`, on the way to `end`.
    fn leave_tube(&self, from: f64, end: f64, radius: f64) -> f64 {
        let (origin, sign) = (self.point(from), (end - from).signum());
        let tangent = (self.point(from + sign * 1e-6) - origin).normalize_or_zero();
        let inside =
            |share: f64| (self.point(share) - origin).reject_from_normalized(tangent).length() <= radius;
        let (mut at, mut step) = (from + sign / MOST_SEGMENTS as f64, 1.0 / MOST_SEGMENTS as f64);
        while (end - at) * sign > 0.0 {
            let next = if (end - at).abs() < step { end } else { at + sign * step };
            if !inside(next) {
                return last_true(at, next, 12, inside);
            }
            (at, step) = (next, (2.0 * step).min(1.0 / 32.0));
        }
        end
    }
}

/// The parameters of few points whose polyline keeps within a tolerance: each goes on until the curve leaves a tube of
/// half that radius about its tangent. A sweep back evens them out.
pub fn fewest_points(curve: &dyn Fn(f64) -> DVec3, tolerance: f64) -> Vec<f64> {
    let (curve, mut shares) = (ByLength::new(curve), vec![0.0]);
    while let Some(&last) = shares.last().filter(|&&last| last < 1.0) {
        shares.push(curve.leave_tube(last, 1.0, tolerance / 2.0));
    }
    for k in (1..shares.len() - 1).rev() {
        let back = curve.leave_tube(shares[k + 1], 0.0, tolerance / 2.0).max(shares[k - 1]).min(shares[k]);
        shares[k] = shares[k].midpoint(back);
    }
    shares.into_iter().map(|share| curve.parameter(share)).collect()
}

/// The parameters of the polyline of `segments` with the least integral of squared distance from the curve, by
/// conjugate gradients from points spaced as `like` are.
pub fn best_points(curve: &dyn Fn(f64) -> DVec3, segments: usize, like: &[f64]) -> Vec<f64> {
    let curve = ByLength::new(curve);
    let error = |from: f64, to: f64| {
        let ends = (curve.point(from), curve.point(to));
        let gauss = [(0.112_701_665_379_258_3, 5.0), (0.5, 8.0), (0.887_298_334_620_741_7, 5.0)];
        let each = |(share, weight): (f64, f64)| {
            weight * curve.point(mix(from, to, share)).distance_squared(ends.0.lerp(ends.1, share))
        };
        gauss.into_iter().map(each).sum::<f64>() * (to - from)
    };
    let total = |shares: &[f64]| shares.windows(2).map(|pair| error(pair[0], pair[1])).sum::<f64>();
    let start =
        steps(0.0, (like.len() - 1) as f64, segments).map(|index| curve.share(read(like, index, mix)));
    let mut shares: Vec<f64> = start.collect();
    let (mut heading, mut earlier) = (vec![0.0; segments + 1], vec![0.0; segments + 1]);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for _ in 0..(4000 / segments).clamp(4, 60) {
        let slope = |k: usize| {
            let (before, after, step) =
                (shares[k - 1], shares[k + 1], 1e-3 * (shares[k + 1] - shares[k - 1]));
            let local = |at: f64| error(before, at) + error(at, after);
            (local(shares[k] + step) - local(shares[k] - step)) / (2.0 * step)
        };
        let gradient: Vec<f64> =
            (0..=segments).map(|k| if k == 0 || k == segments { 0.0 } else { slope(k) }).collect();
        // Polak and Ribière's factor.
        let old = dot(&earlier, &earlier);
        let gain = dot(&gradient, &gradient) - dot(&gradient, &earlier);
        let keep = if old > 0.0 { (gain / old).max(0.0) } else { 0.0 };
        heading.iter_mut().zip(&gradient).for_each(|(part, slope)| *part = *part * keep - slope);
        let room = |k: usize| 0.5 * (shares[k + 1] - shares[k]) / (heading[k] - heading[k + 1]).max(1e-300);
        let moved =
            |by: f64| Vec::from_iter(shares.iter().zip(&heading).map(|(share, way)| share + way * by));
        let furthest = (0..segments).map(room).fold(1e300, f64::min);
        let next = moved(golden_section(0.0, furthest, 16, |by| total(&moved(by))));
        // On a straight curve there is only rounding to gain.
        let gains = total(&next) < (1.0 - 1e-6) * total(&shares) - 1e-20 * curve.lengths[TABLE].powi(2);
        if !gains {
            break;
        }
        (shares, earlier) = (next, gradient);
    }
    shares.into_iter().map(|share| curve.parameter(share)).collect()
}
