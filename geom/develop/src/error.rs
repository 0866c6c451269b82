//! Why there is no result.

use glam::DVec3;
use planish_model::Cancelled;

use crate::{Method, Refusal};

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller cancelled.
    #[error("cancelled")]
    Cancelled,
    /// A face or an edge is not in the model, or none was given.
    #[error("there is no such face or edge")]
    NoSuchPlace,
    /// An option is out of range; the text says which.
    #[error("{0}")]
    Option(&'static str),
    /// No face could be treated. This is the first one's reason.
    #[error("{0}")]
    Refused(Refusal),
    /// A design tool does not apply; the text says why.
    #[error("{0}")]
    Unsuited(String),
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Why one face has no result.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Cancelled,
    /// The reason, as words that follow the face's name, and a method that suits.
    Unsuited(String, Option<Method>),
}

impl From<Cancelled> for Fault {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

pub(crate) fn require_positive(value: f64, message: &'static str) -> Result<f64, Error> {
    if value.is_finite() && value > 0.0 { Ok(value) } else { Err(Error::Option(message)) }
}

/// A point as messages name it.
pub(crate) fn place(point: DVec3) -> String {
    let DVec3 { x, y, z } = (point * 100.0).round() / 100.0 + 0.0;
    format!("({x}, {y}, {z})")
}
