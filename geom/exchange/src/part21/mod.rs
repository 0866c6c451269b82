//! The clear-text encoding of STEP, ISO 10303-21.
//!
//! One parallel pass finds every record, whatever its entity, and checks its characters and brackets.
//! Attributes are decoded only when somebody asks. The text is never rewritten, so each record's source
//! stays at hand. Line breaks mean nothing anywhere, even inside a number, a keyword or a string.

mod fields;
mod file;
mod kind;
mod lex;
mod scan;
mod strings;
mod value;
pub(crate) mod write;

pub(crate) use fields::Fields;
pub(crate) use file::{Decoded, File, Record};
pub(crate) use kind::Kind;
pub(crate) use value::{Parts, Value};
