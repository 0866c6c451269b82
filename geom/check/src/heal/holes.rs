//! Closing flat holes in shells that should be closed.

use glam::DVec3;
use planish_kernel::{Frame, Surface, polygon};
use planish_model::{Brep, Coedge, Face, Loop, ShellKind, SourceId};
use rustc_hash::FxHashMap;

use super::Patient;
use crate::Code;
use crate::body::{POLE_MM, Trace, runs_forward, traces};
use crate::finding::named;

/// A closed run of free edges, directed as the missing face would have it.
struct Rim {
    coedges: Vec<Coedge>,
    points: Vec<DVec3>,
    /// Square to it, and twice its area long.
    area: DVec3,
}

fn rims(brep: &Brep, edges: &[Trace], shell: usize) -> Vec<Rim> {
    let bounds = brep.faces[brep.shells[shell].faces.clone()].iter().flat_map(|face| &face.loops);
    let uses = bounds.flat_map(|bound| {
        bound.coedges.iter().map(move |&coedge| Coedge { forward: !runs_forward(bound, coedge), ..coedge })
    });
    let free = Vec::from_iter(uses.filter(|coedge| {
        edges[coedge.edge as usize].faces.len() == 1 && edges[coedge.edge as usize].length > POLE_MM
    }));
    let mut leaving: FxHashMap<usize, Vec<Coedge>> = FxHashMap::default();
    free.iter().for_each(|&coedge| leaving.entry(brep.coedge_vertices(coedge)[0]).or_default().push(coedge));
    let mut rims = Vec::new();
    for start in free.iter().map(|&coedge| brep.coedge_vertices(coedge)[0]) {
        let (mut coedges, mut at) = (Vec::new(), start);
        while let Some(next) = leaving.get_mut(&at).and_then(Vec::pop) {
            coedges.push(next);
            at = brep.coedge_vertices(next)[1];
            if at == start {
                let along = |coedge: &Coedge| {
                    let points = edges[coedge.edge as usize].points();
                    if coedge.forward { Vec::from_iter(points) } else { points.rev().collect() }
                };
                let points = Vec::from_iter(coedges.iter().flat_map(along));
                let area =
                    points.windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0])).sum();
                rims.push(Rim { coedges, points, area });
                break;
            }
        }
    }
    rims
}

impl Rim {
    fn distance_from(&self, plane: &Frame) -> f64 {
        self.points.iter().map(|&point| plane.local(point).z.abs()).fold(0.0, f64::max)
    }

    fn surrounds(&self, point: DVec3, plane: &Frame) -> bool {
        let flat = |corner: DVec3| plane.local(corner).truncate();
        polygon::winding(polygon::sides(&self.points).map(|(from, to)| (flat(from), flat(to))), flat(point))
            != 0
    }
}

impl Patient<'_> {
    /// Says whether it closed any.
    pub(super) fn close_holes(&mut self) -> bool {
        let (limit, before) = (self.profile.threshold(Code::EdgeOffFace), self.repairs.len());
        let edges = traces(self.brep());
        // From the last shell, so that the faces of those still to come keep their indices.
        for shell in (0..self.brep().shells.len()).rev() {
            let mut rims = rims(self.brep(), &edges, shell);
            rims.retain(|_| self.brep().shells[shell].kind != ShellKind::Sheet);
            rims.sort_by(|a, b| a.area.length_squared().total_cmp(&b.area.length_squared()));
            while let Some(outer) = rims.pop() {
                let middle = outer.points.iter().sum::<DVec3>() / outer.points.len() as f64;
                let plane = Frame::new(middle, Some(outer.area), None);
                let length: f64 = outer.coedges.iter().map(|coedge| edges[coedge.edge as usize].length).sum();
                // The rim of a lost bore or wall is flat too, but in the plane of the face beside it.
                let beside = outer.coedges.iter().map(|coedge| edges[coedge.edge as usize].faces[0]);
                let mut beside = beside.map(|face| &*self.brep().faces[face].surface);
                let continues = beside.all(|surface| matches!(surface, Surface::Plane { frame } if outer.distance_from(frame) <= limit));
                if continues || outer.distance_from(&plane) > limit || outer.area.length() < limit * length {
                    continue;
                }
                let is_inner = |rim: &mut Rim| {
                    rim.area.dot(outer.area) < 0.0
                        && rim.distance_from(&plane) <= limit
                        && outer.surrounds(rim.points[0], &plane)
                };
                let inner = Vec::from_iter(rims.extract_if(.., is_inner));
                let rims = Vec::from_iter([outer].into_iter().chain(inner));
                let coedges = rims.iter().flat_map(|rim| &rim.coedges);
                let ids = Vec::from_iter(coedges.map(|coedge| self.brep().edges[coedge.edge as usize].id));
                let message = format!("closed the hole at {} with a flat face", named("edge", ids[0]));
                let warp = rims.iter().map(|rim| rim.distance_from(&plane)).fold(0.0, f64::max);
                self.log(ids, plane.origin, warp, message);
                let bound = |(index, rim): (usize, Rim)| Loop {
                    coedges: rim.coedges,
                    outer: index == 0,
                    ..Loop::default()
                };
                let loops = rims.into_iter().enumerate().map(bound).collect();
                let surface = Surface::Plane { frame: plane }.into();
                let face = Face { id: SourceId::default(), surface, same_sense: true, loops, window: None };
                self.shape.add_face(shell, face);
            }
        }
        self.repairs.len() > before
    }
}
