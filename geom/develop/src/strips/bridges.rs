//! The best triangles between two rails, by dynamic programming (Liu, Lai and Hu, section V; Chen, Tang and Joneja).

use glam::DVec3;
use planish_kernel::angle_between;

use crate::Bridging;

/// The tangent at a point of a polyline: that of the parabola through it and its neighbours, or an end's two nearest.
pub(crate) fn tangent(count: usize, k: usize, point: impl Fn(usize) -> DVec3) -> DVec3 {
    if count < 3 {
        return (point(count - 1) - point(0)).normalize_or_zero();
    }
    let middle = k.clamp(1, count - 2);
    let (before, after) = (point(middle) - point(middle - 1), point(middle + 1) - point(middle));
    let share = before.length() / (before.length() + after.length()).max(1e-300);
    let tangent = (before * (1.0 - share).powi(2) + after * share.powi(2)).normalize_or_zero();
    let chord = if k < middle { before } else { after }.normalize_or_zero();
    if k == middle { tangent } else { chord * (2.0 * tangent.dot(chord)) - tangent }
}

/// The unit tangent at each point of a polyline.
pub fn tangents(rail: &[DVec3]) -> Vec<DVec3> {
    (0..rail.len()).map(|k| tangent(rail.len(), k, |k| rail[k])).collect()
}

/// The difference of the normals at a bridge's two ends, each a point and a tangent. It is zero where either is undefined.
#[inline]
pub(crate) fn normal_gap([p, along_p]: [DVec3; 2], [q, along_q]: [DVec3; 2]) -> DVec3 {
    let [a, b] = [along_p, along_q].map(|tangent| (p - q).cross(tangent).try_normalize());
    a.zip(b).map_or(DVec3::ZERO, |(a, b)| a - b)
}

/// The length or twist of a bridge, or for bending its fold when `advanced` names the rails that step before and after it.
pub fn bridge_cost(
    rails: [&[DVec3]; 2],
    tangents: [&[DVec3]; 2],
    kind: Bridging,
    at: [usize; 2],
    advanced: [Option<usize>; 2],
) -> f64 {
    let [p, q] = [0, 1].map(|k| rails[k][at[k]]);
    match (kind, advanced) {
        (Bridging::Length, _) => p.distance(q),
        (Bridging::Twist, _) => {
            normal_gap([p, tangents[0][at[0]]], [q, tangents[1][at[1]]]).length_squared() / 2.0
        }
        (Bridging::Bending, [Some(before), Some(after)]) => angle_between(
            (p - rails[before][at[before] - 1]).cross(q - p),
            (rails[after][at[after] + 1] - p).cross(q - p),
        ),
        (Bridging::Bending, _) => 0.0,
    }
}

/// The path of bridges from the rails' first points to their last with the least total cost, and that cost.
pub fn bridges(rails: [&[DVec3]; 2], tangents: [&[DVec3]; 2], kind: Bridging) -> (Vec<[usize; 2]>, f64) {
    let [m, n] = rails.map(<[DVec3]>::len);
    let cost = |at: [usize; 2], before: Option<usize>, after: Option<usize>| {
        bridge_cost(rails, tangents, kind, at, [before, after])
    };
    // For each bridge and each rail that stepped to it: the least cost before it, and the rail that stepped before that.
    let mut best = vec![[(f64::INFINITY, 0u8); 2]; m * n];
    for at @ [i, j] in (0..m).flat_map(|i| (0..n).map(move |j| [i, j])) {
        let fixed = (kind != Bridging::Bending).then(|| cost(at, None, None));
        for after in (0..2).filter(|&rail| at[rail] + 1 < rails[rail].len()) {
            let through = |before: usize| {
                let here = fixed.unwrap_or_else(|| cost(at, Some(before), Some(after)));
                (best[i * n + j][before].0 + here, before as u8)
            };
            let ways = (0..2).filter(|&rail| at[rail] > 0).map(through);
            let least = ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((fixed.unwrap_or(0.0), 0));
            best[(i + 1 - after) * n + j + after][after] = least;
        }
    }
    let (mut at, last) = ([m - 1, n - 1], best[m * n - 1]);
    let mut rail = usize::from(last[1].0 < last[0].0);
    let (total, mut path) = (last[rail].0 + cost(at, None, None), vec![at]);
    while at != [0, 0] {
        rail = if at[rail] == 0 { 1 - rail } else { rail };
        let before = usize::from(best[at[0] * n + at[1]][rail].1);
        at[rail] -= 1;
        path.push(at);
        rail = before;
    }
    path.reverse();
    (path, total)
}
