//! A bicubic surface through a grid of points, with Lockyer's improved corner twists.

use glam::{DVec2, DVec3, DVec4, dvec2};
use planish_kernel::{Curve, Knots, NurbsSurface, Surface};

use crate::collocate::{at, polynomial, solve, transposed};
use crate::curve::{estimate_tangents, interpolate, parameters, require_distinct};
use crate::{Error, Parameters};

/// The share of the true twist in Adini's, for many even spans: (3√3 − 4) / 2.
const LAMBDA: f64 = 0.598_076_211_353_316;

/// How the mixed derivatives at a grid's corners are estimated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Twists {
    /// From the Coons patch over each corner's cell.
    Adini,
    /// Adini's, corrected by how far the surface then misses the middle of that patch.
    Improved,
}

/// All that a surface through a grid is to meet, but for its twists.
#[derive(Clone, Debug)]
pub struct Grid {
    /// The points, row by row. A row runs along u.
    pub rows: Vec<Vec<DVec3>>,
    /// The parameters along a row, and from row to row.
    pub steps: [Vec<f64>; 2],
    /// The derivatives in u at both ends of each row, and in v at both ends of each column.
    pub slopes: [Vec<[DVec3; 2]>; 2],
}

impl Grid {
    /// Takes the mean of the rows' orthogonal parameters, and of the columns', and the slopes of curves through them.
    pub(crate) fn of_points(points: &[DVec3], columns: usize) -> Result<Self, Error> {
        if columns < 2 || points.len() < 2 * columns || !points.len().is_multiple_of(columns) {
            let message = format!("{} points do not make two or more whole rows of {columns}", points.len());
            return Err(Error::unsuited(message));
        }
        let rows = Vec::from_iter(points.chunks(columns).map(Vec::from));
        let (u, along) = lines(&rows, "row")?;
        let (v, across) = lines(&transposed(&rows), "column")?;
        Ok(Self { rows, steps: [u, v], slopes: [along, across] })
    }

    /// The surface.
    pub fn surface(&self, twists: Twists) -> Result<NurbsSurface, Error> {
        let sizes = [self.steps[1].len(), self.slopes[0].len(), self.rows.len()];
        let is_uneven = |row: &Vec<DVec3>| [row.len(); 2] != [self.steps[0].len(), self.slopes[1].len()];
        if sizes != [sizes[0]; 3] || self.rows.iter().any(is_uneven) {
            return Err(Error::unsuited("the grid's points, parameters and slopes differ in number"));
        }
        let flat = Surface::Nurbs(self.with_twists([DVec3::ZERO; 4])?);
        let cells = [0, 1, 2, 3].map(|corner| self.cell(corner));
        let adini = cells.map(|[near, far]| {
            let [[a, a_u, a_v], [b, _, b_v], [c, c_u, _], [d, ..]] =
                [near, dvec2(far.x, near.y), dvec2(near.x, far.y), far].map(|uv| flat.tangents(uv));
            let size = far - near;
            (c_u - a_u) / size.y + (b_v - a_v) / size.x - (a - b - c + d) / (size.x * size.y)
        });
        let first = self.with_twists(adini)?;
        if twists == Twists::Adini {
            return Ok(first);
        }
        let (first, mut improved) = (Surface::Nurbs(first), adini);
        for (corner, [near, far]) in cells.into_iter().enumerate() {
            let middle = near.midpoint(far);
            let sum = |places: [(f64, f64); 4]| {
                places.map(|(u, v)| flat.point(dvec2(u, v))).into_iter().sum::<DVec3>()
            };
            let coons = sum([(middle.x, near.y), (middle.x, far.y), (near.x, middle.y), (far.x, middle.y)])
                / 2.0
                - sum([(near.x, near.y), (near.x, far.y), (far.x, near.y), (far.x, far.y)]) / 4.0;
            // Measured with a unit twist, this keeps the sign that the thesis's ratio of lengths loses.
            let nudged = self.with_twists([0, 1, 2, 3].map(|k| DVec3::X * f64::from(k == corner)))?;
            let response = (Surface::Nurbs(nudged).point(middle) - flat.point(middle)).x;
            let through_middle = adini[corner] + (coons - first.point(middle)) / response;
            let twist = (adini[corner] - through_middle * (1.0 - LAMBDA)) / LAMBDA;
            improved[corner] = if twist.is_finite() { twist } else { adini[corner] };
        }
        self.with_twists(improved)
    }

    /// A corner's parameters, and those across its cell.
    fn cell(&self, corner: usize) -> [DVec2; 2] {
        let step = |axis: usize, inwards: usize| {
            let steps = &self.steps[axis];
            steps[if corner >> axis & 1 == 0 { inwards } else { steps.len() - 1 - inwards }]
        };
        [0, 1].map(|inwards| dvec2(step(0, inwards), step(1, inwards)))
    }

    /// Corners are numbered with the end of u in the low bit.
    fn with_twists(&self, twists: [DVec3; 4]) -> Result<NurbsSurface, Error> {
        let row = |values: &mut dyn Iterator<Item = DVec3>, ends: &[DVec3]| -> Vec<DVec4> {
            values.chain(ends.iter().copied()).map(|value| value.extend(0.0)).collect()
        };
        let with_slopes = self.rows.iter().zip(&self.slopes[0]);
        let mut rows =
            Vec::from_iter(with_slopes.map(|(points, ends)| row(&mut points.iter().copied(), ends)));
        for end in 0..2 {
            rows.push(row(&mut self.slopes[1].iter().map(|ends| ends[end]), &twists[2 * end..2 * end + 2]));
        }
        let along = |axis: usize, rows: &[Vec<DVec4>]| {
            let (steps, knots) = (&self.steps[axis], Knots::clamped(3, &self.steps[axis])?);
            let slopes = [knots.range().0, knots.range().1].map(|t| at(&knots, t, 1));
            solve(&knots, &Vec::from_iter(steps.iter().map(|&t| at(&knots, t, 0)).chain(slopes)), rows)
        };
        let in_u = along(0, &rows)?;
        Ok(polynomial(along(1, &transposed(&in_u.rows))?).surface(1, &in_u.knots)?)
    }
}

type Slopes = Vec<[DVec3; 2]>;

/// The lines' mean parameters, and their derivatives at the ends.
fn lines(lines: &[Vec<DVec3>], name: &str) -> Result<(Vec<f64>, Slopes), Error> {
    let (mut steps, mut ends) = (vec![0.0; lines[0].len()], Vec::new());
    for (index, line) in lines.iter().enumerate() {
        require_distinct(line)
            .map_err(|cause| Error::unsuited(format!("in {name} {}, {cause}", index + 1)))?;
        let tangents = estimate_tangents(line);
        let along_line = parameters(line, &tangents, Parameters::Orthogonal).0;
        steps.iter_mut().zip(along_line).for_each(|(sum, step)| *sum += step / lines.len() as f64);
        ends.push([tangents[0], tangents[line.len() - 1]]);
    }
    let slopes = |(line, ends): (&Vec<DVec3>, [DVec3; 2])| {
        let curve = Curve::Nurbs(interpolate(line, &steps, ends, None)?.curve()?);
        Ok([0, steps.len() - 1].map(|end| curve.tangent(steps[end])[1]))
    };
    let slopes = lines.iter().zip(ends).map(slopes).collect::<Result<_, Error>>()?;
    Ok((steps, slopes))
}

/// The length of the rows, if the points come row by row and each row starts beside the last one's start.
pub(crate) fn row_length(points: &[DVec3]) -> Option<usize> {
    let is_grid = |&columns: &usize| {
        let fits = |k: usize| {
            let [a, b, c, d] = [k, k + 1, k + columns, k + columns + 1].map(|k| points[k]);
            let turns_back = !k.is_multiple_of(columns) && (a - points[k - 1]).dot(b - a) < 0.0;
            let alike = |p: DVec3, q: DVec3| p.distance(q) < 0.7 * p.length().max(q.length());
            let is_open = (b - a).normalize().dot((c - a).normalize()).abs() < 0.95;
            alike(b - a, d - c) && alike(c - a, d - b) && is_open && !turns_back
        };
        (0..points.len() - columns).filter(|k| (k + 1) % columns != 0).all(fits)
    };
    (2..=points.len() / 2).filter(|&columns| points.len().is_multiple_of(columns)).find(is_grid)
}
