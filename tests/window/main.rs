//! The window, driven by its labels and the mouse as a user would, with no display.

mod analysing;
mod checking;
mod detail;
mod developing;
mod driver;
mod editing;
mod flattening;
mod journeys;
mod keeping;
mod measuring;
mod opening;
mod paths;
mod pictures;
mod pmi;
mod records;
mod selecting;
mod settings;
mod shaping;
mod step;
mod viewing;
