//! The menus and the tool bar, which share the top line.

use egui::{MenuBar, Ui, vec2};
use planish_render::StandardView;

use crate::window::action::Action;
use crate::window::files::Purpose;
use crate::window::measuring::MeasureAction;
use crate::window::pmi::PmiAction;
use crate::window::settings::{Theme, Unit, Up};
use crate::window::source::{SAMPLES, Source, file_name};
use crate::window::state::{Picking, State};
use crate::window::widgets::{menu_button, menu_item, submenu, tool};

/// In a narrower window, tools have no captions.
const CAPTIONS_WIDTH: f32 = 1120.0;

const PICKINGS: [Picking; 4] = [Picking::Parts, Picking::Faces, Picking::Edges, Picking::Vertices];

const VIEWS: [StandardView; 7] = [
    StandardView::Iso,
    StandardView::Front,
    StandardView::Back,
    StandardView::Left,
    StandardView::Right,
    StandardView::Top,
    StandardView::Bottom,
];

pub(in crate::window) fn bar(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let captions = ui.available_width() >= CAPTIONS_WIDTH;
    ui.spacing_mut().interact_size.y = 28.0;
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding = vec2(9.0, 4.0);
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.menu_button("File", |ui| file_menu(ui, state, actions));
        ui.menu_button("View", |ui| view_menu(ui, state, actions));
        ui.menu_button("Select", |ui| {
            items(ui, state, PICKINGS.map(Action::SetPicking), actions);
            items(ui, state, [MeasureAction::Toggle.into()], actions);
            ui.separator();
            items(ui, state, [Action::Search, Action::ClearSelection], actions);
            ui.separator();
            items(ui, state, [Action::Hide, Action::Isolate, Action::Ghost, Action::ShowAll], actions);
        });
        ui.menu_button("Help", |ui| items(ui, state, [Action::ShowShortcuts, Action::ShowAbout], actions));
        if state.document.is_some() {
            tool_bar(ui, state, captions, actions);
        }
    });
}

/// What a right click on the model offers.
pub(super) fn context_menu(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    items(ui, state, [Action::Hide, Action::Isolate, Action::Ghost, Action::ShowAll], actions);
    ui.separator();
    items(ui, state, [Action::FitSelection, Action::FitAll], actions);
}

fn items(ui: &mut Ui, state: &State, offered: impl IntoIterator<Item = Action>, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for action in offered {
        menu_item(ui, state, action, actions);
    }
}

fn file_menu(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    items(ui, state, [Action::Browse(Purpose::Open), Action::TypePathToOpen], actions);
    if !state.settings.recent.is_empty() {
        submenu(ui, "Open recent", |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for path in &state.settings.recent {
                if ui.add(menu_button(&file_name(path))).on_hover_text(path.display().to_string()).clicked() {
                    actions.push(Action::Open(vec![Source::File(path.clone())]));
                }
            }
            ui.separator();
            items(ui, state, [Action::ClearRecent], actions);
        });
    }
    submenu(ui, "Open sample", |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, sample) in SAMPLES.iter().enumerate() {
            if ui.add(menu_button(sample.title)).clicked() {
                actions.push(Action::Open(vec![Source::Sample(index)]));
            }
        }
    });
    ui.separator();
    items(ui, state, [Action::Reload, Action::ToggleReloadOnChange], actions);
    ui.separator();
    items(ui, state, [Action::Browse(Purpose::SavePicture)], actions);
    ui.separator();
    items(ui, state, [Action::Close, Action::Quit], actions);
}

fn view_menu(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    items(ui, state, [Action::FitAll, Action::FitSelection], actions);
    ui.separator();
    items(ui, state, VIEWS.map(Action::LookFrom), actions);
    ui.separator();
    items(
        ui,
        state,
        [Action::ToggleOrthographic, Action::ToggleEdges, PmiAction::ToggleShown.into()],
        actions,
    );
    ui.separator();
    items(ui, state, [Up::Z, Up::Y].map(Action::SetUp), actions);
    ui.separator();
    submenu(ui, "Units", |ui| items(ui, state, [Unit::Millimetre, Unit::Inch].map(Action::SetUnit), actions));
    submenu(ui, "Theme", |ui| {
        items(ui, state, [Theme::System, Theme::Light, Theme::Dark].map(Action::SetTheme), actions)
    });
}

fn tool_bar(ui: &mut Ui, state: &State, captions: bool, actions: &mut Vec<Action>) {
    let groups: [&[(Action, Option<&str>)]; 5] = [
        &[(Action::Browse(Purpose::Open), None), (Action::Browse(Purpose::SavePicture), None)],
        &[(Action::FitAll, Some("Fit")), (Action::LookFrom(StandardView::Iso), Some("Iso"))],
        &[
            (Action::SetPicking(Picking::Parts), None),
            (Action::SetPicking(Picking::Faces), None),
            (Action::SetPicking(Picking::Edges), None),
            (Action::SetPicking(Picking::Vertices), None),
            (MeasureAction::Toggle.into(), Some("Measure")),
        ],
        &[
            (Action::Hide, Some("Hide")),
            (Action::Isolate, Some("Isolate")),
            (Action::Ghost, Some("Ghost")),
            (Action::ShowAll, Some("Show all")),
        ],
        &[(Action::ToggleEdges, Some("Edges")), (Action::ToggleOrthographic, Some("Ortho"))],
    ];
    for group in groups {
        ui.add(egui::Separator::default().spacing(13.0).shrink(5.0));
        for (action, caption) in group {
            tool(ui, state, action.clone(), caption.filter(|_| captions), actions);
        }
    }
}
