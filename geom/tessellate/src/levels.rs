//! One shape's meshes at the levels that its copies share.

use std::f64::consts::{FRAC_PI_3, FRAC_PI_4};
use std::sync::Arc;

use planish_kernel::Bounds;
use planish_model::{FaceMesh, Progress, Shape, ShapeMesh};

use crate::body::mesh_shape;
use crate::options::{Error, Job, Target};
use crate::view::power_of_two;

/// The coarse mesh is within about this share of the shape's diagonal.
const COARSE: f64 = 1.0 / 64.0;

/// The most triangles for one mesh of a view; a picture has only a few million pixels.
pub(crate) fn job(progress: &Progress) -> Job<'_> {
    Job::with_limit(20_000_000, progress)
}

struct Kept {
    level: f64,
    error: f64,
    bytes: usize,
    mesh: Arc<ShapeMesh>,
    /// The round in which it was last given out.
    round: u64,
}

pub(crate) struct Levels {
    pub(crate) shape: Arc<Shape>,
    pub(crate) coarse: Arc<ShapeMesh>,
    pub(crate) coarse_level: f64,
    /// Zero where the coarse mesh is exact, and so good for any view.
    pub(crate) coarse_error: f64,
    /// Boxes that hold the exact shape and each exact face.
    pub(crate) bounds: Bounds,
    pub(crate) face_bounds: Vec<Bounds>,
    coarse_bytes: usize,
    kept: Vec<Kept>,
}

impl Levels {
    pub(crate) fn new(shape: &Arc<Shape>, known: Option<&Arc<ShapeMesh>>, job: &Job) -> Result<Self, Error> {
        let size = crate::extent::rough_shape_bounds(shape).diagonal();
        let coarse_level = power_of_two(if size.is_normal() { size * COARSE } else { 1.0 });
        let coarse =
            known.cloned().map_or_else(|| mesh_shape(shape, &target(coarse_level, coarse_level), job), Ok)?;
        let padded = |face: &FaceMesh| Bounds::of(face.positions.iter().copied()).padded(1.1 * face.error_mm);
        let coarse_error = mesh_error(&coarse);
        Ok(Self {
            shape: shape.clone(),
            coarse_level,
            coarse_error,
            bounds: coarse.bounds().padded(1.1 * coarse_error),
            face_bounds: coarse.faces.iter().map(|face| padded(face)).collect(),
            coarse_bytes: mesh_bytes(&coarse),
            kept: Vec::new(),
            coarse,
        })
    }

    pub(crate) fn target(&self, level: f64) -> Target {
        target(level, self.coarse_level)
    }

    pub(crate) fn make(&self, level: f64, job: &Job) -> Result<Arc<ShapeMesh>, Error> {
        mesh_shape(&self.shape, &self.target(level), job)
    }

    /// A mesh at the level or one finer, with its level and error.
    pub(crate) fn find(&mut self, wanted: f64, round: u64) -> Option<(f64, f64, Arc<ShapeMesh>)> {
        if wanted == self.coarse_level {
            return Some((wanted, self.coarse_error, self.coarse.clone()));
        }
        let fitting = self.kept.iter_mut().filter(|kept| kept.level == wanted || kept.level == wanted / 2.0);
        let kept = fitting.max_by(|a, b| a.level.total_cmp(&b.level))?;
        kept.round = round;
        Some((kept.level, kept.error, kept.mesh.clone()))
    }

    pub(crate) fn keep(&mut self, level: f64, mesh: Arc<ShapeMesh>, round: u64) {
        self.kept.push(Kept { level, error: mesh_error(&mesh), bytes: mesh_bytes(&mesh), mesh, round });
    }

    /// The round in which each kept level was last given out, and the level.
    pub(crate) fn kept(&self) -> impl Iterator<Item = (u64, f64)> {
        self.kept.iter().map(|kept| (kept.round, kept.level))
    }

    pub(crate) fn forget(&mut self, level: f64) -> Option<Arc<ShapeMesh>> {
        let index = self.kept.iter().position(|kept| kept.level == level)?;
        Some(self.kept.swap_remove(index).mesh)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.coarse_bytes + self.kept.iter().map(|kept| kept.bytes).sum::<usize>()
    }
}

/// The tolerance takes care of outlines. The angle only keeps interpolated normals fair.
fn target(level: f64, coarse_level: f64) -> Target {
    Target::adaptive(level, if level < coarse_level { FRAC_PI_4 } else { FRAC_PI_3 })
}

/// The largest error of a face or a wire.
pub(crate) fn mesh_error(mesh: &ShapeMesh) -> f64 {
    let wires = mesh.edges.iter().filter(|edge| edge.wire).map(|edge| edge.error_mm);
    mesh.faces.iter().map(|face| face.error_mm).chain(wires).fold(0.0, f64::max)
}

pub(crate) fn mesh_bytes(mesh: &ShapeMesh) -> usize {
    let faces = mesh.faces.iter().map(|face| {
        let arrays = size_of_val(&face.positions[..])
            + size_of_val(&face.normals[..])
            + size_of_val(&face.parameters[..]);
        size_of_val(&**face) + arrays + size_of_val(&face.triangles[..])
    });
    faces.chain(mesh.edges.iter().map(|edge| size_of_val(edge) + size_of_val(&edge.points[..]))).sum()
}
