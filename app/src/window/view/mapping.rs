//! Keeping the scene's fields in step with its meshes, off the window's thread.

use std::sync::Arc;

use crate::maps::{Fields, Length, Map, MapOptions, Mapped, Presentation, Subject, Survey};
use crate::window::document::{Document, Job};

#[derive(Default)]
pub(crate) struct Mapping {
    /// The map and the scene's revision for which fields were last asked.
    asked: Option<(Map, u64)>,
    job: Option<Job<Mapped>>,
    fields: Arc<Fields>,
    /// The map whose fields the scene has. It stays on the screen until the next is ready.
    shown: Option<(Map, Survey)>,
    /// The diagonal of what was shown at first, by which scales are chosen.
    size_mm: Option<f64>,
    pub(crate) failure: Option<String>,
}

impl Mapping {
    pub(super) fn follow(&mut self, context: &egui::Context, wanted: Option<Map>, document: &mut Document) {
        let Document { scene, bodies, bounds, .. } = document;
        self.size_mm.get_or_insert(bounds.diagonal());
        let Some(map) = wanted else {
            if self.asked.is_some() {
                (0..scene.len()).for_each(|instance| scene.set_field(instance, None));
                *self = Self { size_mm: self.size_mm, ..Self::default() };
            }
            return;
        };
        if self.asked.is_some_and(|(asked, _)| asked != map) {
            (self.job, self.failure) = (None, None);
        }
        if let Some(result) = Job::ended(&mut self.job) {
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
            let fields = self.fields.clone();
            let subjects = Subject::all(scene, bodies.iter().map(|placed| &placed.body.shape));
            self.job = Some(Job::start(context, move |progress| {
                fields.map(map.quantity(), &subjects, progress).map_err(|error| error.to_string())
            }));
        }
    }

    /// The share that is done of a map which is not yet on the screen.
    pub(crate) fn progress(&self) -> Option<f32> {
        let waiting = self.asked.map(|(map, _)| map) != self.shown.as_ref().map(|(map, _)| *map);
        self.job.as_ref().filter(|_| waiting).map(|job| job.progress().state().1)
    }

    pub(super) fn present(&self, wanted: Option<(Map, &MapOptions)>, length: Length) -> Presentation {
        let (Some((map, survey)), Some((wanted, options))) = (&self.shown, wanted) else {
            return Presentation::default();
        };
        let range = options.range.filter(|_| wanted == *map);
        let options = MapOptions { range, ..options.clone() };
        options.present(*map, survey, self.size_mm.unwrap_or_default(), length)
    }
}
