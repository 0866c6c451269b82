//! Formed features: the parts of a skin that do not unfold, such as dimples, ribs, louvres and curved flanges.
//!
//! Each is pressed flat with the least strain while the blank holds its rim, and its outline is marked. One that
//! would then lie on the blank is left to the tool if it stands in an opening, and is a piece of its own if not.

use std::collections::BTreeSet;

use glam::DVec2;
use planish_kernel::polygon;
use planish_model::Cancelled;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gauge::Solid;
use crate::lay::dirichlet::Solver;
use crate::lay::net::best_motion;
use crate::lay::{Layer, start};
use crate::mesh::{Patch, improve};
use crate::pattern::overlap::{lifted, penetrate, tree_of};
use crate::{Mark, Note};

/// How much harder a flat face is to strain than the rest of its feature, so that its holes keep their places.
const FLAT_STIFFNESS: f64 = 1000.0;

pub(super) struct Pressed {
    pub(super) blank: Patch,
    /// What could not be kept in one piece with the blank.
    pub(super) loose: Vec<Patch>,
    /// The faces of the features that stood in openings and are not in the blank.
    pub(super) left_out: BTreeSet<usize>,
    /// The faces of the features that the blank goes all round. What is curved in them is no bend.
    pub(super) enclosed: BTreeSet<usize>,
    pub(super) features: usize,
}

struct Feature {
    patch: Patch,
    /// Its sides that meet the core, each with the core's.
    joints: Vec<[usize; 2]>,
    /// Whether it stands in a hole of the core.
    in_opening: bool,
    /// Whether it meets the core all along one of its rims.
    is_ring: bool,
    fits: bool,
    /// Whether pressing it reached the least strain.
    converged: bool,
}

pub(super) fn press(
    core: &Patch,
    skin: &Patch,
    solid: &Solid,
    layer: &Layer,
    marks: &mut Vec<Mark>,
    notes: &mut Vec<Note>,
) -> Result<Pressed, Cancelled> {
    let in_core: BTreeSet<u32> = core.facets.iter().map(|facet| facet.face).collect();
    let mut open = FxHashMap::default();
    for rim in core.rims() {
        let is_hole = polygon::area(rim.iter().map(|&side| core.flat[core.from(side)])) < 0.0;
        open.extend(rim.into_iter().map(|side| (core.ends_key(side), (side, is_hole))));
    }
    let feature = |mut patch: Patch| {
        improve::remove_caps(&mut patch);
        let meets = |side: usize| match patch.ends_key(side) {
            [from, to] => open.get(&[to, from]).map(|&(other, is_hole)| ([side, other], is_hole)),
        };
        let (joints, in_holes): (Vec<_>, Vec<bool>) =
            patch.rims().concat().into_iter().filter_map(meets).unzip();
        let in_opening = !in_holes.is_empty() && !in_holes.contains(&false);
        let mut feature =
            Feature { patch, joints, in_opening, is_ring: false, fits: false, converged: false };
        feature.fits = feature.press(core, solid, layer)?;
        Ok(feature)
    };
    let parts = skin.parts_by(|triangle| (!in_core.contains(&skin.facets[triangle].face)).then_some(0));
    let mut features: Vec<Feature> = parts.into_par_iter().map(feature).collect::<Result<_, Cancelled>>()?;

    let blank = assemble(core, &mut features);
    let (mut loose, mut left_out) = (Vec::new(), BTreeSet::new());
    if let Some(first) = features.first() {
        let message = |at| match features.len() {
            1 => format!("a formed feature at {at} cannot unfold; it is marked on the blank"),
            count => format!(
                "{count} formed features cannot unfold, the first at {at}; they are marked on the blank"
            ),
        };
        notes.push(Note::warning_at(first.patch.points[0], message));
    }
    if let Some(unfinished) = features.iter().find(|feature| feature.fits && !feature.converged) {
        let outcome = "stopped early; the strain shown is that of the blank as it is";
        let message = |at| format!("pressing the formed feature at {at} flat {outcome}");
        notes.push(Note::warning_at(unfinished.patch.points[0], message));
    }
    for feature in &features {
        marks.extend(feature.outline(core));
        if !feature.fits && feature.in_opening {
            left_out.extend(feature.patch.facets.iter().map(|facet| facet.face as usize));
        } else if !feature.fits {
            let message = |at| format!("the part at {at} would overlap the blank, and is a piece of its own");
            notes.push(Note::error_at(feature.patch.points[0], message));
            loose.extend(layer.lay(feature.patch.clone(), None, false)?);
        }
    }
    let rings = features.iter().filter(|feature| feature.is_ring);
    let enclosed = rings.flat_map(|ring| &ring.patch.facets).map(|facet| facet.face as usize).collect();
    Ok(Pressed { blank, loose, left_out, enclosed, features: features.len() })
}

/// The core with every feature that does not overlap it.
fn assemble(core: &Patch, features: &mut [Feature]) -> Patch {
    loop {
        let (mut blank, mut owners) = (core.clone(), vec![None; core.triangles.len()]);
        for (index, feature) in features.iter().enumerate().filter(|(_, feature)| feature.fits) {
            let offset = blank.append(&feature.patch);
            feature.joints.iter().for_each(|&[side, other]| blank.link(offset + side, other as u32));
            owners.resize(blank.triangles.len(), Some(index));
        }
        match blank.overlap_between(&owners) {
            overlapping if overlapping.is_empty() => return blank.parts().swap_remove(0),
            overlapping => overlapping.into_iter().for_each(|index| features[index].fits = false),
        }
    }
}

impl Patch {
    /// The features, as `owners` names them for each triangle, that lie on the core or on an earlier feature.
    fn overlap_between(&self, owners: &[Option<usize>]) -> BTreeSet<usize> {
        if owners.iter().all(Option::is_none) {
            return BTreeSet::new();
        }
        let tree = tree_of((0..owners.len()).map(|t| self.flat_corners(t)));
        let depth = 1e-6 * self.size();
        let lies_on_another = |&t: &usize| {
            let corners = self.flat_corners(t);
            let mut is_under =
                |other: usize| other < t && penetrate(&corners, &self.flat_corners(other), depth);
            owners[t].is_some() && tree.find_near(lifted(corners), 0.0, &mut is_under).is_some()
        };
        (0..owners.len()).filter(lies_on_another).filter_map(|t| owners[t]).collect()
    }
}

impl Feature {
    /// Lays it flat with its joints where the core has them. Says whether that left no triangle flipped.
    fn press(&mut self, core: &Patch, solid: &Solid, layer: &Layer) -> Result<bool, Cancelled> {
        let Some(&[first, _]) = self.joints.first() else { return Ok(false) };
        let (rims, patch) = (self.patch.rims(), &mut self.patch);
        if patch.genus(&rims) > 0 {
            return Ok(false);
        }
        let held = rims.iter().position(|rim| rim.contains(&first));
        let is_ring = held.is_some_and(|held| rims[held].len() == self.joints.len());
        self.is_ring = is_ring;
        // A wall all round the core has its free rim outside, whatever its curvature.
        let outer = if is_ring && !self.in_opening {
            (0..rims.len()).filter(|&rim| Some(rim) != held).max_by_key(|&rim| rims[rim].len())
        } else {
            held
        };
        start::conformal(patch, outer);

        let pins = self.joints.iter().flat_map(|&[side, other]| {
            [(patch.from(side), core.flat[core.to(other)]), (patch.to(side), core.flat[core.from(other)])]
        });
        let pins: Vec<(usize, DVec2)> = pins.collect();
        let pairs: Vec<[DVec2; 2]> = pins.iter().map(|&(vertex, at)| [at, patch.flat[vertex]]).collect();
        let [wanted, found] =
            [0, 1].map(|k| pairs.chunks(2).map(|ends| ends[0][k].distance(ends[1][k])).sum::<f64>());
        let scale = if is_ring && found > 0.0 { wanted / found } else { 1.0 };
        let motion = best_motion(&pairs.iter().map(|&[at, place]| [at, place * scale]).collect::<Vec<_>>());
        patch.flat.iter_mut().for_each(|point| *point = motion.transform_point2(*point * scale));

        let mut solver = Solver::new(patch);
        for (vertex, at) in pins {
            (patch.flat[vertex], solver.pinned[vertex]) = (at, true);
        }
        let base = solid.faces[core.facets[self.joints[0][1] / 3].face as usize].normal;
        for (triangle, facet) in patch.facets.iter().enumerate() {
            // The walls of a dimple are what gives, and its top stays as it is.
            let face = &solid.faces[facet.face as usize];
            if face.is_flat && (!is_ring || face.normal.dot(base) > 0.999) {
                solver.stiffen(triangle, FLAT_STIFFNESS);
            }
        }
        self.converged = solver.minimise(patch, layer.progress)?;
        Ok(patch.flipped().next().is_none())
    }

    /// The lines along which it meets the core.
    fn outline(&self, core: &Patch) -> Vec<Mark> {
        let joined: BTreeSet<usize> = self.joints.iter().map(|joint| joint[1]).collect();
        let mut marks = Vec::new();
        for mut rim in core.rims().into_iter().filter(|rim| rim.iter().any(|side| joined.contains(side))) {
            let free = rim.iter().position(|side| !joined.contains(side));
            rim.rotate_left(free.unwrap_or(0));
            let closed = free.is_none() || (self.in_opening && !self.fits);
            for run in rim.split(|side| !closed && !joined.contains(side)).filter(|run| !run.is_empty()) {
                let end = (!closed).then(|| core.to(run[run.len() - 1]));
                let points =
                    run.iter().map(|&side| core.from(side)).chain(end).map(|vertex| core.flat[vertex]);
                marks.push(Mark::new(points, closed, if marks.is_empty() { "FORMED" } else { "" }));
            }
        }
        marks
    }
}
