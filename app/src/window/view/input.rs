//! What the mouse does in the 3D view: orbit, pan, zoom, hover and select.

use egui::{CursorIcon, PointerButton, Pos2, Response, Ui};
use glam::{DVec2, DVec3, dvec2};
use planish_render::{Camera, Hit};

use super::aim::{Aim, Pointing};
use super::canvas::Canvas;
use super::sights::Sights;
use crate::window::document::{Combine, Command, Document};
use crate::window::widgets::PRIMARY;

const ORBIT_RADIANS_PER_POINT: f64 = 0.008;
/// One notch of a wheel is 40 points, and zooms by about a fifth.
const ZOOM_PER_POINT: f64 = 0.0045;

/// The view's response, and how many of the picture's pixels make one of egui's points.
pub(crate) struct Pointer {
    pub(crate) response: Response,
    pub(crate) scale: f32,
}

/// The scene's revision, the camera and the pixel for which an answer holds.
type Question = (u64, Camera, DVec2);

#[derive(Default)]
pub(crate) struct ViewInput {
    drag: Option<Drag>,
    picked: Option<(Question, Option<Hit>)>,
    aimed: Option<((Question, Pointing), Option<Aim>)>,
}

struct Drag {
    held: DVec3,
    orbits: bool,
    last_pixel: DVec2,
}

/// By how much the wheel or a pinch enlarges a view in this frame.
pub(crate) fn zoom_factor(context: &egui::Context) -> f64 {
    let (scroll, pinch) = context.input(|input| (input.smooth_scroll_delta().y, input.zoom_delta()));
    (f64::from(scroll) * ZOOM_PER_POINT).exp() * f64::from(pinch)
}

impl Pointer {
    pub(crate) fn canvas<'a>(&'a self, ui: &'a Ui, document: &Document) -> Canvas<'a> {
        Canvas::new(ui, &self.response, self.scale, *document.navigation.camera())
    }

    fn pixel(&self, position: Pos2) -> DVec2 {
        let offset = (position - self.response.rect.min) * self.scale;
        dvec2(offset.x.into(), offset.y.into())
    }
}

/// Selects what was clicked, and zooms to what was double-clicked.
pub(super) fn take_click(
    response: &Response,
    document: &Document,
    aim: Option<Aim>,
    commands: &mut Vec<Command>,
) {
    let adds = response.ctx.input(|input| input.modifiers.command || input.modifiers.shift);
    match aim.map(|aim| document.choice_of(aim.item)) {
        Some(choice)
            if response.clicked()
                || (response.secondary_clicked() && !document.selection.contains(choice)) =>
        {
            commands.push(Command::Select(choice, if adds { Combine::Toggle } else { Combine::Replace }));
            commands.push(Command::Reveal(choice.row));
            commands.extend((response.double_clicked() && !adds).then_some(Command::FitSelection));
        }
        None if response.double_clicked() => commands.push(Command::FitAll),
        None if response.clicked() && !adds => commands.push(Command::ClearSelection),
        _ => {}
    }
}

impl ViewInput {
    /// Moves the camera, and returns what a click would take.
    pub(super) fn handle(
        &mut self,
        pointer: &Pointer,
        document: &mut Document,
        pointing: Pointing,
        sights: &mut Sights,
    ) -> Option<Aim> {
        let response = &pointer.response;
        self.follow_drag(pointer, document);
        let position = response.interact_pointer_pos().or(response.hover_pos());
        let pixel = pointer.pixel(position.filter(|_| self.drag.is_none())?);
        let factor = zoom_factor(&response.ctx);
        if factor != 1.0 {
            let point = self.point_under(document, pixel);
            document.navigation.steer().zoom(point, factor);
        }

        let question = ((document.scene.revision(), *document.navigation.camera(), pixel), pointing);
        if self.aimed.is_none_or(|(asked, _)| asked != question) {
            let hit = self.pick(document, pixel);
            self.aimed = Some((question, sights.aim(document, pointing, hit, pixel, pointer.scale.into())));
        }
        self.aimed?.1
    }

    /// Marks the point that the view is turning about.
    pub(super) fn paint_pivot(&self, canvas: &Canvas) {
        if let Some(drag) = self.drag.as_ref().filter(|drag| drag.orbits) {
            canvas.dot(drag.held, 3.5, PRIMARY);
        }
    }

    fn follow_drag(&mut self, pointer: &Pointer, document: &mut Document) {
        let response = &pointer.response;
        let Some(position) = response.interact_pointer_pos().filter(|_| response.dragged()) else {
            self.drag = None;
            return;
        };
        let mut drag = self.drag.take().unwrap_or_else(|| {
            let (pressed_at, shift) =
                response.ctx.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
            let pixel = pointer.pixel(pressed_at.unwrap_or(position));
            let orbits = response.dragged_by(PointerButton::Primary) && !shift;
            let held = match self.pick(document, pixel) {
                None if orbits => middle_in_sight(document),
                _ => self.point_under(document, pixel),
            };
            Drag { held, orbits, last_pixel: pixel }
        });
        let pixel = pointer.pixel(position);
        let moved = pixel - std::mem::replace(&mut drag.last_pixel, pixel);
        if moved != DVec2::ZERO && drag.orbits {
            let turn = moved / f64::from(pointer.scale) * ORBIT_RADIANS_PER_POINT;
            document.navigation.steer().orbit(drag.held, -turn.x, turn.y);
        } else if moved != DVec2::ZERO {
            document.navigation.steer().pan(drag.held, moved);
        }
        if !drag.orbits {
            response.ctx.set_cursor_icon(CursorIcon::Grabbing);
        }
        self.drag = Some(drag);
    }

    fn pick(&mut self, document: &Document, pixel: DVec2) -> Option<Hit> {
        let (scene, camera) = (&document.scene, document.navigation.camera());
        let question = (scene.revision(), *camera, pixel);
        self.picked.take_if(|(asked, _)| *asked != question);
        self.picked.get_or_insert_with(|| (question, scene.pick(camera, pixel))).1
    }

    /// The point of the model under a pixel, or else the point there at the depth of the camera's target.
    fn point_under(&mut self, document: &Document, pixel: DVec2) -> DVec3 {
        let camera = document.navigation.camera();
        self.pick(document, pixel)
            .map_or_else(|| camera.ray(pixel).at(camera.depth(camera.target())), |hit| hit.point)
    }
}

/// What to orbit when the drag starts on nothing: the model's middle, unless that is out of the picture.
fn middle_in_sight(document: &Document) -> DVec3 {
    let (camera, middle) = (document.navigation.camera(), document.bounds.centre());
    let inside =
        |pixel: DVec2| pixel.cmpge(DVec2::ZERO).all() && pixel.cmple(camera.size_px.as_dvec2()).all();
    if camera.project(middle).is_some_and(inside) { middle } else { camera.target() }
}
