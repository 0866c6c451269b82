//! Wavefront OBJ.

mod mtl;
mod read;
mod write;

pub(super) use self::read::read;
pub(super) use self::write::write;
use super::recognition::{Evidence, Start};
use crate::container::lines;

pub(super) fn recognise(start: &Start) -> Option<Evidence> {
    let vertices = lines(start.text).filter(|(_, line)| line.starts_with("v ")).count();
    start.by_name().or((vertices > 2 && !start.is_part_21()).then_some(Evidence::Lines))
}
