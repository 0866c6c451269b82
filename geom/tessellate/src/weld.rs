//! Joining vertices that a loop treats as one but the file wrote twice, slightly apart.

use std::borrow::Cow;

use planish_kernel::polygon;
use planish_mesh::Sets;
use planish_model::Brep;

/// Vertices further apart than this share of their body are a real gap, which is left for all to see.
const WIDEST: f64 = 1e-3;

/// The body, with the vertices between which a loop jumps moved to one place.
pub(crate) fn weld(brep: &Brep) -> Cow<'_, Brep> {
    let point = |vertex: usize| brep.vertices[vertex].point;
    let mut jumps = Vec::new();
    for coedges in brep.faces.iter().flat_map(|face| &face.loops).map(|bound| &bound.coedges) {
        for (this, next) in polygon::sides(coedges) {
            let [this, next] = [this, next].map(|coedge| brep.coedge_vertices(coedge));
            if this[1] != next[0] {
                let gap = point(this[1]).distance(point(next[0]));
                // A short edge that is listed the wrong way round looks like a gap as long as itself.
                let is_longer =
                    |[from, to]: [usize; 2]| from == to || point(from).distance(point(to)) > 4.0 * gap;
                let is_gap = gap > 0.0 && (coedges.len() == 1 || is_longer(this) && is_longer(next));
                jumps.extend(is_gap.then_some((this[1], next[0], gap)));
            }
        }
    }
    if jumps.is_empty() {
        return Cow::Borrowed(brep);
    }

    let size = crate::extent::rough_brep_bounds(brep).diagonal();
    let mut sets = Sets::new(brep.vertices.len());
    for (a, b, _) in jumps.into_iter().filter(|jump| jump.2 < WIDEST * size) {
        sets.join(a, b);
    }
    let mut welded = brep.clone();
    for (index, vertex) in welded.vertices.iter_mut().enumerate() {
        vertex.point = point(sets.find(index));
    }
    Cow::Owned(welded)
}
