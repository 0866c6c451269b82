//! A table of points: its heading, its rows, and the lines that are neither.

use std::ops::Range;

use glam::DVec3;
use planish_model::{Problem, ProblemKind, SourceId};

use super::cells::{self, Dialect, Line, is_comment, words};
use super::columns::{self, Stated};
use super::heading::{Extra, Heading};
use crate::container::lines;
use crate::mesh::read::quoted;
use crate::unit;

/// A row of totals may miss the sums by this share, since a sheet adds up more digits than it shows.
const TOTAL_SHARE: f64 = 1e-4;
/// So many lines from the end say how a table is laid out.
const SAMPLE: usize = 50;

/// What labels a row that sums up the others.
const TOTALS: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "somme",
    "mean",
    "average",
    "avg",
    "median",
    "mittelwert",
    "moyenne",
    "min",
    "max",
    "minimum",
    "maximum",
    "count",
    "stdev",
    "std",
    "итого",
    "合计",
];

pub(super) struct Table {
    /// In the table's units.
    pub(super) points: Vec<DVec3>,
    /// The millimetres in the units of x, y and z, if any is stated.
    pub(super) units_mm: Option<DVec3>,
    pub(super) warnings: Vec<Problem>,
}

/// Where a row has its point.
struct Columns {
    /// The columns of x, y and perhaps z.
    axes: Vec<usize>,
    /// For each of them. A column with none takes the first that is written with one of its numbers.
    units: Vec<Stated>,
    /// Whether a header names them.
    is_named: bool,
    /// The column that gives each row's unit.
    unit_column: Option<usize>,
}

/// What is known of a table before its rows are read.
struct Reader<'a> {
    dialect: Dialect,
    /// The last rows, in the file's order.
    sample: Vec<Vec<&'a str>>,
    /// The columns that mostly hold numbers.
    run: Range<usize>,
    warnings: Vec<Problem>,
}

fn is_total(cells: &[&str]) -> bool {
    let label = cells.iter().find(|cell| !cell.is_empty()).filter(|cell| !cell.contains(char::is_numeric));
    label.is_some_and(|label| words(label).iter().any(|word| TOTALS.contains(&word.as_str())))
}

/// The points of a text, or why it has none.
pub(super) fn read(text: &str) -> Result<Table, String> {
    let is_blank = |line: &str| line.chars().all(|letter| letter.is_whitespace() || ",;|\"".contains(letter));
    let lines = Vec::from_iter(lines(text).filter(|(_, line)| !is_blank(line)));
    let mut reader = Reader::new(&lines).ok_or("the file has no line with two or three numbers on it")?;
    let first = lines.iter().position(|(_, line)| !is_comment(line) && reader.is_row(line)).unwrap_or(0);
    let (heading, body) = lines.split_at(first);
    let heading = Heading::new(heading, reader.dialect, &reader.sample);
    let mut columns = reader.columns(&heading);
    reader.extras(&heading, &mut columns, body.len())?;
    let points = reader.rows(body, &mut columns)?;
    Ok(Table { points, units_mm: reader.settle(&columns.units), warnings: reader.warnings })
}

impl<'a> Reader<'a> {
    fn new(lines: &[Line<'a>]) -> Option<Self> {
        let last = lines.iter().rev().map(|&(_, line)| line).filter(|line| !is_comment(line)).take(SAMPLE);
        let last = Vec::from_iter(last);
        let dialect = Dialect::of(&last)?;
        let mut sample = Vec::from_iter(last.iter().rev().map(|line| dialect.cells(line)));
        sample.retain(|cells| dialect.run(cells).len() > 1 && !is_total(cells));
        let mut runs = Vec::from_iter(sample.iter().map(|cells| dialect.run(cells)));
        runs.sort_by_key(|run| (run.start, run.end));
        let run = runs.get(runs.len() / 2)?.clone();
        sample.retain(|cells| dialect.run(cells).start == run.start);
        Some(Self { dialect, sample, run, warnings: Vec::new() })
    }

    fn warn(&mut self, kind: ProblemKind, message: String) {
        self.warnings.push(Problem::warning(kind, SourceId::default(), message));
    }

    /// Says which lines are passed over, if any are.
    fn pass_over(&mut self, lines: &[Line], what: &str) {
        if let [(number, first), more @ ..] = lines {
            let others =
                if more.is_empty() { String::new() } else { format!(", and so are {} more", more.len()) };
            let message = format!("line {number}, {}, is passed over as {what}{others}", quoted(first));
            self.warn(ProblemKind::Unsupported, message);
        }
    }

    /// Whether a line is meant as a point, even with a slip in it.
    fn is_row(&self, line: &str) -> bool {
        let cells = self.dialect.cells(line);
        let wanted = self.run.len().min(3);
        let Some(coordinates) = cells.get(self.run.start..self.run.start + wanted) else { return false };
        let numbers = coordinates.iter().filter(|cell| self.dialect.amount(cell).is_some()).count();
        let is_slipped = || numbers > 0 && coordinates.iter().all(|cell| cells::is_slip(cell));
        let is_as_wide = self.sample.iter().any(|row| row.len() == cells.len());
        let has_numbers = numbers == wanted || (numbers > 1 && is_as_wide);
        !cells::is_numbering(&cells) && (has_numbers || is_slipped() || cells::is_failed(coordinates[0]))
    }

    /// The columns of the points, as the heading names them or the rows suggest.
    fn columns(&mut self, heading: &Heading) -> Columns {
        let header = heading.header();
        let named = header.and_then(columns::named);
        let is_named = named.is_some();
        let axes = named.unwrap_or_else(|| {
            let counters = usize::from(columns::is_counter(self.dialect, header, &self.sample, &self.run));
            Vec::from_iter(self.run.clone().skip(counters).take(3))
        });
        self.report_columns(&axes, header.filter(|_| is_named));
        let units = axes.iter().map(|&column| heading.unit(column, axes[0])).collect();
        Columns { axes, units, is_named, unit_column: heading.unit_column() }
    }

    /// Passes over the rest of the heading, unless a line of it is a broken point. `rows` lines follow.
    fn extras(&mut self, heading: &Heading, columns: &mut Columns, rows: usize) -> Result<(), String> {
        let mut titles = Vec::new();
        for (line @ (number, text), extra) in heading.extras(self.dialect) {
            match extra {
                Extra::Count(count) if count == rows => {}
                Extra::Count(count) if text.parse() == Ok(count) => {
                    let message = format!("line {number} counts {count} points, but {rows} lines follow");
                    self.warn(ProblemKind::Syntax, message);
                }
                Extra::Count(_) | Extra::Row => {
                    self.point(line, columns)?;
                    return Err(format!("line {number}: it is laid out otherwise than the points below it"));
                }
                Extra::Title => titles.push(line),
            }
        }
        self.pass_over(&titles, "a title");
        Ok(())
    }

    /// Says which columns are read, if there is a choice.
    fn report_columns(&mut self, chosen: &[usize], header: Option<&[&str]>) {
        let row = &self.sample[self.sample.len() / 2];
        let is_other =
            |column: &usize| !chosen.contains(column) && self.dialect.amount(row[*column]).is_some();
        let others = Vec::from_iter((0..row.len()).filter(is_other));
        let list = |columns: &[usize]| {
            let name = |&column: &usize| {
                let named = header.and_then(|cells| cells.get(column)).filter(|cell| !cell.is_empty());
                named.map_or((column + 1).to_string(), |cell| quoted(cell))
            };
            Vec::from_iter(columns.iter().take(10).map(name)).join(", ")
        };
        let axes = if chosen.len() == 2 { "x and y" } else { "x, y and z" };
        let advice = if header.is_some() { "" } else { "; a header can name others" };
        let counts = |pair: &[Vec<&str>]| {
            let [this, next] =
                [0, 1].map(|row| pair[row].get(chosen[0]).and_then(|cell| cell.parse::<u64>().ok()));
            this.is_some() && this.and_then(|this| this.checked_add(1)) == next
        };
        let is_counted = || self.sample.len() > 3 && self.sample.windows(2).all(counts);
        if !others.is_empty() {
            let [chosen, others] = [chosen, &others].map(list);
            let message = format!("columns {chosen} are taken as {axes}, and {others} passed over{advice}");
            self.warn(ProblemKind::Unsupported, message);
        } else if header.is_none() && chosen.len() == 3 && is_counted() {
            let message =
                "the first column is taken as x, though it may only number the points; a header decides";
            self.warn(ProblemKind::Unsupported, message.into());
        }
    }

    /// A row's point, in the units of the columns.
    fn point(&self, (number, line): Line, columns: &mut Columns) -> Result<DVec3, String> {
        let (cells, mut point) = (self.dialect.cells(line), DVec3::ZERO);
        let of_row = columns.unit_column.and_then(|column| cells.get(column)).filter(|cell| !cell.is_empty());
        let unknown = |cell: &str| format!("line {number}: {} is no known unit of length", quoted(cell));
        let row_mm = of_row.map(|cell| unit::size_mm(cell).ok_or_else(|| unknown(cell))).transpose()?;
        for (axis, (&column, unit)) in columns.axes.iter().zip(&mut columns.units).enumerate() {
            let fault = |cause: String| format!("line {number}: {} {cause}", ["x", "y", "z"][axis]);
            let cell = cells.get(column).ok_or_else(|| fault("is missing".into()))?;
            let amount = self.dialect.amount(cell);
            let (value, size_mm) =
                amount.ok_or_else(|| fault(format!("is {}, which is no usable number", quoted(cell))))?;
            point[axis] = match (size_mm.or(row_mm), &*unit) {
                (Some(own_mm), Stated::Length(column_mm)) => value * (own_mm / column_mm),
                (Some(own_mm), _) => {
                    *unit = Stated::Length(own_mm);
                    value
                }
                (None, _) => value,
            };
        }
        Ok(point)
    }

    fn rows(&mut self, body: &[Line], columns: &mut Columns) -> Result<Vec<DVec3>, String> {
        let dialect = self.dialect;
        let mut body = Vec::from_iter(body.iter().copied().filter(|(_, line)| !is_comment(line)));
        let is_words = |line: &str| {
            let cells = dialect.cells(line);
            !self.is_row(line)
                && cells.iter().any(|cell| !cells::is_slip(cell))
                && cells.iter().filter(|cell| dialect.amount(cell).is_some()).count() < 2
                && !(cells.len() == self.sample[0].len() && line.contains(char::is_numeric))
        };
        let footer =
            body.split_off(body.iter().rposition(|(_, line)| !is_words(line)).map_or(0, |last| last + 1));
        let (mut points, mut totals, mut last) = (Vec::new(), Vec::new(), None);
        for row @ (number, line) in body {
            let cells = dialect.cells(line);
            if is_total(&cells) {
                totals.push(row);
                continue;
            }
            let is_flat = !columns.is_named && columns.axes.len() == 2;
            if is_flat && cells.get(columns.axes[1] + 1).is_some_and(|cell| dialect.amount(cell).is_some()) {
                return Err(format!("line {number}: there is a third number, where other lines have two"));
            }
            points.push(self.point(row, columns)?);
            last = Some(row);
        }
        if ends_in_sum(&points) {
            points.pop();
            totals.extend(last);
        }
        self.pass_over(&totals, "a total");
        self.pass_over(&footer, "a footer");
        Ok(points)
    }

    /// The units of x, y and z. One that is stated for some columns holds for the rest.
    fn settle(&mut self, units: &[Stated]) -> Option<DVec3> {
        let length =
            |stated: &Stated| if let Stated::Length(size_mm) = *stated { Some(size_mm) } else { None };
        let mut sizes = Vec::from_iter(units.iter().filter_map(length));
        sizes.dedup();
        let (usual_mm, mut units_mm) = (if let [only] = sizes[..] { only } else { 1.0 }, DVec3::ONE);
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let cause = match units.get(axis) {
                Some(Stated::Unknown(word)) => format!("{word} is no known unit of length, so {name}"),
                Some(Stated::Nothing) if !sizes.is_empty() => format!("{name} has no unit of its own, and"),
                Some(Stated::Angle) => continue,
                stated => {
                    units_mm[axis] = stated.and_then(length).unwrap_or(usual_mm);
                    continue;
                }
            };
            units_mm[axis] = usual_mm;
            self.warn(ProblemKind::Unit, format!("{cause} is taken as {}", unit::name(usual_mm)));
        }
        (!sizes.is_empty()).then_some(units_mm)
    }
}

/// Whether the last point is the sum of the others, as a spreadsheet's unlabelled total is. A path may return
/// to the origin, so a sum among the other points is no total.
fn ends_in_sum(points: &[DVec3]) -> bool {
    let Some((&last, others @ [_, _, _, _, ..])) = points.split_last() else { return false };
    let (sum, reach) = others
        .iter()
        .fold((DVec3::ZERO, DVec3::ZERO), |(sum, reach), point| (sum + point, reach.max(point.abs())));
    last.distance(sum) <= TOTAL_SHARE * sum.length() && last.abs().cmpgt(1.5 * reach).any()
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, dvec3};

    /// The points in millimetres, and the warnings as one text.
    fn read(text: &str) -> (Vec<DVec3>, String) {
        let table = super::read(text).unwrap_or_else(|cause| panic!("{text}: {cause}"));
        let units = table.units_mm.unwrap_or(DVec3::ONE);
        let warnings = Vec::from_iter(table.warnings.iter().map(|warning| warning.message.as_str()));
        (table.points.iter().map(|point| point * units).collect(), warnings.join("\n"))
    }

    const CLEAN: [DVec3; 3] = [dvec3(1.5, -2.0, 30.0), dvec3(4.25, 5.0, 6.0), dvec3(7.0, 8.5, 9.0)];

    fn assert_clean(text: &str, unit_mm: f64, said: &str) {
        let (points, warnings) = read(text);
        let is_right =
            points.len() == 3 && points.iter().zip(CLEAN).all(|(a, b)| a.distance(b * unit_mm) < 1e-9);
        assert!(is_right, "{text}: {points:?}");
        assert!(warnings.contains(said) && warnings.is_empty() == said.is_empty(), "{text}: {warnings}");
    }

    #[test]
    fn tables_as_people_save_them_give_the_same_points() {
        for text in [
            "1.5 -2 30\n4.25 5 6\n7 8.5 9",
            "1.5 -2 30\r4.25 5 6\n7 8.5 9\r\r\n",
            "\u{feff}x,y,z\r\n1.5,-2,30\r\n\r\n4.25,5,6\r\n7,8.5,9\r\n,,\r\n",
            "1.5, -2, 30\n4.25, 5, 6\n7, 8.5, 9",
            "{1.5, -2, 30}\n{4.25, 5, 6}\n{7, 8.5, 9}",
            "sep=;\n1,5;-2;3E1\n4,25;5;6\n7;8,5;9",
            "\"1,5\",\"-2\",\"30\"\n\"4,25\",\"5\",\"6\"\n\"7\",\"8,5\",\"9\"",
            "3\n1.5 -2 0.3D2\n4.25 5 6\n7 8.5 9",
            "P1,1.5,-2,30,ok\nP2,4.25,5,6,\nP3,7,8.5,9,redo",
            "x1,y1,z1\n1.5,-2,30\n4.25,5,6\n7,8.5,9",
        ] {
            assert_clean(text, 1.0, "");
        }
        assert_eq!(read("angle,radius\n0,20\n90,25").0, [dvec3(0.0, 20.0, 0.0), dvec3(90.0, 25.0, 0.0)]);
    }

    #[test]
    fn what_is_passed_over_is_said() {
        for (text, said) in [
            ("Scan 12 of 2031\n1,5;-2;30\n4,25;5;6\n7;8,5;9", "“Scan 12 of 2031”, is passed over as a title"),
            (
                "1,5\t−2\t30\t0,1\t0,2\t0,3\r4,25\t5\t6\t0\t0\t1\r7\t8,5\t9\t1\t0\t0",
                "and 4, 5, 6 passed over",
            ),
            ("3\n# a comment\n1 1.5 -2 30\n2 4.25 5 6\n3 7 8.5 9", "columns 2, 3, 4 are taken"),
            ("7,1.5,-2,30\n8,4.25,5,6\n12,7,8.5,9", "columns 2, 3, 4 are taken"),
            ("10 1.5 -2 30\n20 4.25 5 6\n30 7 8.5 9", "columns 2, 3, 4 are taken"),
            ("No,a,b,c\n5,1.5,-2,30\n5,4.25,5,6\n1,7,8.5,9", "columns 2, 3, 4 are taken"),
            (",0,1,2\n0,1.5,-2,30\n1,4.25,5,6\n2,7,8.5,9", "columns 2, 3, 4 are taken"),
            ("normal x,x,y,z\n1,1.5,-2,30\n0,4.25,5,6\n0,7,8.5,9", "“normal x” passed over"),
            ("id;Z (cm);X [mm];Y\n10;3;1,5;-2\n20;0,6;4,25;5\n30;0,9;7;8,5", "y has no unit of its own"),
            (
                "P1,1.5,-2,30\nP2,4.25,5,6\nP3,7,8.5,9\nTotal,12.75,11.5,45\nMean:,4.25,3.8,15",
                "total, and so are 1 more",
            ),
            ("1.5 -2 30\n4.25 5 6\n7 8.5 9\nEND", "line 4, “END”, is passed over as a footer"),
            ("40\n1.5 -2 30\n4.25 5 6\n7 8.5 9", "counts 40 points, but 3"),
            ("x (ells),y (ells),z (ells)\n1.5,-2,30\n4.25,5,6\n7,8.5,9", "“ells” is no known unit"),
        ] {
            assert_clean(text, 1.0, said);
        }
    }

    #[test]
    fn an_unlabelled_total_is_no_point_but_a_return_to_the_origin_is() {
        assert_eq!(read("1,2\n3,4\n5,1\n6,2\n15,9").0.len(), 4);
        assert_eq!(read("1,0\n0,1\n-1,0\n0,-1\n0,0").0.len(), 5);
    }

    #[test]
    fn a_unit_is_found_wherever_it_is_stated() {
        let rows = "1.5,-2,30\n4.25,5,6\n7,8.5,9";
        for (heading, unit_mm) in [
            ("x (inches),y (inches),z (inches)", 25.4),
            ("X_Feet,Y_Feet,Z_Feet", 304.8),
            ("x in meters,y in meters,z in meters", 1e3),
            ("x [µm],y [µm],z [µm]", 1e-3),
            ("x (\"),y (\"),z (\")", 25.4),
            ("x,y,z\nm,m,m", 1e3),
            ("x,y,z\n[in],[in],[in]", 25.4),
            ("cm,cm,cm", 10.0),
            ("# Units: inches\nx,y,z", 25.4),
            ("# units = in, as measured", 25.4),
            ("All dimensions in metres", 1e3),
            ("u (cm),v (cm),w (cm)", 10.0),
        ] {
            assert_clean(&format!("{heading}\n{rows}"), unit_mm, "");
        }
        assert_clean("# x (m) y (m) z (m)\n1.5 -2 30\n4.25 5 6\n7 8.5 9", 1e3, "");
        assert_clean("1.5in,-2in,30in\n4.25\",5 in,0.5 ft\n7in,8.5in,9in", 25.4, "");
        assert_clean("x,y,z,unit\n1.5,-2,30,cm\n42.5,50,60,mm\n7,8.5,9,cm", 10.0, "");
        assert_clean(&format!("x,y,z (m)\n{rows}"), 1e3, "x has no unit of its own, and is taken as m");
        assert_eq!(read("angle (deg),radius (in)\n0,1\n90,2").0[1], dvec3(90.0, 50.8, 0.0));
    }

    #[test]
    fn marks_between_thousands_are_no_decimal_marks() {
        let right = [dvec3(1250.0, 0.5, 0.0), dvec3(12_500.75, 3.0, 0.0)];
        assert_eq!(read("1,250\t0.5\n12,500.75\t3").0, right);
        assert_eq!(read("1.250;0,5\n12.500,75;3").0, right);
        assert_eq!(read("1,250;2,500\n3,125;4,000").0[0], dvec3(1.25, 2.5, 0.0));
    }

    #[test]
    fn a_bad_line_is_named() {
        for (text, cause) in [
            ("1 2 3\n4 5 6\n\n7 8\n1 1 1", "line 4: z is missing"),
            ("1 2 3O\n4 5 6\n7 8 9", "line 1: z is “3O”"),
            ("x,y\n0,O.5\n1,2\n3,4", "line 2: y is “O.5”"),
            ("zero,0.5\n1,2\n3,4", "line 1: x is “zero”"),
            ("1,2\n3,(4.5)\n5,6", "line 2: y is “(4.5)”"),
            ("0,O.5\n1,2\n3,4", "line 1: y is “O.5”"),
            ("x,y,z\n1.5,two\n4,5,6\n7,8,9", "line 2: y is “two”"),
            ("1.5 2\n4 5 6\n7 8 9", "line 1: z is missing"),
            ("1 2 3\n4 5 6\n7 8 9\n1 2", "line 4: z is missing"),
            ("1,2\n4,5,6\n7,8\n9,9", "line 2: there is a third number"),
            ("1,2,3\n4,nan,6\n7,8,9", "line 2: y is “nan”"),
            ("x,y,z\n#DIV/0!,2,3\n4,5,6\n7,8,9", "line 2: x is “#DIV/0!”"),
            ("1;2;3\n#N/A;#N/A;#N/A\n7;8;9", "line 2: x is “#N/A”"),
            ("only words", "no line with"),
        ] {
            let error = super::read(text).err().unwrap_or_default();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
