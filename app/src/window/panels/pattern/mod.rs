//! A flat pattern on the screen: its view under the model's, its marks in the 3D view, and the sections that a
//! tool's page shows about it.

mod sections;
mod view;

use egui::{Color32, Response, Ui};

use crate::window::state::State;
use crate::window::view::Canvas;
use crate::window::widgets::PRIMARY;

pub(super) use self::sections::{export, material, strain, summary, verdict};
pub(in crate::window) use self::view::PatternView;

/// Seams that the user places, and the place that is pointed at.
const SEAM: Color32 = Color32::from_rgb(0xd9, 0x48, 0x0f);

/// Paints the cursor, the marked place and the user's seams over the 3D view.
pub(super) fn overlay(ui: &Ui, view: &Response, scale: f32, state: &State) {
    let (Some(document), patterns) = (&state.document, &state.patterns) else { return };
    let canvas = Canvas::new(ui, view, scale, *document.navigation.camera());
    if state.tab == "Flatten" && patterns.unfolded == 0.0 && !state.flattener.options.sheet_metal {
        let options = &state.flattener.options;
        options
            .seams
            .iter()
            .flatten()
            .chain(&options.seam_through)
            .for_each(|&point| canvas.dot(point, 4.0, SEAM));
    }
    let Some(stage) = &patterns.stage else { return };
    if let Some(point) = patterns.cursor.and_then(|cursor| stage.place(cursor)) {
        canvas.dot(point, 4.5, PRIMARY);
    }
    let pointed =
        view::pointed(stage.picture(), patterns.pointed).and_then(|cursor| canvas.at(stage.place(cursor)?));
    pointed.into_iter().for_each(|at| view::ring(&canvas.painter, at));
}
