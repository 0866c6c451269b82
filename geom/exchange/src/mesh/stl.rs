//! Binary STL.

use std::io::{self, Write};

use glam::Vec3;
use planish_model::Progress;

use super::{Instance, step, wound};

const RECORD_BYTES: usize = 50;

/// Small enough to stay in the cache until it is written.
const BUFFER_RECORDS: usize = 5400;

pub(super) fn write(
    out: &mut dyn Write,
    bodies: &[Instance],
    triangles: u32,
    progress: &Progress,
) -> io::Result<()> {
    out.write_all(format!("{:80}", "Planish binary STL, millimetres").as_bytes())?;
    out.write_all(&triangles.to_le_bytes())?;
    let mut records = Vec::<[u8; RECORD_BYTES]>::with_capacity(BUFFER_RECORDS.min(triangles as usize));
    let mut positions = Vec::<Vec3>::new();
    for body in bodies {
        let mirrored = body.is_mirrored();
        for face in &body.mesh.faces {
            positions.clear();
            // Adding zero turns -0 into 0, so that equal points have equal bits.
            positions
                .extend(face.positions.iter().map(|&p| body.placement.transform_point3(p).as_vec3() + 0.0));
            for batch in face.triangles.chunks(BUFFER_RECORDS) {
                if records.len() + batch.len() > BUFFER_RECORDS {
                    out.write_all(records.as_flattened())?;
                    records.clear();
                }
                records
                    .extend(batch.iter().map(|&t| record(wound(t, mirrored).map(|i| positions[i as usize]))));
            }
        }
        step(progress)?;
    }
    out.write_all(records.as_flattened())
}

#[inline]
fn record([a, b, c]: [Vec3; 3]) -> [u8; RECORD_BYTES] {
    let mut bytes = [0; RECORD_BYTES];
    for (i, vector) in [(b - a).cross(c - a).normalize_or_zero(), a, b, c].into_iter().enumerate() {
        for (k, value) in vector.to_array().into_iter().enumerate() {
            bytes[12 * i + 4 * k..][..4].copy_from_slice(&value.to_le_bytes());
        }
    }
    bytes
}
