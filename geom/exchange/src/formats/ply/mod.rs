//! PLY: read as text or binary, and written as binary.

mod header;
mod layout;
mod read;
mod write;

pub(super) use self::read::read;
pub(super) use self::write::write;
use super::recognition::{Evidence, Start};

pub(super) fn recognise(start: &Start) -> Option<Evidence> {
    let begins = start.text.strip_prefix("ply").is_some_and(|rest| rest.starts_with(char::is_whitespace));
    begins.then_some(Evidence::Signature).or(start.by_name())
}
