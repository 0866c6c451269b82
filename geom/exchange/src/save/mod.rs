//! Saving a model as STEP or as a lightweight model.
//!
//! The whole file is made in memory first, so that what it would lose can be said before anything is written.

mod step;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;
use planish_model::{Model, ModelMesh, Node, Progress, Severity, Shape, SourceId, TextureImage};

use crate::{Outputs, Source, WriteError, light};

/// A format that holds a whole model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// STEP, ISO 10303-242.
    Ap242,
    /// STEP, ISO 10303-214.
    Ap214,
    /// The lightweight model as ISO 10303-21 text.
    Lwm,
    /// The lightweight model as RON.
    Ron,
    /// STEP, ISO 10303-203: the second edition, or the first where a source's records and the edits allow.
    Ap203,
}

impl ModelFormat {
    /// The format that a file's extension names, in any letter case. STEP is AP242.
    pub fn from_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "step" | "stp" | "p21" => Self::Ap242,
            "lwm" => Self::Lwm,
            "ron" => Self::Ron,
            _ => return None,
        })
    }

    /// Whether it holds triangles in place of most exact faces.
    pub fn is_lightweight(self) -> bool {
        matches!(self, Self::Lwm | Self::Ron)
    }
}

/// What STEP's validation properties say of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mass {
    /// The area of its faces.
    pub area_mm2: f64,
    /// Its volume; zero for a sheet.
    pub volume_mm3: f64,
    /// The centre of its volume, or else of its area.
    pub centre: DVec3,
}

/// Measures a shape, if it can be measured.
pub type Measurer<'a> = &'a dyn Fn(&Arc<Shape>) -> Option<Mass>;

/// All that goes into a file beside the model.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Inputs<'a> {
    /// Where the file is to go.
    pub path: &'a Path,
    /// The time for the header, as ISO 8601 writes it.
    pub time_stamp: &'a str,
    /// The file that the model came from. STEP keeps those of its records that the model does not hold.
    pub source: Option<&'a Source>,
    /// For a lightweight model: the triangles of every exact shape.
    pub mesh: Option<&'a ModelMesh>,
    /// For STEP: what gives the validation properties.
    pub mass: Option<Measurer<'a>>,
    /// For STEP: takes only the stated accuracy from the source, and none of its records.
    pub rebuild: bool,
}

impl<'a> Inputs<'a> {
    /// A place, and nothing else.
    pub fn new(path: &'a Path) -> Self {
        Self { path, time_stamp: "", source: None, mesh: None, mass: None, rebuild: false }
    }

    pub(crate) fn file_name(&self) -> &'a str {
        self.path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
    }
}

/// A file that is ready to be written.
#[derive(Debug)]
pub struct Encoded {
    path: PathBuf,
    text: String,
    losses: Vec<String>,
    pictures: Vec<(PathBuf, Arc<TextureImage>)>,
}

/// Sentences that say what a file lacks.
#[derive(Default)]
pub(crate) struct Losses(Vec<String>);

impl Losses {
    pub(crate) fn add(&mut self, loss: impl Into<String>) {
        self.0.push(loss.into() + ".");
    }

    pub(crate) fn into_sentences(self) -> Vec<String> {
        self.0
    }

    /// Adds a loss with how often it happens, if it does.
    pub(crate) fn count(&mut self, count: usize, loss: &str) {
        if count > 0 {
            self.add(format!("{loss} ({count})"));
        }
    }
}

/// Makes the file for a model. Nothing is written yet.
pub fn encode(
    model: &Model,
    format: ModelFormat,
    inputs: &Inputs,
    progress: &Progress,
) -> Result<Encoded, WriteError> {
    let (mut losses, mut pictures, nodes) = (Losses::default(), Vec::new(), model.nodes());
    let bodies = || nodes.iter().flat_map(|node| &node.bodies);
    if bodies().next().is_none() {
        return Err(WriteError::NoBodies);
    }
    let errors = model.problems.iter().filter(|problem| problem.severity == Severity::Error).count();
    let from_step = inputs.source.is_some_and(Source::is_step);
    let keeps_records = from_step && !format.is_lightweight() && !inputs.rebuild;
    if !keeps_records {
        losses.count(errors, "What could not be read from the source is left out; see its errors");
    }
    if from_step && !keeps_records {
        losses.add("What the source holds beside the model, such as approvals and layers, is left out");
    }
    let text = match step::Protocol::of_format(format) {
        Some(protocol) => {
            let textured =
                bodies().filter(|body| body.style.material.as_ref().is_some_and(|m| m.texture.is_some()));
            losses.count(textured.count(), "Textures are left out");
            let labelled = bodies().filter(|body| body.labels.is_some());
            losses.count(
                labelled.count(),
                "The names of primitives, triangle sets and edges are left out of bodies",
            );
            step::encode(model, protocol, inputs, &mut losses, progress)?
        }
        None => {
            light::encode(model, format == ModelFormat::Ron, inputs, &mut losses, &mut pictures, progress)?
        }
    };
    Ok(Encoded { path: inputs.path.into(), text, losses: losses.0, pictures })
}

impl Encoded {
    /// What the file lacks of the model and its source, in sentences.
    pub fn losses(&self) -> &[String] {
        &self.losses
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Writes the file beside its place and renames it, with any textures that are not there yet.
    pub fn write(&self) -> io::Result<()> {
        let mut outputs = Outputs::default();
        self.stage(&mut outputs)?;
        outputs.commit().map_err(|(_, error)| error)
    }

    /// Adds what [`Self::write`] would write to other outputs.
    pub fn stage(&self, outputs: &mut Outputs) -> io::Result<()> {
        for (path, picture) in &self.pictures {
            outputs.stage(path, |out| out.write_all(&picture.file))?;
        }
        outputs.stage(&self.path, |out| out.write_all(self.text.as_bytes()))
    }
}

pub(crate) fn has_drawings(node: &Node) -> bool {
    !node.pmi.annotations.is_empty() || !node.pmi.views.is_empty()
}

/// The ids of the annotations that a node had and has no more.
fn lost_drawings<'a>(before: &'a Node, now: &'a Node) -> impl Iterator<Item = SourceId> + 'a {
    let ids = before.pmi.annotations.iter().map(|annotation| annotation.id);
    ids.filter(|&id| now.pmi.annotations.iter().all(|annotation| annotation.id != id))
}
