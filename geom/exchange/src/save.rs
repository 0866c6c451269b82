//! Saving a model as STEP or as a lightweight model.
//!
//! The whole file is made in memory first, so that what it would lose can be said before anything is written.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;
use planish_model::{Model, ModelMesh, Node, Progress, Severity, Shape, SourceId, TextureImage};

use crate::formats::step::write::Protocol;
use crate::{ModelFormat, Outputs, Source, WriteError};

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
    pub(crate) text: String,
    pub(crate) losses: Losses,
    /// The textures that must be written beside it.
    pub(crate) pictures: Vec<(PathBuf, Arc<TextureImage>)>,
}

/// Gives a file its text, and adds to its losses and pictures.
pub(crate) type Encoder = fn(&Model, ModelFormat, &Inputs, &mut Encoded, &Progress) -> Result<(), WriteError>;

/// Sentences that say what a file lacks.
#[derive(Debug, Default)]
pub(crate) struct Losses(pub(crate) Vec<String>);

impl Losses {
    pub(crate) fn add(&mut self, loss: impl Into<String>) {
        self.0.push(loss.into() + ".");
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
    if model.nodes().iter().all(|node| node.bodies.is_empty()) {
        return Err(WriteError::NoBodies);
    }
    let mut losses = Losses::default();
    let errors = model.problems.iter().filter(|problem| problem.severity == Severity::Error).count();
    let from_step = inputs.source.is_some_and(Source::is_step);
    let keeps_records = from_step && Protocol::of_format(format).is_some() && !inputs.rebuild;
    if !keeps_records {
        losses.count(errors, "What could not be read from the source is left out; see its errors");
    }
    if from_step && !keeps_records {
        losses.add("What the source holds beside the model, such as approvals and layers, is left out");
    }
    let mut file = Encoded { path: inputs.path.into(), text: String::new(), losses, pictures: Vec::new() };
    format.encoder()(model, format, inputs, &mut file, progress)?;
    Ok(file)
}

impl Encoded {
    /// What the file lacks of the model and its source, in sentences.
    pub fn losses(&self) -> &[String] {
        &self.losses.0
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
pub(crate) fn lost_drawings<'a>(before: &'a Node, now: &'a Node) -> impl Iterator<Item = SourceId> + 'a {
    let ids = before.pmi.annotations.iter().map(|annotation| annotation.id);
    ids.filter(|&id| now.pmi.annotations.iter().all(|annotation| annotation.id != id))
}
