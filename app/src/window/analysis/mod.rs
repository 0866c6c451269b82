//! Ways of looking at a model that leave it as it is: maps, combs, sections and the exploded view.
//!
//! The `options` say what is wanted and outlast a document. A document's [`Analysis`] brings its scene into
//! line with them each frame.

mod combs;
mod cut;
mod explode;
mod mapping;
mod options;

use planish_model::Bounds;
use planish_render::Section;

use crate::maps::Presentation;
use crate::window::document::Document;
use crate::window::widgets::Unit;

pub(super) use combs::Combs;
pub(super) use cut::Cut;
pub(super) use options::{Analyse, Options};

#[derive(Default)]
pub(super) struct Analysis {
    pub(super) presentation: Presentation,
    pub(super) mapping: mapping::Mapping,
    pub(super) combs: Combs,
    /// The box round each body where the model puts it, and the diagonal of those that were shown at first.
    at_rest: Option<(Vec<Bounds>, f64)>,
    /// The amount and depth to which the scene is exploded.
    exploded: (f64, bool),
}

impl Document {
    /// Moves and cuts the bodies as the options say, and keeps the map and the combs up to date.
    pub(super) fn analyse(&mut self, context: &egui::Context, options: &Options, unit: Unit) {
        let Self { analysis, scene, bodies, tree, navigation, selection, bounds, .. } = self;
        let (boxes, size_mm) = analysis.at_rest.get_or_insert_with(|| {
            ((0..scene.len()).map(|instance| scene.bounds(instance)).collect(), bounds.diagonal())
        });

        let cuts = options.cuts.iter().filter(|cut| options.cutting && cut.on);
        scene.set_sections(&cuts.map(Cut::section).collect::<Vec<Section>>());

        analysis.mapping.follow(context, options.map, scene, bodies);
        analysis.presentation = analysis.mapping.present(options, *size_mm, unit.into());
        analysis.combs.follow(context, options.combs, selection.items(), bodies);

        let wanted = (options.explode, options.explode_inside && options.explode > 0.0);
        if std::mem::replace(&mut analysis.exploded, wanted) != wanted {
            for (instance, shift) in explode::shifts(tree, boxes, wanted.1).into_iter().enumerate() {
                let mut placement = bodies[instance].placement;
                placement.translation += shift * options.explode;
                scene.set_placement(instance, placement);
            }
            navigation.keep_fit(scene);
            self.recount();
        }
    }
}
