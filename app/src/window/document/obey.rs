//! What each command does.

use planish_edit::Place;
use planish_exchange::Source;
use planish_model::Severity;
use planish_render::{Item, Visibility};

use super::change::Change;
use super::command::{Command, Commit, Step};
use super::job::Job;
use super::open::Document;
use super::selection::Selection;
use super::source::file_name;
use super::workspace::Workspace;

impl Workspace {
    /// Whether a change to the selection can be made now.
    pub(crate) fn allows(&self, change: &Change) -> bool {
        self.loading.is_none()
            && self.document.as_ref().is_some_and(|document| self.editor.allows(change, document))
    }

    pub(crate) fn obey(&mut self, command: Command) {
        if matches!(&command, Command::Change(change) if !self.allows(change)) {
            return;
        }
        let Some(document) = &mut self.document else {
            // A file that was being written may outlast its model.
            return match command {
                Command::Notice(text) => self.notice = Some(text),
                Command::Fail(message) => self.errors.push(message),
                _ => {}
            };
        };
        let Document { navigation, scene, selection, tree, .. } = document;
        match command {
            Command::Select(choice, combine) => selection.choose(tree, choice, combine),
            Command::SelectOnly(choices) => selection.replace(tree, choices),
            Command::ClearSelection => *selection = Selection::default(),
            Command::Reveal(row) => tree.reveal(row),
            Command::Unfold { row, open, deep } => tree.set_open(row, open, deep),

            Command::ToggleRow(row) => toggle_row(document, row),
            Command::Hide => set_selected(document, Visibility::Hidden),
            Command::Isolate => isolate(document),
            Command::Ghost => toggle_ghosts(document),
            Command::ShowAll => document.set_visibility(document.instances(), Visibility::Shown),
            Command::Spotlight(body) => document.spotlight(body),
            Command::EndSpotlight => document.end_spotlight(),

            Command::FitAll => navigation.fit_all(scene),
            Command::FitSelection => navigation.fit_items(scene, selection.items()),
            Command::LookFrom(view) => navigation.look_from(scene, view),
            Command::LookFromDirection(direction) => navigation.look_from_direction(scene, direction),
            Command::Frame { items, points, sight } => navigation.frame(scene, &items, points, sight),
            Command::CloseIn { centre, radius_mm, towards_eye } => {
                navigation.close_in(centre, radius_mm, towards_eye)
            }
            Command::HoldCamera => _ = navigation.steer(),

            Command::Displace(places) => {
                places.into_iter().for_each(|(instance, placement)| scene.set_placement(instance, placement))
            }
            Command::ReturnToPlaces => document.return_to_places(),
            Command::ShowDraft(instance, shape, mesh) => document.show_draft(instance, &shape, &mesh),
            Command::SetPattern(owner, Some(shown)) => _ = document.patterns.insert(owner, shown),
            Command::SetPattern(owner, None) => _ = document.patterns.remove(owner),

            Command::Change(change) => {
                let places = document.selected_places();
                self.change(&change, &places);
            }
            Command::ChangeAt(change, places) => self.change(&change, &places),
            Command::Commit(commit) => self.editor.commit(&self.context, document, commit),
            Command::Step(step) => {
                let Some(name) = self.editor.subject_of(step).map(str::to_lowercase) else { return };
                self.notice =
                    Some(format!("{}: {name}", if step == Step::Undo { "Undone" } else { "Redone" }));
                self.editor.step(&self.context, document, step);
            }
            Command::Insert(path) => {
                let parent = document.selected_places().first().map_or(vec![0], |place| place.path.clone());
                let options = self.read_options.clone();
                let read = move |progress: &_| {
                    Source::open(&path, &options, progress)
                        .map_err(|error| format!("{}: {error}", file_name(&path)))
                };
                self.inserting = Some((Job::start(&self.context, read), parent));
            }

            Command::Notice(text) => self.notice = Some(text),
            Command::Fail(message) => self.errors.push(message),
        }
    }

    /// Adds the file that is being inserted, once it has been read.
    pub(crate) fn poll_insertion(&mut self) {
        let Some(result) = self.inserting.as_ref().and_then(|(job, _)| job.finished()) else { return };
        let Some((_, parent)) = self.inserting.take() else { return };
        let source = match result {
            Ok(source) => source,
            Err(detail) => return self.fail("Could not insert the file", detail),
        };
        let outcome = planish_edit::insert(self.editor.model(), source.model(), &parent);
        self.editor.has_other_files |= outcome.is_ok() && source.is_step();
        self.obey(Commit::of("Insert", outcome, true).map_or_else(Command::Fail, Command::Commit));
        let mut errors = source.model().problems.iter().filter(|problem| problem.severity == Severity::Error);
        if let Some(first) = errors.next() {
            self.fail(
                "The file was inserted only in part",
                format!("{first} ({} errors in all)", errors.count() + 1),
            );
        }
    }

    fn change(&mut self, change: &Change, places: &[Place]) {
        let model = self.editor.model();
        let copies = change.shared_node(places).map_or(1, |place| place.copies(model));
        match Commit::of(change.label(), change.make(model, places), change.moves_rows()) {
            Ok(commit) => {
                self.obey(Command::Commit(commit));
                if copies > 1 {
                    self.notice = Some(format!("This part is shared: all {copies} copies have changed"));
                }
            }
            Err(message) => {
                self.errors.push(message);
                self.obey(Command::ReturnToPlaces);
            }
        }
    }
}

fn toggle_row(document: &mut Document, row: usize) {
    let instances = document.tree.rows[row].instances.clone();
    let [hidden, ghosted] = document.hidden_and_ghosted(&instances);
    let shown = hidden + ghosted < instances.len();
    document.set_visibility(instances, if shown { Visibility::Hidden } else { Visibility::Shown });
}

/// The selection is cleared, so that its highlight does not hide what was done.
fn set_selected(document: &mut Document, visibility: Visibility) {
    let instances = std::mem::take(&mut document.selection).instances();
    document.set_visibility(instances, visibility);
}

fn isolate(document: &mut Document) {
    document.set_visibility(document.instances(), Visibility::Hidden);
    set_selected(document, Visibility::Shown);
    document.navigation.fit_all(&document.scene);
}

fn toggle_ghosts(document: &mut Document) {
    let is_ghost = |item: &Item| document.scene.visibility(item.instance) == Visibility::Ghost;
    let are_ghosts = document.selection.items().iter().all(is_ghost);
    set_selected(document, if are_ghosts { Visibility::Shown } else { Visibility::Ghost });
}
