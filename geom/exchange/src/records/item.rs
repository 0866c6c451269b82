//! A record whose attributes are reached by name.

use planish_model::SourceId;

use super::{Records, schema};
use crate::part21::{Parts, Value};

#[derive(Clone)]
pub(super) struct Item<'a> {
    pub(super) records: &'a Records,
    pub(super) id: SourceId,
    pub(super) parts: Parts,
}

impl<'a> Item<'a> {
    pub(super) fn is(&self, entity: &str) -> bool {
        self.parts.parts.iter().any(|part| schema::is_a(&part.0, entity))
    }

    /// Each attribute with the keyword of its part, its position there, and its name if that is known.
    pub(super) fn attributes(&self) -> impl Iterator<Item = (&str, usize, Option<&'static str>, &Value)> {
        self.parts.parts.iter().flat_map(|(keyword, values)| {
            let names = schema::attributes(keyword, self.parts.complex, values.len(), self.records.is_ap209);
            let name = move |position: usize| names.as_ref().map(|names| names[position]);
            values
                .iter()
                .enumerate()
                .map(move |(position, value)| (&**keyword, position, name(position), value))
        })
    }

    pub(super) fn value(&self, name: &str) -> Option<&Value> {
        self.attributes().find(|attribute| attribute.2 == Some(name)).map(|attribute| attribute.3)
    }

    /// A text, a number or an enumeration, or a list of such; empty if it is unset.
    pub(super) fn text(&self, name: &str) -> String {
        self.value(name).map(plain).unwrap_or_default()
    }

    /// The records that an attribute refers to, directly or in lists.
    pub(super) fn links(&self, name: &str) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        if let Some(value) = self.value(name) {
            value.each_reference(&mut |id| items.extend(self.records.item(SourceId(id))));
        }
        items
    }

    pub(super) fn link(&self, name: &str) -> Option<Item<'a>> {
        self.links(name).into_iter().next()
    }

    /// The records of an entity that refer to this one by an attribute.
    pub(super) fn users(&self, entity: &str, name: &str) -> Vec<Item<'a>> {
        let users = self.records.used_by(self.id).filter(|&id| self.records.is_a(id, entity));
        let refers = |user: &Item| {
            let mut found = false;
            user.value(name)
                .into_iter()
                .for_each(|value| value.each_reference(&mut |id| found |= id == self.id.0));
            found
        };
        users.filter_map(|id| self.records.item(id)).filter(refers).collect()
    }

    /// What people call it: its product, name or id, or else its entity and `#id`.
    pub(super) fn label(&self) -> String {
        let product = self.link("formation").and_then(|version| version.link("of_product"));
        let named = product.as_ref().unwrap_or(self);
        let names = ["name", "id"].map(|name| named.text(name));
        names.into_iter().find(|name| !name.trim().is_empty()).unwrap_or_else(|| self.reference())
    }

    /// Such as `advanced face #12`.
    pub(super) fn reference(&self) -> String {
        let keyword = self.parts.parts.last().map_or("", |part| &part.0);
        let name = schema::entity(keyword).map_or(keyword, |entity| entity.name);
        format!("{} {}", name.to_lowercase().replace('_', " "), self.id)
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::Text(text) => text.clone(),
        Value::Word(word) if word == "$" || word == "*" => String::new(),
        Value::Word(word) => word.trim_matches('.').to_lowercase(),
        Value::List(values) | Value::Typed(_, values) => Vec::from_iter(values.iter().map(plain)).join(", "),
        Value::Reference(id) => format!("#{id}"),
    }
}
