//! Near-equilateral triangles of a chosen edge length, by umbrellas (Hernández-Mederos).

mod polish;
mod umbrella;

use glam::{DMat2, DVec2, DVec3};

use self::polish::Polisher;
use crate::chart::Chart;
use crate::face::Filling;
use crate::options::{Error, Job, Target};
use crate::ring::{Corner, Ring};
use crate::triangulation::{Site, Triangulation};

/// With a mean quality in this range, slightly larger and smaller umbrellas are tried too: whole rows may fit better.
const HOPEFUL: std::ops::Range<f64> = 0.935..0.955;

/// A face's chart, with the size that triangles should have on it.
#[derive(Clone, Copy)]
struct Ground<'a> {
    chart: &'a Chart<'a>,
    target: &'a Target,
}

/// The way from small steps on the surface to steps in the chart's plane.
struct Tangent {
    along: [DVec3; 2],
    inverse: DMat2,
}

impl Tangent {
    fn step(&self, on_surface: DVec3) -> DVec2 {
        self.inverse * DVec2::from(self.along.map(|own| own.dot(on_surface)))
    }
}

impl Ground<'_> {
    fn site(&self, place: DVec2) -> Site {
        Site::new(self.chart, self.chart.uv(place))
    }

    /// The edge length: as asked, or less where the tolerance or the angle needs it.
    fn size(&self, uv: DVec2) -> f64 {
        let bend = match self.chart {
            Chart::Flat(_) => 0.0,
            Chart::Sphere(sphere) => 1.0 / sphere.radius.abs(),
            Chart::Parametric { surface, .. } => {
                surface.curvature(uv).map_or(0.0, |own| 1.0 / own.least_radius())
            }
        };
        // An equilateral triangle on a ball misses it by a sixth of its side squared times the curvature.
        let Target { edge, tolerance, angle, .. } = *self.target;
        edge.min((4.0 * tolerance / bend).sqrt().min(angle / bend).max(3.0 * tolerance).max(edge / 40.0))
    }

    fn tangent(&self, place: DVec2) -> Tangent {
        let step = 1e-6 * (1.0 + place.abs().max_element());
        let at = |by: DVec2| self.chart.point(self.chart.uv(place + by * step));
        let [x, y] = DVec2::AXES.map(|axis| (at(axis) - at(-axis)) / (2.0 * step));
        Tangent {
            along: [x, y],
            inverse: DMat2::from_cols_array(&[x.dot(x), x.dot(y), x.dot(y), y.dot(y)]).inverse(),
        }
    }
}

/// Into how many parts a segment of an edge must go, to be as fine as the face beside it.
pub(super) fn parts(chart: &Chart, target: &Target, a: &Corner, b: &Corner) -> f64 {
    let sizes = a.position.distance(b.position) / Ground { chart, target }.size(a.uv.midpoint(b.uv));
    if sizes > 1.45 { sizes.round().max(2.0) } else { 1.0 }
}

/// Grows umbrellas from the boundary inwards and from the middle outwards, and keeps the better mesh.
pub(super) fn fill(
    mut mesh: Triangulation,
    chart: &Chart,
    rings: &[Ring],
    target: &Target,
    job: &Job,
) -> Result<Filling, Error> {
    let ground = Ground { chart, target };
    if let Chart::Parametric { steps, .. } = chart
        && steps.lines.iter().any(|lines| !lines.creases.is_empty())
    {
        crate::seed::seed_grid(
            &mut mesh,
            chart,
            steps,
            rings,
            0.5,
            |uv| chart.crease_at(uv) != [None; 2],
            job,
        )?;
        crate::seed::follow_lines(&mut mesh, |uv| chart.crease_at(uv));
    }
    let grown = |start: Option<umbrella::Start>, scale: f64| -> Result<Polisher, Error> {
        let (mut mesh, fixed) = (mesh.clone(), mesh.sites.len());
        let scaled = Target { edge: target.edge * scale, angle: target.angle * scale, ..target.clone() };
        umbrella::grow(&mut mesh, Ground { chart, target: &scaled }, start, job)?;
        Ok(Polisher::new(mesh, fixed, ground).polished())
    };
    let mut best = grown(None, 1.0)?;
    if let Some(middle) = umbrella::middle(&mesh, ground).filter(|_| best.sites.len() > mesh.sites.len() + 6)
    {
        for (start, scale) in
            [(Some(middle), 1.0), (Some(middle), 1.03), (None, 1.03), (Some(middle), 0.97), (None, 0.97)]
        {
            let other = grown(start, scale)?;
            if other.mean_quality() > best.mean_quality() {
                best = other;
            }
            if !HOPEFUL.contains(&best.mean_quality()) {
                break;
            }
        }
    }
    best.refined(job)
}
