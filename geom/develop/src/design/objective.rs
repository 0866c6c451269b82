//! Wang's objective over a face's free control points, and its minimum.
//!
//! The objective is the paper's, but for cos² in place of cos in the term against collapse, which then also sees
//! derivatives that oppose each other. It is minimised by damped Gauss–Newton steps with exact derivatives, and the
//! weights stay as they are.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use planish_kernel::{NurbsSurface, Surface};
use planish_model::Progress;
use planish_solve::{LeastSquares, Minimum, Pattern};

use crate::Error;

/// The paper's weight of the movement.
const MOVEMENT_WEIGHT: f64 = 0.25;
/// The paper's weight of the term against collapse.
const COLLAPSE_WEIGHT: f64 = 0.5;

const MOST_STEPS: usize = 100;
/// Each point is damped by its own stiffness, and by this share of the mean, so that one on which the objective
/// hardly depends still has an equation.
const STIFFNESS_FLOOR: f64 = 1e-6;

/// The point and its derivatives: in u, v, uu, uv and vv.
pub(super) type Derivatives = [DVec3; 6];
/// The same for a basis function.
type Shares = [f64; 6];
/// How often each of those is differentiated in u and in v.
const ORDERS: [(usize, usize); 6] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];

/// One point of the rule by which the objective is integrated.
pub(super) struct Probe {
    pub(super) weight: f64,
    pub(super) start: Derivatives,
    /// What each free point of its span adds to those. With the weights held, the surface is linear in its points.
    shares: Vec<Shares>,
}

/// One cell between knots. The same control points act all over it.
pub(super) struct Span {
    /// The numbers of its free control points among all that are free.
    unknowns: Vec<usize>,
    probes: Vec<Probe>,
}

pub(super) struct Problem {
    spans: Vec<Span>,
    /// ∫K² before any move. It scales the term of curvature to 1.
    pub(super) first_curvature: f64,
    /// The square of the distance that scales the term of movement.
    distance_sq: f64,
}

/// K, and how it changes with each derivative.
pub(super) fn gaussian(&[_, du, dv, duu, duv, dvv]: &Derivatives) -> (f64, Derivatives) {
    // With the normal left as long as du × dv, K = (ln − m²) / |du × dv|⁴, and no root is needed.
    let cross = du.cross(dv);
    let [l, m, n] = [duu, duv, dvv].map(|second| second.dot(cross));
    let square = cross.length_squared();
    let value = (l * n - m * m) / (square * square);
    let scale = square.powi(-2);
    let by_cross = (duu * n + dvv * l - duv * (2.0 * m)) * scale - cross * (4.0 * value / square);
    let [by_duu, by_duv, by_dvv] = [n, -2.0 * m, l].map(|factor| cross * (factor * scale));
    (value, [DVec3::ZERO, dv.cross(by_cross), by_cross.cross(du), by_duu, by_duv, by_dvv])
}

/// The square root of δ(1 − cos²) between the derivatives, and how it changes with each.
fn collapse(&[_, du, dv, ..]: &Derivatives) -> (f64, Derivatives) {
    let (a, long_a) = du.normalize_and_length();
    let (b, long_b) = dv.normalize_and_length();
    let cosine = a.dot(b);
    let open = 1.0 - cosine * cosine;
    let value = (1.0 + (PI * open).powi(2)).sqrt().recip();
    let by_cosine = 2.0 * PI * PI * open * cosine * value.powi(3);
    let mut slopes = [DVec3::ZERO; 6];
    slopes[1] = (b - a * cosine) * (by_cosine / long_a);
    slopes[2] = (a - b * cosine) * (by_cosine / long_b);
    (value, slopes)
}

/// Each control point that acts at a place, by index, with its rational basis function there.
fn basis(surface: &NurbsSurface, weights: &[f64], uv: DVec2) -> Vec<(usize, Shares)> {
    let [u, v] = surface.knots();
    let (across, along) = (u.basis_at(uv.x), v.basis_at(uv.y));
    let weighted = |(i, j): (usize, usize)| {
        let index = (across.first + i) * v.point_count() + along.first + j;
        (index, ORDERS.map(|(a, b)| across.derivative(a)[i] * along.derivative(b)[j] * weights[index]))
    };
    let terms = (0..=u.degree()).flat_map(|i| (0..=v.degree()).map(move |j| (i, j))).map(weighted);
    let sum = terms.clone().fold([0.0; 6], |sum, (_, term)| std::array::from_fn(|k| sum[k] + term[k]));
    terms.map(|(index, term)| (index, quotient(term, sum))).collect()
}

/// The derivatives of r = n / w, from differentiating r w = n.
fn quotient([n, nu, nv, nuu, nuv, nvv]: Shares, [w, wu, wv, wuu, wuv, wvv]: Shares) -> Shares {
    let r = n / w;
    let (ru, rv) = ((nu - r * wu) / w, (nv - r * wv) / w);
    let ruu = (nuu - 2.0 * ru * wu - r * wuu) / w;
    let ruv = (nuv - ru * wv - rv * wu - r * wuv) / w;
    let rvv = (nvv - 2.0 * rv * wv - r * wvv) / w;
    [r, ru, rv, ruu, ruv, rvv]
}

impl Probe {
    /// One term as a residual, with its slope by each coordinate of the span's free points.
    fn residual(&self, (value, slopes): (f64, Derivatives), weight: f64) -> (f64, Vec<f64>) {
        let root = (weight * self.weight).sqrt();
        let by_point = |shares: &Shares| (1..6).map(|k| slopes[k] * shares[k]).sum::<DVec3>() * root;
        (value * root, self.shares.iter().flat_map(|shares| by_point(shares).to_array()).collect())
    }
}

impl Span {
    /// `numbers` has the number of each control point that is free. `places` are the probes', with their weights.
    pub(super) fn new(
        surface: &NurbsSurface,
        whole: &Surface,
        weights: &[f64],
        numbers: &[Option<usize>],
        places: &[(DVec2, f64)],
    ) -> Self {
        let mut unknowns = Vec::new();
        let probe = |&(uv, weight): &(DVec2, f64)| {
            let terms = basis(surface, weights, uv);
            let free = terms.into_iter().filter_map(|(index, shares)| Some((numbers[index]?, shares)));
            let shares;
            (unknowns, shares) = free.unzip();
            let jet = whole.jet(uv);
            Probe { weight, start: [jet.point, jet.du, jet.dv, jet.duu, jet.duv, jet.dvv], shares }
        };
        let probes = places.iter().map(probe).filter(|probe| gaussian(&probe.start).0.is_finite()).collect();
        Self { unknowns, probes }
    }

    fn moved(&self, probe: &Probe, moves: &[DVec3]) -> Derivatives {
        let mut moved = probe.start;
        for (&unknown, shares) in self.unknowns.iter().zip(&probe.shares) {
            (0..6).for_each(|k| moved[k] += moves[unknown] * shares[k]);
        }
        moved
    }

    /// The pairs of its coordinates, on and below the diagonal.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..3 * self.unknowns.len()).flat_map(|row| (0..=row).map(move |column| (row, column)))
    }

    fn coordinate(&self, local: usize) -> usize {
        3 * self.unknowns[local / 3] + local % 3
    }
}

impl Problem {
    pub(super) fn new(spans: Vec<Span>, distance: f64) -> Self {
        let probes = spans.iter().flat_map(|span| &span.probes);
        let first_curvature = probes.map(|probe| probe.weight * gaussian(&probe.start).0.powi(2)).sum();
        Self { spans, first_curvature, distance_sq: distance.powi(2) }
    }

    /// Each probe, with the surface there after the moves.
    pub(super) fn samples<'a>(
        &'a self,
        moves: &'a [DVec3],
    ) -> impl Iterator<Item = (&'a Probe, Derivatives)> {
        let probes = self.spans.iter().flat_map(|span| span.probes.iter().map(move |probe| (span, probe)));
        probes.map(move |(span, probe)| (probe, span.moved(probe, moves)))
    }

    pub(super) fn objective(&self, moves: &[DVec3]) -> f64 {
        let each = |(probe, now): (&Probe, Derivatives)| {
            // A surface that has turned over has passed through a collapse.
            if now[1].cross(now[2]).dot(probe.start[1].cross(probe.start[2])) <= 0.0 {
                return f64::INFINITY;
            }
            let curvature = gaussian(&now).0.powi(2) / self.first_curvature;
            let movement = now[0].distance_squared(probe.start[0]) / self.distance_sq;
            probe.weight
                * (curvature + MOVEMENT_WEIGHT * movement + COLLAPSE_WEIGHT * collapse(&now).0.powi(2))
        };
        self.samples(moves).map(each).sum()
    }

    /// JᵀJ in the order of [`Span::pairs`], and −Jᵀr.
    fn equations(&self, moves: &[DVec3]) -> (Vec<f64>, Vec<f64>) {
        let mut entries = Vec::new();
        let mut descent = vec![0.0; 3 * moves.len()];
        for span in &self.spans {
            let first = entries.len();
            let count = 3 * span.unknowns.len();
            entries.resize(first + count * (count + 1) / 2, 0.0);
            for probe in &span.probes {
                self.add_probe(span, probe, moves, &mut entries[first..], &mut descent);
            }
        }
        (entries, descent)
    }

    /// `block` is the span's lower triangle, row after row.
    fn add_probe(&self, span: &Span, probe: &Probe, moves: &[DVec3], block: &mut [f64], descent: &mut [f64]) {
        let now = span.moved(probe, moves);
        let (curving, by_curving) = probe.residual(gaussian(&now), self.first_curvature.recip());
        let (closing, by_closing) = probe.residual(collapse(&now), COLLAPSE_WEIGHT);
        let spring = MOVEMENT_WEIGHT * probe.weight / self.distance_sq;
        let movement = now[0] - probe.start[0];
        for row in 0..by_curving.len() {
            let pull = spring * probe.shares[row / 3][0];
            descent[span.coordinate(row)] -=
                curving * by_curving[row] + closing * by_closing[row] + pull * movement[row % 3];
            let line = &mut block[row * (row + 1) / 2..][..=row];
            for (entry, (x, y)) in line.iter_mut().zip(by_curving.iter().zip(&by_closing)) {
                *entry += by_curving[row] * x + by_closing[row] * y;
            }
            // Movement couples x only with x, y with y, and z with z.
            (row % 3..=row).step_by(3).for_each(|column| line[column] += pull * probe.shares[column / 3][0]);
        }
    }

    /// The least objective, or the first that is below `stop_share` of the start's. See [`moves`] for its unknowns.
    pub(super) fn solve(&self, free: usize, stop_share: f64, progress: &Progress) -> Result<Minimum, Error> {
        let coupled = self.spans.iter().flat_map(|span| {
            span.pairs().map(|(row, column)| (span.coordinate(row), span.coordinate(column)))
        });
        let places: Vec<(usize, usize)> = coupled.chain((0..3 * free).map(|k| (k, k))).collect();
        let pattern = &Pattern::new(3 * free, &places).map_err(|error| Error::Unsuited(error.to_string()))?;
        let evaluate = |unknowns: &[f64]| {
            let moves = moves(unknowns);
            (self.objective(&moves), moves)
        };
        let linearise = |moves: Vec<DVec3>| {
            progress.advance(1);
            let (mut entries, descent) = self.equations(&moves);
            let coupled = entries.len();
            let stiffness = stiffness(&places, &entries, free);
            move |damping: f64| {
                entries.truncate(coupled);
                entries.extend((0..3 * free).map(|k| damping * stiffness[k / 3]));
                let mut step = descent.clone();
                pattern.factor(&entries)?.solve(&mut step).map(|()| step)
            }
        };
        progress.begin("Reducing curvature", MOST_STEPS);
        Ok(search(stop_share).minimise_with(vec![0.0; 3 * free], evaluate, linearise, || progress.check())?)
    }
}

/// The move of each free point.
pub(super) fn moves(unknowns: &[f64]) -> Vec<DVec3> {
    unknowns.chunks(3).map(DVec3::from_slice).collect()
}

/// For each point, the sum of its three entries on the diagonal. Damping by this does not depend on the axes.
fn stiffness(places: &[(usize, usize)], entries: &[f64], free: usize) -> Vec<f64> {
    let mut sums = vec![0.0; free];
    for (&(row, _), entry) in places.iter().zip(entries).filter(|((row, column), _)| row == column) {
        sums[row / 3] += entry;
    }
    let floor = STIFFNESS_FLOOR * sums.iter().sum::<f64>() / free as f64;
    sums.into_iter().map(|sum| sum + floor).collect()
}

/// The damping is a share of the stiffness. A step may take a second, so three that gain little end the search.
fn search(stop_share: f64) -> LeastSquares {
    let mut search = LeastSquares::default();
    search.first_damping = 1e-4;
    search.damping = 1e-10..1e6;
    search.easing = 4.0;
    search.stiffening = 6.0;
    search.most_trials = usize::MAX;
    search.most_steps = MOST_STEPS;
    search.last_step = 0.0;
    search.goal_share = stop_share;
    search.slow_gain = 1e-3;
    search.most_slow_steps = Some(3);
    search
}
