//! Handles in the view for moving and turning the selection along the model's axes.

use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Pos2, Rect, Response, Role, Sense, Shape, Stroke, Ui,
    WidgetInfo, vec2,
};
use glam::{DAffine3, DVec3, dvec2};
use planish_model::Bounds;
use planish_render::Camera;

use super::edit::turn;
use crate::window::action::Action;
use crate::window::document::Change;
use crate::window::state::State;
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

/// The camera, and the part of the screen that shows its picture.
struct Screen {
    camera: Camera,
    rect: Rect,
    scale: f32,
}

impl Screen {
    fn place(&self, point: DVec3) -> Option<Pos2> {
        self.camera
            .project(point)
            .map(|pixel| self.rect.min + vec2(pixel.x as f32, pixel.y as f32) / self.scale)
    }

    /// The size of one of egui's points at some depth.
    fn point_mm(&self, at: DVec3) -> f64 {
        self.camera.pixel_size_mm(self.camera.depth(at)) * f64::from(self.scale)
    }
}

impl Handle {
    fn direction(self) -> DVec3 {
        DVec3::AXES[self.axis]
    }

    /// Its line on the screen, which ends at its knob. Nothing if it is seen too nearly end on to be dragged.
    fn outline(self, centre: DVec3, screen: &Screen) -> Option<Vec<Pos2>> {
        let (size, [x, y]) =
            (screen.point_mm(centre), [1, 2].map(|step| DVec3::AXES[(self.axis + step) % 3]));
        let sight = screen.camera.ray(screen.camera.project(centre)?).direction.normalize();
        let along = sight.dot(self.direction()).abs();
        if !self.turns {
            let at = |points: f32| screen.place(centre + self.direction() * size * f64::from(points));
            return (along < 0.98).then(|| Some(vec![at(14.0)?, at(ARROW)?]))?;
        }
        // The knob is on the side that faces the eye, between two arrows.
        let knob = (-sight.dot(y).signum()).atan2(-sight.dot(x).signum());
        let at = |step: i32| {
            let (sin, cos) = (knob + f64::from(step) * std::f64::consts::TAU / 64.0).sin_cos();
            screen.place(centre + (x * cos + y * sin) * size * f64::from(RING))
        };
        (along > 0.12).then(|| (0..=64).map(at).collect())?
    }

    /// Where the cursor is along the axis, or at what angle in degrees about it.
    fn reading(self, centre: DVec3, screen: &Screen, cursor: Pos2) -> Option<f64> {
        let pixel = (cursor - screen.rect.min) * screen.scale;
        let (ray, axis) = (screen.camera.ray(dvec2(pixel.x.into(), pixel.y.into())), self.direction());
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

    fn paint(self, ui: &Ui, outline: &[Pos2], lit: bool) {
        let (painter, colour) =
            (ui.painter(), if lit { Color32::from_rgb(255, 200, 60) } else { AXES[self.axis] });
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
            painter.add(Shape::convex_polygon(
                vec![knob + out * 10.0, base - out.rot90() * 6.5, base + out.rot90() * 6.5],
                colour,
                rim,
            ));
        }
    }
}

fn distance(outline: &[Pos2], cursor: Pos2) -> f32 {
    let to_piece = |pair: &[Pos2]| {
        let (along, out) = (pair[1] - pair[0], cursor - pair[0]);
        (out - along * (out.dot(along) / along.length_sq().max(1e-6)).clamp(0.0, 1.0)).length()
    };
    outline.windows(2).map(to_piece).fold(f32::INFINITY, f32::min)
}

impl Gizmo {
    /// The selection follows a handle in the scene alone. The model changes when the handle is let go.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        view: &Response,
        scale: f32,
        state: &mut State,
        actions: &mut Vec<Action>,
    ) {
        let (wanted, unit) = (state.shows_gizmo() && state.editor.is_shown(), state.settings.unit);
        let Some(document) = &mut state.document else { return };
        let escaped = ui.input(|input| input.key_pressed(egui::Key::Escape));
        if escaped || !wanted || document.selection.items().is_empty() {
            self.drag.take().into_iter().for_each(|_| document.return_to_places());
            return;
        }
        let screen = Screen { camera: *document.navigation.camera(), rect: view.rect, scale };
        let boxes = document.selection.items().iter().map(|item| document.scene.bounds(item.instance));
        let moved = |drag: &Drag| drag.handle.motion(drag.centre, drag.amount).transform_point3(drag.centre);
        let centre =
            self.drag.as_ref().map_or_else(|| boxes.fold(Bounds::EMPTY, Bounds::union).centre(), moved);
        let handles =
            [true, false].into_iter().flat_map(|turns| (0..3).map(move |axis| Handle { axis, turns }));
        let handles =
            Vec::from_iter(handles.filter_map(|handle| Some((handle, handle.outline(centre, &screen)?))));
        let cursor = ui
            .input(|input| input.pointer.latest_pos())
            .filter(|&cursor| view.rect.contains(cursor) || self.drag.is_some());
        let near = handles.iter().filter_map(|(handle, outline)| Some((distance(outline, cursor?), *handle)));
        let near = near.filter(|near| near.0 < REACH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1);

        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(view.rect));
        ui.set_clip_rect(view.rect);
        for (handle, outline) in handles {
            let at = cursor.filter(|_| near == Some(handle)).unwrap_or(outline[outline.len() - 1]);
            let name = format!(
                "{} {}",
                if handle.turns { "Turn about" } else { "Move along" },
                ["X", "Y", "Z"][handle.axis]
            );
            let response = ui.interact(
                Rect::from_center_size(at, vec2(20.0, 20.0)),
                Id::unique(("gizmo", &name)),
                Sense::drag(),
            );
            response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, &name));
            let pressed_at =
                ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started());
            if let Some(start) = pressed_at.and_then(|cursor| handle.reading(centre, &screen, cursor)) {
                let instances = document
                    .selection
                    .instances()
                    .into_iter()
                    .map(|index| (index, document.scene.placement(index)));
                self.drag = Some(Drag { handle, centre, start, amount: 0.0, instances: instances.collect() });
                document.navigation.steer();
            }
            let held = self.drag.as_ref().map(|drag| drag.handle);
            if held.is_none_or(|held| held == handle) {
                handle.paint(ui, &outline, held.is_some() || response.hovered());
            }
            response.on_hover_cursor(CursorIcon::Grab);
        }

        let Some(drag) = &mut self.drag else { return };
        let (handle, coarse) = (drag.handle, ui.input(|input| input.modifiers.command));
        if let Some(reading) = cursor.and_then(|cursor| handle.reading(drag.centre, &screen, cursor)) {
            // Round steps, about as fine as the screen shows.
            let fine = 10f64.powf((screen.point_mm(drag.centre) / unit.millimetres()).log10().round())
                * unit.millimetres();
            let (step, amount) = match handle.turns {
                true => (if coarse { 15.0 } else { 1.0 }, (reading - drag.start + 540.0) % 360.0 - 180.0),
                false => (if coarse { 10.0 * fine } else { fine }, reading - drag.start),
            };
            let amount = (amount / step).round() * step + 0.0;
            if std::mem::replace(&mut drag.amount, amount) != amount {
                let motion = handle.motion(drag.centre, amount);
                drag.instances
                    .iter()
                    .for_each(|&(index, before)| document.scene.set_placement(index, motion * before));
                ui.ctx().request_repaint();
            }
        }
        if let Some(cursor) = cursor {
            let text =
                if handle.turns { format::angle(drag.amount.to_radians()) } else { unit.length(drag.amount) };
            let galley = ui.painter().layout_no_wrap(text, FontId::proportional(13.5), palette(ui).text);
            let rect = Align2::LEFT_BOTTOM.anchor_size(cursor + vec2(16.0, -12.0), galley.size());
            ui.painter().rect_filled(rect.expand2(vec2(6.0, 3.0)), 5.0, palette(ui).raised);
            ui.painter().galley(rect.min, galley, palette(ui).text);
        }
        let let_go = self.drag.take_if(|_| !ui.input(|input| input.pointer.any_down()));
        if let Some(drag) = let_go.filter(|drag| drag.amount != 0.0) {
            // An exploded view shows the selection away from where the model has it.
            let exploded = drag.instances.first().map_or(DVec3::ZERO, |(index, shown)| {
                shown.translation - document.bodies[*index].placement.translation
            });
            actions.push(Change::Move(handle.motion(drag.centre - exploded, drag.amount)).into());
        }
    }
}
