//! The checks that make sense for a body of triangles: how their sides are shared.

use glam::DVec3;
use planish_model::{Element, FacetedShape};
use rustc_hash::FxHashMap;

use super::key;
use crate::{Code, Finding};

pub(super) fn check(faceted: &FacetedShape) -> Vec<Finding> {
    let (mut numbers, mut points, mut sides) = (FxHashMap::default(), Vec::<DVec3>::new(), Vec::new());
    for (face, mesh) in faceted.mesh.faces.iter().enumerate() {
        let own = Vec::from_iter(mesh.positions.iter().map(|&point| {
            *numbers.entry(key(point)).or_insert_with(|| {
                points.push(point);
                points.len() - 1
            })
        }));
        let triangles = mesh.triangles.iter().map(|triangle| triangle.map(|corner| own[corner as usize]));
        let triangles = triangles.filter(|[a, b, c]| a != b && b != c && c != a);
        sides.extend(
            triangles
                .flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)])
                .map(|(from, to)| ([from.min(to), from.max(to)], from < to, face)),
        );
    }
    sides.sort_unstable();
    let shared = Vec::from_iter(sides.chunk_by(|a, b| a.0 == b.0));
    [
        (Code::FreeEdge, "have no neighbour"),
        (Code::OverusedEdge, "have more than one neighbour"),
        (Code::FaceAgainstNeighbours, "have a neighbour that looks the other way"),
    ]
    .into_iter()
    .filter_map(|(code, what)| {
        let mut faulty = shared.iter().filter(|uses| match code {
            Code::FreeEdge => uses.len() == 1,
            Code::OverusedEdge => uses.len() > 2,
            _ => uses.len() == 2 && uses[0].1 == uses[1].1,
        });
        let ([from, to], _, face) = faulty.next()?[0];
        let message = format!("the mesh has triangles that {what} along a side ({})", faulty.count() + 1);
        let finding = Finding::new(code, faceted.face_ids.get(face).copied(), message)
            .at(points[from].midpoint(points[to]))
            .on(0, [Element::Face(face)]);
        // A mesh need not be closed unless its file calls it a solid.
        Some(if code == Code::FreeEdge && !faceted.solid {
            Finding { level: crate::Level::Info, ..finding }
        } else {
            finding
        })
    })
    .collect()
}
