//! The length and angle units of each representation.

use std::f64::consts::PI;

use planish_model::ProblemKind;
use rustc_hash::FxHashMap;

use super::report::Report;
use crate::part21::{Decoded, Fields, File, Kind, Record};

/// What one of the file's units is in ours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Units {
    pub(super) length_mm: f64,
    pub(super) angle_rad: f64,
}

impl Units {
    /// The usual name of the length unit.
    pub(super) fn length_name(self) -> String {
        crate::unit::name(self.length_mm)
    }
}

/// Finds units, once for each context.
pub(super) struct UnitTable<'a> {
    file: &'a File<'a>,
    report: &'a Report,
    contexts: FxHashMap<Record<'a>, (Option<f64>, Option<f64>)>,
    /// Finding a context means passing every item, and an assembly is asked once for each.
    representations: FxHashMap<Record<'a>, Units>,
    fallback: Option<Units>,
}

impl<'a> UnitTable<'a> {
    pub(super) fn new(file: &'a File<'a>, report: &'a Report) -> Self {
        Self {
            file,
            report,
            contexts: FxHashMap::default(),
            representations: FxHashMap::default(),
            fallback: None,
        }
    }

    /// The units of a representation's context.
    pub(super) fn of(&mut self, representation: Record<'a>) -> Units {
        if let Some(&units) = self.representations.get(&representation) {
            return units;
        }
        let units = self.find(representation);
        self.representations.insert(representation, units);
        units
    }

    fn find(&mut self, representation: Record<'a>) -> Units {
        let context = self.report.accept(context_of(representation));
        let (length, angle) = context.map_or((None, None), |context| self.assigned(context));
        if let Some(length_mm) = length {
            return Units { length_mm, angle_rad: angle.unwrap_or(1.0) };
        }
        let fallback = self.fallback();
        let message = format!("no length unit is given; {} is assumed", fallback.length_name());
        self.report.warn(ProblemKind::Unit, context.unwrap_or(representation), message);
        Units { angle_rad: angle.unwrap_or(fallback.angle_rad), ..fallback }
    }

    /// The units of the file's first context that has any; or else millimetres and radians.
    pub(super) fn fallback(&mut self) -> Units {
        if let Some(units) = self.fallback {
            return units;
        }
        let mut contexts =
            self.file.records().filter(|record| record.kind() == Kind::GlobalUnitAssignedContext);
        let found = contexts.find_map(|context| {
            let (length, angle) = self.assigned(context);
            Some(Units { length_mm: length?, angle_rad: angle.unwrap_or(1.0) })
        });
        *self.fallback.insert(found.unwrap_or(Units { length_mm: self.file.scale, angle_rad: 1.0 }))
    }

    fn assigned(&mut self, context: Record<'a>) -> (Option<f64>, Option<f64>) {
        *self.contexts.entry(context).or_insert_with(|| {
            let (mut length, mut angle) = (None, None);
            if context.kind() == Kind::GlobalUnitAssignedContext {
                for unit in self.report.records(context.at(2)) {
                    match self.report.accept(unit_size(unit)).flatten() {
                        Some(Size::Length(mm)) => length = length.or(Some(mm)),
                        Some(Size::Angle(rad)) => angle = angle.or(Some(rad)),
                        None => {}
                    }
                }
            }
            (length, angle)
        })
    }
}

pub(super) fn context_of(representation: Record) -> Decoded<Record> {
    representation.fields(Kind::Representation, 0)?.skip(2)?.record()
}

/// Whether a representation lies in a plane of its own, as drawings and circuit layouts do.
pub(super) fn is_flat(representation: Record) -> bool {
    let dimension = |context: Record| context.fields(Kind::GeometricRepresentationContext, 2)?.count();
    context_of(representation).and_then(dimension).is_ok_and(|dimension| dimension == 2)
}

pub(crate) enum Size {
    Length(f64),
    Angle(f64),
}

/// The size of a length or angle unit; nothing for a unit of anything else.
pub(crate) fn unit_size(unit: Record) -> Decoded<Option<Size>> {
    Ok(match stated_size(unit, 0)? {
        Some(Size::Length(mm)) => Some(Size::Length(mm * unit.scale())),
        other => other,
    })
}

fn stated_size(unit: Record, depth: usize) -> Decoded<Option<Size>> {
    let fields_of = |kind| if unit.kind() == kind { unit.at(1).ok() } else { unit.part(kind) };
    if let Some(mut fields) = fields_of(Kind::SiUnit) {
        let exponent = match fields.optional(Fields::enumeration)?.as_deref() {
            // OpenVSP spells the lack of a prefix as an enumeration.
            None | Some(b"UNSET" | b"NONE") => 0,
            Some(prefix) => {
                prefix_exponent(prefix).ok_or_else(|| unit.fault("the unit's prefix is unknown"))?
            }
        };
        return Ok(match &fields.enumeration()?[..] {
            b"METRE" | b"METER" => Some(Size::Length(10f64.powi(exponent + 3))),
            b"RADIAN" => Some(Size::Angle(10f64.powi(exponent))),
            _ => None,
        });
    }
    let Some(mut fields) = fields_of(Kind::ConversionBasedUnit) else { return Ok(None) };
    // These names are surer than their factors, which some systems round, invert or leave at one.
    match fields.text().trim().to_ascii_uppercase().as_str() {
        "DEGREE" | "DEGREES" | "DEG" => return Ok(Some(Size::Angle(PI / 180.0))),
        "INCH" | "INCHES" => return Ok(Some(Size::Length(25.4))),
        _ if depth > 8 => return Err(unit.fault("the unit is defined through itself")),
        _ => {}
    }
    let mut measure = fields.record()?.fields(Kind::MeasureWithUnit, 0)?;
    let factor = measure.real()?;
    match stated_size(measure.record()?, depth + 1)? {
        Some(Size::Length(mm)) if crate::limits::SCALES.contains(&(mm * factor)) => {
            Ok(Some(Size::Length(mm * factor)))
        }
        Some(Size::Angle(rad)) if (1e-9..1e1).contains(&(rad * factor)) => {
            Ok(Some(Size::Angle(rad * factor)))
        }
        Some(_) => Err(unit.fault(format!("the unit's factor {factor:e} is impossible"))),
        None => Ok(None),
    }
}

fn prefix_exponent(prefix: &[u8]) -> Option<i32> {
    Some(match prefix {
        b"GIGA" => 9,
        b"MEGA" => 6,
        b"KILO" => 3,
        b"HECTO" => 2,
        b"DECA" => 1,
        b"DECI" => -1,
        b"CENTI" => -2,
        b"MILLI" => -3,
        b"MICRO" => -6,
        b"NANO" => -9,
        b"PICO" => -12,
        _ => return None,
    })
}
