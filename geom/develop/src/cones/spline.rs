//! Segments of right circular cones, one after another, as a sheet. y is a length along the ruling.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use planish_kernel::polygon::sides;
use planish_kernel::search::{extremes, greatest, greatest_by};
use planish_kernel::{Frame, Surface, angle_between};

use super::element::{Element, Motion};
use crate::sheet::{Panel, Ruling, Sheet};
use crate::{Segment, SegmentKind};

/// A segment that leaves its tangent plane, or whose rulings part, by less than this many millimetres does not.
const NONE_MM: f64 = 1e-7;

struct Link {
    motion: Motion,
    start: Element,
    /// The start in the plane z = 0.
    flat: Element,
    /// Its first column, and how many it has.
    columns: (usize, usize),
    /// The heights between which the face lies.
    heights: [f64; 2],
}

pub(super) struct Spline {
    links: Vec<Link>,
}

/// The heights on which a segment runs forward: up to its apex.
fn limits(motion: Motion) -> [f64; 2] {
    match motion.turn {
        0.0 => [f64::NEG_INFINITY, f64::INFINITY],
        turn if turn > 0.0 => [motion.apex_height(), f64::INFINITY],
        _ => [f64::NEG_INFINITY, motion.apex_height()],
    }
}

fn flattened(motion: Motion) -> Motion {
    Motion { bend: 0.0, ..motion }
}

impl Spline {
    /// Each segment comes with the heights between which the face lies. A column turns by at most `step_rad`, and
    /// sags by at most `sag_mm`.
    pub(super) fn new(
        mut start: Element,
        segments: &[(Motion, [f64; 2])],
        step_rad: f64,
        sag_mm: f64,
    ) -> Self {
        let (mut flat, mut first) = (Element::new(DVec3::ZERO, DVec3::X, DVec3::Z), 0);
        let link = |&(motion, heights): &(Motion, [f64; 2])| {
            let sag = greatest(heights.map(|y| motion.travel(y).abs())) * motion.sweep() / 8.0;
            let needed = (motion.sweep() / step_rad).max((sag / sag_mm).sqrt());
            let count = (needed - 1e-6).ceil().clamp(1.0, 4096.0) as usize;
            let link = Link { motion, start, flat, columns: (first, count), heights };
            (start, flat, first) = (start.after(motion), flat.after(flattened(motion)), first + count);
            link
        };
        Self { links: segments.iter().map(link).collect() }
    }

    /// The x at which each segment begins, and the last ends.
    pub(super) fn junctions(&self) -> Vec<f64> {
        self.links.iter().map(|link| link.columns.0).chain([self.columns()]).map(|x| x as f64).collect()
    }

    /// The bending table, with each segment's rulings as long as the loops are wide there.
    pub(super) fn segments(&self, loops: &[Vec<DVec2>]) -> Vec<Segment> {
        let segment = |link: &Link| {
            let (Link { motion, start, .. }, (first, count)) = (link, link.columns);
            let ruling = |x: f64, inside: f64| {
                let found = extremes(crate::numeric::crossings(loops, x + inside).map(|crossing| crossing.0));
                if found[0] <= found[1] { found } else { link.heights }.map(|y| self.ruling(x).point(y))
            };
            let (kind, axis, radius) = link.shape();
            Segment {
                kind,
                rulings: [ruling(first as f64, 1e-3), ruling((first + count) as f64, -1e-3)],
                apex: (kind == SegmentKind::Cone).then(|| start.at(motion.apex_height())),
                axis: (kind != SegmentKind::Plane).then_some(axis),
                half_angle_rad: match kind {
                    SegmentKind::Cone => Some(motion.half_angle()),
                    SegmentKind::Cylinder => Some(0.0),
                    _ => None,
                },
                sweep_rad: if kind == SegmentKind::Plane { 0.0 } else { motion.sweep() },
                flat_angle_rad: motion.turn.abs(),
                radius_mm: (kind != SegmentKind::Plane).then_some(radius),
                up: motion.bend > 0.0,
                weight: None,
            }
        };
        self.links.iter().map(segment).collect()
    }

    /// The greatest angle between the normals of two segments' exact surfaces on the ruling that they share.
    pub(super) fn kink_rad(&self) -> f64 {
        let kink = |(before, after): (&Link, &Link)| {
            // Far from both apexes.
            let radius = |link: &Link, y: f64| link.motion.travel(y) / link.motion.sweep();
            let room = |y: f64| radius(before, y).min(radius(after, y));
            let heights = crate::numeric::steps(after.heights[0], after.heights[1], 8);
            let point = after.start.at(greatest_by(heights, room).unwrap_or(0.0));
            let [a, b] = [before, after].map(|link| link.normal_at(point));
            angle_between(a, b).min(angle_between(a, -b))
        };
        greatest(sides(&Vec::from_iter(&self.links)).take(self.links.len() - 1).map(kink))
    }
}

impl Link {
    /// The kind, the axis beside the middle of the face, and the radius there.
    fn shape(&self) -> (SegmentKind, [DVec3; 2], f64) {
        let (motion, middle) = (self.motion, self.heights[0].midpoint(self.heights[1]));
        let (travel, axis) = (motion.travel(middle), self.start.axis(motion));
        let taper = motion.turn * (self.heights[1] - self.heights[0]);
        let kind = if (motion.bend * travel).abs() < NONE_MM && motion.bend.abs() < 1e-10 {
            SegmentKind::Plane
        } else if taper.abs() < NONE_MM && motion.half_angle() < 1e-10 {
            SegmentKind::Cylinder
        } else {
            SegmentKind::Cone
        };
        let radius = travel / motion.sweep();
        let centre = self.start.at(middle) + axis.cross(self.start.frame * DVec3::Y) * radius;
        let away = self.start.ruling() * if motion.turn < 0.0 { -1.0 } else { 1.0 };
        (kind, [centre, axis * 1f64.copysign(axis.dot(away))], radius.abs())
    }

    /// With its seam behind the middle of the segment.
    fn surface(&self) -> Surface {
        let (kind, [centre, axis], radius) = self.shape();
        let middle = self.start.after(self.motion.times(0.5)).at(self.heights[0].midpoint(self.heights[1]));
        let frame = Frame::new(centre, Some(axis), Some(centre - middle));
        match kind {
            SegmentKind::Cone => Surface::Cone { frame, radius, half_angle: self.motion.half_angle() },
            SegmentKind::Cylinder => Surface::Cylinder { frame, radius },
            _ => Surface::Plane { frame: Frame::new(self.start.point, Some(self.start.normal()), None) },
        }
    }

    fn normal_at(&self, point: DVec3) -> DVec3 {
        let (kind, [centre, axis], _) = self.shape();
        let (sine, cosine) = self.motion.half_angle().sin_cos();
        let out = (point - centre).reject_from_normalized(axis).normalize_or_zero();
        if kind == SegmentKind::Plane { self.start.normal() } else { out * cosine - axis * sine }
    }
}

impl Sheet for Spline {
    fn columns(&self) -> usize {
        self.links.last().map_or(0, |link| link.columns.0 + link.columns.1)
    }

    fn ruling(&self, x: f64) -> Ruling {
        let index = self.links.partition_point(|link| link.columns.0 as f64 <= x).max(1) - 1;
        let Link { motion, start, flat, columns: (first, count), .. } = &self.links[index];
        let part = motion.times((x - *first as f64) / *count as f64);
        let (space, flat, mut limits) = (start.after(part), flat.after(flattened(part)), limits(*motion));
        if index > 0 && x == *first as f64 {
            let earlier = self::limits(self.links[index - 1].motion);
            limits = [limits[0].max(earlier[0]), limits[1].min(earlier[1])];
        }
        let flat = [flat.point.truncate(), flat.ruling().truncate()];
        Ruling { space: [space.point, space.ruling()], flat, limits }
    }

    fn panels(&self) -> Vec<Panel> {
        let panels = |link: &Link| {
            // No face goes more than half way round, so none needs a seam edge.
            let (first, count) = link.columns;
            let parts = (link.motion.sweep() / PI - 0.01).ceil().max(1.0) as usize;
            let surface = link.surface();
            (1..=parts).map(move |part| Panel {
                end: first + count * part / parts,
                surface: surface.clone(),
                begins_segment: part == 1,
            })
        };
        self.links.iter().flat_map(panels).collect()
    }

    fn unrolls_to_arcs(&self) -> bool {
        true
    }
}
