//! Where the moving rail of a strip may go: across the face beside its edge, or, for a wire, square to the strip.

use glam::{DAffine3, DVec2, DVec3, dvec2};
use planish_kernel::{Projector, Range, Surface, segment, tangent_step};

use super::rail::RailPoint;
use crate::strips::bridges::tangents;

/// A rail's points are found on their face to within this, which is as far as files' edges agree with their faces.
const SEAT_ACCURACY_MM: f64 = 1e-7;
/// A point on a surface's border may have parameters that are outside it by this much rounding.
const BORDER_SLACK: f64 = 1e-9;
/// A rail is closed if its ends are less than this share of a step apart.
const CLOSED_SHARE: f64 = 1e-3;

pub(super) fn is_closed(rail: &[DVec3]) -> bool {
    rail[0].distance(rail[rail.len() - 1]) < CLOSED_SHARE * rail[0].distance(rail[1])
}

/// Where a point of the rail lies on its face.
struct Seat {
    uv: DVec2,
    /// The steps of the parameters for a millimetre along the rail, and for one across it into the face.
    steps: [DVec2; 2],
}

enum Ground<'a> {
    Face {
        surface: &'a Surface,
        placement: DAffine3,
        seats: Vec<Seat>,
    },
    /// For each point, the directions along the rail and square to the strip.
    Air(Vec<[DVec3; 2]>),
}

/// A rail on its edge, and what it moves on.
pub(super) struct Host<'a> {
    edge: &'a [DVec3],
    ground: Ground<'a>,
}

impl<'a> Host<'a> {
    /// The face lies to the `left` of the edge or to its right, seen against its surface's normal.
    pub(super) fn face(edge: &'a [DVec3], surface: &'a Surface, placement: DAffine3, left: bool) -> Self {
        let local = Vec::from_iter(edge.iter().map(|&point| placement.inverse().transform_point3(point)));
        let projector = Projector::new(surface, &local, SEAT_ACCURACY_MM);
        let mut last = None;
        let seat = |(&point, along): (&DVec3, DVec3)| {
            let uv = last.insert(projector.project(point, last.as_ref())).uv;
            let [_, du, dv] = surface.tangents(uv);
            let inwards = surface.point_and_normal(uv).1.cross(along) * if left { 1.0 } else { -1.0 };
            let step = |way: DVec3| {
                tangent_step(way, du, dv) / placement.transform_vector3(way).length().max(f64::MIN_POSITIVE)
            };
            Seat { uv, steps: [along, inwards].map(step) }
        };
        let seats = local.iter().zip(tangents(&local)).map(seat).collect();
        Self { edge, ground: Ground::Face { surface, placement, seats } }
    }

    /// `fixed` is the other rail.
    pub(super) fn air(edge: &'a [DVec3], fixed: &[DVec3]) -> Self {
        let ways = |(k, along): (usize, DVec3)| [along, along.cross(fixed[k] - edge[k]).normalize_or_zero()];
        Self { edge, ground: Ground::Air(tangents(edge).into_iter().enumerate().map(ways).collect()) }
    }

    /// Point `k`, moved by so many millimetres along the rail and across it.
    pub(super) fn point(&self, k: usize, offset: DVec2) -> DVec3 {
        match &self.ground {
            Ground::Face { surface, placement, seats } => {
                // Only the change is taken from the surface, so a point that stays is on its edge exactly.
                let Seat { uv, steps } = seats[k];
                let change =
                    surface.point(uv + steps[0] * offset.x + steps[1] * offset.y) - surface.point(uv);
                self.edge[k] + placement.transform_vector3(change)
            }
            Ground::Air(ways) => self.edge[k] + ways[k][0] * offset.x + ways[k][1] * offset.y,
        }
    }

    pub(super) fn distance_from_edge(&self, point: DVec3) -> f64 {
        let distances = self.edge.windows(2).map(|pair| segment::distance([pair[0], pair[1]], point));
        distances.fold(f64::INFINITY, f64::min)
    }

    /// Whether point `k` is still within its surface after going so far across.
    fn bears(&self, k: usize, across: f64) -> bool {
        let Ground::Face { surface, seats, .. } = &self.ground else { return true };
        let uv = seats[k].uv + seats[k].steps[1] * across;
        let holds =
            |range: Range, at: f64| (range.min - BORDER_SLACK..=range.max + BORDER_SLACK).contains(&at);
        surface.ranges().into_iter().zip(uv.to_array()).all(|(range, at)| range.periodic || holds(range, at))
    }

    /// The offsets with which point `k` stays within `band_mm` of the edge.
    pub(super) fn limits(&self, k: usize, band_mm: f64) -> RailPoint {
        let is_end = k == 0 || k == self.edge.len() - 1;
        // With less than half a step each way, no point can pass its neighbour.
        let slide = if is_end { 0.0 } else { (0.4 * self.edge[0].distance(self.edge[1])).min(0.3 * band_mm) };
        let stays = |&across: &f64| {
            let is_in_band =
                |along: f64| self.distance_from_edge(self.point(k, dvec2(along, across))) <= band_mm;
            (is_end || self.bears(k, across)) && [-slide, 0.0, slide].into_iter().all(is_in_band)
        };
        // Offsets are true only near the edge, so the reach shrinks from the whole band by 2% at a time until it fits.
        let reach = (0..200).map(|step| band_mm * 0.98f64.powi(step)).find(stays);
        // The ends of a closed rail must stay together.
        let reach = reach.filter(|_| !(is_end && is_closed(self.edge))).unwrap_or(0.0);
        let back = if matches!(self.ground, Ground::Air(_)) { -reach } else { 0.0 };
        RailPoint { min: dvec2(-slide, back), max: dvec2(slide, reach) }
    }
}
