use crate::driver::Driver;
use crate::step::{self, RED};

const VERSION_1: &str = include_str!("settings/version-1.ron");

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
