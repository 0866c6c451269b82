//! The exact figures of the selection, or of the whole model, worked out in the background.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use planish_inspect::ShapeMeasures;
use planish_model::{Progress, Shape};
use planish_render::{Element, Item};
use planish_tessellate::{Error, integrate};
use rayon::prelude::*;

use super::document::Placed;
use super::job::Job;

pub(super) struct Figures {
    /// Of the whole bodies, if any are measured.
    pub(super) bodies: Option<planish_inspect::Measures>,
    /// The number of their faces.
    pub(super) faces: usize,
    /// The area of the single faces, apart from those of whole bodies.
    pub(super) face_area_mm2: f64,
}

#[derive(Default)]
pub(super) struct Measures {
    /// None while they are being worked out.
    pub(super) figures: Option<Result<Figures, String>>,
    /// What the figures are of; no items stand for the whole model.
    subject: Option<Arc<[Item]>>,
    job: Option<Job<Figures>>,
    shapes: Arc<Cache<ShapeMeasures>>,
    face_areas: Arc<Cache<Vec<f64>>>,
}

/// Results by the address of a shape, which the document keeps alive.
struct Cache<T>(Mutex<HashMap<usize, Arc<T>>>);

impl Measures {
    /// Starts measuring if the selection has changed, and takes in the result when it comes.
    pub(super) fn update(&mut self, context: &egui::Context, items: &Arc<[Item]>, bodies: &Arc<[Placed]>) {
        let same =
            |subject: &Arc<[Item]>| Arc::ptr_eq(subject, items) || (subject.is_empty() && items.is_empty());
        if !self.subject.as_ref().is_some_and(same) {
            (self.subject, self.figures) = (Some(items.clone()), None);
            let (items, bodies, shapes, face_areas) =
                (items.clone(), bodies.clone(), self.shapes.clone(), self.face_areas.clone());
            self.job = Some(Job::start(context, move |progress| {
                measure(&items, &bodies, &shapes, &face_areas, progress).map_err(|error| error.to_string())
            }));
        }
        if let Some(figures) = self.job.as_ref().and_then(Job::finished) {
            (self.figures, self.job) = (Some(figures), None);
        }
    }
}

fn measure(
    items: &[Item],
    bodies: &[Placed],
    shapes: &Cache<ShapeMeasures>,
    face_areas: &Cache<Vec<f64>>,
    progress: &Progress,
) -> Result<Figures, Error> {
    let is_whole = |instance: usize| {
        items.is_empty() || items.binary_search(&Item { instance, element: Element::Body }).is_ok()
    };
    let whole: Vec<&Placed> =
        (0..bodies.len()).filter(|&instance| is_whole(instance)).map(|instance| &bodies[instance]).collect();
    let distinct: HashMap<usize, &Arc<Shape>> =
        whole.iter().map(|placed| (address(&placed.body.shape), &placed.body.shape)).collect();
    let measured: HashMap<usize, Arc<ShapeMeasures>> = distinct
        .into_par_iter()
        .map(|(key, shape)| Ok((key, shapes.get(shape, || ShapeMeasures::new(shape, progress))?)))
        .collect::<Result<_, Error>>()?;

    let mut face_area_mm2 = 0.0;
    for item in items.iter().filter(|item| !is_whole(item.instance)) {
        if let (Element::Face(face), placed @ Placed { body, .. }) = (item.element, &bodies[item.instance]) {
            let areas = || Ok(integrate(&body.shape, progress)?.faces.iter().map(|face| face.area).collect());
            face_area_mm2 += face_areas.get(&body.shape, areas)?[face] * placed.scale().powi(2);
        }
    }
    let placed = whole.iter().map(|placed| (&*measured[&address(&placed.body.shape)], placed.placement));
    Ok(Figures {
        bodies: (!whole.is_empty()).then(|| planish_inspect::Measures::of(placed)),
        faces: whole.iter().map(|placed| placed.body.shape.face_count()).sum(),
        face_area_mm2,
    })
}

fn address(shape: &Arc<Shape>) -> usize {
    Arc::as_ptr(shape).addr()
}

impl<T> Cache<T> {
    /// The lock is not held during the work, which runs on rayon and may come back here.
    fn get(&self, shape: &Arc<Shape>, work: impl FnOnce() -> Result<T, Error>) -> Result<Arc<T>, Error> {
        if let Some(known) = self.0.lock().ok().and_then(|known| known.get(&address(shape)).cloned()) {
            return Ok(known);
        }
        let result = Arc::new(work()?);
        if let Ok(mut known) = self.0.lock() {
            known.insert(address(shape), result.clone());
        }
        Ok(result)
    }
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}
