//! Names, serial numbers and notes.

use std::sync::Arc;

use planish_model::{Model, Note, NoteKind, Pmi};

use crate::rewrite::Rewrite;
use crate::{Edited, Error, Place};

/// Renames a body, or else a part or an assembly. Spaces at the ends are dropped.
pub fn rename(model: &Model, place: &Place, name: &str) -> Result<Edited, Error> {
    place.occurrence(model)?;
    let mut rewrite = Rewrite::new(model);
    let node = &mut rewrite.at(&place.path)?.node;
    match (place.body, name.trim()) {
        (Some(body), name) => node.bodies[body].name = name.into(),
        (None, "") => return Err(Error::Needs("a name")),
        (None, name) => node.name = name.into(),
    }
    rewrite.finish(vec![place.clone()])
}

/// Sets the serial number of the part or assembly at a place.
pub fn set_serial_number(model: &Model, place: &Place, number: &str) -> Result<Edited, Error> {
    place.occurrence(model)?;
    let mut rewrite = Rewrite::new(model);
    rewrite.at(&place.path)?.node.serial_number = number.trim().into();
    rewrite.finish(vec![place.clone()])
}

/// Adds a note to the node at a place, or replaces the one at `index`, or removes it.
///
/// The picture of a note that is replaced or removed goes too, since it would say something else.
pub fn set_note(
    model: &Model,
    place: &Place,
    index: Option<usize>,
    note: Option<Note>,
) -> Result<Edited, Error> {
    if index.is_some_and(|index| place.occurrence(model).is_ok_and(|at| index >= at.node.pmi.notes.len())) {
        return Err(Error::NoSuchPlace);
    }
    if let Some(NoteKind::Tolerance { lower, upper }) = note.as_ref().map(|note| &note.kind)
        && !(lower <= upper && (upper - lower).is_finite())
    {
        return Err(Error::Needs("a lower bound that is not above the upper"));
    }
    place.occurrence(model)?;
    let mut rewrite = Rewrite::new(model);
    let pmi = Arc::make_mut(&mut rewrite.at(&place.path)?.node.pmi);
    let stale = index.map(|index| pmi.notes.remove(index).annotations).unwrap_or_default();
    if let Some(note) = note {
        pmi.notes.insert(index.unwrap_or(pmi.notes.len()), Note { annotations: Vec::new(), ..note });
    }
    for annotation in stale.into_iter().rev() {
        remove_annotation(pmi, annotation);
    }
    rewrite.finish(vec![place.clone()])
}

/// Removes an annotation, unless it shows some note.
fn remove_annotation(pmi: &mut Pmi, index: usize) {
    if index >= pmi.annotations.len() || pmi.notes.iter().any(|note| note.annotations.contains(&index)) {
        return;
    }
    pmi.annotations.remove(index);
    let notes = pmi.notes.iter_mut().map(|note| &mut note.annotations);
    for shown in notes.chain(pmi.views.iter_mut().map(|view| &mut view.annotations)) {
        shown.retain(|&other| other != index);
        shown.iter_mut().for_each(|other| *other -= usize::from(*other > index));
    }
}
