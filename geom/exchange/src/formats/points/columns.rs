//! Which columns of a table are x, y and z, and what its heading says of their units.

use std::ops::Range;

use super::cells::{Dialect, words};
use crate::mesh::read::quoted;
use crate::unit;

/// The words that name each axis.
const AXES: [&[&str]; 3] = [
    &["x", "х", "posx", "xpos", "xcoord", "easting", "east"],
    &["y", "у", "posy", "ypos", "ycoord", "northing", "north"],
    &["z", "posz", "zpos", "zcoord", "elevation", "elev", "height"],
];

/// What heads a column that numbers the points.
const COUNTERS: [&str; 14] =
    ["id", "no", "nr", "n", "i", "num", "number", "index", "idx", "point", "pt", "node", "punkt", "row"];

/// What stands in brackets in a heading and is no length.
const ANGLES: [&str; 5] = ["°", "deg", "degree", "degrees", "grad"];

/// The columns that a header calls x, y and perhaps z. Of several, the one with the shortest name counts,
/// so that `x` wins over `normal x`.
pub(super) fn named(header: &[&str]) -> Option<Vec<usize>> {
    let names = Vec::from_iter(header.iter().map(|cell| words(cell)));
    let column = |axis: usize| {
        let rank = |words: &[String]| {
            let spelling = AXES[axis].iter().position(|name| words.iter().any(|word| word == name))?;
            Some((spelling, words.iter().filter(|word| unit::size_mm(word).is_none()).count()))
        };
        Some(names.iter().zip(0..).filter_map(|(words, index)| Some((rank(words)?, index))).min()?.1)
    };
    Some(Vec::from_iter([column(0)?, column(1)?].into_iter().chain(column(2))))
        .filter(|found| found[0] != found[1])
}

/// Whether the first of a run of numeric columns only numbers the rows.
pub(super) fn is_counter(
    dialect: Dialect,
    header: Option<&[&str]>,
    rows: &[Vec<&str>],
    run: &Range<usize>,
) -> bool {
    let is_headed = |cell: &&str| match &words(cell)[..] {
        [] => true,
        words => words.iter().all(|word| COUNTERS.contains(&word.as_str())),
    };
    let counts = Vec::from_iter(rows.iter().filter_map(|row| row.get(run.start)?.parse::<u64>().ok()));
    if counts.len() < rows.len() || run.len() < 3 {
        return false;
    }
    if header.and_then(|header| header.get(run.start)).is_some_and(is_headed) {
        return true;
    }
    // Three columns are a point, and six a point with its normal or its colour.
    if rows.len() < 3 || matches!(run.len(), 3 | 6) {
        return false;
    }
    let mut sorted = counts.clone();
    sorted.sort_unstable();
    let steps = Vec::from_iter(sorted.windows(2).map(|pair| pair[1] - pair[0]));
    let has_fraction = |row: &Vec<&str>| {
        let mut amounts = row.iter().skip(run.start).filter_map(|cell| dialect.amount(cell));
        amounts.any(|(value, _)| value.fract() != 0.0)
    };
    let mostly_by_one = 2 * steps.iter().filter(|&&step| step == 1).count() >= steps.len();
    !steps.contains(&0)
        && (mostly_by_one || (counts == sorted && counts[0] > 0 && rows.iter().any(has_fraction)))
}

/// What a heading says of its column's unit.
#[derive(Clone, PartialEq)]
pub(super) enum Stated {
    Nothing,
    Length(f64),
    Angle,
    /// Something in brackets, with its quotes.
    Unknown(String),
}

/// The unit in a heading such as `X [mm]`, `x_in`, `y / m` or `inches`.
pub(super) fn stated(cell: &str) -> Stated {
    let bracketed = cell.split_once(['(', '[']).map(|(_, rest)| rest.trim_end_matches([')', ']']).trim());
    let last = words(cell).pop();
    let candidates = || bracketed.into_iter().chain([cell]).chain(last.as_deref());
    match (candidates().find_map(unit::size_mm), bracketed) {
        _ if candidates().any(|word| ANGLES.contains(&&*word.to_lowercase())) => Stated::Angle,
        (Some(size_mm), _) => Stated::Length(size_mm),
        (None, Some(inside)) if let Some(mm) = words(inside).iter().find_map(|word| unit::size_mm(word)) => {
            Stated::Length(mm)
        }
        (None, Some(inside)) => Stated::Unknown(quoted(inside)),
        (None, None) => Stated::Nothing,
    }
}
