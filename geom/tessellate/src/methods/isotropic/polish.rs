//! Improving the umbrellas' mesh on the surface: flipping sides, easing points, and halving what misses the tolerance.

use std::f64::consts::FRAC_PI_3;

use glam::{DVec2, DVec3};
use planish_kernel::search::greatest;
use planish_mesh::{Edges, previous};
use spade::Triangulation as _;

use super::ground::Ground;
use crate::options::{Error, Job};
use crate::quality::triangle_quality;
use crate::refine::Filling;
use crate::triangulation::{Site, Triangulation, place};

const ROUNDS: usize = 14;

pub(super) struct Polisher<'a> {
    pub(super) sites: Vec<Site>,
    places: Vec<DVec2>,
    triangles: Vec<[u32; 3]>,
    /// So many of the first sites are on the boundary or a crease.
    fixed: usize,
    ground: Ground<'a>,
}

/// Two triangles with their common side from `a` to `b`; the first has `c` too, and the second `d`.
struct Pair {
    triangles: [usize; 2],
    corners: [u32; 4],
}

impl<'a> Polisher<'a> {
    pub(super) fn new(mesh: Triangulation, fixed: usize, ground: Ground<'a>) -> Self {
        let places = mesh.cdt.vertices().map(|vertex| place(vertex.position())).collect();
        Self { places, triangles: mesh.triangles(), sites: mesh.sites, fixed, ground }
    }

    fn quality(&self, corners: [u32; 3]) -> f64 {
        triangle_quality(corners.map(|k| self.sites[k as usize].position))
    }

    pub(super) fn mean_quality(&self) -> f64 {
        self.triangles.iter().map(|&corners| self.quality(corners)).sum::<f64>() / self.triangles.len() as f64
    }

    fn turns_left(&self, corners: [u32; 3]) -> bool {
        let [a, b, c] = corners.map(|k| self.places[k as usize]);
        (b - a).perp_dot(c - a) > 1e-9 * (b - a).length() * (c - a).length()
    }

    /// The sides inside the face.
    fn pairs(&self) -> Vec<Pair> {
        let apex = |side: usize| self.triangles.as_flattened()[previous(side)];
        let edges = Edges::new(&self.triangles);
        let inner = edges.iter().filter_map(|sides| {
            let mut sides = *sides.first_chunk::<2>()?;
            sides.sort_by_key(|side| side.ends());
            let [first, second] = sides.map(|side| side.number());
            let [a, b] = sides[0].ends();
            Some(Pair { triangles: [first / 3, second / 3], corners: [a, b, apex(first), apex(second)] })
        });
        inner.collect()
    }

    /// Flips a pair's side, unless that would fold the chart, cross a crease or miss the tolerance.
    fn try_flip(
        &mut self,
        &Pair { triangles, corners: corners @ [a, b, c, d] }: &Pair,
        changed: &mut [bool],
    ) -> bool {
        let [from, to, left, right] = corners.map(|k| &self.sites[k as usize]);
        let crease = |site: &Site| self.ground.chart.crease_at(site.uv);
        let on_crease = !from.smooth
            && crease(from).iter().zip(crease(to)).any(|(line, other)| line.is_some() && *line == other);
        let flipped = [[a, d, c], [d, b, c]];
        let allowed = !on_crease
            && left.position != right.position
            && triangles.iter().all(|&triangle| !changed[triangle])
            && flipped.iter().all(|&corners| self.turns_left(corners))
            && (c.max(d) as usize >= self.fixed
                || self.error_between(&[c, d]) <= self.ground.target.tolerance);
        if allowed {
            (0..2).for_each(|k| (self.triangles[triangles[k]], changed[triangles[k]]) = (flipped[k], true));
        }
        allowed
    }

    /// Flips sides until the angles across from each add up to no more than a half turn on the surface.
    fn flip(&mut self) {
        for _ in 0..60 {
            let mut changed = vec![false; self.triangles.len()];
            for pair in self.pairs() {
                let [from, to, left, right] = pair.corners.map(|k| self.sites[k as usize].position);
                let cotangent =
                    |apex: DVec3| (from - apex).dot(to - apex) / (from - apex).cross(to - apex).length();
                if cotangent(left) + cotangent(right) < -1e-6 {
                    self.try_flip(&pair, &mut changed);
                }
            }
            if !changed.contains(&true) {
                break;
            }
        }
    }

    /// Flips sides where that brings sites nearer to having one triangle for each sixth of a turn.
    fn even_out(&mut self) {
        let mut surplus = vec![0.0; self.sites.len()];
        for [a, b, c] in self.triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
            let [at, left, right] = [a, b, c].map(|k| self.sites[k as usize].position);
            surplus[a as usize] += 1.0 - (left - at).angle_between(right - at) / FRAC_PI_3;
        }
        let mut changed = vec![false; self.triangles.len()];
        for pair in self.pairs() {
            let [a, b, c, d] = pair.corners.map(|k| k as usize);
            if surplus[a] + surplus[b] - surplus[c] - surplus[d] > 2.2 && self.try_flip(&pair, &mut changed) {
                [(a, -1.0), (b, -1.0), (c, 1.0), (d, 1.0)].into_iter().for_each(|(k, by)| surplus[k] += by);
            }
        }
    }

    /// Halves the sides for which `wanted` holds, one in each triangle, the longest first. Returns how many.
    fn halve(&mut self, wanted: impl Fn(&Self, &Pair) -> bool) -> usize {
        let (mut pairs, mut changed, before) =
            (self.pairs(), vec![false; self.triangles.len()], self.sites.len());
        pairs.retain(|pair| wanted(self, pair));
        pairs.sort_by(|a, b| self.length(b).total_cmp(&self.length(a)));
        for Pair { triangles, corners: [a, b, c, d] } in pairs {
            let at = self.places[a as usize].midpoint(self.places[b as usize]);
            let middle = self.sites.len() as u32;
            if triangles.iter().all(|&triangle| !changed[triangle]) {
                self.places.push(at);
                self.sites.push(self.ground.site(at));
                self.triangles.extend([[middle, b, c], [b, middle, d]]);
                for (triangle, corners) in triangles.into_iter().zip([[a, middle, c], [middle, a, d]]) {
                    (self.triangles[triangle], changed[triangle]) = (corners, true);
                }
            }
        }
        self.sites.len() - before
    }

    fn length(&self, pair: &Pair) -> f64 {
        self.sites[pair.corners[0] as usize].position.distance(self.sites[pair.corners[1] as usize].position)
    }

    /// Moves each free site towards where its triangles would be equilateral or, with `finely`, to where their
    /// quality is best nearby.
    fn ease(&mut self, finely: bool) {
        let mut stars = vec![Vec::new(); self.sites.len()];
        for [a, b, c] in self.triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
            stars[a as usize].push([b, c]);
        }
        for (index, star) in stars.iter().enumerate().skip(self.fixed) {
            let (old, at) = (self.sites[index], self.places[index]);
            let rim = Vec::from_iter(star.iter().map(|side| side.map(|k| self.sites[k as usize].position)));
            let score = |point: DVec3| rim.iter().map(|&[b, c]| triangle_quality([point, b, c])).sum::<f64>();
            let apex = |&[b, c]: &[DVec3; 2]| b.midpoint(c) + old.normal.cross(c - b) * 0.75f64.sqrt();
            let mut goal = rim.iter().map(apex).sum::<DVec3>() / rim.len() as f64;
            if !old.smooth || !goal.is_finite() {
                continue;
            }
            if finely {
                let (x, mut best) = (rim[0][0] - old.position, (score(old.position), old.position));
                let turns = |reach: f64| (0..6).map(move |k| (reach, f64::from(k)));
                for (reach, k) in [0.08, 0.03, 0.01].into_iter().flat_map(turns) {
                    let tried =
                        best.1 + (x * (2.2 * k).cos() + old.normal.cross(x) * (2.2 * k).sin()) * reach;
                    best = Some((score(tried), tried)).filter(|trial| trial.0 > best.0).unwrap_or(best);
                }
                goal = best.1;
            }
            self.places[index] = at + self.ground.tangent(at).step(goal - old.position);
            let stays_unfolded = star.iter().all(|&[b, c]| self.turns_left([index as u32, b, c]));
            let moved = stays_unfolded.then(|| self.ground.site(self.places[index]));
            match moved.filter(|new| !finely || score(new.position) > score(old.position)) {
                Some(new) => self.sites[index] = new,
                None => self.places[index] = at,
            }
        }
    }

    pub(super) fn polished(mut self) -> Self {
        self.flip();
        for _ in 0..6 {
            let is_long = |this: &Self, pair: &Pair| {
                let length = this.length(pair);
                pair.corners[..2].iter().all(|&k| length > 1.55 * this.ground.size(this.sites[k as usize].uv))
            };
            if self.halve(is_long) == 0 {
                break;
            }
            self.flip();
        }
        for round in (0..2 * ROUNDS).filter(|_| self.sites.len() > self.fixed).collect::<Vec<_>>() {
            self.ease(round >= ROUNDS);
            match round {
                1 | 3 | 5 | 7 | 9 => self.even_out(),
                _ if round > 9 && round % 3 == 0 => self.flip(),
                _ => {}
            }
        }
        self
    }

    /// How far the surface is from the middle of some sites.
    fn error_between(&self, corners: &[u32]) -> f64 {
        let count = corners.len() as f64;
        let site = self.ground.site(corners.iter().map(|&k| self.places[k as usize]).sum::<DVec2>() / count);
        let apart =
            site.position - corners.iter().map(|&k| self.sites[k as usize].on_surface).sum::<DVec3>() / count;
        // The margin is for what sampling misses.
        1.1 * apart.dot(site.normal).abs()
    }

    pub(super) fn refined(mut self, job: &Job) -> Result<Filling, Error> {
        let mut rounds = 0..16;
        loop {
            let error = |&[a, b, c]: &[u32; 3]| {
                greatest(
                    [&[a, b][..], &[b, c], &[c, a], &[a, b, c]].map(|corners| self.error_between(corners)),
                )
            };
            let errors = Vec::from_iter(self.triangles.iter().map(error));
            let misses = |this: &Self, pair: &Pair| {
                pair.triangles.iter().any(|&triangle| errors[triangle] > this.ground.target.tolerance)
            };
            let added = if rounds.next().is_some() { self.halve(misses) } else { 0 };
            job.spend(added)?;
            if added == 0 {
                let Self { sites, triangles, .. } = self;
                return Ok(Filling { sites, triangles, error: greatest(errors), spots: Vec::new() });
            }
            self.flip();
        }
    }
}
