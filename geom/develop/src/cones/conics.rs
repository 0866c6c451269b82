//! Fat conic splines in the plane: Yang and Yang, "Cone spline approximation via fat conic spline fitting", 2006.
//!
//! Two rails are followed by pairs of similar conics with parallel chords. The error is the paper's, measured from the
//! rails to the conics and from the cone's rulings to the ruled surface.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use planish_kernel::search::{golden_section, greatest, last_true, least_by};
use planish_kernel::segment;
use planish_model::{Cancelled, Progress};

use crate::numeric::{barycentric, index_of, mix, read, steps};

/// The points of each rail by which an arc is weighted and measured.
const SAMPLES: usize = 50;

/// The other rail's chord may end up to this many steps ahead. The paper allows 1 to 2.
const REACH: f64 = 1.5;

/// Chords whose directions differ by less than this are parallel. Files round directions by about 1e-9.
const PARALLEL_RAD: f64 = 1e-7;

/// Beyond these weights a conic is nearly a corner, to which no sheet is bent. The paper has no limits.
const WEIGHTS: [f64; 2] = [0.2, 4.0];

/// The most arcs. The step is never shorter than would give about this many.
const MOST_ARCS: f64 = 2000.0;

/// Two similar conics with parallel chords.
#[derive(Clone, Debug)]
pub struct FatArc {
    /// Where each starts.
    pub starts: [DVec2; 2],
    /// The middle and last control point, from the first.
    pub legs: [DVec2; 2],
    /// The size of each beside the legs. One that is zero has collapsed to a point.
    pub scales: [f64; 2],
    /// The middle control point's weight.
    pub weight: f64,
    /// The rails' parameters at its end.
    pub ends: [f64; 2],
    /// Its distance from the ruled surface.
    pub error: f64,
}

impl FatArc {
    /// The point of the conic, from its start and before scaling.
    #[inline]
    pub(crate) fn offset(&self, t: f64) -> DVec2 {
        let (middle, last) = (2.0 * t * (1.0 - t) * self.weight, t * t);
        (self.legs[0] * middle + self.legs[1] * last) / ((1.0 - t) * (1.0 - t) + middle + last)
    }

    /// The point of one of the two conics.
    #[inline]
    pub fn point(&self, rail: usize, t: f64) -> DVec2 {
        self.starts[rail] + self.offset(t) * self.scales[rail]
    }

    /// The directions in which it starts and ends.
    pub fn tangents(&self) -> [DVec2; 2] {
        [self.legs[0], self.legs[1] - self.legs[0]].map(DVec2::normalize_or_zero)
    }
}

struct Fitter<'a> {
    rail: &'a dyn Fn(usize, f64) -> DVec2,
    height: f64,
    /// A chord shorter than this is a point.
    noise: f64,
    at: [f64; 2],
    points: [DVec2; 2],
    tangent: DVec2,
}

impl Fitter<'_> {
    /// The direction of the sum of the rails' derivatives.
    fn heading(&self, at: [f64; 2]) -> DVec2 {
        let slope = |k: usize| {
            let (point, step) = (|v: f64| (self.rail)(k, v), 1e-5);
            match at[k] {
                v if v < step => point(v + step) * 4.0 - point(v) * 3.0 - point(v + 2.0 * step),
                v if v > 1.0 - step => point(v) * 3.0 - point(v - step) * 4.0 + point(v - 2.0 * step),
                v => point(v + step) - point(v - step),
            }
        };
        (slope(0) + slope(1)).normalize_or_zero()
    }

    /// Where a rail's first chord in a direction ends, and its length as a share of `chord`.
    fn parallel(&self, rail: usize, chord: DVec2, level: f64, step: f64) -> (f64, f64) {
        let (from, unit) = (self.at[rail], chord.normalize());
        let arm = |v: f64| (self.rail)(rail, v) - self.points[rail];
        let lean = |v: f64| unit.perp_dot(arm(v).normalize_or_zero());
        let found = |v: f64| (v, arm(v).dot(unit) / chord.length());
        if level > from && arm(level).length() <= self.noise {
            return (level, 0.0);
        }
        if level > from && lean(level).abs() < PARALLEL_RAD && arm(level).dot(unit) > 0.0 {
            return found(level);
        }
        let places: Vec<(f64, f64)> =
            steps(from, (from + REACH * step).min(1.0), 16).skip(1).map(|v| (v, lean(v))).collect();
        let root =
            |pair: &[(f64, f64)]| found(last_true(pair[0].0, pair[1].0, 44, |v| lean(v) * pair[0].1 > 0.0));
        let mut roots = places.windows(2).filter(|pair| from < 1.0 && pair[0].1 * pair[1].1 < 0.0).map(root);
        roots.find(|root| root.1 > 0.0).unwrap_or((from, 0.0))
    }

    /// The arc for a step of the rail that lags, with no weight or error yet.
    fn outline(&self, step: f64) -> Option<FatArc> {
        let lagging = usize::from(self.at[1] < self.at[0]);
        let level = if self.at[lagging] + step > 1.0 - 1e-9 { 1.0 } else { self.at[lagging] + step };
        let chord_of = |rail: usize| (self.rail)(rail, level) - self.points[rail];
        let leads = |&rail: &usize| level > self.at[rail] && chord_of(rail).length() > self.noise;
        let lead = [lagging, 1 - lagging].into_iter().find(leads)?;
        let (chord, mut ends, mut scales) = (chord_of(lead), [level; 2], [1.0; 2]);
        (ends[1 - lead], scales[1 - lead]) = self.parallel(1 - lead, chord, level, step);

        // The conic must turn one way: a tangent on the wrong side is mirrored in the chord, and one that would not
        // meet the first is turned until it does.
        let before = self.tangent.angle_to(chord);
        let turn = chord.angle_to(self.heading(ends)).abs();
        let after = turn.max(1e-3 * before.abs()).min(0.9 * (PI - before.abs())).copysign(before);
        let length = if before.abs() < 1e-10 { 0.5 } else { after.sin() / (before + after).sin() };
        // A very short leg would leave its direction to rounding.
        let length =
            length.min(1.0 - 1e-3).max(if before.abs() + after.abs() > PI / 2.0 { length } else { 0.0 });
        let legs = [self.tangent * (length * chord.length()), chord];
        Some(FatArc { starts: self.points, legs, scales, weight: 1.0, ends, error: 0.0 })
    }

    /// Weights the arc so that the implicit conic sums to zero over the rails' points within its triangles, and
    /// gives its error. The skew is left out once the error passes `limit`.
    fn measure(&self, arc: &mut FatArc, limit: f64) -> f64 {
        let places = [0, 1].map(|k| Vec::from_iter(steps(self.at[k], arc.ends[k], SAMPLES - 1)));
        let points = [0, 1].map(|k| Vec::from_iter(places[k].iter().map(|&v| (self.rail)(k, v))));
        let mut sums = [0.0; 2];
        for k in (0..2).filter(|&k| arc.scales[k] > 0.0) {
            let weights = |point: &DVec2| {
                barycentric((*point - arc.starts[k]) / arc.scales[k], [DVec2::ZERO, arc.legs[0], arc.legs[1]])
            };
            let is_inside = |weights: &DVec3| weights.is_finite() && weights.min_element() >= 0.0;
            for inner in points[k][1..SAMPLES - 1].iter().map(weights).filter(is_inside) {
                sums = [sums[0] + inner.y * inner.y, sums[1] + 4.0 * inner.x * inner.z];
            }
        }
        let straight = arc.legs[0].angle_to(arc.legs[1]).abs() < 1e-9;
        arc.weight = match sums {
            _ if straight => 1.0,
            [_, 0.0] => 2.0,
            [above, below] => (above / below).sqrt().clamp(WEIGHTS[0], WEIGHTS[1]),
        };

        let coarse: Vec<DVec2> = steps(0.0, 1.0, 16).map(|t| arc.offset(t)).collect();
        let nearest = |k: usize, point: DVec2| {
            let gap = |index: usize| (arc.starts[k] + coarse[index] * arc.scales[k]).distance_squared(point);
            let index = least_by(0..=16, gap).unwrap_or(0) as f64;
            let t = golden_section((index - 1.0).max(0.0) / 16.0, (index + 1.0).min(16.0) / 16.0, 30, |t| {
                arc.point(k, t).distance_squared(point)
            });
            (t, arc.point(k, t).distance(point))
        };
        let (mut feet, mut error) = ([vec![0.0], vec![0.0]], 0f64);
        for k in 0..2 {
            let mut worst = (0.0, 1);
            for (index, &point) in points[k].iter().enumerate().take(SAMPLES - 1).skip(1) {
                let (t, gap) = nearest(k, point);
                if gap > limit {
                    return gap;
                }
                worst = if gap > worst.0 { (gap, index) } else { worst };
                feet[k].push(t.max(feet[k][index - 1]));
            }
            feet[k].push(1.0);
            let gap = |v: f64| nearest(k, (self.rail)(k, v)).1;
            let top = golden_section(places[k][worst.1 - 1], places[k][worst.1 + 1], 8, |v| -gap(v));
            error = error.max(worst.0).max(gap(top));
        }
        // A ruling of the cone joins the rails at two parameters. It is as far from the surface as the diagonals of the
        // quadrangle between those are apart, and the rails from its sides.
        let skew = |t: f64| {
            let ends = [0, 1].map(|k| read(&places[k], index_of(&feet[k], t), mix));
            let is_fan = arc.scales.contains(&0.0) && self.at[0] == self.at[1] && arc.ends[0] == arc.ends[1];
            let ends = if is_fan { [ends[0]; 2] } else { ends };
            let lifted = |k: usize, v: f64| (self.rail)(k, v).extend(self.height * k as f64);
            let [[a, b], [c, d]]: [[DVec3; 2]; 2] = [0, 1].map(|k| ends.map(|v| lifted(k, v)));
            let apart = (b - a).dot((d - a).cross(c - b).normalize_or_zero()).abs();
            let middle = ends[0].midpoint(ends[1]);
            let sag = |k: usize, side: [DVec3; 2]| segment::distance(side, lifted(k, middle));
            apart + sag(0, [a, b]).max(sag(1, [c, d]))
        };
        error + greatest(steps(0.0, 1.0, 8).map(skew))
    }
}

/// Arcs within a tolerance of the ruled surface between two rails, which run from 0 to 1 in planes `height` apart.
/// Each arc is tried with `first_step`, and then with nine tenths of the step until it fits.
pub fn fit_fat_arcs(
    rail: &dyn Fn(usize, f64) -> DVec2,
    height: f64,
    tolerance: f64,
    first_step: f64,
    progress: &Progress,
) -> Result<Vec<FatArc>, Cancelled> {
    let points = [rail(0, 0.0), rail(1, 0.0)];
    let size = greatest(steps(0.0, 1.0, 7).flat_map(|v| [0, 1].map(|k| rail(k, v).distance(points[k]))));
    let mut fitter = Fitter { rail, height, noise: 1e-9 * size, at: [0.0; 2], points, tangent: DVec2::X };
    let first = fitter.heading([0.0; 2]).try_normalize();
    fitter.tangent = first.unwrap_or_else(|| fitter.heading([1e-3; 2]).normalize_or(DVec2::X));
    let (mut arcs, mut longest) = (Vec::new(), first_step);
    while fitter.at[0].min(fitter.at[1]) < 1.0 {
        let left = 1.0 - fitter.at[0].min(fitter.at[1]);
        let (mut step, mut best) = (longest.min(left), None);
        loop {
            progress.check()?;
            let is_last = 0.9 * step < (2.0 / MOST_ARCS).min(0.05 * left);
            if let Some(mut arc) = fitter.outline(step) {
                arc.error = fitter.measure(&mut arc, if is_last { f64::INFINITY } else { tolerance });
                best = Some(arc);
            }
            if is_last || best.as_ref().is_some_and(|arc| arc.error < tolerance) {
                break;
            }
            step *= 0.9;
        }
        // Steps far longer than the last that fitted would only be tried in vain.
        longest = first_step.min(4.0 * step.max(1.0 / MOST_ARCS));
        let Some(arc) = best else {
            fitter.at = fitter.at.map(|v| v.max((1.0 - left + longest).min(1.0)));
            continue;
        };
        (fitter.at, fitter.points, fitter.tangent) =
            (arc.ends, [arc.point(0, 1.0), arc.point(1, 1.0)], arc.tangents()[1]);
        arcs.push(arc);
    }
    Ok(arcs)
}
