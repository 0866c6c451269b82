//! Any record as a tree of values, for copying or showing it without knowing its entity.

use std::fmt;

use super::lex::{self, byte, skip_blank};
use super::write::{Text, separated};
use super::{File, Record};

/// No schema nests lists nearly so deeply.
const DEEPEST: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Reference(u64),
    /// With its escapes undone.
    Text(String),
    List(Vec<Value>),
    /// A keyword with values in brackets.
    Typed(String, Vec<Value>),
    /// A number, an enumeration, `$` or `*`, as it is written.
    Word(String),
}

/// The keyword and the attributes of a record, or of each part of a complex one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
    pub(crate) complex: bool,
    pub(crate) parts: Vec<(String, Vec<Value>)>,
}

impl<'a> Record<'a> {
    /// The ids that it refers to, in order.
    pub(crate) fn references(self) -> impl Iterator<Item = u64> + use<'a> {
        let (text, mut at) = (self.file.text, self.open());
        std::iter::from_fn(move || {
            loop {
                at += text.get(at..)?.iter().position(|byte| matches!(byte, b'#' | b'\'' | b'/' | b';'))?;
                at = match text[at] {
                    b'\'' => lex::string_end(text, at)?,
                    b'/' => lex::comment_end(text, at).unwrap_or(at + 1),
                    b'#' => {
                        let (id, end) = lex::unsigned(text, at + 1)?;
                        at = end;
                        return Some(id);
                    }
                    _ => return None,
                };
            }
        })
    }

    /// Nothing if the attributes are not well formed.
    pub(crate) fn parts(self) -> Option<Parts> {
        let part = |keyword: String, open: usize| Some((keyword, list(self.file, open, 0)?.0));
        let parts = if self.is_complex() {
            let parts = lex::parts(self.file.text, self.open());
            parts
                .map(|(word, open)| part(String::from_utf8_lossy(&word).into(), open))
                .collect::<Option<_>>()?
        } else {
            vec![part(self.entity(), self.open())?]
        };
        Some(Parts { complex: self.is_complex(), parts })
    }
}

/// The values in the brackets that open at `open`, and the offset after them.
fn list(file: &File, open: usize, depth: usize) -> Option<(Vec<Value>, usize)> {
    let (mut values, mut at) = (Vec::new(), skip_blank(file.text, open + 1));
    while byte(file.text, at) != b')' {
        let (next, end) = value(file, at, depth).filter(|_| depth < DEEPEST)?;
        values.push(next);
        at = skip_blank(file.text, end);
        match byte(file.text, at) {
            b',' => at = skip_blank(file.text, at + 1),
            b')' => {}
            _ => return None,
        }
    }
    Some((values, at + 1))
}

fn value(file: &File, at: usize, depth: usize) -> Option<(Value, usize)> {
    let text = file.text;
    match byte(text, at) {
        b'#' => lex::unsigned(text, at + 1).map(|(id, end)| (Value::Reference(id), end)),
        b'\'' => {
            let end = lex::string_end(text, at)?;
            Some((Value::Text(file.charset.decode(text.get(at + 1..end - 1)?)), end))
        }
        b'(' if depth < DEEPEST => list(file, at, depth + 1).map(|(values, end)| (Value::List(values), end)),
        b',' => Some((Value::Word("$".into()), at)),
        b'A'..=b'Z' | b'a'..=b'z' | b'!' if depth < DEEPEST => {
            let (word, end) = lex::keyword(text, at);
            let open = Some(skip_blank(text, end)).filter(|&open| byte(text, open) == b'(')?;
            let (values, end) = list(file, open, depth + 1)?;
            Some((Value::Typed(String::from_utf8_lossy(&word).into(), values), end))
        }
        _ => {
            let in_word = |b: &&u8| b.is_ascii_alphanumeric() || b"+-._$*\"\r\n".contains(b);
            let raw = &text[at..at + text.get(at..)?.iter().take_while(in_word).count()];
            let word = raw.iter().filter(|&&b| !lex::is_break(b)).map(|b| char::from(b.to_ascii_uppercase()));
            (!raw.is_empty()).then(|| (Value::Word(word.collect()), at + raw.len()))
        }
    }
}

impl Value {
    pub(crate) fn each_reference(&self, visit: &mut impl FnMut(u64)) {
        match self {
            Self::Reference(id) => visit(*id),
            Self::List(values) | Self::Typed(_, values) => {
                values.iter().for_each(|v| v.each_reference(visit))
            }
            Self::Text(_) | Self::Word(_) => {}
        }
    }

    /// Takes what is gone out of lists of references. Says whether the value still means something.
    fn prune(&mut self, gone: &impl Fn(u64) -> bool) -> bool {
        match self {
            Self::Reference(id) => !gone(*id),
            Self::List(values) if !values.is_empty() => {
                values.retain_mut(|value| value.prune(gone));
                !values.is_empty()
            }
            Self::Typed(_, values) => values.iter_mut().all(|value| value.prune(gone)),
            _ => true,
        }
    }
}

impl Parts {
    /// The ids that it refers to, in order.
    pub(crate) fn references(&self) -> Vec<u64> {
        let mut ids = Vec::new();
        self.parts.iter().flat_map(|part| &part.1).for_each(|v| v.each_reference(&mut |id| ids.push(id)));
        ids
    }

    /// Takes what is gone out of its lists. It cannot stand if it needs any of that, or a list is left empty.
    pub(crate) fn prune(&mut self, gone: impl Fn(u64) -> bool) -> bool {
        self.parts.iter_mut().flat_map(|part| &mut part.1).all(|value| value.prune(&gone))
    }

    /// An attribute of a simple record, or of the part of a complex one that declares it.
    pub(crate) fn attribute(&mut self, declarer: &str, position: usize) -> Option<&mut Value> {
        let complex = self.complex;
        self.parts.iter_mut().find(|part| !complex || part.0 == declarer)?.1.get_mut(position)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference(id) => write!(f, "#{id}"),
            Self::Text(text) => Text(text).fmt(f),
            Self::List(values) => write!(f, "({})", separated(values)),
            Self::Typed(keyword, values) => write!(f, "{keyword}({})", separated(values)),
            Self::Word(word) => f.write_str(word),
        }
    }
}

impl fmt::Display for Parts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, close) = if self.complex { ("(", ")") } else { ("", "") };
        f.write_str(open)?;
        self.parts.iter().try_for_each(|(keyword, values)| write!(f, "{keyword}({})", separated(values)))?;
        f.write_str(close)
    }
}
