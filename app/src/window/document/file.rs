//! One of the open files, and the problems that it came with.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use planish_exchange::{LengthUnit, MeshFormat};
use planish_model::{Header, Problem};
use planish_render::Item;

use super::source::Source;
use crate::fitting::is_table;

/// A file's time of change and its length.
pub(crate) type Stamp = (SystemTime, u64);

pub(crate) fn stamp_of(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// A file as it was when it was read.
#[derive(Clone)]
pub(crate) struct OpenFile {
    pub(crate) source: Source,
    /// As it was read.
    pub(crate) origin: Arc<planish_exchange::Source>,
    /// The unit that the user has said the file is in.
    pub(crate) unit: Option<LengthUnit>,
    /// What was skipped or assumed in making a model of the file's points.
    pub(crate) remarks: Vec<Problem>,
    /// How the file stood just before it was read.
    pub(crate) stamp: Option<Stamp>,
    pub(crate) header: Header,
    /// How many of the tree's roots came from it.
    pub(crate) roots: usize,
    /// How many of the instances.
    pub(crate) instances: usize,
}

impl OpenFile {
    /// Whether the file has only points, and its model is their fit.
    pub(crate) fn is_fit(&self) -> bool {
        let is_ply = |path: &Path| MeshFormat::from_path(path) == Some(MeshFormat::Ply);
        self.origin.is_step() && self.source.path().is_some_and(|path| is_table(path) || is_ply(path))
    }
}

/// A problem, and where to look for it.
pub(crate) struct Trouble {
    pub(crate) problem: Problem,
    /// An index into the document's files.
    pub(crate) file: usize,
    pub(crate) item: Option<Item>,
}
