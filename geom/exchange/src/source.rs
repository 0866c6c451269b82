//! A file as it was read, beside its model.

use std::borrow::Cow;
use std::path::PathBuf;

use encoding_rs::Encoding;
use planish_model::Model;

use crate::container;
use crate::formats::step::read::Accuracy;
use crate::hiding::Variants;

/// A model with the bytes that it was read from, for a save that keeps what the model does not hold.
#[derive(Debug)]
pub struct Source {
    pub(crate) model: Model,
    pub(crate) bytes: Vec<u8>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) is_step: bool,
    pub(crate) has_other_files: bool,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) accuracy: Accuracy,
    /// What its lengths were multiplied by, where a person has corrected its unit.
    pub(crate) scale: Option<f64>,
    pub(crate) variants: Variants,
}

impl Source {
    /// The model, as it was read.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The file's bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether it is STEP, and not a lightweight model or a mesh.
    pub fn is_step(&self) -> bool {
        self.is_step
    }

    /// The file's own path, then each file that was found for it: parts, materials and textures.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The unpacked text, and the encoding that it was read in if that was not detected.
    pub(crate) fn text(&self) -> Option<(Cow<'_, [u8]>, Option<&'static Encoding>)> {
        let text = container::unpack(&self.bytes).ok()?;
        let encoding = text.encoding(self.encoding);
        Some((text.bytes, encoding))
    }
}
