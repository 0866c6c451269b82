//! The two skins of a sheet: the faces that are not its cut edges.

use std::collections::BTreeSet;

use super::gauge::{Probe, Solid};
use super::is_smooth;

/// The skin that has the largest face, and the other.
pub(super) fn find(solid: &Solid) -> [BTreeSet<usize>; 2] {
    let paired = (0..solid.faces.len()).filter(|&face| behind(solid, face, 0.02).count() > 1);
    let largest = paired.max_by(|&a, &b| solid.faces[a].area.total_cmp(&solid.faces[b].area)).unwrap_or(0);
    let mut skins = [Some(largest), behind(solid, largest, 0.02).next()].map(BTreeSet::from_iter);
    let mut fronts = skins.clone().map(Vec::from_iter);
    // They grow in step, so that neither creeps round a rounded edge into the other.
    while fronts.iter().any(|front| !front.is_empty()) {
        for growing in 0..2 {
            for face in std::mem::take(&mut fronts[growing]) {
                for (&neighbour, &crease) in &solid.faces[face].neighbours {
                    let is_free = skins.iter().all(|skin| !skin.contains(&neighbour));
                    if is_free
                        && continues(solid, face, neighbour, crease)
                        && !behind(solid, neighbour, 0.02).any(|far| skins[growing].contains(&far))
                    {
                        skins[growing].insert(neighbour);
                        fronts[growing].push(neighbour);
                    }
                }
            }
        }
    }
    skins
}

/// For each probe of a face that goes squarely through about one thickness, the face where it comes out.
fn behind(solid: &Solid, face: usize, slack: f64) -> impl Iterator<Item = usize> {
    let fits = move |probe: &&Probe| {
        (probe.depth / solid.thickness - 1.0).abs() < slack && probe.squareness > 1.0 - slack / 4.0
    };
    solid.faces[face].probes.iter().flatten().filter(fits).map(|probe| probe.face)
}

/// Whether the skin goes on from a face into its neighbour.
fn continues(solid: &Solid, face: usize, neighbour: usize, crease: f64) -> bool {
    let next = &solid.faces[neighbour];
    if is_smooth(crease) {
        // Forming thins a sheet. A bend with no inside radius has only an edge behind it.
        let is_one_deep = |probe: &&Probe| (probe.depth / solid.thickness - 1.0).abs() < 0.1;
        let round_an_edge = (next.curvature * solid.thickness - 1.0).abs() < 0.03
            && next.probes.iter().flatten().filter(is_one_deep).count() > 3;
        // A sliver in the plane of the skin may have the sheet's edge or a countersink behind it.
        return behind(solid, neighbour, 0.3).count() > 1
            || round_an_edge
            || (next.is_flat && solid.faces[face].is_flat && crease.abs() < 1e-3);
    }
    // The cut edge of a strip that is as wide as it is thick looks like a skin too, but it joins the two.
    let joins_skins = |far: usize| next.neighbours.get(&far).is_some_and(|&crease| !is_smooth(crease));
    behind(solid, neighbour, 0.02).count() > 2 && !behind(solid, face, 0.02).any(joins_skins)
}
