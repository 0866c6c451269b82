//! First layouts of an open patch: unrolled triangle by triangle, or conformal.

use std::f64::consts::TAU;

use glam::{DVec2, dvec2};
use planish_mesh::{NONE, previous, spanning_sides};
use planish_solve::Pattern;

use super::dirichlet::energy;
use super::opening::{missing_curvature, outer_rim};
use crate::mesh::Patch;

/// Turns each triangle's true shape to lie against its neighbour's, breadth first, and by `extra` more in crossing
/// a side. Returns the turns as unit complex numbers, and the side through which each triangle was reached.
fn turns(patch: &Patch, extra: impl Fn(usize) -> DVec2) -> (Vec<DVec2>, Vec<usize>) {
    let mut turns = vec![DVec2::X; patch.triangles.len()];
    let mut entries = vec![0];
    for side in spanning_sides(&patch.twins, 0) {
        let twin = patch.twins[side] as usize;
        let across = patch.true_side(side).rotate(patch.true_side(twin) * dvec2(-1.0, 1.0));
        turns[twin / 3] = turns[side / 3].rotate(across).rotate(extra(side)).normalize_or(DVec2::X);
        entries.push(twin);
    }
    (turns, entries)
}

/// Lays the true shapes side by side. Says whether they all fit, as those of an open developable patch do.
pub(crate) fn unroll(patch: &mut Patch) -> bool {
    let (turns, entries) = turns(patch, |_| DVec2::X);
    let laid = |side: usize| turns[side / 3].rotate(patch.true_side(side));
    let mut flat = vec![DVec2::NAN; patch.points.len()];
    (flat[patch.from(0)], flat[patch.to(0)]) = (DVec2::ZERO, laid(0));
    for side in entries {
        let apex = patch.from(previous(side));
        if flat[apex].is_nan() {
            flat[apex] = flat[patch.from(side)] - laid(previous(side));
        }
    }
    let slack = 1e-7 * patch.size();
    let fits = (0..patch.twins.len())
        .all(|side| (flat[patch.to(side)] - flat[patch.from(side)]).distance(laid(side)) < slack);
    patch.flat = flat;
    fits && patch.flipped().next().is_none()
}

/// The cotangent Laplacian of a patch.
pub(super) struct Laplacian {
    /// The ends and the weight of each edge.
    pub(super) edges: Vec<(usize, usize, f64)>,
    /// The edge of each side.
    places: Vec<u32>,
}

impl Laplacian {
    pub(super) fn new(patch: &Patch) -> Self {
        let (sides, places) = patch.edges();
        let mut edges: Vec<_> =
            sides.into_iter().map(|side| (patch.from(side), patch.to(side), 0.0)).collect();
        (0..places.len()).for_each(|side| edges[places[side] as usize].2 += patch.cotangent_weight(side));
        Self { edges, places }
    }

    /// Solves for the unknowns that `numbers` gives the vertices, in place of `sides`. One
    /// numbered `NONE` is held at zero.
    fn solve(&self, numbers: &[u32], count: usize, sides: &mut [f64]) -> Option<()> {
        let (mut places, mut values): (Vec<_>, _) = ((0..count).map(|i| (i, i)).collect(), vec![0.0; count]);
        let numbered = self.edges.iter().map(|&(a, b, weight)| (numbers[a], numbers[b], weight));
        for (a, b, weight) in numbered.filter(|(a, b, _)| a != b) {
            [a, b].into_iter().filter(|&end| end != NONE).for_each(|end| values[end as usize] += weight);
            if a != NONE && b != NONE {
                places.push((a as usize, b as usize));
                values.push(-weight);
            }
        }
        Pattern::new(count, &places).ok()?.factor(&values).ok()?.solve(sides).ok()
    }
}

/// The logarithm of the scale of the conformal layout that keeps lengths along the outer rim, at each vertex.
/// A hole is one unknown, so that its rim closes.
pub(super) fn log_scales(patch: &Patch, laplacian: &Laplacian, outer: Option<usize>) -> Vec<f64> {
    let (rims, sums) = (patch.rims(), patch.angle_sums());
    let missing = missing_curvature(patch, &rims, &sums);
    let outer = outer.unwrap_or_else(|| outer_rim(&missing));
    let (mut numbers, mut values) = (vec![NONE; sums.len()], Vec::new());
    for (index, rim) in rims.iter().enumerate().filter(|(index, _)| *index != outer) {
        rim.iter().for_each(|&side| numbers[patch.from(side)] = values.len() as u32);
        values.push(-missing[index]);
    }
    for (vertex, _) in patch.on_rim().into_iter().enumerate().filter(|(_, on_rim)| !on_rim) {
        numbers[vertex] = values.len() as u32;
        values.push(sums[vertex] - TAU);
    }
    if values.is_empty() || laplacian.solve(&numbers, values.len(), &mut values).is_none() {
        values.clear();
    }
    numbers.iter().map(|&number| values.get(number as usize).copied().unwrap_or(0.0)).collect()
}

/// Turns each triangle as the conformal layout would (after Ben-Chen, Gotsman and Bunin) and joins them by least
/// squares: at their conformal size, their true size or between, whichever has least energy.
/// `outer` is the rim to go outside, if that is known.
pub(crate) fn conformal(patch: &mut Patch, outer: Option<usize>) {
    let (laplacian, count) = (Laplacian::new(patch), patch.points.len());
    let scales = log_scales(patch, &laplacian, outer);
    let conjugate = |side: usize| {
        laplacian.edges[laplacian.places[side] as usize].2
            * (scales[patch.from(side)] - scales[patch.to(side)])
    };
    let (turns, _) = turns(patch, |side| DVec2::from_angle(conjugate(side)));

    // The first vertex is held; the columns are x and y for each of three sizes.
    let unknowns = count - 1;
    let mut values = vec![0.0; 6 * unknowns];
    for (triangle, corners) in patch.triangles.iter().enumerate() {
        let half = (corners.iter().map(|&vertex| scales[vertex as usize]).sum::<f64>() / 6.0).exp();
        for side in 3 * triangle..3 * triangle + 3 {
            let pull = turns[triangle].rotate(patch.true_side(side)) * patch.cotangent_weight(side);
            let ends = [(patch.to(side), pull), (patch.from(side), -pull)];
            for (vertex, pull) in ends.into_iter().filter(|end| end.0 > 0) {
                for (column, size) in [1.0, half, half * half].into_iter().enumerate() {
                    values[2 * column * unknowns + vertex - 1] += pull.x * size;
                    values[(2 * column + 1) * unknowns + vertex - 1] += pull.y * size;
                }
            }
        }
    }
    let numbers: Vec<u32> = (0..count as u32).map(|vertex| vertex.wrapping_sub(1)).collect();
    if laplacian.solve(&numbers, unknowns, &mut values).is_none() {
        unroll(patch);
        return;
    }
    let layouts = values.chunks(2 * unknowns).map(|column| {
        let mut flat = vec![DVec2::ZERO];
        flat.extend((0..unknowns).map(|i| dvec2(column[i], column[unknowns + i])));
        patch.scale_to_true_area(&mut flat);
        (energy(patch, &flat), flat)
    });
    patch.flat = layouts.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default();
}

impl Patch {
    pub(crate) fn scale_to_true_area(&self, flat: &mut [DVec2]) {
        let scale =
            (self.area() / (0..self.triangles.len()).map(|t| self.area_in(flat, t)).sum::<f64>()).sqrt();
        flat.iter_mut().filter(|_| scale.is_normal()).for_each(|point| *point *= scale);
    }
}
