//! Placing the points. Round each point of the front, the gaps between its neighbours are filled with points on
//! the sphere of one edge length about it, as nearly a sixth of a turn apart as they can be.

use std::f64::consts::{FRAC_PI_3, TAU};

use glam::{DVec2, DVec3};
use planish_kernel::search::greatest;
use planish_kernel::segment;
use spade::Triangulation as _;
use spade::handles::FixedVertexHandle;

use super::ground::Ground;
use crate::options::{Error, Job};
use crate::refine::MAX_POINTS;
use crate::triangulation::{Site, Triangulation, place};

/// In edge lengths: how near a new point may come to another, and to the boundary; and what counts as a neighbour.
const TO_POINT: f64 = 0.73;
const TO_BOUNDARY: f64 = 0.58;
const NEIGHBOUR: f64 = 1.4;
/// How much larger an umbrella may be than the one that it came from.
const GRADING: f64 = 1.25;

/// Where the first umbrella stands, and the direction of its first spoke.
#[derive(Clone, Copy)]
pub(super) struct Start {
    place: DVec2,
    spoke: DVec3,
}

/// The middle of the face, with a spoke along its longest straight stretch of boundary.
pub(super) fn middle(mesh: &Triangulation, ground: Ground) -> Option<Start> {
    let (mut sum, mut weight) = (DVec2::ZERO, 0.0);
    for face in mesh.faces().map(|face| mesh.cdt.face(face)) {
        (sum, weight) = (sum + place(face.center()) * face.area(), weight + face.area());
    }
    let fattest =
        mesh.faces().map(|face| mesh.cdt.face(face)).max_by(|a, b| a.area().total_cmp(&b.area()))?;
    let hint = fattest.vertices()[0].fix();
    let at =
        Some(sum / weight).filter(|&at| mesh.holder(at, hint).is_some()).unwrap_or(place(fattest.center()));
    // Directions a sixth of a turn apart suit the same lattice, so they are averaged as sixfold angles.
    let (tangent, normal) = (ground.tangent(at), ground.site(at).normal);
    let x = tangent.along[0].try_normalize()?;
    let sides = mesh.cdt.undirected_edges().filter(|edge| edge.is_constraint_edge()).map(|edge| {
        let [from, to] = edge.positions().map(place);
        let way = tangent.along[0] * (to - from).x + tangent.along[1] * (to - from).y;
        let angle = way.dot(normal.cross(x)).atan2(way.dot(x));
        // A square's sides would cancel, so those along x count a little more.
        DVec2::from_angle(6.0 * angle) * way.length() * (1.0 + 0.1 * angle.cos().abs())
    });
    let turn = DVec2::from_angle(sides.sum::<DVec2>().to_angle() / 6.0);
    Some(Start { place: at, spoke: x * turn.x + normal.cross(x) * turn.y })
}

struct Front<'a> {
    mesh: &'a mut Triangulation,
    ground: Ground<'a>,
    /// By site.
    sizes: Vec<f64>,
}

/// Fills the face, from `start` if there is one and then from the boundary.
pub(super) fn grow(
    mesh: &mut Triangulation,
    ground: Ground,
    start: Option<Start>,
    job: &Job,
) -> Result<(), Error> {
    let boundary = mesh.sites.len();
    let size = |index: usize| {
        let centre = &mesh.sites[index];
        let vertex = mesh.cdt.vertex(FixedVertexHandle::from_index(index));
        let sides = vertex.out_edges().filter(|edge| edge.is_constraint_edge());
        let longest =
            greatest(sides.map(|edge| mesh.sites[edge.to().index()].position.distance(centre.position)));
        let most = ground.size(centre.uv);
        if longest > 0.0 { longest.clamp(most / 200.0, most) } else { most }
    };
    let mut front = Front { sizes: (0..boundary).map(size).collect(), mesh, ground };
    // Where the boundary is much finer than the face, the sizes must grow from there before the middle arrives.
    let mut queue = Vec::from_iter((0..boundary).filter(|&index| {
        start.is_none() || front.sizes[index] < 0.6 * ground.size(front.mesh.sites[index].uv)
    }));
    let first = start.and_then(|start| {
        let site = ground.site(start.place);
        front.add(start.place, site, ground.size(site.uv), 0)
    });
    queue.extend(first);
    let (mut next, mut counted) = (0, boundary);
    for round in 0..2 {
        while next < queue.len() && queue.len() < MAX_POINTS {
            let spoke = start.filter(|_| Some(queue[next]) == first).map(|start| start.spoke);
            let added = front.umbrella(queue[next], spoke);
            queue.extend(added);
            next += 1;
            if front.sizes.len() > counted + 1000 {
                job.spend(front.sizes.len() - std::mem::replace(&mut counted, front.sizes.len()))?;
            }
        }
        queue.extend((0..boundary).filter(|_| round == 0 && start.is_some()));
    }
    Ok(())
}

impl Front<'_> {
    /// Completes the umbrella round a site, and returns the new sites.
    fn umbrella(&mut self, index: usize, spoke: Option<DVec3>) -> Vec<usize> {
        let centre = self.mesh.sites[index];
        let size = self.sizes[index];
        let vertex = self.mesh.cdt.vertex(FixedVertexHandle::from_index(index));
        let (at, x) = (place(vertex.position()), spoke.unwrap_or(centre.normal.any_orthonormal_vector()));
        let (tangent, y) = (self.ground.tangent(at), centre.normal.cross(x));
        let ways = vertex.out_edges().map(|edge| {
            (edge.is_constraint_edge(), self.mesh.sites[edge.to().index()].position - centre.position)
        });
        let near =
            ways.filter(|(fixed, way)| way.length() > 0.0 && (*fixed || way.length() < NEIGHBOUR * size));
        let mut angles = Vec::from_iter(near.map(|(_, way)| way.dot(y).atan2(way.dot(x))));
        angles.sort_by(f64::total_cmp);
        let mut wanted = Vec::from_iter(angles.is_empty().then_some(0.0));
        angles.extend(wanted.first());
        angles.push(angles[0] + TAU);
        for pair in angles.windows(2) {
            let parts = ((pair[1] - pair[0]) / FRAC_PI_3).round();
            wanted
                .extend((1..parts as usize).map(|part| pair[0] + (pair[1] - pair[0]) * part as f64 / parts));
        }
        let radius = (GRADING.sqrt() * size).min(self.ground.size(centre.uv));
        let mut plant = |angle: f64| {
            let mut step = tangent.step((x * angle.cos() + y * angle.sin()) * radius);
            for _ in 0..2 {
                self.mesh.holder(at + step, FixedVertexHandle::from_index(index))?;
                step *=
                    (radius / self.ground.site(at + step).position.distance(centre.position)).clamp(0.5, 2.0);
            }
            let site = self.ground.site(at + step);
            self.add(at + step, site, (GRADING * size).min(self.ground.size(site.uv)), index)
        };
        wanted.into_iter().filter_map(&mut plant).collect()
    }

    /// Adds a site, if it is inside the face and clear of the others.
    fn add(&mut self, at: DVec2, site: Site, size: f64, near: usize) -> Option<usize> {
        let (holder, mesh) = (self.mesh.holder(at, FixedVertexHandle::from_index(near))?, &mut *self.mesh);
        let corners = mesh.cdt.face(holder).vertices();
        for edge in corners.iter().flat_map(|corner| corner.out_edges()) {
            let [from, to] = edge
                .vertices()
                .map(|end| (mesh.sites[end.index()].position, size.min(GRADING * self.sizes[end.index()])));
            let is_crowded = to.0.distance(site.position) < TO_POINT * to.1
                || (edge.is_constraint_edge()
                    && segment::distance([from.0, to.0], site.position) < TO_BOUNDARY * from.1.min(to.1));
            if is_crowded {
                return None;
            }
        }
        let hint = corners[0].fix();
        let index = mesh.plant(at, site, hint)?.index();
        (index == self.sizes.len()).then(|| self.sizes.push(size)).map(|()| index)
    }
}
