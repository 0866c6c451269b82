//! The shortest cuts that join every strongly curved vertex to the rim, after Chen and Misiołek (2008).
//!
//! They reduce this to a Steiner tree and cite an approximation scheme that is too slow to run. Here the tree is
//! exact for up to ten vertices (Dreyfus and Wagner), and at most twice the shortest for more (Mehlhorn).

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use glam::DVec3;
use planish_mesh::{Sets, Ways, next, previous};
use planish_model::{Cancelled, Progress};

use crate::Figure;
use crate::lay::opening::{missing_curvature, outer_rim};
use crate::mesh::Patch;

const MOST_EXACT: usize = 10;
/// The exact search keeps a distance for each vertex and each set of terminals, up to so many.
const MOST_DISTANCES: usize = 8_000_000;
const DEFAULT_TERMINALS: usize = 8;

/// A forest of cuts.
pub struct Cuts {
    /// Its edges, each with the lesser vertex first.
    pub edges: BTreeSet<[usize; 2]>,
    /// Their length.
    pub length: f64,
    /// Whether none is shorter.
    pub is_exact: bool,
}

/// The cuts that join some vertices of a mesh to its outer rim.
pub fn shortest_cuts(points: &[DVec3], triangles: &[[u32; 3]], terminals: &[usize]) -> Option<Cuts> {
    tree(&Patch::new(points.to_vec(), triangles.to_vec()), terminals, &Progress::default()).ok()
}

pub(super) fn cut(
    patch: &mut Patch,
    threshold: Option<f64>,
    figures: &mut Vec<Figure>,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let (sums, on_rim, areas) = (patch.angle_sums(), patch.on_rim(), mixed_areas(patch));

    let curved = (0..sums.len()).filter(|&vertex| !on_rim[vertex] && (TAU - sums[vertex]).abs() > 1e-4);
    let mut curvatures: Vec<(f64, usize)> =
        curved.map(|vertex| ((TAU - sums[vertex]).abs() / areas[vertex], vertex)).collect();
    curvatures.sort_by(|a, b| b.0.total_cmp(&a.0));
    let count = threshold.map_or(DEFAULT_TERMINALS.min(curvatures.len()), |threshold| {
        curvatures.partition_point(|at| at.0 > threshold)
    });
    let terminals: Vec<usize> = curvatures[..count].iter().map(|at| at.1).collect();
    let cuts = tree(patch, &terminals, progress)?;
    cuts.edges.iter().for_each(|edge| patch.cut_along(edge));
    let threshold = threshold.filter(|&given| given < f64::MAX).or(curvatures.get(count).map(|at| at.0));
    let label = if cuts.is_exact { "Cuts (shortest)" } else { "Cuts (within 2×)" };
    figures.extend([
        Figure::new("curvature_threshold", "Threshold", threshold.unwrap_or(0.0), "1/mm²"),
        Figure::new("terminals", "Vertices cut to", count as f64, ""),
        Figure::new("cut_length", label, cuts.length, "mm"),
        Figure::new("approximation_factor", "At most × shortest", if cuts.is_exact { 1.0 } else { 2.0 }, ""),
    ]);
    Ok(())
}

/// Meyer's mixed Voronoi area of each vertex.
fn mixed_areas(patch: &Patch) -> Vec<f64> {
    let mut areas = vec![0.0; patch.points.len()];
    for side in 0..patch.twins.len() {
        let voronoi =
            |side: usize| patch.cotangent_weight(side) * patch.true_side(side).length_squared() / 4.0;
        let quarter = patch.shapes[side / 3].determinant() / 8.0;
        areas[patch.from(side)] +=
            match [next(side), side, previous(side)].map(|across| patch.cotangent_weight(across) < 0.0) {
                [true, ..] => 2.0 * quarter,
                [_, false, false] => voronoi(side) + voronoi(previous(side)),
                _ => quarter,
            };
    }
    areas
}

/// A rim is open already, so that going along it costs nothing and any vertex of the outer one is the root.
fn cost(patch: &Patch, side: usize) -> f64 {
    patch.twin(side).map_or(0.0, |_| patch.length(side))
}

fn tree(patch: &Patch, terminals: &[usize], progress: &Progress) -> Result<Cuts, Cancelled> {
    let rims = patch.rims();
    let outer = outer_rim(&missing_curvature(patch, &rims, &patch.angle_sums()));
    let root = rims.get(outer).map_or(0, |rim| patch.from(rim[0]));
    let is_exact = terminals.len() <= MOST_EXACT && patch.points.len() << terminals.len() <= MOST_DISTANCES;
    let paths = match is_exact {
        true => dreyfus_wagner(patch, terminals, root, progress)?,
        false => mehlhorn(patch, terminals, root),
    };
    let steps = paths.iter().flat_map(|path| path.windows(2));
    let pairs = steps.map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])]);
    let length = |&[a, b]: &[usize; 2]| patch.side_between(a, b).map_or(0.0, |side| cost(patch, side));
    let edges: BTreeSet<[usize; 2]> = pairs.filter(|edge| length(edge) > 0.0).collect();
    Ok(Cuts { length: edges.iter().map(length).sum::<f64>() + 0.0, edges, is_exact })
}

/// For each set of terminals in turn, the shortest tree that joins them to each vertex.
fn dreyfus_wagner(
    patch: &Patch,
    terminals: &[usize],
    root: usize,
    progress: &Progress,
) -> Result<Vec<Vec<usize>>, Cancelled> {
    let all = (1usize << terminals.len()) - 1;
    // Each way of parting a set in two, once.
    let halves = |set: usize| (1..set).filter(move |&part| part & set == part && part < set ^ part);
    let mut trees = vec![Ways::default()];
    for set in 1..=all {
        progress.check()?;
        let mut joined = vec![f64::INFINITY; patch.points.len()];
        if set.is_power_of_two() {
            joined[terminals[set.trailing_zeros() as usize]] = 0.0;
        }
        for part in halves(set) {
            let sums = trees[part].distances.iter().zip(&trees[set ^ part].distances).map(|(a, b)| a + b);
            joined.iter_mut().zip(sums).for_each(|(least, sum)| *least = least.min(sum));
        }
        trees.push(patch.ways_from_all(joined, |side, _| cost(patch, side)));
    }
    let (mut paths, mut pending) = (Vec::new(), Vec::from_iter((all > 0).then_some((all, root))));
    while let Some((set, vertex)) = pending.pop() {
        let path = trees[set].path(vertex);
        let fork = path[path.len() - 1];
        let sum = |part: &usize| trees[*part].distances[fork] + trees[set ^ part].distances[fork];
        if let Some(part) = halves(set).min_by(|a, b| sum(a).total_cmp(&sum(b))) {
            pending.extend([(part, fork), (set ^ part, fork)]);
        }
        paths.push(path);
    }
    Ok(paths)
}

/// The least spanning tree of the terminals, through the borders of their Voronoi cells.
fn mehlhorn(patch: &Patch, terminals: &[usize], root: usize) -> Vec<Vec<usize>> {
    let ways = patch.ways_by(terminals.iter().copied().chain([root]), |side, _| cost(patch, side));
    let mut cells = Sets::new(patch.points.len());
    let children = ways.parents.iter().enumerate().filter(|(_, parent)| **parent != planish_mesh::NONE);
    children.for_each(|(vertex, &parent)| _ = cells.join(vertex, parent as usize));
    let length =
        |&side: &usize| ways.distances[patch.from(side)] + cost(patch, side) + ways.distances[patch.to(side)];
    let mut sides = patch.edges().0;
    sides.sort_by(|a, b| length(a).total_cmp(&length(b)));
    let bridges =
        sides.into_iter().map(|side| [patch.from(side), patch.to(side)]).filter(|&[a, b]| cells.join(a, b));
    bridges.flat_map(|[a, b]| [vec![a, b], ways.path(a), ways.path(b)]).collect()
}
