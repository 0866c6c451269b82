//! How triangles hang together: welding, twins, borders, connected parts and shortest paths.
//!
//! A triangle is three numbers of vertices. Side `3t + k` runs from corner `k` of triangle `t` to its next corner.
//! Only slicing and filling, which make triangles, have tolerances. No result depends on the order of a hash map.
//!
//! ```
//! use planish_mesh::{rims, twins};
//!
//! let square = [[0, 1, 2], [0, 2, 3]];
//! assert_eq!(rims(&twins(4, &square)), [[0, 1, 4, 5]]);
//! ```

mod borders;
mod fill;
mod parts;
mod paths;
mod sides;
mod slice;
mod weld;

pub use borders::{border, is_closed, rims};
pub use fill::{FilledPolygon, fill_polygon};
pub use parts::{Sets, components, spanning_sides};
pub use paths::Ways;
pub use sides::{Edges, NONE, Side, next, previous, twins};
pub use slice::{Filling, Outline, Region, clip};
pub use weld::{Welder, first_equals, is_collapsed};
