//! All that a user can ask for, with the name, icon and key under which menus and the tool bar offer it.

use std::path::PathBuf;

use egui::{Key, KeyboardShortcut, Modifiers};
use egui_material_icons::{MaterialIcon, icons};
use planish_exchange::LengthUnit;
use planish_flatten::PatternFormat;
use planish_render::StandardView;

use super::editing::EditAction;
use super::files::Purpose;
use super::gallery::GalleryAction;
use super::inspector::InspectorAction;
use crate::window::document::{Change, Choice, Combine, Command, Source, Theme, Up};
use crate::window::tools::{Offer, Request};
use crate::window::view::Picking;
use crate::window::widgets::Unit;

/// A tool's request among the window's own actions. No shortcut is ever equal to one.
#[derive(Clone)]
pub(super) struct Asked(pub(super) Request);

impl PartialEq for Asked {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

impl std::fmt::Debug for Asked {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a request")
    }
}

impl From<Request> for Action {
    fn from(request: Request) -> Self {
        Self::Asked(Asked(request))
    }
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Request::from(command).into()
    }
}

/// The same as [`pressed`], for what the tools offer.
pub(super) fn offered_keys(context: &egui::Context, typing: bool, offers: &[Offer<Action>]) -> Vec<Action> {
    let busy = typing || egui::Popup::is_any_open(context);
    let is_pressed = |key: &KeyboardShortcut| !busy && context.input_mut(|input| input.consume_shortcut(key));
    offers
        .iter()
        .filter(|offer| offer.keys.iter().any(is_pressed) && offer.enabled)
        .map(|offer| offer.action.clone())
        .collect()
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    Asked(Asked),
    /// Asks for a path with the system's dialog.
    Browse(Purpose),
    TypePathToOpen,
    /// Gives up on the system's dialog that is awaited.
    TypePathInstead,
    Open(Vec<Source>),
    CancelLoading,
    Reload,
    /// Reads an open file again, by its index, with its numbers in this unit or in its own.
    ReadIn(usize, Option<LengthUnit>),
    ToggleReloadOnChange,
    ClearRecent,
    SavePicture(PathBuf),
    Close,
    Quit,

    FitAll,
    FitSelection,
    LookFrom(StandardView),

    ToggleOrthographic,
    ToggleEdges,
    SetUp(Up),
    SetTheme(Theme),
    SetUnit(Unit),

    SetPicking(Picking),
    Select(Choice, Combine),
    /// Unfolds and scrolls the tree to a row.
    Reveal(usize),
    /// Unfolds or folds a row and, if `deep`, all below it.
    Unfold {
        row: usize,
        open: bool,
        deep: bool,
    },
    ClearSelection,
    Search,
    /// Hides a row, or shows it if it is hidden.
    ToggleRow(usize),
    Hide,
    Isolate,
    Ghost,
    ShowAll,

    Edit(EditAction),
    Inspector(InspectorAction),
    Play,
    ExportPattern(PathBuf, PatternFormat),
    Gallery(GalleryAction),

    ShowTab(&'static str),
    ShowShortcuts,
    ShowAbout,
}

const fn key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn shifted(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

/// In the order in which Help lists them. A key with Shift comes before the same key without.
pub(super) const SHORTCUTS: &[(KeyboardShortcut, Action)] = &[
    (command(Key::O), Action::Browse(Purpose::Open)),
    (command(Key::L), Action::TypePathToOpen),
    (shifted(Key::S), Action::Edit(EditAction::AskWhereToSave)),
    (command(Key::S), Action::Edit(EditAction::Save)),
    (shifted(Key::Z), Action::Edit(EditAction::Redo)),
    (command(Key::Y), Action::Edit(EditAction::Redo)),
    (command(Key::Z), Action::Edit(EditAction::Undo)),
    (command(Key::D), Action::Edit(EditAction::Change(Change::Duplicate))),
    (command(Key::G), Action::Edit(EditAction::Change(Change::Group))),
    (key(Key::Delete), Action::Edit(EditAction::Change(Change::Delete))),
    (key(Key::F5), Action::Reload),
    (command(Key::P), Action::Browse(Purpose::SavePicture)),
    (command(Key::W), Action::Close),
    (command(Key::Q), Action::Quit),
    (command(Key::F), Action::Search),
    (key(Key::P), Action::SetPicking(Picking::Parts)),
    (key(Key::S), Action::SetPicking(Picking::Faces)),
    (key(Key::D), Action::SetPicking(Picking::Edges)),
    (key(Key::V), Action::SetPicking(Picking::Vertices)),
    (key(Key::Escape), Action::ClearSelection),
    (key(Key::H), Action::Hide),
    (key(Key::I), Action::Isolate),
    (key(Key::G), Action::Ghost),
    (key(Key::A), Action::ShowAll),
    (key(Key::F), Action::FitAll),
    (key(Key::Z), Action::FitSelection),
    (key(Key::Num0), Action::LookFrom(StandardView::Iso)),
    (key(Key::Num1), Action::LookFrom(StandardView::Front)),
    (key(Key::Num2), Action::LookFrom(StandardView::Back)),
    (key(Key::Num3), Action::LookFrom(StandardView::Left)),
    (key(Key::Num4), Action::LookFrom(StandardView::Right)),
    (key(Key::Num5), Action::LookFrom(StandardView::Top)),
    (key(Key::Num6), Action::LookFrom(StandardView::Bottom)),
    (key(Key::O), Action::ToggleOrthographic),
    (key(Key::E), Action::ToggleEdges),
    (key(Key::F8), Action::Inspector(InspectorAction::Toggle)),
    (key(Key::F1), Action::ShowShortcuts),
];

/// The actions whose keys were pressed. Plain keys are left to a text field or menu that is in use.
pub(super) fn pressed(context: &egui::Context, typing: bool) -> impl Iterator<Item = Action> {
    let busy = typing || egui::Popup::is_any_open(context);
    SHORTCUTS
        .iter()
        .filter(move |(shortcut, action)| {
            let undoes = matches!(action, Action::Edit(EditAction::Undo | EditAction::Redo));
            !busy || (shortcut.modifiers.command && !undoes)
        })
        .filter(|(shortcut, _)| context.input_mut(|input| input.consume_shortcut(shortcut)))
        .map(|(_, action)| action.clone())
}

impl Action {
    pub(super) fn shortcut(&self) -> Option<&'static KeyboardShortcut> {
        SHORTCUTS.iter().find(|(_, action)| action == self).map(|(shortcut, _)| shortcut)
    }

    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Browse(Purpose::Open) => "Open…",
            Self::Browse(Purpose::SavePicture) => "Save picture…",
            Self::Browse(Purpose::SaveAs) => "Browse…",
            Self::Edit(action) => action.label(),
            Self::Inspector(_) => "STEP records",
            Self::Gallery(_) => "Demonstration",
            Self::Play => "Fold or unfold",
            Self::ExportPattern(..) => "Export",
            Self::Browse(Purpose::Pattern(PatternFormat::Svg)) => "Export SVG…",
            Self::Browse(Purpose::Pattern(PatternFormat::Pdf)) => "Export PDF…",
            Self::Browse(Purpose::Pattern(PatternFormat::Obj)) => "Export OBJ…",
            Self::Browse(Purpose::Pattern(_)) => "Export DXF…",
            Self::TypePathToOpen => "Open by path…",
            Self::TypePathInstead => "Type the path instead",
            Self::Open(_) => "Open",
            Self::CancelLoading => "Cancel",
            Self::Reload => "Reload",
            Self::ReadIn(..) => "Correct the unit",
            Self::ToggleReloadOnChange => "Reload when the file changes",
            Self::ClearRecent => "Clear this list",
            Self::SavePicture(_) => "Save",
            Self::Close => "Close",
            Self::Quit => "Quit",
            Self::FitAll => "Fit all",
            Self::FitSelection => "Zoom to selection",
            Self::LookFrom(StandardView::Iso) => "Isometric",
            Self::LookFrom(StandardView::Front) => "Front",
            Self::LookFrom(StandardView::Back) => "Back",
            Self::LookFrom(StandardView::Left) => "Left",
            Self::LookFrom(StandardView::Right) => "Right",
            Self::LookFrom(StandardView::Top) => "Top",
            Self::LookFrom(StandardView::Bottom) => "Bottom",

            Self::ToggleOrthographic => "Orthographic",
            Self::ToggleEdges => "Edges",
            Self::SetUp(Up::Y) => "Y is up",
            Self::SetUp(Up::Z) => "Z is up",
            Self::SetTheme(Theme::System) => "As the system",
            Self::SetTheme(Theme::Light) => "Light",
            Self::SetTheme(Theme::Dark) => "Dark",
            Self::SetUnit(Unit::Millimetre) => "Millimetres",
            Self::SetUnit(Unit::Inch) => "Inches",
            Self::SetPicking(Picking::Parts) => "Pick parts",
            Self::SetPicking(Picking::Faces) => "Pick faces",
            Self::SetPicking(Picking::Edges) => "Pick edges",
            Self::SetPicking(Picking::Vertices) => "Pick vertices",
            Self::Select(..) => "Select",
            Self::Reveal(_) => "Show in the tree",
            Self::Unfold { .. } => "Expand or collapse",
            Self::ClearSelection => "Clear selection",
            Self::Search => "Search the tree",
            Self::ToggleRow(_) => "Hide or show",
            Self::Hide => "Hide",
            Self::Isolate => "Isolate",
            Self::Ghost => "Ghost",
            Self::ShowAll => "Show all",
            Self::ShowShortcuts => "Mouse and keys",
            Self::ShowTab(name) => name,
            Self::Asked(_) => "",
            Self::Browse(Purpose::Tool(errand)) => errand.verb,
            Self::ShowAbout => "About Planish",
        }
    }

    pub(super) fn icon(&self) -> Option<MaterialIcon> {
        Some(match self {
            Self::Browse(Purpose::Open) => icons::ICON_FOLDER_OPEN,
            Self::Browse(Purpose::SavePicture) => icons::ICON_PHOTO_CAMERA,
            Self::Edit(EditAction::Save) => icons::ICON_SAVE,
            Self::Edit(EditAction::Undo) => icons::ICON_UNDO,
            Self::Edit(EditAction::Redo) => icons::ICON_REDO,
            Self::Edit(EditAction::Change(Change::Duplicate)) => icons::ICON_CONTENT_COPY,
            Self::Edit(EditAction::Change(Change::Delete)) => icons::ICON_DELETE,
            Self::Reload => icons::ICON_REFRESH,
            Self::FitAll => icons::ICON_CROP_FREE,
            Self::FitSelection => icons::ICON_CENTER_FOCUS_STRONG,
            Self::LookFrom(StandardView::Iso) => icons::ICON_HOME,
            Self::ToggleOrthographic => icons::ICON_GRID_4X4,
            Self::ToggleEdges => icons::ICON_BORDER_OUTER,
            Self::SetPicking(Picking::Parts) => icons::ICON_DEPLOYED_CODE,
            Self::SetPicking(Picking::Faces) => icons::ICON_HIGHLIGHT_ALT,
            Self::SetPicking(Picking::Edges) => icons::ICON_DIAGONAL_LINE,
            Self::SetPicking(Picking::Vertices) => icons::ICON_ADJUST,
            Self::Search => icons::ICON_SEARCH,
            Self::Hide => icons::ICON_VISIBILITY_OFF,
            Self::Isolate => icons::ICON_FILTER_TILT_SHIFT,
            Self::Ghost => icons::ICON_OPACITY,
            Self::ShowAll => icons::ICON_VISIBILITY,
            Self::ShowShortcuts => icons::ICON_KEYBOARD,
            _ => return None,
        })
    }
}
