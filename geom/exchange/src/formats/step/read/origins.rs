//! Which records stand behind each node of a file's model, for a save that keeps the rest.

use planish_model::{Cancelled, Progress, SourceId};
use rustc_hash::FxHashMap;

use super::catalog::{self, Catalog, listed};
use super::overrides;
use super::plan::Planner;
use super::report::Report;
use super::style::Styles;
use crate::part21::{File, Kind, Record};

/// A representation, with what one unit of length and of angle is in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Space {
    pub(crate) representation: SourceId,
    pub(crate) context: SourceId,
    pub(crate) length_mm: f64,
    pub(crate) angle_rad: f64,
}

pub(crate) struct Origin {
    pub(crate) id: SourceId,
    pub(crate) name: String,
    pub(crate) is_product: bool,
    /// Its representations, its own shape first.
    pub(crate) family: Vec<Space>,
    /// Each body, with the representation that lists it if it is one whole item of one of the family.
    pub(crate) bodies: Vec<(SourceId, Option<Space>)>,
    pub(crate) children: Vec<ChildOrigin>,
    /// The records that say where its children stand, or that name them for their colours.
    pub(crate) placing: Vec<SourceId>,
}

pub(crate) struct ChildOrigin {
    /// An index among the origins.
    pub(crate) node: usize,
    pub(crate) usage: Option<SourceId>,
    /// What names the occurrence in a style's context.
    pub(crate) link: SourceId,
}

/// `damaged` says whether the text has errors.
pub(crate) fn origins(file: &File, damaged: bool, progress: &Progress) -> Result<Vec<Origin>, Cancelled> {
    let report = Report::default();
    let catalog = Catalog::read(file, &report);
    let styles = Styles::read(file, &report, |record| overrides::names_occurrence(record, &catalog));
    let mut planner = Planner::new(file, &catalog, &styles, &report);
    planner.add_products(progress)?;
    planner.add_orphans(damaged || report.has_errors(), progress)?;

    let mut deep_shapes: FxHashMap<SourceId, Vec<SourceId>> = FxHashMap::default();
    for (usage, shapes) in &catalog.shapes {
        if usage.kind() == Kind::SpecifiedHigherUsageOccurrence
            && let Ok(top) = usage.at(3).and_then(|mut fields| fields.id())
        {
            deep_shapes.entry(SourceId(top)).or_default().extend(shapes.iter().map(|shape| shape.id()));
        }
    }
    let Planner { nodes, placer, .. } = &mut planner;
    let origins = nodes.iter().map(|plan| {
        let (mut family, mut holders) = (Vec::new(), FxHashMap::default());
        for &member in &plan.family {
            let Ok(mut fields) = catalog::items(member) else { continue };
            let (Ok(items), Ok(context)) = (fields.known_records(), fields.record()) else { continue };
            let units = placer.units.of(member);
            let (length_mm, angle_rad) = (units.length_mm, units.angle_rad);
            let space = Space { representation: member.id(), context: context.id(), length_mm, angle_rad };
            family.push(space);
            holders.extend(items.into_iter().map(|item| (item, space)));
        }
        let bodies = plan.bodies.iter().map(|body| {
            let whole = body.items == [body.record] || body.record.kind() == Kind::GeometricSet;
            (body.record.id(), holders.get(&body.record).copied().filter(|_| whole))
        });
        let mut placing = deep_shapes.remove(&plan.id()).unwrap_or_default();
        let mut children = Vec::new();
        for child in &plan.children {
            let relation = child.usage.and_then(|usage| Some(catalog.placements.get(&usage)?.record));
            let shapes = child.usage.iter().flat_map(|&usage| listed(&catalog.shapes, usage)).copied();
            placing.extend(relation.into_iter().chain(child.link).chain(shapes).map(Record::id));
            let link = relation.or(child.link).or(child.usage).map(Record::id).unwrap_or_default();
            children.push(ChildOrigin { node: child.node, usage: child.usage.map(Record::id), link });
        }
        Origin {
            id: plan.id(),
            name: plan.name.clone(),
            is_product: plan.record.is_some_and(|record| record.kind().is_product_definition()),
            bodies: bodies.collect(),
            family,
            children,
            placing,
        }
    });
    Ok(origins.collect())
}
