//! The meshing methods by name, and their comparison, for the command line and the window alike.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Instant;

use planish_inspect::MeshQuality;
use planish_model::{Model, Progress, Severity, ShapeMesh};
use planish_tessellate::{Method, Options, tessellate_shape};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Mesher {
    /// Few triangles, for viewing and printing
    #[default]
    Adaptive,
    /// A proven bound on the error (Bae)
    DegreeReduction,
    /// Near-equilateral triangles, for simulation (Hernández-Mederos)
    Isotropic,
    /// A regular grid, traced by the trims (Cripps and Parwana)
    Grid,
}

impl Mesher {
    pub(crate) const ALL: [Self; 4] = [Self::Adaptive, Self::DegreeReduction, Self::Isotropic, Self::Grid];

    /// A name for what it gives, and what that is good for.
    pub(crate) fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Adaptive => ("Fewest triangles", "For viewing and printing."),
            Self::DegreeReduction => {
                ("Proven bound", "The tolerance is proven for each triangle, by degree reduction.")
            }
            Self::Isotropic => ("Even triangles", "Near-equilateral, of one edge length, for simulation."),
            Self::Grid => ("Regular grid", "Rows and columns over each face, traced by its trims."),
        }
    }

    pub(crate) fn has_edge_length(self) -> bool {
        matches!(self, Self::Isotropic | Self::Grid)
    }

    pub(crate) fn options(self, mut options: Options, edge_mm: Option<f64>) -> Options {
        options.edge_mm = edge_mm;
        options.method = match self {
            Self::Adaptive => Method::Adaptive,
            Self::DegreeReduction => Method::DegreeReduction,
            Self::Isotropic => Method::Isotropic,
            Self::Grid => Method::Grid,
        };
        options
    }
}

/// How a file's triangles are made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Meshing {
    pub(crate) mesher: Mesher,
    pub(crate) tolerance_mm: f64,
    pub(crate) edge_mm: f64,
}

impl Meshing {
    pub(crate) fn for_model(model: &Model) -> Self {
        let edge_mm = crate::report::round_number(Options::default_edge_mm(model), false);
        Self { mesher: Mesher::Adaptive, tolerance_mm: Options::for_model(model).tolerance_mm, edge_mm }
    }

    pub(crate) fn options(self) -> Options {
        self.mesher.options(Options::new(self.tolerance_mm, Options::DEFAULT_ANGLE_RAD), Some(self.edge_mm))
    }
}

/// Some faces of each of some placed bodies.
pub(crate) type Faces = BTreeMap<usize, Vec<usize>>;

pub(crate) fn all_faces(model: &Model) -> Faces {
    let bodies = model.placed_bodies();
    bodies.iter().map(|placed| (0..placed.body.shape.face_count()).collect()).enumerate().collect()
}

/// What one method made.
#[derive(Default)]
pub(crate) struct Trial {
    pub(crate) mesher: Mesher,
    /// Of the chosen faces, with those of a shared shape counted once.
    pub(crate) quality: MeshQuality,
    /// For their whole bodies, since faces share their edges' points.
    pub(crate) seconds: f64,
    pub(crate) failed_faces: usize,
    /// By placed body.
    pub(crate) meshes: BTreeMap<usize, Arc<ShapeMesh>>,
}

/// Meshes the bodies by each method in turn.
pub(crate) fn compare(
    model: &Model,
    faces: &Faces,
    options: &Options,
    edge_mm: f64,
    progress: &Progress,
) -> Result<Vec<Trial>, String> {
    let bodies = model.placed_bodies();
    let trial = |mesher: Mesher| {
        let mut trial = Trial { mesher, ..Trial::default() };
        let mut known = HashMap::new();
        progress
            .begin(mesher.words().0, faces.keys().map(|&body| bodies[body].body.shape.face_count()).sum());
        for (&body, faces) in faces {
            let shape = &bodies[body].body.shape;
            let scale = bodies[body].placement.matrix3.determinant().abs().cbrt();
            let key = (Arc::as_ptr(shape), (scale * 1e6) as u64, faces);
            if let Entry::Vacant(entry) = known.entry(key) {
                let scaled = Options::new(options.tolerance_mm / scale, options.angle_rad);
                let scaled = mesher.options(scaled, Some(edge_mm / scale));
                let started = Instant::now();
                let mesh = tessellate_shape(shape, &scaled, progress).map_err(|error| error.to_string())?;
                trial.seconds += started.elapsed().as_secs_f64();
                trial.failed_faces +=
                    mesh.problems.iter().filter(|problem| problem.severity == Severity::Error).count();
                trial.quality.add(shape, &mesh, faces, scale);
                entry.insert(mesh);
            }
            trial.meshes.insert(body, known[&key].clone());
        }
        Ok(trial)
    };
    Mesher::ALL.into_iter().map(trial).collect()
}
