//! Whether a point of a surface lies within a face's loops.

use glam::DVec3;
use planish_model::{Brep, ShapeMesh};

use super::cell;

/// Away from the loops the mesh decides. Beside them, where chords cut corners, the exact edge does, and the
/// mesh only says which of its sides is the face's. `tolerance` is the mesh's.
pub(super) fn is_within(brep: &Brep, mesh: &ShapeMesh, face: usize, point: DVec3, tolerance: f64) -> bool {
    let triangles = &mesh.faces[face];
    let corners = || (0..triangles.triangles.len()).map(|triangle| triangles.corners(triangle));
    let distance = |cell: &[DVec3]| cell::nearest(&[point], cell)[1].distance(point);
    let tolerance = tolerance.max(triangles.error_mm);
    let reach = 2.0 * tolerance;
    let close = corners().filter(|&[a, b, c]| {
        (a.min(b).min(c) - reach).cmple(point).all() && (a.max(b).max(c) + reach).cmpge(point).all()
    });
    let off_mesh = close.map(|corners| distance(&corners)).fold(f64::INFINITY, f64::min);
    if off_mesh > reach {
        return false;
    }
    let chords = brep
        .edges_of(face)
        .filter_map(|edge| Some((edge, mesh.edges.get(edge).filter(|line| !line.seam)?)))
        .flat_map(|(edge, line)| line.points.windows(2).map(move |chord| (distance(chord), edge, chord)));
    let nearest = chords.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|chord| chord.0 < 3.0 * tolerance);
    let Some((off_chord, edge, chord)) = nearest else { return true };

    let (edge, span) = (&brep.edges[edge], brep.edge_span(&brep.edges[edge]));
    let [foot, tangent] = edge.curve.tangent(edge.curve.project_within(point, span));
    let at_corner = edge.vertices[0] != edge.vertices[1]
        && brep.edge_ends(edge).iter().any(|end| end.distance(foot) < 1e-4 * tolerance);
    let beside = corners().find(|corners| chord.iter().all(|end| corners.contains(end)));
    let inner = beside.and_then(|corners| corners.into_iter().find(|corner| !chord.contains(corner)));
    match inner.filter(|_| !at_corner) {
        Some(inner) => {
            let inwards = (inner - chord[0]).reject_from(chord[1] - chord[0]).reject_from(tangent);
            (point - foot).dot(inwards) >= 0.0
        }
        None => off_chord > off_mesh + 1e-6 * tolerance,
    }
}
