//! What lies beside what in a B-rep. A [`Brep`] stores only the way down, from faces to edges.

use crate::Brep;

/// The faces that use each edge of a body, as the body was when this was made.
#[derive(Clone, Debug, Default)]
pub struct Adjacency {
    /// The users of the first edge, then those of the second, and so on.
    faces: Vec<usize>,
    /// Where each edge's users start in `faces`, and then where the last edge's end.
    starts: Vec<usize>,
}

impl Adjacency {
    /// Takes time in proportion to the number of coedges.
    pub fn new(brep: &Brep) -> Self {
        let mut starts = vec![0; brep.edges.len() + 1];
        brep.coedges(0..brep.faces.len()).for_each(|coedge| starts[coedge.edge as usize] += 1);
        for edge in 0..brep.edges.len() {
            starts[edge + 1] += starts[edge];
        }
        // Each entry is now the end of its edge's run. Filling the runs backwards brings it to the start.
        let mut faces = vec![0; starts[brep.edges.len()]];
        for face in (0..brep.faces.len()).rev() {
            for edge in brep.edges_of(face) {
                starts[edge] -= 1;
                faces[starts[edge]] = face;
            }
        }
        Self { faces, starts }
    }

    /// The faces that use an edge, rising. One that uses it twice, as at a seam, comes twice. A wire has none.
    #[inline]
    pub fn faces_of(&self, edge: usize) -> &[usize] {
        &self.faces[self.starts[edge]..self.starts[edge + 1]]
    }
}
