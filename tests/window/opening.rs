use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Key;

use crate::driver::Driver;
use crate::step::{self, Cube, GREEN, RED};

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_file_given_as_an_argument_shows_its_tree_colours_header_and_figures() {
    let mut driver = Driver::with_rig();
    assert_eq!(driver.rows(), ["Rig", "Red block", "Green block"]);
    let [red, green, _] = driver.patches();
    assert!(red.pixels > 2000 && green.pixels > 2 * red.pixels, "{red:?} {green:?}");
    driver.wait_for("9,000 mm³");
    for label in ["3,000 mm²", "X 40 mm\nY 20 mm\nZ 20 mm", "Test CAD", "Test author", "2024-05-06 07:08:09"]
    {
        assert!(driver.shows(label), "{label}");
    }
}

#[test]
fn each_sample_opens_from_the_start_screen_without_problems() {
    let mut driver = Driver::start(&[]);
    for sample in ["Assembly", "Freeform part", "Sheet-metal part"] {
        assert!(driver.shows("Drop STEP files here"));
        driver.click(sample);
        driver.wait_for("3D view");
        driver.click("Problems");
        assert!(driver.shows("No problems"), "{sample}");
        driver.click("File");
        driver.click("Close");
    }
}

#[test]
fn dropped_files_open_together_and_a_bad_one_is_named() {
    let (red, green) = (step::assembly(&[RED], 1), step::assembly(&[GREEN], 1));
    let mut driver = Driver::start(&[("a.stp", &red), ("notes.txt", "Not a model"), ("b.stp", &green)]);
    for name in ["a.stp", "notes.txt", "b.stp"] {
        let file = Arc::new(Dropped(driver.path(name)));
        driver.harness.input_mut().dropped_files.push(file);
    }
    driver.wait_for("Could not open notes.txt");
    driver.click("OK");
    assert_eq!(driver.rows(), ["Rig", "Red block", "Rig", "Green block"]);
    assert!(driver.shows("24 triangles"));
}

#[test]
fn a_bad_file_gives_its_cause_and_leaves_the_open_model_alone() {
    let mut driver = Driver::with_rig();
    driver.click("Hide Red block");
    std::fs::write(driver.path("letter.step"), "Dear reader,").unwrap();
    for (name, cause) in [("letter.step", "not a STEP file"), ("absent.step", "cannot be read")] {
        driver.open_by_path(name);
        let title = format!("Could not open {name}");
        driver.wait_for(&title);
        assert!(
            driver.labels().iter().any(|label| *label != title && label.contains(cause)),
            "{:#?}",
            driver.labels()
        );
        driver.click("OK");
        assert!(!driver.shows(&title) && driver.shows("Show Red block") && driver.shows("12 triangles"));
    }
}

#[test]
fn a_broken_face_is_listed_by_its_id_and_the_rest_is_shown() {
    let whole = step::assembly(&[RED, GREEN], 1);
    let face = whole.lines().find(|line| line.contains("FACE_SURFACE")).unwrap();
    let (id, _) = face.split_once('=').unwrap();
    let mut driver =
        Driver::start(&[("rig.step", &whole.replace(face, &format!("{id}=FACE_SURFACE('',(#7),#7,.T.);")))]);
    driver.wait_for("22 triangles");
    driver.click("Problems");
    assert!(driver.shows(id), "{:#?}", driver.labels());
}

/// A pipe with no writer holds the reader up for as long as the test likes.
#[cfg(unix)]
#[test]
fn loading_can_be_cancelled_and_the_window_works_meanwhile() {
    let mut driver = Driver::with_rig();
    assert!(std::process::Command::new("mkfifo").arg(driver.path("slow.step")).status().unwrap().success());
    driver.open_by_path("slow.step");
    driver.click("Hide Red block");
    assert!(driver.shows("Progress") && driver.shows("12 triangles"));
    driver.click("Cancel");
    std::fs::write(driver.path("slow.step"), step::assembly(&[RED], 1)).ok();
    driver.settle();
    assert!(!driver.shows("Progress") && !driver.shows("OK"));
    assert_eq!(driver.rows(), ["Rig", "Red block", "Green block"]);
}

#[test]
fn a_file_saved_again_is_reloaded_with_the_same_parts_hidden() {
    let mut driver = Driver::with_rig();
    driver.click("Hide Red block");
    std::fs::write(driver.path("rig.step"), step::assembly(&[RED, Cube { side: 100.0, ..GREEN }], 1))
        .unwrap();
    driver.wait_for("1,001,000 mm³");
    assert!(driver.shows("Reloaded rig.step") && driver.shows("Show Red block"));
}

#[test]
fn cyrillic_names_are_shown_and_found_in_any_case() {
    let cube = Cube { name: r"\X2\04120430043B\X0\", ..RED };
    let mut driver = Driver::start(&[("rig.step", &step::assembly(&[cube, GREEN], 1))]);
    driver.wait_for("Вал");
    driver.harness.key_press_modifiers(egui::Modifiers::COMMAND, Key::F);
    driver.settle();
    driver.type_text("вАЛ");
    assert_eq!(driver.rows(), ["Rig", "Вал"]);
}
