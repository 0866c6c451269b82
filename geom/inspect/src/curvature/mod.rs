//! Curvature over whole shapes, at one point of a mesh, and along edges.
//!
//! Signs follow the mesh's normals, which look out of the body: a boss is positive and a hole negative.
//! Exact faces give exact values at the vertices. Triangles with no surface give estimates.

mod comb;
mod estimate;

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use planish_kernel::{Curvature, Foot, Projector, Surface};
use planish_model::{Cancelled, FaceMesh, Field, Progress, Shape, ShapeMesh};
use rayon::prelude::*;

pub use comb::{Tooth, curvature_comb};

use crate::subdivide::{Sample, subdivide};

/// A value may be this share from the line between its neighbours'. It is about what the eye tells apart
/// in a colour map; halving it takes half as many triangles again.
const VALUE_ERROR: f64 = 0.02;
/// The same for normals, in radians: a fortieth of a stripe, where 40 stripes go round.
const NORMAL_ERROR: f64 = 1e-3;

/// One number that says how a surface bends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CurvatureKind {
    /// The product of the principal curvatures, in 1/mm².
    Gaussian,
    /// Their mean, in 1/mm.
    Mean,
    /// The larger, in 1/mm.
    Largest,
    /// The smaller, in 1/mm.
    Smallest,
    /// One over the least radius, in 1/mm; never negative.
    Sharpest,
}

impl CurvatureKind {
    /// Its value.
    pub fn of(self, curvature: &Curvature) -> f64 {
        match self {
            Self::Gaussian => curvature.gaussian(),
            Self::Mean => curvature.mean(),
            Self::Largest => curvature.principal[0],
            Self::Smallest => curvature.principal[1],
            Self::Sharpest => curvature.least_radius().recip(),
        }
    }
}

/// The curvature all over a mesh of a shape, as it is after the linear part of a placement.
///
/// Triangles are divided, without moving, until the value is linear across each to within 2%, or their
/// sides are a few times the mesh's tolerance. A face that was not meshed on its surface has no values.
pub fn curvature_field(
    shape: &Shape,
    mesh: &Arc<ShapeMesh>,
    placement: &DMat3,
    kind: CurvatureKind,
    progress: &Progress,
) -> Result<Field, Cancelled> {
    let rigid = (placement.transpose() * *placement).abs_diff_eq(DMat3::IDENTITY, 1e-9);
    let value = |curvature: Option<Curvature>| {
        let placed =
            curvature.and_then(|local| if rigid { Some(local) } else { local.transformed(placement) });
        placed.map_or(f64::NAN, |curvature| kind.of(&curvature))
    };
    // Rounding leaves a developable or flat spline with values of about this size.
    let power = if kind == CurvatureKind::Gaussian { 2 } else { 1 };
    let noise = 1e-3 / mesh.bounds().transformed(&DAffine3::from_mat3(*placement)).diagonal().powi(power);

    each_face(mesh, progress, |index, face| {
        let Shape::Brep(brep) = shape else {
            let values = estimate::at_vertices(face).into_iter().map(|at| value(at) as f32).collect();
            return (face.clone(), values);
        };
        let Some(surface) = surface_of(&brep.faces, index, face) else { return (face.clone(), Vec::new()) };
        let exact = |sample: &Sample| {
            value(surface.curvature(sample.uv).map(|curvature| curvature.facing(sample.normal)))
        };
        if bends_evenly(surface) && rigid {
            let everywhere = exact(&Sample::at(face, face.triangles[0][0] as usize)) as f32;
            return (face.clone(), vec![everywhere; face.positions.len()]);
        }
        let typical = typical_size(face, exact).max(noise);
        subdivide(surface, face, exact, |[from, middle, to]| {
            let size = typical.max(from.value.abs().min(to.value.abs()));
            // A value that swings evenly about the middle would pass the first test alone.
            (middle.value - (from.value + to.value) / 2.0).abs() > VALUE_ERROR * size
                || (from.value - to.value).abs() > size
        })
    })
}

/// A mesh of a shape whose triangles are divided, without moving, until its normals follow the exact
/// surfaces closely enough for reflections. The field has no values.
pub fn normal_field(shape: &Shape, mesh: &Arc<ShapeMesh>, progress: &Progress) -> Result<Field, Cancelled> {
    each_face(mesh, progress, |index, face| {
        let Shape::Brep(brep) = shape else { return (face.clone(), Vec::new()) };
        let is_off = |[from, middle, to]: [&Sample; 3]| {
            (from.normal + to.normal).normalize_or_zero().distance(middle.normal) > NORMAL_ERROR
        };
        let uneven = surface_of(&brep.faces, index, face).filter(|surface| !bends_evenly(surface));
        let finer =
            uneven.map_or_else(|| face.clone(), |surface| subdivide(surface, face, |_| 0.0, is_off).0);
        (finer, Vec::new())
    })
}

/// The curvature, in the model's coordinates, where a face is nearest to a point of its placed mesh.
pub fn curvature_at(
    shape: &Shape,
    mesh: &ShapeMesh,
    placement: &DAffine3,
    face: usize,
    point: DVec3,
) -> Option<Curvature> {
    let (triangles, point) = (mesh.faces.get(face)?, placement.inverse().transform_point3(point));
    let (triangle, weights) = nearest_triangle(triangles, point)?;
    let nearest = triangle[weights.max_position()] as usize;
    let unplaced = match shape {
        Shape::Faceted(_) => estimate::at_vertex(triangles, triangle, nearest)?,
        Shape::Brep(brep) => {
            let surface = surface_of(&brep.faces, face, triangles)?;
            let corners = triangle.map(|corner| Sample::at(triangles, corner as usize));
            let uv = (0..3).map(|k| corners[k].uv * weights[k]).sum();
            let normal = (0..3).map(|k| corners[k].normal * weights[k]).sum();
            let start = Foot { uv, point, distance: triangles.error_mm };
            let near = corners.map(|corner| corner.position);
            let foot = Projector::new(surface, &near, 1e-7).project(point, Some(&start));
            surface.curvature(foot.uv)?.facing(normal)
        }
    };
    unplaced.transformed(&placement.matrix3)
}

fn each_face(
    mesh: &ShapeMesh,
    progress: &Progress,
    work: impl Fn(usize, &Arc<FaceMesh>) -> (Arc<FaceMesh>, Vec<f32>) + Sync,
) -> Result<Field, Cancelled> {
    let done = mesh.faces.par_iter().enumerate().map(|(index, face)| {
        progress.check()?;
        progress.advance(1);
        Ok(work(index, face))
    });
    let (faces, values) = done.collect::<Result<Vec<_>, Cancelled>>()?.into_iter().unzip();
    Ok(Field { mesh: Arc::new(ShapeMesh { faces, edges: mesh.edges.clone(), problems: Vec::new() }), values })
}

/// The surface of a face, if the mesh lies on it.
fn surface_of<'a>(faces: &'a [planish_model::Face], index: usize, mesh: &FaceMesh) -> Option<&'a Surface> {
    let complete = [mesh.parameters.len(), mesh.normals.len()] == [mesh.positions.len(); 2];
    faces.get(index).filter(|_| complete && !mesh.triangles.is_empty()).map(|face| &*face.surface)
}

/// The median size of a value, over the middles of some triangles.
fn typical_size(face: &FaceMesh, value: impl Fn(&Sample) -> f64) -> f64 {
    let middle = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| Sample::at(face, corner as usize));
        value(&Sample { uv: (a.uv + b.uv + c.uv) / 3.0, ..a }).abs()
    };
    let some = face.triangles.iter().step_by(face.triangles.len() / 24 + 1);
    let mut sizes: Vec<f64> = some.map(middle).filter(|size| size.is_finite()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
}

/// The triangle that a point lies on or nearest to, and the weights of its corners there.
fn nearest_triangle(face: &FaceMesh, point: DVec3) -> Option<([u32; 3], DVec3)> {
    let gaps = face.triangles.iter().filter_map(|triangle| {
        let [a, b, c] = triangle.map(|corner| face.positions[corner as usize] - point);
        let normal = (b - a).cross(c - a);
        let weights = DVec3::from([b.cross(c), c.cross(a), a.cross(b)].map(|part| part.dot(normal).max(0.0)));
        let weights = weights / weights.element_sum();
        let gap = (a * weights.x + b * weights.y + c * weights.z).length_squared();
        gap.is_finite().then_some((gap, *triangle, weights))
    });
    gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, triangle, weights)| (triangle, weights))
}

fn bends_evenly(surface: &Surface) -> bool {
    matches!(surface, Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Sphere { .. })
}
