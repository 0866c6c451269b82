//! Eigenvalues of small dense matrices.

use faer::{Mat, Side};

use crate::{SolveError, require_finite};

/// The eigenvalues of a symmetric matrix, least first, each with its unit eigenvector.
pub fn symmetric_eigen(
    size: usize,
    entry: &dyn Fn(usize, usize) -> f64,
) -> Result<Vec<(f64, Vec<f64>)>, SolveError> {
    let matrix = Mat::from_fn(size, size, entry);
    (0..size).try_for_each(|column| require_finite(matrix.col_as_slice(column)))?;
    let eigen = matrix.self_adjoint_eigen(Side::Lower).map_err(|_| SolveError::Singular)?;
    Ok((0..size).map(|k| (eigen.S()[k], eigen.U().col(k).iter().copied().collect())).collect())
}
