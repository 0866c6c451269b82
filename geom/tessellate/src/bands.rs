//! Joining the two halves of a face that a file has written as two faces.
//!
//! A band round a cylinder has two loops. Some systems give each loop a face of its own, often with a seam between
//! them, as on a screw thread. Neither face then bounds anything, but the two together do.

use planish_kernel::Projector;
use planish_model::{Adjacency, Brep, Coedge, Face, Loop};

use crate::edge::Samples;
use crate::face::Meshed;
use crate::ring::Winding;

/// Faces that share no edge are paired only among so many, since each is tried with every other.
const MOST_UNBOUNDED: usize = 200;
/// Two faces are on one surface if they miss each other's by no more than their own, and this share of their size.
const SAME_SURFACE: f64 = 1e-4;

/// Pairs of faces of one shell that are each half of a band; no face is in two pairs.
pub(crate) fn halves(
    brep: &Brep,
    faces: &[Meshed],
    samples: &[Samples],
    adjacency: &Adjacency,
) -> Vec<[usize; 2]> {
    let edges = |face: usize| brep.edges_of(face);
    let points = |face: usize| Vec::from_iter(edges(face).flat_map(|edge| &samples[edge].points).copied());
    let shell = |face: usize| brep.shells.partition_point(|shell| shell.faces.end <= face);
    let is_on_surface_of = |face: usize, other: usize| {
        let points = points(face);
        let slack = SAME_SURFACE * planish_kernel::Bounds::of(points.iter().copied()).diagonal();
        let [own, theirs] =
            [face, other].map(|face| Projector::new(&brep.faces[face].surface, &points, slack));
        (points.iter().step_by(points.len() / 16 + 1))
            .all(|&point| theirs.project(point, None).distance <= own.project(point, None).distance + slack)
    };
    let has_edge_apart_from =
        |face: usize, other: usize| edges(face).any(|edge| !adjacency.faces_of(edge).contains(&other));
    let belong_together = |face: usize, other: usize| {
        let suits = |a: usize, b: usize| has_edge_apart_from(a, b) && is_on_surface_of(a, b);
        suits(face, other) && suits(other, face)
    };

    let unbounded =
        Vec::from_iter((0..faces.len()).filter(|&face| faces[face].winding == Winding::Unbounded));
    let (mut pairs, mut taken) = (Vec::new(), Vec::new());
    for face in (0..faces.len()).filter(|&face| faces[face].winding != Winding::Bounded) {
        let mut candidates = Vec::from_iter(edges(face).flat_map(|edge| adjacency.faces_of(edge)).copied());
        if faces[face].winding == Winding::Unbounded && unbounded.len() <= MOST_UNBOUNDED {
            let start =
                |face: usize| edges(face).next().map(|edge| samples[edge].points[0]).unwrap_or_default();
            let gap = |&other: &usize| start(face).distance(start(other));
            let beside = candidates.len();
            candidates.extend(&unbounded);
            candidates[beside..].sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        }
        let partner = candidates.into_iter().find(|&other| {
            other != face
                && faces[other].winding == faces[face].winding
                && shell(other) == shell(face)
                && !taken.contains(&face)
                && !taken.contains(&other)
                && belong_together(face, other)
        });
        if let Some(other) = partner {
            pairs.push([face, other]);
            taken.extend([face, other]);
        }
    }
    pairs
}

/// Gives the first face the loops of both, without the edges between them.
pub(crate) fn join(brep: &mut Brep, [face, other]: [usize; 2]) {
    let uses = |face: &Face, coedge: &Coedge| {
        face.loops.iter().flat_map(|bound| &bound.coedges).any(|used| used.edge == coedge.edge)
    };
    let mut loops = Vec::new();
    // The loops that lose an edge become one, whose edges are put end to end when it is meshed.
    let mut opened = Loop::default();
    for (own, theirs) in [(face, other), (other, face)].map(|(a, b)| (&brep.faces[a], &brep.faces[b])) {
        for bound in &own.loops {
            let mut kept =
                Vec::from_iter(bound.coedges.iter().copied().filter(|coedge| !uses(theirs, coedge)));
            if kept.len() == bound.coedges.len() {
                loops.push(bound.clone());
            } else if bound.reversed {
                opened.coedges.extend(kept.into_iter().rev().map(Coedge::reversed));
            } else {
                opened.coedges.append(&mut kept);
            }
        }
    }
    loops.extend((!opened.coedges.is_empty()).then_some(opened));
    brep.faces[face].loops = loops;
}
