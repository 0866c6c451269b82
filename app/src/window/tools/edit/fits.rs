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

use crate::fitting;
use crate::maps::Ramp;
use crate::report::round_number;
use crate::window::document::{Command, Document, Job, file_name};
use crate::window::tools::Context;
use crate::window::widgets::counted;

/// An edge is rebuilt from so many points of its exact curve.
const EDGE_POINTS: usize = 400;
/// A deviation that is less than this has no sign worth a colour.
const ROUNDING_MM: f64 = 1e-9;

/// A fit that is not yet in the model.
pub(super) struct Proposal {
    pub(super) fitted: Fitted,
    pub(super) tolerance_mm: f64,
    /// What was skipped in reading the points, or is missing from the preview.
    pub(super) problems: Vec<Problem>,
    pub(super) scale: ColourScale,
    pub(super) scene: Scene,
}

#[derive(Default)]
pub(super) struct Fits {
    /// A point file that is used in place of the selection.
    pub(super) file: Option<PathBuf>,
    pub(super) proposal: Option<Proposal>,
    pub(super) failure: Option<String>,
    /// The selected vertices and edges, in the order in which they were picked.
    picked: Vec<Item>,
    job: Option<Job<Proposal>>,
}

impl Fits {
    pub(super) fn cancel(&mut self) {
        (self.job, self.proposal, self.failure) = (None, None, None);
    }

    pub(super) fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(|job| job.progress().state().1)
    }

    /// What there is to fit, in a few words.
    pub(super) fn subject(&self, document: &Document) -> Option<String> {
        let count = |wanted: fn(&Item) -> bool| self.picked.iter().filter(|item| wanted(item)).count();
        let is_mesh = |item: &Item| matches!(*document.bodies[item.instance].body.shape, Shape::Faceted(_));
        Some(match (&self.file, count(|item| matches!(item.element, Element::Vertex(_)))) {
            (Some(path), _) => file_name(path),
            (None, vertices @ 1..) => counted(vertices, "picked point", "picked points"),
            _ if !self.picked.is_empty() => counted(self.picked.len(), "edge", "edges"),
            _ if document.selection.items().iter().any(is_mesh) => "The selected mesh".into(),
            _ => return None,
        })
    }

    /// Takes the points of a file, or with none those of the selection.
    pub(super) fn use_points(&mut self, path: Option<PathBuf>, cx: &mut Context) {
        self.cancel();
        self.file = path;
        cx.show_page();
    }

    /// With a tolerance of zero, it takes one to suit the points.
    pub(super) fn start(&mut self, mut options: Options, cx: &Context) {
        let document = cx.document;
        let (file, picked) = (self.file.clone(), self.picked_points(document));
        let mut reading = ReadOptions::clone(cx.read_options);
        let open = document.files.iter().find(|open| file.is_some() && open.source.path() == file.as_deref());
        reading.unit = open.and_then(|open| open.unit);
        let (model, items) = (document.model.clone(), document.selection.items().clone());
        self.cancel();
        self.job = cx.job(move |progress| {
            let (points, problems) = match file {
                Some(path) => fitting::points_for(options.method, &path, &reading, progress)?,
                None if picked.is_empty() => {
                    (planish_fit::mesh_points(&model.placed_bodies(), items.iter().copied()), Vec::new())
                }
                None => (picked, Vec::new()),
            };
            if options.tolerance_mm <= 0.0 {
                options.tolerance_mm = fitting::default_tolerance_mm(&points, options.method);
            }
            let fitted = fit(&points, &options, progress).map_err(|error| error.to_string())?;
            Proposal::new(fitted, options.tolerance_mm, problems, progress)
        });
    }

    pub(super) fn keep(&mut self, cx: &mut Context) {
        if let Some(proposal) = self.proposal.take() {
            let outcome = planish_edit::insert(cx.editor.model(), &fitting::model_of(&proposal.fitted), &[0]);
            cx.commit("Add the fit", outcome, true);
        }
    }

    pub(super) fn poll(&mut self, cx: &mut Context) {
        let items = cx.document.selection.items();
        self.picked.retain(|item| items.binary_search(item).is_ok());
        for item in items.iter().filter(|item| matches!(item.element, Element::Vertex(_) | Element::Edge(_)))
        {
            if !self.picked.contains(item) {
                self.picked.push(*item);
            }
        }
        match Job::ended(&mut self.job) {
            Some(Ok(proposal)) => {
                if self.file.is_some() {
                    let bounds = Bounds::of(proposal.fitted.points.iter().copied());
                    cx.send(Command::CloseIn {
                        centre: bounds.centre(),
                        radius_mm: bounds.diagonal() / 2.0,
                        towards_eye: None,
                    });
                }
                self.proposal = Some(proposal);
            }
            Some(Err(cause)) => self.failure = Some(cause),
            None => {}
        }
    }

    /// The picked points; or else points along the picked edges, end to end.
    fn picked_points(&self, document: &Document) -> Vec<DVec3> {
        let (edges, vertices): (Vec<Item>, Vec<Item>) =
            self.picked.iter().partition(|item| item.edge().is_some());
        let target = |item: &Item| document.bodies[item.instance].target(item.element);
        let mut points = match vertices[..] {
            [] => planish_inspect::end_to_end(edges.iter().map(|item| {
                target(item).points_along(EDGE_POINTS).unwrap_or_else(|| document.outline(*item))
            })),
            _ => vertices.iter().filter_map(|item| target(item).point()).collect(),
        };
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
        // A regular grid has vertices all over a face, flat or not, to carry the colours.
        let size = Bounds::of(fitted.points.iter().copied()).diagonal();
        let mut fine = planish_tessellate::Options::new(size / 3000.0, 0.2);
        fine.method = planish_tessellate::Method::Grid;
        fine.edge_mm = Some(size / 150.0);
        let mesh = tessellate_shape(&Shape::Brep(fitted.brep.clone()), &fine, progress)
            .map_err(|error| error.to_string())?;
        problems.extend(mesh.problems.iter().cloned());

        let end = round_number(fitted.worst_mm.max(tolerance_mm), true);
        let is_signed = fitted.deviations_mm.iter().any(|&deviation| deviation < -ROUNDING_MM);
        let scale =
            if is_signed { Ramp::BlueRed.scale([-end, end]) } else { Ramp::Viridis.scale([0.0, end]) };
        let mut scene = Scene::new(vec![Instance::new(mesh.clone(), DAffine3::IDENTITY)]);
        scene.set_field(0, Some(&Arc::new(scattered_field(&mesh, &fitted.points, &fitted.deviations_mm))));
        Ok(Self { fitted, tolerance_mm, problems, scale, scene })
    }
}
