//! Sparse nonlinear least squares, by Levenberg and Marquardt's method.
//!
//! A Gauss–Newton step is tried with some damping added to the diagonal. If it lowers the sum of squares it is taken
//! and the damping is eased; if not, the damping is stiffened, which shortens the step and turns it downhill.

use crate::{SolveError, Sparse};

/// One equation's miss, and its slope by each unknown that it depends on.
#[derive(Clone, Debug)]
pub struct Residual {
    /// The miss.
    pub value: f64,
    slopes: Vec<(usize, f64)>,
}

impl Residual {
    /// Unknowns may repeat; their slopes are summed.
    pub fn new(value: f64, slopes: Vec<(usize, f64)>) -> Self {
        Self { value, slopes }
    }
}

/// How a search is damped, and when it ends. The defaults suit unknowns of about unit size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LeastSquares {
    /// The damping of the first step.
    pub first_damping: f64,
    /// The damping is never eased below the start of this range. At its end no step is left that leads downhill.
    pub damping: std::ops::Range<f64>,
    /// What divides the damping after a step is taken.
    pub easing: f64,
    /// What multiplies it after a step is refused.
    pub stiffening: f64,
    /// The most steps that are tried.
    pub most_trials: usize,
    /// The most steps that are taken.
    pub most_steps: usize,
    /// The search ends when no unknown would move by this much.
    pub last_step: f64,
    /// It ends when the sum falls below this share of the first.
    pub goal_share: f64,
    /// A step is slow if it gains less than this share of the sum, as along a flat valley.
    pub slow_gain: f64,
    /// The search ends after so many slow steps in a row. With none it goes on, and if it then runs out of steps, it
    /// counts as converged if the last was slow.
    pub most_slow_steps: Option<usize>,
}

impl Default for LeastSquares {
    fn default() -> Self {
        Self {
            first_damping: 1e-3,
            damping: 1e-5..f64::INFINITY,
            easing: 10.0,
            stiffening: 30.0,
            most_trials: 60,
            most_steps: usize::MAX,
            last_step: 1e-7,
            goal_share: 0.0,
            slow_gain: 1e-4,
            most_slow_steps: None,
        }
    }
}

/// Where a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimum {
    /// The best that were found.
    pub unknowns: Vec<f64>,
    /// The steps that were taken.
    pub steps: usize,
    /// False if the steps ran out, or their equations had no solution.
    pub converged: bool,
}

impl LeastSquares {
    /// Minimises the sum of the residuals' squares. `go_on` is asked before each trial, and its error ends the search.
    pub fn minimise<Stop>(
        &self,
        start: Vec<f64>,
        residuals: impl Fn(&[f64]) -> Vec<Residual>,
        go_on: impl Fn() -> Result<(), Stop>,
    ) -> Result<Minimum, Stop> {
        let count = start.len();
        let evaluate = |unknowns: &[f64]| {
            let residuals = residuals(unknowns);
            (residuals.iter().map(|residual| residual.value.powi(2)).sum(), residuals)
        };
        let linearise = |residuals: Vec<Residual>| move |damping| damped_step(&residuals, count, damping);
        self.minimise_with(start, evaluate, linearise, go_on)
    }

    /// The same for a problem that assembles its own equations. `evaluate` gives the sum at a place, and whatever
    /// `linearise` needs to make the function that gives the step from there for any damping.
    pub fn minimise_with<Place, Step: FnMut(f64) -> Result<Vec<f64>, SolveError>, Stop>(
        &self,
        start: Vec<f64>,
        evaluate: impl Fn(&[f64]) -> (f64, Place),
        linearise: impl Fn(Place) -> Step,
        go_on: impl Fn() -> Result<(), Stop>,
    ) -> Result<Minimum, Stop> {
        let (mut sum, place) = evaluate(&start);
        let goal = self.goal_share * sum;
        let mut step_for = linearise(place);
        let mut best = Minimum { unknowns: start, steps: 0, converged: false };
        let mut damping = self.first_damping;
        let mut slow_steps = 0;
        // Whether any step from the present place could be judged. If none could, it need be no minimum.
        let mut was_judged = false;
        for _ in 0..self.most_trials {
            if damping >= self.damping.end {
                return Ok(Minimum { converged: was_judged, ..best });
            }
            go_on()?;
            let Ok(step) = step_for(damping) else {
                damping *= self.stiffening;
                continue;
            };
            let is_last = step.iter().all(|change| change.abs() < self.last_step);
            let moved =
                Vec::from_iter(best.unknowns.iter().zip(step).map(|(unknown, change)| unknown + change));
            let (tried, place) = evaluate(&moved);
            if tried > sum || tried.is_nan() {
                if is_last {
                    return Ok(Minimum { converged: true, ..best });
                }
                was_judged |= tried.is_finite();
                damping *= self.stiffening;
                continue;
            }
            slow_steps = if tried > (1.0 - self.slow_gain) * sum { slow_steps + 1 } else { 0 };
            let converged = is_last || tried < goal || Some(slow_steps) == self.most_slow_steps;
            best = Minimum { unknowns: moved, steps: best.steps + 1, converged };
            if converged || best.steps == self.most_steps {
                break;
            }
            sum = tried;
            step_for = linearise(place);
            was_judged = false;
            damping = (damping / self.easing).max(self.damping.start);
        }
        best.converged |= self.most_slow_steps.is_none() && slow_steps > 0;
        Ok(best)
    }
}

/// Solves (JᵀJ + damping) step = −Jᵀr.
fn damped_step(residuals: &[Residual], count: usize, damping: f64) -> Result<Vec<f64>, SolveError> {
    let mut normal = Sparse::new(count, count);
    let mut step = vec![0.0; count];
    (0..count).for_each(|unknown| normal.add(unknown, unknown, damping));
    for Residual { value, slopes } in residuals {
        for &(row, slope) in slopes {
            step[row] -= slope * value;
            for &(column, other) in slopes.iter().filter(|(column, _)| *column <= row) {
                normal.add(row, column, slope * other);
            }
        }
    }
    normal.cholesky()?.solve(&mut step)?;
    Ok(step)
}
