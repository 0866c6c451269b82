//! One frame: gather input and finished jobs, lay out the panels, apply the actions.

use std::path::PathBuf;
use std::time::Duration;

use egui::{CentralPanel, Frame, Margin, Panel, Ui, Vec2, ViewportCommand};
use planish_exchange::ReadOptions;

use super::action::{self, Action};
use super::files::Purpose;
use super::graphics::longest_side;
use super::panels;
use super::state::State;
use crate::window::document::{Command, SettingsFile, Source};
use crate::window::view::{PatternPanel, PatternWish, Viewport};
use crate::window::widgets::theme;

/// A job that began in an earlier system window wakes that one when it ends, and not this.
const LOOK_FOR_OLD_JOBS: Duration = Duration::from_secs(1);

/// The application, as eframe runs it.
pub struct Window {
    state: State,
    viewport: Viewport,

    pattern_view: PatternPanel,
    title: String,
    /// Whether a text field had the keys in the last frame. Escape takes them from it before a frame begins.
    typing: bool,
    /// The longest side, in points, that the system was told to allow the window.
    longest_side: f32,
    /// Whether this is not the first system window.
    has_moved: bool,
}

impl Window {
    /// Starts loading `files`. Settings are kept at `settings_path`, or nowhere.
    pub fn new(
        creation: &eframe::CreationContext<'_>,
        files: Vec<PathBuf>,
        mut options: ReadOptions,
        settings_path: Option<PathBuf>,
    ) -> Result<Self, String> {
        let viewport = prepare(creation)?;
        // A unit is about the files that it was given with, and no others.
        let unit = options.unit.take();
        let mut state = State::new(creation.egui_ctx.clone(), options, SettingsFile::at(settings_path));
        state.open(files.into_iter().map(Source::File).collect(), unit);
        Ok(Self {
            state,
            viewport,

            pattern_view: PatternPanel::default(),
            title: String::new(),
            typing: false,
            longest_side: f32::INFINITY,
            has_moved: false,
        })
    }

    /// Why the graphics device stopped working, if it has. The system window then closes without a question,
    /// and the work goes on in another: see [`Self::move_to`].
    pub fn graphics_loss(&self) -> Option<&str> {
        self.viewport.screen.graphics_loss()
    }

    /// Goes on in another system window, with the same document, history and tools.
    pub fn move_to(&mut self, creation: &eframe::CreationContext<'_>) -> Result<(), String> {
        let lost = std::mem::replace(&mut self.viewport, prepare(creation)?);
        self.state.move_to(creation.egui_ctx.clone());
        self.title.clear();
        self.longest_side = f32::INFINITY;
        self.has_moved = true;
        if let Some(cause) = lost.screen.graphics_loss() {
            let detail =
                format!("The window was opened anew, and nothing is lost. The graphics driver says: {cause}");
            self.state.fail("The graphics device stopped working", detail);
        }
        Ok(())
    }

    /// In the system's points.
    pub(super) fn size(&self) -> Vec2 {
        self.state.context.viewport_rect().size() * self.state.context.zoom_factor()
    }

    /// Waits for the files that are being written, as the program is about to end. Returns what the user has
    /// to be told.
    pub(super) fn finish_writing(&mut self) -> Vec<String> {
        self.state.finish_writing()
    }

    /// A window with more pixels than the device's largest texture cannot be drawn.
    fn keep_drawable(&mut self, context: &egui::Context) {
        let longest = longest_side(&self.viewport.screen.limits(), context.pixels_per_point());
        if std::mem::replace(&mut self.longest_side, longest) != longest {
            context.send_viewport_cmd(ViewportCommand::MaxInnerSize(Vec2::splat(longest)));
        }
        let size = context.viewport_rect().size();
        if size.max_elem() > longest + 1.0 {
            context.send_viewport_cmd(ViewportCommand::Fullscreen(false));
            context.send_viewport_cmd(ViewportCommand::Maximized(false));
            context.send_viewport_cmd(ViewportCommand::InnerSize(size.min(Vec2::splat(longest))));
            let pixels = self.viewport.screen.limits().max_texture_dimension_2d;
            self.state.notice = Some(format!("This graphics device draws windows of up to {pixels} pixels"));
        }
    }

    /// Asks for typed paths, as on a desktop that has no file dialog.
    #[must_use]
    pub fn without_system_dialogs(mut self) -> Self {
        self.state.system_dialogs = false;
        self
    }

    /// What the title bar says. It begins with `*` while there are changes that are not saved.
    pub fn title(&self) -> &str {
        &self.title
    }

    fn lay_out(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let state = &mut self.state;
        let frame =
            |x: i8, y: i8| Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(x, y));
        let (bar, status, side, records) = (frame(8, 5), frame(10, 2), frame(0, 0), frame(12, 6));
        Panel::top("bar").frame(bar).show(ui, |ui| panels::bar(ui, state, actions));
        Panel::bottom("status")
            .frame(status)
            .show(ui, |ui| panels::status(ui, state, &self.viewport, actions));

        let width = ui.available_width();
        if state.document.is_some() {
            let rail = Panel::right("rail").frame(side).resizable(false).exact_size(panels::RAIL_WIDTH);
            rail.show(ui, |ui| panels::rail(ui, state, actions));
            if state.inspector.is_open {
                let panel = Panel::bottom("records").frame(records).resizable(true).default_size(270.0);
                panel
                    .size_range(120.0..=0.7 * ui.available_height().max(200.0))
                    .show(ui, |ui| panels::records(ui, state, actions));
            }
            // A demonstration's tree tells nothing until something is added to it.
            let shows_tree = state.demo.is_none() || state.editor.is_dirty();
            let widest = (width - 680.0).min(0.36 * width).max(150.0);
            let tree = Panel::left("tree")
                .frame(side)
                .default_size((0.19 * width).min(280.0))
                .size_range(150.0..=widest);
            self.viewport.hovered_row =
                shows_tree.then(|| tree.show(ui, |ui| panels::tree(ui, state, actions)).inner).flatten();
            let tools = Panel::right("tools")
                .frame(side)
                .default_size(284.0)
                .size_range(250.0..=(0.36 * width).max(284.0));
            tools.show(ui, |ui| panels::tools(ui, state, actions));
            if state.demo.is_some() {
                Panel::top("caption").frame(records).show(ui, |ui| panels::caption(ui, state, actions));
            }
            if state.view.pattern.picture.is_some() {
                let height = ui.available_height().max(200.0);
                let panel = Panel::bottom("pattern").frame(side).resizable(true).default_size(0.48 * height);
                let on_model = state.view.aim.map(|aim| aim.at);
                let panel = panel.size_range(90.0..=(height - 150.0).max(90.0));
                actions.extend(
                    panel
                        .show(ui, |ui| {
                            self.pattern_view.show(ui, &mut state.view.pattern, on_model, state.settings.unit)
                        })
                        .inner
                        .map(|wish| match wish {
                            PatternWish::Close => Command::SetPattern(state.tab, None).into(),
                            PatternWish::Export(format) => Action::Browse(Purpose::Pattern(format)),
                        }),
                );
            }
            CentralPanel::no_frame()
                .show(ui, |ui| panels::model_view(ui, &mut self.viewport, state, actions));
        } else {
            self.viewport.screen.release();
            if state.inspector.is_open {
                CentralPanel::no_frame().frame(records).show(ui, |ui| panels::records(ui, state, actions));
            } else {
                CentralPanel::no_frame().show(ui, |ui| panels::start(ui, state, actions));
            }
        }
        panels::dialogs(ui.ctx(), state, actions);
    }
}

fn prepare(creation: &eframe::CreationContext<'_>) -> Result<Viewport, String> {
    let graphics = creation.wgpu_render_state.clone().ok_or("wgpu did not start")?;
    theme::install(&creation.egui_ctx);
    Ok(Viewport::new(graphics, creation.egui_ctx.clone()))
}

impl eframe::App for Window {
    /// All that must go on while the window is minimised or covered, when `ui` is not called.
    fn logic(&mut self, context: &egui::Context, _frame: &mut eframe::Frame) {
        if self.graphics_loss().is_some() {
            return context.send_viewport_cmd(ViewportCommand::Close);
        }
        if self.has_moved {
            context.request_repaint_after(LOOK_FOR_OLD_JOBS);
        }
        self.state.poll();
        if context.input(|input| input.viewport().close_requested()) && self.state.holds_back(&Action::Quit) {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            context.send_viewport_cmd(ViewportCommand::Minimized(false));
            context.send_viewport_cmd(ViewportCommand::Focus);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        self.keep_drawable(&context);

        let mut actions = Vec::new();
        self.state.list_offers();
        if self.state.dialog.is_none() && self.state.errors.is_empty() && self.state.editor.prompt.is_none() {
            actions.extend(action::pressed(&context, self.typing).filter(|action| self.state.allows(action)));
            actions.extend(action::offered_keys(&context, self.typing, &self.state.offers));
        }
        let dropped: Vec<Source> = context.input(|input| {
            input.raw.dropped_files.iter().map(|file| Source::File(file.path().into())).collect()
        });
        if !dropped.is_empty() {
            actions.push(Action::Open(dropped));
        }

        self.lay_out(ui, &mut actions);

        for action in actions {
            self.state.apply(action);
            context.request_repaint();
        }
        if let Some(path) = self.state.picture_wanted.take() {
            self.state.save_picture(self.viewport.picture(), path);
        }
        self.state.save_settings();
        self.typing = context.text_edit_focused();

        let mark = if self.state.editor.is_dirty() { "*" } else { "" };
        let title = self
            .state
            .document
            .as_ref()
            .map_or("Planish".into(), |document| format!("{mark}{} – Planish", document.title()));
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        // egui's painter panics when it has shapes to send to a lost device.
        if self.graphics_loss().is_some() {
            context.graphics_mut(|shapes| *shapes = Default::default());
        }
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }
}
