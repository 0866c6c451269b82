//! A viewer and editor for CAD models.

pub mod cli;
mod picture;
#[doc(hidden)]
pub mod window;
