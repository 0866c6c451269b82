//! A viewer and editor for CAD models.

pub mod cli;
mod detail;
mod develop_names;
mod fitting;
mod interrupt;
mod maps;
mod meshers;
mod methods;
mod notes;
mod picture;
mod review;
mod save;
#[doc(hidden)]
pub mod window;

#[doc(hidden)]
pub use detail::view_of;
