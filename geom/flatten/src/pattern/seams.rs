//! Which parts of the outlines meet when the pattern is made up. Their places in space alone decide.

use glam::{DVec2, DVec3};
use planish_kernel::segment;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::{Pattern, Piece};

/// One closed border of one piece.
pub(super) struct Border<'a> {
    pub(super) index: usize,
    pub(super) piece: &'a Piece,
    pub(super) vertices: Vec<u32>,
}

impl Border<'_> {
    /// The ends of a side in space. Sides are counted round and round.
    pub(super) fn space(&self, side: usize) -> [DVec3; 2] {
        [side, side + 1].map(|i| self.piece.space[self.vertices[i % self.vertices.len()] as usize])
    }

    /// The ends of a side in the pattern.
    pub(super) fn flat(&self, side: usize) -> [DVec2; 2] {
        [side, side + 1].map(|i| self.piece.flat[self.vertices[i % self.vertices.len()] as usize])
    }
}

/// Consecutive sides of one border that meet consecutive sides of one other, or of itself. Each seam is listed once.
pub(super) struct Seam {
    pub(super) border: usize,
    /// Its first side.
    pub(super) start: usize,
    pub(super) other: usize,
    /// For each of its sides, the nearest side of the other border.
    pub(super) partners: Vec<usize>,
}

pub(super) struct Seams<'a> {
    pub(super) borders: Vec<Border<'a>>,
    pub(super) seams: Vec<Seam>,
}

impl<'a> Seams<'a> {
    pub(super) fn of(pattern: &'a Pattern) -> Self {
        let mut borders = Vec::new();
        for (index, piece) in pattern.pieces.iter().enumerate() {
            for vertices in piece.borders() {
                borders.push(Border { index, piece, vertices });
                start_at_corner(borders.last_mut().expect("just pushed"));
            }
        }
        let numbered = borders.iter().enumerate();
        let sides = numbered.flat_map(|(b, border)| (0..border.vertices.len()).map(move |s| (b, s)));
        let line = |(border, side): (usize, usize)| {
            let [from, to] = borders[border].space(side);
            (from != to).then(|| GeomWithData::new(Line::new(from.to_array(), to.to_array()), (border, side)))
        };
        let index = RTree::bulk_load(sides.clone().filter_map(line).collect());
        let body = |border: usize| borders[border].piece.faces.first().map(|face| face.body);

        let mut seams: Vec<Seam> = Vec::new();
        for (border, side) in sides {
            let [from, to] = borders[border].space(side);
            let near = index.nearest_neighbor_iter_with_distance_2(from.midpoint(to).to_array());
            let opposes = |&(other, partner): &(usize, usize)| {
                let [start, end] = borders[other].space(partner);
                body(other) == body(border)
                    && (end - start).normalize().dot((to - from).normalize_or_zero()) < -0.8
            };
            let mut near =
                near.take_while(|found| found.1 <= pattern.seam_gap_mm.powi(2)).map(|found| found.0.data);
            let Some((other, partner)) = near.find(opposes).filter(|&found| found > (border, side)) else {
                continue;
            };
            let straight_on = |before: usize| {
                let ([a, b], [c, d]) = (borders[border].flat(before), borders[border].flat(side));
                let [start, end] = borders[border].space(before);
                (b - a).angle_to(d - c).abs().max((end - start).angle_between(to - from)) < 1.0
            };
            let leads_here = |seam: &Seam| {
                (seam.border, seam.other, seam.start + seam.partners.len()) == (border, other, side)
            };
            match seams.last_mut() {
                Some(seam) if leads_here(seam) && straight_on(side - 1) => seam.partners.push(partner),
                _ => seams.push(Seam { border, start: side, other, partners: vec![partner] }),
            }
        }
        Self { borders, seams }
    }

    pub(super) fn length(&self, seam: &Seam) -> f64 {
        let sides = (0..seam.partners.len()).map(|i| self.borders[seam.border].space(seam.start + i));
        sides.map(|[from, to]| from.distance(to)).sum()
    }

    /// The point a distance along a seam, on either side of it, each with the direction of its outline.
    pub(super) fn across(&self, seam: &Seam, mut distance: f64) -> [(DVec2, DVec2); 2] {
        let (this, other, mut i) = (&self.borders[seam.border], &self.borders[seam.other], 0);
        let length = |i: usize| this.space(seam.start + i)[0].distance(this.space(seam.start + i)[1]);
        while i + 1 < seam.partners.len() && distance > length(i) {
            (distance, i) = (distance - length(i), i + 1);
        }
        let ([from, to], share) = (this.space(seam.start + i), distance / length(i));
        let (point, count) = (from.lerp(to, share), other.vertices.len());
        // The two sides of a seam need not have their vertices in the same places.
        let foot = |side: usize| {
            let [start, end] = other.space(side);
            let share = segment::nearest_share([start, end], point);
            let opposed = (end - start).dot(to - from) < 0.0;
            (if opposed { start.lerp(end, share).distance(point) } else { f64::INFINITY }, side, share)
        };
        let mut best = foot(seam.partners[i]);
        for step in [1, count - 1] {
            while let Some(better) = Some(foot((best.1 + step) % count)).filter(|foot| foot.0 < best.0) {
                best = better;
            }
        }
        [(this.flat(seam.start + i), share), (other.flat(best.1), best.2)]
            .map(|([from, to], share)| (from.lerp(to, share), (to - from).normalize_or(DVec2::X)))
    }
}

/// Starts a border at its sharpest corner, so that no seam runs past its end.
fn start_at_corner(border: &mut Border) {
    let count = border.vertices.len();
    let straightness = |side: usize| {
        let ([a, b], [c, d]) = (border.flat(side + count - 1), border.flat(side));
        (b - a).normalize_or_zero().dot((d - c).normalize_or_zero())
    };
    let sharpest = (0..count).min_by(|&a, &b| straightness(a).total_cmp(&straightness(b)));
    border.vertices.rotate_left(sharpest.unwrap_or(0));
}

impl Pattern {
    /// The length of the seams, each counted once, in space.
    pub fn seam_length(&self) -> f64 {
        let seams = Seams::of(self);
        seams.seams.iter().map(|seam| seams.length(seam)).sum::<f64>() + 0.0
    }

    /// The seams as polylines in space.
    pub fn seam_lines(&self) -> Vec<Vec<DVec3>> {
        let Seams { borders, seams } = Seams::of(self);
        let line = |seam: &Seam| {
            (0..=seam.partners.len()).map(|i| borders[seam.border].space(seam.start + i)[0]).collect()
        };
        seams.iter().map(line).collect()
    }
}
