//! From a flat patch to a piece of a pattern, with its exact arcs and its sharp folds.

use std::collections::BTreeMap;

use glam::DVec2;
use planish_kernel::Curve;
use planish_mesh::NONE;

use super::Patch;
use crate::pattern::far_pair;
use crate::{Bend, MeshedBody, Piece};

/// Points that are this near to one line or circle lie on it. Files round their vertices by about as much.
const EXACT_MM: f64 = 2e-4;
/// Faces that meet at less than this are tangent, and have no fold between them.
const TANGENT_RAD: f64 = 0.02;

impl Patch {
    pub(crate) fn into_piece(self, body: &MeshedBody) -> Piece {
        let mut piece = Piece { bends: self.folds(), ..Piece::default() };
        for mut rim in self.rims() {
            let start = (1..rim.len()).find(|&i| self.edge(rim[i]) != self.edge(rim[i - 1]));
            rim.rotate_left(start.unwrap_or(0));
            for run in rim.chunk_by(|&a, &b| self.edge(a) == self.edge(b)) {
                let edge = body.brep.as_ref().and_then(|brep| brep.edges.get(self.edge(run[0]) as usize));
                // Any three points lie on a circle, and so may the corners of a polyline.
                let least = match edge.map(|edge| &*edge.curve) {
                    Some(Curve::Circle { .. }) => 2,
                    Some(curve) if curve.degree() > 1 => 5,
                    _ => continue,
                };
                let vertices: Vec<usize> =
                    run.iter().map(|&side| self.from(side)).chain([self.to(run[run.len() - 1])]).collect();
                let points: Vec<DVec2> = vertices.iter().map(|&vertex| self.flat[vertex]).collect();
                if let Some(centre) = centre_of(&points).filter(|_| run.len() >= least) {
                    let turn = |pair: &[usize]| {
                        let [from, to] = [pair[0], pair[1]].map(|vertex| self.flat[vertex] - centre);
                        from.perp_dot(to).atan2(from.dot(to))
                    };
                    let arcs = vertices.windows(2).map(|pair| ([pair[0] as u32, pair[1] as u32], turn(pair)));
                    piece.arcs.extend(arcs);
                }
            }
        }
        piece.faces = self.facets.iter().map(|facet| body.faces[facet.face as usize].at).collect();
        let Self { points: space, flat, triangles, shapes: true_shapes, .. } = self;
        Piece { space, flat, triangles, true_shapes, ..piece }
    }

    /// The edges inside the patch along which it has a crease that is straight in the pattern.
    fn folds(&self) -> Vec<Bend> {
        let mut edges: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (side, _) in self.inner_sides().filter(|&(side, _)| self.edge(side) != NONE) {
            edges.entry(self.edge(side)).or_default().push(side);
        }
        let fold = |sides: Vec<usize>| {
            let angle = sides.iter().map(|&side| self.crease(side)).sum::<f64>() / sides.len() as f64;
            let ends = sides.iter().flat_map(|&side| [self.from(side), self.to(side)]);
            let points = Vec::from_iter(ends.map(|vertex| self.flat[vertex]));
            let [from, to] = far_pair(&points)?;
            let is_on_line =
                |point: &DVec2| (to - from).perp_dot(point - from).abs() < 1e-2 * from.distance_squared(to);
            (angle.abs() > TANGENT_RAD && points.iter().all(is_on_line))
                .then(|| Bend::new([from, to], angle, 0.0))
        };
        edges.into_values().filter_map(fold).collect()
    }
}

/// The centre of the circle on which the points all lie, unless they lie on a line.
fn centre_of(points: &[DVec2]) -> Option<DVec2> {
    let (count, is_closed) = (points.len() - 1, points.first() == points.last());
    let [a, b, c] =
        if is_closed { [0, count / 3, 2 * count / 3] } else { [0, count / 2, count] }.map(|i| points[i]);
    let (u, v) = (b - a, c - a);
    if u.perp_dot(v).abs() <= EXACT_MM * v.length() {
        return None;
    }
    let centre = a + (v * u.length_squared() - u * v.length_squared()).perp() / (-2.0 * u.perp_dot(v));
    let is_on_circle = |point: &DVec2| (point.distance(centre) - a.distance(centre)).abs() < EXACT_MM;
    points.iter().all(is_on_circle).then_some(centre)
}
