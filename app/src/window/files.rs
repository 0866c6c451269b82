//! Asking the system's file dialog for paths, without holding up the window.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use planish_flatten::PatternFormat;

use super::action::Action;
use super::editing::EditAction;
use crate::report::flatten_names::extension;
use crate::window::document::{Job, Source, file_name};
use crate::window::tools::Errand;

/// rfd answers alike when the user cancels and when there is no dialog service. Nobody cancels this fast.
const NO_DIALOG: Duration = Duration::from_millis(500);

/// What a path is wanted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Tool(Errand),
    Open,
    SavePicture,
    SaveAs,

    Pattern(PatternFormat),
}

impl PartialEq for Errand {
    fn eq(&self, other: &Self) -> bool {
        self.title == other.title
    }
}

impl Purpose {
    /// What is done with the path.
    pub(super) fn action(self, path: PathBuf) -> Action {
        match self {
            Self::Tool(errand) => (errand.then)(path).into(),
            Self::Open => Action::Open(vec![Source::File(path)]),
            Self::SavePicture => Action::SavePicture(path),
            Self::SaveAs => EditAction::ProposePath(path).into(),
            Self::Pattern(format) => Action::ExportPattern(path, format),
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Tool(errand) => errand.title,
            Self::Open => "Open",
            Self::SavePicture => "Save picture",
            Self::SaveAs => "Save as",
            Self::Pattern(_) => "Export the pattern",
        }
    }

    pub(super) fn writes(self) -> bool {
        matches!(
            self,
            Self::Tool(Errand { writes: Some(_), .. }) | Self::SavePicture | Self::SaveAs | Self::Pattern(_)
        )
    }

    /// The name and the extensions of the files that it is about. Some dialogs mind the letter case.
    pub(super) fn filter(self) -> (&'static str, Vec<String>) {
        let (name, extensions) = match self {
            Self::Tool(errand) => {
                return (errand.kind, (errand.extensions)().into_iter().map(String::from).collect());
            }
            Self::Pattern(format) => ("Patterns", extension(format)),
            Self::Open => ("Models and points", "step stp stpz stpZ p21 lwm ron stl obj ply xyz csv"),
            Self::SavePicture => ("PNG", "png"),
            Self::SaveAs => ("Models", "step stp lwm ron stl obj ply 3mf glb"),
        };
        (
            name,
            extensions
                .split(' ')
                .flat_map(|extension| [extension.into(), extension.to_uppercase()])
                .collect(),
        )
    }
}

pub(super) enum Answer {
    /// None if the user cancelled.
    Paths(Vec<PathBuf>),
    NoDialog,
}

/// Shows the dialog in the folder of `near`, whose name a saved file takes.
pub(super) fn ask(context: &egui::Context, purpose: Purpose, near: Option<&Path>) -> Job<Answer> {
    let mut dialog = rfd::AsyncFileDialog::new();
    if let Some(folder) = near.and_then(Path::parent).filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    // Some systems want the dialog made on the window's thread; only the waiting is done elsewhere.
    let (kind, extensions) = purpose.filter();
    let dialog = dialog.set_title(purpose.title()).add_filter(kind, &extensions);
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
