//! The one list of formats. Dialogs, folder searches, messages, help and the fuzzer all read it, in this order.

use super::recognition::{Parser, Reader};
use super::{Format, Holds, Writer, glb, light, obj, ply, step, stl, three_mf};
use crate::mesh::write::{MeshWriter, Numbers};

/// A format that holds a whole model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// STEP, ISO 10303-242.
    Ap242,
    /// STEP, ISO 10303-214.
    Ap214,
    /// The lightweight model as ISO 10303-21 text.
    Lwm,
    /// The lightweight model as RON.
    Ron,
    /// STEP, ISO 10303-203: the second edition, or the first where a source's records and the edits allow.
    Ap203,
}

/// A format for triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Binary STL in millimetres, with every placement applied.
    Stl,
    /// Wavefront OBJ in millimetres, with one named object for each placed body.
    Obj,
    /// Binary PLY in millimetres, with a colour for each triangle.
    Ply,
    /// 3MF in millimetres, with names, colours and each repeated body once.
    ThreeMf,
    /// Binary glTF in metres with Y up, with the tree, names, instancing, normals and colours.
    Glb,
}

pub(super) static FORMATS: &[Format] = &[
    Format {
        noun: "a STEP file",
        rare_extensions: &["p21"],
        packed_extensions: &["stpZ"],
        has_unit: true,
        reader: Some(Reader { recognise: step::recognise, parser: Parser::Model(step::read) }),
        writer: Writer::Model(
            step::write::encode,
            &[
                (ModelFormat::Ap242, "STEP AP242"),
                (ModelFormat::Ap214, "STEP AP214"),
                (ModelFormat::Ap203, "STEP AP203"),
            ],
        ),
        ..Format::new("STEP", &["step", "stp"], Holds::Exact)
    },
    Format {
        noun: "a lightweight model",
        has_unit: true,
        // It is Part 21, and is told from STEP by its schema once the records are indexed.
        reader: Some(Reader { recognise: |_| None, parser: Parser::Model(step::read) }),
        writer: Writer::Model(light::encode, &[(ModelFormat::Lwm, "Lightweight .lwm")]),
        ..Format::new("LWM", &["lwm"], Holds::Lightweight)
    },
    Format {
        noun: "a lightweight model",
        has_unit: true,
        reader: Some(Reader { recognise: light::recognise_ron, parser: Parser::Model(light::read_ron) }),
        writer: Writer::Model(light::encode, &[(ModelFormat::Ron, "Lightweight .ron")]),
        ..Format::new("RON", &["ron"], Holds::Lightweight)
    },
    Format {
        reader: Some(Reader { recognise: stl::recognise, parser: Parser::Mesh(stl::read) }),
        writer: Writer::Mesh(MeshWriter::new(MeshFormat::Stl, stl::write, Numbers::Single)),
        ..Format::new("STL", &["stl"], Holds::Triangles)
    },
    Format {
        reader: Some(Reader { recognise: obj::recognise, parser: Parser::Mesh(obj::read) }),
        writer: Writer::Mesh(MeshWriter {
            loses_colours: true,
            ..MeshWriter::new(MeshFormat::Obj, obj::write, Numbers::Text)
        }),
        ..Format::new("OBJ", &["obj"], Holds::Triangles)
    },
    Format {
        reader: Some(Reader { recognise: ply::recognise, parser: Parser::Mesh(ply::read) }),
        writer: Writer::Mesh(MeshWriter::new(MeshFormat::Ply, ply::write, Numbers::Single)),
        ..Format::new("PLY", &["ply"], Holds::Triangles)
    },
    Format {
        has_unit: true,
        writer: Writer::Mesh(MeshWriter {
            has_instances: true,
            ..MeshWriter::new(MeshFormat::ThreeMf, three_mf::write, Numbers::Text)
        }),
        ..Format::new("3MF", &["3mf"], Holds::Triangles)
    },
    Format {
        has_unit: true,
        writer: Writer::Mesh(MeshWriter {
            has_instances: true,
            has_lines: true,
            ..MeshWriter::new(MeshFormat::Glb, glb::write, Numbers::Single)
        }),
        ..Format::new("GLB", &["glb"], Holds::Triangles)
    },
    // It makes no model: `read_point_list` takes for a table whatever is no mesh.
    Format {
        rare_extensions: &["tsv", "txt", "pts", "asc"],
        ..Format::new("Points", &["xyz", "csv"], Holds::Points)
    },
];
