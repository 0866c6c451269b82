//! Decoding a record's attributes, one after another, without building a tree of values.

use std::borrow::Cow;

use glam::DVec3;
use planish_model::{Problem, ProblemKind};

use super::lex::{self, skip_blank};
use super::{Decoded, Kind, Record};

/// A cursor on the attributes of one record. Each reading method moves on to the next value.
#[derive(Clone)]
pub(crate) struct Fields<'a> {
    record: Record<'a>,
    text: &'a [u8],
    at: usize,
}

impl<'a> Fields<'a> {
    #[inline]
    pub(super) fn new(record: Record<'a>, open: usize) -> Self {
        let text = record.file.text;
        Self { record, text, at: skip_blank(text, open + 1) }
    }

    #[inline(always)]
    fn peek(&self) -> u8 {
        lex::byte(self.text, self.at)
    }

    /// Moves to the value after the one that ends at `end`.
    #[inline]
    fn finish(&mut self, end: usize, what: &str) -> Decoded<()> {
        let next = skip_blank(self.text, end);
        self.at = match lex::byte(self.text, next) {
            b',' => skip_blank(self.text, next + 1),
            b')' => next,
            _ => return Err(self.expected(what)),
        };
        Ok(())
    }

    #[cold]
    fn expected(&self, what: &str) -> Box<Problem> {
        let value = self.text.get(self.at..lex::value_end(self.text, self.at)).unwrap_or_default();
        let shown: String =
            value.iter().filter(|b| b.is_ascii_graphic()).take(24).map(|&b| char::from(b)).collect();
        let found = if shown.is_empty() { "nothing".into() } else { format!("`{shown}`") };
        self.record.fault(format!("{} has {found} where it needs {what}", self.record.entity()))
    }

    /// Goes on with the attributes that a subtype adds: in a complex record they are a part of their own.
    pub(crate) fn then(&mut self, declarer: Kind) -> Decoded<&mut Self> {
        if self.record.is_complex() {
            *self = self.record.fields(declarer, 0)?;
        }
        Ok(self)
    }

    pub(crate) fn skip(&mut self, count: usize) -> Decoded<&mut Self> {
        for _ in 0..count {
            let end = match self.peek() {
                b'\'' => lex::string_end(self.text, self.at).unwrap_or(self.text.len()),
                b'*' | b'$' => self.at + 1,
                b')' => return Err(self.expected("another attribute")),
                _ => lex::value_end(self.text, self.at),
            };
            self.finish(end, "a value")?;
        }
        Ok(self)
    }

    #[inline]
    pub(crate) fn is_reference(&self) -> bool {
        self.peek() == b'#'
    }

    pub(crate) fn is_list(&self) -> bool {
        self.peek() == b'('
    }

    pub(crate) fn is_text(&self) -> bool {
        self.peek() == b'\''
    }

    /// Whether the value is `$` or `*`, or the list has ended.
    #[inline]
    pub(crate) fn is_unset(&self) -> bool {
        matches!(self.peek(), b'$' | b'*' | b')' | b',')
    }

    /// Reads a value unless it is unset.
    #[inline]
    pub(crate) fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Decoded<T>) -> Decoded<Option<T>> {
        if !self.is_unset() {
            return read(self).map(Some);
        }
        if self.peek() != b')' {
            self.skip(1)?;
        }
        Ok(None)
    }

    /// The id in a reference, whether or not there is such a record.
    pub(crate) fn id(&mut self) -> Decoded<u64> {
        let found = if self.is_reference() { lex::unsigned(self.text, self.at + 1) } else { None };
        let (id, end) = found.ok_or_else(|| self.expected("a reference"))?;
        self.finish(end, "a reference")?;
        Ok(id)
    }

    /// The record that a reference names.
    pub(crate) fn record(&mut self) -> Decoded<Record<'a>> {
        let id = self.id()?;
        self.resolve(id)
    }

    /// The record that this one means by an id.
    #[inline]
    pub(crate) fn resolve(&self, id: u64) -> Decoded<Record<'a>> {
        self.record.file.get(id).ok_or_else(|| self.missing(id))
    }

    #[cold]
    fn missing(&self, id: u64) -> Box<Problem> {
        let message = format!("{} refers to #{id}, which is missing", self.record.entity());
        Box::new(Problem::error(ProblemKind::MissingRecord, self.record.id(), message))
    }

    /// A finite number, bare or typed as in `LENGTH_MEASURE(25.4)`.
    pub(crate) fn real(&mut self) -> Decoded<f64> {
        let found = if self.peek().is_ascii_alphabetic() {
            self.typed().and_then(|inner| lex::real(self.text, inner)).and_then(|(value, end)| {
                let close = skip_blank(self.text, end);
                (lex::byte(self.text, close) == b')').then_some((value, close + 1))
            })
        } else {
            lex::real(self.text, self.at)
        };
        let (value, end) = found.ok_or_else(|| self.expected("a number"))?;
        self.finish(end, "a number")?;
        Ok(value)
    }

    /// The offset of the value inside a typed one.
    #[inline(never)]
    fn typed(&self) -> Option<usize> {
        let open = skip_blank(self.text, lex::keyword(self.text, self.at).1);
        (lex::byte(self.text, open) == b'(').then(|| skip_blank(self.text, open + 1))
    }

    /// Reads a value that may be typed, as the list in `SET_REPRESENTATION_ITEM((#1,#2))` is.
    pub(crate) fn untyped<T>(&mut self, read: impl FnOnce(&mut Self) -> Decoded<T>) -> Decoded<T> {
        let Some(at) = self.typed().filter(|_| self.peek().is_ascii_alphabetic()) else { return read(self) };
        let value = read(&mut Self { at, ..self.clone() })?;
        self.skip(1)?;
        Ok(value)
    }

    /// A whole number that is not negative. Some systems write it with a point.
    #[inline]
    pub(crate) fn count(&mut self) -> Decoded<usize> {
        let (value, end) = match lex::unsigned(self.text, self.at) {
            Some((value, end)) if lex::byte(self.text, end) != b'.' => Some((value, end)),
            _ => lex::real(self.text, self.at)
                .filter(|r| r.0 >= 0.0 && r.0.fract() == 0.0)
                .map(|r| (r.0 as u64, r.1)),
        }
        .ok_or_else(|| self.expected("a whole number"))?;
        self.finish(end, "a whole number")?;
        Ok(usize::try_from(value).unwrap_or(usize::MAX))
    }

    /// An enumeration's value in upper case, without its dots.
    pub(crate) fn enumeration(&mut self) -> Decoded<Cow<'a, [u8]>> {
        let (word, end) = lex::keyword(self.text, self.at + 1);
        if self.peek() != b'.' || lex::byte(self.text, end) != b'.' {
            return Err(self.expected("an enumeration"));
        }
        self.finish(end + 1, "an enumeration")?;
        Ok(word)
    }

    /// A sense flag. Unknown counts as true.
    pub(crate) fn flag(&mut self) -> Decoded<bool> {
        let start = self.at;
        match self.enumeration().as_deref() {
            Ok(b"T" | b"TRUE" | b"U" | b"UNKNOWN") => Ok(true),
            Ok(b"F" | b"FALSE") => Ok(false),
            _ => Err(Self { at: start, ..self.clone() }.expected(".T. or .F.")),
        }
    }

    /// A string, bare or typed, with its escapes undone. Anything else is empty.
    pub(crate) fn text(&mut self) -> String {
        let start = if self.peek().is_ascii_alphabetic() { self.typed().unwrap_or(self.at) } else { self.at };
        let end = (lex::byte(self.text, start) == b'\'').then(|| lex::string_end(self.text, start)).flatten();
        match (end, self.skip(1)) {
            (Some(end), Ok(fields)) => fields.record.file.charset.decode(&fields.text[start + 1..end - 1]),
            _ => String::new(),
        }
    }

    /// A string as a name for people: trimmed, and empty where it only says that there is none.
    pub(crate) fn label(&mut self) -> String {
        let text = self.text();
        match text.trim() {
            "NONE" | "None" | "none" | "/NULL" => String::new(),
            trimmed if trimmed.len() < text.len() => trimmed.into(),
            _ => text,
        }
    }

    /// Calls `read`, which must read one value, until the list ends. An unset list is empty.
    #[inline]
    pub(crate) fn each(&mut self, mut read: impl FnMut(&mut Self) -> Decoded<()>) -> Decoded<()> {
        match self.peek() {
            b'(' => self.at = skip_blank(self.text, self.at + 1),
            b'$' => return self.finish(self.at + 1, "a list"),
            _ => return Err(self.expected("a list")),
        }
        while self.peek() != b')' {
            let before = self.at;
            read(self)?;
            if self.at == before {
                return Err(self.expected("a value"));
            }
        }
        self.finish(self.at + 1, "a list")
    }

    pub(crate) fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Decoded<T>) -> Decoded<Vec<T>> {
        let mut values = Vec::new();
        self.each(|fields| read(fields).map(|value| values.push(value)))?;
        Ok(values)
    }

    /// The records of a list that exist; other values are passed over.
    pub(crate) fn known_records(&mut self) -> Decoded<Vec<Record<'a>>> {
        let mut records = Vec::new();
        self.each(|fields| {
            if fields.is_reference() {
                records.extend(fields.record.file.get(fields.id()?));
            } else {
                fields.skip(1)?;
            }
            Ok(())
        })?;
        Ok(records)
    }

    /// A list of one to three numbers; the rest are zero.
    pub(crate) fn triple(&mut self) -> Decoded<DVec3> {
        let (start, mut values, mut count) = (self.at, [0.0; 3], 0);
        self.each(|fields| {
            values[count.min(2)] = fields.real()?;
            count += 1;
            Ok(())
        })?;
        match count {
            1..=3 => Ok(DVec3::from(values)),
            _ => Err(Self { at: start, ..self.clone() }.expected("up to three coordinates")),
        }
    }
}
