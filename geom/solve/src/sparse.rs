//! A sparse matrix, built entry by entry.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};

use crate::{Cholesky, Pattern, SolveError, columns, require_finite};

/// A sparse matrix. Entries added at one place are summed.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) entries: Vec<(usize, usize, f64)>,
}

impl Sparse {
    /// A matrix of zeros.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: Vec::new() }
    }

    /// Adds to one entry.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries.push((row, column, value));
    }

    /// Appends a row, given as columns and values.
    pub fn push_row(&mut self, row: impl IntoIterator<Item = (usize, f64)>) {
        let index = self.rows;
        self.entries.extend(row.into_iter().map(|(column, value)| (index, column, value)));
        self.rows += 1;
    }

    /// Solves a square system by LU factors. `values` holds one or more right-hand sides, one after another,
    /// and then the solutions.
    pub fn solve(&self, values: &mut [f64]) -> Result<(), SolveError> {
        if self.rows != self.columns {
            return Err(SolveError::Shape);
        }
        if self.rows > 0 {
            let factors = self.compress()?.sp_lu().map_err(|_| SolveError::Singular)?;
            factors.solve_in_place(columns(values, self.rows)?);
        }
        require_finite(values)
    }

    /// Factors a symmetric positive definite matrix. Entries above the diagonal are not read.
    pub fn cholesky(&self) -> Result<Cholesky, SolveError> {
        let lower = self.entries.iter().filter(|(row, column, _)| row >= column);
        let (places, values): (Vec<_>, Vec<_>) =
            lower.map(|&(row, column, value)| ((row, column), value)).unzip();
        Pattern::new(self.rows, &places)?.factor(&values)
    }

    pub(crate) fn compress(&self) -> Result<SparseColMat<usize, f64>, SolveError> {
        let entries: Vec<_> =
            self.entries.iter().map(|&(row, column, value)| Triplet::new(row, column, value)).collect();
        SparseColMat::try_new_from_triplets(self.rows, self.columns, &entries).map_err(|_| SolveError::Shape)
    }

    /// Joins two unknowns by a spring, as an edge does in a Laplacian. Only the lower triangle is written.
    pub fn link(&mut self, a: usize, b: usize, weight: f64) {
        self.add(a, a, weight);
        self.add(b, b, weight);
        self.add(a.max(b), a.min(b), -weight);
    }
}
