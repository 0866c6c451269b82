//! What a CAD file holds: the tree of assemblies, parts and bodies, their exact shapes, and meshes.
//!
//! A model is immutable and shared. A part is stored once, however often it is placed. Lengths are
//! millimetres, and everything keeps the `#id` that it had in its file.
//!
//! ```
//! use glam::dvec3;
//! use planish_model::{Body, Brep, Model, Node, Occurrence, Shape};
//!
//! let block = Body::new("Block", Shape::Brep(Brep::block(dvec3(30.0, 20.0, 10.0))));
//! let part = Node { name: "Spacer".into(), bodies: vec![block], ..Node::default() };
//! let model = Model { roots: vec![Occurrence::of(part)], ..Model::default() };
//! assert_eq!(model.placed_bodies()[0].body.shape.face_count(), 6);
//! ```

mod adjacency;
mod audit;
mod brep;
mod builder;
mod colour;
mod error;
mod field;
mod labels;
mod material;
mod mesh;
mod names;
mod placed;
mod pmi;
mod primitive;
mod problem;
mod progress;
mod scene;

pub use adjacency::Adjacency;
pub use audit::{Audit, Claim};
pub use brep::{Brep, Coedge, Edge, Face, Loop, Shell, ShellKind, Vertex};
pub use builder::BrepBuilder;
pub use colour::Colour;
pub use error::MeshingError;
pub use field::Field;
pub use labels::{CurveForm, EdgeLabel, Labels};
pub use material::{Material, Texture, TextureImage};
pub use mesh::{EdgeMesh, FaceMesh, ModelMesh, ShapeMesh};
pub use names::{EdgeRef, Element, FaceRef, Item};
pub use placed::PlacedBody;
pub use planish_kernel::Bounds;
pub use pmi::{Annotation, Note, NoteKind, Pmi, SavedView};
pub use primitive::Primitive;
pub use problem::{Problem, ProblemKind, Severity, SourceId};
pub use progress::{Cancelled, Progress};
pub use scene::{Body, FacetedShape, Header, Model, Node, NodeKind, Occurrence, Override, Shape, Style};
