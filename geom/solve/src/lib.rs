//! The linear algebra behind flattening and fitting: sparse systems, least squares, eigenvalues, quadratic programmes.
//!
//! The work is faer's and Clarabel's. Both are generic and slow to compile, so they are compiled once, here,
//! for `f64`. Everything runs on the calling thread, and gives the same answer every time.
//!
//! ```
//! use planish_solve::Sparse;
//!
//! let mut matrix = Sparse::new(2, 2);
//! matrix.add(0, 0, 2.0);
//! matrix.add(0, 1, 1.0);
//! matrix.add(1, 1, 4.0);
//! let mut values = [4.0, 8.0];
//! matrix.solve(&mut values)?;
//! assert_eq!(values, [1.0, 2.0]);
//! # Ok::<(), planish_solve::SolveError>(())
//! ```

mod cholesky;
mod eigen;
mod least_squares;
mod programme;
mod sparse;

pub use cholesky::{Cholesky, Pattern};
pub use eigen::symmetric_eigen;
pub use least_squares::{LeastSquares, Minimum, Residual};
pub use programme::QuadraticProgramme;
pub use sparse::Sparse;

/// Why there is no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Sizes disagree, or an entry lies outside its matrix.
    #[error("the equations' sizes disagree")]
    Shape,
    /// The matrix is singular, or not positive definite where it must be.
    #[error("the equations have no single solution")]
    Singular,
    /// No point meets the constraints, or the search for the best one stalled.
    #[error("the constraints cannot be met")]
    Infeasible,
}

/// Right-hand sides, one after another in a slice, as the columns of a matrix.
fn columns(values: &mut [f64], size: usize) -> Result<faer::MatMut<'_, f64>, SolveError> {
    let count = values.len().checked_div(size).unwrap_or(0);
    if count * size != values.len() {
        return Err(SolveError::Shape);
    }
    Ok(faer::MatMut::from_column_major_slice_mut(values, size, count))
}

fn require_finite(values: &[f64]) -> Result<(), SolveError> {
    if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(SolveError::Singular) }
}
