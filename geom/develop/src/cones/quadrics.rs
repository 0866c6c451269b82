//! A ruled face as a spline of quadric cones: the two planes for Yang's method, and the sheet that its arcs make.
//!
//! The cones are not right circular, so they unroll as many flat quadrangles between their rulings.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::search::{extremes, greatest};
use planish_kernel::{Frame, Knots, NurbsSurface, Surface, angle_between, point_text, segment};
use planish_model::Progress;

use super::conics::{FatArc, fit_fat_arcs};
use crate::error::Fault;
use crate::ladder::{Knot, Ladder};
use crate::numeric::{index_of, mix, read, refine, spread, steps};
use crate::rulings::Rulings;
use crate::sheet::{Band, Panel, Ruling, Sheet, TRIM_SHARE, carry, foot};
use crate::{Method, Segment, SegmentKind};

/// Rulings must rise through the planes by at least this sine.
const LEAST_RISE: f64 = 0.1;

/// The rulings by which the planes are chosen.
const PROBES: usize = 64;

struct Quadrics {
    ladder: Ladder,
    arcs: Vec<FatArc>,
    /// The column after each arc's last.
    ends: Vec<usize>,
    /// The first plane, and how far above it the second is.
    frame: Frame,
    height: f64,
}

/// The line of a sheet at one y.
struct Level<'a>(&'a Quadrics, f64);

impl Sheet for Level<'_> {
    fn columns(&self) -> usize {
        self.0.columns()
    }

    fn ruling(&self, x: f64) -> Ruling {
        Ruling { limits: [self.1; 2], ..self.0.ruling(x) }
    }
}

/// The normal of the planes: that of the rails if they lie in parallel ones, else the direction that the rulings
/// stay nearest to.
fn upward(lines: &[[DVec3; 2]], size: f64) -> (DVec3, f64) {
    let ways: Vec<DVec3> = lines.iter().filter_map(|[from, to]| (*to - *from).try_normalize()).collect();
    let worst = |up: DVec3| ways.iter().copied().min_by(|a, b| a.dot(up).total_cmp(&b.dot(up))).unwrap_or(up);
    let rated = |up: DVec3| (up, worst(up).dot(up));
    let centres = [0, 1].map(|k| lines.iter().map(|line| line[k]).sum::<DVec3>() / lines.len() as f64);
    let arms = |line: &[DVec3; 2]| [0, 1].map(|k| (line[k] - centres[k], 1.0 / lines.len() as f64));
    let [(flatness, normal), (width, _), _] = spread(lines.iter().flat_map(arms));
    let of_rails = rated(normal * 1f64.copysign(normal.dot(centres[1] - centres[0])));
    if flatness.sqrt() < 1e-6 * size && width.sqrt() > 1e-4 * size && of_rails.1 > LEAST_RISE {
        return of_rails;
    }
    let mean = ways.iter().sum::<DVec3>() / ways.len() as f64;
    let centre = (2..400).fold(mean, |centre, k| centre.lerp(worst(centre), 1.0 / f64::from(k)));
    rated(centre.normalize_or(DVec3::Z))
}

/// A spline for each smooth run of a ruled face. `instead` is what suits it if this does not.
pub(crate) fn splines(
    rulings: &Rulings,
    tolerance_mm: f64,
    instead: Method,
    progress: &Progress,
) -> Result<Vec<Band>, Fault> {
    let region = &rulings.region;
    let unsuited = |reason: &str| Err(Fault::Unsuited(reason.into(), Some(instead)));
    let band = |run: [f64; 2]| {
        let line = |v: f64| rulings.line(mix(run[0], run[1], v));
        let lines: Vec<[DVec3; 2]> = steps(0.0, 1.0, PROBES).map(line).collect();
        let (up, rise) = upward(&lines, region.size);
        if rise < LEAST_RISE {
            return unsuited("has rulings that do not all cross one pair of parallel planes");
        }
        let loops = region.between(run);
        let [low, high] = extremes(loops.iter().flatten().map(|&st| region.chart.point(st).dot(up)));
        let meet = |[from, to]: [DVec3; 2], level: f64| {
            from + (to - from) * ((level - from.dot(up)) / (to - from).dot(up))
        };
        // Beyond an apex the rail runs backwards.
        let reversal = |level: f64| {
            lines.windows(2).find_map(|pair| {
                let [here, middle] =
                    [level, low.midpoint(high)].map(|level| meet(pair[1], level) - meet(pair[0], level));
                (here.dot(middle) < -1e-6 * middle.length_squared()).then(|| meet(pair[0], level))
            })
        };
        if let Some(point) = reversal(low).or(reversal(high)) {
            let at = point_text(point);
            return unsuited(&format!(
                "has rulings that cross near {at}, between the two planes that bound it"
            ));
        }
        let extended = |from: f64, by: f64| {
            let mut reaches = [1.0, 0.5, 0.25, 0.1].into_iter().map(|share| by * share);
            from + reaches.find(|reach| reversal(from + 1.2 * reach).is_none()).unwrap_or(0.0)
        };
        let levels = [extended(low, (low - high) / 3.0), extended(high, (high - low) / 3.0)];
        let (frame, height) = (Frame::new(meet(lines[0], levels[0]), Some(up), None), levels[1] - levels[0]);
        let rail = |k: usize, v: f64| frame.local(meet(line(v), levels[k])).truncate();
        let arcs = fit_fat_arcs(&rail, height, 0.85 * tolerance_mm, 0.25, progress)?;
        if arcs.is_empty() || !arcs.iter().all(|arc| arc.legs.iter().all(|leg| leg.is_finite())) {
            return unsuited("has rulings with no tangent plane");
        }
        let sheet = Quadrics::new(arcs, frame, height, rulings.line_is_outward(), tolerance_mm);

        let junctions: Vec<f64> = [0].iter().chain(&sheet.ends).map(|&x| x as f64).collect();
        let numbers: Vec<f64> =
            [0.0].into_iter().chain(sheet.arcs.iter().map(|arc| arc.ends[0].midpoint(arc.ends[1]))).collect();
        let locate = |st: DVec2| {
            let guess =
                read(&junctions, index_of(&numbers, (rulings.near(st) - run[0]) / (run[1] - run[0])), mix);
            let point = region.chart.point(st);
            // A point keeps its level, so that edges in the planes stay there.
            let level = Level(&sheet, (frame.local(point).z / height).clamp(0.0, 1.0));
            foot(&level, point, guess, 1e-4 * tolerance_mm).0
        };
        let loops = carry(&sheet, &loops, TRIM_SHARE * tolerance_mm, &locate);
        let segments =
            sheet.segments([low, high].map(|level| (level - levels[0]) / height), rulings.line_is_outward());
        let kink = |pair: &[FatArc]| angle_between(sheet.normal(&pair[0], 1), sheet.normal(&pair[1], 0));
        let kink_rad = greatest(sheet.arcs.windows(2).map(kink));
        Ok(Band { kink_rad, sheet: Box::new(sheet), loops, segments })
    };
    rulings.runs().into_iter().map(band).collect()
}

impl Quadrics {
    fn new(arcs: Vec<FatArc>, frame: Frame, height: f64, outward: bool, tolerance_mm: f64) -> Self {
        let knots = |index: usize, t: f64| {
            [0, 1].map(|k| Knot {
                point: frame.point(arcs[index].point(k, t).extend(height * k as f64)),
                place: dvec2(index as f64 + t, k as f64),
            })
        };
        // A chord's sag is this share of its length where its curve turns by 2°, or by 10° among very many arcs.
        let sag_share = if arcs.len() < 100 { 0.0044 } else { 0.022 };
        let (mut bridges, mut ends) = (vec![knots(0, 0.0)], Vec::new());
        for (index, arc) in arcs.iter().enumerate() {
            let excess = |from: f64, to: f64| {
                let [a, middle, b] = [from, from.midpoint(to), to]
                    .map(|t| (arc.offset(t) * arc.scales[0].max(arc.scales[1])).extend(0.0));
                segment::distance([a, b], middle)
                    / (sag_share * a.distance(b)).clamp(1e-3 * tolerance_mm, 0.05 * tolerance_mm)
            };
            bridges.extend(refine(vec![0.0, 1.0], 512, excess).into_iter().skip(1).map(|t| knots(index, t)));
            ends.push(bridges.len() - 1);
        }
        Self { ladder: Ladder::new(bridges, outward), arcs, ends, frame, height }
    }

    fn lifted(&self, arc: &FatArc, offset: DVec2, y: f64) -> DVec3 {
        let [a, b] = [0, 1].map(|k| arc.starts[k] + offset * arc.scales[k]);
        self.frame.point(a.lerp(b, y).extend(self.height * y))
    }

    /// The normal on an arc's first (0) or last ruling.
    fn normal(&self, arc: &FatArc, end: usize) -> DVec3 {
        let [from, to] = [0.0, 1.0].map(|y| self.lifted(arc, arc.offset(end as f64), y));
        let tangent = arc.tangents()[end];
        (self.frame.x * tangent.x + self.frame.y * tangent.y).cross(to - from)
    }

    fn segments(&self, levels: [f64; 2], outward: bool) -> Vec<Segment> {
        let segment = |(index, arc): (usize, &FatArc)| {
            let [first, last] =
                [index.checked_sub(1).map_or(0, |before| self.ends[before]), self.ends[index]];
            let turn = |x: usize| self.ruling(x as f64).flat[1].angle_to(self.ruling(x as f64 + 1.0).flat[1]);
            let ([start, end], apex) = (arc.tangents(), arc.scales[0] / (arc.scales[0] - arc.scales[1]));
            let sweep = start.angle_to(end);
            Segment {
                kind: if sweep.abs() < 1e-9 { SegmentKind::Plane } else { SegmentKind::Quadric },
                rulings: [0.0, 1.0].map(|t| levels.map(|y| self.lifted(arc, arc.offset(t), y))),
                apex: (apex.abs() < 1e6 && sweep.abs() >= 1e-9).then(|| self.lifted(arc, DVec2::ZERO, apex)),
                axis: None,
                half_angle_rad: None,
                sweep_rad: sweep.abs(),
                flat_angle_rad: (first..last).map(turn).sum::<f64>().abs(),
                radius_mm: None,
                up: (sweep < 0.0) == outward,
                weight: Some(arc.weight),
            }
        };
        self.arcs.iter().enumerate().map(segment).collect()
    }
}

impl Sheet for Quadrics {
    fn columns(&self) -> usize {
        self.ladder.columns()
    }

    fn ruling(&self, x: f64) -> Ruling {
        self.ladder.ruling(x)
    }

    fn panels(&self) -> Vec<Panel> {
        let panel = |(arc, &end): (&FatArc, &usize)| {
            let points = [DVec2::ZERO, arc.legs[0], arc.legs[1]]
                .map(|leg| [0.0, 1.0].map(|y| self.lifted(arc, leg, y)));
            let [u, v] = [2, 1].map(|degree| Knots::clamped(degree, &[0.0, 1.0]));
            let weights = [1.0, 1.0, arc.weight, arc.weight, 1.0, 1.0];
            let surface = NurbsSurface::new(u.ok()?, v.ok()?, points.as_flattened(), Some(&weights)).ok()?;
            Some(Panel { end, surface: Surface::Nurbs(surface), begins_segment: true })
        };
        self.arcs.iter().zip(&self.ends).map(panel).collect::<Option<_>>().unwrap_or_default()
    }

    fn exact_place(&self, xy: DVec2) -> DVec2 {
        self.ladder.place(xy)
    }

    fn exact_point(&self, place: DVec2) -> DVec3 {
        let index = (place.x as usize).min(self.arcs.len() - 1);
        self.lifted(&self.arcs[index], self.arcs[index].offset(place.x - index as f64), place.y)
    }
}
