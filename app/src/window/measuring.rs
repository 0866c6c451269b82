//! The measuring tool: what has been picked, what was found, and the measurements that are kept.

use std::sync::Arc;

use planish_inspect::{Measurement, Reading, measure};
use planish_render::{Element, Item};

use super::action::Action;
use super::state::State;
use crate::window::document::{Document, Job, Placed};
use crate::window::tools::Tool;
use crate::window::view::{Aim, Pointing, Snapping};
use crate::window::widgets::Unit;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum MeasureAction {
    /// Opens the tool, or leaves it.
    Toggle,
    SetMode(Snapping),
    /// With `adds`, a third point joins two others instead of starting anew.
    Pick {
        aim: Aim,
        adds: bool,
    },
    /// Chooses which of the readings is drawn and kept.
    Lead(usize),
    Keep,
    Delete(usize),
    DeleteAll,
}

#[derive(Clone)]
pub(super) struct Kept {
    pub(super) aims: Vec<Aim>,
    pub(super) reading: Reading,
    pub(super) approximate: bool,
}

#[derive(Default)]
pub(super) struct Measuring {
    pub(super) mode: Snapping,
    pub(super) aims: Vec<Aim>,
    /// None while it is being worked out.
    pub(super) result: Option<Result<Measurement, String>>,
    pub(super) lead: usize,
    pub(super) kept: Vec<Kept>,

    /// The picked faces and bodies, which the renderer highlights.
    pub(super) tinted: Arc<[Item]>,
    job: Option<Job<Measurement>>,
}

impl MeasureAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Toggle => "Measure",
            Self::SetMode(Snapping::Features) => "Features",
            Self::SetMode(Snapping::Points) => "Points",
            Self::SetMode(Snapping::Bodies) => "Bodies",
            Self::Pick { .. } => "Pick",
            Self::Lead(_) => "Draw this value",
            Self::Keep => "Keep the measurement",
            Self::Delete(_) => "Delete",
            Self::DeleteAll => "Delete all",
        }
    }
}

impl From<MeasureAction> for Action {
    fn from(action: MeasureAction) -> Self {
        Self::Measure(action)
    }
}

impl State {
    pub(super) fn pointing(&self) -> Pointing {
        match &self.document {
            Some(document) if self.tab == "Measure" => Pointing::Snap(document.measuring.mode),
            _ if self.seam_tool().is_some() => Pointing::Place,
            _ => self
                .tools
                .named(self.tab)
                .and_then(Tool::pointing)
                .unwrap_or(Pointing::Select(self.view.picking)),
        }
    }

    /// Whether there are picks that Escape would drop.
    pub(super) fn is_measuring(&self) -> bool {
        self.tab == "Measure"
            && self.document.as_ref().is_some_and(|document| !document.measuring.aims.is_empty())
    }

    pub(super) fn measure(&mut self, action: MeasureAction, context: &egui::Context) {
        let Some(document) = &mut self.document else { return };
        let measuring = &mut document.measuring;
        match action {
            MeasureAction::Toggle => self.tab = if self.tab == "Measure" { "Inspect" } else { "Measure" },
            MeasureAction::SetMode(mode) => measuring.mode = mode,
            MeasureAction::Pick { aim, adds } => {
                measuring.add(aim, adds);
                let targets: Vec<_> =
                    document.measuring.aims.iter().map(|aim| aim.target(document)).collect();
                let cache = document.shapes.clone();
                document.measuring.job = (!targets.is_empty()).then(|| {
                    Job::start(context, move |progress| {
                        measure(&targets, &cache, progress).map_err(|error| error.to_string())
                    })
                });
            }
            MeasureAction::Lead(index) => measuring.lead = index,
            MeasureAction::Keep => {
                if let Some(current) = measuring.current().filter(|_| self.tab == "Measure") {
                    measuring.kept.push(current);
                    measuring.clear();
                }
            }
            MeasureAction::Delete(index) if index < measuring.kept.len() => {
                drop(measuring.kept.remove(index))
            }
            MeasureAction::Delete(_) => {}
            MeasureAction::DeleteAll => measuring.kept.clear(),
        }
    }
}

impl Measuring {
    /// Takes in the result when it comes.
    pub(super) fn poll(&mut self) {
        if let Some(result) = self.job.as_ref().and_then(Job::finished) {
            (self.result, self.job) = (Some(result), None);
        }
    }

    pub(super) fn clear(&mut self) {
        (self.aims, self.tinted, self.result, self.job, self.lead) = Default::default();
    }

    /// The reading that is drawn, as it would be kept.
    pub(super) fn current(&self) -> Option<Kept> {
        let measurement = self.result.as_ref()?.as_ref().ok()?;
        let reading = *measurement.readings.get(self.lead)?;
        let approximate =
            measurement.approximate && reading.quantity == planish_inspect::Quantity::LeastDistance;
        Some(Kept { aims: self.aims.clone(), reading, approximate })
    }

    /// Takes over the mode, and the measurements whose bodies are still the same and in the same place.
    pub(super) fn continue_from(&mut self, earlier: &Document, bodies: &[Placed]) {
        let find = |aim: &Aim| {
            let was = &earlier.bodies[aim.item.instance];
            let same = |now: &Placed| {
                Arc::ptr_eq(&now.body.shape, &was.body.shape) && now.placement == was.placement
            };
            Some(Aim { item: Item { instance: bodies.iter().position(same)?, ..aim.item }, ..*aim })
        };
        let carried =
            |kept: &Kept| Some(Kept { aims: kept.aims.iter().map(find).collect::<Option<_>>()?, ..*kept });
        self.kept = earlier.measuring.kept.iter().filter_map(carried).collect();
        self.mode = earlier.measuring.mode;
    }

    /// Picking something again drops it.
    fn add(&mut self, aim: Aim, adds: bool) {
        let mut aims = std::mem::take(&mut self.aims);
        self.clear();
        let joins =
            aims.len() < 2 || (adds && aims.len() == 2 && aims.iter().chain([&aim]).all(Aim::is_point));
        match aims.iter().position(|known| known.is_like(&aim)) {
            Some(known) if adds || aims.len() == 1 => drop(aims.remove(known)),
            _ if joins => aims.push(aim),
            _ => aims = vec![aim],
        }
        let tinted =
            |aim: &&Aim| !aim.is_point() && matches!(aim.item.element, Element::Body | Element::Face(_));
        self.tinted = aims.iter().filter(tinted).map(|aim| aim.item).collect();
        self.aims = aims;
    }
}

impl Kept {
    pub(super) fn value(&self, unit: Unit) -> String {
        format!("{}{}", if self.approximate { "≈ " } else { "" }, unit.reading(&self.reading))
    }

    /// One line for the clipboard, with tabs between the columns.
    pub(super) fn line(&self, document: &Document, unit: Unit) -> String {
        let columns = [self.reading.quantity.name().into(), self.value(unit)].into_iter();
        columns.chain(self.aims.iter().map(|aim| aim.describe(document))).collect::<Vec<_>>().join("\t")
    }
}
