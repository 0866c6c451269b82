//! What the caller asks for.

use glam::DVec3;
use planish_kernel::Bounds;

use crate::Parameters;

/// How points become a shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The one that suits the points.
    #[default]
    Auto,
    /// A surface with one radius for each angle about an axis and height along it.
    Cylindrical,
    /// A surface with one radius in each direction from a centre.
    Spherical,
    /// A flat curve with one radius for each angle about a centre.
    Polar,
    /// A curve through every point, in order.
    Curve,
    /// A curve through as few of the points, in order, as keep the tolerance.
    Rebuild,
    /// A surface through rows of points.
    Grid,
    /// A flat profile from a table: x is an angle in degrees, and y the radius there.
    RadiusLaw,
}

/// What a spherical fit does about the holes round its poles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Poles {
    /// As `Flat` where the points reach a pole, and else as `Open`.
    #[default]
    Auto,
    /// Leaves them.
    Open,
    /// Closes them square to the axis, within the one surface.
    Flat,
    /// Closes each with a face of its own, which follows the slope and curvature of its rim.
    Cap,
}

/// How a radius goes from one entry of its table to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// Along a cubic spline.
    #[default]
    Smooth,
    /// From rest to rest, with no speed or acceleration at the entries, as a cam does.
    Rests,
}

/// Where a rebuilt curve's points go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spacing {
    /// So that each span's tangents stray equally far from its chord.
    #[default]
    CrossProducts,
    /// At equal lengths.
    Length,
    /// At equal turns.
    Turning,
    /// A third of the way from equal turns to equal lengths.
    Weighted,
}

/// How to fit. Start from [`Options::new`] and set the fields that you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// How far a point may be from the result.
    pub tolerance_mm: f64,
    /// For a spherical fit.
    pub poles: Poles,
    /// For a curve through points.
    pub parameters: Parameters,
    /// For a rebuilt curve.
    pub spacing: Spacing,
    /// For a rebuilt curve: so many points on each smooth stretch, whatever the tolerance.
    pub count: Option<usize>,
    /// For a grid: the points in a row; without it, a row ends where the points jump back.
    pub columns: Option<usize>,
    /// For a radius law.
    pub law: Law,
}

impl Options {
    /// A two-thousandth of the points' size, if they have one. A radius law's size is a tenth of its largest radius.
    pub fn fair_tolerance_mm(method: Method, points: &[DVec3]) -> Option<f64> {
        let bounds = Bounds::of(points.iter().copied());
        let size = if method == Method::RadiusLaw { bounds.max.y / 10.0 } else { bounds.diagonal() };
        Some(size / 2000.0).filter(|tolerance| tolerance.is_normal() && *tolerance > 0.0)
    }

    /// A method and a tolerance, with the defaults for the rest.
    pub fn new(method: Method, tolerance_mm: f64) -> Self {
        Self {
            method,
            tolerance_mm,
            poles: Poles::default(),
            parameters: Parameters::default(),
            spacing: Spacing::default(),
            count: None,
            columns: None,
            law: Law::default(),
        }
    }
}
