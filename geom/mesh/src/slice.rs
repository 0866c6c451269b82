//! Where a plane meets a mesh: the outline, and the triangles that fill it.
//!
//! Inside is decided by parity, so neither the sense of the faces nor a mirrored placement matters.

use std::collections::VecDeque;

use glam::{DAffine3, DVec2, DVec3, dvec2};
use planish_kernel::Bounds;
use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::fill::odd_ones;

/// The cut is made this share of the body's size inside what is kept, so that a face which lies in the
/// plane counts as removed whatever its rounding.
const INSET: f64 = 1e-7;
/// An outline with more loose ends than this belongs to no solid, whatever its file says.
const MOST_LOOSE_ENDS: usize = 2000;

/// The outline of a placed mesh in a plane.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// Its pieces, in no order. [`Outline::point`] says where in space a place is.
    pub segments: Vec<[DVec2; 2]>,
    /// The face that each segment lies on.
    pub faces: Vec<usize>,
    origin: DVec3,
    axes: [DVec3; 2],
}

/// What an outline encloses.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filling {
    /// Its connected pieces.
    pub regions: Vec<Region>,
    /// The longest line that had to be added to close the outline.
    pub widest_gap_mm: f64,
}

/// One connected piece of what an outline encloses.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Region {
    /// Counter-clockwise about the plane's normal.
    pub triangles: Vec<[DVec2; 3]>,
    /// The indices of the segments round it.
    pub border: Vec<usize>,
}

impl Outline {
    /// Cuts a mesh by the plane through `point` whose unit `normal` points to the side that is removed. The faces,
    /// each as its vertices, triangles and box, and the box round all, are as they were before `placement`.
    pub fn new<'a>(
        mesh: impl IntoIterator<Item = (&'a [DVec3], &'a [[u32; 3]], &'a Bounds)>,
        bounds: &Bounds,
        placement: &DAffine3,
        point: DVec3,
        normal: DVec3,
    ) -> Self {
        let distance = |other: DVec3| (other - point).dot(normal);
        let middle = placement.transform_point3(bounds.centre());
        let origin = middle - normal * distance(middle);
        let axes = normal.any_orthonormal_pair().into();
        let mut outline = Self { segments: Vec::new(), faces: Vec::new(), origin, axes };
        let normal = placement.matrix3.transpose() * normal;
        let level = -distance(placement.translation) - INSET * bounds.diagonal() * normal.length();

        for (index, (positions, triangles, bounds)) in mesh.into_iter().enumerate() {
            if bounds.reach(normal) < level || -bounds.reach(-normal) > level {
                continue;
            }
            let heights: Vec<f64> = positions.iter().map(|point| point.dot(normal) - level).collect();
            // Always from the kept end, so that both triangles at a side find the very same point.
            let crossing = |a: usize, b: usize| {
                let (kept, gone) = if heights[a] < 0.0 { (a, b) } else { (b, a) };
                let share = heights[kept] / (heights[kept] - heights[gone]);
                placement.transform_point3(positions[kept].lerp(positions[gone], share))
            };
            for triangle in triangles {
                let [a, b, c] = triangle.map(|corner| corner as usize);
                let ends = match [a, b, c].map(|corner| heights[corner] < 0.0) {
                    [x, y, z] if x == y && y == z => continue,
                    [_, y, z] if y == z => [crossing(a, b), crossing(a, c)],
                    [x, _, z] if x == z => [crossing(b, a), crossing(b, c)],
                    _ => [crossing(c, a), crossing(c, b)],
                };
                let ends = ends.map(|end| outline.place(end));
                if ends[0] != ends[1] && (ends[0] + ends[1]).is_finite() {
                    outline.faces.push(index);
                    outline.segments.push(ends);
                }
            }
        }
        outline
    }

    /// Where in space a place in the plane is.
    pub fn point(&self, place: DVec2) -> DVec3 {
        self.origin + self.axes[0] * place.x + self.axes[1] * place.y
    }

    /// The place in the plane that is nearest to a point.
    pub fn place(&self, point: DVec3) -> DVec2 {
        self.axes.map(|axis| axis.dot(point - self.origin)).into()
    }

    /// What the segments on some faces enclose. Gaps, as where a face is missing, are closed between the
    /// nearest loose ends. The error is why there is no filling.
    pub fn fill(&self, encloses: impl Fn(usize) -> bool) -> Result<Filling, &'static str> {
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

/// The part of a convex polygon, or of a segment, that is not in front of a plane with this signed `distance`.
pub fn clip(points: &[DVec3], distance: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    let mut left = Vec::with_capacity(points.len() + 1);
    for (k, &from) in points.iter().enumerate() {
        let to = points[(k + 1) % points.len()];
        let (here, there) = (distance(from), distance(to));
        if here <= 0.0 {
            left.push(from);
        }
        if (here <= 0.0) != (there <= 0.0) && (points.len() > 2 || k == 0) {
            left.push(from.lerp(to, here / (here - there)));
        }
    }
    left
}
