//! The window.
//!
//! Each frame, the `panels` show the `state` and collect `action`s, which are then applied to it.
//! Whatever takes time is a `job` on another thread. What belongs to the open files is the `document`.

mod action;
mod app;
mod document;
mod editing;
mod exports;
mod files;
mod gallery;
mod graphics;
mod inspector;
mod launch;
mod panels;
mod session;
mod state;
mod toolbox;
mod tools;
mod view;
mod widgets;

pub use app::Window;
pub use launch::run;

const ICON: &[u8] = include_bytes!("../../../assets/icon.png");
