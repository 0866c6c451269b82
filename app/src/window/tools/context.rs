//! What a tool may read, and how it asks for all that it may not do itself.

use std::any::{Any, TypeId};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use egui::Ui;
use planish_edit::Edited;
use planish_exchange::{Format, LengthUnit, ReadOptions};
use planish_flatten::PatternFormat;
use planish_model::{Model, Progress, SourceId};

use crate::meshers::Meshing;
use crate::window::document::{Change, Command, Commit, Document, Editor, Job, Message, Shown, Workspace};
use crate::window::view::View;
use crate::window::widgets::{Unit, named_button};

/// What a tool asks of the shell. Requests are met in order, once the tool has returned.
#[derive(Clone)]
pub(crate) enum Request {
    Command(Command),
    Call(Call),
    /// Makes the tool of this name active.
    ShowPage(&'static str),
    /// Goes back to the first tool.
    LeavePage,
    /// Asks the user for a path.
    Browse(Errand),
    /// Opens the record browser at a record.
    ShowRecord(SourceId),
    ToggleRecords,
    /// Asks where to save the model.
    SaveAs,
    /// Asks where to save triangles that are made like this.
    ExportMesh(Meshing),
    /// Asks where to save the active tool's pattern.
    ExportPattern(PatternFormat),
    /// Reads an open file again, by its index, with its numbers in this unit or in its own.
    ReadIn(usize, Option<LengthUnit>),
}

/// What a path is wanted for.
#[derive(Clone, Copy)]
pub(crate) struct Errand {
    pub(crate) title: &'static str,
    /// The caption of the button that accepts the path.
    pub(crate) verb: &'static str,
    /// What the files that suit are called, and their extensions.
    pub(crate) kind: &'static str,
    pub(crate) extensions: fn() -> Vec<&'static str>,
    /// For a file that is to be written: the extension to suggest.
    pub(crate) writes: Option<&'static str>,
    /// What is done with the path.
    pub(crate) then: fn(PathBuf) -> Request,
}

/// The extensions of the formats that pass a test.
pub(crate) fn extensions_of(test: fn(&Format) -> bool) -> Vec<&'static str> {
    Format::all().filter(|format| test(format)).flat_map(|format| format.extensions()).collect()
}

/// A function to be run on the tool of some type, from a menu, a key or a button.
#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) tool: TypeId,
    pub(crate) run: Rc<AnyToolFn>,
}

type AnyToolFn = dyn Fn(&mut dyn Any, &mut Context);

pub(crate) struct Context<'a> {
    pub(crate) document: &'a Document,
    pub(crate) editor: &'a Editor,
    /// How the model is looked at is no part of the document, so a tool changes it directly.
    pub(crate) view: &'a mut View,
    pub(crate) unit: Unit,
    /// Whether the record browser is open.
    pub(crate) shows_records: bool,
    pub(crate) read_options: &'a Arc<ReadOptions>,
    pub(crate) window: &'a egui::Context,
    workspace: &'a Workspace,
    /// The names of the tool that is being called, and of the active one.
    pub(crate) tool: &'static str,
    active: &'static str,
    pub(crate) requests: Vec<Request>,
}

/// A request to run a function on the tool of type `T`.
pub(crate) fn call<T: Any>(function: impl Fn(&mut T, &mut Context) + 'static) -> Request {
    let run = move |tool: &mut dyn Any, cx: &mut Context| {
        function(tool.downcast_mut().expect("a call goes to the tool of its type"), cx);
    };
    Request::Call(Call { tool: TypeId::of::<T>(), run: Rc::new(run) })
}

impl<T: Into<Command>> From<T> for Request {
    fn from(command: T) -> Self {
        Self::Command(command.into())
    }
}

impl<'a> Context<'a> {
    /// For the active tool. There is none while no model is open.
    pub(crate) fn new(
        workspace: &'a Workspace,
        view: &'a mut View,
        active: &'static str,
        shows_records: bool,
    ) -> Option<Self> {
        Some(Self {
            document: workspace.document.as_ref()?,
            editor: &workspace.editor,
            view,
            unit: workspace.settings.unit,
            shows_records,
            read_options: &workspace.read_options,
            window: &workspace.context,
            workspace,
            tool: active,
            active,
            requests: Vec::new(),
        })
    }

    pub(crate) fn is_active(&self) -> bool {
        self.tool == self.active
    }

    pub(crate) fn send(&mut self, request: impl Into<Request>) {
        self.requests.push(request.into());
    }

    /// Runs a function on the tool once its page is laid out, and no longer borrows it.
    pub(crate) fn later<T: Any>(&mut self, function: impl Fn(&mut T, &mut Context) + 'static) {
        self.send(call(function));
    }

    /// Makes this tool the active one.
    pub(crate) fn show_page(&mut self) {
        self.send(Request::ShowPage(self.tool));
    }

    /// Makes a pattern this tool's, or takes its pattern away.
    pub(crate) fn set_pattern(&mut self, shown: Option<Shown>) {
        self.send(Command::SetPattern(self.tool, shown.map(Arc::new)));
    }

    /// Whether this tool has a pattern. The user may have closed it.
    pub(crate) fn has_pattern(&self) -> bool {
        self.document.patterns.contains_key(self.tool)
    }

    pub(crate) fn notice(&mut self, text: impl Into<String>) {
        self.send(Command::Notice(text.into()));
    }

    pub(crate) fn fail(&mut self, title: &str, detail: impl ToString) {
        self.send(Command::Fail(Message::new(title, detail)));
    }

    /// Makes an edited model the present one, and returns it; or says why there is none.
    pub(crate) fn commit(
        &mut self,
        name: &'static str,
        outcome: Result<Edited, planish_edit::Error>,
        moves_rows: bool,
    ) -> Option<Arc<Model>> {
        let commit = Commit::of(name, outcome, moves_rows);
        let model = commit.as_ref().ok().map(|commit| commit.model.clone());
        self.send(commit.map_or_else(Command::Fail, Command::Commit));
        model
    }

    /// The same for an edit that leaves the tree, and so the selection, as it is.
    pub(crate) fn commit_in_place(&mut self, name: &'static str, model: Model) -> Arc<Model> {
        let model = Arc::new(model);
        let places = self.document.selected_places();
        self.send(Command::Commit(Commit { name, model: model.clone(), places, moves_rows: false }));
        model
    }

    /// Shows a button whose caption is shorter than its name.
    pub(crate) fn button(&mut self, ui: &mut Ui, caption: &str, name: &str, request: impl Into<Request>) {
        if named_button(ui, caption, name, true) {
            self.send(request);
        }
    }

    /// Shows the button of a change to the selection, greyed if that does not apply.
    pub(crate) fn change_button(&mut self, ui: &mut Ui, caption: &str, change: Change) {
        if named_button(ui, caption, change.label(), self.workspace.allows(&change)) {
            self.send(change);
        }
    }

    /// Starts work on another thread.
    pub(crate) fn job<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Progress) -> Result<T, String> + Send + 'static,
    ) -> Option<Job<T>> {
        Some(Job::start(self.window, work))
    }

    /// Shows an `#id` that opens the record browser.
    pub(crate) fn record_link(&mut self, ui: &mut Ui, id: SourceId) {
        if ui.link(id.to_string()).on_hover_text("Show the record").clicked() {
            self.send(Request::ShowRecord(id));
        }
    }
}
