//! How large triangles should be at a place of a face, and how to step across it.

use glam::{DMat2, DVec2, DVec3};
use planish_kernel::metric;

use crate::chart::Chart;
use crate::options::Target;
use crate::triangulation::Site;

/// A face's chart, with the size that triangles should have on it.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub(super) chart: &'a Chart<'a>,
    pub(super) target: &'a Target,
}

/// The way from small steps on the surface to steps in the chart's plane.
pub(super) struct Tangent {
    pub(super) along: [DVec3; 2],
    inverse: DMat2,
}

impl Tangent {
    pub(super) fn step(&self, on_surface: DVec3) -> DVec2 {
        self.inverse * DVec2::from(self.along.map(|tangent| tangent.dot(on_surface)))
    }
}

impl Ground<'_> {
    pub(super) fn site(&self, place: DVec2) -> Site {
        Site::new(self.chart, self.chart.uv(place))
    }

    /// The edge length: as asked, or less where the tolerance or the angle needs it.
    pub(super) fn size(&self, uv: DVec2) -> f64 {
        let bend = match self.chart {
            Chart::Flat(_) => 0.0,
            Chart::Sphere(sphere) => 1.0 / sphere.radius.abs(),
            Chart::Parametric { surface, .. } => {
                surface.curvature(uv).map_or(0.0, |curvature| 1.0 / curvature.least_radius())
            }
        };
        // An equilateral triangle on a ball misses it by a sixth of its side squared times the curvature.
        let Target { edge, tolerance, angle, .. } = *self.target;
        edge.min((4.0 * tolerance / bend).sqrt().min(angle / bend).max(3.0 * tolerance).max(edge / 40.0))
    }

    pub(super) fn tangent(&self, place: DVec2) -> Tangent {
        let step = 1e-6 * (1.0 + place.abs().max_element());
        let at = |by: DVec2| self.chart.point(self.chart.uv(place + by * step));
        let [x, y] = DVec2::AXES.map(|axis| (at(axis) - at(-axis)) / (2.0 * step));
        Tangent { along: [x, y], inverse: metric(x, y).inverse() }
    }
}
