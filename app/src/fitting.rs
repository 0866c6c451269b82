//! Points from files, and their fits as models, for the command line and the window alike.

use std::path::Path;

use glam::DVec3;
use planish_exchange::{
    Format, Holds, ModelFormat, PointList, ReadError, ReadOptions, read_file, read_point_list,
};
use planish_fit::{Fitted, Method, Options, fit, mesh_points};
use planish_model::{Element, Item, Model, Problem, ProblemKind, Progress, Severity, SourceId};

use crate::report::{figure, round_number};
use crate::save::{self, Request};

/// Whether a file's name says that it is a table of points.
pub(crate) fn is_table(path: &Path) -> bool {
    Format::of_path(path).is_some_and(|format| format.holds() == Holds::Points)
}

/// A round tolerance that suits the points' size; a hundredth of a millimetre if they have none.
pub(crate) fn default_tolerance_mm(points: &[DVec3], method: Method) -> f64 {
    Options::fair_tolerance_mm(method, points).map_or(0.01, |fair| round_number(fair, false))
}

/// A model of one part, which is the result.
pub(crate) fn model_of(fitted: &Fitted) -> Model {
    fitted.model(name_of(fitted.method))
}

/// The points of a point file, or the vertices of a model's mesh bodies, with the warnings of reading them.
pub(crate) fn points_for(
    method: Method,
    path: &Path,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(Vec<DVec3>, Vec<Problem>), String> {
    let model = match (!is_table(path)).then(|| read_file(path, options, progress)) {
        Some(Ok(model)) => model,
        None | Some(Err(ReadError::Points(_) | ReadError::NotStep(_))) => {
            let mut list = read_point_list(path, options).map_err(|error| error.to_string())?;
            // The first column of a radius law is an angle, whatever the unit of length.
            if method == Method::RadiusLaw {
                list.points.iter_mut().for_each(|point| point.x /= list.units_mm.x);
            }
            return Ok((list.points, list.problems));
        }
        Some(Err(error)) => return Err(error.to_string()),
    };
    if let Some(damage) = model.problems.iter().find(|problem| problem.severity == Severity::Error) {
        return Err(damage.to_string());
    }
    let bodies = model.placed_bodies();
    let points =
        mesh_points(&bodies, (0..bodies.len()).map(|instance| Item { instance, element: Element::Body }));
    Some((points, model.problems))
        .filter(|(points, _)| !points.is_empty())
        .ok_or("the model has no mesh body whose points could be fitted".into())
}

/// What a method makes, as a name for it.
pub(crate) fn name_of(method: Method) -> &'static str {
    match method {
        Method::Cylindrical => "Cylindrical fit",
        Method::Spherical => "Spherical fit",
        Method::Polar => "Polar fit",
        Method::Curve => "Curve through points",
        Method::Rebuild => "Rebuilt curve",
        Method::Grid => "Surface through a grid",
        Method::RadiusLaw => "Profile of a radius law",
        _ => "Fit",
    }
}

/// The automatic fit of a point file, as if that were a model's file, and what was skipped or missed.
pub(crate) fn open_as_model(
    path: &Path,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(planish_exchange::Source, Vec<Problem>), ReadError> {
    let PointList { points, mut problems, .. } = read_point_list(path, options)?;
    let wanted = Options::new(Method::Auto, default_tolerance_mm(&points, Method::Auto));
    let fitted = fit(&points, &wanted, progress)
        .map_err(|cause| ReadError::Points(format!("no shape fits its points: {cause}")))?;
    if fitted.worst_mm > wanted.tolerance_mm {
        let [worst, tolerance] = [fitted.worst_mm, wanted.tolerance_mm].map(|mm| figure(mm, 3));
        let message =
            format!("the fit misses its points by up to {worst} mm, where the tolerance is {tolerance} mm");
        problems.push(Problem::warning(ProblemKind::Fit, SourceId::default(), message));
    }
    let name = path.with_extension("step");
    let request = Request {
        path: &name,
        format: ModelFormat::Ap242,
        source: None,
        tolerance_mm: None,
        measured: false,
    };
    let (encoded, _) = save::prepare(&model_of(&fitted), request, progress).map_err(ReadError::Points)?;
    let source =
        planish_exchange::Source::of_bytes(encoded.text().into(), &name, &ReadOptions::default(), progress)?;
    Ok((source, problems))
}
