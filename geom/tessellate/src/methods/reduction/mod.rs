//! A mesh with a proven bound, by degree reduction (Bae).
//!
//! Bae's halving says where the points go. His vertices lie beside the surface, and he treats no trims. Ours are
//! on it, so that faces can share them, and so each triangle is proven again by the same reduction.

mod bezier;
mod prover;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use spade::Triangulation as _;
use spade::handles::FixedVertexHandle;

use self::bezier::Bezier;
pub(super) use self::prover::Prover;
use crate::chart::Chart;
use crate::options::{Error, Job, Target};
use crate::polygon::Bands;
use crate::refine::{Filling, MAX_POINTS};
use crate::ring::Ring;
use crate::triangulation::{Site, Triangulation, place};

/// Bae's ψ: how much more of the tolerance each step of the reduction may use than the one before.
const GROWTH: f64 = 2.0;
/// The share of the tolerance that is kept for the step from a bilinear patch to triangles.
const TWIST_SHARE: f64 = 0.25;
const DEEPEST: usize = 40;

/// Finds the rectangles over which a patch is bilinear within a tolerance.
struct Halver<'a> {
    growth: f64,
    kept_for_twist: f64,
    /// Whether any of the face may lie in a rectangle.
    matters: &'a dyn Fn([DVec2; 2]) -> bool,
    leaves: Vec<[DVec2; 2]>,
}

impl Halver<'_> {
    fn reduce(&mut self, patch: &Bezier, rectangle: [DVec2; 2], left: f64, depth: usize) {
        if self.leaves.len() > MAX_POINTS || !(self.matters)(rectangle) {
            return;
        }
        let axis = match patch.next_axis() {
            _ if depth >= DEEPEST => return self.leaves.push(rectangle),
            Some(axis) => {
                let shares: f64 = (0..patch.degrees().iter().sum::<usize>() - 2)
                    .map(|step| self.growth.powi(step as i32))
                    .sum();
                let (lower, error) = patch.lowered(axis);
                if error <= (left - self.kept_for_twist) / shares {
                    return self.reduce(&lower, rectangle, left - error, depth);
                }
                axis
            }
            None => {
                let ([a, b, c, d], error) = patch.bilinear();
                if error + (a - b - c + d).length() / 3.0 <= left {
                    return self.leaves.push(rectangle);
                }
                usize::from(a.distance(c) + b.distance(d) > a.distance(b) + c.distance(d))
            }
        };
        for end in 0..2 {
            let (mut half, mut shares) = (rectangle, [DVec2::ZERO, DVec2::ONE]);
            (half[1 - end][axis], shares[1 - end][axis]) =
                (rectangle[0][axis].midpoint(rectangle[1][axis]), 0.5);
            self.reduce(&patch.part(shares[0], shares[1]), half, left, depth + 1);
        }
    }
}

pub(super) fn fill(
    mut mesh: Triangulation,
    prover: &Prover,
    chart: &Chart,
    rings: &[Ring],
    target: &Target,
    job: &Job,
) -> Result<Filling, Error> {
    if let (Prover::Spline(surface, patches), Chart::Parametric { steps, .. }) = (prover, chart) {
        let bands = Bands::new(&chart.segments(rings));
        let matters = |rectangle: [DVec2; 2]| {
            let [min, max] = rectangle.map(|uv| chart.place(uv));
            bands.winding(min.midpoint(max)) > 0
                || bands.comes_within(min.midpoint(max), min.distance(max) / 2.0)
        };
        let kept_for_twist = TWIST_SHARE * target.tolerance;
        let mut halver = Halver { growth: GROWTH, kept_for_twist, matters: &matters, leaves: Vec::new() };
        for piece in prover::pieces(surface, steps.extent().0, steps.extent().1) {
            halver.reduce(&patches.part(piece[0], piece[1]), piece, target.tolerance, 0);
            job.progress.check()?;
        }
        job.spend(halver.leaves.len())?;
        let mut hint = FixedVertexHandle::from_index(0);
        for [min, max] in halver.leaves {
            let clearance = 0.3 * (chart.place(max) - chart.place(min)).min_element();
            for uv in [min, DVec2::new(max.x, min.y), DVec2::new(min.x, max.y), max] {
                if !bands.comes_within(chart.place(uv), clearance) {
                    hint = mesh.insert(chart.place(uv), || Site::new(chart, uv), hint).unwrap_or(hint);
                }
            }
        }
        crate::seed::follow_lines(&mut mesh, |uv| chart.crease_at(uv));
    } else {
        crate::seed::seed(&mut mesh, chart, rings, target, job)?;
    }
    let error = prove(&mut mesh, prover, chart, target, job)?;
    Ok(Filling { triangles: mesh.triangles(), sites: mesh.sites, error, spots: Vec::new() })
}

/// Divides triangles until each is proven. Returns the largest bound.
fn prove(
    mesh: &mut Triangulation,
    prover: &Prover,
    chart: &Chart,
    target: &Target,
    job: &Job,
) -> Result<f64, Error> {
    let (mut known, mut rounds, most) =
        (FxHashMap::<[u32; 3], f64>::default(), 0..48, (200 * mesh.sites.len() + 20_000).min(MAX_POINTS));
    let corner = |site: &Site| (site.uv, site.on_surface);
    loop {
        let (faces, triangles, before) = (Vec::from_iter(mesh.faces()), mesh.triangles(), mesh.sites.len());
        let bound = |corners: &[u32; 3]| {
            let prove = || prover.bound(corners.map(|k| corner(&mesh.sites[k as usize])));
            known.get(corners).copied().unwrap_or_else(prove)
        };
        let bounds: Vec<f64> = triangles.par_iter().with_min_len(256).map(bound).collect();
        known = triangles.iter().copied().zip(bounds.iter().copied()).collect();
        let may_go_on = rounds.next().is_some() && before < most;
        let misses = |index: usize| may_go_on && bounds[index] > target.tolerance;
        for (index, &face) in faces.iter().enumerate().filter(|entry| misses(entry.0)) {
            let handle = mesh.cdt.face(face);
            if handle.vertices().map(|vertex| vertex.index() as u32) != triangles[index] {
                continue;
            }
            let side = |edge: spade::handles::DirectedEdgeHandle<_, _, _, _>| {
                let [from, to] = edge.vertices().map(|end| corner(&mesh.sites[end.index()]));
                let bound = prover.bound([from, to, to]) + 1e-9 * from.1.distance(to.1);
                (bound, edge.positions().map(place), mesh.inside[edge.rev().face().index()])
            };
            let worst = handle.adjacent_edges().map(side).into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, [from, to], is_inner)) = worst else { continue };
            // A side of the boundary cannot be halved, but a point close beside it leaves little more than its own bound.
            if is_inner || handle.area() > 1e-3 * from.distance_squared(to) {
                let at = if is_inner { from.midpoint(to) } else { place(handle.center()) };
                mesh.insert_in(face, at, || Site::new(chart, chart.uv(at)));
            }
        }
        job.spend(mesh.sites.len() - before)?;
        if mesh.sites.len() == before {
            return Ok(bounds.into_iter().fold(0.0, f64::max));
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, dvec4};

    use super::*;

    #[test]
    fn shares_that_grow_need_fewer_patches_than_equal_ones() {
        let point =
            |i: u8, j: u8| dvec4(i.into(), j.into(), (f64::from(i) * 1.3).sin() * f64::from(j).cos(), 1.0);
        let patch = Bezier {
            origin: DVec3::ZERO,
            net: (0..6).map(|i| (0..6).map(|j| point(i, j)).collect()).collect(),
        };
        let leaves = [1.0, GROWTH].map(|growth| {
            let mut halver =
                Halver { growth, kept_for_twist: 2.5e-4, matters: &|_| true, leaves: Vec::new() };
            halver.reduce(&patch, [DVec2::ZERO, DVec2::ONE], 1e-3, 0);
            assert_eq!(
                halver.leaves.iter().map(|[min, max]| (max - min).element_product()).sum::<f64>(),
                1.0
            );
            halver.leaves.len()
        });
        assert!(leaves[1] < leaves[0], "{leaves:?}");
    }
}
