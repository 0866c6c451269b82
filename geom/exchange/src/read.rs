//! Reading a model.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::{Encoding, UTF_8};
use planish_model::{Model, Progress};

use crate::draft::Draft;
use crate::part21::{File, write};
use crate::{ReadError, Source, container, external, light, step, texture, triangles};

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
pub struct TextEncoding(pub(crate) &'static Encoding);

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

/// Reads a STEP file, a lightweight model or an STL, OBJ or PLY mesh, with the files that it refers to.
///
/// The content decides the format, and the name only where that cannot. Whatever could not be used is in
/// [`Model::problems`], errors first. The result is the same for any number of threads.
pub fn read_file(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Model, ReadError> {
    Source::open(path, options, progress).map(|source| source.model)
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
    read(bytes, Path::new(name), None, options, progress).map(|(model, _)| model)
}

impl Source {
    /// Reads a file as [`read_file`] does, and keeps its bytes.
    pub fn open(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Self, ReadError> {
        progress.begin("Opening the file", 1);
        Self::of_bytes(container::load(path)?, path, options, progress)
    }

    /// Reads bytes as if they were the file at `path`.
    pub fn of_bytes(
        bytes: Vec<u8>,
        path: &Path,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self, ReadError> {
        let (model, has_other_files) = read(&bytes, path, Some(path), options, progress)?;
        let is_step = !light::is_lightweight(&model.header)
            && !triangles::SCHEMAS.contains(&model.header.schema.as_str());
        Ok(Self {
            model,
            bytes,
            encoding: options.encoding.map(|encoding| encoding.0),
            is_step,
            has_other_files,
        })
    }
}

/// The model, and whether other files are part of it.
fn read(
    bytes: &[u8],
    name: &Path,
    place: Option<&Path>,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(Model, bool), ReadError> {
    let mut draft = match triangles::recognise(bytes, name) {
        Some(format) => triangles::read(bytes, format, place, options)?,
        None => draft_of(bytes, name, options, progress)?,
    };
    let own_nodes = draft.nodes.len();
    external::resolve(&mut draft, place, options, progress)?;
    texture::resolve(&mut draft, place, options);
    let has_other_files = draft.nodes.len() > own_nodes;
    Ok((draft.finish(&name.file_stem().unwrap_or_default().to_string_lossy())?, has_other_files))
}

/// One file of text, without those that it refers to.
pub(crate) fn draft_of(
    bytes: &[u8],
    name: &Path,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Draft, ReadError> {
    let text = container::unpack(bytes)?;
    let mut draft = if light::is_ron(&text.bytes, name) {
        light::read_ron(&text.bytes, progress)?
    } else {
        container::require_step(&text.bytes)?;
        progress.begin("Reading records", text.bytes.len());
        let encoding = text.encoding(options.encoding.map(|encoding| encoding.0));
        let (file, problems) = File::index(&text.bytes, encoding, progress)?;
        match step::header(&file) {
            header if light::is_lightweight(&header) => {
                if let Some(found) = write::version_of(&header).filter(|&found| found > write::VERSION) {
                    return Err(ReadError::NewerVersion { found, known: write::VERSION });
                }
                light::read_lwm(&file, header, problems, progress)?
            }
            _ => step::translate(&file, problems, !options.skip_pmi, progress)?,
        }
    };
    if let Some(wide) = text.unicode.filter(|&encoding| encoding != UTF_8) {
        draft.header.encoding = wide.name().into();
    }
    draft.problems.splice(0..0, text.damage);
    Ok(draft)
}

/// A text file in UTF-8 or UTF-16, without its byte-order mark.
pub fn read_text(path: &Path) -> Result<String, ReadError> {
    let bytes = crate::container::load(path)?;
    Ok(String::from_utf8_lossy(&crate::container::unpack(&bytes)?.bytes)
        .trim_start_matches('\u{feff}')
        .into())
}
