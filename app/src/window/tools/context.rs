//! What a tool may read, and how it asks for all that it may not do itself.

use std::any::{Any, TypeId};
use std::rc::Rc;
use std::sync::Arc;

use egui::Ui;
use planish_exchange::{LengthUnit, ReadOptions};
use planish_model::{Progress, SourceId};

use crate::meshers::Meshing;
use crate::window::document::{Command, Document, Job, Message};
use crate::window::editing::Editor;
use crate::window::view::View;
use crate::window::widgets::Unit;

/// What a tool asks of the shell. Requests are met in order, once the tool has returned.
#[derive(Clone)]
pub(crate) enum Request {
    Command(Command),
    Call(Call),
    /// Makes the tool of this name active.
    ShowPage(&'static str),
    /// Goes back to the first tool.
    LeavePage,
    /// Opens the record browser at a record.
    ShowRecord(SourceId),
    ToggleRecords,
    /// Asks where to save triangles that are made like this.
    ExportMesh(Meshing),
    /// Reads an open file again, by its index, with its numbers in this unit or in its own.
    ReadIn(usize, Option<LengthUnit>),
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
    /// The names of the tool that is being called, and of the active one.
    pub(crate) tool: &'static str,
    pub(crate) active: &'static str,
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

impl Context<'_> {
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

    pub(crate) fn notice(&mut self, text: impl Into<String>) {
        self.send(Command::Notice(text.into()));
    }

    pub(crate) fn fail(&mut self, title: &str, detail: impl ToString) {
        self.send(Command::Fail(Message::new(title, detail)));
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
