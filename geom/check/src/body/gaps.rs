//! How far vertices are from their edges and faces, and edges from their faces.

use glam::DVec3;
use planish_kernel::{Foot, Projector, Surface};
use planish_model::{Brep, Element};
use rayon::prelude::*;

use super::{Survey, Trace, worst};
use crate::finding::mm;
use crate::{Code, Finding, Unit};

/// Faces that meet at less than this are tangent, as far as files can say.
const TANGENT_DEG: f64 = 0.3;
const ACCURACY_MM: f64 = 1e-5;

/// An edge as one face has it.
pub(super) struct Lie {
    pub(super) edge: usize,
    /// For each sample of the edge, the nearest point of the surface and the normal there.
    pub(super) feet: Vec<(Foot, DVec3)>,
    /// The greatest distance, and where on the edge it is.
    gap: (f64, DVec3),
    /// How far each end's vertex is from the surface.
    vertex_gaps: [f64; 2],
}

/// For each face, its edges; sorted, and each once.
pub(super) fn lies(brep: &Brep, edges: &[Trace]) -> Vec<Vec<Lie>> {
    let of_face = |face: usize| {
        let mut used = Vec::from_iter(brep.edges_of(face));
        used.sort_unstable();
        used.dedup();
        let near = Vec::from_iter(used.iter().flat_map(|&edge| &edges[edge].samples).map(|sample| sample.1));
        let surface = &*brep.faces[face].surface;
        let projector = Projector::new(surface, &near, ACCURACY_MM);
        used.into_iter().map(|edge| lie(brep, edge, &edges[edge], surface, &projector)).collect()
    };
    (0..brep.faces.len()).into_par_iter().with_min_len(4).map(of_face).collect()
}

fn lie(brep: &Brep, edge: usize, trace: &Trace, surface: &Surface, projector: &Projector) -> Lie {
    let mut feet: Vec<(Foot, DVec3)> = Vec::with_capacity(trace.samples.len());
    for &(_, point) in &trace.samples {
        let foot = nearest(projector, point, feet.last().map(|last| &last.0));
        feet.push((foot, surface.point_and_normal(foot.uv).1));
    }
    let (mut gap, index) = worst(feet.iter().map(|foot| foot.0.distance).zip(0..)).unwrap_or_default();
    let (mut t, mut at) = trace.samples[index];
    // The top of a gap lies between the samples.
    let mut step =
        (trace.samples[(index + 1).min(feet.len() - 1)].0 - trace.samples[index.saturating_sub(1)].0) / 4.0;
    let [low, high] = trace.range();
    for _ in (0..5).filter(|_| feet[index].0.distance > 10.0 * ACCURACY_MM) {
        for next in [t - step, t + step].map(|t| t.clamp(low, high)) {
            let point = brep.edges[edge].curve.point(next);
            let distance = nearest(projector, point, Some(&feet[index].0)).distance;
            (gap, t, at) = if distance > gap { (distance, next, point) } else { (gap, t, at) };
        }
        step /= 2.0;
    }
    let ([first, last], end) = (brep.edge_ends(&brep.edges[edge]), feet.len() - 1);
    let vertex_gaps = [(first, 0), (last, end)]
        .map(|(point, index)| nearest(projector, point, Some(&feet[index].0)).distance);
    Lie { edge, feet, gap: (gap, at), vertex_gaps }
}

/// A search from a neighbour can end in a hollow that is not the deepest, so a gap is confirmed from afresh.
fn nearest(projector: &Projector, point: DVec3, neighbour: Option<&Foot>) -> Foot {
    let foot = projector.project(point, neighbour);
    if foot.distance < 200.0 * ACCURACY_MM || neighbour.is_none() {
        return foot;
    }
    Some(projector.project(point, None)).filter(|fresh| fresh.distance < foot.distance).unwrap_or(foot)
}

/// The two faces' accounts of an edge that has two.
pub(super) fn sides<'a>(lies: &'a [Vec<Lie>], trace: &Trace, edge: usize) -> Option<[&'a Lie; 2]> {
    let of = |face: usize| lies[face].get(lies[face].binary_search_by_key(&edge, |lie| lie.edge).ok()?);
    let &[a, b] = &trace.faces[..] else { return None };
    (a != b).then_some([of(a)?, of(b)?])
}

/// The angle in degrees between two faces at a sample of their edge, however their flags turn them.
pub(super) fn angle_deg([a, b]: [&Lie; 2], sample: usize) -> f64 {
    let (a, b) = (a.feet[sample].1, b.feet[sample].1);
    a.cross(b).length().atan2(a.dot(b).abs()).to_degrees()
}

pub(super) fn check(survey: &Survey) -> Vec<Finding> {
    let lies = lies(survey.brep, &survey.edges);
    let mut findings = vertices(survey, &lies);
    findings.extend(edges_off_faces(survey, &lies));
    for (edge, trace) in survey.edges.iter().enumerate() {
        let Some(sides @ [a, b]) = sides(&lies, trace, edge) else { continue };
        let pieces = [Element::Edge(edge), Element::Face(trace.faces[0]), Element::Face(trace.faces[1])];
        let faces = || format!("{} and {}", survey.name(pieces[1]), survey.name(pieces[2]));
        let apart = (a.feet.iter().zip(&b.feet)).map(|(a, b)| (a.0.point.distance(b.0.point), a.0.point));
        if let Some((gap, at)) = worst(apart).filter(|gap| gap.0 > survey.limit(Code::FaceGap)) {
            let message = format!("{} are {} apart along {}", faces(), mm(gap), survey.name(pieces[0]));
            findings.push(survey.finding(Code::FaceGap, &pieces, at, message).measuring(gap));
        }
        // The ends are left out, since a surface may have no normal there.
        let angles =
            (1..trace.samples.len() - 1).map(|sample| (angle_deg(sides, sample), trace.samples[sample].1));
        if let Some((angle, at)) =
            worst(angles).filter(|angle| (TANGENT_DEG..survey.limit(Code::NearlyTangent)).contains(&angle.0))
        {
            let message = format!("{} meet at up to {}", faces(), Unit::Degree.show(angle));
            findings.push(survey.finding(Code::NearlyTangent, &pieces, at, message).measuring(angle));
        }
    }
    findings
}

fn vertices(survey: &Survey, lies: &[Vec<Lie>]) -> Vec<Finding> {
    let brep = survey.brep;
    let (mut off_edges, mut off_faces) = (Vec::new(), Vec::new());
    for (index, (edge, trace)) in brep.edges.iter().zip(&survey.edges).enumerate() {
        for (vertex, end) in edge.vertices.map(|vertex| vertex as usize).into_iter().zip(trace.ends()) {
            off_edges.push((vertex, Element::Edge(index), brep.vertices[vertex].point.distance(end)));
        }
    }
    for (face, lies) in lies.iter().enumerate() {
        for lie in lies {
            let ends = brep.edges[lie.edge].vertices.into_iter().zip(lie.vertex_gaps);
            off_faces.extend(ends.map(|(vertex, gap)| (vertex as usize, Element::Face(face), gap)));
        }
    }
    for (index, face) in brep.faces.iter().enumerate() {
        for vertex in face.loops.iter().filter_map(|bound| bound.vertex) {
            let point = [brep.vertices[vertex as usize].point];
            let gap = Projector::new(&face.surface, &point, ACCURACY_MM).project(point[0], None).distance;
            off_faces.push((vertex as usize, Element::Face(index), gap));
        }
    }
    let mut findings = Vec::new();
    for (code, mut gaps) in [(Code::VertexOffEdge, off_edges), (Code::VertexOffFace, off_faces)] {
        gaps.retain(|gap| gap.2 > survey.limit(code));
        gaps.sort_by(|a, b| a.0.cmp(&b.0).then(b.2.total_cmp(&a.2)));
        for at_vertex in gaps.chunk_by(|a, b| a.0 == b.0) {
            let (vertex, from, gap) = at_vertex[0];
            let mut pieces = vec![Element::Vertex(vertex)];
            pieces.extend(at_vertex.iter().map(|gap| gap.1));
            pieces.dedup();
            let message = format!("{} is {} from {}", survey.name(pieces[0]), mm(gap), survey.name(from));
            findings.push(survey.finding(code, &pieces, brep.vertices[vertex].point, message).measuring(gap));
        }
    }
    findings
}

/// One finding for each face. Where all that is off a face is one edge, which is off its other face too, the
/// edge is the culprit.
fn edges_off_faces(survey: &Survey, lies: &[Vec<Lie>]) -> Vec<Finding> {
    let limit = survey.limit(Code::EdgeOffFace);
    let off = |face: usize| Vec::from_iter(lies[face].iter().filter(|lie| lie.gap.0 > limit));
    let of_face = |face: usize| {
        let mut astray = off(face);
        astray.sort_by(|a, b| b.gap.0.total_cmp(&a.gap.0));
        let (edge, users) = (astray.first()?.edge, &survey.edges[astray[0].edge].faces);
        let alone = |&other: &usize| matches!(off(other)[..], [only] if only.edge == edge);
        let ((gap, at), pieces) = if users.iter().any(|&other| other != face) && users.iter().all(alone) {
            let widest = worst(users.iter().map(|&other| off(other)[0].gap)).filter(|_| users[0] == face)?;
            let faces = users.iter().map(|&face| Element::Face(face));
            (widest, Vec::from_iter([Element::Edge(edge)].into_iter().chain(faces)))
        } else {
            let edges = astray.iter().map(|lie| Element::Edge(lie.edge));
            (astray[0].gap, [Element::Face(face)].into_iter().chain(edges).collect())
        };
        let (first, second) = (survey.name(pieces[0]), survey.name(pieces[1]));
        let message = match (pieces[0], astray.len()) {
            (Element::Edge(_), _) => format!("{first} is up to {} from its faces", mm(gap)),
            (_, 1) => format!("{first} is {} from {second}", mm(gap)),
            (_, count) => format!("{first} is up to {} from {count} of its edges", mm(gap)),
        };
        Some(survey.finding(Code::EdgeOffFace, &pieces, at, message).measuring(gap))
    };
    (0..lies.len()).filter_map(of_face).collect()
}
