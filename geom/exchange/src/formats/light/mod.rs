//! The lightweight model, in its two spellings. docs/lightweight.md describes both.
//!
//! Both hold the same `form` of a body. `build` makes a model's body from it, and `describe` the reverse.

mod build;
mod checks;
mod curves;
mod describe;
mod form;
mod lwm_in;
mod lwm_out;
mod ron_in;
mod ron_out;
mod values;

use planish_model::{Model, Progress};

use self::describe::Describer;
pub(super) use self::lwm_in::{is_lightweight, read_lwm};
pub(super) use self::ron_in::{read_ron, recognise_ron};
use crate::save::{Encoded, Inputs, has_drawings};
use crate::{ModelFormat, WriteError};

const SCHEMA: &str = "LIGHTWEIGHT_3D_MODEL_SCHEMA";

pub(super) fn encode(
    model: &Model,
    format: ModelFormat,
    inputs: &Inputs,
    Encoded { text, losses, pictures, .. }: &mut Encoded,
    progress: &Progress,
) -> Result<(), WriteError> {
    let mut describer = Describer::new(model, inputs);
    let name = match model.roots.first() {
        Some(root) if model.header.schema != SCHEMA => root.label(),
        _ => &model.header.name,
    };
    *text = match format {
        ModelFormat::Ron => ron_out::write(model, name, &mut describer, progress)?,
        _ => lwm_out::write(model, name, &mut describer, losses, progress)?,
    };
    *pictures = describer.finish(losses);
    let nodes = model.nodes();
    let drawn = nodes.iter().filter(|node| has_drawings(node));
    losses.count(drawn.count(), "Drawn annotations and saved views are left out of parts");
    let attached = nodes.iter().flat_map(|node| &node.pmi.notes).filter(|note| !note.targets.is_empty());
    losses.count(attached.count(), "Notes keep their text, but not the faces that they are about");
    Ok(())
}
