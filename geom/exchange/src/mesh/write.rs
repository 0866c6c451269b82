//! Writing a model's triangles. Every body is written, hidden or not; `Model::visible` leaves hidden ones out.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_model::{Colour, Model, ModelMesh, PlacedBody, Progress, ShapeMesh, Style};

use crate::save::Losses;
use crate::{MeshFormat, limits, write_atomically};

/// How a format of triangles is written, and what it can hold.
#[derive(Debug)]
pub(crate) struct MeshWriter {
    pub(crate) variant: MeshFormat,
    pub(crate) write: WriteMesh,
    pub(crate) numbers: Numbers,
    /// Whether a repeated body is stored once, apart from its placements.
    pub(crate) has_instances: bool,
    /// Whether wires are written.
    pub(crate) has_lines: bool,
    /// Whether the loss of colours is worth a word. Nobody expects them of STL.
    pub(crate) loses_colours: bool,
}

/// Returns the number of triangles written, as placed.
type WriteMesh = fn(&mut dyn Write, &Export) -> io::Result<u64>;

/// How coordinates are stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Numbers {
    Text,
    Single,
}

/// What is to be written.
pub(crate) struct Export<'a> {
    pub(crate) model: &'a Model,
    /// One for each of the model's placed bodies.
    pub(crate) bodies: &'a [Instance<'a>],
    /// How many they have together.
    pub(crate) triangles: u64,
    pub(crate) progress: &'a Progress,
}

impl MeshWriter {
    pub(crate) const fn new(variant: MeshFormat, write: WriteMesh, numbers: Numbers) -> Self {
        Self { variant, write, numbers, has_instances: false, has_lines: false, loses_colours: false }
    }
}

impl MeshFormat {
    /// Sentences that say what a file of this format would lack of a model, or show that the model hides.
    pub fn losses(self, model: &Model) -> Vec<String> {
        let placed = model.placed_bodies();
        let mut losses = Losses::default();
        let is_written = |placed: &&PlacedBody| self.writer().has_lines || placed.body.shape.face_count() > 0;
        let (written, wires): (Vec<_>, Vec<_>) = placed.iter().partition(is_written);
        let hidden = written.iter().filter(|placed| placed.body.hidden);
        losses.count(hidden.count(), "Hidden bodies are written, and become visible");
        let shown = wires.iter().filter(|placed| !placed.body.hidden);
        losses.count(shown.count(), "Bodies that have only curves are left out");
        if self.writer().loses_colours {
            let styles = written.iter().map(|placed| &placed.style);
            let coloured =
                styles.filter(|style| style.colour.is_some() || style.faces.iter().any(Option::is_some));
            losses.count(coloured.count(), "Bodies lose their colours, which PLY, 3MF and GLB keep");
        }
        losses.0
    }
}

/// Why no file was written. The message does not repeat the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The system would not take the file, or the format cannot hold so much.
    #[error("the file cannot be written: {0}")]
    Io(#[from] io::Error),
    /// The model has only wires, or no face could be meshed.
    #[error("there are no triangles to write")]
    NoTriangles,
    /// The file would hold so many triangles, which is past the limit.
    #[error(
        "{0} triangles are more than the limit of {limit}; choose a larger --tolerance, or GLB or 3MF, which \
         store a repeated part once",
        limit = limits::EXPORTED_TRIANGLES
    )]
    TooManyTriangles(u64),
    /// A `.lwm` file would be past its limit, with every copy written out.
    #[error(
        "the copies come to more than the limit of {limit} triangles; choose a larger --tolerance, or .ron, which \
         stores a repeated part once",
        limit = limits::LWM_TRIANGLES
    )]
    TooManyCopies,
    /// The model is empty.
    #[error("the model has no bodies")]
    NoBodies,
    /// The caller cancelled the work.
    #[error("cancelled")]
    Cancelled,
}

impl From<planish_model::Cancelled> for WriteError {
    fn from(_: planish_model::Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Writes the mesh of a model beside `path` and renames it. Returns the number of triangles as placed.
///
/// A shape that `mesh` lacks is left out. Triangles stay counter-clockwise from outside under a mirroring
/// placement.
pub fn write_mesh(
    path: &Path,
    format: MeshFormat,
    model: &Model,
    mesh: &ModelMesh,
    progress: &Progress,
) -> Result<u64, WriteError> {
    let writer = format.writer();
    let empty = ShapeMesh::default();
    let bodies: Vec<Instance> = (model.placed_bodies().into_iter().zip(labels(model)))
        .map(|(placed, name)| Instance {
            name,
            mesh: mesh.get(&placed.body.shape).map_or(&empty, |mesh| mesh),
            placement: placed.placement,
            style: placed.style,
            solid: placed.body.shape.is_solid(),
        })
        .collect();
    let triangles: u64 = bodies.iter().map(|body| body.mesh.triangle_count() as u64).sum();
    let has_lines = || bodies.iter().any(|body| body.mesh.points().next().is_some());
    if triangles == 0 && !(writer.has_lines && has_lines()) {
        return Err(WriteError::NoTriangles);
    }
    if triangles > limits::EXPORTED_TRIANGLES && !writer.has_instances {
        return Err(WriteError::TooManyTriangles(triangles));
    }
    progress.begin("Writing", bodies.len());
    let mut written = triangles;
    let export = Export { model, bodies: &bodies, triangles, progress };
    match write_atomically(path, |out| (writer.write)(out, &export).map(|count| written = count)) {
        Ok(()) => Ok(written),
        Err(_) if progress.check().is_err() => Err(WriteError::Cancelled),
        Err(error) => Err(error.into()),
    }
}

/// One body in one place.
pub(crate) struct Instance<'a> {
    pub(crate) name: &'a str,
    pub(crate) mesh: &'a ShapeMesh,
    pub(crate) placement: DAffine3,
    pub(crate) style: Arc<Style>,
    pub(crate) solid: bool,
}

/// The same for bodies that look alike but for their placement.
pub(crate) type Appearance = (usize, Vec<[u8; 4]>);

impl Instance<'_> {
    pub(crate) fn is_mirrored(&self) -> bool {
        self.placement.matrix3.determinant() < 0.0
    }

    /// The same for all bodies with one mesh.
    pub(crate) fn mesh_key(&self) -> usize {
        std::ptr::from_ref(self.mesh).addr()
    }

    pub(crate) fn colour(&self, face: usize) -> Colour {
        let colour = self.style.face_colour(face).unwrap_or(Colour::DEFAULT);
        let clear = self.style.material.as_ref().map_or(0.0, |material| material.transparency);
        Colour { alpha: colour.alpha * (1.0 - clear), ..colour }
    }

    pub(crate) fn appearance(&self) -> Appearance {
        (self.mesh_key(), (0..=self.style.faces.len()).map(|face| self.colour(face).to_bytes()).collect())
    }
}

/// A name for each placed body: its part's if it is the only body there or has none.
fn labels(model: &Model) -> Vec<&str> {
    let (mut labels, mut stack) = (Vec::new(), Vec::from_iter(model.roots.iter().rev()));
    while let Some(occurrence) = stack.pop() {
        let (bodies, label) = (&occurrence.node.bodies, occurrence.label());
        let is_told_apart = |name: &str| label.is_empty() || (bodies.len() > 1 && !name.is_empty());
        let names = bodies.iter().map(|body| body.name.as_str());
        labels.extend(names.map(|name| if is_told_apart(name) { name } else { label }));
        stack.extend(occurrence.node.children.iter().rev());
    }
    labels
}

/// A triangle's corners in the order that faces outwards after its placement.
#[inline]
pub(crate) fn wound([a, b, c]: [u32; 3], mirrored: bool) -> [u32; 3] {
    if mirrored { [a, c, b] } else { [a, b, c] }
}

/// Coordinates to the nanometre, which prints shortly.
pub(crate) fn rounded(point: DVec3) -> [f64; 3] {
    ((point * 1e6).round() / 1e6 + 0.0).to_array()
}

/// Counts a finished body, and fails if the work is cancelled.
pub(crate) fn step(progress: &Progress) -> io::Result<()> {
    progress.advance(1);
    progress.check().map_err(io::Error::other)
}
