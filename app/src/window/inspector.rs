//! The entity inspector: the records of an open file, or of one that has no shapes.

use std::path::PathBuf;
use std::sync::Arc;

use planish_exchange::{ReadError, Records, Related};
use planish_model::{Progress, Shape, SourceId};
use planish_render::{Element, Item};

use super::action::Action;
use super::state::State;
use crate::window::document::{Choice, Document, Job, file_name};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum InspectorAction {
    Toggle,
    /// Opens the inspector at a record of the file that it shows.
    GoTo(SourceId),
    Back,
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

impl From<InspectorAction> for Action {
    fn from(action: InspectorAction) -> Self {
        Self::Inspector(action)
    }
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

    fn load(
        &mut self,
        context: &egui::Context,
        work: impl FnOnce(&Progress) -> Result<Book, String> + Send + 'static,
    ) {
        (self.book, self.job) = (None, Some(Job::start(context, work)));
    }
}

impl State {
    pub(super) fn inspect(&mut self, action: InspectorAction) {
        let inspector = &mut self.inspector;
        match action {
            InspectorAction::Toggle if inspector.is_open => *inspector = Inspector::default(),
            InspectorAction::Toggle => inspector.is_open = true,
            InspectorAction::GoTo(id) => {
                inspector.turn_to(Page::Record(id));
                inspector.followed = self.document.as_ref().and_then(|document| document.selection.single());
            }
            InspectorAction::Back => inspector.page = inspector.history.pop().unwrap_or_default(),
            InspectorAction::Show(page) => inspector.turn_to(page),
            InspectorAction::Highlight { ids, alone } => {
                let Some(document) = &mut self.document else { return };
                let choices = document.choices_of(&ids);
                let Some(first) = choices.first() else {
                    return self.notice = Some("The view has no shape for this record".into());
                };
                document.tree.reveal(first.row);
                document.selection.replace(&document.tree, choices);
                inspector.followed = document.selection.single();
                if alone {
                    self.apply(Action::Isolate);
                }
            }
        }
    }

    /// Shows the records of a file that has no shapes, in place of the start page.
    pub(super) fn inspect_shapeless(&mut self, path: PathBuf) {
        let options = self.read_options.clone();
        self.inspector = Inspector { is_open: true, ..Inspector::default() };
        self.inspector.load(&self.context, move |progress| {
            Book::new(file_name(&path), Records::open(&path, &options, progress))
        });
    }

    pub(super) fn poll_inspector(&mut self) {
        let inspector = &mut self.inspector;
        if let Some(result) = inspector.job.as_ref().and_then(Job::finished) {
            (inspector.job, inspector.book) = (None, Some(result));
        }
        let Some(document) = self.document.as_ref().filter(|_| inspector.is_open) else { return };
        let choice = document.selection.single();
        let own = document
            .files
            .iter()
            .find(|file| inspector.origin.as_ref().is_some_and(|own| Arc::ptr_eq(own, &file.origin)));
        let file = choice.map(|choice| document.file_of(choice)).or(own).unwrap_or(&document.files[0]);
        if own.is_none_or(|own| !Arc::ptr_eq(&own.origin, &file.origin)) {
            let (name, origin) = (file.source.name(), file.origin.clone());
            inspector.origin = Some(origin.clone());
            inspector.history.clear();
            inspector.load(&self.context, move |progress| Book::new(name, origin.records(progress)));
        }
        let Some(Ok(book)) = inspector.book.as_ref().filter(|_| choice != inspector.followed) else { return };
        inspector.followed = choice;
        // The related data show what belongs to the selection themselves.
        let record =
            choice.filter(|_| inspector.page != Page::Related).map(|choice| document.record_of(choice));
        // A shape from a referenced file has an id of that file, which means something else in this one.
        let is_here = |(id, entities): &(SourceId, &[&str])| {
            entities.iter().any(|entity| book.records.is_a(*id, entity))
        };
        if let Some((id, _)) = record.filter(is_here) {
            inspector.turn_to(Page::Record(id));
        }
    }
}

impl Document {
    fn file_of(&self, choice: Choice) -> &super::document::OpenFile {
        let top = std::iter::successors(Some(choice.row), |&row| self.tree.rows[row].parent).last();
        let root = self.tree.rows[top.unwrap_or(choice.row)].index;
        self.files
            .iter()
            .flat_map(|file| std::iter::repeat_n(file, file.roots))
            .nth(root)
            .unwrap_or(&self.files[0])
    }

    /// The id of what is chosen, and the entities of which its record must be one.
    pub(super) fn record_of(&self, choice: Choice) -> (SourceId, &'static [&'static str]) {
        let (row, body) = (&self.tree.rows[choice.row], self.only_body(choice));
        let piece = body.map(|placed| placed.target(choice.element).id()).unwrap_or_default();
        match choice.element {
            Element::Face(_) => (piece, &["face", "surface", "tessellated_item", "element_representation"]),
            Element::Edge(_) => (piece, &["edge", "curve", "tessellated_item"]),
            Element::Vertex(_) => (piece, &["vertex", "point"]),
            _ => (row.id, &["product_definition", "representation", "representation_item"]),
        }
    }

    /// The parts, bodies, faces, edges and vertices with these ids, wherever they are placed.
    fn choices_of(&self, ids: &[SourceId]) -> Vec<Choice> {
        let wanted = |id: SourceId| id.get().is_some() && ids.contains(&id);
        let rows = (0..self.tree.rows.len()).filter(|&row| wanted(self.tree.rows[row].id));
        let (mut choices, mut found) =
            (Vec::from_iter(rows.map(Choice::whole)), std::collections::HashMap::new());
        for (instance, placed) in self.bodies.iter().enumerate() {
            let shape = &placed.body.shape;
            let elements = found.entry(Arc::as_ptr(shape)).or_insert_with(|| {
                let mut all = Vec::from_iter(
                    (0..shape.face_count()).map(|face| (shape.face_id(face), Element::Face(face))),
                );
                all.push((placed.body.id, Element::Body));
                if let Shape::Brep(brep) = &**shape {
                    all.extend(
                        brep.edges.iter().enumerate().map(|(index, own)| (own.id, Element::Edge(index))),
                    );
                    all.extend(
                        brep.vertices.iter().enumerate().map(|(index, own)| (own.id, Element::Vertex(index))),
                    );
                }
                Vec::from_iter(all.into_iter().filter(|own| wanted(own.0)).map(|own| own.1))
            });
            choices.extend(elements.iter().map(|&element| self.choice_of(Item { instance, element })));
        }
        choices
    }
}
