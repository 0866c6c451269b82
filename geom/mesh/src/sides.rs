//! Which sides of triangles lie on one edge.

use planish_kernel::triangle;

/// No side, or no vertex.
pub const NONE: u32 = u32::MAX;

/// The next side of the same triangle.
#[inline]
pub fn next(side: usize) -> usize {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

/// The side before, in the same triangle.
#[inline]
pub fn previous(side: usize) -> usize {
    if side.is_multiple_of(3) { side + 2 } else { side - 1 }
}

/// For each side, the side that runs the other way between the same vertices, or [`NONE`].
///
/// This is for triangles that are wound alike, and takes linear time. [`Edges`] also shows where they are not.
pub fn twins(vertex_count: usize, triangles: &[[u32; 3]]) -> Vec<u32> {
    let corners = triangles.as_flattened();
    // The sides that leave each vertex, as a linked list.
    let mut first = vec![NONE; vertex_count];
    let mut later = vec![NONE; corners.len()];
    let mut counts = vec![0u32; vertex_count];
    for (side, &from) in corners.iter().enumerate() {
        later[side] = std::mem::replace(&mut first[from as usize], side as u32);
        counts[from as usize] += 1;
    }
    let mut twins = vec![NONE; corners.len()];
    for side in 0..corners.len() {
        let (from, to) = (corners[side], corners[next(side)]);
        // The search starts at the end with fewer sides: the middle of a fan may have thousands.
        if twins[side] != NONE || counts[to as usize] > counts[from as usize] {
            continue;
        }
        let mut other = first[to as usize];
        while other != NONE && (corners[next(other as usize)] != from || twins[other as usize] != NONE) {
            other = later[other as usize];
        }
        if other != NONE {
            (twins[side], twins[other as usize]) = (other, side as u32);
        }
    }
    twins
}

/// The same for a side and its reverse. Keys sort by their lesser vertex, and then by the greater.
#[inline]
pub(crate) fn edge_key([from, to]: [u32; 2]) -> u64 {
    u64::from(from.min(to)) << 32 | u64::from(from.max(to))
}

/// The vertices of a key: the lesser first if the side `rises`.
#[inline]
pub(crate) fn ends_of(key: u64, rises: bool) -> [u32; 2] {
    let (lesser, greater) = ((key >> 32) as u32, key as u32);
    if rises { [lesser, greater] } else { [greater, lesser] }
}

/// One side of one triangle.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    key: u64,
    number: u32,
    rises: bool,
}

impl Side {
    /// `3t + k`, for side `k` of triangle `t`.
    #[inline]
    pub fn number(self) -> usize {
        self.number as usize
    }

    /// The vertex that it leaves, and the one that it reaches.
    #[inline]
    pub fn ends(self) -> [u32; 2] {
        ends_of(self.key, self.rises)
    }
}

/// The sides of any triangles, gathered by the two vertices that they join.
#[derive(Clone, Debug)]
pub struct Edges(Vec<Side>);

impl Edges {
    /// Gathers the sides of these triangles.
    pub fn new(triangles: &[[u32; 3]]) -> Self {
        let side =
            |(ends, number): ([u32; 2], u32)| Side { key: edge_key(ends), number, rises: ends[0] < ends[1] };
        let mut sides =
            Vec::from_iter(triangles.iter().copied().flat_map(triangle::sides).zip(0..).map(side));
        sides.sort_unstable_by_key(|side| (side.key, side.number));
        Self(sides)
    }

    /// Each edge's sides, by number: one on a border, two within a surface, more where surfaces meet. Edges come in
    /// the order of their lesser vertex, and then of the greater.
    pub fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.0.chunk_by(|a, b| a.key == b.key)
    }
}
