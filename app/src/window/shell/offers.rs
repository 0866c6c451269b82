//! All that the menus, the tool bar and the keys offer in one frame: the shell's own, and then the tools'.

use egui::{Key, Modifiers};
use egui_material_icons::icons;
use planish_render::StandardView;

use super::action::{Action, Dialog, Setting};
use super::files::Purpose;
use super::saving::{Leaving, SaveAction};
use super::state::State;
use crate::report::flatten_names::PATTERN_FORMATS;
use crate::window::document::{Change, Command, Settings, Step, Theme, Up, Workspace};
use crate::window::tools::{Group, Offer, Request};
use crate::window::view::Picking;
use crate::window::widgets::Unit;

type Offers = Vec<Offer<Action>>;

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// The groups that are the tools' alone, in the order of the tool bar.
pub(super) const OF_TOOLS: &[Group] = &[
    Group::Measuring,
    Group::Sections,
    Group::Maps,
    Group::Triangles,
    Group::Reviewing,
    Group::Flattening,
    Group::Developing,
    Group::Unlisted,
];

pub(super) fn list(state: &mut State) -> Offers {
    let can_escape = !state.escapes().is_empty();
    let mut of_tools = Vec::new();
    state.ask_tools(|tools, cx| tools.read(cx, |tool, cx| of_tools.extend(tool.offers(Some(cx)))));
    if state.workspace.document.is_none() {
        of_tools.extend(state.tools.iter().flat_map(|tool| tool.offers(None)).map(|offer| offer.when(false)));
    }
    let of_shell = [
        files(state),
        edits(&state.workspace),
        views(&state.workspace),
        selections(state, can_escape),
        others(state),
    ];
    of_shell.into_iter().flatten().chain(of_tools.into_iter().map(Offer::convert)).collect()
}

/// Those of some groups, group by group.
pub(super) fn within<'a>(
    offers: &'a [Offer<Action>],
    groups: &'a [Group],
) -> impl Iterator<Item = &'a Offer<Action>> {
    groups.iter().flat_map(move |group| offers.iter().filter(move |offer| offer.group == *group))
}

/// The actions whose keys were pressed. Plain keys, and those of undoing, are left to a text field or menu that is in use.
pub(super) fn pressed(context: &egui::Context, offers: &[Offer<Action>], typing: bool) -> Vec<Action> {
    let busy = typing || egui::Popup::is_any_open(context);
    let mut keys =
        Vec::from_iter(offers.iter().flat_map(|offer| offer.keys.iter().map(move |key| (key, offer))));
    keys.retain(|(key, offer)| !busy || (key.modifiers.command && offer.group != Group::History));
    // A key without Shift would also take the same key with it.
    keys.sort_by_key(|(key, _)| !key.modifiers.shift);
    keys.retain(|(key, offer)| context.input_mut(|input| input.consume_shortcut(key)) && offer.enabled);
    keys.into_iter().map(|(_, offer)| offer.action.clone()).collect()
}

fn files(state: &State) -> Offers {
    let has_model = state.workspace.document.is_some();
    let can_browse = !state.browser.is_waiting();
    let can_save = has_model && state.saver.progress().is_none() && state.workspace.inserting.is_none();
    let reloads = state.workspace.settings.reload_on_change;
    vec![
        Offer::new(Group::Opening, "Open…", Action::Browse(Purpose::Open))
            .chord(CTRL, Key::O)
            .icon(icons::ICON_FOLDER_OPEN)
            .in_tool_bar("")
            .when(can_browse),
        Offer::new(Group::Opening, "Open by path…", Action::TypePathToOpen).chord(CTRL, Key::L),
        Offer::new(Group::Recent, "Clear this list", Action::Set(Setting::NoRecentFiles)),
        Offer::new(Group::Reloading, "Reload", Action::Leave(Leaving::Reload))
            .key(Key::F5)
            .icon(icons::ICON_REFRESH)
            .when(has_model),
        Offer::new(
            Group::Reloading,
            "Reload when the file changes",
            Action::Set(Setting::ReloadOnChange(!reloads)),
        )
        .on(reloads),
        Offer::new(Group::Saving, "Save", Action::Save(SaveAction::Save))
            .chord(CTRL, Key::S)
            .icon(icons::ICON_SAVE)
            .in_tool_bar("")
            .when(can_save),
        Offer::new(Group::Saving, "Save as…", Request::SaveAs).chord(CTRL_SHIFT, Key::S).when(can_save),
        Offer::new(Group::Saving, "Save picture…", Action::Browse(Purpose::SavePicture))
            .chord(CTRL, Key::P)
            .icon(icons::ICON_PHOTO_CAMERA)
            .in_tool_bar("")
            .when(can_browse && has_model),
        Offer::new(Group::Leaving, "Close", Action::Leave(Leaving::Close))
            .chord(CTRL, Key::W)
            .when(has_model),
        Offer::new(Group::Leaving, "Quit", Action::Leave(Leaving::Quit)).chord(CTRL, Key::Q),
    ]
}

fn edits(workspace: &Workspace) -> Offers {
    let step = |label, step: Step| {
        let subject = workspace.editor.subject_of(step).map(str::to_lowercase);
        let offer =
            Offer::new(Group::History, label, Command::Step(step)).in_tool_bar("").when(subject.is_some());
        Offer { subject, ..offer }
    };
    let change = |change: Change| {
        Offer::new(Group::Structure, change.label(), change.clone()).when(workspace.allows(&change))
    };
    vec![
        step("Undo", Step::Undo).chord(CTRL, Key::Z).icon(icons::ICON_UNDO),
        step("Redo", Step::Redo).chord(CTRL_SHIFT, Key::Z).chord(CTRL, Key::Y).icon(icons::ICON_REDO),
        change(Change::Duplicate).chord(CTRL, Key::D).icon(icons::ICON_CONTENT_COPY).in_context_menu(),
        change(Change::Group).chord(CTRL, Key::G),
        change(Change::MakeIndependent),
        change(Change::Flip),
        change(Change::Delete).key(Key::Delete).icon(icons::ICON_DELETE).in_context_menu(),
    ]
}

fn views(workspace: &Workspace) -> Offers {
    let Settings { orthographic, edges, up, unit, theme, .. } = workspace.settings;
    let has_model = workspace.document.is_some();
    let side =
        |label, view, key| Offer::new(Group::Sides, label, Command::LookFrom(view)).key(key).when(has_model);
    let set = |group, label, setting, on| Offer::new(group, label, Action::Set(setting)).on(on);
    let mut offers = vec![
        Offer::new(Group::Fitting, "Fit all", Command::FitAll)
            .key(Key::F)
            .icon(icons::ICON_CROP_FREE)
            .in_tool_bar("Fit")
            .in_context_menu()
            .when(has_model),
        side("Isometric", StandardView::Iso, Key::Num0).icon(icons::ICON_HOME).in_tool_bar("Iso"),
        side("Front", StandardView::Front, Key::Num1),
        side("Back", StandardView::Back, Key::Num2),
        side("Left", StandardView::Left, Key::Num3),
        side("Right", StandardView::Right, Key::Num4),
        side("Top", StandardView::Top, Key::Num5),
        side("Bottom", StandardView::Bottom, Key::Num6),
        set(Group::Projection, "Orthographic", Setting::Orthographic(!orthographic), orthographic)
            .key(Key::O)
            .icon(icons::ICON_GRID_4X4)
            .in_tool_bar("Ortho"),
        set(Group::Showing, "Edges", Setting::Edges(!edges), edges)
            .key(Key::E)
            .icon(icons::ICON_BORDER_OUTER)
            .in_tool_bar("Edges"),
    ];
    for (label, choice) in [("Z is up", Up::Z), ("Y is up", Up::Y)] {
        offers.push(set(Group::Up, label, Setting::Up(choice), up == choice));
    }
    for choice in [Unit::Millimetre, Unit::Inch] {
        offers.push(set(Group::Units, choice.plural(), Setting::Unit(choice), unit == choice));
    }
    for (label, choice) in [("As the system", Theme::System), ("Light", Theme::Light), ("Dark", Theme::Dark)]
    {
        offers.push(set(Group::Themes, label, Setting::Theme(choice), theme == choice));
    }
    offers
}

fn selections(state: &State, can_escape: bool) -> Offers {
    let document = state.workspace.document.as_ref();
    let has_selection = document.is_some_and(|document| !document.selection.is_empty());
    let has_hidden =
        document.is_some_and(|document| document.hidden_and_ghosted(&document.instances()) != [0, 0]);
    let pick = |label, picking, key, icon| {
        let is_on = state.view.picking == picking && !state.tools.is_snapping();
        Offer::new(Group::Picking, label, Action::SetPicking(picking))
            .key(key)
            .icon(icon)
            .in_tool_bar("")
            .on(is_on)
    };
    let hide = |label, command: Command, key, icon| {
        Offer::new(Group::Hiding, label, command).key(key).icon(icon).in_tool_bar(label).in_context_menu()
    };
    vec![
        Offer::new(Group::Zooming, "Zoom to selection", Command::FitSelection)
            .key(Key::Z)
            .icon(icons::ICON_CENTER_FOCUS_STRONG)
            .in_context_menu()
            .when(has_selection),
        pick("Pick parts", Picking::Parts, Key::P, icons::ICON_DEPLOYED_CODE),
        pick("Pick faces", Picking::Faces, Key::S, icons::ICON_HIGHLIGHT_ALT),
        pick("Pick edges", Picking::Edges, Key::D, icons::ICON_DIAGONAL_LINE),
        pick("Pick vertices", Picking::Vertices, Key::V, icons::ICON_ADJUST),
        Offer::new(Group::Finding, "Search the tree", Action::Search)
            .chord(CTRL, Key::F)
            .icon(icons::ICON_SEARCH)
            .when(document.is_some()),
        Offer::new(Group::Finding, "Clear selection", Command::ClearSelection)
            .key(Key::Escape)
            .when(has_selection || can_escape),
        hide("Hide", Command::Hide, Key::H, icons::ICON_VISIBILITY_OFF).when(has_selection),
        hide("Isolate", Command::Isolate, Key::I, icons::ICON_FILTER_TILT_SHIFT).when(has_selection),
        hide("Ghost", Command::Ghost, Key::G, icons::ICON_OPACITY).when(has_selection),
        hide("Show all", Command::ShowAll, Key::A, icons::ICON_VISIBILITY).when(has_hidden),
    ]
}

fn others(state: &State) -> Offers {
    let has_pattern = state.pattern().is_some();
    let shows_records = state.inspector.is_open;
    let mut offers = vec![
        Offer::new(Group::Records, "STEP records", Request::ToggleRecords)
            .key(Key::F8)
            .in_context_menu()
            .on(shows_records)
            .when(shows_records || state.workspace.document.is_some()),
        Offer::new(Group::Folding, "Fold or unfold", Action::Play).when(has_pattern),
        Offer::new(Group::Help, "Mouse and keys", Action::Show(Dialog::Shortcuts))
            .key(Key::F1)
            .icon(icons::ICON_KEYBOARD),
        Offer::new(Group::Help, "About Planish", Action::Show(Dialog::About)),
    ];
    for (format, _, label) in PATTERN_FORMATS {
        offers.push(Offer::new(Group::Exporting, label, Request::ExportPattern(format)).when(has_pattern));
    }
    offers
}
