//! From points to a body, by any method.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::{Frame, NurbsCurve, NurbsSurface, point_key};
use planish_model::{Body, Brep, Model, Node, Occurrence, Progress, Shape};

use crate::grid::row_length;
use crate::quadric::principal_axes;
use crate::radial::Layout;
use crate::rebuild::{CORNER, distances};
use crate::{Error, Grid, Method, Options, Twists, curve_through, law, order, rebuild_curve, topology};

/// More points in order than this are a dense polyline, and not places that a curve was meant to go through.
const FEW: usize = 40;

/// Points whose least spread is less than this share of their greatest lie in one plane.
const FLAT_SHARE: f64 = 1e-3;

/// Of a corner's angle: where the usual turn of a coil is above this, some of its turns may be above all of it.
const SPARSE_SHARE: f64 = 0.75;

/// A shape that was made from points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The method that was used; never `Auto`.
    pub method: Method,
    /// Why that method, if none was asked for: words such as "the points come in 5 rows of 20".
    pub reason: Option<String>,
    /// Wires, a sheet, or a solid.
    pub brep: Brep,
    /// The points; for a radius law, where the table's entries are.
    pub points: Vec<DVec3>,
    /// Each point's distance from the shape. Inside a rotational surface it is negative.
    pub deviations_mm: Vec<f64>,
    /// The largest distance of a point or, for a radius law, of the law.
    pub worst_mm: f64,
    /// The root of the mean square of the deviations.
    pub rms_mm: f64,
    /// For a rotational fit of many points: the same along the radius, for points that were kept out of a trial fit.
    pub unseen_rms_mm: Option<f64>,
    /// For a rotational fit: its centre, and its axis as z.
    pub frame: Option<Frame>,
    /// Of all its curves or surfaces.
    pub control_points: usize,
}

impl Fitted {
    /// A model of one part with this name, which is the result.
    pub fn model(&self, name: &str) -> Model {
        let bodies = vec![Body::new("", Shape::Brep(self.brep.clone()))];
        let part = Node { name: name.into(), bodies, ..Node::default() };
        Model { roots: vec![Occurrence::of(part)], ..Model::default() }
    }

    fn new(
        method: Method,
        brep: Brep,
        control_points: usize,
        points: &[DVec3],
        deviations_mm: Vec<f64>,
    ) -> Self {
        let squares: f64 = deviations_mm.iter().map(|deviation| deviation * deviation).sum();
        Self {
            method,
            reason: None,
            brep,
            points: points.into(),
            worst_mm: deviations_mm.iter().fold(0.0, |worst, deviation| deviation.abs().max(worst)),
            rms_mm: (squares / points.len() as f64).sqrt(),
            deviations_mm,
            unseen_rms_mm: None,
            frame: None,
            control_points,
        }
    }

    fn wires(method: Method, curves: &[NurbsCurve], points: &[DVec3], deviations: Vec<f64>) -> Self {
        let count = curves.iter().map(|curve| curve.knots().point_count()).sum();
        Self::new(method, topology::wires(curves), count, points, deviations)
    }

    fn faces(
        method: Method,
        surfaces: &[NurbsSurface],
        points: &[DVec3],
        deviations: Vec<f64>,
    ) -> Result<Self, Error> {
        let count = surfaces.iter().map(|surface| surface.control_points().len()).sum();
        Ok(Self::new(method, topology::faces(surfaces)?, count, points, deviations))
    }
}

/// Fits a curve or a surface. A result that misses the tolerance is still returned: see [`Fitted::worst_mm`].
pub fn fit(points: &[DVec3], options: &Options, progress: &Progress) -> Result<Fitted, Error> {
    if let Some(index) = points.iter().position(|point| !point.is_finite() || point.length() > 1e12) {
        return Err(Error::unsuited(format!("point {} is out of range", index + 1)));
    }
    if !(options.tolerance_mm > 0.0 && options.tolerance_mm.is_finite()) {
        return Err(Error::unsuited("the tolerance must be a positive length"));
    }
    match options.method {
        Method::Auto if options.columns.is_some() => {
            fit(points, &Options { method: Method::Grid, ..options.clone() }, progress)
        }
        Method::Auto => automatic(points, options, progress),
        Method::Polar | Method::Cylindrical | Method::Spherical => {
            rotational(points, &[options.method], options, progress)
        }
        Method::Curve => {
            let curve = curve_through(points, None, options.parameters)?;
            let steps = curve.knots().joints();
            let deviations = distances(&curve, points, |k| steps[k.min(steps.len() - 1)]);
            Ok(Fitted::wires(Method::Curve, &[curve], points, deviations))
        }
        Method::Rebuild => {
            let (curves, deviations) = rebuild_curve(points, options, progress)?;
            Ok(Fitted::wires(Method::Rebuild, &curves, points, deviations))
        }
        Method::Grid => {
            require_different(points, 4)?;
            let no_rows = || Error::unsuited("the points do not come in rows; say how many are in a row");
            let columns = options.columns.or_else(|| row_length(points)).ok_or_else(no_rows)?;
            let grid = Grid::of_points(points, columns)?;
            let nurbs = grid.surface(Twists::Improved)?;
            let surface = planish_kernel::Surface::Nurbs(nurbs.clone());
            let places = grid.steps[1].iter().flat_map(|&v| grid.steps[0].iter().map(move |&u| dvec2(u, v)));
            let deviations =
                places.zip(points).map(|(uv, &point)| surface.point(uv).distance(point)).collect();
            Fitted::faces(Method::Grid, &[nurbs], points, deviations)
        }
        Method::RadiusLaw => {
            let (profile, worst_mm) = law::profile(points, options.law, options.tolerance_mm)?;
            let place = |entry: &DVec3| (DVec2::from_angle(entry.x.to_radians()) * entry.y).extend(0.0);
            let places = Vec::from_iter(points.iter().map(place));
            let deviations = distances(&profile, &places, |k| points[k].x.to_radians());
            let fitted = Fitted::wires(Method::RadiusLaw, &[profile], &places, deviations);
            Ok(Fitted { worst_mm, frame: Some(Frame::WORLD), ..fitted })
        }
    }
}

/// Takes the method that the order and the spread of the points suggest, and says why.
fn automatic(points: &[DVec3], options: &Options, progress: &Progress) -> Result<Fitted, Error> {
    require_different(points, 2)?;
    let because = |fitted: Fitted, reason: String| Fitted { reason: Some(reason), ..fitted };
    let by = |method: Method, reason: String| {
        fit(points, &Options { method, ..options.clone() }, progress).map(|fitted| because(fitted, reason))
    };
    let spreads = principal_axes(points)?.1;
    let is_flat = spreads.z <= FLAT_SHARE * spreads.x;
    let polar = || by(Method::Polar, "the points lie in one plane, round a centre".into());
    let round = || {
        let fitted = rotational(points, &[Method::Cylindrical, Method::Spherical], options, progress)?;
        Ok(because(fitted, "the points lie round an axis or a centre".into()))
    };
    if let Some(columns) = order::rows(points) {
        let in_rows = format!("the points come in {} rows of {columns}", points.len() / columns);
        return match (points.len() > FEW * FEW).then(round) {
            None => by(Method::Grid, in_rows),
            Some(Err(cause)) if cause != Error::Cancelled => {
                by(Method::Grid, format!("{in_rows}, and a rotational fit failed: {cause}"))
            }
            Some(outcome) => outcome,
        };
    }
    let (is_path, coil) = (order::is_path(points), order::coil(points));
    // A rebuilt curve would take each point of a coarse coil for a corner.
    let is_sparse = points.len() <= FEW || coil.is_some_and(|turn| turn > SPARSE_SHARE * CORNER);
    let curve = || {
        let reason =
            if coil.is_some() { "the points wind along one curve" } else { "each point leads to the next" };
        by(if is_sparse { Method::Curve } else { Method::Rebuild }, reason.into())
    };
    match coil {
        _ if is_path => curve(),
        // Many laps of one outline, unless it is a spiral.
        Some(_) if is_flat => match polar() {
            Ok(fitted) if fitted.worst_mm <= options.tolerance_mm || !spirals(points, &fitted) => Ok(fitted),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => curve(),
        },
        Some(_) => curve(),
        None if is_flat => polar(),
        None => round(),
    }
}

/// Whether the points' distances from a fit change slowly, where those of noise would change from point to point.
fn spirals(points: &[DVec3], fitted: &Fitted) -> bool {
    let changes = fitted.deviations_mm.windows(2).map(|pair| (pair[1] - pair[0]).powi(2));
    (changes.sum::<f64>() / points.len() as f64).sqrt() < 0.5 * fitted.rms_mm
}

fn require_different(points: &[DVec3], needed: usize) -> Result<(), Error> {
    let mut seen = rustc_hash::FxHashSet::default();
    let found = points.iter().filter(|&&point| seen.insert(point_key(point))).take(needed).count();
    if found < needed { Err(Error::TooFew { needed, found }) } else { Ok(()) }
}

fn rotational(
    points: &[DVec3],
    methods: &[Method],
    options: &Options,
    progress: &Progress,
) -> Result<Fitted, Error> {
    require_different(points, if methods == [Method::Polar] { 8 } else { 30 })?;
    let radial = Layout::choose(points, methods, options.poles)?.refine(points, options, progress)?;
    let fitted = match radial.layout.method {
        Method::Polar => {
            let (curve, deviations) = radial.curve(points)?;
            Fitted::wires(Method::Polar, &[curve], points, deviations)
        }
        method => {
            let (surfaces, deviations) = radial.surfaces(points)?;
            Fitted::faces(method, &surfaces, points, deviations)?
        }
    };
    Ok(Fitted { frame: Some(radial.layout.frame), unseen_rms_mm: radial.unseen_rms, ..fitted })
}
