//! Comparing the meshing methods on the selection.

use std::sync::Arc;

use planish_inspect::quality_field;
use planish_model::Model;
use planish_render::{ColourScale, Element, Instance, Scene};
use planish_tessellate::Options;

use super::Exhibit;
use crate::maps::Ramp;
use crate::meshers::{self, Faces, Mesher, Trial};
use crate::window::document::Job;
use crate::window::state::State;

/// Each method's figures, and its mesh with the map of its quality.
type Results = Vec<(Trial, Exhibit)>;

#[derive(Default)]
pub(in crate::window) struct Meshes {
    pub(in crate::window) results: Results,
    pub(in crate::window) shown: Option<Mesher>,
    /// The model that the results are for.
    of: Option<Arc<Model>>,
    pub(super) job: Option<Job<Results>>,
}

impl Meshes {
    pub(super) fn exhibit(&self) -> Option<&Exhibit> {
        self.results.iter().find(|own| Some(own.0.mesher) == self.shown).map(|own| &own.1)
    }

    pub(in crate::window) fn progress(&self) -> Option<(&'static str, f32)> {
        self.job.as_ref().map(|job| job.progress().state())
    }
}

impl State {
    /// With nothing selected, all that is shown is compared.
    pub(super) fn compare_meshers(&mut self, tolerance_mm: f64, edge_mm: f64) {
        let Some(document) = &self.document else { return };
        let (model, bodies, mut faces) = (document.model.clone(), document.bodies.clone(), Faces::new());
        let shown = document.instances().filter(|&own| {
            document.selection.is_empty()
                && document.scene.visibility(own) != planish_render::Visibility::Hidden
        });
        for (instance, element) in document
            .selection
            .items()
            .iter()
            .map(|item| (item.instance, item.element))
            .chain(shown.map(|own| (own, Element::Body)))
        {
            let own = faces.entry(instance).or_default();
            own.extend(if let Element::Face(face) = element {
                face..face + 1
            } else {
                0..bodies[instance].body.shape.face_count()
            });
        }
        faces.values_mut().for_each(|own| {
            *own = std::collections::BTreeSet::from_iter(own.drain(..)).into_iter().collect()
        });
        let work = move |progress: &_| {
            let exhibit = |trial: Trial| {
                let mut scene = Scene::new(
                    trial
                        .meshes
                        .iter()
                        .map(|(&body, mesh)| Instance::new(mesh.clone(), bodies[body].placement))
                        .collect(),
                );
                let mut fields = std::collections::HashMap::new();
                for (instance, (body, mesh)) in trial.meshes.iter().enumerate() {
                    let field = fields
                        .entry(Arc::as_ptr(mesh))
                        .or_insert_with(|| Arc::new(quality_field(mesh, &faces[body])));
                    scene.set_field(instance, Some(field));
                }
                let scale = ColourScale {
                    range: [0.0, 1.0],
                    logarithmic: false,
                    colours: Ramp::Viridis.colours(255),
                };
                (trial, Exhibit { scene, map: Some(("Triangle quality", scale, false)) })
            };
            let options = Options::new(tolerance_mm, Options::DEFAULT_ANGLE_RAD);
            Ok(meshers::compare(&model, &faces, &options, edge_mm, progress)?
                .into_iter()
                .map(exhibit)
                .collect())
        };
        let meshes = &mut self.shaping.meshes;
        (meshes.of, meshes.job) = (Some(document.model.clone()), Some(Job::start(&self.context, work)));
    }

    pub(super) fn poll_meshes(&mut self) {
        let meshes = &mut self.shaping.meshes;
        if meshes.of.as_ref().is_some_and(|model| !Arc::ptr_eq(model, self.editor.model())) {
            *meshes = Meshes::default();
        }
        match meshes.job.as_ref().and_then(Job::finished) {
            Some(Ok(results)) => {
                (meshes.job, meshes.results, meshes.shown) =
                    (None, results, meshes.shown.or(Some(Mesher::Adaptive)))
            }
            Some(Err(detail)) => {
                meshes.job = None;
                self.fail("Could not compare the methods", detail);
            }
            None => {}
        }
    }
}
