//! How triangles hang together: welding, twins, borders, connected parts and shortest paths.
//!
//! A triangle is three numbers of vertices. Side `3t + k` runs from corner `k` of triangle `t` to its next corner.
//! Nothing here has a tolerance, and no result depends on the order of a hash map.
//!
//! ```
//! use planish_mesh::{rims, twins};
//!
//! let square = [[0, 1, 2], [0, 2, 3]];
//! assert_eq!(rims(&twins(4, &square)), [[0, 1, 4, 5]]);
//! ```

mod borders;
mod parts;
mod paths;
mod sides;
mod weld;

pub use borders::{border, is_closed, rims};
pub use parts::{Sets, components};
pub use paths::Ways;
pub use sides::{Edges, NONE, Side, next, previous, twins};
pub use weld::{Welder, first_equals, is_collapsed};
