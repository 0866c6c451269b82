//! From exact shapes to triangles: edges are sampled once, then faces are meshed in parallel.
//!
//! Faces that share an edge share its points bit for bit, so a closed shell gives a closed mesh.
//! The distance from the surface is measured on every triangle and held to the tolerance; it is
//! sampled, not proven. A face that cannot be meshed on its surface is spanned flat and reported.
//! The result does not depend on the number of threads.
//!
//! ```
//! use glam::dvec3;
//! use planish_model::{Brep, Progress, Shape};
//! use planish_tessellate::{Options, tessellate_shape};
//!
//! let block = Shape::Brep(Brep::block(dvec3(30.0, 20.0, 10.0)));
//! let mesh = tessellate_shape(&block, &Options::new(0.1, 0.5), &Progress::default())?;
//! assert_eq!(mesh.triangle_count(), 12);
//! # Ok::<(), planish_tessellate::Error>(())
//! ```

mod bands;
mod body;
mod bridge;
mod chart;
mod close;
mod close_up;
mod detail;
mod edge;
mod emit;
mod estimate;
mod extent;
mod face;
mod face_moments;
mod integrals;
mod islands;
mod levels;
mod march;
mod methods;
mod moments;
mod options;
mod orient;
mod outline;
mod polygon;
mod quadrature;
mod quality;
mod refine;
mod ring;
mod rounds;
mod seal;
mod seed;
mod spacing;
mod sphere;
mod steps;
mod triangulation;
mod unwrap;
mod view;
mod weld;

use std::sync::Arc;

use planish_model::{Model, ModelMesh, Progress, Shape, ShapeMesh};
use rayon::prelude::*;

pub use detail::{Detail, DetailStatus, MeshUpdate};
pub use integrals::{Integrals, integrate};
pub use moments::Moments;
pub use options::{Method, Options};
pub use planish_model::MeshingError as Error;
pub use quality::triangle_quality;
pub use view::{Lens, View};

use crate::body::mesh_shape;
use crate::options::{Job, Target};

/// Meshes every shape of a model once, in the shape's own coordinates.
///
/// The tolerance holds in the model's coordinates: a shape that is placed enlarged is meshed finer.
/// A mesh that would pass a limit is refused before it is made, with [`Error::OverLimit`].
pub fn tessellate(model: &Model, options: &Options, progress: &Progress) -> Result<ModelMesh, Error> {
    let target = Target::new(options, || extent::rough_bounds(model).diagonal())?;
    let job = Job::with_limit(options.max_triangles, progress);
    let shapes = extent::shapes_with_scales(model);
    let sized = Vec::from_iter(shapes.iter().map(|&(shape, scale)| (&**shape, scale)));
    estimate::check_size(&sized, &target, options.max_triangles, progress)?;
    progress.begin("Meshing", shapes.iter().map(|(shape, _)| shape.face_count()).sum());
    let mesh = |(shape, scale): (&Arc<Shape>, f64)| {
        let target = Target { edge: target.edge / scale, ..target.scaled(1.0 / scale) };
        Ok((shape.clone(), mesh_shape(shape, &target, &job)?))
    };
    let meshes: Result<Vec<_>, Error> = shapes.into_par_iter().with_max_len(1).map(mesh).collect();
    Ok(meshes?.into_iter().collect())
}

/// Meshes one shape.
pub fn tessellate_shape(
    shape: &Shape,
    options: &Options,
    progress: &Progress,
) -> Result<Arc<ShapeMesh>, Error> {
    let target = Target::new(options, || extent::rough_shape_bounds(shape).diagonal())?;
    estimate::check_size(&[(shape, 1.0)], &target, options.max_triangles, progress)?;
    mesh_shape(shape, &target, &Job::with_limit(options.max_triangles, progress))
}
