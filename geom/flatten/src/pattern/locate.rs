//! From a point of the model to the same point of the pattern, and back.

use glam::{DMat3, DVec2, DVec3};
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
                flat.push(GeomWithData::new(
                    Rectangle::from_aabb(envelope(&piece.flat_corners(triangle))),
                    (index, triangle),
                ));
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
            let (corners @ [a, b, c], flat) =
                (pattern.pieces[index].space_corners(triangle), pattern.pieces[index].flat_corners(triangle));
            let weights = nearest_weights(corners, point);
            let distance = (DMat3::from_cols(a, b, c) * weights).distance(point);
            if distance <= best.0 {
                best = (
                    distance,
                    Some((index, triangle, flat[0] * weights.x + flat[1] * weights.y + flat[2] * weights.z)),
                );
            }
        }
        best.1
    }

    /// The piece and triangle under a point of the pattern, and the point on the model.
    pub fn to_space(&self, pattern: &Pattern, point: DVec2) -> Option<(usize, usize, DVec3)> {
        self.flat.locate_in_envelope_intersecting(envelope(&[point])).find_map(|found| {
            let (index, triangle) = found.data;
            let ([a, b, c], flat) =
                (pattern.pieces[index].space_corners(triangle), pattern.pieces[index].flat_corners(triangle));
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
        let [a, b, c] = self.triangles[triangle].map(|vertex| positions[vertex as usize]);
        DMat3::from_cols(a, b, c) * weights
    }
}

/// The weights of a triangle's corners at its nearest point to `point`.
pub(crate) fn nearest_weights(corners: [DVec3; 3], point: DVec3) -> DVec3 {
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    let areas = DVec3::from(
        [0, 1, 2].map(|k| (corners[(k + 1) % 3] - point).cross(corners[(k + 2) % 3] - point).dot(normal)),
    );
    if areas.min_element() > 0.0 {
        return areas / areas.element_sum();
    }
    let on_side = |k: usize| {
        let (from, to) = (corners[k], corners[(k + 1) % 3]);
        let share = ((point - from).dot(to - from) / from.distance_squared(to).max(1e-300)).clamp(0.0, 1.0);
        (from.lerp(to, share).distance_squared(point), DVec3::AXES[k].lerp(DVec3::AXES[(k + 1) % 3], share))
    };
    (0..3).map(on_side).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec3::X, |nearest| nearest.1)
}
