//! The mesh that is cut and laid flat: its making and repair, true shapes, and paths across it.

pub(crate) mod improve;
mod patch;
mod paths;
mod piece;
pub(crate) mod shapes;
pub(crate) mod weld;

pub(crate) use self::patch::{Facet, Patch, thickened};
