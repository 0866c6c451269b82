//! Making sure that a face's triangles end exactly at its edges.
//!
//! Loops that touch or cross, and points that fall together in the chart, leave slits between the two.
//! Whatever the cause, the difference is a set of closed cycles, and filling those keeps the shell closed.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::triangulation::Site;
use crate::unwrap::key;

/// Two independent hashes of a position.
#[inline]
fn hashes(position: DVec3) -> (u64, u64) {
    let mix = |x: u64, by: u64| (x ^ (x >> 29)).wrapping_mul(by);
    let [x, y, z] = key(position);
    let first = mix(mix(mix(x, 0x9e37_79b9_7f4a_7c15) ^ y, 0xbf58_476d_1ce4_e5b9) ^ z, 0x94d0_49bb_1331_11eb);
    (first ^ (first >> 31), mix(first, 0xd6e8_feb8_6659_fd93) >> 1)
}

/// A hash of a directed segment that is negated when the segment is turned, so inner sides cancel.
#[inline]
fn signed_hash(from: (u64, u64), to: (u64, u64)) -> u64 {
    from.0.wrapping_mul(to.1).wrapping_sub(to.0.wrapping_mul(from.1))
}

/// Adds triangles until their boundary is `required`. Returns the area that was added.
pub(crate) fn seal(
    sites: &mut Vec<Site>,
    triangles: &mut Vec<[u32; 3]>,
    required: impl Iterator<Item = [DVec3; 2]> + Clone,
) -> f64 {
    let hashed: Vec<(u64, u64)> = sites.iter().map(|site| hashes(site.position)).collect();
    let sides = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [c, a]].map(|side| side.map(|k| k as usize));
    let have = triangles.iter().flat_map(sides).map(|[a, b]| signed_hash(hashed[a], hashed[b]));
    let want = required.clone().map(|[a, b]| signed_hash(hashes(a), hashes(b)));
    if have.fold(0, u64::wrapping_add) == want.fold(0, u64::wrapping_add) {
        return 0.0;
    }

    let mut numbers: FxHashMap<[u64; 3], usize> = FxHashMap::default();
    let canonical: Vec<usize> =
        sites.iter().enumerate().map(|(i, site)| *numbers.entry(key(site.position)).or_insert(i)).collect();
    let mut balance: FxHashMap<[usize; 2], i32> = FxHashMap::default();
    let mut count = |[a, b]: [usize; 2], sign: i32| {
        *balance.entry([a.min(b), a.max(b)]).or_insert(0) += if a < b { sign } else { -sign }
    };
    for side in triangles.iter().flat_map(sides) {
        count(side.map(|k| canonical[k]), -1);
    }
    for ends in required {
        let numbered = ends.map(|position| {
            *numbers.entry(key(position)).or_insert_with(|| {
                sites.push(stand_in(sites, position));
                sites.len() - 1
            })
        });
        count(numbered, 1);
    }
    let mut missing: Vec<[usize; 2]> = (balance.into_iter().filter(|([a, b], _)| a != b))
        .flat_map(|([a, b], surplus)| {
            std::iter::repeat_n(if surplus > 0 { [a, b] } else { [b, a] }, surplus.unsigned_abs() as usize)
        })
        .collect();
    missing.sort_unstable();
    cycles(&missing).into_iter().map(|cycle| fill(sites, cycle, triangles)).sum()
}

/// A site for a point that the chart lost, with the normal and parameters of the nearest that it kept.
fn stand_in(sites: &[Site], position: DVec3) -> Site {
    let nearest = sites.iter().take(5000).min_by(|a, b| {
        a.position.distance_squared(position).total_cmp(&b.position.distance_squared(position))
    });
    let blank =
        Site { position, on_surface: position, normal: DVec3::Z, uv: glam::DVec2::ZERO, smooth: false };
    nearest.map_or(blank, |site| Site { position, ..*site })
}

/// Splits sorted directed sides, as many into each vertex as out of it, into simple cycles.
fn cycles(sides: &[[usize; 2]]) -> Vec<Vec<usize>> {
    let (mut used, mut cycles) = (vec![false; sides.len()], Vec::new());
    let mut depth: FxHashMap<usize, usize> = FxHashMap::default();
    for start in sides {
        let (mut path, mut at) = (Vec::new(), start[0]);
        depth.clear();
        loop {
            if let Some(&from) = depth.get(&at) {
                let cycle = path.split_off(from);
                depth.retain(|_, place| *place < from);
                cycles.push(cycle);
            }
            let mut leaving =
                (sides.partition_point(|side| side[0] < at)..sides.len()).take_while(|&i| sides[i][0] == at);
            let Some(next) = leaving.find(|&i| !used[i]) else { break };
            depth.insert(at, path.len());
            path.push(at);
            (used[next], at) = (true, sides[next][1]);
        }
    }
    cycles
}

/// Fills a cycle by cutting off the ear with the shortest cut, again and again. Returns the area.
fn fill(sites: &[Site], mut cycle: Vec<usize>, triangles: &mut Vec<[u32; 3]>) -> f64 {
    let mut area = 0.0;
    while cycle.len() >= 3 {
        let count = cycle.len();
        let ear = |i: usize| [cycle[(i + count - 1) % count], cycle[i], cycle[(i + 1) % count]];
        let cut = |i: &usize| sites[ear(*i)[0]].position.distance_squared(sites[ear(*i)[2]].position);
        let tip = (count.saturating_sub(200)..count).min_by(|a, b| cut(a).total_cmp(&cut(b))).unwrap_or(0);
        let [a, b, c] = ear(tip).map(|k| sites[k].position);
        area += (b - a).cross(c - a).length() / 2.0;
        triangles.push(ear(tip).map(|k| k as u32));
        cycle.remove(tip);
    }
    area
}
