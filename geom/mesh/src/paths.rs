//! Shortest paths along sides, by Dijkstra's search.

use planish_kernel::search::{greatest_by, least_by};

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::sides::NONE;

/// The shortest ways from some vertices to all others.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ways {
    /// Infinite for a vertex that no way reaches.
    pub distances: Vec<f64>,
    /// The vertex before each; [`NONE`] for a source.
    pub parents: Vec<u32>,
}

impl Ways {
    /// Searches from every vertex whose distance is finite, with that as its handicap. `steps` gives a vertex's
    /// neighbours, each with the cost of going there. No distance or cost may be negative.
    pub fn spread<Steps: IntoIterator<Item = (usize, f64)>>(
        mut distances: Vec<f64>,
        steps: impl Fn(usize) -> Steps,
    ) -> Self {
        let mut parents = vec![NONE; distances.len()];
        // The bits of numbers that are not negative sort as the numbers do.
        let sources = (0..distances.len()).filter(|&vertex| distances[vertex].is_finite());
        let mut queue: BinaryHeap<_> =
            sources.map(|vertex| Reverse((distances[vertex].to_bits(), vertex))).collect();
        while let Some(Reverse((bits, vertex))) = queue.pop() {
            if bits != distances[vertex].to_bits() {
                continue;
            }
            for (other, cost) in steps(vertex) {
                let distance = distances[vertex] + cost;
                if distance < distances[other] {
                    distances[other] = distance;
                    parents[other] = vertex as u32;
                    queue.push(Reverse((distance.to_bits(), other)));
                }
            }
        }
        Self { distances, parents }
    }

    /// The vertices from one back to its source.
    pub fn path(&self, vertex: usize) -> Vec<usize> {
        let parent =
            |&vertex: &usize| Some(self.parents[vertex] as usize).filter(|&parent| parent != NONE as usize);
        std::iter::successors(Some(vertex), parent).collect()
    }

    /// The one of some vertices that has the least distance.
    pub fn nearest(&self, among: impl IntoIterator<Item = usize>) -> Option<usize> {
        least_by(among, |vertex| self.distances[vertex])
    }

    /// The vertex that has the greatest distance; 0 if there are none.
    pub fn furthest(&self) -> usize {
        greatest_by(0..self.distances.len(), |vertex| self.distances[vertex]).unwrap_or(0)
    }
}
