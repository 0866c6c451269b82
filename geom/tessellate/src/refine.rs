//! Inserting the worst point of a face until the error holds (after Klein).
//!
//! The error over a triangle is taken as the quadratic through the errors at the middles of its sides,
//! and checked at its centre. Each side's error is the larger of what is measured there and what the
//! normals at its ends imply, so neither a bulge nor an inflection hides. Klein bounds the distance;
//! this samples it.

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use spade::Triangulation as _;
use spade::handles::{FixedFaceHandle, FixedUndirectedEdgeHandle, InnerTag};

use crate::chart::Chart;
use crate::options::{Error, Job, Target};
use crate::triangulation::{Site, Triangulation, place};

/// The share of the tolerance that a measured error may take; the rest is for what sampling misses.
const MARGIN: f64 = 0.92;

/// The most points inside one face.
pub(crate) const MAX_POINTS: usize = 2_000_000;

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
    /// By index of side.
    sags: Vec<Sag>,
}

/// Maps in parallel where there is enough to do, so that one large face does not leave threads idle.
fn map<T: Sync, U: Send>(items: &[T], each: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    if items.len() > 1000 {
        items.par_iter().with_min_len(250).map(each).collect()
    } else {
        items.iter().map(each).collect()
    }
}

/// Inserts points until every triangle is within the tolerance. Returns the error of each, by its index.
pub(crate) fn refine(
    mesh: &mut Triangulation,
    chart: &Chart,
    target: &Target,
    job: &Job,
) -> Result<Vec<f64>, Error> {
    let mut refiner = Refiner { chart, target, sags: Vec::new() };
    let sag = |edge: &FixedUndirectedEdgeHandle| refiner.sag_of(mesh, *edge);
    refiner.sags = map(&mesh.cdt.fixed_undirected_edges().collect::<Vec<_>>(), sag);
    let faces: Vec<FixedFaceHandle<InnerTag>> = mesh.faces().collect();
    let first = map(&faces, |&face| refiner.judge(mesh, face));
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

        let Some(vertex) = mesh.insert_in(face, at, || Site::new(chart, chart.uv(at))) else { continue };
        verdicts.resize(mesh.inside.len(), Verdict::default());
        refiner.sags.resize(mesh.cdt.num_undirected_edges(), Sag::default());
        for edge in mesh.cdt.vertex(vertex).out_edges().map(|edge| edge.as_undirected().fix()) {
            refiner.sags[edge.index()] = refiner.sag_of(mesh, edge);
        }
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

        let sags = edges.map(|edge| self.sags[edge.as_undirected().index()]);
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
            } else if !mesh.inside[edges[k].rev().face().index()] {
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

    fn sag_of(&self, mesh: &Triangulation, edge: FixedUndirectedEdgeHandle) -> Sag {
        let edge = mesh.cdt.directed_edge(edge.as_directed());
        if !mesh.inside[edge.face().index()] && !mesh.inside[edge.rev().face().index()] {
            return Sag::default();
        }
        self.sag(
            &mesh.sites[edge.from().index()],
            &mesh.sites[edge.to().index()],
            edge.positions().map(place),
        )
    }

    fn sag(&self, a: &Site, b: &Site, [from, to]: [DVec2; 2]) -> Sag {
        let chord = b.on_surface - a.on_surface;
        let (normal, closeness) = (a.normal + b.normal).normalize_and_length();
        let (mut implied, smooth) = (Sag::default(), a.smooth && b.smooth);
        if smooth {
            // The cubic that leaves each end in the tangent plane, corrected to be exact for a circle.
            let (rise, fall) = (-a.normal.dot(chord), b.normal.dot(chord));
            implied =
                Sag { middle: (rise + fall) / (4.0 + 2.0 * closeness), skew: 0.048 * (rise - fall).abs() };
        }
        // Normals cannot tell a whole turn from none.
        let far_apart = matches!(self.chart, Chart::Parametric { .. }) && (a.uv.x - b.uv.x).abs() > 2.0;
        if self.chart.is_quadric() && !far_apart {
            return Sag { skew: 0.0, ..implied };
        }
        // The height of the surface over the chord, and how far along the chord that is.
        let measure = |share: f64| {
            let uv = self.chart.uv(from.lerp(to, share));
            let (point, normal) =
                if smooth { (self.chart.point(uv), normal) } else { self.chart.point_and_normal(uv) };
            let along = (point - a.on_surface).dot(chord) / chord.length_squared().max(1e-300);
            let aside = point - a.on_surface - chord * along.clamp(0.0, 1.0);
            // Along a crease, or past a right angle between the normals, there is no one way to measure.
            let blind = if smooth { closeness < 1.4 } else { self.chart.crease_at(uv) != [None; 2] };
            (if blind { aside.length().copysign(aside.dot(normal)) } else { aside.dot(normal) }, along)
        };
        // The middle in the chart is not the middle in space; scale up to the top of the parabola.
        let (height, along) = measure(0.5);
        let measured = height / (4.0 * along * (1.0 - along)).max(0.75);
        let sag = Sag {
            middle: if measured.abs() > implied.middle.abs() { measured } else { implied.middle },
            ..implied
        };
        // Where the two disagree the side is no parabola, and only more points can tell.
        let matters = sag.error() > 0.5 * self.target.tolerance_at(&[a.position, b.position], sag.error());
        if !smooth || (matters && sag.error() > 1.4 * height.abs()) {
            let shares: &[f64] = if smooth { &[0.1, 0.22, 0.36, 0.64, 0.78, 0.9] } else { &[0.2, 0.8] };
            let highest = shares
                .iter()
                .map(|&share| measure(share).0)
                .fold(height, |a, b| if a.abs() > b.abs() { a } else { b });
            return Sag { middle: highest * 1.06, skew: 0.0 };
        }
        sag
    }

    /// The distance from the surface at a place to the triangle, along the mean normal.
    fn centre_error(&self, sites: &[&Site; 3], at: DVec2) -> f64 {
        let (point, normal) = if sites.iter().all(|site| site.smooth) {
            (
                self.chart.point(self.chart.uv(at)),
                sites.iter().map(|site| site.normal).sum::<DVec3>().normalize_or_zero(),
            )
        } else {
            self.chart.point_and_normal(self.chart.uv(at))
        };
        let [a, b, c] = sites.map(|site| site.on_surface);
        let along_normal = (point - (a + b + c) / 3.0).dot(normal).abs();
        match (b - a).cross(c - a).try_normalize() {
            Some(flat) if flat.dot(normal) > 0.9 => (point - a).dot(flat).abs(),
            _ => along_normal,
        }
    }
}
