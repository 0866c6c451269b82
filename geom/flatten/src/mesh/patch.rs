//! Oriented triangles that know their neighbours, and can be split and cut.

use glam::{DMat2, DVec2, DVec3, Vec3};
use planish_kernel::search::greatest_by;
use planish_kernel::{PointKey, angle_between, point_key, triangle};
use planish_mesh::{NONE, components, next, previous, rims, twins};

use crate::pattern::{shape_of, sides};

/// What a triangle carries through splitting and cutting. Arrays go by corner, or by the side that leaves it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facet {
    /// An index into the faces of the meshed body.
    pub(crate) face: u32,
    /// The same for triangles that no edge or crease parts.
    pub(crate) group: u32,
    pub(crate) uv: [DVec2; 3],
    pub(crate) normals: [Vec3; 3],
    /// The body's edge or the mesh's crease that each side lies on, or `NONE`.
    pub(crate) edges: [u32; 3],
    /// Whether each side is a seam. It keeps its twin until [`Patch::parts`] opens it.
    pub(crate) cut: [bool; 3],
}

impl Default for Facet {
    fn default() -> Self {
        let uv = [DVec2::ZERO; 3];
        Self { face: 0, group: 0, uv, normals: [Vec3::Z; 3], edges: [NONE; 3], cut: [false; 3] }
    }
}

/// Side `3t + k` runs from corner `k` of triangle `t` to its next corner. Each vertex has one fan of triangles.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patch {
    pub(crate) points: Vec<DVec3>,
    /// Empty until the patch is laid flat.
    pub(crate) flat: Vec<DVec2>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) twins: Vec<u32>,
    pub(crate) facets: Vec<Facet>,
    /// The true shape of each triangle, with a positive area.
    pub(crate) shapes: Vec<DMat2>,
    /// A side that leaves each vertex.
    pub(super) leaving: Vec<u32>,
}

impl Patch {
    /// A patch of consistently wound triangles, true as they stand. Vertices keep their numbers.
    pub(crate) fn new(points: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        let facets = vec![Facet::default(); triangles.len()];
        let mut patch = Self { points, triangles, facets, ..Self::default() };
        patch.relink();
        patch.take_shapes_from_space();
        patch
    }

    /// Finds the neighbours again, after triangles were added.
    pub(crate) fn relink(&mut self) {
        self.twins = twins(self.points.len(), &self.triangles);
        self.leaving = vec![NONE; self.points.len()];
        for (side, &vertex) in self.triangles.as_flattened().iter().enumerate() {
            self.leaving[vertex as usize] = side as u32;
        }
    }

    pub(crate) fn take_shapes_from_space(&mut self) {
        self.shapes = (0..self.triangles.len()).map(|t| thickened(shape_of(self.corners(t)), 1e-7)).collect();
    }

    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex as usize])
    }

    #[inline]
    pub(crate) fn flat_corners(&self, triangle: usize) -> [DVec2; 3] {
        self.triangles[triangle].map(|vertex| self.flat[vertex as usize])
    }

    #[inline]
    pub(crate) fn from(&self, side: usize) -> usize {
        self.triangles.as_flattened()[side] as usize
    }

    #[inline]
    pub(crate) fn to(&self, side: usize) -> usize {
        self.from(next(side))
    }

    #[inline]
    pub(crate) fn twin(&self, side: usize) -> Option<usize> {
        Some(self.twins[side] as usize).filter(|&twin| twin != NONE as usize)
    }

    /// The sides of a triangle that have a twin, each with that.
    #[inline]
    pub(crate) fn twins_of(&self, triangle: usize) -> impl Iterator<Item = (usize, usize)> {
        (3 * triangle..3 * triangle + 3).filter_map(|side| Some((side, self.twin(side)?)))
    }

    /// Each pair of twins once, the lesser first.
    pub(crate) fn inner_sides(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.twins.len()).filter_map(|side| Some((side, self.twin(side).filter(|&twin| twin > side)?)))
    }

    #[inline]
    pub(crate) fn length(&self, side: usize) -> f64 {
        self.points[self.from(side)].distance(self.points[self.to(side)])
    }

    #[inline]
    pub(crate) fn edge(&self, side: usize) -> u32 {
        self.facets[side / 3].edges[side % 3]
    }

    #[inline]
    pub(crate) fn is_cut(&self, side: usize) -> bool {
        self.facets[side / 3].cut[side % 3]
    }

    /// The ends of a side, by which it finds its twin in another patch.
    pub(crate) fn ends_key(&self, side: usize) -> [PointKey; 2] {
        [self.from(side), self.to(side)].map(|vertex| point_key(self.points[vertex]))
    }

    /// A side in its triangle's true shape.
    #[inline]
    pub(crate) fn true_side(&self, side: usize) -> DVec2 {
        let shape = &self.shapes[side / 3];
        [shape.x_axis, shape.y_axis - shape.x_axis, -shape.y_axis][side % 3]
    }

    /// Half the cotangent of the true angle across from a side.
    #[inline]
    pub(crate) fn cotangent_weight(&self, side: usize) -> f64 {
        -self.true_side(next(side)).dot(self.true_side(previous(side)))
            / (2.0 * self.shapes[side / 3].determinant())
    }

    /// The sum of the true angles at each vertex.
    pub(crate) fn angle_sums(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.points.len()];
        for side in 0..self.twins.len() {
            let along = -self.true_side(side).dot(self.true_side(previous(side)));
            sums[self.from(side)] += self.shapes[side / 3].determinant().atan2(along);
        }
        sums
    }

    /// Twice a triangle's area in space, along its normal.
    pub(crate) fn area_normal(&self, triangle: usize) -> DVec3 {
        triangle::area_normal(self.corners(triangle))
    }

    /// The angle at which the surfaces on either side meet: positive in a valley, zero where they are tangent.
    pub(crate) fn crease(&self, side: usize) -> f64 {
        let Some(twin) = self.twin(side) else { return 0.0 };
        let normal = |side: usize| {
            let normals = self.facets[side / 3].normals;
            (normals[side % 3] + normals[(side + 1) % 3]).as_dvec3()
        };
        let (near, far) = (normal(side), normal(twin));
        let along = self.points[self.to(side)] - self.points[self.from(side)];
        angle_between(near, far).copysign(-near.cross(far).dot(along))
    }

    pub(crate) fn area(&self) -> f64 {
        self.shapes.iter().map(DMat2::determinant).sum::<f64>() / 2.0
    }

    /// A triangle's area in a layout: negative if it lies face down.
    #[inline]
    pub(crate) fn area_in(&self, flat: &[DVec2], triangle: usize) -> f64 {
        triangle::signed_area(self.triangles[triangle].map(|vertex| flat[vertex as usize]))
    }

    /// The diagonal of its box.
    pub(crate) fn size(&self) -> f64 {
        planish_kernel::Bounds::of(self.points.iter().copied()).diagonal()
    }

    /// The closed chains of sides that have no twin.
    pub(crate) fn rims(&self) -> Vec<Vec<usize>> {
        rims(&self.twins)
    }

    pub(crate) fn on_rim(&self) -> Vec<bool> {
        let mut on_rim = vec![false; self.points.len()];
        let open = (0..self.twins.len()).filter(|&side| self.twins[side] == NONE);
        open.for_each(|side| on_rim[self.from(side)] = true);
        on_rim
    }

    /// How many handles a connected patch has.
    pub(crate) fn genus(&self, rims: &[Vec<usize>]) -> usize {
        let edges = (self.twins.len() + rims.iter().map(Vec::len).sum::<usize>()) / 2;
        (2 + edges).saturating_sub(self.points.len() + self.triangles.len() + rims.len()) / 2
    }

    /// The sides that leave a vertex.
    pub(crate) fn fan(&self, vertex: usize) -> impl Iterator<Item = usize> {
        fan_from(self.leaving[vertex] as usize, |side| self.twin(side))
    }

    /// Each neighbour of a vertex, with a side between the two.
    pub(crate) fn neighbours(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        self.fan(vertex).flat_map(|side| {
            let arriving = Some(previous(side)).filter(|&side| self.twins[side] == NONE);
            [(self.to(side), side)].into_iter().chain(arriving.map(|side| (self.from(side), side)))
        })
    }

    /// A side between two vertices, in either direction.
    pub(crate) fn side_between(&self, a: usize, b: usize) -> Option<usize> {
        self.neighbours(a).find(|neighbour| neighbour.0 == b).map(|neighbour| neighbour.1)
    }

    pub(crate) fn cut(&mut self, side: usize) {
        for side in self.twin(side).into_iter().flat_map(|twin| [side, twin]) {
            self.facets[side / 3].cut[side % 3] = true;
        }
    }

    pub(crate) fn link(&mut self, side: usize, twin: u32) {
        self.twins[side] = twin;
        if twin != NONE {
            self.twins[twin as usize] = side as u32;
        }
    }

    /// Puts a vertex a share of the way along a side, and returns it.
    pub(crate) fn split(&mut self, side: usize, share: f64) -> usize {
        let (vertex, twin) = (self.points.len(), self.twin(side));
        self.points.push(self.points[self.from(side)].lerp(self.points[self.to(side)], share));
        self.flat.clear();
        let far = self.split_triangle(side, share, vertex);
        self.leaving.push(far as u32);
        if let Some(twin) = twin {
            let twins_far = self.split_triangle(twin, 1.0 - share, vertex);
            self.link(side, twins_far as u32);
            self.link(twin, far as u32);
        }
        vertex
    }

    /// The triangle keeps the near half of the side. Returns the far half, which is in a new triangle.
    fn split_triangle(&mut self, side: usize, share: f64, vertex: usize) -> usize {
        let (old, new) = (side / 3, self.triangles.len());
        let [a, b, c] = [0, 1, 2].map(|step| (side + step) % 3);
        let facet = self.facets[old];
        let corners = [DVec2::ZERO, self.shapes[old].x_axis, self.shapes[old].y_axis];
        self.triangles.push(self.triangles[old]);
        self.facets.push(facet);
        self.shapes.push(DMat2::ZERO);
        self.twins.extend([NONE; 3]);
        for (triangle, moved, inner) in [(old, b, b), (new, a, c)] {
            let (mut halved, half) = (corners, &mut self.facets[triangle]);
            halved[moved] = corners[a].lerp(corners[b], share);
            half.uv[moved] = facet.uv[a].lerp(facet.uv[b], share);
            half.normals[moved] = facet.normals[a].lerp(facet.normals[b], share as f32);
            (half.edges[inner], half.cut[inner]) = (NONE, false);
            (self.triangles[triangle][moved], self.shapes[triangle]) = (vertex as u32, sides(halved));
        }
        self.link(3 * new + b, self.twins[3 * old + b]);
        self.link(3 * old + b, (3 * new + c) as u32);
        self.leaving[self.triangles[new][b] as usize] = (3 * new + b) as u32;
        3 * new + a
    }

    /// The connected parts, with seams opened.
    pub(crate) fn parts(&self) -> Vec<Self> {
        self.parts_by(|_| Some(0))
    }

    /// The connected parts whose triangles have one label, with seams opened. Those with none are left out.
    pub(crate) fn parts_by(&self, label: impl Fn(usize) -> Option<u32>) -> Vec<Self> {
        let labels: Vec<Option<u32>> = (0..self.triangles.len()).map(label).collect();
        let joined = |side: usize| {
            self.twin(side).filter(|twin| !self.is_cut(side) && labels[twin / 3] == labels[side / 3])
        };
        let (mut numbers, mut vertices) = (vec![NONE; labels.len()], vec![NONE; self.twins.len()]);
        let labelled = (0..labels.len()).filter(|&triangle| labels[triangle].is_some());
        let neighbours =
            |triangle: usize| (3 * triangle..3 * triangle + 3).filter_map(joined).map(|twin| twin / 3);
        let mut parts = Vec::new();
        for members in components(labels.len(), labelled, neighbours) {
            members.iter().zip(0..).for_each(|(&triangle, number)| numbers[triangle] = number);
            let mut part = Self::default();
            for &triangle in &members {
                for side in 3 * triangle..3 * triangle + 3 {
                    if vertices[side] == NONE {
                        fan_from(side, joined).for_each(|side| vertices[side] = part.points.len() as u32);
                        part.points.push(self.points[self.from(side)]);
                        part.flat.extend(self.flat.get(self.from(side)));
                        part.leaving.push(part.twins.len() as u32);
                    }
                    part.twins
                        .push(joined(side).map_or(NONE, |twin| 3 * numbers[twin / 3] + twin as u32 % 3));
                }
                part.triangles.push([0, 1, 2].map(|k| vertices[3 * triangle + k]));
                part.facets.push(self.facets[triangle]);
                part.shapes.push(self.shapes[triangle]);
            }
            parts.push(part);
        }
        parts
    }

    /// Adds the triangles of another patch, unjoined. Returns what is added to the numbers of its sides.
    pub(crate) fn append(&mut self, other: &Self) -> usize {
        let (vertices, sides) = (self.points.len() as u32, self.twins.len() as u32);
        self.points.extend(&other.points);
        self.flat.extend(&other.flat);
        self.triangles
            .extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + vertices)));
        self.twins.extend(other.twins.iter().map(|twin| twin.saturating_add(sides)));
        self.facets.extend(&other.facets);
        self.shapes.extend(&other.shapes);
        self.leaving.extend(other.leaving.iter().map(|side| side + sides));
        sides as usize
    }

    /// Each pair of twins, or side of a rim, once; and for each side its place in that list.
    pub(crate) fn edges(&self) -> (Vec<usize>, Vec<u32>) {
        let (mut edges, mut places) = (Vec::new(), vec![NONE; self.twins.len()]);
        for side in 0..self.twins.len() {
            places[side] = match self.twin(side).filter(|&twin| twin < side) {
                Some(twin) => places[twin],
                None => {
                    edges.push(side);
                    edges.len() as u32 - 1
                }
            };
        }
        (edges, places)
    }
}

/// The sides that leave the same vertex as `first`: round one way, and from a rim round the other way too.
fn fan_from(first: usize, twin: impl Fn(usize) -> Option<usize>) -> impl Iterator<Item = usize> {
    let (mut coming, mut turned_back) = (Some(first), false);
    std::iter::from_fn(move || {
        let side = coming?;
        coming = if turned_back { twin(side).map(next) } else { twin(previous(side)) };
        if coming.is_none() && !turned_back {
            (coming, turned_back) = (twin(first).map(next), true);
        }
        coming = coming.filter(|&side| side != first);
        Some(side)
    })
}

/// A shape whose height is at least a share of its longest side.
pub(crate) fn thickened(shape: DMat2, share: f64) -> DMat2 {
    let mut corners = [DVec2::ZERO, shape.x_axis, shape.y_axis];
    let along = |k: usize| corners[(k + 1) % 3] - corners[k];
    let longest = greatest_by(0..3, |k| along(k).length_squared()).unwrap_or(0);
    let (base, lack) = (along(longest), share - shape.determinant() / along(longest).length_squared());
    if lack > 0.0 {
        corners[(longest + 2) % 3] += base.perp() * lack;
        return sides(corners);
    }
    shape
}
