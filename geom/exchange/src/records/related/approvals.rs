//! Products, their versions and views, and who approved, made and classified them.

use planish_model::SourceId;

use super::{Item, Outline, Records, joined};

pub(super) fn write(records: &Records, outline: &mut Outline) {
    let views = |version: &Item<'_>| -> Vec<SourceId> {
        version.users("product_definition", "formation").iter().map(|view| view.id).collect()
    };
    for product in records.all("product") {
        let versions = product.users("product_definition_formation", "of_product");
        let (about, label) = (Vec::from_iter(versions.iter().flat_map(views)), product.label());
        let categories = product.users("product_related_product_category", "products");
        let number = Some(product.text("id")).filter(|number| *number != label);
        let facts =
            joined(number.into_iter().chain(categories.iter().map(|category| category.text("name"))), ", ");
        outline.say(0, &product, &about, joined([label, facts], " · "));
        assignments(&product, 1, &about, outline);
        for version in versions {
            let (about, source) = (views(&version), version.text("make_or_buy").replace("not_known", ""));
            let name = Some(version.text("id")).filter(|name| !name.trim().is_empty());
            let name = name.map_or("Unnamed version".into(), |name| format!("Version {name}"));
            outline.say(1, &version, &about, joined([name, version.text("description"), source], " · "));
            assignments(&version, 2, &about, outline);
            for view in version.users("product_definition", "formation") {
                let stage = view.link("frame_of_reference").map(|context| context.text("life_cycle_stage"));
                let name = joined(["View".into(), view.text("id")], " ");
                let stage = stage.filter(|stage| *stage != view.text("id")).unwrap_or_default();
                outline.say(2, &view, &[view.id], joined([name, stage], " · "));
                assignments(&view, 3, &[view.id], outline);
            }
        }
    }
}

fn assignments(subject: &Item, depth: usize, about: &[SourceId], outline: &mut Outline) {
    let role = |assignment: &Item| assignment.link("role").map(|role| role.text("name").replace('_', " "));
    for assignment in subject.users("approval_assignment", "items") {
        let Some(approval) = assignment.link("assigned_approval") else { continue };
        let status = approval.link("status").map(|status| status.text("name").replace('_', " "));
        let people = approval.users("approval_person_organization", "authorized_approval");
        let people = joined(people.iter().flat_map(|link| link.link("person_organization")).map(who), "; ");
        let dates = approval.users("approval_date_time", "dated_approval");
        let dates = joined(dates.iter().flat_map(|link| link.link("date_time")).map(when), "; ");
        let status = format!("Approval: {}", status.unwrap_or_default());
        outline.say(depth, &approval, about, joined([status, people, dates, approval.text("level")], " · "));
    }
    type Words = fn(Item) -> String;
    let class: Words =
        |class| class.link("security_level").map(|level| level.text("name")).unwrap_or_default();
    let kinds: [(&str, &str, &str, Words); 6] = [
        ("person_and_organization_assignment", "assigned_person_and_organization", "Person", who),
        ("applied_organization_assignment", "assigned_organization", "Organisation", who),
        ("date_and_time_assignment", "assigned_date_and_time", "Date", when),
        ("applied_date_assignment", "assigned_date", "Date", when),
        ("security_classification_assignment", "assigned_security_classification", "Security", class),
        ("document_reference", "assigned_document", "Document", |document| document.label()),
    ];
    for (entity, attribute, name, words) in kinds {
        for assignment in subject.users(entity, "items") {
            let value = assignment.link(attribute).map(words).filter(|value| !value.is_empty());
            let name = joined([name.into()].into_iter().chain(role(&assignment)), ", ");
            value
                .into_iter()
                .for_each(|value| _ = outline.say(depth, &assignment, about, format!("{name}: {value}")));
        }
    }
}

/// A person, an organisation, or both.
fn who(item: Item) -> String {
    let name = |party: Item| joined(["first_name", "last_name", "name"].map(|name| party.text(name)), " ");
    let both = ["the_person", "the_organization"].map(|name| item.link(name));
    joined(both.into_iter().flatten().chain([item]).map(name), ", ")
}

/// A date, or a date and a time. Many systems write year 0 for none.
fn when(item: Item) -> String {
    let number = |item: &Item, name: &str| item.text(name).parse::<f64>().unwrap_or(0.0);
    let date = item.link("date_component").unwrap_or(item.clone());
    let [year, month, day] =
        ["year_component", "month_component", "day_component"].map(|name| number(&date, name));
    if year == 0.0 {
        return String::new();
    }
    let date =
        if month == 0.0 { format!("{year}, day {day}") } else { format!("{year}-{month:02}-{day:02}") };
    let Some(time) = item.link("time_component") else { return date };
    let clock = ["hour_component", "minute_component", "second_component"]
        .map(|name| format!("{:02.0}", number(&time, name)));
    let zone = time.link("zone").map(|zone| {
        let sign = if zone.text("sense") == "behind" { '−' } else { '+' };
        format!("UTC{sign}{:02}:{:02}", number(&zone, "hour_offset"), number(&zone, "minute_offset"))
    });
    joined([date, clock.join(":")].into_iter().chain(zone), " ")
}
