//! What a STEP file says that its model does not need: references to nothing, and validation properties.

use std::collections::HashMap;

use planish_model::{Audit, Cancelled, Claim, Problem, ProblemKind, Progress, SourceId};

use super::catalog;
use super::report::Report;
use super::units::{Size, UnitTable, unit_size};
use crate::parallel::map_all;
use crate::part21::{Decoded, Fields, File, Kind, Record};
use crate::{Source, limits};

impl Source {
    /// Goes through the records of a STEP file; for any other, it finds nothing. Referenced files are left out.
    pub fn audit(&self, progress: &Progress) -> Result<Audit, Cancelled> {
        let mut audit = Audit::default();
        let Some((text, encoding)) = self.is_step().then(|| self.text()).flatten() else { return Ok(audit) };
        progress.begin("Checking records", text.len());
        let (mut file, _) = File::index(&text, encoding, progress)?;
        file.scale = self.scale.unwrap_or(1.0);
        let lost = self.model().problems.iter().filter(|problem| problem.kind == ProblemKind::Face);
        let lost = lost.filter_map(|problem| Some((problem.id, edges(&file, file.get(problem.id.0)?, 0))));
        audit.edges_of_lost_faces = lost.collect();
        audit.problems = dangling(&file);
        // The ids of a referenced file's nodes could be taken for this one's.
        if !self.has_other_files {
            audit.claims = claims(&file);
        }
        Ok(audit)
    }
}

fn dangling(file: &File) -> Vec<Problem> {
    let records = Vec::from_iter(file.records());
    let found = map_all(&Vec::from_iter(records.chunks(8192)), 1, |records| {
        let missing = records.iter().flat_map(|&record| {
            record.references().filter(|&id| file.get(id).is_none()).map(move |id| (record, id))
        });
        let problem = |(record, id): (Record, u64)| {
            let message = format!("{} refers to #{id}, which is missing", record.entity());
            Problem::error(ProblemKind::MissingRecord, record.id(), message)
        };
        Vec::from_iter(missing.take(100 * limits::LISTED_SYNTAX_ERRORS).map(problem))
    });
    found.into_iter().flatten().take(100 * limits::LISTED_SYNTAX_ERRORS).collect()
}

fn edges(file: &File, record: Record, depth: usize) -> Vec<SourceId> {
    match record.kind() {
        Kind::EdgeCurve => vec![record.id()],
        kind if (Kind::OrientedEdge..=Kind::OrientedFace).contains(&kind) && depth < 5 => {
            let below =
                record.references().filter_map(|id| file.get(id)).filter(|used| used.kind() < record.kind());
            below.flat_map(|used| edges(file, used, depth + 1)).collect()
        }
        _ => Vec::new(),
    }
}

fn claims(file: &File) -> Vec<Claim> {
    let (report, mut claims) = (Report::default(), Vec::<Claim>::new());
    let (mut units, mut numbers, mut solids) =
        (UnitTable::new(file, &report), HashMap::new(), HashMap::new());
    for link in file.records().filter(|record| record.kind() == Kind::ShapeDefinitionRepresentation) {
        solids.extend(solid_of_aspect(link).ok().flatten());
    }
    for link in file.records().filter(|record| record.kind() == Kind::PropertyDefinitionRepresentation) {
        let mut read = || -> Decoded<()> {
            let mut fields = link.at(0)?;
            let (property, held) = (fields.record()?, fields.record()?);
            if !property.name().replace('_', " ").eq_ignore_ascii_case("geometric validation property") {
                return Ok(());
            }
            let about = property.at(2)?.record()?;
            let subject = match about.kind() {
                Kind::ProductDefinitionShape => {
                    Some(about.at(2)?.record()?).filter(|r| r.kind().is_product_definition()).map(Record::id)
                }
                _ => solids.get(&about.id()).copied(),
            };
            let Some(subject) = subject else { return Ok(()) };
            let index = *numbers.entry(subject).or_insert_with(|| {
                claims.push(Claim::default());
                claims.len() - 1
            });
            let claim = &mut claims[index];
            claim.subject = subject;
            let length_mm = units.of(held).length_mm;
            for item in catalog::items(held)?.known_records()? {
                match item.name().to_lowercase().as_str() {
                    "volume measure" => claim.volume_mm3 = Some(measure(item, length_mm, 3)?),
                    "surface area measure" => claim.area_mm2 = Some(measure(item, length_mm, 2)?),
                    "centre point" | "center point" => {
                        claim.centroid = Some(item.at(1)?.triple()? * length_mm)
                    }
                    _ => {}
                }
            }
            Ok(())
        };
        // A property that cannot be read claims nothing.
        _ = read();
    }
    claims
}

/// A shape aspect and the one solid that it stands for.
fn solid_of_aspect(link: Record) -> Decoded<Option<(SourceId, SourceId)>> {
    let mut fields = link.at(0)?;
    let (aspect, shape) = (fields.record()?.at(2)?.record()?, fields.record()?);
    if aspect.kind() != Kind::ShapeAspect {
        return Ok(None);
    }
    let mut solids = catalog::items(shape)?.known_records()?;
    solids.retain(|item| item.kind().is_solid());
    Ok(if let [solid] = solids[..] { Some((aspect.id(), solid.id())) } else { None })
}

/// An area or a volume in a power of millimetres. A unit that is no power of a length is taken for the context's.
fn measure(item: Record, context_mm: f64, power: i32) -> Decoded<f64> {
    let mut fields = item.part(Kind::MeasureWithUnit).map_or_else(|| item.at(1), Ok)?;
    let (value, unit) = (fields.real()?, fields.record()?);
    let element = unit.references().next();
    let base =
        element.and_then(|id| fields.resolve(id).ok()).filter(|element| element.is("DERIVED_UNIT_ELEMENT"));
    let size = base
        .and_then(|element| unit_size(element.at(0).and_then(|mut f| Fields::record(&mut f)).ok()?).ok()?);
    Ok(value * if let Some(Size::Length(mm)) = size { mm } else { context_mm }.powi(power))
}
