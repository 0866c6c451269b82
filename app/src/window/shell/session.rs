//! The life of one system window, which may end in an error or a panic and leave the event loop fit for another.
//!
//! wgpu panics when a surface is dropped whose device was lost in the middle of a frame, and winit cannot run
//! again after a panic has passed through it. So each event is handed to eframe under a guard.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use eframe::{EframeWinitApplication, UserEvent};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::WindowId;

use crate::window::document::panic_message;

/// How a system window ended.
pub(super) enum End {
    Closed,
    /// eframe gave up, with this error.
    Failed(String),
    Panicked(String),
}

/// Runs eframe until its window is gone. `on_start` is given the greatest scale factor of the monitors.
pub(super) fn run(
    event_loop: &mut EventLoop<UserEvent>,
    application: EframeWinitApplication<'_>,
    on_start: &dyn Fn(f32),
) -> End {
    if log::set_logger(&LAST_ERROR).is_ok() {
        log::set_max_level(log::LevelFilter::Error);
    }
    let mut guard = Guard { application: Some(application), on_start, panic: None };
    let outcome = event_loop.run_app_on_demand(&mut guard);
    guard.drop_application();
    let error = LAST_ERROR.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    match (guard.panic, error.or(outcome.err().map(|error| error.to_string()))) {
        (Some(panic), _) => End::Panicked(panic),
        (None, Some(error)) => End::Failed(error),
        (None, None) => End::Closed,
    }
}

/// In an event loop that is not its own, eframe tells only the log why it gives up.
struct LastError(Mutex<Option<String>>);

static LAST_ERROR: LastError = LastError(Mutex::new(None));

impl log::Log for LastError {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target() == "eframe::native::run"
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            let message = record.args().to_string();
            let cause = message.trim_start_matches("Exiting because of error: ");
            self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause.into());
        }
    }

    fn flush(&self) {}
}

struct Guard<'a, 'b> {
    application: Option<EframeWinitApplication<'a>>,
    on_start: &'b dyn Fn(f32),
    /// The first one's message.
    panic: Option<String>,
}

impl<'a> Guard<'a, '_> {
    fn pass(&mut self, event_loop: &ActiveEventLoop, event: impl FnOnce(&mut EframeWinitApplication<'a>)) {
        let Some(application) = &mut self.application else { return };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| event(application))) {
            self.panic = Some(panic_message(&*panic).into());
            self.drop_application();
            event_loop.exit();
        }
    }

    fn drop_application(&mut self) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| drop(self.application.take()))) {
            self.panic.get_or_insert(panic_message(&*panic).into());
        }
    }
}

impl ApplicationHandler<UserEvent> for Guard<'_, '_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let scales = event_loop.available_monitors().map(|monitor| monitor.scale_factor() as f32);
        (self.on_start)(scales.fold(1.0, f32::max));
        self.pass(event_loop, |application| application.resumed(event_loop));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, window: WindowId, event: WindowEvent) {
        self.pass(event_loop, |application| application.window_event(event_loop, window, event));
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.pass(event_loop, |application| application.new_events(event_loop, cause));
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        self.pass(event_loop, |application| application.user_event(event_loop, event));
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, device: DeviceId, event: DeviceEvent) {
        self.pass(event_loop, |application| application.device_event(event_loop, device, event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.pass(event_loop, |application| application.about_to_wait(event_loop));
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.pass(event_loop, |application| application.suspended(event_loop));
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.pass(event_loop, |application| application.exiting(event_loop));
    }
}
