//! From a pattern to a drawing and a file.

use std::borrow::Cow;
use std::f64::consts::{FRAC_PI_2, PI};
use std::io;
use std::path::Path;

use glam::DVec2;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use planish_drawing::{Drawing, FlatMesh, Label, Layer, Paper, Polyline, write_flat_obj};
use planish_files::write_atomically;
use rayon::prelude::*;
use rstar::primitives::Line;
use rstar::{PointDistance, RTree};

use super::outline::simplified;
use super::rebuild::rebuilt;
use super::seams::Seams;
use super::tabs::with_tabs;
use super::{Pattern, Piece, bounds, layout};

/// What a drawing has besides the outlines, bends and marks of the pieces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawingOptions {
    /// Extra material outside every outline, for sewing or lapping. The true outline is then marked.
    pub allowance_mm: f64,
    /// The height of glue tabs along one side of each seam; zero for none. An allowance leaves no place for them.
    pub tabs_mm: f64,
    /// How far splines through few points may be from the chains of short sides that they replace in the
    /// outlines; zero keeps the sides.
    pub rebuild_mm: f64,
    /// Whether both sides of each seam get numbered marks that meet.
    pub matching_marks: bool,
    /// Whether pieces, bends and marks are labelled.
    pub labels: bool,
    /// The pages of a PDF file.
    pub paper: Paper,
}

impl Default for DrawingOptions {
    fn default() -> Self {
        let paper = Paper::default();
        Self { allowance_mm: 0.0, tabs_mm: 0.0, rebuild_mm: 0.0, matching_marks: false, labels: true, paper }
    }
}

/// A format for a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternFormat {
    /// Polylines with arcs, on layers.
    Dxf,
    /// Paths at true size.
    Svg,
    /// Pages at true size.
    Pdf,
    /// Triangles, in space and flat.
    Obj,
}

impl PatternFormat {
    /// The format that a file's extension names, in any letter case.
    pub fn from_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "dxf" => Self::Dxf,
            "svg" => Self::Svg,
            "pdf" => Self::Pdf,
            "obj" => Self::Obj,
            _ => return None,
        })
    }
}

impl Pattern {
    /// The pattern with its pieces far enough apart for allowance or tabs: the one that [`Self::drawing`] draws.
    pub fn spaced_for(&self, options: &DrawingOptions) -> Cow<'_, Self> {
        let (mut spaced, margin) = (Cow::Borrowed(self), options.allowance_mm.max(options.tabs_mm));
        if margin > 0.0 {
            layout::arrange(&mut spaced.to_mut().pieces, margin);
        }
        spaced
    }

    /// The lines and labels to cut, bend and mark by.
    pub fn drawing(&self, options: &DrawingOptions) -> Drawing {
        let (pattern, mut drawing) = (self.spaced_for(options), Drawing::default());
        let tabs = options.tabs_mm > 0.0 && options.allowance_mm <= 0.0;
        let seams = (tabs || options.matching_marks).then(|| Seams::of(&pattern));
        if let Some(seams) = seams.as_ref().filter(|_| tabs) {
            let (outlines, folds) = with_tabs(seams, options.tabs_mm);
            drawing.polylines.extend(outlines.iter().map(|sides| (Layer::Cut, simplified(sides))));
            drawing.polylines.extend(folds.into_iter().map(|fold| (Layer::Bend, fold)));
        }
        let mut heights = Vec::new();
        for (index, piece) in pattern.pieces.iter().enumerate() {
            let outlines = piece.outlines();
            let (centre, room) = roomiest(piece, &outlines);
            let text = format!("{} {}", index + 1, piece.name).trim_end().to_owned();
            let height = fitting(&text, 1.6 * room, (0.05 * piece.flat_area().sqrt()).max(4.0));
            drawing.labels.push(Label { text, centre, height_mm: height, angle_rad: 0.0 });
            heights.push((0.5 * room).min((0.015 * piece.flat_area().sqrt()).max(2.0)));
            draw_bends_and_marks(piece, heights[index], &mut drawing);
            if options.allowance_mm > 0.0 {
                let grown = grown(&outlines, options.allowance_mm);
                drawing.polylines.extend(grown.into_iter().map(|line| (Layer::Cut, line)));
                drawing.polylines.extend(outlines.into_iter().map(|line| (Layer::Mark, line)));
            } else if !tabs {
                drawing.polylines.extend(outlines.into_iter().map(|line| (Layer::Cut, line)));
            }
        }
        if let Some(seams) = seams.filter(|_| options.matching_marks) {
            draw_matching_marks(&seams, &heights, &mut drawing);
        }
        if options.rebuild_mm > 0.0 {
            let outlines = drawing.polylines.par_iter_mut().filter(|(_, line)| line.closed);
            outlines.for_each(|(_, line)| *line = rebuilt(line, options.rebuild_mm));
        }
        drawing.labels.retain(|_| options.labels);
        drawing
    }

    /// Writes the pattern beside `path` and renames it. OBJ has the triangles alone, whatever the options.
    pub fn write(&self, path: &Path, format: PatternFormat, options: &DrawingOptions) -> io::Result<()> {
        write_atomically(path, |out| match format {
            PatternFormat::Dxf => self.drawing(options).write_dxf(out),
            PatternFormat::Svg => self.drawing(options).write_svg(out),
            PatternFormat::Pdf => self.drawing(options).write_pdf(options.paper, out),
            PatternFormat::Obj => {
                let mut meshes = Vec::new();
                for Piece { space, flat, triangles, .. } in &self.pieces {
                    meshes.push(FlatMesh { space, flat, triangles });
                }
                write_flat_obj(&meshes, out)
            }
        })
    }
}

/// The height, up to `most`, at which a text fits in a circle.
fn fitting(text: &str, diameter: f64, most: f64) -> f64 {
    (diameter / (Label::LETTER_WIDTH * text.chars().count() as f64).hypot(1.0)).min(most)
}

/// About the point of a piece that is furthest from all its lines, and how far that is.
fn roomiest(piece: &Piece, outlines: &[Polyline]) -> (DVec2, f64) {
    let [min, max] = piece.bounds();
    let line = |[from, to]: [DVec2; 2]| (from != to).then(|| Line::new(from.to_array(), to.to_array()));
    let mut lines: Vec<_> = piece.bends.iter().filter_map(|bend| line(bend.line)).collect();
    for outline in outlines.iter().chain(piece.marks.iter().map(|mark| &mark.line)) {
        let points = outline.points(1e-3 * min.distance(max));
        lines.extend((0..points.len()).filter_map(|i| line([points[i], points[(i + 1) % points.len()]])));
    }
    let index = RTree::bulk_load(lines);
    let count = piece.triangles.len();
    let some = (0..count).step_by(if count > 4000 { count / 2000 } else { 1 }).map(|t| piece.flat_corners(t));
    let candidates =
        some.flat_map(|[a, b, c]| [(a + b + c) / 3.0, a.midpoint(b), b.midpoint(c), c.midpoint(a)]);
    let (mut best, mut best_rating, mut last_line) = ((min, 0.0), f64::MIN, None::<&Line<[f64; 2]>>);
    for point in candidates {
        // Among equals, the one nearest the middle.
        let rating = |room: f64| room - 0.02 * point.distance(min.midpoint(max));
        // In a round outline every side is about as near as the next, so a search is spared where one line settles it.
        if last_line.is_some_and(|line| rating(line.distance_2(&point.to_array()).sqrt()) < best_rating) {
            continue;
        }
        let nearest = index.nearest_neighbor_iter_with_distance_2(point.to_array()).next();
        let room = nearest.map_or(0.0, |found| found.1.sqrt());
        last_line = nearest.map(|found| found.0);
        if rating(room) >= best_rating {
            (best, best_rating) = ((point, room), rating(room));
        }
    }
    best
}

/// The angle, along a line, at which text is not upside down.
fn upright(along: DVec2) -> f64 {
    FRAC_PI_2 + 1e-6 - (FRAC_PI_2 + 1e-6 - along.to_angle()).rem_euclid(PI)
}

fn draw_bends_and_marks(piece: &Piece, height: f64, drawing: &mut Drawing) {
    for bend in &piece.bends {
        let ([from, to], text) = (bend.line, bend.label());
        drawing.polylines.push((Layer::Bend, Polyline::through(bend.line, false)));
        let (height_mm, angle_rad) = (fitting(&text, 0.9 * from.distance(to), height), upright(to - from));
        // A faceted body has folds by the thousand, most of them slight.
        if bend.radius_mm > 0.0 || bend.angle_rad.abs() > 0.25 {
            let centre = from.midpoint(to) + DVec2::from_angle(angle_rad).perp() * 0.9 * height_mm;
            drawing.labels.push(Label { text, centre, height_mm, angle_rad });
        }
    }
    for mark in &piece.marks {
        drawing.polylines.push((Layer::Mark, mark.line.clone()));
        if !mark.note.is_empty() {
            let [min, max] = bounds(mark.line.points(0.01));
            let height_mm = fitting(&mark.note, 2.0 * min.distance(max), height);
            let centre = DVec2::new(min.midpoint(max).x, max.y + height_mm);
            drawing.labels.push(Label { text: mark.note.clone(), centre, height_mm, angle_rad: 0.0 });
        }
    }
}

/// Ticks on both sides of each seam, and the seam's number beside the middle one.
fn draw_matching_marks(seams: &Seams, heights: &[f64], drawing: &mut Drawing) {
    let mut number = 0;
    for seam in &seams.seams {
        let height = heights[seams.borders[seam.border].index].min(heights[seams.borders[seam.other].index]);
        let length = seams.length(seam);
        if length < height || height <= 0.0 {
            continue;
        }
        number += 1;
        let count = ((length / (20.0 * height)) as usize).min(15) | 1;
        for tick in 0..count {
            for (point, along) in seams.across(seam, length * (tick as f64 + 0.5) / count as f64) {
                let inwards = along.perp() * height;
                drawing.polylines.push((Layer::Mark, Polyline::through([point, point + inwards], false)));
                if tick == count / 2 {
                    let (text, centre) = (format!("S{number}"), point + inwards * 0.8 + along * 1.5 * height);
                    let angle_rad = upright(along);
                    drawing.labels.push(Label { text, centre, height_mm: 0.7 * height, angle_rad });
                }
            }
        }
    }
}

/// The outlines of a piece moved outwards. Holes and darts that the allowance fills are gone.
fn grown(outlines: &[Polyline], by: f64) -> Vec<Polyline> {
    let contour = |line: &Polyline| line.points(0.002).iter().map(DVec2::to_array).collect::<Vec<_>>();
    let mut sorted: Vec<&Polyline> = outlines.iter().collect();
    sorted.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let shape: Vec<Vec<[f64; 2]>> = sorted.into_iter().map(contour).collect();
    let shapes = shape.outline(&OutlineStyle::new(by).line_join(LineJoin::Round(0.1)));
    let closed = |contour: Vec<[f64; 2]>| Polyline::through(contour.into_iter().map(DVec2::from), true);
    shapes.into_iter().flatten().map(closed).collect()
}
