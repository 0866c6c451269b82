//! The views of the model and of its flat pattern, and what the mouse does in them.

mod aim;
mod canvas;
mod cube;
mod input;

pub(crate) use self::aim::{Aim, Sights, Snap, Tool};
pub(crate) use self::canvas::Canvas;
pub(crate) use self::cube::{paint_axes, view_cube};
pub(crate) use self::input::{Pointer, ViewInput};
