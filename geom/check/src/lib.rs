//! Conversion defects: finding and measuring them, comparing a model with its source, and repairing it.
//!
//! Everything is measured on the exact geometry and the flags as the file has them. Meshes only say where to
//! look. Distances are sampled, not proven. docs/checks.md explains each code.
//!
//! ```
//! use glam::DVec3;
//! use planish_check::{Code, HealOptions, Profile, check, heal};
//! use planish_model::{Body, Brep, Model, Node, Occurrence, Progress, Shape};
//!
//! let mut block = Brep::block(DVec3::splat(10.0));
//! block.faces[0].same_sense ^= true;
//! let part = Node { bodies: vec![Body::new("Block", Shape::Brep(block))], ..Node::default() };
//! let model = Model { roots: vec![Occurrence::of(part)], ..Model::default() };
//! let (profile, progress) = (Profile::default(), Progress::default());
//! assert_eq!(check(&model, None, &profile, &progress)?[0].code, Code::FaceAgainstSurface);
//! let healed = heal(&model, &HealOptions::default(), &profile, &progress)?;
//! assert!(check(&healed.model, None, &profile, &progress)?.is_empty());
//! # Ok::<(), planish_tessellate::Error>(())
//! ```

mod body;
mod code;
mod compare;
mod finding;
mod heal;
mod model;
mod profile;

pub use body::{EdgeQuantity, edge_map};
pub use code::Code;
pub use compare::{Comparison, Deviation, compare};
pub use finding::{Finding, Level, Site, Unit};
pub use heal::{HealOptions, Healed, Repair, RepairKind, heal};
pub use model::check;
pub use planish_model::Element as Piece;
pub use profile::{Profile, ProfileError};
