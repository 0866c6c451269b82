//! Making sure that a face's triangles end exactly at its edges.
//!
//! Loops that touch or cross, and points that fall together in the chart, leave slits between the two.
//! Whatever the cause, the difference is a set of closed cycles, and filling those keeps the shell closed.

use glam::DVec3;
use planish_kernel::search::least_by;
use planish_kernel::{PointKey, point_key, triangle};
use planish_mesh::border;
use rustc_hash::FxHashMap;

use crate::triangulation::Site;

/// Two independent hashes of a position.
#[inline]
fn hashes(position: DVec3) -> (u64, u64) {
    let mix = |x: u64, by: u64| (x ^ (x >> 29)).wrapping_mul(by);
    let [x, y, z] = point_key(position);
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
    let sides = |corners: &[u32; 3]| triangle::sides(corners.map(|k| k as usize));
    let have = triangles.iter().flat_map(sides).map(|[a, b]| signed_hash(hashed[a], hashed[b]));
    let want = required.clone().map(|[a, b]| signed_hash(hashes(a), hashes(b)));
    if have.fold(0, u64::wrapping_add) == want.fold(0, u64::wrapping_add) {
        return 0.0;
    }

    let mut numbers: FxHashMap<PointKey, u32> = FxHashMap::default();
    let first_equal = |(site, index): (&Site, u32)| *numbers.entry(point_key(site.position)).or_insert(index);
    let welded = Vec::from_iter(sites.iter().zip(0..).map(first_equal));
    let mut number = |position: DVec3| {
        *numbers.entry(point_key(position)).or_insert_with(|| {
            sites.push(stand_in(sites, position));
            sites.len() as u32 - 1
        })
    };
    // Turned round, the sides that are there cancel those that are required.
    let turned = triangles.iter().flat_map(sides).map(|[from, to]| [welded[to], welded[from]]);
    let missing = border(turned.chain(required.map(|ends| ends.map(&mut number))));
    cycles(&missing).into_iter().map(|cycle| fill(sites, cycle, triangles)).sum()
}

/// A site for a point that the chart lost, with the normal and parameters of the nearest that it kept.
fn stand_in(sites: &[Site], position: DVec3) -> Site {
    let nearest = least_by(sites.iter().take(5000), |site| site.position.distance_squared(position));
    let blank =
        Site { position, on_surface: position, normal: DVec3::Z, uv: glam::DVec2::ZERO, smooth: false };
    nearest.map_or(blank, |site| Site { position, ..*site })
}

/// Splits sorted directed sides, as many into each vertex as out of it, into simple cycles.
fn cycles(sides: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let (mut used, mut cycles) = (vec![false; sides.len()], Vec::new());
    let mut depth: FxHashMap<u32, usize> = FxHashMap::default();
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
fn fill(sites: &[Site], mut cycle: Vec<u32>, triangles: &mut Vec<[u32; 3]>) -> f64 {
    let mut area = 0.0;
    while cycle.len() >= 3 {
        let count = cycle.len();
        let ear = |i: usize| [cycle[(i + count - 1) % count], cycle[i], cycle[(i + 1) % count]];
        let corners = |i: usize| ear(i).map(|k| sites[k as usize].position);
        let cut = |i: &usize| corners(*i)[0].distance_squared(corners(*i)[2]);
        let tip = (count.saturating_sub(200)..count).min_by(|a, b| cut(a).total_cmp(&cut(b))).unwrap_or(0);
        area += triangle::area(corners(tip));
        triangles.push(ear(tip));
        cycle.remove(tip);
    }
    area
}
