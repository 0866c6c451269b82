//! Faces that cross each other or themselves.
//!
//! Crossing triangles only say where to look. It counts where the exact surfaces cross at a real angle, clear
//! of both faces' edges.

use std::sync::OnceLock;

use glam::{DMat3, DVec2, DVec3};
use planish_kernel::Surface::{Extrusion, Nurbs, Offset, Revolution};
use planish_kernel::{BoxTree, Surface, TriangleTree, search, segment, tangent_coordinates, triangle};
use planish_model::{Bounds, Element, FaceMesh};
use rayon::prelude::*;

use super::{CROSSING_SINE, SETTLED, Survey};
use crate::{Code, Finding};

/// How many crossing triangles of two faces are followed up.
const TRIES: usize = 24;

struct Faces<'a> {
    survey: &'a Survey<'a>,
    bounds: Vec<Bounds>,
    trees: Vec<OnceLock<TriangleTree>>,
}

pub(super) fn check(survey: &Survey) -> Vec<Finding> {
    let meshes = &survey.mesh.faces;
    let bounds = meshes
        .iter()
        .map(|mesh| Bounds::of(mesh.positions.iter().copied().filter(|_| !mesh.parameters.is_empty())));
    let faces =
        Faces { survey, bounds: bounds.collect(), trees: meshes.iter().map(|_| OnceLock::new()).collect() };
    let mut pairs =
        Vec::from_iter((0..meshes.len()).filter(|&face| faces.may_cross_itself(face)).map(|face| [face; 2]));
    for shell in &survey.brep.shells {
        let tree = BoxTree::new(faces.bounds[shell.faces.clone()].iter().copied());
        pairs.extend(tree.pairs().into_iter().map(|pair| pair.map(|face| face + shell.faces.start)));
    }
    let finding = |[a, b]: [usize; 2]| {
        let (at, pieces) = (faces.crossing(a, b)?, [Element::Face(a), Element::Face(b)]);
        let (code, pieces, other) = match a == b {
            true => (Code::SurfaceCrossing, &pieces[..1], "itself".into()),
            false => (Code::FacesCrossing, &pieces[..], survey.name(pieces[1])),
        };
        Some(survey.finding(code, pieces, at, format!("{} passes through {other}", survey.name(pieces[0]))))
    };
    pairs.into_par_iter().with_min_len(16).filter_map(finding).collect()
}

/// The middle of the segment in which two triangles cross.
fn cross(a: [DVec3; 3], b: [DVec3; 3]) -> Option<DVec3> {
    let normal = triangle::area_normal;
    let cut = |corners: [DVec3; 3], other: [DVec3; 3]| {
        let heights = corners.map(|corner| (corner - other[0]).dot(normal(other)));
        let mut points =
            [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(i, j)| (heights[i] > 0.0) != (heights[j] > 0.0));
        let mut next = || {
            points.next().map(|(i, j)| corners[i].lerp(corners[j], heights[i] / (heights[i] - heights[j])))
        };
        Some([next()?, next()?])
    };
    let (on_a, on_b, line) = (cut(a, b)?, cut(b, a)?, normal(a).cross(normal(b)).try_normalize()?);
    let [[a0, a1], [b0, b1]] = [on_a, on_b].map(|ends| ends.map(|end| (end - on_a[0]).dot(line)));
    let (from, to) = (a0.min(a1).max(b0.min(b1)), a0.max(a1).min(b0.max(b1)));
    (from < to).then(|| on_a[0] + line * from.midpoint(to))
}

/// One step of a surface's parameters towards a point.
fn step_towards(surface: &Surface, uv: DVec2, goal: DVec3) -> DVec2 {
    let [point, du, dv] = surface.tangents(uv);
    let next = uv + tangent_coordinates(goal - point, du, dv);
    let ranges = surface.ranges();
    let within = |axis: usize| {
        if ranges[axis].periodic { next[axis] } else { next[axis].clamp(ranges[axis].min, ranges[axis].max) }
    };
    if next.is_finite() { DVec2::new(within(0), within(1)) } else { uv }
}

/// Roughly the parameters of the point of a triangle that is nearest to another.
pub(crate) fn parameters_near(mesh: &FaceMesh, triangle: usize, point: DVec3) -> DVec2 {
    let uvs = mesh.triangles[triangle].map(|corner| mesh.parameters[corner as usize]);
    triangle::at(uvs, triangle::nearest_weights(mesh.corners(triangle), point))
}

impl Faces<'_> {
    fn tree(&self, face: usize) -> &TriangleTree {
        let mesh = &self.survey.mesh.faces[face];
        self.trees[face].get_or_init(|| TriangleTree::new(&Vec::from_iter(super::triangles(mesh))))
    }

    /// A free-form face whose normals all lean one way is a height field.
    fn may_cross_itself(&self, face: usize) -> bool {
        let normals = &self.survey.mesh.faces[face].normals;
        let mean: glam::Vec3 = normals.iter().sum();
        let is_free = matches!(
            *self.survey.brep.faces[face].surface,
            Nurbs(_) | Extrusion { .. } | Revolution { .. } | Offset { .. }
        );
        is_free && !self.bounds[face].is_empty() && normals.iter().any(|normal| normal.dot(mean) <= 0.0)
    }

    /// Whether all of one face is on one side of another, which is flat.
    fn is_beside(&self, face: usize, flat: usize) -> bool {
        let Surface::Plane { frame } = &*self.survey.brep.faces[flat].surface else { return false };
        let heights =
            self.survey.mesh.faces[face].positions.iter().map(|&point| (point - frame.origin).dot(frame.z));
        let [low, high] = search::extremes(heights.chain([0.0]));
        (-low).min(high) <= self.survey.limit(Code::FacesCrossing)
    }

    fn crossing(&self, a: usize, b: usize) -> Option<DVec3> {
        let meshes = &self.survey.mesh.faces;
        let (small, large) =
            if meshes[a].triangles.len() <= meshes[b].triangles.len() { (a, b) } else { (b, a) };
        let is_cheap = meshes[large].positions.len() < 64 * meshes[small].positions.len();
        if a != b && (self.is_beside(small, large) || (is_cheap && self.is_beside(large, small))) {
            return None;
        }
        let (mut found, mut tries) = (None, 0);
        for triangle in 0..meshes[small].triangles.len() {
            let ours = meshes[small].corners(triangle);
            self.tree(large).find_near(ours, 0.0, &mut |other| {
                let theirs = meshes[large].corners(other);
                let shared = ours.iter().filter(|corner| theirs.contains(corner)).count();
                let is_new_pair = if a == b { other > triangle && shared < 1 } else { shared < 2 };
                if found.is_none() && tries < TRIES && is_new_pair {
                    let clear = cross(ours, theirs)
                        .map(|point| (point, self.clearance(a, point).min(self.clearance(b, point))));
                    let clear = clear.filter(|clear| clear.1 > 0.0);
                    tries += usize::from(clear.is_some());
                    found = clear.and_then(|(point, clearance)| {
                        self.confirm([(small, triangle), (large, other)], point, clearance)
                    });
                }
                found.is_some() || tries == TRIES
            });
        }
        found
    }

    /// How much further than the threshold a point is from a face's true edges, at least.
    fn clearance(&self, face: usize, point: DVec3) -> f64 {
        let limit = self.survey.limit(Code::FacesCrossing);
        let mut least = f64::INFINITY;
        for edge in self.survey.brep.edges_of(face).map(|edge| &self.survey.mesh.edges[edge]) {
            let distances = edge.points.windows(2).map(|pair| segment::distance([pair[0], pair[1]], point));
            least = distances.map(|distance| distance - edge.error_mm - limit).fold(least, f64::min);
            if least <= 0.0 {
                break;
            }
        }
        least
    }

    /// The point near `start` that is on both exact surfaces, if they cross there.
    fn confirm(&self, triangles: [(usize, usize); 2], start: DVec3, clearance: f64) -> Option<DVec3> {
        let (survey, limit) = (self.survey, self.survey.limit(Code::FacesCrossing));
        let mut sides = triangles.map(|(face, triangle)| {
            (&*survey.brep.faces[face].surface, parameters_near(&survey.mesh.faces[face], triangle, start))
        });
        let mut point = start;
        for _ in 0..12 {
            let [(p, m), (q, n)] = sides.each_mut().map(|(surface, uv)| {
                *uv = step_towards(surface, *uv, point);
                surface.point_and_normal(*uv)
            });
            let line = Some(m.cross(n)).filter(|line| line.length() > CROSSING_SINE)?;
            if p.distance(q) < SETTLED * limit {
                // Faces that miss their common edge by the gap that is allowed cross this far from it.
                return (p.distance(start) + 2.0 * limit / line.length() < clearance).then_some(p);
            }
            point = DMat3::from_cols(m, n, line).transpose().inverse()
                * DVec3::new(m.dot(p), n.dot(q), line.dot(point));
        }
        None
    }
}
