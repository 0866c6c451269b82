//! Fits against closed forms, and against the numbers of Bae's and Lockyer's theses.

mod choosing;
mod curves;
mod nets;
mod rotational;

use glam::{DAffine3, DQuat, DVec3};
use planish_fit::{Fitted, Method, Options, fit};
use planish_model::Progress;

fn fitted(points: &[DVec3], method: Method, tolerance: f64) -> Fitted {
    fit(points, &Options::new(method, tolerance), &Progress::default()).unwrap()
}

fn refusal(points: &[DVec3], method: Method) -> String {
    fit(points, &Options::new(method, 0.01), &Progress::default())
        .map(|fitted| fitted.worst_mm)
        .unwrap_err()
        .to_string()
}

fn vector(random: &mut fastrand::Rng) -> DVec3 {
    DVec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0
}

fn pose(random: &mut fastrand::Rng) -> DAffine3 {
    DAffine3::from_rotation_translation(DQuat::from_scaled_axis(vector(random) * 3.0), vector(random) * 500.0)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} is not within {share} of {expected}");
}
