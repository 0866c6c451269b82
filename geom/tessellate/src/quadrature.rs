//! Integrating over triangles of a chart.
//!
//! A spline's parameters may run at any speed, even where it is flat and its mesh is coarse. So a triangle is cut
//! at the knots, and again wherever the area for each unit of the chart is far from linear.

use glam::{DVec2, DVec3};
use planish_kernel::search::extremes;
use planish_kernel::{Surface, triangle};

use crate::chart::Chart;
use crate::moments::Moments;
use crate::polygon::clipped;

/// A triangle is quartered while its likely error is above this share of the face's area.
const TRIANGLE_ERROR: f64 = 1e-7;
/// It is quartered so many times at most. Only along a fold of the surface does the error not fall sooner.
const MOST_QUARTERINGS: u32 = 4;

pub(crate) struct Quadrature<'a> {
    chart: &'a Chart<'a>,
    origin: DVec3,
    /// The rising parameters between which a spline is smooth; none for a chart whose speed is even.
    knots: Option<[Vec<f64>; 2]>,
    /// The area of the face's mesh, against which errors are judged.
    pub(crate) rough_area: f64,
}

impl<'a> Quadrature<'a> {
    /// Positions are measured from `origin`.
    pub(crate) fn new(chart: &'a Chart<'a>, origin: DVec3, rough_area: f64) -> Self {
        let is_spline = |surface: &Surface| {
            use Surface::{Extrusion, Nurbs, Offset, Revolution};
            matches!(surface, Nurbs(_) | Extrusion { .. } | Revolution { .. } | Offset { .. })
        };
        let knots = match chart {
            Chart::Parametric { surface, steps } if is_spline(surface) => {
                let (min, max) = steps.extent();
                Some([0, 1].map(|axis| {
                    // An edge may leave the box round its samples.
                    let (range, margin) = (surface.ranges()[axis], max[axis] - min[axis]);
                    let (low, high) = match range.periodic || !range.is_finite() {
                        true => (min[axis] - margin, max[axis] + margin),
                        false => (range.min, range.max),
                    };
                    let breaks = surface.breaks(axis, low, high);
                    breaks[1..breaks.len() - 1].iter().map(|knot| knot.0).collect()
                }))
            }
            _ => None,
        };
        Self { chart, origin, knots, rough_area }
    }

    /// Whether the chart's speed may be uneven.
    pub(crate) fn is_spline(&self) -> bool {
        self.knots.is_some()
    }

    /// Adds one point of the chart with its weight. Returns the area for each unit of the chart there.
    pub(crate) fn add_point(&self, sum: &mut Moments, uv: DVec2, weight: f64) -> f64 {
        let (point, normal) = match self.chart {
            Chart::Flat(_) => self.chart.point_and_normal(uv),
            Chart::Sphere(sphere) => {
                let (point, normal) = sphere.point_and_normal(uv);
                (point, normal * sphere.density(uv))
            }
            Chart::Parametric { surface, .. } => {
                let [point, du, dv] = surface.tangents(uv);
                (point, du.cross(dv))
            }
        };
        sum.add(point - self.origin, normal, weight);
        normal.length()
    }

    /// Adds a triangle; one that runs clockwise is taken away.
    pub(crate) fn add_triangle(&self, sum: &mut Moments, corners: [DVec2; 3]) {
        match &self.knots {
            Some(knots) => self.add_polygon(sum, &corners, [&knots[0], &knots[1]]),
            None => self.add_smooth(sum, corners, 0),
        }
    }

    /// Adds a convex polygon, cut at the middle one of the knots that cross it until none does.
    fn add_polygon(&self, sum: &mut Moments, corners: &[DVec2], knots: [&[f64]; 2]) {
        let crossing = [0, 1].map(|axis| {
            let [low, high] = extremes(corners.iter().map(|corner| corner[axis]));
            // A knot that only grazes it is not worth a cut.
            let graze = 1e-7 * (high - low);
            let above = &knots[axis][knots[axis].partition_point(|&knot| knot <= low + graze)..];
            &above[..above.partition_point(|&knot| knot < high - graze)]
        });
        let axis = usize::from(crossing[1].len() > crossing[0].len());
        let middle = crossing[axis].len() / 2;
        let Some(&knot) = crossing[axis].get(middle) else {
            for pair in corners[1..].windows(2) {
                self.add_smooth(sum, [corners[0], pair[0], pair[1]], MOST_QUARTERINGS);
            }
            return;
        };
        for (sign, rest) in [(-1.0, &crossing[axis][..middle]), (1.0, &crossing[axis][middle + 1..])] {
            let part = clipped(corners, |corner| sign * (corner[axis] - knot), DVec2::lerp);
            let mut knots = crossing;
            knots[axis] = rest;
            self.add_polygon(sum, &part, knots);
        }
    }

    /// Radon's rule of seven points, which is exact to degree five.
    fn add_smooth(&self, sum: &mut Moments, corners @ [a, b, c]: [DVec2; 3], quarterings: u32) {
        let root = 15f64.sqrt();
        let area = triangle::signed_area(corners);
        let centre = (a + b + c) / 3.0;
        // Each median has a point on either side of the centre: how far towards the corner, and its weight.
        let towards = ((1.0 + root) / 7.0, (155.0 - root) / 1200.0);
        let away = ((1.0 - root) / 7.0, (155.0 + root) / 1200.0);

        let mut added = *sum;
        let at_centre = self.add_point(&mut added, centre, area * 9.0 / 40.0);
        let (mut bulge, mut greatest) = (0f64, at_centre);
        for corner in corners {
            let [near, far] = [towards, away]
                .map(|(share, weight)| self.add_point(&mut added, centre.lerp(corner, share), area * weight));
            let if_linear = (far * towards.0 - near * away.0) / (towards.0 - away.0);
            bulge = bulge.max((at_centre - if_linear).abs());
            greatest = greatest.max(near).max(far);
        }
        // The bulge is of second order in the triangle's size, and the rule's error of sixth.
        let error = (area * greatest).abs() * (bulge / greatest).powi(3);
        if quarterings > 0 && error > TRIANGLE_ERROR * self.rough_area {
            let [ab, bc, ca] = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
            for quarter in [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]] {
                self.add_smooth(sum, quarter, quarterings - 1);
            }
        } else {
            *sum = added;
        }
    }
}
