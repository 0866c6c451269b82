//! Unfolding triangle by triangle, with the best seed and energy release, after Parwana (2010, chapter 4).
//!
//! The thesis leaves the order within a level open; here it is that of each parent's sides. It tries every seed;
//! here a large mesh has evenly spread ones tried. The steps of energy release scale with the mean side.

use std::collections::VecDeque;

use glam::{DVec2, DVec3, dvec2};
use planish_mesh::{next, previous};
use planish_model::{Cancelled, Progress};
use rayon::prelude::*;

use crate::mesh::Patch;
use crate::{Error, Figure, Note};

/// The most triangles to place over all seeds. Up to 3,000 triangles, every one is a seed.
const BUDGET: usize = 9_000_000;
/// Energy release makes at most this many visits for each vertex at each size of step.
const VISITS: usize = 200;

/// A mesh unfolded from one seed.
pub struct Unfolded {
    /// The flat vertices.
    pub flat: Vec<DVec2>,
    /// For each level of the search, its triangles and how many of them averaged a vertex.
    pub levels: Vec<[usize; 2]>,
    /// Σ|A − A′| / ΣA.
    pub area_error: f64,
}

/// Unfolds an oriented disc from a seed triangle; none if a triangle turns over.
pub fn unfold(points: &[DVec3], triangles: &[[u32; 3]], seed: usize) -> Option<Unfolded> {
    from_seed(&Patch::new(points.to_vec(), triangles.to_vec()), seed)
}

fn from_seed(patch: &Patch, seed: usize) -> Option<Unfolded> {
    let (mut flat, mut placed) = (vec![DVec2::NAN; patch.points.len()], vec![false; patch.triangles.len()]);
    let corners = [DVec2::ZERO, patch.shapes[seed].x_axis, patch.shapes[seed].y_axis];
    for (vertex, at) in patch.triangles[seed].into_iter().zip(corners) {
        flat[vertex as usize] = at;
    }
    let (mut level, mut levels) = (vec![seed], vec![[1, 0]]);
    placed[seed] = true;
    while !level.is_empty() {
        let (mut coming, mut averaged) = (Vec::new(), 0);
        for (_, side) in level.into_iter().flat_map(|triangle| patch.twins_of(triangle)) {
            if std::mem::replace(&mut placed[side / 3], true) {
                continue;
            }
            let (start, apex) = (flat[patch.from(side)], patch.from(previous(side)));
            let base = flat[patch.to(side)] - start;
            let turn = base.rotate(patch.true_side(side) * dvec2(1.0, -1.0)).normalize_or_zero();
            let at = start - turn.rotate(patch.true_side(previous(side)));
            if flat[apex].is_nan() {
                flat[apex] = at;
            } else {
                (flat[apex], averaged) = (flat[apex].midpoint(at), averaged + 1);
                if patch.fan(apex).any(|side| placed[side / 3] && patch.area_in(&flat, side / 3) <= 0.0) {
                    return None;
                }
            }
            coming.push(side / 3);
        }
        levels.extend((!coming.is_empty()).then_some([coming.len(), averaged]));
        level = coming;
    }
    let area_error = area_error(patch, &flat);
    area_error.is_finite().then_some(Unfolded { flat, levels, area_error })
}

fn area_error(patch: &Patch, flat: &[DVec2]) -> f64 {
    let miss = |t: usize| (patch.area_in(flat, t) - patch.shapes[t].determinant() / 2.0).abs();
    (0..patch.triangles.len()).map(miss).sum::<f64>() / patch.area()
}

pub(super) fn lay(
    patch: &mut Patch,
    release: bool,
    figures: &mut Vec<Figure>,
    notes: &mut Vec<Note>,
    progress: &Progress,
) -> Result<(), Error> {
    let count = patch.triangles.len();
    let seeds: Vec<usize> =
        (0..count).step_by((count * count).div_ceil(BUDGET).min(count.div_ceil(8))).collect();
    let attempt = |&seed: &usize| {
        progress.check().map(|()| from_seed(patch, seed).map(|unfolded| (unfolded.area_error, seed)))
    };
    let succeeded: Vec<(f64, usize)> =
        seeds.par_iter().map(attempt).collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    let best = succeeded.iter().min_by(|a, b| a.0.total_cmp(&b.0)).and_then(|best| from_seed(patch, best.1)).ok_or_else(|| {
        Error::Unsuited(format!(
            "the surface is not almost developable: from each of {} seeds a triangle turns over; try a coarser grid, or the default method",
            seeds.len()
        ))
    })?;
    patch.flat = best.flat;
    figures.extend([
        Figure::new("seeds_tried", "Seeds tried", seeds.len() as f64, ""),
        Figure::new("seed_success", "Seeds that work", succeeded.len() as f64 / seeds.len() as f64, "%"),
        Figure::new("unfolded_area_error", "ΔA unfolded", best.area_error, "%"),
        Figure::new("unfolded_energy", "Energy unfolded", energy(patch), "mm"),
    ]);
    if release {
        if !release_energy(patch, progress)? {
            let message = "energy release stopped early; the strain shown is that of the pattern as it is";
            notes.push(Note::warning(message));
        }
        figures.push(Figure::new("released_area_error", "ΔA released", area_error(patch, &patch.flat), "%"));
        figures.push(Figure::new("released_energy", "Energy released", energy(patch), "mm"));
    }
    Ok(())
}

fn spring(flat_length: f64, true_length: f64) -> f64 {
    0.5 * (flat_length - true_length).powi(2) / true_length
}

fn energy(patch: &Patch) -> f64 {
    let of = |side: usize| {
        spring(patch.flat[patch.from(side)].distance(patch.flat[patch.to(side)]), patch.length(side))
    };
    patch.edges().0.into_iter().map(of).sum()
}

/// Moves each vertex by a step along x or y wherever that saves energy and turns no triangle over; then its
/// neighbours; and when nothing moves, halves the step. Says whether nothing moved at the last step.
fn release_energy(patch: &mut Patch, progress: &Progress) -> Result<bool, Cancelled> {
    let mean = (0..patch.twins.len()).map(|side| patch.length(side)).sum::<f64>() / patch.twins.len() as f64;
    let spring_to = |(other, side): (usize, usize)| (other, patch.length(side));
    let springs =
        Vec::from_iter((0..patch.points.len()).map(|v| Vec::from_iter(patch.neighbours(v).map(spring_to))));
    let mut at_rest = false;
    for step in (3..11).map(|halvings| mean * 0.5f64.powi(halvings)) {
        let mut queue = (0..springs.len()).collect::<VecDeque<_>>();
        let mut waiting = vec![true; springs.len()];
        for _ in 0..VISITS * springs.len() {
            let Some(vertex) = queue.pop_front() else { break };
            progress.check()?;
            waiting[vertex] = false;
            let energy = |at: DVec2| {
                let stored = |&(other, length): &(usize, f64)| spring(at.distance(patch.flat[other]), length);
                springs[vertex].iter().map(stored).sum::<f64>()
            };
            let stays_up = |at: DVec2| {
                let arm = |side: usize| patch.flat[patch.from(side)] - at;
                patch.fan(vertex).all(|side| arm(next(side)).perp_dot(arm(previous(side))) > 0.0)
            };
            let moves = [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y]
                .map(|way| patch.flat[vertex] + way * step)
                .map(|at| (energy(at), at));
            let enough = energy(patch.flat[vertex]) - 3e-4 * step * step / mean;
            let allowed = moves.into_iter().filter(|&(after, at)| after < enough && stays_up(at));
            if let Some((_, at)) = allowed.min_by(|a, b| a.0.total_cmp(&b.0)) {
                patch.flat[vertex] = at;
                let touched = springs[vertex].iter().map(|spring| spring.0).chain([vertex]);
                queue.extend(touched.filter(|&other| !std::mem::replace(&mut waiting[other], true)));
            }
        }
        at_rest = queue.is_empty();
    }
    Ok(at_rest)
}
