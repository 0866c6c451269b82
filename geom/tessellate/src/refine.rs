//! Filling a face with points: seeds on the steps' grid, then the worst point until the error holds (Klein).
//!
//! The error over a triangle is taken as the quadratic through the errors at the middles of its sides,
//! and checked at its centre. Each side's error is the larger of what is measured there and what the
//! normals at its ends imply, so neither a bulge nor an inflection hides.

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use spade::Triangulation as _;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};

use crate::chart::Chart;
use crate::options::{Error, Job, Target};
use crate::polygon::Bands;
use crate::ring::Ring;
use crate::steps::Steps;
use crate::triangulation::{Site, Triangulation, coarse_to_fine, place};

/// The share of the tolerance that a measured error may take; the rest is for what sampling misses.
const MARGIN: f64 = 0.92;

/// Seeds keep this far from the boundary, in cells, so that they make no slivers with it.
const CLEARANCE: f64 = 0.4;

/// The most points inside one face.
pub(crate) const MAX_POINTS: usize = 2_000_000;

/// Puts a point wherever two lines of the steps cross well inside the face.
pub(crate) fn seed(
    mesh: &mut Triangulation,
    chart: &Chart,
    steps: &Steps,
    rings: &[Ring],
    job: &Job,
) -> Result<(), Error> {
    let [u, v] = steps.lines.each_ref().map(|lines| &lines.at[1..lines.at.len() - 1]);
    if u.is_empty() || v.is_empty() {
        return Ok(());
    }
    let segments: Vec<[DVec2; 2]> = rings
        .iter()
        .flat_map(Ring::segments)
        .map(|(a, b)| [a.uv, b.uv].map(|uv| steps.stretch(uv)))
        .collect();
    let mut blocked = vec![false; u.len() * v.len()];
    // Between close creases a cell is narrower than one step, and so is the clearance.
    let reach = |axis: usize, i: usize| {
        let at = &steps.lines[axis].at;
        CLEARANCE * (at[i + 1].1 - at[i].1).min(at[i + 2].1 - at[i + 1].1)
    };
    for &[a, b] in &segments {
        let near = |lines: &[(f64, f64)], axis: usize| {
            let (low, high) = (a[axis].min(b[axis]) - CLEARANCE, a[axis].max(b[axis]) + CLEARANCE);
            lines.partition_point(|line| line.1 < low)..lines.partition_point(|line| line.1 < high)
        };
        for (i, j) in near(u, 0).flat_map(|i| near(v, 1).map(move |j| (i, j))) {
            let (node, unit) = (DVec2::new(u[i].1, v[j].1), DVec2::new(reach(0, i), reach(1, j)));
            let [from, to] = [a, b].map(|end| ((end - node) / unit).extend(0.0));
            blocked[i * v.len() + j] |= crate::edge::distance_to_segment(DVec3::ZERO, from, to) < 1.0;
        }
    }
    let bands = Bands::new(&segments);
    let mut hint = FixedVertexHandle::from_index(0);
    for (i, _) in coarse_to_fine(u.len()) {
        let before = mesh.sites.len();
        let mut row = vec![None; v.len()];
        for (j, near) in coarse_to_fine(v.len()) {
            let at = DVec2::new(u[i].1, v[j].1);
            row[j] = row[near];
            if !blocked[i * v.len() + j] && bands.winding(at) > 0 {
                let site = || Site::new(chart, DVec2::new(u[i].0, v[j].0));
                hint = mesh.insert(at, site, row[near].unwrap_or(hint)).unwrap_or(hint);
                row[j] = Some(hint);
            }
        }
        job.spend(mesh.sites.len() - before)?;
    }
    Ok(())
}

/// A triangle or a segment, and its error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) corners: [DVec3; 3],
    pub(crate) error: f64,
}

/// What was measured on one triangle.
#[derive(Clone, Copy, Default)]
struct Verdict {
    error: f64,
    /// Where to put a point, and by how much the error there passes the limit.
    remedy: Option<(DVec2, f64)>,
}

struct Refiner<'a> {
    chart: &'a Chart<'a>,
    target: &'a Target,
}

/// Inserts points until every triangle is within the tolerance. Returns the error of each, by its index.
pub(crate) fn refine(
    mesh: &mut Triangulation,
    chart: &Chart,
    target: &Target,
    job: &Job,
) -> Result<Vec<f64>, Error> {
    let refiner = Refiner { chart, target };
    let faces: Vec<FixedFaceHandle<InnerTag>> = mesh.faces().collect();
    let first: Vec<Verdict> = if faces.len() > 2000 {
        faces.par_iter().with_min_len(250).map(|&face| refiner.judge(mesh, face)).collect()
    } else {
        faces.iter().map(|&face| refiner.judge(mesh, face)).collect()
    };
    let mut verdicts = vec![Verdict::default(); mesh.inside.len()];
    let mut queue = BinaryHeap::new();
    // The bits of positive numbers sort as the numbers do.
    let rank = |verdict: &Verdict| verdict.remedy.map(|(_, excess)| excess.to_bits());
    for (face, verdict) in faces.into_iter().zip(first) {
        verdicts[face.index()] = verdict;
        queue.extend(rank(&verdict).map(|rank| (rank, face)));
    }

    let (start, mut counted) = (mesh.sites.len(), mesh.sites.len());
    // Steps leave little to do, so a face that still grows a hundredfold is chasing a flaw in its surface.
    let most = if matches!(chart, Chart::Sphere(_)) || target.focus.is_some() {
        MAX_POINTS
    } else {
        (100 * start + 5000).min(MAX_POINTS)
    };
    while let Some((queued, face)) = queue.pop().filter(|_| mesh.sites.len() - start < most) {
        let verdict = verdicts[face.index()];
        let Some((at, _)) = verdict.remedy.filter(|_| rank(&verdict) == Some(queued)) else { continue };
        verdicts[face.index()].remedy = None;
        let hint = mesh.cdt.face(face).adjacent_edge().from().fix();
        let Some(vertex) = mesh.insert(at, || Site::new(chart, chart.uv(at)), hint) else { continue };
        verdicts.resize(mesh.inside.len(), Verdict::default());
        for face in mesh.cdt.vertex(vertex).out_edges().filter_map(|edge| edge.face().as_inner()) {
            verdicts[face.index()] = refiner.judge(mesh, face.fix());
            queue.extend(rank(&verdicts[face.index()]).map(|rank| (rank, face.fix())));
        }
        if mesh.sites.len() - counted >= 1000 {
            job.spend(mesh.sites.len() - counted)?;
            counted = mesh.sites.len();
        }
    }
    job.spend(mesh.sites.len() - counted)?;
    Ok(verdicts.into_iter().map(|verdict| verdict.error).collect())
}

/// The error of a side, along the normal and signed, and how much an inflection adds to it.
#[derive(Clone, Copy, Default)]
struct Sag {
    middle: f64,
    skew: f64,
}

impl Sag {
    /// The largest error along the side.
    fn error(&self) -> f64 {
        self.middle.abs().max(self.skew) + 0.4 * self.middle.abs().min(self.skew)
    }
}

impl Refiner<'_> {
    fn judge(&self, mesh: &Triangulation, face: FixedFaceHandle<InnerTag>) -> Verdict {
        let edges = mesh.cdt.face(face).adjacent_edges();
        let sites = edges.map(|edge| &mesh.sites[edge.from().index()]);
        let places = edges.map(|edge| place(edge.from().position()));
        let positions = sites.map(|site| site.position);
        if (0..3)
            .any(|k| positions[k] == positions[(k + 1) % 3] && !sites[k].smooth && !sites[(k + 1) % 3].smooth)
        {
            return Verdict::default();
        }

        let sags = [0, 1, 2]
            .map(|k| self.sag(sites[k], sites[(k + 1) % 3], places[k].midpoint(places[(k + 1) % 3])));

        let tolerance = self
            .target
            .tolerance_at(&positions, sags.iter().map(|sag| 1.4 * sag.error()).fold(0.0, f64::max));
        let limit = (MARGIN * tolerance).min(self.chart.error_for_angle(self.target));
        let at = |weights: DVec3| places[0] * weights.x + places[1] * weights.y + places[2] * weights.z;
        let centre = DVec3::splat(1.0 / 3.0);

        let mut verdict = Verdict::default();
        let mut consider = |error: f64, at: DVec2, limit: f64| {
            verdict.error = verdict.error.max(error);
            if error > limit && verdict.remedy.is_none_or(|(_, excess)| error / limit > excess) {
                verdict.remedy = Some((at, error / limit));
            }
        };
        // The boundary is given. Nothing inside can do better than the side that it leans on.
        let mut inner_limit = limit;
        for (k, sag) in sags.iter().enumerate() {
            let (next, error) = ((k + 1) % 3, sag.error());
            let middle = places[k].midpoint(places[next]);
            if self.target.tolerance_at(&[positions[k], positions[next]], 1.4 * error) > tolerance {
                // The side is out of sight and may stay coarse, once the triangle on it is out of sight too.
                consider(error, at(centre), limit);
            } else if edges[k].is_constraint_edge() {
                inner_limit = inner_limit.max(1.1 * sag.middle.abs());
                consider(sag.middle.abs(), middle, f64::INFINITY);
            } else {
                consider(error, middle, limit);
            }
        }
        let opposite = DVec3::new(sags[1].middle, sags[2].middle, sags[0].middle);
        let peak = opposite * (opposite.element_sum() - 2.0 * opposite);
        let peak = peak / peak.element_sum();
        let quadratic =
            |w: DVec3| 4.0 * (opposite.x * w.y * w.z + opposite.y * w.z * w.x + opposite.z * w.x * w.y);
        let surplus = if self.chart.is_quadric() {
            0.0
        } else {
            self.centre_error(&sites, at(centre)) - quadratic(centre).abs()
        };
        if peak.min_element() > 0.0 {
            let bubble = 27.0 * peak.element_product() * surplus.max(0.0);
            consider(quadratic(peak).abs() + bubble, at(peak.lerp(centre, 0.3)), inner_limit);
        }
        consider(quadratic(centre).abs() + surplus, at(centre), inner_limit);

        // A triangle smaller than the limit is not wrong by more, whatever a flawed surface says.
        let longest_sq =
            (0..3).map(|k| positions[k].distance_squared(positions[(k + 1) % 3])).fold(0.0, f64::max);
        let spread = (places[0] - places[1]).abs().max((places[0] - places[2]).abs()).max_element();
        if longest_sq < limit * limit && spread < 1.0 {
            return Verdict { error: verdict.error.min(longest_sq.sqrt()), remedy: None };
        }
        Verdict { remedy: verdict.remedy.filter(|_| spread > 1e-7), ..verdict }
    }

    fn sag(&self, a: &Site, b: &Site, middle: DVec2) -> Sag {
        let chord = b.on_surface - a.on_surface;
        let (normal, closeness) = (a.normal + b.normal).normalize_and_length();
        let mut sag = Sag::default();
        if a.smooth && b.smooth {
            // The cubic that leaves each end in the tangent plane, corrected to be exact for a circle.
            let (rise, fall) = (-a.normal.dot(chord), b.normal.dot(chord));
            sag = Sag { middle: (rise + fall) / (4.0 + 2.0 * closeness), skew: 0.048 * (rise - fall).abs() };
        }
        // Normals cannot tell a whole turn from none.
        let far_apart = matches!(self.chart, Chart::Parametric { .. }) && (a.uv.x - b.uv.x).abs() > 2.0;
        if self.chart.is_quadric() && !far_apart {
            return Sag { skew: 0.0, ..sag };
        }
        let offset = self.chart.point(self.chart.uv(middle)) - a.on_surface;
        let share = offset.dot(chord) / chord.length_squared().max(1e-300);
        let aside = offset - chord * share.clamp(0.0, 1.0);
        // Past a right angle between the normals there is no one direction to measure in.
        let height =
            if closeness > 1.4 { aside.dot(normal) } else { aside.length().copysign(aside.dot(normal)) };
        // The middle in the chart is not the middle in space; scale up to the top of the parabola.
        let share = share.clamp(0.25, 0.75);
        let measured = height / (4.0 * share * (1.0 - share));
        if measured.abs() > sag.middle.abs() {
            sag.middle = measured;
        }
        sag
    }

    /// The distance from the surface at a place to the triangle, along the mean normal.
    fn centre_error(&self, sites: &[&Site; 3], at: DVec2) -> f64 {
        let point = self.chart.point(self.chart.uv(at));
        let [a, b, c] = sites.map(|site| site.on_surface);
        let normal = sites.iter().map(|site| site.normal).sum::<DVec3>().normalize_or_zero();
        let along_normal = (point - (a + b + c) / 3.0).dot(normal).abs();
        match (b - a).cross(c - a).try_normalize() {
            Some(flat) if flat.dot(normal) > 0.9 => (point - a).dot(flat).abs(),
            _ => along_normal,
        }
    }
}
