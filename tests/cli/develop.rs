use std::path::Path;

use planish_develop::Sample;
use planish_exchange::{Inputs, ModelFormat, ReadOptions, encode, read_file};
use planish_model::{Progress, Shape};
use serde_json::Value;

use crate::Folder;

fn with(sample: Sample) -> Folder {
    let encoded =
        encode(&sample.model(), ModelFormat::Ap242, &Inputs::new(Path::new("in.step")), &Progress::default());
    Folder::with(encoded.unwrap().text())
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[test]
fn without_an_output_each_face_gets_its_verdict() {
    let hull = with(Sample::Hull);
    for (limit, verdict) in [("10%", "nearly-developable"), ("0.001", "doubly-curved")] {
        let found = hull.json(&format!("develop in.step --max-strain {limit}"), 0);
        assert_eq!(
            (&found["faces"][0]["verdict"], &found["verdicts"][verdict]),
            (&verdict.into(), &1.into())
        );
    }
    let (table, _) = with(Sample::Scroll).run("develop in.step", 0);
    assert!(table.contains("cone ") && table.contains("cone-pairs") && table.contains("Cone: 1"), "{table}");
}

#[test]
fn the_chosen_method_is_named_with_its_bending_table_and_saved_as_cones() {
    let folder = with(Sample::TangentSurface);
    let (text, _) = folder.run("develop in.step -o out.dxf", 0);
    assert!(
        text.contains("cone-pairs, chosen as it is developable") && text.contains("Half-angle"),
        "{text}"
    );

    let made = folder.json("develop in.step --tolerance 0.02 -o out.step", 0);
    let segments = made["faces"][0]["segments"].as_array().unwrap();
    assert!(number(&made["deviation"]) <= 0.02 && number(&made["faces"][0]["kink"]).to_radians() < 1e-9);
    let step = String::from_utf8(folder.read("out.step")).unwrap();
    assert_eq!(step.matches("CONICAL_SURFACE").count(), segments.len());
    let [source, saved] =
        ["in", "out"].map(|name| number(&folder.json(&format!("info {name}.step"), 0)["area"]));
    assert!((saved / source - 1.0).abs() < 1e-3 && (number(&made["flat_area"]) / saved - 1.0).abs() < 1e-3);

    folder.run("develop in.step --tolerance 0.02 --add -o both.step", 0);
    assert_eq!(folder.json("info both.step", 0)["faces"], segments.len() + 1);
}

#[test]
fn strips_take_tabs() {
    let folder = with(Sample::PiercedDome);
    folder.run("develop in.step --method strips --tolerance 0.5 -o plain.svg", 0);
    folder.run("develop in.step --method strips --tolerance 0.5 --tabs 3 --marks -o tabs.svg", 0);
    let [plain, tabs] = ["plain.svg", "tabs.svg"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    // Eight strips round a window meet in seams that are numbered on both sides.
    assert_eq!((plain.matches(">S7<").count(), tabs.matches(">S7<").count()), (0, 2));
    assert!(tabs.matches("<path").count() > plain.matches("<path").count() + 30);
}

#[test]
fn an_unsuited_face_writes_nothing_and_an_unmet_tolerance_says_what_was_reached() {
    let folder = with(Sample::Dome);
    let (_, error) = folder.run("develop in.step --method cone-pairs -o out.obj", 2);
    assert!(
        error.contains("neither developable nor ruled") && error.contains("the method strips suits it"),
        "{error}"
    );
    assert!(!folder.path("out.obj").exists());
    for (arguments, cause) in [
        ("-o out.png", "must end in"),
        ("-o in.step", "this is the input"),
        ("--tolerance 0 -o out.obj", "--tolerance"),
        ("--faces 999999", "no face #999999"),
        ("--strip 999998,999999 -o out.obj", "no edge #999998"),
        ("--relax -o out.dxf", ".step"),
    ] {
        let (_, error) = folder.run(&format!("develop in.step {arguments}"), 2);
        assert!(error.contains(cause), "{arguments}: {error}");
    }

    let folder = with(Sample::Scroll);
    let (_, error) = folder.run("develop in.step --method cone-pairs --tolerance 1e-9 -o out.obj", 1);
    assert!(error.contains("the error reached is") && folder.path("out.obj").exists(), "{error}");
}

#[test]
fn the_design_tools_write_what_they_report() {
    let folder = with(Sample::Collar);
    let model = read_file(&folder.path("in.step"), &ReadOptions::default(), &Progress::default()).unwrap();
    let [fixed, moving] =
        Sample::strip_edges(&model).unwrap().map(|at| match &*model.placed_bodies()[at.body].body.shape {
            Shape::Brep(brep) => brep.edges[at.edge].id.0,
            Shape::Faceted(_) => panic!("the sample is exact"),
        });
    let strip = folder.json(&format!("develop in.step --strip {fixed},#{moving} --band 2 -o strip.step"), 0);
    assert!(
        number(&strip["twist_after"]["total"]) < 0.5 * number(&strip["twist_before"]["total"])
            && number(&strip["moved"]) <= 2.0
    );
    assert!(
        (number(&folder.json("info strip.step", 0)["area"]) / number(&strip["flat_area"]) - 1.0).abs() < 1e-6
    );

    let folder = with(Sample::Quilt);
    let relaxed = folder.json("develop in.step --relax -o out.step", 0);
    for (name, when) in [("in", "before"), ("out", "after")] {
        let found = number(&folder.json(&format!("develop {name}.step"), 0)["faces"][0]["total_curvature"]);
        assert!((found / number(&relaxed["total_curvature"][when]) - 1.0).abs() < 0.05, "{when}: {found}");
    }
    assert!(
        number(&relaxed["total_curvature"]["after"]) < 0.5 * number(&relaxed["total_curvature"]["before"])
    );
}
