//! A tree of triangles, for finding those near a place.
//!
//! A face with a finely divided outline is meshed in long, thin triangles. Their boxes along the axes all overlap,
//! and a tree of such boxes would try every one. So a branch of thin triangles also has a box that is turned to fit.

use glam::{DAffine3, DMat3, DVec3};

use crate::box_tree::{BoxTree, Item};
use crate::{Bounds, Frame, triangle};

/// A branch gets a turned box if its longest side, times the root of its count, is this many diagonals. An even
/// mesh comes to one or two, and would only pay for the second box.
const THIN: f64 = 3.0;

/// Finds triangles by place, in logarithmic time even where they are long and thin.
///
/// Triangles are known by their index in the slice that the tree was made of. It does not keep their corners.
#[derive(Clone, Debug)]
pub struct TriangleTree {
    boxes: BoxTree,
    /// By node.
    turned: Vec<Option<Box<TurnedBox>>>,
}

/// A box along axes of its own.
#[derive(Clone, Debug)]
struct TurnedBox {
    to_local: DMat3,
    bounds: Bounds,
}

impl TurnedBox {
    /// Round some points, along the longest side of a triangle and square to its plane.
    fn along(corners: [DVec3; 3], points: impl Iterator<Item = DVec3>) -> Self {
        let side = longest_side(corners);
        let normal = triangle::area_normal(corners).reject_from(side).try_normalize();
        let frame = Frame::new(DVec3::ZERO, Some(side), normal);
        let to_local = DMat3::from_cols(frame.x, frame.y, frame.z).transpose();
        Self { to_local, bounds: Bounds::of(points.map(|point| to_local * point)) }
    }
}

fn longest_side([a, b, c]: [DVec3; 3]) -> DVec3 {
    let longer = |first: DVec3, second: DVec3| {
        if first.length_squared() < second.length_squared() { second } else { first }
    };
    longer(longer(b - a, c - b), a - c)
}

impl TriangleTree {
    /// The tree of these triangles.
    pub fn new(triangles: &[[DVec3; 3]]) -> Self {
        let items = Vec::from_iter(triangles.iter().map(|&corners| Bounds::of(corners)).zip(0..));
        let mut turned = Vec::new();
        let boxes = BoxTree::build(items, &mut |node, bounds, items| {
            let size_sq = |item: &Item| (item.0.max - item.0.min).length_squared();
            if let Some(largest) = items.iter().max_by(|a, b| size_sq(a).total_cmp(&size_sq(b)))
                && size_sq(largest) * items.len() as f64 > (THIN * bounds.diagonal()).powi(2)
            {
                let corners = items.iter().flat_map(|item| triangles[item.1]);
                turned.resize(turned.len().max(node + 1), None);
                turned[node] = Some(Box::new(TurnedBox::along(triangles[largest.1], corners)));
            }
        });
        Self { boxes, turned }
    }

    /// No triangle of a node is nearer to the hull of the corners than the root of this. `bounds` is their box.
    fn gap_sq(&self, node: usize, corners: &[DVec3], bounds: &Bounds) -> f64 {
        let turned = self.turned.get(node).and_then(Option::as_ref).map_or(0.0, |turned| {
            turned.bounds.gap_sq(&Bounds::of(corners.iter().map(|&corner| turned.to_local * corner)))
        });
        self.boxes.nodes[node].gap_sq(bounds).max(turned)
    }

    /// Offers `accept` every triangle that may come within `reach` of a triangle, and returns the first that it
    /// takes. For a segment or a point, repeat a corner.
    pub fn find_near(
        &self,
        corners: [DVec3; 3],
        reach: f64,
        accept: &mut dyn FnMut(usize) -> bool,
    ) -> Option<usize> {
        let bounds = Bounds::of(corners);
        // The turned boxes are off by rounding.
        let reach_sq = (reach + 1e-14 * bounds.min.abs().max(bounds.max.abs()).max_element()).powi(2);
        if self.boxes.nodes[1].gap_sq(&bounds) > reach_sq {
            return None;
        }
        let turned = (bounds.min != bounds.max).then(|| TurnedBox::along(corners, corners.into_iter()));
        let is_apart = |other: &Bounds| {
            other.gap_sq(&bounds) > reach_sq
                || turned.as_ref().is_some_and(|turned| {
                    other.transformed(&DAffine3::from_mat3(turned.to_local)).gap_sq(&turned.bounds) > reach_sq
                })
        };
        let is_ruled_out = |node: usize| {
            is_apart(&self.boxes.nodes[node]) || self.gap_sq(node, &corners, &bounds) > reach_sq
        };
        self.boxes.find(&|node| !is_ruled_out(node), &mut |(other, index)| !is_apart(other) && accept(*index))
    }

    /// The least distance from a point to a triangle, and that triangle. `distance` measures one by its index.
    pub fn nearest(&self, point: DVec3, distance: &dyn Fn(usize) -> f64) -> Option<(f64, usize)> {
        let spot = Bounds { min: point, max: point };
        self.boxes.nearest_by(&spot, &|node| self.gap_sq(node, &[point], &spot), &distance)
    }
}
