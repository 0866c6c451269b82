//! Tessellated bodies that only repeat an exact body of their part, without saying so.

use glam::DVec3;
use planish_kernel::Projector;
use planish_model::{Body, Bounds, Brep, Shape, ShapeMesh};

/// The box round a body's edges misses the bulge of its faces, so a twin's may differ by this share of its size.
const BOX_SHARE: f64 = 0.05;

/// How far a twin may be from the exact faces, as a share of its size. A coarse mesh sags by about this.
const GAP_SHARE: f64 = 0.005;

/// One exact body, or all of a part's.
struct Exact<'a> {
    breps: Vec<&'a Brep>,
    edges: Bounds,
}

/// For each body of a part, whether it is a mesh of an exact one or of all of them.
pub(super) fn find(bodies: &[Body]) -> Vec<bool> {
    if !bodies.iter().any(|body| matches!(*body.shape, Shape::Faceted(_))) {
        return vec![false; bodies.len()];
    }
    let breps = bodies.iter().filter_map(|body| body.shape.brep());
    let breps = Vec::from_iter(breps.filter(|brep| !brep.faces.is_empty()));
    let mut exact =
        Vec::from_iter(breps.iter().map(|&brep| Exact { breps: vec![brep], edges: edge_bounds(brep) }));
    exact.push(Exact { breps, edges: exact.iter().fold(Bounds::EMPTY, |all, one| all.union(one.edges)) });
    let is_twin = |body: &Body| {
        let Shape::Faceted(faceted) = &*body.shape else { return false };
        let bounds = faceted.mesh.bounds();
        exact.iter().any(|exact| exact.is_shown_by(&faceted.mesh, bounds))
    };
    bodies.iter().map(is_twin).collect()
}

impl Exact<'_> {
    /// The boxes alone cannot tell a twin from a thin wall round the body, or from what fills it.
    fn is_shown_by(&self, mesh: &ShapeMesh, bounds: Bounds) -> bool {
        let (size, edges) = (bounds.diagonal(), self.edges);
        let gap = GAP_SHARE * size;
        let holds =
            |bounds: Bounds, point: DVec3| point.distance(point.max(bounds.min).min(bounds.max)) <= gap;
        let is_on_a_face = |point: DVec3| {
            let (near, mut faces) = ([point], self.breps.iter().flat_map(|brep| &brep.faces));
            faces.any(|face| {
                Projector::new(&face.surface, &near, gap / 10.0).project(point, None).distance <= gap
            })
        };
        let mut extremes = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).filter_map(|direction| {
            mesh.points().max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)))
        });
        bounds.min.distance(edges.min).max(bounds.max.distance(edges.max)) < BOX_SHARE * size
            && self.breps.iter().flat_map(|brep| &brep.vertices).all(|vertex| holds(bounds, vertex.point))
            && extremes.all(|point| holds(edges, point) || is_on_a_face(point))
    }
}

fn edge_bounds(brep: &Brep) -> Bounds {
    Bounds::of(brep.edges.iter().flat_map(|edge| {
        let span = brep.edge_span(edge);
        (0..=16).map(move |i| edge.curve.point(span.at(f64::from(i) / 16.0)))
    }))
}
