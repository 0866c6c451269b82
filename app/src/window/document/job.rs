//! Work that runs off the window's thread.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use planish_model::Progress;

/// Work under way. Dropping the job cancels it.
pub(crate) struct Job<T> {
    progress: Arc<Progress>,
    result: Receiver<Result<T, String>>,
}

impl<T: Send + 'static> Job<T> {
    /// Starts the work, and wakes the window when it ends.
    pub(crate) fn start(
        context: &egui::Context,
        work: impl FnOnce(&Progress) -> Result<T, String> + Send + 'static,
    ) -> Self {
        let (sender, result) = channel();
        let progress = Arc::new(Progress::default());
        let (shared, context, refusal) = (progress.clone(), context.clone(), sender.clone());
        // A thread of its own, so that a job which only waits does not hold one of rayon's.
        let started = std::thread::Builder::new().stack_size(16 << 20).spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&shared))).unwrap_or_else(|panic| {
                Err(format!("This is a fault in Planish: {}", panic_message(&*panic)))
            });
            if sender.send(outcome).is_ok() {
                context.request_repaint();
            }
        });
        if let Err(error) = started {
            drop(refusal.send(Err(format!("No thread could be started: {error}"))));
        }
        Self { progress, result }
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The result, once, when the work has ended.
    pub(crate) fn finished(&self) -> Option<Result<T, String>> {
        self.result.try_recv().ok()
    }

    /// The same for a job in a slot, which is then empty.
    pub(crate) fn ended(slot: &mut Option<Self>) -> Option<Result<T, String>> {
        let result = slot.as_ref()?.finished()?;
        *slot = None;
        Some(result)
    }

    /// The result, as soon as there is one. Only for a program that is ending.
    pub(crate) fn wait(self) -> Result<T, String> {
        self.result.recv().map_err(|error| error.to_string())?
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given")
}
