//! Convex quadratic programmes.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use crate::{SolveError, Sparse, require_finite};

/// Minimise ½ xᵀHx + gᵀx under linear constraints.
#[derive(Clone, Debug)]
pub struct QuadraticProgramme {
    hessian: Sparse,
    gradient: Vec<f64>,
    equalities: (Sparse, Vec<f64>),
    limits: (Sparse, Vec<f64>),
}

impl QuadraticProgramme {
    /// `hessian` is symmetric and positive semidefinite. Its entries above the diagonal are not read.
    pub fn new(hessian: Sparse, gradient: Vec<f64>) -> Self {
        let none = (Sparse::new(0, gradient.len()), Vec::new());
        Self { hessian, gradient, equalities: none.clone(), limits: none }
    }

    /// Requires that a sum of unknowns, each times a factor, equals `value`.
    pub fn equal(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, value: f64) {
        self.equalities.0.push_row(terms);
        self.equalities.1.push(value);
    }

    /// Requires that a sum of unknowns, each times a factor, is at most `value`.
    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, value: f64) {
        self.limits.0.push_row(terms);
        self.limits.1.push(value);
    }

    /// The best unknowns, by an interior-point method: constraints hold to about 1e-9.
    pub fn solve(&self) -> Result<Vec<f64>, SolveError> {
        let mut upper = Sparse::new(self.hessian.columns, self.hessian.rows);
        let lower = self.hessian.entries.iter().filter(|(row, column, _)| row >= column);
        lower.for_each(|&(row, column, value)| upper.add(column, row, value));

        let (mut constraints, mut values) = self.equalities.clone();
        let (first, limits) = (constraints.rows, &self.limits.0);
        limits.entries.iter().for_each(|&(row, column, value)| constraints.add(first + row, column, value));
        constraints.rows += limits.rows;
        values.extend(&self.limits.1);
        require_finite(&values).and(require_finite(&self.gradient))?;

        let cones = [SupportedConeT::ZeroConeT(first), SupportedConeT::NonnegativeConeT(limits.rows)];
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: 1e-11,
            tol_gap_rel: 1e-10,
            tol_feas: 1e-10,
            ..DefaultSettings::default()
        };
        let (upper, constraints) = (by_columns(&upper)?, by_columns(&constraints)?);
        let mut solver = DefaultSolver::new(&upper, &self.gradient, &constraints, &values, &cones, settings)
            .map_err(|_| SolveError::Shape)?;
        solver.solve();
        match solver.solution.status {
            SolverStatus::Solved | SolverStatus::AlmostSolved => Ok(solver.solution.x),
            _ => Err(SolveError::Infeasible),
        }
    }
}

fn by_columns(matrix: &Sparse) -> Result<CscMatrix<f64>, SolveError> {
    let packed = matrix.compress()?;
    require_finite(packed.val())?;
    let (starts, rows) = (packed.col_ptr().to_vec(), packed.row_idx().to_vec());
    Ok(CscMatrix::new(matrix.rows, matrix.columns, starts, rows, packed.val().to_vec()))
}
