//! ISO 10303-107: what ties a finite element model to a design and its topology.

use super::{Item, Outcome, Outline, Records, joined};
use crate::part21::Value;

/// Entities that relate two things, with the attributes that name them.
const PAIRS: [(&str, &str, &str); 7] = [
    ("product_view_relationship", "discretised_model", "idealised_product"),
    ("action_view_relationship", "discretised_model", "idealised_action"),
    ("state_view_relationship", "discretised_model", "idealised_state"),
    ("distribution_view_relationship", "discretised_model", "idealised_distribution"),
    ("fea_beam_section_idealisation_relationship", "idealising", "idealised"),
    ("fea_shell_section_idealisation_relationship", "idealising", "idealised"),
    ("fea_shell_section_distribution_idealisation_relationship", "idealising", "idealised"),
];

const EQUIVALENCES: [&str; 6] = [
    "same_discretised_action_model",
    "same_idealised_action",
    "same_discretised_state_model",
    "same_idealised_state",
    "same_discretised_distribution_model",
    "same_idealised_distribution",
];

pub(super) fn write(records: &Records, outline: &mut Outline) {
    for link in records.all("element_topological_relationship") {
        let target = say_link(&link, "Element", "element_ref", outline);
        let is = |entity: &str| target.as_ref().is_some_and(|target| target.is(entity));
        let topological = is("topological_representation_item");
        let requirement = "an element is linked to a topological item";
        outline.rule("10303-107 element WR1", &link, topological, requirement);
        let aspect = match link.value("aspect") {
            Some(Value::Typed(keyword, _)) => keyword.to_lowercase(),
            _ => link.text("aspect"),
        };
        let suits = match ["edge", "face"].into_iter().find(|word| aspect.ends_with(word)) {
            Some(word) if topological => is(word).into(),
            _ => Outcome::NotChecked,
        };
        let requirement = "an element's edge goes with an edge, its face with a face";
        outline.rule("10303-107 element WR2", &link, suits, requirement);
        let requirement = "the aspect suits the type of element";
        outline.rule("10303-107 element WR3", &link, Outcome::NotChecked, requirement);
    }
    for link in records.all("node_topological_relationship") {
        let holds = say_link(&link, "Node", "node_ref", outline).is_some_and(|target| target.is("vertex"));
        outline.rule("10303-107 node WR1", &link, holds, "a node is linked to a vertex");
    }
    for link in records.all("fea_model_topological_relationship") {
        let is_mesh = |target: Item| target.parts.parts.iter().any(|part| part.0.ends_with("MESH"));
        let holds = say_link(&link, "Model", "model_ref", outline).is_some_and(is_mesh);
        outline.rule("10303-107 model WR1", &link, holds, "a model is linked to a mesh");
    }
    for (entity, model, ideal) in PAIRS {
        for pair in records.all(entity) {
            let about = Vec::from_iter(pair.link(ideal).map(|ideal| ideal.id));
            let [model, ideal] =
                [model, ideal].map(|name| pair.link(name).map_or("nothing".into(), |item| item.label()));
            outline.say(0, &pair, &about, format!("{model} stands for {ideal}"));
        }
    }
    for same in EQUIVALENCES.into_iter().flat_map(|entity| records.all(entity)) {
        let names = joined(same.links("equivalent_records").iter().map(Item::label), ", ");
        outline.say(0, &same, &[], format!("The same: {names}"));
    }
}

/// Lists a link, and returns the item that it leads to.
fn say_link<'a>(link: &Item<'a>, what: &str, attribute: &str, outline: &mut Outline) -> Option<Item<'a>> {
    let target = link.link("item").and_then(|within| within.link("item"));
    let from = link.link(attribute).map(|item| item.label()).unwrap_or_default();
    let to = target.as_ref().map_or("nothing".into(), Item::reference);
    let about = target.as_ref().map(|item| item.id);
    outline.say(0, link, about.as_slice(), format!("{what} {from} is linked to {to}"));
    target
}
