//! A tree of boxes, for finding what overlaps and what is nearest, and the distances that go with it.

use glam::DVec3;
use planish_model::Bounds;

const LEAF: usize = 4;

/// Each node halves a run of the items, so only the nodes' boxes are stored: those of node `n`'s halves at
/// `2n` and `2n + 1`.
pub(crate) struct BoxTree {
    items: Vec<(Bounds, u32)>,
    nodes: Vec<Bounds>,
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
        let middle = (self.start + self.end) / 2;
        let halves = [
            Self { node: 2 * self.node, end: middle, ..self },
            Self { node: 2 * self.node + 1, start: middle, ..self },
        ];
        (self.end - self.start > LEAF).then_some(halves)
    }
}

pub(crate) fn padded(bounds: Bounds, by: f64) -> Bounds {
    Bounds { min: bounds.min - by, max: bounds.max + by }
}

fn overlap(a: &Bounds, b: &Bounds) -> bool {
    a.min.cmple(b.max).all() && b.min.cmple(a.max).all()
}

fn distance_sq(bounds: &Bounds, point: DVec3) -> f64 {
    (bounds.min - point).max(point - bounds.max).max(DVec3::ZERO).length_squared()
}

impl BoxTree {
    /// Items are known by their place in `boxes`.
    pub(crate) fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let items = Vec::from_iter(boxes.into_iter().zip(0..).filter(|item| !item.0.is_empty()));
        let mut tree =
            Self { nodes: vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF).next_power_of_two()], items };
        tree.build(tree.root());
        tree
    }

    fn root(&self) -> Branch {
        Branch { node: 1, start: 0, end: self.items.len() }
    }

    fn build(&mut self, branch: Branch) {
        let items = &mut self.items[branch.start..branch.end];
        self.nodes[branch.node] = items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.0));
        if let Some(halves) = branch.halves() {
            let axis = Bounds::of(items.iter().map(|item| item.0.min + item.0.max)).size().max_position();
            let middle = |item: &(Bounds, u32)| item.0.min[axis] + item.0.max[axis];
            items
                .select_nth_unstable_by(halves[0].end - branch.start, |a, b| middle(a).total_cmp(&middle(b)));
            halves.into_iter().for_each(|half| self.build(half));
        }
    }

    /// Visits each item whose box overlaps one.
    pub(crate) fn overlapping(&self, bounds: &Bounds, visit: &mut impl FnMut(usize)) {
        self.overlapping_in(self.root(), bounds, visit);
    }

    fn overlapping_in(&self, branch: Branch, bounds: &Bounds, visit: &mut impl FnMut(usize)) {
        match branch.halves() {
            _ if !overlap(&self.nodes[branch.node], bounds) => {}
            Some(halves) => halves.into_iter().for_each(|half| self.overlapping_in(half, bounds, visit)),
            None => self.items[branch.start..branch.end]
                .iter()
                .filter(|item| overlap(&item.0, bounds))
                .for_each(|item| visit(item.1 as usize)),
        }
    }

    /// Each pair of items whose boxes overlap, the lesser index first; sorted.
    pub(crate) fn pairs(&self) -> Vec<[usize; 2]> {
        let mut pairs = Vec::new();
        for &(bounds, index) in &self.items {
            self.overlapping(&bounds, &mut |other| {
                pairs.extend((other > index as usize).then_some([index as usize, other]))
            });
        }
        pairs.sort_unstable();
        pairs
    }

    /// The least distance that any item has from a point, and that item.
    pub(crate) fn nearest(&self, point: DVec3, distance: impl Fn(usize) -> f64) -> Option<(f64, usize)> {
        let mut best = (f64::INFINITY, usize::MAX);
        self.nearest_in(self.root(), point, &distance, &mut best);
        (best.1 != usize::MAX).then_some(best)
    }

    fn nearest_in(
        &self,
        branch: Branch,
        point: DVec3,
        distance: &impl Fn(usize) -> f64,
        best: &mut (f64, usize),
    ) {
        let Some(halves) = branch.halves() else {
            for (bounds, index) in &self.items[branch.start..branch.end] {
                if distance_sq(bounds, point) < best.0 * best.0 {
                    *best = Some((distance(*index as usize), *index as usize))
                        .filter(|own| own.0 < best.0)
                        .unwrap_or(*best);
                }
            }
            return;
        };
        let [a, b] = halves.map(|half| (distance_sq(&self.nodes[half.node], point), half));
        for (at_least_sq, half) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if at_least_sq < best.0 * best.0 {
                self.nearest_in(half, point, distance, best);
            }
        }
    }
}

/// How far along a segment the point nearest to another is, from 0 to 1.
pub(crate) fn share_on_segment([from, to]: [DVec3; 2], point: DVec3) -> f64 {
    ((point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub(crate) fn distance_to_segment(segment: [DVec3; 2], point: DVec3) -> f64 {
    segment[0].lerp(segment[1], share_on_segment(segment, point)).distance(point)
}

/// The weights on a triangle's corners of its point that is nearest to another.
pub(crate) fn weights_on_triangle([a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let normal = (b - a).cross(c - a);
    let areas =
        DVec3::from([(b, c), (c, a), (a, b)].map(|(from, to)| (from - point).cross(to - point).dot(normal)));
    if areas.min_element() >= 0.0 && areas.element_sum() > 0.0 {
        return areas / areas.element_sum();
    }
    let corners = [a, b, c];
    let on_side = |side: usize| {
        let segment = [corners[side], corners[(side + 1) % 3]];
        let share = share_on_segment(segment, point);
        (
            segment[0].lerp(segment[1], share).distance_squared(point),
            DVec3::AXES[side].lerp(DVec3::AXES[(side + 1) % 3], share),
        )
    };
    (0..3).map(on_side).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec3::X, |nearest| nearest.1)
}

pub(crate) fn distance_to_triangle(corners: [DVec3; 3], point: DVec3) -> f64 {
    let weights = weights_on_triangle(corners, point);
    (corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z).distance(point)
}

/// Sets that are joined two at a time.
pub(crate) struct Sets(Vec<usize>);

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least member of an item's set.
    pub(crate) fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
