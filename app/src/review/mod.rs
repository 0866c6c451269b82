//! A review of one model, for the command line and the window alike, and reports of any number of them.

mod html;
mod pictures;
mod table;

use std::io;
use std::path::Path;

use glam::DVec3;
use planish_check::{Code, Comparison, Finding, Level, Profile, Repair, check, compare};
use planish_exchange::{Source, write_atomically};
use planish_model::{Model, Progress};
use serde::Serialize;

pub(crate) use self::pictures::{Picture, Studio, close_up};

/// What a model is checked by.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub(crate) profile: &'a Profile,
    /// The file whose records are checked too, if the model is still as it was read from there.
    pub(crate) origin: Option<&'a Source>,
    /// The model that it was converted from.
    pub(crate) against: Option<&'a Model>,
}

pub(crate) struct Review {
    /// The worst first.
    pub(crate) findings: Vec<Finding>,
    /// Without its findings, which are among the others.
    pub(crate) comparison: Option<Comparison>,
}

pub(crate) fn review(model: &Model, terms: Terms, progress: &Progress) -> Result<Review, String> {
    let audit =
        terms.origin.map(|origin| origin.audit(progress)).transpose().map_err(|error| error.to_string())?;
    let mut findings =
        check(model, audit.as_ref(), terms.profile, progress).map_err(|error| error.to_string())?;
    let comparison = terms.against.map(|source| compare(model, source, terms.profile, progress));
    let mut comparison = comparison.transpose().map_err(|error| error.to_string())?;
    findings
        .splice(0..0, comparison.iter_mut().flat_map(|comparison| std::mem::take(&mut comparison.findings)));
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.level));
    Ok(Review { findings, comparison })
}

/// Reads a profile's file.
pub(crate) fn read_profile(path: &Path) -> Result<Profile, String> {
    let text = planish_exchange::read_text(path).map_err(|error| error.to_string())?;
    Profile::parse(&text).map_err(|error| error.to_string())
}

/// How many findings there are of each severity, without their consequences.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Tally {
    pub(crate) errors: usize,
    pub(crate) warnings: usize,
    pub(crate) infos: usize,
}

impl Tally {
    pub(crate) fn of(findings: &[Finding]) -> Self {
        let count = |level: Level| findings.iter().filter(|finding| finding.level == level).count();
        Self { errors: count(Level::Error), warnings: count(Level::Warning), infos: count(Level::Info) }
    }

    /// The verdict, and the counts that it rests on.
    pub(crate) fn verdict(self) -> (&'static str, String) {
        let counts = [(self.errors, "error"), (self.warnings, "warning"), (self.infos, "remark")];
        let counts = counts
            .iter()
            .filter(|own| own.0 > 0)
            .map(|(count, noun)| format!("{count} {noun}{}", if *count == 1 { "" } else { "s" }));
        let counts = Some(Vec::from_iter(counts).join(", "))
            .filter(|text| !text.is_empty())
            .unwrap_or("no findings".into());
        (if self.errors > 0 { "Not sound" } else { "Sound" }, counts)
    }
}

/// A finding as the reports have it.
#[derive(Serialize)]
pub(crate) struct Entry {
    pub(crate) code: &'static str,
    pub(crate) title: &'static str,
    pub(crate) severity: &'static str,
    pub(crate) entities: Vec<u64>,
    pub(crate) message: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) part: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    measured: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    threshold: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<[f64; 3]>,
    pub(crate) consequences: Vec<Entry>,
}

impl From<&Finding> for Entry {
    fn from(finding: &Finding) -> Self {
        Self {
            code: finding.code.text(),
            title: finding.code.title(),
            severity: finding.level.text(),
            entities: finding.entities.iter().map(|id| id.0).collect(),
            message: finding.message.clone(),
            part: finding.part.clone(),
            measured: finding.measured,
            threshold: finding.threshold,
            unit: finding.measured.and(finding.unit()).map(|unit| unit.symbol()),
            at: finding.at.as_ref().map(DVec3::to_array),
            consequences: finding.consequences.iter().map(Self::from).collect(),
        }
    }
}

/// A repair as the reports have it.
#[derive(Serialize)]
pub(crate) struct RepairEntry {
    entities: Vec<u64>,
    message: String,
    moved: f64,
    at: [f64; 3],
}

impl From<&Repair> for RepairEntry {
    fn from(repair: &Repair) -> Self {
        Self {
            entities: repair.entities.iter().map(|id| id.0).collect(),
            message: repair.message.clone(),
            moved: repair.moved_mm,
            at: repair.at.to_array(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct DeviationEntry {
    pub(crate) worst: f64,
    at: [f64; 3],
}

#[derive(Serialize)]
pub(crate) struct ComparisonEntry {
    pub(crate) source: String,
    scale: f64,
    pub(crate) to_source: DeviationEntry,
    pub(crate) from_source: DeviationEntry,
}

/// One file as the reports have it.
#[derive(Serialize)]
pub(crate) struct Account {
    pub(crate) file: String,
    /// `sound`, `not sound` or `unreadable`.
    pub(crate) verdict: String,
    /// Why it could not be checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    #[serde(flatten)]
    pub(crate) tally: Tally,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) comparison: Option<ComparisonEntry>,
    pub(crate) findings: Vec<Entry>,
    /// What was done to it just before.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) repairs: Vec<RepairEntry>,
    /// How it was before those repairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) before: Option<Box<Account>>,
    #[serde(skip)]
    pub(crate) pictures: Vec<Picture>,
}

impl Account {
    /// `source` names what it was compared with.
    pub(crate) fn of(file: String, review: &Review, source: Option<String>) -> Self {
        let comparison = review.comparison.as_ref().zip(source).map(|(comparison, source)| {
            let [to_source, from_source] = comparison
                .deviations
                .each_ref()
                .map(|own| DeviationEntry { worst: own.worst_mm, at: own.at.to_array() });
            ComparisonEntry { source, scale: comparison.scale, to_source, from_source }
        });
        let (tally, findings) =
            (Tally::of(&review.findings), review.findings.iter().map(Entry::from).collect());
        Self {
            file,
            verdict: tally.verdict().0.to_lowercase(),
            error: None,
            tally,
            comparison,
            findings,
            repairs: Vec::new(),
            before: None,
            pictures: Vec::new(),
        }
    }

    pub(crate) fn unreadable(file: String, cause: String) -> Self {
        let (tally, verdict) = (Tally::default(), "unreadable".into());
        Self {
            file,
            verdict,
            error: Some(cause),
            tally,
            comparison: None,
            findings: Vec::new(),
            repairs: Vec::new(),
            before: None,
            pictures: Vec::new(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Summary {
    pub(crate) files: usize,
    pub(crate) sound: usize,
    pub(crate) not_sound: usize,
    pub(crate) unreadable: usize,
}

/// The whole of a report. With one file, its fields stand at the top too.
#[derive(Serialize)]
pub(crate) struct Report<'a> {
    #[serde(flatten)]
    only: Option<&'a Account>,
    pub(crate) summary: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<&'a [Account]>,
    profile: &'a str,
    /// The threshold of each code that has one.
    thresholds: std::collections::BTreeMap<&'static str, f64>,
    #[serde(skip)]
    accounts: &'a [Account],
}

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

impl<'a> Report<'a> {
    /// `as_list` keeps a lone file in the list, as for a folder that happens to hold one.
    pub(crate) fn new(accounts: &'a [Account], as_list: bool, profile: &'a Profile) -> Self {
        let (files, unreadable) = (accounts.len(), accounts.iter().filter(|own| own.error.is_some()).count());
        let not_sound = accounts.iter().filter(|own| own.tally.errors > 0).count();
        let thresholds =
            Code::ALL.iter().map(|&code| (code.text(), profile.threshold(code))).filter(|own| own.1 > 0.0);
        Self {
            only: accounts.first().filter(|_| !as_list),
            summary: Summary { files, sound: files - not_sound - unreadable, not_sound, unreadable },
            files: as_list.then_some(accounts),
            profile: profile.name(),
            thresholds: thresholds.collect(),
            accounts,
        }
    }

    pub(crate) fn write(&self, path: &Path, format: ReportFormat) -> io::Result<()> {
        write_atomically(path, |out| self.fill(out, format))
    }

    pub(crate) fn fill(&self, out: &mut dyn io::Write, format: ReportFormat) -> io::Result<()> {
        match format {
            ReportFormat::Html => html::write(out, self),
            ReportFormat::Csv => table::write(out, self.accounts),
            ReportFormat::Json => {
                serde_json::to_writer_pretty(&mut *out, &crate::cli::versioned(self))?;
                writeln!(out)
            }
        }
    }
}
