//! Cholesky factors of sparse matrices that share a pattern.

use faer::Side;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::{Llt, SymbolicLlt};
use faer::sparse::{Argsort, Pair, SparseColMat, SymbolicSparseColMat};

use crate::{SolveError, columns, require_finite};

/// Where a symmetric matrix has entries, ordered and analysed once for any number of factorings.
pub struct Pattern {
    size: usize,
    count: usize,
    structure: SymbolicSparseColMat<usize>,
    order: Argsort<usize>,
    analysis: SymbolicLlt<usize>,
}

impl Pattern {
    /// Each place is a row and a column, in either order, and stands for its mirror image too. Places may repeat.
    pub fn new(size: usize, places: &[(usize, usize)]) -> Result<Self, SolveError> {
        let pairs: Vec<_> = places.iter().map(|&(a, b)| Pair::new(a.max(b), a.min(b))).collect();
        let (structure, order) =
            SymbolicSparseColMat::try_new_from_indices(size, size, &pairs).map_err(|_| SolveError::Shape)?;
        let analysis =
            SymbolicLlt::try_new(structure.as_ref(), Side::Lower).map_err(|_| SolveError::Shape)?;
        Ok(Self { size, count: places.len(), structure, order, analysis })
    }

    /// Factors the positive definite matrix with one value for each place. Values at one place are summed.
    pub fn factor(&self, values: &[f64]) -> Result<Cholesky, SolveError> {
        if values.len() != self.count {
            return Err(SolveError::Shape);
        }
        let matrix = SparseColMat::new_from_argsort(self.structure.clone(), &self.order, values)
            .map_err(|_| SolveError::Shape)?;
        let factors = Llt::try_new_with_symbolic(self.analysis.clone(), matrix.as_ref(), Side::Lower)
            .map_err(|_| SolveError::Singular)?;
        Ok(Cholesky { size: self.size, factors })
    }
}

/// The factors of a symmetric positive definite matrix.
pub struct Cholesky {
    size: usize,
    factors: Llt<usize, f64>,
}

impl Cholesky {
    /// `values` holds one or more right-hand sides, one after another, and then the solutions.
    pub fn solve(&self, values: &mut [f64]) -> Result<(), SolveError> {
        self.factors.solve_in_place(columns(values, self.size)?);
        require_finite(values)
    }
}
