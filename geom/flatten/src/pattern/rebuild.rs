//! Outlines with splines through few points in place of chains of short sides (Lockyer).
//!
//! The fit looks only at a chain's vertices, so each spline is then measured against the sides too, both ways.
//! That is what keeps a true polygon from being rounded.

use glam::DVec2;
use planish_drawing::{Polyline, PolylineVertex};
use planish_fit::{Method, Options, rebuild_curve};
use planish_kernel::search::greatest;
use planish_kernel::{Curve, NurbsCurve};
use planish_model::Progress;
use rstar::RTree;
use rstar::primitives::Line;

/// A side so many times as long as the two before and the two after it is a line of its own, not a chord of a curve.
const LINE: f64 = 3.0;
/// A chain with fewer sides has no fewer points as a spline.
const LEAST_SIDES: usize = 4;
/// The share of the tolerance that the fit may use at the vertices; the rest is for between them.
const AT_VERTICES: f64 = 0.7;
/// The share of the tolerance that is set aside for measuring at samples.
const SAMPLING: f64 = 0.05;

/// A closed outline within a tolerance of this one. Arcs, lines and corners stay as they are.
pub(super) fn rebuilt(outline: &Polyline, tolerance_mm: f64) -> Polyline {
    let mut sides = Vec::from_iter(outline.segments());
    let count = sides.len();
    let chord = |index: usize| sides[index % count].1 - sides[index % count].0.point;
    let is_chord = |index: usize| {
        let neighbours = [2 * count - 2, count - 1, 1, 2].map(|step| chord(index + step).length());
        let length = chord(index).length();
        sides[index].0.bulge == 0.0 && length > 0.0 && length <= LINE * greatest(neighbours)
    };
    let mut chords = Vec::from_iter((0..count).map(is_chord));
    // The outline is opened where no spline would pass anyway.
    let turn = |index: &usize| chord(index + count - 1).angle_to(chord(*index)).abs();
    let sharpest = || (0..count).max_by(|a, b| turn(a).total_cmp(&turn(b)));
    let start = chords.iter().position(|is_chord| !is_chord).or_else(sharpest).unwrap_or(0);
    sides.rotate_left(start);
    chords.rotate_left(start);

    let (mut vertices, mut rest) = (Vec::new(), &sides[..]);
    for kinds in chords.chunk_by(|a, b| a == b) {
        let (run, later) = rest.split_at(kinds.len());
        if kinds[0] {
            let points = Vec::from_iter([run[0].0.point].into_iter().chain(run.iter().map(|side| side.1)));
            rebuild_chain(&points, tolerance_mm, &mut vertices);
        } else {
            vertices.extend(run.iter().map(|side| side.0));
        }
        rest = later;
    }
    // An outline that is smaller than the tolerance would shrink to a line.
    let rebuilt = Polyline { vertices, closed: true };
    let keeps_area = rebuilt.area() * outline.area().signum() > 0.5 * outline.area().abs();
    if keeps_area { rebuilt } else { outline.clone() }
}

/// Adds the vertices for a chain of sides, without its last.
fn rebuild_chain(points: &[DVec2], tolerance_mm: f64, vertices: &mut Vec<PolylineVertex>) {
    let lifted = Vec::from_iter(evened(points, tolerance_mm).iter().map(|point| point.extend(0.0)));
    let options = Options::new(Method::Rebuild, AT_VERTICES * tolerance_mm);
    let fit = (lifted.len() > LEAST_SIDES).then(|| rebuild_curve(&lifted, &options, &Progress::default()));
    let mut rest = points;
    for curve in fit.and_then(Result::ok).map(|fit| fit.0).unwrap_or_default() {
        let mut fitted = as_polyline(curve);
        let end = fitted.vertices[fitted.vertices.len() - 1].point;
        let Some(last) = (1..rest.len()).find(|&index| rest[index].distance(end) < 1e-9) else { break };
        let chain = &rest[..=last];
        if 2 * (fitted.vertices.len() - 1) <= last && stays_within(&fitted, chain, tolerance_mm) {
            fitted.vertices.pop();
            fitted.vertices[0].point = chain[0];
            vertices.extend(fitted.vertices);
        } else if last < 2 * LEAST_SIDES {
            vertices.extend(chain[..last].iter().copied().map(PolylineVertex::from));
        } else {
            // A blunt corner may be in the way. The cut is kept near the middle, so that this ends soon.
            let turn = |&k: &usize| (chain[k] - chain[k - 1]).angle_to(chain[k + 1] - chain[k]).abs();
            let cut =
                (last / 4..=3 * last / 4).max_by(|a, b| turn(a).total_cmp(&turn(b))).unwrap_or(last / 2);
            rebuild_chain(&chain[..=cut], tolerance_mm, vertices);
            rebuild_chain(&chain[cut..], tolerance_mm, vertices);
        }
        rest = &rest[last..];
    }
    vertices.extend(rest[..rest.len() - 1].iter().copied().map(PolylineVertex::from));
}

/// A chain without the very short sides that an allowance puts between long ones, where the fit would see breaks.
fn evened(points: &[DVec2], tolerance_mm: f64) -> Vec<DVec2> {
    let mut kept = vec![points[0]];
    for pair in points[1..].windows(2) {
        let (into, out) = (pair[0] - kept[kept.len() - 1], pair[1] - pair[0]);
        let is_needless = 4.0 * into.length() < out.length()
            && into.perp_dot(out).abs() < (1.0 - AT_VERTICES) * tolerance_mm * (into + out).length();
        kept.extend((!is_needless).then_some(pair[0]));
    }
    kept.push(points[points.len() - 1]);
    kept
}

/// A line or a smooth cubic spline, with a vertex at each knot.
fn as_polyline(spline: NurbsCurve) -> Polyline {
    let (knots, is_cubic) = (spline.knots().joints(), spline.knots().degree() == 3);
    let curve = Curve::Nurbs(spline);
    let vertex = |(index, &t): (usize, &f64)| {
        let [point, speed] = curve.tangent(t).map(|vector| vector.truncate());
        let handles = knots.get(index + 1).filter(|_| is_cubic).map(|&next| {
            let [end, end_speed] = curve.tangent(next).map(|vector| vector.truncate());
            let third = (next - t) / 3.0;
            [point + speed * third, end - end_speed * third]
        });
        PolylineVertex { handles, ..point.into() }
    };
    Polyline { vertices: knots.iter().enumerate().map(vertex).collect(), closed: false }
}

fn stays_within(fitted: &Polyline, chain: &[DVec2], tolerance_mm: f64) -> bool {
    let (along, most) = (fitted.points(0.2 * SAMPLING * tolerance_mm), (1.0 - SAMPLING) * tolerance_mm);
    let is_near = |from: &[DVec2], to: &[DVec2]| {
        let sides = to.windows(2).filter(|side| side[0] != side[1]);
        let index =
            RTree::bulk_load(sides.map(|side| Line::new(side[0].to_array(), side[1].to_array())).collect());
        let mut samples =
            from.windows(2).flat_map(|side| [0.0, 0.25, 0.5, 0.75].map(|t| side[0].lerp(side[1], t)));
        samples.all(|point| index.locate_within_distance(point.to_array(), most * most).next().is_some())
    };
    is_near(chain, &along) && is_near(&along, chain)
}
