//! The lightweight model in both spellings.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};
use planish_exchange::ModelFormat::{Lwm, Ron};
use planish_exchange::{ReadOptions, Source, read_texture};
use planish_kernel::Curve;
use planish_model::{Material, NoteKind, ProblemKind, Progress, Severity, Shape};

use crate::step::Step;
use crate::*;

/// The foot, post, cup and shade, two bulbs, and the tag at twice its size.
const LAMP_AREA: f64 = 3100.0 + (208.0 + 24.0 + 100.0 + 200.0) * PI + 96.0;

#[test]
fn version_one_opens_whole_in_both_spellings() {
    for (name, text) in [("lamp.ron", LAMP), ("lamp.stp", include_str!("../formats/lightweight-1.lwm"))] {
        let source = open(name, text);
        let (model, stand) = (source.model(), &source.model().roots[0].node.children[0].node);
        assert_close(measures(model).area_mm2, LAMP_AREA, 1e-6);
        assert_close(measures(model).volume_mm3, 6000.0 + (200.0 + 12.0 + 1000.0 / 3.0) * PI, 1e-6);
        assert_eq!(
            (model.roots[0].label(), stand.serial_number.as_str(), model.placed_bodies().len()),
            ("Lamp 등", "S-2", 4)
        );
        assert_eq!(stand.pmi.notes[1].kind, NoteKind::Tolerance { lower: -0.1, upper: 0.3 });
        assert_eq!(stand.bodies[0].style.material.as_ref().unwrap().roughness, 0.25);
        assert_eq!(sights(model)[2].2, [[255, 0, 0, 255]]);
        assert!(sights(model)[3].1.distance(dvec3(-6.0, -44.0, 0.0)) < 1e-9);
    }
}

#[test]
fn edges_through_points_lie_on_their_conics() {
    let source = open("lamp.ron", LAMP);
    let Shape::Brep(brep) = &**source.model().shapes()[0] else { panic!("the stand is not exact") };
    let misses: [fn(DVec3) -> f64; 4] = [
        |p| p.x.hypot(p.y) - 8.0,
        |p| (p.x / 10.0).hypot(p.y / 5.0) - 1.0,
        |p| p.x * p.x + 8.0 - p.z,
        |p| p.x * p.y - 12.0,
    ];
    for (&wire, miss) in brep.wires()[2..].iter().zip(misses) {
        let (edge, span) = (&brep.edges[wire], brep.edge_span(&brep.edges[wire]));
        assert!(!matches!(*edge.curve, Curve::Line { .. }));
        assert!(
            (0..=20).all(|i| miss(edge.curve.point(span.at(f64::from(i) / 20.0))).abs() < 1e-9),
            "edge {wire}"
        );
    }
}

#[test]
fn lwm_survives_a_trip_through_ron_word_for_word() {
    let first = save(open("lamp.ron", LAMP).model(), Lwm, None);
    let ron = save(open("a.lwm", first.text()).model(), Ron, None);
    let second = save(open("b.ron", ron.text()).model(), Lwm, None);
    assert_eq!(first.text(), second.text());
    assert_eq!((ron.losses(), second.losses()), (&[][..], &[][..]));
    for word in [
        "BOX('foot'",
        "CONE('cup'",
        "SURFACE('shade'",
        "EDGE_POINT('cross'",
        "EDGE_STRIDE('rim'",
        ".ELLIPTIC_ARC.",
        "WELD(",
    ] {
        assert!(second.text().contains(word), "{word}");
    }
}

#[test]
fn ron_keeps_shared_parts_and_lwm_says_that_it_does_not() {
    let source = open("lamp.ron", LAMP);
    let again = reopened(source.model(), Ron, None);
    assert_alike(&again, source.model(), 1e-9, "");
    assert_eq!(again.shapes().len(), 3);
    assert!(save(source.model(), Lwm, None).losses()[0].contains("Copies of shared parts"));
}

#[test]
fn a_step_block_becomes_a_box_even_in_a_mirror_unless_its_faces_differ() {
    let mut step = Step::default();
    let (part, block) = step.block_part("Block", [30.0, 20.0, 10.0]);
    let (top, mirror) = (step.product("Top", "mm", &[]), step.mirror([0.0, 0.0, 50.0], 2.0));
    step.place_by(&top, &part, &mirror);
    for entity in ["=BOX(", "=TRIANGLE_SET("] {
        let source = open("in.step", step.text().replace("'copy'", "''"));
        let lwm = save(source.model(), Lwm, None);
        assert!(lwm.text().contains(entity));
        let again = open("out.lwm", lwm.text());
        assert_alike(again.model(), source.model(), 1e-9, entity);
        assert_close(measures(again.model()).volume_mm3, 48_000.0, 1e-9);
        step.paint(&block.faces[5], "0.,0.,1.");
    }
}

#[test]
fn exact_bodies_become_closed_meshes_with_their_edges() {
    let source = open("in.step", include_str!("../../assets/samples/sheet-metal.step"));
    for format in [Lwm, Ron] {
        assert!(
            save(source.model(), format, None).losses().iter().any(|loss| loss.contains("within 0.01 mm"))
        );
        let again = reopened(source.model(), format, None);
        assert_alike(&again, source.model(), 1e-3, "");
        let Shape::Faceted(faceted) = &**again.shapes()[0] else { panic!("it is still exact") };
        assert!(
            faceted.solid
                && faceted.mesh.edges.len() > 20
                && faceted.mesh.edges.iter().all(|edge| !edge.wire)
        );
    }
}

#[test]
fn a_mistake_in_ron_gets_its_line_column_and_cause() {
    let place = |text: &str| LAMP.lines().position(|line| line.contains(text)).unwrap() + 1;
    for (right, wrong, cause) in [
        ("radius: 5", "radius: -5", "must be positive"),
        ("radius: 5", "raduis: 5", "raduis"),
        ("Box(size", "Cube(size", "Cube"),
        ("\"#806020\"", "\"brown\"", "no colour"),
        ("(node: \"Stand\")", "(node: \"Stnad\")", "no node “Stnad”"),
        ("scale: -2", "scale: 0", "impossible"),
        ("(at: (0, 0, 70))", "(at: (0 0, 70))", "comma"),
        ("version: 1", "version: 0", "no version 0"),
    ] {
        let error = try_open("lamp.ron", LAMP.replacen(right, wrong, 1)).unwrap_err();
        assert!(
            error.starts_with(&format!("line {}, column ", place(right))) && error.contains(cause),
            "{error}"
        );
    }
    let error = try_open("lamp.ron", LAMP.replace("(0, 2, 3)", "(0, 2, 4)")).unwrap_err();
    assert!(error.starts_with("line") && error.contains("the point 4, but there are 4"), "{error}");
}

#[test]
fn a_newer_version_says_so() {
    let ron = "// version: 1\nModel(name: \"version: 1 \\\"\", version: 2, nodes: {unknown!})";
    let lwm = save(open("lamp.ron", LAMP).model(), Lwm, None).text().replace("format 1", "format 2");
    for (name, text) in [("new.ron", ron), ("new.lwm", &lwm)] {
        assert!(try_open(name, text).unwrap_err().contains("version 2, from a newer Planish"));
    }
}

#[test]
fn a_ring_of_nodes_is_cut_and_reported() {
    let source =
        try_open("ring.ron", LAMP.replace("id: \"bulb\",", "id: \"bulb\", children: [(node: \"Lamp 등\")],"))
            .unwrap();
    assert_eq!(source.model().problems[0].kind, ProblemKind::AssemblyCycle);
}

#[test]
fn a_bad_record_in_lwm_costs_only_its_primitive() {
    let text = save(open("lamp.ron", LAMP).model(), Lwm, None).text().replace(",50.,2.)", ",50.,-2.)");
    let source = try_open("lamp.lwm", &text).unwrap();
    let [problem] = &source.model().problems[..] else { panic!("{:?}", source.model().problems) };
    assert!(text.contains(&format!("{}=CYLINDER(", problem.id)));
    assert_close(measures(source.model()).area_mm2, LAMP_AREA - 208.0 * PI, 1e-6);
}

#[test]
fn a_texture_goes_along_without_replacing_another_file_and_a_missing_one_is_a_warning() {
    let (here, there) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    image::RgbaImage::from_pixel(2, 3, image::Rgba([9, 8, 7, 255]))
        .save(here.path().join("skin.png"))
        .unwrap();
    std::fs::write(there.path().join("skin.png"), "somebody else's").unwrap();
    let material = Material {
        texture: Some(read_texture(&here.path().join("skin.png")).unwrap()),
        ..Material::default()
    };
    let model = planish_edit::set_material(
        open("lamp.ron", LAMP).model(),
        &[planish_edit::Place::node([0, 3])],
        Some(material),
    );
    let path = there.path().join("lamp.lwm");
    save_at(&path, &model.unwrap().model, Lwm, None).write().unwrap();
    assert_eq!(std::fs::read(there.path().join("skin.png")).unwrap(), b"somebody else's");

    let read = || Source::open(&path, &ReadOptions::default(), &Progress::default()).unwrap();
    let material = read().model().placed_bodies()[3].style.material.clone().unwrap();
    assert_eq!(material.texture.as_ref().unwrap().image.as_ref().unwrap().size, [2, 3]);
    std::fs::remove_file(there.path().join("2-skin.png")).unwrap();
    let problems = read().model().problems.clone();
    assert_eq!(
        Vec::from_iter(problems.iter().map(|p| (p.kind, p.severity))),
        [(ProblemKind::Texture, Severity::Warning)]
    );
}
