//! Controls, text and numbers that know nothing of a model.

mod controls;
pub(crate) mod format;
mod labels;
mod notes;
mod rows;
pub(crate) mod theme;

pub(crate) use self::controls::{
    Wish, cancellable_bar, chip, chips, form, hint, icon_button, menu_button, named_button, named_list,
    number, primary_button, row, run_row, share_bar, size_row, slider, submenu,
};
pub(crate) use self::format::{NANOMETRE, Unit, capitalised, count, counted, percent, sentence, two_digits};
pub(crate) use self::labels::{named, paint_icon, paint_line, paint_small, property, section, title};
pub(crate) use self::notes::{Mood, caution, cautions, complaint, folded_notes, graded_notes, headline};
pub(crate) use self::rows::{bar_chart, cells, list_row, paged, row_button, title_card, two_lines};
pub(crate) use self::theme::{AXES, PRIMARY, from_bytes, palette};
