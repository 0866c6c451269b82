//! From a file as it was saved to text in which ASCII stands for itself.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use planish_model::{Problem, ProblemKind, SourceId};

use crate::{ReadError, limits};

/// Unpacked text.
pub(crate) struct Text<'a> {
    pub(crate) bytes: Cow<'a, [u8]>,
    /// The Unicode encoding that the file declared. `bytes` is then UTF-8.
    pub(crate) unicode: Option<&'static Encoding>,
    /// Why an archive could be unpacked only in part.
    pub(crate) damage: Option<Problem>,
}

impl Text<'_> {
    /// The encoding of its strings, unless that is to be detected.
    pub(crate) fn encoding(&self, asked: Option<&'static Encoding>) -> Option<&'static Encoding> {
        self.unicode.filter(|&encoding| encoding != UTF_8).map(|_| UTF_8).or(asked)
    }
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

/// Undoes gzip or zip, then UTF-16. The content decides, never the file's name.
pub(crate) fn unpack(bytes: &[u8]) -> Result<Text<'_>, ReadError> {
    let (mut bytes, damage) = match bytes {
        [0x1f, 0x8b, ..] => inflate(flate2::bufread::MultiGzDecoder::new(bytes), bytes.len())?,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => unzip(bytes)?,
        _ => (Cow::Borrowed(bytes), None),
    };
    let unicode = match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => Some(UTF_8),
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    if let Some(wide) = unicode.filter(|&encoding| encoding != UTF_8) {
        bytes = Cow::Owned(wide.decode_with_bom_removal(&bytes).0.into_owned().into_bytes());
    }
    check_size(bytes.len() as u64)?;
    Ok(Text { bytes, unicode, damage })
}

type Unpacked = (Cow<'static, [u8]>, Option<Problem>);

fn inflate(reader: impl Read, packed_size: usize) -> Result<Unpacked, ReadError> {
    let limit =
        (packed_size as u64 * limits::UNPACK_RATIO).clamp(limits::UNPACK_FREE_BYTES, limits::FILE_BYTES);
    let mut bytes = Vec::new();
    let outcome = reader.take(limit + 1).read_to_end(&mut bytes);
    if bytes.len() as u64 > limit {
        return Err(ReadError::Limit(format!(
            "the archive unpacks to more than {} MB, the limit for one of its size",
            limit / 1_000_000
        )));
    }
    let damage = match outcome {
        Ok(_) => None,
        Err(error) if bytes.is_empty() => return Err(ReadError::Archive(error.to_string())),
        // Padding after a whole gzip member is taken for the header of another.
        Err(error) if is_padding(&error, &bytes) => None,
        Err(error) => Some(Problem::error(
            ProblemKind::Syntax,
            SourceId::default(),
            format!("the archive is damaged after {} unpacked bytes: {error}", bytes.len()),
        )),
    };
    Ok((Cow::Owned(bytes), damage))
}

fn is_padding(error: &io::Error, unpacked: &[u8]) -> bool {
    error.to_string().contains("header") && unpacked.trim_ascii_end().ends_with(b"-21;")
}

/// Unpacks the largest member with a STEP extension, or else the largest of all.
fn unzip(bytes: &[u8]) -> Result<Unpacked, ReadError> {
    let failed = |error: zip::result::ZipError| ReadError::Archive(error.to_string());
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(failed)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(failed)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        if !name.ends_with('/') && !name.starts_with("__MACOSX/") {
            members.push((has_step_extension(&name), member.size(), index, name));
        }
    }
    let models = members.iter().filter(|member| member.0).count();
    let (_, _, index, name) =
        members.into_iter().max().ok_or_else(|| ReadError::Archive("it holds no file".into()))?;
    let (text, damage) = inflate(archive.by_index(index).map_err(failed)?, bytes.len())?;
    let others = (models > 1).then(|| {
        let message =
            format!("the archive holds {models} STEP files and only {name} was read; unpack it first");
        Problem::error(ProblemKind::ExternalFile, SourceId::default(), message)
    });
    Ok((text, damage.or(others)))
}

/// Whether a file's name says that it is STEP.
pub(crate) fn has_step_extension(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        ["stp", "step", "stpz", "p21"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// Fails unless the text begins as Part 21 does, and then says what else it seems to be.
pub(crate) fn require_step(text: &[u8]) -> Result<(), ReadError> {
    let start = |length: usize| -> Vec<u8> {
        text.iter().take(length).filter(|&&byte| byte > b' ').map(u8::to_ascii_uppercase).collect()
    };
    if start(32).starts_with(b"ISO-10303-21") {
        return Ok(());
    }
    let start = start(1 << 16);
    let has = |word: &str| memchr::memmem::find(&start, word.as_bytes()).is_some();
    let guess = match &start[..] {
        _ if has("ISO-10303-21") || (has("HEADER;") && has("ENDSEC;")) || has("DATA;#") => return Ok(()),
        [] => "it is empty",
        _ if has("GIT-LFS") => "it is a Git LFS pointer; fetch the real file with `git lfs pull`",
        _ if has("<!DOCTYPEHTML") || has("<HTML") => "it is a web page",
        [b'<', ..] => "it is XML, and only the clear-text form of STEP (ISO 10303-21) is read",
        [b'%', b'P', b'D', b'F', ..] => "it is a PDF document",
        _ => "it does not begin with ISO-10303-21, nor is it a lightweight model, STL, OBJ or PLY",
    };
    Err(ReadError::NotStep(guess.into()))
}
