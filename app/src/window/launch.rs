//! Opening the window, and opening it anew on another device or adapter when the graphics fail.
//!
//! eframe has one device for the life of a system window. So the application lives here, outside it, and is
//! lent to one system window after another.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Vec2, vec2};
use planish_exchange::{ReadOptions, abandon_outputs};

use super::graphics::{Adapters, Retry};
use super::{ICON, Window, job, settings};

const FIRST_SIZE: Vec2 = vec2(1280.0, 800.0);
const LEAST_SIZE: Vec2 = vec2(820.0, 520.0);

/// An adapter that loses its device sooner than this after opening is not tried again. A later loss is taken for
/// a driver's reset or a wake from sleep.
const SOON: Duration = Duration::from_secs(30);

/// Opens the window on some files and returns when it is closed.
///
/// The error is advice for a machine with no display or no graphics driver.
pub fn run(files: Vec<PathBuf>, options: ReadOptions) -> Result<(), String> {
    let mut window = None;
    // The windowing libraries panic when a system library that they load is missing.
    let outcome = catch_unwind(AssertUnwindSafe(|| keep_open(&mut window, &files, &options)))
        .unwrap_or_else(|panic| Err(format!("the window stopped: {}", job::panic_message(&*panic))));
    let last_words = window.as_mut().map(Window::finish_writing).unwrap_or_default();
    abandon_outputs(|| ());
    let lines = Vec::from_iter(outcome.err().into_iter().chain(last_words));
    if lines.is_empty() { Ok(()) } else { Err(lines.join("\n")) }
}

fn keep_open(window: &mut Option<Window>, files: &[PathBuf], options: &ReadOptions) -> Result<(), String> {
    let (adapters, mut size) = (Adapters::default(), FIRST_SIZE);
    // What went wrong with the best adapter says more than that none is left.
    let mut first_cause = None;
    loop {
        let (context, opened) = (egui::Context::default(), Instant::now());
        let native = native_options(&adapters, &context, size);
        let slot = &mut *window;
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
                    settings::default_path(),
                )?),
            };
            Ok(Box::new(Lent(window)))
        });
        match eframe::run_native_ext("Planish", native, Some(context.clone()), create) {
            Ok(()) => {
                let Some(cause) = window.as_ref().and_then(Window::graphics_loss) else { return Ok(()) };
                first_cause = Some(format!("the graphics device was lost: {cause}"));
                size = (context.viewport_rect().size() * context.zoom_factor()).max(LEAST_SIZE);
                if opened.elapsed() < SOON {
                    adapters.after_failure();
                } else {
                    adapters.forgive();
                }
            }
            Err(error) => match adapters.after_failure() {
                Some(Retry::AtSize(smaller)) => size = smaller,
                Some(Retry::WithNextAdapter) => first_cause = first_cause.or(Some(error.to_string())),
                None => return Err(advice(&error, first_cause)),
            },
        }
    }
}

fn native_options(adapters: &Adapters, context: &egui::Context, size: Vec2) -> eframe::NativeOptions {
    let mut viewport = egui::ViewportBuilder::default()
        .with_title("Planish")
        .with_app_id("planish")
        .with_inner_size(size)
        .with_min_inner_size(LEAST_SIZE.min(size))
        .with_drag_and_drop(true);
    viewport.icon = eframe::icon_data::from_png_bytes(ICON).ok().map(Into::into);
    let mut native = eframe::NativeOptions { viewport, ..Default::default() };
    native.wgpu_options.wgpu_setup = adapters.setup(context, size);
    // The Quit of winit's own menu ends the program with no event that could be answered. Without that menu,
    // Cmd+Q is a key like any other.
    #[cfg(target_os = "macos")]
    {
        use winit::platform::macos::EventLoopBuilderExtMacOS;
        native.event_loop_builder = Some(Box::new(|builder| {
            builder.with_default_menu(false);
        }));
    }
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

fn advice(error: &eframe::Error, first_cause: Option<String>) -> String {
    let cause = match error {
        eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => {
            "no display could be reached. Start Planish from a desktop, or set DISPLAY or WAYLAND_DISPLAY. \
             `planish render FILE -o OUT.png` draws a picture without one"
        }
        _ => {
            "no working graphics driver was found. Install a Vulkan or OpenGL driver for your graphics card, or \
             a software one (on Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1). \
             `planish info` and `planish mesh` need none"
        }
    };
    // winit starts its messages with a place in its own source, which helps nobody here.
    let detail = first_cause.unwrap_or_else(|| error.to_string());
    let detail = detail
        .rsplit_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(&*detail, |(_, rest)| rest);
    format!("the window cannot open: {cause}.\nThe system says: {detail}")
}
