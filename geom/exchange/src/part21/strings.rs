//! Strings: the encoding of their raw bytes, and the standard's escapes.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, UTF_8, WINDOWS_1251, WINDOWS_1252};

use super::lex::is_break;

/// How a file's strings are decoded.
pub(super) struct Charset {
    encoding: &'static Encoding,
    /// Whether strings that are valid UTF-8 are that, as when only the header is in a code page.
    mixed: bool,
}

fn unbroken(raw: &[u8]) -> Vec<u8> {
    raw.iter().copied().filter(|&byte| !is_break(byte)).collect()
}

impl Charset {
    /// The given encoding, or the one that the strings with bytes beyond ASCII suggest.
    pub(super) fn choose<'a>(
        given: Option<&'static Encoding>,
        foreign: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        if let Some(encoding) = given {
            return Self { encoding, mixed: false };
        }
        let (unicode, legacy): (Vec<_>, Vec<_>) =
            foreign.take(10_000).map(unbroken).partition(|bytes| str::from_utf8(bytes).is_ok());
        if legacy.is_empty() {
            return Self { encoding: UTF_8, mixed: false };
        }
        let mixed = unicode.len() >= legacy.len();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for bytes in legacy.iter().chain(if mixed { &[][..] } else { &unicode }) {
            detector.feed(bytes, false);
            detector.feed(b" ", false);
        }
        detector.feed(b"", true);
        Self { encoding: detector.guess(None, Utf8Detection::Deny), mixed }
    }

    pub(super) fn name(&self) -> &'static str {
        self.encoding.name()
    }

    /// The text between a string's quotes.
    pub(super) fn decode(&self, raw: &[u8]) -> String {
        // The bytes come before the escapes: in Shift-JIS and Big5 a second byte may be a backslash.
        let text = self.raw(&unbroken(raw));
        if text.contains(['\\', '\'']) { unescape(&text) } else { text }
    }

    /// Text with its escapes left in.
    pub(super) fn raw(&self, bytes: &[u8]) -> String {
        match String::from_utf8(bytes.into()) {
            Ok(text) if self.mixed || self.encoding == UTF_8 || text.is_ascii() => text,
            Ok(text) => self.encoding.decode_without_bom_handling(text.as_bytes()).0.into_owned(),
            Err(error) if self.encoding == WINDOWS_1251 => {
                error.as_bytes().split_inclusive(|&byte| byte == b'_').map(cyrillic).collect()
            }
            Err(error) => self.encoding.decode_without_bom_handling(error.as_bytes()).0.into_owned(),
        }
    }
}

/// SolidWorks joins a name in Windows-1251 and a configuration's in the DOS code page, with an underscore. Most
/// of the DOS letters lie where Windows has signs.
fn cyrillic(bytes: &[u8]) -> Cow<'_, str> {
    let count = |wanted: fn(u8) -> bool| bytes.iter().filter(|&&byte| wanted(byte)).count();
    let (signs, shared) =
        (count(|byte| matches!(byte, 0x80..=0xaf)), count(|byte| matches!(byte, 0xe0..=0xf1)));
    let is_dos = signs > shared.max(1)
        && signs + shared == count(|byte| !byte.is_ascii())
        && count(|byte| matches!(byte, 0xa1..=0xaf)) > 0;
    if is_dos { IBM866 } else { WINDOWS_1251 }.decode_without_bom_handling(bytes).0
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
