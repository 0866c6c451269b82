//! Boundary representations, with every flag as the file had it: nothing here is repaired.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use planish_kernel::{Curve, Span, Surface};

use crate::SourceId;

/// The topology and geometry of one body. Items refer to each other by index.
///
/// An edge that no face uses is a wire.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Brep {
    /// The vertices.
    pub vertices: Vec<Vertex>,
    /// The edges.
    pub edges: Vec<Edge>,
    /// The faces, shell after shell.
    pub faces: Vec<Face>,
    /// The shells; a solid's outer shell comes before its voids.
    pub shells: Vec<Shell>,
}

/// A point where edges end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    /// Its `#id`.
    pub id: SourceId,
    /// Where it is.
    pub point: DVec3,
}

/// The stretch of a curve between two vertices.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// Its `#id`.
    pub id: SourceId,
    /// The whole curve.
    pub curve: Arc<Curve>,
    /// Its first and last vertex; the same twice on a closed edge.
    pub vertices: [u32; 2],
    /// Whether the edge runs the way of its curve.
    pub same_sense: bool,
}

/// One use of an edge by a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coedge {
    /// The edge.
    pub edge: u32,
    /// Whether the loop runs the way of the edge.
    pub forward: bool,
}

/// One boundary of a face. Seen from outside the body, the face lies to its left.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loop {
    /// Its `#id`.
    pub id: SourceId,
    /// The edges in order; none in a vertex loop.
    pub coedges: Vec<Coedge>,
    /// The only vertex of a vertex loop.
    pub vertex: Option<u32>,
    /// Whether the face walks the loop backwards.
    pub reversed: bool,
    /// Whether the file calls this the outer loop. Many files say nothing, and some are wrong.
    pub outer: bool,
}

/// The part of a surface that its loops bound.
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    /// Its `#id`.
    pub id: SourceId,
    /// The whole surface.
    pub surface: Arc<Surface>,
    /// Whether the face looks the way of the surface's normal.
    pub same_sense: bool,
    /// The boundaries. With none, the face is its window, or else the whole surface.
    pub loops: Vec<Loop>,
    /// The rising stretches of u and v that a rectangular trimmed surface keeps.
    pub window: Option<[Span; 2]>,
}

/// What a shell bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShellKind {
    /// The outside of a solid.
    Outer,
    /// A hollow in a solid.
    Void,
    /// No solid: a sheet, open or closed.
    Sheet,
}

/// A set of joined faces.
#[derive(Clone, Debug, PartialEq)]
pub struct Shell {
    /// Its `#id`.
    pub id: SourceId,
    /// What it bounds.
    pub kind: ShellKind,
    /// Its faces.
    pub faces: Range<usize>,
    /// Whether each face looks the other way than it says, as in an oriented shell.
    pub reversed: bool,
}

impl Face {
    /// Makes the face look the other way.
    pub fn flip(&mut self) {
        self.same_sense ^= true;
        self.loops.iter_mut().for_each(|bound| bound.reversed ^= true);
    }
}

impl Brep {
    /// The points at which an edge starts and ends.
    #[inline]
    pub fn edge_ends(&self, edge: &Edge) -> [DVec3; 2] {
        edge.vertices.map(|v| self.vertices[v as usize].point)
    }

    /// The parameters of an edge's curve from its first vertex to its last.
    pub fn edge_span(&self, edge: &Edge) -> Span {
        let [from, to] = self.edge_ends(edge);
        edge.curve.span_between(from, to, edge.same_sense)
    }

    /// The edges of some faces, each as often as it is used.
    pub fn coedges(&self, faces: Range<usize>) -> impl Iterator<Item = Coedge> {
        self.faces[faces].iter().flat_map(|face| &face.loops).flat_map(|bound| &bound.coedges).copied()
    }

    /// The indices of a face's edges, loop after loop, each as often as it is used.
    pub fn edges_of(&self, face: usize) -> impl Iterator<Item = usize> + Clone {
        self.faces[face].loops.iter().flat_map(|bound| &bound.coedges).map(|coedge| coedge.edge as usize)
    }

    /// The vertices at which a loop's own list enters and leaves an edge.
    #[inline]
    pub fn coedge_vertices(&self, coedge: Coedge) -> [usize; 2] {
        let [first, last] = self.edges[coedge.edge as usize].vertices.map(|vertex| vertex as usize);
        if coedge.forward { [first, last] } else { [last, first] }
    }

    /// Whether a shell uses each of its edges an even number of times.
    pub fn is_closed(&self, shell: &Shell) -> bool {
        let mut edges: Vec<u32> = self.coedges(shell.faces.clone()).map(|coedge| coedge.edge).collect();
        edges.sort_unstable();
        edges.chunk_by(|a, b| a == b).all(|uses| uses.len() % 2 == 0)
    }

    /// The indices of the edges that no face uses.
    pub fn wires(&self) -> Vec<usize> {
        let mut used = vec![false; self.edges.len()];
        self.coedges(0..self.faces.len()).for_each(|coedge| used[coedge.edge as usize] = true);
        (0..used.len()).filter(|&edge| !used[edge]).collect()
    }

    /// Whether the body is a solid.
    pub fn is_solid(&self) -> bool {
        self.shells.iter().any(|shell| shell.kind == ShellKind::Outer)
    }
}
