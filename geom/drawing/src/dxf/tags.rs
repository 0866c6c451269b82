//! DXF's syntax: a group code on one line, and its value on the next.

use std::fmt::{self, Display, Write};

use glam::DVec2;

/// The longest string that a DXF 2000 file may hold.
const MOST_BYTES: usize = 2049;

/// The name by which records refer to each other.
#[derive(Clone, Copy)]
pub(super) struct Handle(pub(super) usize);

impl Handle {
    /// The owner of what has none.
    pub(super) const NONE: Self = Self(0);
}

impl Display for Handle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:X}", self.0)
    }
}

/// A stretch of a file.
#[derive(Default)]
pub(super) struct Tags(String);

impl Tags {
    pub(super) fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    /// An integer, a handle, or a word of our own.
    pub(super) fn tag(&mut self, code: u16, value: impl Display) -> &mut Self {
        write!(self.0, "{code:>3}\r\n{value}\r\n").expect("a string takes any text");
        self
    }

    /// With all its digits, and an exponent in place of very many zeros.
    pub(super) fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.tag(code, format_args!("{value:?}"))
    }

    pub(super) fn pair(&mut self, code: u16, point: DVec2) -> &mut Self {
        self.real(code, point.x).real(code + 10, point.y)
    }

    /// In space, at a height of zero.
    pub(super) fn point(&mut self, code: u16, point: DVec2) -> &mut Self {
        self.pair(code, point).real(code + 20, 0.0)
    }

    /// A user's line of text, in ASCII and with nothing that begins a control code.
    pub(super) fn text(&mut self, code: u16, text: &str) -> &mut Self {
        /// What is kept free for the longest escape and the three dots.
        const RESERVE: usize = 10;
        let mut escaped = String::new();
        for letter in text.chars() {
            if escaped.len() > MOST_BYTES - RESERVE {
                escaped.push_str("...");
                break;
            }
            match letter {
                '%' if escaped.ends_with('%') => escaped.push_str(" %"),
                '\\' => escaped.push('/'),
                '^' => escaped.push_str("^ "),
                ' '..='~' => escaped.push(letter),
                '\0'..='\u{ffff}' => escaped += &format!("\\U+{:04X}", u32::from(letter)),
                _ => escaped.push('?'),
            }
        }
        self.tag(code, escaped)
    }

    pub(super) fn record(&mut self, kind: &str, handle: Handle, owner: Handle) -> &mut Self {
        // In a dimension style, code 5 was taken before there were handles.
        self.tag(0, kind).tag(if kind == "DIMSTYLE" { 105 } else { 5 }, handle).tag(330, owner)
    }

    /// Begins the tags that belong to one of a record's classes.
    pub(super) fn class(&mut self, name: &str) -> &mut Self {
        self.tag(100, name)
    }

    pub(super) fn begin_section(&mut self, name: &str) -> &mut Self {
        self.tag(0, "SECTION").tag(2, name)
    }

    pub(super) fn end_section(&mut self) -> &mut Self {
        self.tag(0, "ENDSEC")
    }
}
