//! What was lost or assumed in opening the files, the errors first.

use egui::{Label, RichText, Ui, vec2};
use egui_material_icons::{MaterialIcon, icons};
use planish_model::Severity;

use crate::window::document::{Combine, Command, Document, Trouble};
use crate::window::tools::{Context, Tab, Tool};
use crate::window::widgets::{count, counted, paint_icon, palette, sentence};

/// Problems are listed so many at a time, as each wraps to its own height.
const PAGE: usize = 100;

struct Problems;

pub(super) fn tool() -> Box<dyn Tool> {
    Box::new(Problems)
}

impl Tool for Problems {
    fn tab(&self) -> Tab {
        Tab {
            name: "Problems",
            icon: icons::ICON_WARNING,
            about: "What was lost or assumed in opening the file",
        }
    }

    fn badge(&self, document: &Document) -> usize {
        document.findings.len()
    }

    fn status(&self, ui: &mut Ui, cx: &mut Context) {
        let findings = &cx.document.findings;
        let Some(worst) = findings.first() else { return };
        let (icon, colour) = mark(ui, worst.problem.severity);
        let link = ui.link(RichText::new(counted(findings.len(), "problem", "problems")).color(colour));
        paint_icon(ui, link.rect.left_center() - vec2(10.0, 0.0), icon, 14.0, colour);
        ui.add_space(18.0);
        if link.clicked() {
            cx.show_page();
        }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        let document = cx.document;
        let findings = &document.findings;
        if findings.is_empty() {
            ui.label("No problems");
            ui.weak("Everything was read and drawn as the file describes it.");
            return;
        }
        let id = ui.scope_id().with(("listed", findings.len()));
        let listed = ui.data(|data| data.get_temp(id)).unwrap_or(PAGE).min(findings.len());
        for finding in &findings[..listed] {
            show(ui, finding, cx);
            ui.separator();
        }
        ui.horizontal_wrapped(|ui| {
            if listed < findings.len()
                && ui.button(format!("List more of {}", count(findings.len()))).clicked()
            {
                ui.data_mut(|data| data.insert_temp(id, listed + PAGE));
            }
            if ui.button("Copy all").clicked() {
                let line = |finding: &Trouble| {
                    format!("{}: {}\n", document.files[finding.file].source.name(), finding.problem)
                };
                ui.ctx().copy_text(findings.iter().map(line).collect());
            }
        });
    }
}

fn mark(ui: &Ui, severity: Severity) -> (MaterialIcon, egui::Color32) {
    match severity {
        Severity::Error => (icons::ICON_ERROR, palette(ui).error),
        Severity::Warning => (icons::ICON_WARNING, palette(ui).warning),
    }
}

fn show(ui: &mut Ui, finding: &Trouble, cx: &mut Context) {
    let document = cx.document;
    let problem = &finding.problem;
    ui.spacing_mut().interact_size.y = 18.0;
    ui.horizontal(|ui| {
        let ((icon, colour), (_, rect)) = (mark(ui, problem.severity), ui.allocate_space(vec2(16.0, 16.0)));
        paint_icon(ui, rect.center(), icon, 16.0, colour);
        match problem.id.get() {
            Some(_) => cx.record_link(ui, problem.id),
            None => drop(ui.label("File")),
        }
        ui.label(RichText::new(problem.kind.code()).small().weak());
        if let Some(item) = finding.item
            && ui
                .with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.link("Locate"))
                .inner
                .clicked()
        {
            let choice = document.choice_of(item);
            cx.send(Command::Select(choice, Combine::Replace));
            cx.send(Command::Reveal(choice.row));
            cx.send(Command::FitSelection);
        }
    });
    ui.add(Label::new(sentence(&problem.message)).selectable(true));
    if document.files.len() > 1 {
        ui.label(RichText::new(document.files[finding.file].source.name()).small().weak());
    }
}
