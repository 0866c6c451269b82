//! The verdicts: in all, face by face, and the figures of one face.

use egui::{Align2, Rect, RichText, Ui, vec2};
use planish_develop::{Survey, SurveyedFace, Verdict};

use super::controls::{looks, refusals};
use crate::report::develop_names::{describe, verdict_words, verdicts};
use crate::report::figure;
use crate::window::document::{Combine, Command};
use crate::window::tools::develop::developer::Developer;
use crate::window::tools::develop::preview::verdict_colour;
use crate::window::tools::{Context, patterns};
use crate::window::widgets::{
    Mood, Unit, cautions, cells, count, counted, from_bytes, headline, list_row, paint_line, palette,
    percent, property, scrolled, section,
};

const ROW_HEIGHT: f32 = 22.0;

pub(super) fn show(ui: &mut Ui, developer: &Developer, found: Option<&Survey>, cx: &mut Context) {
    if let Some(found) = found {
        answer(ui, found);
        refusals(ui, &found.refused, cx);
        let faces = found.faces.iter();
        let notes = faces.flat_map(|face| face.notes.iter().map(|note| format!("{}: {note}", face.name())));
        cautions(ui, found.problems.iter().map(ToString::to_string).chain(notes));
    }
    patterns::material(ui, cx);
    let Some(found) = found else { return };
    looks(ui, developer, cx);
    if found.faces.len() > 1 {
        tally(ui, found);
    }
    let picked = match cx.document.selection.items()[..] {
        [item] => found.faces.iter().position(|face| item.face() == Some(face.at)),
        _ => None,
    };
    // The worst first.
    let mut order: Vec<usize> = (0..found.faces.len()).collect();
    order.sort_by_key(|&index| {
        std::cmp::Reverse((found.faces[index].verdict, found.faces[index].strain.map(f64::to_bits)))
    });
    let shown = picked.unwrap_or(order[0]);
    figures(ui, &found.faces[shown], cx.unit);
    if found.faces.iter().any(|face| face.verdict != Verdict::Plane && face.method.is_some()) {
        ui.add_space(2.0);
        if ui.button("Approximate by pieces").clicked() {
            cx.later(|developer: &mut Developer, _| developer.approximate_with(None));
        }
    }
    if found.faces.len() > 1 {
        section(ui, "Faces, the worst first");
        ui.spacing_mut().item_spacing.y = 0.0;
        scrolled("verdicts", 10.0 * ROW_HEIGHT).show_rows(ui, ROW_HEIGHT, order.len(), |ui, rows| {
            for (index, face) in order[rows].iter().map(|&index| (index, &found.faces[index])) {
                let strain =
                    face.strain.filter(|_| !face.verdict.is_developable()).map(percent).unwrap_or_default();
                let text = format!("{}  {}", name(face), verdict_words(face.verdict));
                if line(ui, face.verdict, &text, &strain, index == shown) {
                    cx.send(Command::Select(cx.document.choice_of(face.at.into()), Combine::Replace));
                }
            }
        });
    }
}

fn name(face: &SurveyedFace) -> String {
    face.id.get().map_or_else(|| (face.at.face + 1).to_string(), |id| format!("#{id}"))
}

fn answer(ui: &mut Ui, found: &Survey) {
    let limit = percent(found.max_strain);
    let strains = found.faces.iter().filter_map(|face| face.strain.or(face.least_strain));
    let most = percent(strains.fold(0.0, f64::max));
    let faces = |verdict: Verdict| match found.faces.iter().filter(|face| face.verdict == verdict).count() {
        _ if found.faces.len() == 1 => "It needs".into(),
        number => counted(number, "face needs", "faces need"),
    };
    let unknown =
        found.faces.iter().filter(|face| face.verdict == Verdict::Undecided).count() + found.refused.len();
    match found.faces.iter().map(|face| face.verdict).filter(|&verdict| verdict != Verdict::Undecided).max() {
        Some(verdict @ Verdict::DoublyCurved) => {
            let bound =
                if found.faces.iter().all(|face| face.strain.is_some()) { "up to" } else { "at least" };
            let detail = format!("{} a strain of more than {limit}: {bound} {most}", faces(verdict));
            headline(ui, Mood::Doubtful, "Not from this sheet", &detail);
        }
        _ if unknown > 0 => {
            let detail = format!("{} could not be judged", counted(unknown, "face", "faces"));
            headline(ui, Mood::Doubtful, "Not known", &detail);
        }
        Some(verdict @ Verdict::NearlyDevelopable) => {
            let detail = format!("{} up to {most} of strain, within {limit}", faces(verdict));
            headline(ui, Mood::Good, "With a little stretching", &detail);
        }
        _ => headline(ui, Mood::Good, "By bending alone", "Every face unrolls without strain"),
    }
}

/// A line with a verdict's colour. Says whether it was clicked.
fn line(ui: &mut Ui, verdict: Verdict, text: &str, value: &str, chosen: bool) -> bool {
    let (rect, response) = list_row(ui, ROW_HEIGHT, format!("{text} {value}").trim_end(), chosen);
    let swatch = Rect::from_center_size(rect.left_center() + vec2(6.0, 0.0), vec2(11.0, 11.0));
    ui.painter().rect_filled(swatch, 2.5, from_bytes(verdict_colour(verdict)));
    let room = rect.with_min_x(rect.left() + 19.0).with_max_x(rect.right() - 52.0);
    paint_line(ui, room, RichText::new(text).size(13.0));
    cells(ui, rect, [(rect.width() - 8.0, Align2::RIGHT_CENTER)], [value.into()], palette(ui).weak);
    response.clicked()
}

fn tally(ui: &mut Ui, found: &Survey) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for verdict in verdicts() {
            if let number @ 1.. = found.faces.iter().filter(|face| face.verdict == verdict).count() {
                line(ui, verdict, verdict_words(verdict), &count(number), false);
            }
        }
    });
}

fn figures(ui: &mut Ui, face: &SurveyedFace, unit: Unit) {
    section(ui, &format!("Face {}", name(face)));
    property(ui, "Verdict", describe(face));
    let strain = match (face.strain, face.least_strain) {
        (Some(strain), _) => format!("{} on 99% of its area", percent(strain)),
        (None, Some(least)) if least > 0.0 => format!("At least {}, by its curvature", percent(least)),
        _ => "Unknown".into(),
    };
    property(ui, "Strain", strain);
    let total = figure((face.total_curvature * 1e6).round() / 1e6, 4);
    property(ui, "Curvature", format!("{total} sr, absolute total"));
    let score = face.score.map(|score| {
        format!("{score:.3} at {} {}", figure(face.score_length_mm / unit.millimetres(), 3), unit.symbol())
    });
    property(ui, "Wang’s score", score.unwrap_or_default());
    property(ui, "Area", unit.area(face.area_mm2));
    property(ui, "Apex", face.apex.map(|apex| unit.coordinates(apex).join(", ")).unwrap_or_default());
}
