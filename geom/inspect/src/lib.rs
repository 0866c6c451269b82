//! Measurements on exact shapes: area, volume, centre of mass, overall size, distances, angles and radii.
//!
//! ```
//! use glam::{DAffine3, dvec3};
//! use planish_inspect::{Measures, ShapeMeasures};
//! use planish_model::{Brep, Progress, Shape};
//!
//! let block = Shape::Brep(Brep::block(dvec3(30.0, 20.0, 10.0))).into();
//! let block = ShapeMeasures::new(&block, &Progress::default())?;
//! let measures = Measures::of([(&block, DAffine3::IDENTITY)]);
//! assert!((measures.volume_mm3 - 6000.0).abs() < 1e-9);
//! # Ok::<(), planish_model::MeshingError>(())
//! ```

mod along;
mod cache;
mod curvature;
mod features;
mod gauge;
mod mass;
mod quality;
mod reach;
mod scatter;
mod spread;
mod subdivide;

pub use along::end_to_end;
pub use cache::ShapeCache;
pub use curvature::{CurvatureKind, Tooth, curvature_at, curvature_comb, curvature_field, normal_field};
pub use features::{axis_of, mean_plane, rim};
pub use gauge::{Dimension, Form, Measurement, Piece, Quantity, Reading, Sketch, Target, measure};
pub use mass::{Measures, ShapeMeasures, measure_model};
pub use planish_model::MeshingError;
pub use quality::{MeshQuality, quality_field};
pub use scatter::scattered_field;
pub use spread::Spread;
