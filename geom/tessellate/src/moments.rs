//! Integrals over exact trimmed faces.
//!
//! The mesh only divides the chart. Each of its triangles is integrated on the true surface, and the
//! sliver between each boundary segment and the true edge is added. On analytic faces the result is good
//! to about eight digits, and on splines to about five.

use glam::{DVec2, DVec3};
use planish_kernel::{Curve, Foot, Projector, Span};
use planish_model::{Progress, Shape, ShapeMesh};
use std::sync::Arc;

use crate::body::BodyMesher;
use crate::chart::Chart;
use crate::options::{Error, Job, Options, Target};
use crate::outline::{Context, Outline};
use crate::quadrature::Quadrature;
use crate::ring::{Ring, Side};
use crate::triangulation::Site;
use crate::unwrap::{periods, turns_towards};

/// A sliver is halved while its likely error is above this share of the face's area.
const SLIVER_ERROR: f64 = 2e-6;
/// It is halved so many times at most. At a kink, each halving quarters the error.
const MOST_HALVINGS: u32 = 8;

/// Integrals over a face, with positions measured from [`Integrals::origin`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The area, in mm².
    pub area: f64,
    /// The integral of position over the area.
    pub area_moment: DVec3,
    /// The signed volume of the cone from the origin to the face, in mm³.
    pub volume: f64,
    /// The integral of position over that cone.
    pub volume_moment: DVec3,
}

/// The integrals over the faces of one shape.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Integrals {
    /// A point near the shape, so that the sums keep their digits.
    pub origin: DVec3,
    /// By index of face.
    pub faces: Vec<Moments>,
    /// The mesh that divided the faces, with the problems met on the way.
    pub mesh: Arc<ShapeMesh>,
    /// The tolerance of that mesh.
    pub tolerance_mm: f64,
}

/// Integrates every face of a shape on its exact geometry.
pub fn integrate(shape: &Shape, progress: &Progress) -> Result<Integrals, Error> {
    let bounds = crate::extent::rough_shape_bounds(shape);
    let (origin, tolerance_mm) =
        (bounds.centre(), Some(bounds.diagonal() / 2000.0).filter(|t| t.is_normal()).unwrap_or(0.01));
    let (faces, mesh) = match shape {
        Shape::Faceted(faceted) => {
            let of_face = |face: &Arc<planish_model::FaceMesh>| {
                let corners = |triangle: &[u32; 3]| triangle.map(|k| face.positions[k as usize] - origin);
                Moments::of_triangles(face.triangles.iter().map(corners))
            };
            (faceted.mesh.faces.iter().map(of_face).collect(), faceted.mesh.clone())
        }
        Shape::Brep(brep) => {
            let options = Options::new(tolerance_mm, 0.4);
            let mut job = Job::with_limit(options.max_triangles, progress);
            job.origin = Some(origin);
            let mesher =
                BodyMesher::uniform(brep, &Target::adaptive(options.tolerance_mm, options.angle_rad), &job)?;
            let faces = mesher
                .faces
                .iter()
                .map(|face| face.moments.as_deref().copied().unwrap_or_default())
                .collect();
            (faces, Arc::new(mesher.into_mesh()))
        }
    };
    Ok(Integrals { origin, faces, mesh, tolerance_mm })
}

impl Moments {
    /// Adds a point with its normal, as long as the area for each unit of the chart, and its weight there.
    pub(crate) fn add(&mut self, position: DVec3, normal: DVec3, weight: f64) {
        let (area, cone) = (normal.length() * weight, position.dot(normal) * weight);
        if area.is_finite() && cone.is_finite() {
            self.area += area;
            self.area_moment += position * area;
            self.volume += cone / 3.0;
            self.volume_moment += position * cone / 4.0;
        }
    }

    /// The integrals over flat triangles, whose corners are measured from the origin.
    pub(crate) fn of_triangles(triangles: impl Iterator<Item = [DVec3; 3]>) -> Self {
        let mut sum = Self::default();
        for [a, b, c] in triangles {
            sum.add((a + b + c) / 3.0, (b - a).cross(c - a) / 2.0, 1.0);
        }
        sum
    }

    pub(crate) fn flip(&mut self) {
        (self.volume, self.volume_moment) = (-self.volume, -self.volume_moment);
    }
}

pub(crate) fn face_moments(
    context: &Context,
    outline: &Outline,
    sites: &[Site],
    triangles: &[[u32; 3]],
    origin: DVec3,
) -> Moments {
    let chart = &outline.chart;
    let space_area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| sites[corner as usize].position);
        (b - a).cross(c - a).length() / 2.0
    };
    let quadrature = Quadrature::new(chart, origin, triangles.iter().map(space_area).sum());
    let mut sum = Moments::default();
    for triangle in triangles {
        quadrature.add_triangle(&mut sum, triangle.map(|corner| sites[corner as usize].uv));
    }

    let near: Vec<DVec3> = sites.iter().step_by(sites.len() / 32 + 1).map(|site| site.position).collect();
    let projector = Projector::new(&context.face.surface, &near, 1e-3 * context.target.tolerance);
    let locate = |position: DVec3, guess: DVec2| match chart {
        Chart::Flat(frame) => frame.local(position).truncate(),
        Chart::Sphere(sphere) => sphere.project(position),
        Chart::Parametric { .. } => {
            let uv = projector
                .project(position, Some(&Foot { uv: guess, point: position, distance: f64::INFINITY }))
                .uv;
            let periods = periods(projector.domain());
            uv + turns_towards(uv, guess, periods) * periods
        }
    };
    for (a, b) in outline.rings.iter().flat_map(Ring::segments) {
        let Side::Edge { edge, segment } = a.side else { continue };
        let (samples, curve) = (&context.samples[edge as usize], &*context.brep.edges[edge as usize].curve);
        let mut span = samples.segment(segment);
        if samples.points[segment as usize] != a.position {
            span = Span { start: span.end, end: span.start };
        }
        let is_even = !quadrature.is_spline() && matches!(curve, Curve::Line { .. } | Curve::Circle { .. });
        let sliver = Sliver { curve, span, ends: [a.uv, b.uv] };
        sliver.add_to(&mut sum, &quadrature, &locate, if is_even { 0 } else { MOST_HALVINGS });
    }
    sum
}

/// What lies between a stretch of an edge and its chord in the chart.
struct Sliver<'a> {
    curve: &'a Curve,
    span: Span,
    ends: [DVec2; 2],
}

impl Sliver<'_> {
    /// Takes the edge as the quartic through five Lobatto points, and halves it where Simpson's rule disagrees.
    /// `locate` gives a point's place in the chart, from a guess.
    fn add_to(
        &self,
        sum: &mut Moments,
        quadrature: &Quadrature,
        locate: &impl Fn(DVec3, DVec2) -> DVec2,
        halvings: u32,
    ) {
        let Self { curve, span, ends: [from, to] } = *self;
        let outer = (3.0f64 / 7.0).sqrt() / 2.0;
        let (shares, weights) = ([0.5 - outer, 0.5, 0.5 + outer], [49.0 / 180.0, 16.0 / 45.0, 49.0 / 180.0]);
        let chord = to - from;
        let bulges = shares.map(|share| {
            let on_chord = from + chord * share;
            locate(curve.point(span.at(share)), on_chord) - on_chord
        });
        // The derivatives at the three inner points of the quartic that is zero at both ends.
        let far = (7.0f64 / 3.0).sqrt();
        let (near, middle) = (far * 16.0 / 7.0, far * 7.0 / 4.0);
        let slopes = [
            bulges[1] * near - bulges[2] * far,
            (bulges[2] - bulges[0]) * middle,
            bulges[0] * far - bulges[1] * near,
        ];
        let (mut added, mut widths) = (*sum, [0.0; 3]);
        for k in 0..3 {
            for depth in [0.5 - 0.5 / 3f64.sqrt(), 0.5 + 0.5 / 3f64.sqrt()] {
                let width = bulges[k].perp_dot(chord + slopes[k] * depth) / 2.0;
                let uv = from + chord * shares[k] + bulges[k] * depth;
                widths[k] += width * quadrature.add_point(&mut added, uv, width * weights[k]);
            }
        }
        let by_lobatto = DVec3::from(widths).dot(weights.into());
        let by_simpson = widths[1] * 2.0 / 3.0;
        // The two may agree by chance. A smooth stretch also bulges as a parabola does, along the chord as well.
        let roughness =
            [0, 2].map(|k| bulges[k].distance(bulges[1] * 4.0 / 7.0)).iter().sum::<f64>() / chord.length();
        let error = (by_lobatto - by_simpson).abs().max(by_lobatto.abs() * roughness.min(1.0));
        if halvings > 0 && error > SLIVER_ERROR * quadrature.rough_area {
            let (on_edge, halfway) = (from.midpoint(to) + bulges[1], span.at(0.5));
            quadrature.add_triangle(sum, [from, on_edge, to]);
            let halves = [
                Self { curve, span: Span { end: halfway, ..span }, ends: [from, on_edge] },
                Self { curve, span: Span { start: halfway, ..span }, ends: [on_edge, to] },
            ];
            halves.iter().for_each(|half| half.add_to(sum, quadrature, locate, halvings - 1));
        } else {
            *sum = added;
        }
    }
}
