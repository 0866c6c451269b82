//! Sparse nonlinear least squares, by Levenberg and Marquardt's method.

use planish_model::{Cancelled, Progress};
use planish_solve::Sparse;

/// One equation's miss, and its slope by each unknown that it depends on. Unknowns may repeat.
pub(super) struct Residual {
    pub(super) value: f64,
    pub(super) slopes: Vec<(usize, f64)>,
}

/// Moves the unknowns to the least sum of squares. They should be of about unit size.
pub(super) fn minimise(
    unknowns: &mut Vec<f64>,
    residuals: impl Fn(&[f64]) -> Vec<Residual>,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let sum = |residuals: &[Residual]| residuals.iter().map(|residual| residual.value.powi(2)).sum::<f64>();
    let (mut current, mut damping) = (residuals(unknowns), 1e-3);
    for _ in 0..60 {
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
        let is_last = solved && step.iter().all(|step| step.abs() < 1e-7);
        if solved && sum(&trial) <= sum(&current) {
            (*unknowns, current, damping) = (moved, trial, (damping / 10.0).max(1e-5));
        } else {
            damping *= 30.0;
        }
        if is_last {
            break;
        }
    }
    Ok(())
}
