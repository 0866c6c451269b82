//! Saving: prepare the file, show what it would lose, write it, and then do what had to wait.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use planish_exchange::{Encoded, MeshFormat, ModelFormat, same_file, write_mesh};
use planish_model::{Model, ModelMesh, Problem, Progress, Severity};
use planish_render::Visibility;
use planish_tessellate::tessellate;

use super::{EditAction, Prompt};
use crate::meshers::Meshing;
use crate::save::{self, Request};
use crate::window::action::Action;
use crate::window::document::{Document, Job, Source, Stamp, file_name, stamp_of};
use crate::window::state::State;
use crate::window::widgets::count;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::window) enum Format {
    Model(ModelFormat),
    /// Only an export: the model still counts as unsaved.
    Mesh(MeshFormat),
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::window) struct Target {
    pub(in crate::window) path: PathBuf,
    pub(in crate::window) format: Format,
    pub(in crate::window) meshing: Option<Meshing>,
}

/// A file that only remains to be written.
pub(in crate::window) struct Prepared {
    pub(in crate::window) target: Target,
    pub(in crate::window) losses: Vec<String>,
    model: Arc<Model>,
    content: Content,
}

enum Content {
    Model(Encoded),
    Mesh(MeshFormat, ModelMesh),
}

enum Stage {
    Preparing(Job<Prepared>),
    Writing(Job<(Prepared, Option<Stamp>)>),
}

#[derive(Default)]
pub(super) struct Saving {
    /// Where Save writes without asking.
    target: Option<Target>,
    /// The losses that were accepted for the target.
    accepted: Vec<String>,
    /// Whether the model has parts of STEP files other than its source.
    pub(super) has_other_files: bool,
    stage: Option<Stage>,
    /// What waits for the model to be saved.
    next: Option<Action>,
    /// Whether the window may close with changes that are not saved.
    pub(super) discarding: bool,
}

impl Format {
    /// Each with its name and extension.
    pub(in crate::window) const ALL: [(Self, &str, &str); 10] = [
        (Self::Model(ModelFormat::Ap242), "STEP AP242", "step"),
        (Self::Model(ModelFormat::Ap214), "STEP AP214", "step"),
        (Self::Model(ModelFormat::Ap203), "STEP AP203", "step"),
        (Self::Model(ModelFormat::Ron), "Lightweight .ron", "ron"),
        (Self::Model(ModelFormat::Lwm), "Lightweight .lwm", "lwm"),
        (Self::Mesh(MeshFormat::Stl), "STL", "stl"),
        (Self::Mesh(MeshFormat::Obj), "OBJ", "obj"),
        (Self::Mesh(MeshFormat::Ply), "PLY", "ply"),
        (Self::Mesh(MeshFormat::ThreeMf), "3MF", "3mf"),
        (Self::Mesh(MeshFormat::Glb), "GLB", "glb"),
    ];

    /// The format that an extension names; this one, if it has that extension or the path names none.
    pub(in crate::window) fn or_that_of(self, path: &Path) -> Self {
        match ModelFormat::from_path(path).map(Self::Model).or(MeshFormat::from_path(path).map(Self::Mesh)) {
            Some(named) if named.extension() != self.extension() => named,
            _ => self,
        }
    }

    /// A path with this format's extension in place of another's, or added.
    pub(in crate::window) fn name(self, path: &Path) -> PathBuf {
        match ModelFormat::from_path(path).map(Self::Model).or(MeshFormat::from_path(path).map(Self::Mesh)) {
            Some(named) if named.extension() == self.extension() => path.into(),
            Some(_) => path.with_extension(self.extension()),
            None => path.with_added_extension(self.extension()),
        }
    }

    pub(in crate::window) fn has_tolerance(self) -> bool {
        !matches!(self, Self::Model(format) if !format.is_lightweight())
    }

    fn extension(self) -> &'static str {
        Self::ALL.iter().find(|known| known.0 == self).map_or("", |known| known.2)
    }
}

impl Saving {
    /// One file is saved in place if its name says what it is, and it can be written as that.
    pub(super) fn of(document: Option<&Document>) -> Self {
        let files = document.map_or(&[][..], |document| &document.files);
        let target = files.first().filter(|_| files.len() == 1).and_then(|file| {
            let path = file.source.home()?;
            let recovered = matches!(file.source, Source::Recovered { .. });
            let format = ModelFormat::from_path(path)
                .filter(|format| recovered || format.is_lightweight() != file.origin.is_step())?;
            let format = if format.is_lightweight() { format } else { ModelFormat::keeping(&file.origin) };
            Some(Target { path: path.into(), format: Format::Model(format), meshing: None })
        });
        Self {
            target,
            has_other_files: files.len() > 1 && files.iter().any(|file| file.origin.is_step()),
            ..Self::default()
        }
    }

    pub(super) fn progress(&self) -> Option<f32> {
        self.stage.as_ref().map(|stage| match stage {
            Stage::Preparing(job) => job.progress().state().1,
            Stage::Writing(_) => 1.0,
        })
    }
}

fn prepare(
    model: Arc<Model>,
    target: Target,
    source: Option<&planish_exchange::Source>,
    progress: &Progress,
) -> Result<Prepared, String> {
    let (path, tolerance_mm) = (&target.path, target.meshing.map(|own| own.tolerance_mm));
    let (content, mut losses, problems): (_, _, Vec<Problem>) = match target.format {
        Format::Model(format) => {
            let (encoded, problems) = save::prepare(
                &model,
                Request { path, format, source, tolerance_mm, measured: true },
                progress,
            )?;
            let losses = encoded.losses().to_vec();
            (Content::Model(encoded), losses, problems)
        }
        Format::Mesh(format) => {
            let options = target.meshing.unwrap_or_else(|| Meshing::for_model(&model)).options();
            let mesh = tessellate(&model, &options, progress).map_err(|e| e.to_string())?;
            let problems = mesh.problems().cloned().collect();
            let mut losses = format.losses(&model);
            losses.extend(format.rounding_loss(&model, &mesh, options.tolerance_mm));
            (Content::Mesh(format, mesh), losses, problems)
        }
    };
    if let failed @ 1.. = problems.iter().filter(|problem| problem.severity == Severity::Error).count() {
        losses.push(format!("Faces that could not be meshed are missing or only approximate ({failed})."));
    }
    Ok(Prepared { target, losses, model, content })
}

/// The loss, if a STEP file is to be replaced by one of another protocol.
fn changed_protocol(old: &planish_exchange::Source, format: Format) -> Option<String> {
    let (_, name, _) = Format::ALL.into_iter().find(|known| known.0 == format)?;
    let protocol = old.protocol().filter(|_| format != Format::Model(ModelFormat::keeping(old)))?;
    Some(format!("The file is {protocol}, and becomes {name}."))
}

impl State {
    /// Asks about changes that an action would lose, or lets it follow the file that is being written. Says whether
    /// the action must wait.
    pub(in crate::window) fn holds_back(&mut self, action: &Action) -> bool {
        let loses = matches!(
            action,
            Action::Open(_) | Action::Reload | Action::ReadIn(..) | Action::Close | Action::Quit
        );
        if loses && self.editor.saving.stage.is_some() {
            self.editor.saving.next = Some(action.clone());
            return true;
        }
        let waits = loses && self.editor.is_dirty() && !self.editor.saving.discarding;
        if waits {
            self.dialog = None;
            self.editor.prompt = Some(Prompt::Unsaved(action.clone()));
        }
        waits
    }

    pub(super) fn save(&mut self, action: EditAction) {
        match action {
            EditAction::Save => match self.editor.saving.target.clone() {
                Some(target) => self.start_saving(target),
                None => self.ask_where_to_save(),
            },
            EditAction::AskWhereToSave => self.ask_where_to_save(),
            EditAction::ProposePath(path) => {
                if let Some(Prompt::SaveAs { text, format, .. }) = &mut self.editor.prompt {
                    (*text, *format) = (path.display().to_string(), format.or_that_of(&path));
                }
            }
            EditAction::SaveTo(target) => self.start_saving(target),
            EditAction::SaveAnd(next) => {
                self.editor.saving.next = Some(*next);
                self.save(EditAction::Save);
            }
            EditAction::DiscardAnd(next) => {
                let quits = *next == Action::Quit;
                self.editor.saving.discarding = true;
                self.apply(*next);
                // A file that fails to open leaves the changes, and they are asked about again.
                self.editor.saving.discarding = quits;
                if quits {
                    self.editor.recovery.clear();
                }
            }
            EditAction::AcceptLosses => {
                if let Some(Prompt::Losses(prepared)) = self.editor.prompt.take() {
                    self.write(prepared);
                }
            }
            _ => {
                let saving = &mut self.editor.saving;
                saving.stage.take_if(|stage| matches!(stage, Stage::Preparing(_)));
                (saving.next, self.editor.inserting) = (None, None);
            }
        }
    }

    fn ask_where_to_save(&mut self) {
        let Some(source) = self.document.as_ref().map(|document| &document.files[0].source) else { return };
        let known = self.editor.saving.target.as_ref();
        let format = known.map_or(Format::Model(ModelFormat::Ap242), |target| target.format);
        let elsewhere =
            || dirs::document_dir().or_else(dirs::home_dir).unwrap_or_default().join(source.name());
        let near = source.home().map_or_else(elsewhere, Path::to_path_buf);
        let path =
            known.map_or_else(|| near.with_extension(format.extension()), |target| target.path.clone());
        let meshing = known
            .and_then(|target| target.meshing)
            .unwrap_or_else(|| Meshing::for_model(self.editor.model()));
        self.editor.prompt = Some(Prompt::SaveAs { text: path.display().to_string(), format, meshing });
    }

    /// Asks where to save triangles that are made like this.
    pub(in crate::window) fn ask_where_to_export(&mut self, wanted: Meshing) {
        self.ask_where_to_save();
        if let Some(Prompt::SaveAs { text, format, meshing }) = &mut self.editor.prompt {
            (*format, *meshing) = (Format::Mesh(MeshFormat::Stl), wanted);
            *text = format.name(Path::new(text)).display().to_string();
        }
    }

    fn start_saving(&mut self, target: Target) {
        let Some(document @ Document { files, .. }) = &self.document else { return };
        if let Some(cause) = document.objection_to_saving(&target.path) {
            self.editor.saving.next = None;
            return self.fail("Could not save", cause);
        }
        let (model, source) = (self.editor.model().clone(), files[0].origin.clone());
        let (in_place, stamp) =
            (files[0].source.path().is_some_and(|path| same_file(path, &target.path)), files[0].stamp);
        let mixed = self.editor.saving.has_other_files && matches!(target.format, Format::Model(_));
        let is_hidden_in_view = |&instance: &usize| {
            document.scene.visibility(instance) == Visibility::Hidden
                && !document.bodies[instance].body.hidden
        };
        let exports = matches!(target.format, Format::Mesh(_));
        let hidden = document.instances().filter(|_| exports).filter(is_hidden_in_view).count();
        // Only Save chooses the format unasked, and it does so by what was read. After a crash that is the snapshot.
        let follows_snapshot =
            target.meshing.is_none() && matches!(files[0].source, Source::Recovered { .. });
        let reading = self.read_options.clone();
        self.editor.saving.stage = Some(Stage::Preparing(Job::start(&self.context, move |progress| {
            let mut prepared = prepare(model, target, Some(&source), progress)?;
            if hidden > 0 {
                prepared
                    .losses
                    .push(format!("Bodies that are hidden in the view are written too ({hidden})."));
            }
            if follows_snapshot
                && let Ok(home) = planish_exchange::Source::open(&prepared.target.path, &reading, progress)
            {
                prepared.losses.extend(changed_protocol(&home, prepared.target.format));
            }
            if mixed {
                prepared
                    .losses
                    .push("What the other STEP files hold beside their models is left out.".into());
            }
            if in_place && stamp_of(&prepared.target.path).is_some_and(|now| Some(now) != stamp) {
                prepared.losses.push(
                    "Another program has changed the file since it was opened, and that is overwritten."
                        .into(),
                );
            }
            Ok(prepared)
        })));
    }

    fn write(&mut self, prepared: Prepared) {
        self.editor.saving.stage = Some(Stage::Writing(Job::start(&self.context, move |_| {
            let path = &prepared.target.path;
            let written = match &prepared.content {
                Content::Model(encoded) => encoded.write().map_err(|error| error.to_string()),
                Content::Mesh(format, mesh) => {
                    write_mesh(path, *format, &prepared.model, mesh, &Progress::default())
                        .map(drop)
                        .map_err(|error| error.to_string())
                }
            };
            written.map_err(|cause| {
                format!(
                    "{}: {cause}. Any old file is as it was, and the changes are still here",
                    path.display()
                )
            })?;
            let stamp = stamp_of(path);
            Ok((prepared, stamp))
        })));
    }

    pub(super) fn poll_saving(&mut self) {
        let saving = &mut self.editor.saving;
        let outcome = match &saving.stage {
            Some(Stage::Preparing(job)) => {
                job.finished().map(|result| result.map(|prepared| (prepared, None)))
            }
            Some(Stage::Writing(job)) => {
                job.finished().map(|result| result.map(|(prepared, stamp)| (prepared, Some(stamp))))
            }
            None => None,
        };
        let Some(outcome) = outcome else { return };
        saving.stage = None;
        match outcome {
            Ok((prepared, None)) => {
                let known = |loss: &String| {
                    saving.target.as_ref() == Some(&prepared.target) && saving.accepted.contains(loss)
                };
                match prepared.losses.iter().all(known) {
                    true => self.write(prepared),
                    false => self.editor.prompt = Some(Prompt::Losses(prepared)),
                }
            }
            Ok((prepared, Some(stamp))) => self.finish_saving(prepared, stamp),
            Err(detail) => {
                saving.next = None;
                self.fail("Could not save", detail);
            }
        }
    }

    fn finish_saving(
        &mut self,
        Prepared { target, mut losses, model, content }: Prepared,
        stamp: Option<Stamp>,
    ) {
        let size = stamp.map(|(_, bytes)| format!(", {} kB", count(bytes.div_ceil(1000) as usize)));
        let notice = format!("Saved {}{}", file_name(&target.path), size.unwrap_or_default());
        // What was written is in the right unit, and must not be corrected again when it is read.
        for (index, file) in self.document.iter_mut().flat_map(|document| &mut document.files).enumerate() {
            let becomes_it = index == 0 && matches!(content, Content::Model(_));
            if becomes_it || file.source.path().is_some_and(|path| same_file(path, &target.path)) {
                file.unit = None;
            }
        }
        if let (Content::Model(_), Some(document)) = (content, &mut self.document) {
            // Several files are one from now on.
            document.files.truncate(1);
            document.findings.retain(|finding| finding.file == 0);
            (document.files[0].source, document.files[0].stamp) = (Source::File(target.path.clone()), stamp);
            self.settings.remember(&target.path);
            self.watching = None;
            losses.retain(|loss| !loss.starts_with("Another program"));
            (self.editor.saving.target, self.editor.saving.accepted) = (Some(target), losses);
            self.editor.history.mark_saved(|state| Arc::ptr_eq(state, &model));
            self.keep_for_recovery();
        }
        self.editor.saving.next.take().into_iter().for_each(|next| self.apply(next));
        self.notice = Some(notice);
    }
}
