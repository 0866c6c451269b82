//! PMI in words, for the window and the command line alike.

use planish_model::{Annotation, Note, NoteKind};

/// What sort of note it is, such as "Diameter" or "Position".
pub(crate) fn heading(note: &Note) -> String {
    let mut letters = if note.characteristic.is_empty() { kind(note) } else { &note.characteristic }.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(crate) fn kind(note: &Note) -> &'static str {
    match note.kind {
        NoteKind::Dimension { .. } => "dimension",
        NoteKind::Tolerance { .. } => "tolerance",
        NoteKind::Weld { .. } => "weld",
        NoteKind::Datum { .. } => "datum",
    }
}

/// All that a note says, on one line and in the unit that its author chose.
pub(crate) fn statement(note: &Note) -> String {
    let mut parts = vec![note.text.clone()];
    match &note.kind {
        NoteKind::Dimension { units } => {
            match units.as_str() {
                _ if note.text.is_empty() => parts[0] = "no value".into(),
                "°" => parts[0] += units,
                _ if units.is_empty() || note.text.ends_with(units) => {}
                _ => parts[0] += &format!(" {units}"),
            }
            parts.extend(note.modifiers.iter().cloned());
        }
        // A geometric tolerance's text is its whole frame.
        NoteKind::Tolerance { .. } if note.value.is_some() || !note.characteristic.is_empty() => {
            parts.extend(note.modifiers.iter().filter(|word| *word == "composite").cloned());
        }
        NoteKind::Tolerance { lower, upper } => parts.push(format!("{lower} to {upper} mm")),
        NoteKind::Weld { arrow_side, other_side } => {
            let sides = [("arrow side", arrow_side), ("other side", other_side)];
            parts.extend(
                sides.iter().filter(|side| !side.1.is_empty()).map(|side| format!("{}: {}", side.0, side.1)),
            );
        }
        NoteKind::Datum { label } => {
            if *label != note.text {
                parts.insert(0, label.clone());
            }
            parts.extend(note.modifiers.iter().cloned());
        }
    }
    parts.retain(|part| !part.is_empty());
    one_line(&parts.join(", "))
}

/// What an annotation that shows no note says, or else its name.
pub(crate) fn remark(annotation: &Annotation) -> String {
    let words = [&annotation.text, &annotation.name].into_iter().find(|text| !text.trim().is_empty());
    words.map_or_else(|| format!("Annotation {}", annotation.id), |text| one_line(text))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notes_that_are_only_words_are_stated_in_full() {
        let weld = NoteKind::Weld { arrow_side: "fillet 5".into(), other_side: String::new() };
        let weld = Note::new("W1", "all\nround", weld);
        assert_eq!(
            (heading(&weld), statement(&weld)),
            ("Weld".into(), "all round, arrow side: fillet 5".into())
        );
        let range = Note::new("", "", NoteKind::Tolerance { lower: -0.1, upper: 0.2 });
        assert_eq!(statement(&range), "-0.1 to 0.2 mm");
        assert_eq!(statement(&Note::new("", "200", NoteKind::Dimension { units: "mm".into() })), "200 mm");
    }
}
