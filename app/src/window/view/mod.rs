//! The views of the model and of its flat pattern, and what the mouse does in them.

mod aim;
mod canvas;
mod cube;
mod cut;
mod explode;
mod input;
mod legend;
mod mapping;
mod marks;
mod pattern;
mod screen;
mod sections;
mod sights;
mod staging;
mod state;
mod viewport;

pub(crate) use self::aim::{Aim, Picking, Pointing, Snap, Snapping};
pub(crate) use self::canvas::{Canvas, distance_to_line};
pub(crate) use self::cut::{Cut, Reference};
pub(crate) use self::marks::{HOVERED, SELECTED, mark_aim};
pub(crate) use self::pattern::panel::{PatternPanel, PatternWish, SEAM};
pub(crate) use self::pattern::picture::{Colouring, PAPERS, Picture};
pub(crate) use self::screen::Screen;
pub(crate) use self::sections::Sections;
pub(crate) use self::staging::{Hovering, Staging};
pub(crate) use self::state::View;
pub(crate) use self::viewport::Viewport;
