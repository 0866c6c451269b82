//! Openings in a skin that are no plain holes: countersinks, counterbores, recesses and bosses.
//!
//! The blank is cut only where one can see through the sheet. The rest of such an opening is filled in, and its
//! outline is marked.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec2, DVec3};
use planish_exchange::Polyline;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::gauge::Solid;
use crate::error::place;
use crate::mesh::{Facet, NONE, Patch, key, thickened};
use crate::pattern::{shape_of, sides};
use crate::{Mark, Note};

/// A closed line in the blank: each point, on the skin and flat, and the body's edge that leaves it.
type Ring = Vec<(DVec3, DVec2, u32)>;

/// `skins` are the blank's own and the other. The openings of the formed faces `left_out` are filled too.
pub(super) fn settle(
    blank: &mut Patch,
    solid: &Solid,
    skins: [&BTreeSet<usize>; 2],
    left_out: &BTreeSet<usize>,
    marks: &mut Vec<Mark>,
    notes: &mut Vec<Note>,
) {
    let mut note_unfilled = |at: DVec3| {
        let message =
            format!("the opening at {} could not be filled in, and is cut at its widest", place(at));
        notes.push(Note::error(message).at(at));
    };
    let mut users: BTreeMap<u32, BTreeSet<usize>> = BTreeMap::new();
    for facet in &solid.mesh.facets {
        facet
            .edges
            .iter()
            .filter(|&&edge| edge != NONE)
            .for_each(|&edge| _ = users.entry(edge).or_default().insert(facet.face as usize));
    }
    for rim in blank.rims() {
        let outline: Vec<DVec2> = rim.iter().map(|&side| blank.flat[blank.from(side)]).collect();
        let beside: BTreeSet<usize> =
            rim.iter().filter_map(|&side| users.get(&blank.edge(side))).flatten().copied().collect();
        let Some(&base) = rim.iter().max_by(|&&a, &&b| {
            blank.shapes[a / 3].determinant().total_cmp(&blank.shapes[b / 3].determinant())
        }) else {
            continue;
        };
        let normal = solid.faces[blank.facets[base / 3].face as usize].normal;
        let in_plane = |&side: &usize| {
            let face = &solid.faces[blank.facets[side / 3].face as usize];
            face.is_flat && face.normal.dot(normal) > 0.9999
        };
        if area(&outline) >= 0.0 {
            continue;
        } else if !beside.is_disjoint(left_out) {
            if !fill(blank, &rim, &[]) {
                note_unfilled(blank.points[blank.from(base)]);
            }
            continue;
        } else if !rim.iter().all(in_plane) {
            continue;
        }

        let walls = walls(solid, beside, skins);
        let leaning = |sign: f64| {
            let mut triangles = walls.iter().flat_map(|&wall| &solid.faces[wall].triangles);
            triangles.any(|&t| {
                solid.mesh.facets[t].normals.iter().all(|own| sign * own.as_dvec3().dot(normal) > 0.1)
            })
        };
        let (opens_up, opens_down) = (leaning(1.0), leaning(-1.0));
        if !opens_up && !opens_down {
            continue;
        }
        let rings = rings(solid, &walls, blank, base / 3, normal);
        let flat = |ring: &Ring| ring.iter().map(|point| point.1).collect::<Vec<_>>();
        let on_far_skin =
            |ring: &&Ring| users.get(&ring[0].2).is_some_and(|faces| !faces.is_disjoint(skins[1]));
        let mut openings: Vec<&Ring> = Vec::new();
        for far in rings.iter().filter(on_far_skin) {
            let (outline, size) = (flat(far), area(&flat(far)).abs());
            let middle = outline.iter().sum::<DVec2>() / outline.len() as f64;
            let around = rings.iter().filter(|ring| contains(&flat(ring), middle));
            let narrowest =
                around.min_by(|a, b| area(&flat(a)).abs().total_cmp(&area(&flat(b)).abs())).unwrap_or(far);
            if size > 1.02 * area(&flat(narrowest)).abs() {
                marks.push(Mark::new(outline, true, "CSK FAR SIDE"));
            }
            openings.push(narrowest);
        }
        let is_through =
            walls.iter().any(|&wall| solid.faces[wall].neighbours.keys().any(|face| skins[1].contains(face)));
        let narrows =
            openings.iter().map(|ring| area(&flat(ring)).abs()).sum::<f64>() < -0.98 * area(&outline);
        if !is_through || (!openings.is_empty() && narrows) {
            let rises = walls
                .iter()
                .any(|&wall| (solid.faces[wall].middle - blank.points[blank.from(base)]).dot(normal) > 0.0);
            if fill(blank, &rim, &openings) {
                marks.push(Mark::new(
                    outline,
                    true,
                    if rises {
                        "BOSS"
                    } else if is_through {
                        "CSK"
                    } else {
                        "RECESS"
                    },
                ));
            } else {
                note_unfilled(blank.points[blank.from(base)]);
            }
        }
    }
    blank.relink();
}

/// Marks the recesses and bosses of the other skin, which the blank's own shows nothing of.
pub(super) fn mark_far_side(
    blank: &Patch,
    solid: &Solid,
    skins: [&BTreeSet<usize>; 2],
    marks: &mut Vec<Mark>,
    notes: &mut Vec<Note>,
) {
    let mut seen = BTreeSet::new();
    for &far in skins[1] {
        for &neighbour in solid.faces[far].neighbours.keys() {
            let walls =
                if seen.contains(&neighbour) { continue } else { walls(solid, [neighbour].into(), skins) };
            seen.extend(walls.iter().copied());
            let reaches_own =
                |&wall: &usize| solid.faces[wall].neighbours.keys().any(|face| skins[0].contains(face));
            if walls.is_empty() || walls.iter().any(reaches_own) {
                continue;
            }
            let (normal, at) = (-solid.faces[far].normal, solid.faces[neighbour].middle);
            let behind: Vec<usize> =
                solid.faces[far].probes.iter().flatten().map(|probe| probe.face).collect();
            let opposite = (0..blank.triangles.len())
                .filter(|&t| solid.faces[far].is_flat && behind.contains(&(blank.facets[t].face as usize)));
            let base = opposite
                .max_by(|&a, &b| blank.shapes[a].determinant().total_cmp(&blank.shapes[b].determinant()));
            let outlines = base.into_iter().flat_map(|base| rings(solid, &walls, blank, base, normal));
            let outlines = outlines.map(|ring| ring.iter().map(|point| point.1).collect::<Vec<_>>());
            let rises = walls
                .iter()
                .any(|&wall| (solid.faces[wall].middle - solid.faces[far].middle).dot(normal) < 0.0);
            match outlines.max_by(|a, b| area(a).abs().total_cmp(&area(b).abs())) {
                Some(outline) => marks.push(Mark::new(
                    outline,
                    true,
                    if rises { "BOSS FAR SIDE" } else { "RECESS FAR SIDE" },
                )),
                None => notes.push(
                    Note::warning(format!("a recess or boss at {} is not on the blank", place(at))).at(at),
                ),
            }
        }
    }
}

/// The faces of neither skin that can be reached from these without crossing one.
fn walls(solid: &Solid, beside: BTreeSet<usize>, skins: [&BTreeSet<usize>; 2]) -> BTreeSet<usize> {
    let (mut walls, mut pending) = (BTreeSet::new(), Vec::from_iter(beside));
    while let Some(face) = pending.pop() {
        if skins.iter().all(|skin| !skin.contains(&face)) && walls.insert(face) {
            pending.extend(solid.faces[face].neighbours.keys());
        }
    }
    walls
}

/// The closed chains of the walls' edges that lie at one depth, projected onto the plane of a triangle of the blank.
fn rings(solid: &Solid, walls: &BTreeSet<usize>, blank: &Patch, triangle: usize, normal: DVec3) -> Vec<Ring> {
    let (corners @ [origin, second, _], flat, mesh) =
        (blank.corners(triangle), blank.flat_corners(triangle), &solid.mesh);
    let (x, to_flat) = ((second - origin).normalize(), sides(flat) * shape_of(corners).inverse());
    let mut links: BTreeMap<[u64; 3], Vec<usize>> = BTreeMap::new();
    for side in walls.iter().flat_map(|&wall| &solid.faces[wall].triangles).flat_map(|&t| 3 * t..3 * t + 3) {
        let rise = (mesh.points[mesh.to(side)] - mesh.points[mesh.from(side)]).dot(normal);
        let other = mesh.twin(side).map(|twin| mesh.facets[twin / 3].face);
        if other != Some(mesh.facets[side / 3].face) && rise.abs() < 1e-3 * solid.thickness {
            links.entry(key(mesh.points[mesh.from(side)])).or_default().push(side);
        }
    }
    let mut rings = Vec::new();
    while let Some(first) = links.values_mut().find_map(Vec::pop) {
        let (mut chain, mut side) = (vec![first], first);
        while mesh.to(side) != mesh.from(first) {
            // Two walls that meet each have the edge, and it must not be walked straight back.
            let Some(onward) = links.get_mut(&key(mesh.points[mesh.to(side)])) else { break };
            let Some(index) = onward.iter().position(|&next| mesh.to(next) != mesh.from(side)) else { break };
            side = onward.swap_remove(index);
            chain.push(side);
        }
        if mesh.to(side) == mesh.from(first) && chain.len() > 2 {
            let project = |side: usize| {
                let arm = (mesh.points[mesh.from(side)] - origin).reject_from_normalized(normal);
                (
                    origin + arm,
                    flat[0] + to_flat * DVec2::new(arm.dot(x), arm.dot(normal.cross(x))),
                    mesh.edge(side),
                )
            };
            rings.push(chain.into_iter().map(project).collect());
        }
    }
    rings
}

fn area(points: &[DVec2]) -> f64 {
    Polyline::through(points.iter().copied(), true).area()
}

fn contains(polygon: &[DVec2], point: DVec2) -> bool {
    let crosses = |(a, b): &(&DVec2, &DVec2)| {
        (a.y < point.y) != (b.y < point.y) && ((**b - **a).perp_dot(point - **a) > 0.0) == (a.y < b.y)
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(crosses).count() % 2 == 1
}

/// Fills a hole of the blank with triangles, but for some openings. Fails, and does nothing, if their lines cross.
fn fill(blank: &mut Patch, rim: &[usize], openings: &[&Ring]) -> bool {
    let outer: Ring = rim
        .iter()
        .map(|&side| (blank.points[blank.from(side)], blank.flat[blank.from(side)], NONE))
        .collect();
    let rings: Vec<&Ring> = std::iter::once(&outer).chain(openings.iter().copied()).collect();
    let (points, mut mesh) = (
        rings.iter().copied().flatten().collect::<Vec<_>>(),
        ConstrainedDelaunayTriangulation::<Point2<f64>>::new(),
    );
    let mut onward = Vec::new();
    for ring in &rings {
        let handles: Result<Vec<_>, _> =
            ring.iter().map(|point| mesh.insert(Point2::new(point.1.x, point.1.y))).collect();
        let Some(handles) = handles.ok().filter(|_| mesh.num_vertices() == onward.len() + ring.len()) else {
            return false;
        };
        for (&from, &to) in handles.iter().zip(handles.iter().cycle().skip(1)) {
            if !mesh.can_add_constraint(from, to) {
                return false;
            }
            mesh.add_constraint(from, to);
            onward.push(to.index());
        }
    }
    let polygons: Vec<Vec<DVec2>> =
        rings.iter().map(|ring| ring.iter().map(|point| point.1).collect()).collect();
    if !polygons[1..].iter().all(|inner| contains(&polygons[0], inner[0])) {
        return false;
    }
    let mut numbers: Vec<u32> = rim.iter().map(|&side| blank.from(side) as u32).collect();
    for point in &points[rim.len()..] {
        numbers.push(blank.points.len() as u32);
        blank.points.push(point.0);
        blank.flat.push(point.1);
    }
    let like = blank.facets[rim[0] / 3];
    for corners in mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index())) {
        let flat = corners.map(|corner| points[corner].1);
        if polygons.iter().filter(|polygon| contains(polygon, flat.iter().sum::<DVec2>() / 3.0)).count() % 2
            == 1
        {
            let edge = |k: usize| match (corners[k], corners[(k + 1) % 3]) {
                (a, b) if onward[a] == b => points[a].2,
                (a, b) if onward[b] == a => points[b].2,
                _ => NONE,
            };
            blank.triangles.push(corners.map(|corner| numbers[corner]));
            blank.facets.push(Facet { edges: [0, 1, 2].map(edge), cut: [false; 3], ..like });
            blank.shapes.push(thickened(sides(flat), 1e-9));
        }
    }
    rim.iter().for_each(|&side| blank.facets[side / 3].edges[side % 3] = NONE);
    true
}
