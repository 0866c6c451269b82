//! Writing pictures and patterns, which are no part of the document's history.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use planish_flatten::{DrawingOptions, PatternFormat};
use planish_render::Image;

use crate::picture;
use crate::report::flatten_names::extension;
use crate::window::document::{Command, Document, Job, Message, Shown, file_name};

#[derive(Default)]
pub(super) struct Exports {
    /// Each with the title under which its failure is shown.
    jobs: Vec<(&'static str, Job<PathBuf>)>,
}

impl Exports {
    pub(super) fn picture(
        &mut self,
        context: &egui::Context,
        document: &Document,
        picture: Result<Image, String>,
        path: PathBuf,
    ) -> Result<(), Message> {
        let path = picture::with_png_extension(path);
        self.start("Could not save the picture", context, document, path, |path| {
            picture::save_png(&picture?, path).map_err(|error| format!("{}: {error}", path.display()))
        })
    }

    /// The path's extension chooses the format. One that has none gets that of the format that was `wanted`.
    pub(super) fn pattern(
        &mut self,
        context: &egui::Context,
        document: &Document,
        (shown, options): (Arc<Shown>, DrawingOptions),
        mut path: PathBuf,
        wanted: PatternFormat,
    ) -> Result<(), Message> {
        const FAILURE: &str = "Could not export the pattern";
        let format = PatternFormat::from_path(&path);
        if format.is_none() {
            path.as_mut_os_string().push(format!(".{}", extension(wanted)));
            // Nobody has been asked about replacing a file of this name.
            if path.exists() {
                let cause =
                    format!("{} exists already; choose it by its full name to replace it", path.display());
                return Err(Message::new(FAILURE, cause));
            }
        }
        self.start(FAILURE, context, document, path, move |path| {
            let written = shown.pattern.write(path, format.unwrap_or(wanted), &options);
            written.map_err(|error| format!("{} cannot be written: {error}", path.display()))
        })
    }

    fn start(
        &mut self,
        failure: &'static str,
        context: &egui::Context,
        document: &Document,
        path: PathBuf,
        write: impl FnOnce(&Path) -> Result<(), String> + Send + 'static,
    ) -> Result<(), Message> {
        if let Some(cause) = document.objection_to_replacing(&path) {
            return Err(Message::new(failure, cause));
        }
        self.jobs.push((failure, Job::start(context, move |_| write(&path).map(|()| path))));
        Ok(())
    }

    /// What there is to say of the files that have been written, or could not be.
    pub(super) fn poll(&mut self) -> Vec<Command> {
        let mut news = Vec::new();
        self.jobs.retain(|(failure, job)| {
            match job.finished() {
                Some(Ok(path)) => news.push(Command::Notice(format!("Saved {}", file_name(&path)))),
                Some(Err(detail)) => news.push(Command::Fail(Message::new(*failure, detail))),
                None => return true,
            }
            false
        });
        news
    }

    /// Waits for them all, and returns the causes of those that failed.
    pub(super) fn finish(&mut self) -> Vec<String> {
        self.jobs.drain(..).filter_map(|(_, job)| job.wait().err()).collect()
    }
}
