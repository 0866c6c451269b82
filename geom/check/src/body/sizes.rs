//! What is tiny, thin or there twice.

use glam::DVec3;
use planish_kernel::{BoxTree, Projector, triangle};
use planish_model::{Bounds, Element, Shell, ShellKind};

use super::{POLE_MM, SETTLED, Survey, Trace, area};
use crate::finding::{mm, named};
use crate::{Code, Finding};

pub(super) fn check(survey: &Survey) -> Vec<Finding> {
    let mut findings = survey.each_face(|face| small_face(survey, face));
    for (edge, trace) in survey.edges.iter().enumerate() {
        let [first, last] = survey.brep.edges[edge].vertices;
        // An edge from a vertex to itself with no length stands for a pole.
        if trace.length < survey.limit(Code::TinyEdge) && (first != last || trace.length > POLE_MM) {
            let message = format!("{} is {} long", survey.name(Element::Edge(edge)), mm(trace.length));
            let finding = survey.finding(Code::TinyEdge, &[Element::Edge(edge)], trace.samples[0].1, message);
            findings.push(finding.measuring(trace.length));
        }
    }
    let is_solid = |shell: &&Shell| shell.kind == ShellKind::Outer && survey.brep.is_closed(shell);
    for shell in survey.brep.shells.iter().filter(is_solid) {
        let meshes = &survey.mesh.faces[shell.faces.clone()];
        let middle = Bounds::of(meshes.iter().flat_map(|mesh| &mesh.positions).copied()).centre();
        let triangles = meshes.iter().flat_map(|mesh| super::triangles(mesh));
        let volume: f64 =
            triangles.map(|[a, b, c]| (a - middle).dot((b - middle).cross(c - middle)) / 6.0).sum();
        let thickness = 2.0 * volume.abs() / meshes.iter().map(|mesh| area(mesh)).sum::<f64>();
        if thickness < survey.limit(Code::TinySolid) {
            let message =
                format!("the solid of {} is {} thick on average", named("shell", shell.id), mm(thickness));
            let finding = Finding::new(Code::TinySolid, [shell.id], message);
            findings.push(finding.at(middle).on(0, [Element::Body]).measuring(thickness));
        }
    }
    for (gap, [first, copy]) in duplicate_faces(survey) {
        let (at, pieces) = (survey.middle_of_face(copy), [copy, first].map(Element::Face));
        let message = format!("{} lies on {}", survey.name(pieces[0]), survey.name(pieces[1]));
        findings.push(survey.finding(Code::DuplicateFace, &pieces, at, message).measuring(gap));
    }
    findings
}

fn small_face(survey: &Survey, face: usize) -> Option<Finding> {
    let (mesh, piece) = (&survey.mesh.faces[face], Element::Face(face));
    let edges = || survey.brep.edges_of(face).map(|edge| &survey.edges[edge]);
    let size = Bounds::of(edges().flat_map(Trace::points).chain(mesh.positions.iter().copied())).size();
    let width = 2.0 * area(mesh) / edges().map(|edge| edge.length).sum::<f64>();
    let (code, measured, adjective) = if size.max_element() < survey.limit(Code::TinyFace) {
        (Code::TinyFace, size.max_element(), "across")
    } else if (0.0..survey.limit(Code::SliverFace)).contains(&width)
        && (!mesh.triangles.is_empty() || survey.mesh.problems.is_empty())
    {
        (Code::SliverFace, width, "wide on average")
    } else {
        return None;
    };
    let message = format!("{} is {} {adjective}", survey.name(piece), mm(measured));
    Some(survey.finding(code, &[piece], survey.middle_of_face(face), message).measuring(measured))
}

/// Pairs of faces of one shell that cover the same place, the earlier first, with the greatest distance found.
pub(crate) fn duplicate_faces(survey: &Survey) -> Vec<(f64, [usize; 2])> {
    let (limit, meshes, mut found) =
        (survey.limit(Code::DuplicateFace), &survey.mesh.faces, Vec::<(f64, [usize; 2])>::new());
    let bounds = Vec::from_iter(meshes.iter().map(|mesh| Bounds::of(mesh.positions.iter().copied())));
    let slack = |face: usize| limit + meshes[face].error_mm;
    let distance = |from: usize, to: usize| {
        let (mesh, other) = (&meshes[from], &meshes[to]);
        let triangles = (0..mesh.triangles.len()).step_by(mesh.triangles.len() / 12 + 1);
        let middles =
            Vec::from_iter(triangles.map(|triangle| mesh.corners(triangle).into_iter().sum::<DVec3>() / 3.0));
        let [onto_mesh, onto_other] = [from, to]
            .map(|face| Projector::new(&survey.brep.faces[face].surface, &middles, SETTLED * limit));
        let gap = |&middle: &DVec3| {
            let covers = |corners: [DVec3; 3]| triangle::distance(corners, middle) <= slack(from) + slack(to);
            if !super::triangles(other).any(covers) {
                return f64::INFINITY;
            }
            onto_other.project(onto_mesh.project(middle, None).point, None).distance
        };
        middles.iter().map(gap).fold(0.0, f64::max)
    };
    // Where every edge has two faces, faces that lie on each other are the two sides of something thin.
    let has_spare = |shell: &&Shell| {
        let mut edges = survey.brep.coedges(shell.faces.clone());
        shell.faces.len() < 3 || edges.any(|coedge| survey.edges[coedge.edge as usize].faces.len() != 2)
    };
    for shell in survey.brep.shells.iter().filter(has_spare) {
        let middle = |face: usize| {
            let is_large = bounds[face].diagonal() > 10.0 * limit;
            if is_large { Bounds::of([bounds[face].centre()]).padded(slack(face)) } else { Bounds::EMPTY }
        };
        for pair in BoxTree::new(shell.faces.clone().map(middle)).pairs() {
            let [a, b] = pair.map(|face| face + shell.faces.start);
            let apart = (bounds[a].size() - bounds[b].size()).abs().max_element();
            if apart <= 2.0 * (slack(a) + slack(b)) && !found.iter().any(|&(_, [_, copy])| copy == b) {
                let gap = distance(a, b).max(distance(b, a));
                found.extend((gap <= limit).then_some((gap, [a, b])));
            }
        }
    }
    found
}
