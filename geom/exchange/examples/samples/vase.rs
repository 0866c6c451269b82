//! A twisted, fluted vase of three B-spline surfaces and two planes.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use planish_kernel::{Curve, Knots, NurbsCurve, NurbsError, NurbsSurface, Surface};
use planish_model::{BrepBuilder, Colour, Node, ShellKind};

use crate::part;
use crate::solids::snap;

const FLUTES: usize = 6;
/// Control points round the vase.
const COLUMNS: usize = 4 * FLUTES;
const WALL: f64 = 3.5;

/// Radius and height of the outside's control rings.
const OUTSIDE: [[f64; 2]; 8] =
    [[30., 0.], [40., 8.], [56., 34.], [54., 72.], [30., 108.], [19., 136.], [24., 158.], [30., 168.]];

pub(crate) fn vase() -> Result<Node, NurbsError> {
    let mut inside = OUTSIDE.map(|[radius, height]| [radius - WALL, height]);
    (inside[0], inside[1]) = ([28.0, 6.0], [37.0, 13.0]);
    inside.reverse();
    // The lip leaves each wall along its tangent.
    let beyond = |last: [f64; 2], before: [f64; 2]| DVec2::from(last).lerp(before.into(), -0.25).to_array();
    let lip = [OUTSIDE[7], beyond(OUTSIDE[7], OUTSIDE[6]), beyond(inside[0], inside[1]), inside[0]];

    let mut builder = BrepBuilder::default();
    let round = Knots::new(3, (0..COLUMNS + 7).map(|i| i as f64 - 3.0).collect())?;
    let mut rims = Vec::new();
    for station in [OUTSIDE[0], lip[0], lip[3], inside[7]] {
        let points: Vec<_> = (0..COLUMNS + 3).map(|column| control_point(station, column)).collect();
        let curve = Curve::Nurbs(NurbsCurve::new(round.clone(), &points, None)?);
        rims.push(builder.edge(curve, on_seam(station), on_seam(station)));
    }
    for (i, stations) in [&OUTSIDE[..], &lip, &inside].into_iter().enumerate() {
        let spans = stations.len() - 3;
        let along = Knots::new(3, (0..spans + 7).map(|i| i.saturating_sub(3).min(spans) as f64).collect())?;
        let seam: Vec<_> = stations.iter().map(|&station| on_seam(station)).collect();
        let seam = builder.edge(
            Curve::Nurbs(NurbsCurve::new(along.clone(), &seam, None)?),
            seam[0],
            seam[seam.len() - 1],
        );
        let net = (0..COLUMNS + 3)
            .flat_map(|column| stations.iter().map(move |&station| control_point(station, column)));
        let surface =
            Surface::Nurbs(NurbsSurface::new(round.clone(), along, &net.collect::<Vec<_>>(), None)?);
        builder.face(surface, true, vec![vec![rims[i], seam, rims[i + 1].reversed(), seam.reversed()]]);
    }
    builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![rims[0].reversed()]]);
    builder.flat_face(DVec3::Z * inside[7][1], DVec3::Z, vec![vec![rims[3]]]);
    Ok(part("Twisted vase", builder.finish(ShellKind::Outer), Colour::opaque(0.22, 0.62, 0.62)))
}

fn control_point([radius, height]: [f64; 2], column: usize) -> DVec3 {
    let share = (column % COLUMNS) as f64 / COLUMNS as f64;
    let swell = 1.0 + 0.13 * (share * TAU * FLUTES as f64).cos();
    snap((DVec2::from_angle(share * TAU + height / 95.0) * radius * swell).extend(height))
}

/// Where a uniform cubic through a ring's control points begins.
fn on_seam(station: [f64; 2]) -> DVec3 {
    snap((control_point(station, 0) + control_point(station, 1) * 4.0 + control_point(station, 2)) / 6.0)
}
