//! The connected parts of a face's mesh.
//!
//! A face should be connected, but a modeller that cuts through one may leave it with loops that bound separate
//! parts. These need not look the same way.

use std::sync::Arc;

use glam::DVec3;
use planish_model::{Coedge, Face};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::edge::Samples;
use crate::face::Meshed;
use crate::moments::Moments;
use crate::unwrap::key;

#[derive(Default)]
pub(crate) struct Island {
    /// Indices among the face's triangles.
    triangles: Vec<usize>,
    /// Its share of the face's edges, in the direction in which it runs along them.
    pub(crate) uses: Vec<Coedge>,
}

/// At least one. Parts that touch in a point are one island, so that no two share a vertex.
pub(crate) fn islands(face: &Face, meshed: &Meshed, samples: &[Samples]) -> Vec<Island> {
    let mesh = &*meshed.mesh;
    if face.loops.len() < 2 || mesh.triangles.is_empty() {
        return vec![Island { triangles: (0..mesh.triangles.len()).collect(), uses: meshed.uses.clone() }];
    }
    let places =
        |triangle: usize| mesh.triangles[triangle].map(|corner| key(mesh.positions[corner as usize]));
    let mut round: FxHashMap<[u64; 3], Vec<usize>> = FxHashMap::default();
    for triangle in 0..mesh.triangles.len() {
        places(triangle).into_iter().for_each(|place| round.entry(place).or_default().push(triangle));
    }
    let (mut islands, mut owners) = (Vec::new(), FxHashMap::default());
    let mut reached = vec![false; mesh.triangles.len()];
    for first in 0..mesh.triangles.len() {
        let (mut island, mut pending) = (Island::default(), vec![first]);
        while let Some(triangle) = pending.pop() {
            if !std::mem::replace(&mut reached[triangle], true) {
                island.triangles.push(triangle);
                for place in places(triangle) {
                    owners.insert(place, islands.len());
                    pending.extend(round.remove(&place).into_iter().flatten());
                }
            }
        }
        islands.extend((!island.triangles.is_empty()).then_some(island));
    }
    for &coedge in &meshed.uses {
        let owner = owners.get(&key(samples[coedge.edge as usize].points[0]));
        islands[owner.copied().unwrap_or(0)].uses.push(coedge);
    }
    islands
}

/// Turns one island to look the other way. Its share of the face's volume is then only as good as its triangles.
pub(crate) fn flip_island(meshed: &mut Meshed, island: &Island, origin: Option<DVec3>) {
    let mesh = Arc::make_mut(&mut meshed.mesh);
    island.triangles.iter().for_each(|&triangle| mesh.triangles[triangle].swap(1, 2));
    for vertex in FxHashSet::from_iter(island.triangles.iter().flat_map(|&triangle| mesh.triangles[triangle]))
    {
        mesh.normals[vertex as usize] *= -1.0;
    }
    let edges = FxHashSet::from_iter(island.uses.iter().map(|coedge| coedge.edge));
    for coedge in meshed.uses.iter_mut().filter(|coedge| edges.contains(&coedge.edge)) {
        *coedge = coedge.reversed();
    }
    if let Some((moments, origin)) = meshed.moments.as_mut().zip(origin) {
        let corners =
            |&triangle: &usize| mesh.triangles[triangle].map(|k| mesh.positions[k as usize] - origin);
        let turned = Moments::of_triangles(island.triangles.iter().map(corners));
        moments.volume += 2.0 * turned.volume;
        moments.volume_moment += 2.0 * turned.volume_moment;
    }
}
