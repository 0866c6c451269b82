//! Edges and faces for splines that came without, and edges that follow a changed surface.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_kernel::{Bounds, Curve, Lines, NurbsCurve, NurbsSurface, Projector, Surface};
use planish_model::{Brep, BrepBuilder, Coedge, ShellKind};

use crate::Error;

/// Points closer than this share of a shape's size are one.
const SAME: f64 = 1e-9;

/// The border of a surface on which u (`axis` 0) or v is at its start (`end` 0) or its end.
pub(crate) fn side(surface: &NurbsSurface, axis: usize, end: usize) -> Result<NurbsCurve, Error> {
    let knots = &surface.knots()[axis];
    let clamped = surface.on_knots(axis, knots.between(knots.range().0, knots.range().1)?)?;
    let mut lines = Lines::of_surface(&clamped, 1 - axis);
    lines.rows.rotate_right(end);
    Ok(lines.curve()?)
}

/// A curve's points at its start, its end, and two places between that are alike from either end.
fn marks(curve: &NurbsCurve) -> [DVec3; 4] {
    let ((min, max), curve) = (curve.knots().range(), Curve::Nurbs(curve.clone()));
    [min, min + 0.3 * (max - min), min + 0.7 * (max - min), max].map(|t| curve.point(t))
}

struct Stitcher {
    builder: BrepBuilder,
    reach: f64,
    vertices: Vec<DVec3>,
    edges: Vec<([DVec3; 4], Coedge)>,
}

impl Stitcher {
    fn new(points: impl Iterator<Item = (DVec3, f64)>) -> Self {
        let bounds = Bounds::of(points.map(|control| control.0));
        let reach = SAME * bounds.diagonal() + 1e-13 * bounds.centre().length();
        Self { builder: BrepBuilder::default(), reach, vertices: Vec::new(), edges: Vec::new() }
    }

    fn edge(&mut self, curve: NurbsCurve) -> Coedge {
        let marks = marks(&curve);
        let ends = [marks[0], marks[3]].map(|end| {
            let mut latest =
                self.vertices.first().into_iter().chain(self.vertices.iter().rev().take(16)).copied();
            let found = latest.find(|vertex| vertex.distance(end) <= self.reach).unwrap_or(end);
            *self.vertices.push_mut(found)
        });
        self.builder.edge(Curve::Nurbs(curve), ends[0], ends[1])
    }

    /// The edge along a curve, made only once; none where the curve is a point.
    fn shared_edge(&mut self, curve: NurbsCurve) -> Option<Coedge> {
        let (marks, reach) = (marks(&curve), self.reach);
        let same = |other: &[DVec3; 4]| other.iter().zip(marks).all(|(a, b)| a.distance(b) <= reach);
        if same(&[marks[0]; 4]) {
            return None;
        }
        let known = self.edges.iter().find(|known| same(&known.0)).map(|known| known.1);
        let coedge = known.unwrap_or_else(|| self.edge(curve));
        self.edges.push((marks, coedge));
        Some(coedge)
    }
}

/// Curves that follow each other, as wires.
pub(crate) fn wires(curves: &[NurbsCurve]) -> Brep {
    let mut stitcher = Stitcher::new(curves.iter().flat_map(NurbsCurve::control_points));
    curves.iter().for_each(|curve| _ = stitcher.edge(curve.clone()));
    stitcher.builder.finish(ShellKind::Sheet)
}

/// Whole surfaces as faces, joined where their borders run alike. They are a solid if no border is left.
pub(crate) fn faces(surfaces: &[NurbsSurface]) -> Result<Brep, Error> {
    let mut stitcher = Stitcher::new(surfaces.iter().flat_map(NurbsSurface::control_points));
    for surface in surfaces {
        let mut coedges = Vec::new();
        for (axis, end, forward) in [(1, 0, true), (0, 1, true), (1, 1, false), (0, 0, false)] {
            let coedge = stitcher.shared_edge(side(surface, axis, end)?);
            coedges.extend(coedge.map(|coedge| if forward { coedge } else { coedge.reversed() }));
        }
        stitcher.builder.face(Surface::Nurbs(surface.clone()), true, vec![coedges]);
    }
    let mut brep = stitcher.builder.finish(ShellKind::Sheet);
    if brep.is_closed(&brep.shells[0]) {
        brep.shells[0].kind = ShellKind::Outer;
    }
    Ok(brep)
}

/// The parameters of so many places along an edge, on a surface.
pub(crate) fn trace(brep: &Brep, edge: usize, projector: &Projector, count: usize) -> Vec<DVec2> {
    let (edge, mut previous) = (&brep.edges[edge], None);
    let span = brep.edge_span(edge);
    let place = |k: usize| {
        let foot =
            projector.project(edge.curve.point(span.at(k as f64 / (count - 1) as f64)), previous.as_ref());
        previous.insert(foot).uv
    };
    (0..count).map(place).collect()
}

/// Gives faces new surfaces on the ranges of their old ones.
///
/// An edge that runs along a border of its surface moves with that, unless a face that keeps its surface has it
/// too and would be left behind. Other edges stay, so a check finds any gap.
pub fn replace_surfaces(brep: &mut Brep, surfaces: &[(usize, NurbsSurface)]) -> Result<(), Error> {
    let (old, is_changed) = (brep.clone(), |face: usize| surfaces.iter().any(|change| change.0 == face));
    let kept = (0..old.faces.len()).filter(|&face| !is_changed(face)).flat_map(|face| old.edges_of(face));
    let kept = rustc_hash::FxHashSet::from_iter(kept);
    let held = rustc_hash::FxHashSet::from_iter(kept.iter().flat_map(|&edge| old.edges[edge].vertices));
    for (face, nurbs) in surfaces {
        let (before, after) = (&old.faces[*face].surface, Arc::new(Surface::Nurbs(nurbs.clone())));
        let projector = Projector::new(before, &[], 1e-9);
        for index in old.edges_of(*face).filter(|edge| !kept.contains(edge)) {
            let places = trace(&old, index, &projector, 9);
            let is_on = |&(axis, end): &(usize, usize)| {
                let (min, max) = nurbs.knots()[axis].range();
                places.iter().all(|uv| (uv[axis] - [min, max][end]).abs() < 1e-5 * (max - min))
            };
            let Some((axis, end)) = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(is_on) else {
                continue;
            };
            if places.iter().all(|&uv| after.point(uv).distance(before.point(uv)) < 1e-10) {
                continue;
            }
            let edge = &mut brep.edges[index];
            (edge.curve, edge.same_sense) =
                (Arc::new(Curve::Nurbs(side(nurbs, axis, end)?)), places[5][1 - axis] > places[4][1 - axis]);
            let ends = edge.vertices.into_iter().zip([places[0], places[8]]);
            for (vertex, uv) in ends.filter(|end| !held.contains(&end.0)) {
                brep.vertices[vertex as usize].point = after.point(uv);
            }
        }
        brep.faces[*face].surface = after;
    }
    Ok(())
}
