//! The entities whose supertypes and attributes we know, as `entities.txt` lists them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(super) struct Entity {
    pub(super) name: &'static str,
    /// The attributes that it adds to those of its supertypes.
    pub(super) declared: Vec<&'static str>,
    /// Its supertypes, each once, in the order of their attributes, and then itself.
    pub(super) lineage: Vec<&'static str>,
}

/// By name and by short name, in lower case. Supertypes are listed before their subtypes.
static ENTITIES: LazyLock<FxHashMap<&str, Entity>> = LazyLock::new(|| {
    let mut entities = FxHashMap::<&str, Entity>::default();
    for line in include_str!("entities.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let (head, declared) = line.split_once(':').unwrap_or((line, ""));
        let (names, supertypes) = head.split_once('<').unwrap_or((head, ""));
        let mut inherited = Vec::new();
        for &ancestor in supertypes.split_whitespace().flat_map(|supertype| &entities[supertype].lineage) {
            if !inherited.contains(&ancestor) {
                inherited.push(ancestor);
            }
        }
        for names in names.split(',') {
            let names = Vec::from_iter(names.split([' ', '[', ']']).filter(|name| !name.is_empty()));
            let lineage = [&inherited, &names[..1]].concat();
            let entity = Entity { name: names[0], declared: declared.split_whitespace().collect(), lineage };
            entities.extend(names.into_iter().map(|name| (name, entity.clone())));
        }
    }
    entities
});

pub(super) fn entity(keyword: &str) -> Option<&'static Entity> {
    ENTITIES.get(keyword.to_ascii_lowercase().as_str())
}

/// Whether a keyword names an entity or one of its subtypes.
pub(super) fn is_a(keyword: &str, name: &str) -> bool {
    entity(keyword).map_or(keyword.eq_ignore_ascii_case(name), |entity| entity.lineage.contains(&name))
}

/// The names of so many attributes of a simple record, or of one part of a complex one. There are none unless
/// the number is right, since another edition of the entity may order them otherwise.
pub(super) fn attributes(
    keyword: &str,
    complex: bool,
    count: usize,
    is_ap209: bool,
) -> Option<Vec<&'static str>> {
    let entity = entity(keyword)?;
    let declarers = if complex { &[entity.name][..] } else { &entity.lineage };
    let mut names =
        Vec::from_iter(declarers.iter().flat_map(|&declarer| &ENTITIES[declarer].declared).copied());
    // AP209 orders these two otherwise than ISO 10303-53, from which it takes them.
    if is_ap209 && entity.name == "physical_action_domain" {
        names.iter_mut().rev().zip(["final", "initial"]).for_each(|(name, word)| *name = word);
    }
    (names.len() == count).then_some(names)
}
