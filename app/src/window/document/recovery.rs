//! Keeping changes that are not saved, so that the next start can offer them back after a crash.
//!
//! Each window that has changes keeps a folder with a note and a snapshot of the model. It holds a lock on a
//! file there, so a folder that can be locked was left by a window that is gone.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use planish_exchange::{Encoded, ModelFormat, write_atomically};
use planish_model::{Model, Primitive, Shape};
use serde::{Deserialize, Serialize};

use super::job::Job;
use super::open::Document;
use super::source::Source;
use crate::save::{self, Request};

const VERSION: u32 = 1;
const NOTE: &str = "note.ron";

#[derive(Clone, Serialize, Deserialize)]
struct Note {
    version: u32,
    /// What the window called the model.
    name: String,
    /// Where it was opened from or saved to.
    home: Option<PathBuf>,
    /// Whether the snapshot is `model.step` and not `model.ron`.
    is_step: bool,
}

/// A folder, and the lock that makes it ours.
struct Held {
    path: PathBuf,
    _lock: File,
}

/// The changes that a window left behind.
pub(crate) struct Abandoned {
    folder: Held,
    note: Note,
    pub(crate) written: Option<SystemTime>,
}

pub(crate) struct Recovery {
    root: Option<PathBuf>,
    pub(crate) abandoned: Vec<Abandoned>,
    /// A job writes only while it holds this, and only if it has not been cancelled by then.
    folder: Arc<Mutex<Option<Held>>>,
    job: Option<Job<()>>,
    /// Why the last snapshot could not be written.
    failure: Option<String>,
}

impl Held {
    fn take(path: PathBuf) -> std::io::Result<Self> {
        let lock = File::create(path.join("lock"))?;
        lock.try_lock()?;
        Ok(Self { path, _lock: lock })
    }

    fn remove(self) {
        let Self { path, _lock: lock } = self;
        drop(lock);
        _ = fs::remove_dir_all(path);
    }
}

impl Note {
    fn snapshot(&self, folder: &Path) -> PathBuf {
        folder.join(if self.is_step { "model.step" } else { "model.ron" })
    }
}

impl Abandoned {
    /// Nothing for the folder of a window that is running, or of a later release.
    fn at(path: PathBuf) -> Option<Self> {
        let note: Note = ron::from_str(&fs::read_to_string(path.join(NOTE)).ok()?).ok()?;
        let written =
            fs::metadata(note.snapshot(&path)).ok().filter(|_| note.version <= VERSION)?.modified().ok();
        Some(Self { folder: Held::take(path).ok()?, note, written })
    }

    pub(crate) fn name(&self) -> &str {
        &self.note.name
    }

    pub(crate) fn source(&self) -> Source {
        let Note { name, home, .. } = self.note.clone();
        Source::Recovered { snapshot: self.note.snapshot(&self.folder.path), name, home }
    }
}

/// Whether the lightweight model would lose none of a model's geometry.
fn is_light(model: &Model) -> bool {
    model.shapes().into_iter().all(|shape| match &**shape {
        Shape::Faceted(_) => true,
        Shape::Brep(brep) => brep.shells.iter().all(|shell| {
            Primitive::of_shell(brep, shell).is_some()
                || brep.faces[shell.faces.clone()].iter().all(|face| face.loops.is_empty())
        }),
    })
}

impl Recovery {
    pub(crate) fn new(root: Option<PathBuf>) -> Self {
        let folders = root.iter().flat_map(fs::read_dir).flatten().flatten();
        let mut abandoned = Vec::from_iter(folders.filter_map(|entry| Abandoned::at(entry.path())));
        abandoned.sort_by_key(|found| std::cmp::Reverse(found.written));
        Self { root, abandoned, folder: Arc::default(), job: None, failure: None }
    }

    /// Starts writing a snapshot, in place of any that is under way.
    pub(crate) fn keep(&mut self, context: &egui::Context, model: &Arc<Model>, document: &Document) {
        let Some(root) = self.root.clone() else { return };
        let (folder, model, file) = (self.folder.clone(), model.clone(), document.files[0].clone());
        let home = file.source.home().and_then(|home| std::path::absolute(home).ok());
        let home = home.filter(|home| home.to_str().is_some() && document.files.len() == 1);
        let name = document.title();
        self.job = None;
        self.job = Some(Job::start(context, move |progress| {
            let note =
                Note { version: VERSION, name, home, is_step: file.origin.is_step() || !is_light(&model) };
            let held = || {
                folder.lock().map_err(|error| error.to_string()).and_then(|folder| {
                    progress.check().map(|()| folder).map_err(|cancelled| cancelled.to_string())
                })
            };
            let path = match &mut *held()? {
                Some(folder) => note.snapshot(&folder.path),
                folder => {
                    let started = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
                    let path = root.join(format!("{started}-{}", std::process::id()));
                    let made = fs::create_dir_all(&path)
                        .and_then(|()| Held::take(path))
                        .map_err(|error| error.to_string())?;
                    note.snapshot(&folder.insert(made).path)
                }
            };
            let encode = |format: ModelFormat| {
                let source = Some(&*file.origin);
                let request = Request { path: &path, format, source, tolerance_mm: None, measured: false };
                save::prepare(&model, request, progress).map(|(encoded, _)| encoded)
            };
            let format = if note.is_step { ModelFormat::keeping(&file.origin) } else { ModelFormat::Ron };
            let mut encoded = encode(format);
            // The file's own protocol yields to AP242 where that holds more of the changes.
            let losses = |encoded: &Result<Encoded, String>| {
                encoded.as_ref().map_or(usize::MAX, |made| made.losses().len())
            };
            if note.is_step && format != ModelFormat::Ap242 && losses(&encoded) > 0 {
                encoded = std::cmp::min_by_key(encoded, encode(ModelFormat::Ap242), losses);
            }
            let encoded = encoded?;
            let (_held, text) = (held()?, ron::to_string(&note).map_err(|error| error.to_string())?);
            let noted = || write_atomically(&path.with_file_name(NOTE), |out| writeln!(out, "{text}"));
            encoded.write().and_then(|()| noted()).map_err(|error| error.to_string())
        }));
    }

    /// Why the last snapshot could not be written, once.
    pub(crate) fn failure(&mut self) -> Option<String> {
        self.failure = Job::ended(&mut self.job)?.err();
        self.failure.clone()
    }

    /// Returns when the last snapshot is on the disk.
    pub(crate) fn wait(&mut self) -> Result<(), String> {
        match (self.job.take(), &self.root) {
            (Some(job), _) => job.wait(),
            (None, Some(_)) => self.failure.clone().map_or(Ok(()), Err),
            (None, None) => Err("there is no folder for settings".into()),
        }
    }

    /// Forgets this window's snapshot.
    pub(crate) fn clear(&mut self) {
        self.job = None;
        self.folder.lock().ok().and_then(|mut folder| folder.take()).into_iter().for_each(Held::remove);
    }

    /// Makes the folder of a snapshot that was recovered this window's own.
    pub(crate) fn adopt(&mut self, snapshot: &Path) {
        let found = self.abandoned.extract_if(.., |found| snapshot.starts_with(&found.folder.path)).next();
        if let Ok(mut folder) = self.folder.lock() {
            *folder = found.map(|found| found.folder);
        }
    }

    pub(crate) fn discard(&mut self, index: usize) {
        if index < self.abandoned.len() {
            self.abandoned.remove(index).folder.remove();
        }
    }
}
