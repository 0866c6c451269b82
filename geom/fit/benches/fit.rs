//! `cargo bench --bench fit`: a whole fit of a scanned column, with the choice of its axis and knots.

#![allow(missing_docs, reason = "criterion's macros make public functions")]

use std::f64::consts::TAU;

use criterion::{Criterion, criterion_group, criterion_main};
use glam::{DQuat, DVec3, dvec3};
use planish_fit::{Method, Options, fit};
use planish_model::Progress;

fn column(count: usize) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed(1);
    let point = |_| {
        let (angle, share, noise) = (TAU * random.f64(), random.f64(), 0.02 * (random.f64() - 0.5));
        let swell = 1.0 + 0.12 * (5.0 * share).sin() + 0.02 * (3.0 * angle).cos() * share + noise / 40.0;
        DQuat::from_rotation_x(0.7)
            * dvec3(40.0 * swell * angle.cos(), 25.0 * swell * angle.sin(), 120.0 * share)
    };
    (0..count).map(point).collect()
}

fn fits(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("column to 0.05 mm");
    for count in [8_000, 100_000] {
        let (points, options) = (column(count), Options::new(Method::Auto, 0.05));
        group.sample_size(10).bench_function(format!("{count} points"), |bencher| {
            bencher.iter(|| fit(&points, &options, &Progress::default()).expect("a column fits"));
        });
    }
}

criterion_group!(benches, fits);
criterion_main!(benches);
