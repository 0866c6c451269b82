//! The places where two meshes come nearest, found with a hierarchy of boxes over each.

use std::collections::BTreeMap;

use glam::DVec3;
use planish_model::{Bounds, Cancelled, Progress};

use super::cell;

/// The most cells in a box that is not divided.
const LEAF: usize = 4;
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

/// Cells in such an order that each box holds a run of them. Box `i` is divided into `2i + 1` and `2i + 2`.
pub(super) struct Hierarchy {
    cells: Vec<Cell>,
    boxes: Vec<Bounds>,
}

/// A box, and its first cell and the one after its last.
type Branch = (usize, usize, usize);

impl Cell {
    pub(super) fn new(corners: &[DVec3], feature: Feature, triangle: usize) -> Self {
        let points = [0, 1, 2].map(|k: usize| corners[k.min(corners.len() - 1)]);
        Self { points, count: corners.len(), feature, triangle }
    }

    pub(super) fn corners(&self) -> &[DVec3] {
        &self.points[..self.count]
    }
}

fn halves((index, start, end): Branch) -> Option<[Branch; 2]> {
    let middle = (start + end) / 2;
    (end - start > LEAF).then_some([(2 * index + 1, start, middle), (2 * index + 2, middle, end)])
}

fn apart(a: &Bounds, b: &Bounds) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(DVec3::ZERO).length()
}

impl Hierarchy {
    pub(super) fn new(cells: Vec<Cell>) -> Self {
        let count = cells.len();
        let mut tree =
            Self { cells, boxes: vec![Bounds::EMPTY; 2 * count.div_ceil(LEAF).next_power_of_two()] };
        tree.build((0, 0, count));
        tree
    }

    fn build(&mut self, branch @ (index, start, end): Branch) {
        let cells = &mut self.cells[start..end];
        let Some([low, high]) = halves(branch) else {
            self.boxes[index] = Bounds::of(cells.iter().flat_map(|cell| cell.points));
            return;
        };
        let middle = |cell: &Cell| cell.points[0] + cell.points[1] + cell.points[2];
        let axis = Bounds::of(cells.iter().step_by(1 + cells.len() / 64).map(middle)).size().max_position();
        let along = |cell: &Cell| cell.points[0][axis] + cell.points[1][axis] + cell.points[2][axis];
        cells.select_nth_unstable_by(high.1 - start, |a, b| along(a).total_cmp(&along(b)));
        self.build(low);
        self.build(high);
        self.boxes[index] = self.boxes[low.0].union(self.boxes[high.0]);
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
    let (mut least, mut pending) = (f64::INFINITY, vec![[(0, 0, a.cells.len()), (0, 0, b.cells.len())]]);
    let gap = |[first, second]: &[Branch; 2]| apart(&a.boxes[first.0], &b.boxes[second.0]);
    while let Some(pair @ [first, second]) = pending.pop() {
        if gap(&pair) >= least + slack {
            continue;
        }
        let first_is_larger = a.boxes[first.0].diagonal() > b.boxes[second.0].diagonal();
        let mut next = match (halves(first), halves(second)) {
            (Some(parts), other) if first_is_larger || other.is_none() => parts.map(|part| [part, second]),
            (_, Some(parts)) => parts.map(|part| [first, part]),
            _ => {
                progress.check()?;
                for one in &a.cells[first.1..first.2] {
                    let bounds = Bounds::of(one.points);
                    for other in &b.cells[second.1..second.2] {
                        if apart(&bounds, &Bounds::of(other.points)) >= least + slack {
                            continue;
                        }
                        let points = cell::nearest(one.corners(), other.corners());
                        let seed =
                            Seed { cells: [one, other], points, distance: points[0].distance(points[1]) };
                        if seed.distance < least + slack {
                            least = least.min(seed.distance);
                            keep(found.entry([one.feature, other.feature]).or_default(), seed, 5.0 * slack);
                        }
                    }
                }
                continue;
            }
        };
        if gap(&next[0]) < gap(&next[1]) {
            next.reverse();
        }
        pending.extend(next);
    }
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
