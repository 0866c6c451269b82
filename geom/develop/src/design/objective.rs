//! Wang's objective over a face's free control points, and its minimum.
//!
//! The objective is the paper's, but for cos² in place of cos in the term against collapse, which then also sees
//! derivatives that oppose each other. It is minimised by damped Gauss–Newton steps with exact derivatives, and the
//! weights stay as they are.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use planish_kernel::{NurbsSurface, Surface};
use planish_model::Progress;
use planish_solve::Pattern;

use crate::Error;

/// The paper's weights of the movement, and of the term against collapse.
const WEIGHTS: [f64; 2] = [0.25, 0.5];

const MOST_STEPS: usize = 100;

/// The point and its derivatives: in u, v, uu, uv and vv.
pub(super) type Derivatives = [DVec3; 6];

pub(super) struct Probe {
    pub(super) weight: f64,
    pub(super) start: Derivatives,
    /// What each free point of its span adds to those.
    shares: Vec<[f64; 6]>,
}

pub(super) struct Span {
    /// The numbers of its free control points among all that are free.
    unknowns: Vec<usize>,
    probes: Vec<Probe>,
}

pub(super) struct Problem {
    pub(super) spans: Vec<Span>,
    /// The first ∫K², and the squared scale of movement.
    pub(super) scales: [f64; 2],
}

/// K, and how it changes with each derivative.
pub(super) fn gaussian(&[_, du, dv, duu, duv, dvv]: &Derivatives) -> (f64, Derivatives) {
    let cross = du.cross(dv);
    let ([l, m, n], square) = ([duu, duv, dvv].map(|own| own.dot(cross)), cross.length_squared());
    let (scale, value) = (square.powi(-2), (l * n - m * m) / (square * square));
    let by_cross = (duu * n + dvv * l - duv * (2.0 * m)) * scale - cross * (4.0 * value / square);
    (
        value,
        [
            DVec3::ZERO,
            dv.cross(by_cross),
            by_cross.cross(du),
            cross * (n * scale),
            cross * (-2.0 * m * scale),
            cross * (l * scale),
        ],
    )
}

/// The square root of δ(1 − cos²) between the derivatives, and how it changes with each.
fn collapse(&[_, du, dv, ..]: &Derivatives) -> (f64, Derivatives) {
    let ((a, long_a), (b, long_b)) = (du.normalize_and_length(), dv.normalize_and_length());
    let (cosine, mut slopes) = (a.dot(b), [DVec3::ZERO; 6]);
    let open = 1.0 - cosine * cosine;
    let value = (1.0 + (PI * open).powi(2)).sqrt().recip();
    let by_cosine = 2.0 * PI * PI * open * cosine * value.powi(3);
    (slopes[1], slopes[2]) =
        ((b - a * cosine) * (by_cosine / long_a), (a - b * cosine) * (by_cosine / long_b));
    (value, slopes)
}

impl Span {
    pub(super) fn new(
        surface: &NurbsSurface,
        whole: &Surface,
        weights: &[f64],
        numbers: &[Option<usize>],
        places: &[(DVec2, f64)],
    ) -> Self {
        let ([u, v], mut unknowns) = (surface.knots(), Vec::new());
        let probe = |&(uv, weight): &(DVec2, f64)| {
            let (across, along, jet) = (u.basis_at(uv.x), v.basis_at(uv.y), whole.jet(uv));
            let terms = (0..=u.degree()).flat_map(|i| (0..=v.degree()).map(move |j| (i, j))).map(|(i, j)| {
                let index = (across.first + i) * v.point_count() + along.first + j;
                (
                    index,
                    [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
                        .map(|(a, b)| across.derivative(a)[i] * along.derivative(b)[j] * weights[index]),
                )
            });
            let w: [f64; 6] =
                terms.clone().fold([0.0; 6], |sum, (_, own)| std::array::from_fn(|k| sum[k] + own[k]));
            let rational = |own: [f64; 6]| {
                let r = own[0] / w[0];
                let (ru, rv) = ((own[1] - r * w[1]) / w[0], (own[2] - r * w[2]) / w[0]);
                let second = [
                    own[3] - 2.0 * ru * w[1] - r * w[3],
                    own[4] - ru * w[2] - rv * w[1] - r * w[4],
                    own[5] - 2.0 * rv * w[2] - r * w[5],
                ];
                [r, ru, rv, second[0] / w[0], second[1] / w[0], second[2] / w[0]]
            };
            let shares;
            (unknowns, shares) =
                terms.filter_map(|(index, own)| Some((numbers[index]?, rational(own)))).unzip();
            Probe { weight, start: [jet.point, jet.du, jet.dv, jet.duu, jet.duv, jet.dvv], shares }
        };
        let probes = places.iter().map(probe).filter(|probe| gaussian(&probe.start).0.is_finite()).collect();
        Self { unknowns, probes }
    }

    fn moved(&self, probe: &Probe, moves: &[DVec3]) -> Derivatives {
        let mut own = probe.start;
        for (&unknown, shares) in self.unknowns.iter().zip(&probe.shares) {
            (0..6).for_each(|k| own[k] += moves[unknown] * shares[k]);
        }
        own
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
    pub(super) fn samples<'a>(
        &'a self,
        moves: &'a [DVec3],
    ) -> impl Iterator<Item = (&'a Probe, Derivatives)> {
        self.spans
            .iter()
            .flat_map(move |span| span.probes.iter().map(move |probe| (probe, span.moved(probe, moves))))
    }

    pub(super) fn objective(&self, moves: &[DVec3]) -> f64 {
        let each = |(probe, own): (&Probe, Derivatives)| {
            // A surface that has turned over has passed through a collapse.
            if own[1].cross(own[2]).dot(probe.start[1].cross(probe.start[2])) <= 0.0 {
                return f64::INFINITY;
            }
            let moved = own[0].distance_squared(probe.start[0]) / self.scales[1];
            probe.weight
                * (gaussian(&own).0.powi(2) / self.scales[0]
                    + WEIGHTS[0] * moved
                    + WEIGHTS[1] * collapse(&own).0.powi(2))
        };
        self.samples(moves).map(each).sum()
    }

    /// JᵀJ in the order of [`Span::pairs`], and −Jᵀr.
    fn equations(&self, moves: &[DVec3]) -> (Vec<f64>, Vec<f64>) {
        let (mut entries, mut descent) = (Vec::new(), vec![0.0; 3 * moves.len()]);
        for span in &self.spans {
            let (first, count) = (entries.len(), 3 * span.unknowns.len());
            entries.resize(first + count * (count + 1) / 2, 0.0);
            for probe in &span.probes {
                let own = span.moved(probe, moves);
                let terms = [(gaussian(&own), self.scales[0].recip()), (collapse(&own), WEIGHTS[1])].map(
                    |((value, slopes), weight)| {
                        let root = (weight * probe.weight).sqrt();
                        let row = probe.shares.iter().flat_map(|shares| {
                            ((1..6).map(|k| slopes[k] * shares[k]).sum::<DVec3>() * root).to_array()
                        });
                        (value * root, Vec::from_iter(row))
                    },
                );
                let ([(a, first_row), (b, second_row)], near) =
                    (&terms, WEIGHTS[0] * probe.weight / self.scales[1]);
                for row in 0..count {
                    let (share, line) = (
                        near * probe.shares[row / 3][0],
                        &mut entries[first + row * (row + 1) / 2..][..=row],
                    );
                    descent[span.coordinate(row)] -=
                        a * first_row[row] + b * second_row[row] + share * (own[0] - probe.start[0])[row % 3];
                    for (entry, (x, y)) in line.iter_mut().zip(first_row.iter().zip(second_row)) {
                        *entry += first_row[row] * x + second_row[row] * y;
                    }
                    (row % 3..=row)
                        .step_by(3)
                        .for_each(|column| line[column] += share * probe.shares[column / 3][0]);
                }
            }
        }
        (entries, descent)
    }

    /// The moves of the free points, the number of steps, and whether those reached a minimum or the goal.
    pub(super) fn solve(
        &self,
        free: usize,
        stop_share: f64,
        progress: &Progress,
    ) -> Result<(Vec<DVec3>, usize, bool), Error> {
        let coupled = self.spans.iter().flat_map(|span| {
            span.pairs().map(|(row, column)| (span.coordinate(row), span.coordinate(column)))
        });
        let places: Vec<(usize, usize)> = coupled.chain((0..3 * free).map(|k| (k, k))).collect();
        let pattern = Pattern::new(3 * free, &places).map_err(|error| Error::Unsuited(error.to_string()))?;
        let mut moves = vec![DVec3::ZERO; free];
        let (first, mut damping) = (self.objective(&moves), 1e-4);
        let (mut least, mut slow) = (first, 0);
        progress.begin("Reducing curvature", MOST_STEPS);
        for step in 0..MOST_STEPS {
            progress.advance(1);
            let (mut entries, descent) = self.equations(&moves);
            let (coupled, mut stiffness) = (entries.len(), vec![0.0; free]);
            places
                .iter()
                .zip(&entries)
                .filter(|(place, _)| place.0 == place.1)
                .for_each(|(place, own)| stiffness[place.0 / 3] += own);
            let floor = 1e-6 * stiffness.iter().sum::<f64>() / free as f64;
            let before = least;
            let mut was_solved = false;
            while least == before && damping < 1e6 {
                progress.check()?;
                entries.truncate(coupled);
                entries.extend((0..3 * free).map(|k| damping * (stiffness[k / 3] + floor)));
                let mut change = descent.clone();
                if pattern.factor(&entries).and_then(|factors| factors.solve(&mut change)).is_ok() {
                    let tried: Vec<DVec3> = moves
                        .iter()
                        .zip(change.chunks(3))
                        .map(|(own, by)| *own + DVec3::from_slice(by))
                        .collect();
                    let objective = self.objective(&tried);
                    was_solved |= objective.is_finite();
                    if objective < least {
                        (moves, least) = (tried, objective);
                    }
                }
                damping = if least < before { (damping / 4.0).max(1e-10) } else { damping * 6.0 };
            }
            slow = if least > (1.0 - 1e-3) * before { slow + 1 } else { 0 };
            if least == before || slow == 3 || least < stop_share * first {
                return Ok((moves, step + usize::from(least < before), was_solved));
            }
        }
        Ok((moves, MOST_STEPS, false))
    }
}
