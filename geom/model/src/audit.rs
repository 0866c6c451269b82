//! What a file says that its model does not need, for checking the one against the other.

use std::collections::HashMap;

use glam::DVec3;

use crate::{Problem, SourceId};

/// The outcome of going through all of a file's records.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Audit {
    /// Each reference to a missing record, in records of any entity.
    pub problems: Vec<Problem>,
    /// The file's geometric validation properties.
    pub claims: Vec<Claim>,
    /// For each face that could not be read, the edges that it would have had.
    pub edges_of_lost_faces: HashMap<SourceId, Vec<SourceId>>,
}

/// What a file states of a product or a body, in its own coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Claim {
    /// The id of the node or the body.
    pub subject: SourceId,
    /// Its volume.
    pub volume_mm3: Option<f64>,
    /// Its area.
    pub area_mm2: Option<f64>,
    /// The centre of its volume.
    pub centroid: Option<DVec3>,
}
