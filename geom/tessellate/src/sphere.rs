//! The stereographic chart of a sphere, which has neither seam nor pole.
//!
//! It maps circles to circles, so a Delaunay triangulation in it is the best one on the sphere too.

use glam::{DVec2, DVec3};
use planish_kernel::{Frame, segment};

use crate::polygon::area;
use crate::ring::Ring;

/// A projection from the point of the sphere opposite to the frame's z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stereographic {
    frame: Frame,
    pub(crate) radius: f64,
}

impl Stereographic {
    /// Projects the rings from a point that is outside the face and far from its boundary.
    pub(crate) fn lay_out(centre: DVec3, radius: f64, rings: &mut [Ring]) -> Self {
        let unit = |position: DVec3| (position - centre).normalize_or(DVec3::Z);
        let mut axes = Vec::new();
        for ring in rings.iter().take(8) {
            let middle: DVec3 = ring
                .segments()
                .map(|(a, b)| unit(a.position.midpoint(b.position)) * a.position.distance(b.position))
                .sum();
            let normal: DVec3 = ring.segments().map(|(a, b)| unit(a.position).cross(unit(b.position))).sum();
            axes.extend([normal, middle, -middle].into_iter().filter_map(DVec3::try_normalize));
        }
        // Points just to the right of the boundary are outside, however thin the outside is.
        let some = rings.iter().take(8).flat_map(|ring| ring.segments().step_by(ring.corners.len() / 4 + 1));
        for (a, b) in some {
            let (a, b) = (unit(a.position), unit(b.position));
            let beside = |reach: f64| (a.cross(b) * reach - a.midpoint(b)).try_normalize();
            axes.extend([1.0, 0.2, 0.02].into_iter().filter_map(beside));
        }
        let clearance = |axis: DVec3| {
            let segments = rings.iter().flat_map(Ring::segments);
            let gaps = segments.map(|(a, b)| segment::distance([unit(a.position), unit(b.position)], -axis));
            gaps.fold(2.0, f64::min)
        };
        let mut ranked: Vec<(f64, DVec3)> = axes.into_iter().map(|axis| (clearance(axis), axis)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut try_axis = |axis: DVec3| {
            let chart = Self { frame: Frame::new(centre, Some(axis), None), radius: radius.abs() };
            for corner in rings.iter_mut().flat_map(|ring| &mut ring.corners) {
                corner.uv = chart.project(corner.position);
            }
            let perimeter: f64 =
                rings.iter().flat_map(Ring::segments).map(|(a, b)| a.uv.distance(b.uv)).sum();
            (chart, rings.iter().map(area).sum::<f64>() / perimeter)
        };
        // From inside the face the rings run clockwise. So may those of a sliver, from anywhere.
        let best = ranked.first().map_or(DVec3::Z, |first| first.1);
        let outside = ranked.iter().map(|&(_, axis)| try_axis(axis)).find(|(_, width)| *width > -1e-4);
        outside.unwrap_or_else(|| try_axis(best)).0
    }

    pub(crate) fn project(&self, position: DVec3) -> DVec2 {
        let local = self.frame.local(position).normalize_or(DVec3::Z);
        local.truncate() / (1.0 + local.z).max(1e-15)
    }

    pub(crate) fn point_and_normal(&self, uv: DVec2) -> (DVec3, DVec3) {
        let scale = 2.0 / (1.0 + uv.length_squared());
        let normal = (self.frame.x * uv.x + self.frame.y * uv.y) * scale + self.frame.z * (scale - 1.0);
        (self.frame.origin + normal * self.radius, normal)
    }

    /// The area on the sphere for each unit of area in the chart.
    pub(crate) fn density(&self, uv: DVec2) -> f64 {
        (2.0 * self.radius / (1.0 + uv.length_squared())).powi(2)
    }
}
