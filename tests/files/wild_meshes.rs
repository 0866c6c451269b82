//! STL, OBJ and PLY as other programs write them.

use std::path::Path;

use planish_exchange::{ReadOptions, Source, read_file};
use planish_model::{Model, Progress};

use crate::{assert_close, measures, open, try_open};

const CORNERS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [4.5, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 2.0]];
const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
/// A sixth of the product of the tetrahedron's three square edges.
const VOLUME: f64 = 6.0;

/// Each corner on a line, between a start and an end.
fn vertices(start: &str, end: &str) -> String {
    CORNERS.map(|[x, y, z]| format!("{start}{x} {y} {z}{end}\n")).concat()
}

fn obj_faces() -> String {
    FACES.map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1)).concat()
}

fn obj() -> String {
    vertices("v ", "") + &obj_faces()
}

fn text_stl(name: &str) -> String {
    let facet = |face: [usize; 3]| {
        let corners = face.map(|corner| CORNERS[corner]).map(|[x, y, z]| format!("vertex {x} {y} {z}\n"));
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", corners.concat())
    };
    format!("solid {name}\n{}endsolid {name}\n", FACES.map(facet).concat())
}

fn binary_stl(header: &[u8], count: u32, attribute: u16) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(count.to_le_bytes());
    for face in FACES {
        bytes.extend([0; 12]);
        bytes.extend(face.into_iter().flat_map(|corner| CORNERS[corner]).flat_map(f32::to_le_bytes));
        bytes.extend(attribute.to_le_bytes());
    }
    bytes
}

/// `properties` follow a vertex's coordinates, with these `values`.
fn ply(properties: &str, values: &str, face_count: usize) -> String {
    let faces = FACES.map(|[a, b, c]| format!("3 {a} {b} {c}\n")).concat();
    format!(
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n{properties}\
         element face {face_count}\nproperty list uchar int vertex_indices\nend_header\n{}{faces}",
        vertices("", values)
    )
}

#[track_caller]
fn assert_whole(model: &Model) {
    assert_close(measures(model).volume_mm3, VOLUME, 1e-9);
}

fn said(model: &Model) -> String {
    Vec::from_iter(model.problems.iter().map(|problem| format!("{:?}: {problem}", problem.severity)))
        .join("\n")
}

fn colour(model: &Model) -> Option<[u8; 4]> {
    model.placed_bodies()[0].style.face_colour(0).map(|colour| colour.to_bytes())
}

fn polygon(corners: &[(f64, f64)]) -> Source {
    // In a tilted plane, in which lengths are as they are in x and y.
    let points: String = corners.iter().map(|(x, y)| format!("v {} {y} {}\n", 0.6 * x, 0.8 * x)).collect();
    let indices: String = (1..=corners.len()).map(|index| format!(" {index}")).collect();
    try_open("polygon.obj", format!("{points}f{indices}\n")).unwrap()
}

#[test]
fn a_comb_of_any_size_has_its_area() {
    for teeth in [2, 7, 100, 5000] {
        let width = f64::from(2 * teeth - 1);
        let mut corners = vec![(width, 0.0), (0.0, 0.0)];
        for left in (0..teeth).map(|tooth| f64::from(2 * tooth)) {
            corners.extend([(left, 1.0), (left, 9.0), (left + 1.0, 9.0), (left + 1.0, 1.0)]);
        }
        let source = polygon(&corners);
        assert_eq!(said(source.model()), "");
        assert_close(measures(source.model()).area_mm2, width + 8.0 * f64::from(teeth), 1e-9);
    }
}

#[test]
fn a_polygon_may_bridge_to_a_hole_but_one_that_crosses_itself_is_an_error() {
    let ring = |radius: f64, turn: f64| {
        (0..=40)
            .map(move |step| turn * f64::from(step % 40) / 40.0)
            .map(move |a| (radius * a.cos(), radius * a.sin()))
    };
    let turn = std::f64::consts::TAU;
    let washer = polygon(&Vec::from_iter(ring(5.0, turn).chain(ring(3.0, -turn))));
    assert_eq!(said(washer.model()), "");
    assert_close(measures(washer.model()).area_mm2, 20.0 * (25.0 - 9.0) * (turn / 40.0).sin(), 1e-9);
    let bow = polygon(&[(0.0, 0.0), (4.0, 2.0), (4.0, 0.0), (0.0, 2.0)]);
    assert!(said(bow.model()).starts_with("Error: polygons that cross themselves"));
}

#[test]
fn text_of_any_encoding_line_end_and_decimal_mark_is_the_same_mesh() {
    for (name, text) in [("a.obj", obj()), ("a.stl", text_stl("a")), ("a.ply", ply("", "", 4))] {
        let marked = format!("\u{feff}{text}");
        let spellings: [Vec<u8>; 7] = [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            marked.clone().into(),
            text.replace('\n', "\r").into(),
            text.replace("4.5", "4,5").into(),
            text.replace("4.5", "0.45D+01").into(),
        ];
        spellings.into_iter().for_each(|bytes| assert_whole(open(name, bytes).model()));
    }
}

#[test]
fn only_a_statement_goes_on_after_a_backslash() {
    let faces = obj_faces().replacen("f 1 ", "f 1 \\\n ", 1);
    let text = format!("# from C:\\parts\\\n{}g lid\\\n{faces}", vertices("v ", " # C:\\"));
    assert_whole(open("a.obj", text).model());
    assert_whole(open("a.obj", obj_faces() + &vertices("v ", "")).model());
}

#[test]
fn materials_come_from_every_file_that_is_named_in_any_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    // "Вал" in Windows-1251.
    let name: &[u8] = b"\xc2\xe0\xeb";
    write("other one.mtl", b"newmtl steel\nKd 0 1 0\n");
    write("Вал.mtl", &[b"newmtl ", name, b"\nKd 1,0 0 0\nTr 0.25\n"].concat());
    write(
        "a.obj",
        &[b"mtllib other one.mtl ", name, b".mtl\no ", name, b"\nusemtl ", name, b"\n", obj().as_bytes()]
            .concat(),
    );
    let mut options = ReadOptions::default();
    options.encoding = "windows-1251".parse().ok();
    let model = read_file(&folder.path().join("a.obj"), &options, &Progress::default()).unwrap();
    assert_eq!((said(&model).as_str(), colour(&model)), ("", Some([255, 0, 0, 191])));
    assert_eq!(model.placed_bodies()[0].body.name, "Вал");
}

#[test]
fn colours_are_read_in_each_usual_spelling() {
    let three = |kind: &str, names: [&str; 3]| names.map(|name| format!("property {kind} {name}\n")).concat();
    let (rgb, diffuse) = (["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"]);
    let files: [(&str, Vec<u8>); 13] = [
        ("a.obj", (vertices("v ", " 1 0.2 0") + &obj_faces()).into()),
        ("a.obj", (vertices("v ", " 255 51 0") + &obj_faces()).into()),
        ("a.obj", format!("{}#MRGB {}\n", obj(), "ffff3300".repeat(4)).into()),
        ("a.ply", ply(&three("uchar", diffuse), " 255 51 0", 4).into()),
        ("a.ply", ply(&three("ushort", rgb), " 65535 13107 0", 4).into()),
        ("a.ply", ply(&three("float", ["R", "G", "B"]), " 1 0.2 0", 4).into()),
        ("a.ply", ply(&three("float", rgb), " 255 51 0", 4).into()),
        ("a.ply", ply(&(three("uchar", rgb) + "property uchar alpha\n"), " 255 51 0 0", 4).into()),
        ("a.ply", ply("property uint rgba\n", &format!(" {}", 0xff_ff_33_00_u32), 4).into()),
        ("a.stl", binary_stl(b"VisCAM", 4, 0x8000 | 31 << 10 | 6 << 5)),
        ("a.stl", binary_stl(b"COLOR=\x10\x10\x10\xff", 4, 6 << 5 | 31)),
        ("a.stl", binary_stl(b"COLOR=\xff\x33\x00\xff", 4, 0x8000)),
        ("a.stl", text_stl("a").replacen('\n', "\ncolor 1 0.2 0\n", 1).into()),
    ];
    for (index, (name, bytes)) in files.into_iter().enumerate() {
        let found = colour(open(name, bytes).model());
        assert!(matches!(found, Some([255, 49..=51, 0, 255])), "{index}: {found:?}");
    }
    assert_eq!(colour(open("a.stl", binary_stl(b"plain", 4, 0x2020)).model()), None);
}

#[test]
fn a_count_that_is_too_small_loses_nothing_and_is_said() {
    for (name, bytes) in
        [("a.stl", binary_stl(b"", 3, 0)), ("a.stl", binary_stl(b"", 0, 0)), ("a.ply", ply("", "", 2).into())]
    {
        let source = try_open(name, bytes).unwrap();
        assert_whole(source.model());
        assert!(said(source.model()).starts_with("Warning") && said(source.model()).contains("holds 4"));
    }
    assert_whole(open("a.stl", [binary_stl(b"", 4, 0), vec![0; 228]].concat()).model());
    let joined = try_open("a.stl", binary_stl(b"solid twice", 4, 0).repeat(2)).unwrap();
    assert!(said(joined.model()).starts_with("Error: the 284 bytes after triangle 4"));
    let shifted = try_open("a.ply", ply("", "", 4).replace("vertex 4", "vertex 3")).unwrap();
    assert!(said(shifted.model()).starts_with("Error: face 1 has a vertex that is missing"));
}

#[test]
fn strips_alternate_restart_and_turn_corners() {
    for strips in ["6 0 2 1 3 0 2", "9 0 2 1 3 -1 0 1 3 -1\n4 0 0 2 3"] {
        let start =
            "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
        let count = strips.lines().count();
        let element =
            format!("element tristrips {count}\nproperty list int int vertex_indices\nend_header\n");
        assert_whole(open("a.ply", format!("{start}{element}{}{strips}\n", vertices("", ""))).model());
    }
}

#[test]
fn what_a_reader_skips_it_counts() {
    let files = [
        ("a.obj", obj() + "p 1\np 2\n", "single points are not shown (2 of them, from line 9 on)"),
        ("a.obj", obj() + "lod 3\n", "“lod” statements are passed over (line 9)"),
        (
            "a.obj",
            format!("usemtl brass\n{}", obj()),
            "materials that no file defines give no colour (“brass”)",
        ),
        (
            "a.ply",
            ply("property float confidence\n", " 1", 4),
            "of each “vertex”, these are passed over: “confidence”",
        ),
        (
            "a.stl",
            text_stl("a") + "Thank you\n",
            "lines that are not STL are passed over (“Thank” at line 31)",
        ),
    ];
    for (name, text, message) in files {
        assert_eq!(said(try_open(name, text).unwrap().model()), format!("Warning: {message}"));
    }
}

#[test]
fn a_comment_may_state_the_unit_and_the_options_overrule_it() {
    let text = format!("# File units = centimeters\n{}", obj());
    let source = open("a.obj", &text);
    assert_eq!(source.model().header.unit, "cm");
    assert_close(measures(source.model()).volume_mm3, 1e3 * VOLUME, 1e-9);
    let mut options = ReadOptions::default();
    options.unit = "mm".parse().ok();
    let source = Source::of_bytes(text.into(), Path::new("a.obj"), &options, &Progress::default()).unwrap();
    assert_whole(source.model());
    assert!(said(source.model()).contains("taken as mm in place of cm"));
}

#[test]
fn a_pointer_to_a_large_file_is_named_whatever_it_stands_for() {
    let pointer =
        format!("version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 9000\n", "5e".repeat(32));
    for name in ["a.stl", "a.obj", "a.ply", "a.ron", "a.lwm", "a.step"] {
        assert!(try_open(name, &pointer).unwrap_err().contains("git lfs pull"), "{name}");
    }
}
