//! Whether flat triangles lie on each other. Touching is not overlapping.

use glam::{DVec2, DVec3};
use planish_kernel::TriangleTree;
use planish_mesh::{NONE, next, twins};
use rstar::AABB;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{Piece, bounds, sides};

/// A box in an index, with the number of what it holds.
pub(crate) type Boxed = GeomWithData<Rectangle<[f64; 2]>, usize>;

pub(crate) fn envelope(points: &[DVec2]) -> AABB<[f64; 2]> {
    let [min, max] = bounds(points.iter().copied());
    AABB::from_corners(min.to_array(), max.to_array())
}

pub(crate) fn boxed(points: &[DVec2], number: usize) -> Boxed {
    Boxed::new(Rectangle::from_aabb(envelope(points)), number)
}

/// A flat triangle as a [`TriangleTree`] takes it.
pub(crate) fn lifted(corners: [DVec2; 3]) -> [DVec3; 3] {
    corners.map(|corner| corner.extend(0.0))
}

/// The tree of some flat triangles.
pub(crate) fn tree_of(triangles: impl Iterator<Item = [DVec2; 3]>) -> TriangleTree {
    TriangleTree::new(&Vec::from_iter(triangles.map(lifted)))
}

/// Whether two triangles would have to move more than `depth` to part.
pub(crate) fn penetrate(a: &[DVec2; 3], b: &[DVec2; 3], depth: f64) -> bool {
    let parted_by_side_of = |one: &[DVec2; 3], other: &[DVec2; 3]| {
        let sign = sides(*one).determinant().signum();
        (0..3).any(|k| {
            let along = (one[(k + 1) % 3] - one[k]) * sign;
            let deepest = other.iter().map(|point| along.perp_dot(*point - one[k])).fold(f64::MIN, f64::max);
            deepest <= depth * along.length()
        })
    };
    !parted_by_side_of(a, b) && !parted_by_side_of(b, a)
}

/// Whether two segments cross, each with its ends more than `depth` to either side of the other.
pub(crate) fn cross(a: [DVec2; 2], b: [DVec2; 2], depth: f64) -> bool {
    let straddles = |[from, to]: [DVec2; 2], ends: [DVec2; 2]| {
        let [first, second] = ends.map(|end| (to - from).normalize_or_zero().perp_dot(end - from));
        first.min(second) < -depth && first.max(second) > depth
    };
    straddles(a, b) && straddles(b, a)
}

/// Two triangles that overlap. In a connected mesh without flips, if any do then two at the border do.
pub(crate) fn overlapping_pair(flat: &[DVec2], triangles: &[[u32; 3]], twins: &[u32]) -> Option<[usize; 2]> {
    let corners = triangles.as_flattened();
    let mut on_border = vec![false; flat.len()];
    for side in (0..twins.len()).filter(|&side| twins[side] == NONE) {
        on_border[corners[side] as usize] = true;
        on_border[corners[next(side)] as usize] = true;
    }
    let corners = |triangle: usize| triangles[triangle].map(|vertex| flat[vertex as usize]);
    let touches_border =
        |&triangle: &usize| triangles[triangle].iter().any(|&vertex| on_border[vertex as usize]);
    let near = Vec::from_iter((0..triangles.len()).filter(touches_border));
    let tree = tree_of(near.iter().map(|&triangle| corners(triangle)));
    let [min, max] = bounds(flat.iter().copied());
    let depth = 1e-7 * min.distance(max);
    (0..twins.len()).filter(|&side| twins[side] == NONE).find_map(|side| {
        let flat = corners(side / 3);
        let (from, to) = (flat[side % 3], flat[(side + 1) % 3]);
        let mut overlaps =
            |index: usize| near[index] != side / 3 && penetrate(&flat, &corners(near[index]), depth);
        tree.find_near(lifted([from, to, to]), depth, &mut overlaps).map(|index| [side / 3, near[index]])
    })
}

impl Piece {
    /// Two triangles that lie on each other, if the piece overlaps itself. Flipped triangles are counted by
    /// [`super::Pattern::strain`].
    pub fn overlap(&self) -> Option<[usize; 2]> {
        overlapping_pair(&self.flat, &self.triangles, &twins(self.flat.len(), &self.triangles))
    }
}
