//! A flat pattern, whatever made it: its pieces, their strain, layout, outlines and drawing.

mod display;
mod drawing;
mod fold;
mod layout;
mod locate;
pub(crate) mod outline;
pub(crate) mod overlap;
mod rebuild;
mod seams;
mod strain;
mod tabs;

use glam::{DMat2, DVec2, DVec3, dvec2};
use planish_drawing::Polyline;
use planish_kernel::search::greatest_by;
use rustc_hash::FxHashMap;

pub use self::display::Display;
pub use self::drawing::{DrawingOptions, PatternFormat};
pub use self::fold::Folding;
pub use self::locate::Locator;
pub(crate) use self::strain::stretches;
pub use self::strain::{Measure, Place, Strain, Stretch};
use crate::FaceRef;

/// Pieces that lie flat, side by side, in millimetres.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pattern {
    /// The pieces. Drawings number them from one.
    pub pieces: Vec<Piece>,
    /// Borders that are closer than this in space are two sides of one seam.
    pub seam_gap_mm: f64,
}

/// Connected triangles, each vertex with a place in space and a place in the plane.
///
/// A vertex on a seam is repeated, once for each side.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Piece {
    /// What its label says after its number; may be empty.
    pub name: String,
    /// The vertices in the model's coordinates.
    pub space: Vec<DVec3>,
    /// The same vertices in the pattern.
    pub flat: Vec<DVec2>,
    /// Counter-clockwise in the pattern, which shows the side from which they are so in space.
    pub triangles: Vec<[u32; 3]>,
    /// The face that each triangle comes from; may be empty.
    pub faces: Vec<FaceRef>,
    /// The true shape of each triangle, against which strain is measured: its second and third corner, as
    /// columns, from its first. If this is empty, a triangle is as true as it stands in space.
    pub true_shapes: Vec<DMat2>,
    /// The sides of the outline that are exact arcs in the pattern: from a vertex to the next, with the piece on
    /// the left, and the angle through which the arc turns left, in radians.
    pub arcs: FxHashMap<[u32; 2], f64>,
    /// Where it is bent or folded.
    pub bends: Vec<Bend>,
    /// What is scribed on it.
    pub marks: Vec<Mark>,
}

/// The middle line of a bend, or a sharp fold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bend {
    /// Its ends in the pattern.
    pub line: [DVec2; 2],
    /// How far the sheet turns: positive up, towards whoever looks at the pattern.
    pub angle_rad: f64,
    /// The inside radius; zero for a fold.
    pub radius_mm: f64,
}

impl Bend {
    /// A bend along a line of the pattern.
    pub fn new(line: [DVec2; 2], angle_rad: f64, radius_mm: f64) -> Self {
        Self { line, angle_rad, radius_mm }
    }

    /// As a drawing words it, such as `UP 90° R2`.
    pub fn label(&self) -> String {
        let direction = if self.angle_rad > 0.0 { "UP" } else { "DOWN" };
        let angle = (self.angle_rad.abs().to_degrees() * 10.0).round() / 10.0;
        match (self.radius_mm * 100.0).round() / 100.0 {
            0.0 => format!("{direction} {angle}°"),
            radius => format!("{direction} {angle}° R{radius}"),
        }
    }
}

/// A line to scribe, with a note.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// The line, in the pattern.
    pub line: Polyline,
    /// What it is; may be empty.
    pub note: String,
}

impl Mark {
    /// A mark through points of the pattern.
    pub fn new(points: impl IntoIterator<Item = DVec2>, closed: bool, note: impl Into<String>) -> Self {
        Self { line: Polyline::through(points, closed), note: note.into() }
    }
}

impl Pattern {
    /// Turns each piece to lie square, and lays them out in rows, in their order, without overlap.
    pub fn new(pieces: Vec<Piece>) -> Self {
        let mut pattern = Self { pieces, seam_gap_mm: 0.0 };
        pattern.pieces.retain(|piece| !piece.triangles.is_empty());
        pattern.pieces.iter_mut().for_each(layout::square_up);
        let sizes = pattern.pieces.iter().map(Piece::bounds).map(|[min, max]| min.distance(max));
        pattern.seam_gap_mm = 1e-7 * sizes.fold(0.0, f64::max);
        layout::arrange(&mut pattern.pieces, 0.0);
        pattern
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.triangles.len()).sum()
    }

    /// The area inside the outlines, arcs included.
    pub fn flat_area(&self) -> f64 {
        self.pieces.iter().map(Piece::flat_area).sum()
    }

    /// The least and greatest corner of the box round the pieces.
    pub fn bounds(&self) -> [DVec2; 2] {
        bounds(self.pieces.iter().flat_map(Piece::bounds))
    }
}

impl Piece {
    /// A piece with no arcs, bends or marks. `space` and `flat` have one entry for each vertex.
    pub fn new(space: Vec<DVec3>, flat: Vec<DVec2>, triangles: Vec<[u32; 3]>) -> Self {
        Self { space, flat, triangles, ..Self::default() }
    }

    /// The corners of a triangle in space.
    #[inline]
    pub fn space_corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.space[vertex as usize])
    }

    /// The corners of a triangle in the pattern.
    #[inline]
    pub fn flat_corners(&self, triangle: usize) -> [DVec2; 3] {
        self.triangles[triangle].map(|vertex| self.flat[vertex as usize])
    }

    /// The area inside the outlines, arcs included.
    pub fn flat_area(&self) -> f64 {
        let chords: f64 = (0..self.triangles.len()).map(|t| sides(self.flat_corners(t)).determinant()).sum();
        let cap = |(side, &turn): (&[u32; 2], &f64)| {
            let chord = self.flat[side[0] as usize].distance(self.flat[side[1] as usize]);
            if turn == 0.0 { 0.0 } else { (chord / (2.0 * (turn / 2.0).sin())).powi(2) * (turn - turn.sin()) }
        };
        (chords + self.arcs.iter().map(cap).sum::<f64>()) / 2.0
    }

    /// The least and greatest corner of the box round its vertices.
    pub fn bounds(&self) -> [DVec2; 2] {
        bounds(self.flat.iter().copied())
    }
}

pub(crate) fn bounds(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    let boxes = points.into_iter().map(|point| [point; 2]);
    boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
}

/// The point that is furthest from the first, and the one furthest from that: the ends, if they lie in a line.
pub(crate) fn far_pair(points: &[DVec2]) -> Option<[DVec2; 2]> {
    let furthest = |from: DVec2| greatest_by(points.iter().copied(), |point| point.distance_squared(from));
    let from = furthest(*points.first()?)?;
    Some([from, furthest(from)?])
}

/// The second and third corner from the first, as columns.
#[inline]
pub(crate) fn sides([a, b, c]: [DVec2; 3]) -> DMat2 {
    DMat2::from_cols(b - a, c - a)
}

/// The shape of a triangle in its own plane.
#[inline]
pub(crate) fn shape_of([a, b, c]: [DVec3; 3]) -> DMat2 {
    let (along, length) = (b - a).normalize_and_length();
    DMat2::from_cols(dvec2(length, 0.0), dvec2(along.dot(c - a), along.cross(c - a).length()))
}

/// The lengths of the three sides of a triangle's shape.
pub(crate) fn lengths(shape: DMat2) -> DVec3 {
    DVec3::from([shape.x_axis, shape.y_axis, shape.y_axis - shape.x_axis].map(DVec2::length))
}
