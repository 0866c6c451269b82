//! A strip of flat columns between two rails, unrolled by hinging each on the one before.

use glam::{DVec2, DVec3, dvec2};

use crate::chart::Chart;
use crate::numeric::{barycentric, read};
use crate::region::Region;
use crate::sheet::{Band, Ruling, Sheet, TRIM_SHARE, carry, foot};

/// Within this share of a strip's width from a rail, a loop runs on the rail. Clipping rounds to 2e-9 of the chart.
const ON_RAIL: f64 = 1e-4;

/// A point of a rail, and its place in whatever the ladder stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Knot {
    pub(crate) point: DVec3,
    pub(crate) place: DVec2,
}

/// Bridges from the rail at y = 0 to that at y = 1. Two neighbours share an end, or lie in one plane.
pub(crate) struct Ladder {
    pub(crate) bridges: Vec<[Knot; 2]>,
    flat: Vec<[DVec2; 2]>,
}

impl Knot {
    pub(crate) fn on(chart: &Chart, place: DVec2) -> Self {
        Self { point: chart.point(place), place }
    }
}

impl Ladder {
    /// The pattern shows the side to which ∂x × ∂y points if that is `outward`, and else the other.
    pub(crate) fn new(bridges: Vec<[Knot; 2]>, outward: bool) -> Self {
        let mut flat = vec![[DVec2::ZERO, DVec2::Y * bridges[0][0].point.distance(bridges[0][1].point)]];
        let mut up = DVec2::Y;
        for pair in bridges.windows(2) {
            let (known, [from, to]) = (flat[flat.len() - 1], pair[0].map(|knot| knot.point));
            let (along, length) = (to - from).normalize_and_length();
            let reach = from.distance(pair[1][0].point) + to.distance(pair[1][1].point);
            if length > 1e-9 * reach {
                up = (known[1] - known[0]).normalize_or(up);
            }
            let onward = up.perp() * if outward { -1.0 } else { 1.0 };
            flat.push([0, 1].map(|rail| {
                let step = pair[1][rail].point - pair[0][rail].point;
                known[rail] + up * step.dot(along) + onward * step.cross(along).length()
            }));
        }
        Self { bridges, flat }
    }

    /// Triangles along a path of bridges between two rails.
    pub(crate) fn along(rails: [&[Knot]; 2], path: &[[usize; 2]], outward: bool) -> Self {
        Self::new(path.iter().map(|&[i, j]| [rails[0][i], rails[1][j]]).collect(), outward)
    }

    /// The corners of a column that is a triangle: the bridge before it, and the new point. With them, its rail.
    pub(crate) fn triangle(&self, column: usize) -> ([Knot; 3], usize) {
        let ([p, q], next) = (self.bridges[column], self.bridges[column + 1]);
        let rail = usize::from(next[0].place == p.place);
        ([p, q, next[rail]], rail)
    }

    /// The place that is as far between its bridges' places as `xy` is between the bridges.
    pub(crate) fn place(&self, xy: DVec2) -> DVec2 {
        let whole = (xy.x as usize).min(self.bridges.len() - 2);
        let [from, to] =
            [whole, whole + 1].map(|k| self.bridges[k][0].place.lerp(self.bridges[k][1].place, xy.y));
        from.lerp(to, xy.x - whole as f64)
    }

    /// The inverse of [`Self::place`], for a ladder of triangles.
    fn locate(&self, st: DVec2) -> DVec2 {
        let mut best = (f64::NEG_INFINITY, DVec2::ZERO);
        // Both rails rise in s.
        let first =
            self.bridges.partition_point(|[p, q]| p.place.x.max(q.place.x) < st.x - 1e-7).saturating_sub(1);
        for column in first.min(self.columns() - 1)..self.columns() {
            let (corners @ [p, q, _], rail) = self.triangle(column);
            if p.place.x.min(q.place.x) > st.x + 1e-7 {
                break;
            }
            let weights = barycentric(st, corners.map(|knot| knot.place));
            if weights.min_element() > best.0 && weights.is_finite() {
                let (inside, weights) = (weights.min_element(), weights.max(DVec3::ZERO));
                let (weights, fan) = (weights / weights.element_sum(), weights[rail] + weights.z);
                let x = column as f64 + if fan > 1e-9 { (weights.z / fan).min(1.0) } else { 0.0 };
                best = (inside, dvec2(x, weights.y + weights.z * rail as f64));
            }
        }
        best.1
    }

    /// The part of a face's loops that lies between the rails, on the ladder.
    pub(crate) fn trims(&self, region: &Region, tolerance_mm: f64) -> Vec<Vec<DVec2>> {
        let rail = |k: usize| self.bridges.iter().map(move |bridge| bridge[k].place);
        let mut outline: Vec<DVec2> = rail(0).chain(rail(1).rev()).collect();
        outline.dedup();
        let place = |st: DVec2| {
            let (guess, point) = (self.locate(st), region.chart.point(st));
            let end = (st.x - st.x.round()).abs() < 1e-7;
            let x = if end { st.x.round() * self.columns() as f64 } else { guess.x };
            match (guess.y - guess.y.round()).abs() < ON_RAIL {
                true => dvec2(x, guess.y.round()),
                false if end => dvec2(x, self.ruling(x).foot(point)),
                false => foot(self, point, x, 1e-4 * tolerance_mm).0,
            }
        };
        carry(self, &region.within(&outline), TRIM_SHARE * tolerance_mm, &place)
    }

    /// The whole ladder, untrimmed.
    pub(crate) fn whole(self) -> Band {
        let last = self.columns() as f64;
        let loops = vec![vec![DVec2::ZERO, dvec2(last, 0.0), dvec2(last, 1.0), DVec2::Y]];
        Band { sheet: Box::new(self), loops, segments: Vec::new(), kink_rad: 0.0 }
    }
}

impl Sheet for Ladder {
    fn columns(&self) -> usize {
        self.bridges.len() - 1
    }

    fn ruling(&self, x: f64) -> Ruling {
        let whole = (x as usize).min(self.bridges.len() - 2);
        let (share, before, after) = (x - whole as f64, &self.bridges[whole], &self.bridges[whole + 1]);
        let [p, q] = [0, 1].map(|k| before[k].point + (after[k].point - before[k].point) * share);
        let [a, b] =
            read(&self.flat, x, |from, to, share| [0, 1].map(|k| from[k] + (to[k] - from[k]) * share));
        Ruling { space: [p, q - p], flat: [a, b - a], limits: [0.0, 1.0] }
    }

    fn has_level_lines(&self) -> bool {
        false
    }
}
