//! What went wrong with a file, and where.

use std::fmt;

/// The `#id` that something had in its file; zero for things that had none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(pub u64);

impl SourceId {
    /// The number, if there is one.
    pub fn get(self) -> Option<u64> {
        (self.0 != 0).then_some(self.0)
    }
}

impl fmt::Display for SourceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// How much a problem matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// Everything is shown, but something was assumed or repaired.
    Warning,
    /// Something is missing or only approximate.
    Error,
}

/// The kind of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ProblemKind {
    /// Text that is not Part 21, or a file that ends early.
    Syntax,
    /// An id used twice.
    DuplicateId,
    /// A reference to nothing.
    MissingRecord,
    /// An attribute of the wrong type, or with an impossible value.
    BadAttribute,
    /// A shape entity that is not understood.
    Unsupported,
    /// An assembly that contains itself.
    AssemblyCycle,
    /// An occurrence with no usable placement.
    Placement,
    /// A referenced file that is missing, unreadable or not allowed.
    ExternalFile,
    /// A missing or unknown unit.
    Unit,
    /// A face that could not be built or meshed as the file describes it.
    Face,
    /// A texture's picture that is missing, unreadable or not allowed.
    Texture,
    /// A dimension, tolerance or annotation that could not be read.
    Pmi,
    /// Names whose encoding is in doubt.
    Encoding,
    /// A colour or an invisibility that could not be applied.
    Style,
    /// A section's cap that is missing or guessed.
    Section,
    /// A shape that was fitted to a file's points, and misses them.
    Fit,
}

impl ProblemKind {
    /// The stable code for reports.
    pub fn code(self) -> &'static str {
        match self {
            Self::Syntax => "P21-SYN",
            Self::DuplicateId => "P21-DUP",
            Self::MissingRecord => "P21-REF",
            Self::BadAttribute => "P21-ARG",
            Self::Unsupported => "P21-SKIP",
            Self::AssemblyCycle => "A-CYCLE",
            Self::Placement => "A-PLACE",
            Self::ExternalFile => "A-FILE",
            Self::Unit => "A-UNIT",
            Self::Face => "G-FA-NB",
            Self::Texture => "A-TEXTURE",
            Self::Pmi => "A-PMI",
            Self::Encoding => "A-ENCODING",
            Self::Style => "A-STYLE",
            Self::Section => "V-CAP",
            Self::Fit => "V-FIT",
        }
    }
}

/// Something that was lost, assumed or approximated while the rest loaded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    /// The kind.
    pub kind: ProblemKind,
    /// How much it matters.
    pub severity: Severity,
    /// The record concerned.
    pub id: SourceId,
    /// The cause, as a sentence without the id.
    pub message: String,
}

impl Problem {
    /// Something is missing or only approximate.
    pub fn error(kind: ProblemKind, id: SourceId, message: impl Into<String>) -> Self {
        Self { kind, severity: Severity::Error, id, message: message.into() }
    }

    /// Something was assumed or repaired.
    pub fn warning(kind: ProblemKind, id: SourceId, message: impl Into<String>) -> Self {
        Self { kind, severity: Severity::Warning, id, message: message.into() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.id.get().is_some() {
            write!(f, "{}: ", self.id)?;
        }
        f.write_str(&self.message)
    }
}
