//! Strips for faces of any shape.

pub(crate) mod bridges;
pub(crate) mod geodesic;
pub(crate) mod geodesic_strips;
pub(crate) mod ruled;
pub(crate) mod sampling;

use crate::Direction;
use crate::region::Region;

/// The most strips for one face. A tolerance that needs more is refused or, if it is near, not met.
pub(crate) const MOST_STRIPS: usize = 256;

/// The face with s along each way that strips may run.
fn ways(region: &Region, direction: Option<Direction>) -> Vec<Region> {
    match direction {
        Some(Direction::U) => vec![region.clone()],
        Some(Direction::V) => vec![region.transposed()],
        None => vec![region.clone(), region.transposed()],
    }
}
