//! Turning meshed faces so that neighbours agree and solids look outwards, whatever the flags said.

use std::f64::consts::PI;

use glam::DVec3;
use planish_kernel::{Surface, triangle};
use planish_model::{Adjacency, Brep, Coedge, Face, Problem, ProblemKind, Severity, ShellKind};

use crate::edge::Samples;
use crate::face::Meshed;
use crate::islands::{Island, flip_island, islands};

/// Normals whose cosine is beyond this, either way, belong to faces that are tangent.
const TANGENT_COSINE: f32 = 0.99;

/// For each edge, its first two uses as (user, forward), and how many it has.
type Uses = [([(u32, bool); 2], usize)];

/// `origin` is the one from which the faces' moments are measured, if they have any.
pub(crate) fn orient(brep: &Brep, faces: &mut [Meshed], samples: &[Samples], origin: Option<DVec3>) {
    let mut uses = vec![([(0, false); 2], 0usize); brep.edges.len()];
    let mut outer = 0..0;
    for shell in brep.shells.iter().filter(|shell| shell.faces.end <= brep.faces.len()) {
        // Some systems write the separate lumps of a solid as its voids.
        let is_void =
            shell.kind == ShellKind::Void && encloses(&faces[outer.clone()], &faces[shell.faces.clone()]);
        if shell.kind == ShellKind::Outer {
            outer = shell.faces.clone();
        }
        let faces = &mut faces[shell.faces.clone()];
        count_uses(faces.iter().map(|face| &face.uses[..]), &mut uses);
        let all_uses = || faces.iter().flat_map(|face| &face.uses).map(|coedge| uses[coedge.edge as usize]);
        let is_missing = |face: &Meshed| {
            face.uses.is_empty()
                && face.problem.as_ref().is_some_and(|problem| problem.severity == Severity::Error)
        };
        let closed = all_uses().all(|(_, count)| count % 2 == 0) && !faces.iter().any(is_missing);
        if all_uses().any(is_conflict) {
            agree(&brep.faces[shell.faces.clone()], faces, samples, origin, &mut uses);
            // A sheet may have only one side, as a Möbius band has.
            if shell.kind != ShellKind::Sheet {
                report_conflict(&brep.faces[shell.faces.clone()], faces, &mut uses);
            }
        }
        if closed && shell.kind != ShellKind::Sheet && (volume(faces) < 0.0) != is_void {
            faces.iter_mut().for_each(Meshed::flip);
        }
    }
}

/// Counts anew the uses of the edges in these lists.
fn count_uses<'a>(users: impl Iterator<Item = &'a [Coedge]> + Clone, uses: &mut Uses) {
    users.clone().flatten().for_each(|coedge| uses[coedge.edge as usize].1 = 0);
    for (user, coedges) in users.enumerate() {
        for coedge in coedges {
            let (first, count) = &mut uses[coedge.edge as usize];
            first[(*count).min(1)] = (user as u32, coedge.forward);
            *count += 1;
        }
    }
}

/// Whether an edge's two users run the same way along it.
fn is_conflict(([first, second], count): ([(u32, bool); 2], usize)) -> bool {
    count == 2 && first.1 == second.1
}

/// Marks the first face that still runs the way of a neighbour.
fn report_conflict(exact: &[Face], faces: &mut [Meshed], uses: &mut Uses) {
    count_uses(faces.iter().map(|face| &face.uses[..]), uses);
    let disagrees = |face: &Meshed| face.uses.iter().any(|coedge| is_conflict(uses[coedge.edge as usize]));
    if let Some(index) = faces.iter().position(disagrees)
        && faces[index].problem.as_ref().is_none_or(|problem| problem.severity < Severity::Error)
    {
        let message = "the face cannot look the way of all its neighbours, so its solid has no one outside";
        faces[index].problem = Some(Problem::error(ProblemKind::Face, exact[index].id, message));
    }
}

/// A face for which a wrong flag has chosen the wrong part of a sphere or torus.
pub(crate) struct WrongSide {
    pub(crate) face: usize,
    /// Whether that is only the likelier of two readings.
    pub(crate) is_guess: bool,
}

/// The faces that cover most of a sphere or torus, and fold back onto the neighbours that they should continue
/// smoothly, as a fillet does. Where no neighbour is tangent, those that ran against their neighbours: small caps
/// are far commoner than large ones.
pub(crate) fn wrong_sides(
    brep: &Brep,
    faces: &[Meshed],
    samples: &[Samples],
    adjacency: &Adjacency,
) -> Vec<WrongSide> {
    let normal_at = |face: usize, point: DVec3| {
        let mesh = &faces[face].mesh;
        Some(mesh.normals[mesh.positions.iter().position(|position| *position == point)?])
    };
    let judge = |face: usize| {
        let cosines = faces[face].uses.iter().take(16).filter_map(|coedge| {
            let points = &samples[coedge.edge as usize].points;
            let point = points[points.len() / 2];
            let neighbour = *adjacency.faces_of(coedge.edge as usize).iter().find(|&&other| other != face)?;
            Some(normal_at(face, point)?.dot(normal_at(neighbour, point)?))
        });
        let cosines = Vec::from_iter(cosines);
        let folds = 2 * cosines.iter().filter(|&&cosine| cosine < -TANGENT_COSINE).count() > cosines.len();
        let is_suspect = faces[face].turned && cosines.iter().all(|&cosine| cosine < TANGENT_COSINE);
        (folds || is_suspect).then_some(WrongSide { face, is_guess: !folds })
    };
    (0..faces.len()).filter(|&face| covers_most(&brep.faces[face], &faces[face])).filter_map(judge).collect()
}

/// Whether a face is the greater part of a sphere or torus, whose loops bound a lesser part just as well.
fn covers_most(face: &Face, meshed: &Meshed) -> bool {
    let whole = match *face.surface {
        Surface::Sphere { radius, .. } => 4.0 * PI * radius * radius,
        Surface::Torus { major, minor, .. } => 4.0 * PI * PI * (major * minor).abs(),
        _ => return false,
    };
    let areas = triangles(std::slice::from_ref(meshed)).map(triangle::area);
    areas.sum::<f64>() > 0.52 * whole
}

fn triangles(faces: &[Meshed]) -> impl Iterator<Item = [DVec3; 3]> {
    faces.iter().flat_map(|face| {
        face.mesh.triangles.iter().map(|triangle| triangle.map(|k| face.mesh.positions[k as usize]))
    })
}

/// In each connected set of islands, flips the smaller of the two parties.
fn agree(exact: &[Face], faces: &mut [Meshed], samples: &[Samples], origin: Option<DVec3>, uses: &mut Uses) {
    let of_face = |face: usize| {
        islands(&exact[face], &faces[face], samples).into_iter().map(move |island| (face, island))
    };
    let all: Vec<(usize, Island)> = (0..faces.len()).flat_map(of_face).collect();
    count_uses(all.iter().map(|(_, island)| &island.uses[..]), uses);
    let (mut reached, mut turned) = (vec![false; all.len()], vec![false; all.len()]);
    for start in 0..all.len() {
        if std::mem::replace(&mut reached[start], true) {
            continue;
        }
        let (mut members, mut next) = (vec![(start, false)], 0);
        while let Some(&(island, side)) = members.get(next) {
            let edges = all[island].1.uses.iter().map(|coedge| uses[coedge.edge as usize]);
            for ([a, b], _) in edges.filter(|(_, count)| *count == 2) {
                let other = if a.0 as usize == island { b.0 } else { a.0 } as usize;
                if !std::mem::replace(&mut reached[other], true) {
                    members.push((other, side != (a.1 == b.1)));
                }
            }
            next += 1;
        }
        let minority = 2 * members.iter().filter(|member| member.1).count() <= members.len();
        members.into_iter().for_each(|(island, side)| turned[island] = side == minority);
    }

    let marked = Vec::from_iter(all.into_iter().zip(turned));
    for of_face in marked.chunk_by(|((a, _), _), ((b, _), _)| a == b) {
        let face = of_face[0].0.0;
        if of_face.iter().all(|(_, turned)| *turned) {
            faces[face].flip();
            faces[face].turned = true;
            continue;
        }
        for ((_, island), _) in of_face.iter().filter(|(_, turned)| *turned) {
            flip_island(&mut faces[face], island, origin);
            let message = "the face's loops bound separate parts that look different ways; each is turned as its \
                           neighbours need";
            let warning = || Problem::warning(ProblemKind::Face, exact[face].id, message);
            faces[face].problem.get_or_insert_with(warning);
        }
    }
}

/// Whether most of a few points of `inner` are inside `outer`, by the solid angle that it fills from there.
fn encloses(outer: &[Meshed], inner: &[Meshed]) -> bool {
    let (outer, inner): (Vec<_>, Vec<_>) = (triangles(outer).collect(), triangles(inner).collect());
    let is_inside = |k: &usize| {
        let point = inner[k * inner.len() / 3].iter().sum::<DVec3>() / 3.0;
        let half_angles = outer.iter().map(|corners| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize_or_zero());
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        });
        half_angles.sum::<f64>().abs() > PI
    };
    outer.is_empty() || inner.is_empty() || (0..3).filter(is_inside).count() >= 2
}

/// Six times the signed volume that the triangles enclose.
fn volume(faces: &[Meshed]) -> f64 {
    let origin = faces.iter().find_map(|face| face.mesh.positions.first().copied()).unwrap_or(DVec3::ZERO);
    triangles(faces).map(|[a, b, c]| (a - origin).dot((b - origin).cross(c - origin))).sum()
}
