//! Saving: prepare the file, show what it would lose, write it, and then do what had to wait.

use std::path::{Path, PathBuf};

use planish_exchange::{LengthUnit, MeshFormat, ModelFormat, same_file};
use planish_render::Visibility;

use super::files;
use super::save_formats::{Format, Prepared, Target, changed_protocol, prepare};
use crate::meshers::Meshing;
use crate::window::document::{
    Document, Editor, Job, OpenFile, Source, Stamp, Workspace, file_name, stamp_of,
};
use crate::window::widgets::count;

/// What would lose the changes that are not saved.
#[derive(Clone)]
pub(super) enum Leaving {
    Open(Vec<Source>),
    Reload,
    /// Reads an open file again, by its index, with its numbers in this unit or in its own.
    ReadIn(usize, Option<LengthUnit>),
    Close,
    Quit,
}

#[derive(Clone)]
pub(super) enum SaveAction {
    Save,
    /// Puts a path from the system's dialog into ours.
    ProposePath(PathBuf),
    SaveTo(Target),
    SaveAnd(Leaving),
    DiscardAnd(Leaving),
    /// Writes the prepared file in spite of its losses.
    AcceptLosses,
    Cancel,
    /// Of the changes that a crash left, the latest.
    Recover,
    Abandon,
}

/// A question that must be answered before anything else.
pub(super) enum Prompt {
    Unsaved(Leaving),
    SaveAs { text: String, format: Format, meshing: Meshing },
    Losses(Prepared),
    Recover,
}

enum Stage {
    Preparing(Job<Prepared>),
    Writing(Job<(Prepared, Option<Stamp>)>),
}

#[derive(Default)]
pub(super) struct Saver {
    pub(super) prompt: Option<Prompt>,
    /// Where Save writes without asking.
    target: Option<Target>,
    /// The losses that were accepted for the target.
    accepted: Vec<String>,
    stage: Option<Stage>,
    /// What waits for the model to be saved.
    next: Option<Leaving>,
    /// Whether the window may close with changes that are not saved.
    discarding: bool,
}

const CHANGED_MEANWHILE: &str =
    "Another program has changed the file since it was opened, and that is overwritten.";

impl Saver {
    pub(super) fn new(workspace: &Workspace) -> Self {
        Self {
            prompt: (!workspace.editor.recovery.abandoned.is_empty()).then_some(Prompt::Recover),
            ..Self::default()
        }
    }

    /// Starts afresh with the workspace's document.
    pub(super) fn begin(&mut self, workspace: &Workspace) {
        let target = match workspace.document.as_ref().map(|document| &document.files[..]) {
            Some([only]) => target_in_place(only),
            _ => None,
        };
        *self = Self { prompt: self.prompt.take(), target, ..Self::default() };
    }

    pub(super) fn progress(&self) -> Option<f32> {
        self.stage.as_ref().map(|stage| match stage {
            Stage::Preparing(job) => job.progress().state().1,
            Stage::Writing(_) => 1.0,
        })
    }

    /// The path that the question of where to save has so far.
    pub(super) fn proposed_path(&self) -> Option<PathBuf> {
        if let Some(Prompt::SaveAs { text, .. }) = &self.prompt { Some(files::typed(text)) } else { None }
    }

    /// Waits for the snapshot of changes that were neither saved nor discarded, and says what became of them.
    pub(super) fn finish_snapshot(&self, editor: &mut Editor) -> Option<String> {
        (editor.is_dirty() && !self.discarding).then(|| match editor.recovery.wait() {
            Ok(()) => "The changes that were not saved will be offered back at the next start.".into(),
            Err(cause) => format!("The changes that were not saved could not be kept: {cause}"),
        })
    }

    /// Asks about changes that would be lost, or lets the leaving follow the file that is being written. Says whether
    /// it must wait.
    pub(super) fn holds_back(&mut self, leaving: &Leaving, workspace: &Workspace) -> bool {
        if self.stage.is_some() {
            self.next = Some(leaving.clone());
        } else if workspace.editor.is_dirty() && !self.discarding {
            self.prompt = Some(Prompt::Unsaved(leaving.clone()));
        } else {
            return false;
        }
        true
    }

    /// Returns what may now go on with no further question.
    pub(super) fn apply(&mut self, action: SaveAction, workspace: &mut Workspace) -> Option<Leaving> {
        match action {
            SaveAction::Save => match self.target.clone() {
                Some(target) => self.start(target, workspace),
                None => self.ask_where(workspace, None),
            },
            SaveAction::ProposePath(path) => {
                if let Some(Prompt::SaveAs { text, format, .. }) = &mut self.prompt {
                    *text = path.display().to_string();
                    *format = format.or_that_of(&path);
                }
            }
            SaveAction::SaveTo(target) => self.start(target, workspace),
            SaveAction::SaveAnd(next) => {
                self.next = Some(next);
                self.apply(SaveAction::Save, workspace);
            }
            SaveAction::DiscardAnd(next) => {
                // A file that fails to open leaves the changes, and they are asked about again.
                self.discarding = matches!(next, Leaving::Quit);
                if self.discarding {
                    workspace.editor.recovery.clear();
                }
                return Some(next);
            }
            SaveAction::AcceptLosses => {
                if let Some(Prompt::Losses(prepared)) = self.prompt.take() {
                    self.write(prepared, workspace);
                }
            }
            SaveAction::Cancel => {
                self.stage.take_if(|stage| matches!(stage, Stage::Preparing(_)));
                self.next = None;
                workspace.inserting = None;
            }
            SaveAction::Recover => {
                let leaving = Leaving::Open(vec![workspace.editor.recovery.abandoned.first()?.source()]);
                return (!self.holds_back(&leaving, workspace)).then_some(leaving);
            }
            SaveAction::Abandon => workspace.editor.recovery.discard(0),
        }
        None
    }

    /// With a way of meshing, it proposes to export triangles that are made like that.
    pub(super) fn ask_where(&mut self, workspace: &Workspace, export: Option<Meshing>) {
        let Some(source) = workspace.document.as_ref().map(|document| &document.files[0].source) else {
            return;
        };
        let known = self.target.as_ref();
        let format = match export {
            Some(_) => Format::Mesh(MeshFormat::Stl),
            None => known.map_or(Format::Model(ModelFormat::Ap242), |target| target.format),
        };
        let elsewhere =
            || dirs::document_dir().or_else(dirs::home_dir).unwrap_or_default().join(source.name());
        let path = match known {
            Some(target) => format.name(&target.path),
            None => {
                source.home().map_or_else(elsewhere, Path::to_path_buf).with_extension(format.extension())
            }
        };
        let meshing = export.or(known.and_then(|target| target.meshing));
        let meshing = meshing.unwrap_or_else(|| Meshing::for_model(workspace.editor.model()));
        self.prompt = Some(Prompt::SaveAs { text: path.display().to_string(), format, meshing });
    }

    fn start(&mut self, target: Target, workspace: &mut Workspace) {
        let Some(document) = &workspace.document else { return };
        if let Some(cause) = document.objection_to_saving(&target.path) {
            self.next = None;
            return workspace.fail("Could not save", cause);
        }
        let known_losses = losses_of_the_window(document, &workspace.editor, target.format);
        let (model, file, reading) =
            (workspace.editor.model().clone(), document.files[0].clone(), workspace.read_options.clone());
        self.stage = Some(Stage::Preparing(Job::start(&workspace.context, move |progress| {
            let mut prepared = prepare(model, target, Some(&file.origin), progress)?;
            let Prepared { target: Target { path, format, meshing }, losses, .. } = &mut prepared;
            // Only Save chooses the format unasked, and it does so by what was read. After a crash that is the snapshot.
            if meshing.is_none()
                && matches!(file.source, Source::Recovered { .. })
                && let Ok(home) = planish_exchange::Source::open(path, &reading, progress)
            {
                losses.extend(changed_protocol(&home, *format));
            }
            losses.extend(known_losses);
            let is_in_place = file.source.path().is_some_and(|read| same_file(read, path));
            if is_in_place && stamp_of(path).is_some_and(|now| Some(now) != file.stamp) {
                losses.push(CHANGED_MEANWHILE.into());
            }
            Ok(prepared)
        })));
    }

    fn write(&mut self, prepared: Prepared, workspace: &Workspace) {
        self.stage = Some(Stage::Writing(Job::start(&workspace.context, move |_| {
            prepared.write()?;
            let stamp = stamp_of(&prepared.target.path);
            Ok((prepared, stamp))
        })));
    }

    /// Returns what had to wait for a file that has now been written.
    pub(super) fn poll(&mut self, workspace: &mut Workspace) -> Option<Leaving> {
        let outcome = match self.stage.as_ref()? {
            Stage::Preparing(job) => job.finished()?.map(|prepared| (prepared, None)),
            Stage::Writing(job) => job.finished()?.map(|(prepared, stamp)| (prepared, Some(stamp))),
        };
        self.stage = None;
        match outcome {
            Ok((prepared, None)) => {
                let is_known =
                    |loss| self.target.as_ref() == Some(&prepared.target) && self.accepted.contains(loss);
                if prepared.losses.iter().all(is_known) {
                    self.write(prepared, workspace);
                } else {
                    self.prompt = Some(Prompt::Losses(prepared));
                }
            }
            Ok((prepared, Some(stamp))) => {
                self.finish(prepared, stamp, workspace);
                return self.next.take();
            }
            Err(detail) => {
                self.next = None;
                workspace.fail("Could not save", detail);
            }
        }
        None
    }

    fn finish(&mut self, prepared: Prepared, stamp: Option<Stamp>, workspace: &mut Workspace) {
        let Prepared { target, mut losses, model, .. } = prepared;
        let size = stamp.map(|(_, bytes)| format!(", {} kB", count(bytes.div_ceil(1000) as usize)));
        workspace.notice = Some(format!("Saved {}{}", file_name(&target.path), size.unwrap_or_default()));
        let Some(document) = &mut workspace.document else { return };
        // What was written is in the right unit, and must not be corrected again when it is read.
        for file in &mut document.files {
            file.unit.take_if(|_| file.source.path().is_some_and(|path| same_file(path, &target.path)));
        }
        if let Format::Model(_) = target.format {
            // Several files are one from now on.
            document.files.truncate(1);
            document.findings.retain(|finding| finding.file == 0);
            let file = &mut document.files[0];
            file.source = Source::File(target.path.clone());
            file.stamp = stamp;
            file.unit = None;
            workspace.settings.remember(&target.path);
            workspace.watching = None;
            workspace.editor.mark_saved(&workspace.context, document, &model);
            losses.retain(|loss| loss != CHANGED_MEANWHILE);
            self.target = Some(target);
            self.accepted = losses;
        }
    }
}

/// A file is saved in place if its name says what it is, and it can be written as that.
fn target_in_place(file: &OpenFile) -> Option<Target> {
    let path = file.source.home()?;
    let recovered = matches!(file.source, Source::Recovered { .. });
    let format = ModelFormat::from_path(path)
        .filter(|format| recovered || format.is_lightweight() != file.origin.is_step())?;
    let format = if format.is_lightweight() { format } else { ModelFormat::keeping(&file.origin) };
    Some(Target { path: path.into(), format: Format::Model(format), meshing: None })
}

/// The loss that only the window knows of, if there is one.
fn losses_of_the_window(document: &Document, editor: &Editor, format: Format) -> Option<String> {
    if let Format::Model(_) = format {
        return editor
            .has_other_files
            .then(|| "What the other STEP files hold beside their models is left out.".into());
    }
    let is_hidden_in_view = |&instance: &usize| {
        document.scene.visibility(instance) == Visibility::Hidden && !document.bodies[instance].body.hidden
    };
    let hidden = document.instances().filter(is_hidden_in_view).count();
    (hidden > 0).then(|| format!("Bodies that are hidden in the view are written too ({hidden})."))
}
