//! Edits of a surface's control net. Control points are numbered row by row, with v running fastest.

use glam::{DVec3, dvec2};
use planish_kernel::{NurbsSurface, Projector, Surface};
use planish_model::Brep;

use crate::Error;
use crate::topology::trace;

/// A control point with a smaller share than this in a point of the boundary does not move it. Files put their
/// edges about that far from the borders that they mean.
const NO_SHARE: f64 = 1e-5;

/// For each control point of a face's spline, whether moving it would move the face's boundary.
/// It is empty for any other surface.
pub fn boundary_points(brep: &Brep, face: usize) -> Vec<bool> {
    let Some(surface) = brep.faces.get(face).map(|face| &*face.surface) else { return Vec::new() };
    let Surface::Nurbs(nurbs) = surface else { return Vec::new() };
    let ([u, v], projector) = (nurbs.knots(), Projector::new(surface, &[], 1e-9));
    let mut acts = vec![false; nurbs.control_points().len()];
    let count = 8 * u.point_count().max(v.point_count()).clamp(4, 250);
    let mut places =
        Vec::from_iter(brep.edges_of(face).flat_map(|edge| trace(brep, edge, &projector, count)));
    // A seam or a pole has no edge in some files, and would tear as an edge does.
    let poles = projector.domain().poles;
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        if brep.edges_of(face).next().is_none() || nurbs.is_closed()[axis] || poles[axis][end].is_some() {
            let ((min, max), (from, to)) = (nurbs.knots()[axis].range(), nurbs.knots()[1 - axis].range());
            let place = |k: usize| dvec2([min, max][end], from + (to - from) * k as f64 / count as f64);
            places.extend((0..=count).map(place).map(|at| if axis == 0 { at } else { dvec2(at.y, at.x) }));
        }
    }
    for uv in places {
        let [in_u, in_v] = [(u, uv.x), (v, uv.y)].map(|(knots, t)| {
            let (min, max) = knots.range();
            let is_near = (min..=max).contains(&t) || (t - t.clamp(min, max)).abs() < 1e-3 * (max - min);
            knots.basis_at(if is_near { t.clamp(min, max) } else { min + (t - min).rem_euclid(max - min) })
        });
        for ((i, a), (j, b)) in in_u.terms(0).flat_map(|term| in_v.terms(0).map(move |other| (term, other))) {
            acts[i * v.point_count() + j] |= a * b > NO_SHARE;
        }
    }
    acts
}

/// The surface with one control point and its weight changed.
pub fn set_control_point(
    surface: &NurbsSurface,
    index: usize,
    point: DVec3,
    weight: f64,
) -> Result<NurbsSurface, Error> {
    let (mut points, mut weights): (Vec<_>, Vec<_>) = surface.control_points().unzip();
    let place = points.get_mut(index).ok_or_else(|| Error::unsuited("there is no such control point"))?;
    (*place, weights[index]) = (point, weight);
    let [u, v] = surface.knots().clone();
    Ok(NurbsSurface::new(u, v, &points, Some(&weights))?)
}

/// The same surface with a knot at a share of the range of u (`axis` 0) or v.
pub fn insert_knot(surface: &NurbsSurface, axis: usize, share: f64) -> Result<NurbsSurface, Error> {
    let knots = &surface.knots()[axis];
    let more = knots.with([knots.range().0 + (knots.range().1 - knots.range().0) * share]);
    if more == *knots {
        return Err(Error::unsuited(
            "a knot must lie inside the surface, and at most as often in one place as the degree",
        ));
    }
    Ok(surface.on_knots(axis, more)?)
}
