//! Going down to the nearest point of a surface from a start close by: Gauss–Newton steps, halved where they fail.

use glam::{DVec2, DVec3};

use crate::vector::{VANISHED_SHARE_SQ, tangent_step};

/// The nearest point of a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Foot {
    /// Its parameters. In a periodic direction they may be in any period.
    pub uv: DVec2,
    /// The point.
    pub point: DVec3,
    /// How far it is from the point that was projected.
    pub distance: f64,
}

/// Where a search may go, and when it ends.
pub(crate) struct Descent {
    pub(crate) min: DVec2,
    pub(crate) max: DVec2,
    /// The longest step in each parameter.
    pub(crate) longest: DVec2,
    pub(crate) most_steps: usize,
    /// How often in a row a step that leads no nearer is halved.
    pub(crate) most_halvings: usize,
    /// The search has settled when a step is shorter than this, plus `settled_share` of the distance.
    pub(crate) settled_mm: f64,
    pub(crate) settled_share: f64,
}

impl Descent {
    /// The nearest point that was met, and, if the search settled, a linear estimate of where one more step leads.
    #[inline]
    pub(crate) fn run(
        &self,
        tangents: impl Fn(DVec2) -> [DVec3; 3],
        point: DVec3,
        start: DVec2,
    ) -> (Foot, Option<Foot>) {
        let mut best = Foot { uv: start, point, distance: f64::INFINITY };
        let mut uv = start;
        let mut halvings = 0;
        for _ in 0..self.most_steps {
            let [at, du, dv] = tangents(uv);
            let gap = point - at;
            let distance = gap.length();
            if distance >= best.distance || distance.is_nan() {
                halvings += 1;
                if halvings > self.most_halvings || at.distance(best.point) < self.settled_mm {
                    break;
                }
                uv = uv.midpoint(best.uv);
                continue;
            }
            best = Foot { uv, point: at, distance };
            halvings = 0;

            let next = self.next(uv, gap, du, dv);
            let motion = du * (next.x - uv.x) + dv * (next.y - uv.y);
            if motion.length() < self.settled_share * distance + self.settled_mm {
                let foot = Foot { uv: next, point: at + motion, distance: (gap - motion).length() };
                return (best, Some(foot));
            }
            uv = next;
        }
        (best, None)
    }

    /// The place one step on. Against a limit, the step slides along it.
    #[inline]
    fn next(&self, uv: DVec2, gap: DVec3, du: DVec3, dv: DVec3) -> DVec2 {
        let free = tangent_step(gap, du, dv);
        let is_blocked = |axis: usize| {
            (uv[axis] <= self.min[axis] && free[axis] < 0.0)
                || (uv[axis] >= self.max[axis] && free[axis] > 0.0)
        };
        let each_alone = || {
            let speeds_sq = DVec2::new(du.length_squared(), dv.length_squared());
            let least = VANISHED_SHARE_SQ * speeds_sq.element_sum() + f64::MIN_POSITIVE;
            DVec2::new(gap.dot(du), gap.dot(dv)) / speeds_sq.max(DVec2::splat(least))
        };
        let step = match (is_blocked(0), is_blocked(1)) {
            (false, false) => free,
            (true, false) => each_alone().with_x(0.0),
            (false, true) => each_alone().with_y(0.0),
            (true, true) => each_alone(),
        };
        (uv + step / (step.abs() / self.longest).max_element().max(1.0)).max(self.min).min(self.max)
    }
}

/// The nearest point, in the valley of `start`, of a surface over the unit square. `tangents` gives a place's
/// point and its two derivatives.
///
/// This is for measuring many distances quickly. It ends when a step is below a thousandth of the distance, which
/// is then right to about a millionth of itself.
#[inline]
pub fn project_on_square(tangents: impl Fn(DVec2) -> [DVec3; 3], point: DVec3, start: DVec2) -> Foot {
    const ON_SQUARE: Descent = Descent {
        min: DVec2::ZERO,
        max: DVec2::ONE,
        longest: DVec2::splat(0.25),
        most_steps: 24,
        most_halvings: 4,
        settled_mm: 1e-11,
        settled_share: 1e-3,
    };
    ON_SQUARE.run(tangents, point, start).0
}
