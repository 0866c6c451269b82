//! The picks, the snaps and the measurements, over the 3D view.

use egui::{Align2, Color32, Stroke, vec2};
use planish_render::Visibility;

use super::measuring::Measuring;
use super::sketch;
use crate::window::document::Document;
use crate::window::tools::Context;
use crate::window::view::{Aim, Canvas, HOVERED, SELECTED, Snap, mark_aim};
use crate::window::widgets::{PRIMARY, palette};

pub(super) fn paint(canvas: &Canvas, measuring: &Measuring, cx: &Context) {
    let Context { document, unit, .. } = *cx;
    let mut cards = Vec::new();
    if cx.is_active() {
        measuring.aims.iter().for_each(|aim| mark_aim(canvas, document, aim, SELECTED));
        if let Some(current) = measuring.current() {
            sketch::components(canvas, document, &current);
            sketch::paint(canvas, document, &current, unit, PRIMARY, &mut cards);
        }
    }
    let is_shown = |aim: &Aim| document.scene.visibility(aim.item.instance) != Visibility::Hidden;
    for kept in measuring.kept.iter().filter(|kept| kept.aims.iter().all(is_shown)) {
        sketch::paint(canvas, document, kept, unit, sketch::KEPT, &mut cards);
    }
    if cx.is_active() {
        cursor(canvas, measuring, cx);
    }
}

fn cursor(canvas: &Canvas, measuring: &Measuring, cx: &Context) {
    if canvas.response.hovered() {
        cx.view.sights.marks().for_each(|snap| cross(canvas, cx.document, snap));
    }
    let Some(aim) = cx.view.aim else { return };
    if !measuring.aims.iter().any(|picked| picked.is_like(&aim)) {
        mark_aim(canvas, cx.document, &aim, HOVERED);
    }
    if let Some(snap @ (Snap::Centre | Snap::Midpoint)) = aim.snap
        && let Some(at) = canvas.at(aim.shown_at(cx.document))
    {
        let rim = palette(canvas.ui).border;
        canvas.card(at + vec2(10.0, -10.0), Align2::LEFT_BOTTOM, snap.name(), rim, &mut Vec::new());
    }
}

fn cross(canvas: &Canvas, document: &Document, snap: &Aim) {
    let Some(at) = canvas.at(snap.shown_at(document)) else { return };
    for stroke in [Stroke::new(3.5, Color32::from_white_alpha(170)), Stroke::new(1.5, HOVERED)] {
        let arms = [vec2(5.0, 0.0), vec2(0.0, 5.0)];
        canvas.painter.extend(arms.map(|arm| egui::Shape::line_segment([at - arm, at + arm], stroke)));
    }
}
