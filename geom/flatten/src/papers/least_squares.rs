//! Sparse nonlinear least squares, by Levenberg and Marquardt's method.

use planish_model::{Cancelled, Progress};
use planish_solve::Sparse;

/// One equation's miss, and its slope by each unknown that it depends on. Unknowns may repeat.
pub(super) struct Residual {
    pub(super) value: f64,
    pub(super) slopes: Vec<(usize, f64)>,
}

const MOST_STEPS: usize = 60;
/// The search ends when no unknown would move by this much.
const LAST_STEP: f64 = 1e-7;
/// Along a flat valley the unknowns creep on. The search has settled if a step gains less than this share of the sum.
const SETTLED_GAIN: f64 = 1e-4;

/// Moves the unknowns towards the least sum of squares, and says whether they got there. They should be of about
/// unit size.
pub(super) fn minimise(
    unknowns: &mut Vec<f64>,
    residuals: impl Fn(&[f64]) -> Vec<Residual>,
    progress: &Progress,
) -> Result<bool, Cancelled> {
    let sum = |residuals: &[Residual]| residuals.iter().map(|residual| residual.value.powi(2)).sum::<f64>();
    let (mut current, mut damping) = (residuals(unknowns), 1e-3);
    let mut settled = false;
    for _ in 0..MOST_STEPS {
        progress.check()?;
        let (mut normal, mut step) = (Sparse::new(unknowns.len(), unknowns.len()), vec![0.0; unknowns.len()]);
        (0..step.len()).for_each(|unknown| normal.add(unknown, unknown, damping));
        for Residual { value, slopes } in &current {
            for &(row, slope) in slopes {
                step[row] -= slope * value;
                slopes
                    .iter()
                    .filter(|other| other.0 <= row)
                    .for_each(|other| normal.add(row, other.0, slope * other.1));
            }
        }
        let solved = normal.cholesky().and_then(|factors| factors.solve(&mut step)).is_ok();
        let moved: Vec<f64> = unknowns.iter().zip(&step).map(|(unknown, step)| unknown + step).collect();
        let trial = residuals(&moved);
        let is_last = solved && step.iter().all(|step| step.abs() < LAST_STEP);
        if solved && sum(&trial) <= sum(&current) {
            settled = sum(&trial) > (1.0 - SETTLED_GAIN) * sum(&current);
            (*unknowns, current, damping) = (moved, trial, (damping / 10.0).max(1e-5));
        } else {
            damping *= 30.0;
        }
        if is_last {
            return Ok(true);
        }
    }
    Ok(settled)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(start: f64, equation: fn(f64) -> [f64; 2]) -> (bool, f64) {
        let mut unknowns = vec![start];
        let residuals = |at: &[f64]| {
            let [value, slope] = equation(at[0]);
            vec![Residual { value, slopes: vec![(0, slope)] }]
        };
        (minimise(&mut unknowns, residuals, &Progress::default()).unwrap(), unknowns[0])
    }

    #[test]
    fn a_search_says_whether_it_arrived() {
        let (converged, root) = run(1.0, |x| [x * x - 2.0, 2.0 * x]);
        assert!(converged && (root - 2f64.sqrt()).abs() < 1e-7);
        // Newton's steps down an exponential have length one, so its foot is out of reach.
        let (converged, stop) = run(100.0, |x| [x.exp() - 1.0, x.exp()]);
        assert!(!converged && stop > 30.0);
    }
}
