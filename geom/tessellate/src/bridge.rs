//! Cutting open the band between two rings that wind round a surface.
//!
//! The cut climbs from the highest corner of the lower ring to a corner that it can see. Where that is
//! on a hole, it goes on from the hole's highest corner. It joins existing corners only, so the face's
//! neighbours need no new points.

use glam::DVec2;
use planish_kernel::Surface;

use crate::ring::{Corner, Ring, Side};

/// Coordinates for a band: along it in periods, and up to its left.
pub(crate) struct Band {
    /// One period along the band.
    pub(crate) step: DVec2,
}

impl Band {
    pub(crate) fn height(&self, uv: DVec2) -> f64 {
        self.step.perp_dot(uv)
    }

    pub(crate) fn mean_height(&self, ring: &Ring) -> f64 {
        let (mut sum, mut weight) = (0.0, 0.0);
        for pair in ring.corners.windows(2) {
            let run = self.step.dot(pair[1].uv - pair[0].uv).abs();
            (sum, weight) = (sum + run * self.height(pair[0].uv.midpoint(pair[1].uv)), weight + run);
        }
        if weight > 0.0 { sum / weight } else { self.height(ring.corners[0].uv) }
    }

    fn place(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.step.dot(uv) / self.step.length_squared(), self.height(uv))
    }

    fn highest(&self, ring: &Ring) -> usize {
        let height = |i: &usize| self.height(ring.corners[*i].uv);
        (0..ring.corners.len()).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(0)
    }
}

/// A segment, moved to the period of the corner from which the cut climbs, and measured from it.
#[derive(Clone, Copy)]
struct Obstacle {
    ring: usize,
    corner: usize,
    ends: [DVec2; 2],
}

/// The outline of the band. Holes that the cut passes through become part of it and leave `holes`.
pub(crate) fn bridge(
    band: &Band,
    bottom: Ring,
    top: Ring,
    holes: &mut Vec<Ring>,
    surface: &Surface,
    cuts: &mut u32,
) -> Option<Ring> {
    let mut rings = vec![top];
    rings.append(holes);
    let start = band.highest(&bottom);
    // The outline runs along the bottom, up the cut one period on, back along the top, and down the cut.
    let mut up = walk(&bottom, start, start, band.step);
    let mut down = vec![Corner { side: Side::Gap, ..bottom.corners[start] }];
    loop {
        let from = down[down.len() - 1].uv;
        let (index, corner) = climb(band, from, &mut rings, surface)?;
        let mut ring = rings.remove(index);
        ring.shift(band.step * (band.place(from).x - band.place(ring.corners[corner].uv).x).round());
        let (last, side) = (up.len() - 1, Side::Cut(*cuts));
        (up[last].side, *cuts) = (side, *cuts + 1);

        let summit = if index == 0 { corner } else { band.highest(&ring) };
        let turn = if index == 0 { -band.step } else { DVec2::ZERO };
        let moved = |corner: Corner| Corner { uv: corner.uv + band.step, ..corner };
        up.extend(walk(&ring, corner, summit, turn).into_iter().map(moved));
        let mut bank =
            if index == 0 { vec![ring.corners[corner]] } else { walk(&ring, summit, corner, turn) };
        let last = bank.len() - 1;
        bank[last].side = side;
        down.extend(bank.into_iter().rev());
        if index == 0 {
            up.pop();
            up.extend(down.into_iter().skip(1).rev());
            *holes = rings;
            return Some(Ring { corners: up, ..Ring::default() });
        }
    }
}

/// The corners from one to another, both included; once round if they are the same.
fn walk(ring: &Ring, from: usize, to: usize, turn: DVec2) -> Vec<Corner> {
    let count = ring.corners.len();
    let end = if to > from { to } else { to + count };
    let turned = |corner: Corner| Corner { uv: corner.uv + turn, ..corner };
    (from..=end).map(|i| if i < count { ring.corners[i] } else { turned(ring.corners[i - count]) }).collect()
}

/// A ring and a corner of it that is above `from` and can be seen from there. The first ring is the top.
fn climb(band: &Band, from: DVec2, rings: &mut [Ring], surface: &Surface) -> Option<(usize, usize)> {
    let origin = band.place(from);
    // Where two rings touch, rounding must not put one below the other.
    let snap = |end: DVec2| {
        if end.x.abs() < 1e-12 && end.y.abs() < 1e-12 * (1.0 + origin.y.abs()) { DVec2::ZERO } else { end }
    };
    let mut obstacles = Vec::new();
    for (index, ring) in rings.iter().enumerate() {
        for (corner, (a, b)) in ring.segments().enumerate() {
            let closing =
                if index == 0 && corner + 1 == ring.corners.len() { -band.step } else { DVec2::ZERO };
            let ends = [a.uv, b.uv + closing].map(|uv| band.place(uv) - origin);
            let shift = DVec2::X * ((ends[0].x + ends[1].x) / 2.0).round();
            if ends[0].y.max(ends[1].y) > 0.0 {
                obstacles.push(Obstacle { ring: index, corner, ends: ends.map(|end| snap(end - shift)) });
            }
        }
    }
    let overhead = |o: &Obstacle| {
        let [a, b] = o.ends;
        let share = if a.x == b.x { f64::from(b.y < a.y) } else { (a.x / (a.x - b.x)).clamp(0.0, 1.0) };
        (a.x.min(b.x) <= 1e-12 && a.x.max(b.x) >= -1e-12)
            .then(|| (a.lerp(b, share).y, share, *o))
            .filter(|hit| hit.0 >= 0.0)
    };
    let (_, share, hit) = obstacles.iter().filter_map(overhead).min_by(|a, b| a.0.total_cmp(&b.0))?;

    // A pole or a free border is ours alone, so the cut can end straight above.
    let below = rings[hit.ring].corners[hit.corner];
    if matches!(below.side, Side::Pole | Side::Free) && (1e-6..1.0 - 1e-6).contains(&share) {
        let uv = below.uv + band.step * (hit.ends[1].x - hit.ends[0].x) * share;
        let position = if below.side == Side::Pole { below.position } else { surface.point(uv) };
        rings[hit.ring].corners.insert(hit.corner + 1, Corner { position, uv, side: below.side });
        return Some((hit.ring, hit.corner + 1));
    }

    let ends_of = |o: &Obstacle| {
        let mut ends = [0, 1].map(|k| (o.ring, (o.corner + k) % rings[o.ring].corners.len(), o.ends[k]));
        ends.sort_by(|a, b| b.2.x.abs().total_cmp(&a.2.x.abs()));
        ends
    };
    let (mut candidates, mut tried) = (ends_of(&hit).to_vec(), Vec::new());
    while let Some((ring, corner, place)) = candidates.pop().filter(|_| tried.len() < 200) {
        if tried.contains(&(ring, corner)) {
            continue;
        }
        tried.push((ring, corner));
        if place.y < 0.0 || (ring > 0 && corner == band.highest(&rings[ring])) {
            continue;
        }
        let blocks = |o: &&Obstacle| {
            let [a, b] = o.ends;
            !ends_of(o).iter().any(|end| (end.0, end.1) == (ring, corner))
                && place.perp_dot(a) * place.perp_dot(b) <= 0.0
                && (b - a).perp_dot(-a) * (b - a).perp_dot(place - a) < 0.0
        };
        match obstacles.iter().find(blocks) {
            Some(blocker) => candidates.extend(ends_of(blocker)),
            None => return Some((ring, corner)),
        }
    }
    // Rings that cross hide every corner. Any cut will do until their edges are sampled finer.
    let [_, (ring, corner, _)] = ends_of(&hit);
    (ring == 0).then_some((ring, corner))
}
