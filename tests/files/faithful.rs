//! Saving loses no body, colour, hidden state, unit or accuracy, and names a schema that fits its records.

use std::f64::consts::PI;
use std::path::Path;

use glam::{DAffine3, DVec3};
use planish_edit::{Place, move_by, rename};
use planish_exchange::{Inputs, LengthUnit, ModelFormat, ReadOptions, Source, encode};
use planish_model::{Model, Progress};

use crate::step::Step;
use crate::{assert_alike, assert_close, measures, open, reopened, save, try_open};

fn hidden(model: &Model) -> Vec<bool> {
    model.placed_bodies().iter().map(|placed| placed.body.hidden).collect()
}

/// Copies of a block, of which the file hides those that are asked for.
fn copies(hide: &[bool]) -> Source {
    let mut step = Step::default();
    let ((part, block), top) = (step.block_part("Pin", [1.0, 2.0, 3.0]), step.product("Top", "mm", &[]));
    let plain = step.paint(&block.solid, "0.,0.,1.");
    for (index, &hide) in hide.iter().enumerate() {
        let relation = step.place(&top, &part, [5.0 * index as f64, 0.0, 0.0]).relation;
        if hide {
            let solid = &block.solid;
            step.add(format!("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(),{solid},{plain},({relation}));INVISIBILITY((^))"));
        }
    }
    step.add("APPROVAL_STATUS('approved')");
    open("pins.step", step.text())
}

#[test]
fn one_hidden_occurrence_stays_hidden_through_every_edit_and_format() {
    for hide in [&[false, true, false][..], &[true, false], &[true, true]] {
        let source = copies(hide);
        let moved =
            move_by(source.model(), &[Place::node([0, 0])], DAffine3::from_translation(DVec3::Z)).unwrap();
        let renamed = rename(source.model(), &Place::node([0]), "Other").unwrap();
        for model in [source.model(), &moved.model, &renamed.model] {
            let saved = save(model, ModelFormat::Ap214, Some(&source));
            assert!(
                saved.losses().is_empty() && saved.text().contains("APPROVAL_STATUS"),
                "{:?}",
                saved.losses()
            );
            let kept = open("out", saved.text());
            assert_alike(kept.model(), model, 1e-9, "kept");
            assert_eq!(hidden(kept.model()), hide);
            for format in [ModelFormat::Ap242, ModelFormat::Ron] {
                assert_eq!(hidden(&reopened(model, format, None)), hide);
            }
        }
    }
}

#[test]
fn a_mesh_just_like_an_exact_body_and_a_wire_beside_it_are_bodies_of_their_own() {
    let source = open(
        "a.ron",
        "Model(version: 1, nodes: [(name: \"Sheet\", bodies: [
            (primitives: [(shape: Box(size: (10, 10, 0.01)))]),
            (meshes: [(points: [(0, 0, 0), (10, 0, 0), (10, 10, 0), (0, 10, 0)], triangles: [(0, 1, 2), (0, 2, 3)])]),
            (edges: [(path: Polyline([(0, 0, 5), (10, 0, 5)]))]),
        ])])",
    );
    let saved = save(source.model(), ModelFormat::Ap242, None);
    assert_eq!(hidden(open("out", saved.text()).model()), [false; 3]);
    // In another program's file, the same bodies are a twin and a helper.
    let unmarked = try_open("out", saved.text().replace("Planish bodies", "Layer 1")).unwrap();
    assert_eq!(hidden(unmarked.model()), [false, true]);
    assert!(unmarked.model().problems[0].message.contains("repeats an exact body"));
}

#[test]
fn the_colour_of_an_occurrence_is_said_in_both_forms_and_read_once() {
    let source = open("a.ron", include_str!("../formats/saved-by-0.1/source.ron"));
    let saved = save(source.model(), ModelFormat::Ap242, None);
    for entity in ["PRESENTATION_STYLE_BY_CONTEXT", "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"] {
        assert_eq!(saved.text().matches(entity).count(), 1);
    }
    let overrides = |model: &Model| model.roots[0].node.children[1].overrides.clone();
    assert_eq!(overrides(open("out", saved.text()).model()), overrides(source.model()));
}

fn block(unit: &str, more: &str) -> String {
    let mut step = Step::default();
    let block = step.block([1.0, 2.0, 3.0]);
    let definition = step.product("Block", unit, &[&block.solid]).definition;
    step.add(more.replace('@', &definition));
    step.text()
}

#[test]
fn a_rebuilt_file_claims_the_accuracy_that_its_source_states() {
    let text = block("inch", "APPROVAL_STATUS('')");
    let inch = text.lines().find(|line| line.contains("'inch'")).unwrap().split('=').next().unwrap();
    let text =
        text.replace("(3)GLOBAL_UNIT", "(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#999))GLOBAL_UNIT").replace(
            "DATA;",
            &format!("DATA;#999=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.5),{inch},'','');"),
        );
    let (source, mut inputs) = (open("a.step", text), Inputs::new(Path::new("out")));
    (inputs.source, inputs.rebuild) = (Some(&source), true);
    let saved = encode(source.model(), ModelFormat::Ap242, &inputs, &Progress::default()).unwrap();
    assert_eq!(saved.text().matches("UNCERTAINTY_MEASURE").count(), 1);
    assert!(saved.text().contains("LENGTH_MEASURE(12.7)") && !saved.text().contains("APPROVAL"));
}

#[test]
fn a_corrected_unit_is_what_the_saved_file_states() {
    let with_unit = |name: &str, text: &str, unit: LengthUnit| {
        let mut options = ReadOptions::default();
        options.unit = Some(unit);
        Source::of_bytes(text.into(), Path::new(name), &options, &Progress::default()).unwrap()
    };
    let stated = ["mm", "m", "inch"].map(|unit| block(unit, "APPROVAL_STATUS('')"));
    let unstated = stated[0].replace("GLOBAL_UNIT_ASSIGNED_CONTEXT", "UNHEARD_OF");
    let light =
        "Model(version: 1, nodes: [(name: \"B\", bodies: [(primitives: [(shape: Box(size: (1, 2, 3)))])])])";
    for unit in LengthUnit::ALL {
        for (index, text) in stated.iter().map(String::as_str).chain([&unstated, light]).enumerate() {
            let source = with_unit("a", text, unit);
            assert_eq!(source.model().header.unit.parse(), Ok(unit));
            let saved = save(source.model(), ModelFormat::Ap242, Some(&source));
            assert!(saved.text().contains("APPROVAL_STATUS") || index >= stated.len());
            for model in [source.model(), try_open("out", saved.text()).unwrap().model()] {
                assert_close(measures(model).volume_mm3, 6.0 * unit.mm().powi(3), 1e-9);
            }
        }
    }
}

#[test]
fn records_are_carried_into_ap242_or_stay_in_their_protocol() {
    let approved = block("mm", "APPROVAL_STATUS('approved');APPROVAL(^,'');CC_DESIGN_APPROVAL(^,(@))");
    let source = open(
        "a.step",
        approved.replace("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "CONFIG_CONTROL_DESIGN"),
    );
    assert_eq!((source.protocol(), ModelFormat::keeping(&source)), (Some("AP203"), ModelFormat::Ap203));
    let has = |model: &Model, format: ModelFormat, words: [&str; 2], losses: usize| {
        let saved = save(model, format, Some(&source));
        assert!(words.iter().all(|word| saved.text().contains(word)), "{}", saved.text());
        assert_eq!(saved.losses().len(), losses);
    };
    has(source.model(), ModelFormat::Ap242, ["(('AP242", "=APPLIED_APPROVAL_ASSIGNMENT("], 0);
    let renamed = rename(source.model(), &Place::node([0]), "Other").unwrap().model;
    has(&renamed, ModelFormat::Ap203, ["(('CONFIG_CONTROL_DESIGN'))", "=CC_DESIGN_APPROVAL("], 0);
    let mut coloured = source.model().clone();
    std::sync::Arc::make_mut(&mut coloured.roots[0].node).colour = Some(crate::RED);
    has(&coloured, ModelFormat::Ap203, ["(('AP203_CONFIGURATION", "=CC_DESIGN_APPROVAL("], 1);

    let source = open("a.step", block("mm", "KINEMATIC_STRUCTURE(())"));
    let saved = save(source.model(), ModelFormat::Ap242, Some(&source));
    assert!(saved.text().contains("(('AUTOMOTIVE_DESIGN"));
    assert_eq!(saved.losses(), ["The file stays in AP214, since AP242 has no KINEMATIC_STRUCTURE."]);
}

/// The band of a torus of minor radius 5 between the circles of one radius at z = ±3.
fn band(torus: &str, radius: f64, sense: &str) -> Source {
    let mut step = Step::default();
    let bounds = [(-3.0, ".T."), (3.0, ".F.")].map(|(z, forward)| {
        let (centre, point) = (step.at([0.0, 0.0, z]), step.point([radius, 0.0, z]));
        let vertex = step.add(format!("VERTEX_POINT('',{point})"));
        step.add(format!(
            "CIRCLE('',{centre},{radius:?});EDGE_CURVE('',{vertex},{vertex},^,.T.);ORIENTED_EDGE('',*,*,^,{forward});
             EDGE_LOOP('',(^));FACE_BOUND('',^,.T.)"
        ))
    });
    step.at([0.0; 3]);
    let bounds = bounds.join(",");
    let sheet = step.add(format!(
        "{torus};ADVANCED_FACE('',({bounds}),^,{sense});OPEN_SHELL('',(^));SHELL_BASED_SURFACE_MODEL('',(^))"
    ));
    step.product("Band", "mm", &[&sheet]);
    open("band.step", step.text())
}

#[test]
fn a_torus_that_crosses_its_axis_names_its_sheet() {
    // By Pappus: an arc of ±asin(3/5) has its centroid at 3 / asin(3/5) from its centre.
    let angle = 0.6_f64.asin();
    let area = |major: f64| 2.0 * PI * (major + 3.0 / angle) * 10.0 * angle;
    let outwards = |model: &Model| {
        let mesh = planish_tessellate::tessellate(
            model,
            &planish_tessellate::Options::new(0.1, 0.5),
            &Progress::default(),
        );
        let face = mesh.unwrap().iter().next().unwrap().1.faces[0].clone();
        face.normals[0].as_dvec3().dot(face.positions[0].with_z(0.0)) > 0.0
    };
    for (torus, major, sense, sheet) in [
        ("TOROIDAL_SURFACE('',^,2.,5.)", 2.0, ".T.", ",2.,5.,.T.)"),
        ("TOROIDAL_SURFACE('',^,-2.,5.)", -2.0, ".T.", ",2.,5.,.F.)"),
        ("TOROIDAL_SURFACE('',^,2.,5.)", -2.0, ".F.", ",2.,5.,.F.)"),
    ] {
        let source = band(torus, major + 4.0, sense);
        let saved = save(source.model(), ModelFormat::Ap242, None);
        assert!(
            saved.text().contains("=DEGENERATE_TOROIDAL_SURFACE") && saved.text().contains(sheet),
            "{torus}"
        );
        let saved = open("out", saved.text());
        assert_close(measures(saved.model()).area_mm2, area(major), 1e-6);
        assert!(outwards(source.model()) && outwards(saved.model()), "{torus}");
    }
}

#[test]
fn copies_keep_their_names_in_a_format_that_has_no_occurrences() {
    let source = open(
        "a.ron",
        "Model(version: 1, nodes: [
            (name: \"Board\", children: [(node: \"Chip\", name: \"U1\"), (node: \"Chip\", name: \"Chip:2\"), (node: \"Pair\", name: \"J4\")]),
            (name: \"Pair\", children: [(node: \"Chip\", name: \"NAUO7\")]),
            (name: \"Chip\", bodies: [(name: \"Case\", primitives: [(shape: Sphere(radius: 1))])]),
        ])",
    );
    let model = reopened(source.model(), ModelFormat::Lwm, None);
    assert_eq!(
        Vec::from_iter(model.placed_bodies().iter().map(|placed| &placed.body.name)),
        ["Case (U1)", "Case", "Case"]
    );
    assert_eq!(model.roots[0].node.children[2].label(), "Pair (J4)");
}
