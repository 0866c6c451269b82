//! Painting over the 3D view, by the model's coordinates.

use egui::{
    Align2, Color32, FontId, Painter, Pos2, Rect, Response, Shape, Stroke, StrokeKind, Ui, Vec2, vec2,
};
use glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use planish_render::Camera;

use crate::window::widgets::palette;

pub(crate) struct Canvas<'a> {
    pub(crate) ui: &'a Ui,
    pub(crate) painter: Painter,
    pub(crate) rect: Rect,
    /// The clicks and drags in the view.
    pub(crate) response: &'a Response,
    pub(crate) camera: Camera,
    /// The pixels of the picture in one of egui's points.
    pub(super) scale: f64,
    to_view: DMat3,
    target_depth: f64,
}

impl<'a> Canvas<'a> {
    pub(crate) fn new(ui: &'a Ui, response: &'a Response, scale: f32, camera: Camera) -> Self {
        Self {
            ui,
            painter: ui.painter_at(response.rect),
            rect: response.rect,
            response,
            camera,
            scale: scale.into(),
            to_view: camera.axes().transpose(),
            target_depth: camera.depth(camera.target()),
        }
    }

    /// The pixel of the picture at a position on the screen.
    pub(crate) fn pixel(&self, position: Pos2) -> DVec2 {
        let offset = (position - self.rect.min) * self.scale as f32;
        dvec2(offset.x.into(), offset.y.into())
    }

    /// Where a point appears, unless it is behind the eye.
    pub(crate) fn at(&self, point: DVec3) -> Option<Pos2> {
        let seen = self.to_view * (point - self.camera.target());
        let depth = self.target_depth - seen.z;
        let size = self.camera.pixel_size_mm(depth) * self.scale;
        (depth >= self.camera.least_depth())
            .then(|| self.rect.center() + vec2((seen.x / size) as f32, (-seen.y / size) as f32))
    }

    /// The millimetres that one of egui's points spans at a point.
    pub(crate) fn unit_at(&self, point: DVec3) -> f64 {
        self.camera.pixel_size_mm(self.camera.depth(point)) * self.scale
    }

    /// A line with a pale rim, which keeps it clear on any colour.
    pub(crate) fn line(&self, points: &[DVec3], width: f32, colour: Color32) {
        let seen: Vec<Option<Pos2>> = points.iter().map(|&point| self.at(point)).collect();
        for run in seen.split(Option::is_none).filter(|run| run.len() > 1) {
            let mut run: Vec<Pos2> = run.iter().flatten().copied().collect();
            run.dedup_by(|a, b| a.distance_sq(*b) < 0.01);
            self.painter
                .add(Shape::line(run.clone(), Stroke::new(width + 2.0, Color32::from_white_alpha(150))));
            self.painter.add(Shape::line(run, Stroke::new(width, colour)));
        }
    }

    pub(crate) fn dot(&self, point: DVec3, radius: f32, colour: Color32) {
        if let Some(at) = self.at(point) {
            self.painter.circle(at, radius, colour, Stroke::new(1.5, Color32::WHITE));
        }
    }

    pub(crate) fn arrowhead(&self, tip: Pos2, direction: Vec2, colour: Color32) {
        let (back, side) = (tip - direction * 10.0, direction.rot90() * 3.5);
        self.painter.add(Shape::convex_polygon(vec![tip, back + side, back - side], colour, Stroke::NONE));
    }

    /// Text on a card, moved down until it clears the cards in `taken`, which it joins.
    pub(crate) fn card(&self, at: Pos2, align: Align2, text: &str, rim: Color32, taken: &mut Vec<Rect>) {
        if !self.rect.expand(40.0).contains(at) {
            return;
        }
        let colours = palette(self.ui);
        let galley = self.painter.layout_no_wrap(text.into(), FontId::proportional(13.5), colours.text);
        let mut rect = align.anchor_size(at, galley.size() + vec2(14.0, 7.0));
        let room = self.rect.shrink(4.0);
        rect = rect.translate((room.min - rect.min).max(Vec2::ZERO) + (room.max - rect.max).min(Vec2::ZERO));
        while let Some(other) = taken.iter().find(|other| other.intersects(rect)) {
            rect = rect.translate(vec2(0.0, other.bottom() + 2.0 - rect.top()));
        }
        taken.push(rect);
        self.painter.rect(rect, 5.0, colours.raised, Stroke::new(1.0, rim), StrokeKind::Inside);
        self.painter.galley(rect.center() - galley.size() / 2.0, galley, colours.text);
    }
}

/// The distance on the screen from a position to a line through some points.
pub(crate) fn distance_to_line(line: &[Pos2], position: Pos2) -> f32 {
    let lifted = |at: Pos2| dvec3(at.x.into(), at.y.into(), 0.0);
    let to_piece =
        |pair: &[Pos2]| planish_kernel::segment::distance([pair[0], pair[1]].map(lifted), lifted(position));
    line.windows(2).map(to_piece).fold(f64::INFINITY, f64::min) as f32
}
