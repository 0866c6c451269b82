//! Paths across a patch: shortest along its sides, straight through its triangles, and along levels of a function.

use glam::{DVec3, Vec3Swizzles};
use planish_kernel::triangle;
use planish_mesh::{Ways, next, previous};

use super::Patch;

/// A cut that passes this near to a vertex, as a share of the shortest side there, goes through the vertex and
/// makes no sliver.
const SNAP: f64 = 0.07;

impl Patch {
    /// The shortest ways from some vertices, by length in space.
    pub(crate) fn ways(&self, sources: impl IntoIterator<Item = usize>) -> Ways {
        self.ways_by(sources, |side, _| self.length(side))
    }

    /// The cheapest ways from some vertices. `cost` is that of a side that leads to a vertex.
    pub(crate) fn ways_by(
        &self,
        sources: impl IntoIterator<Item = usize>,
        cost: impl Fn(usize, usize) -> f64,
    ) -> Ways {
        let mut distances = vec![f64::INFINITY; self.points.len()];
        sources.into_iter().for_each(|source| distances[source] = 0.0);
        self.ways_from_all(distances, cost)
    }

    /// The same from every vertex, each with a handicap of its own.
    pub(crate) fn ways_from_all(&self, distances: Vec<f64>, cost: impl Fn(usize, usize) -> f64) -> Ways {
        Ways::spread(distances, |vertex| {
            self.neighbours(vertex).map(|(other, side)| (other, cost(side, other)))
        })
    }

    /// The share of a side within which a cut goes to its end.
    fn snap(&self, side: usize) -> f64 {
        (SNAP * self.length(next(side)).min(self.length(previous(side))) / self.length(side))
            .clamp(1e-4, SNAP)
    }

    /// Makes a seam of the sides between consecutive vertices.
    pub(crate) fn cut_along(&mut self, path: &[usize]) {
        for pair in path.windows(2) {
            if let Some(side) = self.side_between(pair[0], pair[1]) {
                self.cut(side);
            }
        }
    }

    /// Makes a seam between the ends of a path, through triangles wherever that is shorter than round them.
    pub(crate) fn cut_straight(&mut self, path: &[usize]) {
        let Some(crossings) = self.crossings(path).filter(|_| path.len() > 2) else {
            if path.len() <= 3 {
                return self.cut_along(path);
            }
            self.cut_straight(&path[..=path.len() / 2]);
            // The first half may have split a side of the second.
            let rest = &path[path.len() / 2..];
            let is_whole = rest.windows(2).all(|pair| self.side_between(pair[0], pair[1]).is_some());
            let rest = if is_whole { rest.to_vec() } else { self.ways(rest.last().copied()).path(rest[0]) };
            return if rest.len() < path.len() { self.cut_straight(&rest) } else { self.cut_along(&rest) };
        };
        let mut straight = vec![path[0]];
        for (a, b, share) in crossings {
            let vertex = match self.side_between(a, b) {
                Some(side) if share.min(1.0 - share) > self.snap(side) => {
                    self.split(side, if self.from(side) == a { share } else { 1.0 - share })
                }
                _ if share < 0.5 => a,
                _ => b,
            };
            straight
                .truncate(straight.iter().position(|&earlier| earlier == vertex).unwrap_or(straight.len()));
            straight.push(vertex);
        }
        straight.extend(path.last());
        self.cut_along(&straight);
    }

    /// Where the upright plane through the ends of a path crosses sides, if that way is no longer than the path.
    fn crossings(&self, path: &[usize]) -> Option<Vec<(usize, usize, f64)>> {
        let (&first, &last) = (path.first()?, path.last()?);
        let normal_at = |&vertex: &usize| {
            self.fan(vertex).map(|side| self.area_normal(side / 3)).sum::<DVec3>().normalize_or_zero()
        };
        let chord = self.points[last] - self.points[first];
        let across = chord.cross(path.iter().map(normal_at).sum()).try_normalize()?;
        let height = |vertex: usize| across.dot(self.points[vertex] - self.points[first]);
        let is_crossed = |side: usize| (height(self.from(side)) < 0.0) != (height(self.to(side)) < 0.0);
        let allowed = 1.001
            * path.windows(2).map(|pair| self.points[pair[0]].distance(self.points[pair[1]])).sum::<f64>();
        self.fan(first).map(next).filter(|&side| is_crossed(side)).find_map(|mut side| {
            let (mut crossings, mut at, mut length) = (Vec::new(), self.points[first], 0.0);
            while !self.triangles[side / 3].contains(&(last as u32)) {
                let (a, b, twin) = (self.from(side), self.to(side), self.twin(side)?);
                let share = height(a) / (height(a) - height(b));
                let point = self.points[a].lerp(self.points[b], share);
                (length, at) = (length + at.distance(point), point);
                if length + at.distance(self.points[last]) > allowed || crossings.len() > self.triangles.len()
                {
                    return None;
                }
                crossings.push((a, b, share));
                side = if is_crossed(next(twin)) { next(twin) } else { previous(twin) };
            }
            Some(crossings)
        })
    }

    /// The triangle nearest to a point, the weights of its corners at the foot, and the distance.
    pub(crate) fn locate(&self, point: DVec3) -> Option<(usize, DVec3, f64)> {
        let foot = |triangle: usize| {
            let corners = self.corners(triangle);
            let weights = triangle::nearest_weights(corners, point);
            (triangle, weights, triangle::at(corners, weights).distance(point))
        };
        (0..self.triangles.len()).map(foot).min_by(|a, b| a.2.total_cmp(&b.2))
    }

    /// A vertex at the point of the patch nearest to `point`, made if there is none.
    pub(crate) fn vertex_at(&mut self, point: DVec3) -> Option<usize> {
        let (triangle, weights, _) = self.locate(point)?;
        // The side across from the corner that counts least, and then the way from there to that corner.
        let side = 3 * triangle + (weights.min_position() + 1) % 3;
        let along = DVec3::from([0, 1, 2].map(|k| weights[(side + k) % 3]));
        let (share, apex) = (along.y / along.xy().element_sum(), self.from(previous(side)));
        let base = self.vertex_on(side, share);
        let side = self.side_between(base, apex)?;
        Some(self.vertex_on(side, if self.from(side) == base { along.z } else { 1.0 - along.z }))
    }

    /// A vertex a share of the way along a side, made unless an end is as good.
    pub(crate) fn vertex_on(&mut self, side: usize, share: f64) -> usize {
        match self.snap(side) {
            snap if share < snap => self.from(side),
            snap if share > 1.0 - snap => self.to(side),
            _ => self.split(side, share),
        }
    }

    /// Cuts along the lines at which a function, given at the vertices, has these values.
    pub(crate) fn cut_at_levels(&mut self, mut values: Vec<f64>, levels: &[f64]) {
        for &level in levels {
            let share = |patch: &Self, values: &[f64], side: usize| {
                let (a, b) = (values[patch.from(side)] - level, values[patch.to(side)] - level);
                (a * b < 0.0).then(|| a / (a - b))
            };
            for side in 0..self.twins.len() {
                match share(self, &values, side) {
                    Some(share) if share < self.snap(side) => values[self.from(side)] = level,
                    Some(share) if share > 1.0 - self.snap(side) => values[self.to(side)] = level,
                    _ => {}
                }
            }
            let mut side = 0;
            while side < self.twins.len() {
                if let Some(share) = share(self, &values, side) {
                    self.split(side, share);
                    values.push(level);
                }
                side += 1;
            }
        }
        let band = |corners: &[u32; 3]| {
            let top = corners.iter().map(|&vertex| values[vertex as usize]).fold(f64::MIN, f64::max);
            levels.partition_point(|&level| level < top)
        };
        let bands: Vec<usize> = self.triangles.iter().map(band).collect();
        for side in 0..self.twins.len() {
            if self.twin(side).is_some_and(|twin| bands[twin / 3] != bands[side / 3]) {
                self.cut(side);
            }
        }
    }
}
