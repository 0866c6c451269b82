//! Openings in a skin that are no plain holes: countersinks, counterbores, recesses and bosses.
//!
//! The blank is cut only where one can see through the sheet. The rest of such an opening is filled in, and its
//! outline is marked. Seen along the normal, the edges of an opening's walls are rings within rings, and the
//! narrowest round each way out is the part that one sees through.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec3, Vec3};
use planish_kernel::polygon;
use planish_mesh::{NONE, components};

use super::gauge::Solid;
use super::rings::{Ring, fill, rings};
use crate::mesh::Patch;
use crate::{Mark, Note};

/// Flat faces whose normals have this cosine, of 0.8°, are taken to be parallel. Any real bend turns further.
const PARALLEL_COSINE: f64 = 0.9999;
/// A wall leans if its normal has this much along the sheet's: 6°, which is more than the draft of a plain hole.
const LEANING: f64 = 0.1;
/// Rings that differ by less than this share of their area are one size: two meshes of a circle may differ so much.
const SAME_AREA: f64 = 0.02;

/// The skins of a sheet, as sets of faces.
pub(super) struct Skins<'a> {
    pub(super) solid: &'a Solid<'a>,
    /// The one that the blank was made from.
    pub(super) near: &'a BTreeSet<usize>,
    pub(super) far: &'a BTreeSet<usize>,
}

/// What is to be done with an opening that is no plain hole.
struct Plan {
    /// What stays open.
    through: Vec<Ring>,
    label: &'static str,
}

/// The faces beside each of the body's edges.
type Users = BTreeMap<u32, BTreeSet<usize>>;

impl Skins<'_> {
    /// Fills and marks the blank's openings. Those of the formed faces `left_out` are filled altogether.
    pub(super) fn settle_holes(
        &self,
        blank: &mut Patch,
        left_out: &BTreeSet<usize>,
        marks: &mut Vec<Mark>,
        notes: &mut Vec<Note>,
    ) {
        let users = self.users();
        for rim in blank.rims() {
            let outline = Vec::from_iter(rim.iter().map(|&side| blank.flat[blank.from(side)]));
            let is_hole = polygon::area(outline.iter().copied()) < 0.0;
            // The largest triangle on the rim gives the plane most exactly.
            let size = |side: &usize| blank.shapes[side / 3].determinant();
            let base = rim.iter().copied().max_by(|a, b| size(a).total_cmp(&size(b)));
            let Some(base) = base.filter(|_| is_hole) else { continue };

            let beside = rim.iter().filter_map(|&side| users.get(&blank.edge(side))).flatten().copied();
            let beside = BTreeSet::from_iter(beside);
            let (through, mark) = if !beside.is_disjoint(left_out) {
                (Vec::new(), None)
            } else if let Some(plan) = self.plan(blank, &rim, base, &self.walls(beside), &users, marks) {
                (plan.through, Some(Mark::new(outline, true, plan.label)))
            } else {
                continue;
            };
            if fill(blank, &rim, &through) {
                marks.extend(mark);
            } else {
                let message =
                    |at| format!("the opening at {at} could not be filled in, and is cut at its widest");
                notes.push(Note::error_at(blank.points[blank.from(base)], message));
            }
        }
        blank.relink();
    }

    /// There is no plan for a plain hole, nor for one that reaches into a bend. `base` is a side of the rim.
    fn plan(
        &self,
        blank: &Patch,
        rim: &[usize],
        base: usize,
        walls: &BTreeSet<usize>,
        users: &Users,
        marks: &mut Vec<Mark>,
    ) -> Option<Plan> {
        let face_at = |side: usize| &self.solid.faces[blank.facets[side / 3].face as usize];
        let normal = face_at(base).normal;
        let is_level =
            |&side: &usize| face_at(side).is_flat && face_at(side).normal.dot(normal) > PARALLEL_COSINE;
        let leans = || self.lean_towards(walls, normal) || self.lean_towards(walls, -normal);
        if !rim.iter().all(is_level) || !leans() {
            return None;
        }
        let through = self.narrowest(&rings(self.solid, walls, blank, base / 3, normal), users, marks);
        let is_through = self.reach(walls, self.far);
        let rim_area = -polygon::area(rim.iter().map(|&side| blank.flat[blank.from(side)]));
        let narrows =
            !through.is_empty() && through.iter().map(Ring::area).sum::<f64>() < (1.0 - SAME_AREA) * rim_area;
        let label = match is_through {
            true if !narrows => return None,
            _ if self.rise_above(walls, blank.points[blank.from(base)], normal) => "BOSS",
            true => "CSK",
            false => "RECESS",
        };
        Some(Plan { through, label })
    }

    /// For each ring on the far skin, the narrowest round its middle. One that is wider than that is marked.
    fn narrowest(&self, rings: &[Ring], users: &Users, marks: &mut Vec<Mark>) -> Vec<Ring> {
        let is_far =
            |ring: &&Ring| users.get(&ring.edges[0]).is_some_and(|faces| !faces.is_disjoint(self.far));
        let narrowest = |far: &Ring| {
            let middle = far.flat.iter().sum::<glam::DVec2>() / far.flat.len() as f64;
            let around = rings.iter().filter(|ring| ring.contains(middle));
            let narrowest = around.min_by(|a, b| a.area().total_cmp(&b.area())).unwrap_or(far);
            if far.area() > (1.0 + SAME_AREA) * narrowest.area() {
                marks.push(Mark::new(far.flat.iter().copied(), true, "CSK FAR SIDE"));
            }
            narrowest.clone()
        };
        rings.iter().filter(is_far).map(narrowest).collect()
    }

    /// Marks the recesses and bosses of the far skin, which the near one shows nothing of.
    pub(super) fn mark_far_side(&self, blank: &Patch, marks: &mut Vec<Mark>, notes: &mut Vec<Note>) {
        let faces = &self.solid.faces;
        let mut seen = BTreeSet::new();
        let beside = |&far: &usize| faces[far].neighbours.keys().map(move |other| (far, other));
        for (far, &neighbour) in self.far.iter().flat_map(beside) {
            if seen.contains(&neighbour) {
                continue;
            }
            let walls = self.walls([neighbour]);
            seen.extend(walls.iter().copied());
            if walls.is_empty() || self.reach(&walls, self.near) {
                continue;
            }
            if let Some(outline) = self.widest_seen_through(blank, far, &walls) {
                let rises = self.rise_above(&walls, faces[far].middle, faces[far].normal);
                let note = if rises { "BOSS FAR SIDE" } else { "RECESS FAR SIDE" };
                marks.push(Mark::new(outline.flat, true, note));
            } else {
                let message = |at| format!("a recess or boss at {at} is not on the blank");
                notes.push(Note::warning_at(faces[neighbour].middle, message));
            }
        }
    }

    /// The widest ring of some walls on a flat far face, laid onto the part of the blank that is behind that face.
    fn widest_seen_through(&self, blank: &Patch, far: usize, walls: &BTreeSet<usize>) -> Option<Ring> {
        let far = Some(&self.solid.faces[far]).filter(|far| far.is_flat)?;
        let is_behind = |&triangle: &usize| {
            far.probes.iter().flatten().any(|probe| probe.face == blank.facets[triangle].face as usize)
        };
        let size = |triangle: &usize| blank.shapes[*triangle].determinant();
        let base = (0..blank.triangles.len()).filter(is_behind).max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let rings = rings(self.solid, walls, blank, base, -far.normal);
        rings.into_iter().max_by(|a, b| a.area().total_cmp(&b.area()))
    }

    fn users(&self) -> Users {
        let mut users = Users::new();
        for facet in &self.solid.mesh.facets {
            for edge in facet.edges.into_iter().filter(|&edge| edge != NONE) {
                users.entry(edge).or_default().insert(facet.face as usize);
            }
        }
        users
    }

    /// The faces of neither skin that can be reached from these without crossing one.
    fn walls(&self, from: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let is_wall = |face: &usize| !self.near.contains(face) && !self.far.contains(face);
        let neighbours = |face: usize| self.solid.faces[face].neighbours.keys().copied().filter(is_wall);
        let parts = components(self.solid.faces.len(), from.into_iter().filter(is_wall), neighbours);
        parts.into_iter().flatten().collect()
    }

    fn reach(&self, walls: &BTreeSet<usize>, skin: &BTreeSet<usize>) -> bool {
        let mut beside = walls.iter().flat_map(|&wall| self.solid.faces[wall].neighbours.keys());
        beside.any(|face| skin.contains(face))
    }

    fn lean_towards(&self, walls: &BTreeSet<usize>, direction: DVec3) -> bool {
        let leans = |normal: &Vec3| normal.as_dvec3().dot(direction) > LEANING;
        let all_lean = |&triangle: &usize| self.solid.mesh.facets[triangle].normals.iter().all(leans);
        walls.iter().flat_map(|&wall| &self.solid.faces[wall].triangles).any(all_lean)
    }

    fn rise_above(&self, walls: &BTreeSet<usize>, point: DVec3, up: DVec3) -> bool {
        walls.iter().any(|&wall| (self.solid.faces[wall].middle - point).dot(up) > 0.0)
    }
}
