//! A regular grid, traced by the trims (Cripps and Parwana).
//!
//! Each trim gets a point where it passes from one cell to the next, and the grid's lines are fixed from there
//! inwards. So no triangle leaves its cell, and whole cells are cut along the same diagonal.

use glam::DVec2;

use crate::chart::Chart;
use crate::options::{Error, Job};
use crate::ring::Ring;
use crate::seed::{follow_lines, seed_grid};
use crate::steps::Steps;
use crate::triangulation::Triangulation;

/// A point this share of a cell from a line is on it. Merely touching a line is not crossing it.
const SNAP: f64 = 0.05;

/// The shares of a segment at which it crosses the grid's lines.
pub(super) fn crossings(steps: &Steps, from: DVec2, to: DVec2) -> Vec<f64> {
    let (from, to) = (steps.stretch(from), steps.stretch(to));
    let along = |axis: usize| {
        let (at, low, high) = (&steps.lines[axis].at, from[axis].min(to[axis]), from[axis].max(to[axis]));
        let above = &at[at.partition_point(|line| line.1 <= low + SNAP)..];
        let crossed = above.iter().take_while(move |line| line.1 < high - SNAP);
        crossed.map(move |line| (line.1 - from[axis]) / (to[axis] - from[axis]))
    };
    along(0).chain(along(1)).collect()
}

/// Adds the nodes that are inside the face, and fixes the lines between them and the trims.
pub(super) fn lay(
    mesh: &mut Triangulation,
    chart: &Chart,
    steps: &Steps,
    rings: &[Ring],
    job: &Job,
) -> Result<(), Error> {
    // A node that is left out has a point of the trim beside it, which is on both its lines.
    seed_grid(mesh, chart, steps, rings, SNAP / 2.0, |_| true, job)?;
    follow_lines(mesh, |uv| {
        [0, 1].map(|axis| {
            let lines = &steps.lines[axis];
            let (cell, place) = (lines.cell(uv[axis]), lines.stretch(uv[axis]));
            lines.at[cell..=cell + 1].iter().find(|line| (line.1 - place).abs() <= SNAP).map(|line| line.0)
        })
    });
    Ok(())
}
