//! What is painted over the 3D view: annotations, highlighted edges and vertices, snaps and measurements.

use egui::{Align2, Color32, Response, Shape, Stroke, Ui, vec2};
use planish_render::Visibility;

use super::annotations::Annotations;
use super::sketch;
use crate::window::action::Action;
use crate::window::document::Document;
use crate::window::state::State;
use crate::window::view::{Aim, Canvas, HOVERED, Pointing, SELECTED, Snap, mark_aim};
use crate::window::widgets::{PRIMARY, palette};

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
        let canvas = Canvas::new(ui, view, scale, *document.navigation.camera());
        let (measuring, is_measuring) = (&document.measuring, matches!(state.pointing(), Pointing::Snap(_)));
        if state.shows_annotations() {
            self.annotations.paint(&canvas, document, (!is_measuring).then_some(view), actions);
        }
        if is_measuring {
            measuring.aims.iter().for_each(|aim| mark_aim(&canvas, document, aim, SELECTED));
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
            state.view.sights.marks().for_each(|snap| cross(&canvas, document, snap));
        }
        let Some(aim) = aim.filter(|_| is_measuring) else { return };
        if !measuring.aims.iter().any(|picked| picked.is_like(&aim)) {
            mark_aim(&canvas, document, &aim, HOVERED);
        }
        if let Some(snap @ (Snap::Centre | Snap::Midpoint)) = aim.snap
            && let Some(at) = canvas.at(aim.shown_at(document))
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

fn cross(canvas: &Canvas, document: &Document, snap: &Aim) {
    let Some(at) = canvas.at(snap.shown_at(document)) else { return };
    for stroke in [Stroke::new(3.5, Color32::from_white_alpha(170)), Stroke::new(1.5, HOVERED)] {
        let arms = [vec2(5.0, 0.0), vec2(0.0, 5.0)];
        canvas.painter.extend(arms.map(|arm| Shape::line_segment([at - arm, at + arm], stroke)));
    }
}
