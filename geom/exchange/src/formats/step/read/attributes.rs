//! Part numbers, and the notes and materials that Planish saves as user-defined attributes.

use std::sync::Arc;

use planish_model::{Body, Material, Note, NoteKind, SourceId};
use rustc_hash::FxHashMap;

use super::catalog;
use super::plan::NodePlan;
use crate::draft::DraftNode;
use crate::part21::{Decoded, File, Kind, Record};

/// The names of the properties.
pub(crate) const NOTE: &str = "Planish note";
pub(crate) const MATERIAL: &str = "Planish material";

/// The share of a colour's opacity that a material leaves, in the colour that other programs see.
pub(crate) fn opacity_left(material: &Material) -> f32 {
    (1.0 - material.transparency).max(0.01)
}

/// The texts of a property by name, and the items that it is about.
struct Attributes {
    texts: FxHashMap<String, String>,
    targets: Vec<SourceId>,
}

pub(super) fn apply(file: &File, plans: &[NodePlan], nodes: &mut [DraftNode]) {
    for (plan, draft) in plans.iter().zip(&mut *nodes) {
        let number = plan.record.filter(|record| record.kind().is_product_definition()).map(part_number);
        draft.node.serial_number =
            number.and_then(Result::ok).filter(|n| *n != plan.name).unwrap_or_default();
    }
    let mut indices = None;
    for link in file.records().filter(|record| record.kind() == Kind::PropertyDefinitionRepresentation) {
        let Ok(Some((property, product, attributes))) = read(link) else { continue };
        let indices: &FxHashMap<SourceId, usize> =
            indices.get_or_insert_with(|| plans.iter().map(NodePlan::id).zip(0..).collect());
        let Some(node) = indices.get(&product).map(|&index| &mut nodes[index].node) else { continue };
        if property.name() == NOTE {
            Arc::make_mut(&mut node.pmi).notes.push(attributes.note(property.id()));
        } else {
            let material = Arc::new(attributes.material());
            let bodies = node.bodies.iter_mut().filter(|body| attributes.targets.contains(&body.id));
            bodies.for_each(|body| give(body, &material));
        }
    }
}

fn part_number(definition: Record) -> Decoded<String> {
    let formation = definition.fields(Kind::ProductDefinition, 0)?.skip(2)?.record()?;
    Ok(formation.at(2)?.record()?.fields(Kind::Product, 0)?.label())
}

/// The property and its product, if it is one of ours.
fn read(link: Record) -> Decoded<Option<(Record, SourceId, Attributes)>> {
    let mut fields = link.at(0)?;
    let property = fields.record()?;
    if ![NOTE, MATERIAL].contains(&property.name().as_str()) {
        return Ok(None);
    }
    let mut attributes = Attributes { texts: FxHashMap::default(), targets: Vec::new() };
    for item in catalog::items(fields.record()?)?.known_records()? {
        if item.entity() == "DESCRIPTIVE_REPRESENTATION_ITEM" {
            let mut fields = item.at(0)?;
            attributes.texts.insert(fields.text(), fields.text());
        } else {
            attributes.targets.push(item.id());
        }
    }
    Ok(Some((property, SourceId(property.at(2)?.id()?), attributes)))
}

fn give(body: &mut Body, material: &Arc<Material>) {
    let style = Arc::make_mut(&mut body.style);
    for colour in style.faces.iter_mut().chain([&mut style.colour]).flatten() {
        colour.alpha = ((colour.alpha / opacity_left(material) * 1e4).round() / 1e4).min(1.0);
    }
    style.material = Some(material.clone());
}

impl Attributes {
    fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_default()
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.texts.get(name)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    fn note(self, id: SourceId) -> Note {
        let bound = |name| self.number(name).unwrap_or(0.0);
        let kind = match self.text("kind").as_str() {
            "tolerance" => NoteKind::Tolerance { lower: bound("lower"), upper: bound("upper") },
            "weld" => {
                NoteKind::Weld { arrow_side: self.text("arrow side"), other_side: self.text("other side") }
            }
            "datum" => NoteKind::Datum { label: self.text("label") },
            _ => NoteKind::Dimension { units: self.text("units") },
        };
        let note = Note::new(self.text("name"), self.text("text"), kind);
        Note { id, targets: self.targets, ..note }
    }

    fn material(&self) -> Material {
        let mut material = Material { name: self.text("name"), ..Material::default() };
        for (name, most, factor) in material.factors_mut() {
            *factor = self.number(name).map_or(*factor, |number| (number as f32).clamp(0.0, most));
        }
        material
    }
}
