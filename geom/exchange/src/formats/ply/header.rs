//! The header of a PLY file, and the numbers that it describes.

use crate::ReadError;
use crate::container::lines;
use crate::mesh::read::number;

/// The type of a number, with its size in bytes.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

pub(super) struct Property {
    /// In lower case.
    pub(super) name: String,
    /// The type of the count, if it is a list.
    pub(super) count: Option<Number>,
    pub(super) value: Number,
}

pub(super) struct Element {
    /// In lower case.
    pub(super) name: String,
    pub(super) count: usize,
    pub(super) properties: Vec<Property>,
}

#[derive(Default)]
pub(super) struct Header {
    pub(super) elements: Vec<Element>,
    /// The data is text unless it has a byte order.
    pub(super) big_endian: Option<bool>,
    pub(super) comments: Vec<String>,
}

/// The data that is left.
#[derive(Clone, Copy)]
pub(super) struct Data<'a> {
    pub(super) rest: &'a [u8],
    pub(super) big_endian: Option<bool>,
}

/// One vertex, face or other item: for each property, its numbers.
#[derive(Default)]
pub(super) struct Item {
    numbers: Vec<f64>,
    ends: Vec<usize>,
}

impl Number {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "int64" => Self::Signed(8),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }
}

/// The header's bytes, and the data's.
pub(super) fn split(bytes: &[u8]) -> Result<[&[u8]; 2], ReadError> {
    const END: &[u8] = b"end_header";
    let begins_line = |&at: &usize| {
        bytes[..at].iter().rfind(|byte| !b" \t".contains(byte)).is_some_and(|byte| b"\r\n".contains(byte))
    };
    let end = memchr::memmem::find_iter(bytes, END)
        .find(begins_line)
        .ok_or_else(|| ReadError::Mesh("its PLY header has no `end_header`".into()))?;
    let (header, rest) = (&bytes[..end], &bytes[end + END.len()..]);
    let rest = &rest[rest.iter().take_while(|byte| b" \t".contains(byte)).count()..];
    // Where lines end in a carriage return alone, a line feed after it is data.
    let both = rest.strip_prefix(b"\r\n").filter(|_| header.contains(&b'\n'));
    Ok([header, both.or(rest.get(1..)).unwrap_or_default()])
}

impl Header {
    pub(super) fn parse(text: &str) -> Result<Self, ReadError> {
        let mut header = Self::default();
        for (line, content) in lines(text) {
            let cause = || format!("“{content}” is not understood in a PLY header");
            header.add(content).ok_or_else(|| ReadError::Text { line, column: 1, cause: cause() })?;
        }
        Ok(header)
    }

    fn add(&mut self, line: &str) -> Option<()> {
        let lower = line.to_ascii_lowercase();
        let (name, count, value) = match Vec::from_iter(lower.split_ascii_whitespace())[..] {
            ["property", "list", count, value, name] => (name, Some(Number::named(count)?), value),
            ["property", value, name] => (name, None, value),
            ["format", "ascii", ..] => return Some(()),
            ["format", order @ ("binary_little_endian" | "binary_big_endian"), ..] => {
                self.big_endian = Some(order == "binary_big_endian");
                return Some(());
            }
            ["element", name, count] => {
                let count = count.parse().ok()?;
                self.elements.push(Element { name: name.into(), count, properties: Vec::new() });
                return Some(());
            }
            ["format" | "element" | "property", ..] => return None,
            _ => {
                self.comments.push(line.into());
                return Some(());
            }
        };
        let property = Property { name: name.into(), count, value: Number::named(value)? };
        self.elements.last_mut().map(|element| element.properties.push(property))
    }
}

impl Item {
    pub(super) fn list(&self, property: usize) -> &[f64] {
        &self.numbers[property.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[property]]
    }

    pub(super) fn value(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(f64::NAN)
    }
}

impl<'a> Data<'a> {
    /// Whether only padding is left.
    pub(super) fn is_spent(&self) -> bool {
        self.rest.iter().all(|&byte| byte == 0 || byte == 0x1a || byte.is_ascii_whitespace())
    }

    /// Takes the next line that is not blank.
    pub(super) fn line(&mut self) -> Self {
        let rest = self.rest.trim_ascii_start();
        let (line, after) = rest.split_at(memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len()));
        self.rest = after;
        Self { rest: line, ..*self }
    }

    fn number(&mut self, kind: Number) -> Option<f64> {
        let Some(big_endian) = self.big_endian else {
            let rest = self.rest.trim_ascii_start();
            let (word, after) = rest.split_at(rest.iter().take_while(|&&byte| byte > b' ').count());
            self.rest = after;
            return number(str::from_utf8(word).ok()?);
        };
        let (Number::Signed(size) | Number::Unsigned(size) | Number::Float(size)) = kind;
        let bytes: &'a [u8] = self.rest.split_off(..size)?;
        let at = |i: usize| u64::from(bytes[if big_endian { i } else { size - 1 - i }]);
        let bits = (0..size).fold(0, |bits, i| bits << 8 | at(i));
        Some(match kind {
            Number::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Number::Unsigned(_) => bits as f64,
            Number::Float(4) => f32::from_bits(bits as u32).into(),
            Number::Float(_) => f64::from_bits(bits),
        })
    }

    /// Reads the next item of an element.
    pub(super) fn item(&mut self, element: &Element, item: &mut Item) -> Option<()> {
        item.numbers.clear();
        item.ends.clear();
        for property in &element.properties {
            let count = property.count.map_or(Some(1.0), |kind| self.number(kind));
            for _ in 0..count.filter(|count| *count >= 0.0 && count.fract() == 0.0)? as usize {
                item.numbers.push(self.number(property.value)?);
            }
            item.ends.push(item.numbers.len());
        }
        Some(())
    }
}
