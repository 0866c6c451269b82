//! Work that must not be lost: to a close, to the graphics device, or to an export.

use std::sync::Arc;

use eframe::egui_wgpu::{RenderState, RendererOptions, WgpuSetup};
use eframe::{App, wgpu};
use egui::{Key, Modifiers, RawInput, ViewportCommand, ViewportEvent, ViewportId, vec2};
use egui_kittest::Harness;
use egui_kittest::wgpu::{WgpuTestRenderer, create_render_state, default_wgpu_setup};
use planish::window::Window;
use planish_exchange::Source;
use planish_render::Gpu;

use crate::driver::Driver;
use crate::step::{self, GREEN, RED};

/// What a Raspberry Pi 4 or an old laptop offers, at best.
fn small_gpu() -> wgpu::Limits {
    wgpu::Limits { max_texture_dimension_2d: 2048, ..wgpu::Limits::downlevel_defaults() }
}

/// The device that the window would ask of that GPU.
fn small_device() -> RenderState {
    let WgpuSetup::CreateNew(mut setup) = default_wgpu_setup() else {
        panic!("the tests make their own device")
    };
    setup.device_descriptor = Arc::new(|_| Gpu::device_for(&small_gpu()));
    create_render_state(setup.into(), RendererOptions::PREDICTABLE)
}

impl Driver {
    /// The rig, with no settings, on a device of the test's own.
    fn on(device: RenderState) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("rig.step");
        std::fs::write(&path, step::assembly(&[RED, GREEN], 1)).unwrap();
        let harness = builder(device).build_eframe(|creation| {
            Window::new(creation, vec![path], Default::default(), None).unwrap().without_system_dialogs()
        });
        let mut driver = Self { harness, folder };
        driver.wait_for("24 triangles");
        driver
    }

    /// A turn of a minimised window, in which eframe calls `logic` and not `ui`.
    fn minimised(&mut self, events: &[ViewportEvent]) -> Vec<ViewportCommand> {
        let mut input = RawInput::default();
        let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
        viewport.minimized = Some(true);
        viewport.events = events.into();
        let (context, window) = (self.harness.ctx.clone(), self.harness.state_mut());
        let mut output =
            context.run_logic(&input, |context| window.logic(context, &mut eframe::Frame::_new_kittest()));
        output.viewport_commands.remove(&ViewportId::ROOT).unwrap_or_default()
    }

    fn save_as(&mut self, name: &str) {
        self.harness.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
        self.settle();
        self.command(Key::A);
        self.type_text(self.path(name).to_str().unwrap());
    }
}

fn builder(device: RenderState) -> egui_kittest::HarnessBuilder<Window> {
    Harness::builder().with_size([1100.0, 1000.0]).renderer(WgpuTestRenderer::from_render_state(device))
}

#[test]
fn a_minimised_window_with_changes_comes_back_and_asks_before_it_closes() {
    let mut driver = Driver::editing();
    assert_eq!(driver.minimised(&[ViewportEvent::Close]), []);
    driver.rename(RED.name, "Bush");
    let commands = driver.minimised(&[ViewportEvent::Close]);
    assert!(
        commands.contains(&ViewportCommand::CancelClose)
            && commands.contains(&ViewportCommand::Minimized(false))
    );
    driver.wait_for("Save the changes?");
    driver.click("Don’t save");
    assert!(!driver.minimised(&[ViewportEvent::Close]).contains(&ViewportCommand::CancelClose));
}

#[test]
fn the_window_starts_on_a_small_gpu_and_keeps_within_its_textures() {
    assert!(!wgpu::Limits::default().check_limits(&small_gpu()));
    assert!(Gpu::device_for(&small_gpu()).required_limits.check_limits(&small_gpu()));
    let mut driver = Driver::on(small_device());
    let [red, green, _] = driver.patches();
    assert!(red.pixels > 1000 && green.pixels > 1000);

    driver.harness.set_size(vec2(3000.0, 900.0));
    driver.settle();
    assert_eq!(driver.harness.ctx.viewport_rect().size(), vec2(2048.0, 900.0));
    driver.label_with("up to 2048 pixels");
}

#[test]
fn the_changes_and_their_history_outlive_the_graphics_device() {
    let graphics = small_device();
    let mut driver = Driver::on(graphics.clone());
    driver.click("Edit");
    driver.rename(RED.name, "Bush");
    graphics.device.destroy();
    graphics.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    driver.key(Key::Num1);
    driver.wait_until("the loss", |driver| driver.harness.state().graphics_loss().is_some());
    assert_eq!(driver.minimised(&[ViewportEvent::Close]), [ViewportCommand::Close]);
    // egui's painter would panic on any shape.
    assert!(driver.harness.output().shapes.is_empty());

    let Driver { harness, folder } = driver;
    let mut window = harness.into_state();
    let harness = builder(small_device()).build_eframe(|creation| {
        window.move_to(creation).unwrap();
        window
    });
    let mut driver = Driver { harness, folder };
    driver.wait_for("The graphics device stopped working");
    driver.click("OK");
    assert!(driver.is_dirty() && driver.patches()[1].pixels > 1000);
    driver.wait_for_row("Bush", 1);
    driver.command(Key::Z);
    driver.wait_for_row(RED.name, 1);
}

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n";

#[test]
fn a_corrected_unit_scales_one_file_once() {
    let mut driver = Driver::start(&[("tag.obj", TRIANGLE), ("other.obj", TRIANGLE)]);
    driver.open_by_path("tag.obj");
    driver.wait_for_words("X 1 mm\nY 2 mm");
    driver.click("File’s unit");
    driver.click("Read as inch");
    driver.wait_for_words("X 25.4 mm\nY 50.8 mm");
    driver.key(Key::F5);
    driver.wait_for("Reloaded tag.obj");
    driver.wait_for_words("X 25.4 mm\nY 50.8 mm");

    driver.save_as("tag.step");
    driver.key(Key::Enter);
    driver.wait_for_words("Saved tag.step");
    driver.key(Key::F5);
    driver.wait_for("Reloaded tag.step");
    driver.wait_for_words("X 25.4 mm\nY 50.8 mm");
    driver.open_by_path("other.obj");
    driver.wait_for_words("X 1 mm\nY 2 mm");
}

#[test]
fn no_export_replaces_the_model_or_a_file_that_it_refers_to() {
    let obj = format!("mtllib looks.mtl\nusemtl red\n{TRIANGLE}");
    let mut driver = Driver::start(&[("tag.obj", &obj), ("looks.mtl", "newmtl red\nKd 1 0 0\n")]);
    std::fs::hard_link(driver.path("looks.mtl"), driver.path("twin.stl")).unwrap();
    driver.open_by_path("tag.obj");
    driver.wait_for("1 triangle");
    driver.save_as("twin.stl");
    driver.click("Replace");
    driver.wait_for_words("tag.obj refers to twin.stl");
    driver.click("OK");

    driver.key(Key::U);
    driver.wait_for_pattern("Lies flat exactly");
    driver.click("Export menu");
    driver.choose_file("Export OBJ…", "tag.obj");
    driver.click("Replace");
    driver.wait_for_words("tag.obj is the model that is open");
    let read = |name: &str| std::fs::read_to_string(driver.path(name)).unwrap();
    assert!(read("tag.obj") == obj && read("looks.mtl").starts_with("newmtl"));
}

#[test]
fn an_export_says_that_it_holds_what_is_hidden() {
    let mut driver = Driver::editing();
    driver.click_row(RED.name, Modifiers::NONE);
    driver.key(Key::H);
    driver.save_as("rig.stl");
    driver.key(Key::Enter);
    driver.wait_for("Bodies that are hidden in the view are written too (1).");
    assert!(!driver.path("rig.stl").exists());
}

fn rig_in(schema: &str) -> String {
    let rig = step::assembly(&[RED, GREEN], 1);
    let own = rig.split_once("FILE_SCHEMA(('").and_then(|(_, rest)| rest.split_once('\'')).unwrap().0;
    rig.replacen(own, schema, 1)
}

#[test]
fn save_keeps_the_protocol() {
    for schema in ["CONFIG_CONTROL_DESIGN", "AUTOMOTIVE_DESIGN", "SHIP_STRUCTURES"] {
        let mut driver = Driver::start(&[("rig.step", &rig_in(schema))]);
        driver.wait_for("24 triangles");
        let protocol = |driver: &Driver| {
            Source::open(&driver.path("rig.step"), &Default::default(), &Default::default())
                .unwrap()
                .protocol()
        };
        let before = protocol(&driver);
        driver.click("Edit");
        driver.rename(RED.name, "Bush");
        assert_eq!(driver.saved().roots[0].node.children[0].label(), "Bush");
        assert_eq!(protocol(&driver), before, "{schema}");
    }
}

#[test]
fn a_snapshot_in_another_protocol_asks_before_it_replaces_its_home() {
    let mut driver = Driver::start(&[]);
    let (folder, home) = (driver.path("recovery/left"), driver.path("rig.step"));
    std::fs::create_dir_all(&folder).unwrap();
    let note = include_str!("../formats/recovery-1.ron").replace("\"HOME\"", &format!("{home:?}"));
    std::fs::write(folder.join("note.ron"), note).unwrap();
    std::fs::write(folder.join("model.step"), rig_in("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"))
        .unwrap();
    std::fs::write(home, rig_in("CONFIG_CONTROL_DESIGN")).unwrap();
    driver.restart();
    driver.click("Recover");
    driver.wait_for_row(GREEN.name, 1);
    driver.command(Key::S);
    driver.wait_for("The file is AP203, and becomes STEP AP242.");
}
