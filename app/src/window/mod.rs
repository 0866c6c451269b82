//! The window. Each folder uses only those after it: `shell`, `tools`, `view`, `document`, `widgets`.
//!
//! Each frame, the shell takes in finished jobs, lays out the panels, and then does what they asked for.

mod document;
mod shell;
mod tools;
mod view;
mod widgets;

pub use self::shell::app::Window;
pub use self::shell::launch::run;
