//! Turning meshed faces so that neighbours agree and solids look outwards, whatever the flags said.

use glam::DVec3;
use planish_model::{Brep, ShellKind};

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
    let triangles = |faces: &[Meshed]| -> Vec<[DVec3; 3]> {
        faces
            .iter()
            .flat_map(|face| face.mesh.triangles.iter().map(|t| t.map(|k| face.mesh.positions[k as usize])))
            .collect()
    };
    let (outer, inner) = (triangles(outer), triangles(inner));
    let is_inside = |k: &usize| {
        let point = inner[k * inner.len() / 3].iter().sum::<DVec3>() / 3.0;
        let half_angles = outer.iter().map(|corners| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize_or_zero());
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        });
        half_angles.sum::<f64>().abs() > std::f64::consts::PI
    };
    outer.is_empty() || inner.is_empty() || (0..3).filter(is_inside).count() >= 2
}

/// Six times the signed volume that the triangles enclose.
fn volume(faces: &[Meshed]) -> f64 {
    let origin = faces.iter().find_map(|face| face.mesh.positions.first().copied()).unwrap_or(DVec3::ZERO);
    let of_face = |face: &Meshed| -> f64 {
        let corners = face
            .mesh
            .triangles
            .iter()
            .map(|triangle| triangle.map(|k| face.mesh.positions[k as usize] - origin));
        corners.map(|[a, b, c]| a.dot(b.cross(c))).sum()
    };
    faces.iter().map(of_face).sum()
}
