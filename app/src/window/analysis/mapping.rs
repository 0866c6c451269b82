//! Keeping the scene's fields in step with its meshes, off the window's thread.

use std::sync::Arc;

use planish_render::Scene;

use super::options::Options;
use crate::maps::{Fields, Length, Map, MapOptions, Mapped, Presentation, Subject, Survey};
use crate::window::document::{Job, Placed};

#[derive(Default)]
pub(in crate::window) struct Mapping {
    /// The map and the scene's revision for which fields were last asked.
    asked: Option<(Map, u64)>,
    job: Option<Job<Mapped>>,
    fields: Arc<Fields>,
    /// The map whose fields the scene has. It stays on the screen until the next is ready.
    shown: Option<(Map, Survey)>,
    pub(in crate::window) failure: Option<String>,
}

impl Mapping {
    pub(super) fn follow(
        &mut self,
        context: &egui::Context,
        wanted: Option<Map>,
        scene: &mut Scene,
        bodies: &[Placed],
    ) {
        let Some(map) = wanted else {
            if self.asked.is_some() {
                (0..scene.len()).for_each(|instance| scene.set_field(instance, None));
                *self = Self::default();
            }
            return;
        };
        if self.asked.is_some_and(|(asked, _)| asked != map) {
            (self.job, self.failure) = (None, None);
        }
        if let Some(result) = self.job.as_ref().and_then(Job::finished) {
            self.job = None;
            match result {
                Ok(mapped) => {
                    let in_step = self.asked == Some((map, scene.revision()));
                    mapped.apply(scene);
                    self.asked = if in_step { Some((map, scene.revision())) } else { self.asked };
                    self.shown = Some((map, mapped.survey));
                }
                Err(failure) => self.failure = Some(failure),
            }
            // The panel was laid out before this.
            context.request_repaint();
        }
        if self.job.is_none() && self.failure.is_none() && self.asked != Some((map, scene.revision())) {
            self.asked = Some((map, scene.revision()));
            let (fields, subjects) =
                (self.fields.clone(), Subject::all(scene, bodies.iter().map(|placed| &placed.body.shape)));
            self.job = Some(Job::start(context, move |progress| {
                fields.map(map.quantity(), &subjects, progress).map_err(|error| error.to_string())
            }));
        }
    }

    /// The share that is done of a map which is not yet on the screen.
    pub(in crate::window) fn progress(&self) -> Option<f32> {
        let waiting = self.asked.map(|(map, _)| map) != self.shown.as_ref().map(|(map, _)| *map);
        self.job.as_ref().filter(|_| waiting).map(|job| job.progress().state().1)
    }

    pub(super) fn present(&self, options: &Options, size_mm: f64, length: Length) -> Presentation {
        let Some((map, survey)) = &self.shown else { return Presentation::default() };
        let range = options.maps.range.filter(|_| options.map == Some(*map));
        MapOptions { range, ..options.maps.clone() }.present(*map, survey, size_mm, length)
    }
}
