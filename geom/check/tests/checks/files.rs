//! Defects of a file's records, of its assembly, and of what it states.

use planish_check::Code::*;
use planish_exchange::{ReadOptions, Source};

use crate::step::Step;
use crate::*;

fn of_text(text: String) -> Vec<Finding> {
    let progress = Progress::default();
    let source =
        Source::of_bytes(text.into(), "nowhere/in.step".as_ref(), &ReadOptions::default(), &progress)
            .unwrap();
    check(source.model(), Some(&source.audit(&progress).unwrap()), &Profile::default(), &progress).unwrap()
}

/// A block of 1 × 2 × 4 inches in an assembly, which states its volume, area and centroid.
fn rig() -> (Step, step::Product, step::Product) {
    let mut step = Step::default();
    let block = step.block([1.0, 2.0, 4.0]);
    let (part, top) = (step.product("Block", "inch", &[&block.solid]), step.product("Top", "mm", &[]));
    step.place(&top, &part, [5.0, 0.0, 0.0]);
    let shape = step.add(format!("PRODUCT_DEFINITION_SHAPE('','',{})", part.definition));
    let context = step.context("inch");
    let cubic_cm = step.add(
        "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));DERIVED_UNIT_ELEMENT(^,3.);DERIVED_UNIT((^))",
    );
    for item in [
        format!("MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(131.1),{cubic_cm})"),
        format!("MEASURE_REPRESENTATION_ITEM('surface area measure',AREA_MEASURE(28.),{context})"),
        "CARTESIAN_POINT('centre point',(0.5,1.,2.))".into(),
    ] {
        let held = step.add(format!("{item};REPRESENTATION('',(^),{context})"));
        step.add(format!("PROPERTY_DEFINITION('geometric validation property','',{shape});PROPERTY_DEFINITION_REPRESENTATION(^,{held})"));
    }
    (step, part, top)
}

#[track_caller]
fn after(code: Code, sound: &str, damaged: &str) -> Finding {
    let text = rig().0.text();
    assert!(text.contains(sound) && of_text(text.clone()).is_empty());
    only(code, of_text(text.replacen(sound, damaged, 1)))
}

#[test]
fn validation_properties_are_held_against_the_geometry_in_their_own_units() {
    assert_measures(&after(Volume, "131.1)", "140.)"), 100.0 * (140.0 - 8.0 * 2.54f64.powi(3)) / 140.0);
    assert_measures(&after(Area, "(28.)", "(21.)"), 25.0);
    assert_measures(&after(Centroid, "(0.5,1.,2.)", "(0.5,1.,2.1)"), 10.0 / 21f64.sqrt());
}

#[test]
fn damaged_records_are_named_whatever_their_entity() {
    let end = "ENDSEC;\nEND";
    assert!(after(Syntax, end, &format!("#9000=REMARK(45?00);\n{end}")).message.contains("line"));
    assert_eq!(after(DuplicateId, end, &format!("#1=REMARK();\n{end}")).entities, [SourceId(1)]);
    assert_eq!(
        after(MissingRecord, end, &format!("#9000=REMARK('#2',/* #8000 */(#1,#9001));\n{end}")).entities,
        [SourceId(9000)]
    );
}

#[test]
fn a_lost_face_and_its_hole_go_under_the_record_at_fault() {
    for (code, damaged) in [(MissingRecord, "PLANE('',#99999"), (BadAttribute, "PLANE('',1.,#")] {
        let found = after(code, "PLANE('',#", damaged);
        assert_eq!(
            Vec::from_iter(found.consequences.iter().map(|finding| finding.code))[..2],
            [FreeEdge, FaceNotBuilt]
        );
        assert!(found.at.is_some());
    }
}

#[test]
fn defects_of_the_assembly() {
    type Damage = fn(&mut Step, &step::Product, &step::Product);
    let cases: [(Code, Damage); 6] = [
        (AssemblyCycle, |step, _, top| _ = step.place(top, top, [9.0; 3])),
        (Placement, |step, part, top| _ = step.usage(top, part)),
        (Mirror, |step, part, top| {
            let mirror = step.mirror([0.0; 3], 1.0);
            step.place_by(top, part, &mirror);
        }),
        (ExternalFile, |step, _, top| {
            let absent = step.external("Absent", "absent.step");
            step.place(top, &absent, [0.0; 3]);
        }),
        (Unsupported, |step, _, top| {
            let pipe = step.add("SWEPT_DISK_SOLID('',$,1.,$,0.,1.)");
            let pipe = step.product("Pipe", "mm", &[&pipe]);
            step.place(top, &pipe, [0.0; 3]);
        }),
        (MissingUnit, |step, _, _| {
            let text = step.records.iter_mut().find(|record| record.contains("GLOBAL_UNIT")).unwrap();
            *text = "(GEOMETRIC_REPRESENTATION_CONTEXT(3)REPRESENTATION_CONTEXT('',''))".into();
            step.records
                .iter_mut()
                .for_each(|record| *record = record.replace("geometric validation", "other"));
        }),
    ];
    for (code, damage) in cases {
        let (mut step, part, top) = rig();
        damage(&mut step, &part, &top);
        let mut found = of_text(step.text());
        found.retain(|finding| code != AssemblyCycle || finding.code != Placement);
        only(code, found);
    }
}

#[test]
fn knots_that_do_not_fit_their_points_are_an_error_of_the_spline() {
    let (mut step, ..) = rig();
    let points = [0.0, 1.0, 2.0].map(|x| step.point([x, 0.0, 0.0])).join(",");
    let set = step.add(format!("B_SPLINE_CURVE_WITH_KNOTS('',2,({points}),.UNSPECIFIED.,.F.,.F.,(3,3),(1.,0.),.UNSPECIFIED.);GEOMETRIC_CURVE_SET('',(^))"));
    step.product("Wire", "mm", &[&set]);
    assert_eq!(only(CurveKnots, of_text(step.text())).level, Level::Error);
}

#[test]
fn a_mesh_is_checked_by_the_sides_of_its_triangles() {
    let of = |faces: &str| {
        let text = format!("v 0 0 0\nv 6 0 0\nv 0 6 0\nv 0 0 6\nv 9 9 9\nf 1 3 2\nf 1 2 4\nf 2 3 4\n{faces}");
        findings(
            &planish_exchange::read_bytes(
                text.as_bytes(),
                "t.obj",
                &ReadOptions::default(),
                &Progress::default(),
            )
            .unwrap(),
        )
    };
    assert_eq!(of("f 3 1 4"), []);
    assert_eq!(only(FreeEdge, of("")).level, Level::Info);
    only(FaceAgainstNeighbours, of("f 1 3 4"));
    only(OverusedEdge, of("f 3 1 4\nf 1 2 5"));
}
