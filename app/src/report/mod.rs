//! The text, JSON and HTML that the command line and the window share.

mod account;
pub(crate) mod develop_names;
pub(crate) mod flatten_names;
mod formats;
mod html;
pub(crate) mod json;
pub(crate) mod notes;
mod numbers;
mod pictures;
pub(crate) mod review;
mod table;

pub(crate) use self::account::{Account, Entry, Report, Summary};
pub(crate) use self::formats::ReportFormat;
pub(crate) use self::numbers::{figure, round_number};
pub(crate) use self::pictures::{Studio, close_up, culprits};
pub(crate) use self::review::{Review, Tally, Terms};
