//! The bend lines of a blank: down the middle of each bend, with its angle, radius and direction.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use planish_kernel::search::extremes;
use planish_mesh::Sets;

use super::gauge::Solid;
use super::is_smooth;
use crate::mesh::Patch;
use crate::pattern::far_pair;
use crate::{Bend, Note};

pub(super) fn find(
    blank: &Patch,
    solid: &Solid,
    is_formed: impl Fn(usize) -> bool,
    notes: &mut Vec<Note>,
) -> Vec<Bend> {
    let face = |triangle: usize| blank.facets[triangle].face as usize;
    let is_bend = |face: usize| !is_formed(face) && !solid.faces[face].is_flat;
    // A file may divide one bend into several faces.
    let mut bends = Sets::new(solid.faces.len());
    for (side, twin) in (0..blank.triangles.len()).flat_map(|triangle| blank.twins_of(triangle)) {
        let (this, other) = (face(side / 3), face(twin / 3));
        let is_alike = || (solid.faces[this].curvature / solid.faces[other].curvature - 1.0).abs() < 0.02;
        if this != other && is_bend(this) && is_bend(other) && is_alike() && is_smooth(blank.crease(side)) {
            bends.join(this, other);
        }
    }
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    (0..blank.triangles.len())
        .filter(|&t| is_bend(face(t)))
        .for_each(|t| members.entry(bends.find(face(t))).or_default().push(t));
    let bend = |(face, triangles): (usize, Vec<usize>)| {
        let curvature = solid.faces[face].curvature;
        let radius = (1.0 / curvature.abs() - if curvature > 0.0 { solid.thickness } else { 0.0 }).max(0.0);
        let Some((line, angle)) = middle_line(blank, &triangles) else {
            let message = |at| format!("no bend line was found for the curved face at {at}");
            notes.push(Note::warning_at(solid.faces[face].middle, message));
            return None;
        };
        Some(Bend::new(line, angle.copysign(-curvature), radius))
    };
    members.into_iter().filter_map(bend).collect()
}

/// The ruling at which the normal has turned halfway, from end to end of the bend, and how far it turns in all.
fn middle_line(blank: &Patch, triangles: &[usize]) -> Option<([DVec2; 2], f64)> {
    let normals = |triangle: usize| blank.facets[triangle].normals.map(|normal| normal.as_dvec3());
    let mut axis = DVec3::ZERO;
    for [a, b, c] in triangles.iter().map(|&triangle| normals(triangle)) {
        for turn in [a.cross(b), b.cross(c), c.cross(a)] {
            axis += turn * turn.dot(axis).signum();
        }
    }
    let axis = axis.try_normalize()?;
    let turn =
        |from: DVec3, to: DVec3| from.cross(to).dot(axis).atan2(from.dot(to) - from.dot(axis) * to.dot(axis));

    // A curl turns further than any one direction can be measured from, so the angle is carried from vertex to vertex.
    let mut inside = vec![false; blank.triangles.len()];
    triangles.iter().for_each(|&triangle| inside[triangle] = true);
    let (mut angles, mut pending) = (Vec::new(), vec![(triangles[0], normals(triangles[0])[0], 0.0)]);
    inside[triangles[0]] = false;
    while let Some((triangle, known, angle)) = pending.pop() {
        let at_corners = normals(triangle).map(|normal| angle + turn(known, normal));
        angles.push((triangle, at_corners));
        for (k, &angle) in at_corners.iter().enumerate() {
            let twin = blank.twin(3 * triangle + k);
            if let Some(twin) = twin.filter(|twin| std::mem::take(&mut inside[twin / 3])) {
                pending.push((twin / 3, normals(triangle)[k], angle));
            }
        }
    }
    let [least, most] = extremes(angles.iter().flat_map(|at| at.1));
    let mut points = Vec::new();
    for (triangle, at_corners) in angles {
        let corners = blank.flat_corners(triangle);
        let away = at_corners.map(|angle| angle - least.midpoint(most));
        let crossed =
            [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(k, l)| (away[k] < 0.0) != (away[l] < 0.0));
        points.extend(crossed.map(|(k, l)| corners[k].lerp(corners[l], away[k] / (away[k] - away[l]))));
    }
    Some((far_pair(&points)?, most - least))
}
