//! The constrained Delaunay triangulation of an outline, and which of its triangles are the face.

use glam::{DVec2, DVec3};
use spade::handles::{DirectedEdgeHandle, FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation as _};

use crate::chart::Chart;
use crate::polygon::Bands;
use crate::ring::{Corner, Ring, Side};

pub(crate) type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// A vertex of a face's mesh.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    /// Where it is drawn.
    pub(crate) position: DVec3,
    /// Where the surface is at `uv`. An edge may lie off its face, and no refinement would mend that.
    pub(crate) on_surface: DVec3,
    pub(crate) normal: DVec3,
    pub(crate) uv: DVec2,
    /// Whether the normal holds on all sides: not at a pole or on a crease.
    pub(crate) smooth: bool,
}

impl Site {
    pub(crate) fn new(chart: &Chart, uv: DVec2) -> Self {
        let (position, normal) = chart.point_and_normal(uv);
        let smooth = normal != DVec3::ZERO && chart.crease_at(uv) == [None; 2];
        Self { position, on_surface: position, normal, uv, smooth }
    }

    pub(crate) fn on_boundary(chart: &Chart, corner: &Corner, after: Side) -> Self {
        let site = Self::new(chart, corner.uv);
        let smooth = site.smooth && corner.side != Side::Pole && after != Side::Pole;
        Self { position: corner.position, smooth, ..site }
    }
}

#[derive(Clone)]
pub(crate) struct Triangulation {
    pub(crate) cdt: Cdt,
    /// By index of vertex.
    pub(crate) sites: Vec<Site>,
    /// By index of triangle. Inserting a point inside the face changes only triangles of the face.
    pub(crate) inside: Vec<bool>,
    /// The segments that cross others.
    pub(crate) crossed: Vec<Side>,
}

/// The triangulator sees the plane slightly sheared. The corners of a cell, or the points of a round
/// hole, then lie on no common circle, which spares it exact arithmetic: a sixth of all meshing time.
const SHEAR: DVec2 = DVec2::new(1.0 / 128.0, 1.0 / 512.0);

/// From so many corners on, the order within a level of [`coarse_to_fine`] matters more than sorting costs.
const LONG_OUTLINE: usize = 2000;

#[inline]
fn point(place: DVec2) -> Point2<f64> {
    // It refuses numbers that are nearly zero.
    let flush = |x: f64| if x.abs() < 1e-40 { 0.0 } else { x };
    Point2::new(flush(place.x + SHEAR.x * place.y), flush(place.y * (1.0 + SHEAR.y)))
}

#[inline]
pub(crate) fn place(point: Point2<f64>) -> DVec2 {
    let y = point.y * (1.0 / (1.0 + SHEAR.y));
    DVec2::new(point.x - SHEAR.x * y, y)
}

/// The numbers below `count` from coarse to fine, each with an earlier one near it. Inserting a curve's
/// points in this order takes few flips and short walks; in their own order it is quadratic.
pub(crate) fn coarse_to_fine(count: usize) -> impl Iterator<Item = (usize, usize)> {
    let strides = (0..count.next_power_of_two().ilog2()).rev().map(|level| 1 << level);
    (0..count.min(1)).map(|i| (i, i)).chain(
        strides.flat_map(move |stride| (stride..count).step_by(2 * stride).map(move |i| (i, i - stride))),
    )
}

impl Triangulation {
    pub(crate) fn new(chart: &Chart, rings: &[Ring]) -> Option<Self> {
        let mut corners: Vec<(&Corner, Side, usize)> =
            Vec::with_capacity(rings.iter().map(|ring| ring.corners.len()).sum());
        for ring in rings {
            let (first, count) = (corners.len(), ring.corners.len());
            let after = |i: usize| ring.corners[(i + count - 1) % count].side;
            let numbered = ring.corners.iter().enumerate();
            corners.extend(numbered.map(|(i, corner)| (corner, after(i), first + (i + 1) % count)));
        }
        let count = corners.len();
        let mut cdt = Cdt::with_capacity(count, 3 * count, 2 * count);
        let mut sites = Vec::with_capacity(count);
        let mut handles = vec![FixedVertexHandle::from_index(0); count];
        let mut order = Vec::from_iter(coarse_to_fine(count));
        if count > LONG_OUTLINE {
            // The tips of a gear's teeth may all fall in one level. In their order, each would flip sides to every
            // root that it can see, so a level is spread out too.
            order.sort_unstable_by_key(|&(i, _)| i.reverse_bits());
            order.sort_by_key(|&(i, _)| std::cmp::Reverse(i.trailing_zeros()));
        }
        for (i, near) in order {
            let (corner, after, _) = corners[i];
            handles[i] = cdt.insert_with_hint(point(chart.place(corner.uv)), handles[near]).ok()?;
            if handles[i].index() == sites.len() {
                sites.push(Site::on_boundary(chart, corner, after));
            }
        }
        let mut this = Self { inside: Vec::new(), crossed: Vec::new(), cdt, sites };
        let segments: Vec<([FixedVertexHandle; 2], Side)> = (corners.iter().enumerate())
            .map(|(i, (corner, _, next))| ([handles[i], handles[*next]], corner.side))
            .filter(|([from, to], _)| from != to)
            .collect();
        if !this.constrain(&segments) {
            this.classify_by_winding(&segments);
        }
        Some(this)
    }

    /// Makes the segments edges, and floods the face from their left. Returns whether that filled
    /// exactly what they enclose, which it does unless they cross or overlap.
    fn constrain(&mut self, segments: &[([FixedVertexHandle; 2], Side)]) -> bool {
        let mut edges = Vec::with_capacity(segments.len());
        for &([from, to], side) in segments {
            let added = self.cdt.try_add_constraint(from, to);
            if added.is_empty() && self.crossed.len() < 2000 {
                self.crossed.push(side);
                for edge in self.cdt.get_conflicting_edges_between_vertices(from, to).take(16) {
                    let [a, b] = edge.vertices().map(|vertex| vertex.fix());
                    self.crossed
                        .extend(segments.iter().filter(|s| s.0 == [a, b] || s.0 == [b, a]).map(|s| s.1));
                }
            }
            edges.extend(added);
        }

        self.inside = vec![false; self.cdt.num_all_faces()];
        let mut front: Vec<_> = edges.iter().map(|&edge| self.cdt.directed_edge(edge)).collect();
        while let Some(edge) = front.pop() {
            if !std::mem::replace(&mut self.inside[edge.face().index()], true) {
                let onward = [edge.next(), edge.prev()].into_iter().filter(|e| !e.is_constraint_edge());
                front.extend(onward.map(|e| e.rev()));
            }
        }
        let leaks = self.inside[0]
            || edges.iter().any(|&edge| self.inside[self.cdt.directed_edge(edge).rev().face().index()]);
        self.crossed.is_empty() && !leaks
    }

    /// Keeps each triangle round which the segments wind, and walls those in.
    fn classify_by_winding(&mut self, segments: &[([FixedVertexHandle; 2], Side)]) {
        let lines: Vec<[DVec2; 2]> =
            segments.iter().map(|(ends, _)| ends.map(|end| place(self.cdt.vertex(end).position()))).collect();
        let bands = Bands::new(&lines);
        self.inside = vec![false; self.cdt.num_all_faces()];
        for face in self.cdt.inner_faces() {
            self.inside[face.index()] = bands.winding(place(face.center())) > 0;
        }
        let edges = self.cdt.directed_edges();
        let rims =
            edges.filter(|edge| self.inside[edge.face().index()] && !self.inside[edge.rev().face().index()]);
        for [from, to] in rims.map(|edge| edge.vertices().map(|vertex| vertex.fix())).collect::<Vec<_>>() {
            self.cdt.try_add_constraint(from, to);
        }
    }

    /// Adds a point that is known to be well inside the face.
    pub(crate) fn plant(
        &mut self,
        at: DVec2,
        site: Site,
        hint: FixedVertexHandle,
    ) -> Option<FixedVertexHandle> {
        if !site.position.is_finite() {
            return None;
        }
        let handle = self.cdt.insert_with_hint(point(at), hint).ok()?;
        if handle.index() == self.sites.len() {
            self.sites.push(site);
        }
        self.inside.resize(self.cdt.num_all_faces(), true);
        Some(handle)
    }

    /// The triangle that a new point would go into, if it is strictly inside the face.
    pub(crate) fn holder(&self, at: DVec2, hint: FixedVertexHandle) -> Option<FixedFaceHandle<InnerTag>> {
        spade::validate_vertex(&point(at)).ok()?;
        let face = match self.cdt.locate_with_hint(point(at), hint) {
            PositionInTriangulation::OnFace(face) => face,
            PositionInTriangulation::OnEdge(edge) if !self.cdt.is_constraint_edge(edge.as_undirected()) => {
                self.cdt.directed_edge(edge).face().as_inner()?.fix()
            }
            _ => return None,
        };
        self.inside[face.index()].then_some(face)
    }

    /// Adds a point if it is strictly inside the face and new.
    pub(crate) fn insert(
        &mut self,
        at: DVec2,
        site: impl FnOnce() -> Site,
        hint: FixedVertexHandle,
    ) -> Option<FixedVertexHandle> {
        let hint = self.cdt.face(self.holder(at, hint)?).adjacent_edge().from().fix();
        self.plant(at, site(), hint)
    }

    /// Adds a point of a triangle. At the middle of a side that [`Self::join`] made, it splits that side.
    pub(crate) fn insert_in(
        &mut self,
        face: FixedFaceHandle<InnerTag>,
        at: DVec2,
        site: impl FnOnce() -> Site,
    ) -> Option<FixedVertexHandle> {
        let edges = self.cdt.face(face).adjacent_edges();
        let is_split = |edge: &&DirectedEdgeHandle<_, _, _, _>| {
            let [from, to] = edge.positions().map(place);
            self.cdt.is_constraint_edge(edge.fix().as_undirected())
                && self.inside[edge.rev().face().index()]
                && from.midpoint(to) == at
        };
        let Some(split) = edges.iter().find(is_split) else {
            return self.insert(at, site, edges[0].from().fix());
        };
        let side = split.fix();
        let ends = split.vertices().map(|vertex| vertex.index());
        self.cdt.remove_constraint_edge(side.as_undirected());
        let middle = self.insert(at, site, FixedVertexHandle::from_index(ends[0]));
        for end in ends {
            self.join(end, middle.map_or(ends[0], |middle| middle.index()));
        }
        middle
    }

    /// Fixes a side between two sites, if it runs inside the face.
    pub(crate) fn join(&mut self, from: usize, to: usize) {
        let [from, to] = [from, to].map(FixedVertexHandle::from_index);
        let [a, b] = [from, to].map(|end| place(self.cdt.vertex(end).position()));
        let holder = match self.cdt.locate_with_hint(point(a.midpoint(b)), from) {
            PositionInTriangulation::OnFace(face) => face.index(),
            PositionInTriangulation::OnEdge(edge) => self.cdt.directed_edge(edge).face().index(),
            _ => return,
        };
        if self.inside[holder] {
            self.cdt.try_add_constraint(from, to);
        }
    }

    pub(crate) fn faces(&self) -> impl Iterator<Item = FixedFaceHandle<InnerTag>> {
        self.cdt.fixed_inner_faces().filter(|face| self.inside[face.index()])
    }

    pub(crate) fn triangles(&self) -> Vec<[u32; 3]> {
        self.faces().map(|face| self.cdt.face(face).vertices().map(|vertex| vertex.index() as u32)).collect()
    }
}
