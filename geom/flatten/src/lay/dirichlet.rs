//! Minimising symmetric Dirichlet energy, Σ area × Σ (σ − 1/σ)² over the two principal stretches σ.
//!
//! Newton's method on a Hessian made positive triangle by triangle (Smith, de Goes and Kim), with each Cholesky
//! factoring reused for several L-BFGS steps. Below a floor the energy goes on as a parabola, so the start may
//! have flipped triangles; the floor is lowered until no stretch is below it.
//!
//! Points of the plane serve as complex numbers: a triangle maps z to `a z + b z̄`, and σ = |a| ± |b|.

use glam::{DVec2, dvec2};
use planish_model::{Cancelled, Progress};
use planish_solve::{Cholesky, Pattern};

use crate::mesh::Patch;

const FIRST_FLOOR: f64 = 0.3;
const LAST_FLOOR: f64 = 1e-3;
/// The search ends when a step promises less than this share of the energy.
const GAIN: f64 = 2e-5;
/// The stiffness beyond an allowed strain; that of the energy itself is 4.
const FINE: f64 = 300.0;
const STEPS_PER_FACTORING: usize = 12;
const MAX_FACTORINGS: usize = 24;

#[derive(Clone, Copy)]
struct Element {
    corners: [u32; 3],
    /// Half the gradient of each corner's hat function.
    slopes: [DVec2; 3],
    weight: f64,
}

fn conjugate(z: DVec2) -> DVec2 {
    dvec2(z.x, -z.y)
}

/// What a stretch costs.
#[derive(Clone, Copy)]
struct Price {
    floor: f64,
    /// Strain beyond this costs far more.
    allowed: f64,
}

impl Price {
    /// The energy of one stretch, and its first and second derivatives.
    #[inline]
    fn of(self, stretch: f64) -> [f64; 3] {
        let at = stretch.max(self.floor);
        let (inverse, below) = (1.0 / at, stretch - at);
        let (slope, bend) = (2.0 * (at - inverse.powi(3)), 2.0 + 6.0 * inverse.powi(4));
        let beyond = stretch - stretch.clamp(1.0 - self.allowed, 1.0 + self.allowed);
        [
            (at - inverse).powi(2) + below * (slope + 0.5 * bend * below) + FINE * beyond * beyond,
            slope + bend * below + 2.0 * FINE * beyond,
            bend + if beyond == 0.0 { 0.0 } else { 2.0 * FINE },
        ]
    }
}

impl Element {
    fn new(patch: &Patch, triangle: usize) -> Self {
        let twice = patch.shapes[triangle].determinant();
        let slopes = [1, 2, 0].map(|k| patch.true_side(3 * triangle + k).perp() / (2.0 * twice));
        Self { corners: patch.triangles[triangle], slopes, weight: twice / 2.0 }
    }

    /// The direction and size of `a` and of `b`.
    #[inline]
    fn map(&self, flat: &[DVec2]) -> [(DVec2, f64); 2] {
        let [p, q, r] = self.corners.map(|vertex| flat[vertex as usize]);
        let (u, v, [_, g, h]) = (q - p, r - p, self.slopes);
        let polar = |z: DVec2| match z.length() {
            size if size > 1e-100 => (z / size, size),
            _ => (DVec2::X, 0.0),
        };
        [polar(u.rotate(conjugate(g)) + v.rotate(conjugate(h))), polar(u.rotate(g) + v.rotate(h))]
    }
}

/// The energy of a layout, with flipped triangles dear but not infinitely so.
pub(super) fn energy(patch: &Patch, flat: &[DVec2]) -> f64 {
    let of = |element: Element| {
        let [(_, a), (_, b)] = element.map(flat);
        let price = Price { floor: 0.1, allowed: f64::INFINITY };
        element.weight * (price.of(a + b)[0] + price.of(a - b)[0])
    };
    (0..patch.triangles.len()).map(|triangle| of(Element::new(patch, triangle))).sum()
}

pub(crate) struct Solver {
    elements: Vec<Element>,
    /// The vertices that stay where they are.
    pub(crate) pinned: Vec<bool>,
    price: Price,
}

/// A layout with its energy, gradient and least stretch.
struct State {
    flat: Vec<DVec2>,
    energy: f64,
    gradient: Vec<DVec2>,
    least: f64,
}

fn dot(a: &[DVec2], b: &[DVec2]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum()
}

fn plus(a: &[DVec2], factor: f64, b: &[DVec2]) -> Vec<DVec2> {
    a.iter().zip(b).map(|(a, b)| *a + *b * factor).collect()
}

impl Solver {
    pub(crate) fn new(patch: &Patch) -> Self {
        let elements = (0..patch.triangles.len()).map(|triangle| Element::new(patch, triangle)).collect();
        let price = Price { floor: FIRST_FLOOR, allowed: f64::INFINITY };
        Self { elements, pinned: vec![false; patch.points.len()], price }
    }

    /// Trades more strain on average for less of it beyond `allowed`.
    pub(super) fn within(mut self, allowed: f64) -> Self {
        self.price.allowed = allowed;
        self
    }

    /// Makes a triangle so many times as hard to strain.
    pub(crate) fn stiffen(&mut self, triangle: usize, factor: f64) {
        self.elements[triangle].weight *= factor;
    }

    /// Moves the patch's flat points towards the least energy. Says whether it got there.
    pub(crate) fn minimise(mut self, patch: &mut Patch, progress: &Progress) -> Result<bool, Cancelled> {
        let Some(hessian) = Hessian::new(patch) else { return Ok(false) };
        let area: f64 = self.elements.iter().map(|element| element.weight).sum();
        let (mut state, mut converged) = (self.evaluate(std::mem::take(&mut patch.flat)), false);
        for _ in 0..MAX_FACTORINGS {
            let Some(factors) = hessian.factor(&self, &state.flat) else { break };
            let before = state.energy;
            // After a long way, the factors say little about how much is left.
            let settled = self.descend(&mut state, &factors, area, progress)?
                && before - state.energy < 0.05 * area + 0.1 * state.energy;
            let is_slow = settled || before - state.energy < 0.1 * before;
            if state.least < self.price.floor && self.price.floor > LAST_FLOOR && is_slow {
                self.price.floor /= 3.0;
                state = self.evaluate(state.flat);
            } else if settled {
                converged = true;
                break;
            }
        }
        patch.flat = state.flat;
        Ok(converged)
    }

    /// L-BFGS steps from the factors. Says whether there is nothing more to gain.
    fn descend(
        &self,
        state: &mut State,
        factors: &Cholesky,
        area: f64,
        progress: &Progress,
    ) -> Result<bool, Cancelled> {
        let mut history: Vec<(Vec<DVec2>, Vec<DVec2>, f64)> = Vec::new();
        for _ in 0..STEPS_PER_FACTORING {
            progress.check()?;
            let (mut step, mut shares) = (state.gradient.clone(), Vec::new());
            for (moved, change, curvature) in history.iter().rev() {
                let share = dot(moved, &step) / curvature;
                step.iter_mut().zip(change).for_each(|(step, change)| *step -= *change * share);
                shares.push(share);
            }
            let mut values: Vec<f64> = step.iter().flat_map(DVec2::to_array).collect();
            if factors.solve(&mut values).is_err() {
                return Ok(false);
            }
            step = values.chunks(2).map(DVec2::from_slice).collect();
            for ((moved, change, curvature), share) in history.iter().zip(shares.into_iter().rev()) {
                let share = share - dot(change, &step) / curvature;
                step.iter_mut().zip(moved).for_each(|(step, moved)| *step += *moved * share);
            }

            let promise = dot(&step, &state.gradient);
            if promise < GAIN * state.energy + 1e-18 * area {
                return Ok(true);
            }
            let trial = |length: f64| (length, self.evaluate(plus(&state.flat, -length, &step)));
            let mut trials = (0..24).map(|halvings| trial(0.5f64.powi(halvings)));
            let found = trials.find(|(length, trial)| trial.energy <= state.energy - 1e-4 * length * promise);
            let Some((length, better)) = found else { return Ok(history.is_empty()) };
            let moved = plus(&better.flat, -1.0, &state.flat);
            let change = plus(&better.gradient, -1.0, &state.gradient);
            let curvature = dot(&moved, &change);
            if curvature > 0.0 {
                history.push((moved, change, curvature));
            }
            *state = better;
            if length < 0.1 {
                break;
            }
        }
        Ok(false)
    }

    fn evaluate(&self, flat: Vec<DVec2>) -> State {
        let (mut energy, mut gradient, mut least) = (0.0, vec![DVec2::ZERO; flat.len()], f64::INFINITY);
        for element in &self.elements {
            let [(turn, a), (mirror, b)] = element.map(&flat);
            let (first, second) = (self.price.of(a + b), self.price.of(a - b));
            energy += element.weight * (first[0] + second[0]);
            least = least.min(a - b);
            let [along_a, along_b] = [turn * (first[1] + second[1]), mirror * (first[1] - second[1])]
                .map(|pull| pull * element.weight);
            for (vertex, slope) in element.corners.into_iter().zip(element.slopes) {
                gradient[vertex as usize] += along_a.rotate(slope) + along_b.rotate(conjugate(slope));
            }
        }
        let held = gradient.iter_mut().zip(&self.pinned).filter(|(_, pinned)| **pinned);
        held.for_each(|(pull, _)| *pull = DVec2::ZERO);
        State { flat, energy, gradient, least }
    }
}

/// Where the Hessian has entries: three for each vertex, then four for each edge.
struct Hessian {
    pattern: Pattern,
    entries: usize,
    /// The edge of each side.
    edges: Vec<u32>,
}

impl Hessian {
    fn new(patch: &Patch) -> Option<Self> {
        let (sides, edges) = patch.edges();
        let mut places = Vec::with_capacity(3 * patch.points.len() + 4 * sides.len());
        for x in (0..patch.points.len()).map(|vertex| 2 * vertex) {
            places.extend([(x, x), (x + 1, x), (x + 1, x + 1)]);
        }
        for (a, b) in sides.into_iter().map(|side| (2 * patch.from(side), 2 * patch.to(side))) {
            let (row, column) = (a.max(b), a.min(b));
            places.extend([(row, column), (row + 1, column), (row, column + 1), (row + 1, column + 1)]);
        }
        let pattern = Pattern::new(2 * patch.points.len(), &places).ok()?;
        Some(Self { pattern, entries: places.len(), edges })
    }

    fn factor(&self, solver: &Solver, flat: &[DVec2]) -> Option<Cholesky> {
        let mut values = vec![0.0; self.entries];
        for (triangle, element) in solver.elements.iter().enumerate() {
            let [(turn, a), (mirror, b)] = element.map(flat);
            let (first, second) = (solver.price.of(a + b), solver.price.of(a - b));
            // The stiffness against each stretch, against turning and against turning the axes of stretch.
            let shear = if b > 1e-8 { (first[1] - second[1]) / b } else { 2.0 * first[2] };
            let stiffness = [first[2], second[2], (first[1] + second[1]) / a.max(1e-3), shear]
                .map(|k| k.max(0.0) * element.weight);
            let modes = [0, 1, 2].map(|k| {
                let (p, q) = (turn.rotate(element.slopes[k]), mirror.rotate(conjugate(element.slopes[k])));
                let is_pinned = solver.pinned[element.corners[k] as usize];
                if is_pinned { [DVec2::ZERO; 4] } else { [p + q, p - q, p.perp(), q.perp()] }
            });
            let block = |row: usize, column: usize| {
                let term = |mode: usize| {
                    [modes[column][mode].x, modes[column][mode].y]
                        .map(|part| modes[row][mode] * part * stiffness[mode])
                };
                (0..4).map(term).fold([DVec2::ZERO; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
            };
            for (k, l) in [(0, 1), (1, 2), (2, 0)] {
                let ([x, y], at) = (block(k, k), 3 * element.corners[k] as usize);
                values[at..at + 3].iter_mut().zip([x.x, x.y, y.y]).for_each(|(value, term)| *value += term);
                let [x, y] = if element.corners[k] > element.corners[l] { block(k, l) } else { block(l, k) };
                let at = 3 * flat.len() + 4 * self.edges[3 * triangle + k] as usize;
                let terms = [x.x, x.y, y.x, y.y];
                values[at..at + 4].iter_mut().zip(terms).for_each(|(value, term)| *value += term);
            }
        }
        // Moving and turning the whole costs nothing, so the matrix needs a nudge to be definite.
        [1e-11, 1e-8, 1e-4].into_iter().find_map(|nudge| {
            for diagonal in (0..flat.len()).flat_map(|vertex| [3 * vertex, 3 * vertex + 2]) {
                values[diagonal] += nudge * (values[diagonal] + 1.0);
            }
            self.pattern.factor(&values).ok()
        })
    }
}
