//! Flat patterns: surfaces laid flat at true size, with an account of their strain, and drawings to cut from.

mod error;
mod faces;
mod pattern;

pub use error::Error;
pub use faces::{FaceRef, MeshedBody, MeshedFace, choose_faces, default_tolerance_mm, mesh_faces};
pub use pattern::{
    Bend, DrawingOptions, Folding, Mark, Measure, Pattern, PatternFormat, Piece, Place, Strain, Stretch,
};
pub use planish_exchange::Paper;
