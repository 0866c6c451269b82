//! Checking, comparing and healing through the window.

use egui::Key;

use crate::driver::Driver;
use crate::step::{self, Cube, GREEN, RED};

#[test]
fn a_finding_is_flown_to_repaired_after_a_preview_and_back_after_undo() {
    let sound = step::assembly(&[RED, GREEN], 1);
    let face = sound.find("_FACE(").or(sound.find("FACE_SURFACE(")).unwrap();
    let flipped = format!("{}{}", &sound[..face], sound[face..].replacen(".T.)", ".F.)", 1));
    let mut driver = Driver::start(&[("rig.step", &flipped)]);
    driver.wait_for("24 triangles");
    driver.key(Key::F7);
    driver.wait_for("Not sound");
    assert!(driver.shows("Marker"));
    let before = driver.patches()[1].pixels;
    driver.click(&driver.label_with("contradicts its loops"));
    assert!(driver.label_with("Face #").contains(RED.name) && driver.patches()[1].pixels < before / 10);
    driver.key(Key::Escape);
    driver.choose_file("Save a report…", "report.html");
    driver.wait_for("Saved report.html");
    assert!(std::fs::read_to_string(driver.path("report.html")).unwrap().contains("<img"));

    driver.click("Preview repairs");
    driver.wait_for("Nothing moved");
    assert!(!driver.harness.state().title().starts_with('*'));
    driver.click("Make these repairs");
    driver.wait_for("1 repair was made");
    assert!(driver.shows("Sound") && !driver.shows("Marker"));
    driver.harness.key_press_modifiers(egui::Modifiers::COMMAND, Key::Z);
    driver.wait_for("Not sound");
}

#[test]
fn a_source_is_compared_and_mapped_in_both_directions() {
    let source = step::assembly(&[RED, Cube { x: 20.5, ..GREEN }], 1);
    let mut driver =
        Driver::start(&[("rig.step", &step::assembly(&[RED, GREEN], 1)), ("source.stp", &source)]);
    driver.wait_for("24 triangles");
    let red = driver.patches()[0].bounds.center();
    driver.click("Check");
    driver.choose_file("Compare with a source…", "source.stp");
    driver.wait_for("To source: up to 0.5 mm");
    driver.label_with("has moved by 0.5 mm");
    for (map, legend) in [
        ("To source", "Model to source"),
        ("From source", "Source to model"),
        ("Gaps", "Edge to face"),
        ("Tangency", "Angle between"),
    ] {
        driver.click(map);
        driver.wait_until(legend, |driver| driver.labels().iter().any(|label| label.contains(legend)));
        assert!(!driver.patches()[0].bounds.contains(red), "the red block is still in its own colour");
    }
    driver.click("Stop comparing");
    driver.wait_for("Sound");
}
