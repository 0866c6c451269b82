//! Noticing that an open file was saved again.
//!
//! Files are polled, which also works on network drives and when a CAD system saves by renaming.

use std::path::PathBuf;
use std::time::Duration;

use super::file::{OpenFile, Stamp, stamp_of};
use super::job::Job;

const INTERVAL: Duration = Duration::from_millis(400);

/// A job that ends when a file has changed and then rested, so that a file is not read half written.
pub(crate) fn until_changed(context: &egui::Context, files: &[OpenFile]) -> Option<Job<()>> {
    let (paths, known): (Vec<PathBuf>, Vec<Option<Stamp>>) =
        files.iter().filter_map(|file| Some((file.source.path()?.to_owned(), file.stamp))).unzip();
    (!paths.is_empty()).then(|| {
        Job::start(context, move |progress| {
            let mut last = known.clone();
            loop {
                std::thread::sleep(INTERVAL);
                progress.check().map_err(|cancelled| cancelled.to_string())?;
                let now: Vec<Option<Stamp>> = paths.iter().map(|path| stamp_of(path)).collect();
                if now != known && now == last && now.iter().all(Option::is_some) {
                    return Ok(());
                }
                last = now;
            }
        })
    })
}
