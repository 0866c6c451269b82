//! Closed lines on a blank: finding them on the walls of an opening, and filling between them.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec2, DVec3};
use planish_kernel::{point_key, polygon, triangle};
use planish_mesh::NONE;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::gauge::Solid;
use crate::mesh::{Facet, Patch, thickened};
use crate::pattern::{shape_of, sides};

/// A side is level if it rises by less than this share of the thickness, which leaves room for a file's rounding.
const LEVEL_SHARE: f64 = 1e-3;
/// A new triangle is at least this share of its length high, so that its strain can be worked out.
const LEAST_HEIGHT: f64 = 1e-9;

/// A closed line in the blank.
#[derive(Clone)]
pub(super) struct Ring {
    /// On the skin.
    points: Vec<DVec3>,
    pub(super) flat: Vec<DVec2>,
    /// The body's edge that leaves each point.
    pub(super) edges: Vec<u32>,
}

impl Ring {
    /// Positive, whichever way it runs.
    pub(super) fn area(&self) -> f64 {
        polygon::area(self.flat.iter().copied()).abs()
    }

    pub(super) fn contains(&self, point: DVec2) -> bool {
        polygon::winding(polygon::sides(&self.flat), point) % 2 != 0
    }
}

/// The closed chains of the walls' edges that lie at one depth, projected onto the plane of a triangle of the blank.
pub(super) fn rings(
    solid: &Solid,
    walls: &BTreeSet<usize>,
    blank: &Patch,
    triangle: usize,
    normal: DVec3,
) -> Vec<Ring> {
    let mesh = &solid.mesh;
    let is_level_edge = |&side: &usize| {
        let rise = (mesh.points[mesh.to(side)] - mesh.points[mesh.from(side)]).dot(normal);
        let other = mesh.twin(side).map(|twin| mesh.facets[twin / 3].face);
        other != Some(mesh.facets[side / 3].face) && rise.abs() < LEVEL_SHARE * solid.thickness
    };
    let triangles = walls.iter().flat_map(|&wall| &solid.faces[wall].triangles);
    let level = triangles.flat_map(|&t| 3 * t..3 * t + 3).filter(is_level_edge);

    let corners @ [origin, second, _] = blank.corners(triangle);
    let flat = blank.flat_corners(triangle);
    let x = (second - origin).normalize();
    let to_flat = sides(flat) * shape_of(corners).inverse();
    let project = |chain: Vec<usize>| {
        let arms =
            chain.iter().map(|&side| (mesh.points[mesh.from(side)] - origin).reject_from_normalized(normal));
        let laid = |arm: DVec3| flat[0] + to_flat * DVec2::new(arm.dot(x), arm.dot(normal.cross(x)));
        let edges = chain.iter().map(|&side| mesh.edge(side)).collect();
        Ring { points: arms.clone().map(|arm| origin + arm).collect(), flat: arms.map(laid).collect(), edges }
    };
    closed_chains(mesh, level).into_iter().map(project).collect()
}

/// Sides end to end. Those that do not close are dropped.
fn closed_chains(mesh: &Patch, sides: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    // Any order of keys would do, but it decides where each outline starts in a drawing.
    let key = |vertex: usize| point_key(mesh.points[vertex]).map(u64::swap_bytes);
    let mut leaving = BTreeMap::<_, Vec<usize>>::new();
    sides.for_each(|side| leaving.entry(key(mesh.from(side))).or_default().push(side));
    let mut chains = Vec::new();
    while let Some(first) = leaving.values_mut().find_map(Vec::pop) {
        let mut chain = vec![first];
        let mut side = first;
        while mesh.to(side) != mesh.from(first) {
            // Two walls that meet each have the edge, and it must not be walked straight back.
            let Some(onward) = leaving.get_mut(&key(mesh.to(side))) else { break };
            let Some(index) = onward.iter().position(|&next| mesh.to(next) != mesh.from(side)) else { break };
            side = onward.swap_remove(index);
            chain.push(side);
        }
        if mesh.to(side) == mesh.from(first) && chain.len() > 2 {
            chains.push(chain);
        }
    }
    chains
}

/// Fills a hole of the blank with triangles, but for some openings. Fails, and does nothing, if their lines cross.
pub(super) fn fill(blank: &mut Patch, rim: &[usize], openings: &[Ring]) -> bool {
    let mut numbers = Vec::from_iter(rim.iter().map(|&side| blank.from(side)));
    let flat = numbers.iter().map(|&vertex| blank.flat[vertex]).collect();
    let outer = Ring { points: Vec::new(), flat, edges: vec![NONE; rim.len()] };
    let rings = Vec::from_iter(std::iter::once(&outer).chain(openings));
    let is_nested = openings.iter().all(|inner| outer.contains(inner.flat[0]));
    let Some((triangles, onward)) = triangulate(&rings).filter(|_| is_nested) else { return false };
    for opening in openings {
        numbers.extend(blank.points.len()..blank.points.len() + opening.points.len());
        blank.points.extend(&opening.points);
        blank.flat.extend(&opening.flat);
    }
    let edges = Vec::from_iter(rings.iter().flat_map(|ring| &ring.edges).copied());
    let edge = |[from, to]: [usize; 2]| match (onward[from] == to, onward[to] == from) {
        (true, _) => edges[from],
        (_, true) => edges[to],
        _ => NONE,
    };
    let like = blank.facets[rim[0] / 3];
    for corners in triangles {
        let flat = corners.map(|corner| blank.flat[numbers[corner]]);
        // What is within the rim and in no opening is inside an odd number of rings.
        if rings.iter().filter(|ring| ring.contains(flat.iter().sum::<DVec2>() / 3.0)).count() % 2 == 1 {
            blank.triangles.push(corners.map(|corner| numbers[corner] as u32));
            blank.facets.push(Facet { edges: triangle::sides(corners).map(edge), cut: [false; 3], ..like });
            blank.shapes.push(thickened(sides(flat), LEAST_HEIGHT));
        }
    }
    rim.iter().for_each(|&side| blank.facets[side / 3].edges[side % 3] = NONE);
    true
}

/// Triangles that have every side of the rings, with points numbered through them all; and each point's next on its
/// ring. There are none if rings touch or cross.
fn triangulate(rings: &[&Ring]) -> Option<(Vec<[usize; 3]>, Vec<usize>)> {
    let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let mut onward = Vec::new();
    for ring in rings {
        let handles = ring.flat.iter().map(|point| plane.insert(Point2::new(point.x, point.y)).ok());
        let handles = handles
            .collect::<Option<Vec<_>>>()
            .filter(|_| plane.num_vertices() == onward.len() + ring.flat.len())?;
        for (from, to) in polygon::sides(&handles) {
            if !plane.can_add_constraint(from, to) {
                return None;
            }
            plane.add_constraint(from, to);
            onward.push(to.index());
        }
    }
    Some((plane.inner_faces().map(|face| face.vertices().map(|vertex| vertex.index())).collect(), onward))
}
