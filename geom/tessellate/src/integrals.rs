//! The integrals over every face of a shape, taken while it is meshed.

use std::sync::Arc;

use glam::DVec3;
use planish_model::{Progress, Shape, ShapeMesh};

use crate::body::BodyMesher;
use crate::moments::Moments;
use crate::options::{Error, Job, Options, Target};

/// The integrals over the faces of one shape.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Integrals {
    /// A point near the shape, so that the sums keep their digits.
    pub origin: DVec3,
    /// By index of face.
    pub faces: Vec<Moments>,
    /// The mesh that divided the faces, with the problems met on the way.
    pub mesh: Arc<ShapeMesh>,
    /// The tolerance of that mesh.
    pub tolerance_mm: f64,
}

/// Integrates every face of a shape on its exact geometry.
pub fn integrate(shape: &Shape, progress: &Progress) -> Result<Integrals, Error> {
    let bounds = crate::extent::rough_shape_bounds(shape);
    let origin = bounds.centre();
    let tolerance_mm = Some(bounds.diagonal() / 2000.0).filter(|t| t.is_normal()).unwrap_or(0.01);
    let (faces, mesh) = match shape {
        Shape::Faceted(faceted) => {
            let of_face = |face: &Arc<planish_model::FaceMesh>| {
                let corners = |triangle: usize| face.corners(triangle).map(|corner| corner - origin);
                Moments::of_triangles((0..face.triangles.len()).map(corners))
            };
            (faceted.mesh.faces.iter().map(of_face).collect(), faceted.mesh.clone())
        }
        Shape::Brep(brep) => {
            let options = Options::new(tolerance_mm, 0.4);
            let mut job = Job::with_limit(options.max_triangles, progress);
            job.origin = Some(origin);
            let mesher =
                BodyMesher::uniform(brep, &Target::adaptive(options.tolerance_mm, options.angle_rad), &job)?;
            let moments =
                mesher.faces.iter().map(|face| face.moments.as_deref().copied().unwrap_or_default());
            let faces = moments.collect();
            (faces, Arc::new(mesher.into_mesh()))
        }
    };
    Ok(Integrals { origin, faces, mesh, tolerance_mm })
}
