//! Colours that belong to one occurrence.

use planish_model::{Colour, Override, SourceId};
use rustc_hash::FxHashMap;

use super::catalog::Catalog;
use super::plan::NodePlan;
use super::style::{ContextStyle, Styles};
use crate::draft::DraftNode;
use crate::limits;
use crate::part21::{Kind, Record};

/// A node, and the index of one of its children.
type Place = (usize, usize);

/// Whether a record in a style's context names an occurrence.
pub(super) fn names_occurrence<'a>(record: Record<'a>, catalog: &Catalog<'a>) -> bool {
    matches!(
        record.kind(),
        Kind::MappedItem | Kind::NextAssemblyUsageOccurrence | Kind::SpecifiedHigherUsageOccurrence
    ) || (catalog.occurrences.contains_key(&record) && !catalog.owners.contains_key(&record))
}

/// Puts each colour on the outermost occurrence that its context names.
pub(super) fn apply<'a>(
    plans: &[NodePlan<'a>],
    nodes: &mut [DraftNode],
    styles: &Styles<'a>,
    catalog: &Catalog<'a>,
) {
    let mut places: FxHashMap<Record, Place> = FxHashMap::default();
    for (parent, plan) in plans.iter().enumerate() {
        for (index, child) in plan.children.iter().enumerate() {
            for record in child.usage.into_iter().chain(child.link) {
                if let Some(colour) = styles.surface_colour(record.id()) {
                    nodes[parent].children[index].overrides.push(whole(Vec::new(), colour));
                }
                if !styles.in_context.is_empty() {
                    places.insert(record, (parent, index));
                }
            }
        }
    }
    let mut directories = FxHashMap::default();
    let mut rules = Vec::new();
    for ContextStyle { item, colour, context } in &styles.in_context {
        let named = context.iter().map(|record| *catalog.occurrences.get(record).unwrap_or(record));
        let mut chain: Vec<Place> =
            named.flat_map(levels).filter_map(|record| places.get(&record).copied()).collect();
        chain.extend(places.get(item).filter(|place| !chain.contains(place)));
        chain.dedup();
        let below = |&(parent, index): &Place| plans[parent].children[index].node;
        let descends = |chain: &[Place]| chain.windows(2).all(|pair| below(&pair[0]) == pair[1].0);
        if !descends(&chain) {
            chain.reverse();
        }
        let Some((first, last)) = chain.first().zip(chain.last()).filter(|_| descends(&chain)) else {
            continue;
        };
        let directory = directories.entry(below(last)).or_insert_with(|| directory(&nodes[below(last)]));
        let rule = whole(chain[1..].iter().map(|place| place.1).collect(), *colour);
        match directory.get(&item.id()) {
            Some(&(body, face)) => rules.push((*first, Override { body: Some(body), face, ..rule })),
            None if item.kind().is_face() || item.kind().is_edge() => {}
            None => rules.push((*first, rule)),
        }
    }
    // A later override wins, so the narrower come last.
    rules.sort_by_key(|(_, rule)| (rule.path.len(), rule.body.is_some(), rule.face.is_some()));
    for ((parent, index), rule) in rules {
        nodes[parent].children[index].overrides.push(rule);
    }
}

fn whole(path: Vec<usize>, colour: Colour) -> Override {
    Override { path, body: None, face: None, colour }
}

/// An occurrence across several levels as the occurrence at each, from the top.
fn levels(mut record: Record) -> Vec<Record> {
    let mut levels = Vec::new();
    while record.kind() == Kind::SpecifiedHigherUsageOccurrence && levels.len() < limits::ASSEMBLY_DEPTH {
        let Ok((upper, next)) = record.at(6).and_then(|mut fields| Ok((fields.record()?, fields.record()?)))
        else {
            return Vec::new();
        };
        levels.push(next);
        record = upper;
    }
    levels.push(record);
    levels.reverse();
    levels
}

/// The body, and the face if it is one, for each id in a node.
fn directory(node: &DraftNode) -> FxHashMap<SourceId, (usize, Option<usize>)> {
    let mut directory = FxHashMap::default();
    for (index, body) in node.node.bodies.iter().enumerate() {
        directory
            .extend((0..body.shape.face_count()).map(|face| (body.shape.face_id(face), (index, Some(face)))));
        directory.insert(body.id, (index, None));
    }
    directory
}
