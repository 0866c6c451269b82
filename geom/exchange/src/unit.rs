//! The units of length that a person can name for a file, and the words that files have for units.

use std::fmt;
use std::str::FromStr;

/// A unit within this share of a known one is that one: some files define theirs in single precision.
const SAME_SIZE: f64 = 1e-6;

/// A unit of length for a file that states none, or states it wrongly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LengthUnit {
    /// 1 mm.
    Millimetre,
    /// 10 mm.
    Centimetre,
    /// 1,000 mm.
    Metre,
    /// 25.4 mm.
    Inch,
    /// 304.8 mm.
    Foot,
}

/// A word that names no [`LengthUnit`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("“{0}” is not a known unit; try mm, cm, m, in or ft")]
pub struct UnknownUnit(String);

/// Each unit's size in millimetres, with the name that a header gives it and then its other spellings.
const SPELLINGS: [(f64, &[&str]); 11] = [
    (1e-6, &["nm", "nanometre", "nanometer"]),
    (1e-3, &["µm", "μm", "um", "micron", "micrometre", "micrometer", "мкм"]),
    (0.0254, &["mil", "thou"]),
    (1.0, &["mm", "millimetre", "millimeter", "millimètre", "мм", "毫米"]),
    (10.0, &["cm", "centimetre", "centimeter", "centimètre", "см", "厘米"]),
    (25.4, &["inch", "in", "inches", "zoll", "pouce", "\"", "″", "дюйм", "英寸"]),
    (100.0, &["dm", "decimetre", "decimeter"]),
    (304.8, &["foot", "ft", "feet", "'", "′"]),
    (914.4, &["yard", "yd"]),
    (1e3, &["m", "metre", "meter", "mètre", "м", "米"]),
    (1e6, &["km", "kilometre", "kilometer", "км"]),
];

impl LengthUnit {
    /// Every unit, in the order of a menu.
    pub const ALL: [Self; 5] = [Self::Millimetre, Self::Centimetre, Self::Metre, Self::Inch, Self::Foot];

    /// Its size in millimetres.
    pub fn mm(self) -> f64 {
        match self {
            Self::Millimetre => 1.0,
            Self::Centimetre => 10.0,
            Self::Metre => 1e3,
            Self::Inch => 25.4,
            Self::Foot => 304.8,
        }
    }
}

/// Parses a symbol or a name, such as the unit in a model's header.
impl FromStr for LengthUnit {
    type Err = UnknownUnit;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        let size = size_mm(word);
        Self::ALL.into_iter().find(|unit| Some(unit.mm()) == size).ok_or_else(|| UnknownUnit(word.into()))
    }
}

/// Its name as a model's header has it.
impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name(self.mm()))
    }
}

/// The usual name of a unit of so many millimetres.
pub(crate) fn name(size_mm: f64) -> String {
    let known = SPELLINGS.iter().find(|(size, _)| (size_mm / size - 1.0).abs() < SAME_SIZE);
    known.map_or_else(|| format!("{} mm", size_mm as f32), |(_, names)| names[0].into())
}

/// The millimetres in the unit that a word names, in any letter case, singular or plural.
pub(crate) fn size_mm(word: &str) -> Option<f64> {
    let word = word.trim().trim_end_matches('.').to_lowercase();
    // `ms` is no plural of `m`.
    let singular = word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&word);
    let known = SPELLINGS.iter().find(|(_, names)| names.contains(&&*word) || names.contains(&singular));
    known.map(|&(size, _)| size)
}

/// The unit that a comment or a title states, as `File units = meters` and `all dimensions in inches` do.
pub(crate) fn stated_in(remark: &str) -> Option<f64> {
    let remark = remark.to_lowercase();
    let words = remark.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let opens = |word: &&str| {
        ["unit", "units", "einheit", "unité", "dimensions", "coordinates", "lengths"].contains(word)
    };
    // After a colon, `in` is the unit itself unless another follows.
    let assigns = [": in", ":in", "= in", "=in"].iter().any(|sign| remark.contains(sign));
    match Vec::from_iter(words.skip_while(|word| !opens(word)).skip(1).take(4))[..] {
        ["in", next, ..] if assigns => size_mm(next).or(size_mm("in")),
        ["are" | "is", "in", unit, ..] | ["are" | "is" | "in", unit, ..] | [unit, ..] => size_mm(unit),
        [] => None,
    }
}
