//! The 3D view: draws the scene when something has changed, and shows the picture with its overlays.

use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui_wgpu::RenderState;
use eframe::wgpu;
use egui::emath::GuiRounding;
use egui::{Align2, Color32, FontId, Rect, Role, Sense, TextureId, Ui, WidgetInfo, pos2};
use glam::{DVec3, UVec2, uvec2};
use planish_render::{
    Element, Gpu, Image, Item, Look, Projection, Renderer, Scene, Shading, Statistics, UpAxis, View,
};

use super::analysis_overlay::AnalysisOverlay;
use super::bar::context_menu;
use super::gizmo::Gizmo;
use super::overlay::Overlay;
use crate::window::action::Action;
use crate::window::document::{Choice, Up};
use crate::window::flattening::FlattenAction;
use crate::window::state::{State, Tab};
use crate::window::view::{Pointer, ViewInput, paint_axes, view_cube};
use crate::window::widgets::{palette, sentence};

pub(in crate::window) struct Viewport {
    graphics: RenderState,
    gpu: Gpu,
    renderer: Renderer,
    /// egui's name for the renderer's output, and that output.
    texture: Option<(TextureId, wgpu::TextureView)>,
    /// The scene's revision and the view that were drawn last.
    drawn: Option<(u64, View)>,
    failure: Option<String>,
    pub(super) input: ViewInput,
    overlay: Overlay,
    gizmo: Gizmo,
    analysis_overlay: AnalysisOverlay,
    pub(super) statistics: Option<Statistics>,
    /// How many cuts in the last picture have no cap, or a guessed one.
    pub(super) doubtful_caps: usize,
    /// What the last picture cost the window's thread.
    pub(super) draw_time: Duration,
    /// The point of the model under the cursor.
    pub(super) point: Option<DVec3>,
}

impl Viewport {
    pub(in crate::window) fn new(graphics: RenderState, context: egui::Context) -> Self {
        let gpu = Gpu::new(&graphics.adapter, graphics.device.clone(), graphics.queue.clone())
            .watched(move || context.request_repaint());
        Self {
            graphics,
            renderer: Renderer::new(gpu.clone()),
            gpu,
            texture: None,
            drawn: None,
            failure: None,
            input: ViewInput::default(),
            overlay: Overlay::default(),
            gizmo: Gizmo::default(),
            analysis_overlay: AnalysisOverlay::default(),
            statistics: None,
            doubtful_caps: 0,
            draw_time: Duration::ZERO,
            point: None,
        }
    }

    /// Why the device has stopped working, if it has.
    pub(in crate::window) fn graphics_loss(&self) -> Option<&str> {
        self.gpu.loss()
    }

    pub(in crate::window) fn limits(&self) -> wgpu::Limits {
        self.graphics.device.limits()
    }

    /// Frees what the last document took on the GPU.
    pub(in crate::window) fn release(&mut self) {
        if self.drawn.take().is_some() {
            self.renderer.release();
            (self.statistics, self.point) = (None, None);
        }
    }

    /// The view as it is on the screen, with its legend but no other overlay.
    pub(in crate::window) fn picture(&self) -> Result<Image, String> {
        self.renderer
            .read_image()
            .map(|image| self.analysis_overlay.stamp(image))
            .map_err(|error| error.to_string())
    }

    /// Fills the rest of `ui`. `hovered_row` is the row of the tree under the cursor.
    pub(in crate::window) fn show(
        &mut self,
        ui: &mut Ui,
        state: &mut State,
        hovered_row: Option<usize>,
        actions: &mut Vec<Action>,
    ) {
        let (tool, is_measuring) = (state.tool(), state.is_measuring());
        let tab = state.tab;
        let previewed = state.develop_preview();
        let places_seams = state.seam_tool().is_some();
        let State {
            document: Some(document),
            settings,
            analysis,
            reviewer,
            patterns,
            shaping,
            developer,
            ..
        } = state
        else {
            return;
        };
        let rect = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        let response = ui.allocate_rect(rect, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "3D view"));

        let longest_px = self.limits().max_texture_dimension_2d as f32;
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
        // A click that places a seam selects nothing.
        let mut unwanted = Vec::new();
        let asked = if places_seams { &mut unwanted } else { &mut *actions };
        let pointer = self.input.handle(&Pointer { response: &response, scale }, document, tool, asked);
        patterns.hovered_point = pointer.map(|(_, point)| point);
        let placed = patterns.hovered_point.filter(|_| places_seams && response.clicked());
        actions.extend(placed.map(|point| FlattenAction::PlaceSeam(point).into()));
        document.refine(ui.ctx());
        document.analyse(ui.ctx(), analysis, settings.unit);
        let stage = reviewer.maps.stage.as_ref();
        if let Some(stage) = stage {
            document.analysis.presentation = stage.present(settings.unit.into());
        }
        let pattern = patterns.stage.as_ref().filter(|stage| !stage.is_needless());
        if let Some(pattern) = pattern {
            document.analysis.presentation = pattern.picture().presentation();
        }
        let exhibit = shaping.exhibit(tab);
        if let Some(exhibit) = exhibit {
            document.analysis.presentation = exhibit.present(settings.unit.into());
        }
        let preview = previewed.map(|index| &developer.previews[index]);
        if let Some(preview) = preview {
            document.analysis.presentation = preview.present(settings.unit.into());
        }
        // A tint under the cursor would change the very colour that is being read off a map.
        let is_map =
            matches!(document.analysis.presentation.shading, Shading::Field(_) | Shading::Draft { .. });
        let tints = |choice: &Choice| {
            !is_map || is_measuring || matches!(choice.element, Element::Edge(_) | Element::Vertex(_))
        };
        let hovered = pointer.map(|(choice, _)| choice).filter(tints).or(hovered_row.map(Choice::whole));

        let mut view = View::new(*document.navigation.camera());
        view.look = if ui.visuals().dark_mode { Look::DARK } else { Look::LIGHT };
        (view.look.edges, view.look.triangles) =
            (settings.edges, analysis.triangles || (exhibit.is_some() && tab == Tab::Mesh));
        view.shading = document.analysis.presentation.shading.clone();
        view.look.line_width_px *= scale.max(1.0);
        view.selected =
            if is_measuring { &document.measuring.tinted } else { document.selection.items() }.clone();
        // Lighting up a model's only body would tell nothing.
        let telling = |choice: &Choice| document.bodies.len() > 1 || *choice != Choice::whole(choice.row);
        if let Some(choice) = hovered.filter(telling).filter(|&choice| !document.selection.contains(choice)) {
            view.hovered = choice.items(&document.tree).collect::<Arc<[Item]>>();
        }
        if stage.is_some() || exhibit.is_some() {
            (view.selected, view.hovered) = Default::default();
        }
        if preview.is_some() && developer.is_of(&view.selected) {
            view.selected = Arc::default();
        }
        // The status bar was laid out before this, so it needs another frame to catch up.
        let point = pointer.map(|(_, point)| point);
        let scene = exhibit
            .map(|exhibit| &exhibit.scene)
            .or(stage.map(|stage| &stage.scene))
            .or(pattern.map(|pattern| &pattern.scene));
        let scene = preview.map(|preview| &preview.scene).or(scene);
        if self.draw(scene.unwrap_or(&document.scene), view)
            | (std::mem::replace(&mut self.point, point) != point)
        {
            ui.ctx().request_repaint();
        }

        match (&self.failure, &self.texture) {
            (None, Some((texture, _))) => {
                ui.painter().image(
                    *texture,
                    rect,
                    Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
                    Color32::WHITE,
                );
            }
            (failure, _) => {
                ui.put(rect.shrink(40.0), egui::Label::new(sentence(failure.as_deref().unwrap_or_default())));
            }
        }
        if document.bounds.is_empty() {
            let all_hidden = document.hidden_and_ghosted(&document.instances())[0] > 0;
            let text = if all_hidden {
                "Everything is hidden. Press A to show all."
            } else {
                "Nothing in this file could be drawn."
            };
            ui.painter().text(
                rect.center(),
                Align2::CENTER_CENTER,
                text,
                FontId::proportional(15.0),
                palette(ui).weak,
            );
        }
        let camera = &{ *document.navigation.camera() };
        self.analysis_overlay.show(ui, &response, scale, state);
        self.overlay.paint(ui, &response, scale, state, self.input.aim, actions);
        self.input.paint_pivot(ui, &Pointer { response: &response, scale }, camera);
        super::markers::markers(ui, &response, scale, state, actions);
        super::develop::overlay(ui, &response, scale, state);
        super::pattern::overlay(ui, &response, scale, state);
        super::handles::show(ui, &response, scale, state, actions);
        self.gizmo.show(ui, &response, scale, state, actions);
        paint_axes(ui, rect, camera);
        view_cube(ui, rect, camera, actions);
        response.context_menu(|ui| context_menu(ui, state, actions));
    }

    /// Draws the scene unless the picture already shows it. Says whether the statistics changed.
    fn draw(&mut self, scene: &Scene, view: View) -> bool {
        if self
            .drawn
            .as_ref()
            .is_some_and(|(revision, drawn)| *revision == scene.revision() && *drawn == view)
        {
            return false;
        }
        let started = Instant::now();
        let result = self.renderer.draw(scene, &view);
        self.draw_time = started.elapsed();
        self.drawn = Some((scene.revision(), view));
        self.failure = result.as_ref().err().map(ToString::to_string);

        let known = self.texture.as_ref().map(|(_, output)| output);
        if let Some(output) = self.renderer.output().filter(|&output| Some(output) != known) {
            let mut egui = self.graphics.renderer.write();
            if let Some((earlier, _)) = self.texture.take() {
                egui.free_texture(&earlier);
            }
            let id = egui.register_native_texture(&self.graphics.device, output, wgpu::FilterMode::Nearest);
            self.texture = Some((id, output.clone()));
        }
        let caps_before = std::mem::replace(&mut self.doubtful_caps, scene.cap_faults().len());
        let shown = |statistics: Option<Statistics>| statistics.map(|statistics| statistics.triangles);
        shown(std::mem::replace(&mut self.statistics, result.ok())) != shown(self.statistics)
            || caps_before != self.doubtful_caps
    }
}
