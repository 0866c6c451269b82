//! Findings and repairs as cards, on which a click flies to their place.

use std::collections::BTreeMap;

use egui::{CollapsingHeader, Frame, RichText, Role, Sense, Ui, WidgetInfo};
use planish_check::{Finding, Level, Repair, RepairKind};

use super::reviewer::{Reviewer, Spot};
use crate::window::tools::Context;
use crate::window::widgets::{Mood, count, counted, hint, paged, palette, sentence};

/// Findings and repairs are listed so many at a time.
const PAGE: usize = 30;

fn mood(level: Level) -> Mood {
    [Mood::Neutral, Mood::Doubtful, Mood::Bad][level as usize]
}

/// Findings by severity and code. With `reasons`, each group says why no repair mends it.
pub(super) fn groups<'a>(
    ui: &mut Ui,
    reviewer: &Reviewer,
    findings: impl Iterator<Item = &'a Finding>,
    reasons: bool,
    cx: &mut Context,
) {
    let mut groups: BTreeMap<_, Vec<&Finding>> = BTreeMap::new();
    findings.for_each(|finding| {
        groups.entry((std::cmp::Reverse(finding.level), finding.code)).or_default().push(finding)
    });
    for ((std::cmp::Reverse(level), code), findings) in groups {
        let title = RichText::new(format!("{} ({})", code.title(), count(findings.len())))
            .color(mood(level).colour(ui));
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
                paged(ui, &findings, PAGE, |ui, finding| self::finding(ui, reviewer, finding, cx))
            });
        });
    }
}

/// A sentence and a line under it, on which a click flies to a place. Says whether that is where the view is.
fn card(
    ui: &mut Ui,
    reviewer: &Reviewer,
    message: &str,
    below: &str,
    spot: Option<Spot>,
    cx: &mut Context,
) -> bool {
    let (chosen, message) = (spot.is_some() && reviewer.focus == spot, sentence(message));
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
        let fill = if chosen { palette(ui).accent_fill } else { palette(ui).hover };
        ui.painter().set(backdrop, egui::Shape::rect_filled(response.rect, 5.0, fill));
    }
    if response.clicked() {
        cx.later(move |reviewer: &mut Reviewer, cx| reviewer.look_at(spot.clone().filter(|_| !chosen), cx));
    }
    chosen
}

fn finding(ui: &mut Ui, reviewer: &Reviewer, finding: &Finding, cx: &mut Context) {
    let has_parts = cx.document.bodies.len() > 1;
    let mut facts = vec![finding.code.text().to_owned()];
    let limit = finding.threshold.zip(finding.unit());
    facts.extend(limit.map(|(threshold, unit)| format!("limit {}", unit.show(threshold))));
    facts.extend(
        (has_parts && !finding.part.is_empty() && !finding.message.contains(&finding.part))
            .then(|| finding.part.clone()),
    );
    let spot = Some(Spot::from(finding)).filter(|spot| spot.site.is_some() || spot.at.is_some());
    let is_placed = spot.is_some();
    if (card(ui, reviewer, &finding.message, &facts.join(" · "), spot, cx) || !is_placed)
        && !finding.entities.is_empty()
    {
        ui.horizontal_wrapped(|ui| {
            ui.add_space(6.0);
            hint(ui, "Records");
            finding.entities.iter().take(12).for_each(|&id| cx.record_link(ui, id));
        });
    }
    if !finding.consequences.is_empty() {
        let title = counted(finding.consequences.len(), "finding follows from it", "findings follow from it");
        CollapsingHeader::new(RichText::new(title).small()).show(ui, |ui| {
            paged(ui, &finding.consequences, PAGE, |ui, other| self::finding(ui, reviewer, other, cx))
        });
    }
}

pub(super) fn log(ui: &mut Ui, reviewer: &Reviewer, repairs: &[Repair], cx: &mut Context) {
    let unit = cx.unit;
    let show = |ui: &mut Ui, repair: &Repair| {
        let moved = format!("Moved {}", unit.deviation(repair.moved_mm));
        let moved = if repair.moved_mm > 0.0 { &moved } else { "Nothing moved" };
        card(ui, reviewer, &repair.message, moved, Some(repair.into()), cx);
    };
    ui.push_id("repairs", |ui| paged(ui, repairs, PAGE, show));
}
