//! Adding and changing dimensions, tolerances, welds and datums.

use egui::{Button, Ui};
use egui_material_icons::icons;
use planish_model::{Note, NoteKind};

use super::{Page, text_row};
use crate::window::document::Change;
use crate::window::widgets::{chip, chips, form, hint, icon_button, number, primary_button, row};

/// The note being typed, and the index of the one that it is to replace.
#[derive(Clone)]
struct Draft(Option<usize>, Note);

fn kinds(units: &str) -> [(&'static str, NoteKind); 4] {
    [
        ("Dimension", NoteKind::Dimension { units: units.into() }),
        ("Tolerance", NoteKind::Tolerance { lower: -0.1, upper: 0.1 }),
        ("Weld", NoteKind::Weld { arrow_side: "fillet".into(), other_side: String::new() }),
        ("Datum", NoteKind::Datum { label: "A".into() }),
    ]
}

fn is_like(a: &NoteKind, b: &NoteKind) -> bool {
    std::mem::discriminant(a) == std::mem::discriminant(b)
}

impl Page<'_, '_> {
    pub(super) fn notes(&mut self, ui: &mut Ui) {
        let document = self.document;
        let Some(place) = document.selection.choices().next().map(|choice| document.place_of(choice)) else {
            return;
        };
        let Ok(occurrence) = place.occurrence(&document.model) else { return };
        let kinds = kinds(self.cx.unit.symbol());
        let blank = || Draft(None, Note::new("", "", kinds[0].1.clone()));
        let key = super::key_of((std::sync::Arc::as_ptr(&occurrence.node), &place.path));
        form(ui, key, blank, |ui, draft| {
            let notes = &occurrence.node.pmi.notes;
            egui::ScrollArea::vertical().max_height(150.0).show_rows(ui, 24.0, notes.len(), |ui, shown| {
                for (index, note) in shown.clone().zip(&notes[shown]) {
                    let kind =
                        kinds.iter().find(|kind| is_like(&kind.1, &note.kind)).map_or("", |kind| kind.0);
                    let label = if let NoteKind::Datum { label } = &note.kind { label } else { &note.text };
                    let label = format!("{kind} {}", if label.is_empty() { &note.name } else { label });
                    ui.horizontal(|ui| {
                        if icon_button(ui, icons::ICON_DELETE, &format!("Remove {label}")).clicked() {
                            self.cx.send(Change::Note(Some(index), None));
                        }
                        let is_open = draft.0 == Some(index);
                        if ui.add(Button::selectable(is_open, &label).truncate()).clicked() {
                            *draft = if is_open { blank() } else { Draft(Some(index), note.clone()) };
                        }
                    });
                }
            });
            let Draft(index, note) = draft;
            chips(ui, |ui| {
                for (name, kind) in &kinds {
                    if chip(ui, name, is_like(kind, &note.kind)).clicked() && !is_like(kind, &note.kind) {
                        note.kind = kind.clone();
                    }
                }
            });
            text_row(ui, "Title", &mut note.name);
            text_row(ui, "Text", &mut note.text);
            match &mut note.kind {
                NoteKind::Dimension { units } => _ = text_row(ui, "Units", units),
                NoteKind::Tolerance { lower, upper } => {
                    row(ui, "Lower", |ui| number(ui, "Lower", lower, (" mm", 1.0), 0.01));
                    row(ui, "Upper", |ui| number(ui, "Upper", upper, (" mm", 1.0), 0.01));
                }
                NoteKind::Weld { arrow_side, other_side } => {
                    text_row(ui, "Arrow side", arrow_side);
                    text_row(ui, "Other side", other_side);
                }
                NoteKind::Datum { label } => _ = text_row(ui, "Letter", label),
            }
            let pieces =
                document.selection.choices().filter(|&choice| document.place_of(choice).path == place.path);
            let pieces = pieces.filter(|choice| choice.element != planish_render::Element::Body);
            let picked =
                pieces.filter_map(|choice| Some(document.only_body(choice)?.target(choice.element).id()));
            let picked = Vec::from_iter(picked.filter(|id| id.get().is_some()));
            let advice = "Pick faces or edges first to attach the note to them.";
            hint(ui, if picked.is_empty() { advice } else { "It will be attached to what is picked." });
            let targets = if picked.is_empty() { note.targets.clone() } else { picked };
            let typed = Note { targets, ..Note::new(note.name.trim(), note.text.trim(), note.kind.clone()) };
            let change = Change::Note(*index, Some(typed.into()));
            if primary_button(ui, change.label()).clicked() {
                self.cx.send(change);
            }
        });
    }
}
