//! Point files: PLY, and tables of numbers as people save them.

use std::path::Path;

use glam::DVec3;

use crate::{MeshFormat, ReadError, container, limits, triangles};

/// So many lines from the end say how a table is laid out.
const SAMPLE: usize = 50;

/// Reads the vertices of a PLY file, or a table with a point on each line. Two columns are x and y.
///
/// Columns may be parted by commas, semicolons, tabs or spaces, and decimals by a point or a comma. Titles,
/// comments, blank lines, labels, a column that only counts the lines, and further columns are passed over.
/// A header may name the columns x, y and z, with a unit; otherwise they are millimetres.
pub fn read_points(path: &Path) -> Result<Vec<DVec3>, ReadError> {
    let bytes = container::load(path)?;
    if triangles::recognise(&bytes, path) == Some(MeshFormat::Ply) {
        return triangles::ply_points(&bytes);
    }
    let unpacked = container::unpack(&bytes)?;
    if let Some(damage) = unpacked.damage {
        return Err(ReadError::Archive(damage.message));
    }
    table(&String::from_utf8_lossy(&unpacked.bytes))
}

/// A line's fields. A space stands for any run of white space.
fn fields(line: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let parts = line.split(|own: char| {
        quoted ^= own == '"';
        !quoted && if separator == ' ' { own.is_whitespace() } else { own == separator }
    });
    parts
        .filter(|field| separator != ' ' || !field.is_empty())
        .map(|field| field.trim().trim_matches('"').trim())
        .collect()
}

fn number(field: &str) -> Option<f64> {
    let parse = |text: &str| fast_float2::parse(text).ok().filter(|own: &f64| own.abs() <= limits::LENGTH_MM);
    parse(field)
        .or_else(|| parse(&field.replace(',', ".").replace('−', "-")).filter(|_| !field.ends_with(',')))
}

/// The columns that hold the numbers of a line's first run of them.
fn numeric_run(fields: &[&str]) -> std::ops::Range<usize> {
    let first = fields.iter().position(|own| number(own).is_some()).unwrap_or(0);
    first..first + fields[first..].iter().take_while(|own| number(own).is_some()).count()
}

/// The columns that a header calls x, y and perhaps z, each with its unit in millimetres.
fn named_columns(fields: &[&str]) -> Option<Vec<(usize, f64)>> {
    let column = |axis: &str| {
        fields.iter().enumerate().find_map(|(index, field)| {
            let lower = field.to_lowercase();
            let words = Vec::from_iter(
                lower.split(|own: char| !own.is_alphanumeric()).filter(|word| !word.is_empty()),
            );
            let units = [
                ("m", 1000.0),
                ("cm", 10.0),
                ("in", 25.4),
                ("inch", 25.4),
                ("um", 1e-3),
                ("µm", 1e-3),
                ("ft", 304.8),
            ];
            words.contains(&axis).then(|| {
                (index, units.iter().find(|unit| words.contains(&unit.0)).map_or(1.0, |unit| unit.1))
            })
        })
    };
    Some(Vec::from_iter([column("x")?, column("y")?].into_iter().chain(column("z"))))
        .filter(|own| own[0].0 != own[1].0)
}

/// Whether a line begins with what a spreadsheet shows for a formula that failed, such as `#DIV/0!`.
fn is_failed_cell(line: &str) -> bool {
    let cell = line.split([',', ';', '\t', ' ']).next().and_then(|own| own.strip_prefix('#')).unwrap_or("");
    cell == "N/A" || (cell.len() > 3 && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase))
}

fn table(text: &str) -> Result<Vec<DVec3>, ReadError> {
    let is_blank = |line: &str| line.chars().all(|own| own.is_whitespace() || ",;\"".contains(own));
    let is_comment =
        |line: &str| (line.starts_with(['#', '%']) || line.starts_with("//")) && !is_failed_cell(line);
    let lines = Vec::from_iter(triangles::lines(text).filter(|own| !is_blank(own.1)));
    let sample =
        Vec::from_iter(lines.iter().rev().filter(|own| !is_comment(own.1)).take(SAMPLE).map(|own| own.1));
    // A comma is the last choice, as it may be a decimal one.
    let fit = |&separator: &char| {
        sample.iter().filter(|line| numeric_run(&fields(line, separator)).len() > 1).count()
    };
    let separator = [',', ' ', '\t', ';'].into_iter().max_by_key(fit).filter(|own| fit(own) > 0);
    let separator = separator
        .ok_or_else(|| ReadError::Points("the file has no line with two or three numbers on it".into()))?;
    let rows = Vec::from_iter(
        sample.iter().map(|line| fields(line, separator)).filter(|own| numeric_run(own).len() > 1),
    );
    let mut runs = Vec::from_iter(rows.iter().map(|own| numeric_run(own)));
    runs.sort_by_key(|run| (run.start, run.end));
    let mut run = runs.swap_remove(runs.len() / 2);

    let is_data = |line: &str| {
        fields(line, separator).iter().skip(run.start).take(3).filter(|own| number(own).is_some()).count()
            >= run.len().clamp(3, 4) - 1
            && fields(line, separator).len() >= run.end.min(run.start + 3)
    };
    let first = lines
        .iter()
        .position(|own| is_failed_cell(own.1) || (!is_comment(own.1) && is_data(own.1)))
        .unwrap_or(0);
    let counter = |row: &Vec<&str>| row.get(run.start).and_then(|own| own.parse::<u64>().ok());
    let counts = rows.len() > 2
        && rows
            .windows(2)
            .all(|pair| counter(&pair[1]).is_some_and(|own| Some(own + 1) == counter(&pair[0])));
    run.start += usize::from(counts && matches!(run.len(), 4 | 7));
    let header =
        lines[..first].last().map(|own| fields(own.1.trim_start_matches(['#', '%', '/', ' ']), separator));
    let columns = header
        .filter(|own| rows.iter().any(|row| row.len() == own.len()))
        .and_then(|own| named_columns(&own));
    let columns = columns.unwrap_or_else(|| run.take(3).map(|index| (index, 1.0)).collect());

    let point = |&(line, text): &(usize, &str)| {
        let (fields, mut point) = (fields(text, separator), DVec3::ZERO);
        for (axis, &(column, unit)) in columns.iter().enumerate() {
            point[axis] = unit
                * fields.get(column).and_then(|own| number(own)).ok_or_else(|| {
                    let shown = |own: &str| String::from_iter(own.chars().take(40));
                    let cause = fields.get(column).map_or("is missing".into(), |own| {
                        format!("is “{}”, which is no usable number", shown(own))
                    });
                    ReadError::Points(format!("line {line}: {} {cause}", ["x", "y", "z"][axis]))
                })?;
        }
        Ok(point)
    };
    lines[first..].iter().filter(|own| !is_comment(own.1)).map(point).collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::table;

    #[test]
    fn tables_as_people_save_them_give_the_same_points() {
        let clean = [dvec3(1.5, -2.0, 30.0), dvec3(4.25, 5.0, 6.0), dvec3(7.0, 8.5, 9.0)];
        for text in [
            "1.5 -2 30\n4.25 5 6\n7 8.5 9",
            "\u{feff}x,y,z\r\n1.5,-2,30\r\n\r\n4.25,5,6\r\n7,8.5,9\r\n,,\r\n",
            "1.5, -2, 30\n4.25, 5, 6\n7, 8.5, 9",
            "Scan 12 of 2031\nsep=;\n1,5;-2;3E1\n4,25;5;6\n7;8,5;9",
            "1,5\t−2\t30\t0,1\t0,2\t0,3\r4,25\t5\t6\t0\t0\t1\r7\t8,5\t9\t1\t0\t0",
            "\"1,5\",\"-2\",\"30\"\n\"4,25\",\"5\",\"6\"\n\"7\",\"8,5\",\"9\"",
            "3\n# a comment\n1 1.5 -2 30\n2 4.25 5 6\n3 7 8.5 9",
            "P1,1.5,-2,30,ok\nP2,4.25,5,6,\nP3,7,8.5,9,redo",
            "id;Z (cm);X [mm];Y\n10;3;1,5;-2\n20;0,6;4,25;5\n30;0,9;7;8,5",
        ] {
            let points = table(text).unwrap_or_else(|cause| panic!("{text}: {cause}"));
            assert!(
                points.len() == 3 && points.iter().zip(clean).all(|(a, b)| a.distance(b) < 1e-12),
                "{text}: {points:?}"
            );
        }
        assert_eq!(
            table("angle,radius\n0,20\n90,25").unwrap(),
            [dvec3(0.0, 20.0, 0.0), dvec3(90.0, 25.0, 0.0)]
        );
    }

    #[test]
    fn a_bad_line_is_named() {
        for (text, cause) in [
            ("1 2 3\n4 5 6\n\n7 8\n1 1 1", "line 4: z is missing"),
            ("1 2 3O\n4 5 6\n7 8 9", "line 1: z is “3O”"),
            ("1,2,3\n4,nan,6\n7,8,9", "line 2: y is “nan”"),
            ("x,y,z\n#DIV/0!,2,3\n4,5,6\n7,8,9", "line 2: x is “#DIV/0!”"),
            ("1;2;3\n#N/A;#N/A;#N/A\n7;8;9", "line 2: x is “#N/A”"),
            ("only words", "no line with"),
        ] {
            assert!(table(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
