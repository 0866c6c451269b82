//! How large shapes and models are, before there is any mesh.

use std::sync::Arc;

use glam::{DAffine3, DVec2};
use planish_kernel::{Bounds, Curve, Span};
use planish_model::{Brep, Face, Model, Node, Shape};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A box from a few points of each shape; it may fall short by a tenth.
pub(crate) fn rough_bounds(model: &Model) -> Bounds {
    let boxed = |shape: &Arc<Shape>| (Arc::as_ptr(shape).addr(), rough_shape_bounds(shape));
    let boxes: FxHashMap<usize, Bounds> = model.shapes().into_par_iter().map(boxed).collect();
    let placed = model.placed_bodies().into_iter();
    // Hidden wires are construction lines, which may reach far beyond the model.
    placed
        .filter(|p| !p.body.hidden || p.body.shape.face_count() > 0)
        .map(|p| boxes[&Arc::as_ptr(&p.body.shape).addr()].transformed(&p.placement))
        .fold(Bounds::EMPTY, Bounds::union)
}

pub(crate) fn rough_shape_bounds(shape: &Shape) -> Bounds {
    match shape {
        Shape::Faceted(faceted) => faceted.mesh.bounds(),
        Shape::Brep(brep) => rough_brep_bounds(brep),
    }
}

pub(crate) fn rough_brep_bounds(brep: &Brep) -> Bounds {
    let curved =
        brep.edges.iter().filter(|edge| !matches!(*edge.curve, Curve::Line { .. })).flat_map(|edge| {
            let span = brep.edge_span(edge);
            [0.25, 0.5, 0.75].map(|share| edge.curve.point(span.at(share)))
        });
    let points = brep.vertices.iter().map(|vertex| vertex.point).chain(curved).filter(|p| p.is_finite());
    brep.faces.iter().map(bare_face_bounds).fold(Bounds::of(points), Bounds::union)
}

/// The box of a face whose edges say little about its size, such as a whole ball.
fn bare_face_bounds(face: &Face) -> Bounds {
    if face.loops.iter().map(|bound| bound.coedges.len()).sum::<usize>() > 2 {
        return Bounds::EMPTY;
    }
    let ranges = face.surface.ranges();
    let bounded = face.loops.iter().any(|bound| !bound.coedges.is_empty());
    if bounded && !matches!(*face.surface, planish_kernel::Surface::Sphere { .. }) {
        return Bounds::EMPTY;
    }
    let [u, v] = face.window.unwrap_or(ranges.map(|range| Span { start: range.min, end: range.max }));
    let grid = (0..25).map(|k| DVec2::new(u.at(f64::from(k / 5) / 4.0), v.at(f64::from(k % 5) / 4.0)));
    Bounds::of(grid.filter(|uv| uv.is_finite()).map(|uv| face.surface.point(uv)).filter(|p| p.is_finite()))
}

/// The most that a placement stretches any of its axes.
pub(crate) fn stretch(placement: &DAffine3) -> f64 {
    let m = placement.matrix3;
    let most = m.x_axis.length_squared().max(m.y_axis.length_squared()).max(m.z_axis.length_squared()).sqrt();
    if (most - 1.0).abs() < 1e-9 || !most.is_normal() { 1.0 } else { most }
}

/// Every shape once, with the largest scale at which it is placed.
pub(crate) fn shapes_with_scales(model: &Model) -> Vec<(&Arc<Shape>, f64)> {
    let mut scales: FxHashMap<usize, f64> = FxHashMap::default();
    let mut raise = |address: usize, scale: f64| {
        let known = scales.entry(address).or_insert(0.0);
        let larger = scale > *known;
        *known = known.max(scale);
        larger
    };
    let mut stack: Vec<(&Arc<Node>, f64)> =
        model.roots.iter().map(|root| (&root.node, stretch(&root.placement))).collect();
    while let Some((node, scale)) = stack.pop() {
        if raise(Arc::as_ptr(node).addr(), scale) {
            for body in &node.bodies {
                raise(Arc::as_ptr(&body.shape).addr(), scale);
            }
            stack.extend(node.children.iter().map(|child| (&child.node, scale * stretch(&child.placement))));
        }
    }
    let scale_of =
        |shape: &Arc<Shape>| scales.get(&Arc::as_ptr(shape).addr()).copied().filter(|s| s.is_normal());
    model.shapes().into_iter().map(|shape| (shape, scale_of(shape).unwrap_or(1.0))).collect()
}
