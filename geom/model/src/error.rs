//! Why there is no mesh.

use crate::Cancelled;

/// Why a shape could not be meshed, and so not measured or checked either.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshingError {
    /// The caller cancelled.
    #[error("cancelled")]
    Cancelled,
    /// The tolerance is not a positive number.
    #[error("the tolerance must be a positive length, not {0}")]
    Tolerance(f64),
    /// The angle is not a positive number.
    #[error("the angle must be positive, not {0}")]
    Angle(f64),
    /// The edge length is not a positive number.
    #[error("the edge length must be a positive length, not {0}")]
    Edge(f64),
    /// The mesh reached the limit as it was being made.
    #[error(
        "the mesh would pass the limit of {0} triangles; choose a larger tolerance (--tolerance) or angle"
    )]
    TooManyTriangles(usize),
    /// The mesh, or one of its faces or edges, is estimated to pass its limit, and was not begun.
    #[error("{message}")]
    #[non_exhaustive]
    OverLimit {
        /// About how many triangles it would need, or how many points if it is an edge.
        estimate: f64,
        /// The most that it may have.
        limit: usize,
        /// Both figures, what they are of, and the options that would do.
        message: String,
    },
}

impl MeshingError {
    /// An [`OverLimit`](Self::OverLimit), which no other crate can spell out.
    pub fn over_limit(estimate: f64, limit: usize, message: String) -> Self {
        Self::OverLimit { estimate, limit, message }
    }
}

impl From<Cancelled> for MeshingError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
