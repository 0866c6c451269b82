//! Turning meshed faces so that neighbours agree and solids look outwards, whatever the flags said.

use std::f64::consts::PI;

use glam::DVec3;
use planish_kernel::Surface;
use planish_model::{Brep, ShellKind};

use crate::body::Users;
use crate::edge::Samples;
use crate::face::Meshed;

pub(crate) fn orient(brep: &Brep, faces: &mut [Meshed]) {
    // For each edge, its first two uses as (face, forward), and how many it has.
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
        for (index, face) in faces.iter().enumerate() {
            for coedge in &face.uses {
                let (first, count) = &mut uses[coedge.edge as usize];
                first[(*count).min(1)] = (index as u32, coedge.forward);
                *count += 1;
            }
        }
        let all_uses = || faces.iter().flat_map(|face| &face.uses).map(|coedge| uses[coedge.edge as usize]);
        let closed = all_uses().all(|(_, count)| count % 2 == 0)
            && faces.iter().all(|face| face.problem.is_none() || !face.uses.is_empty());
        if all_uses().any(|([a, b], count)| count == 2 && a.1 == b.1) {
            agree(faces, &uses);
        }
        if closed && shell.kind != ShellKind::Sheet && (volume(faces) < 0.0) != is_void {
            faces.iter_mut().for_each(Meshed::flip);
        }
        for coedge in faces.iter().flat_map(|face| &face.uses) {
            uses[coedge.edge as usize].1 = 0;
        }
    }
}

/// The faces for which a wrong flag has chosen the wrong part of a sphere or torus: they cover most of it,
/// and fold back onto the neighbours that they should continue smoothly, as a fillet does.
pub(crate) fn wrong_sides(brep: &Brep, faces: &[Meshed], samples: &[Samples], users: &Users) -> Vec<usize> {
    let normal_at = |face: usize, point: DVec3| {
        let mesh = &faces[face].mesh;
        Some(mesh.normals[mesh.positions.iter().position(|position| *position == point)?])
    };
    let is_wrong = |&face: &usize| {
        let whole = match *brep.faces[face].surface {
            Surface::Sphere { radius, .. } => 4.0 * PI * radius * radius,
            Surface::Torus { major, minor, .. } => 4.0 * PI * PI * (major * minor).abs(),
            _ => return false,
        };
        let area: f64 =
            triangles(&faces[face..=face]).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
        let folds = faces[face].uses.iter().take(16).filter_map(|coedge| {
            let points = &samples[coedge.edge as usize].points;
            let (neighbour, point) =
                (users.of(coedge.edge as usize).find(|&other| other != face)?, points[points.len() / 2]);
            Some(if normal_at(face, point)?.dot(normal_at(neighbour, point)?) < -0.99 { 1 } else { -1 })
        });
        area > 0.52 * whole && folds.sum::<i32>() > 0
    };
    (0..faces.len()).filter(is_wrong).collect()
}

fn triangles(faces: &[Meshed]) -> impl Iterator<Item = [DVec3; 3]> {
    faces.iter().flat_map(|face| {
        face.mesh.triangles.iter().map(|triangle| triangle.map(|k| face.mesh.positions[k as usize]))
    })
}

/// In each connected set of faces, flips the smaller of the two parties.
fn agree(faces: &mut [Meshed], uses: &[([(u32, bool); 2], usize)]) {
    let mut party: Vec<Option<bool>> = vec![None; faces.len()];
    for start in 0..faces.len() {
        if party[start].is_some() {
            continue;
        }
        party[start] = Some(false);
        let (mut members, mut next) = (vec![(start, false)], 0);
        while let Some(&(face, side)) = members.get(next) {
            for ([a, b], _) in faces[face]
                .uses
                .iter()
                .map(|coedge| uses[coedge.edge as usize])
                .filter(|(_, count)| *count == 2)
            {
                let other = if a.0 as usize == face { b.0 } else { a.0 } as usize;
                if party[other].is_none() {
                    party[other] = Some(side != (a.1 == b.1));
                    members.push((other, side != (a.1 == b.1)));
                }
            }
            next += 1;
        }
        let minority = 2 * members.iter().filter(|member| member.1).count() <= members.len();
        for (face, _) in members.into_iter().filter(|member| member.1 == minority) {
            faces[face].flip();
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
