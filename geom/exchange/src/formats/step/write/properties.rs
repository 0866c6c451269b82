//! What is said about a product beside its shape: validation properties, notes and materials.

use std::sync::Arc;

use glam::DVec3;
use planish_model::{Node, Note, NoteKind, SourceId as Id};

use super::Writer;
use super::product::Product;
use crate::formats::step::read::attributes::{MATERIAL, NOTE};
use crate::part21::write::{Real, Text, list, triple};
use crate::save::Mass;

impl Writer<'_> {
    /// Volume, area and centroid, as the CAx-IF practice for geometric validation properties has them.
    pub(super) fn validation(&mut self, node: &Arc<Node>, property: Id) {
        let Some(mass) = self.mass(node).filter(|mass| mass.area_mm2 > 0.0) else { return };
        let (context, millimetre) = (self.shared_context(), self.millimetre());
        let mut items = Vec::new();
        let amounts = [("volume", "VOLUME", mass.volume_mm3, 3), ("surface area", "AREA", mass.area_mm2, 2)];
        for (what, measure, value, power) in amounts {
            if value > 0.0 {
                let factor = self.out.share(format_args!("DERIVED_UNIT_ELEMENT({millimetre},{power}.)"));
                let unit = self.out.share(format_args!("DERIVED_UNIT(({factor}))"));
                let measure = format!("{measure}_MEASURE({})", Real(value));
                items.push((what, format!("MEASURE_REPRESENTATION_ITEM('{what} measure',{measure},{unit})")));
            }
        }
        items.push(("centroid", format!("CARTESIAN_POINT('centre point',{})", triple(mass.centre))));
        for (what, item) in items {
            let item = self.out.add(item);
            let held = self.out.add(format_args!("REPRESENTATION('{what}',({item}),{context})"));
            let about = format!("PROPERTY_DEFINITION('geometric validation property','{what}',{property})");
            let about = self.out.add(about);
            self.out.add(format_args!("PROPERTY_DEFINITION_REPRESENTATION({about},{held})"));
        }
    }

    /// Of everything from a node down; nothing if any of it could not be measured.
    fn mass(&mut self, node: &Arc<Node>) -> Option<Mass> {
        if let Some(&known) = self.masses.get(&Arc::as_ptr(node)) {
            return known;
        }
        let measure = self.inputs.mass?;
        let of_bodies = node.bodies.iter().map(|body| measure(&body.shape));
        let placed = node.children.iter().map(|child| {
            let (mass, growth) = (self.mass(&child.node)?, child.placement.matrix3.determinant().abs());
            Some(Mass {
                area_mm2: mass.area_mm2 * growth.cbrt().powi(2),
                volume_mm3: mass.volume_mm3 * growth,
                centre: child.placement.transform_point3(mass.centre),
            })
        });
        let sum = of_bodies.chain(placed).collect::<Option<Vec<Mass>>>().map(|masses| {
            let (area_mm2, volume_mm3) =
                masses.iter().fold((0.0, 0.0), |sum, mass| (sum.0 + mass.area_mm2, sum.1 + mass.volume_mm3));
            let share = |mass: &Mass| match volume_mm3 > 0.0 {
                true => mass.volume_mm3 / volume_mm3,
                false => mass.area_mm2 / area_mm2.max(f64::MIN_POSITIVE),
            };
            let centre: DVec3 = masses.iter().map(|mass| mass.centre * share(mass)).sum();
            Mass { area_mm2, volume_mm3, centre }
        });
        self.masses.insert(Arc::as_ptr(node), sum);
        sum
    }

    /// `targets` are the records that it is about.
    pub(super) fn note(&mut self, note: &Note, targets: Vec<Id>, product: &Product) {
        self.tally.plain_notes += 1;
        let (kind, details) = match note.kind.clone() {
            NoteKind::Dimension { units } => ("dimension", vec![("units", units)]),
            NoteKind::Tolerance { lower, upper } => {
                ("tolerance", vec![("lower", lower.to_string()), ("upper", upper.to_string())])
            }
            NoteKind::Weld { arrow_side, other_side } => {
                ("weld", vec![("arrow side", arrow_side), ("other side", other_side)])
            }
            NoteKind::Datum { label } => ("datum", vec![("label", label)]),
        };
        let mut texts = vec![("name", note.name.clone()), ("text", note.text.clone()), ("kind", kind.into())];
        texts.extend(details);
        self.attributes(NOTE, texts, targets, product);
    }

    pub(super) fn materials(&mut self, node: &Node, product: &Product) {
        for (body, written) in node.bodies.iter().zip(&product.bodies) {
            let Some(mut material) = body.style.material.as_deref().cloned() else { continue };
            let mut texts = vec![("name", material.name.clone())];
            texts.extend(material.factors_mut().map(|(name, _, factor)| (name, factor.to_string())));
            self.attributes(MATERIAL, texts, written.items.iter().map(|item| item.0).collect(), product);
        }
    }

    fn attributes(&mut self, name: &str, texts: Vec<(&str, String)>, mut items: Vec<Id>, product: &Product) {
        for (key, text) in texts {
            items
                .push(self.out.add(format_args!("DESCRIPTIVE_REPRESENTATION_ITEM('{key}',{})", Text(&text))));
        }
        let (definition, context) = (product.definition, product.space.context);
        let held = self.out.add(format_args!("REPRESENTATION('',{},{context})", list(&items)));
        let about =
            self.out.add(format_args!("PROPERTY_DEFINITION('{name}','user defined attribute',{definition})"));
        self.out.add(format_args!("PROPERTY_DEFINITION_REPRESENTATION({about},{held})"));
    }
}
