//! Keeping the scene's meshes fit for the camera, off the window's thread.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use glam::DAffine3;
use planish_render::{Camera, Scene, Visibility};
use planish_tessellate::{Detail, DetailStatus, MeshUpdate, View};

use super::job::Job;
use crate::detail::view_of;

/// A camera that has stood still this long has arrived, and work for an earlier view is dropped.
/// While it moves the work goes on, or a long task would never end.
const ARRIVED: Duration = Duration::from_millis(120);

struct Running {
    job: Job<(Detail, Option<DetailStatus>)>,
    since: Instant,
}

pub(crate) struct Refiner {
    /// Here while no job has it.
    idle: Option<Detail>,
    running: Option<Running>,
    updates: (Sender<Vec<MeshUpdate>>, Receiver<Vec<MeshUpdate>>),
    /// The view for which the meshes are, or are being, made.
    asked: Option<View>,
    /// The last view, and since when.
    resting: Option<(View, Instant)>,
    /// The scene's revision when its placements were last handed over, or its meshes last changed here.
    revision: u64,
    status: Option<DetailStatus>,
    failure: Option<String>,
}

impl Refiner {
    pub(crate) fn new(detail: Detail) -> Self {
        Self {
            idle: Some(detail),
            running: None,
            updates: channel(),
            asked: None,
            resting: None,
            revision: 0,
            status: None,
            failure: None,
        }
    }

    /// How good the meshes were for the last view that was finished.
    pub(crate) fn status(&self) -> Option<DetailStatus> {
        self.status
    }

    /// Why refinement has stopped for good.
    pub(crate) fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }

    /// The share that is done of work that has taken long enough to be worth showing.
    pub(crate) fn progress(&self) -> Option<f32> {
        let running = self.running.as_ref()?;
        let is_slow = self.status.is_none() || running.since.elapsed() > 2 * ARRIVED;
        is_slow.then(|| running.job.progress().state().1)
    }

    /// Puts finished meshes into the scene, and starts work if the view needs it.
    /// Returns the instances whose meshes changed.
    pub(crate) fn update(
        &mut self,
        context: &egui::Context,
        scene: &mut Scene,
        camera: &Camera,
    ) -> Vec<usize> {
        // Whether the job has ended is asked first, so that none of its meshes are left behind.
        let ended = self.running.as_ref().and_then(|running| running.job.finished());
        let in_step = self.revision == scene.revision();
        let updates: Vec<MeshUpdate> = self.updates.1.try_iter().flatten().collect();
        for (instance, mesh) in &updates {
            scene.set_mesh(*instance, mesh);
        }
        if in_step {
            self.revision = scene.revision();
        }
        match ended {
            Some(Ok((detail, status))) => {
                (self.idle, self.running) = (Some(detail), None);
                self.asked = self.asked.filter(|_| status.is_some());
                if status.is_some() && std::mem::replace(&mut self.status, status) != status {
                    context.request_repaint();
                }
            }
            Some(Err(failure)) => (self.running, self.failure) = (None, Some(failure)),
            None => {}
        }

        let view = view_of(camera);
        self.resting.take_if(|(resting, _)| *resting != view);
        let (_, since) = *self.resting.get_or_insert_with(|| (view, Instant::now()));
        if let Some(running) = &self.running {
            if self.asked != Some(view) && since.elapsed() >= ARRIVED {
                running.job.progress().cancel();
            }
            context.request_repaint_after(ARRIVED);
        } else if let Some(detail) = self.idle.take_if(|_| self.asked != Some(view) || !in_step) {
            let place =
                |instance| (scene.placement(instance), scene.visibility(instance) != Visibility::Hidden);
            let places = if in_step { Vec::new() } else { (0..scene.len()).map(place).collect() };
            (self.asked, self.revision) = (Some(view), scene.revision());
            self.start(context, detail, view, places);
        }
        updates.into_iter().map(|(instance, _)| instance).collect()
    }

    fn start(
        &mut self,
        context: &egui::Context,
        mut detail: Detail,
        view: View,
        places: Vec<(DAffine3, bool)>,
    ) {
        let (sender, window) = (self.updates.0.clone(), context.clone());
        let job = Job::start(context, move |progress| {
            for (instance, (placement, shown)) in places.into_iter().enumerate() {
                detail.place(instance, placement, shown);
            }
            let status = detail.refine(&view, progress, |batch| {
                if sender.send(batch).is_ok() {
                    window.request_repaint();
                }
            });
            match status {
                Ok(status) => Ok((detail, Some(status))),
                Err(planish_tessellate::Error::Cancelled) => Ok((detail, None)),
                Err(error) => Err(error.to_string()),
            }
        });
        self.running = Some(Running { job, since: Instant::now() });
    }
}
