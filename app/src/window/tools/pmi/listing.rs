//! One node's PMI, made ready to be listed and drawn.

use std::sync::{Arc, OnceLock};

use glam::DVec3;
use planish_model::{NoteKind, Pmi, SourceId};

use crate::report::notes;

/// The headings of the list, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heading {
    Datums,
    Dimensions,
    Tolerances,
    Welds,
    Remarks,
}

/// A line of the list: a note, or an annotation that shows none.
pub(super) struct Entry {
    pub(super) group: Heading,
    pub(super) statement: String,
    /// Its sort, name and `#id`.
    pub(super) detail: String,
    pub(super) annotations: Vec<usize>,
    pub(super) targets: Vec<SourceId>,
}

pub(super) struct Listing {
    pub(super) pmi: Arc<Pmi>,
    pub(super) entries: Vec<Entry>,
    rims: OnceLock<Vec<Vec<[DVec3; 2]>>>,
}

impl Heading {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Datums => "Datums",
            Self::Dimensions => "Dimensions",
            Self::Tolerances => "Tolerances",
            Self::Welds => "Welds",
            Self::Remarks => "Other annotations",
        }
    }
}

impl Listing {
    pub(super) fn new(pmi: &Arc<Pmi>) -> Self {
        let detail = |words: [String; 2], id: SourceId| {
            let words = words.into_iter().chain(id.get().map(|_| id.to_string()));
            words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" · ")
        };
        let of_notes = pmi.notes.iter().map(|note| {
            let annotations: Vec<usize> =
                note.annotations.iter().copied().filter(|&a| a < pmi.annotations.len()).collect();
            let pointed_at = annotations.iter().flat_map(|&index| &pmi.annotations[index].targets);
            Entry {
                group: match note.kind {
                    NoteKind::Datum { .. } => Heading::Datums,
                    NoteKind::Dimension { .. } => Heading::Dimensions,
                    NoteKind::Tolerance { .. } => Heading::Tolerances,
                    NoteKind::Weld { .. } => Heading::Welds,
                },
                statement: notes::statement(note),
                detail: detail([notes::heading(note), note.name.clone()], note.id),
                targets: if note.targets.is_empty() {
                    pointed_at.copied().collect()
                } else {
                    note.targets.clone()
                },
                annotations,
            }
        });
        let of_remarks = pmi.remarks().into_iter().map(|index| {
            let (annotation, statement) = (&pmi.annotations[index], notes::remark(&pmi.annotations[index]));
            let name = if annotation.text.is_empty() { String::new() } else { annotation.name.clone() };
            let detail = detail(["Annotation".into(), name], annotation.id);
            Entry {
                group: Heading::Remarks,
                statement,
                detail,
                annotations: vec![index],
                targets: annotation.targets.clone(),
            }
        });
        let mut entries: Vec<Entry> = of_notes.chain(of_remarks).collect();
        entries.sort_by_key(|entry| entry.group);
        Self { pmi: pmi.clone(), entries, rims: OnceLock::new() }
    }

    /// For each annotation, the outline of what is filled.
    pub(super) fn rims(&self) -> &[Vec<[DVec3; 2]>] {
        let annotations = self.pmi.annotations.iter();
        self.rims.get_or_init(|| annotations.map(|drawn| planish_inspect::rim(&drawn.triangles)).collect())
    }
}
