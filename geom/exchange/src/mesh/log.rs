//! What a reader of meshes has to say: where the file is damaged, and what it passed over.

use std::fmt::Display;

use glam::DVec3;
use planish_mesh::fill_polygon;
use planish_model::{Problem, ProblemKind, Severity, SourceId};

use crate::limits;

/// So many kinds of skipped thing are named one by one.
const LISTED_KINDS: usize = 20;

#[derive(Default)]
pub(crate) struct Log {
    problems: Vec<Problem>,
    damaged: usize,
    tallies: Vec<Tally>,
}

/// Something that may happen many times.
struct Tally {
    severity: Severity,
    what: String,
    first: String,
    count: usize,
}

impl Log {
    /// Lists the first few places where the file is damaged, and counts the rest.
    pub(crate) fn damage(&mut self, message: impl FnOnce() -> String) {
        self.damaged += 1;
        if self.damaged <= limits::LISTED_SYNTAX_ERRORS {
            self.problems.push(Problem::error(ProblemKind::Syntax, SourceId::default(), message()));
        }
    }

    pub(crate) fn is_damaged(&self) -> bool {
        self.damaged > 0
    }

    pub(crate) fn warn(&mut self, kind: ProblemKind, message: impl Into<String>) {
        self.problems.push(Problem::warning(kind, SourceId::default(), message));
    }

    /// Counts something that is passed over at no cost to the shape.
    pub(crate) fn skip(&mut self, what: &str, place: impl Display) {
        self.count(Severity::Warning, what, place);
    }

    /// Counts something that leaves the shape incomplete or approximate.
    pub(crate) fn lose(&mut self, what: &str, place: impl Display) {
        self.count(Severity::Error, what, place);
    }

    fn count(&mut self, severity: Severity, what: &str, place: impl Display) {
        let is_new = self.tallies.iter().all(|tally| tally.what != what);
        let what =
            if is_new && self.tallies.len() >= LISTED_KINDS { "other things are passed over" } else { what };
        match self.tallies.iter_mut().find(|tally| tally.what == what) {
            Some(tally) => (tally.count, tally.severity) = (tally.count + 1, tally.severity.max(severity)),
            None => {
                self.tallies.push(Tally { severity, what: what.into(), first: place.to_string(), count: 1 })
            }
        }
    }

    /// Triangles that fill a polygon, as indices of its corners.
    pub(crate) fn fill(&mut self, corners: &[DVec3], place: impl Display) -> Vec<[usize; 3]> {
        let filling = fill_polygon(corners);
        if filling.crossed {
            self.lose("polygons that cross themselves are filled with overlapping triangles", place);
        }
        filling.triangles
    }

    pub(crate) fn finish(mut self) -> Vec<Problem> {
        if let more @ 1.. = self.damaged.saturating_sub(limits::LISTED_SYNTAX_ERRORS) {
            let message = format!("the file is damaged in {more} more places");
            self.problems.push(Problem::error(ProblemKind::Syntax, SourceId::default(), message));
        }
        self.problems.extend(self.tallies.into_iter().map(|Tally { severity, what, first, count }| {
            let places = if count == 1 { first } else { format!("{count} of them, from {first} on") };
            let message = format!("{what} ({places})");
            Problem { kind: ProblemKind::Unsupported, severity, id: SourceId::default(), message }
        }));
        self.problems
    }
}
