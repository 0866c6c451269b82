//! Product and manufacturing information: what a drawing would say about a part.

use glam::DVec3;

use crate::SourceId;

/// All the PMI of one node, in the node's coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pmi {
    /// The dimensions, tolerances, welds and datums.
    pub notes: Vec<Note>,
    /// What is drawn beside the shape.
    pub annotations: Vec<Annotation>,
    /// The views that the author saved.
    pub views: Vec<SavedView>,
}

/// The picture of a note, or a remark that is only a picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotation {
    /// Its name; may be empty.
    pub name: String,
    /// Its `#id`.
    pub id: SourceId,
    /// Its words, where the file has them as text.
    pub text: String,
    /// Polylines: leaders, frames and stroked letters.
    pub lines: Vec<Vec<DVec3>>,
    /// What is filled: arrowheads and solid letters.
    pub triangles: Vec<[DVec3; 3]>,
    /// Lines of text that come without their letters' shapes, each with where it starts.
    pub captions: Vec<(DVec3, String)>,
    /// The faces, edges and vertices that it points at, by `#id`.
    pub targets: Vec<SourceId>,
}

/// A side from which to look, and the annotations that are meant to be read from there.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SavedView {
    /// Its name; may be empty.
    pub name: String,
    /// Its `#id`.
    pub id: SourceId,
    /// The unit vector from the model towards the eye.
    pub towards_eye: DVec3,
    /// The unit vector that points up in the picture, square to `towards_eye`.
    pub up: DVec3,
    /// Rising indices into [`Pmi::annotations`].
    pub annotations: Vec<usize>,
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
    /// What it controls, in lower case, such as `diameter`, `position` or `datum target`; may be empty.
    pub characteristic: String,
    /// A dimension's nominal value or the width of a tolerance zone, in millimetres or degrees.
    pub value: Option<f64>,
    /// The least and the greatest value that a dimension allows, in millimetres or degrees.
    pub limits: Option<[f64; 2]>,
    /// What qualifies it, in lower case, such as `basic` or `maximum material requirement`.
    pub modifiers: Vec<String>,
    /// The datums that a tolerance refers to, the primary first, such as `A`, `B (M)` or `C-D`.
    pub datums: Vec<String>,
    /// Rising indices into [`Pmi::annotations`] of what shows it.
    pub annotations: Vec<usize>,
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

impl Pmi {
    /// Whether there is no note, annotation or view.
    pub fn is_empty(&self) -> bool {
        self.notes.is_empty() && self.annotations.is_empty() && self.views.is_empty()
    }

    /// The indices of the annotations that show no note.
    pub fn remarks(&self) -> Vec<usize> {
        let mut free = vec![true; self.annotations.len()];
        for &shown in self.notes.iter().flat_map(|note| &note.annotations) {
            if let Some(free) = free.get_mut(shown) {
                *free = false;
            }
        }
        (0..free.len()).filter(|&index| free[index]).collect()
    }
}

impl Annotation {
    /// Every point of the picture.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        let drawn = self.lines.iter().flatten().chain(self.triangles.iter().flatten());
        drawn.copied().chain(self.captions.iter().map(|caption| caption.0))
    }
}

impl Note {
    /// A note about no particular face.
    pub fn new(name: impl Into<String>, text: impl Into<String>, kind: NoteKind) -> Self {
        Self {
            name: name.into(),
            id: SourceId::default(),
            text: text.into(),
            kind,
            targets: Vec::new(),
            characteristic: String::new(),
            value: None,
            limits: None,
            modifiers: Vec::new(),
            datums: Vec::new(),
            annotations: Vec::new(),
        }
    }
}
