//! What joining patches needs: a net turned so that its seam comes first, and how smooth a seam is.

use glam::{DVec3, DVec4, dvec2};
use planish_kernel::{Knots, Lines, NurbsSurface, Projector, Surface};

use crate::Error;
use crate::collocate::{polynomial, transposed};

/// Patches after a join, and how well they meet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Joined {
    /// The new surfaces, on the ranges of the old ones.
    pub surfaces: Vec<NurbsSurface>,
    /// The widest gap along the seams, before and after.
    pub gap_mm: [f64; 2],
    /// The largest angle between the normals there, before and after.
    pub angle_rad: [f64; 2],
    /// The largest difference in mean curvature there, before and after, in 1/mm.
    pub curvature: [f64; 2],
    /// The furthest that a point of a surface moved.
    pub moved_mm: f64,
}

/// One of the eight ways to lay a net: whether u and v are each reversed, and then exchanged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub(crate) reversed: [bool; 2],
    pub(crate) exchanged: bool,
}

/// A polynomial net with clamped knots from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(crate) knots: [Knots; 2],
    /// By the index in u, and then in v.
    pub(crate) points: Vec<Vec<DVec3>>,
}

fn mapped(knots: &Knots, reversed: bool, (from, to): (f64, f64)) -> Result<Knots, Error> {
    let (min, max) = knots.range();
    let share = |knot: &f64| if reversed { max - knot } else { knot - min } / (max - min);
    let value = |part: f64| if part == 1.0 { to } else { from + (to - from) * part };
    let mut values = Vec::from_iter(knots.values().iter().map(share).map(value));
    values.sort_by(f64::total_cmp);
    Ok(Knots::new(knots.degree(), values)?)
}

impl Turn {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..8).map(|bits| Self { reversed: [bits & 1 > 0, bits & 2 > 0], exchanged: bits & 4 > 0 })
    }
}

impl Patch {
    pub(crate) fn new(surface: &NurbsSurface, turn: Turn) -> Result<Self, Error> {
        let weight = surface.control_points().next().map_or(1.0, |control| control.1);
        if surface.control_points().any(|control| (control.1 / weight - 1.0).abs() > 1e-9) {
            return Err(Error::unsuited("a surface that is to move must be a spline without weights"));
        }
        let clamped = (0..2).try_fold(surface.clone(), |so_far, axis| {
            let knots = &surface.knots()[axis];
            so_far.on_knots(axis, knots.between(knots.range().0, knots.range().1)?)
        })?;
        let points = Vec::from_iter(clamped.control_points().map(|control| control.0));
        let points = points.chunks(clamped.knots()[1].point_count()).map(Vec::from).collect();
        let patch =
            Self { knots: clamped.knots().clone(), points }.reversed(turn.reversed, [(0.0, 1.0); 2])?;
        Ok(if turn.exchanged { patch.exchanged() } else { patch })
    }

    /// The surface, laid as `old` was before the turn.
    pub(crate) fn restored(self, old: &NurbsSurface, turn: Turn) -> Result<NurbsSurface, Error> {
        let patch = if turn.exchanged { self.exchanged() } else { self };
        patch.reversed(turn.reversed, old.knots().each_ref().map(Knots::range))?.nurbs()
    }

    fn reversed(mut self, reversed: [bool; 2], ranges: [(f64, f64); 2]) -> Result<Self, Error> {
        if reversed[0] {
            self.points.reverse();
        }
        self.points.iter_mut().filter(|_| reversed[1]).for_each(|row| row.reverse());
        let [u, v] = [0, 1].map(|axis| mapped(&self.knots[axis], reversed[axis], ranges[axis]));
        Ok(Self { knots: [u?, v?], points: self.points })
    }

    pub(crate) fn exchanged(self) -> Self {
        let [u, v] = self.knots;
        Self { knots: [v, u], points: transposed(&self.points) }
    }

    pub(crate) fn nurbs(&self) -> Result<NurbsSurface, Error> {
        Ok(NurbsSurface::new(self.knots[0].clone(), self.knots[1].clone(), &self.points.concat(), None)?)
    }

    /// The same patch on other knots in v.
    pub(crate) fn on_v(self, knots: Knots) -> Self {
        let rows =
            self.points.iter().map(|row| row.iter().map(|point| point.extend(1.0)).collect()).collect();
        let Lines { knots, rows } = polynomial(Lines { knots: self.knots[1].clone(), rows }.on(knots));
        let points = rows.iter().map(|row| truncated(row)).collect();
        Self { knots: [self.knots[0].clone(), knots], points }
    }

    /// The same patch with at least this degree in both directions.
    pub(crate) fn raised_to(mut self, degree: usize) -> Result<Self, Error> {
        for _ in 0..2 {
            while self.knots[1].degree() < degree {
                let knots = self.knots[1].raised()?;
                self = self.on_v(knots);
            }
            self = self.exchanged();
        }
        Ok(self)
    }
}

pub(crate) fn truncated(row: &[DVec4]) -> Vec<DVec3> {
    row.iter().map(|point| point.truncate()).collect()
}

/// The gap, the angle and the difference in mean curvature from a patch's border at u = 0 to another surface.
pub(crate) fn roughness(patch: &Patch, other: &Surface) -> Result<[f64; 3], Error> {
    let spline = Surface::Nurbs(patch.nurbs()?);
    let near = Vec::from_iter(patch.points[0].iter().copied());
    let (projector, count) = (Projector::new(other, &near, 1e-12), 4 * near.len() + 17);
    let mut worst = [0.0f64; 3];
    for uv in (0..count).map(|k| dvec2(0.0, (k as f64 + 0.5) / count as f64)) {
        let (point, normal) = spline.point_and_normal(uv);
        let foot = projector.project(point, None);
        let theirs = other.point_and_normal(foot.uv).1;
        let both = spline.curvature(uv).zip(other.curvature(foot.uv));
        let bends = both.map_or(0.0, |(a, b)| (a.mean() - b.facing(a.normal).mean()).abs());
        let now = [foot.distance, normal.cross(theirs).length().atan2(normal.dot(theirs).abs()), bends];
        worst = [0, 1, 2].map(|k| worst[k].max(now[k]));
    }
    Ok(worst)
}

impl Joined {
    /// Whether the faces are now tangent to within what anybody sees or machines: a tenth of a degree.
    pub fn is_smooth(&self) -> bool {
        self.angle_rad[1].to_degrees() < 0.1
    }

    pub(crate) fn new(
        old: &[&NurbsSurface],
        surfaces: Vec<NurbsSurface>,
        before: [f64; 3],
        after: [f64; 3],
    ) -> Self {
        let moved = |(old, new): (&&NurbsSurface, &NurbsSurface)| {
            let [(u0, u1), (v0, v1)] = old.knots().each_ref().map(Knots::range);
            let [old, new] = [*old, new].map(|spline| Surface::Nurbs(spline.clone()));
            let step = |from: f64, to: f64, k: u32| from + (to - from) * f64::from(k) / 40.0;
            let places = (0..41 * 41).map(|k| dvec2(step(u0, u1, k / 41), step(v0, v1, k % 41)));
            places.map(|uv| old.point(uv).distance(new.point(uv))).fold(0.0, f64::max)
        };
        let [gap_mm, angle_rad, curvature] = [0, 1, 2].map(|k| [before[k], after[k]]);
        let moved_mm = old.iter().zip(&surfaces).map(moved).fold(0.0, f64::max);
        Self { moved_mm, surfaces, gap_mm, angle_rad, curvature }
    }
}
