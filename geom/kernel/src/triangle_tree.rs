//! A tree of triangles, for finding those near a place.
//!
//! A face with a finely divided outline is meshed in long, thin triangles. Their boxes along the axes all overlap,
//! and a tree of such boxes would try every one. So a branch of thin triangles also has a box that is turned to fit.

use glam::{DAffine3, DMat3, DVec3};

use crate::{Bounds, Frame};

/// The most triangles in a branch that is not divided.
const LEAF: usize = 4;
/// A branch gets a turned box if its longest side, times the root of its count, is this many diagonals. An even
/// mesh comes to one or two, and would only pay for the second box.
const THIN: f64 = 3.0;

/// Finds triangles by place, in logarithmic time even where they are long and thin.
///
/// Triangles are known by their index in the slice that the tree was made of. It does not keep their corners.
#[derive(Clone, Debug)]
pub struct TriangleTree {
    /// Each triangle's box and index, in such an order that every branch is a run of them.
    items: Vec<(Bounds, usize)>,
    /// The halves of node `n` are `2n` and `2n + 1`.
    nodes: Vec<Node>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    bounds: Bounds,
    turned: Option<Box<TurnedBox>>,
}

/// A box along axes of its own.
#[derive(Clone, Debug)]
struct TurnedBox {
    to_local: DMat3,
    bounds: Bounds,
}

/// A node and its run of the items.
#[derive(Clone, Copy)]
struct Branch {
    node: usize,
    start: usize,
    end: usize,
}

impl Branch {
    fn halves(self) -> Option<[Self; 2]> {
        let middle = self.start.midpoint(self.end);
        let low = Self { node: 2 * self.node, end: middle, ..self };
        let high = Self { node: 2 * self.node + 1, start: middle, ..self };
        (self.end - self.start > LEAF).then_some([low, high])
    }
}

impl TurnedBox {
    /// Round some points, along the longest side of a triangle and square to its plane.
    fn along(triangle: [DVec3; 3], points: impl Iterator<Item = DVec3>) -> Self {
        let (side, [a, b, c]) = (longest_side(triangle), triangle);
        let normal = (b - a).cross(c - a).reject_from(side).try_normalize();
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

fn gap_sq(first: &Bounds, second: &Bounds) -> f64 {
    (first.min - second.max).max(second.min - first.max).max(DVec3::ZERO).length_squared()
}

impl Node {
    /// No triangle of the node is nearer to the hull of the corners than the root of this.
    fn gap_sq(&self, corners: &[DVec3], bounds: &Bounds) -> f64 {
        let turned = self.turned.as_ref().map_or(0.0, |turned| {
            gap_sq(&turned.bounds, &Bounds::of(corners.iter().map(|&corner| turned.to_local * corner)))
        });
        gap_sq(&self.bounds, bounds).max(turned)
    }
}

impl TriangleTree {
    /// The tree of these triangles.
    pub fn new(triangles: &[[DVec3; 3]]) -> Self {
        let items = Vec::from_iter(triangles.iter().map(|&corners| Bounds::of(corners)).zip(0..));
        let nodes = vec![Node::default(); 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { items, nodes };
        tree.build(tree.root(), triangles);
        tree
    }

    fn root(&self) -> Branch {
        Branch { node: 1, start: 0, end: self.items.len() }
    }

    fn build(&mut self, branch: Branch, triangles: &[[DVec3; 3]]) {
        let (items, node) = (&mut self.items[branch.start..branch.end], &mut self.nodes[branch.node]);
        node.bounds = items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.0));
        let Some(halves) = branch.halves() else { return };

        let size_sq = |item: &&(Bounds, usize)| (item.0.max - item.0.min).length_squared();
        if let Some(largest) = items.iter().max_by(|a, b| size_sq(a).total_cmp(&size_sq(b)))
            && size_sq(&largest) * items.len() as f64 > (THIN * node.bounds.diagonal()).powi(2)
        {
            let corners = items.iter().flat_map(|item| triangles[item.1]);
            node.turned = Some(Box::new(TurnedBox::along(triangles[largest.1], corners)));
        }
        let middle = |item: &(Bounds, usize)| item.0.min + item.0.max;
        let axis = Bounds::of(items.iter().map(middle)).size().max_position();
        items.select_nth_unstable_by(halves[0].end - branch.start, |a, b| {
            middle(a)[axis].total_cmp(&middle(b)[axis])
        });
        halves.into_iter().for_each(|half| self.build(half, triangles));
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
        if self.items.is_empty() || gap_sq(&self.nodes[1].bounds, &bounds) > reach_sq {
            return None;
        }
        let turned = (bounds.min != bounds.max).then(|| TurnedBox::along(corners, corners.into_iter()));
        let is_apart = |other: &Bounds| {
            gap_sq(other, &bounds) > reach_sq
                || turned.as_ref().is_some_and(|turned| {
                    gap_sq(&other.transformed(&DAffine3::from_mat3(turned.to_local)), &turned.bounds)
                        > reach_sq
                })
        };
        let mut pending = Vec::with_capacity(32);
        pending.push(self.root());
        while let Some(branch) = pending.pop() {
            let node = &self.nodes[branch.node];
            if is_apart(&node.bounds) || node.gap_sq(&corners, &bounds) > reach_sq {
                continue;
            }
            match branch.halves() {
                Some([low, high]) => pending.extend([high, low]),
                None => {
                    let mut items = self.items[branch.start..branch.end].iter();
                    if let Some(item) = items.find(|item| !is_apart(&item.0) && accept(item.1)) {
                        return Some(item.1);
                    }
                }
            }
        }
        None
    }

    /// The least distance from a point to a triangle, and that triangle. `distance` measures one by its index.
    pub fn nearest(&self, point: DVec3, distance: &dyn Fn(usize) -> f64) -> Option<(f64, usize)> {
        let mut best = None;
        self.nearest_in(self.root(), point, distance, &mut best);
        best
    }

    fn nearest_in(
        &self,
        branch: Branch,
        point: DVec3,
        distance: &dyn Fn(usize) -> f64,
        best: &mut Option<(f64, usize)>,
    ) {
        let least = |best: &Option<(f64, usize)>| best.map_or(f64::INFINITY, |(least, _)| least);
        let spot = Bounds { min: point, max: point };
        let Some(halves) = branch.halves() else {
            for (bounds, index) in &self.items[branch.start..branch.end] {
                if gap_sq(bounds, &spot) < least(best).powi(2) {
                    let found = distance(*index);
                    *best = if found < least(best) { Some((found, *index)) } else { *best };
                }
            }
            return;
        };
        let [low, high] = halves.map(|half| (self.nodes[half.node].gap_sq(&[point], &spot), half));
        for (at_least_sq, half) in if low.0 <= high.0 { [low, high] } else { [high, low] } {
            if at_least_sq < least(best).powi(2) {
                self.nearest_in(half, point, distance, best);
            }
        }
    }
}
