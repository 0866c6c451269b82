//! Strings: their line breaks, and the standard's escapes.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::lex::is_break;
use crate::charset::Charset;

pub(super) fn unbroken(raw: &[u8]) -> Vec<u8> {
    raw.iter().copied().filter(|&byte| !is_break(byte)).collect()
}

impl Charset {
    /// The text between a string's quotes.
    pub(super) fn decode(&self, raw: &[u8]) -> String {
        // The bytes come before the escapes: in Shift-JIS and Big5 a second byte may be a backslash.
        let text = self.raw(&unbroken(raw));
        if text.contains(['\\', '\'']) { unescape(&text) } else { text }
    }
}

/// A backslash that begins no escape stands for itself, as in the paths that many systems write.
fn unescape(mut rest: &str) -> String {
    let (mut text, mut page) = (String::with_capacity(rest.len()), WINDOWS_1252);
    while let Some(first) = rest.chars().next() {
        let length = match rest.as_bytes() {
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => {
                text.push(first);
                Some(2)
            }
            [b'\\', b'S', b'\\', low @ b' '..=b'~', after @ ..] => {
                text.push_str(&page.decode_without_bom_handling(&[low | 0x80]).0);
                Some(if *low == b'\'' && after.first() == Some(low) { 5 } else { 4 })
            }
            [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] => {
                page =
                    Encoding::for_label(format!("iso-8859-{}", letter - b'A' + 1).as_bytes()).unwrap_or(page);
                Some(4)
            }
            [b'\\', b'X' | b'x', b'\\', ..] => rest.get(3..5).and_then(hex).map(|code| {
                text.push(char::from(code as u8));
                5
            }),
            [b'\\', b'X' | b'x', width @ (b'2' | b'4'), b'\\', ..] => {
                wide_run(&rest[4..], if *width == b'2' { 4 } else { 8 }).map(|(run, length)| {
                    text.push_str(&run);
                    4 + length
                })
            }
            _ => None,
        };
        if length.is_none() {
            text.push(first);
        }
        rest = &rest[length.unwrap_or(first.len_utf8())..];
    }
    text
}

fn hex(digits: &str) -> Option<u32> {
    digits.chars().try_fold(0, |value, digit| Some(value << 4 | digit.to_digit(16)?))
}

/// The characters of a run of hexadecimal codes that `\X0\` ends, and the length of both.
fn wide_run(rest: &str, digits: usize) -> Option<(String, usize)> {
    let length = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
    if length % digits != 0 || !rest.get(length..length + 4)?.eq_ignore_ascii_case("\\X0\\") {
        return None;
    }
    let codes = (0..length).step_by(digits).filter_map(|at| hex(&rest[at..at + digits]));
    let run = if digits == 4 {
        String::from_utf16_lossy(&codes.map(|code| code as u16).collect::<Vec<_>>())
    } else {
        codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    Some((run, length + 4))
}
