//! Opening the window, and opening it anew on another device or adapter when the graphics fail.
//!
//! eframe has one device for the life of a system window. So the application lives here, outside it, and is
//! lent to one system window after another.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Vec2, vec2};
use planish_exchange::{ReadOptions, abandon_outputs};
use winit::event_loop::EventLoop;

use super::ICON;
use super::app::Window;
use super::graphics::{Adapters, Retry};
use super::session::{self, End};
use crate::window::document::{default_settings_path, panic_message};

const FIRST_SIZE: Vec2 = vec2(1280.0, 800.0);
const LEAST_SIZE: Vec2 = vec2(820.0, 520.0);

/// An adapter that loses its device sooner than this after opening is not tried again. A later loss is taken for
/// a driver's reset or a wake from sleep.
const SOON: Duration = Duration::from_secs(30);

const NO_DISPLAY: &str = "no display could be reached. Start Planish from a desktop, or set DISPLAY or \
    WAYLAND_DISPLAY. `planish render FILE -o OUT.png` draws a picture without one";
const NO_DRIVER: &str = "no working graphics driver was found. Install a Vulkan or OpenGL driver for your \
    graphics card, or a software one (on Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1). \
    `planish info` and `planish mesh` need none";

/// Opens the window on some files and returns when it is closed.
///
/// The error is advice for a machine with no display or no graphics driver.
pub fn run(files: Vec<PathBuf>, options: ReadOptions) -> Result<(), String> {
    let mut window = None;
    // The windowing libraries panic when a system library that they load is missing.
    let outcome = catch_unwind(AssertUnwindSafe(|| keep_open(&mut window, &files, &options)))
        .unwrap_or_else(|panic| Err(format!("the window stopped: {}", panic_message(&*panic))));
    let last_words = window.as_mut().map(Window::finish_writing).unwrap_or_default();
    abandon_outputs(|| ());
    let lines = Vec::from_iter(outcome.err().into_iter().chain(last_words));
    if lines.is_empty() { Ok(()) } else { Err(lines.join("\n")) }
}

fn keep_open(window: &mut Option<Window>, files: &[PathBuf], options: &ReadOptions) -> Result<(), String> {
    let mut event_loop = event_loop().map_err(|error| advice(NO_DISPLAY, &error.to_string()))?;
    let (adapters, mut size) = (Adapters::default(), FIRST_SIZE);
    // What went wrong with the best adapter says more than that none is left.
    let mut first_cause = None;
    loop {
        let (slot, opened) = (&mut *window, &Cell::new(None));
        let create: eframe::AppCreator<'_> = Box::new(move |creation| {
            let window = match slot {
                Some(window) => {
                    window.move_to(creation)?;
                    window
                }
                None => slot.insert(Window::new(
                    creation,
                    files.into(),
                    options.clone(),
                    default_settings_path(),
                )?),
            };
            opened.set(Some(Instant::now()));
            Ok(Box::new(Lent(window)))
        });
        let application =
            eframe::create_native("Planish", native_options(&adapters, size), create, &event_loop);
        let end = session::run(&mut event_loop, application, &|scale| adapters.set_scale(scale));

        let Some((window, opened)) = window.as_ref().zip(opened.get()) else {
            let cause = match end {
                End::Failed(cause) | End::Panicked(cause) => cause,
                End::Closed => "no cause was given".into(),
            };
            match adapters.after_failure() {
                Some(Retry::AtSize(smaller)) => size = smaller,
                Some(Retry::WithNextAdapter) => first_cause = first_cause.or(Some(cause)),
                None if cause.contains("winit") => return Err(advice(NO_DISPLAY, &cause)),
                None => return Err(advice(NO_DRIVER, &first_cause.unwrap_or(cause))),
            }
            continue;
        };
        match (window.graphics_loss(), end) {
            (Some(cause), _) => first_cause = Some(format!("the graphics device was lost: {cause}")),
            (None, End::Closed) => return Ok(()),
            (None, End::Failed(cause) | End::Panicked(cause)) => {
                return Err(format!("the window stopped: {cause}"));
            }
        }
        size = window.size().max(LEAST_SIZE);
        if opened.elapsed() < SOON {
            adapters.after_failure();
        } else {
            adapters.forgive();
        }
    }
}

fn event_loop() -> Result<EventLoop<eframe::UserEvent>, winit::error::EventLoopError> {
    let mut builder = EventLoop::with_user_event();
    // The Quit of winit's own menu ends the program with no event that could be answered. Without that menu,
    // Cmd+Q is a key like any other.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    builder.build()
}

fn native_options(adapters: &Adapters, size: Vec2) -> eframe::NativeOptions {
    let mut viewport = egui::ViewportBuilder::default()
        .with_title("Planish")
        .with_app_id("planish")
        .with_inner_size(size)
        .with_min_inner_size(LEAST_SIZE.min(size))
        .with_drag_and_drop(true);
    viewport.icon = eframe::icon_data::from_png_bytes(ICON).ok().map(Into::into);
    let mut native = eframe::NativeOptions { viewport, ..Default::default() };
    native.wgpu_options.wgpu_setup = adapters.setup(size);
    native
}

/// The application, for as long as one system window lasts.
struct Lent<'a>(&'a mut Window);

impl eframe::App for Lent<'_> {
    fn logic(&mut self, context: &egui::Context, frame: &mut eframe::Frame) {
        self.0.logic(context, frame);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.0.ui(ui, frame);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        self.0.clear_color(visuals)
    }

    /// When macOS ends the program, from the Dock or at logging out, nothing runs after this.
    #[cfg(target_os = "macos")]
    fn on_exit(&mut self) {
        self.0.finish_writing().iter().for_each(|line| eprintln!("{line}"));
    }
}

fn advice(cause: &str, detail: &str) -> String {
    // winit starts its messages with a place in its own source, which helps nobody here.
    let detail = detail
        .rsplit_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(detail, |(_, rest)| rest);
    format!("the window cannot open: {cause}.\nThe system says: {detail}")
}
