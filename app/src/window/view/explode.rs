//! The exploded view: each child moves away from the middle of its parent, and carries all below it along.

use glam::DVec3;
use planish_model::Bounds;

use crate::window::document::{RowKind, Tree};

/// Fully exploded, the top level moves by up to this many times its distance from the middle.
const REACH: f64 = 2.5;
/// Each level moves this share as far as the one above, so that a sub-assembly still reads as a group.
const INNER: f64 = 0.5;

/// How far each instance moves when fully exploded. Without `inside`, sub-assemblies stay whole.
/// The bodies of a part stay together, unless that part is all there is.
pub(super) fn shifts(tree: &Tree, boxes: &[Bounds], inside: bool) -> Vec<DVec3> {
    let rows = &tree.rows;
    let is_body = |row: usize| !matches!(rows[row].kind, RowKind::Assembly | RowKind::Part);
    let mut bounds = vec![Bounds::EMPTY; rows.len()];
    let mut whole = Bounds::EMPTY;
    for (index, row) in rows.iter().enumerate().rev() {
        if is_body(index) {
            bounds[index] = boxes[row.instances.start];
        }
        let below = bounds[index];
        let above = row.parent.map_or(&mut whole, |parent| &mut bounds[parent]);
        *above = above.union(below);
    }

    let from_middle = |index: usize| {
        let around = rows[index].parent.map_or(whole, |parent| bounds[parent]);
        if bounds[index].is_empty() { DVec3::ZERO } else { bounds[index].centre() - around.centre() }
    };
    // The distance of each row's farthest child; the roots' is the last.
    let mut farthest = vec![0f64; rows.len() + 1];
    for (index, row) in rows.iter().enumerate() {
        let known = &mut farthest[row.parent.unwrap_or(rows.len())];
        *known = known.max(from_middle(index).length());
    }

    // For each row: its shift, and the factor by which its children move.
    let mut moves: Vec<(DVec3, f64)> = Vec::with_capacity(rows.len());
    let mut shifts = vec![DVec3::ZERO; boxes.len()];
    for (index, row) in rows.iter().enumerate() {
        let ((shift, factor), siblings) = match row.parent {
            Some(parent) => (moves[parent], rows[parent].instances.len()),
            None => ((DVec3::ZERO, REACH), boxes.len()),
        };
        let stays = row.instances.len() == siblings
            || bounds[index].is_empty()
            || (is_body(index) && siblings < boxes.len());
        // The geometric mean opens a tight stack in the middle as well as the screws at its corners.
        let away = from_middle(index);
        let step =
            away.normalize_or_zero() * (away.length() * farthest[row.parent.unwrap_or(rows.len())]).sqrt();
        moves.push(if stays {
            (shift, factor)
        } else {
            (shift + step * factor, if inside { factor * INNER } else { 0.0 })
        });
        if is_body(index) {
            shifts[row.instances.start] = moves[index].0;
        }
    }
    shifts
}

#[cfg(test)]
mod tests {
    use glam::DAffine3;
    use planish_model::{Body, Brep, Node, Occurrence, Shape};

    use super::*;

    #[test]
    fn a_sub_assembly_moves_as_one_and_opens_half_as_far() {
        let body = || Body::new("", Shape::Brep(Brep::block(DVec3::ONE)));
        let part = |bodies: usize| Occurrence::of(Node { bodies: vec![body(); bodies], ..Node::default() });
        let group = |children: Vec<Occurrence>| {
            Occurrence::at(Node { children, ..Node::default() }, DAffine3::IDENTITY)
        };
        // A wrapper round a part of two bodies at 0 and 2, and a pair of parts at 2 and 10.
        let root = group(vec![group(vec![part(2), group(vec![part(1), part(1)])])]);
        let tree = Tree::new([(&root, String::new())].into_iter());
        let boxes = [0.0, 2.0, 2.0, 10.0].map(|x| Bounds::of([DVec3::X * x]));
        let along = |inside: bool| {
            shifts(&tree, &boxes, inside).iter().map(|shift| shift.x / REACH).collect::<Vec<_>>()
        };
        assert_eq!(along(false), [-4.0, -4.0, 2.0, 2.0]);
        assert_eq!(along(true), [-4.0, -4.0, 0.0, 4.0]);
    }
}
