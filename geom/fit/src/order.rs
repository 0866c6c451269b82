//! What the order of points says of their shape: rows, one path, or nothing.
//!
//! The turns of a coil lie side by side as rows do. What tells them apart is that a scan jumps from each row to
//! the next, however slightly, while a coil runs on. A jump shows in the fourth differences of the points, from
//! which all that is smooth has nearly cancelled.

use std::f64::consts::TAU;

use glam::DVec3;
use planish_kernel::{Bounds, segment};

use crate::grid::row_length;

/// The points that one fourth difference is taken of.
const SPAN: usize = 5;

/// A fourth difference so many times those round it is a jump. Noise alone stays below it.
const JUMP: f64 = 2.5;

/// Of a step's length: a smaller fourth difference is the rounding of a file's digits.
const ROUNDING_SHARE: f64 = 0.01;

/// A coil has at least five points on a turn. Fewer, or points in no order, turn by more than this.
const SHARPEST_RAD: f64 = 1.4;

/// The length of the rows, if the points come in rows that are not the turns of one curve.
pub(crate) fn rows(points: &[DVec3]) -> Option<usize> {
    row_length(points).filter(|&columns| columns < SPAN || jumps_after_each(points, columns))
}

fn fourth_differences(points: &[DVec3]) -> Vec<f64> {
    let difference = |five: &[DVec3]| five[0] + five[4] - 4.0 * (five[1] + five[3]) + 6.0 * five[2];
    points.windows(SPAN).map(|five| difference(five).length()).collect()
}

/// The value that a share of the values does not pass.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let rank = ((values.len() - 1) as f64 * share).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

fn turns(points: &[DVec3]) -> impl Iterator<Item = f64> {
    points.windows(3).map(|three| (three[1] - three[0]).angle_between(three[2] - three[1]))
}

fn jumps_after_each(points: &[DVec3], columns: usize) -> bool {
    let differences = fourth_differences(points);
    let starts = (columns..points.len()).step_by(columns);
    if starts.clone().all(|start| turns(&points[start - 2..start + 2]).any(|turn| turn > SHARPEST_RAD)) {
        return true;
    }
    let across = starts.map(|start| differences[start + 1 - SPAN..start].iter().copied().fold(0.0, f64::max));
    let within = differences.chunks(columns).flat_map(|row| &row[..=columns - SPAN]).copied();
    quantile(across.collect(), 0.5) > JUMP * quantile(within.collect(), 0.9)
}

/// Whether each point leads on to the next, as along a curve that is not much longer than it is large.
pub(crate) fn is_path(points: &[DVec3]) -> bool {
    let length = segment::length(points);
    let backwards = -1e-9 * length * length / points.len() as f64;
    let reversals =
        points.windows(3).filter(|three| (three[1] - three[0]).dot(three[2] - three[1]) < backwards).count();
    points.len() < 9
        || (length < 12.0 * Bounds::of(points.iter().copied()).diagonal() && reversals <= points.len() / 8)
}

/// If the points wind round more than once with hardly a jump, as a spring or a spiral of any length does: the
/// usual angle by which they turn at a point.
pub(crate) fn coil(points: &[DVec3]) -> Option<f64> {
    /// The differences on either side that one is held against: past those that the same jump disturbs.
    const NEAR: std::ops::Range<usize> = SPAN - 1..3 * SPAN;
    /// Corners, as where a spring's legs begin, may come once in so many turns. Rings jump at every one.
    const TURNS_A_JUMP: f64 = 3.0;
    // Turns to and fro cancel in this sum, and so does noise.
    let turn = |three: &[DVec3]| {
        let (into, out) = (three[1] - three[0], three[2] - three[1]);
        into.cross(out).normalize_or_zero() * into.angle_between(out)
    };
    let sum: DVec3 = points.windows(3).map(turn).filter(|turn| turn.is_finite()).sum();
    let windings = sum.length() / TAU;
    if points.len() < 2 * SPAN || windings < 1.5 {
        return None;
    }
    let differences = fourth_differences(points);
    let is_jump = |index: usize| {
        let near = NEAR.flat_map(|offset| [index.checked_sub(offset), Some(index + offset)]).flatten();
        let usual = near.filter_map(|other| differences.get(other)).copied().fold(0.0, f64::max);
        differences[index] > (JUMP * usual).max(ROUNDING_SHARE * points[index].distance(points[index + 1]))
    };
    let marks = Vec::from_iter((0..differences.len()).filter(|&index| is_jump(index)));
    let jumps = marks.chunk_by(|before, after| after - before < SPAN).count();
    let sharp = turns(points).filter(|&turn| turn > SHARPEST_RAD).count();
    (jumps.max(sharp) as f64 <= windings / TURNS_A_JUMP).then(|| quantile(turns(points).collect(), 0.5))
}
