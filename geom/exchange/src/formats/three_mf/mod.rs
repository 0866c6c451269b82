//! 3MF, by its core specification.

use std::io::{self, BufWriter, Write};

use glam::{DAffine3, DVec3, dvec3};
use planish_mesh::is_closed;
use planish_model::Progress;
use rustc_hash::FxHashMap;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::mesh::weld::{Welded, weld_all};
use crate::mesh::write::{Export, Instance, rounded, step, wound};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;

const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;

/// Programs disagree about mirroring transforms, so a mirrored body is stored mirrored by this.
const MIRROR: DVec3 = dvec3(-1.0, 1.0, 1.0);

/// The id of the materials; objects follow.
const MATERIALS_ID: usize = 1;

pub(super) fn write(out: &mut dyn Write, export: &Export) -> io::Result<u64> {
    let Export { bodies, progress, .. } = *export;
    let welded = weld_all(bodies);
    let (mut numbers, mut objects, mut items) = (FxHashMap::default(), Vec::new(), Vec::new());
    for body in bodies {
        let mesh = &welded[&body.mesh_key()];
        if mesh.faces.iter().any(|face| !face.is_empty()) {
            let id = *numbers.entry((body.appearance(), body.is_mirrored())).or_insert_with(|| {
                objects.push((body, mesh));
                MATERIALS_ID + objects.len()
            });
            items.push((id, body));
        }
    }

    let mut archive = ZipWriter::new_stream(out);
    let options = SimpleFileOptions::default().compression_level(Some(2));
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        archive.start_file(name, options)?;
        write!(archive, "{DECLARATION}{text}")?;
    }
    // Several slicers cannot read Zip64, so it is used only where the text may pass 4 GB.
    let triangles: usize = objects.iter().map(|(body, _)| body.mesh.triangle_count()).sum();
    archive.start_file("3D/3dmodel.model", options.large_file(triangles > 12_000_000))?;
    let mut text = BufWriter::with_capacity(1 << 16, &mut archive);
    write_model(&mut text, &objects, &items, progress)?;
    text.into_inner()?;
    archive.finish()?;
    Ok(export.triangles)
}

fn write_model(
    out: &mut impl Write,
    objects: &[(&Instance, &Welded)],
    items: &[(usize, &Instance)],
    progress: &Progress,
) -> io::Result<()> {
    let namespace = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
    writeln!(out, "{DECLARATION}<model unit=\"millimeter\" xmlns=\"{namespace}\">")?;
    writeln!(out, "<metadata name=\"Application\">Planish</metadata>\n<resources>")?;
    writeln!(out, "<basematerials id=\"{MATERIALS_ID}\">")?;
    let mut materials = FxHashMap::default();
    let faces = objects.iter().flat_map(|(body, mesh)| (0..mesh.faces.len()).map(move |face| (body, face)));
    for colour in faces.map(|(body, face)| body.colour(face).to_bytes()) {
        if !materials.contains_key(&colour) {
            materials.insert(colour, materials.len());
            writeln!(out, "<base name=\"#{0:08X}\" displaycolor=\"#{0:08X}\"/>", u32::from_be_bytes(colour))?;
        }
    }
    writeln!(out, "</basematerials>")?;
    for (index, (body, mesh)) in objects.iter().enumerate() {
        let material = |face: usize| materials[&body.colour(face).to_bytes()];
        write_object(out, MATERIALS_ID + 1 + index, body, mesh, material)?;
        step(progress)?;
    }
    writeln!(out, "</resources>\n<build>")?;
    for (id, body) in items {
        let unmirror = DAffine3::from_scale(if body.is_mirrored() { MIRROR } else { DVec3::ONE });
        let numbers = (body.placement * unmirror).to_cols_array().map(|number| (number + 0.0).to_string());
        writeln!(out, "<item objectid=\"{id}\" transform=\"{}\"/>", numbers.join(" "))?;
    }
    writeln!(out, "</build>\n</model>")
}

fn write_object(
    out: &mut impl Write,
    id: usize,
    body: &Instance,
    mesh: &Welded,
    material: impl Fn(usize) -> usize,
) -> io::Result<()> {
    let (name, usual, mirrored) = (escaped(body.name), material(0), body.is_mirrored());
    // Only a surface may be open.
    let kind = if is_closed(mesh.faces.iter().flatten().copied()) { "model" } else { "surface" };
    write!(out, "<object id=\"{id}\" type=\"{kind}\" name=\"{name}\" ")?;
    writeln!(out, "pid=\"{MATERIALS_ID}\" pindex=\"{usual}\">")?;
    writeln!(out, "<mesh>\n<vertices>")?;
    for &position in &mesh.positions {
        let [x, y, z] = rounded(if mirrored { position * MIRROR } else { position });
        writeln!(out, "<vertex x=\"{x}\" y=\"{y}\" z=\"{z}\"/>")?;
    }
    writeln!(out, "</vertices>\n<triangles>")?;
    for (index, face) in mesh.faces.iter().enumerate() {
        let of_face = material(index);
        let colour = (of_face != usual).then(|| format!(" pid=\"{MATERIALS_ID}\" p1=\"{of_face}\""));
        let colour = colour.unwrap_or_default();
        for &triangle in face {
            let [a, b, c] = wound(triangle, mirrored);
            writeln!(out, "<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"{colour}/>")?;
        }
    }
    writeln!(out, "</triangles>\n</mesh>\n</object>")
}

/// Text for an attribute. Characters that XML cannot hold become spaces.
fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
