//! The parts of the window, and how actions and finished jobs pass between them.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Id, ThemePreference, ViewportCommand};
use planish_exchange::ReadOptions;

use super::action::{Action, Dialog};
use super::exports::Exports;
use super::files::{Browser, Purpose};
use super::inspector::{Inspector, InspectorAction};
use super::options::OptionKeeper;
use super::saving::{Leaving, Saver};
use super::toolbox::Toolbox;
use crate::window::document::{
    Arrival, Command, DEMOS, Document, SettingsFile, Shown, Source, Theme, Workspace,
};
use crate::window::tools::{Context, Request, Tool};
use crate::window::view::View;

pub(super) struct State {
    pub(super) workspace: Workspace,
    pub(super) view: View,
    pub(super) tools: Toolbox,
    pub(super) inspector: Inspector,
    pub(super) saver: Saver,
    pub(super) browser: Browser,
    pub(super) exports: Exports,
    pub(super) dialog: Option<Dialog>,
    /// The demonstration whose caption is shown, by its index in the gallery.
    pub(super) demo: Option<usize>,
    /// Where the view's picture is to be saved at the end of this frame.
    pub(super) picture_wanted: Option<PathBuf>,
    options: OptionKeeper,
    settings_file: SettingsFile,
}

pub(super) fn search_id() -> Id {
    Id::unique("tree search")
}

impl State {
    pub(super) fn new(
        context: egui::Context,
        read_options: ReadOptions,
        mut settings_file: SettingsFile,
    ) -> Self {
        let mut workspace = Workspace::new(context, read_options, settings_file.beside("recovery"));
        match settings_file.load() {
            Ok(settings) => workspace.settings = settings,
            Err(detail) => workspace.fail("Could not read the settings", detail),
        }
        let mut state = Self {
            options: OptionKeeper::default(),
            saver: Saver::new(&workspace),
            workspace,
            view: View::default(),
            tools: Toolbox::new(),
            inspector: Inspector::default(),
            browser: Browser::default(),
            exports: Exports::default(),
            dialog: None,
            demo: None,
            picture_wanted: None,
            settings_file,
        };
        state.options.restore(&mut state.tools, &mut state.view, &state.workspace.settings);
        state.apply_theme();
        state
    }

    pub(super) fn apply_theme(&self) {
        self.workspace.context.set_theme(match self.workspace.settings.theme {
            Theme::System => ThemePreference::System,
            Theme::Light => ThemePreference::Light,
            Theme::Dark => ThemePreference::Dark,
        });
    }

    pub(super) fn save_settings(&mut self) {
        self.options.note(&mut self.tools, &mut self.view, &mut self.workspace);
        // A slider that is being dragged would have the file written in every frame.
        let is_dragging = self.workspace.context.input(|input| input.pointer.any_down());
        if !is_dragging && let Err(message) = self.settings_file.save(&self.workspace.settings) {
            self.workspace.notice = Some(message);
        }
    }

    /// Whether something must be answered before any key is taken.
    pub(super) fn is_asking(&self) -> bool {
        self.dialog.is_some()
            || self.browser.typing.is_some()
            || self.saver.prompt.is_some()
            || !self.workspace.errors.is_empty()
    }

    /// Lets a function call the tools, if a model is open, and returns what they ask for.
    pub(super) fn ask_tools(&mut self, ask: impl FnOnce(&mut Toolbox, &mut Context)) -> Vec<Action> {
        let cx = Context::new(&self.workspace, &mut self.view, self.tools.active, self.inspector.is_open);
        let Some(mut cx) = cx else { return Vec::new() };
        ask(&mut self.tools, &mut cx);
        cx.requests.into_iter().map(Action::from).collect()
    }

    /// Calls each tool, and does what they ask for.
    fn tell_tools(&mut self, tell: impl FnMut(&mut dyn Tool, &mut Context)) {
        let actions = self.ask_tools(|tools, cx| tools.each(cx, tell));
        self.apply_all(actions);
    }

    /// What the tools would do for Escape.
    pub(super) fn escapes(&mut self) -> Vec<Action> {
        self.ask_tools(|tools, cx| tools.read(cx, |tool, cx| cx.requests.extend(tool.escape(cx))))
    }

    /// The active tool's pattern.
    pub(super) fn pattern(&self) -> Option<&Arc<Shown>> {
        self.workspace.document.as_ref()?.patterns.get(self.tools.active)
    }

    /// The tool that runs the demonstration, and the length that its slider stands for.
    pub(super) fn demo_length(&mut self) -> Option<(&'static str, &mut Option<f64>)> {
        let show = DEMOS[self.demo?].show;
        self.tools.iter_mut().find_map(|tool| Some((tool.tab().name, tool.demo_length(show)?)))
    }

    pub(super) fn apply_all(&mut self, actions: impl IntoIterator<Item = impl Into<Action>>) {
        actions.into_iter().for_each(|action| self.apply(action.into()));
    }

    fn apply(&mut self, action: Action) {
        let workspace = &mut self.workspace;
        match action {
            Action::Request(request) => self.meet(request),
            Action::Enter(name) => {
                self.tools.active = name;
                let actions = self.ask_tools(|tools, cx| tools.active_mut().enter(cx));
                self.apply_all(actions);
            }
            Action::Leave(leaving) => {
                if !self.holds_back(&leaving) {
                    self.leave(leaving);
                }
            }
            Action::CancelLoading => workspace.loading = None,
            Action::Browse(purpose) => self.browser.ask(purpose, self.saver.proposed_path(), workspace),
            Action::TypePathToOpen => self.browser.ask_by_typing(Purpose::Open, workspace),
            Action::TypePathInstead => self.browser.give_up(workspace),
            Action::Save(action) => {
                self.saver.apply(action, workspace).into_iter().for_each(|next| self.leave(next))
            }
            Action::SavePicture(path) => self.picture_wanted = Some(path),
            Action::ExportPattern(path, format) => {
                if let (Some(document), Some(shown)) = (&self.workspace.document, self.pattern()) {
                    let pattern = (shown.clone(), self.view.pattern.options.drawing.clone());
                    let started =
                        self.exports.pattern(&self.workspace.context, document, pattern, path, format);
                    self.workspace.errors.extend(started.err());
                }
            }
            Action::Set(setting) => {
                setting.apply(&mut workspace.settings);
                self.apply_theme();
            }
            Action::SetPicking(picking) => {
                self.view.picking = picking;
                if self.tools.is_snapping() {
                    self.tools.return_to_first();
                }
            }
            Action::Search => {
                // A demonstration has no tree to search.
                self.demo = None;
                workspace.context.memory_mut(|memory| memory.request_focus(search_id()));
            }
            Action::Play => self.view.pattern.play(),
            Action::Inspector(action) => self.inspector.apply(action, workspace),
            Action::Slide(mm) => self.demo_length().into_iter().for_each(|(_, length)| *length = Some(mm)),
            Action::LeaveDemo => self.demo = None,
            Action::Show(dialog) => self.dialog = Some(dialog),
        }
    }

    fn meet(&mut self, request: Request) {
        match request {
            Request::Command(Command::ClearSelection)
                if let escapes = self.escapes()
                    && !escapes.is_empty() =>
            {
                self.apply_all(escapes)
            }
            Request::Command(command) => self.workspace.obey(command),
            Request::Call(call) => {
                let actions = self.ask_tools(|tools, cx| tools.run(&call, cx));
                self.apply_all(actions);
            }
            Request::ShowPage(name) => self.tools.active = name,
            Request::LeavePage => self.tools.return_to_first(),
            Request::Browse(errand) => self.apply(Action::Browse(Purpose::Tool(errand))),
            Request::ShowRecord(id) => self.apply(Action::Inspector(InspectorAction::GoTo(id))),
            Request::ToggleRecords => self.apply(Action::Inspector(InspectorAction::Toggle)),
            Request::SaveAs => self.saver.ask_where(&self.workspace, None),
            Request::ExportMesh(meshing) => self.saver.ask_where(&self.workspace, Some(meshing)),
            Request::ExportPattern(format) => self.apply(Action::Browse(Purpose::Pattern(format))),
            Request::ReadIn(file, unit) => self.apply(Action::Leave(Leaving::ReadIn(file, unit))),
        }
    }

    /// See [`Saver::holds_back`]. Its question takes the place of any dialog.
    pub(super) fn holds_back(&mut self, leaving: &Leaving) -> bool {
        let waits = self.saver.holds_back(leaving, &self.workspace);
        if self.saver.prompt.is_some() {
            self.dialog = None;
            self.browser.typing = None;
        }
        waits
    }

    fn leave(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::Open(sources) => self.workspace.open(sources, None),
            Leaving::Reload => self.workspace.reload(None),
            Leaving::ReadIn(file, unit) => self.workspace.reload(Some((file, unit))),
            Leaving::Close => {
                self.workspace.close();
                self.begin();
            }
            Leaving::Quit => self.workspace.context.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    /// Takes in the results of jobs that have ended.
    pub(super) fn poll(&mut self) {
        match self.workspace.arrival() {
            Some(Arrival::Opened) => self.begin(),
            Some(Arrival::Reloaded(earlier)) => {
                self.saver.begin(&self.workspace);
                self.follow(earlier);
                if self.workspace.document.as_ref().is_some_and(|document| document.demo().is_some()) {
                    self.begin_tools();
                }
            }
            Some(Arrival::Edited(earlier)) => self.follow(earlier),
            Some(Arrival::Shapeless(path)) => {
                self.begin();
                self.inspector = Inspector::of_shapeless(path, &self.workspace);
            }
            None => {}
        }
        self.workspace.poll_insertion();
        match self.browser.answer(&self.workspace) {
            Some((Purpose::Open, paths)) => {
                self.apply(Action::Leave(Leaving::Open(paths.into_iter().map(Source::File).collect())))
            }
            Some((purpose, mut paths)) => {
                self.apply_all(paths.pop().map(|path| Action::with_path(purpose, path)))
            }
            None => {}
        }
        let news = self.exports.poll();
        self.apply_all(news);
        let next = self.saver.poll(&mut self.workspace);
        self.apply_all(next.map(Action::Leave));
        self.workspace.watch(self.saver.progress().is_some());
        self.inspector.poll(&self.workspace);
        self.tell_tools(|tool, cx| tool.poll(cx));
        let Workspace { context, document, .. } = &self.workspace;
        let commands = self.view.pattern.follow(context, document.as_ref(), self.tools.active);
        self.apply_all(commands);
    }

    /// Starts afresh with another model, or with none.
    fn begin(&mut self) {
        self.saver.begin(&self.workspace);
        self.inspector = Inspector::default();
        self.view.forget();
        self.tools.iter_mut().for_each(Tool::forget);
        self.options.restore(&mut self.tools, &mut self.view, &self.workspace.settings);
        self.tools.return_to_first();
        self.begin_tools();
    }

    fn begin_tools(&mut self) {
        self.tell_tools(|tool, cx| tool.begin(cx));
        let source = self.workspace.document.as_ref().map(|document| &document.files[0].source);
        self.demo = if let Some(&Source::Demo(index)) = source { Some(index) } else { None };
        self.apply_all(self.demo.map(|index| Action::Slide(DEMOS[index].start_mm)));
    }

    fn follow(&mut self, earlier: Box<Document>) {
        self.view.leave_document();
        self.tell_tools(|tool, cx| tool.follow(&earlier, cx));
        self.workspace.discard(Some(earlier));
    }
}
