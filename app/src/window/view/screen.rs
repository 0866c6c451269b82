//! The renderer, and the texture through which egui shows its picture.

use std::time::{Duration, Instant};

use eframe::egui_wgpu::RenderState;
use eframe::wgpu;
use egui::{Color32, Label, Rect, TextureId, Ui, pos2};
use planish_render::{Gpu, Image, Renderer, Scene, Statistics, View};

use crate::window::widgets::sentence;

pub(crate) struct Screen {
    graphics: RenderState,
    gpu: Gpu,
    renderer: Renderer,
    /// egui's name for the renderer's output, and that output.
    texture: Option<(TextureId, wgpu::TextureView)>,
    /// The scene's revision and the view that were drawn last.
    drawn: Option<(u64, View)>,
    failure: Option<String>,
    pub(crate) statistics: Option<Statistics>,
    /// What the last picture cost the window's thread.
    pub(crate) draw_time: Duration,
}

impl Screen {
    pub(super) fn new(graphics: RenderState, context: egui::Context) -> Self {
        let gpu = Gpu::new(&graphics.adapter, graphics.device.clone(), graphics.queue.clone())
            .watched(move || context.request_repaint());
        Self {
            graphics,
            renderer: Renderer::new(gpu.clone()),
            gpu,
            texture: None,
            drawn: None,
            failure: None,
            statistics: None,
            draw_time: Duration::ZERO,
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
    pub(crate) fn release(&mut self) {
        if self.drawn.take().is_some() {
            self.renderer.release();
            self.statistics = None;
        }
    }

    pub(super) fn read_image(&self) -> Result<Image, String> {
        self.renderer.read_image().map_err(|error| error.to_string())
    }

    /// Draws the scene unless the picture already shows it. Says whether it did.
    pub(super) fn draw(&mut self, scene: &Scene, view: View) -> bool {
        let wanted = (scene.revision(), view);
        if self.drawn.as_ref() == Some(&wanted) {
            return false;
        }
        let started = Instant::now();
        let result = self.renderer.draw(scene, &wanted.1);
        self.draw_time = started.elapsed();
        self.drawn = Some(wanted);
        self.failure = result.as_ref().err().map(ToString::to_string);
        self.statistics = result.ok();

        // The renderer makes a new output whenever the view changes size.
        let known = self.texture.as_ref().map(|(_, output)| output);
        if let Some(output) = self.renderer.output().filter(|&output| Some(output) != known) {
            let mut egui = self.graphics.renderer.write();
            if let Some((earlier, _)) = self.texture.take() {
                egui.free_texture(&earlier);
            }
            let id = egui.register_native_texture(&self.graphics.device, output, wgpu::FilterMode::Nearest);
            self.texture = Some((id, output.clone()));
        }
        true
    }

    /// Shows the picture, or why there is none.
    pub(super) fn paint(&self, ui: &mut Ui, rect: Rect) {
        if let (None, Some((texture, _))) = (&self.failure, &self.texture) {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            ui.painter().image(*texture, rect, whole, Color32::WHITE);
        } else {
            ui.put(rect.shrink(40.0), Label::new(sentence(self.failure.as_deref().unwrap_or_default())));
        }
    }
}
