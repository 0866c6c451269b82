//! The PMI that `planish info` lists.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use planish_model::{Model, Note, NoteKind, Occurrence, Pmi, SourceId};
use serde_json::{Value, json};

use super::output::{counted, printable};
use crate::report::notes;

/// The first occurrence of each part or assembly that has PMI.
fn owners(model: &Model) -> Vec<&Occurrence> {
    let (mut owners, mut seen) = (Vec::new(), HashSet::new());
    let mut pending: Vec<&Occurrence> = model.roots.iter().rev().collect();
    while let Some(occurrence @ Occurrence { node, .. }) = pending.pop() {
        if seen.insert(Arc::as_ptr(node)) {
            owners.extend((!node.pmi.is_empty()).then_some(occurrence));
            pending.extend(node.children.iter().rev());
        }
    }
    owners
}

pub(super) fn write_text(out: &mut dyn Write, model: &Model) -> io::Result<()> {
    for owner in owners(model) {
        let pmi = &owner.node.pmi;
        let contents = [
            counted(pmi.notes.len(), "note", "notes"),
            counted(pmi.annotations.len(), "annotation", "annotations"),
            counted(pmi.views.len(), "saved view", "saved views"),
        ];
        writeln!(out, "\nPMI of {}: {}", printable(owner.label()), contents.join(", "))?;
        let notes = pmi.notes.iter().map(|note| (note.id, notes::heading(note), notes::statement(note)));
        let remarks = pmi.remarks().into_iter().map(|index| &pmi.annotations[index]);
        let remarks = remarks.map(|remark| (remark.id, "Annotation".into(), notes::remark(remark)));
        let views = pmi.views.iter().map(|view| {
            let shows = counted(view.annotations.len(), "annotation", "annotations");
            (view.id, "Saved view".into(), format!("{} ({shows})", view.name))
        });
        for (id, heading, text) in notes.chain(remarks).chain(views) {
            let id = id.get().map(|_| id.to_string()).unwrap_or_default();
            writeln!(out, "  {id:9} {:19} {}", printable(&heading), printable(&text))?;
        }
    }
    Ok(())
}

pub(super) fn json(model: &Model) -> Vec<Value> {
    let of_owner = |owner: &Occurrence| {
        let pmi = &owner.node.pmi;
        let annotations = pmi.annotations.iter().map(|annotation| {
            let entities = numbers(&annotation.targets);
            json!({"id": annotation.id.get(), "name": annotation.name, "text": annotation.text, "entities": entities})
        });
        let views = pmi.views.iter().map(|view| {
            json!({
                "id": view.id.get(),
                "name": view.name,
                "towards_eye": (view.towards_eye + 0.0).to_array(),
                "up": (view.up + 0.0).to_array(),
                "annotations": annotation_ids(pmi, &view.annotations),
            })
        });
        json!({
            "name": owner.label(),
            "id": owner.node.id.get(),
            "notes": pmi.notes.iter().map(|note| note_json(pmi, note)).collect::<Value>(),
            "annotations": annotations.collect::<Value>(),
            "views": views.collect::<Value>(),
        })
    };
    owners(model).into_iter().map(of_owner).collect()
}

fn note_json(pmi: &Pmi, note: &Note) -> Value {
    let range = match note.kind {
        NoteKind::Tolerance { lower, upper } if note.characteristic.is_empty() => Some([lower, upper]),
        _ => None,
    };
    json!({
        "id": note.id.get(),
        "kind": notes::kind(note),
        "characteristic": note.characteristic,
        "name": note.name,
        "text": notes::statement(note),
        "value": note.value,
        "limits": note.limits.or(range),
        "modifiers": note.modifiers,
        "datums": note.datums,
        "entities": numbers(&note.targets),
        "annotations": annotation_ids(pmi, &note.annotations),
    })
}

fn numbers(ids: &[SourceId]) -> Vec<u64> {
    ids.iter().map(|id| id.0).collect()
}

fn annotation_ids(pmi: &Pmi, indices: &[usize]) -> Vec<u64> {
    indices.iter().filter_map(|&index| pmi.annotations.get(index)?.id.get()).collect()
}
