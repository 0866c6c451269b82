//! A proven bound on the distance between a triangle and its piece of the surface.
//!
//! Over each smooth piece of the triangle, the surface is within a bound of a bilinear patch, and that differs
//! from the triangle by a quadratic, which its corners and the patch's twist bound. Rounding is not counted.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::{Curve, NurbsSurface, Surface, polygon, tangent_coordinates, triangle};

use super::bezier::{Bezier, Speeds, trim_step};
use crate::chart::Chart;

/// The share of the tolerance that a trim's chord may use.
const TRIM_SHARE: f64 = 0.35;

/// A spline as Bézier patches.
pub(super) struct Patches {
    pub(super) breaks: [Vec<f64>; 2],
    periods: [Option<f64>; 2],
    /// With v running fastest.
    patches: Vec<Bezier>,
}

pub(in crate::methods) enum Prover<'a> {
    Sphere(f64),
    /// A cylinder or a cone, by its radius at v = 0 and how that grows.
    Round(f64, f64),
    #[expect(private_interfaces, reason = "the variant is only ever matched beside it")]
    Spline(&'a Surface, Patches),
    /// A torus, or a curve that is turned or drawn, with the patches of a spline profile drawn along v.
    #[expect(private_interfaces, reason = "the variant is only ever matched beside it")]
    Swept(&'a Surface, Option<Patches>),
}

impl Patches {
    fn new(nurbs: &NurbsSurface, periods: [Option<f64>; 2]) -> Option<Self> {
        let [u, v] = nurbs.knots().each_ref().map(|knots| knots.bezier());
        let (breaks, degrees) = ([u.joints(), v.joints()], [u.degree(), v.degree()]);
        let columns = v.point_count();
        let points = Vec::from_iter(nurbs.on_knots(0, u).ok()?.on_knots(1, v).ok()?.control_points());
        let patch = |(i, j): (usize, usize)| {
            let first = i * degrees[0] * columns + j * degrees[1];
            let (origin, row) = (points[first].0, |k: usize| &points[first + k * columns..][..=degrees[1]]);
            let lifted = |(point, weight): &(DVec3, f64)| (point - origin).extend(1.0) * weight;
            Bezier { origin, net: (0..=degrees[0]).map(|k| row(k).iter().map(lifted).collect()).collect() }
        };
        let places = (0..breaks[0].len() - 1).flat_map(|i| (0..breaks[1].len() - 1).map(move |j| (i, j)));
        Some(Self { patches: places.map(patch).collect(), breaks, periods })
    }

    /// The patch over a rectangle that no break crosses.
    pub(super) fn part(&self, min: DVec2, max: DVec2) -> Bezier {
        let [(i, u), (j, v)] = [0, 1].map(|axis| {
            let (breaks, middle) = (&self.breaks[axis], min[axis].midpoint(max[axis]));
            let shift =
                self.periods[axis].map_or(0.0, |period| period * ((middle - breaks[0]) / period).floor());
            let index = breaks[1..breaks.len() - 1].partition_point(|&knot| knot <= middle - shift);
            let share =
                |end: DVec2| (end[axis] - shift - breaks[index]) / (breaks[index + 1] - breaks[index]);
            (index, [min, max].map(share))
        });
        self.patches[i * (self.breaks[1].len() - 1) + j].part(dvec2(u[0], v[0]), dvec2(u[1], v[1]))
    }
}

/// The rectangles into which a surface's breaks divide one.
pub(super) fn pieces(surface: &Surface, min: DVec2, max: DVec2) -> Vec<[DVec2; 2]> {
    let [u, v] = [0, 1].map(|axis| surface.breaks(axis, min[axis], max[axis]));
    u.windows(2)
        .flat_map(|u| v.windows(2).map(move |v| [0, 1].map(|end| dvec2(u[end].0, v[end].0))))
        .collect()
}

/// The part of a polygon of parameters, each with its point in space, that is inside a rectangle.
fn clipped(mut polygon: Vec<(DVec2, DVec3)>, [min, max]: [DVec2; 2]) -> Vec<(DVec2, DVec3)> {
    for (axis, limit, sign) in [(0, min.x, 1.0), (0, max.x, -1.0), (1, min.y, 1.0), (1, max.y, -1.0)] {
        let mix =
            |a: (DVec2, DVec3), b: (DVec2, DVec3), share: f64| (a.0.lerp(b.0, share), a.1.lerp(b.1, share));
        polygon = crate::polygon::clipped(&polygon, |(uv, _)| sign * (uv[axis] - limit), mix);
    }
    polygon
}

/// Whether a curve's speed and acceleration are constant between its breaks.
fn is_steady(curve: &Curve) -> bool {
    match curve {
        Curve::Chain(chain) => chain.segments().iter().all(|segment| is_steady(&segment.curve)),
        _ => matches!(curve, Curve::Line { .. } | Curve::Circle { .. }),
    }
}

impl<'a> Prover<'a> {
    /// None for a plane, which needs none, and for offsets and sweeps of unusual curves.
    pub(in crate::methods) fn new(chart: &Chart<'a>) -> Option<Self> {
        let (surface, (min, max)) = match chart {
            Chart::Flat(_) => return None,
            Chart::Sphere(sphere) => return Some(Self::Sphere(sphere.radius.abs())),
            Chart::Parametric { surface, steps } => (*surface, steps.extent()),
        };
        let drawn = |profile: &std::sync::Arc<Curve>, direction: DVec3, from: f64, to: f64| {
            let range = profile.range();
            let drawn = Surface::Extrusion { profile: profile.clone(), direction };
            let nurbs = drawn.as_nurbs(dvec2(range.min, from), dvec2(range.max, to))?;
            Patches::new(&nurbs, [range.period(), None])
        };
        Some(match surface {
            Surface::Plane { .. } => Self::Round(0.0, 0.0),
            Surface::Sphere { radius, .. } => Self::Sphere(radius.abs()),
            Surface::Cylinder { radius, .. } => Self::Round(*radius, 0.0),
            Surface::Cone { radius, half_angle, .. } => Self::Round(*radius, half_angle.tan()),
            Surface::Nurbs(nurbs) => {
                Self::Spline(surface, Patches::new(nurbs, surface.ranges().map(|range| range.period()))?)
            }
            Surface::Torus { .. } => Self::Swept(surface, None),
            Surface::Extrusion { profile, .. } | Surface::Revolution { profile, .. } => {
                match (&**profile, surface) {
                    (steady, _) if is_steady(steady) || matches!(steady, Curve::Ellipse { .. }) => {
                        Self::Swept(surface, None)
                    }
                    (Curve::Nurbs(_), Surface::Extrusion { direction, .. }) => {
                        Self::Spline(surface, drawn(profile, *direction, min.y, max.y)?)
                    }
                    (Curve::Nurbs(_), _) => {
                        Self::Swept(surface, Some(drawn(profile, DVec3::ZERO, 0.0, 1.0)?))
                    }
                    _ => return None,
                }
            }
            Surface::Offset { .. } => return None,
        })
    }

    /// Over a rectangle that no break crosses.
    fn speeds(&self, [min, max]: [DVec2; 2]) -> Speeds {
        let size = (max - min).max(DVec2::splat(1e-6) * (1.0 + min.abs()));
        let (surface, patches) = match self {
            Self::Spline(_, patches) => {
                return patches.part(min, min + size).speeds().per(size);
            }
            Self::Swept(surface, patches) => (*surface, patches),
            Self::Sphere(_) | Self::Round(..) => return Speeds::default(),
        };
        let [speed, bend] = match (surface, patches) {
            (_, Some(patches)) => {
                let speeds = patches.part(dvec2(min.y, 0.0), dvec2(min.y + size.y, 1.0)).speeds();
                [speeds.first.x / size.y, speeds.second.x / (size.y * size.y)]
            }
            (Surface::Torus { minor, .. }, _) => [minor.abs(); 2],
            (Surface::Extrusion { profile, .. } | Surface::Revolution { profile, .. }, _) => {
                match **profile {
                    Curve::Ellipse { semi_axes, .. } => [semi_axes.abs().max_element(); 2],
                    _ => {
                        let axis = usize::from(matches!(surface, Surface::Revolution { .. }));
                        let [_, first, second] = profile.derivatives(min[axis].midpoint(max[axis]));
                        [first.length(), second.length()]
                    }
                }
            }
            _ => [f64::INFINITY; 2],
        };
        if let Surface::Extrusion { direction, .. } = surface {
            return Speeds { first: dvec2(speed, direction.length()), second: dvec2(bend, 0.0), mixed: 0.0 };
        }
        let radius = surface.tangents(min)[1].length().max(surface.tangents(max)[1].length())
            + bend * size.y * size.y / 8.0;
        Speeds { first: dvec2(radius, speed), second: dvec2(radius, bend), mixed: speed }
    }

    /// The bound for a triangle whose corners are on the surface.
    pub(super) fn bound(&self, corners: [(DVec2, DVec3); 3]) -> f64 {
        let [min, max] = polygon::bounds(corners.iter().map(|corner| corner.0));
        let surface = match self {
            Self::Round(radius, slope) => {
                let widest = (radius + slope * min.y).abs().max((radius + slope * max.y).abs());
                return widest * (1.0 - ((max.x - min.x) / 2.0).min(3.0).cos());
            }
            Self::Sphere(radius) => {
                let nearest = enclosing_radius(corners.map(|corner| corner.1)).min(*radius);
                return nearest * nearest / (radius + (radius * radius - nearest * nearest).sqrt());
            }
            Self::Spline(surface, _) | Self::Swept(surface, _) => surface,
        };
        let over_piece = |piece: [DVec2; 2]| {
            let polygon = Some(clipped(corners.into(), piece)).filter(|part| part.len() > 2)?;
            let [min, max] = polygon::bounds(polygon.iter().map(|corner| corner.0));
            let size = (max - min).max(DVec2::splat(1e-300));
            let ([a, b, c, d], error) = match self {
                Self::Spline(_, patches) => patches.part(min, max).bilinear(),
                _ => (
                    [min, dvec2(max.x, min.y), dvec2(min.x, max.y), max].map(|uv| surface.point(uv)),
                    self.speeds([min, max]).second.dot(size * size) / 8.0,
                ),
            };
            let miss = |(uv, point): &(DVec2, DVec3)| {
                let at = (uv - min) / size;
                a.lerp(b, at.x).lerp(c.lerp(d, at.x), at.y).distance(*point)
            };
            Some(error + polygon.iter().map(miss).fold(0.0, f64::max) + (a - b - c + d).length() / 3.0)
        };
        pieces(surface, min, max).into_iter().filter_map(over_piece).fold(0.0, f64::max)
    }

    /// Into how many parts Yang's step divides a segment of a trim, from its ends' parameters and its start, middle
    /// and end in space. The trim is taken for a parabola in the parameters.
    pub(in crate::methods) fn trim_parts(
        &self,
        [from, to]: [DVec2; 2],
        points: [DVec3; 3],
        tolerance: f64,
    ) -> f64 {
        let (Self::Spline(surface, _) | Self::Swept(surface, _)) = self else { return 1.0 };
        let [middle, du, dv] = surface.tangents(from.midpoint(to));
        let aside =
            points[1] - middle - (points[0] - surface.point(from)).midpoint(points[2] - surface.point(to));
        let bulge =
            Some(tangent_coordinates(aside, du, dv)).filter(|step| step.is_finite()).unwrap_or_default();
        let step = |piece: [DVec2; 2]| {
            // Measured in units of equal length on the surface, the bound does not depend on how u and v are scaled.
            let speeds = self.speeds(piece);
            let unit = speeds.first.max(DVec2::splat(1e-12));
            let scaled = Speeds { first: DVec2::ONE, ..speeds.per(unit) };
            let bend = 8.0 * (bulge * unit).length().min(4.0 * aside.length());
            trim_step(&scaled, (to - from).abs() * unit, bend, TRIM_SHARE * tolerance)
        };
        (1.0 / pieces(surface, from.min(to), from.max(to)).into_iter().map(step).fold(1.0, f64::min)).ceil()
    }
}

/// The radius of the least circle round a triangle.
fn enclosing_radius([a, b, c]: [DVec3; 3]) -> f64 {
    let mut squares = [a.distance_squared(b), b.distance_squared(c), c.distance_squared(a)];
    squares.sort_by(f64::total_cmp);
    if squares[2] >= squares[0] + squares[1] {
        return squares[2].sqrt() / 2.0;
    }
    squares.iter().product::<f64>().sqrt() / (4.0 * triangle::area([a, b, c]))
}
