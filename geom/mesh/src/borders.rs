//! Where triangles end.

use planish_kernel::triangle;

use crate::sides::{NONE, edge_key, ends_of, next};

/// The sorted keys of the sides that run to a lesser vertex, and of those that run to a greater.
fn falling_and_rising(sides: impl IntoIterator<Item = [u32; 2]>) -> [Vec<u64>; 2] {
    let mut keys = [Vec::new(), Vec::new()];
    let sides = sides.into_iter().filter(|[from, to]| from != to);
    sides.for_each(|[from, to]| keys[usize::from(from < to)].push(edge_key([from, to])));
    keys.iter_mut().for_each(|keys| keys.sort_unstable());
    keys
}

/// The directed sides that are left when each has cancelled one that runs the other way; sorted. A side from a
/// vertex to itself cancels itself.
pub fn border(sides: impl IntoIterator<Item = [u32; 2]>) -> Vec<[u32; 2]> {
    let [falling, rising] = falling_and_rising(sides);
    let mut falling = falling.into_iter().peekable();
    let mut left = Vec::new();
    for key in rising {
        while let Some(passed) = falling.next_if(|&other| other < key) {
            left.push(ends_of(passed, false));
        }
        if falling.next_if_eq(&key).is_none() {
            left.push(ends_of(key, true));
        }
    }
    left.extend(falling.map(|key| ends_of(key, false)));
    left.sort_unstable();
    left
}

/// Whether there are triangles, and they have no [`border`].
pub fn is_closed(triangles: impl IntoIterator<Item = [u32; 3]>) -> bool {
    let [falling, rising] = falling_and_rising(triangles.into_iter().flat_map(triangle::sides));
    !rising.is_empty() && falling == rising
}

/// The sides without a [twin](crate::twins), as closed chains with the triangles on their left.
pub fn rims(twins: &[u32]) -> Vec<Vec<usize>> {
    let mut seen = vec![false; twins.len()];
    let mut rims = Vec::new();
    for mut side in (0..twins.len()).filter(|&side| twins[side] == NONE) {
        let mut rim = Vec::new();
        while !std::mem::replace(&mut seen[side], true) {
            rim.push(side);
            // Turning through the triangles at a vertex keeps two rims apart where they touch.
            side = next(side);
            while twins[side] != NONE {
                side = next(twins[side] as usize);
            }
        }
        if !rim.is_empty() {
            rims.push(rim);
        }
    }
    rims
}
