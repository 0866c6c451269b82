//! Flat patterns: surfaces laid flat at true size, with an account of their strain, and drawings to cut from.
//!
//! [`flatten`] takes faces of a model to a [`Pattern`]. Developable faces unroll exactly; others are stretched as
//! little as can be, and cut where they must be. Sheet metal unfolds with a K-factor. A pattern made elsewhere
//! gets the same strain figures, layout and drawings through [`Piece::new`] and [`Pattern::new`].
//!
//! ```
//! use glam::dvec3;
//! use planish_flatten::{Options, choose_faces, flatten};
//! use planish_model::{Body, Brep, Model, Node, Occurrence, Progress, Shape};
//!
//! let block = Body::new("Box", Shape::Brep(Brep::block(dvec3(30.0, 20.0, 10.0))));
//! let part = Node { bodies: vec![block], ..Node::default() };
//! let model = Model { roots: vec![Occurrence::of(part)], ..Model::default() };
//!
//! let net = flatten(&model, &choose_faces(&model, &[])?, &Options::default(), &Progress::default())?;
//! assert_eq!((net.pattern.pieces.len(), net.pattern.pieces[0].bends.len()), (1, 5));
//! assert!((net.pattern.flat_area() - 2200.0).abs() < 1e-9 && net.strain.max() < 1e-12);
//! # Ok::<(), planish_flatten::Error>(())
//! ```

mod error;
mod faces;
mod flatten;
mod lay;
mod mesh;
mod options;
#[doc(hidden)]
pub mod papers;
mod pattern;
mod report;
mod sheet;

pub use error::Error;
use faces::{MeshedBody, mesh_faces};
pub use faces::{choose_faces, default_tolerance_mm};
pub use flatten::flatten;
pub use options::{Diagonals, MATERIALS, Method, Options};
pub use pattern::{
    Bend, Display, DrawingOptions, Folding, Locator, Mark, Measure, Pattern, PatternFormat, Piece, Place,
    Strain, Stretch,
};
pub use planish_drawing::Paper;
pub use planish_model::FaceRef;
pub use report::{Development, DevelopmentNode, Figure, Flattened, Note, Sheet};
