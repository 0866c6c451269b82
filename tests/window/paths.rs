//! Giving paths where the desktop has no file dialog.

use egui::Key;

use crate::driver::Driver;
use crate::step::{self, RED};

#[test]
fn a_file_is_found_by_walking_the_folders_and_narrowing_the_list() {
    let mut driver = Driver::with_rig();
    std::fs::create_dir(driver.path("parts")).unwrap();
    for name in ["cube.STP", "other.stp", "notes.doc", ".hidden.stp"] {
        std::fs::write(driver.path("parts").join(name), step::assembly(&[RED], 1)).unwrap();
    }
    driver.click("Open…");
    driver.wait_for("parts");
    driver.click("parts");
    driver.wait_for("other.stp");
    assert!(!driver.shows("notes.doc") && !driver.shows(".hidden.stp"));
    driver.type_text("CU");
    assert!(!driver.shows("other.stp"));
    driver.click("cube.STP");
    driver.wait_for("12 triangles");
}

#[test]
fn a_name_to_save_under_goes_along_and_enter_does_not_replace_a_file() {
    let mut driver = Driver::with_rig();
    std::fs::create_dir(driver.path("pictures")).unwrap();
    std::fs::write(driver.path("pictures/rig.png"), "old").unwrap();
    driver.click("Save picture…");
    driver.wait_for("pictures");
    driver.click("pictures");
    driver.key(Key::Enter);
    assert!(driver.shows("rig.png exists already."));
    driver.click("Parent folder");
    driver.click("Save");
    driver.wait_for("Saved rig.png");
    assert!(driver.path("rig.png").exists());
    assert_eq!(std::fs::read(driver.path("pictures/rig.png")).unwrap(), b"old");
}

#[test]
fn a_folder_that_is_not_there_is_said_to_be_missing() {
    let mut driver = Driver::with_rig();
    driver.click("Open…");
    driver.type_text("nowhere/");
    driver.wait_for_words("This folder cannot be read");
}
