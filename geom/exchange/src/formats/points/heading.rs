//! The lines above a table's first point: a header, a row of units, a count, titles and comments.

use std::ops::Range;

use super::cells::{Dialect, Line, is_comment, is_numbering, words};
use super::columns::{self, Stated};
use crate::unit;

pub(super) struct Heading<'a> {
    lines: &'a [Line<'a>],
    /// For each line.
    cells: Vec<Vec<&'a str>>,
    /// How many cells a row has.
    width: usize,
    /// The index of the line that names the columns.
    header: Option<usize>,
    /// The index of the line that gives their units.
    units: Option<usize>,
}

/// What a line of the heading is, where it describes no column.
pub(super) enum Extra {
    Title,
    /// It says how many points there are, or how many rows and columns of them.
    Count(usize),
    /// It is meant as a point.
    Row,
}

impl<'a> Heading<'a> {
    /// `rows` are some of the table's, and at least one.
    pub(super) fn new(lines: &'a [Line<'a>], dialect: Dialect, rows: &[Vec<&str>]) -> Self {
        let width = rows[rows.len() / 2].len();
        let cells = Vec::from_iter(lines.iter().map(|&(_, line)| cells_of(dialect, line, width)));
        let fits = |cells: &[&str]| rows.iter().any(|row| row.len() == cells.len());
        let is_names = |&at: &usize| {
            let has_numbers = cells[at].iter().any(|cell| dialect.amount(cell).is_some());
            fits(&cells[at]) && !is_comment(lines[at].1) && (!has_numbers || is_numbering(&cells[at]))
        };
        let named = cells.iter().rposition(|cells| fits(cells) && columns::named(cells).is_some());
        let header = named.or(cells.iter().rposition(|cells| !is_units(cells)).filter(is_names));
        let units = cells.iter().rposition(|cells| is_units(cells)).filter(|&at| Some(at) != header);
        Self { lines, cells, width, header, units }
    }

    pub(super) fn header(&self) -> Option<&[&'a str]> {
        self.header.map(|at| &self.cells[at][..])
    }

    /// The column that gives each row's unit.
    pub(super) fn unit_column(&self) -> Option<usize> {
        self.header()?.iter().position(|cell| matches!(&*words(cell).concat(), "unit" | "units"))
    }

    /// What the heading says of a column's unit. `first` is the first column of the points.
    pub(super) fn unit(&self, column: usize, first: usize) -> Stated {
        // A row of units between spaces has no cell for a label.
        let in_row = |cells: &[&'a str]| {
            let labels = self.width.saturating_sub(cells.len()).min(first);
            cells.get(column.checked_sub(labels)?).copied()
        };
        let particular = [
            self.units.and_then(|at| in_row(&self.cells[at])),
            self.header().and_then(|cells| cells.get(column).copied()),
        ];
        let remarks = self.lines.iter().enumerate().filter(|&(at, _)| Some(at) != self.header);
        let general = remarks.filter_map(|(_, (_, line))| unit::stated_in(line)).map(Stated::Length);
        let mut stated = particular.into_iter().flatten().map(columns::stated).chain(general);
        stated.find(|stated| *stated != Stated::Nothing).unwrap_or(Stated::Nothing)
    }

    /// The lines that are no comment, and say nothing of the columns.
    pub(super) fn extras(&self, dialect: Dialect) -> impl Iterator<Item = (Line<'a>, Extra)> {
        let is_extra = |&(at, &(_, line)): &(usize, &Line)| {
            let describes = [self.header, self.units].contains(&Some(at)) || unit::stated_in(line).is_some();
            !describes && !is_comment(line) && !line.starts_with("sep=")
        };
        self.lines.iter().enumerate().filter(is_extra).map(move |(at, &line)| {
            let cells = &self.cells[at];
            let count = cells.iter().try_fold(1usize, |count, cell| count.checked_mul(cell.parse().ok()?));
            let numbers = Vec::from_iter(cells.iter().filter_map(|cell| dialect.amount(cell)));
            let is_row = numbers.len() == cells.len()
                || (cells.len() == self.width && numbers.iter().any(|(number, _)| number.fract() != 0.0))
                || (self.header.is_some_and(|header| header < at) && line.1.contains(char::is_numeric));
            (line, count.map_or(if is_row { Extra::Row } else { Extra::Title }, Extra::Count))
        })
    }
}

fn is_units(cells: &[&str]) -> bool {
    let stated = cells.iter().filter(|cell| words(cell).len() < 2).map(|cell| columns::stated(cell));
    stated.filter(|stated| matches!(stated, Stated::Length(_) | Stated::Angle)).count() > 1
}

/// The cells of a line, with or without its mark as a comment, whichever are as many as a row's.
/// Between spaces, a unit in brackets belongs to the name before it.
fn cells_of(dialect: Dialect, line: &str, width: usize) -> Vec<&str> {
    let bare = if is_comment(line) { line.trim_start_matches(['#', '%', '/', '!', ' ']) } else { line };
    let choices = [bare, line].map(|text| dialect.cells(text));
    if let Some(cells) = choices.iter().find(|cells| cells.len() == width) {
        return cells.clone();
    }
    let mut joined: Vec<Range<usize>> = Vec::new();
    for cell in &choices[0] {
        let start = cell.as_ptr().addr() - bare.as_ptr().addr();
        match joined.last_mut() {
            Some(last) if cell.starts_with(['(', '[']) && !bare[last.clone()].starts_with(['(', '[']) => {
                last.end = start + cell.len();
            }
            _ => joined.push(start..start + cell.len()),
        }
    }
    joined.into_iter().map(|range| &bare[range]).collect()
}
