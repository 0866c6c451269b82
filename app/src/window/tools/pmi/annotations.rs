//! The graphic annotations, painted over the 3D view as one mesh that is kept until the view changes.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Mesh, Pos2, Rect, Shape};
use glam::{DAffine3, DVec3};
use planish_render::Camera;

use super::listing::Listing;
use crate::window::view::{Canvas, distance_to_line};

/// How near a click must be to an annotation's ink, in egui's points.
const REACH: f32 = 5.0;

/// All that the picture depends on.
#[derive(PartialEq)]
struct Key {
    /// The address of the listing, which `Annotations` keeps alive.
    listing: usize,
    camera: Camera,
    rect: Rect,
    placement: DAffine3,
    /// Each annotation that is drawn, with its colour.
    inks: Vec<(usize, Color32)>,
}

#[derive(Default)]
pub(super) struct Annotations {
    drawn: Option<(Key, Arc<Listing>)>,
    mesh: Arc<Mesh>,
    /// For each annotation that is drawn, its box on the screen and its strokes.
    strokes: Vec<(usize, Rect, Vec<[Pos2; 2]>)>,
}

impl Annotations {
    /// Of the annotations that are `shown`, all but those that are `chosen` fade, if any are.
    pub(super) fn paint(
        &mut self,
        canvas: &Canvas,
        listing: &Arc<Listing>,
        placement: DAffine3,
        shown: impl Iterator<Item = usize>,
        chosen: &[usize],
    ) {
        let (ink, bright) = if canvas.ui.visuals().dark_mode {
            (Color32::from_rgb(255, 236, 170), Color32::from_rgb(90, 225, 255))
        } else {
            (Color32::from_rgb(16, 32, 70), Color32::from_rgb(0, 95, 245))
        };
        let others = if chosen.is_empty() { ink } else { ink.gamma_multiply(0.3) };
        let shown = shown.filter(|index| !chosen.contains(index)).map(|index| (index, others));
        let key = Key {
            listing: Arc::as_ptr(listing).addr(),
            camera: canvas.camera,
            rect: canvas.rect,
            placement,
            inks: shown.chain(chosen.iter().map(|&index| (index, bright))).collect(),
        };
        if self.drawn.as_ref().is_none_or(|drawn| drawn.0 != key) {
            self.draw(canvas, listing, &key);
        }
        canvas.painter.add(Shape::Mesh(self.mesh.clone()));
        for &(index, colour) in &key.inks {
            for (point, text) in &listing.pmi.annotations[index].captions {
                if let Some(at) = canvas.at(key.placement.transform_point3(*point)) {
                    canvas.painter.text(at, Align2::LEFT_BOTTOM, text, FontId::proportional(13.5), colour);
                }
            }
        }
        self.drawn = Some((key, listing.clone()));
    }

    fn draw(&mut self, canvas: &Canvas, listing: &Listing, key: &Key) {
        let (mut mesh, pixel) = (Mesh::default(), canvas.ui.pixels_per_point().recip());
        let at = |point: &DVec3| canvas.at(key.placement.transform_point3(*point));
        self.strokes.clear();
        for &(index, colour) in &key.inks {
            let (annotation, mut strokes) = (&listing.pmi.annotations[index], Vec::<[Pos2; 2]>::new());
            for triangle in &annotation.triangles {
                if let [Some(a), Some(b), Some(c)] = triangle.each_ref().map(at) {
                    let first = mesh.vertices.len() as u32;
                    [a, b, c].into_iter().for_each(|corner| mesh.colored_vertex(corner, colour));
                    mesh.add_triangle(first, first + 1, first + 2);
                }
            }
            let lines = annotation.lines.iter().map(|line| (&line[..], 0.5 + 0.5 * pixel));
            // A thin rim smooths the fills, which have hard edges, and keeps small letters whole.
            for (line, width) in
                lines.chain(listing.rims()[index].iter().map(|side| (&side[..], 0.55 * pixel)))
            {
                let mut last = None;
                for point in line.iter().map(at) {
                    if let Some(ends) = last.zip(point) {
                        add_stroke(&mut mesh, ends.into(), width, colour);
                        strokes.push(ends.into());
                    }
                    last = point;
                }
            }
            let bounds =
                strokes.iter().fold(Rect::NOTHING, |all, &[a, b]| all.union(Rect::from_two_pos(a, b)));
            self.strokes.push((index, bounds.expand(REACH), strokes));
        }
        self.mesh = Arc::new(mesh);
    }

    /// The annotation whose ink is nearest, if any is within reach.
    pub(super) fn under(&self, at: Pos2) -> Option<usize> {
        let off = |stroke: &[Pos2; 2]| distance_to_line(stroke, at);
        let near = self.strokes.iter().filter(|drawn| drawn.1.contains(at));
        let offs =
            near.map(|(index, _, strokes)| (strokes.iter().map(off).fold(f32::INFINITY, f32::min), *index));
        offs.filter(|off| off.0 <= REACH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|off| off.1)
    }
}

/// A stroke that fades from its middle to nothing at `width` on either side, so that it is smooth.
fn add_stroke(mesh: &mut Mesh, [from, to]: [Pos2; 2], width: f32, colour: Color32) {
    let (side, first) = ((to - from).normalized().rot90() * width, mesh.vertices.len() as u32);
    for end in [from, to] {
        mesh.colored_vertex(end - side, Color32::TRANSPARENT);
        mesh.colored_vertex(end, colour);
        mesh.colored_vertex(end + side, Color32::TRANSPARENT);
    }
    mesh.indices.extend([0, 1, 3, 1, 4, 3, 1, 2, 4, 2, 5, 4].map(|corner| first + corner));
}
