//! The 3D view. A frame goes through [`Viewport::allocate`], `steer`, `draw` and `finish`. The tools say what to
//! draw before the third, and paint over it before the fourth.

use eframe::egui_wgpu::RenderState;
use egui::emath::GuiRounding;
use egui::{Align2, FontId, Role, Sense, Ui, WidgetInfo};
use glam::{UVec2, uvec2};
use planish_render::{Element, Image, Look, Projection, Shading, UpAxis};

use super::aim::Pointing;
use super::canvas::Canvas;
use super::cube::{paint_axes, view_cube};
use super::input::{Pointer, ViewInput, take_click};
use super::legend::paint_legend;
use super::marks::mark_selection;
use super::screen::Screen;
use super::staging::{Hovering, Staging};
use super::state::View;
use crate::maps::{Legend, stamp};
use crate::window::document::{Choice, Command, Document, Settings, Up};
use crate::window::widgets::palette;

pub(crate) struct Viewport {
    pub(crate) screen: Screen,
    input: ViewInput,
    /// The legend on the screen, whether it is dark, and the picture's pixels to the point.
    legend: Option<(Legend, bool, f32)>,
    /// The row of the tree that is under the cursor.
    pub(crate) hovered_row: Option<usize>,
}

impl Viewport {
    pub(crate) fn new(graphics: RenderState, context: egui::Context) -> Self {
        Self {
            screen: Screen::new(graphics, context),
            input: ViewInput::default(),
            legend: None,
            hovered_row: None,
        }
    }

    /// The view as it is on the screen, with its legend but no other overlay.
    pub(crate) fn picture(&self) -> Result<Image, String> {
        let mut image = self.screen.read_image()?;
        if let Some((legend, dark, scale)) = &self.legend {
            stamp(&mut image, legend, *dark, *scale);
        }
        Ok(image)
    }

    /// Takes the rest of `ui`, and fits the camera to it.
    pub(crate) fn allocate(&self, ui: &mut Ui, document: &mut Document, settings: &Settings) -> Pointer {
        let rect = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        let response = ui.allocate_rect(rect, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "3D view"));
        // A view that is larger than the device's textures is drawn with fewer pixels, and stretched.
        let longest_px = self.screen.limits().max_texture_dimension_2d as f32;
        let scale = ui.pixels_per_point().min(longest_px / rect.size().max_elem());
        let size = (rect.size() * scale).round();
        document.navigation.update(
            &document.scene,
            uvec2(size.x as u32, size.y as u32).max(UVec2::ONE),
            if settings.orthographic { Projection::Orthographic } else { Projection::Perspective },
            if settings.up == Up::Y { UpAxis::Y } else { UpAxis::Z },
            f64::from(ui.input(|input| input.stable_dt)),
        );
        if document.navigation.is_gliding() {
            ui.ctx().request_repaint();
        }
        Pointer { response, scale }
    }

    /// Follows the mouse, and has meshes made for where the camera is then. Returns what a click asks for.
    pub(crate) fn steer(
        &mut self,
        pointer: &Pointer,
        document: &mut Document,
        view: &mut View,
        pointing: Option<Pointing>,
    ) -> Vec<Command> {
        let pointing = pointing.unwrap_or(Pointing::Select(view.picking));
        let aim = self.input.handle(pointer, document, pointing, &mut view.sights);
        view.is_snapping = matches!(pointing, Pointing::Snap(_));
        // The status bar was laid out before this, so it needs another frame to catch up.
        if std::mem::replace(&mut view.aim, aim) != aim {
            pointer.response.ctx.request_repaint();
        }
        document.refine(&pointer.response.ctx);

        let mut commands = Vec::new();
        if let Pointing::Select(_) = pointing {
            take_click(&pointer.response, document, aim, &mut commands);
        }
        commands
    }

    /// Draws what the tools have staged, or else the model.
    pub(crate) fn draw(
        &mut self,
        ui: &mut Ui,
        pointer: &Pointer,
        document: &mut Document,
        view: &mut View,
        staging: Staging,
        settings: &Settings,
    ) {
        view.mapping.follow(ui.ctx(), staging.map.map(|(map, _)| map), document);
        view.sections.apply(document);
        let model = || (&document.scene, view.mapping.present(staging.map, settings.unit.into()));
        let (scene, presentation) = staging.exhibit.or_else(|| view.pattern.exhibit()).unwrap_or_else(model);
        view.presentation = presentation;

        let mut picture = planish_render::View::new(*document.navigation.camera());
        picture.look = if ui.visuals().dark_mode { Look::DARK } else { Look::LIGHT };
        picture.look.edges = settings.edges;
        picture.look.triangles = staging.triangles;
        picture.look.line_width_px *= pointer.scale.max(1.0);
        picture.shading = view.presentation.shading.clone();
        picture.selected = staging.highlighted.unwrap_or_else(|| document.selection.items().clone());
        if let Some(choice) = self.hovered(document, view, staging.hovering) {
            picture.hovered = choice.items(&document.tree).collect();
        }

        // These are for the status bar too.
        let triangles = |screen: &Screen| screen.statistics.map(|statistics| statistics.triangles);
        let before = (triangles(&self.screen), view.doubtful_caps);
        if self.screen.draw(scene, picture) {
            view.doubtful_caps = scene.cap_faults().len();
        }
        if before != (triangles(&self.screen), view.doubtful_caps) {
            ui.ctx().request_repaint();
        }
        self.screen.paint(ui, pointer.response.rect);

        let canvas = pointer.canvas(ui, document);
        explain_emptiness(&canvas, document);
        if !view.is_snapping {
            mark_selection(&canvas, document, view.aim);
        }
    }

    /// Paints what lies over the tools' overlays. Returns what a click on the view cube asks for.
    pub(crate) fn finish(&mut self, canvas: &Canvas, view: &View) -> Vec<Command> {
        let is_dark = canvas.ui.visuals().dark_mode;
        self.legend = view.presentation.legend.clone().map(|legend| (legend, is_dark, canvas.scale as f32));
        if let Some(legend) = &view.presentation.legend {
            paint_legend(canvas, legend);
        }
        view.pattern.paint_marks(canvas);
        self.input.paint_pivot(canvas);
        paint_axes(canvas.ui, canvas.rect, &canvas.camera);
        let mut commands = Vec::new();
        view_cube(canvas.ui, canvas.rect, &canvas.camera, &mut commands);
        commands
    }

    /// What is tinted for being under the cursor, in the view or in the tree.
    fn hovered(&self, document: &Document, view: &View, hovering: Hovering) -> Option<Choice> {
        let is_map = matches!(view.presentation.shading, Shading::Field(_) | Shading::Draft { .. });
        let spares_faces = is_map && hovering == Hovering::ExceptOnMaps;
        let in_view = view.aim.map(|aim| document.choice_of(aim.item));
        let in_view = in_view.filter(|choice| {
            !spares_faces || matches!(choice.element, Element::Edge(_) | Element::Vertex(_))
        });
        let choice = in_view.or(self.hovered_row.map(Choice::whole))?;
        // Lighting up a model's only body would tell nothing.
        let is_telling = document.bodies.len() > 1 || choice.element != Element::Body;
        (is_telling && hovering != Hovering::Never && !document.selection.contains(choice)).then_some(choice)
    }
}

fn explain_emptiness(canvas: &Canvas, document: &Document) {
    if document.bounds.is_empty() {
        let [hidden, _] = document.hidden_and_ghosted(&document.instances());
        let text = if hidden > 0 {
            "Everything is hidden. Press A to show all."
        } else {
            "Nothing in this file could be drawn."
        };
        let colour = palette(canvas.ui).weak;
        let font = FontId::proportional(15.0);
        canvas.painter.text(canvas.rect.center(), Align2::CENTER_CENTER, text, font, colour);
    }
}
