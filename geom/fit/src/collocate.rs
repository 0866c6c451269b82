//! Splines from conditions on their values and derivatives.

use glam::DVec4;
use planish_kernel::{Knots, Lines, NurbsSurface};
use planish_solve::Sparse;

use crate::Error;

/// A sum of control points, each times a factor.
pub(crate) type Condition = Vec<(usize, f64)>;

/// The value (`order` 0) or a derivative at a parameter.
pub(crate) fn at(knots: &Knots, t: f64, order: usize) -> Condition {
    knots.basis_at(t).terms(order).collect()
}

/// How much a derivative grows from the start to the end.
pub(crate) fn across_seam(knots: &Knots, order: usize) -> Condition {
    let (min, max) = knots.range();
    let leaving = at(knots, min, order);
    leaving.into_iter().map(|(index, share)| (index, -share)).chain(at(knots, max, order)).collect()
}

/// One parameter for each control point, at which values determine a spline.
pub(crate) fn nodes(knots: &Knots) -> Vec<f64> {
    (0..knots.point_count()).map(|index| knots.greville(index)).collect()
}

/// For each row of values, the spline that has them under the conditions.
pub(crate) fn solve(knots: &Knots, conditions: &[Condition], rows: &[Vec<DVec4>]) -> Result<Lines, Error> {
    let (size, mut matrix) = (knots.point_count(), Sparse::new(0, knots.point_count()));
    // Derivatives over short spans would otherwise swamp the other conditions.
    let scale = |terms: &Condition| 1.0 / terms.iter().map(|term| term.1.abs()).sum::<f64>();
    let scales = Vec::from_iter(conditions.iter().map(scale));
    for (condition, scale) in conditions.iter().zip(&scales) {
        matrix.push_row(condition.iter().map(|&(index, share)| (index, share * scale)));
    }
    let mut values = Vec::with_capacity(4 * size * rows.len());
    for (row, part) in rows.iter().flat_map(|row| (0..4).map(move |part| (row, part))) {
        values.extend(row.iter().zip(&scales).map(|(value, scale)| value[part] * scale));
    }
    matrix.solve(&mut values)?;
    let row = |solved: &[f64]| {
        (0..size).map(|i| DVec4::from([0, 1, 2, 3].map(|part| solved[part * size + i]))).collect()
    };
    Ok(Lines { knots: knots.clone(), rows: values.chunks(4 * size).map(row).collect() })
}

/// The splines that have these values at the [`nodes`].
pub(crate) fn through_nodes(knots: &Knots, rows: &[Vec<DVec4>]) -> Result<Lines, Error> {
    solve(knots, &Vec::from_iter(nodes(knots).into_iter().map(|t| at(knots, t, 0))), rows)
}

pub(crate) fn transposed<T: Copy>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..rows.first().map_or(0, Vec::len)).map(|i| rows.iter().map(|row| row[i]).collect()).collect()
}

/// Makes weights that are one but for rounding exactly one, so that a polynomial spline is saved as such.
pub(crate) fn polynomial(mut lines: Lines) -> Lines {
    lines.rows.iter_mut().flatten().for_each(|point| point.w = 1.0);
    lines
}

/// The surface whose homogeneous coordinates are a function that its knots can hold.
pub(crate) fn surface_of(
    [u, v]: [&Knots; 2],
    function: impl Fn(f64, f64) -> DVec4,
) -> Result<NurbsSurface, Error> {
    let along = nodes(u);
    let rows = Vec::from_iter(nodes(v).into_iter().map(|t| along.iter().map(|&s| function(s, t)).collect()));
    Ok(through_nodes(v, &transposed(&through_nodes(u, &rows)?.rows))?.surface(1, u)?)
}
