//! Fitting points from the selection or a file, with a preview of the result and its deviations.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_exchange::ReadOptions;
use planish_fit::{Fitted, Options, fit};
use planish_inspect::scattered_field;
use planish_model::{Bounds, Problem, Progress, Shape};
use planish_render::{ColourScale, Element, Instance, Item, Scene};
use planish_tessellate::tessellate_shape;

use super::Exhibit;
use crate::fitting;
use crate::maps::Ramp;
use crate::report::round_number;
use crate::window::document::{Document, Job, file_name};
use crate::window::state::State;
use crate::window::widgets::counted;

/// An edge is rebuilt from so many points of its exact curve.
const EDGE_POINTS: usize = 400;

/// A fit that is not yet in the model.
pub(in crate::window) struct Proposal {
    pub(in crate::window) fitted: Fitted,
    pub(in crate::window) tolerance_mm: f64,
    /// What was skipped in reading the points, or is missing from the preview.
    pub(in crate::window) problems: Vec<Problem>,
    pub(in crate::window) scale: ColourScale,
    pub(super) exhibit: Exhibit,
}

#[derive(Default)]
pub(in crate::window) struct Fits {
    /// A point file that is used in place of the selection.
    pub(in crate::window) file: Option<PathBuf>,
    pub(in crate::window) proposal: Option<Proposal>,
    pub(in crate::window) failure: Option<String>,
    /// The selected vertices and edges, in the order in which they were picked.
    picked: Vec<Item>,
    job: Option<Job<Proposal>>,
}

impl Fits {
    pub(super) fn cancel(&mut self) {
        (self.job, self.proposal, self.failure) = (None, None, None);
    }

    pub(in crate::window) fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(|job| job.progress().state().1)
    }

    /// What there is to fit, in a few words.
    pub(in crate::window) fn subject(&self, document: &Document) -> Option<String> {
        let count = |wanted: fn(&Item) -> bool| self.picked.iter().filter(|own| wanted(own)).count();
        let is_mesh = |item: &Item| matches!(*document.bodies[item.instance].body.shape, Shape::Faceted(_));
        Some(match (&self.file, count(|own| matches!(own.element, Element::Vertex(_)))) {
            (Some(path), _) => file_name(path),
            (None, vertices @ 1..) => counted(vertices, "picked point", "picked points"),
            _ if !self.picked.is_empty() => counted(self.picked.len(), "edge", "edges"),
            _ if document.selection.items().iter().any(is_mesh) => "The selected mesh".into(),
            _ => return None,
        })
    }

    /// The picked points; or else points along the picked edges, end to end.
    fn picked_points(&self, document: &Document) -> Vec<DVec3> {
        let target = |item: &Item| document.bodies[item.instance].target(item.element);
        let vertices = self.picked.iter().filter(|own| matches!(own.element, Element::Vertex(_)));
        let mut points = Vec::from_iter(vertices.filter_map(|item| Some(target(item).ends()?[0])));
        for item in self
            .picked
            .iter()
            .filter(|_| self.picked.iter().all(|own| matches!(own.element, Element::Edge(_))))
        {
            let (placed, Element::Edge(index)) = (&document.bodies[item.instance], item.element) else {
                continue;
            };
            let mut own = match &*placed.body.shape {
                Shape::Brep(brep) => {
                    let (edge, span) = (&brep.edges[index], brep.edge_span(&brep.edges[index]));
                    let inner =
                        (1..EDGE_POINTS).map(|k| edge.curve.point(span.at(k as f64 / EDGE_POINTS as f64)));
                    let [from, to] = brep.edge_ends(edge);
                    Vec::from_iter(
                        [from]
                            .into_iter()
                            .chain(inner)
                            .chain([to])
                            .map(|own| placed.placement.transform_point3(own)),
                    )
                }
                Shape::Faceted(_) => document.outline(*item),
            };
            let gap = |own: &[DVec3], to: Option<&DVec3>| {
                own.iter()
                    .take(1)
                    .chain(own.last())
                    .zip(to.into_iter().cycle())
                    .map(|(a, b)| a.distance(*b))
                    .fold(f64::MAX, f64::min)
            };
            if gap(&own, points.first()) < gap(&own, points.last()) {
                points.reverse();
            }
            if gap(&own[own.len().saturating_sub(1)..], points.last())
                < gap(&own[..own.len().min(1)], points.last())
            {
                own.reverse();
            }
            points.extend(own);
        }
        points.dedup();
        points
    }
}

impl Proposal {
    fn new(
        fitted: Fitted,
        tolerance_mm: f64,
        mut problems: Vec<Problem>,
        progress: &Progress,
    ) -> Result<Self, String> {
        let size = Bounds::of(fitted.points.iter().copied()).diagonal();
        let mut fine = planish_tessellate::Options::new(size / 3000.0, 0.2);
        (fine.method, fine.edge_mm) = (planish_tessellate::Method::Grid, Some(size / 150.0));
        let mesh = tessellate_shape(&Shape::Brep(fitted.brep.clone()), &fine, progress)
            .map_err(|error| error.to_string())?;
        let (is_signed, end) = (
            fitted.deviations_mm.iter().any(|&own| own < -1e-9),
            round_number(fitted.worst_mm.max(tolerance_mm), true),
        );
        let (range, ramp) =
            if is_signed { ([-end, end], Ramp::BlueRed) } else { ([0.0, end], Ramp::Viridis) };
        let scale = ColourScale { range, logarithmic: false, colours: ramp.colours(255) };
        let mut scene = Scene::new(vec![Instance::new(mesh.clone(), DAffine3::IDENTITY)]);
        scene.set_field(0, Some(&Arc::new(scattered_field(&mesh, &fitted.points, &fitted.deviations_mm))));
        let exhibit = Exhibit { scene, map: Some(("Points to fit", scale.clone(), true)) };
        problems.extend(mesh.problems.iter().cloned());
        Ok(Self { fitted, tolerance_mm, problems, scale, exhibit })
    }
}

impl State {
    pub(super) fn use_points(&mut self, path: Option<PathBuf>) {
        self.shaping.fits.cancel();
        (self.shaping.fits.file, self.tab) = (path, "Edit");
    }

    pub(super) fn start_fit(&mut self, mut options: Options) {
        let (Some(document), fits) = (&self.document, &mut self.shaping.fits) else { return };
        let (file, picked) = (fits.file.clone(), fits.picked_points(document));
        let mut reading = ReadOptions::clone(&self.read_options);
        let open = document.files.iter().find(|open| file.is_some() && open.source.path() == file.as_deref());
        reading.unit = open.and_then(|open| open.unit);
        let (bodies, items) = (document.bodies.clone(), document.selection.items().clone());
        fits.cancel();
        fits.job = Some(Job::start(&self.context, move |progress| {
            let of_item = |item: &Item| {
                let face = if let Element::Face(face) = item.element { Some(face) } else { None };
                (&*bodies[item.instance].body.shape, bodies[item.instance].placement, face)
            };
            let (points, problems) = match file {
                Some(path) => fitting::points_for(options.method, &path, &reading, progress)?,
                None if picked.is_empty() => (fitting::mesh_points(items.iter().map(of_item)), Vec::new()),
                None => (picked, Vec::new()),
            };
            if options.tolerance_mm <= 0.0 {
                options.tolerance_mm = fitting::default_tolerance_mm(&points, options.method);
            }
            Proposal::new(
                fit(&points, &options, progress).map_err(|error| error.to_string())?,
                options.tolerance_mm,
                problems,
                progress,
            )
        }));
    }

    pub(super) fn keep_fit(&mut self) {
        if let Some(proposal) = self.shaping.fits.proposal.take() {
            let outcome =
                planish_edit::insert(self.editor.model(), &fitting::model_of(&proposal.fitted), &[0]);
            self.commit("Add the fit", outcome, true);
        }
    }

    pub(super) fn poll_fits(&mut self) {
        let (Some(document), fits) = (&mut self.document, &mut self.shaping.fits) else { return };
        let items = document.selection.items();
        fits.picked.retain(|item| items.binary_search(item).is_ok());
        let new = items.iter().filter(|own| {
            matches!(own.element, Element::Vertex(_) | Element::Edge(_)) && !fits.picked.contains(own)
        });
        fits.picked.extend(Vec::from_iter(new.copied()));
        match fits.job.as_ref().and_then(Job::finished) {
            Some(Ok(proposal)) => {
                let bounds = Bounds::of(proposal.fitted.points.iter().copied());
                if fits.file.is_some() {
                    let (centre, radius) = (bounds.centre(), bounds.diagonal() / 2.0);
                    document.navigation.close_in(centre, radius, None);
                }
                (fits.job, fits.proposal) = (None, Some(proposal));
            }
            Some(Err(cause)) => (fits.job, fits.failure) = (None, Some(cause)),
            None => {}
        }
    }
}
