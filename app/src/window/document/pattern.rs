//! A flat pattern that a tool has made.

use planish_flatten::{Display, Folding, Pattern, Strain};

/// A map that a method brings with its pattern.
pub(crate) struct OwnMap {
    pub(crate) name: &'static str,
    pub(crate) unit: &'static str,
    /// By piece and vertex, in that unit.
    pub(crate) values: Vec<Vec<f32>>,
}

/// A pattern, ready to be shown. Making one takes time, so it is part of a tool's job.
pub(crate) struct Shown {
    pub(crate) pattern: Pattern,
    pub(crate) strain: Strain,
    pub(crate) flat_area: f64,
    pub(crate) seam_length: f64,
    pub(crate) maps: Vec<OwnMap>,
    /// Where it is a sheet's: the whole of its bodies is what it stands for.
    pub(crate) thickness_mm: Option<f64>,
    pub(crate) folding: Folding,
    pub(crate) display: Display,
}

impl Shown {
    pub(crate) fn new(pattern: Pattern) -> Self {
        Self {
            strain: pattern.strain(),
            flat_area: pattern.flat_area(),
            seam_length: pattern.seam_length(),
            maps: Vec::new(),
            thickness_mm: None,
            folding: Folding::new(&pattern),
            display: Display::new(&pattern),
            pattern,
        }
    }
}
