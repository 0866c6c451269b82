//! From the meshes of faces to oriented manifold patches. What has to be repaired is noted, with its place.

use glam::{DVec3, Vec3};
use planish_mesh::{Edges, NONE, Sets, Welder, components, is_collapsed, next};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Facet, Patch};
use crate::{MeshedBody, Note};

/// Triangles of a mesh that meet at more than this form a crease, as faces of an exact body form an edge. A
/// twelve-sided prism counts as round, and a chamfer as a face.
pub(crate) const CREASE_RAD: f64 = 0.6;

/// The connected parts of the faces that `keep` names by index, in the model's coordinates.
pub(crate) fn weld(body: &MeshedBody, keep: impl Fn(usize) -> bool, notes: &mut Vec<Note>) -> Vec<Patch> {
    let mut patch = Patch::default();
    let mut welder = Welder::default();
    let to_normal = body.placement.matrix3.inverse().transpose();
    for (index, face) in body.faces.iter().enumerate().filter(|(index, _)| keep(*index)) {
        let vertices: Vec<u32> = face.mesh.positions.iter().map(|&point| welder.number(point)).collect();
        let placed = |normal: &Vec3| (to_normal * normal.as_dvec3()).normalize_or_zero().as_vec3();
        let normals = Vec::from_iter(face.mesh.normals.iter().map(placed));
        for mut corners in face.mesh.triangles.iter().map(|triangle| triangle.map(|k| k as usize)) {
            if body.placement.matrix3.determinant() < 0.0 {
                corners.swap(1, 2);
            }
            let welded = corners.map(|k| vertices[k]);
            if !is_collapsed(&welded) && corners.iter().all(|&k| face.mesh.positions[k].is_finite()) {
                patch.triangles.push(welded);
                patch.facets.push(Facet {
                    face: index as u32,
                    group: index as u32,
                    uv: corners.map(|k| face.mesh.parameters.get(k).copied().unwrap_or_default()),
                    normals: corners.map(|k| normals.get(k).copied().unwrap_or_default()),
                    ..Facet::default()
                });
            }
        }
    }
    patch.points = welder.points().iter().map(|&point| body.placement.transform_point3(point)).collect();
    if body.brep.is_none() {
        drop_repeats(&mut patch, notes);
    }
    pair_sides(&mut patch, notes);
    patch.take_shapes_from_space();
    if body.brep.is_some() {
        let mut edges = FxHashMap::default();
        for (index, edge) in body.mesh.edges.iter().enumerate() {
            for pair in edge.points.windows(2) {
                if let (Some(a), Some(b)) = (welder.get(pair[0]), welder.get(pair[1])) {
                    edges.insert([a.min(b) as usize, a.max(b) as usize], index as u32);
                }
            }
        }
        for side in 0..patch.twins.len() {
            let (a, b) = (patch.from(side), patch.to(side));
            patch.facets[side / 3].edges[side % 3] =
                edges.get(&[a.min(b), a.max(b)]).copied().unwrap_or(NONE);
        }
    } else {
        find_creases(&mut patch);
    }
    patch.parts()
}

fn note(notes: &mut Vec<Note>, places: &[DVec3], [one, many]: [&str; 2], remedy: &str) {
    let Some(&at) = places.first() else { return };
    let what = if places.len() == 1 { one.into() } else { format!("{} {many}, the first", places.len()) };
    notes.push(Note::warning_at(at, |at| format!("{what} at {at}; {remedy}")));
}

fn middle(patch: &Patch, triangle: usize) -> DVec3 {
    patch.corners(triangle).iter().sum::<DVec3>() / 3.0
}

fn drop_repeats(patch: &mut Patch, notes: &mut Vec<Note>) {
    let (mut seen, mut places, mut kept) = (FxHashSet::default(), Vec::new(), 0);
    for triangle in 0..patch.triangles.len() {
        let mut corners = patch.triangles[triangle];
        corners.sort_unstable();
        if seen.insert(corners) {
            (patch.triangles[kept], patch.facets[kept]) = (patch.triangles[triangle], patch.facets[triangle]);
            kept += 1;
        } else {
            places.push(middle(patch, triangle));
        }
    }
    patch.triangles.truncate(kept);
    patch.facets.truncate(kept);
    note(notes, &places, ["a triangle is repeated", "triangles are repeated"], "one copy is kept");
}

/// Makes twins of the sides that exactly two triangles share, turning triangles over until they agree.
fn pair_sides(patch: &mut Patch, notes: &mut Vec<Note>) {
    let halfway =
        |patch: &Patch, side: usize| patch.points[patch.from(side)].midpoint(patch.points[patch.to(side)]);
    let mut crowded = Vec::new();
    patch.twins = vec![NONE; 3 * patch.triangles.len()];
    for sides in Edges::new(&patch.triangles).iter() {
        match *sides {
            [_] => {}
            [a, b] => patch.link(a.number(), b.number() as u32),
            _ => {
                crowded.push(halfway(patch, sides[0].number()));
                sides.iter().for_each(|side| patch.facets[side.number() / 3].cut[side.number() % 3] = true);
            }
        }
    }
    let kinds = ["more than two triangles share an edge", "edges are shared by more than two triangles"];
    note(notes, &crowded, kinds, "the mesh is cut apart there");

    let turned = minority_winding(patch);
    let places: Vec<DVec3> = (0..turned.len()).filter(|&t| turned[t]).map(|t| middle(patch, t)).collect();
    let kinds =
        ["a triangle is wound against its neighbours", "triangles are wound against their neighbours"];
    note(notes, &places, kinds, "the winding is repaired");
    // Swapping the last two corners swaps the first side and the last.
    let renumbered = |side: u32| {
        if side != NONE && turned[side as usize / 3] { side / 3 * 3 + 2 - side % 3 } else { side }
    };
    let twin = |side: u32| renumbered(patch.twins[renumbered(side) as usize]);
    patch.twins = (0..patch.twins.len() as u32).map(twin).collect();
    for triangle in (0..turned.len()).filter(|&t| turned[t]) {
        let facet = &mut patch.facets[triangle];
        patch.triangles[triangle].swap(1, 2);
        facet.uv.swap(1, 2);
        facet.cut.swap(0, 2);
        facet.normals = [0, 2, 1].map(|k| -facet.normals[k]);
    }

    let mut twisted = Vec::new();
    for side in 0..patch.twins.len() {
        if let Some(twin) = patch.twin(side).filter(|&twin| patch.from(twin) == patch.from(side)) {
            twisted.push(halfway(patch, side));
            patch.cut(side);
            (patch.twins[side], patch.twins[twin]) = (NONE, NONE);
        }
    }
    twisted.truncate(1);
    let kinds = ["the surface has only one side, like a Möbius band, and meets its own back"; 2];
    note(notes, &twisted, kinds, "it is cut there");
}

/// The triangles to turn over so that each connected part is wound as most of it is.
fn minority_winding(patch: &Patch) -> Vec<bool> {
    let count = patch.triangles.len();
    let mut turned = vec![false; count];
    let mut settled = vec![false; count];
    for members in components(count, 0..count, |triangle| patch.twins_of(triangle).map(|(_, twin)| twin / 3))
    {
        settled[members[0]] = true;
        // Breadth first, each triangle is settled by a neighbour before its own turn comes.
        for (side, twin) in members.iter().flat_map(|&triangle| patch.twins_of(triangle)) {
            if !std::mem::replace(&mut settled[twin / 3], true) {
                turned[twin / 3] = turned[side / 3] ^ (patch.from(twin) != patch.from(next(side)));
            }
        }
        if 2 * members.iter().filter(|&&t| turned[t]).count() > members.len() {
            members.iter().for_each(|&t| turned[t] ^= true);
        }
    }
    turned
}

/// Gives a body of triangles what an exact one has: edges, and groups between them.
fn find_creases(patch: &mut Patch) {
    for triangle in 0..patch.triangles.len() {
        let longest = (0..3).map(|k| patch.length(3 * triangle + k)).fold(0.0, f64::max);
        let (normal, twice) = patch.area_normal(triangle).normalize_and_length();
        patch.facets[triangle].normals =
            [if twice > 1e-6 * longest * longest { normal.as_vec3() } else { Vec3::ZERO }; 3];
    }
    // A triangle with no area looks the way of a neighbour.
    for side in 0..patch.twins.len() {
        if let Some(twin) = patch.twin(side).filter(|_| patch.facets[side / 3].normals[0] == Vec3::ZERO) {
            patch.facets[side / 3].normals = patch.facets[twin / 3].normals;
        }
    }
    let mut groups = Sets::new(patch.triangles.len());
    for side in 0..patch.twins.len() {
        let Some(twin) = patch.twin(side).filter(|&twin| twin > side) else { continue };
        if patch.crease(side).abs() > CREASE_RAD {
            patch.facets[side / 3].edges[side % 3] = side as u32;
            patch.facets[twin / 3].edges[twin % 3] = side as u32;
        } else {
            groups.join(side / 3, twin / 3);
        }
    }
    for (triangle, facet) in patch.facets.iter_mut().enumerate() {
        facet.group = groups.find(triangle) as u32;
    }
}
