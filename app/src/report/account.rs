//! Reviews as the JSON, HTML and CSV reports have them.

use glam::DVec3;
use planish_check::{Code, Deviation, Finding, Profile, Repair};
use serde::Serialize;

use super::pictures::Picture;
use super::review::{Review, Tally};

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
    pub(super) measured: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) threshold: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) at: Option<[f64; 3]>,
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
#[derive(Default, Serialize)]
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
            let entry = |found: &Deviation| DeviationEntry { worst: found.worst_mm, at: found.at.to_array() };
            let [to_source, from_source] = comparison.deviations.each_ref().map(entry);
            ComparisonEntry { source, scale: comparison.scale, to_source, from_source }
        });
        let tally = Tally::of(&review.findings);
        let findings = review.findings.iter().map(Entry::from).collect();
        Self {
            file,
            verdict: tally.verdict().0.to_lowercase(),
            tally,
            comparison,
            findings,
            ..Self::default()
        }
    }

    pub(crate) fn unreadable(file: String, cause: String) -> Self {
        Self { file, verdict: "unreadable".into(), error: Some(cause), ..Self::default() }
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
    pub(super) profile: &'a str,
    /// The threshold of each code that has one.
    pub(super) thresholds: std::collections::BTreeMap<&'static str, f64>,
    #[serde(skip)]
    pub(super) accounts: &'a [Account],
}

impl<'a> Report<'a> {
    /// `as_list` keeps a lone file in the list, as for a folder that happens to hold one.
    pub(crate) fn new(accounts: &'a [Account], as_list: bool, profile: &'a Profile) -> Self {
        let files = accounts.len();
        let unreadable = accounts.iter().filter(|account| account.error.is_some()).count();
        let not_sound = accounts.iter().filter(|account| account.tally.errors > 0).count();
        let thresholds = Code::ALL.iter().map(|&code| (code.text(), profile.threshold(code)));
        Self {
            only: accounts.first().filter(|_| !as_list),
            summary: Summary { files, sound: files - not_sound - unreadable, not_sound, unreadable },
            files: as_list.then_some(accounts),
            profile: profile.name(),
            thresholds: thresholds.filter(|(_, limit)| *limit > 0.0).collect(),
            accounts,
        }
    }
}
