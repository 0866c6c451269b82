//! Controls, text and numbers that know nothing of a model.

mod controls;
pub(crate) mod format;
mod labels;
mod notes;
mod rows;
pub(crate) mod theme;

pub(crate) use self::controls::{
    Wish, bare_slider, cancellable_bar, chip, chips, drop_down, form, hint, icon_button, menu_button,
    named_button, named_list, number, plain_button, primary_button, row, run_row, share_bar, size_row,
    slider, submenu, text_field,
};
pub(crate) use self::format::{NANOMETRE, Unit, capitalised, count, counted, percent, sentence, two_digits};
pub(crate) use self::labels::{named, paint_icon, paint_line, paint_small, property, section, title};
pub(crate) use self::notes::{Mood, caution, cautions, complaint, folded_notes, graded_notes, headline};
pub(crate) use self::rows::{bar_chart, cells, list_row, paged, row_button, scrolled, title_card, two_lines};
pub(crate) use self::theme::{AXES, PRIMARY, from_bytes, palette};
