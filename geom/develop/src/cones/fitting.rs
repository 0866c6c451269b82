//! Choosing the rulings of a spline of right circular cones.
//!
//! Inflections, flat stretches and the joints of the surface are always junctions. Between them, an interval is halved
//! until the measured distance from the face is small enough. Each interval starts where the one before really ended.

use glam::{DVec2, DVec3};
use planish_kernel::search::{extremes, greatest, last_true, least_by};
use planish_kernel::{angle_between, point_text};
use planish_model::Progress;

use super::element::{Element, Motion};
use super::joins::{cone_pair, even_pair, osculating_triple};
use super::spline::Spline;
use crate::error::Fault;
use crate::numeric::{index_of, mix, read, steps};
use crate::rulings::Rulings;
use crate::sheet::{Band, Sheet, TRIM_SHARE, carry, foot};

/// The most segments between two creases. A tolerance that needs more is not met.
const MOST_SEGMENTS: usize = 2048;

/// At 2° a chord is within 0.005% of its arc.
const COLUMN_RAD: f64 = std::f64::consts::PI / 90.0;

/// The most that the frame may turn within one interval.
const LONGEST_TURN_RAD: f64 = 1.6;

/// Of the tolerance: what the cones may use. The rest is for their triangles and trims.
const FIT_SHARE: f64 = 0.8;

/// Of the tolerance: a miss that is none.
const NOISE_SHARE: f64 = 1e-3;

struct Fitter<'a> {
    rulings: &'a Rulings,
    run: [f64; 2],
    tolerance_mm: f64,
    /// For osculating cones: how often an interval is halved before a pair may stand in for them.
    osculating: Option<u8>,
    first: Element,
    /// The segments so far, each with the heights between which the face lies.
    segments: Vec<(Motion, [f64; 2])>,
    /// The element at which the last of them starts.
    last_start: Element,
    /// The s at which each begins.
    starts: Vec<f64>,
}

impl Fitter<'_> {
    /// Just within the run, so that a crease gives this side's tangent plane.
    fn element(&self, s: f64) -> (Element, [DVec3; 2]) {
        self.rulings.element(s.min(self.run[1] - 1e-12).max(self.run[0] + 1e-12))
    }

    fn end(&self) -> Element {
        self.segments.last().map_or(self.first, |last| self.last_start.after(last.0))
    }

    /// The rulings that must be junctions.
    fn fixed_rulings(&self) -> Vec<f64> {
        let [from, to] = self.run;
        let mut cuts: Vec<f64> = self.rulings.joints().into_iter().filter(|s| from < *s && *s < to).collect();
        if cuts.len() > 32 {
            cuts.clear();
        }
        let side = |s: f64| {
            let bend = self.rulings.motion(s, self.run).bend * (to - from);
            i32::from(bend > 1e-6) - i32::from(bend < -1e-6)
        };
        let count = (8 * self.rulings.region.chart.breaks(0).len()).clamp(128, 2048);
        let sides: Vec<(f64, i32)> = steps(from, to, count).map(|s| (s, side(s))).collect();
        for pair in sides.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            let s = last_true(pair[0].0, pair[1].0, 24, |s| side(s) == pair[0].1);
            if [from, to].iter().chain(&cuts).all(|known| (known - s).abs() > 1e-3 * (to - from)) {
                cuts.push(s);
            }
        }
        cuts.extend(self.run);
        cuts.sort_by(f64::total_cmp);
        cuts
    }

    /// The distance from some rulings of the face to segments that start at the spline's end; infinite if one of
    /// them runs backwards or has its apex in the face.
    fn error(&self, motions: &[Motion], probes: &[(Element, [DVec3; 2])]) -> f64 {
        let heights = |element: &Element| {
            let gap = |probe: &(Element, [DVec3; 2])| element.distance(probe.0.point);
            let nearest = least_by(probes, gap).unwrap_or(&probes[0]);
            nearest.1.map(|end| element.height(end))
        };
        let mut start = self.end();
        for motion in motions {
            let end = start.after(*motion);
            let is_sound = |[from, to]: [f64; 2]| {
                let slack = -0.3 * self.tolerance_mm * motion.turn.abs();
                motion.travel(from.midpoint(to)) > slack * f64::from((to - from).abs() < self.tolerance_mm)
                    && motion.travel(from).min(motion.travel(to)) >= slack
            };
            if !(motion.sweep() < 3.0 && is_sound(heights(&start)) && is_sound(heights(&end))) {
                return f64::INFINITY;
            }
            start = end;
        }
        let segments = Vec::from_iter(motions.iter().map(|&motion| (motion, [0.0; 2])));
        let spline = Spline::new(self.end(), &segments, 0.3, f64::INFINITY);
        let last = spline.columns() as f64;
        let guesses = probes.iter().zip(steps(0.0, last, probes.len() - 1));
        let gaps = guesses.flat_map(|((_, ends), x)| ends.map(|end| (end, x)));
        greatest(gaps.map(|(end, x)| foot(&spline, end, x, 1e-2 * NOISE_SHARE * self.tolerance_mm).1))
    }

    /// Adds segments for an interval, or says that it must be halved. `depth` is how often that has been done. The
    /// error is the place at which halving has not helped.
    fn join(&mut self, [from, to]: [f64; 2], depth: u8) -> Result<bool, DVec3> {
        let probes: Vec<_> = steps(from, to, 12).map(|s| self.element(s)).collect();
        let (start, (goal, ends)) = (self.end(), probes[12]);
        let turned: f64 = probes.windows(2).map(|pair| pair[0].0.frame.angle_between(pair[1].0.frame)).sum();
        let across = |point: &DVec3| probes[0].0.distance(*point);
        let width = greatest(probes.iter().flat_map(|probe| &probe.1).map(across));
        let is_last_try =
            depth >= 16 || width < 0.2 * self.tolerance_mm || self.segments.len() >= MOST_SEGMENTS;
        if turned > LONGEST_TURN_RAD && !is_last_try {
            return Ok(false);
        }
        let noise = NOISE_SHARE * self.tolerance_mm;
        let mut single = start.motion_to(&goal);
        let length = self.rulings.region.size;
        // What is too slight to matter is none, so that planes and cylinders come out as such.
        for part in [&mut single.bend, &mut single.turn] {
            *part *= f64::from(part.abs() * length > 0.1 * noise);
        }
        let reached = start.after(single);
        let heights = [probes[0].1.map(|end| start.height(end)), ends.map(|end| reached.height(end))];
        let miss = greatest(ends.map(|end| reached.distance(end)));
        let is_single =
            miss <= noise && angle_between(reached.normal(), goal.normal()) * width <= 10.0 * noise;

        let (mut best, limit) = ((f64::INFINITY, vec![single]), FIT_SHARE * self.tolerance_mm);
        let mut offer = |choice: Option<Vec<Motion>>, weight: f64| {
            if let Some(choice) = choice.filter(|_| best.0 > limit) {
                let error = weight * self.error(&choice, &probes);
                best = if error < best.0 { (error, choice) } else { std::mem::take(&mut best) };
            }
            best.0.is_finite()
        };
        let mut is_joined = offer(is_single.then(|| vec![single]), 1.0);
        if self.osculating.is_some() {
            let slid = start.height(probes[0].0.point);
            let [first, last] = [from, to].map(|s| self.rulings.motion(s, self.run).times(to - from));
            let cones = [Motion { width: first.travel(-slid), ..first }, last];
            is_joined = offer(osculating_triple(&start, &goal, cones, 1e-2 * noise).map(Vec::from), 1.0);
        }
        // Some intervals have no joining cone however short they are, as where the half-angle peaks.
        if self.osculating.is_none_or(|halvings| depth >= halvings && !is_joined) {
            let parallel = angle_between(start.ruling(), goal.ruling()) * length < noise;
            offer(cone_pair(&start, &goal).filter(|_| !parallel).map(Vec::from), 1.0);
            is_joined = offer(even_pair(&start, &goal).map(Vec::from), 1.0);
        }
        // Close rulings of a face that is only nearly developable have no sound pair. One cone passes near enough.
        offer((depth >= 3 && !is_joined).then(|| vec![single]), 2.0);
        if is_last_try && best.0 > limit && self.error(&[single], &probes) <= self.tolerance_mm {
            best = (0.0, vec![single]);
        }
        // Where the face stands still there is nothing to follow.
        if best.0 > limit && is_last_try && miss <= 0.5 * self.tolerance_mm && width < 0.2 * self.tolerance_mm
        {
            return Ok(true);
        }
        if best.0 > limit {
            return if is_last_try { Err(goal.point) } else { Ok(false) };
        }
        let (heights, count) = (extremes(heights.into_iter().flatten()), best.1.len());
        for (k, motion) in best.1.into_iter().enumerate() {
            self.push(motion, heights, mix(from, to, k as f64 / count as f64));
        }
        Ok(true)
    }

    /// Adds a segment, or lengthens the last if it is of the same cone.
    fn push(&mut self, motion: Motion, heights: [f64; 2], s: f64) {
        let (end, length, middle) = (self.end(), self.rulings.region.size, heights[0].midpoint(heights[1]));
        if let Some((last, known)) = self.segments.last_mut() {
            let more = last.times(motion.travel(middle) / last.travel(middle));
            let gap = DVec2::new(more.bend - motion.bend, more.turn - motion.turn).length();
            if gap * length <= 0.1 * NOISE_SHARE * self.tolerance_mm
                && last.travel(middle) * motion.travel(middle) > 0.0
            {
                *last = last.times(1.0 + motion.travel(middle) / last.travel(middle));
                *known = extremes(known.iter().chain(&heights).copied());
                return;
            }
        }
        self.last_start = end;
        self.segments.push((motion, heights));
        self.starts.push(s);
    }
}

/// Cones that follow one run. A face that is developable only to its rounding has none below some tolerance, and then
/// gets the closest that are found.
fn fitted<'a>(
    rulings: &'a Rulings,
    run: [f64; 2],
    tolerance_mm: f64,
    osculating: bool,
    progress: &Progress,
) -> Result<Fitter<'a>, Fault> {
    let first = rulings.element(run[0] + 1e-12).0;
    let is_usable = |&tried: &f64| tried == tolerance_mm || tried < 0.05 * rulings.region.size;
    let looser = (0..).map(|k| tolerance_mm * 3f64.powi(k)).take_while(is_usable);
    let strict = osculating.then_some((tolerance_mm, Some(3)));
    let tries = strict.into_iter().chain(looser.map(|tried| (tried, osculating.then_some(0))));
    let mut stuck = first.point;
    for (tolerance_mm, osculating) in tries {
        let mut fitter = Fitter {
            rulings,
            run,
            tolerance_mm,
            osculating,
            first,
            segments: Vec::new(),
            last_start: first,
            starts: Vec::new(),
        };
        let mut open =
            Vec::from_iter(fitter.fixed_rulings().windows(2).rev().map(|pair| ([pair[0], pair[1]], 0)));
        loop {
            progress.check()?;
            let Some((ends @ [from, to], depth)) = open.pop() else {
                if fitter.segments.is_empty() {
                    break;
                }
                return Ok(fitter);
            };
            let middle = from.midpoint(to);
            match fitter.join(ends, depth) {
                Ok(true) => {}
                Ok(false) => open.extend([([middle, to], depth + 1), ([from, middle], depth + 1)]),
                Err(point) => {
                    stuck = point;
                    break;
                }
            }
        }
    }
    let reason = format!("has rulings near {} that are too irregular for cones to follow", point_text(stuck));
    Err(Fault::Unsuited(reason, Some(crate::Method::Strips)))
}

/// A spline of cone pairs or of osculating cones for each smooth run of a developable face.
pub(crate) fn splines(
    rulings: &Rulings,
    tolerance_mm: f64,
    osculating: bool,
    progress: &Progress,
) -> Result<Vec<Band>, Fault> {
    let band = |run: [f64; 2]| {
        let Fitter { first, segments, mut starts, .. } =
            fitted(rulings, run, tolerance_mm, osculating, progress)?;
        let spline = Spline::new(first, &segments, COLUMN_RAD, 0.1 * tolerance_mm);
        starts.push(run[1]);
        let junctions = spline.junctions();
        let place = |st: DVec2| {
            let guess = read(&junctions, index_of(&starts, rulings.near(st)), mix);
            foot(&spline, rulings.region.chart.point(st), guess, 0.1 * NOISE_SHARE * tolerance_mm).0
        };
        let loops = carry(&spline, &rulings.region.between(run), TRIM_SHARE * tolerance_mm, &place);
        let segments = spline.segments(&loops);
        Ok(Band { segments, kink_rad: spline.kink_rad(), sheet: Box::new(spline), loops })
    };
    rulings.runs().into_iter().map(band).collect()
}
