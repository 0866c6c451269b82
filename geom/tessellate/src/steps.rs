//! Step sizes over a face: a grid of parameters whose cells are all about as wrong as is allowed.
//!
//! Numbering the grid's lines stretches (u, v) into a plane in which a good triangle is a round one.

use glam::{DVec2, DVec3};
use planish_kernel::{Bounds, Surface};
use rayon::prelude::*;

use crate::edge::turn_between;
use crate::march::{KINK, Limits, MAX_STEPS, Probes, Stretch};
use crate::options::Target;
use crate::ring::Ring;

/// The most probes over one face. Beyond it, knot spans are skipped and refinement finds what they hid.
const MAX_PROBES: usize = 60_000;

/// The lines across one parameter.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lines {
    /// Each line's parameter and its place in the stretched plane, both rising.
    pub(crate) at: Vec<(f64, f64)>,
    /// The parameters at which the surface has a crease. Each is a line.
    pub(crate) creases: Vec<f64>,
}

impl Lines {
    fn even(min: f64, max: f64, cells: f64) -> Self {
        let count = (cells - 1e-6).ceil().max(1.0).min(MAX_STEPS as f64);
        let at = (0..=count as usize).map(|i| i as f64 / count).map(|s| (min + (max - min) * s, cells * s));
        Self { at: at.collect(), creases: Vec::new() }
    }

    /// The cell that holds a parameter; the first and last go on for ever.
    #[inline]
    pub(crate) fn cell(&self, parameter: f64) -> usize {
        self.at[1..self.at.len() - 1].partition_point(|line| line.0 <= parameter)
    }

    #[inline]
    pub(crate) fn stretch(&self, parameter: f64) -> f64 {
        let cell = self.cell(parameter);
        let (from, to) = (self.at[cell], self.at[cell + 1]);
        from.1 + (to.1 - from.1) * (parameter - from.0) / (to.0 - from.0)
    }

    #[inline]
    pub(crate) fn unstretch(&self, place: f64) -> f64 {
        let cell = self.at[1..self.at.len() - 1].partition_point(|line| line.1 <= place);
        let (from, to) = (self.at[cell], self.at[cell + 1]);
        from.0 + (to.0 - from.0) * (place - from.1) / (to.1 - from.1)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Steps {
    pub(crate) lines: [Lines; 2],
}

/// A probed point with its normal and unit tangents.
#[derive(Clone, Copy)]
struct Probe {
    point: DVec3,
    normal: DVec3,
    tangents: [DVec3; 2],
}

impl Steps {
    /// Steps over the box from `min` to `max`, which holds the rings.
    pub(crate) fn new(
        surface: &Surface,
        rings: &[Ring],
        (min, max): (DVec2, DVec2),
        target: &Target,
    ) -> Self {
        let (radius, slant) = match *surface {
            Surface::Cylinder { radius, .. } => (radius.abs(), 1.0),
            Surface::Cone { radius, half_angle, .. } => {
                let at = |v: f64| (radius + v * half_angle.tan()).abs();
                (at(min.y).max(at(max.y)), 1.0 / half_angle.cos().abs())
            }
            _ => return Self::probed(surface, rings, (min, max), target),
        };
        // Squeezing the rulings makes triangles run along them, where they have no error.
        let step = target.scaled(0.85).arc_step(radius);
        let height = ((max.y - min.y) * slant / (radius * step)).min(0.1);
        Self { lines: [Lines::even(min.x, max.x, (max.x - min.x) / step), Lines::even(min.y, max.y, height)] }
    }

    fn probed(surface: &Surface, rings: &[Ring], (min, max): (DVec2, DVec2), target: &Target) -> Self {
        let breaks = [0, 1].map(|axis| surface.breaks(axis, min[axis], max[axis]));
        let wanted = [0, 1].map(|axis| 3 * breaks[axis].len() + surface.degree(axis));
        let fair = MAX_PROBES.isqrt();
        let probes = [0, 1].map(|axis| {
            Probes::new(&breaks[axis], surface.degree(axis), MAX_PROBES / wanted[1 - axis].min(fair))
        });
        let grid = probe(surface, &probes, rings);
        let size =
            Bounds::of(grid.iter().flatten().map(|probe| probe.point)).diagonal().max(target.tolerance);

        let measured = [0, 1].map(|axis| measure(&grid, &probes, axis));
        let run = |axis: usize, error: f64, width: f64| {
            // Where nothing bends, length alone sets the proportions, in cells far larger than the face.
            let limits =
                Limits { error: error * target.tolerance, angle: target.angle, length: 8.0 * size, width };
            let Measured { kinks, stretches, .. } = &measured[axis];
            probes[axis].march((min[axis], max[axis]), kinks, stretches, &limits)
        };
        // The errors in u and in v add up across a cell's diagonal, so they share the tolerance.
        let cells = [0, 1].map(|axis| run(axis, 0.45, 0.0).last().map_or(1.0, |line| line.1));
        let lines = [0, 1].map(|axis| {
            let across = cells[1 - axis];
            let share = 0.85 - 0.4 * (across * across).min(1.0);
            let mut at = run(axis, share, measured[1 - axis].length / across.max(1.0));
            at.dedup_by(|next, line| next.0 <= line.0);
            let creases = measured[axis].kinks.iter().map(|&joint| probes[axis].kink(joint)).collect();
            Lines { at, creases }
        });
        Self { lines }
    }

    /// The least and greatest parameters.
    pub(crate) fn extent(&self) -> (DVec2, DVec2) {
        let [u, v] = [&self.lines[0].at, &self.lines[1].at];
        (DVec2::new(u[0].0, v[0].0), DVec2::new(u[u.len() - 1].0, v[v.len() - 1].0))
    }

    #[inline]
    pub(crate) fn stretch(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.lines[0].stretch(uv.x), self.lines[1].stretch(uv.y))
    }

    #[inline]
    pub(crate) fn unstretch(&self, place: DVec2) -> DVec2 {
        DVec2::new(self.lines[0].unstretch(place.x), self.lines[1].unstretch(place.y))
    }
}

/// Probes the surface, row by row with v running fastest, except far outside the trim, where a surface
/// may do anything.
fn probe(surface: &Surface, [u, v]: &[Probes; 2], rings: &[Ring]) -> Vec<Option<Probe>> {
    let near = |at: &[f64], low: f64, high: f64| {
        at.partition_point(|&t| t <= low).saturating_sub(1)
            ..(at.partition_point(|&t| t < high) + 1).min(at.len())
    };
    let mut reach = vec![(f64::MAX, f64::MIN); u.at.len()];
    for (a, b) in rings.iter().flat_map(Ring::segments) {
        let (min, max) = (a.uv.min(b.uv), a.uv.max(b.uv));
        for row in &mut reach[near(&u.at, min.x, max.x)] {
            *row = (row.0.min(min.y), row.1.max(max.y));
        }
    }
    let mut grid = vec![None; u.at.len() * v.at.len()];
    let fill = |(i, row): (usize, &mut [Option<Probe>])| {
        for j in near(&v.at, reach[i].0, reach[i].1) {
            let [point, du, dv] = surface.tangents(DVec2::new(u.at[i], v.at[j]));
            let tangents = [du.normalize_or_zero(), dv.normalize_or_zero()];
            let normal = du.cross(dv).normalize_or_zero();
            row[j] = point.is_finite().then_some(Probe { point, normal, tangents });
        }
    };
    if grid.len() > 4000 {
        grid.par_chunks_mut(v.at.len()).enumerate().for_each(fill);
    } else {
        grid.chunks_mut(v.at.len()).enumerate().for_each(fill);
    }
    grid
}

/// What the lanes along one parameter do.
struct Measured {
    stretches: Vec<Stretch>,
    kinks: Vec<usize>,
    /// The length of the longest lane.
    length: f64,
}

fn measure(grid: &[Option<Probe>], probes: &[Probes; 2], axis: usize) -> Measured {
    let (count, lanes) = (probes[axis].at.len(), probes[1 - axis].at.len());
    let strides = if axis == 0 { (lanes, 1) } else { (1, count) };
    let (mut stretches, mut kinks) = (Vec::with_capacity(count * lanes), Vec::new());
    let mut lengths = vec![0.0; lanes];
    for i in 0..count - 1 {
        let is_joint = probes[axis].joints.binary_search(&i).is_ok();
        let mut sharp = 0;
        for (lane, total) in lengths.iter_mut().enumerate() {
            let at = i * strides.0 + lane * strides.1;
            let (Some(a), Some(b)) = (&grid[at], &grid[at + strides.0]) else {
                stretches.push(Stretch::default());
                continue;
            };
            let tilt = turn_between(a.normal, b.normal);
            let (chord, length) = (b.point - a.point).normalize_and_length();
            if is_joint || length == 0.0 {
                let swerve = turn_between(a.tangents[axis], b.tangents[axis]);
                sharp += usize::from(is_joint && tilt.max(swerve) > KINK);
                stretches.push(Stretch { bend: tilt, ..Stretch::default() });
                continue;
            }
            let slope = |normal: DVec3| normal.dot(chord).abs() * (1.0 + normal.dot(chord).powi(2) / 4.0);
            let swerve = turn_between(a.tangents[axis], chord) + turn_between(chord, b.tangents[axis]);
            let twist = a.normal.cross(b.normal).dot(chord).abs();
            let bend = slope(a.normal) + slope(b.normal);
            stretches.push(Stretch { length, bend, twist, turn: tilt.max(swerve) });
            *total += length;
        }
        // One sharp lane is noise at a pole.
        kinks.extend((sharp > 1).then_some(i));
    }
    Measured { stretches, kinks, length: lengths.into_iter().fold(0.0, f64::max) }
}
