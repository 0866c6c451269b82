//! Choosing steps along a parameter from the lengths and turns measured between probes.
//!
//! A chord over length L that turns by θ misses by about Lθ/8. Steps are taken greedily until that, or
//! the turn itself, reaches its limit on any of several parallel lanes; then they are evened out.

use planish_kernel::search::false_position;

/// The most steps along one parameter.
pub(crate) const MAX_STEPS: usize = 100_000;

/// Joints that turn less than this, in radians, count as smooth. It is the 3° at which people see a kink.
pub(crate) const KINK: f64 = 0.05;

/// What one lane does between two probes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stretch {
    pub(crate) length: f64,
    /// The turn that takes a chord away from the shape.
    pub(crate) bend: f64,
    /// The turn of the normal about the lane.
    pub(crate) twist: f64,
    /// The turn that the angle limits.
    pub(crate) turn: f64,
}

impl Stretch {
    #[inline]
    fn plus(self, next: &Self, share: f64) -> Self {
        Self {
            length: self.length + next.length * share,
            bend: self.bend + next.bend * share,
            twist: self.twist + next.twist * share,
            turn: self.turn + next.turn * share,
        }
    }
}

/// The limits on one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) error: f64,
    pub(crate) angle: f64,
    /// The longest step. Where nothing bends, it alone sets the scale.
    pub(crate) length: f64,
    /// The width of a cell across the lanes, over which twist acts.
    pub(crate) width: f64,
}

impl Limits {
    /// How much of a whole step the stretch uses up.
    #[inline]
    fn load(&self, s: Stretch) -> f64 {
        let error = s.length * s.bend / 8.0 + s.length.min(self.width) * s.twist / 6.0;
        // Steps far shorter than the error gain nothing, and noise in the tangents would ask for them.
        let angular = (s.turn / self.angle).min(8.0 * s.length / self.error);
        (error / self.error).sqrt().max(angular).max(s.length / self.length)
    }
}

/// Steps from the first probe to the last. `stretches` has `lanes` entries for each pair of probes.
///
/// Appends the parameters after the first, and returns how many whole steps were needed, as a fraction.
pub(crate) fn march(
    probes: &[f64],
    stretches: &[Stretch],
    lanes: usize,
    limits: &Limits,
    out: &mut Vec<f64>,
) -> f64 {
    let mut walked = vec![Stretch::default(); lanes];
    let load = |walked: &[Stretch], next: &[Stretch], share: f64| {
        walked.iter().zip(next).map(|(sum, next)| limits.load(sum.plus(next, share))).fold(0.0, f64::max)
    };
    // Pairs of (steps used, parameter), at every probe and at the end of every step.
    let mut marks = Vec::with_capacity(2 * probes.len());
    marks.push((0.0, probes[0]));
    let mut steps = 0.0;
    for (pair, next) in probes.windows(2).zip(stretches.chunks_exact(lanes)) {
        let mut rest = 1.0;
        let mut full = load(&walked, next, rest);
        while full > 1.0 && steps < MAX_STEPS as f64 {
            // The steps are evened out afterwards, so one that is full to within a hundredth will do.
            let bracket = [(0.0, load(&walked, next, 0.0).min(1.0)), (rest, full)];
            let share = false_position(bracket, 1.0, 0.01, 4, |share| load(&walked, next, share));
            (rest, steps) = (rest - share, steps + 1.0);
            marks.push((steps, pair[1] - (pair[1] - pair[0]) * rest));
            walked.fill(Stretch::default());
            full = load(&walked, next, rest);
        }
        for (sum, next) in walked.iter_mut().zip(next) {
            *sum = sum.plus(next, rest);
        }
        marks.push((steps + full.min(1.0), pair[1]));
    }

    let (needed, end) = marks[marks.len() - 1];
    let count = (needed - 0.02).ceil().max(1.0) as usize;
    let mut mark = 0;
    for step in 1..count {
        let wanted = needed * step as f64 / count as f64;
        while marks[mark + 1].0 < wanted {
            mark += 1;
        }
        let (from, to) = (marks[mark], marks[mark + 1]);
        let at = from.1 + (to.1 - from.1) * (wanted - from.0) / (to.0 - from.0);
        if at > *out.last().unwrap_or(&probes[0]) && at < end {
            out.push(at);
        }
    }
    out.push(end);
    needed
}

/// Parameters at which to probe, and the indices `i` for which `i` and `i + 1` straddle a possible kink.
pub(crate) struct Probes {
    pub(crate) at: Vec<f64>,
    pub(crate) joints: Vec<usize>,
}

impl Probes {
    /// A few probes between each two breaks, and about `most` in all. The ends and the joints are probed
    /// from just inside, so that each gives the tangent of its own side.
    pub(crate) fn new(breaks: &[(f64, bool)], degree: usize, most: usize) -> Self {
        let stride = (3 * (breaks.len() - 1)).div_ceil(2 * most).max(1);
        let (inner, last) = breaks.split_at(breaks.len() - 1);
        let mut breaks = Vec::from_iter(inner.iter().step_by(stride).chain(last).copied());
        let pieces = breaks.len() - 1;
        let parts = match degree {
            1 => 1,
            _ if 3 * pieces > most => 1,
            _ => (degree + 1).div_ceil(pieces.min(2)),
        }
        .max(2usize.div_ceil(pieces));
        (breaks[0].1, breaks[pieces].1) = (true, true);

        let (mut at, mut joints) = (Vec::with_capacity(pieces * (parts + 1)), Vec::new());
        for pair in breaks.windows(2) {
            let (start, width) = (pair[0].0, pair[1].0 - pair[0].0);
            if pair[0].1 {
                joints.extend(at.len().checked_sub(1));
                at.push(start + width * 1e-7);
            }
            at.extend((1..parts).map(|part| start + width * part as f64 / parts as f64));
            at.push(pair[1].0 - if pair[1].1 { width * 1e-7 } else { 0.0 });
        }
        Self { at, joints }
    }

    /// Marches from `min` to `max`, stopping at each of `kinks`, which are some of the joints.
    /// Returns each step's parameter with the number of steps needed up to it.
    pub(crate) fn march(
        &self,
        (min, max): (f64, f64),
        kinks: &[usize],
        stretches: &[Stretch],
        limits: &Limits,
    ) -> Vec<(f64, f64)> {
        let lanes = stretches.len() / (self.at.len() - 1);
        let (mut steps, mut cuts) = (vec![(min, 0.0)], Vec::new());
        let mut first = 0;
        for &last in kinks.iter().chain(&[self.at.len() - 1]) {
            cuts.clear();
            let run = &stretches[first * lanes..last * lanes];
            let needed = march(&self.at[first..=last], run, lanes, limits, &mut cuts);
            cuts.pop();
            cuts.push(if last + 1 == self.at.len() { max } else { self.kink(last) });
            let (base, each) = (steps[steps.len() - 1].1, needed.max(1e-3) / cuts.len() as f64);
            steps.extend(cuts.iter().enumerate().map(|(i, &t)| (t, base + each * (i + 1) as f64)));
            first = last + 1;
            if steps.len() > MAX_STEPS {
                steps.push((max, steps[steps.len() - 1].1 + 1.0));
                break;
            }
        }
        steps
    }

    /// The parameter of a joint.
    pub(crate) fn kink(&self, joint: usize) -> f64 {
        (self.at[joint] + self.at[joint + 1]) / 2.0
    }
}
