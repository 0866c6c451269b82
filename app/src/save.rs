//! Making a file of a model, for the command line and the window alike.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use glam::DAffine3;
use planish_exchange::{Encoded, Inputs, Mass, ModelFormat, Source, WriteError, encode};
use planish_inspect::{Measures, ShapeMeasures};
use planish_model::{Model, Problem, Progress, Shape};
use planish_tessellate::{Options, tessellate};

/// What to make.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) path: &'a Path,
    pub(crate) format: ModelFormat,
    /// The file whose other records STEP is to keep.
    pub(crate) source: Option<&'a Source>,
    /// For a lightweight model; without it, one to suit the model's size.
    pub(crate) tolerance_mm: Option<f64>,
    /// Whether STEP gets validation properties, which take as long as meshing.
    pub(crate) measured: bool,
}

/// The file, and the faces that could not be meshed for it. Nothing is written yet.
pub(crate) fn prepare(
    model: &Model,
    request: Request,
    progress: &Progress,
) -> Result<(Encoded, Vec<Problem>), String> {
    let mesh = match request.format.is_lightweight() {
        true => Some(
            tessellate(model, &mesh_options(model, request.tolerance_mm), progress)
                .map_err(|e| e.to_string())?,
        ),
        false => None,
    };
    let known = RefCell::new(HashMap::new());
    let mass = |shape: &Arc<Shape>| {
        *known.borrow_mut().entry(Arc::as_ptr(shape)).or_insert_with(|| mass(shape, progress))
    };
    let now = humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string();
    let mut inputs = Inputs::new(request.path);
    (inputs.time_stamp, inputs.source, inputs.mesh) = (&now, request.source, mesh.as_ref());
    inputs.mass = request.measured.then_some(&mass);
    let encoded =
        encode(model, request.format, &inputs, progress).map_err(|error: WriteError| error.to_string())?;
    Ok((encoded, mesh.iter().flat_map(|mesh| mesh.problems()).cloned().collect()))
}

pub(crate) fn mesh_options(model: &Model, tolerance_mm: Option<f64>) -> Options {
    tolerance_mm.map_or_else(
        || Options::for_model(model),
        |tolerance| Options::new(tolerance, Options::DEFAULT_ANGLE_RAD),
    )
}

/// Nothing where a face is only approximate, since a wrong figure would be held against the file.
fn mass(shape: &Arc<Shape>, progress: &Progress) -> Option<Mass> {
    progress.check().ok()?;
    let measures =
        Measures::of([(&ShapeMeasures::new(shape, &Progress::default()).ok()?, DAffine3::IDENTITY)]);
    let Measures { area_mm2, volume_mm3, centre, problems, .. } = measures;
    problems.iter().all(|problem| problem.severity < planish_model::Severity::Error).then_some(Mass {
        area_mm2,
        volume_mm3,
        centre,
    })
}
