//! Flattening through the window.

use egui::{Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::Queryable;

use crate::driver::Driver;

/// A dome of 200 triangles, 100 mm square, as OBJ.
pub(crate) fn dome() -> String {
    let mut text = String::new();
    for (x, y) in (-5..=5).flat_map(|x| (-5..=5).map(move |y| (10 * x, 10 * y))) {
        text += &format!("v {x} {y} {}\n", f64::from(x * x + y * y) / -200.0);
    }
    for a in (0..10).flat_map(|i| (1..=10).map(move |j| 11 * i + j)) {
        text += &format!("f {a} {} {} {}\n", a + 11, a + 12, a + 1);
    }
    text
}

impl Driver {
    pub(crate) fn wait_for_pattern(&mut self, label: &str) {
        self.wait_until(label, |driver| driver.shows(label) && !driver.shows("Drawing the pattern"));
    }

    /// A window tall enough for the whole page, on the dome.
    fn with_flattened_dome() -> Self {
        let mut driver = Self::start(&[("dome.obj", &dome())]);
        driver.harness.set_size(vec2(1000.0, 1300.0));
        driver.open_by_path("dome.obj");
        driver.wait_for("200 triangles");
        driver.key(Key::U);
        driver.wait_for_pattern("Over the limit");
        driver
    }
}

#[test]
fn a_picked_face_is_flattened_and_exported_and_an_edit_takes_the_pattern_away() {
    let mut driver = Driver::with_rig();
    driver.click("Flatten");
    let green = driver.patches()[1].bounds.center();
    driver.click_at(green + vec2(20.0, 20.0), PointerButton::Primary);
    assert!(driver.shows("1 selected face"));
    driver.click("Make a flat pattern");
    driver.wait_for_pattern("Lies flat exactly");
    assert!(driver.shows("400 mm²") && driver.shows("Flat pattern"));

    driver.click("Export menu");
    driver.click("Export SVG…");
    driver.key(Key::Enter);
    driver.wait_for("Saved rig.svg");
    assert!(std::fs::read_to_string(driver.path("rig.svg")).unwrap().contains("width=\"3"));

    driver.harness.key_press_modifiers(Modifiers::COMMAND, Key::D);
    driver.wait_until("the pattern to go", |driver| !driver.shows("Flat pattern"));
}

#[test]
fn one_cursor_is_in_both_views_and_cutting_meets_the_limit() {
    let mut driver = Driver::with_flattened_dome();
    assert!(driver.shows("Histogram of strain"));
    for view in ["3D view", "Flat pattern"] {
        driver.harness.remove_cursor();
        driver.wait_until("no cursor", |driver| {
            !driver.labels().iter().any(|label| label.starts_with("Piece 1:"))
        });
        driver.harness.hover_at(driver.harness.get_by_label(view).rect().center());
        driver.wait_for_words("Piece 1: stretch");
    }
    driver.click("Angle");
    driver.wait_for_pattern("Histogram of change of angle");
    driver.click("Cut until the limit holds");
    driver.wait_for_pattern("Within the limit");
    assert!(driver.shows("Seams"));
    driver.click("Close the pattern");
    assert!(!driver.shows("Flat pattern") && !driver.shows("Within the limit"));
}

#[test]
fn a_drawn_seam_is_cut_and_cleared() {
    let mut driver = Driver::with_flattened_dome();
    driver.click("Draw a seam");
    let middle = driver.view().center();
    driver.click_at(middle - vec2(40.0, 0.0), PointerButton::Primary);
    driver.click_at(middle + vec2(40.0, 10.0), PointerButton::Primary);
    driver.wait_for_pattern("Seams");
    driver.key(Key::Escape);
    driver.click("Clear the seams");
    driver.wait_until("no seams", |driver| !driver.shows("Seams"));
}

#[test]
fn methods_are_compared_and_one_is_taken_from_the_table() {
    let mut driver = Driver::with_flattened_dome();
    driver.click("Method");
    driver.click("Compare methods");
    driver.wait_for("Line heating, principal: unsuited");
    let row = driver.labels().into_iter().find(|label| label.starts_with("Nearly developable: 1 ")).unwrap();
    driver.click(&row);
    driver.wait_for_pattern("Seeds tried");
}

#[test]
fn the_sample_bracket_unfolds_before_the_eye() {
    let sample = include_str!("../../assets/samples/sheet-metal.step");
    let mut driver = Driver::start(&[("bracket.step", sample)]);
    driver.wait_for("Flatten");
    driver.click("Flatten");
    driver.click("Sheet metal");
    driver.click("Make a flat pattern");
    driver.wait_for_pattern("Thickness");
    driver.wait_for_words("90° ");
    driver.click("Fold or unfold");
    driver.wait_until("the blank to lie flat", |driver| {
        let slider = driver.harness.get_by_label("Unfold");
        egui_kittest::kittest::NodeT::accesskit_node(&slider).numeric_value() == Some(1.0)
    });
}
