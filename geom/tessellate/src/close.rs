//! From unwrapped rings to polygons: counter-clockwise round the face, clockwise round its holes.
//!
//! Where the rings alone say which part of the surface is meant, the sense flags are not believed.
//! They decide only on closed surfaces, where a ring bounds two possible faces.

use glam::{DVec2, DVec3, IVec2};
use planish_kernel::{Domain, Span, Surface};
use planish_model::Face;

use crate::bridge::{Band, bridge};
use crate::polygon::{area, encloses};
use crate::ring::{Chain, Corner, Ring, Side, Winding};
use crate::unwrap::{periods, touches_pole};

/// The polygons of a face.
pub(crate) struct Closed {
    pub(crate) rings: Vec<Ring>,
    /// Whether the largest ring ran against its flags.
    pub(crate) inverted: bool,
    /// Whether a hole lies outside the face, or the face is a mere line on a closed surface.
    pub(crate) stray: bool,
    pub(crate) winding: Winding,
}

/// Why a face has no polygons, where a loop that winds round its surface has no partner.
pub(crate) const UNPAIRED: [&str; 2] = [
    "its only loop winds round a surface that has no end",
    "an odd number of its loops wind round the surface",
];

/// A border that stands for a lost loop keeps this share of the face's height clear of the loop that is left.
const BORDER_CLEARANCE: f64 = 0.01;

pub(crate) struct Closer<'a> {
    pub(crate) face: &'a Face,
    pub(crate) domain: &'a Domain,
    /// The point of a vertex loop.
    pub(crate) apex: Option<DVec3>,
    /// Where a seam ends that leads to no loop, if the face may have a border of its own there.
    pub(crate) loose_end: Option<DVec2>,
    pub(crate) chains: &'a mut [Chain],
}

impl Closer<'_> {
    pub(crate) fn close(mut self, rings: Vec<Ring>) -> Result<Closed, &'static str> {
        let periods = periods(self.domain);
        let (winding, mut plain): (Vec<Ring>, Vec<Ring>) =
            rings.into_iter().partition(|ring| ring.turns != IVec2::ZERO);
        if !winding.is_empty() {
            return self.close_bands(winding, plain, periods);
        }
        if self.is_all_holes(&plain, periods) {
            plain.insert(0, self.border(&plain)?);
        }
        Ok(nest(plain, periods, self.chains))
    }

    /// Whether the face reaches to the surface's own border.
    fn is_all_holes(&self, rings: &[Ring], periods: DVec2) -> bool {
        let closed = |axis: usize| {
            self.domain.ranges[axis].periodic || self.domain.poles[axis].iter().all(Option::is_some)
        };
        let boundless = periods != DVec2::ZERO && closed(0) && closed(1);
        let is_hole = |ring: &Ring| {
            let (min, max) = ring.extent();
            let spans_period =
                (0..2).any(|axis| periods[axis] > 0.0 && max[axis] - min[axis] > 0.999 * periods[axis]);
            let outer = ring.chain.is_some_and(|chain| self.chains[chain].outer);
            area(ring) < 0.0 && !outer && !spans_period && !touches_pole(ring)
        };
        rings.is_empty() || ((boundless || self.face.window.is_some()) && rings.iter().all(is_hole))
    }

    /// The rectangle of the face's window, or of the whole surface, cut open clear of the holes.
    fn border(&self, holes: &[Ring]) -> Result<Ring, &'static str> {
        let ranges = self.domain.ranges;
        let mut spans =
            self.face.window.unwrap_or(ranges.map(|range| Span { start: range.min, end: range.max }));
        if !spans.iter().all(|span| span.width().is_normal()) {
            return Err("its surface has no end and it has no boundary");
        }
        let wraps = [0, 1].map(|axis| {
            ranges[axis].period().is_some_and(|period| spans[axis].width() > period * (1.0 - 1e-7))
        });
        for axis in (0..2).filter(|&axis| wraps[axis] && !holes.is_empty()) {
            let period = spans[axis].width();
            let start = widest_gap(holes, axis, period).ok_or("its holes leave no place to cut it open")?;
            spans[axis] = Span { start, end: start + period };
        }
        let surface: &Surface = &self.face.surface;
        let place = |ends: [usize; 2]| DVec2::new(spans[0].at(ends[0] as f64), spans[1].at(ends[1] as f64));
        let pole = |axis: usize, end: usize| {
            let value = spans[axis].at(end as f64);
            let limits = [ranges[axis].min, ranges[axis].max];
            let limit = (0..2).find(|&e| (limits[e] - value).abs() < 1e-7 * spans[axis].width())?;
            self.domain.poles[axis][limit]
        };
        let corners =
            [([0, 0], 1), ([1, 0], 0), ([1, 1], 1), ([0, 1], 0)].map(|(ends, fixed): ([usize; 2], usize)| {
                let twin = [0, 1].map(|axis| if wraps[axis] { 0 } else { ends[axis] });
                let position =
                    pole(1, ends[1]).or(pole(0, ends[0])).unwrap_or_else(|| surface.point(place(twin)));
                let side = match pole(fixed, ends[fixed]) {
                    Some(_) => Side::Pole,
                    None if wraps[fixed] => Side::Cut(fixed as u32),
                    None => Side::Free,
                };
                Corner { position, uv: place(ends), side }
            });
        Ok(Ring { corners: corners.into(), ..Ring::default() })
    }

    /// Pairs the rings that wind round the surface, and cuts each band between a pair open.
    fn close_bands(
        &mut self,
        mut winding: Vec<Ring>,
        mut holes: Vec<Ring>,
        periods: DVec2,
    ) -> Result<Closed, &'static str> {
        let mut turns = winding[0].turns;
        let next_turns = complement(turns)
            .filter(|_| winding.iter().all(|ring| ring.turns == turns || ring.turns == -turns));
        let next =
            next_turns.ok_or("its loops wind round the surface in ways that bound nothing")?.as_dvec2()
                * periods;
        let on_torus = periods.min_element() > 0.0;
        let mut ending = Winding::Bounded;
        if winding.len() == 1 && !on_torus {
            let lid = self.lid(&mut winding[0])?;
            ending = match (lid.corners[0].side, &*self.face.surface) {
                _ if self.face.window.is_some() || self.apex.is_some() => Winding::Bounded,
                (Side::Free, _) => Winding::Unbounded,
                (_, Surface::Cone { .. }) => Winding::ToApex,
                _ => Winding::Bounded,
            };
            turns = winding[0].turns;
            winding.push(lid);
        }
        if winding.len() % 2 == 1 {
            return Err(UNPAIRED[1]);
        }

        let band = Band { step: turns.as_dvec2() * periods };
        let pitch = band.height(next);
        if on_torus {
            let base = band.mean_height(&winding[0]);
            let agreeing = winding.iter().all(|ring| ring.turns == turns);
            for ring in winding.iter_mut().skip(1).chain(&mut holes) {
                // With flags that contradict each other, the narrower band is the likelier.
                let offset = if agreeing { 0.5 } else { -1e-7 };
                ring.shift(next * -((band.mean_height(ring) - base) / pitch + offset).floor());
            }
        }
        winding.sort_by(|a, b| band.mean_height(a).total_cmp(&band.mean_height(b)));
        for hole in holes.iter_mut().filter(|hole| area(hole) > 0.0) {
            hole.reverse(self.chains);
        }

        let (mut rings, mut cuts) = (Vec::new(), 0);
        let mut winding = winding.into_iter();
        while let (Some(mut bottom), Some(mut top)) = (winding.next(), winding.next()) {
            for (ring, wanted) in [(&mut bottom, turns), (&mut top, -turns)] {
                if ring.turns != wanted {
                    ring.reverse(self.chains);
                }
            }
            let outline = bridge(&band, bottom, top, &mut holes, &self.face.surface, &mut cuts);
            rings.push(outline.ok_or("no way was found to cut it open")?);
        }
        rings.append(&mut holes);
        Ok(Closed { winding: ending, ..nest(rings, periods, self.chains) })
    }

    /// The pole or border that ends a face with one winding ring, which is turned to have it on its left.
    fn lid(&mut self, ring: &mut Ring) -> Result<Ring, &'static str> {
        let (along, across) = if ring.turns.x != 0 { (0, 1) } else { (1, 0) };
        let (range, poles) = (self.domain.ranges[across], self.domain.poles[across]);
        let left = usize::from((ring.turns[along] > 0) == (along == 0));
        let is_free = !range.is_finite() || self.apex.is_some() || self.face.window.is_none();
        let mut end = match (poles, self.apex) {
            ([Some(low), Some(high)], Some(apex)) if low.distance(high) > 0.0 => {
                usize::from(apex.distance(high) < apex.distance(low))
            }
            ([Some(_), None], _) if is_free => 0,
            ([None, Some(_)], _) if is_free => 1,
            _ => left,
        };
        let mut value = [range.min, range.max][end];
        if !value.is_finite() {
            let seam_end = self.loose_end.ok_or(UNPAIRED[0])?[across];
            let (low, high) = (ring.extent().0[across], ring.extent().1[across]);
            let clearance = BORDER_CLEARANCE * (high - low);
            end = usize::from(seam_end > low.midpoint(high));
            value = [seam_end.min(low - clearance), seam_end.max(high + clearance)][end];
        }
        if end != left {
            ring.reverse(self.chains);
        }
        let step = -f64::from(ring.turns[along]) * periods(self.domain)[along] / 4.0;
        let corner = |k: u8| {
            let mut uv = ring.corners[0].uv;
            (uv[along], uv[across]) = (uv[along] + step * f64::from(k), value);
            match poles[end] {
                Some(position) => Corner { position, uv, side: Side::Pole },
                None => Corner { position: self.face.surface.point(uv), uv, side: Side::Free },
            }
        };
        Ok(Ring { corners: (0..4).map(corner).collect(), turns: -ring.turns, chain: None })
    }
}

/// The turns that, with `turns`, span all periods; to its left. There are none if it winds twice.
fn complement(turns: IVec2) -> Option<IVec2> {
    if turns.y == 0 {
        return (turns.x.abs() == 1).then_some(IVec2::new(0, turns.x));
    }
    let y = (0..turns.y.abs()).find(|y| (turns.x * y - 1) % turns.y == 0)?;
    Some(IVec2::new((turns.x * y - 1) / turns.y, y))
}

/// The middle of the widest stretch of one period that no hole covers.
fn widest_gap(holes: &[Ring], axis: usize, period: f64) -> Option<f64> {
    let cover = |ring: &Ring| {
        let (min, max) = ring.extent();
        let start = min[axis].rem_euclid(period);
        [0.0, period].map(|shift| (start + shift, start + shift + max[axis] - min[axis]))
    };
    let mut covered: Vec<(f64, f64)> = holes.iter().flat_map(cover).collect();
    covered.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut reached, mut best) = (f64::MIN, (0.0, None));
    for (start, end) in covered {
        if start >= period && start - reached > best.0 {
            best = (start - reached, Some((start + reached) / 2.0));
        }
        reached = reached.max(end);
    }
    best.1
}

/// Moves each ring by whole periods into the rings round it, and turns it as its depth requires.
pub(crate) fn nest(rings: Vec<Ring>, periods: DVec2, chains: &mut [Chain]) -> Closed {
    let mut rings: Vec<(f64, Ring)> = rings.into_iter().map(|ring| (area(&ring), ring)).collect();
    rings.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let inverted = rings.first().is_some_and(|(area, _)| *area < 0.0);
    let encloses_nothing =
        |(area, ring): &(f64, Ring)| area.abs() <= 1e-12 * ring.extent().0.distance_squared(ring.extent().1);
    let stray = periods != DVec2::ZERO && rings.first().is_some_and(encloses_nothing);
    let mut closed =
        Closed { rings: Vec::with_capacity(rings.len()), inverted, stray, winding: Winding::Bounded };
    let mut islands: Vec<(usize, (DVec2, DVec2))> = Vec::new();
    for (area, mut ring) in rings {
        let (min, max) = ring.extent();
        let claims_hole = (area < 0.0) != inverted;
        let home = islands.iter().rev().find_map(|&(island, (low, high))| {
            // Whole periods that bring the ring's middle into the island's box.
            let shifts = |axis: usize| {
                let (period, middle) = (periods[axis], (min[axis] + max[axis]) / 2.0);
                let turns = |to: f64| if period > 0.0 { (to - middle) / period } else { 0.0 };
                (turns(low[axis]).ceil() as i64..=turns(high[axis]).floor() as i64)
                    .take(1000)
                    .map(move |k| k as f64 * period)
            };
            let mut places = shifts(0).flat_map(|u| shifts(1).map(move |v| DVec2::new(u, v)));
            let boxed = |shift: DVec2| (min + shift).cmpge(low).all() && (max + shift).cmple(high).all();
            let shift = places.find(|&shift| encloses(&closed.rings[island], &ring, shift))?;
            Some((shift, !boxed(shift) && periods != DVec2::ZERO))
        });
        let is_hole = match home {
            Some((shift, pokes_out)) => {
                ring.shift(shift);
                closed.stray |= pokes_out;
                // A ring that claims to be an outline may be an island in a hole.
                let around = closed.rings.iter().filter(|other| encloses(other, &ring, DVec2::ZERO));
                claims_hole || around.take(100).count() % 2 == 1
            }
            None => {
                closed.stray |= claims_hole && area != 0.0;
                let may_be_hole = claims_hole && !closed.rings.is_empty() && periods == DVec2::ZERO;
                may_be_hole && is_near(&islands, min, max)
            }
        };
        if is_hole != (area < 0.0) {
            ring.reverse(chains);
        }
        if !is_hole {
            islands.push((closed.rings.len(), ring.extent()));
        }
        closed.rings.push(ring);
    }
    closed
}

/// Whether a box overlaps an island's. A hole there has strayed; one further off is a face of its own.
fn is_near(islands: &[(usize, (DVec2, DVec2))], min: DVec2, max: DVec2) -> bool {
    islands.iter().any(|(_, (low, high))| min.cmple(*high).all() && max.cmpge(*low).all())
}
