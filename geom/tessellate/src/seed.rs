//! The first points inside a face, placed from its step sizes so that refinement has little left to do.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};
use planish_kernel::segment;
use spade::handles::FixedVertexHandle;

use crate::chart::Chart;
use crate::options::{Error, Job, Target};
use crate::polygon::Bands;
use crate::refine::MAX_POINTS;
use crate::ring::Ring;
use crate::sphere::Stereographic;
use crate::steps::Steps;
use crate::triangulation::{Site, Triangulation, coarse_to_fine};

/// Seeds keep this far from the boundary, in cells, so that they make no slivers with it.
const CLEARANCE: f64 = 0.4;

pub(crate) fn seed(
    mesh: &mut Triangulation,
    chart: &Chart,
    rings: &[Ring],
    target: &Target,
    job: &Job,
) -> Result<(), Error> {
    match chart {
        Chart::Flat(_) => {}
        Chart::Sphere(sphere) => seed_sphere(mesh, chart, sphere, rings, target, job)?,
        Chart::Parametric { steps, .. } => {
            seed_grid(mesh, chart, steps, rings, CLEARANCE, |_| true, job)?;
            if steps.lines.iter().any(|lines| !lines.creases.is_empty()) {
                follow_lines(mesh, |uv| chart.crease_at(uv));
            }
        }
    }
    Ok(())
}

/// Puts a point wherever two lines of the steps cross, if it is `wanted` and so many cells inside the face.
pub(crate) fn seed_grid(
    mesh: &mut Triangulation,
    chart: &Chart,
    steps: &Steps,
    rings: &[Ring],
    clearance: f64,
    wanted: impl Fn(DVec2) -> bool,
    job: &Job,
) -> Result<(), Error> {
    let [u, v] = steps.lines.each_ref().map(|lines| &lines.at[1..lines.at.len() - 1]);
    if u.is_empty() || v.is_empty() {
        return Ok(());
    }
    let segments = chart.segments(rings);
    let mut blocked = vec![false; u.len() * v.len()];
    // Between close creases a cell is narrower than one step, and so is the clearance.
    let reach = |axis: usize, i: usize| {
        let at = &steps.lines[axis].at;
        clearance * (at[i + 1].1 - at[i].1).min(at[i + 2].1 - at[i + 1].1)
    };
    for &[a, b] in &segments {
        let near = |lines: &[(f64, f64)], axis: usize| {
            let (low, high) = (a[axis].min(b[axis]) - clearance, a[axis].max(b[axis]) + clearance);
            lines.partition_point(|line| line.1 < low)..lines.partition_point(|line| line.1 < high)
        };
        for (i, j) in near(u, 0).flat_map(|i| near(v, 1).map(move |j| (i, j))) {
            let (node, unit) = (DVec2::new(u[i].1, v[j].1), DVec2::new(reach(0, i), reach(1, j)));
            let [from, to] = [a, b].map(|end| ((end - node) / unit).extend(0.0));
            blocked[i * v.len() + j] |= segment::distance([from, to], DVec3::ZERO) < 1.0;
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
            if !blocked[i * v.len() + j] && wanted(DVec2::new(u[i].0, v[j].0)) && bands.winding(at) > 0 {
                let site = Site::new(chart, DVec2::new(u[i].0, v[j].0));
                hint = mesh.plant(at, site, row[near].unwrap_or(hint)).unwrap_or(hint);
                row[j] = Some(hint);
            }
        }
        job.spend(mesh.sites.len() - before)?;
    }
    Ok(())
}

/// Makes lines of u and of v, such as creases, into sides that no flip can cut across. `lines_at` says which
/// of them a point is on.
pub(crate) fn follow_lines(mesh: &mut Triangulation, lines_at: impl Fn(DVec2) -> [Option<f64>; 2]) {
    let creases: Vec<[Option<f64>; 2]> = mesh.sites.iter().map(|site| lines_at(site.uv)).collect();
    for axis in 0..2 {
        let on_crease = |(index, creases): (usize, &[Option<f64>; 2])| {
            Some((creases[axis]?, mesh.sites[index].uv[1 - axis], index))
        };
        let mut stops: Vec<(f64, f64, usize)> = creases.iter().enumerate().filter_map(on_crease).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for pair in stops.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            mesh.join(pair[0].2, pair[1].2);
        }
    }
}

/// Rows of latitude about the chart's middle, as far apart as squares of the allowed error.
fn seed_sphere(
    mesh: &mut Triangulation,
    chart: &Chart,
    sphere: &Stereographic,
    rings: &[Ring],
    target: &Target,
    job: &Job,
) -> Result<(), Error> {
    let step = 2.0 * (0.88 * target.tolerance.min(chart.error_for_angle(target)) / sphere.radius).sqrt();
    let segments = chart.segments(rings);
    let furthest = segments.iter().map(|segment| 2.0 * segment[0].length().atan()).fold(0.0, f64::max);
    let rows = (furthest.min(PI) / step).ceil();
    if !(2.0..(MAX_POINTS as f64 / 3.0).sqrt()).contains(&rows) {
        return Ok(());
    }
    let (bands, mut hint) = (Bands::new(&segments), FixedVertexHandle::from_index(0));
    for (row, _) in coarse_to_fine(rows as usize) {
        let (angle, before) = (furthest * row as f64 / rows, mesh.sites.len());
        let (radius, count) = ((angle / 2.0).tan(), (TAU * angle.sin() / step).ceil().max(1.0));
        let clearance = CLEARANCE * step * (1.0 + radius * radius) / 2.0;
        let mut made = vec![None; count as usize];
        for (k, near) in coarse_to_fine(count as usize) {
            let at = DVec2::from_angle(TAU * (k as f64 + (row % 2) as f64 / 2.0) / count) * radius;
            made[k] = made[near];
            if bands.winding(at) > 0 && !bands.comes_within(at, clearance) {
                hint = mesh.plant(at, Site::new(chart, at), made[near].unwrap_or(hint)).unwrap_or(hint);
                made[k] = Some(hint);
            }
        }
        job.spend(mesh.sites.len() - before)?;
    }
    Ok(())
}
