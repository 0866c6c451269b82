//! What the mouse does in the 3D view: orbit, pan, zoom, hover, select and measure.

use egui::{Color32, CursorIcon, PointerButton, Pos2, Response, Stroke, Ui, vec2};
use glam::{DVec2, DVec3, dvec2};
use planish_render::{Camera, Hit};

use super::aim::{Aim, Tool};
use crate::window::action::Action;
use crate::window::document::{Choice, Combine, Document};
use crate::window::measuring::MeasureAction;
use crate::window::widgets::PRIMARY;

const ORBIT_RADIANS_PER_POINT: f64 = 0.008;
/// One notch of a wheel is 40 points, and zooms by about a fifth.
const ZOOM_PER_POINT: f64 = 0.0045;

/// The view's response, and how many of the picture's pixels make one of egui's points.
pub(crate) struct Pointer<'a> {
    pub(crate) response: &'a Response,
    pub(crate) scale: f32,
}

/// The scene's revision, the camera and the pixel for which an answer holds.
type Question = (u64, Camera, DVec2);

#[derive(Default)]
pub(crate) struct ViewInput {
    drag: Option<Drag>,
    picked: Option<(Question, Option<Hit>)>,
    aimed: Option<((Question, Tool), Option<Aim>)>,
    /// What a click would take now.
    pub(crate) aim: Option<Aim>,
}

struct Drag {
    held: DVec3,
    orbits: bool,
    last_pixel: DVec2,
}

impl Pointer<'_> {
    fn pixel(&self, position: Pos2) -> DVec2 {
        let offset = (position - self.response.rect.min) * self.scale;
        dvec2(offset.x.into(), offset.y.into())
    }
}

impl ViewInput {
    /// Moves the camera, and returns what a click would select with the point under the cursor.
    pub(crate) fn handle(
        &mut self,
        pointer: &Pointer<'_>,
        document: &mut Document,
        tool: Tool,
        actions: &mut Vec<Action>,
    ) -> Option<(Choice, DVec3)> {
        let response = pointer.response;
        self.aim = None;
        self.follow_drag(pointer, document);
        let pixel = pointer
            .pixel(response.interact_pointer_pos().or(response.hover_pos()).filter(|_| self.drag.is_none())?);

        let (scroll, pinch, modifiers) =
            response.ctx.input(|input| (input.smooth_scroll_delta().y, input.zoom_delta(), input.modifiers));
        let factor = (f64::from(scroll) * ZOOM_PER_POINT).exp() * f64::from(pinch);
        if factor != 1.0 {
            let point = self.point_under(document, pixel);
            document.navigation.steer().zoom(point, factor);
        }

        self.aim = self.aim_at(document, tool, pixel, pointer.scale);
        let under = self.aim.map(|aim| (document.choice_of(aim.item), aim.at));
        let adds = modifiers.command || modifiers.shift;
        if let Tool::Measure(_) = tool {
            match self.aim {
                Some(aim) if response.clicked() => actions.push(MeasureAction::Pick { aim, adds }.into()),
                None if response.double_clicked() => actions.push(Action::FitAll),
                _ => {}
            }
            return under;
        }
        match under {
            Some((choice, _))
                if response.clicked()
                    || (response.secondary_clicked() && !document.selection.contains(choice)) =>
            {
                actions.push(Action::Select(choice, if adds { Combine::Toggle } else { Combine::Replace }));
                actions.push(Action::Reveal(choice.row));
                actions.extend((response.double_clicked() && !adds).then_some(Action::FitSelection));
            }
            None if response.double_clicked() => actions.push(Action::FitAll),
            None if response.clicked() && !adds => actions.push(Action::ClearSelection),
            _ => {}
        }
        under
    }

    /// Marks the point that the view is turning about.
    pub(crate) fn paint_pivot(&self, ui: &Ui, pointer: &Pointer<'_>, camera: &Camera) {
        if let Some(pixel) =
            self.drag.as_ref().filter(|drag| drag.orbits).and_then(|drag| camera.project(drag.held))
        {
            let centre = pointer.response.rect.min + vec2(pixel.x as f32, pixel.y as f32) / pointer.scale;
            ui.painter().circle(centre, 3.5, PRIMARY, Stroke::new(1.5, Color32::WHITE));
        }
    }

    fn follow_drag(&mut self, pointer: &Pointer<'_>, document: &mut Document) {
        let response = pointer.response;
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

    fn aim_at(&mut self, document: &mut Document, tool: Tool, pixel: DVec2, scale: f32) -> Option<Aim> {
        let question = ((document.scene.revision(), *document.navigation.camera(), pixel), tool);
        if let Some((_, aim)) = self.aimed.filter(|(asked, _)| *asked == question) {
            return aim;
        }
        let mut sights = std::mem::take(&mut document.measuring.sights);
        let aim = sights.aim(document, tool, self.pick(document, pixel), pixel, scale.into());
        (document.measuring.sights, self.aimed) = (sights, Some((question, aim)));
        aim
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
