//! An approximation: its settings, its deviation and its bending table.

use egui::{Align2, Rect, Ui, vec2};
use planish_develop::{Approximation, Method, Segment, SegmentKind};
use planish_model::Severity;

use super::controls::{apply_or_cancel, choice, length, looks, refusals};
use crate::report::develop_names::{APPROXIMATIONS, BRIDGINGS, DIRECTIONS};
use crate::report::figure;
use crate::report::flatten_names::names;
use crate::window::tools::develop::developer::{Choices, Developer};
use crate::window::tools::{Context, patterns};
use crate::window::widgets::{
    Mood, Unit, cautions, cells, counted, headline, hint, list_row, palette, scrolled, section,
};

const ROW_HEIGHT: f32 = 20.0;

pub(super) fn show(
    ui: &mut Ui,
    developer: &Developer,
    choices: &mut Choices,
    made: Option<&Approximation>,
    cx: &mut Context,
) {
    if let Some(made) = made {
        answer(ui, made, cx.unit);
        refusals(ui, &made.refused, cx);
        let faces = made.faces.iter();
        let notes = faces.flat_map(|face| face.notes.iter().map(|note| format!("{}: {note}", face.name())));
        cautions(ui, made.problems.iter().map(ToString::to_string).chain(notes));
    }
    let options = &mut choices.approximate;
    let found = made.map(|made| made.tolerance_mm);
    length(ui, cx, "Tolerance", &mut options.tolerance_mm, found, [1e-5, 1e-3, 3e-2]);
    choice(ui, "Method", &APPROXIMATIONS, &mut options.method);
    match made.filter(|made| options.method.is_none() && made.faces[0].reason.is_some()) {
        Some(made) => chosen(ui, made),
        None => hint(ui, names(&APPROXIMATIONS, options.method).3),
    }
    if matches!(options.method, Some(Method::Strips | Method::GeodesicStrips)) {
        choice(ui, "Direction", &DIRECTIONS, &mut options.direction);
    }
    if options.method == Some(Method::GeodesicStrips) {
        choice(ui, "Bridges", &BRIDGINGS, &mut options.bridging);
    }
    let Some(made) = made else { return };
    looks(ui, developer, cx);
    apply_or_cancel(ui, developer, "Add to the model", cx);
    table(ui, developer, made, cx);
    patterns::summary(ui, cx);
    patterns::export(ui, cx);
}

fn answer(ui: &mut Ui, made: &Approximation, unit: Unit) {
    let [reached, wanted] = [made.deviation_mm(), made.tolerance_mm]
        .map(|mm| figure((mm * 1e7).round() / 1e7 / unit.millimetres(), 3));
    let symbol = unit.symbol();
    let mut title = counted(made.pattern.pieces.len(), "piece", "pieces");
    if let segments @ 1.. = made.faces.iter().map(|face| face.segments.len()).sum() {
        title = format!("{title}, {}", counted(segments, "segment", "segments"));
    }
    let is_whole =
        made.refused.is_empty() && made.problems.iter().all(|problem| problem.severity < Severity::Error);
    if made.meets_tolerance() {
        let mood = if is_whole { Mood::Good } else { Mood::Doubtful };
        headline(ui, mood, &title, &format!("Deviation up to {reached} of {wanted} {symbol}"));
    } else {
        let detail = format!("The error reached is {reached} {symbol}, with {title}");
        headline(ui, Mood::Doubtful, "Tolerance not met", &detail);
    }
}

/// Which methods were chosen, and why.
fn chosen(ui: &mut Ui, made: &Approximation) {
    let name = |method: Method| names(&APPROXIMATIONS, Some(method)).2;
    let curved = Vec::from_iter(
        made.faces.iter().filter(|face| face.method != Method::ConePairs || !face.segments.is_empty()),
    );
    if curved.is_empty() {
        return hint(ui, "A flat face is its own piece.");
    }
    if let [face] = &curved[..] {
        return hint(ui, &format!("Chose “{}”, as {}.", name(face.method), face.reason.unwrap_or_default()));
    }
    let uses = Method::ALL.map(|method| (method, curved.iter().filter(|face| face.method == method).count()));
    let used = uses.into_iter().filter(|(_, faces)| *faces > 0);
    let words =
        used.map(|(method, faces)| format!("“{}” for {}", name(method), counted(faces, "face", "faces")));
    hint(ui, &format!("Chose {}.", Vec::from_iter(words).join(", ")));
}

fn texts_of(name: &str, segment: &Segment, unit: Unit) -> [String; 5] {
    let degrees = |angle: f64| format!("{:.2}°", angle.to_degrees());
    let shape = match (segment.kind, segment.half_angle_rad, segment.weight) {
        (SegmentKind::Cone, Some(angle), _) => degrees(angle),
        (SegmentKind::Quadric, _, Some(weight)) => format!("{weight:.4}"),
        (kind, ..) => kind.name().into(),
    };
    let radius = segment.radius_mm.map(|mm| {
        if mm < 1e5 {
            format!("{:.*}", if mm < 1e3 { 2 } else { 0 }, mm / unit.millimetres())
        } else {
            "large".into()
        }
    });
    [
        name.into(),
        shape,
        degrees(segment.sweep_rad),
        radius.unwrap_or_default(),
        segment.direction().unwrap_or_default().into(),
    ]
}

/// A click on a line shows that segment in the 3D view.
fn table(ui: &mut Ui, developer: &Developer, made: &Approximation, cx: &mut Context) {
    let numbers = |piece: usize| (1..).map(move |number| [piece + 1, number]);
    let segments =
        Vec::from_iter(made.faces.iter().flat_map(|face| numbers(face.pieces.start).zip(&face.segments)));
    let has_right_cones = segments.iter().any(|(_, segment)| segment.weight.is_none());
    if segments.is_empty() {
        return;
    }
    section(ui, "Bending table");
    let paint = |ui: &Ui, rect: Rect, texts: [String; 5], colour| {
        let align = |share: f32| if share == 0.0 { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
        let columns = [0.0, 0.39, 0.61, 0.82, 0.97].map(|share| (share * rect.width(), align(share)));
        cells(ui, rect, columns, texts, colour);
    };
    let (unit, focus) = (cx.unit, developer.focus);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let (_, head) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
        let (shape, radius) = match has_right_cones {
            true => ("Half-angle", format!("R, {}", unit.symbol())),
            false => ("Weight", String::new()),
        };
        paint(ui, head, ["", shape, "Sweep", &radius, "Bend"].map(String::from), palette(ui).weak);
        scrolled("bending", 8.5 * ROW_HEIGHT).show_rows(ui, ROW_HEIGHT, segments.len(), |ui, lines| {
            for index in lines {
                // Among several faces, a line also names its face's first piece.
                let ([piece, number], segment) = segments[index];
                let name =
                    if made.faces.len() > 1 { format!("{piece}·B{number}") } else { format!("B{number}") };
                let mut texts = texts_of(&name, segment, unit);
                if has_right_cones && segment.kind == SegmentKind::Quadric {
                    texts[1] = "quadric".into();
                }
                let (rect, response) = list_row(ui, ROW_HEIGHT, &texts.join(" "), focus == Some(index));
                paint(ui, rect, texts, palette(ui).text);
                if response.clicked() {
                    cx.later(move |developer: &mut Developer, _| {
                        developer.focus = Some(index).filter(|_| focus != Some(index))
                    });
                }
            }
        });
    });
}
