//! Points, segments and triangles, and the nearest points of two of them.

use glam::DVec3;
use planish_kernel::{segment, triangle};

pub(super) fn sides(corners: &[DVec3]) -> impl Iterator<Item = [DVec3; 2]> {
    let count = corners.len();
    (0..if count == 3 { 3 } else { 1 }).map(move |k| [corners[k], corners[(k + 1) % count]])
}

/// The point of a triangle's inside that lies under `point`.
fn under(point: DVec3, [a, b, c]: [DVec3; 3]) -> Option<DVec3> {
    let weights = triangle::plane_weights([a, b, c], point);
    (weights.is_finite() && weights.min_element() >= 0.0)
        .then(|| a + (b - a) * weights.y + (c - a) * weights.z)
}

fn between_segments([p, p_end]: [DVec3; 2], [q, q_end]: [DVec3; 2]) -> [DVec3; 2] {
    let across = (p_end - p).cross(q_end - q);
    let share = (q - p).cross(q_end - q).dot(across) / across.length_squared().max(f64::MIN_POSITIVE);
    let second = segment::nearest_point([q, q_end], p.lerp(p_end, share.clamp(0.0, 1.0)));
    let first = segment::nearest_point([p, p_end], second);
    [first, segment::nearest_point([q, q_end], first)]
}

/// The nearest points of two cells, each of one, two or three corners.
pub(super) fn nearest(a: &[DVec3], b: &[DVec3]) -> [DVec3; 2] {
    let mut best = [a[0], b[0]];
    let mut offer = |pair: [DVec3; 2]| {
        if pair[0].distance_squared(pair[1]) < best[0].distance_squared(best[1]) {
            best = pair;
        }
    };
    for first in sides(a) {
        sides(b).for_each(|second| offer(between_segments(first, second)));
    }
    for (cell, other, swapped) in [(a, b, false), (b, a, true)] {
        let &[p, q, r] = other else { continue };
        let normal = (q - p).cross(r - p);
        let piercing = sides(cell).filter_map(|[from, to]| {
            let (above, below) = (normal.dot(from - p), normal.dot(to - p));
            (above * below < 0.0).then(|| from.lerp(to, above / (above - below)))
        });
        for point in cell.iter().copied().chain(piercing) {
            if let Some(foot) = under(point, [p, q, r]) {
                offer(if swapped { [foot, point] } else { [point, foot] });
            }
        }
    }
    best
}
