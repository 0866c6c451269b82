//! From points to parameters on a curve.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::{Curve, Span, segment};

impl Curve {
    /// The parameter of the curve's nearest point, within its range.
    pub fn project(&self, point: DVec3) -> f64 {
        match self {
            Self::Line { origin, direction } => {
                (point - *origin).dot(*direction) / direction.length_squared().max(f64::MIN_POSITIVE)
            }
            Self::Circle { frame, radius } => {
                let local = frame.local(point) * radius.signum();
                local.y.atan2(local.x).rem_euclid(TAU)
            }
            Self::Hyperbola { frame, semi_axes } => {
                self.descend(point, (frame.local(point).y / semi_axes.y).asinh(), f64::MIN, f64::MAX).0
            }
            Self::Parabola { frame, focal } => {
                self.descend(point, frame.local(point).y / (2.0 * focal), f64::MIN, f64::MAX).0
            }
            Self::Offset { basis, .. } if !basis.range().is_finite() => {
                self.descend(point, basis.project(point), f64::MIN, f64::MAX).0
            }
            Self::OnSurface { surface, curve, scale } if !curve.range().is_finite() => {
                let uv = crate::Projector::new(surface, &[point], 1e-9).project(point, None).uv;
                self.descend(point, curve.project((uv / *scale).extend(0.0)), f64::MIN, f64::MAX).0
            }
            _ => {
                let range = self.range();
                self.project_within(point, Span { start: range.min, end: range.max })
            }
        }
    }

    /// The parameter of the nearest point of a stretch of the curve.
    pub fn project_within(&self, point: DVec3, span: Span) -> f64 {
        let breaks = self.breaks(span.start.min(span.end), span.start.max(span.end));
        let steps = self.degree() + 1;
        let mut probes = Vec::with_capacity(breaks.len() * steps);
        for pair in breaks.windows(2) {
            let piece = Span { start: pair[0].0, end: pair[1].0 };
            probes.extend((0..steps).map(|i| piece.at(i as f64 / steps as f64)).map(|t| (t, self.point(t))));
        }
        let last = breaks[breaks.len() - 1].0;
        probes.push((last, self.point(last)));

        // Chords are tried from the nearest, for as long as their arcs could come nearer still.
        let mut chords: Vec<(f64, f64, usize)> = (probes.windows(2).enumerate())
            .map(|(i, pair)| {
                let chord = pair[1].1 - pair[0].1;
                let share = segment::nearest_share([pair[0].1, pair[1].1], point);
                (point.distance(pair[0].1 + chord * share) - chord.length() / 4.0, share, i)
            })
            .collect();
        chords.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (span.start, f64::INFINITY);
        for &(least, share, i) in chords.iter().take(16) {
            if least >= best.1 {
                break;
            }
            let piece = Span { start: probes[i].0, end: probes[i + 1].0 };
            let found = self.descend(point, piece.at(share), piece.start, piece.end);
            if found.1 < best.1 {
                best = found;
            }
        }
        best.0
    }

    /// Newton's method with halving, between limits. Returns the parameter and the distance.
    fn descend(&self, point: DVec3, start: f64, min: f64, max: f64) -> (f64, f64) {
        let mut best = (start, f64::INFINITY);
        let mut t = start;
        for _ in 0..40 {
            let [p, d1, d2] = self.derivatives(t);
            let (gap, speed_sq) = (point - p, d1.length_squared());
            if gap.length() > best.1 {
                if gap.length() - best.1 < 1e-13 * (1.0 + best.1) {
                    break;
                }
                t = (t + best.0) / 2.0;
                continue;
            }
            best = (t, gap.length());
            let next = (t + gap.dot(d1) / (speed_sq - gap.dot(d2)).max(speed_sq / 4.0)).max(min).min(max);
            if speed_sq == 0.0 || (next - t).powi(2) * speed_sq < 1e-22 {
                break;
            }
            t = next;
        }
        best
    }

    /// The stretch from one point of the curve to another.
    ///
    /// On a closed curve `forward` says which way round, and points that coincide give the whole curve.
    /// On an open curve there is only one way, whatever `forward` says.
    pub fn span_between(&self, from: DVec3, to: DVec3, forward: bool) -> Span {
        let range = self.range();
        let whole = if forward {
            Span { start: range.min, end: range.max }
        } else {
            Span { start: range.max, end: range.min }
        };
        let bounded = range.is_finite() && !matches!(self, Self::Circle { .. });
        let find = |point: DVec3, likely: f64| {
            if bounded && self.point(likely).distance_squared(point) < 1e-14 {
                likely
            } else {
                self.project(point)
            }
        };
        let (start, end) = (find(from, whole.start), find(to, whole.end));
        let Some(period) = range.period() else {
            // One vertex at both ends of a spline that its exporter left slightly open.
            let gap = |t: f64| self.point(t).distance(from);
            let is_loop =
                from == to && bounded && gap(range.min).max(gap(range.max)) < 0.1 * gap(whole.at(0.5));
            return if is_loop { whole } else { Span { start, end } };
        };
        let sign = if forward { 1.0 } else { -1.0 };
        let sweep = ((end - start) * sign).rem_euclid(period);
        let sweep = if from == to || sweep < period * 1e-10 { period } else { sweep };
        Span { start, end: start + sweep * sign }
    }
}
