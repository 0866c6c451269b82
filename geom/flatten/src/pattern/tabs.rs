//! Glue tabs along one side of each seam, each as high as there is room for.

use glam::DVec2;
use planish_drawing::{Polyline, PolylineVertex};
use rstar::RTree;

use super::overlap::{Boxed, boxed, cross, envelope};
use super::seams::{Seam, Seams};

/// A tab ends where its seam has turned this far, so that it still folds along a nearly straight line.
const MOST_TURN_RAD: f64 = 0.25;

/// What a tab must not cross.
struct Obstacles {
    segments: Vec<[DVec2; 2]>,
    index: RTree<Boxed>,
}

/// A tab in place of the sides from `start` to `end`.
struct Tab {
    start: usize,
    end: usize,
    corners: [DVec2; 2],
}

/// The sides of each border with the tabs in them, and the lines along which the tabs fold.
pub(super) fn with_tabs(seams: &Seams, height: f64) -> (Vec<Vec<PolylineVertex>>, Vec<Polyline>) {
    let borders = seams.borders.iter();
    let segments: Vec<_> =
        borders.flat_map(|border| (0..border.vertices.len()).map(|side| border.flat(side))).collect();
    let index = RTree::bulk_load(segments.iter().enumerate().map(|(i, ends)| boxed(ends, i)).collect());
    let mut obstacles = Obstacles { segments, index };
    let mut tabs: Vec<Vec<Tab>> = seams.borders.iter().map(|_| Vec::new()).collect();
    for seam in &seams.seams {
        for (start, end) in stretches(seams, seam, height) {
            let [from, to] = [start, end].map(|side| seams.borders[seam.border].flat(side)[0]);
            let tab = obstacles.fit(from, to, height).map(|corners| Tab { start, end, corners });
            tabs[seam.border].extend(tab);
        }
    }
    let (mut outlines, mut folds) = (Vec::new(), Vec::new());
    for (border, tabs) in seams.borders.iter().zip(tabs) {
        let (sides, mut outline, mut done) = (border.piece.sides_along(&border.vertices), Vec::new(), 0);
        for Tab { start, end, corners } in tabs {
            outline.extend(&sides[done..start]);
            outline.extend([sides[start].point, corners[0], corners[1]].map(PolylineVertex::from));
            folds.push(Polyline::through([start, end].map(|side| border.flat(side)[0]), false));
            done = end;
        }
        outline.extend(&sides[done..]);
        outlines.push(outline);
    }
    (outlines, folds)
}

/// Divides a seam into the stretches that get one tab each.
fn stretches(seams: &Seams, seam: &Seam, height: f64) -> Vec<(usize, usize)> {
    let (border, last) = (&seams.borders[seam.border], seam.start + seam.partners.len());
    let (mut stretches, mut start) = (Vec::new(), seam.start);
    let turned = |a: usize, b: usize| {
        let (flat, space) = ([a, b].map(|side| border.flat(side)), [a, b].map(|side| border.space(side)));
        let in_space = (space[0][1] - space[0][0]).angle_between(space[1][1] - space[1][0]);
        (flat[0][1] - flat[0][0]).angle_to(flat[1][1] - flat[1][0]).abs().max(in_space) > MOST_TURN_RAD
    };
    for end in seam.start + 1..=last {
        if end == last || (turned(start, end) && border.flat(start)[0].distance(border.flat(end)[0]) > height)
        {
            stretches.push((std::mem::replace(&mut start, end), end));
        }
    }
    stretches
}

impl Obstacles {
    /// The outer corners of the largest tab that fits, which becomes an obstacle itself.
    fn fit(&mut self, from: DVec2, to: DVec2, height: f64) -> Option<[DVec2; 2]> {
        let (along, length) = (to - from).normalize_and_length();
        let shapes = [(1.0, 0.6), (1.0, 1.5), (0.6, 1.5), (0.4, 3.0), (0.25, 5.0)];
        let sides = shapes.into_iter().filter(|_| length > 0.25 * height).find_map(|(share, slant)| {
            let height = (share * height).min(length);
            let (out, inset) = (-along.perp() * height, along * (slant * height).min(0.35 * length));
            let corners = [from, from + out + inset, to + out - inset, to];
            let sides = [0, 1, 2].map(|k| [corners[k], corners[k + 1]]);
            // In a narrow dart a tab could lie wholly over the far side; a line from its foot would cross that.
            let foot = from.midpoint(to) + out * 1e-3;
            let spokes =
                [[from + along * 1e-3 * length, corners[1]], [to - along * 1e-3 * length, corners[2]]];
            let is_own_side = |ends: [DVec2; 2]| {
                (ends[1] - ends[0]).dot(along) > 0.0
                    && ends.iter().all(|end| (-1e-9..length + 1e-9).contains(&(*end - from).dot(along)))
            };
            let boxes = self.index.locate_in_envelope_intersecting(envelope(&corners));
            let mut near = boxes.map(|at| self.segments[at.data]);
            let blocked = near.any(|other| {
                sides.iter().any(|side| cross(*side, other, 1e-9))
                    || !is_own_side(other)
                        && (spokes.iter().chain(&[[foot, foot + out]])).any(|line| cross(*line, other, 1e-9))
            });
            (!blocked).then_some(sides)
        })?;
        for side in sides {
            self.index.insert(boxed(&side, self.segments.len()));
            self.segments.push(side);
        }
        Some(sides[1])
    }
}
