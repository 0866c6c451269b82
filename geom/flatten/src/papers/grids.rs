//! Parwana's meshes of a patch (2010, chapters 5 and 6): four patterns of diagonals, and a grid along the least curvature.
//!
//! Departures from the thesis: least curvature means least in size; gaps get one line more than its equation 6.1
//! gives; and no cell at the border is dropped for being narrow.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec2Swizzles, dvec2};
use planish_kernel::angle_between;
use planish_mesh::is_collapsed;

use super::chart::{Chart, Forms};
use crate::mesh::Patch;
use crate::{Diagonals, Figure, Note};

const TRIALS_PER_STRIP: usize = 7;

/// Triangles that cover the unit square.
pub(super) struct Grid {
    pub(super) shares: Vec<DVec2>,
    pub(super) triangles: Vec<[u32; 3]>,
    /// Whether its straight rows are lines of constant u, not of constant v.
    is_turned: bool,
}

/// The two triangles of a cell of a grid with v running fastest. Its diagonal rises with u, or else falls.
fn cell(count: usize, [i, j]: [usize; 2], rising: bool) -> [[u32; 3]; 2] {
    let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(|[i, j]| (i * count + j) as u32);
    if rising { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] }
}

/// The triangles of a square grid in one of the three fixed patterns; any other is regular.
pub fn triangulate(count: usize, diagonals: Diagonals) -> Vec<[u32; 3]> {
    let rising = |[i, j]: [usize; 2]| match diagonals {
        Diagonals::Chevron => i % 2 == 0,
        Diagonals::Diamond => (i + j) % 2 == 0,
        _ => true,
    };
    cells(count).flat_map(|at| cell(count, at, rising(at))).collect()
}

fn cells(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count - 1).flat_map(move |i| (0..count - 1).map(move |j| [i, j]))
}

/// The Gaussian curvature at an inner vertex, from those of the triangles that have it: its angle deficit over
/// a third of their area, and the same corrected by its valence.
pub fn mesh_curvature(
    points: &[DVec3],
    triangles: impl IntoIterator<Item = [u32; 3]>,
    vertex: u32,
) -> [f64; 2] {
    let (mut deficit, mut area, mut valence) = (TAU, 0.0, 0.0);
    for corners in triangles {
        if let Some(k) = corners.iter().position(|&corner| corner == vertex) {
            let [a, b] =
                [1, 2].map(|step| points[corners[(k + step) % 3] as usize] - points[vertex as usize]);
            deficit -= angle_between(a, b);
            area += a.cross(b).length() / 2.0;
            valence += 1.0;
        }
    }
    [deficit / (area / 3.0), deficit / (6.0 / valence * area / 3.0)]
}

fn gaussian(chart: &Chart, share: DVec2) -> f64 {
    Forms::of(&chart.jet(share)).curvatures().iter().product()
}

impl Grid {
    pub(super) fn on(chart: &Chart, count: usize, diagonals: Diagonals, notes: &mut Vec<Note>) -> Self {
        let share = |k: usize| dvec2((k / count) as f64, (k % count) as f64) / (count - 1) as f64;
        let shares = Vec::from_iter((0..count * count).map(share));
        if diagonals == Diagonals::Aligned {
            if let Some(grid) = aligned(chart, count, &shares) {
                return grid;
            }
            let cause = "no line of least curvature crosses the face from side to side";
            notes.push(Note::warning(format!("{cause}; the plain grid is used")));
        }
        let triangles = match diagonals {
            Diagonals::Optimised => optimised(chart, count, &shares),
            _ => triangulate(count, diagonals),
        };
        Self { is_turned: false, shares, triangles }
    }

    /// The mean distance of the valence-corrected curvature from the exact one, over the inner vertices.
    pub(super) fn curvature_error(&self, chart: &Chart, mesh: &Patch) -> Option<Figure> {
        let on_rim = mesh.on_rim();
        let error = |vertex: usize| {
            let around = mesh.fan(vertex).map(|side| mesh.triangles[side / 3]);
            (mesh_curvature(&mesh.points, around, vertex as u32)[1] - gaussian(chart, self.shares[vertex]))
                .abs()
        };
        let errors: Vec<f64> = (0..on_rim.len()).filter(|&vertex| !on_rim[vertex]).map(error).collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        mean.is_finite().then(|| Figure::new("mesh_curvature_error", "Curvature error", mean, "1/mm²"))
    }

    /// Carries points of the square over to a layout of the grid, by cubics along its rows and then across them.
    /// Straight lines within each triangle would put kinks into the finer mesh.
    pub(super) fn map(&self, flat: &[DVec2], shares: &[DVec2]) -> Vec<DVec2> {
        let turned = |share: DVec2| if self.is_turned { share.yx() } else { share };
        let mut nodes: Vec<(DVec2, DVec2)> =
            self.shares.iter().map(|&share| turned(share)).zip(flat.iter().copied()).collect();
        nodes.sort_by(|a, b| a.0.y.total_cmp(&b.0.y).then(a.0.x.total_cmp(&b.0.x)));
        let row = |nodes: &[(DVec2, DVec2)]| {
            // A node that was clamped to the border may stand a hair from the next.
            let apart = |at: f64| at == 0.0 || at == 1.0 || at.min(1.0 - at) * nodes.len() as f64 > 0.3;
            let along = nodes.iter().map(|node| (node.0.x, node.1));
            (nodes[0].0.y, Vec::from_iter(along.filter(|node| apart(node.0))))
        };
        let rows: Vec<_> = nodes.chunk_by(|a, b| a.0.y == b.0.y).map(row).collect();
        let mapped = |at: DVec2| cubic(&rows, at.y, |row| cubic(row, at.x, |flat| *flat));
        shares.iter().map(|&share| mapped(turned(share))).collect()
    }
}

/// The value of the cubic through the four of the rising nodes that are round `at`.
fn cubic<T>(nodes: &[(f64, T)], at: f64, value: impl Fn(&T) -> DVec2) -> DVec2 {
    let first =
        nodes.partition_point(|node| node.0 < at).saturating_sub(2).min(nodes.len().saturating_sub(4));
    let near = &nodes[first..nodes.len().min(first + 4)];
    let weight = |node: f64| {
        let others = near.iter().filter(|other| other.0 != node);
        others.map(|other| (at - other.0) / (node - other.0)).product::<f64>()
    };
    near.iter().map(|node| value(&node.1) * weight(node.0)).sum()
}

/// From the most curved node outwards, the diagonals that bring each node's mesh curvature nearest to the exact one.
fn optimised(chart: &Chart, count: usize, shares: &[DVec2]) -> Vec<[u32; 3]> {
    let points: Vec<DVec3> = shares.iter().map(|&share| chart.jet(share).point).collect();
    let inner: Vec<([usize; 2], f64)> = cells(count - 1)
        .map(|[i, j]| ([i + 1, j + 1], gaussian(chart, shares[(i + 1) * count + j + 1])))
        .collect();
    let start = (0..inner.len()).max_by(|&a, &b| inner[a].1.abs().total_cmp(&inner[b].1.abs())).unwrap_or(0);
    let mut chosen: Vec<Option<bool>> = vec![None; count * count];
    for &([i, j], exact) in inner[start..].iter().chain(inner[..start].iter().rev()) {
        let around = [[i - 1, j - 1], [i - 1, j], [i, j - 1], [i, j]];
        let choice = |bits: usize| {
            [0, 1, 2, 3].map(|k| chosen[around[k][0] * count + around[k][1]].unwrap_or(bits >> k & 1 == 0))
        };
        let miss = |rising: &[bool; 4]| {
            let triangles = (0..4).flat_map(|k| cell(count, around[k], rising[k]));
            (mesh_curvature(&points, triangles, (i * count + j) as u32)[1] - exact).abs()
        };
        // The first of equals is the regular one.
        let best = (0..16).map(choice).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or([true; 4]);
        around.into_iter().zip(best).for_each(|([i, j], rising)| chosen[i * count + j] = Some(rising));
    }
    cells(count).flat_map(|[i, j]| cell(count, [i, j], chosen[i * count + j].unwrap_or(true))).collect()
}

/// A grid whose columns follow the least curvature, if any line of it crosses the square.
fn aligned(chart: &Chart, count: usize, plain: &[DVec2]) -> Option<Grid> {
    let least = |share: DVec2| {
        let forms = Forms::of(&chart.jet(share));
        let [most, least] = forms.curvatures();
        forms.direction(if most.abs() < least.abs() { most } else { least })
    };
    let votes: f64 =
        plain.iter().filter_map(|&share| least(share)).map(|d| (d.x.abs() - d.y.abs()).signum()).sum();
    let turned = |at: DVec2| if votes > 0.0 { at.yx() } else { at };
    let step = 1.0 / (count - 1) as f64;

    // A line is its u at each row.
    let trace = |start: f64, [low, high]: [f64; 2]| {
        let mut line = vec![start];
        for row in 0..count - 1 {
            let direction = turned(least(turned(dvec2(line[row], row as f64 * step)))?);
            let next = line[row] + step * direction.x / direction.y;
            line.push(Some(next).filter(|u| (low..high).contains(u))?);
        }
        Some(line)
    };
    let range = |line: &Vec<f64>| {
        line.iter().fold(f64::MIN, |a, &b| a.max(b)) - line.iter().fold(f64::MAX, |a, &b| a.min(b))
    };
    let traced = (1..=count / 2).rev().find_map(|strips| {
        let straightest = |strip: usize| {
            let at = |share: f64| (strip as f64 + share) / strips as f64;
            let trials = (0..TRIALS_PER_STRIP).filter_map(|trial| {
                trace(at((trial as f64 + 0.5) / TRIALS_PER_STRIP as f64), [at(0.0), at(1.0)])
            });
            trials.reduce(|best, next| if range(&best) - range(&next) > 1e-9 { next } else { best })
        };
        Some((0..strips).filter_map(straightest).collect::<Vec<_>>()).filter(|lines| !lines.is_empty())
    })?;

    let mut lines = vec![traced[0].clone()];
    for pair in traced.windows(2) {
        let parts = ((pair[1][0] - pair[0][0]) * count as f64 - 1e-9).ceil().max(1.0);
        lines.extend((1..=parts as usize).map(|k| {
            pair[0].iter().zip(&pair[1]).map(|(a, b)| a + (b - a) * k as f64 / parts).collect::<Vec<_>>()
        }));
    }
    for shift in [1.0 / count as f64, -1.0 / count as f64] {
        while let Some(last) =
            lines.last().filter(|last| last.iter().any(|&u| if shift > 0.0 { u < 1.0 } else { u > 0.0 }))
        {
            lines.push(last.iter().map(|u| u + shift).collect());
        }
        lines.reverse();
    }

    // Points that are clamped onto one another become one, and triangles that are left with no area go.
    let mut grid = Grid { is_turned: votes > 0.0, shares: Vec::new(), triangles: Vec::new() };
    let mut numbers = Vec::new();
    for (index, &u) in lines.iter().flatten().enumerate() {
        let u = if (1e-6..=1.0 - 1e-6).contains(&u) { u } else { f64::from(u > 0.5) };
        let share = turned(dvec2(u, (index % count) as f64 * step));
        let before = index.checked_sub(count).map(|before| numbers[before]);
        let before = before.filter(|&before: &u32| grid.shares[before as usize] == share);
        numbers.push(before.unwrap_or_else(|| {
            grid.shares.push(share);
            grid.shares.len() as u32 - 1
        }));
    }
    let all = (0..lines.len() - 1).flat_map(|i| (0..count - 1).flat_map(move |j| cell(count, [i, j], true)));
    let numbered = all.map(|corners| corners.map(|corner| numbers[corner as usize]));
    let distinct = numbered.filter(|corners| !is_collapsed(corners));
    grid.triangles = distinct.map(|[a, b, c]| if votes > 0.0 { [a, c, b] } else { [a, b, c] }).collect();
    Some(grid)
}
