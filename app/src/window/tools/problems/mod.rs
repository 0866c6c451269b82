//! What was lost or assumed in opening the files, the errors first.

use egui::{Label, RichText, Ui, vec2};
use egui_material_icons::icons;

use crate::window::document::{Combine, Command, Document, Trouble};
use crate::window::tools::{Context, Tab, Tool};
use crate::window::widgets::{Mood, counted, paged, sentence};

/// Problems are listed so many at a time.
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
        let mood = Mood::from(worst.problem.severity);
        let link =
            ui.link(RichText::new(counted(findings.len(), "problem", "problems")).color(mood.colour(ui)));
        mood.paint(ui, link.rect.left_center() - vec2(10.0, 0.0), 14.0);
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
        paged(ui, findings, PAGE, |ui, finding| show(ui, finding, cx));
        if ui.button("Copy all").clicked() {
            let line = |finding: &Trouble| {
                format!("{}: {}\n", document.files[finding.file].source.name(), finding.problem)
            };
            ui.ctx().copy_text(findings.iter().map(line).collect());
        }
    }
}

fn show(ui: &mut Ui, finding: &Trouble, cx: &mut Context) {
    let document = cx.document;
    let problem = &finding.problem;
    ui.spacing_mut().interact_size.y = 18.0;
    ui.horizontal(|ui| {
        let (_, rect) = ui.allocate_space(vec2(16.0, 16.0));
        Mood::from(problem.severity).paint(ui, rect.center(), 16.0);
        match problem.id.get() {
            Some(_) => cx.record_link(ui, problem.id),
            None => drop(ui.label("File")),
        }
        ui.label(RichText::new(problem.kind.code()).small().weak());
        let right = egui::Layout::right_to_left(egui::Align::Center);
        if let Some(item) = finding.item
            && ui.with_layout(right, |ui| ui.link("Locate")).inner.clicked()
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
    ui.separator();
}
