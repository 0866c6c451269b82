//! What a file says about its products besides their shapes, and whether that keeps the standard's rules.

mod analyses;
mod approvals;
mod elements;
mod packages;
mod systems;

use planish_model::SourceId;

use super::Records;
use super::item::Item;

/// What a file says about its products besides their shapes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Related {
    /// Each product's versions, with their approvals, people, dates and documents.
    pub versions: Vec<Line>,
    /// The data of ISO 10303-107, -53, -1601 and -61 that the file has.
    pub topics: Vec<Topic>,
    /// The rules of those parts, for each record that they apply to.
    pub rulings: Vec<Ruling>,
}

/// An outline of one kind of data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Topic {
    /// What it is about, with the part of the standard.
    pub title: &'static str,
    /// Never empty.
    pub lines: Vec<Line>,
}

/// One line of an outline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// It belongs to the last line before it that is less deep.
    pub depth: usize,
    /// What it says.
    pub text: String,
    /// The record that says so.
    pub record: SourceId,
    /// The products, bodies, faces, edges or vertices that it is about.
    pub about: Vec<SourceId>,
    /// Whether it is one of several shapes of one thing, of which people see one at a time.
    pub is_alternative: bool,
}

/// How one record stands with one rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ruling {
    /// The part of the standard, the entity and the rule, such as `10303-107 node WR1`.
    pub rule: &'static str,
    /// The record.
    pub record: SourceId,
    /// Whether it keeps the rule.
    pub outcome: Outcome,
    /// What the rule asks.
    pub requirement: &'static str,
}

/// Whether a record keeps a rule, from the worst down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// It breaks it.
    Fail,
    /// It goes against the standard's prose, but against no formal rule.
    Warning,
    /// The standard does not print the rule's function, or we cannot tell.
    NotChecked,
    /// It keeps it.
    Pass,
}

impl Outcome {
    /// `fail`, `warning`, `not checked` or `pass`.
    pub fn text(self) -> &'static str {
        match self {
            Self::Fail => "fail",
            Self::Warning => "warning",
            Self::NotChecked => "not checked",
            Self::Pass => "pass",
        }
    }
}

impl From<bool> for Outcome {
    fn from(holds: bool) -> Self {
        if holds { Self::Pass } else { Self::Fail }
    }
}

/// An outline as it is written.
#[derive(Default)]
struct Outline {
    lines: Vec<Line>,
    rulings: Vec<Ruling>,
}

impl Outline {
    fn say(&mut self, depth: usize, item: &Item, about: &[SourceId], text: impl Into<String>) -> &mut Line {
        let line =
            Line { depth, text: text.into(), record: item.id, about: about.into(), is_alternative: false };
        self.lines.push_mut(line)
    }

    fn rule(
        &mut self,
        rule: &'static str,
        item: &Item,
        outcome: impl Into<Outcome>,
        requirement: &'static str,
    ) {
        self.rulings.push(Ruling { rule, record: item.id, outcome: outcome.into(), requirement });
    }
}

/// Those of some words that are not empty.
fn joined(words: impl IntoIterator<Item = String>, between: &str) -> String {
    Vec::from_iter(words.into_iter().filter(|word| !word.trim().is_empty())).join(between)
}

impl Records {
    /// Gathers versions, approvals, analyses, altered packages and notes, and checks their rules.
    pub fn related(&self) -> Related {
        type Writer = fn(&Records, &mut Outline);
        let topics: [(&str, Writer); 4] = [
            ("Finite elements (ISO 10303-107)", elements::write),
            ("Analyses (ISO 10303-53)", analyses::write),
            ("Altered packages (ISO/TS 10303-1601)", packages::write),
            ("Notes and system models (ISO 10303-61)", systems::write),
        ];
        let mut outline = Outline::default();
        approvals::write(self, &mut outline);
        let mut related = Related { versions: std::mem::take(&mut outline.lines), ..Related::default() };
        for (title, write) in topics {
            write(self, &mut outline);
            let lines = std::mem::take(&mut outline.lines);
            related.topics.extend((!lines.is_empty()).then_some(Topic { title, lines }));
        }
        related.rulings = outline.rulings;
        related.rulings.sort_by_key(|ruling| ruling.outcome);
        related
    }
}
