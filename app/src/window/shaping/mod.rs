//! Tools that make or change geometry, or show what they would make: fits, joins, control nets and meshers.

mod fits;
mod net;

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;
use planish_fit::{Continuity, Joined};
use planish_model::Model;
use planish_render::{ColourScale, Scene, Shading};

use super::action::Action;
use super::state::State;
use crate::fitting::{self, FaceAt};
use crate::maps::{Legend, Length, Presentation};
use crate::window::document::Job;

pub(super) use self::fits::{Fits, Proposal};
pub(super) use self::net::Net;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ShapeAction {
    /// Takes the points of a file, or with none those of the selection.
    UsePoints(Option<PathBuf>),
    /// With a tolerance of zero, one to suit the points.
    Fit(planish_fit::Options),
    KeepFit,
    Join(Vec<FaceAt>, Option<Continuity>),
    ShowNet(bool),
    FreeBoundary(bool),
    ChoosePoint(usize),
    /// Shows the surface with a control point here and of this weight, in the body's coordinates.
    PutPoint(usize, DVec3, f64),
    /// Makes what is shown an edit.
    Settle,
    /// At a share of u (0) or v.
    InsertKnot(usize, f64),

    Cancel,
}

type Joining = Job<(Model, Joined)>;

/// What the view draws in place of the model.
pub(super) struct Exhibit {
    pub(super) scene: Scene,
    /// Of a map: its title, its scale, and whether that is of lengths.
    map: Option<(&'static str, ColourScale, bool)>,
}

#[derive(Default)]
pub(super) struct Shaping {
    pub(super) fits: Fits,
    pub(super) net: Option<Net>,
    pub(super) shows_net: bool,
    pub(super) frees_boundary: bool,
    /// The last join, and the model that it gave.
    pub(super) joined: Option<(Arc<Model>, Joined)>,
    /// With the model that it started from.
    joining: Option<(Arc<Model>, Joining)>,
}

impl From<ShapeAction> for Action {
    fn from(action: ShapeAction) -> Self {
        Self::Shape(action)
    }
}

impl ShapeAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::UsePoints(Some(_)) => "Use",
            Self::UsePoints(None) => "Use the selection",
            Self::Fit(_) => "Fit the points",
            Self::KeepFit => "Add to the model",
            Self::Join(_, Some(Continuity::G1)) => "Match to G1",
            Self::Join(_, Some(Continuity::G2)) => "Match to G2",
            Self::Join(_, None) => "Join round their vertex",
            Self::ShowNet(_) => "Show the control net",
            Self::FreeBoundary(_) => "Free the boundary",
            Self::ChoosePoint(_) | Self::PutPoint(..) | Self::Settle => "Move a control point",
            Self::InsertKnot(0, _) => "Insert a knot in u",
            Self::InsertKnot(..) => "Insert a knot in v",
            Self::Cancel => "Cancel",
        }
    }
}

impl Exhibit {
    pub(super) fn present(&self, length: Length) -> Presentation {
        let Some((title, scale, is_length)) = &self.map else { return Presentation::default() };
        let (unit, factor) = if *is_length { (length.symbol, length.millimetres) } else { ("", 1.0) };
        let shown = ColourScale { range: scale.range.map(|end| end / factor), ..scale.clone() };
        Presentation {
            shading: Shading::Field(scale.clone()),
            legend: Some(Legend::of(title, unit.into(), &shown)),
            range: None,
        }
    }
}

impl Shaping {
    pub(super) fn exhibit(&self, tab: &'static str) -> Option<&Exhibit> {
        match tab {
            "Edit" => self.fits.proposal.as_ref().map(|own| &own.exhibit),
            _ => None,
        }
    }

    pub(super) fn allows(&self, action: &ShapeAction) -> bool {
        !matches!(action, ShapeAction::Join(..)) || self.joining.is_none()
    }
}

impl State {
    pub(super) fn shape(&mut self, action: ShapeAction) {
        match action {
            ShapeAction::UsePoints(path) => self.use_points(path),
            ShapeAction::Fit(options) => self.start_fit(options),
            ShapeAction::KeepFit => self.keep_fit(),
            ShapeAction::Join(faces, continuity) => {
                let Some(model) = self.document.as_ref().map(|document| document.model.clone()) else {
                    return;
                };
                self.shaping.joining = Some((
                    model.clone(),
                    Job::start(&self.context, move |_| fitting::join(&model, &faces, continuity)),
                ));
            }
            ShapeAction::ShowNet(shown) => self.shaping.shows_net = shown,
            ShapeAction::FreeBoundary(free) => self.shaping.frees_boundary = free,
            ShapeAction::Cancel => {
                self.shaping.fits.cancel();
            }
            of_net => self.change_net(of_net),
        }
    }

    pub(super) fn poll_shaping(&mut self) {
        if let Some(result) = self.shaping.joining.as_ref().and_then(|own| own.1.finished()) {
            let is_current =
                self.shaping.joining.take().is_some_and(|own| Arc::ptr_eq(&own.0, self.editor.model()));
            match result {
                Ok((model, joined)) if is_current => {
                    self.commit_in_place("Join faces", model);
                    self.shaping.joined = Some((self.editor.model().clone(), joined));
                }
                Ok(_) => {
                    self.notice = Some("The faces were not joined, as the model changed meanwhile".into())
                }
                Err(detail) => self.fail("Could not join the faces", detail),
            }
        }
        self.shaping.joined.take_if(|own| !Arc::ptr_eq(&own.0, self.editor.model()));
        self.poll_fits();
        self.poll_net();
    }

    /// Makes an edit that leaves the tree, and so the selection, as it is.
    fn commit_in_place(&mut self, name: &str, model: Model) {
        let mut edited = planish_edit::Edited::from(model);
        edited.places = self.document.iter().flat_map(|document| document.selected_places()).collect();
        self.commit(name, Ok(edited), false);
    }
}
