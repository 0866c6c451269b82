//! Asking the system's file dialog for paths, without holding up the window.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use planish_exchange::{Format, Holds};
use planish_flatten::PatternFormat;

use crate::picture;
use crate::report::flatten_names::extension;
use crate::window::document::{Job, Workspace, file_name};
use crate::window::tools::{Errand, extensions_of};

/// rfd answers alike when the user cancels and when there is no dialog service. Nobody cancels this fast.
const NO_DIALOG: Duration = Duration::from_millis(500);

/// What a path is wanted for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Open,
    SavePicture,
    SaveAs,
    Pattern(PatternFormat),
    Tool(Errand),
}

impl Purpose {
    /// The title of the dialog, and the caption of the button that accepts the path.
    pub(super) fn words(self) -> [&'static str; 2] {
        match self {
            Self::Open => ["Open", "Open"],
            Self::SavePicture => ["Save picture", "Save"],
            Self::SaveAs => ["Save as", "Choose"],
            Self::Pattern(_) => ["Export the pattern", "Export"],
            Self::Tool(errand) => [errand.title, errand.verb],
        }
    }

    pub(super) fn writes(self) -> bool {
        matches!(self, Self::SaveAs) || self.suggested_extension().is_some()
    }

    /// The name and the extensions of the files that it is about. Some dialogs mind the letter case.
    pub(super) fn filter(self) -> (&'static str, Vec<String>) {
        let usual = |test: fn(&Format) -> bool| {
            Format::all().filter(move |format| test(format)).flat_map(Format::usual_extensions).copied()
        };
        let (name, extensions) = match self {
            Self::Open => {
                let points = usual(|format| format.holds() == Holds::Points);
                ("Models and points", extensions_of(Format::is_read).into_iter().chain(points).collect())
            }
            Self::SavePicture => ("PNG", vec!["png"]),
            Self::SaveAs => {
                ("Models", usual(|format| format.saves_models() || format.saves_meshes()).collect())
            }
            Self::Pattern(format) => ("Patterns", vec![extension(format)]),
            Self::Tool(errand) => (errand.kind, (errand.extensions)()),
        };
        let spellings =
            |extension: &str| [extension.into(), extension.to_lowercase(), extension.to_uppercase()];
        let mut extensions = Vec::from_iter(extensions.into_iter().flat_map(spellings));
        extensions.dedup();
        (name, extensions)
    }

    fn suggested_extension(self) -> Option<&'static str> {
        match self {
            Self::SavePicture => Some("png"),
            Self::Pattern(format) => Some(extension(format)),
            Self::Tool(errand) => errand.writes,
            Self::Open | Self::SaveAs => None,
        }
    }

    /// For a picture, a report or a pattern: beside the first file, with its name.
    fn suggested_path(self, workspace: &Workspace) -> Option<PathBuf> {
        let source = &workspace.document.as_ref()?.files.first()?.source;
        let path = source.path().map_or_else(|| source.name().into(), Path::to_path_buf);
        Some(path.with_extension(self.suggested_extension()?))
    }
}

#[derive(Default)]
pub(super) struct Browser {
    /// Whether paths are typed without first trying the system's dialog.
    pub(super) lacks_system_dialogs: bool,
    /// Our own dialog, and the text in it.
    pub(super) typing: Option<(Purpose, String)>,
    waiting: Option<(Purpose, Job<Answer>)>,
}

impl Browser {
    /// Whether the system's file dialog has yet to answer.
    pub(super) fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }

    /// `proposed` is the path that the question of where to save has so far.
    pub(super) fn ask(&mut self, purpose: Purpose, proposed: Option<PathBuf>, workspace: &Workspace) {
        if self.lacks_system_dialogs {
            return self.ask_by_typing(purpose, workspace);
        }
        let last_used = workspace.settings.recent.first().cloned();
        let near = purpose.suggested_path(workspace).or(proposed).or(last_used);
        self.waiting = Some((purpose, ask_the_system(&workspace.context, purpose, near.as_deref())));
    }

    pub(super) fn ask_by_typing(&mut self, purpose: Purpose, workspace: &Workspace) {
        let suggestion = purpose.suggested_path(workspace).and_then(|path| std::path::absolute(path).ok());
        self.typing = Some((purpose, suggestion.unwrap_or_default().display().to_string()));
    }

    /// Stops waiting for the system's dialog, and shows ours. The question of where to save has its own field.
    pub(super) fn give_up(&mut self, workspace: &Workspace) {
        if let Some((purpose, _)) =
            self.waiting.take().filter(|(purpose, _)| !matches!(purpose, Purpose::SaveAs))
        {
            self.ask_by_typing(purpose, workspace);
        }
    }

    /// The paths, once the user has chosen any.
    pub(super) fn answer(&mut self, workspace: &Workspace) -> Option<(Purpose, Vec<PathBuf>)> {
        let &(purpose, ref job) = self.waiting.as_ref()?;
        let Ok(Answer::Paths(paths)) = job.finished()? else {
            self.lacks_system_dialogs = true;
            self.give_up(workspace);
            return None;
        };
        self.waiting = None;
        // The system's dialog asked about replacing the name as typed, not with `.png` added.
        let last = paths.last()?;
        let as_png = picture::with_png_extension(last.clone());
        if matches!(purpose, Purpose::SavePicture) && as_png != *last && as_png.exists() {
            self.typing = Some((purpose, as_png.display().to_string()));
            return None;
        }
        Some((purpose, paths))
    }
}

enum Answer {
    /// None if the user cancelled.
    Paths(Vec<PathBuf>),
    NoDialog,
}

/// Shows the dialog in the folder of `near`, whose name a saved file takes.
fn ask_the_system(context: &egui::Context, purpose: Purpose, near: Option<&Path>) -> Job<Answer> {
    let mut dialog = rfd::AsyncFileDialog::new();
    if let Some(folder) = near.and_then(Path::parent).filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    // Some systems want the dialog made on the window's thread; only the waiting is done elsewhere.
    let (kind, extensions) = purpose.filter();
    let dialog = dialog.set_title(purpose.words()[0]).add_filter(kind, &extensions);
    match purpose {
        Purpose::Open => {
            let picked = dialog.add_filter("All files", &["*"]).pick_files();
            wait(context, async { picked.await.unwrap_or_default() })
        }
        _ if !purpose.writes() => {
            let picked = dialog.add_filter("All files", &["*"]).pick_file();
            wait(context, async { picked.await.into_iter().collect() })
        }
        _ => {
            let picked = dialog.set_file_name(near.map(file_name).unwrap_or_default()).save_file();
            wait(context, async { picked.await.into_iter().collect() })
        }
    }
}

fn wait(
    context: &egui::Context,
    picked: impl Future<Output = Vec<rfd::FileHandle>> + Send + 'static,
) -> Job<Answer> {
    let asked = Instant::now();
    Job::start(context, move |_| {
        let paths: Vec<PathBuf> =
            pollster::block_on(picked).iter().map(|file| file.path().to_owned()).collect();
        Ok(if paths.is_empty() && asked.elapsed() < NO_DIALOG {
            Answer::NoDialog
        } else {
            Answer::Paths(paths)
        })
    })
}

/// A typed or pasted path, without the quotes that file managers add, and with `~` as the home folder.
pub(super) fn typed(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    match (text.strip_prefix("~/"), dirs::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}
