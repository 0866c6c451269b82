//! What a check says.

use std::fmt;

use glam::DVec3;
use planish_model::{Element, SourceId};

use crate::Code;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Worth knowing.
    Info,
    /// The model is valid, but may trouble another system.
    Warning,
    /// The model is not sound.
    Error,
}

/// What a measured value and a threshold are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// A length.
    Millimetre,
    /// An angle.
    Degree,
    /// A share.
    Percent,
    /// A bare number.
    Count,
}

/// Where in the model something is.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    /// An index among the model's placed bodies: the first copy, where there are several.
    pub body: usize,
    /// What to highlight, the culprit first.
    pub pieces: Vec<Element>,
}

/// One thing to act on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub level: Level,
    /// The records concerned, the culprits first.
    pub entities: Vec<SourceId>,
    /// What is wrong and by how much, as a clause.
    pub message: String,
    /// The value that was found.
    pub measured: Option<f64>,
    /// The value that is allowed.
    pub threshold: Option<f64>,
    /// The worst place, in the model's coordinates.
    pub at: Option<DVec3>,
    /// What it is about, if that is shown.
    pub site: Option<Site>,
    /// The name of the part that it is in; may be empty.
    pub part: String,
    /// What follows from it, and goes when it is mended.
    pub consequences: Vec<Finding>,
}

impl Level {
    /// As reports and profiles spell it.
    pub fn text(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl Unit {
    /// Its symbol; empty for a bare number.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Millimetre => "mm",
            Self::Degree => "°",
            Self::Percent => "%",
            Self::Count => "",
        }
    }

    /// A value to three significant digits or so, with the symbol.
    pub fn show(self, value: f64) -> impl fmt::Display {
        let decimals = (2.0 - value.abs().max(1e-10).log10().floor()).max(0.0) as usize;
        let text = format!("{value:.decimals$}");
        let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
        format!("{text}{}{}", if self == Self::Millimetre { " " } else { "" }, self.symbol())
    }
}

/// A length for a message.
pub(crate) fn mm(length: f64) -> impl fmt::Display {
    Unit::Millimetre.show(length)
}

/// A record for a message: `face #12`, or `a face` if it has no id.
pub(crate) fn named(noun: &str, id: SourceId) -> String {
    match id.get() {
        Some(_) => format!("{noun} {id}"),
        None => format!("{} {noun}", if noun.starts_with(['a', 'e', 'o']) { "an" } else { "a" }),
    }
}

impl Finding {
    /// At the code's own severity, until a profile is applied.
    pub(crate) fn new(code: Code, entities: impl IntoIterator<Item = SourceId>, message: String) -> Self {
        Self {
            code,
            level: code.default_level(),
            entities: entities.into_iter().filter(|id| id.get().is_some()).collect(),
            message,
            measured: None,
            threshold: None,
            at: None,
            site: None,
            part: String::new(),
            consequences: Vec::new(),
        }
    }

    /// The unit of `measured` and `threshold`.
    pub fn unit(&self) -> Option<Unit> {
        self.code.default_threshold().map(|threshold| threshold.1)
    }

    pub(crate) fn measuring(self, measured: f64) -> Self {
        Self { measured: Some(measured), ..self }
    }

    pub(crate) fn at(self, point: DVec3) -> Self {
        Self { at: Some(point), ..self }
    }

    pub(crate) fn on(self, body: usize, pieces: impl IntoIterator<Item = Element>) -> Self {
        Self { site: Some(Site { body, pieces: pieces.into_iter().collect() }), ..self }
    }

    /// A lesser case of its code, which is at most a warning.
    pub(crate) fn mild(self) -> Self {
        Self { level: self.level.min(Level::Warning), ..self }
    }

    pub(crate) fn pieces(&self) -> &[Element] {
        self.site.as_ref().map_or(&[], |site| &site.pieces)
    }

    /// Changes it and all its consequences.
    pub(crate) fn each(&mut self, change: &mut impl FnMut(&mut Self)) {
        change(self);
        self.consequences.iter_mut().for_each(|consequence| consequence.each(change));
    }
}
