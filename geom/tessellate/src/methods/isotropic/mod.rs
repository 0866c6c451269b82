//! Near-equilateral triangles of a chosen edge length, by umbrellas (Hernández-Mederos).

mod ground;
mod polish;
mod umbrella;

use self::ground::Ground;
use self::polish::Polisher;
use crate::chart::Chart;
use crate::options::{Error, Job, Target};
use crate::refine::Filling;
use crate::ring::{Corner, Ring};
use crate::seed::seed_grid;
use crate::triangulation::Triangulation;

/// With a mean quality in this range, slightly larger and smaller umbrellas are tried too: whole rows may fit better.
const HOPEFUL: std::ops::Range<f64> = 0.935..0.955;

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
        seed_grid(&mut mesh, chart, steps, rings, 0.5, |uv| chart.crease_at(uv) != [None; 2], job)?;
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
        let trials =
            [(Some(middle), 1.0), (Some(middle), 1.03), (None, 1.03), (Some(middle), 0.97), (None, 0.97)];
        for (start, scale) in trials {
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
