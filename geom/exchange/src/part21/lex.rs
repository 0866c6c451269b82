//! Tokens. Each function takes the text and an offset, and none reads past the end.

use std::borrow::Cow;

use memchr::memchr;

/// The byte at an offset; zero past the end.
#[inline(always)]
pub(super) fn byte(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(0)
}

#[inline(always)]
pub(super) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

#[inline]
pub(super) fn skip_breaks(text: &[u8], mut at: usize) -> usize {
    while is_break(byte(text, at)) {
        at += 1;
    }
    at
}

/// Skips white space and comments. It stops at a comment that never ends.
#[inline]
pub(super) fn skip_blank(text: &[u8], mut at: usize) -> usize {
    loop {
        match byte(text, at) {
            1..=b' ' => at += 1,
            b'/' => match comment_end(text, at) {
                Some(end) => at = end,
                None => return at,
            },
            _ => return at,
        }
    }
}

pub(super) fn opens_comment(text: &[u8], at: usize) -> bool {
    byte(text, at) == b'/' && byte(text, skip_breaks(text, at + 1)) == b'*'
}

/// The offset after the comment that opens at `at`, if one does and it ends.
#[inline(never)]
pub(super) fn comment_end(text: &[u8], at: usize) -> Option<usize> {
    if !opens_comment(text, at) {
        return None;
    }
    let mut at = skip_breaks(text, at + 1) + 1;
    loop {
        at = skip_breaks(text, at + memchr(b'*', &text[at..])? + 1);
        if byte(text, at) == b'/' {
            return Some(at + 1);
        }
    }
}

/// The digits at `at` as a number, and the offset after them.
#[inline]
pub(super) fn unsigned(text: &[u8], mut at: usize) -> Option<(u64, usize)> {
    let mut value = None;
    loop {
        match byte(text, at) {
            digit @ b'0'..=b'9' => {
                value = Some(value.unwrap_or(0u64).checked_mul(10)?.checked_add(u64::from(digit - b'0'))?);
            }
            b'\n' | b'\r' => {}
            _ => return Some((value?, at)),
        }
        at += 1;
    }
}

/// The keyword at `at` in upper case, and the offset after it. It is empty where there is none.
#[inline]
pub(super) fn keyword(text: &[u8], at: usize) -> (Cow<'_, [u8]>, usize) {
    let rest = text.get(at..).unwrap_or_default();
    let length = rest.iter().take_while(|b| matches!(b, b'A'..=b'Z' | b'_' | b'0'..=b'9')).count();
    if matches!(byte(rest, length), b'(' | b' ' | b'.') {
        return (Cow::Borrowed(&rest[..length]), at + length);
    }
    let in_word = |b: &&u8| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'-' | b'!' | b'\n' | b'\r');
    let word = &rest[..rest.iter().take_while(in_word).count()];
    (word.iter().filter(|&&b| !is_break(b)).map(u8::to_ascii_uppercase).collect(), at + word.len())
}

/// The finite number at `at`, and the offset after it.
#[inline]
pub(super) fn real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    let rest = text.get(at..)?;
    let (value, length) = match fast_float2::parse_partial::<f64, _>(rest) {
        Ok((value, length)) if matches!(byte(rest, length), b',' | b')' | b' ') => (value, length),
        _ => broken_real(rest)?,
    };
    value.is_finite().then_some((value, at + length))
}

/// A number with a line break in it or after it, or with Fortran's `D` for an exponent.
#[cold]
fn broken_real(text: &[u8]) -> Option<(f64, usize)> {
    let length = text.iter().take_while(|b| b"0123456789+-.EeDd\r\n".contains(b)).count();
    let joined = text[..length].iter().filter(|&&b| !is_break(b));
    let joined: Vec<u8> = joined.map(|&b| if b.eq_ignore_ascii_case(&b'D') { b'E' } else { b }).collect();
    Some((fast_float2::parse(joined).ok()?, length))
}

/// The offset after the string that opens at `at`, or `None` if it has lost its closing quote.
///
/// A lone quote closes a string only before a comma, a bracket or a comment, since some systems forget
/// to double the one in a name such as `O'Brien`. Such a sloppy string may not run into another record.
#[inline]
pub(super) fn string_end(text: &[u8], at: usize) -> Option<usize> {
    if byte(text, at + 1) == b'\'' && byte(text, at + 2) == b',' {
        return Some(at + 2);
    }
    let (mut unchecked, mut at, mut sloppy) = (at, at + 1, false);
    loop {
        let quote = at + memchr(b'\'', text.get(at..)?)?;
        at = skip_breaks(text, quote + 1);
        let next = at + text[at..].iter().take_while(|b| matches!(b, 1..=b' ')).count();
        let doubled = byte(text, at) == b'\'';
        let closes = !doubled && (matches!(byte(text, next), b',' | b')') || opens_comment(text, next));
        sloppy |= !doubled && !closes;
        if sloppy && next_record(&text[..quote], std::mem::replace(&mut unchecked, quote)).is_some() {
            return None;
        }
        if closes {
            return Some(quote + 1);
        }
        at += usize::from(doubled);
    }
}

/// The offset after `#id =`, with the id, if that is what stands at `at`.
#[inline]
pub(super) fn instance_name(text: &[u8], at: usize) -> Option<(u64, usize)> {
    if byte(text, at) != b'#' {
        return None;
    }
    let (id, at) = unsigned(text, at + 1)?;
    let at = skip_blank(text, at);
    (byte(text, at) == b'=').then_some((id, at + 1))
}

/// The first `#id=` after `at` that follows a semicolon or begins a line. It may lie in a string or
/// a comment.
pub(super) fn next_record(text: &[u8], at: usize) -> Option<usize> {
    memchr::memchr_iter(b'=', text.get(at..)?).find_map(|equals| {
        let before = text[at..at + equals].trim_ascii_end();
        let digits = before.iter().rev().take_while(|&&b| b.is_ascii_digit() || is_break(b)).count();
        let lead = before[..before.len() - digits].strip_suffix(b"#").filter(|_| digits > 0)?;
        let last = lead.iter().rev().find(|b| !matches!(b, b' ' | b'\t'))?;
        matches!(last, b';' | b'\n' | b'\r' | b'/').then_some(at + lead.len())
    })
}

/// The offset after the value at `at`, in a record that the scan has passed.
pub(super) fn value_end(text: &[u8], mut at: usize) -> usize {
    let mut depth = 0usize;
    loop {
        match byte(text, at) {
            b'\'' => at = string_end(text, at).unwrap_or(text.len()) - 1,
            b'/' => at = comment_end(text, at).unwrap_or(text.len()) - 1,
            b'(' => depth += 1,
            b')' if depth == 1 => return at + 1,
            b')' | b',' if depth == 0 => return at,
            b')' => depth -= 1,
            0 | b';' => return at,
            _ => {}
        }
        at += 1;
    }
}

/// The keyword of each part of the complex record whose outer bracket is at `open`, with the offset of
/// that part's own bracket.
pub(super) fn parts(text: &[u8], open: usize) -> impl Iterator<Item = (Cow<'_, [u8]>, usize)> {
    let mut previous = None;
    std::iter::from_fn(move || {
        let mut at = skip_blank(text, previous.map_or(open + 1, |part| value_end(text, part)));
        if byte(text, at) == b',' {
            at = skip_blank(text, at + 1);
        }
        let (word, end) = keyword(text, at);
        let bracket = skip_blank(text, end);
        previous = Some(bracket);
        (!word.is_empty() && byte(text, bracket) == b'(').then_some((word, bracket))
    })
}
