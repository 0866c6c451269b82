//! Editing the open model: its history, saving it, and getting it back after a crash.
//!
//! An edit changes the model at once. The document that shows it is made anew by a job, from the meshes of
//! the old one.

mod saving;

use std::path::PathBuf;
use std::sync::Arc;

use planish_edit::{Edited, History, Place};
use planish_model::Model;

use super::action::Action;
use super::state::State;
use crate::meshers::Meshing;
use crate::window::document::{
    Abandoned, Change, Commit, Document, Job, Recovery, Source, file_name, same_tree,
};

pub(super) use self::saving::{Format, Prepared, Target};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum EditAction {
    /// Changes what is selected.
    Change(Change),
    /// Changes what was selected when a field was begun.
    ChangeAt(Change, Vec<Place>),
    Undo,
    Redo,
    Insert(PathBuf),
    Save,
    AskWhereToSave,
    /// Puts a path from the system's dialog into ours.
    ProposePath(PathBuf),
    SaveTo(Target),
    /// Saves, and then does what had to wait.
    SaveAnd(Box<Action>),
    /// Does what had to wait, and lets the changes go.
    DiscardAnd(Box<Action>),
    /// Writes the prepared file in spite of its losses.
    AcceptLosses,
    CancelSaving,
    /// Of the changes that a crash left, by index.
    Recover(usize),
    Abandon(usize),
}

/// A question that must be answered before anything else.
pub(super) enum Prompt {
    Unsaved(Action),
    SaveAs { text: String, format: Format, meshing: Meshing },
    Losses(Prepared),
    Recover,
}

pub(super) struct Editor {
    pub(super) prompt: Option<Prompt>,

    pub(super) recovery: Recovery,
    history: History<Arc<Model>>,
    /// Makes the document for the present model. With it, what to select there.
    rebuilding: Option<(Job<Document>, Vec<Place>)>,
    /// Whether the rows that are shown name other places than they will.
    rows_are_stale: bool,
    inserting: Option<(Job<planish_exchange::Source>, Vec<Place>)>,
    saving: saving::Saving,
}

impl From<EditAction> for Action {
    fn from(action: EditAction) -> Self {
        Self::Edit(action)
    }
}

impl From<Change> for Action {
    fn from(change: Change) -> Self {
        Self::Edit(EditAction::Change(change))
    }
}

impl EditAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Change(change) | Self::ChangeAt(change, _) => change.label(),
            Self::Undo => "Undo",
            Self::Redo => "Redo",

            Self::Insert(_) => "Insert",
            Self::ProposePath(_) => "Choose",
            Self::Save | Self::SaveTo(_) | Self::SaveAnd(_) => "Save",
            Self::AskWhereToSave => "Save as…",
            Self::DiscardAnd(_) => "Don’t save",
            Self::AcceptLosses => "Save anyway",
            Self::CancelSaving => "Cancel",
            Self::Recover(_) => "Recover",
            Self::Abandon(_) => "Discard",
        }
    }
}

impl Editor {
    /// Changes that are not saved are kept in `recovery_folder`, if there is one.
    pub(super) fn new(recovery_folder: Option<PathBuf>) -> Self {
        let recovery = Recovery::new(recovery_folder);
        Self {
            prompt: (!recovery.abandoned.is_empty()).then_some(Prompt::Recover),

            recovery,
            history: History::new(Arc::default()),
            rebuilding: None,
            rows_are_stale: false,
            inserting: None,
            saving: saving::Saving::default(),
        }
    }

    /// Starts afresh with another document, or none.
    pub(super) fn begin(&mut self, document: Option<&Document>) {
        self.history = History::new(document.map(|document| document.model.clone()).unwrap_or_default());
        (self.rebuilding, self.inserting, self.rows_are_stale) = (None, None, false);
        self.saving = saving::Saving::of(document);
        self.recovery.clear();
        if let Some(Source::Recovered { snapshot, .. }) = document.map(|document| &document.files[0].source) {
            self.history.mark_saved(|_| false);
            self.recovery.adopt(snapshot);
        }
    }

    pub(super) fn allows(&self, change: &Change, document: &Document) -> bool {
        !self.rows_are_stale && change.applies_to(document)
    }

    pub(super) fn is_dirty(&self) -> bool {
        !self.history.is_saved()
    }

    /// Waits for the snapshot of changes that were neither saved nor discarded, and says what became of them.
    pub(super) fn finish_snapshot(&mut self) -> Option<String> {
        (self.is_dirty() && !self.saving.discarding).then(|| match self.recovery.wait() {
            Ok(()) => "The changes that were not saved will be offered back at the next start.".into(),
            Err(cause) => format!("The changes that were not saved could not be kept: {cause}"),
        })
    }

    /// The model as it is now, which the document may not show yet.
    pub(super) fn model(&self) -> &Arc<Model> {
        self.history.present()
    }

    /// Whether the document shows the model as it is.
    pub(super) fn is_shown(&self) -> bool {
        self.rebuilding.is_none()
    }

    /// What is being waited for, and how far it has got.
    pub(super) fn work(&self) -> Option<(&'static str, f32)> {
        let inserting = self.inserting.as_ref().map(|(job, _)| ("Inserting", job.progress().state().1));
        inserting.or(self.saving.progress().map(|share| ("Saving", share)))
    }

    /// The name of the edit that Undo or Redo is about.
    pub(super) fn subject_of(&self, action: &EditAction) -> Option<&str> {
        match action {
            EditAction::Undo => self.history.undoable(),
            EditAction::Redo => self.history.redoable(),
            _ => None,
        }
        .map(|(name, _)| name)
    }
}

impl State {
    pub(super) fn allows_edit(&self, action: &EditAction) -> bool {
        let (editor, Some(document)) = (&self.editor, &self.document) else {
            return matches!(action, EditAction::Recover(_) | EditAction::Abandon(_));
        };
        match action {
            EditAction::Change(change) => editor.allows(change, document) && self.loading.is_none(),
            EditAction::Undo | EditAction::Redo => editor.subject_of(action).is_some(),
            EditAction::Save | EditAction::AskWhereToSave => editor.work().is_none(),
            _ => true,
        }
    }

    pub(super) fn edit(&mut self, action: EditAction) {
        if !self.allows_edit(&action) {
            return;
        }
        let selected = || self.document.as_ref().map(Document::selected_places).unwrap_or_default();
        match action {
            EditAction::Change(change) => self.change(&change, &selected()),
            EditAction::ChangeAt(change, places) => self.change(&change, &places),
            EditAction::Undo | EditAction::Redo => {
                let name = self.editor.subject_of(&action).unwrap_or_default().to_lowercase();
                self.notice =
                    Some(format!("{}: {name}", if action == EditAction::Undo { "Undone" } else { "Redone" }));
                if action == EditAction::Undo {
                    self.editor.history.undo()
                } else {
                    self.editor.history.redo()
                }
                self.show_model(selected_if_alike(self), true);
            }

            EditAction::Insert(path) => {
                let (options, places) = (self.read_options.clone(), selected());
                let read = move |progress: &_| {
                    planish_exchange::Source::open(&path, &options, progress)
                        .map_err(|error| format!("{}: {error}", file_name(&path)))
                };
                self.editor.inserting = Some((Job::start(&self.context, read), places));
            }

            EditAction::Recover(index) => {
                if let Some(source) = self.editor.recovery.abandoned.get(index).map(Abandoned::source) {
                    self.apply(Action::Open(vec![source]));
                }
            }
            EditAction::Abandon(index) => self.editor.recovery.discard(index),
            saving => self.save(saving),
        }
    }

    fn change(&mut self, change: &Change, places: &[Place]) {
        let outcome = change.make(self.editor.model(), places);
        let copies = change.shared_node(places).map_or(1, |place| place.copies(self.editor.model()));
        if self.commit(change.label(), outcome, change.moves_rows()) && copies > 1 {
            self.notice = Some(format!("This part is shared: all {copies} copies have changed"));
        }
    }

    /// Makes an edited model the present one. Says whether there was one.
    pub(super) fn commit(
        &mut self,
        name: &str,
        outcome: Result<Edited, planish_edit::Error>,
        moves_rows: bool,
    ) -> bool {
        let made = outcome.is_ok();
        match outcome {
            Ok(edited) => {
                self.editor.history.push(name, Arc::new(edited.model));
                self.show_model(edited.places, moves_rows);
            }
            Err(error) => {
                self.fail(&format!("Could not {}", name.to_lowercase()), error);
                self.document.iter_mut().for_each(Document::return_to_places);
            }
        }
        made
    }

    pub(super) fn push_model(&mut self, commit: Commit) {
        self.editor.history.push(commit.name, commit.model);
        self.show_model(commit.places, commit.moves_rows);
    }

    fn show_model(&mut self, places: Vec<Place>, moves_rows: bool) {
        let Some(document) = &self.document else { return };
        let job = document.successor(&self.context, self.editor.model().clone());
        self.editor.rebuilding = Some((job, places));
        self.editor.rows_are_stale |= moves_rows;
        self.keep_for_recovery();
    }

    fn keep_for_recovery(&mut self) {
        match self.document.as_ref().filter(|_| self.editor.is_dirty()) {
            Some(document) => {
                self.editor.recovery.keep(&self.context, self.editor.history.present(), document)
            }
            None => self.editor.recovery.clear(),
        }
    }

    /// Takes in the results of the editor's jobs.
    pub(super) fn poll_editor(&mut self) {
        if let Some((result, places)) = ended(&mut self.editor.rebuilding) {
            self.editor.rows_are_stale = false;
            self.document.iter_mut().for_each(Document::end_spotlight);
            match (result, &self.document) {
                (Ok(mut document), Some(earlier)) => {
                    document.follow(earlier, &places);
                    self.show_document(Some(document), true);
                }
                (Ok(_), None) => {}
                (Err(detail), _) => self.fail("Could not show the edited model", detail),
            }
        }
        if let Some((result, places)) = ended(&mut self.editor.inserting) {
            match result {
                Ok(source) => {
                    let parent = places.first().map_or(vec![0], |place| place.path.clone());
                    let outcome = planish_edit::insert(self.editor.model(), source.model(), &parent);
                    self.editor.saving.has_other_files |=
                        self.commit("Insert", outcome, true) && source.is_step();
                    let mut errors = source
                        .model()
                        .problems
                        .iter()
                        .filter(|p| p.severity == planish_model::Severity::Error);
                    if let Some(first) = errors.next() {
                        self.fail(
                            "The file was inserted only in part",
                            format!("{first} ({} errors in all)", errors.count() + 1),
                        );
                    }
                }
                Err(detail) => self.fail("Could not insert the file", detail),
            }
        }
        if let Some(cause) = self.editor.recovery.failure() {
            self.notice = Some(format!("Changes cannot be kept for recovery: {cause}"));
        }
        self.poll_saving();
    }
}

/// The selection, where the step in the history leaves the tree as it is.
fn selected_if_alike(state: &State) -> Vec<Place> {
    let alike = |document: &&Document| same_tree(&document.model, state.editor.model());
    state.document.as_ref().filter(alike).map(Document::selected_places).unwrap_or_default()
}

/// The result of a job that has ended, and what waited with it.
fn ended<T: Send + 'static, U>(slot: &mut Option<(Job<T>, U)>) -> Option<(Result<T, String>, U)> {
    let result = slot.as_ref()?.0.finished()?;
    Some((result, slot.take()?.1))
}
