//! How far an exact shape reaches in a direction.
//!
//! The mesh finds the places that could be furthest; Newton's method climbs from them on the exact
//! edge or surface.

use glam::{DMat2, DVec2, DVec3};
use planish_kernel::{Curve, Surface};
use planish_model::{Brep, Edge, EdgeMesh, FaceMesh, Shape};
use planish_tessellate::Integrals;

/// The greatest dot product of `direction` with a point of the shape's faces, or else its wires;
/// minus infinity if it has none.
pub(crate) fn reach(shape: &Shape, integrals: &Integrals, direction: DVec3) -> f64 {
    let mesh = &integrals.mesh;
    let counts = |line: &EdgeMesh| line.wire == mesh.faces.is_empty();
    let on_lines = mesh.edges.iter().filter(|line| counts(line)).flat_map(|line| &line.points);
    let points = mesh.faces.iter().flat_map(|face| &face.positions).chain(on_lines);
    let rough = points.map(|point| point.dot(direction)).fold(f64::NEG_INFINITY, f64::max);
    let Shape::Brep(brep) = shape else { return rough };
    let slack = integrals.tolerance_mm * direction.length();
    let summit = |points: &[DVec3]| {
        let heights = points.iter().map(|point| point.dot(direction)).enumerate();
        heights.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|top| top.1 > rough - slack).map(|top| top.0)
    };
    let edges = (brep.edges.iter().zip(&mesh.edges))
        .filter(|(edge, line)| counts(line) && !matches!(*edge.curve, Curve::Line { .. }))
        .filter_map(|(edge, line)| {
            Some(climb_edge(brep, edge, line.points[summit(&line.points)?], direction))
        });
    let faces = brep.faces.iter().zip(&mesh.faces).filter_map(|(face, triangles)| {
        let start = || triangles.parameters.get(summit(&triangles.positions)?).copied();
        let top = climb_surface(&face.surface, start, direction)?;
        covers(triangles, top, direction.normalize(), 2.0 * integrals.tolerance_mm)
            .then(|| top.dot(direction))
    });
    edges.chain(faces).fold(rough, f64::max)
}

fn climb_edge(brep: &Brep, edge: &Edge, from: DVec3, direction: DVec3) -> f64 {
    let span = brep.edge_span(edge);
    let whole = edge.vertices[0] == edge.vertices[1] && edge.curve.range().periodic;
    let (mut t, mut best) = (edge.curve.project_within(from, span), f64::NEG_INFINITY);
    for _ in 0..12 {
        let [height, slope, bend] = edge.curve.derivatives(t).map(|d| d.dot(direction));
        best = best.max(height);
        if bend >= 0.0 {
            break;
        }
        t -= slope / bend;
        if !whole {
            t = t.max(span.start.min(span.end)).min(span.start.max(span.end));
        }
    }
    best
}

/// The top of the hill on which `start` lies. Surfaces with straight lines have their tops on edges.
fn climb_surface(surface: &Surface, start: impl Fn() -> Option<DVec2>, direction: DVec3) -> Option<DVec3> {
    let mut uv = match surface {
        _ if surface.always_unrolls() => return None,
        Surface::Sphere { frame, radius } => {
            return start().map(|_| frame.origin + direction.normalize() * radius.abs());
        }
        _ => start()?,
    };
    for _ in 0..12 {
        let jet = surface.jet(uv);
        let [du, dv, duu, duv, dvv] = [jet.du, jet.dv, jet.duu, jet.duv, jet.dvv].map(|d| d.dot(direction));
        // A little damping makes a ridge, such as the top of a torus, a hill.
        let damping = 1e-9 * (duu.abs() + dvv.abs());
        let step =
            DMat2::from_cols_array(&[duu - damping, duv, duv, dvv - damping]).inverse() * DVec2::new(du, dv);
        if !step.is_finite() {
            break;
        }
        uv -= step;
    }
    Some(surface.point(uv))
}

/// Whether a triangle lies under the point, along `direction`, within `depth`.
fn covers(mesh: &FaceMesh, point: DVec3, direction: DVec3, depth: f64) -> bool {
    mesh.triangles.iter().any(|triangle| {
        let corners = triangle.map(|k| mesh.positions[k as usize] - point);
        let weights =
            DVec3::from([0, 1, 2].map(|k| corners[(k + 1) % 3].cross(corners[(k + 2) % 3]).dot(direction)));
        let weights = weights / weights.element_sum();
        weights.cmpge(DVec3::splat(-1e-9)).all()
            && weights.dot(corners.map(|corner| corner.dot(direction)).into()).abs() < depth
    })
}
