//! What is painted over the 3D view: annotations, highlighted edges and vertices, snaps and measurements.

use egui::{Align2, Color32, Response, Shape, Stroke, Ui, vec2};
use planish_render::{Element, Item, Visibility};

use super::annotations::Annotations;
use super::sketch;
use crate::window::action::Action;
use crate::window::document::Document;
use crate::window::state::State;
use crate::window::view::{Aim, Canvas, Snap, Tool};
use crate::window::widgets::{PRIMARY, palette};

const SELECTED: Color32 = Color32::from_rgb(13, 115, 255);
const HOVERED: Color32 = Color32::from_rgb(245, 140, 0);

#[derive(Default)]
pub(super) struct Overlay {
    annotations: Annotations,
}

impl Overlay {
    /// `view` is the 3D view's response, `scale` its pixels in a point, and `aim` what is under the cursor.
    pub(super) fn paint(
        &mut self,
        ui: &Ui,
        view: &Response,
        scale: f32,
        state: &State,
        aim: Option<Aim>,
        actions: &mut Vec<Action>,
    ) {
        let Some(document) = &state.document else { return };
        let canvas = Canvas::new(ui, view.rect, scale, document.navigation.camera());
        let (measuring, is_measuring) = (&document.measuring, matches!(state.tool(), Tool::Measure(_)));
        if state.shows_annotations() {
            self.annotations.paint(&canvas, document, (!is_measuring).then_some(view), actions);
        }
        if is_measuring {
            measuring.aims.iter().for_each(|aim| mark(&canvas, document, aim, SELECTED));
        } else {
            document.selection.items().iter().for_each(|&item| trace(&canvas, document, item, SELECTED));
        }

        let (unit, mut cards) = (state.settings.unit, Vec::new());
        if let Some(current) = measuring.current().filter(|_| is_measuring) {
            sketch::components(&canvas, document, &current);
            sketch::paint(&canvas, document, &current, unit, PRIMARY, &mut cards);
        }
        for kept in &measuring.kept {
            if kept.aims.iter().all(|aim| document.scene.visibility(aim.item.instance) != Visibility::Hidden)
            {
                sketch::paint(&canvas, document, kept, unit, sketch::KEPT, &mut cards);
            }
        }

        if is_measuring && view.hovered() {
            measuring.sights.marks().for_each(|snap| cross(&canvas, document, snap));
        }
        let is_selected =
            |aim: &Aim| !is_measuring && document.selection.contains(document.choice_of(aim.item));
        let Some(aim) = aim.filter(|aim| !is_selected(aim)) else { return };
        if !is_measuring || !measuring.aims.iter().any(|picked| picked.is_like(&aim)) {
            mark(&canvas, document, &aim, HOVERED);
        }
        if let Some(snap @ (Snap::Centre | Snap::Midpoint)) = aim.snap
            && let Some(at) = canvas.at(document.shown_at(&aim))
        {
            canvas.card(
                at + vec2(10.0, -10.0),
                Align2::LEFT_BOTTOM,
                snap.name(),
                palette(ui).border,
                &mut Vec::new(),
            );
        }
    }
}

fn mark(canvas: &Canvas, document: &Document, aim: &Aim, colour: Color32) {
    if aim.is_point() {
        canvas.dot(document.shown_at(aim), 4.5, colour);
    } else {
        trace(canvas, document, aim.item, colour);
    }
}

/// Faces and bodies are the renderer's to highlight.
fn trace(canvas: &Canvas, document: &Document, item: Item, colour: Color32) {
    match item.element {
        Element::Edge(_) => canvas.line(&document.outline(item), 2.8, colour),
        Element::Vertex(_) => {
            document.outline(item).into_iter().for_each(|point| canvas.dot(point, 4.5, colour))
        }
        _ => {}
    }
}

fn cross(canvas: &Canvas, document: &Document, snap: &Aim) {
    let Some(at) = canvas.at(document.shown_at(snap)) else { return };
    for stroke in [Stroke::new(3.5, Color32::from_white_alpha(170)), Stroke::new(1.5, HOVERED)] {
        let arms = [vec2(5.0, 0.0), vec2(0.0, 5.0)];
        canvas.painter.extend(arms.map(|arm| Shape::line_segment([at - arm, at + arm], stroke)));
    }
}
