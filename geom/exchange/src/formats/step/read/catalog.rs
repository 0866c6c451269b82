//! The links between products, representations and occurrences, which a file states only backwards.

use rustc_hash::{FxHashMap, FxHashSet};

use super::report::Report;
use crate::part21::{Decoded, File, Kind, Record};

pub(super) type Lists<'a, T = Record<'a>> = FxHashMap<Record<'a>, Vec<T>>;

/// The list for a record; empty if there is none.
pub(super) fn listed<'l, 'a, T>(lists: &'l Lists<'a, T>, key: Record<'a>) -> &'l [T] {
    lists.get(&key).map_or(&[], Vec::as_slice)
}

/// A relationship between two representations.
#[derive(Clone, Copy)]
pub(super) struct Relation<'a> {
    pub(super) record: Record<'a>,
    /// By the recommended practice, the child's and then the parent's.
    pub(super) representations: [Record<'a>; 2],
}

#[derive(Default)]
pub(super) struct Catalog<'a> {
    /// The product definitions, in the file's order.
    pub(super) products: Vec<Record<'a>>,
    /// For a product, each occurrence in it with the product that occurs.
    pub(super) usages: Lists<'a, (Record<'a>, Record<'a>)>,
    /// The representations that a product or an occurrence names as its shape.
    pub(super) shapes: Lists<'a>,
    /// For a product, the representations of its shape aspects.
    pub(super) aspects: Lists<'a>,
    /// The first product that names a representation as its shape, or else reaches it.
    pub(super) owners: FxHashMap<Record<'a>, Record<'a>>,
    /// The relationship that places an occurrence.
    pub(super) placements: FxHashMap<Record<'a>, Relation<'a>>,
    /// The occurrence that a relationship, representation or shape definition stands for.
    pub(super) occurrences: FxHashMap<Record<'a>, Record<'a>>,
    /// For a representation, the relationships with a transformation that no occurrence claims.
    pub(super) transformed: Lists<'a, Relation<'a>>,
    /// Every shape representation.
    pub(super) representations: Vec<Record<'a>>,
    /// Every solid.
    pub(super) solids: Vec<Record<'a>>,
    /// The representations of construction geometry.
    pub(super) supplements: Vec<Record<'a>>,
    /// The records that may refer to other files.
    pub(super) documents: Vec<Record<'a>>,
    /// Representations that share their coordinates.
    related: Lists<'a>,
}

impl<'a> Catalog<'a> {
    pub(super) fn read(file: &'a File, report: &Report) -> Self {
        let mut catalog = Self::default();
        let (mut relations, mut aspects, mut tolerated) = (Vec::new(), Vec::new(), FxHashSet::default());
        let documents = Kind::DocumentReference..=Kind::AppliedExternalIdentificationAssignment;
        for record in file.records() {
            match record.kind() {
                Kind::ProductDefinition => catalog.products.push(record),
                Kind::ProductDefinitionWithAssociatedDocuments => {
                    catalog.products.push(record);
                    catalog.documents.push(record);
                }
                Kind::NextAssemblyUsageOccurrence => _ = report.accept(catalog.add_usage(record)),
                Kind::ShapeDefinitionRepresentation => {
                    _ = report.accept(catalog.add_shape(record, &mut aspects))
                }
                // Some systems use the supertype for shapes, but mostly it holds other properties.
                Kind::PropertyDefinitionRepresentation if names_shape(record) => {
                    _ = catalog.add_shape(record, &mut Vec::new());
                }
                Kind::ContextDependentShapeRepresentation => _ = report.accept(catalog.add_placement(record)),
                Kind::ShapeRepresentationRelationship
                | Kind::RepresentationRelationshipWithTransformation => {
                    relations.extend(report.accept(relation(record)));
                }
                Kind::ShapeAspectRelationship => {
                    tolerated.extend([2, 3].into_iter().flat_map(|at| record.at(at)?.record()));
                }
                Kind::ShapeRepresentation => catalog.representations.push(record),
                Kind::Supplement if record.entity().contains("CONSTRUCTIVE") => {
                    catalog.supplements.push(record)
                }
                Kind::ManifoldSolidBrep | Kind::BrepWithVoids => catalog.solids.push(record),
                kind if documents.contains(&kind) => catalog.documents.push(record),
                _ => {}
            }
        }
        for relation in relations {
            catalog.add_relation(relation);
        }
        // An aspect that is related to others belongs to a tolerance or a datum, and is no body.
        for [aspect, product, shape] in aspects.into_iter().filter(|found| !tolerated.contains(&found[0])) {
            if aspect.kind() == Kind::ShapeAspect {
                catalog.aspects.entry(product).or_default().push(shape);
            }
        }
        catalog
    }

    fn add_usage(&mut self, usage: Record<'a>) -> Decoded<()> {
        let mut fields = usage.fields(Kind::ProductDefinitionRelationship, 0)?;
        let (parent, child) = (fields.skip(3)?.record()?, fields.record()?);
        let usages = self.usages.entry(parent).or_default();
        if usages.is_empty() && !parent.kind().is_product_definition() {
            self.products.push(parent);
        }
        usages.push((usage, child));
        Ok(())
    }

    fn add_shape(&mut self, link: Record<'a>, aspects: &mut Vec<[Record<'a>; 3]>) -> Decoded<()> {
        let mut fields = link.fields(Kind::PropertyDefinitionRepresentation, 0)?;
        let property = fields.record()?;
        if !matches!(property.kind(), Kind::PropertyDefinition | Kind::ProductDefinitionShape) {
            return Ok(());
        }
        let subject = subject(property)?;
        // An assembly's shape may be left unset.
        let Some(shape) = fields.optional(|fields| fields.record())? else { return Ok(()) };
        match subject.kind() {
            _ if shape.kind() == Kind::Supplement => {}
            Kind::ShapeAspect => {
                let product = subject.at(2).and_then(|mut fields| self::subject(fields.record()?));
                aspects.extend(product.map(|product| [subject, product, shape]));
            }
            Kind::NextAssemblyUsageOccurrence | Kind::SpecifiedHigherUsageOccurrence => {
                self.shapes.entry(subject).or_default().push(shape);
                self.occurrences.insert(shape, subject);
            }
            kind if property.kind() == Kind::ProductDefinitionShape && kind != Kind::DocumentFile => {
                self.shapes.entry(subject).or_default().push(shape);
                if kind.is_product_definition() {
                    self.owners.entry(shape).or_insert(subject);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn add_placement(&mut self, link: Record<'a>) -> Decoded<()> {
        let mut fields = link.at(0)?;
        let (relation, definition) = (relation(fields.record()?)?, fields.record()?);
        let usage = subject(definition)?;
        if usage.kind() == Kind::NextAssemblyUsageOccurrence {
            self.placements.entry(usage).or_insert(relation);
            self.occurrences.extend([link, relation.record, definition].map(|record| (record, usage)));
        }
        Ok(())
    }

    fn add_relation(&mut self, relation: Relation<'a>) {
        let [first, second] = relation.representations;
        if self.occurrences.contains_key(&relation.record) || first == second {
            return;
        }
        for (this, other) in [(first, second), (second, first)] {
            match relation.record.kind() {
                _ if !holds_shapes(other) => {}
                Kind::ShapeRepresentationRelationship => self.related.entry(this).or_default().push(other),
                _ => self.transformed.entry(this).or_default().push(relation),
            }
        }
    }

    /// The representations with every other that shares their coordinates, short of those that another
    /// product than `product` names as its shape.
    pub(super) fn family(&self, start: &[Record<'a>], product: Option<Record<'a>>) -> Vec<Record<'a>> {
        let mut seen = FxHashSet::default();
        let mut family: Vec<_> = start.iter().copied().filter(|&member| seen.insert(member)).collect();
        let mut next = 0;
        while let Some(&member) = family.get(next) {
            let free =
                |other: &Record<'a>| self.owners.get(other).is_none_or(|&owner| Some(owner) == product);
            let related = listed(&self.related, member).iter();
            family.extend(related.filter(|other| free(other) && seen.insert(**other)));
            next += 1;
        }
        family
    }

    /// The representations that share a representation's coordinates, whoever owns them.
    pub(super) fn neighbours(&self, representation: Record<'a>) -> &[Record<'a>] {
        listed(&self.related, representation)
    }
}

/// Whether a representation is one of shapes, or of an unknown subtype that holds whole bodies.
fn holds_shapes(representation: Record) -> bool {
    let is_body = |item: &Record| {
        item.kind().is_solid() || item.kind().is_tessellated() || item.kind() == Kind::SurfaceModel
    };
    let has_bodies =
        || items(representation).and_then(|mut f| f.known_records()).is_ok_and(|all| all.iter().any(is_body));
    representation.kind() == Kind::ShapeRepresentation
        || (representation.kind() == Kind::Other && has_bodies())
}

fn names_shape(link: Record) -> bool {
    let used = link.at(1).and_then(|mut fields| fields.record());
    used.is_ok_and(|used| used.kind() == Kind::ShapeRepresentation)
}

/// What a property is a property of. In AP210 one record may be both a product and its shape.
fn subject(property: Record) -> Decoded<Record> {
    let mut fields = property.fields(Kind::PropertyDefinition, 0)?;
    Ok(fields.skip(2)?.optional(|fields| fields.record())?.unwrap_or(property))
}

fn relation(record: Record) -> Decoded<Relation> {
    let mut fields = record.fields(Kind::RepresentationRelationship, 0)?;
    Ok(Relation { record, representations: [fields.skip(2)?.record()?, fields.record()?] })
}

/// The name of a product definition's product, or else its part number.
pub(super) fn product_name(definition: Record) -> Decoded<String> {
    let formation = definition.fields(Kind::ProductDefinition, 0)?.skip(2)?.record()?;
    let mut fields = formation.at(2)?.record()?.fields(Kind::Product, 0)?;
    let (number, name) = (fields.label(), fields.label());
    Ok(if name.is_empty() { number } else { name })
}

/// The name of an occurrence, or else its description.
pub(super) fn usage_name(usage: Record) -> String {
    let Ok(mut fields) = usage.fields(Kind::ProductDefinitionRelationship, 0) else { return String::new() };
    let name = fields.skip(1).map(|fields| fields.label()).unwrap_or_default();
    if name.is_empty() { fields.label() } else { name }
}

/// The attribute that lists a representation's items.
pub(super) fn items(representation: Record) -> Decoded<crate::part21::Fields> {
    let mut fields = representation.fields(Kind::Representation, 0)?;
    fields.skip(1)?;
    Ok(fields)
}
