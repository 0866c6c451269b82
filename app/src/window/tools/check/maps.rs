//! What the Check page draws in place of the model: a map, the source, or the model as repairs would leave it.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_check::{Code, EdgeQuantity, Profile, edge_map};
use planish_model::{Field, MeshingError, Model, PlacedBody, Progress};
use planish_render::{ColourScale, Instance, Scene};
use planish_tessellate::{Options, tessellate};

use crate::maps::{Presentation, Ramp};
use crate::report::{Review, round_number};
use crate::window::document::Job;
use crate::window::tools::Context;
use crate::window::widgets::Unit;

/// A cord along an edge is this share of its body's diagonal thick.
const CORD: f64 = 0.004;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    Edges(EdgeQuantity),
    /// From the model to its source, or the reverse.
    Deviation {
        of_source: bool,
    },
    Repaired,
}

pub(super) struct Stage {
    pub(super) scene: Scene,
    pub(super) subject: Subject,
    /// In millimetres or degrees.
    range: [f64; 2],
}

#[derive(Default)]
pub(super) struct Maps {
    pub(super) wanted: Option<Subject>,
    pub(super) stage: Option<Stage>,
    /// What the stage is or will be, and the review that it belongs to.
    asked: Option<(Subject, Arc<Review>)>,
    job: Option<Job<Stage>>,
}

impl Maps {
    pub(super) fn progress(&self) -> Option<(&'static str, f32)> {
        self.job.as_ref().map(|job| job.progress().state())
    }

    /// Has the stage made for a subject and a review. `drawn` gives the model that it is to show.
    pub(super) fn follow(
        &mut self,
        wanted: Option<(Subject, Arc<Review>)>,
        drawn: impl FnOnce() -> Arc<Model>,
        profile: Arc<Profile>,
        cx: &mut Context,
    ) {
        let key = |(subject, review): &(Subject, Arc<Review>)| (*subject, Arc::as_ptr(review));
        if wanted.as_ref().map(key) != self.asked.as_ref().map(key) {
            self.asked.clone_from(&wanted);
            self.stage = None;
            self.job = wanted.and_then(|(subject, review)| {
                let model = drawn();
                cx.job(move |progress| {
                    Stage::new(subject, &model, &review, &profile, progress)
                        .map_err(|error| error.to_string())
                })
            });
        }
        match Job::ended(&mut self.job) {
            Some(Ok(stage)) => self.stage = Some(stage),
            Some(Err(detail)) => cx.fail("Could not draw the map", detail),
            None => {}
        }
        self.stage.iter_mut().for_each(|stage| stage.follow(&cx.document.scene));
    }
}

impl Stage {
    fn new(
        subject: Subject,
        model: &Model,
        review: &Review,
        profile: &Profile,
        progress: &Progress,
    ) -> Result<Self, MeshingError> {
        let meshes = tessellate(model, &Options::for_model(model), progress)?;
        let (scene, range) = match (subject, &review.comparison) {
            (Subject::Deviation { of_source }, Some(comparison)) => {
                let deviation = &comparison.deviations[usize::from(of_source)];
                let scale =
                    DAffine3::from_scale(DVec3::splat(if of_source { comparison.scale } else { 1.0 }));
                let instance = |placed: &PlacedBody| {
                    Instance::new(
                        meshes.get(&placed.body.shape).cloned().unwrap_or_default(),
                        scale * placed.placement,
                    )
                };
                let mut scene = Scene::new(model.placed_bodies().iter().map(instance).collect());
                for (instance, field) in deviation.fields.iter().enumerate() {
                    scene.set_field(instance, field.as_ref());
                }
                // A hair less, so that a round deviation is not rounded up to the next round number.
                (scene, [0.0, (0.999 * deviation.worst_mm).max(profile.threshold(Code::Shape))])
            }
            (Subject::Edges(quantity), _) => {
                let mut scene = Scene::of_model(model, &meshes);
                map_edges(&mut scene, model, quantity, progress)?;
                let gap = profile.threshold(Code::EdgeOffFace);
                (
                    scene,
                    if quantity == EdgeQuantity::Gap { [gap / 1000.0, gap * 10.0] } else { [0.01, 100.0] },
                )
            }
            _ => (Scene::of_model(model, &meshes), [0.0; 2]),
        };
        Ok(Self { scene, subject, range })
    }

    /// Is cut, hidden and exploded as the model is. The source has other bodies, and is only cut.
    fn follow(&mut self, model: &Scene) {
        self.scene.set_sections(model.sections());
        if self.subject == (Subject::Deviation { of_source: true }) {
            return;
        }
        for instance in 0..self.scene.len() {
            self.scene.set_visibility(instance, model.visibility(instance));
            if self.scene.placement(instance) != model.placement(instance) {
                self.scene.set_placement(instance, model.placement(instance));
            }
        }
    }

    pub(super) fn present(&self, unit: Unit) -> Presentation {
        let length = (unit.symbol(), unit.millimetres());
        let (title, unit @ (_, factor)) = match self.subject {
            Subject::Edges(EdgeQuantity::Gap) => ("Edge to face", length),
            Subject::Edges(_) => ("Angle between faces", ("°", 1.0)),
            Subject::Deviation { of_source: true } => ("Source to model", length),
            Subject::Deviation { of_source: false } => ("Model to source", length),
            Subject::Repaired => return Presentation::default(),
        };
        let logarithmic = matches!(self.subject, Subject::Edges(_));
        let range =
            self.range.map(|end| if end > 0.0 { round_number(end / factor, true) * factor } else { 0.0 });
        // Most of a model does not deviate. From grey to red, that part still shows its shape.
        let colours =
            if logarithmic { Ramp::Viridis.colours(255) } else { Ramp::BlueRed.colours(509)[254..].into() };
        Presentation::of_field(title, unit, ColourScale { range, logarithmic, colours })
    }
}

fn map_edges(
    scene: &mut Scene,
    model: &Model,
    quantity: EdgeQuantity,
    progress: &Progress,
) -> Result<(), MeshingError> {
    progress.begin("Mapping edges", scene.len());
    let mut fields: HashMap<_, Arc<Field>> = HashMap::new();
    for (instance, placed) in model.placed_bodies().iter().enumerate() {
        progress.check()?;
        let (shape, mesh) = (&placed.body.shape, scene.mesh(instance).clone());
        let field = || edge_map(shape, &mesh, quantity, CORD * mesh.bounds().diagonal()).into();
        scene.set_field(instance, Some(fields.entry(Arc::as_ptr(shape)).or_insert_with(field)));
        progress.advance(1);
    }
    Ok(())
}
