//! Where one representation stands in another, in either of the two encodings.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{self, Relation};
use super::geometry::Context;
use super::report::Report;
use super::units::UnitTable;
use crate::part21::{Decoded, File, Kind, Record};

/// Reads placements, each axis in the units of its own representation.
pub(super) struct Placer<'a> {
    pub(super) units: UnitTable<'a>,
    report: &'a Report,
    items: FxHashMap<Record<'a>, FxHashSet<Record<'a>>>,
}

impl<'a> Placer<'a> {
    pub(super) fn new(file: &'a File<'a>, report: &'a Report) -> Self {
        Self { units: UnitTable::new(file, report), report, items: FxHashMap::default() }
    }

    /// A placement or a transformation operator that is an item of a representation.
    pub(super) fn item(&mut self, item: Record<'a>, representation: Record<'a>) -> Decoded<DAffine3> {
        Context { units: self.units.of(representation), report: self.report }.geometry().transformation(item)
    }

    /// From the coordinates of a relation's first representation to those of its second.
    pub(super) fn relation(&mut self, relation: Relation<'a>) -> Decoded<DAffine3> {
        let (record, [first, second]) = (relation.record, relation.representations);
        if record.kind() != Kind::RepresentationRelationshipWithTransformation {
            return Ok(DAffine3::IDENTITY);
        }
        let operator = record.at(4)?.record()?;
        if operator.kind() != Kind::ItemDefinedTransformation {
            return self.item(operator, second);
        }
        let mut fields = operator.at(2)?;
        let (mut from, mut to) = (fields.record()?, fields.record()?);
        // The representations decide which axis is whose, since some systems list the two in either order.
        let in_order = self.holds(first, from) && self.holds(second, to);
        if !in_order && self.holds(second, from) && self.holds(first, to) {
            (from, to) = (to, from);
        }
        Ok(self.item(to, second)? * self.item(from, first)?.inverse())
    }

    /// From the coordinates of what a mapped item shows to those of the representation that holds it.
    pub(super) fn mapped(&mut self, item: Record<'a>, holder: Record<'a>) -> Decoded<DAffine3> {
        let mut fields = item.at(1)?;
        let (mut map, target) = (fields.record()?.at(0)?, fields.record()?);
        let (origin, shown) = (map.record()?, map.record()?);
        Ok(self.item(target, holder)? * self.item(origin, shown)?.inverse())
    }

    fn holds(&mut self, representation: Record<'a>, item: Record<'a>) -> bool {
        let list = || catalog::items(representation).and_then(|mut fields| fields.known_records());
        let items = self.items.entry(representation);
        items.or_insert_with(|| list().into_iter().flatten().collect()).contains(&item)
    }
}

/// The representation that a mapped item shows.
pub(super) fn mapped_representation(item: Record) -> Decoded<Record> {
    item.at(1)?.record()?.require(Kind::RepresentationMap, "a representation map")?.at(1)?.record()
}
