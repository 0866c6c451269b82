//! Points along edges, for a fit to follow.

use glam::DVec3;

use crate::gauge::{Piece, Target};

impl Target {
    /// An edge's ends, and points of its exact curve that divide its span into so many steps. Nothing for any other
    /// piece, or on a mesh.
    pub fn points_along(&self, steps: usize) -> Option<Vec<DVec3>> {
        let (brep, Piece::Edge(edge)) = (self.shape.brep()?, self.piece) else { return None };
        let edge = brep.edges.get(edge)?;
        let span = brep.edge_span(edge);
        let inner = (1..steps).map(|step| edge.curve.point(span.at(step as f64 / steps as f64)));
        let [from, to] = brep.edge_ends(edge);
        Some(
            [from]
                .into_iter()
                .chain(inner)
                .chain([to])
                .map(|point| self.placement.transform_point3(point))
                .collect(),
        )
    }
}

/// Joins lines into one, in their order. Each goes on at the nearer end of those before it, with its own nearer end.
pub fn end_to_end(lines: impl IntoIterator<Item = Vec<DVec3>>) -> Vec<DVec3> {
    let mut joined: Vec<DVec3> = Vec::new();
    for mut line in lines {
        if let (Some(&start), Some(&end), Some(&first), Some(&last)) =
            (joined.first(), joined.last(), line.first(), line.last())
        {
            let gap = |point: DVec3| point.distance(first).min(point.distance(last));
            let turns = gap(start) < gap(end);
            let end = if turns { start } else { end };
            if turns {
                joined.reverse();
            }
            if last.distance(end) < first.distance(end) {
                line.reverse();
            }
        }
        joined.extend(line);
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_turned_so_that_their_ends_meet() {
        let line = |xs: [f64; 2]| xs.map(|x| DVec3::X * x).to_vec();
        let joined = end_to_end([[1.0, 0.0], [2.0, 1.0], [2.0, 3.0]].map(line));
        assert_eq!(Vec::from_iter(joined.iter().map(|point| point.x)), [0.0, 1.0, 1.0, 2.0, 2.0, 3.0]);
    }
}
