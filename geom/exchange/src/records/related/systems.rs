//! ISO 10303-61: notes, and models of functions, states, expressions and analyses.

use planish_model::SourceId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, Outline, Records};

/// Each kind of model: its entity, its name, and the entities of its context and of its items.
const MODELS: [(&str, &str, &str, &str); 4] = [
    ("analysis_model", "Analysis model", "analysis_representation_context", "representation_item"),
    (
        "expression_representation",
        "Expressions",
        "expression_representation_context",
        "expression_item_representation_item",
    ),
    ("functional_model", "Functions", "functional_representation_context", "functional_representation_item"),
    (
        "state_based_behaviour_model",
        "States",
        "state_based_behaviour_representation_context",
        "state_based_behaviour_representation_item",
    ),
];

pub(super) fn write(records: &Records, outline: &mut Outline) {
    for note in records.all("description_text") {
        // The standard's assignment is abstract. Whatever else a subtype refers to is what the note is on.
        let assignments = records.used_by(note.id).filter_map(|id| records.item(id));
        let targets =
            assignments.flat_map(|assignment| assignment.parts.references()).filter(|&id| id != note.id.0);
        let about = Vec::from_iter(targets.filter_map(|id| records.item(SourceId(id))).flat_map(views));
        outline.say(0, &note, &about, format!("Note: {}", note.text("description")));
    }
    check_cycles(records, outline);
    for (entity, name, context, item_entity) in MODELS {
        for model in records.all(entity) {
            let links = model.users("analysis_model_relationship", "idealised");
            let domains = links.iter().flat_map(|link| link.link("idealisation"));
            let links = domains.flat_map(|domain| domain.users("idealisation_relationship", "idealisation"));
            let about =
                Vec::from_iter(links.flat_map(|link| link.link("idealised")).map(|product| product.id));
            outline.say(0, &model, &about, format!("{name}: {}", model.label()));
            let items = model.links("items");
            for item in &items {
                outline.say(1, item, &about, item.link("item").as_ref().unwrap_or(item).label());
            }
            let suits = model.link("context_of_items").is_some_and(|found| found.is(context));
            outline.rule("10303-61 model context", &model, suits, "a model has a context of its own type");
            if entity != "analysis_model" {
                let suit = items.iter().all(|item| item.is(item_entity));
                outline.rule("10303-61 model items", &model, suit, "a model has items of its own type");
            }
        }
    }
}

/// The views of a product or a version, which are what a tree shows; anything else stands for itself.
fn views(target: Item) -> Vec<SourceId> {
    let versions = target.users("product_definition_formation", "of_product");
    let views =
        versions.iter().chain([&target]).flat_map(|version| version.users("product_definition", "formation"));
    views.map(|view| view.id).chain([target.id]).collect()
}

fn check_cycles(records: &Records, outline: &mut Outline) {
    let ends =
        |link: &Item| link.link("relating").zip(link.link("related")).map(|(from, to)| (from.id, to.id));
    let links = records.all("description_text_assignment_relationship");
    let mut onwards = FxHashMap::default();
    for (from, to) in links.iter().filter_map(ends) {
        onwards.entry(from).or_insert_with(Vec::new).push(to);
    }
    for link in &links {
        let Some((from, to)) = ends(link) else { continue };
        let (mut seen, mut pending) = (FxHashSet::from_iter([to]), vec![to]);
        while let Some(next) = pending.pop().filter(|_| !seen.contains(&from)) {
            pending.extend(onwards.get(&next).into_iter().flatten().filter(|&&id| seen.insert(id)));
        }
        let requirement = "descriptions are not related in a cycle";
        outline.rule("10303-61 description WR1", link, !seen.contains(&from), requirement);
    }
}
