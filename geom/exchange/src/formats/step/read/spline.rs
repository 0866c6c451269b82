//! B-spline curves and surfaces of every subtype.

use std::iter::repeat_n;

use glam::DVec3;
use planish_kernel::{Knots, NurbsCurve, NurbsError, NurbsSurface};

use super::geometry::Geometry;
use crate::part21::{Decoded, Fields, Kind, Record};

/// Knots within this share of their range differ by rounding alone, and are made one.
const SAME_KNOT: f64 = 1e-12;

impl Geometry<'_> {
    pub(super) fn spline_curve(&self, record: Record) -> Decoded<NurbsCurve> {
        let mut fields = record.fields(Kind::BSplineCurve, 1)?;
        let degree = fields.count()?;
        let mut points = fields.list(|fields| self.point(fields.record()?))?;
        fields.skip(3)?;
        let given = if record.kind() == Kind::BSplineCurveWithKnots {
            Some((fields.then(record.kind())?.list(Fields::count)?, fields.list(Fields::real)?))
        } else {
            None
        };
        let knots = knots(record, degree, points.len(), given)?;
        let weights = weights(record, Kind::RationalBSplineCurve, fields);
        let mut weights = weights.map(|mut fields| fields.list(Fields::real)).transpose()?;
        if knots.point_count() > points.len() {
            let size = [1, points.len()];
            points = wrapped(&points, size, [1, knots.point_count()]);
            weights = weights.map(|weights| wrapped(&weights, size, [1, knots.point_count()]));
        }
        NurbsCurve::new(knots, &points, weights.as_deref()).map_err(|error| record.fault(error.to_string()))
    }

    pub(super) fn spline_surface(&self, record: Record) -> Decoded<NurbsSurface> {
        let mut fields = record.fields(Kind::BSplineSurface, 1)?;
        let degrees = [fields.count()?, fields.count()?];
        let (mut points, size): (Vec<DVec3>, _) =
            grid(record, &mut fields, |fields| self.point(fields.record()?))?;
        fields.skip(4)?;
        let [given_u, given_v] = if record.kind() == Kind::BSplineSurfaceWithKnots {
            let (u, v) = (fields.then(record.kind())?.list(Fields::count)?, fields.list(Fields::count)?);
            [Some((u, fields.list(Fields::real)?)), Some((v, fields.list(Fields::real)?))]
        } else {
            [None, None]
        };
        let u = knots(record, degrees[0], size[0], given_u)?;
        let v = knots(record, degrees[1], size[1], given_v)?;
        let weights = weights(record, Kind::RationalBSplineSurface, fields);
        let mut weights =
            weights.map(|mut fields| grid(record, &mut fields, Fields::real)).transpose()?.map(|w| w.0);
        let wanted = [u.point_count(), v.point_count()];
        if wanted != size {
            points = wrapped(&points, size, wanted);
            weights = weights.map(|weights| wrapped(&weights, size, wanted));
        }
        NurbsSurface::new(u, v, &points, weights.as_deref()).map_err(|error| record.fault(error.to_string()))
    }
}

/// Where the weights are, if there are any; `rest` follows the attributes of the B-spline itself.
fn weights<'a>(record: Record<'a>, rational: Kind, rest: Fields<'a>) -> Option<Fields<'a>> {
    if record.kind() == rational && !record.is_complex() { Some(rest) } else { record.part(rational) }
}

/// A list of equally long lists, flattened, and the numbers of rows and columns.
fn grid<'a, T>(
    record: Record,
    fields: &mut Fields<'a>,
    mut read: impl FnMut(&mut Fields<'a>) -> Decoded<T>,
) -> Decoded<(Vec<T>, [usize; 2])> {
    let (mut values, mut rows, mut columns) = (Vec::new(), 0, None);
    fields.each(|fields| {
        fields.each(|fields| read(fields).map(|value| values.push(value)))?;
        rows += 1;
        let is_even = values.len() == rows * *columns.get_or_insert(values.len());
        if is_even { Ok(()) } else { Err(record.fault("the rows of the control net differ in length")) }
    })?;
    Ok((values, [rows, columns.unwrap_or(0)]))
}

/// A grid made larger by repeating its first rows and columns, as a periodic spline needs.
fn wrapped<T: Copy>(values: &[T], size: [usize; 2], wanted: [usize; 2]) -> Vec<T> {
    let cell = |row: usize, column: usize| values.get(row % size[0] * size[1] + column % size[1]).copied();
    (0..wanted[0]).flat_map(|row| (0..wanted[1]).filter_map(move |column| cell(row, column))).collect()
}

/// The knots for so many control points: given as multiplicities and values, or implied by the subtype.
/// Periodic knots call for more points than there are, and the first ones are then used again.
fn knots(
    record: Record,
    degree: usize,
    points: usize,
    given: Option<(Vec<usize>, Vec<f64>)>,
) -> Decoded<Knots> {
    let failed = |error: NurbsError| record.fault(error.to_string());
    if !(1..=64).contains(&degree) {
        return Err(failed(NurbsError::Degree(degree)));
    }
    if points < 2 {
        return Err(failed(NurbsError::PointCount { wanted: degree + 1, found: points }));
    }
    let total = points + degree + 1;
    let Some((repeats, distinct)) = given else {
        let spans = points.saturating_sub(degree);
        let knot = |i: usize| match record.kind() {
            Kind::UniformCurve | Kind::UniformSurface => i as f64 - degree as f64,
            Kind::BezierCurve | Kind::BezierSurface if (points - 1).is_multiple_of(degree) => {
                (i.saturating_sub(1) / degree).min((points - 1) / degree) as f64
            }
            _ => i.saturating_sub(degree).min(spans) as f64,
        };
        return Knots::new(degree, (0..total).map(knot).collect()).map_err(failed);
    };
    if repeats.len() != distinct.len() {
        let cause = format!("there are {} multiplicities for {} knots", repeats.len(), distinct.len());
        return Err(record.fault(cause));
    }
    let sum = repeats.iter().fold(0usize, |sum, &repeat| sum.saturating_add(repeat));
    let misfit = || failed(NurbsError::PointCount { wanted: sum.saturating_sub(degree + 1), found: points });
    if sum > total + degree + 1 || sum == 0 {
        return Err(misfit());
    }
    let mut values = Vec::with_capacity(total);
    let rounding = (distinct[distinct.len() - 1] - distinct[0]).abs() * SAME_KNOT;
    for (&knot, &repeat) in distinct.iter().zip(&repeats) {
        let previous = values.last().copied().filter(|last: &f64| (last - knot).abs() < rounding);
        values.extend(repeat_n(previous.unwrap_or(knot), repeat));
    }
    let (first, last) = (repeats[0], repeats[repeats.len() - 1]);
    if sum == total {
    } else if first == last && sum == points + last && first <= degree {
        // One period, with each control point once.
        let (period, lead) = (values[sum - 1] - values[0], (degree + 1 - first) as isize);
        let knot = |i: isize| {
            let (turns, index) = (i.div_euclid(points as isize), i.rem_euclid(points as isize));
            values[index as usize] + period * turns as f64
        };
        values = (-lead..sum as isize + lead).map(knot).collect();
    } else if sum + 2 == total {
        // The outermost knots have no effect, and some systems leave them out.
        values.insert(0, values[0]);
        values.push(values[sum]);
    } else if sum > total && sum - total == first.saturating_sub(degree + 1) + last.saturating_sub(degree + 1)
    {
        values = values.into_iter().skip(first.saturating_sub(degree + 1)).take(total).collect();
    } else {
        return Err(misfit());
    }
    Knots::new(degree, values).map_err(failed)
}
