//! The course of an edge, exact or as a polyline: its length, middle and nearest point.

use std::borrow::Cow;

use glam::{DMat3, DVec3};
use planish_kernel::search::{last_true, least_by};
use planish_kernel::{Curve, Span, segment};
use planish_model::Shape;

/// Gauss and Legendre's five nodes on (-1, 1), with their weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (0.0, 0.568_888_888_888_888_9),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (0.906_179_845_938_664, 0.236_926_885_056_189_1),
];

/// In its shape's coordinates.
pub(super) enum Path<'a> {
    Exact(&'a Curve, Span),
    /// At least two points.
    Polyline(Cow<'a, [DVec3]>),
}

impl<'a> Path<'a> {
    pub(super) fn of(shape: &'a Shape, index: usize) -> Option<Self> {
        let mesh = match shape {
            Shape::Brep(brep) => {
                return brep.edges.get(index).map(|edge| Self::Exact(&edge.curve, brep.edge_span(edge)));
            }
            Shape::Faceted(faceted) => &faceted.mesh,
        };
        let Some(side) = index.checked_sub(mesh.edges.len()) else {
            let points = &mesh.edges[index].points;
            return (points.len() > 1).then(|| Self::Polyline(points.into()));
        };
        let mut triangle = side / 3;
        for face in &mesh.faces {
            if let Some(corners) = face.triangles.get(triangle) {
                let ends = [side % 3, (side + 1) % 3].map(|k| face.positions[corners[k] as usize]);
                return Some(Self::Polyline(ends.to_vec().into()));
            }
            triangle -= face.triangles.len();
        }
        None
    }

    pub(super) fn ends(&self) -> [DVec3; 2] {
        match self {
            Self::Exact(curve, span) => [span.start, span.end].map(|t| curve.point(t)),
            Self::Polyline(points) => [points[0], points[points.len() - 1]],
        }
    }

    /// Points in order along it, enough to show its shape.
    pub(super) fn samples(&self) -> Vec<DVec3> {
        match self {
            Self::Exact(curve, _) => {
                let pieces = self.pieces();
                let within = pieces.iter().flat_map(|piece| [0.0, 0.3, 0.7].map(|share| piece.at(share)));
                within.chain(pieces.last().map(|piece| piece.end)).map(|t| curve.point(t)).collect()
            }
            Self::Polyline(points) => points.to_vec(),
        }
    }

    /// The length after a linear map.
    pub(super) fn length(&self, map: DMat3) -> f64 {
        self.pieces().into_iter().map(|piece| self.length_of(piece, map)).sum()
    }

    /// The point with half the length, after a linear map, on either side.
    pub(super) fn midpoint(&self, map: DMat3) -> DVec3 {
        let pieces: Vec<_> =
            self.pieces().into_iter().map(|piece| (piece, self.length_of(piece, map))).collect();
        let mut left = pieces.iter().map(|piece| piece.1).sum::<f64>() / 2.0;
        for (piece, length) in pieces {
            if left <= length {
                let is_short = |end: f64| self.length_of(Span { end, ..piece }, map) < left;
                return self.point(last_true(piece.start, piece.end, 50, is_short));
            }
            left -= length;
        }
        self.ends()[0]
    }

    pub(super) fn nearest(&self, point: DVec3) -> DVec3 {
        match self {
            Self::Exact(curve, span) => curve.point(curve.project_within(point, *span)),
            Self::Polyline(points) => {
                let feet = points.windows(2).map(|pair| segment::nearest_point([pair[0], pair[1]], point));
                least_by(feet, |foot| foot.distance_squared(point)).unwrap_or(point)
            }
        }
    }

    /// A polyline's parameter is `i` at its point `i`.
    fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Exact(curve, _) => curve.point(t),
            Self::Polyline(points) => {
                let index = (t as usize).min(points.len() - 2);
                points[index].lerp(points[index + 1], t - index as f64)
            }
        }
    }

    /// Rising stretches, each so smooth that five nodes integrate it.
    fn pieces(&self) -> Vec<Span> {
        let (breaks, parts): (Vec<f64>, u8) = match self {
            Self::Exact(curve, span) => {
                let breaks = curve.breaks(span.start.min(span.end), span.start.max(span.end));
                (breaks.into_iter().map(|at| at.0).collect(), if curve.degree() == 1 { 1 } else { 8 })
            }
            Self::Polyline(points) => ((0..points.len()).map(|index| index as f64).collect(), 1),
        };
        let split = |pair: &[f64]| {
            let whole = Span { start: pair[0], end: pair[1] };
            let at = move |part: u8| whole.at(f64::from(part) / f64::from(parts));
            (0..parts).map(move |part| Span { start: at(part), end: at(part + 1) })
        };
        breaks.windows(2).flat_map(split).collect()
    }

    fn length_of(&self, piece: Span, map: DMat3) -> f64 {
        let Self::Exact(curve, _) = self else {
            return (map * (self.point(piece.end) - self.point(piece.start))).length();
        };
        let speed = |node: f64| (map * curve.tangent(piece.at(0.5 + node / 2.0))[1]).length();
        GAUSS.iter().map(|&(node, weight)| speed(node) * weight).sum::<f64>() * piece.width() / 2.0
    }
}
