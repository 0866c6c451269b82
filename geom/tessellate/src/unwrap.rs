//! Carrying rings into a surface's (u, v): across periods without a jump, and round poles.

use glam::{DVec2, DVec3, IVec2};
use planish_kernel::{Bounds, Domain, Foot, PointKey, Projector, Surface, point_key, segment};
use rustc_hash::FxHashMap;

use crate::ring::{Chain, Corner, Ring, Side, seams};

/// Feet already found, by position, each with whether the present attempt has met it.
pub(crate) type Feet = FxHashMap<PointKey, (Foot, bool)>;

/// The periods in u and v; zero where there is none.
pub(crate) fn periods(domain: &Domain) -> DVec2 {
    DVec2::from(domain.ranges.map(|range| range.period().unwrap_or(0.0)))
}

/// The whole periods that bring `uv` nearest to `near`.
#[inline]
pub(crate) fn turns_towards(uv: DVec2, near: DVec2, periods: DVec2) -> DVec2 {
    DVec2::select(periods.cmpgt(DVec2::ZERO), ((near - uv) / periods).round(), DVec2::ZERO)
}

/// A collapsed side of the domain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pole {
    pub(crate) point: DVec3,
    /// The parameter that is fixed along the side, and its value.
    pub(crate) axis: usize,
    pub(crate) value: f64,
    /// The way in which a counter-clockwise ring runs along the side.
    direction: f64,
}

pub(crate) fn poles(domain: &Domain) -> impl Iterator<Item = Pole> {
    [(0, 0, -1.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, -1.0)].into_iter().filter_map(|(axis, end, direction)| {
        let value = [domain.ranges[axis].min, domain.ranges[axis].max][end];
        domain.poles[axis][end].map(|point| Pole { point, axis, value, direction })
    })
}

pub(crate) struct Unwrapper<'a> {
    pub(crate) surface: &'a Surface,
    pub(crate) projector: &'a Projector<'a>,
    pub(crate) tolerance: f64,
    pub(crate) feet: &'a mut Feet,
    /// The furthest that a corner has been from the surface.
    pub(crate) gap: f64,
}

impl Unwrapper<'_> {
    /// Gives every corner its (u, v) and every ring its turns. Rings that lie wholly at a pole are dropped.
    pub(crate) fn unwrap(&mut self, rings: &mut Vec<Ring>, chains: &[Chain]) {
        let periods = periods(self.projector.domain());
        self.feet.values_mut().for_each(|(_, met)| *met = false);
        let exits: Vec<Option<(usize, usize)>> =
            rings.iter_mut().map(|ring| self.unwrap_ring(ring, chains, periods)).collect();
        // How far a ring runs along a pole is known only up to whole periods. The rings of a face must
        // wind as often one way as the other, which settles it whatever the sense flags say.
        for (index, (exit, axis)) in exits.into_iter().enumerate().filter_map(|(i, exit)| Some((i, exit?))) {
            let others = rings.iter().enumerate().filter(|(i, ring)| *i != index && !touches_pole(ring));
            let wanted = -others.map(|(_, ring)| ring.turns[axis]).sum::<i32>();
            let ring = &mut rings[index];
            if wanted == 0
                && ring.chain.is_some_and(|chain| self.may_enclose_far_pole(ring, &chains[chain], 1 - axis))
            {
                continue;
            }
            for corner in &mut ring.corners[exit..] {
                corner.uv[axis] += f64::from(wanted - ring.turns[axis]) * periods[axis];
            }
            ring.turns[axis] = wanted;
        }
        rings.retain(|ring| !ring.corners.is_empty());
    }

    /// Whether a ring through one pole may have the other inside it, so that only its flags can tell.
    /// Systems disagree about which way a degenerate torus looks, so there the flags are no evidence.
    fn may_enclose_far_pole(&self, ring: &Ring, chain: &Chain, axis: usize) -> bool {
        self.projector.domain().poles[axis].iter().all(Option::is_some)
            && ring.corners.iter().filter(|corner| corner.side == Side::Pole).count() == 1
            && !chain.outer
            && seams(&chain.coedges).is_empty()
            && !matches!(self.surface, Surface::Torus { .. })
    }

    /// Returns the corner at which the ring last leaves a pole that has a period, and that period's axis.
    fn unwrap_ring(&mut self, ring: &mut Ring, chains: &[Chain], periods: DVec2) -> Option<(usize, usize)> {
        let mut at_pole = self.pole_corners(ring);
        // Vertices and seams can be at two places of a surface, so start elsewhere if possible.
        let seams = ring.chain.filter(|_| !self.is_analytic()).map(|chain| seams(&chains[chain].coedges));
        let is_plain =
            |i: &usize| match (ring.corners[i.saturating_sub(1)].side, ring.corners[*i].side, &seams) {
                (Side::Edge { edge: a, .. }, Side::Edge { edge: b, .. }, Some(seams)) => {
                    *i > 0 && a == b && !seams.contains(&a)
                }
                _ => seams.is_none(),
            };
        let mut free = (0..ring.corners.len()).filter(|&i| at_pole.get(i) != Some(&true));
        let Some(first) = free.clone().find(is_plain).or(free.next()) else {
            ring.corners.clear();
            return None;
        };
        let mut corners = std::mem::take(&mut ring.corners);
        corners.rotate_left(first);
        if !at_pole.is_empty() {
            at_pole.rotate_left(first);
        }
        corners.push(corners[0]);

        let out = &mut ring.corners;
        out.reserve(corners.len());
        let (mut previous, mut visit, mut exit): (Option<Foot>, Option<(Corner, Corner)>, _) =
            (None, None, None);
        for (i, corner) in corners.iter().enumerate() {
            if at_pole.get(i) == Some(&true) {
                visit = Some((visit.map_or(*corner, |(entry, _)| entry), *corner));
                continue;
            }
            let is_seam = |side: Side| matches!((side, &seams), (Side::Edge { edge, .. }, Some(seams)) if seams.contains(&edge));
            let on_seam = is_seam(corner.side) || is_seam(corners[i.saturating_sub(1)].side);
            let foot = self.foot(corner.position, previous.filter(|_| visit.is_none()), on_seam);
            (previous, self.gap) = (Some(foot), self.gap.max(foot.distance));
            let Some(&last) = out.last() else {
                out.push(Corner { uv: foot.uv, ..*corner });
                continue;
            };
            let mut turns = turns_towards(foot.uv, last.uv, periods);
            match visit.take().and_then(|visit| Some((visit, self.nearest_pole(visit.0.position, last.uv)?)))
            {
                Some(((entry, leaving), pole)) => {
                    let along = 1 - pole.axis;
                    if periods[along] > 0.0 {
                        let run = (foot.uv[along] + turns[along] * periods[along] - last.uv[along])
                            * pole.direction;
                        // Back the way it came is a whole turn round the pole, as along a seam.
                        if run < -1e-6 * periods[along] || corner.position == last.position {
                            turns[along] += pole.direction;
                        }
                        exit = Some((out.len() + 1, along));
                    }
                    let (mut from, mut to) = (last.uv, foot.uv + turns * periods);
                    (from[pole.axis], to[pole.axis]) = (pole.value, pole.value);
                    out.push(Corner { uv: from, side: Side::Pole, ..entry });
                    out.push(Corner { uv: to, ..leaving });
                }
                None => self.take_the_long_way(&last, corner.position, foot.uv, periods, &mut turns),
            }
            out.push(Corner { uv: foot.uv + turns * periods, ..*corner });
        }
        let closing = out.pop()?;
        let turns = turns_towards(out[0].uv, closing.uv, periods).as_ivec2();
        ring.turns = turns.clamp(IVec2::splat(-999), IVec2::splat(999));
        exit
    }

    /// Where the parameter runs unevenly, one segment may cover more than half a period.
    fn take_the_long_way(
        &self,
        last: &Corner,
        position: DVec3,
        uv: DVec2,
        periods: DVec2,
        turns: &mut DVec2,
    ) {
        for axis in 0..2 {
            let step = uv[axis] + turns[axis] * periods[axis] - last.uv[axis];
            if periods[axis] > 0.0 && step.abs() > 0.3 * periods[axis] {
                let miss = |turns: DVec2| {
                    let middle = self.surface.point(last.uv.midpoint(uv + turns * periods));
                    segment::distance([last.position, position], middle)
                };
                let mut other = *turns;
                other[axis] -= step.signum();
                if miss(other) < 0.5 * miss(*turns) {
                    *turns = other;
                }
            }
        }
    }

    fn is_analytic(&self) -> bool {
        matches!(self.surface, Surface::Cylinder { .. } | Surface::Cone { .. } | Surface::Torus { .. })
    }

    fn foot(&mut self, position: DVec3, previous: Option<Foot>, on_seam: bool) -> Foot {
        if self.is_analytic() {
            return self.projector.project(position, None);
        }
        // Where a surface comes to a place twice, the way by which the ring arrives counts for more than
        // a slightly smaller distance.
        let loyal = previous.map(|foot| Foot {
            distance: self.tolerance.max(0.05 * foot.point.distance(position)).max(foot.distance),
            ..foot
        });
        let first =
            || (self.projector.project(position, if on_seam { loyal } else { previous }.as_ref()), false);
        let (known, met) = self.feet.entry(point_key(position)).or_insert_with(first);
        if !std::mem::replace(met, true) || loyal.is_none() {
            return *known;
        }
        // A point met twice must land in the very same place, unless the surface is pinched there,
        // overlaps itself, or was left open where it was meant to close.
        let again = self.projector.project(position, loyal.as_ref());
        let periods = periods(self.projector.domain());
        let between = known.uv.lerp(again.uv + turns_towards(again.uv, known.uv, periods) * periods, 0.45);
        let apart = self.surface.point(between).distance(position)
            > 4.0 * (self.tolerance + known.distance + again.distance);
        if apart { again } else { *known }
    }

    /// Of poles at one point, as in a horn torus, the one on the side from which the ring comes.
    fn nearest_pole(&self, position: DVec3, from: DVec2) -> Option<Pole> {
        let domain = self.projector.domain();
        let least = poles(domain).map(|pole| pole.point.distance(position)).fold(f64::MAX, f64::min);
        let gap = |pole: &Pole| (pole.value - from[pole.axis]).abs();
        let close =
            poles(domain).filter(|pole| pole.point.distance(position) <= 2.0 * least + 1e-3 * self.tolerance);
        close.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    /// Which corners are at a pole; empty if the surface has none.
    fn pole_corners(&self, ring: &Ring) -> Vec<bool> {
        let domain = self.projector.domain();
        if poles(domain).next().is_none() {
            return Vec::new();
        }
        let gap = |corner: &Corner| {
            poles(domain).map(|pole| pole.point.distance(corner.position)).fold(f64::MAX, f64::min)
        };
        let gaps: Vec<f64> = ring.corners.iter().map(gap).collect();
        let size = Bounds::of(ring.corners.iter().map(|corner| corner.position)).diagonal();
        let (count, noise) = (gaps.len(), (1e-6 * size).max(1e-4 * self.tolerance));
        // A vertex may miss its pole by the file's accuracy; its neighbours are then far further away.
        let neighbour = |i: usize| gaps[(i + 1) % count].min(gaps[(i + count - 1) % count]);
        let stands_out =
            |i: usize| gaps[i] < self.tolerance.max(1e-3 * size) && gaps[i] < 0.03 * neighbour(i);
        (0..count).map(|i| gaps[i] <= noise || stands_out(i)).collect()
    }
}

pub(crate) fn touches_pole(ring: &Ring) -> bool {
    ring.corners.iter().any(|corner| corner.side == Side::Pole)
}
