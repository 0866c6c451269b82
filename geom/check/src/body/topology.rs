//! How edges and vertices are shared: free edges, gaps in loops, and what is no manifold.

use glam::DVec3;
use planish_kernel::{BoxTree, polygon};
use planish_mesh::Sets;
use planish_model::{Bounds, Brep, Element, Shell, ShellKind};
use rustc_hash::FxHashMap;

use super::senses::against_loop;
use super::{POLE_MM, Survey, reversed_coedges, worst};
use crate::finding::{mm, named};
use crate::{Code, Finding};

/// Two free edges lie side by side if they are nowhere further apart than this share of their length.
const SIDE_BY_SIDE: f64 = 0.05;
/// A crack of more than so many times the gap that is allowed is where a narrow face is missing.
const WIDEST_CRACK: f64 = 9.0;

pub(super) fn check(survey: &Survey) -> Vec<Finding> {
    let mut findings = survey.each_face(|face| loops(survey, face));
    for shell in &survey.brep.shells {
        let mut used =
            Vec::from_iter(survey.brep.coedges(shell.faces.clone()).map(|coedge| coedge.edge as usize));
        used.sort_unstable();
        let mut free = Vec::new();
        for uses in used.chunk_by(|a, b| a == b) {
            let (edge, faces) = (uses[0], &survey.edges[uses[0]].faces);
            // An edge of no length stands for a pole, and has one face by nature.
            if uses.len() == 1 && shell.kind != ShellKind::Sheet && survey.edges[edge].length > POLE_MM {
                free.push(edge);
            } else if uses.len() > 2 {
                let mut pieces = vec![Element::Edge(edge)];
                pieces.extend(faces.iter().map(|&face| Element::Face(face)));
                let message = format!("{} is used {} times in one shell", survey.name(pieces[0]), uses.len());
                let at = survey.middle_of_edge(edge);
                findings.push(survey.finding(Code::OverusedEdge, &pieces, at, message));
            }
        }
        match free.is_empty() {
            true if shell.kind != ShellKind::Sheet => findings.extend(fans(survey, shell)),
            true => {}
            false => findings.extend(openings(survey, shell, free)),
        }
    }
    findings
}

fn loops(survey: &Survey, face: usize) -> Vec<Finding> {
    let (brep, mut findings) = (survey.brep, Vec::new());
    for (index, bound) in brep.faces[face].loops.iter().enumerate() {
        let reversed = reversed_coedges(brep, &survey.edges, face, index, survey.limit(Code::LoopGap));
        let loop_name = named("loop", bound.id);
        let directed =
            |at: usize| if reversed.contains(&at) { bound.coedges[at].reversed() } else { bound.coedges[at] };
        findings.extend(reversed.iter().map(|&at| against_loop(survey, face, bound, at)));
        let count = bound.coedges.len();
        let joints = Vec::from_iter((0..count).map(|at| [directed(at), directed((at + 1) % count)]));
        let mut vertices = [0, 1].map(|side| {
            Vec::from_iter(joints.iter().map(|joint| brep.coedge_vertices(joint[side])[1 - side]))
        });
        let gaps = joints.iter().enumerate().map(|(at, joint)| {
            let [from, to] = [0, 1].map(|side| brep.vertices[vertices[side][at]].point);
            (from.distance(to), (joint, from.midpoint(to), vertices[0][at]))
        });
        let Some((gap, (joint, at, vertex))) = worst(gaps).filter(|gap| gap.0 > survey.limit(Code::LoopGap))
        else {
            continue;
        };
        let [before, after] = joint.map(|coedge| Element::Edge(coedge.edge as usize));
        let pieces = [Element::Face(face), before, after, Element::Vertex(vertex)];
        let [face, before, after, _] = pieces.map(|piece| survey.name(piece));
        vertices.iter_mut().for_each(|vertices| vertices.sort_unstable());
        let mut finding = if vertices[0] == vertices[1] {
            let message = format!("the edges of {loop_name} of {face} close, but are not listed in order");
            survey.finding(Code::EdgeAgainstLoop, &pieces[..1], at, message).mild()
        } else {
            let message = format!("{loop_name} has a gap of {} between {before} and {after}", mm(gap));
            survey.finding(Code::LoopGap, &pieces, at, message).measuring(gap)
        };
        finding.entities.splice(0..0, bound.id.get().map(|_| bound.id));
        findings.push(finding);
    }
    findings
}

/// The greatest distance from either of two edges to the other.
fn distance_between(brep: &Brep, edges: &[super::Trace], [a, b]: [usize; 2]) -> f64 {
    let one_way = |from: usize, to: usize| {
        let curve = &brep.edges[to].curve;
        let points = edges[from].points().step_by(edges[from].samples.len() / 8 + 1);
        let gap = |point: DVec3| curve.point(curve.project_within(point, edges[to].span)).distance(point);
        points.chain(edges[from].points().next_back()).map(gap).fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

/// Pairs of some edges that lie side by side within what `reach` allows an edge, the closest first.
pub(crate) fn twins(
    brep: &Brep,
    edges: &[super::Trace],
    among: &[usize],
    reach: impl Fn(usize) -> f64,
) -> Vec<(f64, [usize; 2])> {
    let bounds =
        |&edge: &usize| Bounds::of(edges[edge].points()).padded(reach(edge) + 0.02 * edges[edge].length);
    let pairs =
        BoxTree::new(among.iter().map(bounds)).pairs().into_iter().map(|pair| pair.map(|index| among[index]));
    let alike = pairs.filter(|&[a, b]| {
        (edges[a].length - edges[b].length).abs() <= 8.0 * reach(a) + 0.05 * edges[a].length
    });
    let gaps = alike.map(|pair| (distance_between(brep, edges, pair), pair));
    let mut found = Vec::from_iter(gaps.filter(|&(gap, [a, b])| gap <= reach(a).min(reach(b))));
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut taken = rustc_hash::FxHashSet::default();
    found.retain(|(_, pair)| {
        pair.iter().all(|edge| !taken.contains(edge)) && {
            taken.extend(*pair);
            true
        }
    });
    found
}

/// One finding for each connected run of free edges: a crack where they lie side by side, or else a hole.
fn openings(survey: &Survey, shell: &Shell, free: Vec<usize>) -> Vec<Finding> {
    let (brep, mut sets) = (survey.brep, Sets::new(survey.brep.vertices.len()));
    let start = |edge: usize| brep.edges[edge].vertices[0] as usize;
    for &edge in &free {
        sets.join(start(edge), brep.edges[edge].vertices[1] as usize);
    }
    let mut gaps = FxHashMap::default();
    let reach = |edge: usize| {
        (SIDE_BY_SIDE * survey.edges[edge].length).min(WIDEST_CRACK * survey.limit(Code::FaceGap))
    };
    for (gap, [a, b]) in twins(brep, &survey.edges, &free, reach) {
        sets.join(start(a), start(b));
        gaps.extend([(a, gap), (b, gap)]);
    }
    let mut runs = Vec::from_iter(free.into_iter().map(|edge| (sets.find(start(edge)), edge)));
    runs.sort_unstable();
    let finding = |run: &[(usize, usize)]| {
        let pieces = Vec::from_iter(run.iter().map(|edge| Element::Edge(edge.1)));
        let shell_name = named("closed shell", shell.id);
        let widths = run.iter().map(|edge| Some((*gaps.get(&edge.1)?, edge.1)));
        let widest = widths.collect::<Option<Vec<_>>>().and_then(worst);
        let count = if run.len() == 1 { "one free edge".into() } else { format!("{} free edges", run.len()) };
        let length: f64 = run.iter().map(|edge| survey.edges[edge.1].length).sum();
        let message = match widest {
            Some(_) => format!("{shell_name} has {count} that lie side by side and are not joined"),
            None => format!("{shell_name} has a hole: {count}, {} long", mm(length)),
        };
        let mut open = survey.finding(Code::FreeEdge, &pieces, survey.middle_of_edge(run[0].1), message);
        open.entities.extend(shell.id.get().map(|_| shell.id));
        let Some((gap, edge)) = widest.filter(|widest| widest.0 > survey.limit(Code::FaceGap)) else {
            return open;
        };
        let message =
            format!("the faces on either side of {} are {} apart", survey.name(Element::Edge(edge)), mm(gap));
        let crack =
            survey.finding(Code::FaceGap, &pieces, survey.middle_of_edge(edge), message).measuring(gap);
        Finding { consequences: vec![open], ..crack }
    };
    runs.chunk_by(|a, b| a.0 == b.0).map(finding).collect()
}

/// Each corner of a loop joins two ends of edges. Round a sound vertex, that joins them all.
fn fans(survey: &Survey, shell: &Shell) -> Vec<Finding> {
    let (brep, mut sets, mut found) = (survey.brep, Sets::new(2 * survey.brep.edges.len()), Vec::new());
    for bound in brep.faces[shell.faces.clone()].iter().flat_map(|face| &face.loops) {
        for (from, to) in polygon::sides(&bound.coedges) {
            let leaves = 2 * from.edge as usize + usize::from(from.forward);
            let enters = 2 * to.edge as usize + usize::from(!to.forward);
            if brep.coedge_vertices(from)[1] != brep.coedge_vertices(to)[0] {
                // A loop that does not join up has its own finding, and says nothing of fans.
                return Vec::new();
            }
            sets.join(leaves, enters);
            found.push((brep.coedge_vertices(from)[1], leaves));
        }
    }
    let mut fans = Vec::from_iter(found.into_iter().map(|(vertex, end)| (vertex, sets.find(end))));
    fans.sort_unstable();
    fans.dedup();
    let finding = |at_vertex: &[(usize, usize)]| {
        let mut pieces = vec![Element::Vertex(at_vertex[0].0)];
        pieces.extend(at_vertex.iter().map(|fan| Element::Edge(fan.1 / 2)));
        let message =
            format!("{} separate fans of faces meet at {}", at_vertex.len(), survey.name(pieces[0]));
        survey.finding(Code::OverusedVertex, &pieces, brep.vertices[at_vertex[0].0].point, message)
    };
    fans.chunk_by(|a, b| a.0 == b.0).filter(|at_vertex| at_vertex.len() > 1).map(finding).collect()
}
