//! The records of PMI, and the links between them, which a file states only backwards.

use rustc_hash::{FxHashMap, FxHashSet};

use super::after;
use crate::formats::step::read::catalog::{self, Lists};
use crate::formats::step::read::report::Report;
use crate::part21::{Decoded, Fields, File, Kind, Record};

#[derive(Default)]
pub(super) struct Links<'a> {
    /// The dimensions, tolerances, datums and datum targets, in the file's order.
    pub(super) notes: Vec<Record<'a>>,
    /// Whatever the file gives the values of a dimension.
    pub(super) valued: Vec<Record<'a>>,
    /// The draughting models.
    pub(super) models: Vec<Record<'a>>,
    pub(super) callouts: Vec<Record<'a>>,
    /// What a note or a shape aspect is about or made of: other aspects, and items of shapes.
    pub(super) parts: Lists<'a>,
    /// The callouts that show a note or an aspect.
    pub(super) pictures: Lists<'a>,
    /// Each note, aspect or property that is shown, with the draughting model and the callout.
    pub(super) associations: Vec<[Record<'a>; 3]>,
    /// The representations to which a draughting model is related.
    pub(super) related: Lists<'a>,
    /// What adds to a record: values and tolerances to a dimension, zones to a tolerance, a projection to
    /// a zone, qualifiers to a measure, a datum to its target, representations to a property.
    pub(super) details: Lists<'a>,
    /// The tolerances that are rows of a composite frame.
    pub(super) composite: FxHashSet<Record<'a>>,
    /// The first shape representation in each context.
    pub(super) contexts: FxHashMap<Record<'a>, Record<'a>>,
}

/// Whether a record, or a part of a complex one, is of a kind.
pub(super) fn is(record: Record, kind: Kind) -> bool {
    record.kind() == kind || record.part(kind).is_some()
}

/// The attributes that a kind adds to so many `inherited` ones, if the record is of that kind.
pub(super) fn declared_fields(record: Record, kind: Kind, inherited: usize) -> Decoded<Option<Fields>> {
    is(record, kind).then(|| record.fields(kind, inherited)).transpose()
}

/// One reference, or a list of them, bare or typed.
pub(super) fn one_or_many<'a>(fields: &mut Fields<'a>) -> Decoded<Vec<Record<'a>>> {
    if fields.is_reference() {
        return Ok(vec![fields.record()?]);
    }
    fields.untyped(|fields| fields.list(Fields::record))
}

pub(super) fn context_of(representation: Record) -> Option<Record> {
    after(representation, Kind::Representation, 2).and_then(|mut fields| fields.record()).ok()
}

fn pair(record: Record, supertype: Kind) -> Decoded<[Record; 2]> {
    let mut fields = after(record, supertype, 2)?;
    Ok([fields.record()?, fields.record()?])
}

impl<'a> Links<'a> {
    /// Nothing if the file has no PMI, which costs one pass over the kinds of its records.
    pub(super) fn read(file: &'a File<'a>, report: &Report) -> Option<Self> {
        let tells =
            |kind: Kind| (Kind::Camera..=Kind::ToleranceType).contains(&kind) || kind == Kind::Annotation;
        if !file.records().any(|record| tells(record.kind())) {
            return None;
        }
        let mut links = Self::default();
        for record in file.records() {
            if let Err(cause) = links.add(record) {
                let message = format!("a link of the PMI is lost: {}", cause.message);
                report.add(planish_model::Problem { message, ..*cause });
            }
        }
        Some(links)
    }

    fn add(&mut self, record: Record<'a>) -> Decoded<()> {
        let link = |lists: &mut Lists<'a>, from, to| lists.entry(from).or_default().push(to);
        match record.kind() {
            Kind::Supplement if record.entity().contains("DRAUGHTING_MODEL") => self.models.push(record),
            Kind::Callout => self.callouts.push(record),
            Kind::RepresentationItem if is(record, Kind::Callout) => self.callouts.push(record),
            Kind::ItemUsage => {
                let mut fields = record.at(2)?;
                let aspect = fields.record()?;
                self.parts.entry(aspect).or_default().extend(one_or_many(fields.skip(1)?)?);
            }
            Kind::AnnotationUsage => {
                let mut fields = record.at(2)?;
                let (shown, model) = (fields.record()?, fields.record()?);
                for item in one_or_many(&mut fields)? {
                    link(&mut self.pictures, shown, item);
                    self.associations.push([shown, model, item]);
                }
            }
            Kind::DraughtingRelationship | Kind::RepresentationRelationship => {
                if let Ok([first, second]) = pair(record, Kind::RepresentationRelationship) {
                    link(&mut self.related, first, second);
                    link(&mut self.related, second, first);
                }
            }
            Kind::ShapeRepresentation => {
                if let Some(context) = context_of(record) {
                    self.contexts.entry(context).or_insert(record);
                }
            }
            // Most of these are no PMI, and whoever needs them reports their damage.
            Kind::PropertyDefinitionRepresentation | Kind::ShapeDefinitionRepresentation => {
                _ = self.add_property(record);
            }
            Kind::LocationWithDatumFeature => {
                let mut fields = record.at(6)?;
                self.parts.entry(record).or_default().extend([fields.record()?, fields.record()?]);
                self.notes.push(record);
            }
            Kind::SizeWithDatumFeature => {
                self.notes.push(record);
                link(&mut self.parts, record, record.at(4)?.record()?);
            }
            _ if is_location(record) => {
                let ends = pair(record, Kind::ShapeAspectRelationship)?;
                self.parts.entry(record).or_default().extend(ends);
                self.notes.push(record);
            }
            Kind::ShapeAspectRelationship | Kind::DerivingRelationship | Kind::TargetRelationship => {
                let [relating, related] = pair(record, Kind::ShapeAspectRelationship)?;
                if is(related, Kind::Datum) && !is(relating, Kind::Datum) {
                    link(&mut self.parts, related, relating);
                    link(&mut self.details, relating, related);
                } else if record.kind() == Kind::TargetRelationship {
                    link(&mut self.parts, related, relating);
                } else {
                    link(&mut self.parts, relating, related);
                }
            }
            Kind::DimensionValues => {
                let mut fields = record.at(0)?;
                let dimension = fields.record()?;
                link(&mut self.details, dimension, fields.record()?);
                self.valued.push(dimension);
            }
            Kind::PlusMinusTolerance => link(&mut self.details, record.at(1)?.record()?, record),
            Kind::MeasureQualification => {
                let mut fields = record.at(2)?;
                self.details.entry(fields.record()?).or_default().extend(fields.known_records()?);
            }
            Kind::ToleranceZone => {
                for tolerance in record.at(4)?.known_records()? {
                    link(&mut self.details, tolerance, record);
                }
            }
            Kind::ProjectedZone => link(&mut self.details, record.at(0)?.record()?, record),
            Kind::ToleranceRelationship if record.name().starts_with("composite") => {
                self.composite.extend(pair(record, record.kind())?);
            }
            kind if kind.is_tolerance() => {
                self.notes.push(record);
                link(&mut self.parts, record, after(record, Kind::GeometricTolerance, 3)?.record()?);
            }
            Kind::Datum | Kind::DatumTarget => self.notes.push(record),
            Kind::DimensionalSize | Kind::ShapeAspect => {
                if let Some(mut fields) = declared_fields(record, Kind::DimensionalSize, 0)? {
                    self.notes.push(record);
                    link(&mut self.parts, record, fields.record()?);
                } else if is(record, Kind::Datum) || is(record, Kind::DatumTarget) {
                    self.notes.push(record);
                }
            }
            Kind::Other if is_unknown_note(record) => return Err(record.is_not("PMI")),
            _ => {}
        }
        Ok(())
    }

    /// Before AP242, an aspect named its faces through a representation of its own.
    fn add_property(&mut self, link: Record<'a>) -> Decoded<()> {
        let mut fields = link.fields(Kind::PropertyDefinitionRepresentation, 0)?;
        let (property, representation) = (fields.record()?, fields.record()?);
        let subject = after(property, Kind::PropertyDefinition, 2)?.record()?;
        if representation.kind() != Kind::ShapeRepresentation {
            self.details.entry(property).or_default().push(representation);
            self.parts.entry(property).or_default().push(subject);
        } else if !subject.kind().is_product_definition() {
            self.parts.entry(subject).or_default().extend(catalog::items(representation)?.known_records()?);
        }
        Ok(())
    }
}

/// Whether a record of no known entity is by its name a tolerance of shape or a dimension.
fn is_unknown_note(record: Record) -> bool {
    let entity = record.entity();
    entity.starts_with("DIMENSIONAL_SIZE")
        || entity.starts_with("DIMENSIONAL_LOCATION")
        || entity.starts_with("GEOMETRIC_TOLERANCE_WITH")
}

fn is_location(record: Record) -> bool {
    matches!(record.kind(), Kind::DimensionalLocation | Kind::ShapeAspectRelationship)
        && is(record, Kind::DimensionalLocation)
}
