//! ISO/TS 10303-1601: electronic packages whose leads were bent, trimmed or treated.

use planish_model::SourceId;

use super::{Item, Outcome, Outline, Records, joined};
use crate::formats::step::read::{Size, unit_size};

const TREATMENTS: [(&str, &str); 3] = [
    ("shape_formed_terminal", "formed"),
    ("length_trimmed_terminal", "trimmed"),
    ("surface_prepped_terminal", "surface treated"),
];

pub(super) fn write(records: &Records, outline: &mut Outline) {
    let is_altered = |package: &&Item| package.text("description") == "altered package";
    for package in records.all("package").iter().filter(is_altered) {
        let about = [package.id];
        outline.say(0, package, &about, package.label()).is_alternative = true;
        let alterations = package.users("product_definition_relationship", "related_product_definition");
        for link in alterations.iter().filter(|link| link.text("name") == "package alteration") {
            let Some(original) = link.link("relating_product_definition") else { continue };
            let text = format!("Altered from {}", original.label());
            outline.say(1, link, &[original.id], text).is_alternative = true;
        }

        let properties = package.users("property_definition", "definition");
        let named =
            |name: &'static str| properties.iter().filter(move |property| property.text("name") == name);
        let predefined = named("predefined geometric status").map(|status| (status, "description"));
        let external = package.users("applied_external_identification_assignment", "items");
        let statuses =
            Vec::from_iter(predefined.chain(external.iter().map(|status| (status, "assigned_id"))));
        for (status, attribute) in &statuses {
            outline.say(1, status, &about, format!("Status: {}", status.text(attribute)));
        }
        let requirement = "a package has one status, predefined or external";
        outline.rule("10303-1601 package WR1", package, statuses.len() == 1, requirement);
        let unnamed = package.users("name_attribute", "named_item").is_empty();
        outline.rule("10303-1601 package WR2", package, unnamed, "an altered package's view has no name");
        for separation in named("modified terminal separation") {
            outline.say(1, separation, &about, format!("Lead separation: {}", lengths(separation)));
        }

        // A package is its own shape, though some files give it another.
        let shapes =
            properties.iter().filter(|property| property.is("product_definition_shape")).chain([package]);
        for lead in shapes.flat_map(|shape| shape.users("altered_package_terminal", "of_shape")) {
            say_lead(&lead, package.id, outline);
        }
    }
}

fn say_lead(lead: &Item, package: SourceId, outline: &mut Outline) {
    let treatments = TREATMENTS.iter().filter(|(entity, _)| lead.is(entity)).map(|(_, word)| (*word).into());
    let links = lead.users("shape_aspect_relationship", "related_shape_aspect");
    let links = links.iter().filter(|link| link.text("name") == "terminal to be altered");
    let original = links
        .flat_map(|link| link.link("relating_shape_aspect"))
        .map(|lead| format!("from lead {}", lead.label()));
    let properties = lead.users("property_definition", "definition");
    let length = properties.iter().map(lengths).filter(|length| !length.is_empty());
    let length = length.map(|length| format!("length {length}"));
    let wholes = lead.users("document_reference", "items");
    let parts = lead.users("applied_document_usage_constraint_assignment", "items");
    let documents = wholes.iter().flat_map(|reference| reference.link("assigned_document"));
    let sources = parts.iter().flat_map(|part| part.link("assigned_document_usage")?.link("source"));
    let documents = documents.chain(sources);
    let facts =
        original.chain(length).chain(documents.map(|document| format!("finish {}", document.label())));

    let usages = lead.users("item_identified_representation_usage", "definition");
    let identified = usages.iter().flat_map(|usage| usage.links("identified_item"));
    let items = identified.chain(properties.iter().flat_map(items));
    let shapes = items.filter(|item| item.is("solid_model") || item.is("topological_representation_item"));
    let mut about = Vec::from_iter(shapes.map(|item| item.id));
    about.extend(about.is_empty().then_some(package));
    let text = format!("Lead {}: {}", lead.label(), joined(treatments, ", "));
    outline.say(1, lead, &about, joined([text].into_iter().chain(facts), " · "));

    let treated = lead.is("shape_formed_terminal") || lead.is("surface_prepped_terminal");
    let outcome = if treated { Outcome::Pass } else { Outcome::Warning };
    outline.rule("10303-1601 lead", lead, outcome, "an altered lead is formed or surface treated");
}

/// The items of a property's representations.
fn items<'a>(property: &Item<'a>) -> Vec<Item<'a>> {
    let links = property.users("property_definition_representation", "definition");
    let representations = links.iter().flat_map(|link| link.link("used_representation"));
    representations.flat_map(|representation| representation.links("items")).collect()
}

fn lengths(property: &Item) -> String {
    let length = |item: Item| {
        let unit = item.records.record(item.link("unit_component")?.id)?;
        let Size::Length(mm) = unit_size(unit).ok()?? else { return None };
        let value = item.text("value_component").replace(".e", "e").parse::<f64>().ok()? * mm;
        Some(format!("{} mm", (value * 1e6).round() / 1e6))
    };
    joined(items(property).into_iter().filter_map(length), ", ")
}
