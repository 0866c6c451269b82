//! Sizes and distances, with their tolerances.

use planish_model::{Note, NoteKind};

use super::links::{declared_fields, is, one_or_many};
use super::quantity::Quantity;
use super::{Reader, after};
use crate::formats::step::read::catalog::{self, listed};
use crate::part21::{Decoded, Fields, Kind, Record};

/// What a dimension's representation and tolerances say.
#[derive(Default)]
struct Values {
    nominal: Option<Quantity>,
    limits: [Option<Quantity>; 2],
    deviations: Option<[Quantity; 2]>,
    /// A tolerance class, such as `H7`.
    fit: String,
    modifiers: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn dimension(&self, record: Record<'a>) -> Decoded<Note> {
        let name = match declared_fields(record, Kind::DimensionalSize, 0)? {
            Some(mut fields) => fields.skip(1)?.label(),
            None if record.kind() == Kind::SizeWithDatumFeature => record.at(5)?.label(),
            None if record.kind() == Kind::LocationWithDatumFeature => record.at(4)?.label(),
            None => after(record, Kind::ShapeAspectRelationship, 0)?.label(),
        };
        let mut values = Values::default();
        for &detail in listed(&self.links.details, record) {
            match detail.kind() {
                Kind::PlusMinusTolerance => self.add_range(detail.at(0)?.record()?, &mut values)?,
                _ if is(detail, Kind::Datum) => {}
                _ => self.add_items(detail, &mut values)?,
            }
        }
        let Values { nominal, limits: [lower, upper], deviations, fit, mut modifiers } = values;
        let main = nominal.as_ref().or(lower.as_ref()).or(upper.as_ref());
        let like = main.or(deviations.as_ref().map(|pair| &pair[1])).cloned();
        let units = like.as_ref().map(Quantity::unit).unwrap_or_default();
        let like = like.unwrap_or_default();
        let qualifiers = main.iter().flat_map(|main| &main.qualifiers);
        modifiers.extend(qualifiers.filter(|word| *word != "designed").cloned());

        let is_angle = units == "°" || record.entity().contains("ANGULAR");
        let characteristic = if is_angle { "angle".into() } else { name.to_lowercase() };
        let prefix = match characteristic.as_str() {
            "diameter" => "Ø",
            "radius" => "R",
            "spherical diameter" => "SØ",
            "spherical radius" => "SR",
            _ => "",
        };
        let size = match (&nominal, &lower, &upper) {
            (Some(nominal), Some(lower), Some(upper)) => {
                format!("{} ({} – {})", nominal.number(), lower.number_as(&like), upper.number_as(&like))
            }
            (None, Some(lower), Some(upper)) => format!("{} – {}", lower.number(), upper.number_as(&like)),
            (_, Some(lower), None) => format!("{} min", lower.number_as(&like)),
            (_, None, Some(upper)) => format!("{} max", upper.number_as(&like)),
            (nominal, None, None) => nominal.as_ref().map(Quantity::number).unwrap_or_default(),
        };
        let size = if size.is_empty() { size } else { format!("{prefix}{size}") };
        let range = deviations.as_ref().map(|pair| deviation_text(pair, &like)).unwrap_or_default();
        let text: Vec<String> = [size, fit, range].into_iter().filter(|part| !part.is_empty()).collect();

        let value = nominal.map(|nominal| nominal.value);
        let stated = lower.zip(upper).map(|(lower, upper)| [lower.value, upper.value]);
        let derived = value.zip(deviations).map(|(value, pair)| pair.map(|by| value + by.value));
        let note = Note::new("", text.join(" "), NoteKind::Dimension { units });
        Ok(Note { characteristic, value, limits: stated.or(derived), modifiers, ..note })
    }

    fn add_range(&self, range: Record<'a>, values: &mut Values) -> Decoded<()> {
        let mut fields = range.at(0)?;
        if range.kind() == Kind::LimitsAndFits {
            let (deviation, grade) = (fields.label(), fields.skip(1)?.label());
            values.fit = deviation + grade.trim_start_matches("IT");
        } else {
            let mut pair = [self.quantity(fields.record()?)?, self.quantity(fields.record()?)?];
            pair.sort_by(|a, b| a.value.total_cmp(&b.value));
            values.deviations = Some(pair);
        }
        Ok(())
    }

    fn add_items(&self, representation: Record<'a>, values: &mut Values) -> Decoded<()> {
        let mut items = catalog::items(representation)?.list(Fields::record)?;
        for index in 0..items.len() {
            if items[index].kind() == Kind::CompoundItem {
                let inner = one_or_many(&mut items[index].at(1)?)?;
                self.spend(inner.len())?;
                items.extend(inner);
            }
        }
        self.spend(items.len())?;
        for item in items {
            if item.kind() == Kind::DescriptiveItem {
                values.modifiers.push(match item.at(1)?.label().to_lowercase().as_str() {
                    "" => continue,
                    "theoretical" => "basic".into(),
                    "auxiliary" => "reference".into(),
                    other => other.into(),
                });
            } else if is(item, Kind::MeasureItem) {
                let quantity = self.quantity(item)?;
                match item.name().to_lowercase().as_str() {
                    "lower limit" => values.limits[0] = Some(quantity),
                    "upper limit" => values.limits[1] = Some(quantity),
                    "nominal value" => values.nominal = Some(quantity),
                    _ => _ = values.nominal.get_or_insert(quantity),
                }
            }
        }
        Ok(())
    }
}

/// Such as `±0.1` or `+0.2/-0.1`.
fn deviation_text([lower, upper]: &[Quantity; 2], like: &Quantity) -> String {
    let signed = |by: &Quantity| format!("{}{}", if by.value > 0.0 { "+" } else { "" }, by.number_as(like));
    if (lower.value + upper.value).abs() <= 1e-9 * upper.value.abs() {
        format!("±{}", upper.number_as(like))
    } else {
        format!("{}/{}", signed(upper), signed(lower))
    }
}
