//! Running a command's work while a person watches.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use planish_exchange::ReadOptions;
use planish_model::{Model, Progress};

use super::output::Failure;

const REFRESH: Duration = Duration::from_millis(250);

/// Does the work. If it lasts and standard error is a terminal, one line there shows its progress.
pub(super) fn watched<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return work(progress);
    }
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut shown = false;
            while finished.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                let (stage, share) = progress.state();
                shown = write!(io::stderr(), "\r{:40}", format!("{stage}… {:.0}%", share * 100.0)).is_ok();
            }
            if shown {
                _ = write!(io::stderr(), "\r{:40}\r", "");
            }
        });
        work(progress)
    })
}

/// Reads the model. It lives as long as the program, since freeing it piece by piece only delays the exit.
pub(super) fn read(
    file: &Path,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<&'static Model, Failure> {
    let model =
        planish_exchange::read_file(file, options, progress).map_err(|error| Failure::about(file, error))?;
    Ok(Box::leak(Box::new(model)))
}
