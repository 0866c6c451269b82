//! B-splines for the curves that few systems take under an edge: composite, offset and drawn on a surface.

use glam::DVec3;
use planish_kernel::{Curve, Knots, NurbsCurve, Span};

/// A tangent is taken this share of a stretch from its end: past a kink, and too near to have turned.
const INSIDE: f64 = 1e-9;
/// How far the spline may stray, at the places where it is measured.
pub(super) const TOLERANCE_MM: f64 = 1e-6;
/// How often a stretch between two breaks may be halved.
const HALVINGS: u32 = 10;

/// Cubic Hermite pieces along a stretch of a curve, at the curve's own pace. Nothing if it has no extent.
pub(super) fn spline(curve: &Curve, span: Span) -> Option<NurbsCurve> {
    let mut breaks: Vec<f64> =
        curve.breaks(span.start.min(span.end), span.start.max(span.end)).into_iter().map(|b| b.0).collect();
    if span.end < span.start {
        breaks.reverse();
    }
    let (mut points, mut knots) = (vec![curve.point(span.start)], vec![span.start; 4]);
    let mut pending: Vec<_> = breaks.windows(2).rev().map(|pair| (pair[0], pair[1], 0)).collect();
    while let Some((from, to, depth)) = pending.pop() {
        // At a kink, the tangent is the one on this side.
        let (width, start, end) = (to - from, *points.last()?, curve.point(to));
        let [out, into] =
            [from + width * INSIDE, to - width * INSIDE].map(|t| curve.tangent(t)[1] * width / 3.0);
        let net = [start, start + out, end - into, end];
        let error = |share: f64| bezier(net, share).distance(curve.point(from + width * share));
        if depth < HALVINGS && [0.25, 0.5, 0.75].into_iter().any(|share| error(share) > TOLERANCE_MM) {
            pending.extend([(from + width / 2.0, to, depth + 1), (from, from + width / 2.0, depth + 1)]);
        } else {
            points.extend(&net[1..]);
            knots.extend([span.start + (to - span.start).abs(); 3]);
        }
    }
    knots.push(*knots.last()?);
    NurbsCurve::new(Knots::new(3, knots).ok()?, &points, None).ok()
}

fn bezier([a, b, c, d]: [DVec3; 4], t: f64) -> DVec3 {
    let s = 1.0 - t;
    a * s * s * s + b * 3.0 * s * s * t + c * 3.0 * s * t * t + d * t * t * t
}
