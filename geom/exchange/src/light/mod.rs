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

use std::path::PathBuf;
use std::sync::Arc;

use planish_model::{Model, Progress, TextureImage};

use self::describe::Describer;
pub(crate) use self::lwm_in::{is_lightweight, read_lwm};
pub(crate) use self::ron_in::{is_ron, read_ron};
use crate::WriteError;
use crate::save::{Inputs, Losses, has_drawings};

const SCHEMA: &str = "LIGHTWEIGHT_3D_MODEL_SCHEMA";

/// The text of a model. `pictures` gets the textures that must be written beside it.
pub(crate) fn encode(
    model: &Model,
    as_ron: bool,
    inputs: &Inputs,
    losses: &mut Losses,
    pictures: &mut Vec<(PathBuf, Arc<TextureImage>)>,
    progress: &Progress,
) -> Result<String, WriteError> {
    let mut describer = Describer::new(model, inputs);
    let name = match model.roots.first() {
        Some(root) if model.header.schema != SCHEMA => root.label(),
        _ => &model.header.name,
    };
    let text = match as_ron {
        true => ron_out::write(model, name, &mut describer, progress)?,
        false => lwm_out::write(model, name, &mut describer, losses, progress)?,
    };
    *pictures = describer.finish(losses);
    let nodes = model.nodes();
    let drawn = nodes.iter().filter(|node| has_drawings(node));
    losses.count(drawn.count(), "Drawn annotations and saved views are left out of parts");
    let attached = nodes.iter().flat_map(|node| &node.pmi.notes).filter(|note| !note.targets.is_empty());
    losses.count(attached.count(), "Notes keep their text, but not the faces that they are about");
    Ok(text)
}
