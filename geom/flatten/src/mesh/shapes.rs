//! Which faces are developable, and the true shapes of their triangles.
//!
//! A triangle on a developable surface has an exact flat shape, which its chords in space fall short of. The
//! lines from its middle to its corners are rolled out on the plane: each keeps its length and its geodesic
//! curvature. That is exact on planes and cylinders, and good to about ten digits on cones and smooth splines.

use std::f64::consts::TAU;

use glam::{DMat2, DMat3, DVec2, DVec3, dvec2};
use planish_kernel::Surface;
use rustc_hash::FxHashMap;

use super::Patch;
use super::patch::thickened;
use crate::MeshedBody;
use crate::pattern::{lengths, shape_of, sides};

/// The total absolute curvature, in radians, up to which a face counts as developable. Flattening that much
/// strains it by about 0.01%.
pub(crate) const DEVELOPABLE_RAD: f64 = 2e-3;

/// The total absolute Gaussian curvature of each group, in radians. In a body of triangles one vertex of a group
/// is not counted, since it may be the apex of a cone.
pub(crate) fn curvature_by_group(patch: &Patch, body: &MeshedBody) -> FxHashMap<u32, f64> {
    let mut totals: FxHashMap<u32, f64> = patch.facets.iter().map(|facet| (facet.group, 0.0)).collect();
    if body.brep.is_none() {
        let (sums, on_rim, mut largest) =
            (patch.angle_sums(), patch.on_rim(), FxHashMap::<u32, f64>::default());
        for vertex in (0..sums.len()).filter(|&vertex| !on_rim[vertex]) {
            let mut groups = patch.fan(vertex).map(|side| patch.facets[side / 3].group);
            if let Some(group) = groups.next().filter(|&first| groups.all(|group| group == first)) {
                // What is left out is the rounding of single-precision coordinates.
                let deficit = ((TAU - sums[vertex]).abs() - 2e-6).max(0.0);
                let apex = largest.entry(group).or_default();
                *totals.entry(group).or_default() += deficit.min(*apex);
                *apex = deficit.max(*apex);
            }
        }
        return totals;
    }
    for (facet, shape) in patch.facets.iter().zip(&patch.shapes) {
        let total = totals.entry(facet.group).or_default();
        *total += match body.surface(facet.face) {
            Some(surface) if surface.always_unrolls() => 0.0,
            Some(surface) if *total < 1.0 => {
                let bending = surface.curvature(facet.uv.iter().sum::<DVec2>() / 3.0);
                let placed = bending.and_then(|bending| bending.transformed(&body.placement.matrix3));
                placed.map_or(0.0, |bending| bending.gaussian().abs() * shape.determinant() / 2.0)
            }
            _ => 1.0,
        };
    }
    totals
}

/// Gives a triangle its shape on `surface`, which is its face's own or one offset from it. A triangle that only
/// seals a gap, whose parameters mean nothing, keeps its shape.
pub(crate) fn develop(patch: &mut Patch, triangle: usize, body: &MeshedBody, offset: Option<&Surface>) {
    let (facet, by) = (&patch.facets[triangle], &body.placement.matrix3);
    let Some(surface) = body.surface(facet.face) else { return };

    let (unrolled, chords) = (developed(surface, by, facet.uv), lengths(patch.shapes[triangle]));
    let between_points = |surface: &Surface| shape_of(facet.uv.map(|uv| *by * surface.point(uv)));
    let is_near_chords = |shape: DMat2| {
        shape.is_finite() && (lengths(shape) - chords).abs().max_element() < 0.2 * chords.max_element()
    };

    // Where a spline's speed jumps or swings within the triangle, rolling out fails, and chords are the better guess.
    if !matches!(surface, Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Cone { .. }) {
        let straight = between_points(surface);
        let [a, b, c] = facet.normals.map(|normal| normal.as_dvec3());
        let turn = a.distance(b).max(b.distance(c)).max(c.distance(a));
        // An arc is longer than its chord by a 24th of its turn squared; the normals may miss some of the turn.
        let slack = (turn * turn / 6.0 + 1e-9) * chords.max_element();
        let is_plausible = (lengths(unrolled) - lengths(straight)).abs().cmple(DVec3::splat(slack)).all();
        if !is_plausible && is_near_chords(straight) {
            let shape = offset.map(between_points).filter(DMat2::is_finite).unwrap_or(straight);
            patch.shapes[triangle] = thickened(shape, 1e-9);
            return;
        }
    }
    if is_near_chords(unrolled) {
        let shape = offset.map_or(unrolled, |offset| developed(offset, by, facet.uv));
        patch.shapes[triangle] = thickened(if shape.is_finite() { shape } else { unrolled }, 1e-9);
    }
}

fn developed(surface: &Surface, by: &DMat3, uv: [DVec2; 3]) -> DMat2 {
    let middle = uv.iter().sum::<DVec2>() / 3.0;
    let [_, du, dv] = surface.tangents(middle);
    let tangent_plane = shape_of([DVec3::ZERO, *by * du, *by * dv]);
    let panels = match surface {
        Surface::Plane { .. } => 0,
        Surface::Cylinder { .. } | Surface::Cone { .. } => 1,
        _ => 2,
    };
    let shape = sides(uv.map(|corner| match (tangent_plane * (corner - middle), panels) {
        (straight, 0) => straight,
        (heading, _) => heading.normalize_or_zero().rotate(rolled_out(surface, by, [middle, corner], panels)),
    }));
    if shape.determinant() < 0.0 { DMat2::from_diagonal(dvec2(1.0, -1.0)) * shape } else { shape }
}

/// Where the image of a straight line of parameters ends in the plane, if it sets out along x. By three-point
/// Gauss collocation, which is of sixth order.
fn rolled_out(surface: &Surface, by: &DMat3, [from, to]: [DVec2; 2], panels: u32) -> DVec2 {
    let root = 15f64.sqrt();
    let nodes = [0.5 - root / 10.0, 0.5, 0.5 + root / 10.0];
    let weights = DVec3::new(5.0, 8.0, 5.0) / 18.0;
    let partial = [
        DVec3::new(5.0 / 36.0, 2.0 / 9.0 - root / 15.0, 5.0 / 36.0 - root / 30.0),
        DVec3::new(5.0 / 36.0 + root / 24.0, 2.0 / 9.0, 5.0 / 36.0 - root / 24.0),
        DVec3::new(5.0 / 36.0 + root / 30.0, 2.0 / 9.0 + root / 15.0, 5.0 / 36.0),
    ];
    let (step, mut end, mut heading) = ((to - from) / f64::from(panels), DVec2::ZERO, 0.0);
    for panel in 0..panels {
        let speeds_and_turns = nodes.map(|node| {
            let s = surface.jet(from + step * (f64::from(panel) + node));
            let (du, dv) = (*by * s.du, *by * s.dv);
            let velocity = du * step.x + dv * step.y;
            let bend =
                *by * (s.duu * step.x * step.x + s.duv * 2.0 * step.x * step.y + s.dvv * step.y * step.y);
            let turn = velocity.cross(bend).dot(du.cross(dv).normalize_or_zero());
            (velocity.length(), turn / velocity.length_squared().max(1e-300))
        });
        let turns = DVec3::from(speeds_and_turns.map(|node| node.1));
        for k in 0..3 {
            end += DVec2::from_angle(heading + partial[k].dot(turns)) * weights[k] * speeds_and_turns[k].0;
        }
        heading += weights.dot(turns);
    }
    end
}
