//! What the caller asks for, and the limits on the work.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::DVec3;
use planish_kernel::search::rounded_down;
use planish_model::{Model, Progress};

use crate::view::Sight;
pub(crate) use planish_model::MeshingError as Error;

const EDGES_TO_A_DIAGONAL: f64 = 40.0;

/// What a mesh is for. All methods keep the tolerance, and give a closed shell a closed mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Few triangles, for viewing and printing.
    #[default]
    Adaptive,
    /// The tolerance is proven for each triangle, and not sampled.
    DegreeReduction,
    /// Near-equilateral triangles of one edge length, for simulation.
    Isotropic,
    /// A regular grid in each face's parameters, traced by its trims.
    Grid,
}

/// How fine a mesh is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The greatest distance between a surface and its triangles.
    pub tolerance_mm: f64,
    /// The most that an edge or a surface may turn from one vertex to the next. It keeps small round
    /// things round. Above a right angle it counts as one.
    pub angle_rad: f64,
    /// The most triangles for all shapes together, each counted once.
    pub max_triangles: usize,
    /// The method.
    pub method: Method,
    /// The edge length of an isotropic mesh, or the longest side of a grid's cell; without it, 1/40 of the diagonal.
    pub edge_mm: Option<f64>,
}

impl Options {
    /// The angle of [`Options::for_model`]: 18 segments to a circle.
    pub const DEFAULT_ANGLE_RAD: f64 = std::f64::consts::PI / 9.0;

    /// This tolerance and angle, with a limit of 50 million triangles.
    pub fn new(tolerance_mm: f64, angle_rad: f64) -> Self {
        Self { tolerance_mm, angle_rad, max_triangles: 50_000_000, method: Method::Adaptive, edge_mm: None }
    }

    /// A tolerance of 1/4000 of the model's diagonal, rounded down to 1, 2 or 5 times a power of ten.
    pub fn for_model(model: &Model) -> Self {
        let wanted = crate::extent::rough_bounds(model).diagonal() / 4000.0;
        Self::new(rounded_down(wanted).unwrap_or(0.01), Self::DEFAULT_ANGLE_RAD)
    }

    /// The edge length that a model gets if [`Options::edge_mm`] names none.
    pub fn default_edge_mm(model: &Model) -> f64 {
        let edge = crate::extent::rough_bounds(model).diagonal() / EDGES_TO_A_DIAGONAL;
        if edge.is_normal() { edge } else { 1.0 }
    }
}

/// What one face or edge is held to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Target {
    pub(crate) tolerance: f64,
    pub(crate) angle: f64,
    /// A view within which the tolerance is finer.
    pub(crate) focus: Option<Arc<Sight>>,
    pub(crate) method: Method,
    /// For the methods that have an edge length.
    pub(crate) edge: f64,
}

impl Target {
    pub(crate) fn adaptive(tolerance: f64, angle: f64) -> Self {
        Self { tolerance, angle, focus: None, method: Method::Adaptive, edge: f64::INFINITY }
    }

    /// `diagonal` is that of what is meshed.
    pub(crate) fn new(options: &Options, diagonal: impl FnOnce() -> f64) -> Result<Self, Error> {
        if !(options.tolerance_mm > 0.0 && options.tolerance_mm.is_finite()) {
            return Err(Error::Tolerance(options.tolerance_mm));
        }
        if options.angle_rad.is_nan() || options.angle_rad <= 0.0 {
            return Err(Error::Angle(options.angle_rad));
        }
        let edge = match (options.method, options.edge_mm) {
            (Method::Adaptive | Method::DegreeReduction, _) => f64::INFINITY,
            (_, Some(edge)) if edge > 0.0 => edge,
            (_, Some(edge)) => return Err(Error::Edge(edge)),
            (_, None) => (diagonal() / EDGES_TO_A_DIAGONAL).max(options.tolerance_mm),
        };
        let angle = options.angle_rad.min(FRAC_PI_2);
        Ok(Self { method: options.method, edge, ..Self::adaptive(options.tolerance_mm, angle) })
    }

    /// The tolerance for a segment or triangle that has these corners and this error.
    #[inline]
    pub(crate) fn tolerance_at(&self, corners: &[DVec3], error: f64) -> f64 {
        let seen = self.focus.as_ref().and_then(|focus| focus.tolerance_at(corners, error));
        seen.map_or(self.tolerance, |tolerance| tolerance.min(self.tolerance))
    }

    /// The widest step in angle along a circle.
    pub(crate) fn arc_step(&self, radius: f64) -> f64 {
        // 1 - cos(step / 2) = tolerance / radius, in a form that keeps its digits for large radii.
        (4.0 * (self.tolerance / (2.0 * radius.abs())).sqrt().min(1.0).asin()).min(self.angle)
    }

    #[must_use]
    pub(crate) fn scaled(&self, share: f64) -> Self {
        Self { tolerance: self.tolerance * share, ..self.clone() }
    }
}

/// What all the faces of one call share.
pub(crate) struct Job<'a> {
    limit: usize,
    spent: AtomicUsize,
    pub(crate) progress: &'a Progress,
    /// Set to have each face integrated, with positions measured from here.
    pub(crate) origin: Option<DVec3>,
}

impl<'a> Job<'a> {
    pub(crate) fn with_limit(limit: usize, progress: &'a Progress) -> Self {
        Self { limit, spent: AtomicUsize::new(0), progress, origin: None }
    }

    /// Counts points before they are made, at two triangles each.
    pub(crate) fn spend(&self, points: usize) -> Result<(), Error> {
        self.progress.check()?;
        let triangles = points.saturating_mul(2).min(self.limit.saturating_add(1));
        if self.spent.fetch_add(triangles, Relaxed).saturating_add(triangles) > self.limit {
            return Err(Error::TooManyTriangles(self.limit));
        }
        Ok(())
    }
}
