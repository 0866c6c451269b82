//! Laying pieces out: each in its least rectangle, and the rectangles in rows.

use glam::{DAffine2, DVec2, dvec2};

use super::{Piece, bounds};

impl Piece {
    /// Moves all that is flat.
    fn shift(&mut self, by: DAffine2) {
        let bends = self.bends.iter_mut().flat_map(|bend| &mut bend.line);
        let marks = self.marks.iter_mut().flat_map(|mark| &mut mark.line.vertices).map(|at| &mut at.point);
        self.flat.iter_mut().chain(bends).chain(marks).for_each(|point| *point = by.transform_point2(*point));
    }
}

/// Turns a piece so that the least rectangle round it lies on its long side.
pub(super) fn square_up(piece: &mut Piece) {
    let hull = hull(piece.borders().concat().into_iter().map(|vertex| piece.flat[vertex as usize]).collect());
    let mut edges: Vec<DVec2> = (0..hull.len()).map(|i| hull[(i + 1) % hull.len()] - hull[i]).collect();
    // A round outline has thousands of short edges that are all as good as each other.
    edges.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    let mut best = (f64::INFINITY, DVec2::X);
    for turn in edges.iter().take(400).map(|edge| dvec2(edge.x, -edge.y).normalize_or(DVec2::X)) {
        let [min, max] = bounds(hull.iter().map(|point| turn.rotate(*point)));
        let size = max - min;
        if size.element_product() < best.0 * (1.0 - 1e-4) {
            best = (size.element_product(), if size.y > size.x { turn.perp() } else { turn });
        }
    }
    piece.shift(DAffine2::from_cols(best.1, best.1.perp(), DVec2::ZERO));
}

/// The convex hull, by Andrew's monotone chain.
fn hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut half: Vec<DVec2> = Vec::new();
        for &point in &points {
            while matches!(half[..], [.., a, b] if (b - a).perp_dot(point - a) <= 0.0) {
                half.pop();
            }
            half.push(point);
        }
        half.pop();
        hull.append(&mut half);
        points.reverse();
    }
    hull
}

/// Puts the pieces in rows, which read like text, with `margin` free round each as well as a gap between them.
pub(super) fn arrange(pieces: &mut [Piece], margin: f64) {
    let boxes: Vec<[DVec2; 2]> = pieces.iter().map(Piece::bounds).collect();
    let area: f64 = boxes.iter().map(|[min, max]| (*max - *min + 2.0 * margin).element_product()).sum();
    let gap = (0.025 * area.sqrt()).min(5.0).max(0.004 * area.sqrt()) + 2.0 * margin;
    let sizes = || boxes.iter().map(|[min, max]| *max - *min + gap);
    let widest = sizes().map(|size| size.x).fold(0.0, f64::max);
    let width = (1.8 * sizes().map(|size| size.element_product()).sum::<f64>()).sqrt().max(widest);

    // Each goes under the last of a column if the row is high enough for both, else into a new column or row.
    let (mut row_top, mut row_height, mut column) = (0.0, 0.0, [0.0, 0.0]);
    let (mut used, mut corners) = (0.0, Vec::new());
    for size in sizes() {
        if used + size.y > row_height || column[0] + size.x > width {
            (column, used) = ([column[1]; 2], 0.0);
        }
        if column[0] + size.x > width {
            (row_top, row_height, column) = (row_top + row_height, 0.0, [0.0; 2]);
        }
        used += size.y;
        corners.push(dvec2(column[0], row_top + used));
        (column[1], row_height) = (f64::max(column[1], column[0] + size.x), f64::max(row_height, used));
    }
    for ((piece, [min, _]), corner) in pieces.iter_mut().zip(&boxes).zip(corners) {
        let shift = dvec2(corner.x, row_top + row_height - corner.y) + margin - *min;
        piece.shift(DAffine2::from_translation(shift));
    }
}
