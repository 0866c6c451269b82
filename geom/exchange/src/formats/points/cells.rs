//! The cells of a table: what parts them, and the numbers in them.

use std::ops::Range;

use crate::{limits, unit};

/// A line's number and its text.
pub(super) type Line<'a> = (usize, &'a str);

/// How a table is spelt.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// A space stands for any run of white space.
    separator: char,
    /// The mark between thousands, where the other mark is seen between the decimals.
    thousands: Option<char>,
}

/// A number, with the millimetres in any unit that is written after it.
pub(super) type Amount = (f64, Option<f64>);

impl Dialect {
    /// The dialect in which most of some lines hold a point, if any does.
    pub(super) fn of(sample: &[&str]) -> Option<Self> {
        // A comma is the last choice, as it may be a decimal one.
        let choices = [',', ' ', '|', '\t', ';'].map(|separator| Self { separator, thousands: None });
        let fit =
            |dialect: &Self| sample.iter().filter(|line| dialect.run(&dialect.cells(line)).len() > 1).count();
        let best = choices.into_iter().max_by_key(fit).filter(|dialect| fit(dialect) > 0)?;
        let cells = sample.iter().flat_map(|line| best.cells(line));
        let numbers = Vec::from_iter(cells.filter(|cell| best.amount(cell).is_some()));
        let is_decimal = |mark: char| {
            let shows = |cell: &&str| cell.contains(mark) && !is_grouped(cell, mark);
            numbers.iter().any(shows)
        };
        let thousands = match (is_decimal('.'), is_decimal(',')) {
            (true, false) => Some(','),
            (false, true) => Some('.'),
            _ => None,
        };
        Some(Self { thousands, ..best })
    }

    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let spaced = self.separator == ' ';
        // A quote opens a cell only at its start; after a number it means inches.
        let (mut quoted, mut at_start) = (false, true);
        let parts = line.split(move |letter: char| {
            let parts = !quoted && if spaced { letter.is_whitespace() } else { letter == self.separator };
            quoted ^= letter == '"' && (quoted || at_start);
            at_start = parts || (at_start && letter == ' ') || (letter == '"' && !quoted);
            parts
        });
        let cells = parts.filter(|cell| !spaced || !cell.is_empty()).map(str::trim);
        cells
            .map(|cell| cell.strip_prefix('"').map_or(cell, |rest| rest.trim_end_matches('"').trim()))
            .collect()
    }

    pub(super) fn amount(self, cell: &str) -> Option<Amount> {
        // Points are often printed in brackets, but one number in them is an accountant's negative.
        if cell.starts_with('(') && cell.ends_with(')') {
            return None;
        }
        let cell = cell.trim_matches(['(', ')', '[', ']', '{', '}']);
        if let Some(number) = self.number(cell) {
            return Some((number, None));
        }
        let digits = cell.trim_end_matches(|letter: char| !letter.is_ascii_digit());
        Some((self.number(digits)?, Some(unit::size_mm(&cell[digits.len()..])?)))
    }

    fn number(self, text: &str) -> Option<f64> {
        let parse = |text: &str| {
            fast_float2::parse(text).ok().filter(|number: &f64| number.abs() <= limits::LENGTH_MM)
        };
        // Of two marks, the first is between the thousands.
        let first = text.find(['.', ',']).filter(|_| text.contains('.') && text.contains(','));
        let thousands = first.map(|at| char::from(text.as_bytes()[at])).or(self.thousands);
        let thousands = thousands.filter(|&mark| is_grouped(text, mark));
        let tidied = || {
            let kept = text
                .chars()
                .filter(|&letter| Some(letter) != thousands && !"\u{a0}\u{202f}".contains(letter));
            String::from_iter(kept).replace(',', ".").replace('−', "-").replace(['d', 'D'], "e")
        };
        let plain = parse(text).filter(|_| thousands.is_none());
        plain.or_else(|| parse(&tidied()).filter(|_| !text.ends_with(',')))
    }

    /// The columns of a line's first run of two or more numbers.
    pub(super) fn run(self, cells: &[&str]) -> Range<usize> {
        let numeric = Vec::from_iter(cells.iter().map(|cell| self.amount(cell).is_some()));
        let first = numeric.windows(2).position(|pair| pair == [true; 2]).unwrap_or(cells.len());
        first..first + numeric[first..].iter().take_while(|&&is| is).count()
    }
}

/// Whether a mark stands only between groups of three digits, as in `12,500.75`.
fn is_grouped(text: &str, mark: char) -> bool {
    let whole = text.trim_start_matches(['-', '+', '−']).split(if mark == '.' { ',' } else { '.' }).next();
    let Some((first, rest)) = whole.and_then(|whole| whole.split_once(mark)) else { return false };
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

pub(super) fn is_comment(line: &str) -> bool {
    let first = line.split([',', ';', '\t', ' ']).next().unwrap_or_default();
    (line.starts_with(['#', '%', '!']) || line.starts_with("//")) && !is_failed(first)
}

/// Whether a line is the header of a data frame that has no names for its columns, and so numbers them.
pub(super) fn is_numbering(cells: &[&str]) -> bool {
    cells.split_first().is_some_and(|(first, rest)| {
        first.is_empty() && (0..).zip(rest).all(|(index, cell)| cell.parse() == Ok(index))
    })
}

/// Whether a cell is what a spreadsheet shows for a formula that failed, such as `#DIV/0!`.
pub(super) fn is_failed(cell: &str) -> bool {
    let cell = cell.strip_prefix('#').unwrap_or_default();
    cell == "N/A" || (cell.len() > 3 && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase))
}

/// Whether a cell is plausibly a slip for a number, such as `O.5`.
pub(super) fn is_slip(cell: &str) -> bool {
    let numeric = cell.chars().filter(|letter| letter.is_ascii_digit() || "+-.,".contains(*letter)).count();
    2 * numeric >= cell.trim_matches(['(', ')']).chars().count()
        || is_failed(cell)
        || ["nan", "n/a", "na", "null", "inf", "-inf", "?", "o", "l"].contains(&&*cell.to_lowercase())
}

/// A cell's words in lower case.
pub(super) fn words(cell: &str) -> Vec<String> {
    let words = cell.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}
