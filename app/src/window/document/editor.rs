//! The history of the open model.
//!
//! An edit changes the model at once. The document that shows it is made anew by a job, from the meshes of
//! the old one.

use std::path::PathBuf;
use std::sync::Arc;

use planish_edit::{History, Place};
use planish_model::Model;

use super::change::Change;
use super::command::{Commit, Step};
use super::job::Job;
use super::open::Document;
use super::places::same_tree;
use super::recovery::Recovery;
use super::source::Source;

pub(crate) struct Editor {
    pub(crate) recovery: Recovery,
    /// Whether the model has parts of STEP files other than its source.
    pub(crate) has_other_files: bool,
    history: History<Arc<Model>>,
    /// Makes the document for the present model.
    rebuilding: Option<Job<Document>>,
    /// What to select there.
    to_select: Vec<Place>,
    /// Whether the rows that are shown name other places than they will.
    rows_are_stale: bool,
}

impl Editor {
    /// Changes that are not saved are kept in `recovery_folder`, if there is one.
    pub(super) fn new(recovery_folder: Option<PathBuf>) -> Self {
        Self {
            recovery: Recovery::new(recovery_folder),
            has_other_files: false,
            history: History::new(Arc::default()),
            rebuilding: None,
            to_select: Vec::new(),
            rows_are_stale: false,
        }
    }

    /// Starts afresh with another document, or none.
    pub(super) fn begin(&mut self, document: Option<&Document>) {
        let files = document.map_or(&[][..], |document| &document.files);
        self.has_other_files = files.len() > 1 && files.iter().any(|file| file.origin.is_step());
        self.history = History::new(document.map(|document| document.model.clone()).unwrap_or_default());
        self.rebuilding = None;
        self.rows_are_stale = false;
        self.recovery.clear();
        if let Some(Source::Recovered { snapshot, .. }) = files.first().map(|file| &file.source) {
            self.history.mark_saved(|_| false);
            self.recovery.adopt(snapshot);
        }
    }

    /// The model as it is now, which the document may not show yet.
    pub(crate) fn model(&self) -> &Arc<Model> {
        self.history.present()
    }

    /// Whether the document shows the model as it is.
    pub(crate) fn is_shown(&self) -> bool {
        self.rebuilding.is_none()
    }

    pub(crate) fn is_dirty(&self) -> bool {
        !self.history.is_saved()
    }

    pub(super) fn allows(&self, change: &Change, document: &Document) -> bool {
        !self.rows_are_stale && change.applies_to(document)
    }

    /// The name of the edit that a step back, or forwards, is about.
    pub(crate) fn subject_of(&self, step: Step) -> Option<&str> {
        let (name, _) =
            if step == Step::Undo { self.history.undoable()? } else { self.history.redoable()? };
        Some(name)
    }

    pub(super) fn commit(&mut self, context: &egui::Context, document: &Document, commit: Commit) {
        self.history.push(commit.name, commit.model);
        self.show(context, document, commit.places, commit.moves_rows);
    }

    /// Keeps the selection where the step leaves the tree as it is.
    pub(super) fn step(&mut self, context: &egui::Context, document: &Document, step: Step) {
        match step {
            Step::Undo => self.history.undo(),
            Step::Redo => self.history.redo(),
        }
        let places =
            if same_tree(&document.model, self.model()) { document.selected_places() } else { Vec::new() };
        self.show(context, document, places, true);
    }

    pub(crate) fn mark_saved(&mut self, context: &egui::Context, document: &Document, saved: &Arc<Model>) {
        self.history.mark_saved(|model| Arc::ptr_eq(model, saved));
        self.keep_for_recovery(context, document);
    }

    /// The document for the present model, when it is ready to take over from `earlier`.
    pub(super) fn successor(&mut self, earlier: &mut Document) -> Option<Result<Document, String>> {
        let mut result = Job::ended(&mut self.rebuilding)?;
        self.rows_are_stale = false;
        if let Ok(document) = &mut result {
            earlier.end_spotlight();
            document.follow(earlier, &self.to_select);
        }
        Some(result)
    }

    fn show(&mut self, context: &egui::Context, document: &Document, places: Vec<Place>, moves_rows: bool) {
        self.rebuilding = Some(document.successor(context, self.model().clone()));
        self.to_select = places;
        self.rows_are_stale |= moves_rows;
        self.keep_for_recovery(context, document);
    }

    fn keep_for_recovery(&mut self, context: &egui::Context, document: &Document) {
        if self.is_dirty() {
            self.recovery.keep(context, self.history.present(), document);
        } else {
            self.recovery.clear();
        }
    }
}
