//! Why there is no result.

use planish_model::Cancelled;

use crate::region::Subject;
use crate::strips::MOST_STRIPS;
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
    /// More faces were given than one job takes. Each copy of a face counts.
    #[error("there are {count} placed faces, and the limit is {limit}; select fewer (--faces)")]
    TooManyFaces {
        /// How many were given.
        count: usize,
        /// The most that this kind of job takes.
        limit: usize,
    },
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
    /// The tolerance would take about so many strips. One of so many millimetres would not pass the limit.
    TooFine {
        strips: f64,
        enough_mm: f64,
    },
}

impl Fault {
    /// What is said of the face, unless the work was cancelled.
    pub(crate) fn refusal(&self, subject: &Subject) -> Result<Refusal, Error> {
        let (reason, instead, enough_mm) = match *self {
            Self::Cancelled => return Err(Error::Cancelled),
            Self::Unsuited(ref reason, instead) => (reason.clone(), instead, None),
            Self::TooFine { strips, enough_mm } => {
                let reason = format!(
                    "would take about {strips:.0} strips at this tolerance, and the limit is {MOST_STRIPS}; \
                     a tolerance of {enough_mm} mm is within it"
                );
                (reason, None, Some(enough_mm))
            }
        };
        Ok(Refusal { at: subject.at, id: subject.id, reason, instead, enough_tolerance_mm: enough_mm })
    }
}

impl From<Cancelled> for Fault {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

pub(crate) fn require_few(count: usize, limit: usize) -> Result<(), Error> {
    if count <= limit { Ok(()) } else { Err(Error::TooManyFaces { count, limit }) }
}

pub(crate) fn require_positive(value: f64, message: &'static str) -> Result<f64, Error> {
    if value.is_finite() && value > 0.0 { Ok(value) } else { Err(Error::Option(message)) }
}
