//! Bézier patches, and lowering their degree by midpoint blending with a bound on the error (Bae).

use glam::{DVec2, DVec3, DVec4};

/// A patch in homogeneous coordinates about a point of its own, where its weights are near one.
#[derive(Clone, Debug)]
pub(super) struct Bezier {
    pub(super) origin: DVec3,
    /// By the index in u, and then in v.
    pub(super) net: Vec<Vec<DVec4>>,
}

/// Bounds on the lengths of a surface's derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Speeds {
    pub(super) first: DVec2,
    /// Twice in u, and twice in v.
    pub(super) second: DVec2,
    pub(super) mixed: f64,
}

impl Speeds {
    /// The same for parameters that are `scale` times as great.
    pub(super) fn per(&self, scale: DVec2) -> Self {
        let mixed = self.mixed / scale.x / scale.y;
        Self { first: self.first / scale, second: self.second / (scale * scale), mixed }
    }
}

/// Bounds on the length of the first three coordinates, and on the weight.
fn sizes(points: impl IntoIterator<Item = DVec4>) -> DVec2 {
    let size = |point: DVec4| DVec2::new(point.truncate().length(), point.w.abs());
    points.into_iter().map(size).fold(DVec2::ZERO, DVec2::max)
}

fn bernstein(index: usize, degree: usize, t: f64) -> f64 {
    let ways: f64 = (0..index).map(|k| (degree - k) as f64 / (k + 1) as f64).product();
    ways * t.powi(index as i32) * (1.0 - t).powi((degree - index) as i32)
}

/// One degree less, extrapolated from both ends to the middle; and a vector that no difference is longer than.
fn lowered(line: &[DVec4]) -> (Vec<DVec4>, DVec4) {
    let (degree, middle) = (line.len() - 1, (line.len() - 2) / 2);
    let (alpha, mut lower) = (|i: usize| i as f64 / degree as f64, line[..degree].to_vec());
    lower[degree - 1] = line[degree];
    (1..=middle).for_each(|i| lower[i] = (line[i] - lower[i - 1] * alpha(i)) / (1.0 - alpha(i)));
    let from_end =
        |lower: &[DVec4], i: usize| (line[i + 1] - lower[i + 1] * (1.0 - alpha(i + 1))) / alpha(i + 1);
    (middle + 1..degree - 1).rev().for_each(|i| lower[i] = from_end(&lower, i));
    if degree % 2 == 0 {
        let miss = line[middle + 1] - (lower[middle] + lower[middle + 1]) / 2.0;
        return (lower, miss * bernstein(middle + 1, degree, 0.5));
    }
    let (other, worst) = (from_end(&lower, middle), 0.5 - 0.5 / (degree as f64).sqrt());
    let miss = (lower[middle] - other)
        * ((1.0 - alpha(middle)) / 2.0
            * (bernstein(middle, degree, worst) - bernstein(middle + 1, degree, worst)));
    lower[middle] = (lower[middle] + other) / 2.0;
    (lower, miss)
}

/// The stretch between two parameters, by de Casteljau's steps from the end that leaves more room.
fn stretch(line: &[DVec4], from: f64, to: f64) -> Vec<DVec4> {
    let mut line = line.to_vec();
    let flipped = from + to < 1.0;
    let (from, to) = if flipped { (1.0 - to, 1.0 - from) } else { (from, to) };
    if flipped {
        line.reverse();
    }
    let count = line.len();
    for level in 1..count {
        (level..count).rev().for_each(|k| line[k] = line[k - 1].lerp(line[k], to));
    }
    for level in 1..count {
        (0..count - level).for_each(|k| line[k] = line[k].lerp(line[k + 1], from / to));
    }
    if flipped {
        line.reverse();
    }
    line
}

impl Bezier {
    pub(super) fn degrees(&self) -> [usize; 2] {
        [self.net.len() - 1, self.net[0].len() - 1]
    }

    /// The patch with each line along an axis changed.
    fn along(&self, axis: usize, mut change: impl FnMut(&[DVec4]) -> Vec<DVec4>) -> Self {
        let turned = |net: &[Vec<DVec4>]| {
            Vec::from_iter((0..net[0].len()).map(|j| Vec::from_iter(net.iter().map(|row| row[j]))))
        };
        let mut changed = |net: &[Vec<DVec4>]| Vec::from_iter(net.iter().map(|line| change(line)));
        let net = if axis == 0 { turned(&changed(&turned(&self.net))) } else { changed(&self.net) };
        Self { origin: self.origin, net }
    }

    /// The part between two corners, on parameters from 0 to 1 again.
    pub(super) fn part(&self, min: DVec2, max: DVec2) -> Self {
        let mut part =
            self.along(0, |line| stretch(line, min.x, max.x)).along(1, |line| stretch(line, min.y, max.y));
        let first = part.net[0][0];
        let shift = first.truncate() / first.w;
        part.origin += shift;
        for control in part.net.iter_mut().flatten() {
            *control = (*control - (shift * control.w).extend(0.0)) / first.w;
        }
        part
    }

    /// The least weight, and the furthest control point from the origin.
    fn extent(&self) -> (f64, f64) {
        let each =
            self.net.iter().flatten().map(|control| (control.w, control.truncate().length() / control.w));
        each.fold((f64::MAX, 0.0), |all, one| (all.0.min(one.0), all.1.max(one.1)))
    }

    /// The patch one degree lower along an axis, and how far that can be from this one.
    pub(super) fn lowered(&self, axis: usize) -> (Self, f64) {
        let mut misses = Vec::new();
        let lower = self.along(axis, |line| {
            let (lower, miss) = lowered(line);
            misses.push(miss);
            lower
        });
        let (miss, (weight, _), (lower_weight, reach)) = (sizes(misses), self.extent(), lower.extent());
        let is_bounded = weight.min(lower_weight) > 0.0;
        (lower, if is_bounded { (miss.x + reach * miss.y) / weight } else { f64::INFINITY })
    }

    /// The axis whose degree is to be lowered next: u and v in turn, the higher first.
    pub(super) fn next_axis(&self) -> Option<usize> {
        let [u, v] = self.degrees();
        (u.max(v) > 1).then_some(usize::from(v > u))
    }

    /// The corners of a bilinear patch, and how far this one can be from it.
    pub(super) fn bilinear(&self) -> ([DVec3; 4], f64) {
        if let Some(axis) = self.next_axis() {
            let (lower, error) = self.lowered(axis);
            let (corners, more) = lower.bilinear();
            return (corners, error + more);
        }
        let corners = [0, 1, 2, 3]
            .map(|k| self.net[k & 1][k >> 1])
            .map(|control| (self.origin + control.truncate() / control.w, control.w));
        // Weights move a point by a sum over pairs of corners, whose shares' products add up to at most 3/8.
        let pull = |(i, j): (usize, usize)| {
            (corners[i].1 - corners[j].1).abs() * corners[i].0.distance(corners[j].0)
        };
        let pull = (0..4).flat_map(|i| (0..i).map(move |j| (i, j))).map(pull).fold(0.0, f64::max);
        (corners.map(|corner| corner.0), 0.375 * pull / self.extent().0)
    }

    /// From the differences of the control points, and the quotient rule.
    pub(super) fn speeds(&self) -> Speeds {
        let derived = |patch: &Self, axis: usize| {
            patch.along(axis, |line| match line.len() {
                1 => vec![DVec4::ZERO],
                count => line.windows(2).map(|pair| (pair[1] - pair[0]) * (count - 1) as f64).collect(),
            })
        };
        let size = |patch: &Self| sizes(patch.net.iter().flatten().copied());
        let (weight, reach) = self.extent();
        let once = [0, 1].map(|axis| derived(self, axis));
        let (slopes, quotient) = (once.each_ref().map(size), |sizes: DVec2, lower: f64| {
            (sizes.x + lower + reach * sizes.y) / weight
        });
        let first = slopes.map(|slope| quotient(slope, 0.0));
        let twice = |i: usize, j: usize| {
            quotient(size(&derived(&once[i], j)), first[i] * slopes[j].y + first[j] * slopes[i].y)
        };
        Speeds { first: first.into(), second: DVec2::new(twice(0, 0), twice(1, 1)), mixed: twice(0, 1) }
    }
}

/// Yang's step along a trim, within which its chord keeps the tolerance in space. `speed` bounds the derivatives
/// of the trim's u and v, and `bend` its second derivative.
pub(super) fn trim_step(surface: &Speeds, speed: DVec2, bend: f64, tolerance: f64) -> f64 {
    let from_trim = surface.first.element_sum() * bend;
    let from_surface = surface.second.dot(speed * speed) + 2.0 * surface.mixed * speed.x * speed.y;
    (8.0 * tolerance / (from_trim + from_surface)).sqrt()
}

#[cfg(test)]
mod tests {
    use glam::{dvec2, dvec4};

    use super::*;

    fn patch(degrees: [usize; 2], mut point: impl FnMut(f64, f64) -> DVec4) -> Bezier {
        let share = |k: usize, axis: usize| k as f64 / degrees[axis] as f64;
        let net =
            (0..=degrees[0]).map(|i| (0..=degrees[1]).map(|j| point(share(i, 0), share(j, 1))).collect());
        Bezier { origin: DVec3::ZERO, net: net.collect() }
    }

    #[test]
    fn a_raised_bilinear_patch_has_no_error() {
        assert!(patch([5, 4], |u, v| dvec4(u, v, u * v, 1.0)).bilinear().1 < 1e-13);
    }

    #[test]
    fn no_point_is_further_from_the_bilinear_patch_than_the_bound() {
        let mut random = fastrand::Rng::with_seed(1);
        for degrees in [[2, 1], [3, 1], [3, 3], [4, 2], [5, 6], [7, 2]].repeat(6) {
            let spread = if random.bool() { 0.0 } else { 0.5 };
            let whole = patch(degrees, |u, v| dvec4(u, v, random.f64(), 1.0) * (1.0 + spread * random.f64()));
            let part = whole.part(dvec2(0.2, 0.5), dvec2(0.5, 0.9));
            let ([a, b, c, d], bound) = part.bilinear();
            let miss = |at: DVec2| {
                let uv = dvec2(0.2, 0.5) + dvec2(0.3, 0.4) * at;
                let row = |i: usize| {
                    (0..=degrees[1]).map(|j| whole.net[i][j] * bernstein(j, degrees[1], uv.y)).sum::<DVec4>()
                };
                let point: DVec4 = (0..=degrees[0]).map(|i| row(i) * bernstein(i, degrees[0], uv.x)).sum();
                (point.truncate() / point.w).distance(a.lerp(b, at.x).lerp(c.lerp(d, at.x), at.y))
            };
            let worst = (0..121)
                .map(|k| miss(dvec2(f64::from(k % 11), f64::from(k / 11)) / 10.0))
                .fold(0.0, f64::max);
            assert!(worst <= bound * (1.0 + 1e-9) && bound < 8.0 * worst, "{degrees:?}: {worst} and {bound}");
        }
    }

    #[test]
    fn yangs_curves_get_the_steps_that_were_worked_out() {
        let height =
            |u: f64, v: f64| [1.0, -0.2, -1.0][usize::from(u % 1.0 == 0.0) + usize::from(v % 1.0 == 0.0)];
        let speeds = patch([3, 3], |u, v| dvec4(2.0 * u - 1.0, 2.0 * v - 1.0, height(u, v), 1.0)).speeds();
        for (curve, tolerance, segments) in [
            ([[0.35, 0.0], [0.8, 0.3], [0.75, 0.9], [0.3, 1.0]], 0.01, 33.0),
            ([[0.35, 0.0], [0.95, 0.06], [0.75, 0.9], [0.32, 1.0]], 0.087, 16.0),
        ] {
            let curve = curve.map(DVec2::from);
            let speed =
                curve.windows(2).map(|pair| (pair[1] - pair[0]).abs() * 3.0).fold(DVec2::ZERO, DVec2::max);
            let bend = curve
                .windows(3)
                .map(|three| (three[2] - three[1] * 2.0 + three[0]).length() * 6.0)
                .fold(0.0, f64::max);
            assert_eq!((1.0 / trim_step(&speeds, speed, bend, tolerance)).ceil(), segments);
        }
    }
}
