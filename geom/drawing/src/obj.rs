//! A mesh in space and the same mesh laid flat, as OBJ.

use std::io::{self, Write};

use glam::{DVec2, DVec3};

/// Triangles whose vertices each have a place in space and a place in the plane.
#[derive(Clone, Copy, Debug)]
pub struct FlatMesh<'a> {
    /// The vertices in space.
    pub space: &'a [DVec3],
    /// The same vertices in the plane.
    pub flat: &'a [DVec2],
    /// The triangles.
    pub triangles: &'a [[u32; 3]],
}

/// Writes each mesh as a numbered object whose `v` are in space and whose `vt` are flat, both in millimetres.
pub fn write_flat_obj(meshes: &[FlatMesh], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Planish, millimetres: v in space, vt in the flat pattern")?;
    let (mut first, mut text) = (1, Vec::new());
    for (index, mesh) in meshes.iter().enumerate() {
        writeln!(text, "o Piece_{}", index + 1)?;
        mesh.space.iter().for_each(|point| push_row(&mut text, b"v", &point.to_array()));
        mesh.flat.iter().for_each(|point| push_row(&mut text, b"vt", &point.to_array()));
        for triangle in mesh.triangles {
            text.push(b'f');
            for (separator, &corner) in triangle.iter().flat_map(|corner| [(b' ', corner), (b'/', corner)]) {
                text.push(separator);
                push_digits(&mut text, first + u64::from(corner), 1);
            }
            text.push(b'\n');
        }
        first += mesh.space.len() as u64;
        out.write_all(&text)?;
        text.clear();
    }
    Ok(())
}

/// Nine decimals, so that the thinnest triangle keeps its shape.
fn push_row(text: &mut Vec<u8>, key: &[u8], values: &[f64]) {
    text.extend(key);
    for value in values {
        text.extend(if *value < 0.0 { &b" -"[..] } else { b" " });
        let decimals = (value.abs().fract() * 1e9).round() as u64;
        push_digits(text, (value.abs() as u64).saturating_add(decimals / 1_000_000_000), 1);
        text.push(b'.');
        push_digits(text, decimals % 1_000_000_000, 9);
    }
    text.push(b'\n');
}

/// The standard formatter takes longer over a pattern than flattening it does.
fn push_digits(text: &mut Vec<u8>, mut number: u64, least: usize) {
    let (mut digits, mut start) = ([b'0'; 20], 20);
    while number > 0 {
        start -= 1;
        digits[start] += (number % 10) as u8;
        number /= 10;
    }
    text.extend_from_slice(&digits[start.min(20 - least)..]);
}
