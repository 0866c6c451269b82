//! A measurement as it is drawn in the 3D view.

use egui::{Align2, Color32, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use glam::{DQuat, DVec3, dvec3};
use planish_inspect::{Quantity, Sketch};

use super::measuring::Kept;
use crate::window::document::Document;
use crate::window::view::Canvas;
use crate::window::widgets::{AXES, Unit};

pub(super) const KEPT: Color32 = Color32::from_rgb(150, 50, 190);
/// A line that is shorter than this on the screen would be covered by its label, which then goes beside it.
const SHORT: f32 = 130.0;

/// The ends of a line, each moved with its body in an exploded view.
fn shown_ends(document: &Document, kept: &Kept, [from, to]: [DVec3; 2]) -> [DVec3; 2] {
    let last = if matches!(kept.reading.sketch, Sketch::Distance(_)) { kept.aims.len() - 1 } else { 0 };
    [(0, from), (last, to)]
        .map(|(aim, end)| document.displacement(kept.aims[aim].item.instance).transform_point3(end))
}

/// `cards` are the labels that are there already.
pub(super) fn paint(
    canvas: &Canvas,
    document: &Document,
    kept: &Kept,
    unit: Unit,
    colour: Color32,
    cards: &mut Vec<Rect>,
) {
    let prefix = match kept.reading.quantity {
        Quantity::Diameter => "Ø ",
        Quantity::Radius | Quantity::MajorRadius => "R ",
        _ => "",
    };
    let text = format!("{prefix}{}", kept.value(unit));
    let mut beside = |at: Pos2, away: Vec2| {
        let end = at + away * 26.0;
        canvas.painter.line_segment([at, end], Stroke::new(1.2, colour));
        let align = match (away.x.abs() > away.y.abs(), away.x > 0.0, away.y > 0.0) {
            (true, true, _) => Align2::LEFT_CENTER,
            (true, false, _) => Align2::RIGHT_CENTER,
            (false, _, true) => Align2::CENTER_TOP,
            (false, _, false) => Align2::CENTER_BOTTOM,
        };
        canvas.card(end, align, &text, colour, cards);
    };
    let aslant = vec2(0.6, -0.8);
    match kept.reading.sketch {
        Sketch::Mark(point) => {
            let [point, _] = shown_ends(document, kept, [point; 2]);
            canvas.dot(point, 3.0, colour);
            canvas.at(point).into_iter().for_each(|at| beside(at, aslant));
        }
        Sketch::Distance(ends) | Sketch::Size(ends) => {
            let ends = shown_ends(document, kept, ends);
            let [Some(from), Some(to)] = ends.map(|end| canvas.at(end)) else { return };
            let (length, along) = (from.distance(to), (to - from).normalized());
            canvas.line(&ends, 1.6, colour);
            for (end, tip, direction, is_centre) in
                [(ends[0], from, -along, prefix == "R "), (ends[1], to, along, false)]
            {
                if length > 26.0 && !is_centre {
                    canvas.arrowhead(tip, direction, colour);
                } else {
                    canvas.dot(end, 3.0, colour);
                }
            }
            let middle = from.lerp(to, 0.5);
            match kept.reading.sketch {
                _ if length < 2.0 => beside(middle, aslant),
                _ if length >= SHORT => canvas.card(middle, Align2::CENTER_CENTER, &text, colour, cards),
                Sketch::Size(_) => beside(to, along),
                _ => beside(middle, along.rot90() * -along.rot90().y.signum()),
            }
        }
        Sketch::Angle { apex, ends } => {
            let [apex, _] = shown_ends(document, kept, [apex; 2]);
            let [first, second] = shown_ends(document, kept, ends);
            let (u, v) = (first - apex, second - apex);
            let radius = (0.8 * u.length().min(v.length())).min(110.0 * canvas.unit_at(apex));
            let axis = u.cross(v).normalize_or(u.normalize().any_orthonormal_vector());
            let turned = |step: u8| DQuat::from_axis_angle(axis, kept.reading.value * f64::from(step) / 32.0);
            let arc: Vec<DVec3> = (0..=32).map(|step| apex + turned(step) * u.normalize() * radius).collect();
            canvas.line(&[first, apex, second], 1.2, colour);
            canvas.line(&arc, 1.8, colour);
            if let Some((middle, apex)) = canvas.at(arc[16]).zip(canvas.at(apex)) {
                beside(
                    middle,
                    if middle.distance(apex) > 1.0 { (middle - apex).normalized() } else { aslant },
                );
            }
        }
    }
}

/// The steps along X, Y and Z of a distance that follows no axis.
pub(super) fn components(canvas: &Canvas, document: &Document, kept: &Kept) {
    let (Sketch::Distance(ends), Some(parts)) = (kept.reading.sketch, kept.reading.components()) else {
        return;
    };
    if parts.to_array().iter().filter(|&&part| part > 0.0).count() < 2 {
        return;
    }
    let [from, to] = shown_ends(document, kept, ends);
    let corners =
        [from, dvec3(to.x, from.y, from.z), dvec3(to.x, to.y, from.z), to].map(|corner| canvas.at(corner));
    for (pair, colour) in corners.windows(2).zip(AXES) {
        // A line far longer than the view would be thousands of dashes.
        if let Some((from, to)) = pair[0].zip(pair[1]).filter(|(from, to)| from.distance(*to) < 1e4) {
            canvas.painter.extend(Shape::dashed_line(&[from, to], Stroke::new(1.4, colour), 5.0, 3.0));
        }
    }
}
