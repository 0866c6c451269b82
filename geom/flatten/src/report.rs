//! What flattening gives besides the pattern.

use glam::{DVec2, DVec3};
use planish_kernel::point_text;
use planish_model::{Problem, Severity};

use crate::{Pattern, Strain};

/// A pattern, and the account of it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Flattened {
    /// The pattern.
    pub pattern: Pattern,
    /// Its strain. That of sheet metal is the neutral layer's.
    pub strain: Strain,
    /// The tolerance that was used.
    pub tolerance_mm: f64,
    /// One for each body that was unfolded as sheet metal.
    pub sheets: Vec<Sheet>,
    /// What a paper's method measures of its own work.
    pub figures: Vec<Figure>,
    /// The fields of Yu's methods.
    pub development: Option<Development>,
    /// What was repaired, assumed or not achieved.
    pub notes: Vec<Note>,
    /// The faces that are missing or only approximate.
    pub problems: Vec<Problem>,
}

/// Something that whoever cuts the pattern should know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// An error means that the pattern is not what was asked for.
    pub severity: Severity,
    /// What happened, and where.
    pub message: String,
    /// The place on the model, if there is one.
    pub at: Option<DVec3>,
}

impl Note {
    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, message: message.into(), at: None }
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, ..Self::warning(message) }
    }

    /// `message` is given the place as messages name it.
    pub(crate) fn warning_at(at: DVec3, message: impl FnOnce(String) -> String) -> Self {
        Self { at: Some(at), ..Self::warning(message(point_text(at))) }
    }

    pub(crate) fn error_at(at: DVec3, message: impl FnOnce(String) -> String) -> Self {
        Self { severity: Severity::Error, ..Self::warning_at(at, message) }
    }
}

/// A body that was unfolded as sheet metal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// The body's index in [`planish_model::Model::placed_bodies`].
    pub body: usize,
    /// Its thickness.
    pub thickness_mm: f64,
    /// How many features could not be unfolded, and are marked.
    pub formed_features: usize,
}

/// One number that a method reports.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// Its stable name.
    pub key: &'static str,
    /// Its name for people.
    pub label: &'static str,
    /// The number.
    pub value: f64,
    /// `mm`, `mm²`, `1/mm²`, empty for a count, or `%` for a share, which `value` holds as a fraction.
    pub unit: &'static str,
}

impl Figure {
    pub(crate) fn new(key: &'static str, label: &'static str, value: f64, unit: &'static str) -> Self {
        Self { key, label, value, unit }
    }
}

/// A minimum-strain development on its grid, over the box of parameters round the face.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Development {
    /// The nodes along each side.
    pub grid: usize,
    /// Row by row, with v running fastest.
    pub nodes: Vec<DevelopmentNode>,
    /// For each vertex of the pattern's only piece: the two strains and their two gradients, interpolated.
    pub at_vertices: Vec<[f64; 4]>,
}

/// One node of a [`Development`]. Pairs are along u and v, or along the greatest and least curvature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DevelopmentNode {
    /// The surface's parameters.
    pub uv: DVec2,
    /// Where it is on the model.
    pub space: DVec3,
    /// Where it is flat, with the first node at the origin and the second on the y axis.
    pub flat: DVec2,
    /// The stretch from the surface to the blank, which forming must shrink away. Never negative.
    pub strains: [f64; 2],
    /// The rate at which ln(1 + strain) changes through the thickness, along ∂u × ∂v, in 1/mm.
    pub gradients: [f64; 2],
}
