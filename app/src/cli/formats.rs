//! What help and messages say of formats. It all comes from their table.

use planish_exchange::{Format, Holds};

/// The help of an argument that names a model to read.
pub(super) fn any_model() -> String {
    let mut nouns = Format::nouns(|format| format.is_read() && !format.is_read_as_mesh()).join(", ");
    nouns[..1].make_ascii_uppercase();
    format!("{nouns}, or an {} mesh", Format::names(Format::is_read_as_mesh))
}

/// The help of an argument that names a file to write in one of some formats.
pub(super) fn to_write(wanted: fn(&Format) -> bool) -> String {
    format!("The file to write: {}", Format::endings(wanted))
}

/// Why an output's name is refused.
pub(super) fn must_end(wanted: fn(&Format) -> bool) -> String {
    format!("the name must end in {}", Format::endings(wanted))
}

pub(super) fn is_step(format: &Format) -> bool {
    format.name() == "STEP"
}

pub(super) fn about_mesh() -> String {
    format!("Write a model's triangles as {}", Format::names(Format::saves_meshes))
}

pub(super) fn about_convert() -> String {
    let exact = Format::names(|format| format.saves_models() && format.holds() == Holds::Exact);
    let lightweight = Format::endings(|format| format.holds() == Holds::Lightweight);
    format!("Write a model as {exact}, or as a lightweight model ({lightweight})")
}
