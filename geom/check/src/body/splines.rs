//! The make-up of curves and surfaces: spans, knots, degrees, kinks, folds and radii. Only the part that an
//! edge or a face uses is looked at.

use glam::{DVec2, DVec3};
use planish_kernel::{Curve, Knots, Projector, Surface, angle_between, polygon};
use planish_model::{Element, FaceMesh};

use super::{Survey, least, worst};
use crate::finding::mm;
use crate::{Code, Finding, Unit};

/// A kink is measured this share of a span to either side of it, where the smooth parts have hardly turned.
const BESIDE_BREAK: f64 = 1e-6;
/// A side that is this short has collapsed; one that merely is narrow has a code of its own.
const POLE_ACCURACY_MM: f64 = 1e-6;

/// The findings of one edge or face.
struct Notes<'a> {
    survey: &'a Survey<'a>,
    piece: Element,
    findings: Vec<Finding>,
}

fn degrees(a: DVec3, b: DVec3) -> f64 {
    angle_between(a, b).to_degrees()
}

/// The spans between distinct knots that reach into `low..high`.
fn spans(knots: &Knots, [low, high]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    let (least, most) = knots.range();
    let spans = knots.values().windows(2).map(|pair| [pair[0], pair[1]]);
    let spans = spans.filter(move |&[a, b]| least <= a && a < b && b <= most);
    // A closed spline may be used past its ends.
    spans.filter(move |&[a, b]| (b > low && a < high) || low < least || high > most)
}

impl Notes<'_> {
    fn add(&mut self, code: Code, measured: f64, at: DVec3, what: String) {
        let noun = if let Element::Edge(_) = self.piece { "curve" } else { "surface" };
        let message = format!("the {noun} of {} {what}", self.survey.name(self.piece));
        let finding = self.survey.finding(code, &[self.piece], at, message);
        self.findings.push(if measured.is_nan() { finding } else { finding.measuring(measured) });
    }

    /// Reports the least of some values if it is below the code's threshold.
    fn below(
        &mut self,
        code: Code,
        values: impl IntoIterator<Item = (f64, DVec3)>,
        what: impl Fn(f64) -> String,
    ) {
        if let Some((value, at)) = least(values).filter(|found| found.0 < self.survey.limit(code)) {
            self.add(code, value, at, what(value));
        }
    }

    /// Reports the greatest of some values if it is above the code's threshold.
    fn above(
        &mut self,
        code: Code,
        values: impl IntoIterator<Item = (f64, DVec3)>,
        what: impl Fn(f64) -> String,
    ) {
        if let Some((value, at)) = worst(values).filter(|found| found.0 > self.survey.limit(code)) {
            self.add(code, value, at, what(value));
        }
    }
}

fn close_knots(share: f64) -> String {
    format!("has two knots {} of its range apart", Unit::Percent.show(share))
}

fn kinked(angle: f64) -> String {
    format!("has a kink of {}", Unit::Degree.show(angle))
}

fn of_degree(degree: f64) -> String {
    format!("is of degree {degree}")
}

pub(super) fn check(survey: &Survey) -> Vec<Finding> {
    let mut findings = Vec::from_iter((0..survey.edges.len()).flat_map(|edge| curve(survey, edge)));
    findings.extend(survey.each_face(|face| surface(survey, face)));
    findings
}

fn curve(survey: &Survey, edge: usize) -> Vec<Finding> {
    let (curve, trace) = (&*survey.brep.edges[edge].curve, &survey.edges[edge]);
    let mut notes = Notes { survey, piece: Element::Edge(edge), findings: Vec::new() };
    let used = trace.range();
    match curve {
        Curve::Nurbs(nurbs) => {
            let (knots, width) = (nurbs.knots(), nurbs.knots().range().1 - nurbs.knots().range().0);
            let length = |[a, b]: [f64; 2]| {
                let [from, middle, to] = [a, a.midpoint(b), b].map(|t| curve.point(t));
                (from.distance(middle) + middle.distance(to), middle)
            };
            if knots.point_count() > knots.degree() + 1 {
                notes.below(Code::TinySpan, spans(knots, used).map(length), |length| {
                    format!("has a span {} long", mm(length))
                });
                let shares = spans(knots, used).map(|[a, b]| (100.0 * (b - a) / width, curve.point(a)));
                notes.below(Code::CurveKnots, shares, close_knots);
            }
            notes.above(Code::CurveDegree, [(knots.degree() as f64, survey.middle_of_edge(edge))], of_degree);
        }
        Curve::Chain(chain) => {
            let pairs = chain.segments().windows(2);
            let joints = pairs
                .map(|pair| [pair[0].curve.point(pair[0].span.end), pair[1].curve.point(pair[1].span.start)]);
            notes.above(Code::CurveGap, joints.map(|[a, b]| (a.distance(b), a.midpoint(b))), |gap| {
                format!("has a gap of {} between two segments", mm(gap))
            });
        }
        _ => return Vec::new(),
    }
    // A polyline is all kinks by intent.
    if curve.degree() > 1 {
        let breaks = curve.breaks(used[0], used[1]);
        let kinks = breaks.windows(3).filter(|run| run[1].1).map(|run| {
            let [before, after] = [run[0].0, run[2].0]
                .map(|other| curve.tangent(run[1].0 + (other - run[1].0) * BESIDE_BREAK)[1]);
            (degrees(before, after), curve.point(run[1].0))
        });
        notes.above(Code::CurveKink, kinks, kinked);
    }
    notes.findings
}

fn surface(survey: &Survey, face: usize) -> Vec<Finding> {
    let (surface, mesh) = (&*survey.brep.faces[face].surface, &*survey.mesh.faces[face]);
    let mut notes = Notes { survey, piece: Element::Face(face), findings: Vec::new() };
    let bent = |radius: f64| format!("bends with a radius of {}", mm(radius));
    match surface {
        _ if mesh.parameters.is_empty() => {}
        Surface::Plane { .. } | Surface::Cone { .. } => {}
        Surface::Cylinder { radius, .. }
        | Surface::Sphere { radius, .. }
        | Surface::Torus { minor: radius, .. } => {
            notes.below(Code::TinyRadius, [(radius.abs(), mesh.positions[0])], bent);
        }
        _ => {
            // The middles of triangles keep clear of poles and corners, where any radius is tiny.
            let triangles = mesh.triangles.iter().step_by(mesh.triangles.len() / 12 + 1);
            let middles = triangles.map(|triangle| {
                triangle.iter().map(|&corner| mesh.parameters[corner as usize]).sum::<DVec2>() / 3.0
            });
            let radius = |uv: DVec2| Some((surface.curvature(uv)?.least_radius(), surface.point(uv)));
            notes.below(Code::TinyRadius, middles.filter_map(radius), bent);
            let used = polygon::bounds(mesh.parameters.iter().copied());
            net(&mut notes, surface, mesh, used);
            if let Some(at) = fold(surface, used) {
                notes.add(Code::Fold, f64::NAN, at, "folds back on itself".into());
            }
        }
    }
    notes.findings
}

fn net(notes: &mut Notes, surface: &Surface, mesh: &FaceMesh, [low, high]: [DVec2; 2]) {
    let Surface::Nurbs(nurbs) = surface else { return };
    let knots = nurbs.knots();
    // Parameters along an axis, at a share of the way across the face.
    let at = |axis: usize, t: f64, share: f64| {
        let mut uv = low.lerp(high, share);
        uv[axis] = t;
        uv
    };
    let (mut widths, mut shares, mut kinks) = (Vec::new(), Vec::new(), Vec::new());
    for axis in (0..2).filter(|&axis| knots[axis].point_count() > knots[axis].degree() + 1) {
        for [a, b] in spans(&knots[axis], [low[axis], high[axis]]) {
            let width = |share: f64| [a, b].map(|t| surface.point(at(axis, t, share)));
            let mut across = [0.5, 0.1, 0.9].into_iter().map(width).map(|[a, b]| (a.distance(b), a));
            // One wide place is enough to clear a patch.
            let first = across.next().filter(|width| width.0 < notes.survey.limit(Code::NarrowPatch));
            widths.extend(first.and_then(|first| worst(across.chain([first]))));
            let share = 100.0 * (b - a) / (knots[axis].range().1 - knots[axis].range().0);
            shares.extend((share < notes.survey.limit(Code::SurfaceKnots)).then(|| (share, width(0.5)[0])));
        }
        for run in surface.breaks(axis, low[axis], high[axis]).windows(3).filter(|run| run[1].1) {
            kinks.extend([0.3, 0.7].map(|share| {
                let [before, after] = [run[0].0, run[2].0].map(|other| {
                    surface.point_and_normal(at(axis, run[1].0 + (other - run[1].0) * BESIDE_BREAK, share))
                });
                (degrees(before.1, after.1), before.0)
            }));
        }
    }
    notes.below(Code::NarrowPatch, widths, |width| format!("has a patch {} wide", mm(width)));
    notes.below(Code::SurfaceKnots, shares, close_knots);
    notes.above(Code::SurfaceKink, kinks, kinked);
    let orders = knots.iter().map(|knots| (knots.degree() as f64, mesh.positions[0]));
    notes.above(Code::SurfaceDegree, orders, of_degree);

    let reaches = |point: &DVec3| mesh.positions.iter().any(|position| position.distance(*point) < 0.01);
    let poles = Projector::new(surface, &mesh.positions, POLE_ACCURACY_MM).domain().poles;
    if let Some(pole) = poles.into_iter().flatten().flatten().find(reaches) {
        notes.add(Code::CollapsedSide, f64::NAN, pole, "has a side that collapses to a point".into());
    } else if nurbs.is_closed() == [false; 2] {
        let (u, v) = (knots[0].range(), knots[1].range());
        let corners = [(u.0, v.0), (u.1, v.0), (u.0, v.1), (u.1, v.1)].map(|uv| surface.tangents(uv.into()));
        let angles = corners.map(|[point, du, dv]| (degrees(du, dv).min(degrees(du, -dv)), point));
        let limit = notes.survey.limit(Code::DegenerateCorner);
        let flat = angles.into_iter().filter(|angle| angle.0 < limit && reaches(&angle.1));
        notes.below(Code::DegenerateCorner, flat, |angle| {
            format!("has a corner whose sides are {} from one line", Unit::Degree.show(angle))
        });
    }
}

/// A place where the normal turns over at once, which no bend does.
fn fold(surface: &Surface, [low, high]: [DVec2; 2]) -> Option<DVec3> {
    const STEPS: usize = 6;
    let normal = |uv: DVec2| {
        let [_, du, dv] = surface.tangents(uv);
        du.cross(dv).normalize_or_zero()
    };
    let place = |i: usize| {
        low + (high - low) * (DVec2::new((i % STEPS) as f64, (i / STEPS) as f64) + 0.47) / STEPS as f64
    };
    let normals = Vec::from_iter((0..STEPS * STEPS).map(|i| normal(place(i))));
    let neighbours = (0..STEPS * STEPS)
        .flat_map(|i| [(i, i + STEPS), (i, if (i + 1) % STEPS == 0 { usize::MAX } else { i + 1 })]);
    let mut opposed =
        neighbours.filter(|&(i, j)| normals.get(j).is_some_and(|other| other.dot(normals[i]) < -0.5));
    opposed.find_map(|(i, j)| {
        let (mut a, mut b) = (place(i), place(j));
        for _ in 0..20 {
            let middle = a.midpoint(b);
            let is_like_a = normal(middle).dot(normal(a)) > normal(middle).dot(normal(b));
            (a, b) = if is_like_a { (middle, b) } else { (a, middle) };
        }
        (normal(a).dot(normal(b)) < -0.9).then(|| surface.point(a))
    })
}
