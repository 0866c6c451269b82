//! The Edit page: what can be changed about the selection, and what can be added.

mod additions;
mod fit;
mod look;
mod motion;
mod notes;
mod surface;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::Arc;

use egui::{CollapsingHeader, Frame, Id, RichText, Ui};
use egui_material_icons::icons;
use planish_edit::Place;

use super::state::Edit;
use crate::window::document::{Change, Choice, Command, Document, RowKind};
use crate::window::tools::Context;
use crate::window::widgets::{chips, count, drop_down, form, hint, palette, row, section, text_field, title};

/// A longer list of assemblies is cut short; the tree takes a drop on any.
const LISTED_ASSEMBLIES: usize = 200;

/// What the parts of the page need.
struct Page<'a, 'b> {
    tool: &'a mut Edit,
    cx: &'a mut Context<'b>,
    document: &'a Document,
    /// Changes whenever the model or the selection does.
    subject: u64,
    /// How often the model shows the first thing selected.
    copies: usize,
}

fn key_of(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// A line of text to type. Says whether the user has left it other than with Escape.
fn text_row(ui: &mut Ui, name: &str, text: &mut String) -> bool {
    let mut left = false;
    row(ui, name, |ui| {
        let field = text_field(text, f32::INFINITY).id(Id::unique(("edit text", name)));
        left = ui.add(field).accessible_name(name).lost_focus()
            && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    });
    left
}

/// A part of the page that can be folded away.
fn fold(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(2.0);
    CollapsingHeader::new(title).show_unindented(ui, contents);
}

pub(super) fn show(ui: &mut Ui, tool: &mut Edit, cx: &mut Context) {
    let document = cx.document;
    let first = document.selection.choices().next().map(|choice| document.place_of(choice));
    let subject = key_of((Arc::as_ptr(&document.model), &first, document.selection.len()));
    let count_copies = || first.as_ref().map_or(1, |place| place.copies(&document.model));
    let copies = form(ui, subject, count_copies, |_, copies| *copies);
    let page = &mut Page { tool, cx, document, subject, copies };
    if first.is_none() {
        hint(ui, "Select a part to rename, colour or move it. Press S and pick a face to reshape it.");
    } else {
        let several = || format!("{} items", count(document.selection.len()));
        let name = document.selection.single().map_or_else(several, |choice| document.describe(choice));
        title(ui, icons::ICON_EDIT, &name);
        page.sharing(ui);
        first
            .filter(|place| document.selection.len() == 1 && place.face.is_none())
            .inspect(|place| page.names(ui, place));
        page.structure(ui);
        page.surfaces(ui);
        section(ui, "Colour");
        page.colour(ui);
        ui.add_space(6.0);
        fold(ui, "Material", |ui| page.material(ui));
        fold(ui, "Move and turn", |ui| page.motion(ui));
        fold(ui, "Dimensions and notes", |ui| page.notes(ui));
    }
    fold(ui, "Add a shape or a file", |ui| page.additions(ui));
    ui.add_space(2.0);
    CollapsingHeader::new("Fit to points")
        .open(page.tool.fits.file.is_some().then_some(true))
        .show_unindented(ui, |ui| page.fit(ui));
}

impl Page<'_, '_> {
    fn sharing(&mut self, ui: &mut Ui) {
        if self.copies > 1 {
            Frame::new().fill(palette(ui).accent_fill).corner_radius(6).inner_margin(9).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.label(format!(
                    "This part is shared: a change to it shows in all {} copies.",
                    count(self.copies)
                ));
                self.cx.change_button(ui, "Make independent", Change::MakeIndependent);
            });
            ui.add_space(4.0);
        }
    }

    fn names(&mut self, ui: &mut Ui, place: &Place) {
        let Ok(occurrence) = place.occurrence(&self.document.model) else { return };
        let body = place.body_in(&self.document.model);
        let now = [
            body.map_or(occurrence.label(), |body| &body.name).to_owned(),
            occurrence.node.serial_number.clone(),
        ];
        // A click on something else leaves the field and selects at once, so the field remembers what it is about.
        let mut change = |change: Change| self.cx.send(Command::ChangeAt(change, vec![place.clone()]));
        // The document shows a change only later, so what was last asked for is kept beside what is typed.
        let first = || (now.clone(), now.clone());
        form(ui, self.subject, first, |ui, ([name, number], asked)| {
            if text_row(ui, "Name", name) && name.trim() != asked[0] {
                asked[0] = name.trim().into();
                change(Change::Rename(name.clone()));
            }
            if body.is_none() && text_row(ui, "Serial no.", number) && number.trim() != asked[1] {
                asked[1] = number.trim().into();
                change(Change::SerialNumber(number.clone()));
            }
        });
    }

    fn structure(&mut self, ui: &mut Ui) {
        ui.add_space(2.0);
        chips(ui, |ui| {
            for (caption, change) in [
                ("Duplicate", Change::Duplicate),
                ("Group", Change::Group),
                ("Flip", Change::Flip),
                ("Delete", Change::Delete),
            ] {
                self.cx.change_button(ui, caption, change);
            }
        });
        drop_down(ui, "Put into an assembly", "Put into an assembly…", |ui| {
            let assemblies =
                self.document.tree.rows.iter().enumerate().filter(|(_, row)| row.kind == RowKind::Assembly);
            let mut listed = 0;
            for (index, row) in assemblies.take(LISTED_ASSEMBLIES) {
                listed += 1;
                let label = RichText::new(format!("{}{}", "  ".repeat(row.depth.min(8)), row.label));
                if ui.selectable_label(false, label).accessible_name(format!("Into {}", row.label)).clicked()
                {
                    self.cx.send(Change::Reparent(self.document.place_of(Choice::whole(index)).path));
                }
            }
            match listed {
                0 => hint(ui, "There is none yet: Group makes one."),
                LISTED_ASSEMBLIES => hint(ui, "For the others, drag in the tree."),
                _ => {}
            }
        });
    }
}
