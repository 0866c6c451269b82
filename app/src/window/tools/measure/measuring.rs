//! What has been picked, what was found, and the measurements that are kept.

use std::sync::Arc;

use planish_inspect::{Measurement, Reading, measure};
use planish_render::{Element, Item};

use crate::window::document::{Command, Document, Job, Placed};
use crate::window::tools::Context;
use crate::window::view::{Aim, Snapping};
use crate::window::widgets::Unit;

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
    /// Which of the readings is drawn and kept.
    pub(super) lead: usize,
    pub(super) kept: Vec<Kept>,
    /// The picked faces and bodies, which the renderer highlights.
    pub(super) tinted: Arc<[Item]>,
    job: Option<Job<Measurement>>,
}

impl Measuring {
    /// With `adds`, a third point joins two others instead of starting anew.
    pub(super) fn pick(&mut self, aim: Aim, adds: bool, cx: &Context) {
        self.add(aim, adds);
        if !self.aims.is_empty() {
            let targets = Vec::from_iter(self.aims.iter().map(|aim| aim.target(cx.document)));
            let shapes = cx.document.shapes.clone();
            self.job = cx
                .job(move |progress| measure(&targets, &shapes, progress).map_err(|error| error.to_string()));
        }
    }

    pub(super) fn take_result(&mut self) {
        if let Some(result) = Job::ended(&mut self.job) {
            self.result = Some(result);
        }
    }

    /// Puts the reading that is drawn on the list.
    pub(super) fn keep(&mut self, cx: &mut Context) {
        if let Some(current) = self.current().filter(|_| cx.is_active()) {
            self.kept.push(current);
            self.clear();
        }
    }

    /// Drops the picks, and the selection that they hide.
    pub(super) fn start_anew(&mut self, cx: &mut Context) {
        self.clear();
        cx.send(Command::SelectOnly(Vec::new()));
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

    /// Keeps the measurements whose bodies are still the same and in the same place.
    pub(super) fn carry_over(&mut self, earlier: &Document, bodies: &[Placed]) {
        let find = |aim: &Aim| {
            let was = &earlier.bodies[aim.item.instance];
            let same = |now: &Placed| {
                Arc::ptr_eq(&now.body.shape, &was.body.shape) && now.placement == was.placement
            };
            Some(Aim { item: Item { instance: bodies.iter().position(same)?, ..aim.item }, ..*aim })
        };
        let carried =
            |kept: &Kept| Some(Kept { aims: kept.aims.iter().map(find).collect::<Option<_>>()?, ..*kept });
        self.kept = self.kept.iter().filter_map(carried).collect();
        self.clear();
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
