//! Wavefront OBJ.

use std::io::{self, Write};

use crate::mesh::weld::weld_all;
use crate::mesh::write::{Export, rounded, step, wound};

pub(crate) fn write(out: &mut dyn Write, export: &Export) -> io::Result<u64> {
    let Export { bodies, progress, .. } = *export;
    writeln!(out, "# Planish, millimetres")?;
    let (welded, mut first) = (weld_all(bodies), 1u64);
    for body in bodies {
        let mesh = &welded[&body.mesh_key()];
        if !mesh.positions.is_empty() {
            writeln!(out, "o {}", one_word(body.name))?;
        }
        for &position in &mesh.positions {
            let [x, y, z] = rounded(body.placement.transform_point3(position));
            writeln!(out, "v {x} {y} {z}")?;
        }
        let mirrored = body.is_mirrored();
        for &triangle in mesh.faces.iter().flatten() {
            let [a, b, c] = wound(triangle, mirrored).map(|index| first + u64::from(index));
            writeln!(out, "f {a} {b} {c}")?;
        }
        first += mesh.positions.len() as u64;
        step(progress)?;
    }
    Ok(export.triangles)
}

/// OBJ has no quoting: a space ends a name, `#` begins a comment and a backslash joins lines.
fn one_word(name: &str) -> String {
    let name = if name.is_empty() { "Body" } else { name };
    name.replace(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\'), "_")
}
