//! Measurements on exact shapes.
