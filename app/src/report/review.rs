//! A review of one model: its check, and its comparison with a source.

use std::path::Path;

use planish_check::{Comparison, Finding, Level, Profile, check, compare};
use planish_exchange::Source;
use planish_model::{Model, Progress};
use serde::Serialize;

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
        let words = |(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let counts = Vec::from_iter(counts.into_iter().filter(|(count, _)| *count > 0).map(words));
        let counts = if counts.is_empty() { "no findings".into() } else { counts.join(", ") };
        (if self.errors > 0 { "Not sound" } else { "Sound" }, counts)
    }
}
