//! Where a plane meets a mesh: the outline, and the triangles that fill it.
//!
//! Inside is decided by parity, so neither the sense of the faces nor a mirrored placement matters.

use std::collections::VecDeque;

use glam::{DAffine3, DVec2, DVec3, dvec2};
use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::Section;
use crate::prepared::{Prepared, box_reach};

/// The cut is made this share of the body's size inside what is kept, so that a face which lies in the
/// plane counts as removed whatever its rounding.
const INSET: f64 = 1e-7;
/// An outline with more loose ends than this belongs to no solid, whatever its file says.
const MOST_LOOSE_ENDS: usize = 2000;

/// Places in a section's plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chart {
    origin: DVec3,
    axes: [DVec3; 2],
}

/// The outline of a placed mesh in a plane.
pub(crate) struct Outline {
    pub(crate) chart: Chart,
    pub(crate) segments: Vec<[DVec2; 2]>,
    /// The face that each segment lies on.
    pub(crate) faces: Vec<usize>,
}

/// What an outline encloses.
#[derive(Default)]
pub(crate) struct Filling {
    pub(crate) regions: Vec<Region>,
    /// The longest line that had to be added to close the outline.
    pub(crate) widest_gap_mm: f64,
}

/// One connected piece of what an outline encloses.
#[derive(Default)]
pub(crate) struct Region {
    pub(crate) triangles: Vec<[DVec2; 3]>,
    /// The indices of the segments round it.
    pub(crate) border: Vec<usize>,
}

impl Chart {
    pub(crate) fn point(&self, place: DVec2) -> DVec3 {
        self.origin + self.axes[0] * place.x + self.axes[1] * place.y
    }

    pub(crate) fn place(&self, point: DVec3) -> DVec2 {
        self.axes.map(|axis| axis.dot(point - self.origin)).into()
    }
}

impl Outline {
    pub(crate) fn new(prepared: &Prepared, placement: &DAffine3, section: &Section) -> Self {
        let middle = placement.transform_point3(prepared.origin);
        let origin = middle - section.normal * section.distance(middle);
        let chart = Chart { origin, axes: section.normal.any_orthonormal_pair().into() };
        let normal = placement.matrix3.transpose() * section.normal;
        let level =
            -section.distance(placement.translation) - INSET * prepared.bounds.diagonal() * normal.length();

        let (mut segments, mut faces) = (Vec::new(), Vec::new());
        for (index, (face, bounds)) in prepared.mesh.faces.iter().zip(&prepared.face_bounds).enumerate() {
            if box_reach(bounds, normal) < level || -box_reach(bounds, -normal) > level {
                continue;
            }
            let heights: Vec<f64> = face.positions.iter().map(|point| point.dot(normal) - level).collect();
            // Always from the kept end, so that both triangles at a side find the very same point.
            let crossing = |a: usize, b: usize| {
                let (kept, gone) = if heights[a] < 0.0 { (a, b) } else { (b, a) };
                let share = heights[kept] / (heights[kept] - heights[gone]);
                chart
                    .place(placement.transform_point3(face.positions[kept].lerp(face.positions[gone], share)))
            };
            for triangle in &face.triangles {
                let [a, b, c] = triangle.map(|corner| corner as usize);
                let ends = match [a, b, c].map(|corner| heights[corner] < 0.0) {
                    [x, y, z] if x == y && y == z => continue,
                    [_, y, z] if y == z => [crossing(a, b), crossing(a, c)],
                    [x, _, z] if x == z => [crossing(b, a), crossing(b, c)],
                    _ => [crossing(c, a), crossing(c, b)],
                };
                if ends[0] != ends[1] && (ends[0] + ends[1]).is_finite() {
                    faces.push(index);
                    segments.push(ends);
                }
            }
        }
        Self { chart, segments, faces }
    }

    /// What the segments on some faces enclose. Gaps, as where a face is missing, are closed between the
    /// nearest loose ends. The error is why there is no filling.
    pub(crate) fn fill(&self, encloses: impl Fn(usize) -> bool) -> Result<Filling, &'static str> {
        let chosen: Vec<usize> = (0..self.segments.len()).filter(|&k| encloses(self.faces[k])).collect();
        // The triangulator panics on some bundles of segments that cross in one place.
        std::panic::catch_unwind(|| fill(&self.segments, &chosen))
            .unwrap_or(Err("its outline crosses itself too often in one place"))
    }
}

fn fill(segments: &[[DVec2; 2]], chosen: &[usize]) -> Result<Filling, &'static str> {
    let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let place = |point: Point2<f64>| dvec2(point.x, point.y);
    let (mut sides, mut segment_of) = (Vec::with_capacity(chosen.len()), FxHashMap::default());
    for (index, ends) in chosen.iter().map(|&index| (index, segments[index])) {
        let [a, b] = ends.map(|end| {
            let vertex = plane.insert(spade::mitigate_underflow(Point2::new(end.x, end.y)));
            vertex.map_err(|_| "its coordinates are out of range")
        });
        let side = [a?.min(b?), a?.max(b?)];
        sides.push(side);
        segment_of.insert(side, index);
    }
    // Two lumps that touch each bring the side between them.
    let mut sides = odd_ones(sides);
    let mut loose = odd_ones(sides.as_flattened().to_vec());
    if loose.len() > MOST_LOOSE_ENDS {
        return Err("its outline is in too many pieces");
    }
    let mut widest_gap_mm = 0f64;
    while let Some(end) = loose.pop() {
        let gap = |k: &usize| plane.vertex(end).position().distance_2(plane.vertex(loose[*k]).position());
        let nearest =
            (0..loose.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).expect("loose ends come in pairs");
        widest_gap_mm = widest_gap_mm.max(gap(&nearest).sqrt());
        sides.push([end, loose.swap_remove(nearest)]);
    }
    for [a, b] in sides.into_iter().filter(|[a, b]| a != b) {
        if plane.try_add_constraint(a, b).is_empty() {
            plane.add_constraint_and_split(a, b, |point| point);
        }
    }

    // Each triangle is reached across as few sides of the outline as can be.
    let mut crossings = vec![usize::MAX; plane.num_all_faces()];
    let mut queue: VecDeque<_> =
        plane.convex_hull().map(|edge| (edge.rev(), usize::from(edge.is_constraint_edge()))).collect();
    queue.make_contiguous().sort_by_key(|entry| entry.1);
    while let Some((edge, count)) = queue.pop_front() {
        let Some(face) = edge.face().as_inner().filter(|face| count < crossings[face.fix().index()]) else {
            continue;
        };
        crossings[face.fix().index()] = count;
        for side in face.adjacent_edges() {
            if side.is_constraint_edge() {
                queue.push_back((side.rev(), count + 1));
            } else {
                queue.push_front((side.rev(), count));
            }
        }
    }

    let mut is_left: Vec<bool> = crossings.iter().map(|count| count % 2 == 1).collect();
    let mut regions = Vec::new();
    for first in plane.inner_faces() {
        let (mut region, mut pending) = (Region::default(), vec![first]);
        while let Some(face) = pending.pop() {
            if std::mem::take(&mut is_left[face.fix().index()]) {
                region.triangles.push(face.positions().map(place));
                for side in face.adjacent_edges() {
                    let [a, b] = side.vertices().map(|vertex| vertex.fix());
                    if side.is_constraint_edge() {
                        region.border.extend(segment_of.get(&[a.min(b), a.max(b)]));
                    } else {
                        pending.extend(side.rev().face().as_inner());
                    }
                }
            }
        }
        regions.extend((!region.triangles.is_empty()).then_some(region));
    }
    Ok(Filling { regions, widest_gap_mm })
}

/// The items that come an odd number of times, once each.
fn odd_ones<T: Ord + Copy>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}
