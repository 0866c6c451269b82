//! All the ways in which a tool, the view or a menu may change the document.

use std::sync::Arc;

use glam::DVec3;
use planish_edit::Place;
use planish_model::Model;
use planish_render::Item;

use super::change::Change;
use super::message::Message;
use super::selection::{Choice, Combine};

/// A change to what is selected, shown or looked at, or to the model itself.
#[derive(Clone)]
pub(crate) enum Command {
    Select(Choice, Combine),
    SelectOnly(Vec<Choice>),
    ClearSelection,
    /// Unfolds and scrolls the tree to a row.
    Reveal(usize),

    FitAll,
    FitSelection,

    LookFromDirection(DVec3),
    /// See [`super::navigation::Navigation::frame`].
    Frame {
        items: Vec<Item>,
        points: Vec<DVec3>,
        sight: Option<[DVec3; 2]>,
    },
    /// Fits a ball, from a direction if one is given.
    CloseIn {
        centre: DVec3,
        radius_mm: f64,
        towards_eye: Option<DVec3>,
    },

    /// Changes what is selected.
    Change(Change),
    /// Changes what was selected when a field was begun.
    ChangeAt(Change, Vec<Place>),
    /// Makes a tool's result the present model, as one step of the history.
    Commit(Commit),

    /// A line for the status bar.
    Notice(String),
    Fail(Message),
}

#[derive(Clone)]
pub(crate) struct Commit {
    /// What Undo calls it.
    pub(crate) name: &'static str,
    pub(crate) model: Arc<Model>,
    /// What to select afterwards.
    pub(crate) places: Vec<Place>,
    /// Whether places in the tree mean something else afterwards.
    pub(crate) moves_rows: bool,
}

impl From<Change> for Command {
    fn from(change: Change) -> Self {
        Self::Change(change)
    }
}
