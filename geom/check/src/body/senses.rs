//! Which way faces, loops and edges run.
//!
//! The mesh looks the right way whatever the flags say, so each flag is held against it.

use planish_kernel::triangle;
use planish_mesh::Welder;
use planish_model::{Brep, Coedge, Element, Loop, ShellKind};
use rayon::prelude::*;

use super::{Survey, Trace, runs_forward};
use crate::finding::named;
use crate::{Code, Finding};

/// The flags of one face that are wrong.
#[derive(Default)]
pub(crate) struct Turn {
    /// Whether its normal points the wrong way.
    pub(crate) sense: bool,
    /// The loops that run the wrong way round.
    pub(crate) loops: Vec<usize>,
    /// Closed edges that run against the rest of their loop, by loop and place in it.
    pub(crate) coedges: Vec<(usize, usize)>,
    /// Whether no loop is known to run the right way.
    all_loops: bool,
}

/// The fewest coedges of a loop that must be reversed for it to join up as well as it can.
pub(crate) fn reversed_coedges(
    brep: &Brep,
    edges: &[Trace],
    face: usize,
    bound: usize,
    gap_mm: f64,
) -> Vec<usize> {
    let bound = &brep.faces[face].loops[bound];
    let (list, count) = (&bound.coedges, bound.coedges.len());
    let turned = |at: usize, reversed: usize| {
        if reversed == 1 { list[at % count].reversed() } else { list[at % count] }
    };
    let end = |coedge: Coedge, end: usize| brep.vertices[brep.coedge_vertices(coedge)[end]].point;
    let joins = |a: Coedge, b: Coedge| end(a, 1).distance(end(b, 0)) <= gap_mm;
    let [mut entered, mut left] =
        [0, 1].map(|end| Vec::from_iter(list.iter().map(|&coedge| brep.coedge_vertices(coedge)[end])));
    entered.sort_unstable();
    left.sort_unstable();
    if entered == left {
        return Vec::new();
    }
    // Where either of two edges could be the wrong one, it is the one that its other face runs the same way.
    let price = |at: usize| {
        let others = edges[list[at].edge as usize].faces.iter().filter(|&&other| other != face);
        let mut uses = others.flat_map(|&other| &brep.faces[other].loops).flat_map(|other| {
            let same = other.coedges.iter().filter(|coedge| coedge.edge == list[at].edge);
            same.map(move |&coedge| runs_forward(other, coedge))
        });
        if uses.any(|forward| forward == runs_forward(bound, list[at])) { 2 } else { 3 }
    };
    // The cheapest way round, for each way that the first edge may run.
    let round = |first: usize| {
        let mut best: [Option<(u32, Vec<usize>)>; 2] = [None, None];
        best[first] = Some((0, Vec::new()));
        for at in 1..=count {
            best = [0, 1].map(|way| {
                let from = |before: usize| {
                    let cost = best[before].as_ref()?.0;
                    Some((cost + if joins(turned(at - 1, before), turned(at, way)) { 0 } else { 10 }, before))
                };
                let (cost, before) = (0..2).filter_map(from).min()?;
                let mut reversed = best[before].as_ref()?.1.clone();
                reversed.extend((way == 1).then_some(at % count));
                Some((cost + if way == 1 { price(at % count) } else { 0 }, reversed))
            });
        }
        best[first].take()
    };
    (0..2).filter_map(round).min().map(|best| best.1).unwrap_or_default()
}

/// For each face, its wrong flags.
pub(crate) fn misdirected(survey: &Survey) -> Vec<Turn> {
    let turns = survey.brep.shells.par_iter().flat_map(|shell| {
        shell.faces.clone().into_par_iter().with_min_len(16).map(|face| turn(survey, face, shell.reversed))
    });
    turns.collect()
}

fn turn(survey: &Survey, index: usize, shell_reversed: bool) -> Turn {
    let (face, mesh) = (&survey.brep.faces[index], &survey.mesh.faces[index]);
    if mesh.parameters.is_empty() {
        return Turn::default();
    }
    let vertices = (0..mesh.positions.len()).step_by(mesh.positions.len() / 5 + 1);
    let agreement: f64 = vertices
        .map(|at| face.surface.point_and_normal(mesh.parameters[at]).1.dot(mesh.normals[at].as_dvec3()))
        .sum();
    let sense = (agreement > 0.0) != (face.same_sense != shell_reversed) && agreement.abs() > 0.5;

    // The triangles run along the first stretch of each edge one way, or at a seam both.
    let mut starts = Welder::default();
    for &point in survey.brep.edges_of(index).flat_map(|edge| survey.mesh.edges[edge].points.iter().take(2)) {
        starts.number(point);
    }
    let known = Vec::from_iter(mesh.positions.iter().map(|&point| starts.get(point)));
    let sides = mesh.triangles.iter().copied().flat_map(triangle::sides);
    let mut sides =
        Vec::from_iter(sides.filter_map(|[from, to]| Some([known[from as usize]?, known[to as usize]?])));
    sides.sort_unstable();
    let meshed_forward = |coedge: &Coedge| {
        let &[from, to] = survey.mesh.edges[coedge.edge as usize].points.first_chunk()?;
        let [from, to] = [starts.get(from)?, starts.get(to)?];
        let [forward, backward] = [[from, to], [to, from]].map(|side| sides.binary_search(&side).is_ok());
        (forward != backward).then_some(forward)
    };

    let (mut turn, mut judged) = (Turn { sense, ..Turn::default() }, 0);
    for (number, bound) in face.loops.iter().enumerate() {
        let is_wrong = |coedge: &Coedge| {
            Some(meshed_forward(coedge)? != (runs_forward(bound, *coedge) != shell_reversed))
        };
        let wrong = Vec::from_iter(bound.coedges.iter().map(is_wrong));
        let is_closed =
            |at: usize| matches!(survey.brep.coedge_vertices(bound.coedges[at]), [from, to] if from == to);
        let votes = |which: bool| wrong.iter().filter(|&&vote| vote == Some(which)).count();
        judged += usize::from(votes(true) + votes(false) > 0);
        if votes(true) > votes(false) {
            turn.loops.push(number);
        }
        let odd =
            (0..wrong.len()).filter(|&at| is_closed(at) && wrong[at] == Some(votes(true) <= votes(false)));
        turn.coedges.extend(odd.map(|at| (number, at)));
    }
    Turn { all_loops: turn.loops.len() == judged, ..turn }
}

impl Turn {
    /// Whether the face agrees with itself, and looks the wrong way.
    fn is_whole(&self) -> bool {
        self.sense && self.all_loops
    }
}

/// The finding of the edge at some place in a loop, which runs against the rest.
pub(super) fn against_loop(survey: &Survey, face: usize, bound: &Loop, at: usize) -> Finding {
    let edge = bound.coedges[at].edge as usize;
    let pieces = [Element::Edge(edge), Element::Face(face)];
    let [edge_name, face_name] = pieces.map(|piece| survey.name(piece));
    let message = format!("{edge_name} runs against {} of {face_name}", named("loop", bound.id));
    let mut finding = survey.finding(Code::EdgeAgainstLoop, &pieces, survey.middle_of_edge(edge), message);
    finding.entities.extend(bound.id.get().map(|_| bound.id));
    finding
}

pub(super) fn check(survey: &Survey) -> Vec<Finding> {
    let (turns, mut findings) = (misdirected(survey), Vec::new());
    let mut rest = &turns[..];
    for shell in &survey.brep.shells {
        let Some(turns) = rest.split_off(..shell.faces.len()) else { break };
        let inside_out =
            shell.kind != ShellKind::Sheet && turns.iter().all(Turn::is_whole) && !turns.is_empty();
        if inside_out {
            let pieces = Vec::from_iter(shell.faces.clone().map(Element::Face));
            let at = survey.middle_of_face(shell.faces.start);
            let message =
                format!("{} is inside out: its faces look into the material", named("shell", shell.id));
            let finding = Finding::new(Code::FaceAgainstNeighbours, [shell.id], message).at(at).on(0, pieces);
            // Systems disagree about which way the faces of a void should look.
            findings.push(if shell.kind == ShellKind::Void { finding.mild() } else { finding });
        }
        for (face, turn) in shell.faces.clone().zip(turns).filter(|_| !inside_out) {
            let (name, loops) = (|| survey.name(Element::Face(face)), &survey.brep.faces[face].loops);
            let mut add = |code: Code, pieces: &[Element], bound: Option<usize>, message: String| {
                let mut finding = survey.finding(code, pieces, survey.middle_of_face(face), message);
                finding.entities.extend(bound.map(|bound| loops[bound].id).filter(|id| id.get().is_some()));
                findings.push(finding);
            };
            let piece = [Element::Face(face)];
            if turn.is_whole() {
                let message = format!("{} looks the other way than its neighbours", name());
                add(Code::FaceAgainstNeighbours, &piece, None, message);
            } else if turn.sense {
                let message = format!("the sense of {} contradicts its loops", name());
                add(Code::FaceAgainstSurface, &piece, None, message);
            } else if turn.all_loops && !turn.loops.is_empty() {
                let message = format!("the loops of {} run against its normal", name());
                add(Code::FaceAgainstSurface, &piece, None, message);
            }
            for &bound in turn.loops.iter().filter(|_| !turn.all_loops) {
                let edges = loops[bound].coedges.iter().map(|coedge| Element::Edge(coedge.edge as usize));
                let message =
                    format!("{} of {} runs the wrong way round", named("loop", loops[bound].id), name());
                add(Code::EdgeAgainstLoop, &Vec::from_iter(edges.chain(piece)), Some(bound), message);
            }
            findings.extend(turn.coedges.iter().map(|&(bound, at)| {
                against_loop(survey, face, &loops[bound], at).at(survey.middle_of_face(face))
            }));
        }
    }
    findings
}
