//! Product and manufacturing information: dimensions, tolerances and datums as data, the annotations that
//! picture them, and saved views.
//!
//! No shape depends on any of it, so whatever cannot be read is left out with a warning.

mod datums;
mod dimensions;
mod graphics;
mod links;
mod presentation;
mod quantity;
mod tolerances;

use std::cell::{Cell, RefCell};

use planish_model::{Cancelled, NoteKind, Pmi, Problem, ProblemKind, Progress, SourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use self::links::{Links, is};
use super::catalog::listed;
use super::plan::NodePlan;
use super::report::Report;
use crate::part21::{Decoded, File, Kind, Record};

/// The most links that are followed, and points that are drawn, for all the PMI of a file. Records that
/// share their parts could otherwise multiply a small file into endless work.
const STEPS: usize = 20_000_000;

struct Reader<'a> {
    file: &'a File<'a>,
    links: Links<'a>,
    /// The node of each product and representation.
    nodes: FxHashMap<Record<'a>, usize>,
    /// The node that gets what names no owner.
    root: usize,
    /// Takes problems of any kind and severity, which all become warnings about PMI.
    report: &'a Report,
    steps_left: Cell<usize>,
    /// By entity, the first piece of an annotation that could not be drawn, and how many there are.
    undrawn: RefCell<FxHashMap<String, (Record<'a>, usize)>>,
}

/// The PMI of each node that has some, by the node's index.
pub(super) fn read<'a>(
    file: &'a File<'a>,
    plans: &[NodePlan<'a>],
    root: usize,
    report: &Report,
    progress: &Progress,
) -> Result<FxHashMap<usize, Pmi>, Cancelled> {
    let mut found = FxHashMap::default();
    let losses = Report::default();
    let Some(links) = Links::read(file, &losses) else { return Ok(found) };
    let mut nodes = FxHashMap::default();
    for (index, plan) in plans.iter().enumerate() {
        for &record in plan.record.iter().chain(&plan.family) {
            nodes.entry(record).or_insert(index);
        }
    }
    let (steps_left, undrawn) = (Cell::new(STEPS), RefCell::default());
    let reader = Reader { file, links, nodes, root, report: &losses, steps_left, undrawn };
    let pictures = reader.presentation(&mut found, progress)?;
    for (entity, (first, count)) in reader.undrawn.take() {
        let message = format!("annotations are drawn without their {entity} ({count})");
        losses.warn(ProblemKind::Pmi, first, message);
    }

    for &record in &reader.links.notes {
        progress.check()?;
        let note = match record.kind() {
            kind if kind.is_tolerance() => reader.tolerance(record),
            _ if is(record, Kind::Datum) => reader.datum(record),
            _ if is(record, Kind::DatumTarget) => reader.datum_target(record),
            _ => reader.dimension(record),
        };
        let Some(mut note) = reader.accept(record, note) else { continue };
        let owner = reader.owner(record).unwrap_or(root);
        note.id = record.id();
        note.targets = reader.accept(record, reader.targets(record)).unwrap_or_default();
        let shown = reader.pictures_of(record).into_iter().filter_map(|item| pictures.get(&item));
        note.annotations = shown.filter(|place| place.0 == owner).map(|place| place.1).collect();
        note.annotations.sort_unstable();
        note.annotations.dedup();
        let pmi = found.entry(owner).or_default();
        if let Some(&first) = note.annotations.first().filter(|_| note.name.is_empty()) {
            note.name.clone_from(&pmi.annotations[first].name);
        }
        pmi.notes.push(note);
    }
    let known = FxHashSet::from_iter(&reader.links.notes);
    for &record in reader.links.valued.iter().filter(|record| !known.contains(record)) {
        reader.accept::<()>(record, Err(record.is_not("a dimension")));
    }
    found.values_mut().for_each(tidy);
    for loss in losses.problems() {
        report.add(Problem::warning(ProblemKind::Pmi, loss.id, loss.message));
    }
    Ok(found)
}

/// Puts datums first, by letter, and takes from them the pictures of other notes on the same feature.
fn tidy(pmi: &mut Pmi) {
    let is_datum = |kind: &NoteKind| matches!(kind, NoteKind::Datum { .. });
    let others = pmi.notes.iter().filter(|note| !is_datum(&note.kind));
    let taken: FxHashSet<usize> = others.flat_map(|note| note.annotations.iter().copied()).collect();
    for note in pmi.notes.iter_mut().filter(|note| is_datum(&note.kind)) {
        if note.annotations.iter().any(|index| !taken.contains(index)) {
            note.annotations.retain(|index| !taken.contains(index));
        }
    }
    pmi.notes.sort_by_cached_key(|note| match &note.kind {
        NoteKind::Datum { label } => (0, label.clone()),
        NoteKind::Dimension { .. } => (1, String::new()),
        _ => (2, note.characteristic.clone()),
    });
}

impl<'a> Reader<'a> {
    /// The value; or nothing, and `record` is reported as left out.
    fn accept<T>(&self, record: Record, decoded: Decoded<T>) -> Option<T> {
        let lose = |cause: Box<Problem>| match cause.id {
            SourceId(0) => self.report.add(*cause),
            id => {
                let why = if id == record.id() { cause.message.clone() } else { cause.to_string() };
                self.report.warn(ProblemKind::Pmi, record, format!("some PMI is left out ({why})"));
            }
        };
        decoded.map_err(lose).ok()
    }

    fn spend(&self, steps: usize) -> Decoded<()> {
        let left = self.steps_left.get().checked_sub(steps.max(1));
        self.steps_left.set(left.unwrap_or(0));
        left.map(drop).ok_or_else(|| {
            let message =
                format!("the PMI passes the limit of {STEPS} points and links; the rest is left out");
            Box::new(Problem::warning(ProblemKind::Pmi, SourceId(0), message))
        })
    }

    /// The node of the product that a note, a shape aspect or a property belongs to.
    fn owner(&self, mut record: Record<'a>) -> Option<usize> {
        for _ in 0..crate::limits::GEOMETRY_DEPTH {
            if let Some(&node) = self.nodes.get(&record) {
                return Some(node);
            }
            let above = match record.kind() {
                Kind::DimensionalSize => record.at(0),
                Kind::PropertyDefinition | Kind::ProductDefinitionShape => {
                    after(record, Kind::PropertyDefinition, 2)
                }
                Kind::NextAssemblyUsageOccurrence => after(record, Kind::ProductDefinitionRelationship, 3),
                Kind::ShapeAspectRelationship => after(record, Kind::ShapeAspectRelationship, 2),
                kind if kind.is_tolerance() => after(record, Kind::GeometricTolerance, 3),
                _ => after(record, Kind::ShapeAspect, 2),
            };
            record = above.and_then(|mut fields| fields.record()).ok()?;
        }
        None
    }

    /// The faces, edges and other items of shapes that a note or a shape aspect comes down to.
    fn targets(&self, start: Record<'a>) -> Decoded<Vec<SourceId>> {
        let (mut targets, mut pending, mut seen) = (Vec::new(), vec![start], FxHashSet::default());
        while let Some(record) = pending.pop() {
            self.spend(1)?;
            if !seen.insert(record) {
                continue;
            }
            pending.extend(listed(&self.links.parts, record));
            match record.kind() {
                Kind::OrientedEdge => pending.extend(record.at(3).and_then(|mut fields| fields.record())),
                Kind::GeometricSet | Kind::ConnectedFaceSet | Kind::ConnectedEdgeSet => {
                    pending.extend(record.at(1)?.known_records()?);
                }
                kind if kind.is_face() || kind.is_edge() || kind.is_curve() || kind.is_solid() => {
                    targets.push(record.id());
                }
                kind if kind.is_tessellated() || kind == Kind::VertexPoint => targets.push(record.id()),
                _ => {}
            }
        }
        targets.sort_unstable();
        Ok(targets)
    }

    /// The callouts that show a note. A datum's symbol is mostly tied to its feature.
    fn pictures_of(&self, note: Record<'a>) -> Vec<Record<'a>> {
        let mut pictures = listed(&self.links.pictures, note).to_vec();
        if pictures.is_empty() && is(note, Kind::Datum) {
            let features =
                listed(&self.links.parts, note).iter().filter(|part| !is(**part, Kind::DatumTarget));
            for &feature in features {
                let shown = listed(&self.links.pictures, feature);
                pictures.extend(self.spend(shown.len()).map_or(&[][..], |()| shown));
            }
        }
        pictures
    }
}

/// The attributes of a record's topmost supertype, from the one at `position` on.
fn after(record: Record, supertype: Kind, position: usize) -> Decoded<crate::part21::Fields> {
    let mut fields = record.fields(supertype, 0)?;
    fields.skip(position)?;
    Ok(fields)
}

/// An enumeration's value or an entity's name as plain words.
fn words(keyword: &[u8]) -> String {
    String::from_utf8_lossy(keyword).to_lowercase().replace('_', " ")
}
