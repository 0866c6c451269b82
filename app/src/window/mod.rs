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
mod graphics;
mod inspector;
mod job;
mod launch;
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
mod session;
mod settings;
mod shaping;
mod source;
mod state;
mod theme;
mod tree;
mod watch;
mod widgets;

pub use app::Window;
pub use launch::run;

const ICON: &[u8] = include_bytes!("../../../assets/icon.png");
