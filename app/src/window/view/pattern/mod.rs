//! The active tool's flat pattern: in a panel of its own, and folding in the 3D view.

pub(super) mod panel;
pub(super) mod picture;
pub(super) mod stage;
pub(super) mod state;
