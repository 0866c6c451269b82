//! Repairs of where edges meet: vertices, seams and tiny edges.

use glam::{DMat3, DVec3};
use planish_kernel::{Curve, polygon};
use planish_mesh::Sets;
use planish_model::{Brep, Shell, ShellKind};

use super::Patient;
use crate::Code;
use crate::body::{traces, twins};
use crate::finding::{mm, named};

/// Holds a point where its curves do not, and is too weak beside theirs, of one, to keep it from them.
const SPRING: f64 = 1e-6;
/// A point whose foot is further along the tangent than a projection's rounding lies beyond the curve's end.
const BEYOND_END_MM: f64 = 1e-7;

/// The point near `start` that is closest to some curves, and its greatest distance from them.
fn meeting_point(curves: &[&Curve], start: DVec3) -> (DVec3, f64) {
    let mut point = start;
    let foot = |curve: &Curve, point: DVec3| curve.tangent(curve.project(point));
    for _ in 0..20 {
        // Each curve holds the point across its tangent. The small spring keeps it from sliding along them all.
        let (mut stiffness, mut pull) = (DMat3::IDENTITY * SPRING, DVec3::ZERO);
        for [on, tangent] in curves.iter().map(|curve| foot(curve, point)) {
            // Beyond the end of a curve, its end holds the point in every direction.
            let along = tangent.normalize_or_zero();
            let along = if along.dot(on - point).abs() < BEYOND_END_MM { along } else { DVec3::ZERO };
            let across =
                DMat3::IDENTITY - DMat3::from_cols(along * along.x, along * along.y, along * along.z);
            (stiffness, pull) = (stiffness + across, pull + across * (on - point));
        }
        point += stiffness.inverse() * pull;
    }
    (point, curves.iter().map(|curve| foot(curve, point)[0].distance(point)).fold(0.0, f64::max))
}

/// Makes one vertex of each set, in the middle of its members.
fn merge_vertices(brep: &mut Brep, sets: &mut Sets) {
    let mut sums = vec![(DVec3::ZERO, 0.0); brep.vertices.len()];
    for (index, vertex) in brep.vertices.iter().enumerate() {
        let sum = &mut sums[sets.find(index)];
        *sum = (sum.0 + vertex.point, sum.1 + 1.0);
    }
    let merged = brep.vertices.iter_mut().zip(sums).filter(|(_, sum)| sum.1 > 1.0);
    merged.for_each(|(vertex, sum)| vertex.point = sum.0 / sum.1);
    let lone = brep.faces.iter_mut().flat_map(|face| &mut face.loops).flat_map(|bound| &mut bound.vertex);
    lone.chain(brep.edges.iter_mut().flat_map(|edge| &mut edge.vertices))
        .for_each(|vertex| *vertex = sets.find(*vertex as usize) as u32);
}

impl Patient<'_> {
    pub(super) fn put_vertices_back(&mut self) {
        let edges = traces(self.brep());
        let limit =
            self.profile.threshold(Code::VertexOffEdge).min(self.profile.threshold(Code::VertexOffFace));
        let ends = self.brep().edges.iter().zip(&edges).enumerate().flat_map(|(index, (edge, trace))| {
            [0, 1].map(|end| (edge.vertices[end], index, trace.ends()[end]))
        });
        let mut ends = Vec::from_iter(ends);
        ends.sort_by_key(|end| end.0);
        for at_vertex in ends.chunk_by(|a, b| a.0 == b.0) {
            let (index, brep) = (at_vertex[0].0 as usize, self.brep());
            let vertex = brep.vertices[index];
            if at_vertex.iter().all(|end| end.2.distance(vertex.point) <= limit) {
                continue;
            }
            let curves = Vec::from_iter(at_vertex.iter().map(|end| &*brep.edges[end.1].curve));
            let (point, gap) = meeting_point(&curves, vertex.point);
            // Curves may also meet somewhere else altogether.
            let moved = point.distance(vertex.point);
            let longest = at_vertex.iter().map(|end| edges[end.1].length).fold(0.0, f64::max);
            if gap <= limit && moved < longest {
                self.brep_mut().vertices[index].point = point;
                let message = format!("moved {} back onto its edges", named("vertex", vertex.id));
                self.log([vertex.id], point, moved, message);
            }
        }
    }

    /// One edge of each pair stays, and takes the other's face.
    pub(super) fn sew(&mut self, reach_mm: f64) {
        let edges = traces(self.brep());
        let is_free = |&edge: &usize| edges[edge].faces.len() == 1 && edges[edge].length > 2.0 * reach_mm;
        let free = Vec::from_iter((0..edges.len()).filter(is_free));
        let (mut sets, mut lost) = (Sets::new(self.brep().vertices.len()), Vec::new());
        let all_sheets =
            self.brep().shells.iter().all(|shell| shell.kind == ShellKind::Sheet && !shell.reversed);
        let shell_of = |brep: &Brep, edge: usize| {
            brep.shells.partition_point(|shell| shell.faces.end <= edges[edge].faces[0])
        };
        for (gap, [kept, other]) in twins(self.brep(), &edges, &free, |_| reach_mm) {
            let brep = self.brep();
            let ([a, b], [c, d]) = (brep.edge_ends(&brep.edges[kept]), brep.edge_ends(&brep.edges[other]));
            let early = |edge: usize, share: f64| brep.edges[edge].curve.point(edges[edge].span.at(share));
            let same_way = if a == b {
                early(kept, 0.25).distance(early(other, 0.25))
                    < early(kept, 0.25).distance(early(other, 0.75))
            } else {
                a.distance(c) + b.distance(d) < a.distance(d) + b.distance(c)
            };
            let apart =
                if same_way { a.distance(c).max(b.distance(d)) } else { a.distance(d).max(b.distance(c)) };
            if apart > reach_mm || (shell_of(brep, kept) != shell_of(brep, other) && !all_sheets) {
                continue;
            }
            let [ours, theirs] = [kept, other].map(|edge| brep.edges[edge].vertices);
            for end in 0..2 {
                sets.join(ours[end] as usize, theirs[end ^ usize::from(!same_way)] as usize);
            }
            let (ids, at) = ([brep.edges[kept].id, brep.edges[other].id], early(kept, 0.5));
            let loops = self.brep_mut().faces[edges[other].faces[0]].loops.iter_mut();
            for coedge in
                loops.flat_map(|bound| &mut bound.coedges).filter(|coedge| coedge.edge as usize == other)
            {
                (coedge.edge, coedge.forward) = (kept as u32, coedge.forward == same_way);
            }
            lost.push(other);
            let message = format!("joined {} to {}", named("edge", ids[1]), named("edge", ids[0]));
            self.log(ids, at, gap.max(apart), message);
        }
        let joined = self.close_loops(&mut sets, reach_mm);
        if joined || !lost.is_empty() {
            merge_vertices(self.brep_mut(), &mut sets);
            self.shape.remove_edges(&lost);
        }
        if all_sheets && !lost.is_empty() {
            self.join_sheets();
        }
    }

    /// Makes one shell of a body's sewn sheets, and a solid of that if it is closed and in one piece.
    fn join_sheets(&mut self) {
        let (brep, edges) = (self.brep(), traces(self.brep()));
        let mut shell = Shell { faces: 0..brep.faces.len(), ..brep.shells[0].clone() };
        let mut sets = Sets::new(brep.faces.len());
        for pair in edges.iter().flat_map(|edge| edge.faces.windows(2)) {
            sets.join(pair[0], pair[1]);
        }
        if brep.is_closed(&shell) && shell.faces.clone().all(|face| sets.find(face) == 0) {
            shell.kind = ShellKind::Outer;
            let message = "made a solid of the sheets, which are closed now".into();
            self.log([shell.id], edges[0].samples[0].1, 0.0, message);
        }
        self.brep_mut().shells = vec![shell];
    }

    /// Joins the vertices on either side of a small gap in a loop. Says whether there were any.
    fn close_loops(&mut self, sets: &mut Sets, reach_mm: f64) -> bool {
        let (brep, limit) = (self.brep(), self.profile.threshold(Code::LoopGap));
        let joints =
            brep.faces.iter().flat_map(|face| &face.loops).flat_map(|bound| polygon::sides(&bound.coedges));
        let joints = joints
            .map(|(from, to)| [brep.coedge_vertices(from)[1], brep.coedge_vertices(to)[0]])
            .map(|pair| (pair, pair.map(|vertex| brep.vertices[vertex])));
        let gaps = joints.filter(|(_, [a, b])| (limit..=reach_mm).contains(&a.point.distance(b.point)));
        let gaps = Vec::from_iter(gaps);
        for &([first, second], [a, b]) in &gaps {
            if sets.join(first, second) {
                let gap = a.point.distance(b.point);
                let message = format!("closed a gap of {} in a loop at {}", mm(gap), named("vertex", a.id));
                self.log([a.id, b.id], a.point, gap / 2.0, message);
            }
        }
        !gaps.is_empty()
    }

    pub(super) fn shrink_tiny_edges(&mut self) {
        let (edges, limit) = (traces(self.brep()), self.profile.threshold(Code::TinyEdge));
        let (mut sets, mut lost) = (Sets::new(self.brep().vertices.len()), Vec::new());
        let mut touched = vec![false; self.brep().vertices.len()];
        let tiny =
            edges.iter().enumerate().filter(|(_, trace)| trace.length < limit && !trace.faces.is_empty());
        for (index, trace) in tiny {
            let brep = self.brep();
            let id = brep.edges[index].id;
            let [first, last] = brep.edges[index].vertices.map(|vertex| vertex as usize);
            // No other edge may come to begin where it ends, and no run of tiny edges may shrink as one.
            let loops = trace.faces.iter().flat_map(|&face| &brep.faces[face].loops);
            let mut loops =
                loops.filter(|bound| bound.coedges.iter().any(|coedge| coedge.edge as usize == index));
            let is_parallel = |other: usize| {
                let ends = brep.edges[other].vertices.map(|vertex| vertex as usize);
                other != index && [[first, last], [last, first]].contains(&ends)
            };
            let is_fixed = first == last || touched[first] || touched[last];
            if is_fixed || loops.any(|bound| bound.coedges.len() < 4) || (0..edges.len()).any(is_parallel) {
                continue;
            }
            (touched[first], touched[last]) = (true, true);
            sets.join(first, last);
            for &face in &trace.faces {
                let loops = self.brep_mut().faces[face].loops.iter_mut();
                loops.for_each(|bound| bound.coedges.retain(|coedge| coedge.edge as usize != index));
            }
            lost.push(index);
            let message = format!("shrank {} to a vertex", named("edge", id));
            self.log([id], trace.samples[0].1, trace.length / 2.0, message);
        }
        if !lost.is_empty() {
            merge_vertices(self.brep_mut(), &mut sets);
            self.shape.remove_edges(&lost);
        }
    }
}
