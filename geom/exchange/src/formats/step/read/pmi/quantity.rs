//! Lengths and angles with their units, and how they are written.

use super::Reader;
use super::links::declared_fields;
use crate::formats::step::read::catalog::listed;
use crate::formats::step::read::units::{Size, Units, unit_size};
use crate::part21::{Decoded, Kind, Record};

#[derive(Clone, Default)]
pub(super) struct Quantity {
    /// In millimetres or degrees.
    pub(super) value: f64,
    /// The millimetres in the unit that the file uses; nothing for an angle.
    unit_mm: Option<f64>,
    /// How many decimals the file asks for.
    decimals: Option<usize>,
    /// Such as `maximum`.
    pub(super) qualifiers: Vec<String>,
}

impl Quantity {
    pub(super) fn is_angle(&self) -> bool {
        self.unit_mm.is_none()
    }

    pub(super) fn unit(&self) -> String {
        match self.unit_mm.map(|length_mm| Units { length_mm, angle_rad: 1.0 }.length_name()) {
            None => "°".into(),
            Some(name) if name == "inch" => "in".into(),
            Some(name) => name,
        }
    }

    /// The number in the unit of `like`. The file's format adds zeros, and rounds only a value that is
    /// plainly computed, so that a careless format cannot change a tolerance.
    pub(super) fn number_as(&self, like: &Self) -> String {
        let value = self.value / like.unit_mm.unwrap_or(1.0) + 0.0;
        let is_round = |decimals: &usize| {
            let scaled = value * 10f64.powi(*decimals as i32);
            (scaled - scaled.round()).abs() < 1e-6 * scaled.abs().min(1.0) || value == 0.0
        };
        let decimals = match ((0..=6).find(is_round), self.decimals) {
            (Some(needed), asked) => needed.max(asked.unwrap_or(0)),
            (None, Some(asked)) if value.abs() >= 1.0 => asked,
            (None, _) => {
                let text = format!("{value:.*}", if value.abs() < 0.1 { 6 } else { 4 });
                return text.trim_end_matches('0').trim_end_matches('.').into();
            }
        };
        format!("{value:.decimals$}")
    }

    pub(super) fn number(&self) -> String {
        self.number_as(self)
    }

    pub(super) fn with_unit(&self) -> String {
        format!("{}{}{}", self.number(), if self.is_angle() { "" } else { " " }, self.unit())
    }
}

impl<'a> Reader<'a> {
    /// A measure with a unit, of any subtype.
    pub(super) fn quantity(&self, record: Record<'a>) -> Decoded<Quantity> {
        let named = usize::from(record.kind() == Kind::MeasureItem);
        let mut fields = record.fields(Kind::MeasureWithUnit, named)?;
        let number = fields.real()?;
        let (value, unit_mm) = match unit_size(fields.record()?)? {
            Some(Size::Length(mm)) => (number * mm, Some(mm)),
            Some(Size::Angle(radians)) => (number * radians.to_degrees(), None),
            None => return Err(record.fault("the measure is neither a length nor an angle")),
        };
        if value.abs() > crate::limits::LENGTH_MM {
            return Err(record.fault(format!("the measure {number:e} is beyond the limit")));
        }
        let mut quantity = Quantity { value, unit_mm, ..Quantity::default() };
        let mut qualifiers = listed(&self.links.details, record).to_vec();
        if let Some(mut fields) = declared_fields(record, Kind::QualifiedItem, 1)? {
            qualifiers.extend(fields.known_records()?);
        }
        self.spend(qualifiers.len())?;
        for qualifier in qualifiers {
            match qualifier.kind() {
                Kind::TypeQualifier => quantity.qualifiers.push(qualifier.name().to_lowercase()),
                // Such as `NR2 3.1`: three digits before the point and one after it.
                Kind::FormatQualifier => {
                    let decimals = qualifier.name().rsplit_once('.').and_then(|parts| parts.1.parse().ok());
                    quantity.decimals = decimals.filter(|&decimals| decimals <= 9);
                }
                _ => {}
            }
        }
        Ok(quantity)
    }
}
