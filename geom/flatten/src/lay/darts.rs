//! Darts: straight slits from the rim to where the most curvature is pent up.

use planish_kernel::search::{greatest_by, least_by};
use planish_model::Cancelled;

use super::Layer;
use super::opening::{Slitting, missing_curvature, open, outer_rim};
use super::start::{Laplacian, log_scales};
use crate::mesh::Patch;

const MAX_DARTS: usize = 12;

/// The patch, flat and in one piece, if darts no longer than `most_mm` in all bring its strain within the limit.
pub(super) fn relieve(
    layer: &Layer,
    patch: &Patch,
    slitting: Slitting,
    limit: f64,
    most_mm: f64,
) -> Result<Option<Patch>, Cancelled> {
    let rim_length =
        |patch: &Patch| patch.rims().iter().flatten().map(|&side| patch.length(side)).sum::<f64>();
    let (before, mut parts) = (rim_length(patch), open(patch.clone(), slitting));
    for _ in 0..=MAX_DARTS {
        layer.progress.check()?;
        let Ok([mut patch]) = <[Patch; 1]>::try_from(parts) else { break };
        let scales = log_scales(&patch, &Laplacian::new(&patch), None);
        let (on_rim, sums) = (patch.on_rim(), patch.angle_sums());
        let tip =
            greatest_by((0..scales.len()).filter(|&vertex| !on_rim[vertex]), |vertex| scales[vertex].abs());
        if (rim_length(&patch) - before) / 2.0 > most_mm {
            break;
        }
        // The strain is seldom less than half the peak, so there is no use in solving sooner.
        if tip.is_none_or(|tip| scales[tip].abs() < 2.5 * limit) {
            // The sides of a dart in a saddle lie on each other, and more darts do not mend that.
            if layer.solve(&mut patch, false)?.is_some() {
                break;
            }
            layer.even_out(&mut patch, limit)?;
            if patch.worst_strain() <= limit {
                return Ok(Some(patch));
            }
        }
        let Some(tip) = tip else { break };
        // A dart that branches off the side of another is hard to sew, so it must be much the shorter.
        let ways = patch.ways([tip]);
        let cost = |&side: &usize| {
            let vertex = patch.from(side);
            ways.distances[vertex] * if patch.is_cut(side) && sums[vertex] < 5.0 { 2.0 } else { 1.0 }
        };
        let rims = patch.rims();
        let outer = outer_rim(&missing_curvature(&patch, &rims, &sums));
        let Some(&foot) = rims.get(outer).and_then(|rim| least_by(rim, cost)) else { break };
        patch.cut_straight(&ways.path(patch.from(foot)));
        parts = patch.parts();
    }
    Ok(None)
}
