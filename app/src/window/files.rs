//! Asking the system's file dialog for paths, without holding up the window.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::job::Job;

/// rfd answers alike when the user cancels and when there is no dialog service. Nobody cancels this fast.
const NO_DIALOG: Duration = Duration::from_millis(500);

/// What a path is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Open,
    SavePicture,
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
    match purpose {
        Purpose::Open => {
            let extensions = ["step", "stp", "stpz", "p21", "STEP", "STP", "stpZ", "STPZ", "P21"];
            let dialog = dialog
                .set_title("Open")
                .add_filter("STEP files", &extensions)
                .add_filter("All files", &["*"]);
            let picked = dialog.pick_files();
            wait(context, async { picked.await.unwrap_or_default() })
        }
        Purpose::SavePicture => {
            let name = near.map_or("picture.png".into(), super::source::file_name);
            let picked =
                dialog.set_title("Save picture").add_filter("PNG", &["png"]).set_file_name(name).save_file();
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
