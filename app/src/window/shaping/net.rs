//! Editing the control net of the selected face. While a point moves, the document shows drafts of its body.

use std::sync::Arc;

use planish_fit::{boundary_points, insert_knot, set_control_point};
use planish_kernel::NurbsSurface;
use planish_model::{Model, Shape, ShapeMesh};
use planish_render::Element;
use planish_tessellate::{Options, tessellate_shape};

use super::ShapeAction;
use crate::fitting::{self, FaceAt};
use crate::window::document::{Document, Job, Placed};
use crate::window::state::State;

/// The model with a face's surface changed, and that body's shape and mesh.
struct Draft {
    model: Model,
    shape: Arc<Shape>,
    mesh: Arc<ShapeMesh>,
}

pub(in crate::window) struct Net {
    pub(in crate::window) at: FaceAt,
    /// With the latest change, which the view may not show yet.
    pub(in crate::window) surface: NurbsSurface,
    /// For each control point, whether it would move the boundary.
    pub(in crate::window) holds_boundary: Vec<bool>,
    pub(in crate::window) chosen: Option<usize>,
    /// The model that the changes are to.
    base: Arc<Model>,
    /// The name of the change that has no draft yet.
    pending: Option<&'static str>,
    /// Whether the last draft is to become an edit.
    settling: bool,
    drafted: Option<(&'static str, Model)>,
    job: Option<(&'static str, Job<Draft>)>,
}

impl Net {
    /// Whether the document shows a draft, or soon will.
    pub(in crate::window) fn is_changing(&self) -> bool {
        self.pending.is_some() || self.job.is_some() || self.drafted.is_some()
    }
}

impl Document {
    /// The selection, if it is one face whose surface is a spline.
    pub(in crate::window) fn selected_spline(&self) -> Option<FaceAt> {
        let [item] = **self.selection.items() else { return None };
        let Element::Face(face) = item.element else { return None };
        fitting::spline_of(&self.bodies[item.instance].body.shape, face).map(|_| (item.instance, face))
    }

    /// Gives a body and its copies another shape, for the view and its maps only.
    fn show_draft(&mut self, instance: usize, Draft { shape, mesh, .. }: &Draft) {
        let (old, mut bodies) =
            (self.bodies[instance].body.shape.clone(), Vec::<Placed>::from(&*self.bodies));
        for (instance, placed) in
            bodies.iter_mut().enumerate().filter(|own| Arc::ptr_eq(&own.1.body.shape, &old))
        {
            placed.body.shape = shape.clone();
            self.scene.set_mesh(instance, mesh);
        }
        (self.bodies, self.is_draft) = (bodies.into(), true);
    }
}

impl State {
    pub(super) fn change_net(&mut self, action: ShapeAction) {
        let (frees, Some(net)) = (self.shaping.frees_boundary, &mut self.shaping.net) else { return };
        let changed = match action {
            ShapeAction::ChoosePoint(index) => return net.chosen = Some(index),
            ShapeAction::Settle => return net.settling = net.is_changing(),
            _ if !Arc::ptr_eq(&net.base, self.editor.model()) => return,
            ShapeAction::PutPoint(index, ..) if !frees && net.holds_boundary.get(index) != Some(&false) => {
                return self.notice =
                    Some("This point holds the boundary. Free the boundary to move it.".into());
            }
            ShapeAction::PutPoint(index, point, weight) => {
                set_control_point(&net.surface, index, point, weight)
            }
            ShapeAction::InsertKnot(axis, share) => {
                insert_knot(&net.surface, axis, share).inspect(|_| (net.settling, net.chosen) = (true, None))
            }
            _ => return,
        };
        match changed {
            Ok(surface) => (net.surface, net.pending) = (surface, Some(action.label())),
            Err(cause) => self.fail("Could not change the surface", cause),
        }
    }

    pub(super) fn poll_net(&mut self) {
        let (Some(document), shaping) = (&mut self.document, &mut self.shaping) else { return };
        let Some(net) = shaping
            .net
            .as_mut()
            .filter(|net| net.is_changing() && Arc::ptr_eq(&net.base, self.editor.model()))
        else {
            if !self.editor.is_shown() {
                return;
            }
            let wanted = document.selected_spline().filter(|_| shaping.shows_net && self.tab == "Edit");
            if shaping.net.as_ref().map(|net| (net.at, Arc::as_ptr(&net.base)))
                != wanted.map(|at| (at, Arc::as_ptr(&document.model)))
            {
                let chosen =
                    shaping.net.take().filter(|net| Some(net.at) == wanted).and_then(|net| net.chosen);
                shaping.net = wanted.and_then(|at| {
                    let (brep, surface) = fitting::spline_of(&document.bodies[at.0].body.shape, at.1)?;
                    let (holds_boundary, base) = (boundary_points(brep, at.1), document.model.clone());
                    let chosen = chosen.filter(|&index| index < holds_boundary.len());
                    Some(Net {
                        at,
                        surface: surface.clone(),
                        holds_boundary,
                        chosen,
                        base,
                        pending: None,
                        settling: false,
                        drafted: None,
                        job: None,
                    })
                });
            }
            return;
        };
        match net.job.as_ref().and_then(|(name, job)| Some((*name, job.finished()?))) {
            Some((name, Ok(draft))) => {
                document.show_draft(net.at.0, &draft);
                (net.job, net.drafted) = (None, Some((name, draft.model)));
            }
            Some((_, Err(cause))) => {
                (net.job, net.settling) = (None, true);
                self.notice = Some(format!("Could not show the surface: {cause}"));
            }
            None => {}
        }
        if net.job.is_some() {
            return;
        }
        if let Some(name) = net.pending.take() {
            let (base, at, surface, camera) =
                (net.base.clone(), net.at, net.surface.clone(), document.navigation.camera());
            let size = document.scene.bounds(at.0).diagonal();
            let tolerance = (0.5 * camera.pixel_size_mm(camera.depth(camera.target()))).max(size / 5000.0)
                / document.bodies[at.0].scale();
            let work = move |progress: &_| {
                let model = fitting::with_surfaces(&base, &[(at, surface)])?;
                let shape = model.placed_bodies()[at.0].body.shape.clone();
                let mesh = tessellate_shape(&shape, &Options::new(tolerance, 0.5), progress)
                    .map_err(|error| error.to_string())?;
                Ok(Draft { model, shape, mesh })
            };
            net.job = Some((name, Job::start(&self.context, work)));
        } else if (net.settling || self.tab != "Edit")
            && let Some((name, model)) = net.drafted.take()
        {
            self.commit_in_place(name, model);
        }
    }
}
