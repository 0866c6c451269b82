//! ISO 10303-53: from a product to its idealisations, models, runs and results.

use planish_model::SourceId;
use rustc_hash::FxHashSet;

use super::{Item, Outline, Records, joined};

const DOMAIN_PARTS: [&str; 2] = [
    "spatial_decomposition_of_temporal_spatial_domain",
    "behavioural_decomposition_of_temporal_spatial_domain",
];
const MODEL_PARTS: [&str; 2] =
    ["spatial_decomposition_of_numerical_model", "behavioural_decomposition_of_numerical_model"];

pub(super) fn write(records: &Records, outline: &mut Outline) {
    let mut listed = FxHashSet::default();
    for link in records.all("idealisation_relationship") {
        let Some(product) = link.link("idealised") else { continue };
        let Some(domain) = link.link("idealisation") else { continue };
        outline.say(0, &product, &[product.id], product.label());
        for domain in family(domain, DOMAIN_PARTS, ["whole", "parts"]) {
            outline.say(1, &domain, &[product.id], format!("Idealisation: {}", domain.label()));
            let views = domain.users("view_relationship", "viewed");
            let models = views.iter().flat_map(|view| view.link("view"));
            for model in models.flat_map(|model| family(model, MODEL_PARTS, ["whole", "parts"])) {
                listed.insert(model.id);
                say_model(&model, 2, &[product.id], outline);
            }
        }
    }
    for domain in records.all("temporal_spatial_domain") {
        let wholes = family(domain.clone(), DOMAIN_PARTS, ["parts", "whole"]);
        let holds =
            wholes.iter().any(|whole| !whole.users("idealisation_relationship", "idealisation").is_empty());
        let requirement = "a domain, or a whole that it is part of, idealises a product";
        outline.rule("10303-53 domain WR1", &domain, holds, requirement);
    }
    for model in records.all("numerical_model") {
        let wholes = family(model.clone(), MODEL_PARTS, ["parts", "whole"]);
        let holds = wholes.iter().any(|whole| !whole.users("view_relationship", "view").is_empty());
        let requirement = "a model, or a whole that it is part of, is a view of a domain";
        outline.rule("10303-53 model WR1", &model, holds, requirement);
        if !listed.contains(&model.id) {
            outline.say(0, &model, &[], "Traced to no product");
            say_model(&model, 1, &[], outline);
        }
    }
}

/// An item and all that decompositions lead to from it, going from one of their attributes to the other.
fn family<'a>(first: Item<'a>, decompositions: [&str; 2], [from, to]: [&str; 2]) -> Vec<Item<'a>> {
    let (mut seen, mut members, mut next) = (FxHashSet::from_iter([first.id]), vec![first], 0);
    while let Some(member) = members.get(next) {
        let steps = decompositions.map(|entity| member.users(entity, from));
        let reached = steps.iter().flatten().flat_map(|step| step.links(to));
        members.extend(reached.filter(|item| seen.insert(item.id)));
        next += 1;
    }
    members
}

fn say_model(model: &Item, depth: usize, about: &[SourceId], outline: &mut Outline) {
    let facts = ["analysis_type", "creating_software", "intended_analysis_code"].map(|name| model.text(name));
    let text = joined([format!("Model: {}", model.label())].into_iter().chain(facts), " · ");
    outline.say(depth, model, about, text);
    for run in model.users("simulation_run", "simulated") {
        outline.say(depth + 1, &run, about, format!("Run: {}", run.label()));
        for result in run.links("results") {
            let property = result.link("range").unwrap_or(result.clone());
            outline.say(depth + 2, &result, about, format!("Result: {}", property.label()));
        }
    }
}
