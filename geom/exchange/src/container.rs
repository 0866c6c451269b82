//! From a file as it was saved to text in which ASCII stands for itself.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use planish_model::{Problem, ProblemKind, SourceId};

use crate::charset::Charset;
use crate::{Format, ReadError, limits};

/// A file's content, out of its archive if it came in one.
pub(crate) struct Content<'a> {
    pub(crate) bytes: Cow<'a, [u8]>,
    /// The name that it has in a zip archive.
    member: Option<String>,
    /// Why an archive could be unpacked only in part.
    pub(crate) damage: Option<Problem>,
}

/// Unpacked text.
pub(crate) struct Text<'a> {
    pub(crate) bytes: Cow<'a, [u8]>,
    /// The name of the wide Unicode encoding that the file is in. `bytes` is then UTF-8.
    pub(crate) wide: Option<&'static str>,
    /// Why an archive could be unpacked only in part.
    pub(crate) damage: Option<Problem>,
}

impl<'a> Content<'a> {
    /// The name that says most about the format of a file called `outer`.
    pub(crate) fn name(&self, outer: &Path) -> PathBuf {
        let is_gzip = outer.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        match &self.member {
            Some(member) => member.into(),
            None if is_gzip => outer.with_extension(""),
            None => outer.into(),
        }
    }

    pub(crate) fn into_text(self) -> Result<Text<'a>, ReadError> {
        let text = Text { damage: self.damage, ..Text::of(self.bytes) };
        check_size(text.bytes.len() as u64)?;
        Ok(text)
    }
}

impl<'a> Text<'a> {
    /// Undoes UTF-16 and UTF-32, with or without a byte-order mark.
    pub(crate) fn of(bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        let bytes = bytes.into();
        let utf_16 = |encoding: &'static Encoding| {
            (encoding.name(), encoding.decode_with_bom_removal(&bytes).0.into_owned())
        };
        let utf_32 = |code: fn([u8; 4]) -> u32| {
            let letters = bytes.as_chunks().0.iter().map(|&four| char::from_u32(code(four)));
            let letters = letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER));
            String::from_iter(letters.skip_while(|&letter| letter == '\u{feff}'))
        };
        let (name, text) = match bytes[..] {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] => {
                ("UTF-32LE", utf_32(u32::from_le_bytes))
            }
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => {
                ("UTF-32BE", utf_32(u32::from_be_bytes))
            }
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => utf_16(UTF_16LE),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => utf_16(UTF_16BE),
            _ => return Self { bytes, wide: None, damage: None },
        };
        Self { bytes: text.into_bytes().into(), wide: Some(name), damage: None }
    }

    /// The encoding of its strings, unless that is to be detected.
    pub(crate) fn encoding(&self, asked: Option<&'static Encoding>) -> Option<&'static Encoding> {
        self.wide.map(|_| UTF_8).or(asked)
    }

    /// All of a text of lines, without its byte-order mark, and how it was decoded.
    pub(crate) fn decoded(&self, asked: Option<&'static Encoding>) -> (Cow<'_, str>, Charset) {
        let marked = self.bytes.strip_prefix(b"\xef\xbb\xbf");
        let bytes = marked.unwrap_or(&self.bytes);
        let charset = Charset::of_lines(marked.map(|_| UTF_8).or(self.encoding(asked)), bytes);
        (charset.lines(bytes), charset)
    }
}

/// The lines of a text with their numbers, whatever ends each.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(lines.map(|line| line.trim_matches(|letter: char| letter <= ' ' || letter == '\u{feff}')))
}

/// The bytes of a file that is within the limit on size.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    check_size(size)?;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn check_size(size: u64) -> Result<(), ReadError> {
    if size > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES / 1_000_000;
        return Err(ReadError::Limit(format!("the file is larger than the limit of {limit} MB")));
    }
    Ok(())
}

/// Undoes gzip or zip. The content decides, never the file's name.
pub(crate) fn decompress(bytes: &[u8]) -> Result<Content<'_>, ReadError> {
    let ((bytes, damage), member) = match bytes {
        [0x1f, 0x8b, ..] => (inflate(flate2::bufread::MultiGzDecoder::new(bytes), bytes.len())?, None),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => unzip(bytes)?,
        _ => ((Cow::Borrowed(bytes), None), None),
    };
    Ok(Content { bytes, member, damage })
}

/// Undoes gzip or zip, then wide Unicode.
pub(crate) fn unpack(bytes: &[u8]) -> Result<Text<'_>, ReadError> {
    decompress(bytes)?.into_text()
}

type Unpacked = (Cow<'static, [u8]>, Option<Problem>);

fn inflate(reader: impl Read, packed_size: usize) -> Result<Unpacked, ReadError> {
    let limit =
        (packed_size as u64 * limits::UNPACK_RATIO).clamp(limits::UNPACK_FREE_BYTES, limits::FILE_BYTES);
    let mut bytes = Vec::new();
    let outcome = reader.take(limit + 1).read_to_end(&mut bytes);
    if bytes.len() as u64 > limit {
        let cause = format!(
            "the archive unpacks to more than {} MB, the limit for one of its size",
            limit / 1_000_000
        );
        return Err(ReadError::Limit(cause));
    }
    let damage = match outcome {
        Ok(_) => None,
        Err(error) if bytes.is_empty() => return Err(ReadError::Archive(error.to_string())),
        // Padding after a whole gzip member is taken for the header of another.
        Err(error) if is_padding(&error, &bytes) => None,
        Err(error) => Some(format!("the archive is damaged after {} unpacked bytes: {error}", bytes.len())),
    };
    Ok((
        Cow::Owned(bytes),
        damage.map(|cause| Problem::error(ProblemKind::Syntax, SourceId::default(), cause)),
    ))
}

fn is_padding(error: &io::Error, unpacked: &[u8]) -> bool {
    error.to_string().contains("header") && unpacked.trim_ascii_end().ends_with(b"-21;")
}

/// Unpacks the largest file of exact shapes, or else the largest mesh, or else the largest member of all, and names it.
fn unzip(bytes: &[u8]) -> Result<(Unpacked, Option<String>), ReadError> {
    let failed = |error: zip::result::ZipError| ReadError::Archive(error.to_string());
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(failed)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(failed)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        if !name.ends_with('/') && !name.starts_with("__MACOSX/") {
            let is_mesh = Format::of_path(Path::new(&name)).is_some_and(Format::is_read_as_mesh);
            members.push(([Format::exact_by_name(&name).is_some(), is_mesh], member.size(), index, name));
        }
    }
    let (rank @ [is_exact, is_mesh], _, index, name) =
        members.iter().max().cloned().ok_or_else(|| ReadError::Archive("it holds no file".into()))?;
    let models = members.iter().filter(|member| member.0 == rank && (is_exact || is_mesh)).count();
    let (text, damage) = inflate(archive.by_index(index).map_err(failed)?, bytes.len())?;
    let others = (models > 1).then(|| {
        let what =
            Format::exact_by_name(&name).map_or("meshes".into(), |format| format!("{} files", format.name()));
        let message = format!("the archive holds {models} {what} and only {name} was read; unpack it first");
        Problem::error(ProblemKind::ExternalFile, SourceId::default(), message)
    });
    Ok(((text, damage.or(others)), Some(name)))
}

/// What a download or a checkout left in place of the file, if that is what this is.
pub(crate) fn stand_in(bytes: &[u8]) -> Option<&'static str> {
    let start = Text::of(&bytes[..bytes.len().min(256)]).bytes.to_ascii_lowercase();
    let start = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&start).trim_ascii_start();
    let begins = |words: &str| start.starts_with(words.as_bytes());
    if begins("version http") && memchr::memmem::find(start, b"oid sha256:").is_some() {
        Some(LFS_POINTER)
    } else if begins("/annex/objects/") {
        Some("it is a git-annex pointer; fetch the real file with `git annex get`")
    } else {
        (begins("<!doctype html") || begins("<html")).then_some(WEB_PAGE)
    }
}

pub(crate) const LFS_POINTER: &str = "it is a Git LFS pointer; fetch the real file with `git lfs pull`";
pub(crate) const WEB_PAGE: &str = "it is a web page";
