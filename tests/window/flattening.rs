//! Flattening in the window.
