//! Datums, their targets, and the references that tolerances make to them.

use planish_model::{Note, NoteKind};

use super::links::{is, one_or_many};
use super::tolerances::symbol;
use super::{Reader, after, words};
use crate::formats::step::read::catalog::listed;
use crate::part21::{Decoded, Fields, Kind, Record};

fn letter(datum: Record) -> Decoded<String> {
    if !is(datum, Kind::Datum) {
        return Err(datum.is_not("a datum"));
    }
    Ok(datum.fields(Kind::Datum, 4)?.label())
}

impl<'a> Reader<'a> {
    pub(super) fn datum(&self, record: Record<'a>) -> Decoded<Note> {
        let label = letter(record)?;
        Ok(Note { characteristic: "datum".into(), ..Note::new("", label.clone(), NoteKind::Datum { label }) })
    }

    pub(super) fn datum_target(&self, record: Record<'a>) -> Decoded<Note> {
        let number = record.fields(Kind::DatumTarget, 4)?.label();
        let datum = listed(&self.links.details, record).iter().find_map(|&datum| letter(datum).ok());
        // Some systems write the datum's letter before the number, and some do not.
        let label = datum.filter(|letter| !number.starts_with(letter.as_str())).unwrap_or_default() + &number;
        let mut fields = after(record, Kind::ShapeAspect, 0)?;
        let (name, form) = (fields.label(), fields.label().to_lowercase());
        Ok(Note {
            characteristic: "datum target".into(),
            modifiers: Vec::from_iter((!form.is_empty()).then_some(form)),
            ..Note::new(name, label.clone(), NoteKind::Datum { label })
        })
    }

    /// The compartments of a frame, from a datum system or from the older datum references.
    pub(super) fn datum_references(&self, fields: &mut Fields<'a>) -> Decoded<Vec<String>> {
        let mut ranked = Vec::new();
        for reference in fields.list(Fields::record)? {
            if reference.kind() == Kind::DatumReference {
                let mut fields = reference.at(0)?;
                let (rank, mut text) = (fields.count()?, letter(fields.record()?)?);
                if let Some(condition) = fields.optional(Fields::enumeration)? {
                    text += &format!(" ({})", symbol(&words(&condition)));
                }
                ranked.push((rank, text));
            } else {
                let system = reference.require(Kind::DatumSystem, "a datum system")?;
                for compartment in system.at(4)?.list(Fields::record)? {
                    ranked.push((0, self.compartment(compartment, true)?));
                }
            }
        }
        ranked.sort_by_key(|reference| reference.0);
        Ok(ranked.into_iter().map(|reference| reference.1).collect())
    }

    /// Such as `B (M)`, or `A-B` for a common datum.
    fn compartment(&self, record: Record<'a>, outermost: bool) -> Decoded<String> {
        let mut fields = record.require(Kind::DatumCompartment, "a datum reference")?.at(4)?;
        let bases = one_or_many(&mut fields)?;
        self.spend(bases.len())?;
        let letters = bases.into_iter().map(|base| match base.kind() {
            Kind::DatumCompartment if outermost => self.compartment(base, false),
            _ => letter(base),
        });
        let mut text = letters.collect::<Decoded<Vec<String>>>()?.join("-");
        if fields.is_list() {
            fields.each(|fields| {
                let modifier = if fields.is_reference() {
                    let mut valued = fields.record()?.at(0)?;
                    let name = words(&valued.enumeration()?);
                    format!("{name} {}", self.quantity(valued.record()?)?.with_unit())
                } else {
                    words(&fields.untyped(Fields::enumeration)?)
                };
                text += &format!(" ({})", symbol(&modifier));
                self.spend(1)
            })?;
        }
        Ok(text)
    }
}
