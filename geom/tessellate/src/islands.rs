//! The connected parts of a face's mesh.
//!
//! A face should be connected, but a modeller that cuts through one may leave it with loops that bound separate
//! parts. These need not look the same way.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use planish_mesh::{Sets, Welder};
use planish_model::{Coedge, Face};
use rustc_hash::FxHashSet;

use crate::edge::Samples;
use crate::face::Meshed;
use crate::moments::Moments;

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
    let mut welder = Welder::default();
    let corners = |k: usize| mesh.corners(k).map(|at| welder.number(at) as usize);
    let triangles = Vec::from_iter((0..mesh.triangles.len()).map(corners));
    let mut sets = Sets::new(welder.points().len());
    for &[a, b, c] in &triangles {
        sets.join(a, b);
        sets.join(a, c);
    }
    // Each is known by its least vertex, so they come in the order of their first triangles.
    let mut islands = BTreeMap::<usize, Island>::new();
    for (triangle, corners) in triangles.iter().enumerate() {
        islands.entry(sets.find(corners[0])).or_default().triangles.push(triangle);
    }
    for &coedge in &meshed.uses {
        let start = welder.get(samples[coedge.edge as usize].points[0]).unwrap_or(0);
        islands.entry(sets.find(start as usize)).or_default().uses.push(coedge);
    }
    islands.into_values().collect()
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
        let corners = |&triangle: &usize| mesh.corners(triangle).map(|corner| corner - origin);
        let turned = Moments::of_triangles(island.triangles.iter().map(corners));
        moments.volume += 2.0 * turned.volume;
        moments.volume_moment += 2.0 * turned.volume_moment;
    }
}
