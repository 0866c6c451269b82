//! STL, OBJ and PLY as mesh bodies.

use planish_exchange::{MeshFormat, ReadOptions, Source, write_mesh};
use planish_model::{Progress, Severity};
use planish_tessellate::{Options, tessellate};

use crate::step::Step;
use crate::*;

/// A 30 × 20 × 10 block with a blue top, in a format.
fn block(format: MeshFormat) -> Vec<u8> {
    let mut step = Step::default();
    let (_, block) = step.block_part("Block", [30.0, 20.0, 10.0]);
    step.paint(&block.faces[5], "0.,0.,1.");
    let (source, file, progress) =
        (open("in.step", step.text()), tempfile::NamedTempFile::new().unwrap(), Progress::default());
    let mesh = tessellate(source.model(), &Options::new(0.1, 0.5), &progress).unwrap();
    write_mesh(file.path(), format, source.model(), &mesh, &progress).unwrap();
    std::fs::read(file.path()).unwrap()
}

#[test]
fn what_is_written_opens_as_a_solid_under_any_name() {
    for format in [MeshFormat::Stl, MeshFormat::Obj, MeshFormat::Ply] {
        let source = open("scan", block(format));
        let measures = measures(source.model());
        assert_eq!((measures.area_mm2.round(), measures.volume_mm3.round()), (2200.0, 6000.0), "{format:?}");
        assert_eq!(sights(source.model())[0].2.contains(&[0, 0, 255, 255]), format == MeshFormat::Ply);
    }
}

#[test]
fn a_file_that_is_cut_short_gives_what_it_has_and_says_so() {
    for format in [MeshFormat::Stl, MeshFormat::Ply] {
        let bytes = block(format);
        let name = if format == MeshFormat::Stl { "cut.stl" } else { "cut.ply" };
        let source = try_open(name, &bytes[..bytes.len() - 5]).unwrap();
        let problem = &source.model().problems[0];
        assert!(problem.severity == Severity::Error && problem.message.contains("cut short"), "{problem}");
        assert!((1000.0..2200.0).contains(&measures(source.model()).area_mm2));
    }
}

#[test]
fn text_stl_has_a_body_for_each_solid_and_names_the_line_of_a_bad_facet() {
    let facet = |z: &str| {
        format!(
            "facet normal 0 0 1\router loop\rvertex 0 0 0\rVERTEX 4 0 0\rvertex 0 3 {z}\rendloop\rendfacet\r"
        )
    };
    let text =
        format!("solid left wing\r{}endsolid\rsolid b\r{}{}endsolid", facet("0"), facet("0"), facet("nan"));
    let source = try_open("two.stl", text).unwrap();
    assert!(outline(source.model()).contains(r#"["left wing", "b"]"#));
    assert_close(measures(source.model()).area_mm2, 12.0, 1e-12);
    assert!(source.model().problems[0].message.starts_with("line 23:"));
}

#[test]
fn obj_fills_concave_polygons_and_takes_colours_from_its_materials() {
    let folder = tempfile::tempdir().unwrap();
    let corners = "v 4 1 0\nv 1 1 0\nv 1 4 0\nv 0 4 0\nv 0 0 0\nv 4 0 0\n";
    std::fs::write(
        folder.path().join("l.obj"),
        format!("mtllib L.MTL\n{corners}o bracket\nusemtl red\nf 1 2 3 \\\n -3 -2 -1\nf 1 2 7\n"),
    )
    .unwrap();
    std::fs::write(folder.path().join("l.mtl"), "newmtl red\nKd 1 0 0\nd 0.6\n").unwrap();
    let source =
        Source::open(&folder.path().join("l.obj"), &ReadOptions::default(), &Progress::default()).unwrap();
    let [(area, _, colours, _)] = &sights(source.model())[..] else { panic!("there is not one body") };
    assert_eq!((*area, &colours[..]), (7.0, &[[255, 0, 0, 153]][..]));
    assert_eq!(source.model().problems.len(), 1);
}

#[test]
fn ply_reads_text_and_big_endian_and_refuses_bare_points_and_absurd_counts() {
    let header = |format: &str, faces: u64| {
        format!(
            "ply\nformat {format} 1.0\nelement vertex 3\nproperty short x\nproperty short y\nproperty short z\n\
             element face {faces}\nproperty list uchar uchar vertex_indices\nend_header\n"
        )
    };
    let big = [
        header("binary_big_endian", 1).as_bytes(),
        &[0i16, 0, 0, -4, 0, 0, 0, 300, 0].map(i16::to_be_bytes).concat(),
        &[3, 0, 1, 2],
    ]
    .concat();
    let points = "0 0 0\n-4 0 0\n0 300 0\n";
    for bytes in [big, (header("ascii", 1) + points + "3 0 1 2\n").into()] {
        assert_close(measures(open("a.ply", bytes).model()).area_mm2, 600.0, 1e-12);
    }
    assert!(try_open("a.ply", header("ascii", 0) + points).unwrap_err().contains("3 points and no faces"));
    assert!(
        try_open("a.ply", header("ascii", 1 << 60) + points + "255 0").unwrap_err().contains("cut short")
    );
}
