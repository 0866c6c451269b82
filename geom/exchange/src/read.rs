//! Reading a model.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::{Encoding, UTF_8};
use planish_model::{Model, Progress};

use crate::draft::Draft;
use crate::{ReadError, container, external, step};

/// How to read a file. Start from the default and set the fields that you need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of names that are written as raw bytes; without it, one is detected.
    /// UTF-16 is always recognised.
    pub encoding: Option<TextEncoding>,
    /// Folders besides the model's own in which referenced files may be opened, and are looked for.
    pub allowed_folders: Vec<PathBuf>,
    /// Leaves out a STEP file's dimensions, tolerances, annotations and saved views.
    pub skip_pmi: bool,
}

/// An encoding of text, parsed from a label such as `utf-8`, `windows-1251`, `gb18030` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding(&'static Encoding);

/// A label that names no encoding.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "“{0}” is not a known encoding; try utf-8, windows-1251, windows-1252, gb18030, big5, shift_jis or euc-kr"
)]
pub struct UnknownEncoding(String);

impl FromStr for TextEncoding {
    type Err = UnknownEncoding;

    fn from_str(label: &str) -> Result<Self, Self::Err> {
        let lower = label.trim().to_ascii_lowercase();
        let standard = match lower.trim_start_matches("windows-").trim_start_matches("cp") {
            "932" => "shift_jis",
            "936" => "gb18030",
            "949" => "euc-kr",
            "950" => "big5",
            "latin-1" => "latin1",
            _ => &lower,
        };
        let encoding = Encoding::for_label_no_replacement(standard.as_bytes());
        encoding.map(|encoding| Self(encoding.output_encoding())).ok_or_else(|| UnknownEncoding(label.into()))
    }
}

impl fmt::Display for TextEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// Reads a STEP file, packed or not, with the files that it refers to.
///
/// Whatever could not be used is in [`Model::problems`], errors first. The result is the same for any
/// number of threads.
pub fn read_file(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Model, ReadError> {
    progress.begin("Opening the file", 1);
    let mut draft = draft_of(&container::load(path)?, options, progress)?;
    external::resolve(&mut draft, Some(path), options, progress)?;
    draft.finish(&stem(path))
}

/// Reads the bytes of a file as [`read_file`] does. `name` is for a model that has no name of its own.
///
/// There is no folder, so references reach only [`ReadOptions::allowed_folders`].
pub fn read_bytes(
    bytes: &[u8],
    name: &str,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Model, ReadError> {
    let mut draft = draft_of(bytes, options, progress)?;
    external::resolve(&mut draft, None, options, progress)?;
    draft.finish(&stem(Path::new(name)))
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// One file, without those that it refers to.
pub(crate) fn draft_of(bytes: &[u8], options: &ReadOptions, progress: &Progress) -> Result<Draft, ReadError> {
    let text = container::unpack(bytes)?;
    container::require_step(&text.bytes)?;
    let wide = text.unicode.filter(|&encoding| encoding != UTF_8);
    let encoding = wide.map(|_| UTF_8).or(options.encoding.map(|encoding| encoding.0));
    let mut draft = step::translate(&text.bytes, encoding, !options.skip_pmi, progress)?;
    if let Some(wide) = wide {
        draft.header.encoding = wide.name().into();
    }
    draft.problems.splice(0..0, text.damage);
    Ok(draft)
}
