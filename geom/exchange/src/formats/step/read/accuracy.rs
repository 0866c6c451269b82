//! The accuracy that a file states for its shapes.

use planish_model::SourceId;
use rustc_hash::FxHashMap;

use super::plan::NodePlan;
use super::units::{Size, context_of, unit_size};
use crate::part21::{Kind, Record};

/// The distances within which a model's files count two points as one.
#[derive(Debug, Default)]
pub(crate) struct Accuracy {
    /// By the id of a node. Where files share an id, the looser holds.
    of_nodes: FxHashMap<SourceId, f64>,
}

impl Accuracy {
    pub(super) fn read(plans: &[NodePlan]) -> Self {
        let (mut accuracy, mut contexts) = (Self::default(), FxHashMap::default());
        for plan in plans {
            for context in plan.family.iter().filter_map(|&member| context_of(member).ok()) {
                let stated = *contexts.entry(context).or_insert_with(|| stated_mm(context));
                stated.into_iter().for_each(|mm| accuracy.add(plan.id(), mm));
            }
        }
        accuracy
    }

    fn add(&mut self, node: SourceId, mm: f64) {
        let known = self.of_nodes.entry(node).or_insert(mm);
        *known = known.max(mm);
    }

    pub(crate) fn join(&mut self, other: Self) {
        other.of_nodes.into_iter().for_each(|(node, mm)| self.add(node, mm));
    }

    pub(crate) fn of(&self, node: SourceId) -> Option<f64> {
        self.of_nodes.get(&node).copied()
    }

    pub(crate) fn loosest(&self) -> Option<f64> {
        self.of_nodes.values().copied().reduce(f64::max)
    }
}

fn stated_mm(context: Record) -> Option<f64> {
    let measures = context.part_named("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")?.known_records().ok()?;
    let length = |measure: Record| {
        let mut fields = measure.fields(Kind::MeasureWithUnit, 0).ok()?;
        let value = fields.real().ok()?;
        let Size::Length(unit_mm) = unit_size(fields.record().ok()?).ok()?? else { return None };
        Some(value * unit_mm).filter(|mm| mm.is_normal() && *mm > 0.0)
    };
    measures.into_iter().find_map(length)
}
