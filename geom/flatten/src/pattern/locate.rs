//! From a point of the model to the same point of the pattern, and back.

use glam::{DVec2, DVec3};
use planish_kernel::triangle::{self, nearest_weights};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::overlap::envelope;
use super::{Pattern, sides};

/// A piece's index, and a triangle's in it.
type Triangle = (usize, usize);

/// Indexes over a pattern's triangles. Its methods take the pattern that it was made for.
pub struct Locator {
    space: RTree<GeomWithData<Rectangle<[f64; 3]>, Triangle>>,
    flat: RTree<GeomWithData<Rectangle<[f64; 2]>, Triangle>>,
}

impl Locator {
    /// Indexes a pattern.
    pub fn new(pattern: &Pattern) -> Self {
        let (mut space, mut flat) = (Vec::new(), Vec::new());
        for (index, piece) in pattern.pieces.iter().enumerate() {
            for triangle in 0..piece.triangles.len() {
                let [a, b, c] = piece.space_corners(triangle);
                let corners = Rectangle::from_corners(a.min(b).min(c).to_array(), a.max(b).max(c).to_array());
                space.push(GeomWithData::new(corners, (index, triangle)));
                let corners = Rectangle::from_aabb(envelope(&piece.flat_corners(triangle)));
                flat.push(GeomWithData::new(corners, (index, triangle)));
            }
        }
        Self { space: RTree::bulk_load(space), flat: RTree::bulk_load(flat) }
    }

    /// The piece and triangle nearest to a point of the model, if within `reach_mm`, and the point in the pattern.
    pub fn to_flat(&self, pattern: &Pattern, point: DVec3, reach_mm: f64) -> Option<(usize, usize, DVec2)> {
        let mut best = (reach_mm, None);
        for (found, least_sq) in self.space.nearest_neighbor_iter_with_distance_2(point.to_array()) {
            if least_sq > best.0 * best.0 {
                break;
            }
            let (index, triangle) = found.data;
            let corners = pattern.pieces[index].space_corners(triangle);
            let weights = nearest_weights(corners, point);
            let distance = triangle::at(corners, weights).distance(point);
            if distance <= best.0 {
                let flat = triangle::at(pattern.pieces[index].flat_corners(triangle), weights);
                best = (distance, Some((index, triangle, flat)));
            }
        }
        best.1
    }

    /// The piece and triangle under a point of the pattern, and the point on the model.
    pub fn to_space(&self, pattern: &Pattern, point: DVec2) -> Option<(usize, usize, DVec3)> {
        self.flat.locate_in_envelope_intersecting(envelope(&[point])).find_map(|found| {
            let (index, triangle) = found.data;
            let [a, b, c] = pattern.pieces[index].space_corners(triangle);
            let flat = pattern.pieces[index].flat_corners(triangle);
            let shares =
                Some(sides(flat)).filter(|shape| shape.determinant() != 0.0)?.inverse() * (point - flat[0]);
            (shares.min_element() >= 0.0 && shares.element_sum() <= 1.0)
                .then(|| (index, triangle, a + (b - a) * shares.x + (c - a) * shares.y))
        })
    }
}

impl super::Piece {
    /// Where a point of the pattern that is in a triangle comes to be, if the piece's vertices are at `positions`.
    pub fn carry(&self, triangle: usize, point: DVec2, positions: &[DVec3]) -> DVec3 {
        let weights =
            nearest_weights(self.flat_corners(triangle).map(|corner| corner.extend(0.0)), point.extend(0.0));
        triangle::at(self.triangles[triangle].map(|vertex| positions[vertex as usize]), weights)
    }
}
