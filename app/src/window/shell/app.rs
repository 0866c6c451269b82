//! One frame: gather input and finished jobs, lay out the panels, apply the actions.

use std::path::PathBuf;
use std::time::Duration;

use egui::{CentralPanel, Frame, Margin, Panel, Ui, Vec2, ViewportCommand};
use planish_exchange::ReadOptions;

use super::action::Action;
use super::bar::bar;
use super::dialogs::dialogs;
use super::gallery::caption;
use super::graphics::longest_side;
use super::model_view::model_view;
use super::page::page;
use super::records::records;
use super::saving::Leaving;
use super::start::start;
use super::state::State;
use super::status::status;
use super::tree::tree;
use super::{offers, rail};
use crate::window::document::{Command, SettingsFile, Source, Workspace};
use crate::window::tools::{Offer, Request};
use crate::window::view::{PatternPanel, PatternWish, Viewport};
use crate::window::widgets::theme;

/// A job that began in an earlier system window wakes that one when it ends, and not this.
const LOOK_FOR_OLD_JOBS: Duration = Duration::from_secs(1);

/// The application, as eframe runs it.
pub struct Window {
    state: State,
    viewport: Viewport,
    pattern_panel: PatternPanel,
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
        state.workspace.open(files.into_iter().map(Source::File).collect(), unit);
        Ok(Self {
            state,
            viewport,
            pattern_panel: PatternPanel::default(),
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
        self.state.workspace.context = creation.egui_ctx.clone();
        self.state.apply_theme();
        self.title.clear();
        self.longest_side = f32::INFINITY;
        self.has_moved = true;
        if let Some(cause) = lost.screen.graphics_loss() {
            let detail =
                format!("The window was opened anew, and nothing is lost. The graphics driver says: {cause}");
            self.state.workspace.fail("The graphics device stopped working", detail);
        }
        Ok(())
    }

    /// In the system's points.
    pub(super) fn size(&self) -> Vec2 {
        self.state.workspace.context.viewport_rect().size() * self.state.workspace.context.zoom_factor()
    }

    /// Waits for the files that are being written, as the program is about to end. Returns what the user has
    /// to be told.
    pub(super) fn finish_writing(&mut self) -> Vec<String> {
        let State { exports, saver, workspace, .. } = &mut self.state;
        exports.finish().into_iter().chain(saver.finish_snapshot(&mut workspace.editor)).collect()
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
            self.state.workspace.notice =
                Some(format!("This graphics device draws windows of up to {pixels} pixels"));
        }
    }

    /// Asks for typed paths, as on a desktop that has no file dialog.
    #[must_use]
    pub fn without_system_dialogs(mut self) -> Self {
        self.state.browser.lacks_system_dialogs = true;
        self
    }

    /// What the title bar says. It begins with `*` while there are changes that are not saved.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Starts writing the picture that has just been drawn, if that was asked for.
    fn save_picture(&mut self) {
        let State { picture_wanted, exports, workspace, .. } = &mut self.state;
        if let (Some(path), Some(document)) = (picture_wanted.take(), &workspace.document) {
            let started = exports.picture(&workspace.context, document, self.viewport.picture(), path);
            workspace.errors.extend(started.err());
        }
    }

    fn lay_out(&mut self, ui: &mut Ui, offers: &[Offer<Action>], actions: &mut Vec<Action>) {
        let state = &mut self.state;
        Panel::top("bar").frame(frame(ui, 8, 5)).show(ui, |ui| bar(ui, &state.workspace, offers, actions));
        Panel::bottom("status")
            .frame(frame(ui, 10, 2))
            .show(ui, |ui| status(ui, state, &self.viewport, actions));
        if state.workspace.document.is_some() {
            self.lay_out_model(ui, offers, actions);
        } else if state.inspector.is_open {
            self.viewport.screen.release();
            CentralPanel::no_frame().frame(frame(ui, 12, 6)).show(ui, |ui| records(ui, state, actions));
        } else {
            self.viewport.screen.release();
            CentralPanel::no_frame().show(ui, |ui| start(ui, state, actions));
        }
        dialogs(ui.ctx(), &mut self.state, offers, actions);
    }

    /// The panels round an open model, from the outside inwards.
    fn lay_out_model(&mut self, ui: &mut Ui, offers: &[Offer<Action>], actions: &mut Vec<Action>) {
        let state = &mut self.state;
        let [bare, padded] = [frame(ui, 0, 0), frame(ui, 12, 6)];
        let width = ui.available_width();
        let panel = Panel::right("rail").frame(bare).resizable(false).exact_size(rail::WIDTH);
        panel.show(ui, |ui| rail::rail(ui, state, actions));
        if state.inspector.is_open {
            let panel = Panel::bottom("records").frame(padded).resizable(true).default_size(270.0);
            panel
                .size_range(120.0..=0.7 * ui.available_height().max(200.0))
                .show(ui, |ui| records(ui, state, actions));
        }
        // A demonstration's tree tells nothing until something is added to it.
        let shows_tree = state.demo.is_none() || state.workspace.editor.is_dirty();
        self.viewport.hovered_row =
            state.workspace.document.as_mut().filter(|_| shows_tree).and_then(|document| {
                let widest = (width - 680.0).min(0.36 * width).max(150.0);
                let panel = Panel::left("tree").frame(bare).default_size((0.19 * width).min(280.0));
                panel.size_range(150.0..=widest).show(ui, |ui| tree(ui, document, offers, actions)).inner
            });
        let panel = Panel::right("tools").frame(bare).default_size(284.0);
        let panel = panel.size_range(250.0..=(0.36 * width).max(284.0));
        panel.show(ui, |ui| actions.extend(state.ask_tools(|tools, cx| page(ui, tools.active_mut(), cx))));
        if state.demo.is_some() {
            Panel::top("caption").frame(padded).show(ui, |ui| caption(ui, state, actions));
        }
        if state.view.pattern.picture.is_some() {
            let height = ui.available_height().max(200.0);
            let panel = Panel::bottom("pattern").frame(bare).resizable(true).default_size(0.48 * height);
            let on_model = state.view.aim.map(|aim| aim.at);
            let show = |ui: &mut Ui| {
                self.pattern_panel.show(ui, &mut state.view.pattern, on_model, state.workspace.settings.unit)
            };
            match panel.size_range(90.0..=(height - 150.0).max(90.0)).show(ui, show).inner {
                Some(PatternWish::Close) => {
                    actions.push(Command::SetPattern(state.tools.active, None).into())
                }
                Some(PatternWish::Export(format)) => actions.push(Request::ExportPattern(format).into()),
                None => {}
            }
        }
        CentralPanel::no_frame().show(ui, |ui| model_view(ui, &mut self.viewport, state, offers, actions));
    }
}

fn frame(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(x, y))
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
        if context.input(|input| input.viewport().close_requested()) && self.state.holds_back(&Leaving::Quit)
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            context.send_viewport_cmd(ViewportCommand::Minimized(false));
            context.send_viewport_cmd(ViewportCommand::Focus);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        self.keep_drawable(&context);

        let mut actions = Vec::new();
        let offers = offers::list(&mut self.state);
        if !self.state.is_asking() {
            actions.extend(offers::pressed(&context, &offers, self.typing));
        }
        let dropped: Vec<Source> = context.input(|input| {
            input.raw.dropped_files.iter().map(|file| Source::File(file.path().into())).collect()
        });
        if !dropped.is_empty() {
            actions.push(Action::Leave(Leaving::Open(dropped)));
        }

        self.lay_out(ui, &offers, &mut actions);

        if !actions.is_empty() || context.input(|input| input.pointer.any_click()) {
            self.state.workspace.notice = None;
            context.request_repaint();
        }
        self.state.apply_all(actions);
        self.save_picture();
        self.state.save_settings();
        self.typing = context.text_edit_focused();

        let Workspace { editor, document, .. } = &self.state.workspace;
        let mark = if editor.is_dirty() { "*" } else { "" };
        let title =
            document.as_ref().map_or("Planish".into(), |open| format!("{mark}{} – Planish", open.title()));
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
