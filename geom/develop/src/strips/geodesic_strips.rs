//! Strips between geodesics: Liu, Lai and Hu, "Stripification of free-form surfaces with global error bounds for
//! developable approximation", 2009.
//!
//! Each cut is held as its t over s, so that cuts cannot cross. A geodesic that nears its neighbour or the border is
//! bent away from it. A strip is divided only when more points on its rails do not help.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::search::greatest;
use planish_kernel::triangle;
use planish_model::{Cancelled, Progress};

use super::bridges::{bridges, tangents};
use super::geodesic::geodesic;
use super::sampling::{best_points, fewest_points};
use super::{MOST_STRIPS, ways};
use crate::chart::Chart;
use crate::ladder::{Knot, Ladder};
use crate::numeric::{index_of, mix, read, refine, steps};
use crate::region::Region;
use crate::sheet::{Band, Sheet};
use crate::{Bridging, Options};

/// The segments of a geodesic, and of a cut.
const SEGMENTS: usize = 48;

/// A cut keeps this share of its even spacing from its neighbour, so that no strip narrows to nothing.
const LEAST_WIDTH: f64 = 0.3;

/// The most points of a rail.
const MOST_POINTS: usize = 400;

/// The weights of a triangle's corners at which its error is measured.
const PROBES: [[f64; 3]; 7] = [
    [1.0 / 3.0; 3],
    [0.5, 0.5, 0.0],
    [0.0, 0.5, 0.5],
    [0.5, 0.0, 0.5],
    [0.25, 0.75, 0.0],
    [0.75, 0.25, 0.0],
    [0.25, 0.25, 0.5],
];

/// t at even steps of s, and the values of s at which it is sampled.
#[derive(Clone)]
struct Cut {
    heights: Vec<f64>,
    samples: Vec<f64>,
}

struct Stripper<'a> {
    region: &'a Region,
    tolerance_mm: f64,
    bridging: Bridging,
    creases: Vec<f64>,
}

/// A curve through heights at even steps, by Catmull and Rom's cubics.
fn height(heights: &[f64], s: f64) -> f64 {
    let index = s * SEGMENTS as f64;
    let k = (index as usize).min(SEGMENTS - 1);
    let (from, to) = (heights[k], heights[k + 1]);
    let share = index - k as f64;
    let slopes = [
        if k > 0 { (to - heights[k - 1]) / 2.0 } else { to - from },
        if k + 2 <= SEGMENTS { (heights[k + 2] - from) / 2.0 } else { to - from },
    ];
    let bulge = share * (1.0 - share) * mix(slopes[0] - (to - from), (to - from) - slopes[1], share);
    (from + (to - from) * share + bulge).clamp(0.0, 1.0)
}

/// The geodesic between the two ends at these values of t, as t over s, if one is found that does not turn back.
fn heights(chart: &Chart, [from, to]: [f64; 2]) -> Option<Vec<f64>> {
    let rising = |places: &Vec<DVec2>| places.is_sorted_by(|a, b| a.x < b.x);
    let places = geodesic(chart, dvec2(0.0, from), dvec2(1.0, to), SEGMENTS).filter(rising)?;
    let (along, heights): (Vec<f64>, Vec<f64>) = places.iter().map(|st| (st.x, st.y)).unzip();
    Some(steps(0.0, 1.0, SEGMENTS).map(|s| read(&heights, index_of(&along, s), mix)).collect())
}

impl Stripper<'_> {
    fn cut(&self, heights: Vec<f64>) -> Cut {
        let curve = |s: f64| self.region.chart.at(s, height(&heights, s));
        let mut samples = fewest_points(&curve, self.tolerance_mm);
        if samples.len() > MOST_POINTS {
            samples =
                steps(0.0, (samples.len() - 1) as f64, MOST_POINTS).map(|k| read(&samples, k, mix)).collect();
        }
        samples.extend(&self.creases);
        samples.sort_by(f64::total_cmp);
        samples.dedup_by(|a, b| *a - *b < 1e-7);
        // The error is measured at equal parameters, so uneven speed counts as well as bending.
        let slip = |from: f64, to: f64| curve(from.midpoint(to)).distance(curve(from).midpoint(curve(to)));
        let samples = refine(samples, MOST_POINTS, |from, to| 4.0 * slip(from, to) / self.tolerance_mm);
        Cut { heights, samples }
    }

    /// The best triangles between two cuts, and their greatest distance from the surface at the same parameters.
    fn ladder(&self, cuts: &[Cut; 2]) -> (Ladder, f64) {
        let chart = &self.region.chart;
        let knots = cuts.each_ref().map(|cut| {
            Vec::from_iter(cut.samples.iter().map(|&s| Knot::on(chart, dvec2(s, height(&cut.heights, s)))))
        });
        let points = knots.each_ref().map(|rail| Vec::from_iter(rail.iter().map(|knot| knot.point)));
        let along = points.each_ref().map(|rail| tangents(rail));
        let measured = |path: &[[usize; 2]]| {
            let ladder = Ladder::along([&knots[0], &knots[1]], path, self.region.outward);
            let error = |column: usize| {
                let (corners, _) = ladder.triangle(column);
                greatest(PROBES.map(|weights| {
                    let on_surface =
                        chart.point(triangle::at(corners.map(|knot| knot.place), weights.into()));
                    on_surface.distance(triangle::at(corners.map(|knot| knot.point), weights.into()))
                }))
            };
            let error = greatest((0..ladder.columns()).map(error));
            (ladder, error)
        };
        let best = measured(&bridges([&points[0], &points[1]], [&along[0], &along[1]], self.bridging).0);
        if best.1 <= self.tolerance_mm {
            return best;
        }
        // Beside a pole, or where the parameters are sheared, bridges that are best in space cut across the chart.
        let places =
            knots.each_ref().map(|rail| Vec::from_iter(rail.iter().map(|knot| DVec3::X * knot.place.x)));
        let square = measured(&bridges([&places[0], &places[1]], [&[], &[]], Bridging::Length).0);
        if square.1 < best.1 { square } else { best }
    }

    /// As [`Self::ladder`], with more points on the rails for as long as that helps.
    fn strip(&self, cuts: &[Cut; 2]) -> (Ladder, f64) {
        let (mut best, mut finer) = (self.ladder(cuts), cuts.clone());
        while best.1 > self.limit() && finer.iter().all(|cut| cut.samples.len() < MOST_POINTS / 2) {
            let longest =
                greatest(finer.iter().flat_map(|cut| cut.samples.windows(2).map(|pair| pair[1] - pair[0])));
            for cut in &mut finer {
                let excess = |from: f64, to: f64| (to - from) / (0.55 * longest);
                cut.samples = refine(std::mem::take(&mut cut.samples), MOST_POINTS, excess);
            }
            match self.ladder(&finer) {
                next if next.1 < 0.75 * best.1 => best = next,
                _ => break,
            }
        }
        best
    }

    /// The probes may miss the greatest error by a little.
    fn limit(&self) -> f64 {
        0.9 * self.tolerance_mm
    }
}

/// The values of t at the two ends of each cut.
fn ends(chart: &Chart, samples: [Vec<f64>; 2]) -> Vec<[f64; 2]> {
    let segments = (samples[0].len().max(samples[1].len()) - 1).min(MOST_STRIPS / 2);
    let [first, last] = [0, 1].map(|side| match samples[side].len() == segments + 1 {
        true => samples[side].clone(),
        false => best_points(&|t| chart.at(side as f64, t), segments, &samples[side]),
    });
    first.into_iter().zip(last).map(|(from, to)| [from, to]).collect()
}

/// The strips, and for how many cuts no geodesic was found, so that they are straight lines of the chart.
pub(crate) fn strips(
    region: &Region,
    tolerance_mm: f64,
    &Options { direction, bridging, .. }: &Options,
    progress: &Progress,
) -> Result<(Vec<Band>, usize), Cancelled> {
    let sampled =
        |way: Region| ([0.0, 1.0].map(|s| fewest_points(&|t| way.chart.at(s, t), tolerance_mm)), way);
    let count = |(samples, way): &([Vec<f64>; 2], Region)| {
        // Two poles need no points at all, which says nothing of the face between them.
        let middle = fewest_points(&|t| way.chart.at(0.5, t), tolerance_mm).len();
        (samples[0].len().max(samples[1].len()).max(middle / 2), middle)
    };
    let Some((samples, region)) = ways(region, direction).into_iter().map(sampled).min_by_key(count) else {
        return Ok((Vec::new(), 0));
    };
    let stripper = Stripper { region: &region, tolerance_mm, bridging, creases: region.chart.creases(0) };

    // No geodesic is sought across a crease: each crease is a cut, and the strips between them are halved.
    let creases = region.chart.creases(1);
    let is_creased = creases.len() > 2;
    let ends =
        if is_creased { creases.iter().map(|&t| [t; 2]).collect() } else { ends(&region.chart, samples) };
    let mut cuts = vec![stripper.cut(vec![0.0; SEGMENTS + 1])];
    let mut not_found = 0;
    for pair in ends.windows(2).take(ends.len() - 2) {
        progress.check()?;
        let found =
            if is_creased { Some(vec![pair[1][0]; SEGMENTS + 1]) } else { heights(&region.chart, pair[1]) };
        not_found += usize::from(found.is_none());
        let mut course = found.unwrap_or_else(|| steps(pair[1][0], pair[1][1], SEGMENTS).collect());
        let last = &cuts[cuts.len() - 1].heights;
        for ((height, below), s) in course.iter_mut().zip(last).zip(steps(0.0, 1.0, SEGMENTS)) {
            let [before, even] = [pair[0], pair[1]].map(|[from, to]| mix(from, to, s));
            *height = height.max(below + LEAST_WIDTH * (even - before)).min(1.0 - LEAST_WIDTH * (1.0 - even));
        }
        cuts.push(stripper.cut(course));
    }
    cuts.push(stripper.cut(vec![1.0; SEGMENTS + 1]));

    let made = |sides: [Cut; 2]| progress.check().map(|()| (stripper.strip(&sides), sides));
    let strips = cuts.windows(2).map(|pair| made([pair[0].clone(), pair[1].clone()]));
    let mut strips = strips.collect::<Result<Vec<_>, _>>()?;
    while let Some(worst) = (0..strips.len()).max_by(|&a, &b| strips[a].0.1.total_cmp(&strips[b].0.1))
        && strips[worst].0.1 > stripper.limit()
        && strips.len() < MOST_STRIPS
    {
        let [below, above] = strips[worst].1.clone();
        let middle =
            stripper.cut(below.heights.iter().zip(&above.heights).map(|(a, b)| a.midpoint(*b)).collect());
        strips.splice(worst..=worst, [made([below, middle.clone()])?, made([middle, above])?]);
    }
    let band = |((ladder, error), _): ((Ladder, f64), [Cut; 2])| {
        progress.check()?;
        Ok(Band { loops: ladder.trims(&region, tolerance_mm.max(error)), ..ladder.whole() })
    };
    Ok((strips.into_iter().map(band).collect::<Result<_, Cancelled>>()?, not_found))
}
