//! Making a mesh fit to be stretched: no triangle too long to follow the strain, and none flat as a line.

use glam::{DVec2, DVec3};
use planish_kernel::tangent_coordinates;
use planish_kernel::triangle::area_normal;
use planish_mesh::{NONE, next, previous};

use super::Patch;
use super::patch::thickened;
use crate::MeshedBody;
use crate::pattern::shape_of;

/// Halves the sides that are long beside the whole patch. A mesh for display crosses a flat or ruled face in one step.
pub(crate) fn refine(patch: &mut Patch, body: &MeshedBody, tolerance_mm: f64) {
    let longest = (patch.area().sqrt() / 10.0).max(patch.size() / 30.0);
    let most = 4 * patch.triangles.len() + 20_000;
    while patch.triangles.len() < most {
        let long = patch.edges().0.into_iter().filter(|&side| patch.length(side) > longest);
        let mut long: Vec<_> =
            long.map(|side| (patch.length(side), patch.from(side), patch.to(side))).collect();
        long.sort_by(|a, b| b.0.total_cmp(&a.0));
        let Some(least) = long.first().map(|first| 0.75 * first.0) else { break };
        for (_, from, to) in long.into_iter().take_while(|side| side.0 > least) {
            let Some(side) = patch.side_between(from, to) else { continue };
            let is_inner = patch.edge(side) == NONE;
            let vertex = patch.split(side, 0.5);
            let middle = patch.points[vertex];
            for corner in patch.fan(vertex).collect::<Vec<_>>() {
                let facet = &mut patch.facets[corner / 3];
                // Across a pole or a period, the middle of the parameters is somewhere else.
                let found = foot(body, facet.face, facet.uv[corner % 3], middle);
                if let Some((uv, point)) = found.filter(|foot| foot.1.distance(middle) < 2.0 * tolerance_mm) {
                    facet.uv[corner % 3] = uv;
                    patch.points[vertex] = if is_inner { point } else { middle };
                }
            }
        }
    }
    patch.take_shapes_from_space();
}

/// The parameters and the point of a face's surface that are nearest to a point, from parameters close to them.
fn foot(body: &MeshedBody, face: u32, mut uv: DVec2, point: DVec3) -> Option<(DVec2, DVec3)> {
    let (surface, local) = (body.surface(face)?, body.placement.inverse().transform_point3(point));
    for _ in 0..3 {
        let [at, du, dv] = surface.tangents(uv);
        uv = Some(uv + tangent_coordinates(local - at, du, dv)).filter(|uv| uv.is_finite())?;
    }
    Some((uv, body.placement.transform_point3(surface.point(uv))))
}

/// A triangle with an angle of nearly 180° holds three vertices in line so stiffly that the solver crawls. Its
/// long side is flipped, which moves the surface by next to nothing; where that cannot be, it is thickened.
pub(crate) fn remove_caps(patch: &mut Patch) {
    let is_cap = |patch: &Patch, side: usize| {
        let [base, a, b] = [side, next(side), previous(side)].map(|side| patch.true_side(side));
        a.normalize().dot(b.normalize()) > 0.999
            && patch.shapes[side / 3].determinant() < 1e-3 * base.length_squared()
    };
    for _ in 0..4 {
        let caps: Vec<usize> = (0..patch.twins.len()).filter(|&side| is_cap(patch, side)).collect();
        if caps.into_iter().filter(|&side| is_cap(patch, side) && flip(patch, side)).count() == 0 {
            break;
        }
    }
    for side in 0..patch.twins.len() {
        if is_cap(patch, side) {
            patch.shapes[side / 3] = thickened(patch.shapes[side / 3], 1e-4);
        }
    }
}

/// Replaces a side by the other diagonal, if both new triangles are fatter than the cap and face the same way.
fn flip(patch: &mut Patch, side: usize) -> bool {
    let Some(twin) = patch.twin(side).filter(|_| !patch.is_cut(side)) else { return false };
    let [a, b, c, d] = [side, twin, previous(side), previous(twin)].map(|side| patch.from(side));
    let normal = patch.area_normal(side / 3) + patch.area_normal(twin / 3);
    let old = patch.shapes[side / 3].determinant();
    let is_better = |corners: [usize; 3]| {
        area_normal(corners.map(|vertex| patch.points[vertex])).dot(normal.normalize_or_zero()) > 2.0 * old
    };
    if c == d || !is_better([a, d, c]) || !is_better([b, c, d]) || patch.side_between(c, d).is_some() {
        return false;
    }
    // Each triangle takes the other's apex in place of its second corner, and with it the other's next side.
    let taken =
        [twin, side].map(|side| (patch.twins[next(side)], patch.edge(next(side)), patch.is_cut(next(side))));
    for ((flipped, apex), (neighbour, edge, cut)) in [(side, d), (twin, c)].into_iter().zip(taken) {
        let (facet, k) = (&mut patch.facets[flipped / 3], flipped % 3);
        (facet.edges[k], facet.cut[k], facet.edges[(k + 1) % 3], facet.cut[(k + 1) % 3]) =
            (edge, cut, NONE, false);
        patch.triangles[flipped / 3][(k + 1) % 3] = apex as u32;
        patch.link(flipped, neighbour);
        patch.shapes[flipped / 3] = shape_of(patch.corners(flipped / 3));
    }
    patch.link(next(side), next(twin) as u32);
    (patch.leaving[a], patch.leaving[b]) = (side as u32, twin as u32);
    true
}
