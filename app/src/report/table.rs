//! The findings as CSV, one to a row.

use std::io::{self, Write};

use super::account::{Account, Entry};

const COLUMNS: [&str; 14] = [
    "file",
    "number",
    "cause",
    "severity",
    "code",
    "part",
    "entities",
    "message",
    "measured",
    "threshold",
    "unit",
    "x",
    "y",
    "z",
];

/// Text that a spreadsheet will not take for a formula.
fn plain(text: &str) -> String {
    let risky = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    format!("{}{text}", if risky { "'" } else { "" })
}

pub(super) fn write(out: &mut dyn Write, accounts: &[Account]) -> io::Result<()> {
    // Spreadsheets take a file for UTF-8 only if it says so.
    out.write_all("\u{feff}".as_bytes())?;
    let mut table = csv::Writer::from_writer(out);
    table.write_record(COLUMNS)?;
    for account in accounts {
        if account.findings.is_empty() {
            let mut row: [String; 14] = Default::default();
            row[0] = plain(&account.file);
            row[3].clone_from(&account.verdict);
            row[7] = plain(account.error.as_deref().unwrap_or_default());
            table.write_record(row)?;
        }
        let mut pending = Vec::from_iter(account.findings.iter().rev().map(|entry| (entry, None)));
        let mut number = 0;
        while let Some((entry, cause)) = pending.pop() {
            number += 1;
            table.write_record(row(&account.file, number, cause, entry))?;
            pending.extend(entry.consequences.iter().rev().map(|entry| (entry, Some(number))));
        }
    }
    table.flush()
}

fn row(file: &str, number: usize, cause: Option<usize>, entry: &Entry) -> [String; 14] {
    let figure = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
    let [x, y, z] = [0, 1, 2].map(|axis| figure(entry.at.map(|at| at[axis])));
    let entities = Vec::from_iter(entry.entities.iter().map(|id| format!("#{id}"))).join(" ");
    let cause = cause.map(|cause| cause.to_string()).unwrap_or_default();
    let unit = entry.unit.unwrap_or_default().into();
    let (measured, threshold) = (figure(entry.measured), figure(entry.threshold));
    [
        plain(file),
        number.to_string(),
        cause,
        entry.severity.into(),
        entry.code.into(),
        plain(&entry.part),
        entities,
        plain(&entry.message),
        measured,
        threshold,
        unit,
        x,
        y,
        z,
    ]
}
