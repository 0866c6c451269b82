//! The axis and centre of a cloud, from the quadric that fits it best (Bae).

use glam::{DMat3, DVec3};
use planish_kernel::Frame;
use planish_solve::{Sparse, symmetric_eigen};

use crate::Error;

/// An eigenvalue below this share of the largest counts as zero, since noise leaves none exactly so.
const RANK: f64 = 2e-3;

/// The type of a quadric.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum QuadricKind {
    /// Closed.
    Ellipsoid,
    /// With a waist.
    HyperboloidOfOneSheet,
    /// Two bowls.
    HyperboloidOfTwoSheets,
    /// Of any elliptic section.
    Cone,
    /// One bowl.
    Paraboloid,
    /// Of any elliptic section.
    Cylinder,
    /// One of the types that have no axis to go round.
    Other,
}

/// A quadric by its axes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Quadric {
    /// Its type.
    pub kind: QuadricKind,
    /// Its centre and principal axes; z is the one that it goes round.
    pub frame: Frame,
    /// The eigenvalues of its form along x, y and z. The first is positive.
    pub eigenvalues: DVec3,
}

/// The centroid of some points with the axes of their spread, and the root of their mean square along each.
/// The spread is widest along x and least along z.
pub(crate) fn principal_axes(points: &[DVec3]) -> Result<(Frame, DVec3), Error> {
    let centroid = points.iter().sum::<DVec3>() / points.len() as f64;
    let outer = |vector: DVec3| DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z);
    let [least, middle, most] = eigen(&points.iter().map(|&point| outer(point - centroid)).sum())?;
    let spreads = [most.0, middle.0, least.0].map(|sum| (sum.max(0.0) / points.len() as f64).sqrt());
    Ok((Frame::new(centroid, Some(least.1), Some(most.1)), spreads.into()))
}

fn eigen(matrix: &DMat3) -> Result<[(f64, DVec3); 3], Error> {
    let pairs = symmetric_eigen(3, &|row, column| matrix.col(column)[row])?;
    Ok([0, 1, 2].map(|k| (pairs[k].0, DVec3::from_slice(&pairs[k].1))))
}

/// The coefficients, of the `quadratic` terms and then of the others, whose sum of terms is least on the whole.
/// Those of the quadratic terms have a length of one.
pub(crate) fn least_form<const N: usize>(
    terms: impl Iterator<Item = [f64; N]>,
    quadratic: usize,
) -> Result<Vec<f64>, Error> {
    let mut sums = [[0.0; N]; N];
    for values in terms {
        for (row, a) in sums.iter_mut().zip(values) {
            row.iter_mut().zip(values).for_each(|(sum, b)| *sum += a * b);
        }
    }
    let (rest, mut matrix) = (N - quadratic, Sparse::new(0, N - quadratic));
    sums[quadratic..].iter().for_each(|row| matrix.push_row(row[quadratic..].iter().copied().enumerate()));
    let mut best_rest = Vec::from_iter(sums[..quadratic].iter().flat_map(|row| &row[quadratic..]).copied());
    matrix.cholesky()?.solve(&mut best_rest)?;
    let explained =
        |i: usize, j: usize| (0..rest).map(|k| sums[i][quadratic + k] * best_rest[j * rest + k]).sum::<f64>();
    let mut form = symmetric_eigen(quadratic, &|i, j| sums[i][j] - explained(i, j))?.swap_remove(0).1;
    let best = |k: usize| -(0..quadratic).map(|j| form[j] * best_rest[j * rest + k]).sum::<f64>();
    let others = Vec::from_iter((0..rest).map(best));
    form.extend(others);
    Ok(form)
}

impl Quadric {
    /// The quadric that fits points best, of those whose form has a Frobenius norm of one.
    pub fn fit(points: &[DVec3]) -> Result<Self, Error> {
        if points.len() < 9 {
            return Err(Error::TooFew { needed: 9, found: points.len() });
        }
        let (axes, spreads) = principal_axes(points)?;
        if spreads.y <= 1e-6 * spreads.x {
            return Err(Error::unsuited("the points lie on one line"));
        }
        if spreads.z <= 1e-6 * spreads.x {
            return Err(Error::unsuited(
                "the points lie in one plane, so they go round no axis; try polar, curve or grid",
            ));
        }
        let root = std::f64::consts::SQRT_2;
        let terms = points.iter().map(|&point| (point - axes.origin) / spreads.x).map(|DVec3 { x, y, z }| {
            [x * x, y * y, z * z, root * x * y, root * y * z, root * z * x, x, y, z, 1.0]
        });
        let factors = least_form(terms, 6)?;
        let [xy, yz, zx] = [3, 4, 5].map(|k| factors[k] / root);
        let form = DMat3::from_cols_array(&[factors[0], xy, zx, xy, factors[1], yz, zx, yz, factors[2]]);
        let mut quadric = Self::of_equation(form, DVec3::from_slice(&factors[6..]), factors[9])?;
        quadric.frame.origin = axes.origin + quadric.frame.origin * spreads.x;
        Ok(quadric)
    }

    /// The quadric `x·form·x + linear·x + constant = 0`. Along an axis with no centre, its origin is nearest zero.
    pub fn of_equation(form: DMat3, linear: DVec3, constant: f64) -> Result<Self, Error> {
        let mut pairs = eigen(&form)?;
        let largest = pairs[0].0.abs().max(pairs[2].0.abs());
        let is_zero = |value: f64| value.abs() <= RANK * largest;
        let sign = if is_zero(pairs[1].0) { pairs[0].0 + pairs[2].0 } else { pairs[1].0 }.signum();
        pairs.iter_mut().for_each(|pair| pair.0 *= sign);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [least, middle, most] = pairs;
        let bent = pairs.iter().filter(|pair| !is_zero(pair.0));
        let origin: DVec3 =
            bent.map(|(value, axis)| axis * (-sign * linear.dot(*axis) / (2.0 * value))).sum();
        let level = sign * (constant + linear.dot(origin) / 2.0);
        let scale = (sign * constant).abs().max(largest * origin.length_squared());
        let kind = match () {
            () if is_zero(middle.0) => QuadricKind::Other,
            () if is_zero(least.0) && linear.dot(least.1).powi(2) > 0.01 * largest * level.abs() => {
                QuadricKind::Paraboloid
            }
            () if is_zero(least.0) => QuadricKind::Cylinder,
            () if least.0 > 0.0 => QuadricKind::Ellipsoid,
            () if level.abs() <= 1e-4 * scale => QuadricKind::Cone,
            () if level < 0.0 => QuadricKind::HyperboloidOfOneSheet,
            () => QuadricKind::HyperboloidOfTwoSheets,
        };
        // The thesis takes an ellipsoid's shortest axis, which is wrong for a long one. The odd one out is right.
        let is_flattened = kind == QuadricKind::Ellipsoid && most.0 / middle.0 > middle.0 / least.0;
        let [x, y, z] = if is_flattened { [middle, least, most] } else { [most, middle, least] };
        let frame = Frame::new(origin, Some(z.1), Some(x.1));
        Ok(Self { kind, frame, eigenvalues: DVec3::new(x.0, y.0, z.0) })
    }
}
