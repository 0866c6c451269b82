//! Editing the control net of the selected face. While a point moves, the document shows drafts of its body.

use std::sync::Arc;

use glam::DVec3;
use planish_fit::{boundary_points, insert_knot, set_control_point, spline_of, with_surfaces};
use planish_kernel::NurbsSurface;
use planish_model::{FaceRef, Model, Shape, ShapeMesh};
use planish_tessellate::{Options, tessellate_shape};

use crate::window::document::{Command, Document, Job};
use crate::window::tools::Context;

/// A draft is meshed no finer than this share of its body's size, so that it keeps up with the cursor.
const FINEST_DRAFT: f64 = 1.0 / 5000.0;
/// What the two ways to insert a knot are called.
pub(super) const KNOT_EDITS: [&str; 2] = ["Insert a knot in u", "Insert a knot in v"];

/// The model with a face's surface changed, and that body's shape and mesh.
struct Draft {
    name: &'static str,
    model: Model,
    shape: Arc<Shape>,
    mesh: Arc<ShapeMesh>,
}

#[derive(Default)]
pub(super) struct Nets {
    pub(super) is_wanted: bool,
    pub(super) frees_boundary: bool,
    pub(super) net: Option<Net>,
}

pub(super) struct Net {
    pub(super) at: FaceRef,
    /// With the latest change, which the view may not show yet.
    pub(super) surface: NurbsSurface,
    /// For each control point, whether it would move the boundary.
    pub(super) holds_boundary: Vec<bool>,
    pub(super) chosen: Option<usize>,
    /// The model that the changes are to.
    base: Arc<Model>,
    /// The name of the change that has no draft yet.
    pending: Option<&'static str>,
    /// Whether the last draft is to become an edit.
    settling: bool,
    drafted: Option<Draft>,
    job: Option<Job<Draft>>,
}

impl Nets {
    /// Shows the surface with a control point here and of this weight, in the body's coordinates.
    pub(super) fn put_point(&mut self, index: usize, point: DVec3, weight: f64, cx: &mut Context) {
        let Some(net) = self.net.as_mut().filter(|net| net.is_of(cx)) else { return };
        if self.frees_boundary || net.holds_boundary.get(index) == Some(&false) {
            net.change("Move a control point", set_control_point(&net.surface, index, point, weight), cx);
        } else {
            cx.notice("This point holds the boundary. Free the boundary to move it.");
        }
    }

    /// At a share of u (0) or v.
    pub(super) fn insert_knot(&mut self, axis: usize, share: f64, cx: &mut Context) {
        let Some(net) = self.net.as_mut().filter(|net| net.is_of(cx)) else { return };
        let surface = insert_knot(&net.surface, axis, share);
        if surface.is_ok() {
            net.settling = true;
            net.chosen = None;
        }
        net.change(KNOT_EDITS[axis], surface, cx);
    }

    /// Makes what is shown an edit.
    pub(super) fn settle(&mut self) {
        self.net.iter_mut().for_each(|net| net.settling = net.is_changing());
    }

    pub(super) fn poll(&mut self, cx: &mut Context) {
        match &mut self.net {
            Some(net) if net.is_changing() && net.is_of(cx) => net.go_on(cx),
            _ if cx.editor.is_shown() => self.follow_selection(cx),
            _ => {}
        }
    }

    fn follow_selection(&mut self, cx: &Context) {
        let wanted = match **cx.document.selection.items() {
            [item] if self.is_wanted && cx.is_active() => item.face(),
            _ => None,
        };
        let earlier = self.net.take().filter(|net| Some(net.at) == wanted);
        self.net = match earlier {
            Some(net) if net.is_of(cx) => Some(net),
            _ => wanted.and_then(|at| Net::new(at, earlier.and_then(|net| net.chosen), cx.document)),
        };
    }
}

impl Net {
    /// Nothing if the face's surface is no spline.
    fn new(at: FaceRef, chosen: Option<usize>, document: &Document) -> Option<Self> {
        let (brep, surface) = spline_of(&document.bodies[at.body].body.shape, at.face)?;
        let holds_boundary = boundary_points(brep, at.face);
        Some(Self {
            at,
            surface: surface.clone(),
            chosen: chosen.filter(|&index| index < holds_boundary.len()),
            holds_boundary,
            base: document.model.clone(),
            pending: None,
            settling: false,
            drafted: None,
            job: None,
        })
    }

    /// Whether the document shows a draft, or soon will.
    pub(super) fn is_changing(&self) -> bool {
        self.pending.is_some() || self.job.is_some() || self.drafted.is_some()
    }

    /// Whether it belongs to the model as that is now.
    fn is_of(&self, cx: &Context) -> bool {
        Arc::ptr_eq(&self.base, cx.editor.model())
    }

    fn change(
        &mut self,
        name: &'static str,
        surface: Result<NurbsSurface, planish_fit::Error>,
        cx: &mut Context,
    ) {
        match surface {
            Ok(surface) => (self.surface, self.pending) = (surface, Some(name)),
            Err(cause) => cx.fail("Could not change the surface", cause),
        }
    }

    /// One draft is made at a time, each of the latest surface. The last becomes the edit.
    fn go_on(&mut self, cx: &mut Context) {
        match Job::ended(&mut self.job) {
            Some(Ok(draft)) => {
                cx.send(Command::ShowDraft(self.at.body, draft.shape.clone(), draft.mesh.clone()));
                self.drafted = Some(draft);
            }
            Some(Err(cause)) => {
                self.settling = true;
                cx.notice(format!("Could not show the surface: {cause}"));
            }
            None if self.job.is_some() => return,
            None => {}
        }
        if let Some(name) = self.pending.take() {
            self.start_draft(name, cx);
        } else if let Some(draft) = self.drafted.take_if(|_| self.settling || !cx.is_active()) {
            cx.commit_in_place(draft.name, draft.model);
        }
    }

    fn start_draft(&mut self, name: &'static str, cx: &Context) {
        let camera = cx.document.navigation.camera();
        let half_pixel_mm = 0.5 * camera.pixel_size_mm(camera.depth(camera.target()));
        let finest_mm = FINEST_DRAFT * cx.document.scene.bounds(self.at.body).diagonal();
        let options =
            Options::new(half_pixel_mm.max(finest_mm) / cx.document.bodies[self.at.body].scale(), 0.5);
        let (base, at, surface) = (self.base.clone(), self.at, self.surface.clone());
        self.job = cx.job(move |progress| {
            let model = with_surfaces(&base, &[(at, surface)]).map_err(|error| error.to_string())?;
            let shape = model.placed_bodies()[at.body].body.shape.clone();
            let mesh = tessellate_shape(&shape, &options, progress).map_err(|error| error.to_string())?;
            Ok(Draft { name, model, shape, mesh })
        });
    }
}
