//! A tree of boxes along the axes, for finding what overlaps and what is nearest.

use glam::DVec3;

use crate::Bounds;

/// The most items in a branch that is not divided.
const LEAF: usize = 4;

/// An item's box, and its index.
pub(crate) type Item = (Bounds, usize);

/// Finds boxes by place. Each is known by its index among those that the tree was made of.
///
/// There is no tolerance: boxes that only touch overlap. Pad them for more.
#[derive(Clone, Debug)]
pub struct BoxTree {
    /// In such an order that every branch is a run of them.
    items: Vec<Item>,
    /// The root is node 1, and the halves of node `n` are `2n` and `2n + 1`.
    pub(crate) nodes: Vec<Bounds>,
}

/// A node and its run of the items.
#[derive(Clone, Copy)]
struct Branch {
    node: usize,
    start: usize,
    end: usize,
}

impl Branch {
    #[inline]
    fn halves(self) -> Option<[Self; 2]> {
        let middle = self.start.midpoint(self.end);
        let low = Self { node: 2 * self.node, end: middle, ..self };
        let high = Self { node: 2 * self.node + 1, start: middle, ..self };
        (self.end - self.start > LEAF).then_some([low, high])
    }
}

impl BoxTree {
    /// The tree of these boxes. Empty ones are never found.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let items = boxes.into_iter().zip(0..).filter(|(bounds, _)| !bounds.is_empty());
        Self::build(items.collect(), &mut |_, _, _| {})
    }

    /// Shows `on_fork` the number, box and items of each node that is divided.
    pub(crate) fn build(items: Vec<Item>, on_fork: &mut dyn FnMut(usize, &Bounds, &[Item])) -> Self {
        let nodes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { items, nodes };
        tree.divide(tree.root(), on_fork);
        tree
    }

    fn root(&self) -> Branch {
        Branch { node: 1, start: 0, end: self.items.len() }
    }

    /// Halves a branch at the median of its boxes' middles, along the axis on which those spread most.
    fn divide(&mut self, branch: Branch, on_fork: &mut dyn FnMut(usize, &Bounds, &[Item])) {
        let items = &mut self.items[branch.start..branch.end];
        self.nodes[branch.node] = items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.0));
        let Some(halves) = branch.halves() else { return };
        on_fork(branch.node, &self.nodes[branch.node], items);

        let middle = |item: &Item| item.0.min + item.0.max;
        let axis = Bounds::of(items.iter().map(middle)).size().max_position();
        items.select_nth_unstable_by(halves[0].end - branch.start, |a, b| {
            middle(a)[axis].total_cmp(&middle(b)[axis])
        });
        halves.into_iter().for_each(|half| self.divide(half, on_fork));
    }

    /// Visits each box that overlaps `bounds`.
    pub fn overlapping(&self, bounds: &Bounds, visit: &mut impl FnMut(usize)) {
        let overlaps =
            |other: &Bounds| other.min.cmple(bounds.max).all() && bounds.min.cmple(other.max).all();
        self.find(&|node| overlaps(&self.nodes[node]), &mut |(other, index)| {
            if overlaps(other) {
                visit(*index);
            }
            false
        });
    }

    /// Each pair of boxes that overlap, the lesser index first; sorted.
    pub fn pairs(&self) -> Vec<[usize; 2]> {
        let mut pairs = Vec::new();
        for &(bounds, index) in &self.items {
            self.overlapping(&bounds, &mut |other| pairs.extend((other > index).then_some([index, other])));
        }
        pairs.sort_unstable();
        pairs
    }

    /// Visits a box of this tree with a box of another, for each pair that is less than a reach apart. The reach has
    /// no limit at first, and then is what `visit` last gave. Near pairs tend to come first. An error ends the search.
    pub fn near_pairs<Stop>(
        &self,
        other: &Self,
        mut visit: impl FnMut([usize; 2]) -> Result<f64, Stop>,
    ) -> Result<(), Stop> {
        let gap_sq = |[ours, theirs]: &[Branch; 2]| self.nodes[ours.node].gap_sq(&other.nodes[theirs.node]);
        let mut reach = f64::INFINITY;
        let mut pending = vec![[self.root(), other.root()]];
        while let Some(pair @ [ours, theirs]) = pending.pop() {
            if gap_sq(&pair) >= reach * reach {
                continue;
            }
            let ours_is_larger = self.nodes[ours.node].diagonal() > other.nodes[theirs.node].diagonal();
            let [low, high] = match (ours.halves(), theirs.halves()) {
                (Some(halves), rival) if ours_is_larger || rival.is_none() => {
                    halves.map(|half| [half, theirs])
                }
                (_, Some(halves)) => halves.map(|half| [ours, half]),
                _ => {
                    for first in &self.items[ours.start..ours.end] {
                        for second in &other.items[theirs.start..theirs.end] {
                            if first.0.gap_sq(&second.0) < reach * reach {
                                reach = visit([first.1, second.1])?;
                            }
                        }
                    }
                    continue;
                }
            };
            pending.extend(if gap_sq(&low) < gap_sq(&high) { [high, low] } else { [low, high] });
        }
        Ok(())
    }

    /// The first item that `accept` takes, among those under the nodes that `enters` allows.
    pub(crate) fn find(
        &self,
        enters: &impl Fn(usize) -> bool,
        accept: &mut impl FnMut(&Item) -> bool,
    ) -> Option<usize> {
        self.find_in(self.root(), enters, accept)
    }

    fn find_in(
        &self,
        branch: Branch,
        enters: &impl Fn(usize) -> bool,
        accept: &mut impl FnMut(&Item) -> bool,
    ) -> Option<usize> {
        match branch.halves() {
            _ if !enters(branch.node) => None,
            Some(halves) => halves.into_iter().find_map(|half| self.find_in(half, enters, accept)),
            None => self.items[branch.start..branch.end].iter().find(|item| accept(item)).map(|item| item.1),
        }
    }

    /// The least distance from a point to an item, and that item. `distance` measures one by its index, and
    /// gives no less than the distance to its box.
    pub fn nearest(&self, point: DVec3, distance: impl Fn(usize) -> f64) -> Option<(f64, usize)> {
        let spot = Bounds { min: point, max: point };
        self.nearest_by(&spot, &|node| self.nodes[node].gap_sq(&spot), &distance)
    }

    /// No item under a node is nearer than the root of its `node_gap_sq`.
    pub(crate) fn nearest_by(
        &self,
        spot: &Bounds,
        node_gap_sq: &impl Fn(usize) -> f64,
        distance: &impl Fn(usize) -> f64,
    ) -> Option<(f64, usize)> {
        let mut best = (f64::INFINITY, 0);
        self.nearest_in(self.root(), spot, node_gap_sq, distance, &mut best);
        (best.0 < f64::INFINITY).then_some(best)
    }

    fn nearest_in(
        &self,
        branch: Branch,
        spot: &Bounds,
        node_gap_sq: &impl Fn(usize) -> f64,
        distance: &impl Fn(usize) -> f64,
        best: &mut (f64, usize),
    ) {
        let Some(halves) = branch.halves() else {
            for &(bounds, index) in &self.items[branch.start..branch.end] {
                if bounds.gap_sq(spot) < best.0 * best.0 {
                    let found = distance(index);
                    *best = if found < best.0 { (found, index) } else { *best };
                }
            }
            return;
        };
        // The nearer half goes first, since what it holds often rules the other out.
        let [low, high] = halves.map(|half| (node_gap_sq(half.node), half));
        for (gap_sq, half) in if low.0 <= high.0 { [low, high] } else { [high, low] } {
            if gap_sq < best.0 * best.0 {
                self.nearest_in(half, spot, node_gap_sq, distance, best);
            }
        }
    }
}
