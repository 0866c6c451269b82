//! What is open, and how another document comes to take its place: by loading, reloading or an edit.

use std::path::PathBuf;
use std::sync::Arc;

use planish_exchange::{LengthUnit, ReadOptions};

use super::editor::Editor;
use super::file::stamp_of;
use super::job::Job;
use super::loading::{Loaded, Loading};
use super::message::Message;
use super::open::Document;
use super::settings::Settings;
use super::source::Source;
use super::watch::until_changed;

pub(crate) struct Workspace {
    pub(crate) document: Option<Document>,
    pub(crate) editor: Editor,
    pub(crate) loading: Option<Loading>,
    /// A file that is being read to be added to the model, and the path of the assembly that it goes into.
    pub(crate) inserting: Option<(Job<planish_exchange::Source>, Vec<usize>)>,
    pub(crate) watching: Option<Job<()>>,
    pub(crate) settings: Settings,
    pub(crate) read_options: Arc<ReadOptions>,
    /// The window that jobs wake.
    pub(crate) context: egui::Context,
    /// Shown together until they are dismissed.
    pub(crate) errors: Vec<Message>,
    /// A line for the status bar, until the user next does something.
    pub(crate) notice: Option<String>,
}

/// Why there is another document.
pub(crate) enum Arrival {
    Opened,
    /// The same files were read again. Both of these come with the document that was replaced.
    Reloaded(Box<Document>),
    Edited(Box<Document>),
    /// There is none: the only file is sound STEP with no shapes.
    Shapeless(PathBuf),
}

impl Workspace {
    pub(crate) fn new(
        context: egui::Context,
        read_options: ReadOptions,
        recovery_folder: Option<PathBuf>,
    ) -> Self {
        Self {
            document: None,
            editor: Editor::new(recovery_folder),
            loading: None,
            inserting: None,
            watching: None,
            settings: Settings::default(),
            read_options: Arc::new(read_options),
            context,
            errors: Vec::new(),
            notice: None,
        }
    }

    pub(crate) fn fail(&mut self, title: impl Into<String>, detail: impl ToString) {
        self.errors.push(Message::new(title, detail));
    }

    /// Starts loading. The open document stays until the new one is ready.
    pub(crate) fn open(&mut self, sources: Vec<Source>, unit: Option<LengthUnit>) {
        if !sources.is_empty() {
            let sources = sources.into_iter().map(|source| (source, unit)).collect();
            self.loading = Some(Loading::start(&self.context, sources, self.read_options.clone(), false));
        }
    }

    /// `corrected` is a file's index, and the unit to read it in from now on.
    pub(crate) fn reload(&mut self, corrected: Option<(usize, Option<LengthUnit>)>) {
        let Some(document) = &mut self.document else { return };
        // A version that fails to load is not tried again until it changes once more.
        for file in &mut document.files {
            file.stamp = file.source.path().and_then(stamp_of);
        }
        let mut sources = Vec::from_iter(document.files.iter().map(|file| (file.source.clone(), file.unit)));
        if let Some((index, unit)) = corrected.filter(|(index, _)| *index < sources.len()) {
            sources[index].1 = unit;
        }
        self.loading = Some(Loading::start(&self.context, sources, self.read_options.clone(), true));
    }

    pub(crate) fn close(&mut self) {
        self.loading = None;
        let earlier = self.begin(None);
        self.discard(earlier);
    }

    /// Freeing a large model takes long enough to be felt, so another thread does it.
    pub(crate) fn discard(&self, document: Option<Box<Document>>) {
        let context = self.context.clone();
        rayon::spawn(move || {
            drop(document);
            context.request_repaint();
        });
    }

    /// Takes in a document that has become ready.
    pub(crate) fn arrival(&mut self) -> Option<Arrival> {
        self.poll_loading().or_else(|| self.poll_editor())
    }

    /// Reloads the files when one changes, unless that would lose something.
    pub(crate) fn watch(&mut self, is_saving: bool) {
        let is_busy =
            is_saving || self.loading.is_some() || self.inserting.is_some() || self.editor.is_dirty();
        match (self.document.as_ref().filter(|_| self.settings.reload_on_change && !is_busy), &self.watching)
        {
            (None, _) => self.watching = None,
            (Some(document), None) => self.watching = until_changed(&self.context, &document.files),
            (Some(_), Some(job)) => {
                if job.finished() == Some(Ok(())) {
                    self.watching = None;
                    self.reload(None);
                }
            }
        }
    }

    fn poll_editor(&mut self) -> Option<Arrival> {
        if let Some(cause) = self.editor.recovery.failure() {
            self.notice = Some(format!("Changes cannot be kept for recovery: {cause}"));
        }
        match self.editor.successor(self.document.as_mut()?)? {
            Ok(document) => {
                self.watching = None;
                self.document.replace(document).map(|earlier| Arrival::Edited(earlier.into()))
            }
            Err(detail) => {
                self.fail("Could not show the edited model", detail);
                None
            }
        }
    }

    fn poll_loading(&mut self) -> Option<Arrival> {
        let result = self.loading.as_ref()?.job.finished()?;
        let Loading { title, reload, .. } = self.loading.take()?;
        let Loaded { document, failures, shapeless } =
            result.map_err(|detail| self.fail(format!("Could not open {title}"), detail)).ok()?;
        if let Some(path) = shapeless.filter(|_| !reload) {
            self.settings.remember(&path);
            self.close();
            return Some(Arrival::Shapeless(path));
        }
        // A reload is all or nothing, so that a file which is being rewritten does not drop out of the view.
        let usable = !reload || failures.is_empty();
        if reload {
            self.errors.clear();
        }
        self.errors.extend(failures);
        Some(self.take_in(document.filter(|_| usable)?, reload))
    }

    fn take_in(&mut self, mut document: Document, reload: bool) -> Arrival {
        for path in document.files.iter().rev().filter_map(|file| file.source.path()) {
            self.settings.remember(path);
        }
        // In another unit, the camera, the sections and the measurements would all be beside the model.
        let units = |document: &Document| Vec::from_iter(document.files.iter().map(|file| file.unit));
        let goes_on =
            reload && self.document.as_ref().is_some_and(|earlier| units(earlier) == units(&document));
        if let Some(earlier) = self.document.as_mut().filter(|_| goes_on) {
            earlier.end_spotlight();
            document.continue_from(earlier);
            self.notice = Some(format!("Reloaded {}", document.title()));
        }
        match self.begin(Some(document)) {
            Some(earlier) if goes_on => Arrival::Reloaded(earlier),
            earlier => {
                self.discard(earlier);
                Arrival::Opened
            }
        }
    }

    /// Starts a new history with a document, and returns the one that it replaces.
    fn begin(&mut self, document: Option<Document>) -> Option<Box<Document>> {
        self.editor.begin(document.as_ref());
        self.inserting = None;
        self.watching = None;
        std::mem::replace(&mut self.document, document).map(Box::new)
    }
}
