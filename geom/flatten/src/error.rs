//! Why there is no pattern.

use planish_model::{Cancelled, SourceId};

/// Why there is no pattern.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller cancelled.
    #[error("cancelled")]
    Cancelled,
    /// The model has no face with this id.
    #[error("there is no face {0}")]
    NoSuchFace(SourceId),
    /// Nothing was chosen, or nothing that has an area.
    #[error("there are no faces with an area to flatten")]
    NoFaces,
    /// An option is out of range; the text says which.
    #[error("{0}")]
    Option(String),
    /// The faces could not be meshed.
    #[error(transparent)]
    Meshing(planish_tessellate::Error),
    /// The pattern would pass a limit on its size; the text gives both figures, and what helps.
    #[error("{0}")]
    OverLimit(String),
    /// The method does not suit the faces; the text says why, and what would.
    #[error("{0}")]
    Unsuited(String),
    /// The body is no sheet of constant thickness; the text says why.
    #[error("this is not sheet metal: {0}")]
    NotSheetMetal(String),
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<planish_tessellate::Error> for Error {
    fn from(error: planish_tessellate::Error) -> Self {
        match error {
            planish_tessellate::Error::Cancelled => Self::Cancelled,
            _ => Self::Meshing(error),
        }
    }
}
