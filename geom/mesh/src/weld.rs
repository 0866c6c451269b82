//! One vertex for points that are equal. There is no tolerance: faces that share an edge share its points exactly.

use glam::DVec3;
use planish_kernel::{PointKey, point_key};
use rustc_hash::FxHashMap;

/// Numbers the distinct points in the order in which they come. −0 equals 0.
#[derive(Clone, Debug, Default)]
pub struct Welder {
    numbers: FxHashMap<PointKey, u32>,
    points: Vec<DVec3>,
}

impl Welder {
    /// The number of a point: the next one, if it is new.
    #[inline]
    pub fn number(&mut self, point: DVec3) -> u32 {
        *self.numbers.entry(point_key(point)).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }

    /// The number of a point that has come before.
    #[inline]
    pub fn get(&self, point: DVec3) -> Option<u32> {
        self.numbers.get(&point_key(point)).copied()
    }

    /// The points by number, each as it first came.
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// The same, to keep.
    pub fn into_points(self) -> Vec<DVec3> {
        self.points
    }
}

/// For each point, the index of the first that equals it. This welds without numbering anew.
pub fn first_equals(points: impl IntoIterator<Item = DVec3>) -> Vec<u32> {
    let mut firsts = FxHashMap::default();
    let numbered = points.into_iter().zip(0..);
    numbered.map(|(point, index)| *firsts.entry(point_key(point)).or_insert(index)).collect()
}

/// Whether two corners of a triangle are the same, as welding may leave them.
#[inline]
pub fn is_collapsed<T: PartialEq>([a, b, c]: &[T; 3]) -> bool {
    a == b || b == c || c == a
}
