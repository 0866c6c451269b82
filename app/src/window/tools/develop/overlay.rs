//! The apexes and axes of a cone spline, over the 3D view.

use egui::{Align2, Color32, Shape, Stroke};
use glam::DVec3;
use planish_develop::{Approximation, Segment};

use crate::window::view::Canvas;
use crate::window::widgets::{PRIMARY, palette};

const APEX: Color32 = Color32::from_rgb(0xd9, 0x48, 0x0f);

/// With more segments than this, only the chosen one has its axis drawn.
const MOST_AXES: usize = 24;

/// The same for apexes.
const MOST_APEXES: usize = 600;

pub(super) fn paint(canvas: &Canvas, made: &Approximation, focus: Option<usize>) {
    let segments: Vec<(usize, &Segment)> =
        made.faces.iter().flat_map(|face| (1..).zip(&face.segments)).collect();
    let faint = palette(canvas.ui).text.gamma_multiply(0.45);
    for (_, segment) in segments.iter().filter(|_| segments.len() <= MOST_AXES) {
        axis(canvas, segment, Stroke::new(1.0, APEX.gamma_multiply(0.7)));
        rulings_to_apex(canvas, segment, Stroke::new(0.7, faint));
    }
    for apex in segments.iter().take(MOST_APEXES).filter_map(|(_, segment)| segment.apex) {
        canvas.dot(apex, 3.0, APEX);
    }
    let Some(&(number, segment)) = focus.and_then(|index| segments.get(index)) else {
        return;
    };
    axis(canvas, segment, Stroke::new(1.8, PRIMARY));
    rulings_to_apex(canvas, segment, Stroke::new(1.0, PRIMARY));
    segment.rulings.iter().for_each(|ruling| canvas.line(ruling, 2.2, PRIMARY));
    segment.apex.into_iter().for_each(|apex| canvas.dot(apex, 4.5, PRIMARY));
    if let Some(at) = canvas.at(segment.rulings.as_flattened().iter().sum::<DVec3>() / 4.0) {
        canvas.card(at, Align2::CENTER_CENTER, &format!("B{number}"), PRIMARY, &mut Vec::new());
    }
}

/// From the apex to the middle of the segment, or beside a cylinder for as far as that is long.
fn axis(canvas: &Canvas, segment: &Segment, stroke: Stroke) {
    let Some([centre, way]) = segment.axis else { return };
    let length = segment.rulings[0][0].distance(segment.rulings[0][1]);
    let ends = match segment.apex.filter(|apex| apex.distance(centre) < 10.0 * length) {
        Some(apex) => [apex, apex + way * apex.distance(centre).max(0.3 * length)],
        None => [centre - way * 0.6 * length, centre + way * 0.6 * length],
    };
    // A line far longer than the view would be thousands of dashes.
    if let [Some(from), Some(to)] = ends.map(|end| canvas.at(end))
        && from.distance(to) < 4000.0
    {
        canvas.painter.extend(Shape::dashed_line(&[from, to], stroke, 6.0, 3.0));
    }
}

fn rulings_to_apex(canvas: &Canvas, segment: &Segment, stroke: Stroke) {
    let Some(apex) = segment.apex else { return };
    for [from, to] in segment.rulings {
        let nearer = if from.distance(apex) < to.distance(apex) { from } else { to };
        if let [Some(from), Some(to)] = [nearer, apex].map(|end| canvas.at(end)) {
            canvas.painter.line_segment([from, to], stroke);
        }
    }
}
