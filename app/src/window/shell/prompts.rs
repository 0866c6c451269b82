//! The editor's questions: unsaved changes, where to save, what would be lost, and what a crash left.

use egui::{Context, Label, RichText, Ui};

use super::action::Action;
use super::files::{self, Purpose};
use super::modal::{foot, modal};
use super::paths;
use super::save_formats::{Format, Prepared, Target};
use super::saving::{Leaving, Prompt, SaveAction};
use super::state::State;
use crate::meshers::{Mesher, Meshing};
use crate::window::document::{Abandoned, file_name};
use crate::window::widgets::{
    Unit, chip, chips, hint, palette, plain_button, primary_button, section, size_row,
};

/// What the user chose, if anything.
type Choice = Option<Action>;

const CANCEL: (&str, SaveAction) = ("Cancel", SaveAction::Cancel);

pub(super) fn prompt(context: &Context, state: &mut State, actions: &mut Vec<Action>) {
    let title = state.workspace.document.as_ref().map(|document| document.title()).unwrap_or_default();
    let unit = state.workspace.settings.unit;
    let can_browse = !state.browser.lacks_system_dialogs;
    let editor = &state.workspace.editor;
    let Some(prompt) = &mut state.saver.prompt else { return };
    let mut choice = None;
    let dismissed =
        modal(context, "prompt", if matches!(prompt, Prompt::Unsaved(_)) { 420.0 } else { 540.0 }, |ui| {
            choice = match prompt {
                Prompt::Unsaved(next) => unsaved(ui, &title, next),
                Prompt::SaveAs { text, format, meshing } => {
                    save_as(ui, text, format, meshing, unit, can_browse)
                }
                Prompt::Losses(prepared) => losses(ui, prepared),
                Prompt::Recover => recover(ui, &editor.recovery.abandoned),
            };
            false
        });
    let choice = choice.or(dismissed.then_some(Action::Save(SaveAction::Cancel)));
    let stays = match &choice {
        Some(Action::Save(SaveAction::Abandon)) => editor.recovery.abandoned.len() > 1,
        Some(Action::Browse(_) | Action::Save(SaveAction::AcceptLosses)) | None => true,
        Some(_) => false,
    };
    state.saver.prompt.take_if(|_| !stays);
    actions.extend(choice);
}

/// The buttons at the foot, the obvious one first.
fn choose<const N: usize>(ui: &mut Ui, offered: [(&str, SaveAction); N]) -> Choice {
    foot(ui, |ui| buttons(ui, offered))
}

fn buttons<const N: usize>(ui: &mut Ui, offered: [(&str, SaveAction); N]) -> Choice {
    let buttons = offered.into_iter().enumerate().map(|(index, (label, action))| {
        let response = if index == 0 { primary_button(ui, label) } else { plain_button(ui, label) };
        response.clicked().then_some(Action::Save(action))
    });
    buttons.fold(None, Option::or)
}

fn unsaved(ui: &mut Ui, title: &str, next: &Leaving) -> Choice {
    ui.heading("Save the changes?");
    ui.label(format!("{title} has changes that will be lost if they are not saved."));
    let [save, discard] = [SaveAction::SaveAnd, SaveAction::DiscardAnd].map(|and| and(next.clone()));
    choose(ui, [("Save", save), CANCEL, ("Don’t save", discard)])
}

fn save_as(
    ui: &mut Ui,
    text: &mut String,
    format: &mut Format,
    meshing: &mut Meshing,
    unit: Unit,
    can_browse: bool,
) -> Choice {
    ui.heading("Save as");
    ui.add_space(4.0);
    let (mut browses, mut entered) = (false, false);
    ui.horizontal(|ui| {
        let width = ui.available_width() - if can_browse { 104.0 } else { 12.0 };
        let field;
        (field, entered) = paths::field(ui, text, width);
        if field.changed() {
            *format = format.or_that_of(&files::typed(text));
        }
        browses = can_browse && plain_button(ui, "Browse…").clicked();
    });
    let height = (ui.ctx().content_rect().height() - 540.0).min(150.0);
    if !can_browse && height > 60.0 {
        let before = text.clone();
        paths::folder_list(ui, text, &std::env::current_dir().unwrap_or_default(), Purpose::SaveAs, height);
        if *text != before {
            *format = format.or_that_of(&files::typed(text));
        }
    }
    for (title, is_mesh) in [("The whole model", false), ("Only its triangles", true)] {
        section(ui, title);
        chips(ui, |ui| {
            for known in Format::all().filter(|known| matches!(known, Format::Mesh(_)) == is_mesh) {
                if chip(ui, known.label(), known == *format).clicked() {
                    (*format, *text) = (known, known.name(&files::typed(text)).display().to_string());
                }
            }
        });
    }
    ui.add_space(6.0);
    ui.add_enabled_ui(format.has_tolerance(), |ui| {
        fineness(ui, meshing, matches!(format, Format::Mesh(_)), unit)
    });
    let path = format.name(&files::typed(text));
    let replaces = path.exists();
    let save = SaveAction::SaveTo(Target { path: path.clone(), format: *format, meshing: Some(*meshing) });
    let choice = foot(ui, |ui| {
        let caption = if replaces { "Replace" } else { "Save" };
        let choice = buttons(ui, [(caption, save.clone()), CANCEL]);
        if replaces {
            paths::replacing(ui, &path);
        }
        choice
    });
    let choice = choice.or((entered && !replaces).then_some(Action::Save(save)));
    choice
        .filter(|choice| !text.trim().is_empty() || matches!(choice, Action::Save(SaveAction::Cancel)))
        .or(browses.then_some(Action::Browse(Purpose::SaveAs)))
}

fn fineness(ui: &mut Ui, meshing: &mut Meshing, has_methods: bool, unit: Unit) {
    let about = "The greatest distance between a surface and its triangles.";
    size_row(ui, "Tolerance", &mut meshing.tolerance_mm, about, unit, 20.0);
    if !has_methods {
        return;
    }
    chips(ui, |ui| {
        for (mesher, (name, about)) in Mesher::ALL.map(|mesher| (mesher, mesher.words())) {
            if chip(ui, name, mesher == meshing.mesher).on_hover_text(about).clicked() {
                meshing.mesher = mesher;
            }
        }
    });
    if meshing.mesher.has_edge_length() {
        size_row(ui, "Edge", &mut meshing.edge_mm, "Shorter where the tolerance needs it.", unit, 20.0);
    }
}

fn losses(ui: &mut Ui, prepared: &Prepared) -> Choice {
    ui.heading(format!("{} cannot hold everything", file_name(&prepared.target.path)));
    ui.add_space(4.0);
    for loss in &prepared.losses {
        ui.horizontal_top(|ui| {
            ui.label(RichText::new("•").color(palette(ui).warning));
            ui.add(Label::new(loss).wrap());
        });
    }
    hint(ui, "Nothing has been written yet.");
    choose(ui, [("Save anyway", SaveAction::AcceptLosses), CANCEL])
}

fn recover(ui: &mut Ui, abandoned: &[Abandoned]) -> Choice {
    let Some(latest) = abandoned.first() else { return Some(Action::Save(SaveAction::Cancel)) };
    ui.heading("Recover unsaved changes?");
    let age = latest.written.and_then(|written| written.elapsed().ok()).map(|age| match age.as_secs() / 60 {
        minutes @ ..120 => format!(", {} min ago", minutes.max(1)),
        minutes @ ..2880 => format!(", {} hours ago", minutes / 60),
        minutes => format!(", {} days ago", minutes / 1440),
    });
    let age = age.unwrap_or_default();
    ui.label(format!("Planish ended before the changes to {} were saved{age}.", latest.name()));
    if abandoned.len() > 1 {
        hint(ui, &format!("Changes to {} more wait for the next start.", abandoned.len() - 1));
    }
    choose(
        ui,
        [("Recover", SaveAction::Recover), ("Later", SaveAction::Cancel), ("Discard", SaveAction::Abandon)],
    )
}
