//! The exact figures of the selection, or of the whole model, worked out in the background.

use std::collections::HashMap;
use std::sync::Arc;

use planish_inspect::{Form, ShapeCache, ShapeMeasures};
use planish_model::{Progress, Shape};
use planish_render::{Element, Item};
use planish_tessellate::Error;
use rayon::prelude::*;

use crate::window::document::{Job, Placed};
use crate::window::tools::Context;

pub(super) struct Figures {
    /// Of the whole bodies, if any are measured.
    pub(super) bodies: Option<planish_inspect::Measures>,
    /// The number of their faces.
    pub(super) faces: usize,
    /// The area of the single faces, apart from those of whole bodies.
    pub(super) face_area_mm2: f64,
    /// The length of the single edges.
    pub(super) edge_length_mm: f64,
    /// What the selection is, if it is one face, edge or vertex.
    pub(super) form: Form,
}

#[derive(Default)]
pub(super) struct Measures {
    /// None while they are being worked out.
    pub(super) figures: Option<Result<Figures, String>>,
    /// What the figures are of; no items stand for the whole model.
    subject: Option<Arc<[Item]>>,
    job: Option<Job<Figures>>,
}

impl Measures {
    /// Starts measuring if the selection has changed, and takes in the result when it comes.
    pub(super) fn update(&mut self, cx: &Context) {
        let items = cx.document.selection.items();
        let same =
            |subject: &Arc<[Item]>| Arc::ptr_eq(subject, items) || (subject.is_empty() && items.is_empty());
        if !self.subject.as_ref().is_some_and(same) {
            self.subject = Some(items.clone());
            self.figures = None;
            let (items, bodies, shapes) =
                (items.clone(), cx.document.bodies.clone(), cx.document.shapes.clone());
            self.job = cx.job(move |progress| {
                measure(&items, &bodies, &shapes, progress).map_err(|error| error.to_string())
            });
        }
        if let Some(figures) = Job::ended(&mut self.job) {
            self.figures = Some(figures);
        }
    }
}

fn measure(
    items: &[Item],
    bodies: &[Placed],
    shapes: &ShapeCache,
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
        .map(|(key, shape)| Ok((key, shapes.get(shape, progress)?)))
        .collect::<Result<_, Error>>()?;

    let (mut face_area_mm2, mut edge_length_mm) = (0.0, 0.0);
    for item in items.iter().filter(|item| !is_whole(item.instance)) {
        let target = bodies[item.instance].target(item.element);
        face_area_mm2 += target.area_mm2(shapes, progress)?;
        edge_length_mm += target.length_mm().unwrap_or(0.0);
    }
    let form = match items {
        [only] => bodies[only.instance].target(only.element).form(shapes, progress)?,
        _ => Form::Free,
    };
    let placed = whole.iter().map(|placed| (&*measured[&address(&placed.body.shape)], placed.placement));
    Ok(Figures {
        bodies: (!whole.is_empty()).then(|| planish_inspect::Measures::of(placed)),
        faces: whole.iter().map(|placed| placed.body.shape.face_count()).sum(),
        face_area_mm2,
        edge_length_mm,
        form,
    })
}

fn address(shape: &Arc<Shape>) -> usize {
    Arc::as_ptr(shape).addr()
}
