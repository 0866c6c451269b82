//! Integrals over exact trimmed faces.
//!
//! The mesh only divides the chart. Each of its triangles is integrated on the true surface, and the
//! sliver between each boundary segment and the true edge is added. On analytic faces the result is good
//! to about eight digits, and on splines to about five.

use glam::{DVec2, DVec3};
use planish_kernel::{Curve, Foot, Projector, Span, triangle};

use crate::chart::Chart;
use crate::moments::Moments;
use crate::outline::{Context, Outline};
use crate::quadrature::Quadrature;
use crate::ring::{Ring, Side};
use crate::triangulation::Site;
use crate::unwrap::{periods, turns_towards};

/// A sliver is halved while its likely error is above this share of the face's area.
const SLIVER_ERROR: f64 = 2e-6;
/// It is halved so many times at most. At a kink, each halving quarters the error.
const MOST_HALVINGS: u32 = 8;

pub(crate) fn face_moments(
    context: &Context,
    outline: &Outline,
    sites: &[Site],
    triangles: &[[u32; 3]],
    origin: DVec3,
) -> Moments {
    let chart = &outline.chart;
    let space_area =
        |corners: &[u32; 3]| triangle::area(corners.map(|corner| sites[corner as usize].position));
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
            let start = Foot { uv: guess, point: position, distance: f64::INFINITY };
            let uv = projector.project(position, Some(&start)).uv;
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
