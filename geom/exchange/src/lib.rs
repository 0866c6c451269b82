//! Reading and writing STEP files, lightweight models, meshes and tables of points.
//!
//! A record that cannot be used costs only what depends on it: the rest loads, and the model lists the
//! problem with its `#id`.
//!
//! ```
//! use planish_exchange::{ReadOptions, read_bytes};
//! use planish_model::Progress;
//!
//! let text = "ISO-10303-21; HEADER; ENDSEC; DATA;
//!     #1=SHAPE_REPRESENTATION('Ball',(#2),#6);
//!     #2=GEOMETRIC_SET('',(#3));
//!     #3=SPHERICAL_SURFACE('',#4,0.5);
//!     #4=AXIS2_PLACEMENT_3D('',#5,$,$);
//!     #5=CARTESIAN_POINT('',(0.,0.,0.));
//!     #6=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#7)) REPRESENTATION_CONTEXT('',''));
//!     #7=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.));
//!     ENDSEC; END-ISO-10303-21;";
//! let model = read_bytes(text.as_bytes(), "ball.step", &ReadOptions::default(), &Progress::default())?;
//! assert_eq!((model.roots[0].label(), model.header.unit.as_str()), ("Ball", "m"));
//! assert!(model.problems.is_empty());
//! # Ok::<(), planish_exchange::ReadError>(())
//! ```

mod charset;
mod container;
mod draft;
mod error;
mod external;
mod formats;
mod hiding;
mod limits;
mod locate;
mod mesh;
mod parallel;
mod part21;
mod read;
mod records;
mod save;
mod source;
mod texture;
mod unit;

pub use error::ReadError;
pub use formats::points::{PointList, read_point_list, read_points};
pub use formats::{Format, Holds, MeshFormat, ModelFormat};
pub use mesh::write::{WriteError, write_mesh};
pub use planish_drawing::{Drawing, FlatMesh, Label, Layer, Paper, Polyline, PolylineVertex, write_flat_obj};
pub use planish_files::{Outputs, abandon_outputs, same_file, write_atomically};
pub use planish_model::{Audit, Claim};
pub use read::{ReadOptions, TextEncoding, UnknownEncoding, read_bytes, read_file, read_text};
pub use records::{Attribute, Entry, Line, Outcome, Records, Related, Ruling, Topic};
pub use save::{Encoded, Inputs, Mass, Measurer, encode};
pub use source::Source;
pub use texture::read_texture;
pub use unit::{LengthUnit, UnknownUnit};
