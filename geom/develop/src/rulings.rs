//! The straight lines on a face, in order.
//!
//! They are lines of a parameter where those are straight. On any other developable face they are traced along the
//! direction in which it does not bend.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::search::{greatest, last_true};
use planish_kernel::{segment, tangent_step};

use crate::chart::Chart;
use crate::cones::element::{Element, Motion};
use crate::numeric::{is_within, mix, read, steps};
use crate::region::Region;

/// A line is straight within this share of the face's size.
const STRAIGHT_SHARE: f64 = 1e-5;

/// Traced rulings are about this many to the face's size, and have as many points.
const TRACED: f64 = 40.0;

/// The step of s over which a ruling's motion is measured.
const STEP: f64 = 1e-6;

/// The rulings of a face, numbered by s from 0 to 1.
pub(crate) struct Rulings {
    /// Unless they are traced, its lines of constant s are the rulings.
    pub(crate) region: Region,
    /// Each traced ruling through the chart, from end to end.
    traces: Vec<Vec<DVec2>>,
    /// The direction of each, for which ∂s × ∂t is the ruling crossed with the way of rising s.
    ways: Vec<DVec3>,
}

fn is_straight_in_t(chart: &Chart, limit: f64) -> bool {
    let places = |axis: usize, each: usize| {
        let breaks = chart.breaks(axis);
        let all: Vec<f64> = breaks.windows(2).flat_map(|pair| steps(pair[0].0, pair[1].0, each)).collect();
        Vec::from_iter(all.iter().copied().step_by(all.len() / 64 + 1))
    };
    let across = places(1, 7);
    places(0, 9).into_iter().all(|s| {
        let (from, to) = (chart.at(s, 0.0), chart.at(s, 1.0));
        across.iter().all(|&t| segment::distance([from, to], chart.at(s, t)) <= limit)
    })
}

impl Rulings {
    /// None if no parameter's lines are straight and the face is not developable.
    pub(crate) fn find(region: &Region, developable: bool) -> Option<Self> {
        let limit = STRAIGHT_SHARE * region.size;
        let other = Chart { swapped: !region.chart.swapped, ..region.chart.clone() };
        if is_straight_in_t(&region.chart, limit) {
            Some(Self { region: region.clone(), traces: Vec::new(), ways: Vec::new() })
        } else if is_straight_in_t(&other, limit) {
            Some(Self { region: region.transposed(), traces: Vec::new(), ways: Vec::new() })
        } else {
            let (traces, ways) =
                developable.then(|| trace_all(region)).filter(|all| all.len() > 1)?.into_iter().unzip();
            Some(Self { region: region.clone(), traces, ways })
        }
    }

    /// The stretches of s between creases.
    pub(crate) fn runs(&self) -> Vec<[f64; 2]> {
        let cuts = if self.traces.is_empty() { self.region.chart.creases(0) } else { vec![0.0, 1.0] };
        cuts.windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// The values of s at which the curvature may jump.
    pub(crate) fn joints(&self) -> Vec<f64> {
        let breaks = self.region.chart.breaks(0).into_iter();
        breaks.filter(|knot| knot.1 && self.traces.is_empty()).map(|knot| knot.0).collect()
    }

    /// The places at which a ruling first and last meets the face, and one between.
    fn places(&self, s: f64) -> [DVec2; 3] {
        if self.traces.is_empty() {
            let all = self.region.stretches(s);
            let (from, to) =
                all.first().zip(all.last()).map_or((0.0, 1.0), |(first, last)| (first[0], last[1]));
            // A face may end in a pole, which has no normal.
            return [from, from.midpoint(to).clamp(1e-3, 1.0 - 1e-3), to].map(|t| dvec2(s, t));
        }
        let index = s * (self.traces.len() - 1) as f64;
        let whole = (index.max(0.0) as usize).min(self.traces.len() - 2);
        [0.0, 0.5, 1.0].map(|share| {
            let [a, b] = [whole, whole + 1].map(|k| along(&self.traces[k], share));
            a.lerp(b, index - whole as f64)
        })
    }

    fn element_at(&self, st: DVec2, hint: DVec3) -> Element {
        let chart = &self.region.chart;
        let [point, ds, dt] = chart.tangents(st);
        let normal = ds.cross(dt) * if self.region.outward { 1.0 } else { -1.0 };
        let ruling = match self.traces.is_empty() {
            true => (chart.at(st.x, 1.0) - chart.at(st.x, 0.0)).try_normalize().unwrap_or(dt),
            false => unbent(chart, st, hint),
        };
        Element::new(point, ruling * 1f64.copysign(ruling.dot(hint)), normal)
    }

    /// The step in the chart for each unit of s, and the way of the ruling for which the normal points outwards.
    fn heading(&self, s: f64, st: DVec2) -> (DVec2, DVec3) {
        let sign = if self.region.outward { 1.0 } else { -1.0 };
        if self.traces.is_empty() {
            let [_, ds, dt] = self.region.chart.tangents(st);
            return (DVec2::X, ds.cross(ds.cross(dt)) * sign);
        }
        let heading = (self.places(s + STEP)[1] - self.places(s - STEP)[1]) / (2.0 * STEP);
        (heading, read(&self.ways, s * (self.ways.len() - 1) as f64, DVec3::lerp) * sign)
    }

    /// A ruling with its tangent plane, and its two ends on the face.
    pub(crate) fn element(&self, s: f64) -> (Element, [DVec3; 2]) {
        let [from, middle, to] = self.places(s);
        let element = self.element_at(middle, self.heading(s, middle).1);
        let end = |st: DVec2| element.at(element.height(self.region.chart.point(st)));
        (element, [from, to].map(end))
    }

    /// Two points of a ruling. It runs with t, or for traced rulings the way of [`Self::element`].
    pub(crate) fn line(&self, s: f64) -> [DVec3; 2] {
        if !self.traces.is_empty() {
            let (element, _) = self.element(s);
            return [element.point, element.at(self.region.size)];
        }
        let ends = |s: f64| [0.0, 1.0].map(|t| self.region.chart.at(s, t));
        let [from, to] = ends(s);
        if from.distance(to) > 1e-7 * self.region.size {
            return [from, to];
        }
        // A ruling that has shrunk to a point takes the direction of its neighbour.
        let [near, far] = ends(s.clamp(1e-4, 1.0 - 1e-4));
        [from, from + (far - near)]
    }

    /// Whether the way of rising s, crossed with that of [`Self::line`], points out of the body.
    pub(crate) fn line_is_outward(&self) -> bool {
        self.traces.is_empty() && self.region.outward
    }

    /// The osculating cone at a ruling, as its motion for each unit of s.
    pub(crate) fn motion(&self, s: f64, [from, to]: [f64; 2]) -> Motion {
        let s = s.min(to - 2.0 * STEP).max(from + 2.0 * STEP);
        let middle = self.places(s)[1];
        let (heading, hint) = self.heading(s, middle);
        let [before, after] = [-STEP, STEP].map(|step| self.element_at(middle + heading * step, hint));
        before.motion_to(&after).times(0.5 / STEP)
    }

    /// The number of a ruling near a place of the chart.
    pub(crate) fn near(&self, st: DVec2) -> f64 {
        let gap = |trace: &Vec<DVec2>| {
            trace.iter().map(|place| place.distance_squared(st)).fold(f64::INFINITY, f64::min)
        };
        let nearest = self.traces.iter().map(gap).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map_or(st.x, |(index, _)| index as f64 / (self.traces.len() - 1) as f64)
    }

    /// A point of the face at which it turns over along a ruling: an apex, or the edge of regression.
    pub(crate) fn apex_inside(&self) -> Option<DVec3> {
        let chart = &self.region.chart;
        steps(0.01, 0.99, 32).filter(|_| self.traces.is_empty()).find_map(|s| {
            let normal = |t: f64| {
                let [_, ds, dt] = chart.tangents(dvec2(s, t));
                ds.cross(dt).normalize_or_zero()
            };
            let mut stretches =
                self.region.stretches(s).into_iter().map(|[a, b]| (mix(a, b, 0.01), mix(a, b, 0.99)));
            let (from, to) = stretches.find(|&(from, to)| normal(from).dot(normal(to)) < -0.99)?;
            Some(chart.at(s, last_true(from, to, 40, |t| normal(t).dot(normal(from)) > 0.0)))
        })
    }

    /// About `count` rulings, cut to the face.
    pub(crate) fn lines(&self, count: usize) -> Vec<[DVec3; 2]> {
        let Region { chart, loops, .. } = &self.region;
        if self.traces.is_empty() {
            let lines =
                |s: f64| self.region.stretches(s).into_iter().map(move |ends| ends.map(|t| chart.at(s, t)));
            return (0..count).flat_map(|k| lines((k as f64 + 0.5) / count as f64)).collect();
        }
        let mut lines = Vec::new();
        for trace in self.traces.iter().step_by(self.traces.len().div_ceil(count)) {
            let places = steps(1e-4, 1.0 - 1e-4, 200).map(|share| along(trace, share));
            let marked = Vec::from_iter(places.map(|st| (st, is_within(loops, st))));
            let inside = marked.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
            lines.extend(inside.map(|run| [run[0].0, run[run.len() - 1].0].map(|st| chart.point(st))));
        }
        lines
    }
}

fn along(trace: &[DVec2], share: f64) -> DVec2 {
    read(trace, share * (trace.len() - 1) as f64, DVec2::lerp)
}

/// The direction of least bending, on the side of `hint`. Where the face is flat it is the hint.
fn unbent(chart: &Chart, st: DVec2, hint: DVec3) -> DVec3 {
    let Some(bending) = chart.curvature(st).filter(|curvature| curvature.least_radius() < 1e9) else {
        return hint.normalize_or(DVec3::X);
    };
    let direction = bending.directions[usize::from(bending.principal[0].abs() > bending.principal[1].abs())];
    direction * 1f64.copysign(direction.dot(hint))
}

/// The straight line through a place, as far as the chart goes, in even steps.
fn trace(chart: &Chart, start: DVec2, direction: DVec3, step: f64) -> Vec<DVec2> {
    let origin = chart.point(start);
    let reach = |sign: f64| {
        let (mut st, mut distance) = (start, 0.0);
        for _ in 0..4 * TRACED as usize {
            let [_, ds, dt] = chart.tangents(st);
            let heading = tangent_step(direction * sign * step, ds, dt);
            let room = |k: usize| {
                if heading[k].abs() < 1e-5 { 1.0 } else { (f64::from(heading[k] > 0.0) - st[k]) / heading[k] }
            };
            let share = room(0).min(room(1)).min(1.0);
            if share < 1e-3 {
                break;
            }
            distance += sign * step * share;
            let guess = (st + heading * share).clamp(DVec2::ZERO, DVec2::ONE);
            st = chart.project(origin + direction * distance, guess).0;
        }
        (distance, st)
    };
    let ((from, mut st), (to, _)) = (reach(-1.0), reach(1.0));
    let next = |distance: f64| {
        st = chart.project(origin + direction * distance, st).0;
        st
    };
    steps(from, to, 16).map(next).collect()
}

/// Walks from the middle of the chart across the rulings, both ways, from the middle of each to the next.
fn trace_all(region: &Region) -> Vec<(Vec<DVec2>, DVec3)> {
    let chart = &region.chart;
    let step = greatest([region.size, chart.at(0.0, 0.0).distance(chart.at(1.0, 1.0))]) / TRACED;
    let first = unbent(chart, DVec2::splat(0.5), DVec3::ONE);
    let mut traces = vec![(trace(chart, DVec2::splat(0.5), first, step), first)];
    for sign in [-1.0, 1.0] {
        traces.reverse();
        let mut direction = first;
        for _ in 0..20 * TRACED as usize {
            let middle = along(&traces[traces.len() - 1].0, 0.5);
            let [point, ds, dt] = chart.tangents(middle);
            let onward = ds.cross(dt).cross(direction).normalize_or_zero() * sign;
            let bend = chart.curvature(middle).map_or(step, |curvature| 0.2 * curvature.least_radius());
            // Square to the ruling in the chart: square to it in space may lead almost along the border.
            let way = tangent_step(direction, ds, dt).perp().normalize_or_zero();
            let speed = (ds * way.x + dt * way.y).dot(onward);
            let next =
                (middle + way * (step.min(bend) / speed).clamp(-0.03, 0.03)).clamp(DVec2::ZERO, DVec2::ONE);
            let advances = (chart.point(next) - point).dot(onward) > 1e-5 * step;
            if !advances {
                break;
            }
            direction = unbent(chart, next, direction);
            traces.push((trace(chart, next, direction, step), direction));
        }
    }
    traces
}
