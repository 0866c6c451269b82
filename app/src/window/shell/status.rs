//! The status bar: progress, the selection, what is drawn, and the unit.

use egui::{Align, Button, Label, Layout, RichText, Ui, vec2};

use super::action::{Action, Setting};
use super::saving::SaveAction;
use super::state::State;
use crate::window::document::{Document, Loading, Refiner, Workspace};
use crate::window::view::{Screen, Viewport};
use crate::window::widgets::{Unit, count, counted, share_bar};

pub(super) fn status(ui: &mut Ui, state: &mut State, viewport: &Viewport, actions: &mut Vec<Action>) {
    ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
    ui.spacing_mut().interact_size.y = 22.0;
    ui.spacing_mut().button_padding = vec2(6.0, 2.0);
    ui.spacing_mut().item_spacing.x = 14.0;
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 22.0),
        Layout::right_to_left(Align::Center),
        |ui| {
            let unit = state.workspace.settings.unit;
            if let Some(document) = &state.workspace.document {
                figures(ui, document, unit, &viewport.screen, actions);
            }
            actions.extend(state.ask_tools(|tools, cx| tools.read(cx, |tool, cx| tool.status(ui, cx))));
            if let Some(aim) = state.view.aim.filter(|_| ui.available_width() > 560.0) {
                ui.weak(unit.coordinates(aim.at).join("   "));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| news(ui, state, actions));
        },
    );
}

/// The left-hand end: what is being waited for, or else what was last done, or else what is selected.
fn news(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let mut hint = None;
    state.ask_tools(|tools, cx| hint = tools.active().hint(cx));
    let Workspace { loading, inserting, notice, document, .. } = &state.workspace;
    let inserting = inserting.as_ref().map(|(job, _)| ("Inserting", job.progress().state().1));
    if let (Some(loading), Some(_)) = (loading, document) {
        progress_bar(ui, loading, 120.0);
        cancel_button(ui, actions);
        ui.add(Label::new(progress_text(loading)).truncate());
    } else if let Some((work, share)) = inserting.or(state.saver.progress().map(|share| ("Saving", share))) {
        share_bar(ui, share, 120.0);
        actions.extend(ui.button("Cancel").clicked().then_some(Action::Save(SaveAction::Cancel)));
        ui.label(work);
    } else if state.browser.is_waiting() {
        ui.label("Waiting for the file dialog");
        actions.extend(ui.link("Type the path instead").clicked().then_some(Action::TypePathInstead));
    } else {
        let text =
            notice.as_ref().map(RichText::new).or(hint).or_else(|| document.as_ref().map(selection_text));
        let version = || RichText::new(concat!("Planish ", env!("CARGO_PKG_VERSION"))).weak();
        ui.add(Label::new(text.unwrap_or_else(version)).truncate());
    }
}

pub(super) fn progress_bar(ui: &mut Ui, loading: &Loading, width: f32) {
    share_bar(ui, loading.job.progress().state().1, width);
}

pub(super) fn progress_text(loading: &Loading) -> String {
    match loading.job.progress().state() {
        ("", _) => format!("Opening {}", loading.title),
        (stage, _) => format!("Opening {}: {}", loading.title, stage.to_lowercase()),
    }
}

pub(super) fn cancel_button(ui: &mut Ui, actions: &mut Vec<Action>) {
    if ui.button("Cancel").clicked() {
        actions.push(Action::CancelLoading);
    }
}

fn selection_text(document: &Document) -> RichText {
    match (document.selection.single(), document.selection.len()) {
        (Some(choice), _) => format!("Selected: {}", document.describe(choice)).into(),
        (None, 0) => {
            RichText::new("Drag to orbit, right-drag to pan, scroll to zoom, click to select").weak()
        }
        (None, several) => format!("Selected: {} items", count(several)).into(),
    }
}

/// How close the triangles are to the surfaces, or that they are being brought closer.
fn detail(ui: &mut Ui, refiner: &Refiner) {
    let warn = |ui: &mut Ui, text: String| ui.colored_label(ui.visuals().warn_fg_color, text);
    match (refiner.failure(), refiner.progress(), refiner.status()) {
        (Some(failure), ..) => warn(ui, "Refining has stopped".into()).on_hover_text(failure),
        (_, Some(share), _) => ui.weak(format!("Refining… {:.0}%", 100.0 * share)),
        (_, _, Some(status)) if status.limited => warn(ui, format!("{:.2} px error", status.error_px))
            .on_hover_text("Finer meshes would not fit in the memory set aside for them. Hide something, or look closer."),
        (_, _, Some(status)) => ui.weak(format!("{:.2} px error", status.error_px))
            .on_hover_text("The largest distance on the screen between a face in view and its triangles"),
        _ => return,
    };
}

/// From the right-hand end inwards.
fn figures(ui: &mut Ui, document: &Document, unit: Unit, screen: &Screen, actions: &mut Vec<Action>) {
    let other = if unit == Unit::Inch { Unit::Millimetre } else { Unit::Inch };
    let tip = format!("Show lengths in {}", other.plural().to_lowercase());
    if ui.add(Button::new(unit.symbol()).min_size(vec2(34.0, 0.0))).on_hover_text(tip).clicked() {
        actions.push(Action::Set(Setting::Unit(other)));
    }
    if let Some(statistics) = screen.statistics {
        ui.weak(format!("{:.1} ms", screen.draw_time.as_secs_f64() * 1e3))
            .on_hover_text("The time to prepare the last picture, without the graphics card's");
        detail(ui, &document.refiner);
        ui.weak(counted(statistics.triangles, "triangle", "triangles"));
    }
    let [hidden, _] = document.hidden_and_ghosted(&document.instances());
    if hidden > 0 {
        ui.weak(format!("{} hidden", counted(hidden, "body", "bodies")));
    }
}
