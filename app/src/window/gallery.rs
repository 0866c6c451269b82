//! Running a demonstration.

use super::action::Action;
use super::state::State;
use crate::window::document::{DEMOS, Demo, Show, Source};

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
        let show = DEMOS[self.demo?].show;
        self.tools.iter_mut().find_map(|tool| tool.demo_length(show))
    }

    /// Starts the demonstration that the document has just been opened for, if it has.
    pub(super) fn begin_demo(&mut self) {
        let Some(document) = &mut self.document else { return };
        self.demo = None;
        let Source::Demo(index) = document.files[0].source else { return };
        let Demo { start_mm, .. } = DEMOS[index];
        self.demo = Some(index);
        self.view.pattern.unfold(0.0);
        self.apply_to_gallery(GalleryAction::Slide(start_mm));
    }
}
