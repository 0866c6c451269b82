//! The places where two meshes come nearest, found with a hierarchy of boxes over each.

use std::collections::BTreeMap;

use glam::DVec3;
use planish_kernel::BoxTree;
use planish_model::{Bounds, Cancelled, Progress};

use super::cell;

/// The most seeds that are kept for one pair of features.
const SEEDS: usize = 6;

/// What a cell stands for. Indices are those of the shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Feature {
    /// Nothing but itself; the number tells it from the others.
    Facet(usize),
    Edge(usize),
    Face(usize),
}

/// A point, a segment or a triangle in the model's coordinates.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    points: [DVec3; 3],
    count: usize,
    pub(super) feature: Feature,
    /// Its index among the triangles of its face.
    pub(super) triangle: usize,
}

/// Two cells that come near, and their nearest points.
#[derive(Clone, Copy)]
pub(super) struct Seed<'a> {
    pub(super) cells: [&'a Cell; 2],
    pub(super) points: [DVec3; 2],
    pub(super) distance: f64,
}

/// Cells, with the tree of their boxes.
pub(super) struct Hierarchy {
    cells: Vec<Cell>,
    boxes: BoxTree,
}

impl Cell {
    pub(super) fn new(corners: &[DVec3], feature: Feature, triangle: usize) -> Self {
        let points = [0, 1, 2].map(|k: usize| corners[k.min(corners.len() - 1)]);
        Self { points, count: corners.len(), feature, triangle }
    }

    pub(super) fn corners(&self) -> &[DVec3] {
        &self.points[..self.count]
    }
}

impl Hierarchy {
    pub(super) fn new(cells: Vec<Cell>) -> Self {
        Self { boxes: BoxTree::new(cells.iter().map(|cell| Bounds::of(cell.points))), cells }
    }
}

/// For each pair of features that comes within `slack` of the least distance, the places where it comes
/// nearest. The nearest seed is first.
pub(super) fn seeds<'a>(
    [a, b]: [&'a Hierarchy; 2],
    slack: f64,
    progress: &Progress,
) -> Result<Vec<Seed<'a>>, Cancelled> {
    let mut found: BTreeMap<[Feature; 2], Vec<Seed<'a>>> = BTreeMap::new();
    let mut least = f64::INFINITY;
    a.boxes.near_pairs(&b.boxes, |[first, second]| {
        let cells = [&a.cells[first], &b.cells[second]];
        let points = cell::nearest(cells[0].corners(), cells[1].corners());
        let seed = Seed { cells, points, distance: points[0].distance(points[1]) };
        if seed.distance < least + slack {
            least = least.min(seed.distance);
            keep(found.entry(cells.map(|cell| cell.feature)).or_default(), seed, 5.0 * slack);
        }
        progress.check().map(|()| least + slack)
    })?;
    let mut seeds: Vec<Seed<'a>> =
        found.into_values().flatten().filter(|s| s.distance <= least + slack).collect();
    seeds.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    Ok(seeds)
}

/// Of seeds within `radius` of each other, only the best is kept, since they lead to the same place.
fn keep<'a>(kept: &mut Vec<Seed<'a>>, seed: Seed<'a>, radius: f64) {
    let beside =
        kept.iter().position(|other| (0..2).all(|k| other.points[k].distance(seed.points[k]) <= radius));
    let worst = || (0..kept.len()).max_by(|&a, &b| kept[a].distance.total_cmp(&kept[b].distance));
    match beside.or_else(|| worst().filter(|_| kept.len() >= SEEDS)) {
        Some(rival) if seed.distance < kept[rival].distance => kept[rival] = seed,
        Some(_) => {}
        None => kept.push(seed),
    }
}
