//! The entity inspector: the records of an open file, or of one that has no shapes.

use std::path::PathBuf;
use std::sync::Arc;

use planish_exchange::{ReadError, Records, Related};
use planish_model::SourceId;
use planish_render::{Element, Item};

use crate::window::document::{Choice, Command, Document, Job, OpenFile, Workspace, file_name};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum InspectorAction {
    Toggle,
    /// Opens the inspector at a record of the file that it shows.
    GoTo(SourceId),
    Back,
    /// Fits the view to the selection.
    Zoom,
    Show(Page),
    /// Selects these records' shapes in the view; with `alone`, hides all else.
    Highlight {
        ids: Vec<SourceId>,
        alone: bool,
    },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Page {
    Record(SourceId),
    #[default]
    Entities,
    Header,
    Versions,
    Related,
    Rules,
}

/// One file's records.
pub(super) struct Book {
    pub(super) name: String,
    pub(super) records: Records,
    pub(super) related: Related,
}

#[derive(Default)]
pub(super) struct Inspector {
    pub(super) is_open: bool,
    pub(super) page: Page,
    pub(super) history: Vec<Page>,
    pub(super) book: Option<Result<Book, String>>,
    /// The file that the book is of, if it is one of the document's.
    origin: Option<Arc<planish_exchange::Source>>,
    /// The selection whose record was shown last.
    followed: Option<Choice>,
    job: Option<Job<Book>>,
}

impl Book {
    fn new(name: String, records: Result<Records, ReadError>) -> Result<Self, String> {
        let records = records.map_err(|error| error.to_string())?;
        Ok(Self { name, related: records.related(), records })
    }
}

impl Inspector {
    fn turn_to(&mut self, page: Page) {
        self.is_open = true;
        if page != self.page {
            self.history.push(std::mem::replace(&mut self.page, page));
        }
    }

    pub(super) fn apply(&mut self, action: InspectorAction, workspace: &mut Workspace) {
        match action {
            InspectorAction::Toggle if self.is_open => *self = Self::default(),
            InspectorAction::Toggle => self.is_open = true,
            InspectorAction::GoTo(id) => {
                self.turn_to(Page::Record(id));
                self.followed = workspace.document.as_ref().and_then(|document| document.selection.single());
            }
            InspectorAction::Zoom => workspace.obey(Command::FitSelection),
            InspectorAction::Back => self.page = self.history.pop().unwrap_or_default(),
            InspectorAction::Show(page) => self.turn_to(page),
            InspectorAction::Highlight { ids, alone } => {
                let Some(document) = &mut workspace.document else { return };
                let choices = choices_of(document, &ids);
                let Some(first) = choices.first() else {
                    return workspace.notice = Some("The view has no shape for this record".into());
                };
                document.tree.reveal(first.row);
                document.selection.replace(&document.tree, choices);
                self.followed = document.selection.single();
                if alone {
                    workspace.obey(Command::Isolate);
                }
            }
        }
    }

    /// Shows the records of a file that has no shapes, in place of the start page.
    pub(super) fn of_shapeless(path: PathBuf, workspace: &Workspace) -> Self {
        let options = workspace.read_options.clone();
        let read = move |progress: &_| Book::new(file_name(&path), Records::open(&path, &options, progress));
        Self { is_open: true, job: Some(Job::start(&workspace.context, read)), ..Self::default() }
    }

    pub(super) fn poll(&mut self, workspace: &Workspace) {
        if let Some(result) = Job::ended(&mut self.job) {
            self.book = Some(result);
        }
        let Some(document) = workspace.document.as_ref().filter(|_| self.is_open) else { return };
        let choice = document.selection.single();
        let is_listed =
            |file: &&OpenFile| self.origin.as_ref().is_some_and(|origin| Arc::ptr_eq(origin, &file.origin));
        let file = choice.map(|choice| file_of(document, choice)).or(document.files.iter().find(is_listed));
        let file = file.unwrap_or(&document.files[0]);
        if !is_listed(&file) {
            let (name, origin) = (file.source.name(), file.origin.clone());
            self.origin = Some(origin.clone());
            self.history.clear();
            let read = move |progress: &_| Book::new(name, origin.records(progress));
            self.book = None;
            self.job = Some(Job::start(&workspace.context, read));
        }
        let Some(Ok(book)) = self.book.as_ref().filter(|_| choice != self.followed) else { return };
        self.followed = choice;
        // The related data show what belongs to the selection themselves.
        let record = choice.filter(|_| self.page != Page::Related).map(|choice| record_of(document, choice));
        // A shape from a referenced file has an id of that file, which means something else in this one.
        let is_here = |(id, entities): &(SourceId, &[&str])| {
            entities.iter().any(|entity| book.records.is_a(*id, entity))
        };
        if let Some((id, _)) = record.filter(is_here) {
            self.turn_to(Page::Record(id));
        }
    }
}

fn file_of(document: &Document, choice: Choice) -> &OpenFile {
    let top = std::iter::successors(Some(choice.row), |&row| document.tree.rows[row].parent).last();
    let root = document.tree.rows[top.unwrap_or(choice.row)].index;
    let mut files = document.files.iter().flat_map(|file| std::iter::repeat_n(file, file.roots));
    files.nth(root).unwrap_or(&document.files[0])
}

/// The id of what is chosen, and the entities of which its record must be one.
pub(super) fn record_of(document: &Document, choice: Choice) -> (SourceId, &'static [&'static str]) {
    let (row, body) = (&document.tree.rows[choice.row], document.only_body(choice));
    let piece = body.map(|placed| placed.target(choice.element).id()).unwrap_or_default();
    match choice.element {
        Element::Face(_) => (piece, &["face", "surface", "tessellated_item", "element_representation"]),
        Element::Edge(_) => (piece, &["edge", "curve", "tessellated_item"]),
        Element::Vertex(_) => (piece, &["vertex", "point"]),
        _ => (row.id, &["product_definition", "representation", "representation_item"]),
    }
}

/// The parts, bodies, faces, edges and vertices with these ids, wherever they are placed.
fn choices_of(document: &Document, ids: &[SourceId]) -> Vec<Choice> {
    let wanted = |id: SourceId| id.get().is_some() && ids.contains(&id);
    let rows = (0..document.tree.rows.len()).filter(|&row| wanted(document.tree.rows[row].id));
    let mut choices = Vec::from_iter(rows.map(Choice::whole));
    let mut found = std::collections::HashMap::new();
    for (instance, placed) in document.bodies.iter().enumerate() {
        let shape = &placed.body.shape;
        let elements = found.entry(Arc::as_ptr(shape)).or_insert_with(|| {
            Vec::from_iter(placed.elements().filter(|(id, _)| wanted(*id)).map(|(_, element)| element))
        });
        choices.extend(elements.iter().map(|&element| document.choice_of(Item { instance, element })));
    }
    choices
}
