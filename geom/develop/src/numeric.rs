//! Steps, tables and sums that the methods share.

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};
use planish_kernel::polygon::{sides, winding};
use planish_kernel::search::locate;

/// `count + 1` even steps from `from` to `to`, which are met exactly.
pub(crate) fn steps(from: f64, to: f64, count: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..=count).map(move |i| mix(from, to, i as f64 / count as f64))
}

/// Exact at both ends.
#[inline]
pub(crate) fn mix(from: f64, to: f64, share: f64) -> f64 {
    from * (1.0 - share) + to * share
}

/// Halves the worst stretch between rising cuts until no `excess` is above 1, or there are `most` stretches.
pub(crate) fn refine(mut cuts: Vec<f64>, most: usize, excess: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    // The bits of numbers that are not negative are ordered as the numbers are.
    let entry = |from: f64, to: f64| (excess(from, to).max(0.0).to_bits(), from.to_bits(), to.to_bits());
    let mut worst: BinaryHeap<_> = cuts.windows(2).map(|pair| entry(pair[0], pair[1])).collect();
    while let Some((excess, from, to)) = worst.pop() {
        let [excess, from, to] = [excess, from, to].map(f64::from_bits);
        if excess <= 1.0 || cuts.len() > most {
            break;
        }
        if to - from > 1e-7 {
            let middle = from.midpoint(to);
            cuts.push(middle);
            worst.extend([entry(from, middle), entry(middle, to)]);
        }
    }
    cuts.sort_by(f64::total_cmp);
    cuts
}

/// A list of values read at a fractional index.
pub(crate) fn read<T: Copy>(values: &[T], index: f64, lerp: impl Fn(T, T, f64) -> T) -> T {
    let whole = (index.max(0.0) as usize).min(values.len() - 2);
    lerp(values[whole], values[whole + 1], index - whole as f64)
}

/// The fractional index at which a rising list has a value.
pub(crate) fn index_of(values: &[f64], value: f64) -> f64 {
    let (whole, share) = locate(values, value);
    whole as f64 + share
}

/// The weights of a triangle's corners at a point of its plane.
#[inline]
pub(crate) fn barycentric(point: DVec2, [a, b, c]: [DVec2; 3]) -> DVec3 {
    let area = |from: DVec2, to: DVec2| (from - point).perp_dot(to - point);
    DVec3::new(area(b, c), area(c, a), area(a, b)) / (b - a).perp_dot(c - a)
}

/// The eigenvalues of Σ weight × v vᵀ, least first, with their directions.
pub(crate) fn spread(vectors: impl IntoIterator<Item = (DVec3, f64)>) -> [(f64, DVec3); 3] {
    let mut rows = [DVec3::ZERO; 3];
    for (vector, weight) in vectors {
        (0..3).for_each(|k| rows[k] += vector * (vector[k] * weight));
    }
    let found = planish_solve::symmetric_eigen(3, &|row, column| rows[row][column]).unwrap_or_default();
    let pair = |(value, axis): &(f64, Vec<f64>)| (value.max(0.0), DVec3::from_slice(axis));
    [0, 1, 2].map(|k| found.get(k).map_or((f64::INFINITY, DVec3::AXES[k]), pair))
}

/// Whether closed loops wind round a point. One on a level side counts as below it.
pub(crate) fn is_within(loops: &[Vec<DVec2>], point: DVec2) -> bool {
    let turned = loops.iter().flat_map(|ring| sides(ring)).map(|(from, to)| (from.perp(), to.perp()));
    winding(turned, point.perp()) != 0
}

/// Where closed loops cross the line at `x`, each with 1 if it goes right there and -1 if left.
pub(crate) fn crossings(loops: &[Vec<DVec2>], x: f64) -> impl Iterator<Item = (f64, i32)> {
    let crossing = move |(a, b): (DVec2, DVec2)| {
        ((a.x <= x) != (b.x <= x))
            .then(|| (mix(a.y, b.y, (x - a.x) / (b.x - a.x)), if a.x < b.x { 1 } else { -1 }))
    };
    loops.iter().flat_map(|ring| sides(ring)).filter_map(crossing)
}
