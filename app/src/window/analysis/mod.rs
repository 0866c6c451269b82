//! Ways of looking at a model that leave it as it is: maps, combs, sections and the exploded view.
//!
//! The `options` say what is wanted and outlast a document. A document's [`Analysis`] brings its scene into
//! line with them each frame.

mod combs;
mod mapping;
mod options;

use crate::maps::Presentation;
use crate::window::document::Document;
use crate::window::widgets::Unit;

pub(super) use combs::Combs;

pub(super) use options::{Analyse, Options};

#[derive(Default)]
pub(super) struct Analysis {
    pub(super) presentation: Presentation,
    pub(super) mapping: mapping::Mapping,
    pub(super) combs: Combs,
    size_mm: Option<f64>,
}

impl Document {
    /// Moves and cuts the bodies as the options say, and keeps the map and the combs up to date.
    pub(super) fn analyse(&mut self, context: &egui::Context, options: &Options, unit: Unit) {
        let Self { analysis, scene, bodies, selection, bounds, .. } = self;
        let size_mm = analysis.size_mm.get_or_insert(bounds.diagonal());

        analysis.mapping.follow(context, options.map, scene, bodies);
        analysis.presentation = analysis.mapping.present(options, *size_mm, unit.into());
        analysis.combs.follow(context, options.combs, selection.items(), bodies);
    }
}
