//! The Check page: the verdict, the findings, the maps and the repairs.

use std::collections::BTreeMap;

use egui::{CollapsingHeader, Color32, Frame, RichText, Role, Sense, Sides, TextEdit, Ui, WidgetInfo};
use egui_material_icons::{MaterialIcon, icons};
use planish_check::{EdgeQuantity, Finding, HealOptions, Level, Repair, RepairKind};

use super::menus::command;
use crate::report::{Review, Tally};
use crate::window::action::Action;
use crate::window::document::Document;
use crate::window::editing::EditAction;
use crate::window::files::Purpose;
use crate::window::review::{Log, Preview, ReviewAction, Spot, Subject};
use crate::window::state::State;
use crate::window::widgets::{
    chip, chips, count, counted, form, headline, hint, icon_button, number, palette, primary_button, row,
    section, sentence,
};

/// Findings and repairs are listed so many at a time, as each wraps to its own height.
const PAGE: usize = 30;

const REPAIRS: [(RepairKind, &str); 7] = [
    (RepairKind::Orient, "Turn faces, loops and shells"),
    (RepairKind::Vertices, "Put vertices on their edges"),
    (RepairKind::Sew, "Sew free edges"),
    (RepairKind::Holes, "Close flat holes"),
    (RepairKind::Duplicates, "Remove duplicate faces"),
    (RepairKind::TinyEdges, "Remove tiny edges"),
    (RepairKind::Knots, "Remove needless knots"),
];

/// Which findings are listed and marked.
#[derive(Clone)]
pub(super) struct Filter {
    /// By severity, from remarks up.
    levels: [bool; 3],
    text: String,
}

impl Default for Filter {
    fn default() -> Self {
        Self { levels: [false, true, true], text: String::new() }
    }
}

impl Filter {
    pub(super) fn passes(&self, finding: &Finding) -> bool {
        let (text, words) = (
            self.text.trim().to_lowercase(),
            [finding.code.text(), finding.code.title(), &finding.message, &finding.part],
        );
        self.levels[finding.level as usize]
            && (text.is_empty() || words.iter().any(|own| own.to_lowercase().contains(&text)))
    }
}

fn mark(ui: &Ui, level: Level) -> (MaterialIcon, Color32) {
    match level {
        Level::Error => (icons::ICON_ERROR, palette(ui).error),
        Level::Warning => (icons::ICON_WARNING, palette(ui).warning),
        Level::Info => (icons::ICON_INFO, palette(ui).weak),
    }
}

pub(super) fn page(ui: &mut Ui, state: &State, document: &Document, actions: &mut Vec<Action>) {
    let reviewer = &state.reviewer;
    match (reviewer.of(document), &reviewer.preview) {
        (_, Some(preview)) => repairs_to_make(ui, state, preview, actions),
        (Some(review), None) => {
            verdict(ui, Tally::of(&review.findings));
            next_steps(ui, state, review, actions);
            terms(ui, state, actions);
            maps(ui, state, review, actions);
            findings(ui, state, review, actions);
        }
        (None, None) if reviewer.progress().is_some() => hint(ui, "Checking the model…"),
        (None, None) => {
            hint(
                ui,
                "Finds gaps, flipped faces, holes, crossings and slivers in the exact geometry, as the file has it.",
            );
            let check = ReviewAction::Check;
            actions.extend(primary_button(ui, check.label()).clicked().then_some(check.into()));
            ui.add_space(6.0);
            terms(ui, state, actions);
            hint(ui, "A source is the file that this one was converted from. A profile sets other limits.");
        }
    }
}

/// What the model is compared with, and whose limits it is held to.
fn terms(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let (source, profile) =
        (state.reviewer.source.as_ref().map(|own| &own.0), state.reviewer.profile_name.as_ref());
    for (name, now, caption, purpose, undo) in [
        ("Source", source, "Compare with…", Purpose::Compare, ReviewAction::StopComparing),
        ("Profile", profile, "Choose…", Purpose::Profile, ReviewAction::UseProfile(None)),
    ] {
        row(ui, name, |ui| match now {
            None => command(ui, state, caption, Action::Browse(purpose), actions),
            Some(now) => {
                let (_, close) = Sides::new().shrink_left().truncate().show(
                    ui,
                    |ui| ui.label(now),
                    |ui| icon_button(ui, icons::ICON_CLOSE, undo.label()),
                );
                actions.extend(close.clicked().then_some(undo.into()));
            }
        });
    }
}

fn verdict(ui: &mut Ui, tally: Tally) {
    let (verdict, counts) = tally.verdict();
    let mark =
        if tally.errors > 0 { mark(ui, Level::Error) } else { (icons::ICON_CHECK_CIRCLE, palette(ui).good) };
    headline(ui, mark, verdict, &counts);
    ui.add_space(2.0);
}

/// Repairing, saving what was repaired, and reporting.
fn next_steps(ui: &mut Ui, state: &State, review: &Review, actions: &mut Vec<Action>) {
    let (unit, repaired) =
        (state.settings.unit, state.reviewer.log.as_ref().filter(|_| state.editor.is_shown()));
    form(ui, 0, HealOptions::default, |ui, options| {
        let is_healable = |finding: &Finding| RepairKind::for_code(finding.code).is_ok();
        let is_unsaved = repaired.is_some() && state.editor.is_dirty();
        chips(ui, |ui| {
            if is_unsaved {
                let save = EditAction::AskWhereToSave;
                actions.extend(primary_button(ui, save.label()).clicked().then_some(save.into()));
            }
            if !review.findings.is_empty() {
                let preview = ReviewAction::Preview(options.clone());
                let is_obvious = !is_unsaved && review.findings.iter().any(is_healable);
                let button =
                    if is_obvious { primary_button(ui, preview.label()) } else { ui.button(preview.label()) };
                actions.extend(button.clicked().then_some(preview.into()));
            }
            command(ui, state, "Report…", Action::Browse(Purpose::Report), actions);
        });
        if review.findings.is_empty() {
            return;
        }
        CollapsingHeader::new("Which repairs").show_unindented(ui, |ui| {
            for (kind, name) in REPAIRS {
                let mut on = options.kinds.contains(&kind);
                if ui.checkbox(&mut on, name).changed() {
                    options.kinds.retain(|other| *other != kind);
                    options.kinds.extend(on.then_some(kind));
                }
            }
            let length = unit.field();
            row(ui, "Sew within", |ui| number(ui, "Sew within", &mut options.sew_mm, length, 0.002));
            options.sew_mm = options.sew_mm.max(1e-6);
        });
    });
    if let Some(Log { repairs, .. }) = repaired {
        CollapsingHeader::new(counted(repairs.len(), "repair was made", "repairs were made"))
            .show_unindented(ui, |ui| log(ui, state, repairs, actions));
    }
}

fn maps(ui: &mut Ui, state: &State, review: &Review, actions: &mut Vec<Action>) {
    let mut switch = |ui: &mut Ui, name: &str, subject: Subject| {
        let on = state.reviewer.maps.wanted == Some(subject);
        actions.extend(
            chip(ui, name, on).clicked().then_some(ReviewAction::Show((!on).then_some(subject)).into()),
        );
    };
    section(ui, "Maps");
    chips(ui, |ui| {
        switch(ui, "Gaps", Subject::Edges(EdgeQuantity::Gap));
        switch(ui, "Tangency", Subject::Edges(EdgeQuantity::Angle));
    });
    let (deviations, mut worst) = (review.comparison.iter().flat_map(|own| &own.deviations), Vec::new());
    for (deviation, (name, of_source)) in deviations.zip([("To source", false), ("From source", true)]) {
        chips(ui, |ui| {
            let subject = Subject::Deviation { of_source };
            switch(ui, name, subject);
            ui.add_space(4.0);
            let text = format!("up to {}", state.settings.unit.deviation(deviation.worst_mm));
            let link = if deviation.worst_mm > 1e-6 {
                ui.link(&text).on_hover_text("Show the worst place")
            } else {
                ui.weak(&text)
            };
            if link.accessible_name(format!("{name}: {text}")).clicked() {
                let spot = Spot { site: None, at: Some(deviation.at) };
                worst.extend([ReviewAction::Show(Some(subject)), ReviewAction::Focus(Some(spot))]);
            }
        });
    }
    actions.extend(worst.into_iter().map(Action::from));
}

fn findings(ui: &mut Ui, state: &State, review: &Review, actions: &mut Vec<Action>) {
    let tally = Tally::of(&review.findings);
    if !review.findings.is_empty() {
        section(ui, "Findings");
        form(ui, 0, Filter::default, |ui, filter| {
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
                let field = TextEdit::singleline(&mut filter.text)
                    .hint_text("Filter by code, part or #id")
                    .margin(4)
                    .desired_width(f32::INFINITY);
                ui.add(field).accessible_name("Filter");
            }
            groups(
                ui,
                state,
                review.findings.iter().filter(|finding| filter.passes(finding)),
                false,
                actions,
            );
        });
    }
}

/// Findings by severity and code. With `reasons`, each group says why no repair mends it.
fn groups<'a>(
    ui: &mut Ui,
    state: &State,
    findings: impl Iterator<Item = &'a Finding>,
    reasons: bool,
    actions: &mut Vec<Action>,
) {
    let mut groups: BTreeMap<_, Vec<&Finding>> = BTreeMap::new();
    findings.for_each(|finding| {
        groups.entry((std::cmp::Reverse(finding.level), finding.code)).or_default().push(finding)
    });
    for ((std::cmp::Reverse(level), code), findings) in groups {
        let title =
            RichText::new(format!("{} ({})", code.title(), count(findings.len()))).color(mark(ui, level).1);
        let header = CollapsingHeader::new(title).id_salt((code, level)).default_open(level == Level::Error);
        header.show_unindented(ui, |ui| {
            if reasons {
                hint(
                    ui,
                    &sentence(RepairKind::for_code(code).map_or_else(|reason| reason, RepairKind::limit)),
                );
            }
            // A body that is not indented has no id of its own, and cards that share one take no clicks.
            ui.push_id((code, level), |ui| {
                paged(ui, &findings, |ui, finding| self::finding(ui, state, finding, actions))
            });
        });
    }
}

fn paged<T>(ui: &mut Ui, items: &[T], mut show: impl FnMut(&mut Ui, &T)) {
    let id = ui.scope_id().with(("listed", items.len()));
    let listed = ui.data(|data| data.get_temp(id)).unwrap_or(PAGE).min(items.len());
    items[..listed].iter().enumerate().for_each(|(index, item)| _ = ui.push_id(index, |ui| show(ui, item)));
    if listed < items.len() && ui.button(format!("List more of {}", count(items.len()))).clicked() {
        ui.data_mut(|data| data.insert_temp(id, listed + 4 * PAGE));
    }
}

/// A sentence and a line under it, on which a click flies to a place. Says whether that is where the view is.
fn card(
    ui: &mut Ui,
    state: &State,
    message: &str,
    below: &str,
    spot: Option<Spot>,
    actions: &mut Vec<Action>,
) -> bool {
    let (chosen, message) = (
        spot.is_some() && state.reviewer.focus.as_ref().map(|focus| &focus.0) == spot.as_ref(),
        sentence(message),
    );
    let backdrop = ui.painter().add(egui::Shape::Noop);
    let contents = Frame::new().inner_margin(6).show(ui, |ui| {
        ui.set_width(ui.available_width());
        (ui.spacing_mut().item_spacing.y, ui.style_mut().interaction.selectable_labels) = (2.0, false);
        ui.label(&message);
        hint(ui, below);
    });
    let response = ui.interact(contents.response.rect, ui.scope_id().with("card"), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, chosen, &message));
    if chosen || (spot.is_some() && (response.hovered() || response.has_focus())) {
        ui.painter().set(
            backdrop,
            egui::Shape::rect_filled(
                response.rect,
                5.0,
                if chosen { palette(ui).accent_fill } else { palette(ui).hover },
            ),
        );
    }
    actions.extend(response.clicked().then(|| ReviewAction::Focus(spot.filter(|_| !chosen)).into()));
    chosen
}

fn finding(ui: &mut Ui, state: &State, finding: &Finding, actions: &mut Vec<Action>) {
    let has_parts = state.document.as_ref().is_some_and(|document| document.bodies.len() > 1);
    let mut facts = vec![finding.code.text().to_owned()];
    facts.extend(
        finding
            .threshold
            .zip(finding.unit())
            .map(|(threshold, unit)| format!("limit {}", unit.show(threshold))),
    );
    facts.extend(
        (has_parts && !finding.part.is_empty() && !finding.message.contains(&finding.part))
            .then(|| finding.part.clone()),
    );
    let spot = Some(Spot::from(finding)).filter(|spot| spot.site.is_some() || spot.at.is_some());
    let is_placed = spot.is_some();
    if (card(ui, state, &finding.message, &facts.join(" · "), spot, actions) || !is_placed)
        && !finding.entities.is_empty()
    {
        ui.horizontal_wrapped(|ui| {
            ui.add_space(6.0);
            hint(ui, "Records");
            finding.entities.iter().take(12).for_each(|&id| super::records::link(ui, id, actions));
        });
    }
    if !finding.consequences.is_empty() {
        let title = RichText::new(counted(
            finding.consequences.len(),
            "finding follows from it",
            "findings follow from it",
        ))
        .small();
        CollapsingHeader::new(title).show(ui, |ui| {
            paged(ui, &finding.consequences, |ui, other| self::finding(ui, state, other, actions))
        });
    }
}

fn log(ui: &mut Ui, state: &State, repairs: &[Repair], actions: &mut Vec<Action>) {
    let unit = state.settings.unit;
    let show = |ui: &mut Ui, repair: &Repair| {
        let moved = if repair.moved_mm > 0.0 {
            format!("Moved {}", unit.deviation(repair.moved_mm))
        } else {
            "Nothing moved".into()
        };
        card(
            ui,
            state,
            &repair.message,
            &moved,
            Some(Spot { site: Some(repair.site.clone()), at: Some(repair.at) }),
            actions,
        );
    };
    ui.push_id("repairs", |ui| paged(ui, repairs, show));
}

fn repairs_to_make(
    ui: &mut Ui,
    state: &State,
    Preview { healed, left, .. }: &Preview,
    actions: &mut Vec<Action>,
) {
    let furthest = healed.repairs.iter().map(|repair| repair.moved_mm).fold(0.0, f64::max);
    ui.label(
        RichText::new(if healed.repairs.is_empty() {
            "Nothing can be repaired".into()
        } else {
            counted(healed.repairs.len(), "repair", "repairs")
        })
        .size(15.0),
    );
    if !healed.repairs.is_empty() {
        let moves = if furthest > 0.0 {
            format!("moves by up to {}", state.settings.unit.deviation(furthest))
        } else {
            "does not move".into()
        };
        hint(ui, &format!("The view shows the result, and nothing is changed yet. The geometry {moves}."));
    }
    chips(ui, |ui| {
        let apply = ReviewAction::ApplyRepairs;
        actions.extend(
            (!healed.repairs.is_empty() && primary_button(ui, apply.label()).clicked())
                .then_some(apply.into()),
        );
        command(ui, state, "Cancel", ReviewAction::DropPreview.into(), actions);
    });
    log(ui, state, &healed.repairs, actions);
    section(ui, "Afterwards");
    verdict(ui, Tally::of(left));
    groups(ui, state, left.iter().filter(|finding| finding.level == Level::Error), true, actions);
}
