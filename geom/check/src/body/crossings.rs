//! Edges that cross themselves or each other within a face, and spikes.

use glam::DVec3;
use planish_kernel::{BoxTree, Curve, polygon, segment};
use planish_model::{Bounds, Element};
use rustc_hash::FxHashSet;

use super::{CROSSING_SINE, SETTLED, Survey};
use crate::finding::{mm, named};
use crate::{Code, Finding};

/// Below this sine, tangents are parallel but for rounding, and give no step.
const PARALLEL_SINE: f64 = 1e-9;

/// The stretch of an edge between two of its samples.
#[derive(Clone, Copy)]
struct Stretch {
    edge: usize,
    from: f64,
    to: f64,
    /// The loop that it is in.
    bound: usize,
}

pub(super) fn check(survey: &Survey) -> Vec<Finding> {
    let wires = (0..survey.edges.len()).filter(|&edge| survey.edges[edge].faces.is_empty());
    let mut findings = Vec::from_iter(wires.flat_map(|edge| crossings(survey, None, vec![(edge, 0)])));
    findings.extend(survey.each_face(|face| {
        let loops = survey.brep.faces[face].loops.iter().enumerate();
        let mut edges = Vec::from_iter(loops.flat_map(|(index, bound)| {
            bound.coedges.iter().map(move |coedge| (coedge.edge as usize, index))
        }));
        edges.sort_unstable();
        edges.dedup_by_key(|edge| edge.0);
        crossings(survey, Some(face), edges).into_iter().chain(spikes(survey, face))
    }));
    findings
}

/// Among some edges, each with its loop.
fn crossings(survey: &Survey, face: Option<usize>, edges: Vec<(usize, usize)>) -> Vec<Finding> {
    let reach = [Code::CurveCrossing, Code::LoopCrossing, Code::LoopsCrossing].map(|code| survey.limit(code));
    // Edges may pass each other by as much as they may miss their vertex.
    let reach = reach.map(|limit| limit.max(survey.limit(Code::VertexOffEdge)));
    let (mut stretches, mut boxes) = (Vec::new(), Vec::new());
    for (edge, bound) in edges {
        let samples = &survey.edges[edge].samples;
        let straight = matches!(*survey.brep.edges[edge].curve, Curve::Line { .. });
        let step = if straight { samples.len() - 1 } else { 2 };
        for at in (0..samples.len() - 1).step_by(step) {
            let run = &samples[at..(at + step + 1).min(samples.len())];
            let (first, last) = (run[0], run[run.len() - 1]);
            let sag = segment::distance([first.1, last.1], run[run.len() / 2].1);
            let margin = sag / 2.0 + reach.into_iter().fold(0.0, f64::max) / 2.0;
            boxes.push(Bounds::of(run.iter().map(|sample| sample.1)).padded(margin));
            stretches.push(Stretch { edge, from: first.0, to: last.0, bound });
        }
    }
    let (mut findings, mut known) = (Vec::new(), FxHashSet::default());
    for [i, j] in BoxTree::new(boxes).pairs() {
        let (a, b) = (stretches[i], stretches[j]);
        let which = if a.edge == b.edge { 0 } else { 1 + usize::from(a.bound != b.bound) };
        // An edge's own crossing is for its first face to report, and only a spline can have one.
        let curve = &*survey.brep.edges[a.edge].curve;
        let is_simple = !matches!(
            curve,
            Curve::Nurbs(_) | Curve::Chain(_) | Curve::OnSurface { .. } | Curve::Offset { .. }
        );
        if which == 0 && (j == i + 1 || is_simple || survey.edges[a.edge].faces.first() != face.as_ref()) {
            continue;
        }
        let subject = if which == 0 { [a.edge; 2] } else { [a.bound, b.bound] };
        let Some(at) = meet(survey, a, b, reach[which]).filter(|_| known.insert((which, subject))) else {
            continue;
        };
        let (first, second) = (Element::Edge(a.edge), Element::Edge(b.edge));
        let Some(face) = face.filter(|_| which > 0) else {
            let message = format!("{} crosses itself", survey.name(first));
            findings.push(survey.finding(Code::CurveCrossing, &[first], at, message));
            continue;
        };
        let (code, place) = match which {
            1 => (Code::LoopCrossing, named("loop", survey.brep.faces[face].loops[a.bound].id)),
            _ => (Code::LoopsCrossing, "different loops".into()),
        };
        let pieces = [Element::Face(face), first, second];
        let [face, first, second] = pieces.map(|piece| survey.name(piece));
        let message = format!("{first} crosses {second}, in {place} of {face}");
        findings.push(survey.finding(code, &pieces, at, message));
    }
    findings
}

/// Where two stretches cross, clear of their edges' ends. Newton's method brings their nearest points together.
fn meet(survey: &Survey, a: Stretch, b: Stretch, reach: f64) -> Option<DVec3> {
    let edges = &survey.brep.edges;
    let within = |t: f64, Stretch { from, to, .. }: Stretch| t.clamp(from.min(to), from.max(to));
    let (mut s, mut t) = (a.from.midpoint(a.to), b.from.midpoint(b.to));
    for round in 0..12 {
        let ([p, dp], [q, dq]) = (edges[a.edge].curve.tangent(s), edges[b.edge].curve.tangent(t));
        let (normal, apart) = (dp.cross(dq), q - p);
        let sine =
            Some(normal.length() / (dp.length() * dq.length())).filter(|&sine| sine > PARALLEL_SINE)?;
        let next = [(s, dq, a), (t, dp, b)].map(|(from, other, stretch)| {
            within(from + apart.cross(other).dot(normal) / normal.length_squared(), stretch)
        });
        if round == 11
            || (next[0] - s).abs() * dp.length() + (next[1] - t).abs() * dq.length() < SETTLED * reach
        {
            // Two edges that miss their common vertex by the gap that is allowed cross this far from it.
            let mut ends = [a, b].into_iter().flat_map(|stretch| survey.brep.edge_ends(&edges[stretch.edge]));
            let sideways = apart.reject_from(normal).length();
            let crosses = apart.length() <= reach && sideways < 0.01 * reach && sine > CROSSING_SINE;
            let is_own_joint = a.edge == b.edge && (s - t).abs() * dp.length() < 4.0 * reach;
            return (crosses && !is_own_joint && ends.all(|end| end.distance(p) > 2.0 * reach / sine))
                .then_some(p);
        }
        (s, t) = (next[0], next[1]);
    }
    None
}

/// Corners at which a loop turns back, and stays within the threshold of itself for half of the shorter edge.
fn spikes(survey: &Survey, face: usize) -> Vec<Finding> {
    let (brep, limit, mut findings) = (survey.brep, survey.limit(Code::Spike), Vec::new());
    for bound in &brep.faces[face].loops {
        for (from, to) in polygon::sides(&bound.coedges).filter(|(from, to)| from.edge != to.edge) {
            let mut edges = [from.edge as usize, to.edge as usize];
            edges.sort_by(|&a, &b| survey.edges[a].length.total_cmp(&survey.edges[b].length));
            let (middle, vertex, longer) =
                (survey.middle_of_edge(edges[0]), brep.coedge_vertices(from)[1], &survey.edges[edges[1]]);
            let chords =
                longer.samples.windows(2).map(|pair| segment::distance([pair[0].1, pair[1].1], middle));
            let length = survey.edges[edges[0]].length;
            let reach = 0.2 * length.max(longer.length / 4.0);
            if length < 10.0 * limit || chords.fold(f64::INFINITY, f64::min) > reach {
                continue;
            }
            let curve = &brep.edges[edges[1]].curve;
            let width = curve.point(curve.project_within(middle, longer.span)).distance(middle);
            if width < limit {
                let [short, long] = edges.map(Element::Edge);
                let pieces = [Element::Vertex(vertex), short, long, Element::Face(face)];
                let [tip, .., face] = pieces.map(|piece| survey.name(piece));
                let message = format!("{face} has a spike at {tip}, {} wide halfway along", mm(width));
                let at = brep.vertices[vertex].point;
                findings.push(survey.finding(Code::Spike, &pieces, at, message).measuring(width));
            }
        }
    }
    findings
}
