//! Writing the RON spelling.

use std::io;
use std::sync::Arc;

use planish_model::{Model, Node, Occurrence, Progress};
use ron::extensions::Extensions;
use rustc_hash::{FxHashMap, FxHashSet};

use super::describe::Describer;
use super::form::{self, Document, Paint, Place, Pmi, Use, VERSION};
use crate::WriteError;

pub(super) fn write(
    model: &Model,
    name: &str,
    describer: &mut Describer,
    progress: &Progress,
) -> Result<String, WriteError> {
    let nodes = Vec::from_iter(model.nodes().into_iter().rev());
    progress.begin("Writing", nodes.len());
    let mut taken = FxHashSet::default();
    let mut keys: FxHashMap<*const Node, String> = FxHashMap::default();
    for (index, node) in nodes.iter().enumerate() {
        let others = (index + 1..).map(|number| format!("{} {number}", node.name).trim_start().to_owned());
        let mut candidates = [node.name.clone()].into_iter().filter(|name| !name.is_empty()).chain(others);
        keys.extend(candidates.find(|key| taken.insert(key.clone())).map(|key| (Arc::as_ptr(node), key)));
    }
    let place = |occurrence: &Occurrence| {
        let (place, scale) = Place::split(&occurrence.placement);
        let colours = occurrence.overrides.iter().map(|rule| form::Override {
            path: rule.path.clone(),
            body: rule.body,
            face: rule.face,
            colour: rule.colour.into(),
        });
        let (node, name) = (keys[&Arc::as_ptr(&occurrence.node)].clone(), occurrence.name.clone());
        Use { node, name, place, scale: (scale != 1.0).then_some(scale), colours: colours.collect() }
    };
    let roots = model.roots.iter().map(place).collect();
    let mut document = Document { version: VERSION, name: name.into(), roots, nodes: Vec::new() };
    for node in nodes {
        progress.check()?;
        let key = &keys[&Arc::as_ptr(node)];
        let bodies = node.bodies.iter().map(|body| describer.body(body, &body.style));
        document.nodes.push(form::Node {
            id: if *key == node.name { String::new() } else { key.clone() },
            name: node.name.clone(),
            serial_number: node.serial_number.clone(),
            colour: node.colour.map(Paint::from),
            children: node.children.iter().map(place).collect(),
            pmi: node.pmi.notes.iter().map(Pmi::from).collect(),
            bodies: bodies.collect::<Result<_, _>>()?,
        });
        progress.advance(1);
    }
    // Lines down to each primitive, triangle set and edge; their numbers run on.
    let layout = ron::ser::PrettyConfig::new().depth_limit(6).indentor(" ").separator("").new_line("\n");
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let text = options.to_string_pretty(&document, layout).map_err(io::Error::other)?;
    Ok(format!("// A lightweight model for Planish. Lengths are millimetres.\n{text}\n"))
}
