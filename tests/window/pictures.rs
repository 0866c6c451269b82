//! Pictures from the window and from `planish render`, and what is said where none can be made.

use std::path::Path;
use std::process::{Command, Output};

use crate::driver::Driver;
use crate::step::{self, GREEN, RED};

pub(crate) fn planish(folder: &Path, arguments: &str) -> Command {
    std::fs::write(folder.join("rig.step"), step::assembly(&[RED, GREEN], 1)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_planish"));
    command.current_dir(folder).args(arguments.split(' ')).env("XDG_CONFIG_HOME", folder);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

pub(crate) fn assert_refused(output: &Output, cause: &str) {
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{complaint}");
    assert!(complaint.contains(cause) && !complaint.contains("panicked"), "{complaint}");
}

/// A picture's size, and how many of its pixels are green.
fn size_and_green(path: &Path) -> ([u32; 2], f64) {
    let picture = image::open(path).unwrap().into_rgb8();
    let green = picture.pixels().filter(|pixel| i32::from(pixel[1]) > i32::from(pixel[0]) + 60).count();
    (picture.dimensions().into(), green as f64)
}

#[test]
fn the_window_saves_its_view_and_asks_before_replacing_a_picture() {
    let mut driver = Driver::with_rig();
    driver.click("File");
    driver.click("Save picture…");
    driver.click("Save");
    driver.wait_for("Saved rig.png");
    let (size, green) = size_and_green(&driver.path("rig.png"));
    assert_eq!(size.map(|side| side as f32), <[f32; 2]>::from(driver.view().size()));
    assert!((green / driver.patches()[1].pixels as f64 - 1.0).abs() < 0.05);
    driver.click("File");
    driver.click("Save picture…");
    assert!(driver.shows("Replace"));
}

#[test]
fn render_draws_at_the_size_view_and_zoom_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = "render rig.step -o out.png --size 400x300 --view front --zoom 0.5 --orthographic --json";
    let output = planish(folder.path(), arguments).output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!([&summary["triangles"], &summary["failed_faces"]], [24, 0]);
    // The green cube is half the rig's width, which is fitted to 86% of the picture's and then halved.
    let (size, green) = size_and_green(&folder.path().join("out.png"));
    assert!(size == [400, 300] && (green.sqrt() - 86.0).abs() < 2.5, "{size:?} {green}");
}

#[test]
fn render_meets_a_finer_pixel_error_with_more_triangles() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("part.step"), include_bytes!("../../assets/samples/freeform.step"))
        .unwrap();
    let [coarse, fine] = [0.5, 0.05].map(|error| {
        let arguments = format!("render part.step -o out.png --size 320x200 --pixel-error {error} --json");
        let output = planish(folder.path(), &arguments).output().unwrap();
        let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!((error / 10.0..=error).contains(&summary["error_px"].as_f64().unwrap()), "{summary}");
        summary["triangles"].as_u64().unwrap()
    });
    assert!(fine > coarse * 3 / 2, "{coarse} {fine}");
}

#[test]
fn render_refuses_what_it_cannot_do_and_spares_the_old_picture() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out.png"), "old").unwrap();
    for (arguments, cause) in [
        ("render rig.step -o out.jpg", "must end in .png"),
        ("render rig.step -o out.png --size 0x5", "such as 1280x800"),
        ("render rig.step -o out.png --size 900000x5", "each side must be from 1 to"),
        ("render rig.step -o out.png --zoom nan", "must be a number"),
        ("render absent.step -o out.png", "absent.step"),
    ] {
        assert_refused(&planish(folder.path(), arguments).output().unwrap(), cause);
    }
    // No machine has the driver of a web browser.
    let mut no_driver = planish(folder.path(), "render rig.step -o out.png");
    assert_refused(
        &no_driver.env("WGPU_BACKEND", "webgpu").output().unwrap(),
        "Install a Vulkan or OpenGL driver",
    );
    assert_eq!(std::fs::read(folder.path().join("out.png")).unwrap(), b"old");
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_the_window_gives_advice() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(&planish(folder.path(), "rig.step").output().unwrap(), "no display could be reached");
}
