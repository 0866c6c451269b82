//! Inserting the worst point of a face until the error holds (after Klein).
//!
//! The error over a triangle is taken as the quadratic through the errors at the middles of its sides,
//! and checked at its centre. Each side's error is the larger of what is measured there and what the
//! normals at its ends imply, so neither a bulge nor an inflection hides. Klein bounds the distance;
//! this samples it.

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};
use planish_kernel::search::greatest;
use planish_kernel::triangle;
use rayon::prelude::*;
use spade::Triangulation as _;
use spade::handles::{FixedFaceHandle, FixedUndirectedEdgeHandle, InnerTag};

use crate::chart::Chart;
use crate::edge::Spot;
use crate::options::{Error, Job, Target};
use crate::triangulation::{Site, Triangulation, place};

/// The share of the tolerance that a measured error may take; the rest is for what sampling misses.
const MARGIN: f64 = 0.92;

/// A triangle smaller than this in the chart's plane, where a good triangle's side is about 1, is not divided: the
/// triangulator could not tell a new point from its corners.
const LEAST_SPREAD: f64 = 1e-7;
/// A triangle may lie up to 4/3 as far from the surface as its sides do. With some room, this much is allowed for
/// in asking whether a view can see it.
const BULGE: f64 = 1.4;
/// Points are counted against the job's limit so many at a time, since all threads share the counter.
const BATCH: usize = 1000;

/// The most points inside one face.
pub(crate) const MAX_POINTS: usize = 2_000_000;

/// What was measured on one triangle.
#[derive(Clone, Copy, Default)]
struct Verdict {
    error: f64,
    /// Where to put a point, and by how much the error there passes the limit.
    remedy: Option<(DVec2, f64)>,
}

impl Verdict {
    /// Its place in the queue. The bits of positive numbers sort as the numbers do.
    fn rank(&self) -> Option<u64> {
        self.remedy.map(|(_, excess)| excess.to_bits())
    }

    /// Takes in an error that a point at a place would remove.
    #[inline]
    fn consider(&mut self, error: f64, at: DVec2, limit: f64) {
        self.error = self.error.max(error);
        if error > limit && self.remedy.is_none_or(|(_, excess)| error / limit > excess) {
            self.remedy = Some((at, error / limit));
        }
    }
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
fn refine(mesh: &mut Triangulation, chart: &Chart, target: &Target, job: &Job) -> Result<Vec<f64>, Error> {
    let mut refiner = Refiner { chart, target, sags: Vec::new() };
    let edges = Vec::from_iter(mesh.cdt.fixed_undirected_edges());
    refiner.sags = map(&edges, |&edge| refiner.sag_of(mesh, edge));
    let faces = Vec::from_iter(mesh.faces());
    let mut verdicts = vec![Verdict::default(); mesh.inside.len()];
    let mut queue = BinaryHeap::new();
    for (&face, verdict) in faces.iter().zip(map(&faces, |&face| refiner.judge(mesh, face))) {
        verdicts[face.index()] = verdict;
        queue.extend(verdict.rank().map(|rank| (rank, face)));
    }

    let mut counted = mesh.sites.len();
    let most = counted + refiner.most_points(counted);
    while let Some((queued, face)) = queue.pop().filter(|_| mesh.sites.len() < most) {
        // A triangle that has changed since it was queued has another rank, and another entry.
        let verdict = &mut verdicts[face.index()];
        let is_current = verdict.rank() == Some(queued);
        let Some((at, _)) = verdict.remedy.take_if(|_| is_current) else { continue };
        let Some(vertex) = mesh.insert_in(face, at, || Site::new(chart, chart.uv(at))) else { continue };

        // Every side and triangle that a Delaunay insertion makes has the new vertex, so only those are measured.
        verdicts.resize(mesh.inside.len(), Verdict::default());
        refiner.sags.resize(mesh.cdt.num_undirected_edges(), Sag::default());
        for edge in mesh.cdt.vertex(vertex).out_edges().map(|edge| edge.as_undirected().fix()) {
            refiner.sags[edge.index()] = refiner.sag_of(mesh, edge);
        }
        for face in mesh.cdt.vertex(vertex).out_edges().filter_map(|edge| edge.face().as_inner()) {
            verdicts[face.index()] = refiner.judge(mesh, face.fix());
            queue.extend(verdicts[face.index()].rank().map(|rank| (rank, face.fix())));
        }
        if mesh.sites.len() - counted >= BATCH {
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
    /// The cubic that leaves each end in its tangent plane, corrected to be exact for a circle. `closeness` is the
    /// length of the sum of the two normals.
    #[inline]
    fn implied(a: &Site, b: &Site, closeness: f64) -> Self {
        let chord = b.on_surface - a.on_surface;
        let (rise, fall) = (-a.normal.dot(chord), b.normal.dot(chord));
        // The cubic's odd part is t (1 − t) (1 − 2t) (rise − fall) / 2, whose top is 0.048 (rise − fall).
        Self { middle: (rise + fall) / (4.0 + 2.0 * closeness), skew: 0.048 * (rise - fall).abs() }
    }

    /// The largest error along the side. Its two parts have their tops in different places, so they add only in part.
    fn error(&self) -> f64 {
        self.middle.abs().max(self.skew) + 0.4 * self.middle.abs().min(self.skew)
    }
}

/// The weights of a triangle's centre.
const CENTRE: DVec3 = DVec3::splat(1.0 / 3.0);

impl Refiner<'_> {
    /// Steps leave little to do, so a face that still grows a hundredfold is chasing a flaw in its surface. A sphere
    /// has no steps, and a view asks for more than they give.
    fn most_points(&self, start: usize) -> usize {
        if matches!(self.chart, Chart::Sphere(_)) || self.target.focus.is_some() {
            MAX_POINTS
        } else {
            (100 * start + 5000).min(MAX_POINTS)
        }
    }

    fn judge(&self, mesh: &Triangulation, face: FixedFaceHandle<InnerTag>) -> Verdict {
        let edges = mesh.cdt.face(face).adjacent_edges();
        let sites = edges.map(|edge| &mesh.sites[edge.from().index()]);
        let is_pole = |[a, b]: [&Site; 2]| a.position == b.position && !a.smooth && !b.smooth;
        if triangle::sides(sites).into_iter().any(is_pole) {
            return Verdict::default();
        }
        let places = edges.map(|edge| place(edge.from().position()));
        let positions = sites.map(|site| site.position);
        let sags = edges.map(|edge| self.sags[edge.as_undirected().index()]);
        let bulge = sags.iter().map(|sag| BULGE * sag.error()).fold(0.0, f64::max);
        let tolerance = self.target.tolerance_at(&positions, bulge);
        let limit = (MARGIN * tolerance).min(self.chart.error_for_angle(self.target));

        let mut verdict = Verdict::default();
        let mut inner_limit = limit;
        for (k, sag) in sags.iter().enumerate() {
            let next = (k + 1) % 3;
            let middle = places[k].midpoint(places[next]);
            if self.target.tolerance_at(&[positions[k], positions[next]], BULGE * sag.error()) > tolerance {
                // The side is out of sight and may stay coarse, once the triangle on it is out of sight too.
                verdict.consider(sag.error(), triangle::at(places, CENTRE), limit);
            } else if !mesh.inside[edges[k].rev().face().index()] {
                // The boundary is given. Nothing inside can do better than the side that it leans on.
                inner_limit = inner_limit.max(1.1 * sag.middle.abs());
                verdict.consider(sag.middle.abs(), middle, f64::INFINITY);
            } else {
                verdict.consider(sag.error(), middle, limit);
            }
        }
        self.judge_inside(&mut verdict, &sites, places, sags, inner_limit);

        // A triangle smaller than the limit is not wrong by more, whatever a flawed surface says.
        let longest_sq =
            triangle::sides(positions).iter().map(|[a, b]| a.distance_squared(*b)).fold(0.0, f64::max);
        let spread = (places[0] - places[1]).abs().max((places[0] - places[2]).abs()).max_element();
        if longest_sq < limit * limit && spread < 1.0 {
            return Verdict { error: verdict.error.min(longest_sq.sqrt()), remedy: None };
        }
        Verdict { remedy: verdict.remedy.filter(|_| spread > LEAST_SPREAD), ..verdict }
    }

    /// Considers the top of the quadratic, if that is inside the triangle, and the centre.
    #[inline]
    fn judge_inside(
        &self,
        verdict: &mut Verdict,
        sites: &[&Site; 3],
        places: [DVec2; 3],
        sags: [Sag; 3],
        limit: f64,
    ) {
        let opposite = DVec3::new(sags[1].middle, sags[2].middle, sags[0].middle);
        let quadratic =
            |w: DVec3| 4.0 * (opposite.x * w.y * w.z + opposite.y * w.z * w.x + opposite.z * w.x * w.y);
        // The weights at which its gradient along the triangle is zero.
        let peak = opposite * (opposite.element_sum() - 2.0 * opposite);
        let peak = peak / peak.element_sum();
        let centre = triangle::at(places, CENTRE);
        let surplus = || self.centre_error(sites, centre) - quadratic(CENTRE).abs();
        let surplus = if self.chart.is_quadric() { 0.0 } else { surplus() };
        if peak.min_element() > 0.0 {
            // What the quadratic misses is spread as the cubic that is 1 at the centre and 0 on the sides.
            let bubble = 27.0 * peak.element_product() * surplus.max(0.0);
            // A point too near a side would make a sliver.
            let at = triangle::at(places, peak.lerp(CENTRE, 0.3));
            verdict.consider(quadratic(peak).abs() + bubble, at, limit);
        }
        verdict.consider(quadratic(CENTRE).abs() + surplus, centre, limit);
    }

    fn sag_of(&self, mesh: &Triangulation, edge: FixedUndirectedEdgeHandle) -> Sag {
        let edge = mesh.cdt.directed_edge(edge.as_directed());
        if !mesh.inside[edge.face().index()] && !mesh.inside[edge.rev().face().index()] {
            return Sag::default();
        }
        let [a, b] = edge.vertices().map(|vertex| &mesh.sites[vertex.index()]);
        self.sag(a, b, edge.positions().map(place))
    }

    fn sag(&self, a: &Site, b: &Site, [from, to]: [DVec2; 2]) -> Sag {
        let (normal, closeness) = (a.normal + b.normal).normalize_and_length();
        let smooth = a.smooth && b.smooth;
        let implied = if smooth { Sag::implied(a, b, closeness) } else { Sag::default() };
        // Normals cannot tell a whole turn from none.
        let far_apart = matches!(self.chart, Chart::Parametric { .. }) && (a.uv.x - b.uv.x).abs() > 2.0;
        if self.chart.is_quadric() && !far_apart {
            return Sag { skew: 0.0, ..implied };
        }
        // The height of the surface over the chord, and how far along the chord that is.
        let chord = b.on_surface - a.on_surface;
        let measure = |share: f64| {
            let uv = self.chart.uv(from.lerp(to, share));
            let (point, normal) =
                if smooth { (self.chart.point(uv), normal) } else { self.chart.point_and_normal(uv) };
            let along = (point - a.on_surface).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
            let aside = point - a.on_surface - chord * along.clamp(0.0, 1.0);
            // Along a crease, or past a right angle between the normals, there is no one way to measure.
            let blind = if smooth { closeness < 1.4 } else { self.chart.crease_at(uv) != [None; 2] };
            (if blind { aside.length().copysign(aside.dot(normal)) } else { aside.dot(normal) }, along)
        };
        let larger = |a: f64, b: f64| if a.abs() > b.abs() { a } else { b };
        // The middle in the chart is not the middle in space; scale up to the top of the parabola.
        let (height, along) = measure(0.5);
        let measured = height / (4.0 * along * (1.0 - along)).max(0.75);
        let sag = Sag { middle: larger(measured, implied.middle), ..implied };
        // Where the two disagree the side is no parabola, and only more points can tell.
        let matters = sag.error() > 0.5 * self.target.tolerance_at(&[a.position, b.position], sag.error());
        if !smooth || (matters && sag.error() > 1.4 * height.abs()) {
            let shares: &[f64] = if smooth { &[0.1, 0.22, 0.36, 0.64, 0.78, 0.9] } else { &[0.2, 0.8] };
            let highest = shares.iter().map(|&share| measure(share).0).fold(height, larger);
            // The true top lies between the probes.
            return Sag { middle: highest * 1.06, skew: 0.0 };
        }
        sag
    }

    /// The distance from the surface at a place to the triangle, along the mean normal.
    fn centre_error(&self, sites: &[&Site; 3], at: DVec2) -> f64 {
        let uv = self.chart.uv(at);
        let (point, normal) = if sites.iter().all(|site| site.smooth) {
            (self.chart.point(uv), sites.iter().map(|site| site.normal).sum::<DVec3>().normalize_or_zero())
        } else {
            self.chart.point_and_normal(uv)
        };
        let corners @ [a, b, c] = sites.map(|site| site.on_surface);
        let along_normal = (point - (a + b + c) / 3.0).dot(normal).abs();
        // A sliver may stand on edge, and its own plane then says nothing.
        match triangle::area_normal(corners).try_normalize() {
            Some(flat) if flat.dot(normal) > 0.9 => (point - a).dot(flat).abs(),
            _ => along_normal,
        }
    }
}

/// Triangles in a chart, before they are sealed.
#[derive(Default)]
pub(crate) struct Filling {
    pub(crate) sites: Vec<Site>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) error: f64,
    pub(crate) spots: Vec<Spot>,
}

impl Filling {
    /// The triangles after points have been inserted until the error holds.
    pub(crate) fn refined(
        mut mesh: Triangulation,
        chart: &Chart,
        target: &Target,
        job: &Job,
    ) -> Result<Self, Error> {
        let errors =
            if matches!(chart, Chart::Flat(_)) { Vec::new() } else { refine(&mut mesh, chart, target, job)? };
        let triangles = mesh.triangles();
        let seen = mesh.faces().zip(&triangles).filter(|_| target.focus.is_some());
        let spots = seen.filter_map(|(face, triangle)| {
            let corners = triangle.map(|k| mesh.sites[k as usize].position);
            Some(Spot { corners, error: *errors.get(face.index())? })
        });
        Ok(Self { spots: spots.collect(), error: greatest(errors), triangles, sites: mesh.sites })
    }
}
