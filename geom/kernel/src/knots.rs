//! Knot vectors and B-spline basis functions (Cox and de Boor's recurrence).

/// The highest degree accepted. CAD systems stop at 25.
const MAX_DEGREE: usize = 31;

/// Room for the basis functions of any accepted degree.
pub(crate) const MAX_ORDER: usize = MAX_DEGREE + 1;

/// Why numbers do not make a B-spline.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NurbsError {
    /// The degree is zero or absurd.
    #[error("degree {0} is not between 1 and {MAX_DEGREE}")]
    Degree(usize),
    /// The knots fall somewhere, or are not finite.
    #[error("the knots are not finite and rising")]
    KnotOrder,
    /// No parameter has a full set of basis functions.
    #[error("the knots leave no range of parameters for degree {0}")]
    EmptyRange(usize),
    /// The knots and the control points do not fit together.
    #[error("the knots call for {wanted} control points, but there are {found}")]
    PointCount {
        /// What the knots and the degree imply.
        wanted: usize,
        /// What was given.
        found: usize,
    },
    /// The weights and the control points do not fit together.
    #[error("there are {weights} weights for {points} control points")]
    WeightCount {
        /// The number of weights.
        weights: usize,
        /// The number of control points.
        points: usize,
    },
    /// A weight is not a positive number.
    #[error("weight {0} is not positive")]
    Weight(f64),
    /// A coordinate is infinite or not a number.
    #[error("a control point is not finite")]
    Point,
}

/// The basis functions that act at one parameter.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    /// The control point that the first of them belongs to.
    pub first: usize,
    order: usize,
    rows: [[f64; MAX_ORDER]; 3],
}

impl Basis {
    /// Their values (`order` 0), or their first or second derivatives.
    pub fn derivative(&self, order: usize) -> &[f64] {
        &self.rows[order][..self.order]
    }

    /// [`Self::derivative`], each with the index of its control point.
    pub fn terms(&self, order: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        (self.first..).zip(self.derivative(order).iter().copied())
    }
}

/// A degree and a full knot vector, clamped or not.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
    /// The first and last spans that are not empty.
    spans: (usize, usize),
}

impl Knots {
    /// Takes the knots with their repeats written out.
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self, NurbsError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(NurbsError::Degree(degree));
        }
        if !values.iter().all(|k| k.is_finite()) || !values.is_sorted() {
            return Err(NurbsError::KnotOrder);
        }
        let mut open =
            (degree..values.len().saturating_sub(degree + 1)).filter(|&i| values[i] < values[i + 1]);
        let first = open.next().ok_or(NurbsError::EmptyRange(degree))?;
        let last = open.next_back().unwrap_or(first);
        Ok(Self { degree, values, spans: (first, last) })
    }

    /// The polynomial degree.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The knots, with their repeats written out.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of control points that go with these knots.
    #[inline]
    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The least and greatest parameter.
    #[inline]
    pub fn range(&self) -> (f64, f64) {
        (self.values[self.spans.0], self.values[self.spans.1 + 1])
    }

    /// Each distinct knot of the range, and whether it is repeated enough to allow a kink.
    pub(crate) fn breaks(&self) -> impl Iterator<Item = (f64, bool)> {
        self.values[self.spans.0..=self.spans.1 + 1]
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0], run.len() >= self.degree))
    }

    /// The parameter at which a control point has most influence.
    pub fn greville(&self, index: usize) -> f64 {
        let (min, max) = self.range();
        (self.values[index + 1..=index + self.degree].iter().sum::<f64>() / self.degree as f64)
            .clamp(min, max)
    }

    /// The basis functions that act at `t`. Beyond the range, the end spans continue.
    pub fn basis_at(&self, t: f64) -> Basis {
        let (first, rows) = self.basis::<MAX_ORDER, 3>(t);
        Basis { first, order: self.degree + 1, rows }
    }

    /// The index of the first control point that acts at `t`, and the basis functions there with
    /// their first `D - 1` derivatives. Beyond the range, the end spans continue.
    ///
    /// `N` must exceed the degree, and by exactly one if it is 4 or less.
    #[inline(always)]
    pub(crate) fn basis<const N: usize, const D: usize>(&self, t: f64) -> (usize, [[f64; N]; D]) {
        let (first, last) = self.spans;
        let span = first + self.values[first + 1..=last].partition_point(|&k| k <= t);
        let degree = self.order::<N>() - 1;
        (span - degree, recurrence(degree, &self.values[span + 1 - degree..span + degree + 1], t))
    }

    /// The degree plus one, as a constant where `N` is small.
    #[inline(always)]
    pub(crate) fn order<const N: usize>(&self) -> usize {
        if N <= 4 { N } else { self.degree + 1 }
    }
}

/// Raises the basis one degree at a time; `knots` are the `2 × degree` around the span.
#[inline(always)]
fn recurrence<const N: usize, const D: usize>(degree: usize, knots: &[f64], t: f64) -> [[f64; N]; D] {
    let mut rows = [[0.0; N]; D];
    rows[0][0] = 1.0;
    for level in 1..degree + 1 {
        let mut carried = [0.0; D];
        for i in 0..level {
            let (low, high) = (knots[degree + i - level], knots[degree + i]);
            let scale = 1.0 / (high - low);
            // A derivative of this level is a difference of the previous level's lower derivative.
            for d in (1..D).rev() {
                let share = level as f64 * rows[d - 1][i] * scale;
                rows[d][i] = carried[d] - share;
                carried[d] = share;
            }
            let share = rows[0][i] * scale;
            rows[0][i] = carried[0] + (high - t) * share;
            carried[0] = (t - low) * share;
        }
        for d in 0..D {
            rows[d][level] = carried[d];
        }
    }
    rows
}
