//! The default way to lay a connected patch flat.
//!
//! Developable faces unroll exactly and are joined into nets. Anything else is opened into a disc with holes and
//! stretched as little as can be. No piece is left with a flipped triangle or an overlap.

mod bands;
mod darts;
pub(crate) mod dirichlet;
mod halving;
mod limit;
pub(crate) mod net;
pub(crate) mod opening;
pub(crate) mod start;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::DVec3;
use planish_kernel::Surface;
use planish_kernel::search::greatest;
use planish_mesh::Sets;
use planish_model::{Cancelled, Progress};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::dirichlet::Solver;
use self::halving::halves;
use self::opening::{Slitting, open};
use crate::mesh::shapes::{DEVELOPABLE_RAD, curvature_by_group, develop};
use crate::mesh::{Facet, Patch, improve};
use crate::pattern::overlap::overlapping_pair;
use crate::pattern::stretches;
use crate::{Measure, MeshedBody, Note};

/// Faces that meet at less than this are taken as one smooth surface.
pub(crate) const SMOOTH_RAD: f64 = 0.1;
/// The gap that a net closes is a tenth of the tolerance, within these shares of the patch's size.
const GAP_SHARES: [f64; 2] = [2e-6, 1e-4];
/// A vertex that is off its face tilts a short edge, and that moves the far end of a net by many times as much.
const NOISE_GROWTH: f64 = 1000.0;
/// The gap that arithmetic alone leaves in a net, as a share of the patch's size. It is under the depth at which a
/// piece counts as overlapping itself.
const ROUNDING_SHARE: f64 = 2e-8;
/// Closing a gap that is only the file's inaccuracy strains no triangle by this much, but for slivers.
const CLOSING_STRAIN: f64 = 0.01;

/// What all the patches of one body share.
pub(crate) struct Layer<'a> {
    pub(crate) body: &'a MeshedBody,
    pub(crate) tolerance_mm: f64,
    pub(crate) max_strain: Option<f64>,
    pub(crate) progress: &'a Progress,
    /// Set when a piece is kept although the solver had not finished with it.
    pub(crate) unconverged: AtomicBool,
}

impl Layer<'_> {
    /// Lays a connected patch flat. An automatic seam passes through `anchor`. With `stretch`, nothing is unrolled.
    pub(crate) fn lay(
        &self,
        mut patch: Patch,
        anchor: Option<DVec3>,
        stretch: bool,
    ) -> Result<Vec<Patch>, Cancelled> {
        let totals = curvature_by_group(&patch, self.body).into_iter();
        let mut curved = FxHashMap::from_iter(totals.map(|(group, total)| (group, total > DEVELOPABLE_RAD)));
        let (is_mixed, rims) = (curved.values().any(|&curved| curved), patch.rims());
        if stretch || (is_mixed && !rims.is_empty() && patch.genus(&rims) == 0) {
            if self.body.brep.is_some() {
                improve::refine(&mut patch, self.body, self.tolerance_mm);
            }
            return self.stretch(patch, anchor);
        }

        let regions = self.regions(&patch, &mut curved, anchor);
        for triangle in 0..patch.triangles.len() {
            if !curved[&patch.facets[triangle].group] {
                develop(&mut patch, triangle, self.body, None);
            }
        }
        let parts = patch.parts_by(|triangle| Some(regions[triangle]));
        let anchored = anchor.and_then(|anchor| nearest(&parts, anchor));
        let lay_part = |(index, part): (usize, Patch)| {
            let anchor = anchor.filter(|_| anchored == Some(index));
            if curved[&part.facets[0].group] {
                return Ok((Vec::new(), self.stretch(part, anchor)?));
            }
            let count = part.triangles.len();
            let unrolled = self.settle(part, Slitting::developable(anchor))?;
            self.progress.advance(count);
            Ok((unrolled, Vec::new()))
        };
        let laid: Vec<(Vec<Patch>, Vec<Patch>)> =
            parts.into_par_iter().enumerate().map(lay_part).collect::<Result<_, _>>()?;
        let (unrolled, stretched): (Vec<_>, Vec<_>) = laid.into_iter().unzip();
        let mut pieces =
            net::join(unrolled.into_iter().flatten().collect(), self.fit(&patch), self.progress)?;
        pieces.extend(stretched.into_iter().flatten());
        Ok(pieces)
    }

    /// How well a patch's developable faces must fit in a net. Where they unroll exactly, they can miss each other
    /// only as far as the file's vertices miss their faces; a wider gap is a detail of the shape, however small.
    fn fit(&self, patch: &Patch) -> net::Fit {
        let size = patch.size();
        let to_local = self.body.placement.inverse();
        let off_face = |(triangle, facet): (usize, &Facet)| match self.body.surface(facet.face) {
            Some(surface @ (Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Cone { .. })) => {
                let corners = patch.corners(triangle).map(|corner| to_local.transform_point3(corner));
                let miss = |k: usize| self.body.placement.matrix3 * (surface.point(facet.uv[k]) - corners[k]);
                greatest((0..3).map(|k| miss(k).length()))
            }
            _ => f64::INFINITY,
        };
        let noise = patch.facets.iter().enumerate().map(off_face).fold(0.0, f64::max);
        let [least, most] = GAP_SHARES.map(|share| share * size);
        let gap_mm =
            (0.1 * self.tolerance_mm).clamp(least, most).min(NOISE_GROWTH * noise + ROUNDING_SHARE * size);
        net::Fit { gap_mm, strain: CLOSING_STRAIN }
    }

    /// The warning that is due if a piece was kept unfinished.
    pub(crate) fn shortfall(&self) -> Option<Note> {
        let message =
            "the search for the least strain stopped early; the strain shown is that of the pattern as it is";
        self.unconverged.load(Relaxed).then(|| Note::warning(message))
    }

    /// Labels the triangles that are laid flat together: a developable face, or curved faces that run smoothly
    /// into each other. Round the anchor developable faces do so too, for the seam to be free to cross them.
    fn regions(&self, patch: &Patch, curved: &mut FxHashMap<u32, bool>, anchor: Option<DVec3>) -> Vec<u32> {
        let group = |side: usize| patch.facets[side / 3].group;
        let mut specks = FxHashMap::default();
        if self.body.brep.is_none() && curved.values().any(|&curved| curved) {
            // Noise in a mesh makes creases round a few triangles, which are no face of their own.
            (0..patch.shapes.len()).for_each(|t| {
                *specks.entry(group(3 * t)).or_insert(0.0) += patch.shapes[t].determinant() / 2.0
            });
            let least = 2e-3 * patch.area();
            specks.retain(|_, area| *area < least);
            specks.keys().for_each(|&speck| _ = curved.insert(speck, true));
        }
        let (mut regions, mut smooth) = (Sets::new(patch.triangles.len()), Sets::new(patch.triangles.len()));
        for (side, twin) in patch.inner_sides() {
            let (this, other) = (group(side), group(twin));
            let is_speck = || specks.contains_key(&this) || specks.contains_key(&other);
            if this == other
                || (curved[&this] == curved[&other] && (patch.crease(side).abs() < SMOOTH_RAD || is_speck()))
            {
                smooth.join(side / 3, twin / 3);
                if this == other || curved[&this] {
                    regions.join(side / 3, twin / 3);
                }
            }
        }
        let anchored = anchor.and_then(|anchor| patch.locate(anchor)).map(|found| smooth.find(found.0));
        let label = |triangle: usize| {
            anchored.filter(|&set| set == smooth.find(triangle)).unwrap_or_else(|| regions.find(triangle))
                as u32
        };
        (0..patch.triangles.len()).map(label).collect()
    }

    fn stretch(&self, mut patch: Patch, anchor: Option<DVec3>) -> Result<Vec<Patch>, Cancelled> {
        improve::remove_caps(&mut patch);
        let count = patch.triangles.len();
        let pieces = match self.max_strain {
            Some(limit) => self.within_limit(patch, limit, anchor)?,
            None => self.settle(patch, Slitting::curved(anchor))?,
        };
        self.progress.advance(count);
        Ok(pieces)
    }

    /// Opens a connected patch and lays it flat, in halves and halves again for as long as it overlaps itself.
    pub(crate) fn settle(&self, patch: Patch, slitting: Slitting) -> Result<Vec<Patch>, Cancelled> {
        let (mut pending, mut pieces) = (open(patch, slitting), Vec::new());
        while let Some(mut patch) = pending.pop() {
            self.progress.check()?;
            match self.solve(&mut patch, slitting.is_developable)? {
                Some(fault) if patch.triangles.len() > 1 => {
                    let slitting = Slitting { anchor: None, ..slitting };
                    pending.extend(halves(patch, fault).into_iter().flat_map(|half| open(half, slitting)));
                }
                _ => pieces.push(patch),
            }
        }
        Ok(pieces)
    }

    /// Lays an open patch flat. If the result will not do, returns two triangles that should be parted.
    fn solve(&self, patch: &mut Patch, is_developable: bool) -> Result<Option<[usize; 2]>, Cancelled> {
        let mut converged = true;
        if !((is_developable || patch.triangles.len() == 1) && start::unroll(patch)) {
            start::conformal(patch, None);
            converged = Solver::new(patch).minimise(patch, self.progress)?;
        }
        let fault = match patch.flipped().next() {
            Some(flipped) => {
                let far = patch.ways([patch.from(3 * flipped)]).furthest();
                Some([flipped, patch.fan(far).next().unwrap_or(0) / 3])
            }
            None => patch.overlap(),
        };
        self.unconverged.fetch_or(!converged && fault.is_none(), Relaxed);
        Ok(fault)
    }
}

impl Patch {
    /// The triangles that lie face down, but for those with no area to speak of.
    pub(crate) fn flipped(&self) -> impl Iterator<Item = usize> {
        let least = 1e-9 * self.area();
        (0..self.triangles.len()).filter(move |&t| {
            let flat = 2.0 * self.area_in(&self.flat, t);
            flat.is_nan() || (flat <= 0.0 && self.shapes[t].determinant().max(-flat) > least)
        })
    }

    pub(crate) fn overlap(&self) -> Option<[usize; 2]> {
        overlapping_pair(&self.flat, &self.triangles, &self.twins)
    }

    fn worst_strain(&self) -> f64 {
        let all = stretches(&self.shapes, &self.triangles, &self.flat);
        all.iter().map(|stretch| stretch.measure(Measure::Strain).abs()).fold(0.0, f64::max)
    }
}

/// The index of the patch that passes nearest to a point.
pub(crate) fn nearest(patches: &[Patch], point: DVec3) -> Option<usize> {
    let distances =
        patches.iter().enumerate().filter_map(|(index, patch)| Some((index, patch.locate(point)?.2)));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|found| found.0)
}
