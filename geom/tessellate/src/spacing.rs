//! Steps of at most a given length, along edges and over faces.

use glam::{BVec2, DVec2, DVec3};
use planish_kernel::search::greatest;
use planish_kernel::{Curve, Span, Surface};

use crate::edge::{Samples, turn_between};
use crate::march::MAX_STEPS;
use crate::options::{Method, Target};
use crate::steps::{Lines, Steps};

/// Each step that the tolerance asks for is probed in so many parts.
const PROBES: usize = 8;

/// Rising or falling parameters, each with how many steps are due up to it.
type Tally = Vec<(f64, f64)>;

/// `due` gives the steps for a stretch of one span, which is a share of that span.
fn tally(stops: &[f64], due: impl Fn(usize, Span, f64) -> f64) -> Tally {
    let parts = PROBES.max(64 / stops.len());
    let mut tally = vec![(stops[0], 0.0)];
    for (index, part) in (0..stops.len() - 1).flat_map(|index| (1..=parts).map(move |part| (index, part))) {
        let whole = Span { start: stops[index], end: stops[index + 1] };
        let (start, so_far) = tally[tally.len() - 1];
        let end = if part == parts { whole.end } else { whole.at(part as f64 / parts as f64) };
        tally.push((end, so_far + due(index, Span { start, end }, 1.0 / parts as f64).max(1e-12)));
    }
    tally
}

/// The parameters after the first that divide a tally into equal parts.
fn divide(tally: &Tally, count: usize) -> impl Iterator<Item = f64> {
    let (end, total) = tally[tally.len() - 1];
    let inner = (1..count).map(move |k| {
        let wanted = total * k as f64 / count as f64;
        let next = tally.partition_point(|entry| entry.1 < wanted).clamp(1, tally.len() - 1);
        Span { start: tally[next - 1].0, end: tally[next].0 }
            .at((wanted - tally[next - 1].1) / (tally[next].1 - tally[next - 1].1))
    });
    inner.chain([end])
}

/// The samples of an edge, as the target's method wants them.
pub(crate) fn sample_edge(curve: &Curve, span: Span, ends: [DVec3; 2], target: &Target) -> Samples {
    let fewest = Samples::fewest(curve, span, ends, target);
    let even = (target.method == Method::Isotropic && span.width().is_normal())
        .then(|| even_samples(curve, &fewest, target));
    even.filter(|even| even.points.iter().all(|point| point.is_finite())).unwrap_or(fewest)
}

/// The edge in segments of about the target's edge length, and shorter where `coarse` had to be.
fn even_samples(curve: &Curve, coarse: &Samples, target: &Target) -> Samples {
    let (stops, last) = (&coarse.parameters, coarse.parameters.len() - 1);
    let is_kink = |&k: &usize| {
        let [before, after] = [k - 1, k + 1]
            .map(|other| curve.tangent(stops[k] + 1e-5 * (stops[other] - stops[k]))[1].normalize_or_zero());
        turn_between(before, after) > crate::march::KINK
    };
    let ends = Vec::from_iter([0].into_iter().chain((1..last).filter(is_kink)).chain([last]));
    let mut parameters = vec![stops[0]];
    for run in ends.windows(2).map(|pair| &stops[pair[0]..=pair[1]]) {
        let tally = tally(run, |_, span, share| {
            (curve.point(span.start).distance(curve.point(span.end)) / target.edge).max(share)
        });
        let count = (tally[tally.len() - 1].1.round() as usize).min(MAX_STEPS).max(run.len() - 1);
        parameters.extend(divide(&tally, count));
    }
    let mut samples = Samples::at(curve, parameters);
    for _ in 0..12 {
        let errors = Vec::from_iter(samples.spots(curve).map(|spot| spot.error));
        samples.error = errors.iter().copied().fold(0.0, f64::max);
        let coarse = errors.iter().zip(0..).filter(|segment| *segment.0 > target.tolerance);
        if !samples.split(curve, coarse.map(|segment| samples.segment(segment.1).at(0.5)).collect()) {
            break;
        }
    }
    let end = samples.points.len() - 1;
    (samples.points[0], samples.points[end]) = (coarse.points[0], coarse.points[last]);
    samples
}

/// Steps whose cells are no longer than the target's edge length: at equal parameters for a grid, and else by length.
pub(crate) fn respace(steps: Steps, surface: &Surface, target: &Target) -> Steps {
    if !matches!(target.method, Method::Grid | Method::Isotropic)
        || steps.lines.iter().any(|lines| lines.at.len() < 2)
    {
        return steps;
    }
    let (min, max) = steps.extent();
    let lines = [0, 1].map(|axis| {
        let Lines { at, creases } = &steps.lines[axis];
        let due = |index: usize, span: Span, share: f64| {
            let length = |across: f64| {
                let along = BVec2::new(axis == 0, axis == 1);
                let on_lane =
                    |t: f64| surface.point(DVec2::select(along, DVec2::splat(t), min.lerp(max, across)));
                on_lane(span.start).distance(on_lane(span.end))
            };
            let longest = [0.0, 0.25, 0.5, 0.75, 1.0].map(length).into_iter().fold(0.0, f64::max);
            (longest / target.edge).max(share * (at[index + 1].1 - at[index].1))
        };
        let whole = tally(&Vec::from_iter(at.iter().map(|line| line.0)), due);
        let (total, width) = (whole[whole.len() - 1].1, max[axis] - min[axis]);
        let densest =
            greatest(whole.windows(2).map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0)));
        // What one tight place asks beyond this is left to refinement.
        let cells = if target.method == Method::Grid { (densest * width).min(3.0 * total) } else { total };
        let count = ((cells - 1e-6).ceil() as usize).clamp(1, MAX_STEPS);
        let tally =
            if target.method == Method::Grid { vec![(min[axis], 0.0), (max[axis], 1.0)] } else { whole };
        let scale = if target.method == Method::Grid { 1.0 } else { cells / count as f64 };
        let stops = [min[axis]].into_iter().chain(divide(&tally, count));
        let even = stops.zip(0..).map(|(t, k)| (t, f64::from(k) * scale));
        let mut lines = Lines { at: even.collect(), creases: creases.clone() };
        let folds = Vec::from_iter(creases.iter().map(|&crease| (crease, lines.stretch(crease))));
        let is_clear = |place: f64| folds.iter().all(|fold| (fold.1 - place).abs() > 0.3 * scale);
        lines.at.retain(|line| line.0 == min[axis] || line.0 == max[axis] || is_clear(line.1));
        lines.at.extend(folds);
        lines.at.sort_by(|a, b| a.0.total_cmp(&b.0));
        lines.at.dedup_by(|next, line| next.0 <= line.0);
        lines
    });
    Steps { lines }
}
