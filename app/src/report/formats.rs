//! The files that a report of reviews is saved as.

use std::io;
use std::path::Path;

use planish_exchange::write_atomically;

use super::account::Report;
use super::json::versioned;
use super::{html, table};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ReportFormat {
    Html,
    Csv,
    Json,
}

impl ReportFormat {
    pub(crate) fn from_path(path: &Path) -> Result<Self, &'static str> {
        match path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase().as_str() {
            "html" | "htm" => Ok(Self::Html),
            "csv" => Ok(Self::Csv),
            "json" => Ok(Self::Json),
            _ => Err("the name of a report must end in .html, .csv or .json"),
        }
    }
}

impl Report<'_> {
    pub(crate) fn write(&self, path: &Path, format: ReportFormat) -> io::Result<()> {
        write_atomically(path, |out| self.fill(out, format))
    }

    pub(crate) fn fill(&self, out: &mut dyn io::Write, format: ReportFormat) -> io::Result<()> {
        match format {
            ReportFormat::Html => html::write(out, self),
            ReportFormat::Csv => table::write(out, self.accounts),
            ReportFormat::Json => {
                serde_json::to_writer_pretty(&mut *out, &versioned(self))?;
                writeln!(out)
            }
        }
    }
}
