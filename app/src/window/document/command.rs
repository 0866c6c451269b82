//! All the ways in which a tool, the view or a menu may change the document.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_edit::{Edited, Place};
use planish_model::{Model, Shape, ShapeMesh};
use planish_render::{Item, StandardView};

use super::change::Change;
use super::message::Message;
use super::pattern::Shown;
use super::selection::{Choice, Combine};

/// A change to what is selected, shown or looked at, or to the model itself.
#[derive(Clone)]
pub(crate) enum Command {
    Select(Choice, Combine),
    SelectOnly(Vec<Choice>),
    ClearSelection,
    /// Unfolds and scrolls the tree to a row.
    Reveal(usize),
    /// Unfolds or folds a row and, if `deep`, all below it.
    Unfold {
        row: usize,
        open: bool,
        deep: bool,
    },

    /// Hides a row, or shows it if it is hidden.
    ToggleRow(usize),
    Hide,
    Isolate,
    Ghost,
    ShowAll,
    /// Ghosts all the bodies but one, if one is given, and remembers how each was shown.
    Spotlight(Option<usize>),
    /// Shows them as before, and clears the selection.
    EndSpotlight,

    FitAll,
    FitSelection,
    LookFrom(StandardView),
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

    /// Shows some instances at other places, until the next edit or [`Self::ReturnToPlaces`].
    Displace(Vec<(usize, DAffine3)>),
    ReturnToPlaces,
    /// Stops the camera where it is, so that it is no longer fitted to the model.
    HoldCamera,
    /// Shows an instance and its copies with another shape, until the next edit.
    ShowDraft(usize, Arc<Shape>, Arc<ShapeMesh>),

    /// Gives a tool a pattern of the model as it is, or takes its pattern away.
    SetPattern(&'static str, Option<Arc<Shown>>),
    /// Adds a file's model to the selected assembly.
    Insert(PathBuf),
    /// Changes what is selected.
    Change(Change),
    /// Changes what was selected when a field was begun.
    ChangeAt(Change, Vec<Place>),
    /// Makes a tool's result the present model, as one step of the history.
    Commit(Commit),
    Step(Step),

    /// A line for the status bar.
    Notice(String),
    Fail(Message),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Step {
    Undo,
    Redo,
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

impl Commit {
    pub(crate) fn of(
        name: &'static str,
        outcome: Result<Edited, planish_edit::Error>,
        moves_rows: bool,
    ) -> Result<Self, Message> {
        let Edited { model, places, .. } =
            outcome.map_err(|error| Message::new(format!("Could not {}", name.to_lowercase()), error))?;
        Ok(Self { name, model: Arc::new(model), places, moves_rows })
    }
}

impl From<Change> for Command {
    fn from(change: Change) -> Self {
        Self::Change(change)
    }
}
