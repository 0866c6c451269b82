//! Product and manufacturing information: what a drawing would say about a part.

use crate::SourceId;

/// All the PMI of one node, in the node's coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pmi {
    /// The dimensions, tolerances, welds and datums.
    pub notes: Vec<Note>,
}

/// One dimension, tolerance, weld or datum.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    /// Its name; may be empty.
    pub name: String,
    /// Its `#id`.
    pub id: SourceId,
    /// What it says, such as `200 +0.2/-0.1`.
    pub text: String,
    /// What sort it is.
    pub kind: NoteKind,
    /// The faces, edges and vertices of the node's own bodies that it is about, by `#id`.
    pub targets: Vec<SourceId>,
}

/// The sorts of note, each with what only it has.
#[derive(Clone, Debug, PartialEq)]
pub enum NoteKind {
    /// A size or a distance.
    Dimension {
        /// The unit of its text, such as `mm`.
        units: String,
    },
    /// How far something may deviate.
    Tolerance {
        /// The least deviation allowed.
        lower: f64,
        /// The greatest deviation allowed.
        upper: f64,
    },
    /// A weld symbol.
    Weld {
        /// The weld on the side of the arrow.
        arrow_side: String,
        /// The weld on the other side.
        other_side: String,
    },
    /// What tolerances refer to.
    Datum {
        /// Its letter.
        label: String,
    },
}

impl Note {
    /// A note about no particular face.
    pub fn new(name: impl Into<String>, text: impl Into<String>, kind: NoteKind) -> Self {
        Self { name: name.into(), id: SourceId::default(), text: text.into(), kind, targets: Vec::new() }
    }
}
