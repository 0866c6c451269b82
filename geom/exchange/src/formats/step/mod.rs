//! STEP (ISO 10303-21) in AP203, AP214 and AP242.

pub(crate) mod read;
pub(crate) mod write;

use super::recognition::{Evidence, Start};
use super::{Format, either, light};
use crate::ReadError;
use crate::container::{LFS_POINTER, WEB_PAGE, stand_in};
use crate::draft::Draft;
use crate::part21::{self, File};
use crate::read::{Correction, Reading};

/// Real files begin in many ways, so whatever is nothing else is tried as STEP.
pub(super) fn recognise(_: &Start) -> Option<Evidence> {
    Some(Evidence::LastResort)
}

/// Reads Part 21: STEP, or the lightweight model in that spelling.
pub(super) fn read(reading: &Reading) -> Result<Draft, ReadError> {
    let Reading { text, options, progress, .. } = *reading;
    require_step(&text.bytes)?;
    progress.begin("Reading records", text.bytes.len());
    let (mut file, problems) = File::index(&text.bytes, text.encoding(options.asked_encoding()), progress)?;
    let header = read::header(&file);
    if light::is_lightweight(&header) {
        let known = part21::write::VERSION;
        if let Some(found) = part21::write::version_of(&header).filter(|&found| found > known) {
            return Err(ReadError::NewerVersion { found, known });
        }
        return Ok(light::read_lwm(&file, header, problems, reading.factor(1.0), progress)?);
    }
    // Finding the main unit takes a pass of its own, so it is done only where that unit is to be replaced.
    let stated_mm = match reading.correction {
        Some(Correction::Unit(_)) => Some(read::main_unit_mm(&file, progress)?),
        _ => None,
    };
    file.scale = reading.factor(stated_mm.unwrap_or(1.0));
    let draft = read::translate(&file, problems, !options.skip_pmi, progress)?;
    Ok(Draft { is_step: true, stated_mm, ..draft })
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
        _ if has("GIT-LFS") => LFS_POINTER,
        _ if has("<!DOCTYPEHTML") || has("<HTML") => WEB_PAGE,
        [b'<', ..] => "it is XML, and only the clear-text form of STEP (ISO 10303-21) is read",
        [b'%', b'P', b'D', b'F', ..] => "it is a PDF document",
        _ if let Some(cause) = stand_in(text) => cause,
        _ => {
            let others = Format::nouns(|format| format.is_read() && format.name() != "STEP");
            &format!("it does not begin with ISO-10303-21, nor is it {}", either(others))
        }
    };
    Err(ReadError::NotStep(guess.into()))
}
