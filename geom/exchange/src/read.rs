//! Reading a model.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::Encoding;
use planish_model::{Model, Problem, ProblemKind, Progress, SourceId};

use crate::container::{Content, Text};
use crate::draft::Draft;
use crate::formats::recognition;
use crate::{LengthUnit, ReadError, Source, container, external, mesh, same_file, texture, unit};

/// A factor that is nearer to one is the rounding in a file's own definition of its unit.
const SAME_UNIT: f64 = 1e-12;

/// How to read a file. Start from the default and set the fields that you need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of names that are written as raw bytes; without it, one is detected.
    /// UTF-16 and UTF-32 are always recognised.
    pub encoding: Option<TextEncoding>,
    /// Folders besides the model's own in which referenced files may be opened, and are looked for.
    pub allowed_folders: Vec<PathBuf>,
    /// Leaves out a STEP file's dimensions, tolerances, annotations and saved views.
    pub skip_pmi: bool,
    /// The unit that the file's numbers are in, whatever it states. Where a model mixes units, this replaces
    /// its main one and the others change in proportion.
    pub unit: Option<LengthUnit>,
    /// Files that the caller is about to write. A model that refers to one of them is refused.
    pub outputs: Vec<PathBuf>,
}

impl ReadOptions {
    pub(crate) fn asked_encoding(&self) -> Option<&'static Encoding> {
        self.encoding.map(|encoding| encoding.0)
    }
}

/// Makes the draft of one file, in millimetres, without the files that it refers to.
pub(crate) type ModelParser = fn(&Reading) -> Result<Draft, ReadError>;

/// What a [`ModelParser`] is given.
pub(crate) struct Reading<'a> {
    pub(crate) text: &'a Text<'a>,
    pub(crate) options: &'a ReadOptions,
    pub(crate) correction: Option<Correction>,
    pub(crate) progress: &'a Progress,
}

/// How the lengths that a file states are to be put right.
#[derive(Clone, Copy)]
pub(crate) enum Correction {
    /// Its main unit is this one.
    Unit(LengthUnit),
    /// It changes with the file that refers to it.
    Factor(f64),
}

impl Reading<'_> {
    /// What the file's lengths are to be multiplied by, if its main unit is so many millimetres.
    pub(crate) fn factor(&self, stated_mm: f64) -> f64 {
        match self.correction {
            Some(Correction::Unit(unit)) => unit.mm() / stated_mm,
            Some(Correction::Factor(factor)) => factor,
            None => 1.0,
        }
    }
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

/// Reads a file of any format that [is read](crate::Format::is_read), with the files that it refers to.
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
    read(bytes, Path::new(name), None, options, progress).map(|source| source.model)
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
        let source = read(&bytes, path, Some(path), options, progress)?;
        Ok(Self { bytes, ..source })
    }
}

/// All of a source but its bytes. `place` is where the file is, if it is anywhere.
fn read(
    bytes: &[u8],
    name: &Path,
    place: Option<&Path>,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Source, ReadError> {
    let content = container::decompress(bytes)?;
    let mut draft = match recognition::as_mesh(&content, name) {
        Some((format, parser)) => mesh::read::draft(content, format, parser, place, options)?,
        None => draft_of(content, name, options, options.unit.map(Correction::Unit), progress)?,
    };
    let own_nodes = draft.nodes.len();
    external::resolve(&mut draft, place, options, progress)?;
    texture::resolve(&mut draft, place, options);
    if let Some(output) =
        options.outputs.iter().find(|output| draft.files.iter().any(|file| same_file(file, output)))
    {
        return Err(ReadError::RefersToOutput(output.clone()));
    }
    let has_other_files = draft.nodes.len() > own_nodes;
    let files = place.map(Path::to_path_buf).into_iter().chain(draft.files.drain(..)).collect();
    let accuracy = std::mem::take(&mut draft.accuracy);
    let Draft { scale, is_step, .. } = draft;
    let (model, variants) = draft.finish(&name.file_stem().unwrap_or_default().to_string_lossy())?;
    let encoding = options.asked_encoding();
    Ok(Source {
        model,
        bytes: Vec::new(),
        encoding,
        is_step,
        has_other_files,
        files,
        accuracy,
        scale,
        variants,
    })
}

/// One file that is no mesh, without those that it refers to.
pub(crate) fn draft_of(
    content: Content,
    name: &Path,
    options: &ReadOptions,
    correction: Option<Correction>,
    progress: &Progress,
) -> Result<Draft, ReadError> {
    let parser = recognition::as_model(&content, name);
    let text = content.into_text()?;
    let reading = Reading { text: &text, options, correction, progress };
    let mut draft = parser(&reading)?;
    let stated_mm = draft.stated_mm.unwrap_or(1.0);
    draft.scale = Some(reading.factor(stated_mm)).filter(|scale| (scale - 1.0).abs() > SAME_UNIT);
    if let (Some(Correction::Unit(asked)), Some(_)) = (correction, draft.scale) {
        draft.header.unit = asked.to_string();
        draft.problems.push(corrected_unit(stated_mm, asked));
    }
    if let Some(wide) = text.wide {
        draft.header.encoding = wide.into();
    }
    draft.problems.splice(0..0, text.damage);
    Ok(draft)
}

/// The warning that a file is read in another unit than its own.
pub(crate) fn corrected_unit(stated_mm: f64, asked: LengthUnit) -> Problem {
    let message =
        format!("the file's unit is taken as {asked} in place of {}, as asked", unit::name(stated_mm));
    Problem::warning(ProblemKind::Unit, SourceId::default(), message)
}

/// A text file in any encoding, without its byte-order mark.
pub fn read_text(path: &Path) -> Result<String, ReadError> {
    let bytes = container::load(path)?;
    Ok(container::unpack(&bytes)?.decoded(None).0.into())
}
