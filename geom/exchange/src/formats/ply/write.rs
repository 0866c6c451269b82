//! Binary PLY.

use std::io::{self, Write};

use crate::mesh::weld::{Welded, weld_all};
use crate::mesh::write::{Export, step, wound};

pub(crate) fn write(out: &mut dyn Write, export: &Export) -> io::Result<u64> {
    let Export { bodies, progress, .. } = *export;
    let welded = weld_all(bodies);
    let meshes: Vec<&Welded> = bodies.iter().map(|body| &welded[&body.mesh_key()]).collect();
    let vertices: usize = meshes.iter().map(|mesh| mesh.positions.len()).sum();
    let triangles: usize = meshes.iter().flat_map(|mesh| &mesh.faces).map(Vec::len).sum();
    write!(
        out,
        "ply\nformat binary_little_endian 1.0\ncomment Planish, millimetres\n\
         element vertex {vertices}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {triangles}\nproperty list uchar int vertex_indices\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\nend_header\n"
    )?;
    for (body, mesh) in bodies.iter().zip(&meshes) {
        for &position in &mesh.positions {
            let position = body.placement.transform_point3(position).as_vec3() + 0.0;
            out.write_all(position.to_array().map(f32::to_le_bytes).as_flattened())?;
        }
    }
    let mut first = 0;
    for (body, mesh) in bodies.iter().zip(&meshes) {
        let mirrored = body.is_mirrored();
        for (index, face) in mesh.faces.iter().enumerate() {
            let mut record = [3; 17];
            record[13..].copy_from_slice(&body.colour(index).to_bytes());
            for &triangle in face {
                let corners = wound(triangle, mirrored).map(|corner| (first + corner).to_le_bytes());
                record[1..13].copy_from_slice(corners.as_flattened());
                out.write_all(&record)?;
            }
        }
        first += mesh.positions.len() as u32;
        step(progress)?;
    }
    Ok(export.triangles)
}
