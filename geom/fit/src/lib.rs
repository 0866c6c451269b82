//! Curves and surfaces from points, smooth joins between patches, and edits of control nets.
//!
//! The rotational fits follow Bae's thesis, and the interpolations and joins Lockyer's. docs/methods.md says
//! where ours depart.
//!
//! ```
//! use glam::dvec3;
//! use planish_fit::{Method, Options, fit};
//! use planish_model::Progress;
//!
//! let oval = Vec::from_iter((0..400).map(f64::from).map(|k| dvec3(30.0 * k.cos(), 20.0 * k.sin(), 5.0)));
//! let fitted = fit(&oval, &Options::new(Method::Polar, 0.01), &Progress::default())?;
//! assert!(fitted.worst_mm < 0.01);
//! # Ok::<(), planish_fit::Error>(())
//! ```

mod collocate;
mod curve;
mod fitted;
mod grid;
mod join;
mod law;
mod net;
mod options;
mod order;
mod placed;
mod quadric;
mod radial;
mod rebuild;
mod ring;
mod seam;
mod topology;

pub use curve::{Parameters, curve_through};
pub use fitted::{Fitted, fit};
pub use grid::{Grid, Twists};
pub use join::{Continuity, match_edge};
pub use net::{boundary_points, insert_knot, set_control_point};
pub use options::{Law, Method, Options, Poles, Spacing};
pub use placed::{join_faces, mesh_points, spline_of, with_surfaces};
pub use quadric::{Quadric, QuadricKind};
pub use rebuild::rebuild_curve;
pub use ring::join_ring;
pub use seam::Joined;
pub use topology::replace_surfaces;

/// Why nothing was fitted or changed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller cancelled.
    #[error("cancelled")]
    Cancelled,
    /// There are too few points, not counting repeats.
    #[error("this needs at least {needed} different points, and there are {found}")]
    TooFew {
        /// The least that would do.
        needed: usize,
        /// How many there are.
        found: usize,
    },
    /// The point with this index is the one before it again.
    #[error("points {0} and {next} are the same", next = .0 + 1)]
    Repeated(usize),
    /// The input does not suit the method; the text says why, and what might.
    #[error("{0}")]
    Unsuited(String),
    /// A face was named that the model does not have.
    #[error("there is no such face")]
    NoSuchFace,
    /// A join was given the wrong number of faces.
    #[error("matching needs two faces, and a ring three or more")]
    FaceCount,
    /// The face with this id would have to change, and cannot.
    #[error("face {0} is no B-spline, so it has no control points to move")]
    NoSpline(planish_model::SourceId),
    /// The face to be matched is triangles.
    #[error("a mesh has no exact surface to match")]
    NoSurface,
    /// One shape would have to change in two ways.
    #[error("two of the faces are on copies of one part; make one independent first")]
    CopiesOfOnePart,
}

impl Error {
    fn unsuited(cause: impl Into<String>) -> Self {
        Self::Unsuited(cause.into())
    }
}

impl From<planish_model::Cancelled> for Error {
    fn from(_: planish_model::Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<planish_solve::SolveError> for Error {
    fn from(cause: planish_solve::SolveError) -> Self {
        Self::Unsuited(format!("the points do not determine a shape: {cause}"))
    }
}

impl From<planish_kernel::NurbsError> for Error {
    fn from(cause: planish_kernel::NurbsError) -> Self {
        Self::Unsuited(format!("the result would be no valid spline: {cause}"))
    }
}
