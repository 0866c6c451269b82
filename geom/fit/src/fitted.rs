//! From points to a body, by any method.

use glam::DVec3;
use planish_kernel::{Bounds, Frame, NurbsCurve, NurbsSurface};
use planish_model::{Brep, Progress};

use crate::grid::row_length;
use crate::quadric::principal_axes;
use crate::radial::Layout;
use crate::{Error, Grid, Method, Options, Twists, curve_through, law, rebuild_curve, topology};

/// More points in order than this are a dense polyline, and not places that a curve was meant to go through.
const FEW: usize = 40;

/// A shape that was made from points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The method that was used; never `Auto`.
    pub method: Method,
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
    fn new(
        method: Method,
        brep: Brep,
        control_points: usize,
        points: &[DVec3],
        deviations_mm: Vec<f64>,
    ) -> Self {
        Self {
            method,
            brep,
            points: points.into(),
            worst_mm: deviations_mm.iter().fold(0.0, |worst, own| own.abs().max(worst)),
            rms_mm: (deviations_mm.iter().map(|own| own * own).sum::<f64>() / points.len() as f64).sqrt(),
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
    let by = |method: Method| fit(points, &Options { method, ..options.clone() }, progress);
    match options.method {
        Method::Auto if options.columns.is_some() => by(Method::Grid),
        Method::Auto => {
            require_different(points, 2)?;
            let spreads = principal_axes(points)?.1;
            match row_length(points) {
                Some(_) if points.len() <= FEW * FEW => by(Method::Grid),
                None if is_path(points) => {
                    by(if points.len() <= FEW { Method::Curve } else { Method::Rebuild })
                }
                None if spreads.z <= 1e-3 * spreads.x => by(Method::Polar),
                rows => rotational(points, &[Method::Cylindrical, Method::Spherical], options, progress)
                    .or_else(|cause| {
                        if rows.is_some() && cause != Error::Cancelled {
                            by(Method::Grid)
                        } else {
                            Err(cause)
                        }
                    }),
            }
        }
        Method::Polar | Method::Cylindrical | Method::Spherical => {
            rotational(points, &[options.method], options, progress)
        }
        Method::Curve => {
            let curve = curve_through(points, None, options.parameters)?;
            let steps = Vec::from_iter(curve.knots().distinct().map(|knot| knot.0));
            let deviations = crate::rebuild::distances(&curve, points, |k| steps[k.min(steps.len() - 1)]);
            Ok(Fitted::wires(Method::Curve, &[curve], points, deviations))
        }
        Method::Rebuild => {
            let (curves, deviations) = rebuild_curve(points, options, progress)?;
            Ok(Fitted::wires(Method::Rebuild, &curves, points, deviations))
        }
        Method::Grid => {
            require_different(points, 4)?;
            let columns = options.columns.or_else(|| row_length(points));
            let grid = Grid::of_points(
                points,
                columns.ok_or_else(|| {
                    Error::unsuited("the points do not come in rows; say how many are in a row")
                })?,
            )?;
            let nurbs = grid.surface(Twists::Improved)?;
            let surface = planish_kernel::Surface::Nurbs(nurbs.clone());
            let places =
                grid.steps[1].iter().flat_map(|&v| grid.steps[0].iter().map(move |&u| glam::dvec2(u, v)));
            let deviations =
                places.zip(points).map(|(uv, &point)| surface.point(uv).distance(point)).collect();
            Fitted::faces(Method::Grid, &[nurbs], points, deviations)
        }
        Method::RadiusLaw => {
            let (profile, worst_mm) = law::profile(points, options.law, options.tolerance_mm)?;
            let places = Vec::from_iter(
                points.iter().map(|own| (glam::DVec2::from_angle(own.x.to_radians()) * own.y).extend(0.0)),
            );
            let deviations = crate::rebuild::distances(&profile, &places, |k| points[k].x.to_radians());
            Ok(Fitted {
                worst_mm,
                frame: Some(Frame::WORLD),
                ..Fitted::wires(Method::RadiusLaw, &[profile], &places, deviations)
            })
        }
    }
}

fn require_different(points: &[DVec3], needed: usize) -> Result<(), Error> {
    let mut seen = rustc_hash::FxHashSet::default();
    let found = points
        .iter()
        .filter(|&&point| seen.insert((point + 0.0).to_array().map(f64::to_bits)))
        .take(needed)
        .count();
    if found < needed { Err(Error::TooFew { needed, found }) } else { Ok(()) }
}

/// Whether each point leads on to the next, as along a curve.
fn is_path(points: &[DVec3]) -> bool {
    let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let reversals = points
        .windows(3)
        .filter(|own| (own[1] - own[0]).dot(own[2] - own[1]) < -1e-9 * length * length / points.len() as f64)
        .count();
    points.len() < 9
        || (length < 12.0 * Bounds::of(points.iter().copied()).diagonal() && reversals <= points.len() / 8)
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
            radial.curve(points).map(|(curve, own)| Fitted::wires(Method::Polar, &[curve], points, own))?
        }
        method => radial
            .surfaces(points)
            .and_then(|(surfaces, own)| Fitted::faces(method, &surfaces, points, own))?,
    };
    Ok(Fitted { frame: Some(radial.layout.frame), unseen_rms_mm: radial.unseen_rms, ..fitted })
}
