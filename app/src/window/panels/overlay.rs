//! What is painted over the 3D view: annotations, highlighted edges and vertices, snaps and measurements.

use egui::{Response, Ui};

use super::annotations::Annotations;
use crate::window::action::Action;
use crate::window::state::State;
use crate::window::view::Canvas;

#[derive(Default)]
pub(super) struct Overlay {
    annotations: Annotations,
}

impl Overlay {
    /// `view` is the 3D view's response, `scale` its pixels in a point.
    pub(super) fn paint(
        &mut self,
        ui: &Ui,
        view: &Response,
        scale: f32,
        state: &State,

        actions: &mut Vec<Action>,
    ) {
        let Some(document) = &state.document else { return };
        let canvas = Canvas::new(ui, view, scale, *document.navigation.camera());
        let is_measuring = state.view.is_snapping;
        if state.shows_annotations() {
            self.annotations.paint(&canvas, document, (!is_measuring).then_some(view), actions);
        }
    }
}
