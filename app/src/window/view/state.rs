//! How the model is looked at, and what the view has found under the cursor.

use super::aim::{Aim, Picking};
use super::mapping::Mapping;
use super::pattern::picture::{PAPERS, PatternOptions};
use super::pattern::state::PatternView;
use super::sections::Sections;
use super::sights::Sights;
use crate::maps::Presentation;
use crate::window::document::Store;

#[derive(Default)]
pub(crate) struct View {
    /// What a click selects.
    pub(crate) picking: Picking,
    pub(crate) sections: Sections,
    pub(crate) mapping: Mapping,
    pub(crate) pattern: PatternView,
    /// Whether the cursor snaps for a tool, so that a click neither selects nor chooses anything else.
    pub(crate) is_snapping: bool,
    pub(crate) sights: Sights,
    /// What a click would take now.
    pub(crate) aim: Option<Aim>,
    /// How the last picture was shaded, and its legend.
    pub(crate) presentation: Presentation,
    /// How many cuts in the last picture have no cap, or a guessed one.
    pub(crate) doubtful_caps: usize,
}

impl View {
    /// Names the options of the view that the tools' pages set.
    pub(crate) fn keep_options(&mut self, store: &mut Store) {
        store.keep("explode_inside", &mut self.sections.explode_inside);
        let PatternOptions { limit, drawing, .. } = &mut self.pattern.options;
        store.keep_within("strain_limit", limit, 1e-4..=0.99);
        store.keep_within("allowance_mm", &mut drawing.allowance_mm, 0.0..=1000.0);
        store.keep_within("tabs_mm", &mut drawing.tabs_mm, 0.0..=1000.0);
        store.keep_within("rebuild_mm", &mut drawing.rebuild_mm, 0.0..=1000.0);
        store.keep("matching_marks", &mut drawing.matching_marks);
        store.keep("labels", &mut drawing.labels);
        store.keep_choice("paper", &mut drawing.paper, PAPERS);
    }

    /// Lets go of what names the bodies of a document that is being replaced.
    pub(crate) fn leave_document(&mut self) {
        self.sights = Sights::default();
        self.aim = None;
        self.mapping = Mapping::default();
        self.sections.at_rest = None;
    }

    /// Forgets what made sense only for a model that is being closed.
    pub(crate) fn forget(&mut self) {
        self.sections = Sections { explode_inside: self.sections.explode_inside, ..Sections::default() };
        self.leave_document();
    }
}
