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
    /// The file is text with a mistake that leaves nothing to be read.
    #[error("line {line}, column {column}: {cause}")]
    Text {
        /// Counted from one.
        line: usize,
        /// Counted from one, in characters.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The file is in a version of one of our formats that this program does not know.
    #[error(
        "the file is of format version {found}, from a newer Planish; this one reads up to version {known}"
    )]
    NewerVersion {
        /// The file's version.
        found: u32,
        /// The latest that is known.
        known: u32,
    },
    /// The file is a mesh that cannot be used.
    #[error("the mesh cannot be read: {0}")]
    Mesh(String),
    /// The file gives no points, or points that cannot be used; the text says why.
    #[error("{0}")]
    Points(String),
    /// The file is an archive that cannot be unpacked.
    #[error("the archive cannot be unpacked: {0}")]
    Archive(String),
    /// The file describes no shape, or none survived these problems.
    #[error("the file has no shapes{}", because(.0))]
    NoShapes(Vec<Problem>),
    /// The file is past a limit, which the text names.
    #[error("{0}")]
    Limit(String),
    /// The model refers to this file, which is among [`ReadOptions::outputs`](crate::ReadOptions::outputs).
    #[error("it refers to {}, which the output would replace; choose another name", .0.display())]
    RefersToOutput(std::path::PathBuf),
    /// The caller cancelled the work.
    #[error("cancelled")]
    Cancelled,
}

impl ReadError {
    pub(crate) fn at_offset(text: &[u8], offset: usize, cause: impl Into<String>) -> Self {
        let before = String::from_utf8_lossy(&text[..offset]);
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Self::Text { line: before.matches('\n').count() + 1, column, cause: cause.into() }
    }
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
