//! The Check page: the verdict, the findings, the maps and the repairs.

use egui::{CollapsingHeader, RichText, Sides, Ui};
use egui_material_icons::icons;
use planish_check::{EdgeQuantity, Finding, HealOptions, Level, RepairKind};

use super::lists::{groups, log};
use super::maps::Subject;
use super::reviewer::{Log, Preview, Reviewer, Spot};
use crate::report::{Review, Tally};
use crate::window::document::file_name;
use crate::window::tools::{Context, Errand, Request, call, extensions_of};
use crate::window::widgets::{
    Mood, NANOMETRE, Unit, chip, chips, count, counted, headline, hint, icon_button, number, primary_button,
    row, section, text_field,
};

const REPAIRS: [(RepairKind, &str); 7] = [
    (RepairKind::Orient, "Turn faces, loops and shells"),
    (RepairKind::Vertices, "Put vertices on their edges"),
    (RepairKind::Sew, "Sew free edges"),
    (RepairKind::Holes, "Close flat holes"),
    (RepairKind::Duplicates, "Remove duplicate faces"),
    (RepairKind::TinyEdges, "Remove tiny edges"),
    (RepairKind::Knots, "Remove needless knots"),
];

pub(super) const COMPARE: Errand = Errand {
    title: "Compare with a source",
    verb: "Compare",
    kind: "Models",
    extensions: || extensions_of(planish_exchange::Format::is_read),
    writes: None,
    then: |path| {
        call(move |reviewer: &mut Reviewer, cx| {
            cx.show_page();
            reviewer.start(Some(path.clone()), cx);
        })
    },
};
const PROFILE: Errand = Errand {
    title: "Choose a profile",
    verb: "Use",
    kind: "Profiles",
    extensions: || vec!["ron"],
    writes: None,
    then: |path| call(move |reviewer: &mut Reviewer, cx| reviewer.use_profile(Some(path.clone()), cx)),
};
const REPORT: Errand = Errand {
    title: "Save a report as .html, .csv or .json",
    verb: "Save",
    kind: "Reports",
    extensions: || vec!["html", "csv", "json"],
    writes: Some("html"),
    then: |path| call(move |reviewer: &mut Reviewer, cx| reviewer.save_report(path.clone(), cx)),
};

pub(super) fn show(ui: &mut Ui, reviewer: &mut Reviewer, cx: &mut Context) {
    match (reviewer.of(cx.document).cloned(), &reviewer.preview) {
        (_, Some(preview)) => repairs_to_make(ui, reviewer, preview, cx),
        (Some(review), None) => {
            verdict(ui, Tally::of(&review.findings));
            next_steps(ui, reviewer, &review, cx);
            terms(ui, reviewer, cx);
            maps(ui, reviewer, &review, cx);
            findings(ui, reviewer, &review, cx);
        }
        (None, None) if reviewer.progress().is_some() => hint(ui, "Checking the model…"),
        (None, None) => {
            hint(
                ui,
                "Finds gaps, flipped faces, holes, crossings and slivers in the exact geometry, as the file has it.",
            );
            if primary_button(ui, "Check the model").clicked() {
                reviewer.start(None, cx);
            }
            ui.add_space(6.0);
            terms(ui, reviewer, cx);
            hint(ui, "A source is the file that this one was converted from. A profile sets other limits.");
        }
    }
}

/// What the model is compared with, and whose limits it is held to.
fn terms(ui: &mut Ui, reviewer: &mut Reviewer, cx: &mut Context) {
    row(ui, "Source", |ui| match &reviewer.source {
        None => cx.button(ui, "Compare with…", "Compare with a source…", Request::Browse(COMPARE)),
        Some((name, _)) => {
            if is_removed(ui, name, "Stop comparing") {
                reviewer.source = None;
                reviewer.start(None, cx);
            }
        }
    });
    row(ui, "Profile", |ui| match &reviewer.profile_path {
        None => cx.button(ui, "Choose…", "Choose a profile…", Request::Browse(PROFILE)),
        Some(path) => {
            if is_removed(ui, &file_name(path), "Use the defaults") {
                reviewer.use_profile(None, cx);
            }
        }
    });
}

/// Shows a file's name with a cross, and says whether that was clicked.
fn is_removed(ui: &mut Ui, name: &str, cross: &str) -> bool {
    let sides = Sides::new().shrink_left().truncate();
    sides.show(ui, |ui| ui.label(name), |ui| icon_button(ui, icons::ICON_CLOSE, cross)).1.clicked()
}

/// Repairing, saving what was repaired, and reporting.
fn next_steps(ui: &mut Ui, reviewer: &mut Reviewer, review: &Review, cx: &mut Context) {
    let is_repaired = reviewer.log.is_some() && cx.editor.is_shown();
    let is_unsaved = is_repaired && cx.editor.is_dirty();
    chips(ui, |ui| {
        if is_unsaved && primary_button(ui, "Save as…").clicked() {
            cx.send(Request::SaveAs);
        }
        if !review.findings.is_empty() {
            let is_healable = |finding: &Finding| RepairKind::for_code(finding.code).is_ok();
            let is_obvious = !is_unsaved && review.findings.iter().any(is_healable);
            let caption = "Preview repairs";
            if (if is_obvious { primary_button(ui, caption) } else { ui.button(caption) }).clicked() {
                reviewer.preview_repairs(cx);
            }
        }
        cx.button(ui, "Report…", "Save a report…", Request::Browse(REPORT));
    });
    if !review.findings.is_empty() {
        CollapsingHeader::new("Which repairs")
            .show_unindented(ui, |ui| which_repairs(ui, &mut reviewer.healing, cx.unit));
    }
    if let Some(Log { repairs, .. }) = reviewer.log.as_ref().filter(|_| is_repaired) {
        CollapsingHeader::new(counted(repairs.len(), "repair was made", "repairs were made"))
            .show_unindented(ui, |ui| log(ui, reviewer, repairs, cx));
    }
}

fn which_repairs(ui: &mut Ui, options: &mut HealOptions, unit: Unit) {
    for (kind, name) in REPAIRS {
        let mut on = options.kinds.contains(&kind);
        if ui.checkbox(&mut on, name).changed() {
            options.kinds.retain(|other| *other != kind);
            options.kinds.extend(on.then_some(kind));
        }
    }
    row(ui, "Sew within", |ui| number(ui, "Sew within", &mut options.sew_mm, unit.field(), 0.002));
    options.sew_mm = options.sew_mm.max(NANOMETRE);
}

fn maps(ui: &mut Ui, reviewer: &mut Reviewer, review: &Review, cx: &mut Context) {
    let switch = |ui: &mut Ui, name: &str, subject: Subject, wanted: &mut Option<Subject>| {
        let on = *wanted == Some(subject);
        if chip(ui, name, on).clicked() {
            *wanted = (!on).then_some(subject);
        }
    };
    section(ui, "Maps");
    chips(ui, |ui| {
        switch(ui, "Gaps", Subject::Edges(EdgeQuantity::Gap), &mut reviewer.maps.wanted);
        switch(ui, "Tangency", Subject::Edges(EdgeQuantity::Angle), &mut reviewer.maps.wanted);
    });
    let deviations = review.comparison.iter().flat_map(|comparison| &comparison.deviations);
    for (deviation, (name, of_source)) in deviations.zip([("To source", false), ("From source", true)]) {
        chips(ui, |ui| {
            let subject = Subject::Deviation { of_source };
            switch(ui, name, subject, &mut reviewer.maps.wanted);
            ui.add_space(4.0);
            let text = format!("up to {}", cx.unit.deviation(deviation.worst_mm));
            let link = if deviation.worst_mm > NANOMETRE {
                ui.link(&text).on_hover_text("Show the worst place")
            } else {
                ui.weak(&text)
            };
            if link.accessible_name(format!("{name}: {text}")).clicked() {
                reviewer.maps.wanted = Some(subject);
                reviewer.look_at(Some(Spot { site: None, at: Some(deviation.at) }), cx);
            }
        });
    }
}

fn verdict(ui: &mut Ui, tally: Tally) {
    let (verdict, counts) = tally.verdict();
    headline(ui, if tally.errors > 0 { Mood::Bad } else { Mood::Good }, verdict, &counts);
    ui.add_space(2.0);
}

fn findings(ui: &mut Ui, reviewer: &mut Reviewer, review: &Review, cx: &mut Context) {
    let tally = Tally::of(&review.findings);
    if review.findings.is_empty() {
        return;
    }
    section(ui, "Findings");
    let filter = &mut reviewer.filter;
    chips(ui, |ui| {
        for (level, name, number) in [
            (Level::Error, "Errors", tally.errors),
            (Level::Warning, "Warnings", tally.warnings),
            (Level::Info, "Remarks", tally.infos),
        ] {
            let on = &mut filter.levels[level as usize];
            *on ^= number > 0 && chip(ui, &format!("{name} {}", count(number)), *on).clicked();
        }
    });
    if review.findings.len() > 5 || !filter.text.is_empty() {
        let field = text_field(&mut filter.text, f32::INFINITY).hint_text("Filter by code, part or #id");
        ui.add(field).accessible_name("Filter");
    }
    groups(ui, reviewer, review.findings.iter().filter(|finding| reviewer.filter.passes(finding)), false, cx);
}

fn repairs_to_make(
    ui: &mut Ui,
    reviewer: &Reviewer,
    Preview { healed, left, .. }: &Preview,
    cx: &mut Context,
) {
    let furthest = healed.repairs.iter().map(|repair| repair.moved_mm).fold(0.0, f64::max);
    let number = counted(healed.repairs.len(), "repair", "repairs");
    ui.label(
        RichText::new(if healed.repairs.is_empty() { "Nothing can be repaired" } else { &number }).size(15.0),
    );
    if !healed.repairs.is_empty() {
        let moves = format!("moves by up to {}", cx.unit.deviation(furthest));
        let moves = if furthest > 0.0 { &moves } else { "does not move" };
        hint(ui, &format!("The view shows the result, and nothing is changed yet. The geometry {moves}."));
    }
    chips(ui, |ui| {
        if !healed.repairs.is_empty() && primary_button(ui, "Make these repairs").clicked() {
            cx.later(Reviewer::make_repairs);
        }
        cx.button(ui, "Cancel", "Cancel", call(|reviewer: &mut Reviewer, _| reviewer.preview = None));
    });
    log(ui, reviewer, &healed.repairs, cx);
    section(ui, "Afterwards");
    verdict(ui, Tally::of(left));
    groups(ui, reviewer, left.iter().filter(|finding| finding.level == Level::Error), true, cx);
}
