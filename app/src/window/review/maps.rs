//! What the Check page draws in place of the model: a map, the source, or the model as repairs would leave it.

use std::collections::HashMap;
use std::sync::Arc;

use planish_check::{Code, EdgeQuantity, Profile, edge_map};
use planish_model::{Field, Model, Progress};
use planish_render::{ColourScale, Instance, Scene, Shading};
use planish_tessellate::{Options, tessellate};

use crate::maps::{Legend, Length, Presentation, Ramp};
use crate::report::{Review, round_number};
use crate::window::document::Job;
use crate::window::state::State;

/// A cord along an edge is this share of its body's diagonal thick.
const CORD: f64 = 0.004;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::window) enum Subject {
    Edges(EdgeQuantity),
    /// From the model to its source, or the reverse.
    Deviation {
        of_source: bool,
    },
    Repaired,
}

pub(in crate::window) struct Stage {
    pub(in crate::window) scene: Scene,
    pub(in crate::window) subject: Subject,
    /// In millimetres or degrees.
    range: [f64; 2],
}

#[derive(Default)]
pub(in crate::window) struct Maps {
    pub(in crate::window) wanted: Option<Subject>,
    pub(in crate::window) stage: Option<Stage>,
    /// What the stage is or will be, and the review that it belongs to.
    asked: Option<(Subject, Arc<Review>)>,
    job: Option<Job<Stage>>,
}

impl Maps {
    pub(super) fn want(&mut self, subject: Option<Subject>) {
        self.wanted = subject;
    }

    pub(super) fn progress(&self) -> Option<(&'static str, f32)> {
        self.job.as_ref().map(|job| job.progress().state())
    }
}

impl Stage {
    /// `model` is the one that is drawn.
    fn new(
        subject: Subject,
        model: &Model,
        review: &Review,
        profile: &Profile,
        progress: &Progress,
    ) -> Result<Self, String> {
        let (scene, range) = match (subject, &review.comparison) {
            (Subject::Deviation { of_source }, Some(comparison)) => {
                let (deviation, placed) =
                    (&comparison.deviations[usize::from(of_source)], model.placed_bodies());
                let meshes = tessellate(model, &Options::for_model(model), progress)
                    .map_err(|error| error.to_string())?;
                let scale = glam::DAffine3::from_scale(glam::DVec3::splat(if of_source {
                    comparison.scale
                } else {
                    1.0
                }));
                let instances = placed.iter().map(|own| {
                    Instance::new(
                        meshes.get(&own.body.shape).cloned().unwrap_or_default(),
                        scale * own.placement,
                    )
                });
                let mut scene = Scene::new(instances.collect());
                deviation
                    .fields
                    .iter()
                    .enumerate()
                    .for_each(|(instance, field)| scene.set_field(instance, field.as_ref()));
                (scene, [0.0, (0.999 * deviation.worst_mm).max(profile.threshold(Code::Shape))])
            }
            _ => {
                let meshes = tessellate(model, &Options::for_model(model), progress)
                    .map_err(|error| error.to_string())?;
                let mut scene = Scene::of_model(model, &meshes);
                let Subject::Edges(quantity) = subject else {
                    return Ok(Self { scene, subject, range: [0.0; 2] });
                };
                progress.begin("Mapping edges", scene.len());
                let mut fields: HashMap<_, Arc<Field>> = HashMap::new();
                for (instance, own) in model.placed_bodies().iter().enumerate() {
                    progress.check().map_err(|error| error.to_string())?;
                    let mesh = scene.mesh(instance).clone();
                    let field =
                        || edge_map(&own.body.shape, &mesh, quantity, CORD * mesh.bounds().diagonal()).into();
                    scene.set_field(
                        instance,
                        Some(fields.entry(Arc::as_ptr(&own.body.shape)).or_insert_with(field)),
                    );
                    progress.advance(1);
                }
                let gap = profile.threshold(Code::EdgeOffFace);
                (
                    scene,
                    if quantity == EdgeQuantity::Gap { [gap / 1000.0, gap * 10.0] } else { [0.01, 100.0] },
                )
            }
        };
        Ok(Self { scene, subject, range })
    }

    pub(in crate::window) fn present(&self, length: Length) -> Presentation {
        let (title, unit, factor) = match self.subject {
            Subject::Edges(EdgeQuantity::Gap) => ("Edge to face", length.symbol, length.millimetres),
            Subject::Edges(_) => ("Angle between faces", "°", 1.0),
            Subject::Deviation { of_source } => (
                if of_source { "Source to model" } else { "Model to source" },
                length.symbol,
                length.millimetres,
            ),
            Subject::Repaired => return Presentation::default(),
        };
        let logarithmic = matches!(self.subject, Subject::Edges(_));
        let range = self.range.map(|end| if end > 0.0 { round_number(end / factor, true) } else { 0.0 });
        // Most of a model does not deviate. From grey to red, that part still shows its shape.
        let colours =
            if logarithmic { Ramp::Viridis.colours(255) } else { Ramp::BlueRed.colours(509)[254..].into() };
        let scale = ColourScale { range, logarithmic, colours };
        let legend = Some(Legend::of(title, unit.into(), &scale));
        Presentation {
            shading: Shading::Field(ColourScale { range: range.map(|end| end * factor), ..scale }),
            legend,
            range: None,
        }
    }
}

impl State {
    pub(super) fn poll_maps(&mut self) {
        let (Some(document), reviewer) = (&self.document, &mut self.reviewer) else { return };
        reviewer
            .maps
            .wanted
            .take_if(|wanted| matches!(wanted, Subject::Deviation { .. }) && reviewer.source.is_none());
        let repaired = reviewer.preview.as_ref().filter(|preview| !preview.healed.repairs.is_empty());
        let subject =
            repaired.map(|_| Subject::Repaired).or(reviewer.maps.wanted).filter(|_| self.tab == "Check");
        let (wanted, maps) = (subject.zip(reviewer.of(document).cloned()), &mut reviewer.maps);
        let key = |own: &(Subject, Arc<Review>)| (own.0, Arc::as_ptr(&own.1));
        if wanted.as_ref().map(key) != maps.asked.as_ref().map(key) {
            (maps.asked, maps.stage) = (wanted.clone(), None);
            maps.job = wanted.map(|(subject, review)| {
                let model = match (subject, repaired, &reviewer.source) {
                    (Subject::Repaired, Some(preview), _) => Arc::new(preview.healed.model.clone()),
                    (Subject::Deviation { of_source: true }, _, Some(source)) => source.1.clone(),
                    _ => document.model.clone(),
                };
                let profile = reviewer.profile.clone();
                Job::start(&self.context, move |progress| {
                    Stage::new(subject, &model, &review, &profile, progress)
                })
            });
        }
        if let Some(result) = maps.job.as_ref().and_then(Job::finished) {
            maps.job = None;
            match result {
                Ok(stage) => maps.stage = Some(stage),
                Err(detail) => return self.fail("Could not draw the map", detail),
            }
        }
        // The stage is cut, hidden and exploded as the model is.
        if let Some(Stage { scene, subject, .. }) = &mut maps.stage {
            scene.set_sections(document.scene.sections());
            for instance in (0..scene.len()).filter(|_| *subject != Subject::Deviation { of_source: true }) {
                scene.set_visibility(instance, document.scene.visibility(instance));
                if scene.placement(instance) != document.scene.placement(instance) {
                    scene.set_placement(instance, document.scene.placement(instance));
                }
            }
        }
    }
}
