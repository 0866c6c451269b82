//! Exact curves and surfaces in `f64` millimetres and radians: evaluation and projection.
//!
//! The modules hold the elementary geometry and the searches that every other crate needs.
//! Every shape is parameterised as in ISO 10303-42. The kernel knows no topology and no file format.
//!
//! ```
//! use glam::dvec3;
//! use planish_kernel::{Frame, Projector, Surface};
//!
//! let pipe = Surface::Cylinder { frame: Frame::WORLD, radius: 5.0 };
//! let above = dvec3(0.0, 7.0, 3.0);
//! let foot = Projector::new(&pipe, &[above], 1e-9).project(above, None);
//! assert!(foot.point.distance(dvec3(0.0, 5.0, 3.0)) < 1e-12);
//! ```

pub mod polygon;
pub mod search;
pub mod segment;
pub mod triangle;

mod as_nurbs;
mod bounds;
mod box_tree;
mod chain;
mod curvature;
mod curve;
mod curve_projection;
mod descent;
mod domain;
mod frame;
mod knots;
mod lines;
mod nurbs;
mod projector;
mod surface;
mod triangle_tree;
mod vector;

pub use bounds::Bounds;
pub use box_tree::BoxTree;
pub use chain::{Chain, Segment};
pub use curvature::Curvature;
pub use curve::{Curve, Span};
pub use descent::{Foot, project_on_square};
pub use domain::{Domain, Range};
pub use frame::Frame;
pub use knots::{Basis, Knots, NurbsError};
pub use lines::Lines;
pub use nurbs::{NurbsCurve, NurbsSurface};
pub use projector::Projector;
pub use surface::{Jet, Surface};
pub use triangle_tree::TriangleTree;
pub use vector::{PointKey, angle_between, metric, point_key, point_text, tangent_coordinates, tangent_step};
