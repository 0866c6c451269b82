//! The menus and the tool bar, which share the top line.

use egui::{Color32, FontId, MenuBar, Ui, vec2};
use planish_flatten::PatternFormat;
use planish_render::StandardView;

use super::menus::{TOOL_WIDTH, menu_item, menu_line, offer_of, offered_items, tool_button};
use crate::window::action::Action;
use crate::window::document::{Change, SAMPLES, Source, Theme, Up, file_name};
use crate::window::editing::EditAction;
use crate::window::files::Purpose;
use crate::window::inspector::InspectorAction;
use crate::window::state::State;
use crate::window::tools::Group;
use crate::window::view::Picking;
use crate::window::widgets::{Unit, menu_button, submenu};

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
    ui.spacing_mut().interact_size.y = 28.0;
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding = vec2(9.0, 4.0);
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.menu_button("File", |ui| file_menu(ui, state, actions));
        ui.menu_button("Edit", |ui| edit_menu(ui, state, actions)).response.accessible_name("Edit menu");
        ui.menu_button("View", |ui| view_menu(ui, state, actions));
        ui.menu_button("Select", |ui| {
            items(ui, state, PICKINGS.map(Action::SetPicking), actions);

            offered_items(ui, state, Group::Measuring, actions);
            ui.separator();
            items(ui, state, [Action::Search, Action::ClearSelection], actions);
            ui.separator();
            items(ui, state, [Action::Hide, Action::Isolate, Action::Ghost, Action::ShowAll], actions);
        });
        ui.menu_button("Analyse", |ui| {
            offered_items(ui, state, Group::Maps, actions);
            ui.separator();

            offered_items(ui, state, Group::Sections, actions);
            ui.separator();

            offered_items(ui, state, Group::Triangles, actions);
            ui.separator();
            offered_items(ui, state, Group::Reviewing, actions);
            items(ui, state, [InspectorAction::Toggle.into()], actions);
        });
        ui.menu_button("Flatten", |ui| flatten_menu(ui, state, actions))
            .response
            .accessible_name("Flatten menu");
        ui.menu_button("Help", |ui| items(ui, state, [Action::ShowShortcuts, Action::ShowAbout], actions));
        if state.document.is_some() {
            tool_bar(ui, state, actions);
        }
    });
}

/// What a right click on the model offers.
pub(super) fn context_menu(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    items(ui, state, [Action::Hide, Action::Isolate, Action::Ghost, Action::ShowAll], actions);
    ui.separator();
    items(ui, state, [Action::FitSelection, Action::FitAll, InspectorAction::Toggle.into()], actions);
    ui.separator();
    state
        .offers
        .iter()
        .filter(|offer| offer.in_context_menu)
        .for_each(|offer| menu_line(ui, offer, None, actions));
    items(ui, state, [Change::Duplicate.into(), Change::Delete.into()], actions);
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
    items(
        ui,
        state,
        [EditAction::Save.into(), EditAction::AskWhereToSave.into(), Action::Browse(Purpose::SavePicture)],
        actions,
    );
    ui.separator();
    items(ui, state, [Action::Close, Action::Quit], actions);
}

fn edit_menu(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    items(ui, state, [EditAction::Undo, EditAction::Redo].map(Action::from), actions);
    ui.separator();
    items(
        ui,
        state,
        [Change::Duplicate, Change::Group, Change::MakeIndependent, Change::Flip, Change::Delete]
            .map(Action::from),
        actions,
    );
    ui.separator();
    offered_items(ui, state, Group::Editing, actions);
}

fn flatten_menu(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    offered_items(ui, state, Group::Flattening, actions);
    items(ui, state, [Action::Play], actions);
    ui.separator();
    offered_items(ui, state, Group::Developing, actions);

    ui.separator();
    let formats = [PatternFormat::Dxf, PatternFormat::Svg, PatternFormat::Pdf, PatternFormat::Obj];
    items(ui, state, formats.map(|format| Action::Browse(Purpose::Pattern(format))), actions);
}

fn view_menu(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    items(ui, state, [Action::FitAll, Action::FitSelection], actions);
    ui.separator();
    items(ui, state, VIEWS.map(Action::LookFrom), actions);
    ui.separator();
    items(ui, state, [Action::ToggleOrthographic, Action::ToggleEdges], actions);
    offered_items(ui, state, Group::Showing, actions);
    ui.separator();
    items(ui, state, [Up::Z, Up::Y].map(Action::SetUp), actions);
    ui.separator();
    submenu(ui, "Units", |ui| items(ui, state, [Unit::Millimetre, Unit::Inch].map(Action::SetUnit), actions));
    submenu(ui, "Theme", |ui| {
        items(ui, state, [Theme::System, Theme::Light, Theme::Dark].map(Action::SetTheme), actions)
    });
}

/// Tools with their captions, the room that the bar needs to show the group, and the room that it needs to
/// show the captions. Room is counted in steps from 0.
type Cluster<'a> = (&'a [(Action, Option<&'a str>)], u8, u8);

/// Shows as much as fits. Every tool is also in a menu.
fn tool_bar(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let offered = Vec::from_iter(state.offers.iter().filter(|offer| offer.in_tool_bar.is_some()));
    let of_tools = offered.iter().map(|offer| (offer.action.clone(), offer.in_tool_bar));
    let of_tools = Vec::from_iter(of_tools);
    let groups: [Cluster<'_>; 7] = [
        (
            &[Action::Browse(Purpose::Open), EditAction::Save.into(), Action::Browse(Purpose::SavePicture)]
                .map(|action| (action, None)),
            0,
            0,
        ),
        (&[EditAction::Undo, EditAction::Redo].map(|action| (action.into(), None)), 3, 0),
        (&[(Action::FitAll, Some("Fit")), (Action::LookFrom(StandardView::Iso), Some("Iso"))], 0, 5),
        (&PICKINGS.map(|picking| (Action::SetPicking(picking), None)), 0, 0),
        (&of_tools, 2, 4),
        (
            &[
                (Action::Hide, Some("Hide")),
                (Action::Isolate, Some("Isolate")),
                (Action::Ghost, Some("Ghost")),
                (Action::ShowAll, Some("Show all")),
            ],
            1,
            6,
        ),
        (&[(Action::ToggleEdges, Some("Edges")), (Action::ToggleOrthographic, Some("Ortho"))], 3, 5),
    ];
    let caption_width = |caption: &str| {
        ui.painter().layout_no_wrap(caption.into(), FontId::proportional(13.5), Color32::BLACK).size().x + 7.0
    };
    let width = |room: u8| -> f32 {
        let of_group = |(tools, _, captions): &Cluster<'_>| {
            let texts = tools.iter().filter_map(|(_, caption)| caption.filter(|_| room >= *captions));
            11.0 + (TOOL_WIDTH + 2.0) * tools.len() as f32 + texts.map(caption_width).sum::<f32>()
        };
        groups.iter().filter(|group| room >= group.1).map(of_group).sum()
    };
    let room = (0..=6).rev().find(|&room| width(room) <= ui.available_width()).unwrap_or(0);
    for (tools, _, captions) in groups.into_iter().filter(|group| room >= group.1) {
        ui.add(egui::Separator::default().spacing(9.0).shrink(5.0));
        for (action, caption) in tools {
            let known = offer_of(state, action.clone());
            let offer =
                offered.iter().find(|offer| offer.in_tool_bar == *caption).map_or(&known, |offer| offer);
            tool_button(ui, offer, caption.filter(|_| room >= captions), actions);
        }
    }
}
