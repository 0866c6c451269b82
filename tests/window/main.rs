//! The window, driven by its labels and the mouse as a user would, with no display.

mod detail;
mod driver;
mod opening;
mod pictures;
mod selecting;
mod settings;
mod step;
mod viewing;
