//! The radius as a spline in one or two parameters, fitted by least squares.

use glam::DVec2;
use planish_solve::Sparse;
use rayon::prelude::*;

use super::axis::{Axis, DEGREE};
use crate::Error;

const ORDER: usize = DEGREE + 1;
/// How many control values along one parameter share a span with one of them.
const BAND: usize = 2 * DEGREE + 1;
/// The weight of smoothness against a control value's share of the points. It only matters where there are none.
const SMOOTHING: f64 = 1e-4;

/// A point in a fit's own coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) uv: DVec2,
    pub(super) radius: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Radius {
    pub(super) u: Axis,
    /// None for a curve.
    pub(super) v: Option<Axis>,
    /// Whether the first two rows of control values, and the last two, are all one value.
    pub(super) poles: [bool; 2],
    /// With v running fastest.
    values: Vec<f64>,
}

/// The first control value that acts somewhere along an axis, and the share of each.
type Shares = (usize, [f64; ORDER]);

fn shares(axis: Option<&Axis>, t: f64) -> Shares {
    let Some(axis) = axis else { return (0, [1.0, 0.0, 0.0, 0.0]) };
    let basis = axis.knots.basis_at(t);
    (basis.first, std::array::from_fn(|k| basis.derivative(0)[k]))
}

impl Radius {
    pub(super) fn fit(u: Axis, v: Option<Axis>, poles: [bool; 2], samples: &[Sample]) -> Result<Self, Error> {
        let mut this = Self { u, v, poles, values: Vec::new() };
        let (count, rows) = (this.u.knots.point_count() * this.rows(), this.rows());
        let mean = samples.iter().map(|sample| sample.radius).sum::<f64>() / samples.len() as f64;
        let (mut band, mut sums) = (vec![[0.0; BAND * BAND]; count], vec![0.0; count]);
        for sample in samples {
            let ((first_u, in_u), (first_v, in_v)) = this.shares(sample.uv);
            let all: [[f64; ORDER]; ORDER] = in_u.map(|a| in_v.map(|b| a * b));
            for (i, j) in (0..ORDER).flat_map(|i| (0..ORDER.min(rows)).map(move |j| (i, j))) {
                let (index, share) = ((first_u + i) * rows + first_v + j, all[i][j]);
                sums[index] += share * (sample.radius - mean);
                for (k, row) in all.iter().enumerate() {
                    let start = (DEGREE + k - i) * BAND + DEGREE - j;
                    let sums = &mut band[index][start..start + ORDER];
                    sums.iter_mut().zip(row).for_each(|(sum, other)| *sum += share * other);
                }
            }
        }

        let numbers = this.numbers();
        let size = numbers.iter().max().map_or(0, |last| last + 1);
        let (mut matrix, mut unknowns) = (Sparse::new(size, size), vec![0.0; size]);
        for (index, row) in band.iter().enumerate() {
            unknowns[numbers[index]] += sums[index];
            for (offset, &sum) in row.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                let other = index + offset / BAND * rows + offset % BAND - DEGREE * rows - DEGREE;
                matrix.add(numbers[index], numbers[other], sum);
            }
        }
        this.smooth(&mut matrix, &numbers, SMOOTHING * samples.len() as f64 / size as f64);
        matrix.cholesky()?.solve(&mut unknowns)?;
        this.values = numbers.iter().map(|&number| mean + unknowns[number]).collect();
        Ok(this)
    }

    fn rows(&self) -> usize {
        self.v.as_ref().map_or(1, |v| v.unknowns)
    }

    fn shares(&self, uv: DVec2) -> (Shares, Shares) {
        (shares(Some(&self.u), uv.x), shares(self.v.as_ref(), uv.y))
    }

    /// The unknown that each control value is.
    fn numbers(&self) -> Vec<usize> {
        let (rows, mut known) = (self.rows(), rustc_hash::FxHashMap::default());
        let places = (0..self.u.knots.point_count()).flat_map(|i| (0..rows).map(move |j| (i, j)));
        let keys = places.map(|(i, j)| match j {
            _ if self.poles[0] && j < 2 => (0, 0),
            _ if self.poles[1] && j + 2 >= rows => (0, rows - 1),
            _ => (i % self.u.unknowns, j),
        });
        keys.map(|key| {
            let next = known.len();
            *known.entry(key).or_insert(next)
        })
        .collect()
    }

    /// Adds the squares of the changes in slope along both parameters and, far more weakly, of the slopes.
    fn smooth(&self, matrix: &mut Sparse, numbers: &[usize], weight: f64) {
        let rows = self.rows();
        for (axis, stride, modulus) in [(Some(&self.u), rows, usize::MAX), (self.v.as_ref(), 1, rows)] {
            let Some(axis) = axis else { continue };
            for index in 0..numbers.len() {
                let k = index / stride % modulus;
                if k + 2 >= axis.knots.point_count() {
                    continue;
                }
                let gap = |k: usize| {
                    let knots = axis.knots.values();
                    (knots[k + DEGREE + 1] - knots[k + 1]) * axis.spans as f64 / DEGREE as f64
                };
                let (a, b) = (1.0 / gap(k), 1.0 / gap(k + 1));
                for (factors, weight) in [([a, -a - b, b], weight), ([1.0, 0.0, -1.0], 1e-5 * weight)] {
                    for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
                        let product = weight * factors[i] * factors[j];
                        matrix.add(numbers[index + i * stride], numbers[index + j * stride], product);
                    }
                }
            }
        }
    }

    pub(super) fn at(&self, uv: DVec2) -> f64 {
        let (((first_u, in_u), (first_v, in_v)), rows) = (self.shares(uv), self.rows());
        let row = |i: usize| {
            self.values[(first_u + i) * rows + first_v..].iter().zip(in_v).map(|(a, b)| a * b).sum::<f64>()
        };
        (0..ORDER).map(|i| in_u[i] * row(i)).sum()
    }

    pub(super) fn unknowns(&self) -> usize {
        self.u.unknowns * self.rows()
    }

    /// The root of the mean square, and the largest, of the samples' distances along their radii.
    pub(super) fn misses(&self, samples: &[Sample]) -> (f64, f64) {
        let miss = |sample: &Sample| (self.at(sample.uv) - sample.radius).abs();
        let misses: Vec<f64> = samples.par_iter().with_min_len(4096).map(miss).collect();
        let squares: f64 = misses.iter().map(|miss| miss * miss).sum();
        ((squares / misses.len().max(1) as f64).sqrt(), misses.into_iter().fold(0.0, f64::max))
    }
}
