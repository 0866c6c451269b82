//! Curves made of stretches of other curves.

use std::sync::Arc;

use glam::DVec3;

use crate::nurbs::CLOSURE;
use crate::{Curve, Range, Span};

/// A directed stretch of a curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// The whole curve.
    pub curve: Arc<Curve>,
    /// The part of it that is used.
    pub span: Span,
}

/// Segments end to end. The parameter starts at 0 and moves as fast as each segment's own.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    segments: Vec<Segment>,
    /// The parameter at which each segment starts.
    starts: Vec<f64>,
    pub(crate) range: Range,
    pub(crate) degree: usize,
}

impl From<Vec<Segment>> for Chain {
    fn from(segments: Vec<Segment>) -> Self {
        let mut width = 0.0;
        let advance = |segment: &Segment| {
            let start = width;
            width += segment.span.width();
            start
        };
        let starts = segments.iter().map(advance).collect();
        let closed = segments.first().zip(segments.last()).is_some_and(|(first, last)| {
            let start = first.curve.point(first.span.start);
            let reach =
                segments.iter().map(|s| s.curve.point(s.span.at(0.4)).distance(start)).fold(0.0, f64::max);
            last.curve.point(last.span.end).distance(start) < CLOSURE * reach
        });
        let degree = segments.iter().map(|segment| segment.curve.degree()).max().unwrap_or(1);
        Self { segments, starts, range: Range::new((0.0, width), closed), degree }
    }
}

impl Chain {
    /// The segments in order.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub(crate) fn derivatives(&self, t: f64) -> [DVec3; 3] {
        let exceeded = self.range.period().filter(|period| t < 0.0 || t > *period);
        let t = exceeded.map_or(t, |period| t.rem_euclid(period));
        let index = self.starts.partition_point(|&start| start <= t).saturating_sub(1);
        let Some(Segment { curve, span }) = self.segments.get(index) else { return [DVec3::ZERO; 3] };
        let sign = (span.end - span.start).signum();
        let [point, d1, d2] = curve.derivatives(span.start + (t - self.starts[index]) * sign);
        [point, d1 * sign, d2]
    }

    pub(crate) fn breaks(&self) -> impl Iterator<Item = (f64, bool)> {
        self.segments.iter().zip(&self.starts).flat_map(|(Segment { curve, span }, start)| {
            let mut inner = curve.breaks(span.start.min(span.end), span.start.max(span.end));
            if span.end < span.start {
                inner.reverse();
            }
            inner.into_iter().map(move |(t, kink)| (start + (t - span.start).abs(), kink))
        })
    }
}
