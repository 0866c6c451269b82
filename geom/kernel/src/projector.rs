//! From points to parameters on a surface.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use crate::descent::{Descent, Foot};
use crate::domain::{reach, spread};
use crate::{Domain, Surface};

/// Projects many points on one sheet of a surface: in closed form on analytic surfaces, and by
/// Newton's method on the others.
#[derive(Debug)]
pub struct Projector<'a> {
    surface: &'a Surface,
    domain: Domain,
    accuracy: f64,
    near: &'a [DVec3],
    grid: OnceLock<Grid>,
}

/// Points spread over the surface, from which searches start; v runs fastest.
#[derive(Debug)]
struct Grid {
    lines: [Vec<f64>; 2],
    points: Vec<DVec3>,
}

impl<'a> Projector<'a> {
    /// Prepares for the sheet on which the points `near` lie. A foot that is closer than `accuracy`
    /// millimetres ends a search.
    pub fn new(surface: &'a Surface, near: &'a [DVec3], accuracy: f64) -> Self {
        Self { surface, domain: Domain::of(surface, near), accuracy, near, grid: OnceLock::new() }
    }

    /// The sheet's limits, periods and poles.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The nearest point. `previous` is the foot of a point close by: the search starts there, and goes
    /// over the whole sheet only if it lands much further from the surface than that point was.
    pub fn project(&self, point: DVec3, previous: Option<&Foot>) -> Foot {
        if let Some(uv) =
            self.closed_form(self.surface, point).filter(|_| !matches!(self.surface, Surface::Offset { .. }))
        {
            return self.foot(point, uv);
        }
        let start = previous.map(|foot| foot.uv).or_else(|| self.guess(self.surface, point));
        let mut best = start.map(|uv| self.descend(point, uv));
        let enough = self.accuracy.max(previous.map_or(0.0, |foot| 2.0 * foot.distance));
        if let Some(foot) = best.filter(|foot| foot.distance <= enough) {
            return foot;
        }
        for seed in self.seeds(point) {
            let found = self.descend(point, seed);
            // Another place must be clearly nearer, or noise would pull a line of points off its course.
            if best.is_none_or(|foot| found.distance < 0.7 * foot.distance) {
                best = Some(found);
            }
            if found.distance <= self.accuracy {
                break;
            }
        }
        best.unwrap_or_else(|| self.foot(point, DVec2::ZERO))
    }

    fn foot(&self, from: DVec3, uv: DVec2) -> Foot {
        let point = self.surface.point(uv);
        Foot { uv, point, distance: point.distance(from) }
    }

    fn closed_form(&self, surface: &Surface, point: DVec3) -> Option<DVec2> {
        let v_range = self.domain.ranges[1];
        let angle = |local: DVec3, side: f64| (side * local.y).atan2(side * local.x);
        Some(match surface {
            Surface::Plane { frame } => frame.local(point).truncate(),
            Surface::Cylinder { frame, radius } => {
                let local = frame.local(point);
                DVec2::new(angle(local, radius.signum()), local.z)
            }
            Surface::Cone { frame, radius, half_angle } => {
                let (local, slope) = (frame.local(point), half_angle.tan());
                let side = if v_range.max.is_finite() { -slope.signum() } else { slope.signum() };
                let side = if slope == 0.0 { radius.signum() } else { side };
                let v =
                    (local.z + (side * local.truncate().length() - radius) * slope) / (1.0 + slope * slope);
                DVec2::new(angle(local, side), v.max(v_range.min).min(v_range.max))
            }
            Surface::Sphere { frame, radius } => {
                let local = frame.local(point) * radius.signum();
                DVec2::new(angle(local, 1.0), local.z.atan2(local.truncate().length()))
            }
            Surface::Torus { frame, major, minor } => {
                let (local, middle) = (frame.local(point), (v_range.min + v_range.max) / 2.0);
                let side =
                    if v_range.periodic { major.signum() } else { (major + minor * middle.cos()).signum() };
                let v = (local.z / minor).atan2((side * local.truncate().length() - major) / minor);
                let v = v - ((v - middle) / TAU).round() * TAU;
                DVec2::new(angle(local, side), v.max(v_range.min).min(v_range.max))
            }
            Surface::Offset { basis, .. } => self.closed_form(basis, point)?,
            _ => return None,
        })
    }

    /// A start that costs no evaluation.
    fn guess(&self, surface: &Surface, point: DVec3) -> Option<DVec2> {
        match surface {
            Surface::Nurbs(nurbs) => {
                let gaps = nurbs.control_points().map(|(p, _)| p.distance_squared(point)).enumerate();
                let (nearest, _) = gaps.min_by(|a, b| a.1.total_cmp(&b.1))?;
                let [u, v] = nurbs.knots();
                Some(DVec2::new(u.greville(nearest / v.point_count()), v.greville(nearest % v.point_count())))
            }
            Surface::Offset { basis, .. } => self.guess(basis, point),
            _ => self.closed_form(surface, point),
        }
    }

    /// The foot in the valley of `start`, kept inside the sheet.
    fn descend(&self, point: DVec3, start: DVec2) -> Foot {
        let [u, v] = self.domain.ranges;
        let limits = |r: crate::Range| if r.periodic { (f64::MIN, f64::MAX) } else { (r.min, r.max) };
        let descent = Descent {
            min: DVec2::new(limits(u).0, limits(v).0),
            max: DVec2::new(limits(u).1, limits(v).1),
            longest: DVec2::new(u.max - u.min, v.max - v.min) / 4.0,
            most_steps: 50,
            most_halvings: 8,
            // A last step this far below the accuracy needs no evaluation: its linear estimate will do.
            settled_mm: self.accuracy * 1e-3,
            settled_share: 0.0,
        };
        let start = start.max(descent.min).min(descent.max);
        let (met, estimate) = descent.run(|uv| self.surface.tangents(uv), point, start);
        estimate.unwrap_or(met)
    }

    /// Starts for a search of the whole sheet, the most promising first.
    fn seeds(&self, point: DVec3) -> Vec<DVec2> {
        let Grid { lines, points } = self.grid.get_or_init(|| self.build_grid());
        let (rows, columns) = (lines[0].len(), lines[1].len());
        // A sweep's grid is its profile alone; the other parameter follows from the point.
        let place = |k: usize| -> (f64, DVec2) {
            let (uv, at) = (DVec2::new(lines[0][k / columns], lines[1][k % columns]), points[k]);
            match innermost(self.surface) {
                Surface::Extrusion { direction, .. } => {
                    let v = (point - at).dot(*direction) / direction.length_squared();
                    (point.distance_squared(at + *direction * v), DVec2::new(uv.x, v))
                }
                Surface::Revolution { frame, .. } => {
                    let (from, to) = (frame.local(at), frame.local(point));
                    let gap = DVec2::new(to.truncate().length() - from.truncate().length(), to.z - from.z);
                    (gap.length_squared(), DVec2::new(to.y.atan2(to.x) - from.y.atan2(from.x), uv.y))
                }
                _ => (point.distance_squared(at), uv),
            }
        };
        let places: Vec<(f64, DVec2)> = (0..points.len()).map(place).collect();
        let is_hollow = |k: &usize| {
            let (i, j, gap) = (k / columns, k % columns, places[*k].0);
            (i == 0 || places[k - columns].0 >= gap)
                && (i + 1 == rows || places[k + columns].0 >= gap)
                && (j == 0 || places[k - 1].0 >= gap)
                && (j + 1 == columns || places[k + 1].0 >= gap)
        };
        let nearest = |mut indices: Vec<usize>, count: usize| {
            let order = |a: &usize, b: &usize| places[*a].0.total_cmp(&places[*b].0).then(a.cmp(b));
            if indices.len() > count {
                indices.select_nth_unstable_by(count, order);
                indices.truncate(count);
            }
            indices.sort_unstable_by(order);
            indices
        };
        // Hollows of the distance find other layers of a folded surface; the nearest points find what a
        // start on a crease or a degenerate corner misses.
        let mut chosen = nearest((0..points.len()).filter(is_hollow).collect(), 6);
        for k in nearest((0..points.len()).collect(), 4) {
            if !chosen.contains(&k) {
                chosen.push(k);
            }
        }
        chosen.into_iter().map(|k| places[k].1).collect()
    }

    fn build_grid(&self) -> Grid {
        let line = |axis: usize, most: usize| {
            let range = match (innermost(self.surface), axis) {
                (Surface::Extrusion { .. }, 1) | (Surface::Revolution { .. }, 0) => return vec![0.0],
                (Surface::Extrusion { profile, .. }, _) => reach(profile, profile.point(0.0), self.near),
                _ => self.domain.ranges[axis],
            };
            if !range.is_finite() {
                return vec![0f64.max(range.min).min(range.max)];
            }
            let mut values =
                spread(&self.surface.breaks(axis, range.min, range.max), self.surface.degree(axis), most);
            // Newton's method cannot leave a pole in the right direction.
            let last = values.len() - 1;
            for (end, at, next) in [(0, 0, 1), (1, last, last - 1)] {
                if self.domain.poles[axis][end].is_some() {
                    values[at] += (values[next] - values[at]) / 8.0;
                }
            }
            values
        };
        let mut lines = [line(0, 4000), line(1, 4000)];
        let excess = (lines[0].len() * lines[1].len()) as f64 / 20_000.0;
        if excess > 1.0 {
            lines =
                [0, 1].map(|axis| line(axis, ((lines[axis].len() as f64 / excess.sqrt()) as usize).max(6)));
        }
        let points = lines[0]
            .iter()
            .flat_map(|&u| lines[1].iter().map(move |&v| self.surface.point(DVec2::new(u, v))));
        Grid { points: points.collect(), lines }
    }
}

fn innermost(surface: &Surface) -> &Surface {
    match surface {
        Surface::Offset { basis, .. } => innermost(basis),
        _ => surface,
    }
}
