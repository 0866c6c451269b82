//! A bendable strip between two edges.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, dvec2};
use planish_flatten::Pattern;
use planish_kernel::{Projector, Surface};
use planish_model::{Brep, BrepBuilder, EdgeRef, Model, Occurrence, Progress, Shape, ShellKind};

use super::rail::{Adjustment, Rail, RailPoint, adjust_rail};
use crate::chart::in_plane;
use crate::cut::Cells;
use crate::error::require_positive;
use crate::ladder::{Knot, Ladder};
use crate::numeric::{greatest, index_of, segment_distance, steps};
use crate::results::sheet_part;
use crate::strips::bridges::{bridges, normal_gap, tangents};
use crate::{Bridging, Error, exact};

/// How a strip is designed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StripOptions {
    /// How far the second rail is adjusted.
    pub adjustment: Adjustment,
    /// How far it may move from its edge; without it, a tenth of the strip's width.
    pub band_mm: Option<f64>,
    /// The points of each rail, from 4 to 1000.
    pub points: usize,
}

impl Default for StripOptions {
    fn default() -> Self {
        Self { adjustment: Adjustment::default(), band_mm: None, points: 65 }
    }
}

/// How far a strip is from developable.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Twist {
    /// The sum over the bridges of 1 − cos of the angle between the normals at their two ends. It grows with their number.
    pub total: f64,
    /// The greatest such angle.
    pub greatest_rad: f64,
}

/// A strip of triangles between two rails, in the model's coordinates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DesignedStrip {
    /// The strip, in space and flat.
    pub pattern: Pattern,
    /// The fixed rail, and the adjusted one.
    pub rails: [Vec<DVec3>; 2],
    /// The twist between the edges as they are.
    pub before: Twist,
    /// The twist after adjustment.
    pub after: Twist,
    /// The band that was allowed.
    pub band_mm: f64,
    /// The greatest distance of the adjusted rail from its edge.
    pub moved_mm: f64,
    shape: Arc<Shape>,
}

impl DesignedStrip {
    /// The strip as a sheet body of flat faces.
    pub fn model(&self) -> Model {
        Model {
            roots: vec![Occurrence::of(sheet_part("Bendable strip", self.shape.clone()))],
            ..Model::default()
        }
    }
}

/// An edge where it stands.
struct Picked<'a> {
    brep: &'a Brep,
    edge: usize,
    placement: DAffine3,
}

impl Picked<'_> {
    /// Points at even steps of length, from the first vertex to the last.
    fn points(&self, count: usize) -> Vec<DVec3> {
        let edge = &self.brep.edges[self.edge];
        let span = self.brep.edge_span(edge);
        let at = |share: f64| self.placement.transform_point3(edge.curve.point(span.at(share)));
        let (mut sum, fine) = (0.0, Vec::from_iter(steps(0.0, 1.0, 1024).map(at)));
        let mut lengths = vec![0.0];
        for pair in fine.windows(2) {
            sum += pair[0].distance(pair[1]);
            lengths.push(sum);
        }
        steps(0.0, sum, count - 1).map(|length| at(index_of(&lengths, length) / 1024.0)).collect()
    }

    /// The faces beside it, each with whether it lies to the left, seen against its surface's normal.
    fn faces(&self) -> Vec<(usize, bool)> {
        let beside = |(index, face): (usize, &planish_model::Face)| {
            let uses = face.loops.iter().find_map(|bound| {
                Some(
                    bound.coedges.iter().find(|own| own.edge as usize == self.edge)?.forward
                        != bound.reversed,
                )
            });
            uses.map(|forward| (index, forward == face.same_sense))
        };
        self.brep.faces.iter().enumerate().filter_map(beside).collect()
    }
}

/// Where a point of the moving rail lies on its host, and the steps of the parameters for a millimetre along and across.
struct Seat {
    uv: DVec2,
    steps: [DVec2; 2],
}

/// Seats on a face, with across pointing into it.
fn seats(surface: &Surface, placement: DAffine3, points: &[DVec3], left: bool) -> Vec<Seat> {
    let local: Vec<DVec3> = points.iter().map(|&point| placement.inverse().transform_point3(point)).collect();
    let (projector, mut last) = (Projector::new(surface, &local, 1e-7), None);
    let seat = |(&point, along): (&DVec3, DVec3)| {
        let uv = last.insert(projector.project(point, last.as_ref())).uv;
        let ([_, du, dv], normal) = (surface.tangents(uv), surface.point_and_normal(uv).1);
        let step = |way: DVec3| in_plane(way, du, dv) / placement.transform_vector3(way).length().max(1e-300);
        Seat { uv, steps: [along, normal.cross(along) * if left { 1.0 } else { -1.0 }].map(step) }
    };
    local.iter().zip(tangents(&local)).map(seat).collect()
}

fn twist(rails: [&[DVec3]; 2]) -> (Vec<[usize; 2]>, Twist) {
    let along = rails.map(tangents);
    let (path, total) = bridges(rails, [&along[0], &along[1]], Bridging::Twist);
    let gap = greatest(
        path.iter()
            .map(|&[i, j]| normal_gap([rails[0][i], along[0][i]], [rails[1][j], along[1][j]]).length()),
    );
    (path, Twist { total, greatest_rad: 2.0 * (gap / 2.0).min(1.0).asin() })
}

/// Turns the fixed rail to run beside the other, and a closed one to start beside it too.
fn align(fixed: &mut Vec<DVec3>, other: &[DVec3]) {
    let gaps = |rail: &[DVec3]| rail.iter().zip(other).map(|(a, b)| a.distance(*b)).sum::<f64>();
    if fixed[0].distance(fixed[fixed.len() - 1]) < 1e-3 * fixed[0].distance(fixed[1]) {
        fixed.pop();
        let nearest = (0..fixed.len())
            .min_by(|&a, &b| fixed[a].distance(other[0]).total_cmp(&fixed[b].distance(other[0])));
        fixed.rotate_left(nearest.unwrap_or(0));
        fixed.push(fixed[0]);
    }
    let reversed: Vec<DVec3> = fixed.iter().rev().copied().collect();
    if gaps(&reversed) < gaps(fixed) {
        *fixed = reversed;
    }
}

/// The strip of least twist between two edges. The second may move within a band on the face beside it, towards that
/// face's inside; a wire moves square to the strip, either way. The model itself is not changed.
pub fn design_strip(
    model: &Model,
    edges: [EdgeRef; 2],
    options: &StripOptions,
    progress: &Progress,
) -> Result<DesignedStrip, Error> {
    if !(4..=1000).contains(&options.points) {
        return Err(Error::Option("a rail must have from 4 to 1000 points"));
    }
    let placed = model.placed_bodies();
    let picked = |at: EdgeRef| match placed.get(at.body).map(|own| (&*own.body.shape, own.placement)) {
        Some((Shape::Brep(brep), placement)) if at.edge < brep.edges.len() => {
            Ok(Picked { brep, edge: at.edge, placement })
        }
        Some((Shape::Faceted(_), _)) => {
            Err(Error::Unsuited("a strip needs exact edges, and this body is made of triangles".into()))
        }
        _ => Err(Error::NoSuchPlace),
    };
    let (first, second) = (picked(edges[0])?, picked(edges[1])?);
    let (mut fixed, start) = (first.points(options.points), second.points(options.points));
    let spacing = start[0].distance(start[1]);
    if !(spacing.is_normal() && fixed[0].distance(fixed[1]).is_normal()) {
        return Err(Error::Unsuited("one of the edges has no length".into()));
    }
    align(&mut fixed, &start);
    let width = fixed.iter().zip(&start).map(|(a, b)| a.distance(*b)).sum::<f64>() / start.len() as f64;
    if width < 1e-4 * spacing {
        return Err(Error::Unsuited("the two edges coincide, so there is no strip between them".into()));
    }
    let band_mm =
        require_positive(options.band_mm.unwrap_or(0.1 * width), "the band must be a positive length")?;

    // The strip takes the place of a face between the two edges, so the host is the other one if there is another.
    let shared = if edges[0].body == edges[1].body { first.faces() } else { Vec::new() };
    let host = second.faces().into_iter().min_by_key(|(face, _)| shared.iter().any(|own| own.0 == *face));
    let host = host
        .map(|(face, left)| (&*second.brep.faces[face].surface, left))
        .map(|(surface, left)| (surface, seats(surface, second.placement, &start, left)));
    let along = tangents(&start);
    let at = |k: usize, offset: DVec2| match &host {
        Some((surface, seats)) => {
            let Seat { uv, steps } = &seats[k];
            start[k]
                + second.placement.transform_vector3(
                    surface.point(*uv + steps[0] * offset.x + steps[1] * offset.y) - surface.point(*uv),
                )
        }
        None => {
            start[k]
                + along[k] * offset.x
                + along[k].cross(fixed[k] - start[k]).normalize_or_zero() * offset.y
        }
    };
    let (last, closed) = (start.len() - 1, start[0].distance(start[start.len() - 1]) < 1e-3 * spacing);
    let off_edge = |point: DVec3| {
        start.windows(2).map(|pair| segment_distance(point, pair[0], pair[1])).fold(f64::INFINITY, f64::min)
    };
    let limits = |k: usize| {
        let is_end = k == 0 || k == last;
        let slide = if is_end { 0.0 } else { (0.4 * spacing).min(0.3 * band_mm) };
        let stays = |across: &f64| {
            let on_host =
                host.as_ref().is_none_or(|(surface, seats)| {
                    let uv = seats[k].uv + seats[k].steps[1] * *across;
                    surface.ranges().iter().zip(uv.to_array()).all(|(range, at)| {
                        range.periodic || (range.min - 1e-9..=range.max + 1e-9).contains(&at)
                    })
                });
            (on_host || is_end)
                && [-slide, 0.0, slide]
                    .into_iter()
                    .all(|along| off_edge(at(k, dvec2(along, *across))) <= band_mm)
        };
        let reach = (0..200)
            .map(|step| band_mm * 0.98f64.powi(step))
            .find(stays)
            .filter(|_| !(is_end && closed))
            .unwrap_or(0.0);
        RailPoint { min: dvec2(-slide, if host.is_some() { 0.0 } else { -reach }), max: dvec2(slide, reach) }
    };
    let rail = Rail { points: (0..=last).map(limits).collect(), host: &at };
    let (moved, _) = adjust_rail(&fixed, &rail, options.adjustment, progress)?;

    let (before, (mut path, after)) = (twist([&fixed, &start]).1, twist([&fixed, &moved]));
    if after.total < 1e-12 {
        // In a plane every path is free of twist, and the shortest is the one to show.
        path = bridges([&fixed, &moved], [&[], &[]], Bridging::Length).0;
    }
    let knots = [&fixed, &moved].map(|rail| {
        Vec::from_iter(rail.iter().enumerate().map(|(k, &point)| Knot { point, place: DVec2::X * k as f64 }))
    });
    let band = Ladder::along([&knots[0], &knots[1]], &path, true).whole();
    let (parts, mut builder) =
        (Cells::new(&band, 1e-3 * width).cut(1).without_overlap(), BrepBuilder::default());
    if parts.is_empty() {
        return Err(Error::Unsuited("the two edges span no area".into()));
    }
    parts.iter().for_each(|part| exact::add_triangles(&mut builder, part));
    Ok(DesignedStrip {
        pattern: Pattern::new(parts.iter().map(|part| part.piece()).collect()),
        moved_mm: greatest(moved.iter().map(|&point| off_edge(point))),
        rails: [fixed, moved],
        before,
        after,
        band_mm,
        shape: Arc::new(Shape::Brep(builder.finish(ShellKind::Sheet))),
    })
}
