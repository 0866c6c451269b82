//! Splines on other knots: insertion, cutting, Bézier pieces and higher degrees, all by blossoming.

use glam::{DVec3, DVec4};

use crate::{Knots, NurbsCurve, NurbsError, NurbsSurface};

/// Splines that share one knot vector: a curve, or the lines of a surface's net in one direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Lines {
    /// The degree and knots.
    pub knots: Knots,
    /// Each line's control points, times their weights, with the weight last.
    pub rows: Vec<Vec<DVec4>>,
}

fn lift((point, weight): (DVec3, f64)) -> DVec4 {
    (point * weight).extend(weight)
}

fn lower<'a>(points: impl Iterator<Item = &'a DVec4>) -> (Vec<DVec3>, Vec<f64>) {
    points.map(|point| (point.truncate() / point.w, point.w)).unzip()
}

impl Lines {
    /// A curve, as one line.
    pub fn of_curve(curve: &NurbsCurve) -> Self {
        Self { knots: curve.knots().clone(), rows: vec![curve.control_points().map(lift).collect()] }
    }

    /// The lines of a net that run along u (`axis` 0) or v.
    pub fn of_surface(surface: &NurbsSurface, axis: usize) -> Self {
        let net = Vec::from_iter(surface.control_points().map(lift));
        let columns = surface.knots()[1].point_count();
        let column = |first: usize| net.iter().skip(first).step_by(columns).copied().collect();
        let rows = match axis {
            0 => (0..columns).map(column).collect(),
            _ => net.chunks(columns).map(Vec::from).collect(),
        };
        Self { knots: surface.knots()[axis].clone(), rows }
    }

    /// The first line.
    pub fn curve(&self) -> Result<NurbsCurve, NurbsError> {
        let (points, weights) = lower(self.rows.iter().take(1).flatten());
        NurbsCurve::new(self.knots.clone(), &points, Some(&weights))
    }

    /// The surface whose net has these lines along `axis`.
    pub fn surface(&self, axis: usize, across: &Knots) -> Result<NurbsSurface, NurbsError> {
        let (along, across) = (self.knots.clone(), across.clone());
        let crossing = |i: usize| self.rows.iter().filter_map(move |row| row.get(i));
        let ((points, weights), [u, v]) = match axis {
            0 => (lower((0..along.point_count()).flat_map(crossing)), [along, across]),
            _ => (lower(self.rows.iter().flatten()), [across, along]),
        };
        NurbsSurface::new(u, v, &points, Some(&weights))
    }

    /// The same lines on other knots, of this degree or the next. They must be able to hold the lines over
    /// their range, as the results of [`Knots::with`], [`Knots::between`], [`Knots::bezier`] and
    /// [`Knots::raised`] are.
    pub fn on(&self, knots: Knots) -> Self {
        let (values, degree, (min, max)) = (knots.values(), knots.degree(), knots.range());
        let shares = Vec::from_iter((0..knots.point_count()).map(|i| {
            let spans = values[i..=i + degree + 1].windows(2).filter(|span| span[0] >= min && span[1] <= max);
            let widest = spans.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
            let inside = widest.map_or(min, |span| span[0].midpoint(span[1]));
            self.knots.blossom(inside, &values[i + 1..=i + degree])
        }));
        let convert = |row: &Vec<DVec4>| {
            let sum = |(first, shares): &(usize, Vec<f64>)| -> DVec4 {
                row[*first..].iter().zip(shares).map(|(point, share)| point * share).sum()
            };
            shares.iter().map(sum).collect()
        };
        Self { rows: self.rows.iter().map(convert).collect(), knots }
    }
}

impl NurbsCurve {
    /// The same curve on other knots: see [`Lines::on`].
    pub fn on_knots(&self, knots: Knots) -> Result<Self, NurbsError> {
        Lines::of_curve(self).on(knots).curve()
    }
}

impl NurbsSurface {
    /// The same surface on other knots in u (`axis` 0) or v: see [`Lines::on`].
    pub fn on_knots(&self, axis: usize, knots: Knots) -> Result<Self, NurbsError> {
        Lines::of_surface(self, axis).on(knots).surface(axis, &self.knots()[1 - axis])
    }
}

impl Knots {
    /// The values of [`Self::distinct`].
    pub fn joints(&self) -> Vec<f64> {
        self.distinct().map(|knot| knot.0).collect()
    }

    /// These knots, and one in the middle of each span.
    #[must_use]
    pub fn halved(&self) -> Self {
        self.with(self.joints().windows(2).map(|pair| pair[0].midpoint(pair[1])))
    }

    /// Single knots at the rising `breaks`, with the first and last repeated to clamp the ends.
    pub fn clamped(degree: usize, breaks: &[f64]) -> Result<Self, NurbsError> {
        let ends = |end: Option<&f64>| std::iter::repeat_n(end.copied(), degree.min(64)).flatten();
        let values = ends(breaks.first()).chain(breaks.iter().copied()).chain(ends(breaks.last())).collect();
        Self::new(degree, values)
    }

    /// Each distinct knot of the range, with how often it is repeated.
    pub fn distinct(&self) -> impl Iterator<Item = (f64, usize)> {
        let (min, max) = self.range();
        let runs = self.values().chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
        runs.filter(move |run| (min..=max).contains(&run.0))
    }

    /// With more knots. Those outside the range, or already repeated as often as the degree, are left out.
    pub fn with(&self, more: impl IntoIterator<Item = f64>) -> Self {
        let (mut values, (min, max)) = (self.values().to_vec(), self.range());
        for knot in more.into_iter().filter(|&knot| min < knot && knot < max) {
            let (from, to) = (values.partition_point(|&k| k < knot), values.partition_point(|&k| k <= knot));
            if to - from < self.degree() {
                values.insert(to, knot);
            }
        }
        Self::new(self.degree(), values).unwrap_or_else(|_| self.clone())
    }

    /// The knots of a stretch of the range, clamped at its ends.
    pub fn between(&self, min: f64, max: f64) -> Result<Self, NurbsError> {
        let (min, max) = (min.max(self.range().0), max.min(self.range().1));
        let inner = self.values().iter().copied().filter(|&knot| min < knot && knot < max);
        Self::clamped(self.degree(), &Vec::from_iter([min].into_iter().chain(inner).chain([max])))
    }

    /// Clamped, with each span a Bézier piece: piece `k` has the control points from `k × degree` on.
    pub fn bezier(&self) -> Self {
        self.repeated(self.degree(), |_| self.degree()).unwrap_or_else(|_| self.clone())
    }

    /// Clamped knots of the next degree, as smooth as these.
    pub fn raised(&self) -> Result<Self, NurbsError> {
        self.repeated(self.degree() + 1, |repeats| repeats + 1)
    }

    fn repeated(&self, degree: usize, repeats: impl Fn(usize) -> usize) -> Result<Self, NurbsError> {
        let (min, max) = self.range();
        let count =
            |knot: f64, old: usize| if knot == min || knot == max { degree + 1 } else { repeats(old) };
        Self::new(degree, self.distinct().flat_map(|(knot, old)| vec![knot; count(knot, old)]).collect())
    }

    /// The blossom of the span that holds `inside`: its first control point, and the share of each.
    /// With one argument more than the degree, it is that of the span raised by one degree.
    fn blossom(&self, inside: f64, arguments: &[f64]) -> (usize, Vec<f64>) {
        let (degree, first, knots) = (self.degree(), self.basis_at(inside).first, self.values());
        let shares = |arguments: &mut dyn Iterator<Item = &f64>| {
            let mut shares = vec![0.0; degree + 1];
            shares[0] = 1.0;
            for (level, t) in (1..=degree).zip(arguments) {
                let mut carried = 0.0;
                for (i, share) in shares.iter_mut().enumerate().take(level) {
                    let (low, high) = (knots[first + degree + 1 + i - level], knots[first + degree + 1 + i]);
                    let part = *share / (high - low);
                    (*share, carried) = (carried + (high - t) * part, (t - low) * part);
                }
                shares[level] = carried;
            }
            shares
        };
        if arguments.len() <= degree {
            return (first, shares(&mut arguments.iter()));
        }
        let mut mean = vec![0.0; degree + 1];
        for left_out in 0..=degree {
            let without = shares(&mut arguments[..left_out].iter().chain(&arguments[left_out + 1..]));
            mean.iter_mut().zip(without).for_each(|(sum, share)| *sum += share / (degree + 1) as f64);
        }
        (first, mean)
    }
}
