//! The formats that the model can be saved in, and what each would lose.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use planish_exchange::{Encoded, MeshFormat, ModelFormat, write_mesh};
use planish_model::{Model, ModelMesh, Problem, Progress, Severity};
use planish_tessellate::tessellate;

use crate::meshers::Meshing;
use crate::save::{self, Request};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    Model(ModelFormat),
    /// Only an export: the model still counts as unsaved.
    Mesh(MeshFormat),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Target {
    pub(super) path: PathBuf,
    pub(super) format: Format,
    pub(super) meshing: Option<Meshing>,
}

/// A file that only remains to be written.
pub(super) struct Prepared {
    pub(super) target: Target,
    pub(super) losses: Vec<String>,
    pub(super) model: Arc<Model>,
    content: Content,
}

enum Content {
    Model(Encoded),
    Mesh(MeshFormat, ModelMesh),
}

impl Format {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        ModelFormat::all().map(Self::Model).chain(MeshFormat::all().map(Self::Mesh))
    }

    fn of_path(path: &Path) -> Option<Self> {
        ModelFormat::from_path(path).map(Self::Model).or(MeshFormat::from_path(path).map(Self::Mesh))
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Model(format) => format.name(),
            Self::Mesh(format) => format.format().name(),
        }
    }

    pub(super) fn extension(self) -> &'static str {
        match self {
            Self::Model(format) => format.format().usual_extensions()[0],
            Self::Mesh(format) => format.format().usual_extensions()[0],
        }
    }

    /// The format that an extension names; this one, if it has that extension or the path names none.
    pub(super) fn or_that_of(self, path: &Path) -> Self {
        Self::of_path(path).filter(|named| named.extension() != self.extension()).unwrap_or(self)
    }

    /// A path with this format's extension in place of another's, or added.
    pub(super) fn name(self, path: &Path) -> PathBuf {
        match Self::of_path(path) {
            Some(named) if named.extension() == self.extension() => path.into(),
            Some(_) => path.with_extension(self.extension()),
            None => path.with_added_extension(self.extension()),
        }
    }

    pub(super) fn has_tolerance(self) -> bool {
        !matches!(self, Self::Model(format) if !format.is_lightweight())
    }
}

impl Prepared {
    pub(super) fn write(&self) -> Result<(), String> {
        let path = &self.target.path;
        let written = match &self.content {
            Content::Model(encoded) => encoded.write().map_err(|error| error.to_string()),
            Content::Mesh(format, mesh) => write_mesh(path, *format, &self.model, mesh, &Progress::default())
                .map(drop)
                .map_err(|error| error.to_string()),
        };
        written.map_err(|cause| {
            format!("{}: {cause}. Any old file is as it was, and the changes are still here", path.display())
        })
    }
}

pub(super) fn prepare(
    model: Arc<Model>,
    target: Target,
    source: Option<&planish_exchange::Source>,
    progress: &Progress,
) -> Result<Prepared, String> {
    let (path, tolerance_mm) = (&target.path, target.meshing.map(|meshing| meshing.tolerance_mm));
    let (content, mut losses, problems): (_, _, Vec<Problem>) = match target.format {
        Format::Model(format) => {
            let request = Request { path, format, source, tolerance_mm, measured: true };
            let (encoded, problems) = save::prepare(&model, request, progress)?;
            let losses = encoded.losses().to_vec();
            (Content::Model(encoded), losses, problems)
        }
        Format::Mesh(format) => {
            let options = target.meshing.unwrap_or_else(|| Meshing::for_model(&model)).options();
            let mesh = tessellate(&model, &options, progress).map_err(|e| e.to_string())?;
            let problems = mesh.problems().cloned().collect();
            let mut losses = format.losses(&model);
            losses.extend(format.rounding_loss(&model, &mesh, options.tolerance_mm));
            (Content::Mesh(format, mesh), losses, problems)
        }
    };
    if let failed @ 1.. = problems.iter().filter(|problem| problem.severity == Severity::Error).count() {
        losses.push(format!("Faces that could not be meshed are missing or only approximate ({failed})."));
    }
    Ok(Prepared { target, losses, model, content })
}

/// The loss, if a STEP file is to be replaced by one of another protocol.
pub(super) fn changed_protocol(old: &planish_exchange::Source, format: Format) -> Option<String> {
    let protocol = old.protocol().filter(|_| format != Format::Model(ModelFormat::keeping(old)))?;
    Some(format!("The file is {protocol}, and becomes {}.", format.label()))
}
