//! What is round the tools: menus, bars, dialogs, the tree, the start page, and opening and saving files.

mod action;
pub(super) mod app;
mod bar;
mod dialogs;
mod exports;
mod files;
mod gallery;
mod graphics;
mod inspector;
pub(super) mod launch;
mod menus;
mod modal;
mod model_view;
mod offers;
mod options;
mod page;
mod paths;
mod prompts;
mod rail;
mod records;
mod save_formats;
mod saving;
mod session;
mod shortcuts;
mod start;
mod state;
mod status;
mod toolbox;
mod tree;

const ICON: &[u8] = include_bytes!("../../../../assets/icon.png");
