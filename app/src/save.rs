//! Making a file of a model, for the command line and the window alike.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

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
    prepare_with(model, request, false, progress)
}

/// [`prepare`]; with `rebuild`, STEP takes only the stated accuracy from the source.
pub(crate) fn prepare_with(
    model: &Model,
    request: Request,
    rebuild: bool,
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
    let now = time_stamp()?;
    let mut inputs = Inputs::new(request.path);
    (inputs.time_stamp, inputs.source, inputs.mesh) = (&now, request.source, mesh.as_ref());
    inputs.mass = request.measured.then_some(&mass);
    inputs.rebuild = rebuild;
    let encoded =
        encode(model, request.format, &inputs, progress).map_err(|error| match (&error, &mesh) {
            (WriteError::TooManyCopies, Some(mesh)) => {
                let placed = model.placed_bodies();
                let meshes = placed.iter().filter_map(|placed| mesh.get(&placed.body.shape));
                let triangles: usize = meshes.map(|mesh| mesh.triangle_count()).sum();
                format!("with {triangles} triangles, {error}")
            }
            _ => error.to_string(),
        })?;
    Ok((encoded, mesh.iter().flat_map(|mesh| mesh.problems()).cloned().collect()))
}

/// The time for a header: now, or what `SOURCE_DATE_EPOCH` says, so that one input always gives the same bytes.
fn time_stamp() -> Result<String, String> {
    /// The last second of the year 9999.
    const LATEST: u64 = 253_402_300_799;
    let time = match std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) {
        None => SystemTime::now().max(SystemTime::UNIX_EPOCH),
        Some(text) => {
            let seconds =
                text.to_str().and_then(|text| text.trim().parse().ok()).filter(|&seconds| seconds <= LATEST);
            let cause = || {
                format!("SOURCE_DATE_EPOCH is “{}”, which is no count of seconds since 1970", text.display())
            };
            SystemTime::UNIX_EPOCH + Duration::from_secs(seconds.ok_or_else(cause)?)
        }
    };
    Ok(humantime::format_rfc3339_seconds(time).to_string())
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
