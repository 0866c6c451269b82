//! Where to cut a patch into bands between parallel planes, so that each will flatten within a limit.
//!
//! A band is judged without flattening it, by its *peak*: the largest |u| where −Δu is the Gaussian curvature and
//! u is zero on the band's border. A band of width w has the peak K w² / 8 and the strain K w² / 12.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};
use planish_mesh::{NONE, Sets};
use planish_model::{Cancelled, Progress};
use planish_solve::{Pattern, symmetric_eigen};
use rayon::prelude::*;

use super::start::Laplacian;
use crate::mesh::Patch;

/// A piece costs as much as a seam of this share of the square root of the patch's area.
const PIECE_COST: f64 = 0.4;

pub(super) struct Plan {
    /// Of each vertex, along the normal of the planes.
    pub(super) heights: Vec<f64>,
    /// Of the planes, rising.
    pub(super) levels: Vec<f64>,
    /// The length of the seams, and something for each piece beyond the first.
    pub(super) cost_mm: f64,
}

struct Gauge {
    laplacian: Laplacian,
    /// At each vertex that is on no rim.
    deficits: Vec<Option<f64>>,
}

impl Gauge {
    fn new(patch: &Patch) -> Self {
        let deficits = patch
            .angle_sums()
            .into_iter()
            .zip(patch.on_rim())
            .map(|(sum, on_rim)| (!on_rim).then_some(TAU - sum));
        Self { laplacian: Laplacian::new(patch), deficits: deficits.collect() }
    }

    /// The peak of the band between two heights.
    fn peak(&self, heights: &[f64], [low, high]: [f64; 2]) -> f64 {
        let (mut numbers, mut values) = (vec![NONE; heights.len()], Vec::new());
        for (vertex, deficit) in self
            .deficits
            .iter()
            .enumerate()
            .filter(|(vertex, _)| low < heights[*vertex] && heights[*vertex] < high)
        {
            if let Some(deficit) = deficit {
                numbers[vertex] = values.len() as u32;
                values.push(*deficit);
            }
        }
        let (mut places, mut entries): (Vec<_>, _) =
            ((0..values.len()).map(|i| (i, i)).collect(), vec![1e-9; values.len()]);
        for &(a, b, weight) in
            self.laplacian.edges.iter().filter(|edge| numbers[edge.0] != NONE || numbers[edge.1] != NONE)
        {
            let (inside, other) = if numbers[a] == NONE { (b, a) } else { (a, b) };
            if numbers[other] != NONE {
                entries[numbers[other] as usize] += weight;
                places.push((numbers[a] as usize, numbers[b] as usize));
                entries.push(-weight);
            }
            // A side that leaves the band is held at zero where it does so, not at its far end.
            let (rise, kept) =
                (heights[other] - heights[inside], heights[other].clamp(low, high) - heights[inside]);
            entries[numbers[inside] as usize] +=
                if weight > 0.0 && kept != rise { weight * (rise / kept).min(1e3) } else { weight };
        }
        if values.is_empty() {
            return 0.0;
        }
        match Pattern::new(values.len(), &places)
            .and_then(|pattern| pattern.factor(&entries)?.solve(&mut values))
        {
            Ok(()) => values.iter().fold(0.0, |peak, value| value.abs().max(peak)),
            Err(_) => f64::INFINITY,
        }
    }

    /// The levels at which each band in turn reaches `peak`, unless they are more than `most`.
    fn sweep(
        &self,
        heights: &[f64],
        peak: f64,
        most: usize,
        progress: &Progress,
    ) -> Result<Option<Vec<f64>>, Cancelled> {
        let (bottom, top) = heights
            .iter()
            .fold((f64::MAX, f64::MIN), |ends, &height| (ends.0.min(height), ends.1.max(height)));
        let margin = 1e-6 * (top - bottom);
        let (mut levels, mut low, mut width) = (Vec::new(), bottom - margin, (top - bottom) / 6.0);
        while levels.len() < most && margin > 0.0 {
            progress.check()?;
            let (mut fits, mut fails) = (0.0, f64::INFINITY);
            for trial in 0..30 {
                let rest = top + margin - low;
                width = width.min(rest);
                let found = self.peak(heights, [low, low + width]);
                if found <= peak && width == rest {
                    return Ok(Some(levels));
                }
                *if found <= peak { &mut fits } else { &mut fails } = width;
                if (0.92 * peak..=peak).contains(&found) && rest > 1.1 * width
                    || fits > 0.97 * fails
                    || (trial > 8 && fits > 0.0)
                {
                    break;
                }
                let guess = width * (0.97 * peak / found).sqrt().clamp(0.3, 2.5);
                width = if guess > 1.02 * fits && guess < 0.99 * fails {
                    guess
                } else {
                    (fits + fails.min(2.0 * rest)) / 2.0
                };
            }
            width = fits.max(margin);
            low += width;
            levels.push(low);
        }
        Ok(None)
    }
}

/// The peak of a whole patch.
pub(super) fn peak(patch: &Patch) -> f64 {
    Gauge::new(patch).peak(&vec![0.0; patch.points.len()], [-1.0, 1.0])
}

/// The shortest cuts, square to one of the patch's axes of inertia, that hold each band to `peak`; or to as little
/// more as at most `most` bands need. None if no cut would help.
pub(super) fn plan(
    patch: &Patch,
    mut peak: f64,
    most: usize,
    progress: &Progress,
) -> Result<Option<Plan>, Cancelled> {
    let gauge = Gauge::new(patch);
    for _ in 0..12 {
        let along = |axis: DVec3| {
            let heights: Vec<f64> =
                patch.points.iter().map(|point| axis.dot(*point - patch.points[0])).collect();
            let levels = gauge.sweep(&heights, peak, most, progress)?;
            let cost = |levels: &[f64]| {
                seam_length(patch, &heights, levels)
                    + PIECE_COST * patch.area().sqrt() * (pieces(patch, &heights, levels) - 1) as f64
            };
            Ok(levels.map(|levels| Plan { cost_mm: cost(&levels), heights: heights.clone(), levels }))
        };
        let plans: Vec<Option<Plan>> =
            axes(patch).into_par_iter().map(along).collect::<Result<_, Cancelled>>()?;
        let Some(mut best) = plans.into_iter().flatten().min_by(|a, b| a.cost_mm.total_cmp(&b.cost_mm))
        else {
            peak *= 4.0;
            continue;
        };
        // The last band is what was left over. A lower peak shares the width out, and lowers the strain for nothing.
        let (mut fails, count) =
            (peak * (best.levels.len() as f64 / (best.levels.len() + 1) as f64).powi(2), best.levels.len());
        for _ in 0..3 {
            let middle = (fails * peak).sqrt();
            match gauge.sweep(&best.heights, middle, count + 1, progress)? {
                Some(levels) => (best.levels, peak) = (levels, middle),
                None => fails = middle,
            }
        }
        return Ok(Some(best).filter(|best| !best.levels.is_empty()));
    }
    Ok(None)
}

fn axes(patch: &Patch) -> Vec<DVec3> {
    let middles = || {
        (0..patch.triangles.len())
            .map(|t| (patch.corners(t).iter().sum::<DVec3>() / 3.0, patch.shapes[t].determinant()))
    };
    let centre = middles().map(|(middle, twice)| middle * twice).sum::<DVec3>() / (2.0 * patch.area());
    let spread = |(middle, twice): (DVec3, f64)| {
        let arm = middle - centre;
        DMat3::from_cols(arm * arm.x, arm * arm.y, arm * arm.z) * twice
    };
    let spread: DMat3 = middles().map(spread).sum();
    let eigen = symmetric_eigen(3, &|row, column| spread.col(column)[row]);
    eigen.map_or(DVec3::AXES.to_vec(), |eigen| eigen.iter().map(|pair| DVec3::from_slice(&pair.1)).collect())
}

/// About how many pieces the cuts make.
fn pieces(patch: &Patch, heights: &[f64], levels: &[f64]) -> usize {
    let (band, mut sets) =
        (|vertex: usize| levels.partition_point(|&level| level < heights[vertex]), Sets::new(heights.len()));
    let joins = (0..patch.twins.len())
        .map(|side| (patch.from(side), patch.to(side)))
        .filter(|&(a, b)| band(a) == band(b) && sets.join(a, b));
    heights.len() - joins.count()
}

fn seam_length(patch: &Patch, heights: &[f64], levels: &[f64]) -> f64 {
    let in_triangle = |corners: &[u32; 3]| {
        let mut corners = corners.map(|vertex| (heights[vertex as usize], patch.points[vertex as usize]));
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [low, middle, high] = corners;
        let crossing =
            |a: (f64, DVec3), b: (f64, DVec3), level: f64| a.1.lerp(b.1, (level - a.0) / (b.0 - a.0));
        let crossed = &levels[levels.partition_point(|&level| level <= low.0)
            ..levels.partition_point(|&level| level <= high.0)];
        let length = |&level: &f64| {
            crossing(low, high, level).distance(if level <= middle.0 {
                crossing(low, middle, level)
            } else {
                crossing(middle, high, level)
            })
        };
        crossed.iter().map(length).sum::<f64>()
    };
    patch.triangles.iter().map(in_triangle).sum()
}
