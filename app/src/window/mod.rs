//! The window.
//!
//! Each frame, the `panels` show the `state` and collect `action`s, which are then applied to it.
//! Whatever takes time is a `job` on another thread. What belongs to the open files is the `document`.

mod action;
mod aim;
mod analysis;
mod app;
mod developing;
mod document;
mod editing;
mod files;
mod flattening;
mod format;
mod gallery;
mod inspector;
mod job;
mod loading;
mod measures;
mod measuring;
mod navigation;
mod panels;
mod pattern;
mod pmi;
mod refiner;
mod review;
mod selection;
mod settings;
mod shaping;
mod source;
mod state;
mod theme;
mod tree;
mod watch;
mod widgets;

use std::path::PathBuf;

use planish_exchange::ReadOptions;

pub use app::Window;

const ICON: &[u8] = include_bytes!("../../../assets/icon.png");

/// Opens the window on some files and returns when it is closed.
///
/// The error is advice for a machine with no display or no graphics driver.
pub fn run(files: Vec<PathBuf>, options: ReadOptions) -> Result<(), String> {
    let mut viewport = egui::ViewportBuilder::default()
        .with_title("Planish")
        .with_app_id("planish")
        .with_inner_size([1280.0, 800.0])
        .with_min_inner_size([820.0, 520.0])
        .with_drag_and_drop(true);
    viewport.icon = eframe::icon_data::from_png_bytes(ICON).ok().map(Into::into);
    let native = eframe::NativeOptions { viewport, ..Default::default() };
    let create: eframe::AppCreator<'_> =
        Box::new(|creation| Ok(Box::new(Window::new(creation, files, options, settings::default_path())?)));
    // The windowing libraries panic when a system library that they load is missing.
    let start = std::panic::AssertUnwindSafe(|| eframe::run_native("Planish", native, create));
    match std::panic::catch_unwind(start) {
        Ok(result) => result.map_err(|error| advice(&error)),
        Err(panic) => Err(format!("the window stopped: {}", job::panic_message(&*panic))),
    }
}

fn advice(error: &eframe::Error) -> String {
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
    let detail = error.to_string();
    let detail = detail
        .rsplit_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(&*detail, |(_, rest)| rest);
    format!("the window cannot open: {cause}.\nThe system says: {detail}")
}
