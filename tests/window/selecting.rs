use egui::{Key, Modifiers, PointerButton, vec2};

use crate::driver::Driver;
use crate::step::{self, GREEN, RED};

#[test]
fn selecting_in_the_tree_highlights_in_the_view_and_measures() {
    let mut driver = Driver::with_rig();
    let [red, green, blue] = driver.patches();
    assert_eq!(blue.pixels, 0);
    driver.click_row("Red block", Modifiers::NONE);
    driver.wait_for("1,000 mm³");
    assert!(driver.shows("Selected: Red block"));
    let [still_red, still_green, blue] = driver.patches();
    assert!(still_red.pixels < red.pixels / 10 && still_green.pixels > green.pixels * 9 / 10);
    assert!(blue.pixels > 200 && red.bounds.expand(6.0).contains(blue.bounds.center()), "{blue:?}");

    driver.click_row("Green block", Modifiers::COMMAND);
    driver.wait_for("9,000 mm³");
    assert!(driver.shows("Selected: 2 items"));
    driver.key(Key::Escape);
    assert_eq!(driver.patches()[2].pixels, 0);
}

#[test]
fn clicking_in_the_view_selects_the_part_or_the_face() {
    let mut driver = Driver::with_rig();
    driver.click("Collapse Rig");
    assert_eq!(driver.rows(), ["Rig"]);
    driver.key(Key::Num1);
    let [red, green, _] = driver.patches();
    driver.click_at(green.bounds.center(), PointerButton::Primary);
    assert!(driver.shows("Selected: Green block"));
    assert_eq!(driver.rows(), ["Rig", "Red block", "Green block"]);

    driver.click("Pick faces");
    driver.click_at(red.bounds.center(), PointerButton::Primary);
    driver.wait_for("100 mm²");
    assert!(driver.shows("Face of Red block") && driver.shows("Plane"));

    driver.click_at(driver.view().left_top() + vec2(9.0, 9.0), PointerButton::Primary);
    assert!(!driver.shows("Plane"));
}

#[test]
fn the_eye_hides_and_shows_a_part_or_a_whole_assembly() {
    let mut driver = Driver::with_rig();
    driver.click("Hide Red block");
    let [red, green, _] = driver.patches();
    assert!(red.pixels == 0 && green.pixels > 0 && driver.shows("1 body hidden"));
    driver.click("Hide Rig");
    assert!(driver.patches()[1].pixels == 0 && driver.shows("0 triangles"));
    driver.click("Show Rig");
    assert!(driver.patches()[0].pixels > 0 && driver.shows("24 triangles"));
}

#[test]
fn isolate_ghost_hide_and_show_all() {
    let mut driver = Driver::with_rig();
    let [before, ..] = driver.patches();
    driver.click_row("Red block", Modifiers::NONE);
    driver.click("Isolate");
    let [red, green, _] = driver.patches();
    assert!(red.pixels > 3 * before.pixels && green.pixels == 0);

    driver.click("Show all");
    driver.click("Fit all");
    driver.click_row("Green block", Modifiers::NONE);
    driver.key(Key::G);
    assert!(
        driver.patches()[1].pixels < 500 && driver.shows("24 triangles") && driver.shows("Show Green block")
    );

    let [red, ..] = driver.patches();
    driver.click_at(red.bounds.center(), PointerButton::Secondary);
    driver.click("Hide");
    assert!(driver.shows("Show Red block") && driver.shows("12 triangles"));
}

#[test]
fn a_long_tree_lays_out_only_the_rows_in_sight_and_scrolls_to_a_pick() {
    let mut driver = Driver::start(&[("rig.step", &step::assembly(&[RED, GREEN], 300))]);
    driver.wait_for("7,200 triangles");
    assert!(driver.rows().len() < 30 && !driver.shows("Green block"));
    let [_, green, _] = driver.patches();
    driver.click_at(green.bounds.center(), PointerButton::Primary);
    assert!(driver.rows().len() < 30 && driver.rows().contains(&"Green block".into()));
}

#[test]
fn typing_in_the_search_field_filters_the_tree_and_fires_no_shortcut() {
    let mut driver = Driver::with_rig();
    driver.click_row("Red block", Modifiers::NONE);
    driver.click("Search");
    driver.key(Key::G);
    driver.type_text("green");
    assert_eq!(driver.rows(), ["Rig", "Green block"]);
    driver.key(Key::Escape);
    driver.click("Clear the search");
    assert!(driver.shows("Hide Red block") && driver.shows("Selected: Red block"));
}
