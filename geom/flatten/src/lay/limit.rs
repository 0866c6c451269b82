//! Cutting a curved patch until its strain is within a limit.
//!
//! Two remedies compete: parallel cuts into bands, and darts that keep the patch whole. The one with the shorter
//! seams wins, each extra piece counting as some length of seam. Whatever still fails is treated again.

use std::f64::consts::PI;

use glam::DVec3;
use planish_model::Cancelled;
use rayon::prelude::*;

use super::dirichlet::Solver;
use super::opening::Slitting;
use super::{Layer, bands, darts};
use crate::mesh::Patch;

/// Beyond this a pattern is of no use to anyone, and the limit is reported as not met.
const MAX_PIECES: usize = 300;
const MAX_ROUNDS: usize = 16;
/// A long band is strained by two thirds of its peak, or by half when that is evened out.
const PEAK_PER_STRAIN: f64 = 1.45;

impl Layer<'_> {
    pub(super) fn within_limit(
        &self,
        patch: Patch,
        limit: f64,
        anchor: Option<DVec3>,
    ) -> Result<Vec<Patch>, Cancelled> {
        // No single seam brings a closed surface anywhere near a material's limit.
        let mut pieces = Vec::new();
        if !patch.rims().is_empty() || limit > 0.5 {
            pieces = self.settle_within(limit, patch.clone(), Slitting::curved(anchor))?;
            if pieces.iter().all(|piece| piece.worst_strain() <= limit) {
                return Ok(pieces);
            }
        }
        pieces =
            self.relieve(&patch, limit, PEAK_PER_STRAIN * limit, anchor, MAX_PIECES / 2)?.unwrap_or(pieces);
        if pieces.is_empty() {
            pieces = self.settle_within(limit, patch, Slitting::curved(anchor))?;
        }
        for _ in 0..MAX_ROUNDS {
            let failing = pieces.iter().filter(|piece| piece.worst_strain() > limit).count();
            if failing == 0 || pieces.len() + failing > MAX_PIECES {
                break;
            }
            let most = 1 + (MAX_PIECES - pieces.len()) / failing;
            let again = |piece: Patch| match piece.worst_strain() {
                worst if worst > limit => {
                    // The worst strain may be in a small spot, so a piece is not cut much finer all over because of it.
                    let present = bands::peak(&piece);
                    let peak =
                        (present * 0.9 * limit / worst).max(0.4 * present.min(PEAK_PER_STRAIN * limit));
                    Ok(self.relieve(&piece, limit, peak, None, most)?.unwrap_or_else(|| vec![piece]))
                }
                _ => Ok(vec![piece]),
            };
            let relieved: Vec<_> = pieces.into_par_iter().map(again).collect::<Result<_, _>>()?;
            pieces = relieved.into_iter().flatten().collect();
        }
        Ok(pieces)
    }

    fn settle_within(&self, limit: f64, patch: Patch, slitting: Slitting) -> Result<Vec<Patch>, Cancelled> {
        let mut pieces = self.settle(patch, slitting)?;
        pieces.iter_mut().try_for_each(|piece| self.even_out(piece, limit))?;
        Ok(pieces)
    }

    /// Spreads the strain of a flat piece that is not far over the limit, if that brings it within.
    pub(super) fn even_out(&self, piece: &mut Patch, limit: f64) -> Result<(), Cancelled> {
        let worst = piece.worst_strain();
        if worst > limit && worst < 2.5 * limit {
            let before = piece.flat.clone();
            Solver::new(piece).within(0.8 * limit).minimise(piece, self.progress)?;
            if piece.worst_strain() > limit || piece.overlap().is_some() {
                piece.flat = before;
            }
        }
        Ok(())
    }

    /// Darts that meet the limit, or else up to `most` bands whose peaks are about `peak`.
    fn relieve(
        &self,
        patch: &Patch,
        limit: f64,
        peak: f64,
        anchor: Option<DVec3>,
        most: usize,
    ) -> Result<Option<Vec<Patch>>, Cancelled> {
        // A hole that misses a full turn by δ strains its rim by about δ / 2π.
        let slitting = Slitting { hole_rad: PI * limit, ..Slitting::curved(anchor) };
        let plan = bands::plan(patch, peak, most, self.progress)?;
        let most_mm = plan.as_ref().map_or(f64::INFINITY, |plan| plan.cost_mm);
        if let Some(whole) = darts::relieve(self, patch, slitting, limit, most_mm)? {
            return Ok(Some(vec![whole]));
        }
        let Some(plan) = plan else { return Ok(None) };
        let mut sliced = patch.clone();
        sliced.cut_at_levels(plan.heights, &plan.levels);
        let laid = sliced.parts().into_par_iter().map(|band| self.settle_within(limit, band, slitting));
        Ok(Some(laid.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect()))
    }
}
