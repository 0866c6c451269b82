//! Moving one rail within a band so that a strip twists less: Chen, Tang and Joneja, "Design of developable
//! interpolating strips".
//!
//! A bridge's twist is half the squared difference of its normals, so the global step is a Gauss–Newton programme
//! under bounds, where the paper differences a Hessian. Both of its terms are scaled to be free of units.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::search::last_true;
use planish_kernel::segment;
use planish_model::{Cancelled, Progress};
use planish_solve::{QuadraticProgramme, Sparse};

use crate::Bridging;
use crate::numeric::{mix, steps};
use crate::strips::bridges::{bridges, normal_gap, tangent, tangents};

/// The paper's limits on the rounds of bridging and moving. Its least gain of 0.005 is taken as a share.
const ROUNDS: usize = 10;
const LEAST_GAIN: f64 = 0.005;

/// The paper's weight of the twist against the movement.
const TWIST_WEIGHT: f64 = 15.0;

/// How far a strip's second rail is adjusted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Adjustment {
    /// Not at all.
    None,
    /// Point by point, across the band.
    Local,
    /// Then all points together, across and along.
    #[default]
    Global,
}

/// Where one point of a rail may go.
#[derive(Clone, Copy, Debug)]
pub struct RailPoint {
    /// Its least offsets along the rail and across it, in millimetres.
    pub min: DVec2,
    /// Its greatest.
    pub max: DVec2,
}

/// A rail that may move on its host.
pub struct Rail<'a> {
    /// The limits of each point.
    pub points: Vec<RailPoint>,
    /// A point of the rail after an offset.
    pub host: &'a dyn Fn(usize, DVec2) -> DVec3,
}

struct State<'a> {
    rail: &'a Rail<'a>,
    fixed: &'a [DVec3],
    fixed_tangents: Vec<DVec3>,
    offsets: Vec<DVec2>,
    points: Vec<DVec3>,
    path: Vec<[usize; 2]>,
}

impl State<'_> {
    fn set(&mut self, k: usize, offset: DVec2) {
        (self.offsets[k], self.points[k]) = (offset, (self.rail.host)(k, offset));
    }

    fn set_all(&mut self, offsets: &[DVec2]) {
        offsets.iter().enumerate().for_each(|(k, &offset)| self.set(k, offset));
    }

    fn gap(&self, [i, j]: [usize; 2]) -> DVec3 {
        let along = tangent(self.points.len(), j, |k| self.points[k]);
        normal_gap([self.fixed[i], self.fixed_tangents[i]], [self.points[j], along])
    }

    /// The bridges whose twist changes with a point.
    fn near(&self, k: usize) -> std::ops::Range<usize> {
        let last = self.points.len() - 1;
        let [from, to] = [if k <= 2 { 0 } else { k - 1 }, if k + 2 >= last { last } else { k + 1 }];
        self.path.partition_point(|bridge| bridge[1] < from)
            ..self.path.partition_point(|bridge| bridge[1] <= to)
    }

    fn twist_of(&self, bridges: std::ops::Range<usize>) -> f64 {
        self.path[bridges].iter().map(|&bridge| self.gap(bridge).length_squared() / 2.0).sum()
    }

    /// Finds the best bridges, and gives their twist.
    fn bridge(&mut self) -> f64 {
        let along = [&self.fixed_tangents[..], &tangents(&self.points)];
        let twist;
        (self.path, twist) = bridges([self.fixed, &self.points], along, Bridging::Twist);
        twist
    }

    /// Moves each point in turn across the band, to the best stationary point or end of a quartic through five samples.
    fn sweep(&mut self) {
        for k in 0..self.points.len() {
            let (RailPoint { min, max }, start, near) = (self.rail.points[k], self.offsets[k], self.near(k));
            let mut best = (self.twist_of(near.clone()), start.y);
            // A quartic follows the twist only for as long as the rail's tangents turn little.
            let reach = 0.3 * self.points[k].distance(self.points[if k == 0 { 1 } else { k - 1 }]);
            let (low, high) = (min.y.max(start.y - reach), max.y.min(start.y + reach));
            let mut twist = |across: f64| {
                self.set(k, dvec2(start.x, across));
                let found = self.twist_of(near.clone());
                best = if found < best.0 { (found, across) } else { best };
                found
            };
            let mut differences: Vec<f64> = steps(low, high, 4).map(&mut twist).collect();
            for (order, at) in (1..5).flat_map(|order| (order..5).rev().map(move |at| (order, at))) {
                differences[at] = (differences[at] - differences[at - 1]) / order as f64;
            }
            let slope = |x: f64| {
                let (mut value, mut slope) = (0.0, 0.0);
                for at in (0..5).rev() {
                    slope = slope * (x - at as f64) + value;
                    value = value * (x - at as f64) + differences[at];
                }
                slope
            };
            for from in steps(0.0, 3.75, 15).filter(|&from| slope(from) < 0.0 && slope(from + 0.25) >= 0.0) {
                twist(mix(low, high, last_true(from, from + 0.25, 30, |x| slope(x) < 0.0) / 4.0));
            }
            self.set(k, dvec2(start.x, best.1));
        }
    }

    /// One step of all points, if one lowers `twist_weight` × twist + `move_weight` × Σ offset².
    fn step(&mut self, twist_weight: f64, move_weight: f64, band: f64) -> bool {
        let (count, start) = (self.points.len(), self.offsets.clone());
        let objective = |state: &Self| {
            twist_weight * state.twist_of(0..state.path.len())
                + move_weight * state.offsets.iter().map(|x| x.length_squared()).sum::<f64>()
        };
        // For each bridge, how its normals' difference changes with each unknown. The unknowns are in bands.
        let mut slopes = vec![Vec::new(); self.path.len()];
        for (k, axis) in (0..count).flat_map(|k| [(k, 0), (k, 1)]) {
            let [ahead, behind] = [1e-6, -1e-6].map(|share| {
                self.set(k, start[k] + DVec2::AXES[axis] * share * band);
                Vec::from_iter(self.near(k).map(|bridge| self.gap(self.path[bridge])))
            });
            self.set(k, start[k]);
            self.near(k)
                .zip(ahead.iter().zip(behind))
                .for_each(|(bridge, (a, b))| slopes[bridge].push((2 * k + axis, (*a - b) / 2e-6)));
        }
        let mut hessian = Sparse::new(2 * count, 2 * count);
        let mut gradient: Vec<f64> =
            start.iter().flat_map(|offset| (*offset * 2.0 * move_weight * band).to_array()).collect();
        (0..2 * count).for_each(|k| hessian.add(k, k, 2.0 * move_weight * band * band));
        for (&bridge, terms) in self.path.iter().zip(&slopes) {
            for &(row, slope) in terms {
                gradient[row] += twist_weight * slope.dot(self.gap(bridge));
                for &(column, other) in terms {
                    hessian.add(row, column, twist_weight * slope.dot(other));
                }
            }
        }
        let mut programme = QuadraticProgramme::new(hessian, gradient);
        for (k, axis) in (0..count).flat_map(|k| [(k, 0), (k, 1)]) {
            let (RailPoint { min, max }, unknown) = (self.rail.points[k], 2 * k + axis);
            programme.at_most([(unknown, 1.0)], (max[axis] - start[k][axis]) / band + 1e-9);
            programme.at_most([(unknown, -1.0)], (start[k][axis] - min[axis]) / band + 1e-9);
        }
        let (Ok(change), before) = (programme.solve(), objective(self)) else { return false };
        for share in (0..8).map(|halvings| band / f64::from(1 << halvings)) {
            for (k, RailPoint { min, max }) in self.rail.points.iter().enumerate() {
                self.set(k, (start[k] + DVec2::from_slice(&change[2 * k..]) * share).clamp(*min, *max));
            }
            if objective(self) < (1.0 - 1e-4) * before {
                return true;
            }
        }
        self.set_all(&start);
        false
    }

    /// The offsets after a five-point Gaussian in arc length, brought back to the host and the band.
    fn smoothed(&self) -> Vec<DVec2> {
        let last = self.points.len() - 1;
        let smoothed = |k: usize| {
            let reach = k.min(last - k).min(2);
            let length = |other: usize| segment::length(&self.points[k.min(other)..=k.max(other)]);
            let width = (length(k - reach) + length(k + reach)).max(1e-300) / 5.0;
            let weighted = (k - reach..=k + reach)
                .map(|other| self.points[other].extend(1.0) * (-0.5 * (length(other) / width).powi(2)).exp());
            let (sum, offset) = (weighted.sum::<glam::DVec4>(), self.offsets[k]);
            let across = ((self.rail.host)(k, offset + DVec2::Y * 1e-4) - self.points[k]) / 1e-4;
            let moved =
                (sum.truncate() / sum.w - self.points[k]).dot(across) / across.length_squared().max(1e-300);
            (offset + DVec2::Y * moved).clamp(self.rail.points[k].min, self.rail.points[k].max)
        };
        (0..=last).map(smoothed).collect()
    }
}

/// The rail's points after adjustment, and the total twist at the start, after each local round, and at the end.
pub fn adjust_rail(
    fixed: &[DVec3],
    rail: &Rail,
    adjustment: Adjustment,
    progress: &Progress,
) -> Result<(Vec<DVec3>, Vec<f64>), Cancelled> {
    let count = rail.points.len();
    let points = (0..count).map(|k| (rail.host)(k, DVec2::ZERO)).collect();
    let offsets = vec![DVec2::ZERO; count];
    let mut state = State { rail, fixed, fixed_tangents: tangents(fixed), offsets, points, path: Vec::new() };
    let first = state.bridge();
    let band = rail.points.iter().map(|limits| limits.max.y.max(-limits.min.y)).fold(0.0, f64::max);
    let mut twists = vec![first];
    if adjustment == Adjustment::None || band == 0.0 || first < 1e-12 {
        return Ok((state.points, twists));
    }
    progress.begin("Adjusting the rail", 2 * ROUNDS);
    for _ in 0..ROUNDS {
        progress.check()?;
        progress.advance(1);
        state.sweep();
        twists.push(state.bridge());
        if twists[twists.len() - 1] > (1.0 - LEAST_GAIN) * twists[twists.len() - 2] {
            break;
        }
    }
    let mut least = (twists[twists.len() - 1], state.offsets.clone());
    for _ in (0..ROUNDS).filter(|_| adjustment == Adjustment::Global) {
        progress.check()?;
        progress.advance(1);
        let move_weight = 1.0 / (count as f64 * band * band);
        let steps = (0..5).take_while(|_| state.step(TWIST_WEIGHT / first, move_weight, band)).count();
        let twist = state.bridge();
        if twist < least.0 {
            least = (twist, state.offsets.clone());
        }
        if steps == 0 {
            break;
        }
    }
    // Smoothing is kept unless it gives back more than a tenth of the gain.
    state.set_all(&least.1);
    state.set_all(&state.smoothed());
    if state.bridge() > mix(least.0, first, 0.1) {
        state.set_all(&least.1);
    }
    twists.push(state.bridge());
    Ok((state.points, twists))
}
