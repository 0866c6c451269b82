//! `planish records`.

use std::io::{self, Write};
use std::path::PathBuf;

use planish_exchange::{Attribute, Entry, Line, ReadOptions, Records, Related};
use planish_model::SourceId;
use serde_json::{Value, json};

use super::output::{self, Failure, Outcome, printable};
use super::session;

#[derive(clap::Args)]
pub(super) struct RecordsArgs {
    /// A STEP file, with or without shapes
    file: PathBuf,
    /// Print these records, with their attributes and what uses them
    #[arg(long = "id", value_name = "ID,…", value_delimiter = ',', value_parser = id)]
    ids: Vec<u64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn id(text: &str) -> Result<u64, &'static str> {
    text.trim().trim_start_matches('#').parse().map_err(|_| "an id is a number, such as 12 or #12")
}

pub(super) fn run(args: &RecordsArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let records = session::watched(|progress| Records::open(&args.file, options, progress))
        .map_err(|error| Failure::about(&args.file, error))?;
    if !args.ids.is_empty() {
        let missing = |id: u64| Failure::about(&args.file, format!("there is no record #{id}"));
        let find = |&id: &u64| records.entry(SourceId(id)).ok_or_else(|| missing(id));
        let entries = args.ids.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        if args.json {
            let entries = Vec::from_iter(entries.iter().map(|entry| entry_json(&records, entry)));
            output::print_json(&json!({ "records": entries }))?;
        } else {
            output::print(|out| entries.iter().try_for_each(|entry| write_entry(out, &records, entry)))?;
        }
        return Ok(Outcome::Done);
    }
    let related = records.related();
    if args.json {
        output::print_json(&summary_json(&records, &related))?;
    } else {
        output::print(|out| write_summary(out, &records, &related))?;
    }
    let fails = related.rulings.iter().any(|ruling| ruling.outcome == planish_exchange::Outcome::Fail);
    Ok(if fails { Outcome::DoneWithErrors } else { Outcome::Done })
}

fn numbers(ids: impl IntoIterator<Item = SourceId>) -> Vec<u64> {
    ids.into_iter().map(|id| id.0).collect()
}

fn entry_json(records: &Records, entry: &Entry) -> Value {
    let attributes = entry
        .attributes
        .iter()
        .map(|Attribute { part, name, value, .. }| json!({ "part": part, "name": name, "value": value }));
    json!({
        "id": entry.id.get(),
        "entity": entry.entity,
        "source": entry.source,
        "attributes": Vec::from_iter(attributes),
        "uses": numbers(entry.uses.clone()),
        "used_by": numbers(records.used_by(entry.id)),
    })
}

fn summary_json(records: &Records, related: &Related) -> Value {
    let lines = |lines: &[Line]| {
        let line = |line: &Line| json!({ "depth": line.depth, "text": line.text, "id": line.record.0, "about": numbers(line.about.clone()) });
        Vec::from_iter(lines.iter().map(line))
    };
    let rules = related.rulings.iter().map(|ruling| {
        json!({ "rule": ruling.rule, "id": ruling.record.0, "outcome": ruling.outcome.text(), "requirement": ruling.requirement })
    });
    json!({
        "header": Vec::from_iter(records.header().iter().map(|entry| entry_json(records, entry))),
        "entities": Value::from_iter(records.entities().iter().map(|(entity, ids)| (entity.clone(), ids.len()))),
        "versions": lines(&related.versions),
        "related": Vec::from_iter(related.topics.iter().map(|topic| json!({ "title": topic.title, "lines": lines(&topic.lines) }))),
        "rules": Vec::from_iter(rules),
    })
}

fn write_attributes(out: &mut dyn Write, entry: &Entry) -> io::Result<()> {
    let mut attributes = entry.attributes.iter();
    attributes
        .try_for_each(|attribute| writeln!(out, "  {:24} {}", attribute.name, printable(&attribute.value)))
}

fn write_entry(out: &mut dyn Write, records: &Records, entry: &Entry) -> io::Result<()> {
    writeln!(out, "{};", printable(&entry.source.replace(['\r', '\n'], "")))?;
    write_attributes(out, entry)?;
    let users = Vec::from_iter(records.used_by(entry.id).map(|id| id.to_string()));
    writeln!(out, "  Used by {}", if users.is_empty() { "nothing".into() } else { users.join(", ") })
}

fn write_summary(out: &mut dyn Write, records: &Records, related: &Related) -> io::Result<()> {
    for entry in records.header() {
        writeln!(out, "{}", entry.entity)?;
        write_attributes(out, &entry)?;
    }
    writeln!(out, "\nEntities")?;
    records.entities().iter().try_for_each(|(entity, ids)| writeln!(out, "{:9}  {entity}", ids.len()))?;
    let topics = related.topics.iter().map(|topic| (topic.title, &topic.lines));
    let topics = [("Versions and approvals", &related.versions)].into_iter().chain(topics);
    for (title, lines) in topics.filter(|(_, lines)| !lines.is_empty()) {
        writeln!(out, "\n{title}")?;
        for line in lines {
            writeln!(out, "{}{} ({})", "  ".repeat(line.depth + 1), printable(&line.text), line.record)?;
        }
    }
    if !related.rulings.is_empty() {
        writeln!(out, "\nRules")?;
    }
    for ruling in &related.rulings {
        let outcome = ruling.outcome.text();
        writeln!(out, "  {outcome:12} {} {}: {}", ruling.record, ruling.rule, ruling.requirement)?;
    }
    Ok(())
}
