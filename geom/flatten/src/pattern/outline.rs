//! The outlines of a piece. Every drawing and view gets them from here.

use std::f64::consts::PI;

use glam::DVec2;
use planish_drawing::{Polyline, PolylineVertex};
use planish_kernel::polygon;
use planish_mesh::{rims, twins};

use super::Piece;

/// Lines and arcs are joined into one where that moves no point by more than this.
const SAME_MM: f64 = 1e-6;

impl Piece {
    /// The vertices of each closed border, with the piece on the left.
    pub fn borders(&self) -> Vec<Vec<u32>> {
        let corners = self.triangles.as_flattened();
        let rims = rims(&twins(self.flat.len(), &self.triangles));
        rims.into_iter().map(|rim| rim.into_iter().map(|side| corners[side]).collect()).collect()
    }

    /// The closed outlines: the outer one counter-clockwise, holes clockwise. Sides along one line or one circle
    /// are joined.
    pub fn outlines(&self) -> Vec<Polyline> {
        self.borders().iter().map(|border| simplified(&self.sides_along(border))).collect()
    }

    /// A vertex of a polyline for each vertex of a border.
    pub(super) fn sides_along(&self, border: &[u32]) -> Vec<PolylineVertex> {
        let side = |(from, to): (u32, u32)| PolylineVertex {
            point: self.flat[from as usize],
            bulge: self.arcs.get(&[from, to]).map_or(0.0, |turn| (turn / 4.0).tan()),
            handles: None,
        };
        polygon::sides(border).map(side).collect()
    }
}

/// A closed polyline with a vertex only where its line or circle changes, and at least every half circle.
pub(super) fn simplified(sides: &[PolylineVertex]) -> Polyline {
    let count = sides.len();
    let turn = |i: usize| 4.0 * sides[i % count].bulge.atan();
    let point = |i: usize| sides[i % count].point;
    // Whether one side or arc from `start` to `end` passes through the vertex between.
    let passes = |start: usize, between: usize, end: usize, before: f64, after: f64| {
        let (first, second): (DVec2, DVec2) = (point(between) - point(start), point(end) - point(between));
        let kink = first.perp_dot(second).atan2(first.dot(second)) - (before + after) / 2.0;
        let bending = |chord: DVec2, turn: f64| (turn / 2.0).sin() / chord.length();
        let (short, long) = (first.length().min(second.length()), first.length().max(second.length()));
        (before == 0.0) == (after == 0.0)
            && kink.abs() < 0.1
            && kink.abs() * short < SAME_MM
            && (bending(first, before) - bending(second, after)).abs() * short * long < 10.0 * SAME_MM
    };
    let corner = (1..=count).find(|&i| !passes(i - 1, i, i + 1, turn(i - 1), turn(i))).unwrap_or(0);
    let (mut vertices, mut start) = (Vec::new(), corner);
    while start < corner + count {
        let (mut end, mut total) = (start + 1, turn(start));
        while end < corner + count
            && (total + turn(end)).abs() < PI + 1e-6
            && passes(start, end, end + 1, total, turn(end))
        {
            (end, total) = (end + 1, total + turn(end));
        }
        vertices.push(PolylineVertex { point: point(start), bulge: (total / 4.0).tan(), handles: None });
        start = end;
    }
    Polyline { vertices, closed: true }
}
