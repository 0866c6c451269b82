//! Searches along one variable.
//!
//! Each takes a number of rounds, which bounds its time and says how narrow its bracket ends up.

/// The last place from `inside` towards `outside` at which a condition holds, by halving. It is within
/// 2^-`rounds` of their distance from a place where the condition changes. Neither end is tried.
#[inline]
pub fn last_true(mut inside: f64, mut outside: f64, rounds: usize, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..rounds {
        let middle = inside.midpoint(outside);
        *if holds(middle) { &mut inside } else { &mut outside } = middle;
    }
    inside
}

/// The place where a function reaches `level`, by false position, which is quick if the function is nearly
/// straight. `below` and `above` are places on either side, each with its value. The search ends at a value within
/// `accuracy` of the level, or else with the last round's place.
#[inline]
pub fn false_position(
    [mut below, mut above]: [(f64, f64); 2],
    level: f64,
    accuracy: f64,
    rounds: usize,
    value: impl Fn(f64) -> f64,
) -> f64 {
    let mut place = below.0;
    for _ in 0..rounds {
        place = below.0 + (above.0 - below.0) * (level - below.1) / (above.1 - below.1);
        let found = value(place);
        if (found - level).abs() < accuracy {
            break;
        }
        *if found < level { &mut below } else { &mut above } = (place, found);
    }
    place
}

/// The place of a function's least value between two limits, by golden section. If there is one valley, it is
/// within 0.618^`rounds` of the limits' distance from the bottom. Neither limit is tried.
#[inline]
pub fn golden_section(mut low: f64, mut high: f64, rounds: usize, value: impl Fn(f64) -> f64) -> f64 {
    // At this share, the probe that a round keeps is at the same share of the bracket that is left.
    const SHARE: f64 = 0.381_966_011_250_105;
    let probe = |near: f64, far: f64| {
        let place = near * (1.0 - SHARE) + far * SHARE;
        (place, value(place))
    };
    let mut lower = probe(low, high);
    let mut upper = probe(high, low);
    for _ in 0..rounds {
        if lower.1 <= upper.1 {
            high = upper.0;
            (lower, upper) = (probe(low, high), lower);
        } else {
            low = lower.0;
            (lower, upper) = (upper, probe(high, low));
        }
    }
    if lower.1 <= upper.1 { lower.0 } else { upper.0 }
}

/// The stretch of a rising table that holds a value, by its first index, and the share of the way through it. A value
/// beyond the table is at its end. The table has at least two entries.
#[inline]
pub fn locate(table: &[f64], value: f64) -> (usize, f64) {
    let index = table[1..table.len() - 1].partition_point(|&entry| entry <= value);
    let width = table[index + 1] - table[index];
    (index, if width > 0.0 { ((value - table[index]) / width).clamp(0.0, 1.0) } else { 0.0 })
}

/// The least and the greatest of some values. With none, they are infinite and crossed.
#[inline]
pub fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], x| [min.min(x), max.max(x)])
}

/// The greatest of some values that are not negative. With none, it is 0.
#[inline]
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// The first item whose `value` is least.
#[inline]
pub fn least_by<T: Copy>(items: impl IntoIterator<Item = T>, value: impl Fn(T) -> f64) -> Option<T> {
    items.into_iter().map(|item| (value(item), item)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// The last item whose `value` is greatest.
#[inline]
pub fn greatest_by<T: Copy>(items: impl IntoIterator<Item = T>, value: impl Fn(T) -> f64) -> Option<T> {
    items.into_iter().map(|item| (value(item), item)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// The greatest of 1, 2 or 5 times a power of ten that is not above a length, if that is a normal number.
pub fn rounded_down(length: f64) -> Option<f64> {
    let power = 10f64.powi(length.log10().floor() as i32);
    let round = [5.0, 2.0].map(|digit| digit * power).into_iter().find(|step| *step <= length);
    length.is_normal().then(|| round.unwrap_or(power))
}
