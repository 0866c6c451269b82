//! Developability and its approximations, against closed forms and the papers' figures.

mod approximations;
mod cones;
mod designing;
mod shapes;
mod strips;
mod verdicts;

#[track_caller]
fn near(found: f64, wanted: f64, within: f64) {
    assert!((found - wanted).abs() <= within, "{found} is not within {within} of {wanted}");
}
