//! The checks that make sense for a body of triangles: how their sides are shared.

use planish_mesh::{Edges, Welder, is_collapsed};
use planish_model::{Element, FacetedShape};

use crate::{Code, Finding};

pub(super) fn check(faceted: &FacetedShape) -> Vec<Finding> {
    let (mut welder, mut triangles, mut faces) = (Welder::default(), Vec::new(), Vec::new());
    for (face, mesh) in faceted.mesh.faces.iter().enumerate() {
        let numbers = Vec::from_iter(mesh.positions.iter().map(|&point| welder.number(point)));
        let welded = mesh.triangles.iter().map(|corners| corners.map(|corner| numbers[corner as usize]));
        triangles.extend(welded.filter(|corners| !is_collapsed(corners)));
        faces.resize(triangles.len(), face);
    }
    let edges = Edges::new(&triangles);
    [
        (Code::FreeEdge, "have no neighbour"),
        (Code::OverusedEdge, "have more than one neighbour"),
        (Code::FaceAgainstNeighbours, "have a neighbour that looks the other way"),
    ]
    .into_iter()
    .filter_map(|(code, what)| {
        let mut faulty = edges.iter().filter(|uses| match code {
            Code::FreeEdge => uses.len() == 1,
            Code::OverusedEdge => uses.len() > 2,
            _ => uses.len() == 2 && uses[0].ends() == uses[1].ends(),
        });
        let side = faulty.next()?.iter().min_by_key(|side| side.ends().is_sorted())?;
        let face = faces[side.number() / 3];
        let [from, to] = side.ends().map(|end| welder.points()[end as usize]);
        let message = format!("the mesh has triangles that {what} along a side ({})", faulty.count() + 1);
        let finding = Finding::new(code, faceted.face_ids.get(face).copied(), message)
            .at(from.midpoint(to))
            .on(0, [Element::Face(face)]);
        // A mesh need not be closed unless its file calls it a solid.
        let may_be_open = code == Code::FreeEdge && !faceted.solid;
        Some(if may_be_open { Finding { level: crate::Level::Info, ..finding } } else { finding })
    })
    .collect()
}
