//! Binary STL.
//!
//! Its coordinates have single precision, in which a thin triangle may lose its area. Such triangles are taken out
//! in a way that leaves a closed body closed.

use std::io::{self, Write};

use glam::{DVec3, Vec3};
use planish_mesh::is_collapsed;
use rustc_hash::FxHashMap;

use crate::mesh::write::{Export, Instance, step, wound};
use crate::parallel::map_all;

const RECORD_BYTES: usize = 50;

/// Small enough to stay in the cache until it is written.
const BUFFER_RECORDS: usize = 5400;

/// Mending a triangle may leave its neighbour without area. What is still so after this many rounds is written,
/// since the body would be open without it.
const MENDING_ROUNDS: usize = 12;

type Triangle = [Vec3; 3];

/// Returns the number of triangles written, which is at most that of the meshes.
pub(crate) fn write(out: &mut dyn Write, export: &Export) -> io::Result<u64> {
    let Export { bodies, progress, .. } = *export;
    // The count comes first in the file, so bodies are mended once to be counted and once to be written.
    let mended_counts = map_all(bodies, 1, |body| {
        let mut is_sound = progress.check().is_ok();
        each_triangle(body, |triangle| is_sound &= !has_no_area(triangle));
        (!is_sound && progress.check().is_ok()).then(|| mended(body).len())
    });
    progress.check().map_err(io::Error::other)?;
    let counts = bodies.iter().zip(&mended_counts);
    let counts = counts.map(|(body, count)| count.unwrap_or_else(|| body.mesh.triangle_count()));
    let count = u32::try_from(counts.sum::<usize>()).map_err(io::Error::other)?;

    out.write_all(format!("{:80}", "Planish binary STL, millimetres").as_bytes())?;
    out.write_all(&count.to_le_bytes())?;
    let mut records = Vec::<[u8; RECORD_BYTES]>::with_capacity(BUFFER_RECORDS.min(count as usize));
    for (body, mended_count) in bodies.iter().zip(mended_counts) {
        let mut outcome = Ok(());
        let add = |triangle: Triangle| {
            if records.len() == BUFFER_RECORDS {
                if outcome.is_ok() {
                    outcome = out.write_all(records.as_flattened());
                }
                records.clear();
            }
            records.push(record(triangle));
        };
        match mended_count {
            Some(_) => mended(body).into_iter().for_each(add),
            None => each_triangle(body, add),
        }
        outcome?;
        step(progress)?;
    }
    out.write_all(records.as_flattened())?;
    Ok(count.into())
}

/// Visits a body's triangles as they are placed, in single precision.
fn each_triangle(body: &Instance, mut visit: impl FnMut(Triangle)) {
    let (mirrored, mut positions) = (body.is_mirrored(), Vec::<Vec3>::new());
    for face in &body.mesh.faces {
        positions.clear();
        // Adding zero turns -0 into 0, so that equal points have equal bits.
        let placed = |&point: &DVec3| body.placement.transform_point3(point).as_vec3() + 0.0;
        positions.extend(face.positions.iter().map(placed));
        for &triangle in &face.triangles {
            visit(wound(triangle, mirrored).map(|corner| positions[corner as usize]));
        }
    }
}

#[inline]
fn has_no_area([a, b, c]: Triangle) -> bool {
    (b - a).cross(c - a) == Vec3::ZERO
}

/// A body's triangles, without those that have no area.
///
/// One with two equal corners is dropped: its other two sides are now one. One with three corners in line is
/// dropped too, and the neighbour across its long side is split at the middle corner.
fn mended(body: &Instance) -> Vec<Triangle> {
    let mut triangles = Vec::with_capacity(body.mesh.triangle_count());
    each_triangle(body, |triangle| triangles.push(triangle));
    let side_key = |from: Vec3, to: Vec3| [from, to].map(|end| end.to_array().map(f32::to_bits));
    for _ in 0..MENDING_ROUNDS {
        triangles.retain(|triangle| !is_collapsed(triangle));
        let flat = Vec::from_iter((0..triangles.len()).filter(|&index| has_no_area(triangles[index])));
        if flat.is_empty() {
            break;
        }
        // For the long side of each, the triangle that runs the other way along it, and that side's place in it.
        let mut across = FxHashMap::default();
        for &index in &flat {
            let length =
                |side: &usize| triangles[index][*side].distance_squared(triangles[index][(side + 1) % 3]);
            let longest = (0..3).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
            triangles[index].rotate_left(longest);
            across.insert(side_key(triangles[index][1], triangles[index][0]), None);
        }
        for (index, side) in (0..triangles.len()).flat_map(|index| (0..3).map(move |side| (index, side))) {
            let key = side_key(triangles[index][side], triangles[index][(side + 1) % 3]);
            if let Some(found) = across.get_mut(&key) {
                *found = Some((index, side));
            }
        }
        let mut changed = vec![false; triangles.len()];
        for index in flat {
            let [from, to, middle] = triangles[index];
            match across.get(&side_key(to, from)) {
                _ if changed[index] => {}
                Some(&Some((neighbour, side))) if !changed[neighbour] => {
                    let apex = triangles[neighbour][(side + 2) % 3];
                    (triangles[index], triangles[neighbour]) = ([middle, from, apex], [to, middle, apex]);
                    (changed[index], changed[neighbour]) = (true, true);
                }
                // It is on the rim of a sheet.
                Some(None) => (triangles[index], changed[index]) = ([from; 3], true),
                _ => {}
            }
        }
    }
    triangles.retain(|triangle| !is_collapsed(triangle));
    triangles
}

#[inline]
fn record([a, b, c]: Triangle) -> [u8; RECORD_BYTES] {
    let mut bytes = [0; RECORD_BYTES];
    for (i, vector) in [(b - a).cross(c - a).normalize_or_zero(), a, b, c].into_iter().enumerate() {
        for (k, value) in vector.to_array().into_iter().enumerate() {
            bytes[12 * i + 4 * k..][..4].copy_from_slice(&value.to_le_bytes());
        }
    }
    bytes
}
