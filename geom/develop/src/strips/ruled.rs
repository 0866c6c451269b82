//! Ruled strips: Elber, "Model fabrication using surface layout projection", 1995.
//!
//! A band is halved until its control points lie within the tolerance of those of the ruled surface between its
//! sides. The paper takes the rails' error for that of the triangles; here each quadrangle's twist counts too.

use glam::{DVec2, DVec3, DVec4, dvec2};
use planish_kernel::search::{greatest, greatest_by};
use planish_kernel::{Knots, Lines, Surface, segment, tangent_step};
use planish_model::{Cancelled, Progress};

use super::{MOST_STRIPS, ways};
use crate::Direction;
use crate::chart::Chart;
use crate::ladder::{Knot, Ladder};
use crate::numeric::{mix, refine, steps};
use crate::region::Region;
use crate::sheet::{Band, Panel, Ruling, Sheet};

/// The most quadrangles of all strips of a face.
const MOST_QUADS: usize = 100_000;

/// A chord's sag as a share of its length, at which its curve turns by 4°.
const SAG_SHARE: f64 = 0.009;

/// A band's control points in the model's coordinates, with a row along t for each along s, and the knots along s.
/// There are none unless every row has the same weights but for a factor.
fn net(chart: &Chart, from: f64, to: f64) -> Option<(Vec<Vec<DVec4>>, Knots)> {
    let (band, along) = (chart.band(from, to)?, usize::from(chart.swapped));
    let placed =
        |control: &DVec4| chart.placement.transform_point3(control.truncate() / control.w).extend(control.w);
    let rows: Vec<Vec<DVec4>> =
        Lines::of_surface(&band, 1 - along).rows.iter().map(|row| row.iter().map(placed).collect()).collect();
    let is_like = |row: &Vec<DVec4>| {
        let mut ratios =
            row.iter().zip(&rows[0]).map(|(control, first)| control.w * rows[0][0].w / (first.w * row[0].w));
        ratios.all(|ratio| (ratio - 1.0).abs() < 1e-9)
    };
    rows.iter().all(is_like).then(|| band.knots()[along].clone()).map(|knots| (rows, knots))
}

/// The paper's bound, with the ruled surface's speed taken from the longest row or the middle one, whichever is less.
fn bound(rows: &[Vec<DVec4>]) -> f64 {
    let ends = |row: &[DVec4]| (row[0].truncate(), row[row.len() - 1].truncate());
    let with_speed_of = |model: &Vec<DVec4>| {
        let (from, to) = ends(model);
        let shares: Vec<f64> =
            model.iter().map(|control| segment::nearest_share([from, to], control.truncate())).collect();
        greatest(rows.iter().flat_map(|row| {
            let (from, to) = ends(row);
            let evenly = shares.iter().map(move |&share| from.lerp(to, share));
            row.iter().zip(evenly).map(|(control, point)| control.truncate().distance(point))
        }))
    };
    let longest = greatest_by(rows, |row| ends(row).0.distance(ends(row).1));
    longest.into_iter().chain(rows.get(rows.len() / 2)).map(with_speed_of).fold(f64::INFINITY, f64::min)
}

/// The sampled distance from a band to its ruled surface.
fn sampled(chart: &Chart, along: &[f64], from: f64, to: f64) -> f64 {
    greatest(along.iter().flat_map(|&s| {
        let ends = [chart.at(s, from), chart.at(s, to)];
        (1..8).map(move |k| segment::distance(ends, chart.at(s, mix(from, to, f64::from(k) / 8.0))))
    }))
}

fn places_along(chart: &Chart) -> Vec<f64> {
    Vec::from_iter(steps(0.0, 1.0, (4 * chart.breaks(0).len()).clamp(16, 96)))
}

/// The values of t that part the strips.
fn cuts(chart: &Chart, tolerance_mm: f64, progress: &Progress) -> Vec<f64> {
    let along = places_along(chart);
    refine(chart.creases(1), MOST_STRIPS, |from, to| {
        if progress.check().is_err() {
            return 0.0;
        }
        // A third of the tolerance is left for the triangles. The bound nearly always leaves more.
        let measured = 1.5 * sampled(chart, &along, from, to);
        let proven = || net(chart, from, to).map_or(0.0, |(rows, _)| bound(&rows));
        (if measured <= 1e-5 * tolerance_mm { measured } else { measured.max(proven()) }) / tolerance_mm
    })
}

/// About the fewest strips that could keep a tolerance, from so few bands that it costs next to nothing.
pub(crate) fn fewest_strips(region: &Region, tolerance_mm: f64, direction: Option<Direction>) -> f64 {
    const BANDS: usize = 64;
    let count = |Region { chart, .. }: Region| {
        let along = places_along(&chart);
        let excess = |from: f64, to: f64| sampled(&chart, &along, from, to) / tolerance_mm;
        // A band's error falls with the square of its width.
        refine(chart.creases(1), BANDS, excess).windows(2).map(|ends| excess(ends[0], ends[1]).sqrt()).sum()
    };
    ways(region, direction).into_iter().map(count).fold(f64::INFINITY, f64::min)
}

/// Triangles within `limit` of the ruled surface between two values of t.
fn ladder(region: &Region, [from, to]: [f64; 2], limit: f64, most: usize) -> Ladder {
    let chart = &region.chart;
    let excess = |left: f64, right: f64| {
        let [[a, b], [c, d]] = [from, to].map(|t| [chart.at(left, t), chart.at(right, t)]);
        let twist = (a - b - c + d).dot((d - a).cross(c - b).normalize_or_zero()).abs() / 4.0;
        // Rulings that cross make a bow, which triangles miss even if it is flat.
        let twist = if (b - a).dot(d - c) < 0.0 { (a - b - c + d).length() / 4.0 } else { twist };
        let rail = |(t, start, end): (f64, DVec3, DVec3)| {
            let points = [0.25, 0.5, 0.75].map(|share| (chart.at(mix(left, right, share), t), share));
            let slip = greatest(points.map(|(point, share)| point.distance(start.lerp(end, share))));
            let sag = greatest(points.map(|(point, _)| segment::distance([start, end], point)));
            ((slip + twist) / limit).max(sag / (SAG_SHARE * start.distance(end)).max(0.02 * limit))
        };
        greatest([(from, a, b), (to, c, d)].map(rail))
    };
    let breaks = chart.breaks(0);
    let starts =
        if breaks.len() > 64 { chart.creases(0) } else { breaks.iter().map(|knot| knot.0).collect() };
    let mut bridges: Vec<[Knot; 2]> = Vec::new();
    for s in refine(starts, most, excess) {
        let [p, q] = [from, to].map(|t| Knot::on(chart, dvec2(s, t)));
        if let Some(&[a, b]) = bridges.last() {
            // Where the diagonals are alike, rounding must not choose between them.
            let falls = p.point.distance(b.point) <= 1.000_001 * a.point.distance(q.point);
            bridges.push(if falls { [p, b] } else { [a, q] });
        }
        bridges.push([p, q]);
    }
    Ladder::new(bridges, region.outward)
}

pub(crate) fn strips(
    region: &Region,
    tolerance_mm: f64,
    direction: Option<Direction>,
    progress: &Progress,
) -> Result<Vec<Band>, Cancelled> {
    let with_cuts = |way: Region| (cuts(&way.chart, tolerance_mm, progress), way);
    let fewest = ways(region, direction).into_iter().map(with_cuts).min_by_key(|way| way.0.len());
    let Some((cuts, region)) = fewest else { return Ok(Vec::new()) };
    let along = places_along(&region.chart);
    let strip = |pair: &[f64]| {
        progress.check()?;
        let (ends, error) = ([pair[0], pair[1]], sampled(&region.chart, &along, pair[0], pair[1]));
        let limit = (0.9 * tolerance_mm - error).clamp(0.0, 0.4 * tolerance_mm).max(0.25 * error);
        let ladder = ladder(&region, ends, limit, (MOST_QUADS / cuts.len()).min(8192));
        let loops = ladder.trims(&region, tolerance_mm.max(error));
        let sheet = Box::new(RuledStrip { ladder, chart: region.chart.clone(), ends });
        Ok(Band { sheet, loops, segments: Vec::new(), kink_rad: 0.0 })
    };
    cuts.windows(2).map(strip).collect()
}

/// A ladder that stands for the ruled surface between two lines of a chart.
struct RuledStrip {
    ladder: Ladder,
    chart: Chart,
    ends: [f64; 2],
}

impl Sheet for RuledStrip {
    fn columns(&self) -> usize {
        self.ladder.columns()
    }

    fn ruling(&self, x: f64) -> Ruling {
        self.ladder.ruling(x)
    }

    fn has_level_lines(&self) -> bool {
        false
    }

    fn panels(&self) -> Vec<Panel> {
        let surface = net(&self.chart, self.ends[0], self.ends[1]).and_then(|(rows, knots)| {
            let rail = |k: usize| rows.iter().map(|row| row[k].truncate().extend(1.0) * row[0].w).collect();
            let rails = Lines { knots, rows: vec![rail(0), rail(rows[0].len() - 1)] };
            rails.surface(0, &Knots::clamped(1, &[0.0, 1.0]).ok()?).ok()
        });
        // A closed ring becomes two faces, which have no seam edge.
        let is_ring = surface.as_ref().is_some_and(|spline| spline.is_closed()[0]);
        let halves = is_ring.then(|| (self.columns() / 4 * 2).max(1));
        let panel = |end: usize| {
            Some(Panel { end, surface: Surface::Nurbs(surface.clone()?), begins_segment: false })
        };
        halves.into_iter().chain([self.columns()]).filter_map(panel).collect()
    }

    fn exact_place(&self, xy: DVec2) -> DVec2 {
        let (mut place, point) = (dvec2(self.ladder.place(xy).x, xy.y), self.ruling(xy.x).point(xy.y));
        for _ in 0..if xy.y.fract() == 0.0 || xy.x.fract() == 0.0 && place.x.fract() == 0.0 { 0 } else { 3 } {
            let [[p, dp, _], [q, dq, _]] = self.ends.map(|t| self.chart.tangents(dvec2(place.x, t)));
            place = (place + tangent_step(point - p.lerp(q, place.y), dp.lerp(dq, place.y), q - p))
                .clamp(DVec2::ZERO, DVec2::ONE);
        }
        place
    }

    fn exact_point(&self, place: DVec2) -> DVec3 {
        self.chart.at(place.x, self.ends[0]).lerp(self.chart.at(place.x, self.ends[1]), place.y)
    }
}
