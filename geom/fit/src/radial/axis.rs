//! One parameter of a rotational fit: the base that it runs along, and the radius's knots on it.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec2;
use planish_kernel::Knots;

use crate::Error;

pub(super) const DEGREE: usize = 3;

/// Equal rational quadratic arcs with one unit of parameter each, or a line with one unit in all.
#[derive(Clone, Copy, Debug)]
pub(super) struct Base {
    /// An angle, or a height.
    pub(super) from: f64,
    pub(super) width: f64,
    /// None for a line.
    arcs: Option<usize>,
}

impl Base {
    pub(super) fn arc(from: f64, to: f64) -> Self {
        Self { from, width: to - from, arcs: Some(((to - from) / FRAC_PI_2 - 1e-9).ceil().max(1.0) as usize) }
    }

    pub(super) fn line(from: f64, to: f64) -> Self {
        Self { from, width: to - from, arcs: None }
    }

    /// The arc that holds some angles: the whole turn, unless they leave a gap that is no accident of sampling.
    pub(super) fn around(mut angles: Vec<f64>) -> Self {
        angles.sort_unstable_by(f64::total_cmp);
        let count = angles.len();
        let gap = |k: usize| (angles[(k + 1) % count] - angles[k]).rem_euclid(TAU);
        let mut gaps = Vec::from_iter((0..count).map(|k| (gap(k), k)));
        gaps.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (widest, before) = gaps[0];
        if widest < (2.0 * gaps[1].0).clamp(0.1, 1.6) {
            return Self::arc(0.0, TAU);
        }
        angles[..=before].iter_mut().filter(|_| before + 1 < count).for_each(|angle| *angle += TAU);
        let [from, to] = padded(angles);
        Self::arc(from, to.min(from + TAU - widest / 2.0))
    }

    pub(super) fn is_closed(&self) -> bool {
        self.arcs.is_some() && self.width == TAU
    }

    /// The last parameter.
    pub(super) fn end(&self) -> usize {
        self.arcs.unwrap_or(1)
    }

    pub(super) fn parameter(&self, value: f64) -> f64 {
        let Some(arcs) = self.arcs else { return (value - self.from) / self.width };
        let (arc, middle) = (self.width / arcs as f64, self.width / 2.0);
        let angle = ((value - self.from - middle + TAU / 2.0).rem_euclid(TAU) - TAU / 2.0 + middle)
            .clamp(0.0, self.width);
        let index = (angle / arc).floor().min(arcs as f64 - 1.0);
        let (tangent, (sine, weight)) = (((angle - index * arc) / 2.0).tan(), (arc / 2.0).sin_cos());
        index + tangent / (sine + (1.0 - weight) * tangent)
    }

    /// The point of the unit circle times its weight, and the weight. On a line, the point is (1, height).
    pub(super) fn at(&self, parameter: f64) -> (DVec2, f64) {
        let Some(arcs) = self.arcs else { return (DVec2::new(1.0, self.from + self.width * parameter), 1.0) };
        let (arc, index) = (self.width / arcs as f64, parameter.floor().min(arcs as f64 - 1.0));
        let t = parameter - index;
        let [start, middle, end] = [(1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t];
        let towards = |share: f64| DVec2::from_angle(self.from + arc * (index + share));
        let point = towards(0.0) * start + towards(0.5) * middle + towards(1.0) * end;
        (point, start + (arc / 2.0).cos() * middle + end)
    }
}

/// The range of some values, with room for those that sampling may have missed beyond each end.
pub(super) fn padded(mut values: Vec<f64>) -> [f64; 2] {
    values.sort_unstable_by(f64::total_cmp);
    let (last, inner) = (values.len() - 1, (values.len() / 200).min(6));
    [2.0 * values[0] - values[inner], 2.0 * values[last] - values[last - inner]]
}

/// The radius's spline along a base.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub(super) base: Base,
    /// For each unit of parameter.
    pub(super) spans: usize,
    /// A closed base has more control values than unknowns: the last repeat the first.
    pub(super) knots: Knots,
    pub(super) unknowns: usize,
}

impl Axis {
    /// The knots are double at the joints of arcs, where the base's speed has a kink.
    pub(super) fn new(base: Base, spans: usize) -> Result<Self, Error> {
        let breaks = (0..base.end() * spans)
            .flat_map(|k| vec![k as f64 / spans as f64; 1 + usize::from(k % spans == 0)]);
        let (breaks, end) = (Vec::from_iter(breaks), base.end() as f64);
        if !base.is_closed() {
            let knots = Knots::clamped(DEGREE, &[&breaks[1..], &[end]].concat())?;
            return Ok(Self { base, spans, unknowns: knots.point_count(), knots });
        }
        let count = breaks.len() as isize;
        let knot = |k: isize| breaks[k.rem_euclid(count) as usize] + end * k.div_euclid(count) as f64;
        let knots = Knots::new(DEGREE, (-2..=count + DEGREE as isize).map(knot).collect())?;
        Ok(Self { base, spans, knots, unknowns: breaks.len() })
    }

    /// The knots that hold the radius times the base.
    pub(super) fn product_knots(&self) -> Result<Knots, Error> {
        let (raise, last) = (if self.base.arcs.is_some() { 2 } else { 0 }, self.base.end() * self.spans);
        let repeats = |k: usize| match k {
            _ if k == 0 || k == last => DEGREE + raise + 1,
            _ if k.is_multiple_of(self.spans) => DEGREE + raise,
            _ => 1 + raise,
        };
        let values = (0..=last).flat_map(|k| vec![k as f64 / self.spans as f64; repeats(k)]).collect();
        Ok(Knots::new(DEGREE + raise, values)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_angle_has_the_parameter_at_which_the_arc_reaches_it() {
        let quarter = Base::arc(0.0, FRAC_PI_2);
        for (degrees, parameter) in [(30f64, 0.341_081), (45.0, 0.5), (90.0, 1.0)] {
            assert!((quarter.parameter(degrees.to_radians()) - parameter).abs() < 1e-6);
            assert!((quarter.at(parameter).0.to_angle() - degrees.to_radians()).abs() < 1e-6);
        }
    }
}
