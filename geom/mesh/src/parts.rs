//! What is connected to what, among items that are numbered from 0.

use crate::sides::NONE;

/// Disjoint sets that are joined two at a time.
#[derive(Clone, Debug)]
pub struct Sets(Vec<usize>);

impl Sets {
    /// Each of so many items on its own.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least member of an item's set.
    #[inline]
    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// Joins the sets of two items. Says whether they were apart.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }
}

/// The sides through which triangles are first left for another, going breadth first from `root` across
/// [twins](crate::twins). They are a tree over the root's part.
pub fn spanning_sides(twins: &[u32], root: usize) -> Vec<usize> {
    let mut reached = vec![false; twins.len() / 3];
    reached[root] = true;
    let mut sides = Vec::with_capacity(reached.len());
    let mut is_way_on = |&side: &usize| {
        twins[side] != NONE && !std::mem::replace(&mut reached[twins[side] as usize / 3], true)
    };
    let mut triangle = root;
    for done in 0.. {
        sides.extend((3 * triangle..3 * triangle + 3).filter(&mut is_way_on));
        let Some(&side) = sides.get(done) else { break };
        triangle = twins[side] as usize / 3;
    }
    sides
}

/// The connected parts that hold any of the `seeds`, among `count` items. Each part starts with its first seed,
/// and goes on breadth first.
pub fn components<Neighbours: IntoIterator<Item = usize>>(
    count: usize,
    seeds: impl IntoIterator<Item = usize>,
    mut neighbours: impl FnMut(usize) -> Neighbours,
) -> Vec<Vec<usize>> {
    let mut reached = vec![false; count];
    let mut is_new = |item: &usize| !std::mem::replace(&mut reached[*item], true);
    let mut parts = Vec::new();
    for seed in seeds {
        if is_new(&seed) {
            let mut members = vec![seed];
            let mut done = 0;
            while let Some(&member) = members.get(done) {
                members.extend(neighbours(member).into_iter().filter(&mut is_new));
                done += 1;
            }
            parts.push(members);
        }
    }
    parts
}
