//! Fits and joins as changes to a model, for the command line and the window alike.

use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_edit::{Reshaped, reshape};
use planish_exchange::{ModelFormat, PointList, ReadError, ReadOptions, read_file, read_point_list};
use planish_fit::{
    Continuity, Fitted, Joined, Method, Options, fit, join_ring, match_edge, replace_surfaces,
};
use planish_kernel::{Bounds, NurbsSurface, Surface};
use planish_model::{Body, Brep, Model, Node, Occurrence, Problem, ProblemKind, Progress, Shape, SourceId};

use crate::report::{figure, round_number};
use crate::save::{self, Request};

/// A placed body, and one of its faces.
pub(crate) type FaceAt = (usize, usize);

/// Whether a file's name says that it is a table of points.
pub(crate) fn is_table(path: &Path) -> bool {
    path.extension().is_some_and(|own| {
        ["xyz", "csv", "tsv", "txt", "pts", "asc"].iter().any(|known| own.eq_ignore_ascii_case(known))
    })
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
    if let Some(damage) = model.problems.iter().find(|own| own.severity == planish_model::Severity::Error) {
        return Err(damage.to_string());
    }
    let points = mesh_points(model.placed_bodies().iter().map(|own| (&*own.body.shape, own.placement, None)));
    Some((points, model.problems))
        .filter(|(points, _)| !points.is_empty())
        .ok_or("the model has no mesh body whose points could be fitted".into())
}

/// The vertices of mesh bodies, or of one face of each, where they are placed; each once.
pub(crate) fn mesh_points<'a>(
    bodies: impl Iterator<Item = (&'a Shape, DAffine3, Option<usize>)>,
) -> Vec<DVec3> {
    let (mut points, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for (shape, placement, only) in bodies {
        let Shape::Faceted(faceted) = shape else { continue };
        let faces = faceted.mesh.faces.iter().enumerate().filter(|own| only.is_none_or(|only| only == own.0));
        let placed = faces.flat_map(|own| &own.1.positions).map(|&point| placement.transform_point3(point));
        points.extend(placed.filter(|point| seen.insert(point.to_array().map(f64::to_bits))));
    }
    points
}

/// About a two-thousandth of the points' size. A radius law's size is its largest radius.
pub(crate) fn default_tolerance_mm(points: &[DVec3], method: Method) -> f64 {
    let bounds = Bounds::of(points.iter().copied());
    let size = if method == Method::RadiusLaw { bounds.max.y / 10.0 } else { bounds.diagonal() };
    Some(size / 2000.0)
        .filter(|own| own.is_normal() && *own > 0.0)
        .map_or(0.01, |own| round_number(own, false))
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

/// A model of one part, which is the result.
pub(crate) fn model_of(fitted: &Fitted) -> Model {
    let name = name_of(fitted.method);
    let part = Node {
        name: name.into(),
        bodies: vec![Body::new("", Shape::Brep(fitted.brep.clone()))],
        ..Node::default()
    };
    Model { roots: vec![Occurrence::of(part)], ..Model::default() }
}

/// The spline of a face, if that is what its surface is.
pub(crate) fn spline_of(shape: &Shape, face: usize) -> Option<(&Brep, &NurbsSurface)> {
    let Shape::Brep(brep) = shape else { return None };
    if let Surface::Nurbs(nurbs) = &*brep.faces.get(face)?.surface { Some((brep, nurbs)) } else { None }
}

/// The model with new surfaces for some faces, in every copy of their bodies.
pub(crate) fn with_surfaces(model: &Model, surfaces: &[(FaceAt, NurbsSurface)]) -> Result<Model, String> {
    let (bodies, mut shapes) = (model.placed_bodies(), Vec::new());
    for (index, ((body, _), _)) in surfaces.iter().enumerate() {
        let shape = &bodies[*body].body.shape;
        let is_own = |own: &&(FaceAt, NurbsSurface)| Arc::ptr_eq(&bodies[own.0.0].body.shape, shape);
        if surfaces[..index].iter().any(|own| is_own(&own) && own.0.0 != *body) {
            return Err("two of the faces are on copies of one part; make one independent first".into());
        }
        if let (None, mut reshaped) = (surfaces[..index].iter().find(is_own), Reshaped::new(shape))
            && let Shape::Brep(brep) = reshaped.shape_mut()
        {
            let own = Vec::from_iter(
                surfaces.iter().filter(is_own).map(|((_, face), surface)| (*face, surface.clone())),
            );
            replace_surfaces(brep, &own).map_err(|error| error.to_string())?;
            shapes.push(reshaped);
        }
    }
    Ok(reshape(model, shapes))
}

fn moved(surface: &NurbsSurface, by: DAffine3) -> Result<NurbsSurface, String> {
    let (points, weights): (Vec<_>, Vec<_>) =
        surface.control_points().map(|(point, weight)| (by.transform_point3(point), weight)).unzip();
    let [u, v] = surface.knots().clone();
    NurbsSurface::new(u, v, &points, Some(&weights)).map_err(|error| error.to_string())
}

/// With a continuity, matches the first of two faces to the second. Without, joins all round their vertex.
pub(crate) fn join(
    model: &Model,
    faces: &[FaceAt],
    continuity: Option<Continuity>,
) -> Result<(Model, Joined), String> {
    let bodies = model.placed_bodies();
    let (moving, last) = match (faces, continuity) {
        ([_, fixed], Some(_)) => (&faces[..1], *fixed),
        ([_, _, .., last], None) => (faces, *last),
        _ => return Err("matching needs two faces, and a ring three or more".into()),
    };
    // The work is done in the coordinates of the last face's body.
    let inward = |body: usize| {
        if body == last.0 {
            DAffine3::IDENTITY
        } else {
            bodies[last.0].placement.inverse() * bodies[body].placement
        }
    };
    let spline = |&(body, face): &FaceAt| {
        let shape = &bodies[body].body.shape;
        let refusal =
            || format!("face {} is no B-spline, so it has no control points to move", shape.face_id(face));
        moved(spline_of(shape, face).ok_or_else(refusal)?.1, inward(body))
    };
    let splines = moving.iter().map(spline).collect::<Result<Vec<_>, _>>()?;
    let joined = match (continuity, &*bodies[last.0].body.shape) {
        (None, _) => join_ring(&Vec::from_iter(&splines)),
        (Some(continuity), Shape::Brep(brep)) => {
            let edges = |face: usize| brep.coedges(face..face + 1).map(|coedge| coedge.edge);
            let shared =
                edges(last.1).find(|&edge| faces[0].0 == last.0 && edges(faces[0].1).any(|own| own == edge));
            let near = shared
                .map(|edge| &brep.edges[edge as usize])
                .map(|edge| edge.curve.point(brep.edge_span(edge).at(0.5)));
            match_edge(&splines[0], &brep.faces[last.1].surface, near, continuity)
        }
        _ => return Err("a mesh has no exact surface to match".into()),
    };
    let joined = joined.map_err(|error| error.to_string())?;
    let back = |(&at, surface): (&FaceAt, &NurbsSurface)| Ok((at, moved(surface, inward(at.0).inverse())?));
    let surfaces = moving.iter().zip(&joined.surfaces).map(back).collect::<Result<Vec<_>, String>>()?;
    Ok((with_surfaces(model, &surfaces)?, joined))
}

/// Whether faces are tangent to within what anybody sees or machines.
pub(crate) fn is_smooth(joined: &Joined) -> bool {
    joined.angle_rad[1].to_degrees() < 0.1
}

/// The automatic fit of a point file, as if that were a model's file, and what was skipped or missed.
pub(crate) fn open_as_model(
    path: &Path,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(planish_exchange::Source, Vec<Problem>), ReadError> {
    let PointList { points, mut problems, .. } = planish_exchange::read_point_list(path, options)?;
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
