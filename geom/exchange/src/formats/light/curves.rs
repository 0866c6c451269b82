//! Curves through points.

use glam::{DMat3, DVec2, DVec3};
use planish_kernel::{Bounds, Curve, Frame, Knots, NurbsCurve};
use planish_model::CurveForm;

/// Three points at a lesser angle than this sine's are in line but for rounding, and have no circle.
const IN_LINE_SINE: f64 = 1e-9;
/// Points that miss a conic by more than this share of their extent are joined by a smooth curve instead.
const ON_CURVE: f64 = 1e-3;

/// The curve from the first point to the last. Neighbouring points must differ.
pub(super) fn through(form: CurveForm, points: &[DVec3]) -> Option<Curve> {
    let exact = match (form, points) {
        (_, &[from, to]) => Some(Curve::Line { origin: from, direction: (to - from).normalize() }),
        (CurveForm::Polyline, _) => NurbsCurve::polyline(points).ok().map(Curve::Nurbs),
        (CurveForm::Parabola, &[from, middle, to]) => {
            quadratic(&[from, middle * 2.0 - (from + to) / 2.0, to], &[1.0; 3])
        }
        (CurveForm::Circle, _) => circle(points),
        (CurveForm::Ellipse, _) => circle(points).or_else(|| conic(points)),
        (CurveForm::Parabola | CurveForm::Hyperbola, _) => conic(points),
        (CurveForm::Smooth, _) => None,
    };
    exact.or_else(|| smooth(points))
}

/// So many of the points, evenly spread; the last is left out if it is the first again.
fn spread<const N: usize>(points: &[DVec3]) -> Option<[DVec3; N]> {
    let count = points.len() - usize::from(points.first() == points.last());
    (count >= N).then(|| std::array::from_fn(|i| points[i * (count - 1) / (N - 1)]))
}

fn slack(points: &[DVec3]) -> f64 {
    ON_CURVE * Bounds::of(points.iter().copied()).diagonal()
}

fn circle(points: &[DVec3]) -> Option<Curve> {
    let [a, b, c] = spread(points)?;
    let (ab, ac) = (b - a, c - a);
    let axis = Some(ab.cross(ac)).filter(|axis| axis.length() > IN_LINE_SINE * ab.length() * ac.length())?;
    let out = (axis.cross(ab) * ac.length_squared() + ac.cross(axis) * ab.length_squared())
        / (2.0 * axis.length_squared());
    let (frame, radius, slack) = (Frame::new(a + out, Some(axis), Some(-out)), out.length(), slack(points));
    let on = |p: DVec3| (p.truncate().length() - radius).hypot(p.z) < slack;
    points.iter().all(|&point| on(frame.local(point))).then_some(Curve::Circle { frame, radius })
}

/// The conic through five of the points, as a rational quadratic from each point to the next.
fn conic(points: &[DVec3]) -> Option<Curve> {
    let five: [DVec3; 5] = spread(points)?;
    let (slack, normal) = (slack(points), (five[1] - five[0]).cross(five[3] - five[0]));
    let (frame, scale) = (Frame::new(five[0], Some(normal), None), slack / ON_CURVE);
    let flat = |point: DVec3| (frame.local(point).truncate() / scale).extend(1.0);
    // Of the pencil of conics through four points, spanned by two pairs of lines, one has the fifth.
    let [a, b, c, d, e] = five.map(flat);
    let pair = |l: DVec3, m: DVec3| DMat3::from_cols(l * m.x + m * l.x, l * m.y + m * l.y, l * m.z + m * l.z);
    let (first, second) = (pair(a.cross(b), c.cross(d)), pair(a.cross(c), b.cross(d)));
    let form = first * e.dot(second * e) - second * e.dot(first * e);
    let on = |&point: &DVec3| {
        let p = flat(point);
        (p.dot(form * p) / (2.0 * (form * p).truncate().length()) * scale).hypot(frame.local(point).z) < slack
    };
    let (mut net, mut weights) = (vec![points[0]], vec![1.0]);
    for pair in points.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(flat);
        let corner = (form * from).cross(form * to);
        let corner: DVec2 = corner.truncate() / corner.z;
        let weight =
            (-from.dot(form * to) / (2.0 * corner.extend(1.0).dot(form * corner.extend(1.0)))).sqrt();
        net.extend([frame.point((corner * scale).extend(0.0)), pair[1]]);
        weights.extend([weight, 1.0]);
    }
    // A piece that turns by more than half would come out as the rest of the conic, with a cusp at its ends.
    let smooth = (2..net.len() - 1).step_by(2).all(|i| (net[i] - net[i - 1]).dot(net[i + 1] - net[i]) > 0.0);
    (smooth && points.iter().all(on)).then(|| quadratic(&net, &weights))?
}

fn quadratic(net: &[DVec3], weights: &[f64]) -> Option<Curve> {
    let pieces = net.len() / 2;
    let knots = [0].into_iter().chain((0..=pieces).flat_map(|i| [i, i])).chain([pieces]).map(|i| i as f64);
    NurbsCurve::new(Knots::new(2, knots.collect()).ok()?, net, Some(weights)).ok().map(Curve::Nurbs)
}

/// Cubic pieces by chord length, with Bessel's tangents.
fn smooth(points: &[DVec3]) -> Option<Curve> {
    let chords = Vec::from_iter(points.windows(2).map(|p| ((p[1] - p[0]).normalize(), p[1].distance(p[0]))));
    let blend = |(a, la): (DVec3, f64), (b, lb): (DVec3, f64)| (a * lb + b * la) / (la + lb);
    let mut tangents = Vec::from_iter(chords.windows(2).map(|pair| blend(pair[0], pair[1])));
    let (first, last) = (*chords.first()?, *chords.last()?);
    let ends = match points.first() == points.last() {
        true => [blend(last, first); 2],
        false => [first.0 * 2.0 - *tangents.first()?, last.0 * 2.0 - *tangents.last()?],
    };
    tangents.insert(0, ends[0]);
    tangents.push(ends[1]);
    let (mut net, mut knots, mut along) = (vec![points[0]], vec![0.0; 4], 0.0);
    for (i, &(_, length)) in chords.iter().enumerate() {
        let [from, to] = [points[i], points[i + 1]];
        net.extend([from + tangents[i] * length / 3.0, to - tangents[i + 1] * length / 3.0, to]);
        along += length;
        knots.extend([along; 3]);
    }
    knots.push(along);
    NurbsCurve::new(Knots::new(3, knots).ok()?, &net, None).ok().map(Curve::Nurbs)
}

/// A polyline that turns by less than a degree or two at each point, for a body that has no exact curves.
pub(super) fn polyline(curve: &Curve, from: DVec3, to: DVec3) -> Vec<DVec3> {
    let span = curve.span_between(from, to, true);
    let steps = if curve.degree() == 1 { 1 } else { 24 };
    let mut points = vec![from];
    for pair in curve.breaks(span.start, span.end).windows(2) {
        let at = |step: i32| pair[0].0 + (pair[1].0 - pair[0].0) * f64::from(step) / f64::from(steps);
        points.extend((1..=steps).map(|step| curve.point(at(step))));
    }
    points.pop();
    points.push(to);
    points
}
