//! Running a demonstration.

use planish_develop::Sample;
use planish_render::Element;

use super::action::Action;
use super::developing::{DevelopAction, Task};
use super::state::State;
use crate::window::document::{Choice, DEMOS, Demo, Show, Source};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum GalleryAction {
    /// The length that the slider stands for.
    Slide(f64),
    /// Takes the caption away, and leaves the model open.
    Leave,
}

impl From<GalleryAction> for Action {
    fn from(action: GalleryAction) -> Self {
        Self::Gallery(action)
    }
}

impl Demo {
    pub(super) fn tab(&self) -> &'static str {
        if matches!(self.show, Show::Approximate(_) | Show::Strip | Show::Relax) {
            "Develop"
        } else {
            "Flatten"
        }
    }
}

impl State {
    pub(super) fn apply_to_gallery(&mut self, action: GalleryAction) {
        match action {
            GalleryAction::Slide(mm) => *self.slid_length().unwrap_or(&mut None) = Some(mm),
            GalleryAction::Leave => self.demo = None,
        }
    }

    /// The setting that the demonstration's slider stands for.
    pub(super) fn slid_length(&mut self) -> Option<&mut Option<f64>> {
        let choices = &mut self.developer.choices;
        Some(match DEMOS[self.demo?].show {
            Show::Approximate(_) => &mut choices.approximate.tolerance_mm,
            Show::Strip => &mut choices.strip.band_mm,
            Show::Relax => &mut choices.relax.distance_mm,
            show => return self.tools.iter_mut().find_map(|tool| tool.demo_length(show)),
        })
    }

    /// Starts the demonstration that the document has just been opened for, if it has.
    pub(super) fn begin_demo(&mut self) {
        let Some(document) = &mut self.document else { return };
        self.demo = None;
        let Source::Demo(index) = document.files[0].source else { return };
        let Demo { show, start_mm, .. } = DEMOS[index];
        self.demo = Some(index);
        self.view.pattern.unfold(0.0);
        let tool = match show {
            Show::Approximate(method) => {
                self.developer.choices.approximate.method = Some(method);
                Some(Task::Approximate)
            }
            Show::Strip => {
                let edges = Sample::strip_edges(&document.model).into_iter().flatten();
                let choices = edges
                    .map(|at| Choice { row: document.tree.row_of(at.body), element: Element::Edge(at.edge) });
                document.selection.replace(&document.tree, Vec::from_iter(choices));
                Some(Task::Strip)
            }
            Show::Relax => Some(Task::Relax),
            _ => None,
        };
        self.apply_to_gallery(GalleryAction::Slide(start_mm));
        match tool {
            Some(tool) => [DevelopAction::Use(tool), DevelopAction::Run]
                .into_iter()
                .for_each(|action| self.develop(action)),
            None => {}
        }
    }
}
