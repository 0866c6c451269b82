//! Handles in the view for moving and turning the selection along the model's axes.

use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Key, Painter, Pos2, Rect, Role, Sense, Shape, Stroke,
    WidgetInfo, vec2,
};
use glam::{DAffine3, DMat3, DVec3};
use planish_model::Bounds;

use crate::window::document::{Change, Command, Document};
use crate::window::tools::Context;
use crate::window::view::{Canvas, distance_to_line};
use crate::window::widgets::{AXES, format, palette};

/// In points on the screen.
const ARROW: f32 = 105.0;
const RING: f32 = 72.0;
const REACH: f32 = 8.0;

#[derive(Clone, Copy, PartialEq)]
struct Handle {
    axis: usize,
    turns: bool,
}

struct Drag {
    handle: Handle,
    centre: DVec3,
    /// Where along the axis, or at what angle about it, the handle was taken.
    start: f64,
    /// In millimetres or degrees.
    amount: f64,
    /// Each instance that follows, and where it was.
    instances: Vec<(usize, DAffine3)>,
}

#[derive(Default)]
pub(super) struct Gizmo {
    drag: Option<Drag>,
}

/// A turn about X, then Y, then Z. Right angles come out exact.
pub(super) fn turn(angles_deg: DVec3) -> DMat3 {
    let [x, y, z] = angles_deg.to_array().map(f64::to_radians);
    let turn = DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x);
    DMat3::from_cols_array(&turn.to_cols_array().map(|entry| if entry.abs() < 1e-15 { 0.0 } else { entry }))
}

impl Handle {
    fn name(self) -> String {
        format!("{} {}", if self.turns { "Turn about" } else { "Move along" }, ["X", "Y", "Z"][self.axis])
    }

    fn direction(self) -> DVec3 {
        DVec3::AXES[self.axis]
    }

    /// Its line on the screen, which ends at its knob. Nothing if it is seen too nearly end on to be dragged.
    fn outline(self, centre: DVec3, canvas: &Canvas) -> Option<Vec<Pos2>> {
        let (size, [x, y]) = (canvas.unit_at(centre), [1, 2].map(|step| DVec3::AXES[(self.axis + step) % 3]));
        let sight = canvas.camera.ray(canvas.camera.project(centre)?).direction.normalize();
        let along = sight.dot(self.direction()).abs();
        if !self.turns {
            let at = |points: f32| canvas.at(centre + self.direction() * size * f64::from(points));
            return (along < 0.98).then(|| Some(vec![at(14.0)?, at(ARROW)?]))?;
        }
        // The knob is on the side that faces the eye, between two arrows.
        let knob = (-sight.dot(y).signum()).atan2(-sight.dot(x).signum());
        let at = |step: i32| {
            let (sin, cos) = (knob + f64::from(step) * std::f64::consts::TAU / 64.0).sin_cos();
            canvas.at(centre + (x * cos + y * sin) * size * f64::from(RING))
        };
        (along > 0.12).then(|| (0..=64).map(at).collect())?
    }

    /// Where the cursor is along the axis, or at what angle in degrees about it.
    fn reading(self, centre: DVec3, canvas: &Canvas, cursor: Pos2) -> Option<f64> {
        let ray = canvas.camera.ray(canvas.pixel(cursor));
        let axis = self.direction();
        let normal = if self.turns { axis } else { axis.cross(ray.direction).cross(axis) };
        let arm = ray.at((centre - ray.origin).dot(normal) / ray.direction.dot(normal)) - centre;
        let angle = || arm[(self.axis + 2) % 3].atan2(arm[(self.axis + 1) % 3]).to_degrees();
        Some(if self.turns { angle() } else { arm[self.axis] }).filter(|reading| reading.is_finite())
    }

    fn motion(self, centre: DVec3, amount: f64) -> DAffine3 {
        let matrix3 = turn(self.direction() * amount);
        match self.turns {
            true => DAffine3 { matrix3, translation: centre - matrix3 * centre },
            false => DAffine3::from_translation(self.direction() * amount),
        }
    }

    fn paint(self, painter: &Painter, outline: &[Pos2], lit: bool) {
        let colour = if lit { Color32::from_rgb(255, 200, 60) } else { AXES[self.axis] };
        // The pale rim keeps a handle clear on a selection of its own colour.
        let [.., before, knob] = *outline else { return };
        painter.line(
            outline.into(),
            Stroke::new(if self.turns { 4.0 } else { 5.0 }, Color32::from_white_alpha(215)),
        );
        painter.line(outline.into(), Stroke::new(if self.turns { 2.6 } else { 3.6 }, colour));
        let (rim, out) = (Stroke::new(1.2, Color32::WHITE), (knob - before).normalized());
        if self.turns {
            painter.circle(knob, 5.5, colour, rim);
        } else {
            let base = knob - out * 6.0;
            let head = vec![knob + out * 10.0, base - out.rot90() * 6.5, base + out.rot90() * 6.5];
            painter.add(Shape::convex_polygon(head, colour, rim));
        }
    }
}

impl Gizmo {
    /// The selection follows a handle in the scene alone. The model changes when the handle is let go.
    pub(super) fn show(&mut self, canvas: &Canvas, is_wanted: bool, cx: &mut Context) {
        let escaped = canvas.ui.input(|input| input.key_pressed(Key::Escape));
        if escaped || !is_wanted || !cx.editor.is_shown() || cx.document.selection.items().is_empty() {
            if self.drag.take().is_some() {
                cx.send(Command::ReturnToPlaces);
            }
            return;
        }
        let cursor = canvas.ui.input(|input| input.pointer.latest_pos());
        let cursor = cursor.filter(|&cursor| canvas.rect.contains(cursor) || self.drag.is_some());
        self.show_handles(canvas, cursor, cx);
        if let (Some(drag), Some(cursor)) = (&mut self.drag, cursor) {
            drag.follow(canvas, cursor, cx);
        }
        let let_go = self.drag.take_if(|_| !canvas.ui.input(|input| input.pointer.any_down()));
        if let Some(drag) = let_go.filter(|drag| drag.amount != 0.0) {
            // An exploded view shows the selection away from where the model has it.
            let exploded = drag.instances.first().map_or(DVec3::ZERO, |(index, shown)| {
                shown.translation - cx.document.bodies[*index].placement.translation
            });
            cx.send(Change::Move(drag.handle.motion(drag.centre - exploded, drag.amount)));
        }
    }

    fn show_handles(&mut self, canvas: &Canvas, cursor: Option<Pos2>, cx: &mut Context) {
        let Document { selection, scene, .. } = cx.document;
        let boxes = selection.items().iter().map(|item| scene.bounds(item.instance));
        let centre = match &self.drag {
            Some(drag) => drag.handle.motion(drag.centre, drag.amount).transform_point3(drag.centre),
            None => boxes.fold(Bounds::EMPTY, Bounds::union).centre(),
        };
        let handles =
            [true, false].into_iter().flat_map(|turns| (0..3).map(move |axis| Handle { axis, turns }));
        let handles =
            Vec::from_iter(handles.filter_map(|handle| Some((handle, handle.outline(centre, canvas)?))));
        let near = handles
            .iter()
            .filter_map(|(handle, outline)| Some((distance_to_line(outline, cursor?), *handle)));
        let near = near.filter(|near| near.0 < REACH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1);

        for (handle, outline) in handles {
            // A handle can be taken anywhere along its line, so its widget goes to the cursor.
            let at = cursor.filter(|_| near == Some(handle)).unwrap_or(outline[outline.len() - 1]);
            let rect = Rect::from_center_size(at, vec2(20.0, 20.0)).intersect(canvas.rect);
            let response = canvas.ui.interact(rect, Id::unique(("gizmo", handle.name())), Sense::drag());
            response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, handle.name()));
            let pressed_at =
                canvas.ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started());
            if let Some(start) = pressed_at.and_then(|cursor| handle.reading(centre, canvas, cursor)) {
                let instances =
                    selection.instances().into_iter().map(|index| (index, scene.placement(index)));
                self.drag = Some(Drag { handle, centre, start, amount: 0.0, instances: instances.collect() });
                cx.send(Command::HoldCamera);
            }
            let held = self.drag.as_ref().map(|drag| drag.handle);
            if held.is_none_or(|held| held == handle) {
                handle.paint(&canvas.painter, &outline, held.is_some() || response.hovered());
            }
            response.on_hover_cursor(CursorIcon::Grab);
        }
    }
}

impl Drag {
    /// Moves the selection with the cursor, and says beside it by how much.
    fn follow(&mut self, canvas: &Canvas, cursor: Pos2, cx: &mut Context) {
        if let Some(reading) = self.handle.reading(self.centre, canvas, cursor) {
            // Round steps, about as fine as the screen shows.
            let unit_mm = cx.unit.millimetres();
            let fine = 10f64.powf((canvas.unit_at(self.centre) / unit_mm).log10().round()) * unit_mm;
            let is_coarse = canvas.ui.input(|input| input.modifiers.command);
            let (step, amount) = match self.handle.turns {
                true => (if is_coarse { 15.0 } else { 1.0 }, (reading - self.start + 540.0) % 360.0 - 180.0),
                false => (if is_coarse { 10.0 * fine } else { fine }, reading - self.start),
            };
            let amount = (amount / step).round() * step + 0.0;
            if std::mem::replace(&mut self.amount, amount) != amount {
                let motion = self.handle.motion(self.centre, amount);
                cx.send(Command::Displace(
                    self.instances.iter().map(|&(index, before)| (index, motion * before)).collect(),
                ));
            }
        }
        let Self { handle, amount, .. } = *self;
        let text = if handle.turns { format::angle(amount.to_radians()) } else { cx.unit.length(amount) };
        let colours = palette(canvas.ui);
        let galley = canvas.painter.layout_no_wrap(text, FontId::proportional(13.5), colours.text);
        let rect = Align2::LEFT_BOTTOM.anchor_size(cursor + vec2(16.0, -12.0), galley.size());
        canvas.painter.rect_filled(rect.expand2(vec2(6.0, 3.0)), 5.0, colours.raised);
        canvas.painter.galley(rect.min, galley, colours.text);
    }
}
