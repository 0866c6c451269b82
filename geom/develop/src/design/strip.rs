//! A bendable strip between two edges.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use planish_flatten::Pattern;
use planish_kernel::search::{greatest, least_by};
use planish_kernel::segment::running_lengths;
use planish_model::{Brep, BrepBuilder, EdgeRef, Model, Occurrence, PlacedBody, Progress, Shape, ShellKind};

use super::host::{Host, is_closed};
use super::rail::{Adjustment, Rail, adjust_rail};
use crate::cut::{Cells, Cut};
use crate::error::require_positive;
use crate::ladder::{Knot, Ladder};
use crate::numeric::{index_of, steps};
use crate::results::sheet_part;
use crate::strips::bridges::{bridges, normal_gap, tangents};
use crate::{Bridging, Error, exact};

/// An edge's length is measured along so many chords. The rail's points are on the edge whatever their error.
const CHORDS: usize = 1024;
/// Edges coincide if they are, on average, less than this share of a step along them apart.
const COINCIDENT_SHARE: f64 = 1e-4;
/// A total twist below this is only rounding.
const NO_TWIST: f64 = 1e-12;
/// The strip is cut into cells to this share of its width. Its triangles are flat, so little depends on it.
const CUT_SHARE: f64 = 1e-3;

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
        let part = sheet_part("Bendable strip", self.shape.clone());
        Model { roots: vec![Occurrence::of(part)], ..Model::default() }
    }
}

/// An edge where it stands.
struct Picked<'a> {
    brep: &'a Brep,
    edge: usize,
    placement: DAffine3,
}

impl<'a> Picked<'a> {
    fn new(bodies: &'a [PlacedBody], at: EdgeRef) -> Result<Self, Error> {
        let placed = bodies.get(at.body).ok_or(Error::NoSuchPlace)?;
        let inexact =
            || Error::Unsuited("a strip needs exact edges, and this body is made of triangles".into());
        let brep = placed.body.shape.brep().ok_or_else(inexact)?;
        brep.edges.get(at.edge).ok_or(Error::NoSuchPlace)?;
        Ok(Self { brep, edge: at.edge, placement: placed.placement })
    }

    /// Points at even steps of length, from the first vertex to the last.
    fn points(&self, count: usize) -> Result<Vec<DVec3>, Error> {
        let edge = &self.brep.edges[self.edge];
        let span = self.brep.edge_span(edge);
        let at = |share: f64| self.placement.transform_point3(edge.curve.point(span.at(share)));
        let lengths = running_lengths(&Vec::from_iter(steps(0.0, 1.0, CHORDS).map(at)));
        let points = steps(0.0, lengths[CHORDS], count - 1)
            .map(|length| at(index_of(&lengths, length) / CHORDS as f64));
        Some(Vec::from_iter(points))
            .filter(|points| points[0].distance(points[1]).is_normal())
            .ok_or_else(|| Error::Unsuited("one of the edges has no length".into()))
    }

    /// The faces beside it, each with whether it lies to the left, seen against its surface's normal.
    fn faces(&self) -> Vec<(usize, bool)> {
        let beside = |(index, face): (usize, &planish_model::Face)| {
            let forward = face.loops.iter().find_map(|bound| {
                let coedge = bound.coedges.iter().find(|coedge| coedge.edge as usize == self.edge)?;
                Some(coedge.forward != bound.reversed)
            })?;
            Some((index, forward == face.same_sense))
        };
        self.brep.faces.iter().enumerate().filter_map(beside).collect()
    }
}

/// The path of bridges between two rails that has the least twist, and that twist.
fn twist(rails: [&[DVec3]; 2]) -> (Vec<[usize; 2]>, Twist) {
    let along = rails.map(tangents);
    let (path, total) = bridges(rails, [&along[0], &along[1]], Bridging::Twist);
    let end = |rail: usize, k: usize| [rails[rail][k], along[rail][k]];
    let gap = greatest(path.iter().map(|&[i, j]| normal_gap(end(0, i), end(1, j)).length()));
    // The gap is the chord between two unit normals.
    (path, Twist { total, greatest_rad: 2.0 * (gap / 2.0).min(1.0).asin() })
}

fn total_gap(rail: &[DVec3], other: &[DVec3]) -> f64 {
    rail.iter().zip(other).map(|(a, b)| a.distance(*b)).sum()
}

/// The triangles between two rails, along a path of bridges, in parts that lie flat without overlap.
fn unroll(rails: [&[DVec3]; 2], path: &[[usize; 2]], width: f64) -> Vec<Cut> {
    let knot = |(k, &point): (usize, &DVec3)| Knot { point, place: DVec2::X * k as f64 };
    let knots = rails.map(|rail| Vec::from_iter(rail.iter().enumerate().map(knot)));
    let band = Ladder::along([&knots[0], &knots[1]], path, true).whole();
    Cells::new(&band, CUT_SHARE * width).cut(1).without_overlap()
}

/// Turns the fixed rail to run beside the other, and a closed one to start beside it too.
fn align(fixed: &mut Vec<DVec3>, other: &[DVec3]) {
    if is_closed(fixed) {
        fixed.pop();
        let nearest = least_by(0..fixed.len(), |k| fixed[k].distance(other[0]));
        fixed.rotate_left(nearest.unwrap_or(0));
        fixed.push(fixed[0]);
    }
    let reversed: Vec<DVec3> = fixed.iter().rev().copied().collect();
    if total_gap(&reversed, other) < total_gap(fixed, other) {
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
    let bodies = model.placed_bodies();
    let (first, second) = (Picked::new(&bodies, edges[0])?, Picked::new(&bodies, edges[1])?);
    let (mut fixed, start) = (first.points(options.points)?, second.points(options.points)?);
    align(&mut fixed, &start);
    let width = total_gap(&fixed, &start) / start.len() as f64;
    if width < COINCIDENT_SHARE * start[0].distance(start[1]) {
        return Err(Error::Unsuited("the two edges coincide, so there is no strip between them".into()));
    }
    let band_mm =
        require_positive(options.band_mm.unwrap_or(0.1 * width), "the band must be a positive length")?;

    // The strip takes the place of a face between the two edges, so the host is the other one if there is another.
    let shared = if edges[0].body == edges[1].body { first.faces() } else { Vec::new() };
    let is_shared = |(face, _): &(usize, bool)| shared.iter().any(|(other, _)| other == face);
    let host = match second.faces().into_iter().min_by_key(is_shared) {
        Some((face, left)) => Host::face(&start, &second.brep.faces[face].surface, second.placement, left),
        None => Host::air(&start, &fixed),
    };
    let points = (0..start.len()).map(|k| host.limits(k, band_mm)).collect();
    let rail = Rail { points, host: &|k, offset| host.point(k, offset) };
    let (moved, _) = adjust_rail(&fixed, &rail, options.adjustment, progress)?;

    let (mut path, after) = twist([&fixed, &moved]);
    if after.total < NO_TWIST {
        // In a plane every path is free of twist, and the shortest is the one to show.
        path = bridges([&fixed, &moved], [&[], &[]], Bridging::Length).0;
    }
    let parts = unroll([&fixed, &moved], &path, width);
    if parts.is_empty() {
        return Err(Error::Unsuited("the two edges span no area".into()));
    }
    let mut builder = BrepBuilder::default();
    parts.iter().for_each(|part| exact::add_triangles(&mut builder, part));
    Ok(DesignedStrip {
        pattern: Pattern::new(parts.iter().map(|part| part.piece()).collect()),
        moved_mm: greatest(moved.iter().map(|&point| host.distance_from_edge(point))),
        before: twist([&fixed, &start]).1,
        rails: [fixed, moved],
        after,
        band_mm,
        shape: Arc::new(Shape::Brep(builder.finish(ShellKind::Sheet))),
    })
}
