//! Cutting a sheet to its loops.
//!
//! A ruling is drawn through every corner of a loop. Between two rulings the face is then a stack of convex
//! four-sided cells, each within one flat column, so its triangles have the same shape in space and in the plane.

use std::ops::Range;

use glam::{DVec2, DVec3, dvec2};
use planish_flatten::{Mark, Piece};
use planish_kernel::polygon::sides;
use planish_kernel::search::{extremes, greatest};
use planish_kernel::triangle;
use planish_mesh::{NONE, components, is_collapsed, next, twins};
use rustc_hash::FxHashMap;

use crate::numeric::{index_of, mix};
use crate::sheet::{Band, LEVEL_SHARE, Ruling, Sheet, TRIM_SHARE, is_level};

/// Triangles of a sheet, counter-clockwise in the plane, column after column.
#[derive(Clone, Default)]
pub(crate) struct Cut {
    pub(crate) places: Vec<DVec2>,
    pub(crate) space: Vec<DVec3>,
    pub(crate) flat: Vec<DVec2>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// The x in the middle of each triangle's cell.
    pub(crate) middles: Vec<f64>,
}

/// The rulings that are drawn, and the cells between each two: the least and greatest y on the left, and on the right.
pub(crate) struct Cells {
    lines: Vec<(f64, Ruling)>,
    cells: Vec<Vec<[[f64; 2]; 2]>>,
    heights: [f64; 2],
    /// Points that are closer than this are one.
    noise: f64,
}

impl Cells {
    pub(crate) fn new(band: &Band, tolerance_mm: f64) -> Self {
        let (sheet, noise) = (&*band.sheet, LEVEL_SHARE * TRIM_SHARE * tolerance_mm);
        let heights = extremes(band.loops.iter().flatten().map(|xy| xy.y));
        let lines = rulings(band, heights, 4.0 * noise);
        let numbers: Vec<f64> = lines.iter().map(|line| line.0).collect();
        let mut crossings = vec![Vec::new(); lines.len() - 1];
        for (from, to) in band.loops.iter().flat_map(|ring| sides(ring)) {
            let (left, right, sense) = if from.x < to.x { (from, to, 1) } else { (to, from, -1) };
            let [first, last] = [left, right].map(|xy| index_of(&numbers, xy.x).round() as usize);
            let (start, end) = (lines[first].1.flat_point(left.y), lines[last].1.flat_point(right.y));
            let level = is_level(sheet, from, to, noise);
            let height = |k: usize| {
                let (x, ruling) = &lines[k];
                let slant = ruling.flat[1].perp_dot(end - start);
                let least_slant = || 1e-9 * ruling.flat[1].length() * (start.distance(end) + noise);
                ruling.held(if k == first {
                    left.y
                } else if k == last {
                    right.y
                } else if level || slant.abs() <= least_slant() {
                    mix(left.y, right.y, (x - left.x) / (right.x - left.x))
                } else {
                    let share = (ruling.flat[1].perp_dot(ruling.flat[0] - start) / slant).clamp(0.0, 1.0);
                    (start.lerp(end, share) - ruling.flat[0]).dot(ruling.flat[1])
                        / ruling.flat[1].length_squared()
                })
            };
            (first..last).for_each(|k| crossings[k].push(([height(k), height(k + 1)], sense)));
        }
        let stack = |mut found: Vec<([f64; 2], i32)>| {
            found.sort_by(|a, b| (a.0[0] + a.0[1]).total_cmp(&(b.0[0] + b.0[1])));
            let mut turns = 0;
            let cell = |pair: &[([f64; 2], i32)]| {
                turns += pair[0].1;
                (turns != 0)
                    .then(|| [0, 1].map(|side| [pair[0].0[side], pair[1].0[side].max(pair[0].0[side])]))
            };
            found.windows(2).filter_map(cell).collect()
        };
        Self { cells: crossings.into_iter().map(stack).collect(), lines, heights, noise }
    }

    /// How many rulings are drawn.
    pub(crate) fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// The triangles, with each ruling divided into about `rows` parts.
    pub(crate) fn cut(&self, rows: usize) -> Cut {
        let (mut cut, mut earlier) = (Cut::default(), Vec::new());
        for k in 0..self.lines.len() {
            let later = self.vertices(k, rows, &earlier, &mut cut);
            for cell in k.checked_sub(1).map_or(&[][..], |before| &self.cells[before]) {
                let chain = |line: &'_ [(f64, u32)], ends: [f64; 2]| {
                    let [from, to] = ends.map(|y| line.partition_point(|vertex| vertex.0 < y));
                    line[from..=to].to_vec()
                };
                zip(&chain(&earlier, cell[0]), &chain(&later, cell[1]), &mut cut.triangles);
                cut.middles.resize(cut.triangles.len(), self.lines[k - 1].0.midpoint(self.lines[k].0));
            }
            earlier = later;
        }
        if cut.total_area() < 0.0 {
            cut.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        cut
    }

    /// The rising heights on a ruling at which cells have corners, each with its vertex.
    fn vertices(&self, k: usize, rows: usize, earlier: &[(f64, u32)], cut: &mut Cut) -> Vec<(f64, u32)> {
        let (x, ruling) = self.lines[k];
        let before = k.checked_sub(1).into_iter().flat_map(|before| &self.cells[before]).map(|cell| cell[1]);
        let stretches: Vec<[f64; 2]> =
            before.chain(self.cells.get(k).into_iter().flatten().map(|cell| cell[0])).collect();
        let mut heights = stretches.concat();
        let margin = 0.2 * (self.heights[1] - self.heights[0]) / rows as f64;
        let inner = (1..rows).map(|row| mix(self.heights[0], self.heights[1], row as f64 / rows as f64));
        let is_clear = |y: &f64| stretches.iter().any(|[from, to]| from + margin < *y && *y < to - margin);
        heights.extend(inner.filter(is_clear));
        heights.sort_by(f64::total_cmp);
        heights.dedup();
        let mut placed: Vec<(f64, u32)> = Vec::with_capacity(heights.len());
        for (index, &y) in heights.iter().enumerate() {
            let flat = ruling.flat_point(y);
            let gap = |other: &(f64, u32)| cut.flat[other.1 as usize].distance(flat);
            // Rulings meet at an apex, and at a corner of a column that is a triangle.
            let shared = [
                earlier.first().filter(|_| index == 0),
                earlier.last().filter(|_| index + 1 == heights.len()),
            ];
            let same = placed.last().filter(|last| gap(last) <= self.noise);
            let same =
                same.or_else(|| shared.into_iter().flatten().find(|other| gap(other) <= 0.1 * self.noise));
            let vertex = same.map(|same| same.1).unwrap_or_else(|| {
                cut.places.push(dvec2(x, y));
                cut.space.push(ruling.point(y));
                cut.flat.push(flat);
                cut.flat.len() as u32 - 1
            });
            placed.push((y, vertex));
        }
        placed
    }
}

/// The sheet's own rulings and one through each corner of a loop, unless that is within `apart` of another.
fn rulings(band: &Band, heights: [f64; 2], apart: f64) -> Vec<(f64, Ruling)> {
    let sheet = &*band.sheet;
    let gap = |a: &Ruling, b: &Ruling| greatest(heights.map(|y| a.flat_point(y).distance(b.flat_point(y))));
    let mut corners: Vec<f64> = band.loops.iter().flatten().map(|xy| xy.x).collect();
    corners.sort_by(f64::total_cmp);
    let (mut lines, mut corners) = (vec![(0.0, sheet.ruling(0.0))], corners.into_iter().peekable());
    for end in (1..=sheet.columns()).map(|end| end as f64) {
        let last = sheet.ruling(end);
        while let Some(x) = corners.next_if(|&x| x < end) {
            let ruling = sheet.ruling(x);
            if gap(&ruling, &lines[lines.len() - 1].1) > apart && gap(&ruling, &last) > apart {
                lines.push((x, ruling));
            }
        }
        lines.push((end, last));
    }
    lines
}

/// Triangles between two rising chains of vertices, counter-clockwise in (x, y).
fn zip(left: &[(f64, u32)], right: &[(f64, u32)], triangles: &mut Vec<[u32; 3]>) {
    let share =
        |chain: &[(f64, u32)], k: usize| (chain[k].0 - chain[0].0) / (chain[chain.len() - 1].0 - chain[0].0);
    let (mut i, mut j) = (0, 0);
    while i + 1 < left.len() || j + 1 < right.len() {
        let on_left =
            j + 1 == right.len() || (i + 1 < left.len() && share(left, i + 1) < share(right, j + 1));
        let corners = [left[i].1, right[j].1, if on_left { left[i + 1].1 } else { right[j + 1].1 }];
        if !is_collapsed(&corners) {
            triangles.push(corners);
        }
        *if on_left { &mut i } else { &mut j } += 1;
    }
}

impl Cut {
    /// Signed, in the plane.
    pub(crate) fn area(&self, triangle: usize) -> f64 {
        triangle::signed_area(self.triangles[triangle].map(|vertex| self.flat[vertex as usize]))
    }

    pub(crate) fn total_area(&self) -> f64 {
        (0..self.triangles.len()).map(|triangle| self.area(triangle)).sum()
    }

    /// Some triangles, given rising, with only their vertices.
    pub(crate) fn part(&self, triangles: impl IntoIterator<Item = usize>) -> Self {
        let (mut part, mut numbers) = (Self::default(), FxHashMap::default());
        for k in triangles {
            part.middles.push(self.middles[k]);
            part.triangles.push(self.triangles[k].map(|old| {
                *numbers.entry(old).or_insert_with(|| {
                    part.places.push(self.places[old as usize]);
                    part.space.push(self.space[old as usize]);
                    part.flat.push(self.flat[old as usize]);
                    part.flat.len() as u32 - 1
                })
            }));
        }
        part
    }

    /// The triangles of some columns.
    pub(crate) fn columns(&self, columns: Range<usize>) -> Self {
        let [from, to] =
            [columns.start, columns.end].map(|x| self.middles.partition_point(|&middle| middle < x as f64));
        self.part(from..to)
    }

    /// The groups of triangles that hang together by their sides.
    pub(crate) fn components(&self) -> Vec<Self> {
        let twins = twins(self.flat.len(), &self.triangles);
        let neighbours = |k: usize| {
            twins[3 * k..][..3].iter().filter(|&&twin| twin != NONE).map(|&twin| twin as usize / 3)
        };
        let mut groups = components(self.triangles.len(), 0..self.triangles.len(), neighbours);
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.into_iter().map(|group| self.part(group)).collect()
    }

    /// The lowest and the highest corner of the middle triangle.
    pub(crate) fn middle_ruling(&self) -> [usize; 2] {
        let mut corners = self.triangles[self.triangles.len() / 2].map(|vertex| vertex as usize);
        corners.sort_by(|&a, &b| self.places[a].y.total_cmp(&self.places[b].y));
        [corners[0], corners[2]]
    }

    pub(crate) fn piece(&self) -> Piece {
        Piece::new(self.space.clone(), self.flat.clone(), self.triangles.clone())
    }

    /// Connected parts that do not lie on themselves. One that would is parted along a ruling.
    pub(crate) fn without_overlap(&self) -> Vec<Self> {
        let parted = |part: Self| {
            let ends = part.piece().overlap().map(|pair| pair.map(|k| part.middles[k]));
            let at = ends.map_or(0, |[a, b]| part.middles.partition_point(|&x| x <= a.midpoint(b)));
            if at == 0 || at == part.triangles.len() {
                return vec![part];
            }
            let halves = [0..at, at..part.triangles.len()];
            halves.into_iter().flat_map(|half| part.part(half).without_overlap()).collect()
        };
        self.components().into_iter().flat_map(parted).collect()
    }

    /// The inner sides that lie on some rulings, given rising, each with the index of its ruling.
    pub(crate) fn sides_on(&self, rulings: &[f64]) -> Vec<(usize, [u32; 2])> {
        let twins = twins(self.flat.len(), &self.triangles);
        let corners = self.triangles.as_flattened();
        let group = |side: usize| rulings.partition_point(|&x| x < self.middles[side / 3]);
        let parts = |&side: &usize| twins[side] != NONE && group(twins[side] as usize) > group(side);
        let parting = (0..twins.len()).filter(parts);
        parting.map(|side| (group(side), [corners[side], corners[next(side)]])).collect()
    }

    /// As a piece of a pattern, with its arcs, and a mark where each segment begins. The first is numbered `first`.
    pub(crate) fn finished(&self, sheet: &dyn Sheet, junctions: &[f64], first: usize) -> Piece {
        let mut piece = self.piece();
        let mut marked = None;
        for (index, ends) in self.sides_on(junctions) {
            // Beyond a few dozen, the numbers would cover each other.
            let noted = marked.replace(index) != Some(index) && junctions.len() < 40;
            let [from, to] = ends.map(|vertex| self.flat[vertex as usize]);
            // A note stands beside its mark's box, so a short stretch in the middle carries it.
            let shares = if noted { &[0.0, 0.47, 0.53, 1.0][..] } else { &[0.0, 1.0] };
            for (k, pair) in shares.windows(2).enumerate() {
                let note = if k == 1 { format!("B{}", first + index + 1) } else { String::new() };
                piece.marks.push(Mark::new(pair.iter().map(|&share| from.lerp(to, share)), false, note));
            }
        }
        for border in piece.borders().iter().filter(|_| sheet.unrolls_to_arcs()) {
            for (from, to) in sides(border) {
                let [a, b] = [from, to].map(|vertex| self.places[vertex as usize]);
                let turn = sheet.ruling(a.x).flat[1].angle_to(sheet.ruling(b.x).flat[1]);
                if (a.y - b.y).abs() < 1e-5 && (a.x - b.x).abs() <= 1.0 && turn.abs() > 1e-7 {
                    piece.arcs.insert([from, to], turn);
                }
            }
        }
        piece
    }
}
