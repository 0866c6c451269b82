//! All that a user can ask of the shell.

use std::path::PathBuf;

use planish_flatten::PatternFormat;

use super::files::Purpose;
use super::inspector::InspectorAction;
use super::saving::{Leaving, SaveAction};
use crate::window::document::{Settings, Source, Theme, Up};
use crate::window::tools::Request;
use crate::window::view::Picking;
use crate::window::widgets::Unit;

#[derive(Clone)]
pub(super) enum Action {
    /// What a tool could ask for too.
    Request(Request),
    /// A click on a tool's tab.
    Enter(&'static str),

    Leave(Leaving),
    CancelLoading,
    /// Asks for a path with the system's dialog.
    Browse(Purpose),
    TypePathToOpen,
    /// Gives up on the system's dialog that is awaited.
    TypePathInstead,
    Save(SaveAction),
    SavePicture(PathBuf),
    ExportPattern(PathBuf, PatternFormat),

    Set(Setting),
    SetPicking(Picking),
    Search,
    /// Folds or unfolds the pattern.
    Play,
    Inspector(InspectorAction),
    /// Sets the length that a demonstration's slider stands for.
    Slide(f64),
    /// Takes the caption away, and leaves the model open.
    LeaveDemo,
    Show(Dialog),
}

#[derive(Clone, Copy)]
pub(super) enum Dialog {
    Shortcuts,
    About,
}

#[derive(Clone, Copy)]
pub(super) enum Setting {
    Theme(Theme),
    Up(Up),
    Unit(Unit),
    Orthographic(bool),
    Edges(bool),
    ReloadOnChange(bool),
    NoRecentFiles,
}

impl Action {
    pub(super) fn open(source: Source) -> Self {
        Self::Leave(Leaving::Open(vec![source]))
    }

    /// What is done with a path that was asked for.
    pub(super) fn with_path(purpose: Purpose, path: PathBuf) -> Self {
        match purpose {
            Purpose::Tool(errand) => (errand.then)(path).into(),
            Purpose::Open => Self::open(Source::File(path)),
            Purpose::SavePicture => Self::SavePicture(path),
            Purpose::SaveAs => Self::Save(SaveAction::ProposePath(path)),
            Purpose::Pattern(format) => Self::ExportPattern(path, format),
        }
    }
}

impl<T: Into<Request>> From<T> for Action {
    fn from(request: T) -> Self {
        Self::Request(request.into())
    }
}

impl Setting {
    pub(super) fn apply(self, settings: &mut Settings) {
        match self {
            Self::Theme(theme) => settings.theme = theme,
            Self::Up(up) => settings.up = up,
            Self::Unit(unit) => settings.unit = unit,
            Self::Orthographic(on) => settings.orthographic = on,
            Self::Edges(on) => settings.edges = on,
            Self::ReloadOnChange(on) => settings.reload_on_change = on,
            Self::NoRecentFiles => settings.recent.clear(),
        }
    }
}
