//! The Check page: the verdict, the findings, the maps and the repairs. And the markers that go with it in the view.

use std::collections::BTreeMap;

use egui::{
    CollapsingHeader, Color32, Frame, Id, Label, RichText, Role, Sense, Stroke, TextEdit, Ui, WidgetInfo,
    vec2,
};
use egui_material_icons::{MaterialIcon, icons};
use planish_check::{EdgeQuantity, Finding, HealOptions, Level, Repair, RepairKind};

use super::controls::{chip, chips, command, form, hint, number, row};
use super::status::share_bar;
use crate::review::{Review, Tally};
use crate::window::action::Action;
use crate::window::document::Document;
use crate::window::files::Purpose;
use crate::window::format::{count, counted, sentence};
use crate::window::review::{Preview, ReviewAction, Spot, Subject};
use crate::window::state::{State, Tab};
use crate::window::theme::palette;
use crate::window::widgets::{paint_icon, primary_button, section};

/// Findings and repairs are listed so many at a time, as each wraps to its own height.
const PAGE: usize = 30;
/// How many findings get a marker in the view.
const MARKERS: usize = 200;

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
struct Filter {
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
    fn passes(&self, finding: &Finding) -> bool {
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
    if let Some((stage, share)) = reviewer.progress() {
        ui.horizontal(|ui| {
            share_bar(ui, share, ui.available_width() - 76.0);
            command(ui, state, "Cancel", ReviewAction::Cancel.into(), actions);
        });
        hint(ui, stage);
    }
    match (reviewer.of(document), &reviewer.preview) {
        (_, Some(preview)) => return repairs_to_make(ui, state, preview, actions),
        (Some(review), None) => results(ui, state, review, actions),
        (None, None) if reviewer.progress().is_some() => return,
        (None, None) => {
            hint(
                ui,
                "Finds gaps, flipped faces, holes, crossings and slivers in the exact geometry, as the file has it.",
            );
            actions.extend(
                primary_button(ui, ReviewAction::Check.label())
                    .clicked()
                    .then_some(ReviewAction::Check.into()),
            );
        }
    }
    section(ui, "Terms");
    for (name, now, purpose, undo) in [
        (
            "Source",
            reviewer.source.as_ref().map(|source| &source.0),
            Purpose::Compare,
            ReviewAction::StopComparing,
        ),
        ("Profile", reviewer.profile_name.as_ref(), Purpose::Profile, ReviewAction::UseProfile(None)),
    ] {
        row(ui, name, |ui| match now {
            None => command(ui, state, "Choose…", Action::Browse(purpose), actions),
            Some(now) => {
                actions.extend(
                    super::controls::icon_button(ui, icons::ICON_CLOSE, undo.label())
                        .clicked()
                        .then_some(undo.into()),
                );
                ui.add(Label::new(now).truncate());
            }
        });
    }
}

fn verdict(ui: &mut Ui, tally: Tally) {
    let ((verdict, counts), sound) = (tally.verdict(), Color32::from_rgb(0x2d, 0xa4, 0x4e));
    let (icon, colour) =
        if tally.errors > 0 { mark(ui, Level::Error) } else { (icons::ICON_CHECK_CIRCLE, sound) };
    Frame::new().fill(colour.gamma_multiply(0.12)).corner_radius(6).inner_margin(10).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal(|ui| {
            let (_, rect) = ui.allocate_space(vec2(28.0, 38.0));
            paint_icon(ui, rect.center(), icon, 26.0, colour);
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.label(RichText::new(verdict).size(17.0));
                hint(ui, &counts);
            });
        });
    });
}

fn results(ui: &mut Ui, state: &State, review: &Review, actions: &mut Vec<Action>) {
    let (reviewer, tally, unit) = (&state.reviewer, Tally::of(&review.findings), state.settings.unit);
    verdict(ui, tally);
    ui.add_space(2.0);
    form(ui, 0, HealOptions::default, |ui, options| {
        let can_heal = review.findings.iter().any(|finding| RepairKind::for_code(finding.code).is_ok());
        chips(ui, |ui| {
            let preview = ReviewAction::Preview(options.clone());
            let button =
                if can_heal { primary_button(ui, preview.label()) } else { ui.button(preview.label()) };
            actions.extend(button.clicked().then_some(preview.into()));
            command(ui, state, "Report…", Action::Browse(Purpose::Report), actions);
        });
        CollapsingHeader::new("Which repairs").show_unindented(ui, |ui| {
            for (kind, name) in REPAIRS {
                let mut on = options.kinds.contains(&kind);
                if ui.checkbox(&mut on, name).changed() {
                    options.kinds.retain(|other| *other != kind);
                    options.kinds.extend(on.then_some(kind));
                }
            }
            row(ui, "Sew within", |ui| {
                number(
                    ui,
                    "Sew within",
                    &mut options.sew_mm,
                    (&format!(" {}", unit.symbol()), unit.millimetres()),
                    0.002,
                )
            });
            options.sew_mm = options.sew_mm.max(1e-6);
        });
    });
    if let Some((_, repairs)) = reviewer.log.as_ref().filter(|_| state.editor.is_shown()) {
        CollapsingHeader::new(counted(repairs.len(), "repair was made", "repairs were made"))
            .show_unindented(ui, |ui| log(ui, state, repairs, actions));
    }

    section(ui, "Map");
    let mut maps =
        vec![("Gaps", Subject::Edges(EdgeQuantity::Gap)), ("Tangency", Subject::Edges(EdgeQuantity::Angle))];
    let deviations = [
        ("To source", Subject::Deviation { of_source: false }),
        ("From source", Subject::Deviation { of_source: true }),
    ];
    maps.extend(deviations.into_iter().filter(|_| review.comparison.is_some()));
    chips(ui, |ui| {
        for (name, subject) in maps {
            let on = reviewer.maps.wanted == Some(subject);
            actions.extend(
                chip(ui, name, on).clicked().then_some(ReviewAction::Show((!on).then_some(subject)).into()),
            );
        }
    });
    for (deviation, (name, subject)) in
        review.comparison.iter().flat_map(|comparison| &comparison.deviations).zip(deviations)
    {
        let text = format!("{name}: up to {}", unit.precise_length(deviation.worst_mm));
        if ui
            .add_enabled(deviation.worst_mm > 1e-6, egui::Link::new(text))
            .on_hover_text("Show the worst place")
            .clicked()
        {
            actions.extend(
                [
                    ReviewAction::Show(Some(subject)),
                    ReviewAction::Focus(Some(Spot { site: None, at: Some(deviation.at) })),
                ]
                .map(Action::from),
            );
        }
    }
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
            paged(ui, &findings, |ui, finding| self::finding(ui, state, finding, actions));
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
    let mut facts = vec![finding.code.text().to_owned()];
    facts.extend(
        finding
            .threshold
            .zip(finding.unit())
            .map(|(threshold, unit)| format!("limit {}", unit.show(threshold))),
    );
    facts.extend(
        (!finding.part.is_empty() && !finding.message.contains(&finding.part)).then(|| finding.part.clone()),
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
    paged(ui, repairs, |ui, repair| {
        let moved = if repair.moved_mm > 0.0 {
            format!("Moved {}", unit.length(repair.moved_mm))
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
    });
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
            format!("moves by up to {}", state.settings.unit.length(furthest))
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

/// Rings of a fixed size on the screen, so that the tiniest defect can be found. A click on one chooses it.
pub(super) fn markers(
    ui: &mut Ui,
    view: &egui::Response,
    scale: f32,
    state: &State,
    actions: &mut Vec<Action>,
) {
    let (Some(document), reviewer, Tab::Check) = (&state.document, &state.reviewer, state.tab) else {
        return;
    };
    let Some(review) = reviewer.of(document) else { return };
    let filter = form(ui, 0, Filter::default, |_, filter| filter.clone());
    let spots: Vec<(Spot, Color32)> = match &reviewer.preview {
        Some(preview) => {
            let spot = |repair: &Repair| Spot { site: Some(repair.site.clone()), at: Some(repair.at) };
            preview
                .healed
                .repairs
                .iter()
                .take(MARKERS)
                .map(|repair| (spot(repair), Color32::from_rgb(0x2d, 0xa4, 0x4e)))
                .collect()
        }
        None => review
            .findings
            .iter()
            .filter(|own| filter.passes(own))
            .take(MARKERS)
            .map(|own| (own.into(), mark(ui, own.level).1))
            .collect(),
    };
    let (focus, painter) = (reviewer.focus.as_ref().map(|focus| &focus.0), ui.painter_at(view.rect));
    let chosen = focus.map(|spot| {
        (spot.clone(), spots.iter().find(|own| own.0 == *spot).map_or(palette(ui).error, |own| own.1))
    });
    for (index, (spot, colour)) in
        spots.iter().rev().filter(|own| Some(&own.0) != focus).chain(&chosen).enumerate()
    {
        let body = spot.site.as_ref().map(|site| site.body).filter(|&body| body < document.bodies.len());
        let at = spot.at.map(|at| body.map_or(at, |body| document.displacement(body).transform_point3(at)));
        let Some(pixel) = at.and_then(|at| document.navigation.camera().project(at)) else { continue };
        let (centre, is_chosen) =
            (view.rect.min + vec2(pixel.x as f32, pixel.y as f32) / scale, Some(spot) == focus);
        let rect = egui::Rect::from_center_size(centre, vec2(16.0, 16.0));
        if !view.rect.contains(centre) {
            continue;
        }
        let response = ui.interact(rect, Id::unique(("marker", index)), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, "Marker"));
        let (radius, strength) = if is_chosen {
            (15.0, 1.0)
        } else {
            (if response.hovered() { 9.0 } else { 7.0 }, if focus.is_some() { 0.45 } else { 1.0 })
        };
        painter.circle_stroke(
            centre,
            radius - 0.8,
            Stroke::new(4.2, Color32::WHITE.gamma_multiply(0.85 * strength)),
        );
        painter.circle_stroke(centre, radius, Stroke::new(2.4, colour.gamma_multiply(strength)));
        actions.extend(
            response.clicked().then(|| ReviewAction::Focus(Some(spot.clone()).filter(|_| !is_chosen)).into()),
        );
    }
}
