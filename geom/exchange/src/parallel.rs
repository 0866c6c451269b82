//! Parallel work that stays on the calling thread when there is little of it.

use rayon::prelude::*;

/// Maps the items in order, giving a thread no fewer than `batch` at a time.
pub(crate) fn map_all<T: Sync, R: Send>(items: &[T], batch: usize, map: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if items.len() < 2 * batch {
        items.iter().map(map).collect()
    } else {
        items.par_iter().with_min_len(batch).map(&map).collect()
    }
}
