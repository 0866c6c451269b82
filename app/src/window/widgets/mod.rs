//! Controls, text and numbers that know nothing of a model.

mod controls;
pub(crate) mod format;
mod labels;
mod rows;
pub(crate) mod theme;

pub(crate) use self::controls::{
    Wish, cancellable_bar, cautions, chip, chips, form, headline, hint, icon_button, menu_button,
    named_button, named_list, number, primary_button, row, run_row, share_bar, size_row, slider, submenu,
};
pub(crate) use self::format::{NANOMETRE, Unit, count, counted, percent, sentence, two_digits};
pub(crate) use self::labels::{named, paint_icon, paint_line, property, section, title};
pub(crate) use self::rows::{list_row, row_button, two_lines};
pub(crate) use self::theme::{AXES, PRIMARY, palette};
