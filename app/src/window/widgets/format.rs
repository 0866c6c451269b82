//! Numbers as people read them, each with its unit.

use glam::DVec3;
use planish_inspect::{Dimension, Reading};
use serde::{Deserialize, Serialize};

use crate::maps::Length;
use crate::report::figure;

/// In millimetres. A length below it is rounding, and none below it can be typed.
pub(crate) const NANOMETRE: f64 = 1e-6;
const AXES: [&str; 3] = ["X", "Y", "Z"];

/// The unit in which lengths are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Unit {
    Millimetre,
    Inch,
}

impl Unit {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Millimetre => "mm",
            Self::Inch => "in",
        }
    }

    pub(crate) fn plural(self) -> &'static str {
        if self == Self::Inch { "Inches" } else { "Millimetres" }
    }

    pub(crate) fn millimetres(self) -> f64 {
        match self {
            Self::Millimetre => 1.0,
            Self::Inch => 25.4,
        }
    }

    /// What a field for a length shows after its number, and the millimetres that one of it stands for.
    pub(crate) fn field(self) -> (&'static str, f64) {
        (if self == Self::Inch { " in" } else { " mm" }, self.millimetres())
    }

    pub(crate) fn length(self, mm: f64) -> String {
        format!("{} {}", number(mm / self.millimetres()), self.symbol())
    }

    /// A length to a micrometre or a ten-thousandth of an inch, however long it is.
    pub(crate) fn precise_length(self, mm: f64) -> String {
        let decimals = if self == Self::Inch { 4 } else { 3 };
        format!("{} {}", with_decimals(mm / self.millimetres(), decimals), self.symbol())
    }

    /// A deviation or an error to three digits. Less than a nanometre is rounding, and reads as zero.
    pub(crate) fn deviation(self, mm: f64) -> String {
        let value = if mm < NANOMETRE { 0.0 } else { mm / self.millimetres() };
        format!("{} {}", number(format!("{value:.2e}").parse().unwrap_or(value)), self.symbol())
    }

    pub(crate) fn reading(self, reading: &Reading) -> String {
        match reading.quantity.dimension() {
            Dimension::Length => self.precise_length(reading.value),
            Dimension::Area => self.area(reading.value),
            Dimension::Volume => self.volume(reading.value),
            Dimension::Angle => angle(reading.value),
        }
    }

    pub(crate) fn area(self, mm2: f64) -> String {
        format!("{} {}²", number(mm2 / self.millimetres().powi(2)), self.symbol())
    }

    pub(crate) fn volume(self, mm3: f64) -> String {
        format!("{} {}³", number(mm3 / self.millimetres().powi(3)), self.symbol())
    }

    /// The sides of a box, one to a line.
    pub(crate) fn size(self, mm: DVec3) -> String {
        let side = |axis: usize| if mm[axis] < 1e-9 * mm.max_element() { 0.0 } else { mm[axis] };
        [0, 1, 2].map(|axis| format!("{} {}", AXES[axis], self.length(side(axis)))).join("\n")
    }

    /// A point's X, Y and Z, to a thousandth of the unit.
    pub(crate) fn coordinates(self, mm: DVec3) -> [String; 3] {
        let rounded = (mm / self.millimetres() * 1e3).round() / 1e3 + 0.0;
        [0, 1, 2].map(|axis| format!("{} {:.3} {}", AXES[axis], rounded[axis], self.symbol()))
    }
}

impl From<Unit> for Length {
    fn from(unit: Unit) -> Self {
        Self { symbol: unit.symbol(), millimetres: unit.millimetres() }
    }
}

/// A share as per cent, to a hundredth of one.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", figure((share * 1e4).round() / 100.0, 3))
}

/// What a dragged length is rounded to.
pub(crate) fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

pub(crate) fn angle(radians: f64) -> String {
    format!("{}°", number(radians.to_degrees()))
}

/// An ISO 8601 time with a space between the date and the time; any other text as it is.
pub(crate) fn time_stamp(text: &str) -> String {
    match text.split_once('T') {
        Some((date, time)) if date.len() == 10 && date.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{date} {time}")
        }
        _ => text.into(),
    }
}

/// A whole number with its thousands apart.
pub(crate) fn count(number: usize) -> String {
    grouped(&number.to_string())
}

/// A count and what is counted, such as "1 body" or "2 bodies".
pub(crate) fn counted(number: usize, one: &str, many: &str) -> String {
    format!("{} {}", count(number), if number == 1 { one } else { many })
}

/// A word of ours with its first letter large.
pub(crate) fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

/// A library's error text as a sentence.
pub(crate) fn sentence(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default();
    let mut sentence = text.to_owned();
    if first_word.bytes().all(|byte| byte.is_ascii_lowercase()) && !first_word.is_empty() {
        sentence[..1].make_ascii_uppercase();
    }
    if !sentence.ends_with('.') {
        sentence.push('.');
    }
    sentence
}

/// Five significant digits, or all the whole ones, without trailing zeros.
fn number(value: f64) -> String {
    with_decimals(value, 0)
}

/// Five significant digits, or more to make so many decimals, without trailing zeros.
fn with_decimals(value: f64, least: u8) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let decimals = (4.0 - value.abs().log10().floor()).clamp(least.into(), 15.0) as usize;
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let (sign, fraction) = (if value < 0.0 { "-" } else { "" }, fraction.trim_end_matches('0'));
    format!("{sign}{}{}{fraction}", grouped(whole), if fraction.is_empty() { "" } else { "." })
}

fn grouped(digits: &str) -> String {
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_five_digits_and_their_unit() {
        assert_eq!(Unit::Inch.length(254.0), "10 in");
        assert_eq!(Unit::Millimetre.precise_length(12_345.678_4), "12,345.678 mm");
        assert_eq!([0.001_999_8, 3e-14].map(|mm| Unit::Millimetre.deviation(mm)), ["0.002 mm", "0 mm"]);
        assert_eq!(Unit::Inch.volume(16_387.064), "1 in³");
        assert_eq!(Unit::Millimetre.area(1_234_567.8), "1,234,568 mm²");
        assert_eq!(Unit::Millimetre.length(-0.001_234_567), "-0.0012346 mm");
        assert_eq!(Unit::Millimetre.size(DVec3::new(999.999_99, 2.5, 1e-13)), "X 1,000 mm\nY 2.5 mm\nZ 0 mm");
        assert_eq!(
            Unit::Millimetre.coordinates(DVec3::new(-1e-9, 1.0, -2.5)),
            ["X 0.000 mm", "Y 1.000 mm", "Z -2.500 mm"]
        );
    }
}
