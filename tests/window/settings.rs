use egui_kittest::kittest::{NodeT, Queryable};

use crate::driver::Driver;
use crate::step::{self, RED};

const VERSION_1: &str = include_str!("settings/version-1.ron");
const WITH_TOOLS: &str = include_str!("settings/version-1-tools.ron");

#[test]
fn units_and_recent_files_outlast_the_window() {
    let mut driver = Driver::with_rig();
    for label in ["View", "Units", "Inches"] {
        driver.click(label);
    }
    driver.restart();
    driver.click("rig.step");
    driver.wait_for("X 1.5748 in\nY 0.7874 in\nZ 0.7874 in");
}

#[test]
fn version_1_is_read() {
    let mut driver = Driver::start(&[("settings.ron", VERSION_1), ("cube.stp", &step::assembly(&[RED], 1))]);
    assert!(driver.shows("bracket.step"));
    assert_eq!(driver.harness.ctx.options(|options| options.theme_preference), egui::ThemePreference::Dark);
    driver.open_by_path("cube.stp");
    driver.wait_for("0.93 in²");
    let saved = std::fs::read_to_string(driver.path("settings.ron")).unwrap();
    assert!(VERSION_1.lines().all(|line| saved.contains(line)) && saved.contains("cube.stp"), "{saved}");
}

#[test]
fn damaged_settings_and_those_of_a_later_release_are_not_overwritten() {
    let later = VERSION_1.replace("version: 1,", "version: 900, marvels: [1, 2],");
    for (text, complaint) in [("(theme: ", true), (&*later, false)] {
        let mut driver = Driver::start(&[("settings.ron", text), ("cube.stp", &step::assembly(&[RED], 1))]);
        assert_eq!(driver.shows("Could not read the settings"), complaint);
        if complaint {
            driver.click("OK");
        }
        driver.open_by_path("cube.stp");
        driver.wait_for("12 triangles");
        assert_eq!(std::fs::read_to_string(driver.path("settings.ron")).unwrap(), text);
    }
}

fn open_flatten_page(driver: &mut Driver) {
    driver.open_by_path("cube.stp");
    driver.wait_for("12 triangles");
    driver.click("Flatten");
}

#[test]
fn a_tool_s_options_outlast_the_window_and_only_those_that_changed_are_written() {
    let mut driver = Driver::start(&[("cube.stp", &step::assembly(&[RED], 1))]);
    open_flatten_page(&mut driver);
    assert!(!driver.shows("K-factor"));
    driver.click("Sheet metal");
    let saved = std::fs::read_to_string(driver.path("settings.ron")).unwrap();
    assert!(saved.contains("\"sheet_metal\": true") && !saved.contains("k_factor"), "{saved}");
    driver.restart();
    open_flatten_page(&mut driver);
    assert!(driver.shows("K-factor"));
}

#[test]
fn options_that_are_not_understood_cost_no_others_and_are_kept() {
    let mut driver = Driver::start(&[("settings.ron", WITH_TOOLS), ("cube.stp", &step::assembly(&[RED], 1))]);
    open_flatten_page(&mut driver);
    assert_eq!(driver.harness.get_by_label("Neutral layer").accesskit_node().numeric_value(), Some(0.33));
    // A grid of that size would be refused.
    driver.click("Surface");
    driver.click("Make a flat pattern");
    driver.wait_for("Lies flat exactly");
    let saved = std::fs::read_to_string(driver.path("settings.ron")).unwrap();
    assert!(WITH_TOOLS.replace("true", "false").lines().all(|line| saved.contains(line)), "{saved}");
}

#[test]
fn a_demonstration_leaves_the_user_s_options_as_they_were() {
    let mut driver = Driver::start(&[("settings.ron", WITH_TOOLS), ("cube.stp", &step::assembly(&[RED], 1))]);
    driver.click("Exact unrolling");
    driver.wait_for("Lies flat exactly");
    assert!(!driver.shows("K-factor"));
    open_flatten_page(&mut driver);
    assert!(driver.shows("K-factor"));
}
