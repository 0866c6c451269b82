//! A face's loops as closed polylines.

use glam::{DVec2, DVec3, IVec2};
use planish_kernel::polygon;
use planish_model::{Brep, Coedge, Face};

use crate::edge::Samples;

/// Where a segment of a ring comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// A segment of an edge, which a neighbour has too.
    Edge { edge: u32, segment: u32 },
    /// A jump between edges that do not meet.
    Gap,
    /// A pole, opened into a line of the plane.
    Pole,
    /// The surface's own border, which nobody shares.
    Free,
    /// One of the two banks of a cut; both have the same number.
    Cut(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub(crate) position: DVec3,
    /// Its place in the face's chart.
    pub(crate) uv: DVec2,
    /// The segment from here to the next corner.
    pub(crate) side: Side,
}

/// A loop, with the face to its left when seen from the surface's normal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ring {
    pub(crate) corners: Vec<Corner>,
    /// How many periods further on the ring comes back to its first corner.
    pub(crate) turns: IVec2,
    /// The chain that it stands for, if it stands for just one.
    pub(crate) chain: Option<usize>,
}

/// Whether the loops that wind round a face's surface come in pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Winding {
    /// They do, or a pole or a window ends the face.
    #[default]
    Bounded,
    /// There is one, and the face is taken to reach the apex of its cone.
    ToApex,
    /// One is left over, and nothing that the file says ends the face.
    Unbounded,
}

/// Edges that join end to end.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub(crate) coedges: Vec<Coedge>,
    pub(crate) outer: bool,
}

impl Chain {
    pub(crate) fn reverse(&mut self) {
        self.coedges.reverse();
        for coedge in &mut self.coedges {
            *coedge = coedge.reversed();
        }
    }
}

impl Ring {
    /// The chain's points in space, with no place in a chart yet.
    pub(crate) fn new(chains: &[Chain], index: usize, samples: &[Samples]) -> Self {
        let coedges = &chains[index].coedges;
        let mut corners =
            Vec::with_capacity(coedges.iter().map(|c| samples[c.edge as usize].points.len() - 1).sum());
        let mut push = |position: DVec3, side: Side| corners.push(Corner { position, uv: DVec2::ZERO, side });
        let end_of = |coedge: &Coedge, last: bool| {
            let points = &samples[coedge.edge as usize].points;
            points[if coedge.forward == last { points.len() - 1 } else { 0 }]
        };
        for (i, coedge) in coedges.iter().enumerate() {
            let (edge, points) = (coedge.edge, &samples[coedge.edge as usize].points);
            for step in 0..points.len() - 1 {
                let segment = if coedge.forward { step } else { points.len() - 2 - step };
                if points[segment] != points[segment + 1] {
                    let start = points[segment + usize::from(!coedge.forward)];
                    push(start, Side::Edge { edge, segment: segment as u32 });
                }
            }
            if end_of(coedge, true) != end_of(&coedges[(i + 1) % coedges.len()], false) {
                push(end_of(coedge, true), Side::Gap);
            }
        }
        Self { corners, turns: IVec2::ZERO, chain: Some(index) }
    }

    /// Walks the ring the other way, and its chain with it.
    pub(crate) fn reverse(&mut self, chains: &mut [Chain]) {
        self.corners.reverse();
        if let Some(first) = self.corners.first().map(|corner| corner.side) {
            let last = self.corners.len() - 1;
            for i in 0..last {
                self.corners[i].side = self.corners[i + 1].side;
            }
            self.corners[last].side = first;
        }
        self.turns = -self.turns;
        if let Some(chain) = self.chain {
            chains[chain].reverse();
        }
    }

    pub(crate) fn shift(&mut self, by: DVec2) {
        for corner in &mut self.corners {
            corner.uv += by;
        }
    }

    /// Each corner with the next.
    pub(crate) fn segments(&self) -> impl Iterator<Item = (&Corner, &Corner)> + Clone {
        self.corners.iter().zip(self.corners.iter().skip(1).chain(self.corners.first()))
    }

    /// The least and greatest places in the chart.
    pub(crate) fn extent(&self) -> (DVec2, DVec2) {
        polygon::bounds(self.corners.iter().map(|corner| corner.uv)).into()
    }
}

/// The face's loops as chains that have the face to their left when seen from the surface's normal.
///
/// With `drop_seams`, edges that the face walks both ways are left out, and their loops fall apart.
pub(crate) fn chains(brep: &Brep, face: &Face, drop_seams: bool) -> Vec<Chain> {
    let mut chains = Vec::with_capacity(face.loops.len());
    for bound in face.loops.iter().filter(|bound| !bound.coedges.is_empty()) {
        let mut chain = Chain { coedges: bound.coedges.clone(), outer: bound.outer };
        if bound.reversed == face.same_sense {
            chain.reverse();
        }
        if drop_seams {
            let seams = seams(&chain.coedges);
            chain.coedges.retain(|coedge| seams.binary_search(&coedge.edge).is_err());
            chain.outer &= seams.is_empty();
        }
        join(brep, chain, &mut chains);
    }
    chains
}

/// The edges that are used more than once, sorted.
pub(crate) fn seams(coedges: &[Coedge]) -> Vec<u32> {
    let mut edges: Vec<u32> = coedges.iter().map(|coedge| coedge.edge).collect();
    edges.sort_unstable();
    edges.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
}

/// Puts edges that are out of order, or the wrong way round, end to end.
fn join(brep: &Brep, chain: Chain, chains: &mut Vec<Chain>) {
    let ends = |coedge: &Coedge| {
        let [from, to] = brep.edge_ends(&brep.edges[coedge.edge as usize]);
        if coedge.forward { [from, to] } else { [to, from] }
    };
    if polygon::sides(&chain.coedges).all(|(this, next)| ends(&this)[1] == ends(&next)[0]) {
        chains.extend((!chain.coedges.is_empty()).then_some(chain));
        return;
    }
    let mut rest: Vec<Coedge> = chain.coedges.into_iter().rev().collect();
    while let Some(first) = rest.pop() {
        let (mut joined, mut flips) = (Chain { coedges: vec![first], outer: chain.outer }, 0);
        let [start, mut end] = ends(&first);
        loop {
            // An edge that is turned or taken out of its order must fit clearly better.
            let mut best = (f64::INFINITY, 0, false);
            for (i, coedge) in rest.iter().enumerate().rev().take(1000) {
                for (flip, point) in [false, true].into_iter().zip(ends(coedge)) {
                    if point.distance(end) < best.0 / 2.0 {
                        best = (point.distance(end), i, flip);
                    }
                }
                if best.0 == 0.0 {
                    break;
                }
            }
            if rest.is_empty() || start.distance(end) < best.0 / 2.0 {
                break;
            }
            let next = if best.2 { rest.remove(best.1).reversed() } else { rest.remove(best.1) };
            (end, flips) = (ends(&next)[1], flips + usize::from(best.2));
            joined.coedges.push(next);
        }
        if 2 * flips > joined.coedges.len() {
            joined.reverse();
        }
        chains.push(joined);
    }
}
