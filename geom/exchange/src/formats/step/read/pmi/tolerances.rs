//! Geometric tolerances, written as their frames read.

use planish_model::{Note, NoteKind};

use super::links::declared_fields;
use super::{Reader, after, words};
use crate::formats::step::read::catalog::listed;
use crate::part21::{Decoded, Fields, Kind, Record};

/// The letters that a drawing has for a modifier, or else its words.
pub(super) fn symbol(modifier: &str) -> &str {
    match modifier {
        "maximum material requirement" | "maximum material condition" => "M",
        "least material requirement" | "least material condition" => "L",
        "regardless of feature size" => "S",
        "reciprocity requirement" => "R",
        "free state" => "F",
        "tangent plane" => "T",
        "statistical tolerance" => "ST",
        "common zone" => "CZ",
        other => other,
    }
}

impl<'a> Reader<'a> {
    pub(super) fn tolerance(&self, record: Record<'a>) -> Decoded<Note> {
        let mut fields = after(record, Kind::GeometricTolerance, 0)?;
        let name = fields.label();
        let width = fields.skip(1)?.optional(|fields| self.quantity(fields.record()?))?;
        let length = |fields: &mut Fields<'a>| Ok(self.quantity(fields.record()?)?.with_unit());

        let mut modifiers = Vec::new();
        if let Some(mut fields) = declared_fields(record, Kind::ToleranceWithModifiers, 4)? {
            let word = |fields: &mut Fields| Ok(words(&fields.enumeration()?));
            modifiers = if fields.is_list() { fields.list(word)? } else { vec![word(&mut fields)?] };
        }
        let mut prefix = "";
        for &zone in listed(&self.links.details, record) {
            prefix = match zone.at(5)?.record()?.name().to_lowercase().as_str() {
                "cylindrical or circular" | "cylindrical" | "within a cylinder" | "within a circle" => "Ø",
                "spherical" | "within a sphere" => "SØ",
                _ => prefix,
            };
            for &projection in listed(&self.links.details, zone) {
                self.spend(1)?;
                modifiers.push(format!("projected {}", length(&mut projection.at(3)?)?));
            }
        }
        if let Some(mut fields) = declared_fields(record, Kind::UnequalTolerance, 4)? {
            modifiers.push(format!("unequally disposed {}", length(&mut fields)?));
        }
        if let Some(mut fields) = declared_fields(record, Kind::ToleranceWithMaximum, 5)? {
            modifiers.push(format!("at most {}", length(&mut fields)?));
        }
        if let Some(mut fields) = declared_fields(record, Kind::TolerancePerLength, 4)? {
            let side = length(&mut fields)?;
            modifiers.push(match declared_fields(record, Kind::TolerancePerArea, 5)? {
                None => format!("per {side}"),
                Some(mut area) => match (&area.enumeration()?[..], area.optional(length)?) {
                    (b"CIRCULAR", _) => format!("per Ø{side}"),
                    (_, other) => format!("per {side} × {}", other.as_ref().unwrap_or(&side)),
                },
            });
        }
        let datums = match declared_fields(record, Kind::ToleranceWithDatums, 4)? {
            Some(mut fields) => self.datum_references(&mut fields)?,
            None if !record.is_complex() && record.kind() == Kind::ToleranceType => self
                .datum_references(&mut record.at(4)?)
                .or_else(|cause| if record.at(4)?.is_unset() { Ok(Vec::new()) } else { Err(cause) })?,
            None => Vec::new(),
        };

        let mut text =
            width.as_ref().map(|width| format!("{prefix}{}", width.with_unit())).unwrap_or_default();
        modifiers.iter().for_each(|modifier| text += &format!(" ({})", symbol(modifier)));
        datums.iter().for_each(|datum| text += &format!(" | {datum}"));
        if self.links.composite.contains(&record) {
            modifiers.push("composite".into());
        }
        let value = width.map(|width| width.value);
        let kind = NoteKind::Tolerance { lower: 0.0, upper: value.unwrap_or(0.0) };
        let note = Note::new(name, text.trim_start(), kind);
        Ok(Note { characteristic: characteristic(record), value, modifiers, datums, ..note })
    }
}

fn characteristic(record: Record) -> String {
    let entity = record.entity();
    let mut types = entity.split('+').filter(|part| !part.contains("GEOMETRIC_"));
    let name = types.find_map(|part| part.strip_suffix("_TOLERANCE"));
    name.map(|name| words(name.as_bytes())).unwrap_or_default()
}
