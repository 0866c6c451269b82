//! Small searches and distances that the methods share.

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};

/// `count + 1` even steps from `from` to `to`, which are met exactly.
pub(crate) fn steps(from: f64, to: f64, count: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..=count).map(move |i| mix(from, to, i as f64 / count as f64))
}

/// Exact at both ends.
#[inline]
pub(crate) fn mix(from: f64, to: f64, share: f64) -> f64 {
    from * (1.0 - share) + to * share
}

pub(crate) fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// The least and the greatest.
pub(crate) fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], x| [min.min(x), max.max(x)])
}

/// The place of a function's least value between two limits, by golden section.
pub(crate) fn golden(mut low: f64, mut high: f64, rounds: usize, value: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let (mut a, mut b) = (mix(low, high, SHARE), mix(high, low, SHARE));
    let (mut at_a, mut at_b) = (value(a), value(b));
    for _ in 0..rounds {
        if at_a <= at_b {
            (high, b, at_b) = (b, a, at_a);
            a = mix(low, high, SHARE);
            at_a = value(a);
        } else {
            (low, a, at_a) = (a, b, at_b);
            b = mix(high, low, SHARE);
            at_b = value(b);
        }
    }
    if at_a <= at_b { a } else { b }
}

/// The last place from `inside` towards `outside` at which a condition holds, by halving.
pub(crate) fn last_true(
    mut inside: f64,
    mut outside: f64,
    rounds: usize,
    holds: impl Fn(f64) -> bool,
) -> f64 {
    for _ in 0..rounds {
        let middle = inside.midpoint(outside);
        *if holds(middle) { &mut inside } else { &mut outside } = middle;
    }
    inside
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
    let whole = values.partition_point(|&own| own <= value).clamp(1, values.len() - 1) - 1;
    let width = values[whole + 1] - values[whole];
    whole as f64 + if width > 0.0 { ((value - values[whole]) / width).clamp(0.0, 1.0) } else { 0.0 }
}

/// How far along a segment its nearest point is, from 0 to 1.
#[inline]
pub(crate) fn share_along(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    ((point - from).dot(to - from) / from.distance_squared(to).max(1e-300)).clamp(0.0, 1.0)
}

#[inline]
pub(crate) fn segment_distance(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    point.distance(from.lerp(to, share_along(point, from, to)))
}

/// The weights of a triangle's corners at a point of its plane.
#[inline]
pub(crate) fn barycentric(point: DVec2, [a, b, c]: [DVec2; 3]) -> DVec3 {
    let area = |from: DVec2, to: DVec2| (from - point).perp_dot(to - point);
    DVec3::new(area(b, c), area(c, a), area(a, b)) / (b - a).perp_dot(c - a)
}

/// The weights of a triangle's corners at its point nearest to another.
pub(crate) fn nearest_weights(point: DVec3, corners @ [a, b, c]: [DVec3; 3]) -> DVec3 {
    let normal = (b - a).cross(c - a);
    let area = |from: DVec3, to: DVec3| (from - point).cross(to - point).dot(normal);
    let weights = DVec3::new(area(b, c), area(c, a), area(a, b));
    if weights.min_element() > 0.0 {
        return weights / weights.element_sum();
    }
    let mut best = (f64::INFINITY, DVec3::X);
    for (k, next) in [(0, 1), (1, 2), (2, 0)] {
        let share = share_along(point, corners[k], corners[next]);
        let gap = point.distance_squared(corners[k].lerp(corners[next], share));
        if gap < best.0 {
            best = (gap, DVec3::AXES[k].lerp(DVec3::AXES[next], share));
        }
    }
    best.1
}

/// The angle between two directions, accurate when it is tiny.
pub(crate) fn angle(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

/// The eigenvalues of Σ weight × v vᵀ, least first, with their directions.
pub(crate) fn spread(vectors: impl IntoIterator<Item = (DVec3, f64)>) -> [(f64, DVec3); 3] {
    let mut rows = [DVec3::ZERO; 3];
    for (vector, weight) in vectors {
        (0..3).for_each(|k| rows[k] += vector * (vector[k] * weight));
    }
    let found = planish_solve::symmetric_eigen(3, &|row, column| rows[row][column]).unwrap_or_default();
    [0, 1, 2].map(|k| {
        found
            .get(k)
            .map_or((f64::INFINITY, DVec3::AXES[k]), |own| (own.0.max(0.0), DVec3::from_slice(&own.1)))
    })
}

/// How often closed loops wind round a point.
pub(crate) fn winding(loops: &[Vec<DVec2>], point: DVec2) -> i32 {
    crossings(loops, point.x).filter(|&(y, _)| y < point.y).map(|(_, sense)| sense).sum()
}

/// Where closed loops cross the line at `x`, each with 1 if it goes right there and -1 if left.
pub(crate) fn crossings(loops: &[Vec<DVec2>], x: f64) -> impl Iterator<Item = (f64, i32)> {
    let crossing = move |(a, b): (DVec2, DVec2)| {
        ((a.x <= x) != (b.x <= x))
            .then(|| (mix(a.y, b.y, (x - a.x) / (b.x - a.x)), if a.x < b.x { 1 } else { -1 }))
    };
    loops.iter().flat_map(|ring| sides(ring)).filter_map(crossing)
}

/// The sides of a closed loop.
pub(crate) fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}
