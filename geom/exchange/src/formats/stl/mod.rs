//! STL: read as binary or text, and written as binary.

mod read;
mod write;

pub(super) use self::read::read;
pub(super) use self::write::write;
use super::recognition::{Evidence, Start};

pub(super) fn recognise(start: &Start) -> Option<Evidence> {
    let is_text = start.text.starts_with("solid") && start.text.contains("facet");
    (is_text || read::is_whole_binary(start.bytes)).then_some(Evidence::Signature).or(start.by_name())
}
