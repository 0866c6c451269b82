//! A viewer and editor for CAD models.

pub mod cli;
mod detail;
mod fitting;
mod interrupt;
mod maps;
mod meshers;

mod picture;
mod report;
mod save;
#[doc(hidden)]
pub mod window;

#[doc(hidden)]
pub use detail::view_of;
