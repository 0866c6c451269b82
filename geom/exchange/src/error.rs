//! Why a file gave no model.

use planish_model::{Cancelled, Problem};

/// Why nothing could be read. The message does not repeat the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system would not give the file.
    #[error("the file cannot be read: {0}")]
    Io(#[from] std::io::Error),
    /// The file is in some other format; the text says what it seems to be.
    #[error("this is not a STEP file: {0}")]
    NotStep(String),
    /// The file is an archive that cannot be unpacked.
    #[error("the archive cannot be unpacked: {0}")]
    Archive(String),
    /// The file is STEP, but describes no shape, or none survived these problems.
    #[error("the file has no shapes{}", because(.0))]
    NoShapes(Vec<Problem>),
    /// The file is past a limit, which the text names.
    #[error("{0}")]
    Limit(String),
    /// The caller cancelled the work.
    #[error("cancelled")]
    Cancelled,
}

impl From<Cancelled> for ReadError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

fn because(problems: &[Problem]) -> String {
    match problems {
        [] => String::new(),
        [only] => format!(" that can be used: {only}"),
        [first, rest @ ..] => format!(" that can be used: {first} (and {} more)", rest.len()),
    }
}
