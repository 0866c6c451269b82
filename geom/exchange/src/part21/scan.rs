//! Finding the records.
//!
//! The text is cut into chunks at places that look like the start of a record. Such a place may lie in a
//! string or a comment, so a chunk counts only if the one before it ended exactly there; otherwise it is
//! scanned again from the true place. The result is that of one scan from start to end.

use std::ops::Range;

use planish_model::{Cancelled, Progress};

use super::Kind;
use super::lex::{self, byte, skip_blank};
use crate::parallel::map_all;

/// Smaller chunks cost more in waking threads than they save.
const CHUNK_BYTES: usize = 128 * 1024;

/// Where a record is, and what it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Entry {
    pub(super) id: u64,
    /// The offset of its first character.
    pub(super) start: u32,
    /// From there to its first bracket; `u16::MAX` if that is further.
    pub(super) head: u16,
    pub(super) kind: Kind,
    pub(super) complex: bool,
}

/// Something other than a sound record with an id.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    /// `FILE_NAME` or any other record without an id.
    Header(Entry),
    Data,
    EndOfSection,
    EndOfFile,
    /// Text that was skipped, with the id of the record that it spoilt and the cause.
    Damage(Option<u64>, &'static str),
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Scan {
    pub(super) entries: Vec<Entry>,
    /// Each with its offset.
    pub(super) marks: Vec<(usize, Mark)>,
    /// The strings that are not plain ASCII.
    pub(super) foreign: Vec<Range<usize>>,
    /// The offset of the first statement that was not scanned.
    end: usize,
}

pub(super) fn scan(text: &[u8], progress: &Progress) -> Result<Scan, Cancelled> {
    scan_in_chunks(text, CHUNK_BYTES, progress)
}

fn scan_in_chunks(text: &[u8], chunk_bytes: usize, progress: &Progress) -> Result<Scan, Cancelled> {
    let first = if text.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
    let guesses = (1..text.len() / chunk_bytes)
        .filter_map(|i| lex::next_record(&text[..(i + 1) * chunk_bytes], i * chunk_bytes));
    let cuts: Vec<usize> = [first].into_iter().chain(guesses).chain([text.len()]).collect();
    let ranges: Vec<Range<usize>> = cuts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let chunks = map_all(&ranges, 1, |range| {
        progress.check()?;
        progress.advance(range.len());
        Ok(scan_range(text, range.clone()))
    });
    let chunks = chunks.into_iter().collect::<Result<Vec<Scan>, Cancelled>>()?;

    let mut whole = Scan { end: first, ..Scan::default() };
    whole.entries.reserve(chunks.iter().map(|chunk| chunk.entries.len()).sum::<usize>() + 8);
    for (range, chunk) in ranges.into_iter().zip(chunks) {
        let chunk = if range.start == whole.end { chunk } else { scan_range(text, whole.end..range.end) };
        whole.entries.extend(chunk.entries);
        whole.marks.extend(chunk.marks);
        whole.foreign.extend(chunk.foreign);
        whole.end = chunk.end;
    }
    Ok(whole)
}

/// Where a statement went wrong, and how.
type Fault = (usize, &'static str);

const CUT_SHORT: &str = "the file ends in the middle of a record";
const ENDLESS_COMMENT: &str = "a comment is never closed, so the rest of the file is lost";

/// Scans the statements that begin in a range.
fn scan_range(text: &[u8], range: Range<usize>) -> Scan {
    let mut scan = Scan { entries: Vec::with_capacity(range.len() / 56), ..Scan::default() };
    let mut at = skip_blank(text, range.start);
    while at < range.end {
        let next = scan.statement(text, at).unwrap_or_else(|(place, cause)| {
            let endless = lex::opens_comment(text, place);
            let cause = if endless { ENDLESS_COMMENT } else { cause };
            scan.marks.push((place, Mark::Damage(lex::instance_name(text, at).map(|name| name.0), cause)));
            if endless { text.len() } else { resume(text, at, place) }
        });
        at = skip_blank(text, next);
    }
    scan.end = at;
    scan
}

/// Where to go on after the statement at `start` went wrong at `place`.
fn resume(text: &[u8], start: usize, place: usize) -> usize {
    if byte(text, place) == b'=' {
        let name = memchr::memrchr(b'#', &text[start..place]).filter(|&offset| offset > 0);
        if let Some(at) =
            name.map(|offset| start + offset).filter(|&at| lex::instance_name(text, at).is_some())
        {
            return at;
        }
    }
    let mut unchecked = place.saturating_sub(1).max(start);
    let mut stops = memchr::memchr2_iter(b';', b'=', &text[place..]).map(|offset| place + offset);
    let next = stops.find_map(|stop| match text[stop] {
        b';' => Some(stop + 1),
        _ => lex::next_record(&text[..=stop], std::mem::replace(&mut unchecked, stop)),
    });
    next.unwrap_or(text.len())
}

/// What a byte outside strings and comments adds to the depth of brackets, or `STOP`.
const DEPTH_STEP: [i8; 256] = {
    let mut table = [STOP; 256];
    let mut code = 1;
    while code < 128 {
        table[code as usize] = match code {
            b'(' => 1,
            b')' => -1,
            b'#' | b'$' | b'*' | b'+' | b',' | b'-' | b'.' | b'_' | b'"' | b'!' | 1..=b' ' => 0,
            _ if code.is_ascii_alphanumeric() => 0,
            _ => STOP,
        };
        code += 1;
    }
    table
};
const STOP: i8 = 2;

/// The offset of the keyword of the record at `start`.
pub(super) fn keyword_start(text: &[u8], start: usize) -> usize {
    lex::instance_name(text, start).map_or(start, |(_, after)| skip_blank(text, after))
}

impl Scan {
    /// Takes in the statement at `start` and returns the offset after it.
    #[inline]
    fn statement(&mut self, text: &[u8], start: usize) -> Result<usize, Fault> {
        let name = lex::instance_name(text, start);
        let (word, after) = lex::keyword(text, name.map_or(start, |(_, after)| skip_blank(text, after)));
        let open = skip_blank(text, after);
        if name.is_none() {
            let mark = match &word[..] {
                b"DATA" => Some(Mark::Data),
                b"ENDSEC" => Some(Mark::EndOfSection),
                b"END-ISO-10303-21" => Some(Mark::EndOfFile),
                _ => None,
            };
            self.marks.extend(mark.map(|mark| (start, mark)));
            match byte(text, open) {
                b';' if word.is_empty() || mark.is_some() => return Ok(open + 1),
                b';' if matches!(&word[..], b"ISO-10303-21" | b"HEADER") => return Ok(open + 1),
                b'(' if mark.is_some() => return self.attributes(text, open),
                b'(' => {}
                _ if open == text.len() => return Err((open, CUT_SHORT)),
                _ if lex::opens_comment(text, open) => return Err((open, ENDLESS_COMMENT)),
                _ => return Err((start, "this text is not a record")),
            }
        }
        match byte(text, open) {
            b'(' => {}
            b'&' => return Err((open, "the obsolete &SCOPE construct is not supported")),
            _ if open == text.len() => return Err((open, CUT_SHORT)),
            _ => return Err((open, "the entity's name is not followed by a bracket")),
        }
        let end = self.attributes(text, open)?;
        let complex = word.is_empty();
        let kind = match &word[..] {
            b"CARTESIAN_POINT" => Kind::CartesianPoint,
            [] => lex::parts(text, open).map(|(word, _)| Kind::of(&word)).max().unwrap_or(Kind::Other),
            word => Kind::of(word),
        };
        let head = u16::try_from(open - start).unwrap_or(u16::MAX);
        let entry = Entry { id: name.map_or(0, |name| name.0), start: start as u32, head, kind, complex };
        match name {
            Some(_) => self.entries.push(entry),
            None => self.marks.push((start, Mark::Header(entry))),
        }
        Ok(end)
    }

    /// Checks the characters and brackets from `open` on, and returns the offset after the semicolon.
    #[inline]
    fn attributes(&mut self, text: &[u8], open: usize) -> Result<usize, Fault> {
        let (mut at, mut depth) = (open, 0isize);
        loop {
            for &byte in &text[at..] {
                let step = DEPTH_STEP[usize::from(byte)];
                if step == STOP {
                    break;
                }
                depth += isize::from(step);
                at += 1;
            }
            at = match text.get(at) {
                Some(b';') if depth == 0 => return Ok(at + 1),
                Some(b';') => return Err((at, "the brackets do not match")),
                Some(b'\'') => {
                    let end = lex::string_end(text, at).ok_or((at, "a string is never closed"))?;
                    if !text[at..end].is_ascii() {
                        self.foreign.push(at + 1..end - 1);
                    }
                    end
                }
                Some(b'/') => lex::comment_end(text, at).ok_or((at, "there is a stray character"))?,
                Some(b'=') => return Err((at, "the record has no end")),
                Some(_) => return Err((at, "there is a stray character")),
                None => return Err((at, CUT_SHORT)),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_of_any_size_find_the_same_records() {
        let mut text = String::from("ISO-10303-21;DATA;\n");
        for id in 1..=60 {
            text += &match id % 4 {
                0 => format!("#{id}=A('x;\n#900=B(''y'');\n#901=C(',#1);\n"),
                1 => format!("/* ;\n#902=D('z');\n#903=E(' */ #{id}=F(1.,/*;#904=G();*/2.);\n"),
                2 => format!("#{id}=(H()I('/*'));\n#999=BAD(?);\n"),
                _ => format!("#{id}=J('*/');"),
            };
        }
        let whole = scan_in_chunks(text.as_bytes(), usize::MAX, &Progress::default()).unwrap();
        assert!(whole.entries.iter().map(|entry| entry.id).eq(1..=60));
        assert_eq!(whole.marks.len(), 1 + 15);
        for size in 8..200 {
            assert_eq!(scan_in_chunks(text.as_bytes(), size, &Progress::default()).unwrap(), whole, "{size}");
        }
    }
}
