//! The planes that cut the model open, and how far it is taken apart.

use planish_model::Bounds;

use super::cut::Cut;
use super::explode;
use crate::window::document::Document;

pub(crate) struct Sections {
    pub(crate) cuts: Vec<Cut>,
    /// Whether any of the cuts apply.
    pub(crate) cutting: bool,
    /// From 0, assembled, to 1.
    pub(crate) explode: f64,
    /// Whether sub-assemblies come apart too.
    pub(crate) explode_inside: bool,
    /// The box round each body of the document, where the model puts it.
    pub(super) at_rest: Option<Vec<Bounds>>,
}

impl Default for Sections {
    fn default() -> Self {
        Self { cuts: Vec::new(), cutting: false, explode: 0.0, explode_inside: true, at_rest: None }
    }
}

impl Sections {
    /// Cuts and moves the document's bodies.
    pub(super) fn apply(&mut self, document: &mut Document) {
        let scene = &mut document.scene;
        let cuts = self.cuts.iter().filter(|cut| self.cutting && cut.on);
        scene.set_sections(&Vec::from_iter(cuts.map(Cut::section)));

        let boxes = self
            .at_rest
            .get_or_insert_with(|| (0..scene.len()).map(|instance| scene.bounds(instance)).collect());
        let inside = self.explode_inside && self.explode > 0.0;
        if std::mem::replace(&mut document.exploded, (self.explode, inside)) != document.exploded {
            for (instance, shift) in explode::shifts(&document.tree, boxes, inside).into_iter().enumerate() {
                let mut placement = document.bodies[instance].placement;
                placement.translation += shift * self.explode;
                scene.set_placement(instance, placement);
            }
            document.navigation.keep_fit(scene);
            document.recount();
        }
    }
}
