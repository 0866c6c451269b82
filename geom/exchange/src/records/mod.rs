//! Every record of a STEP file, for reading: its text, its attributes, and what it uses and is used by.

mod item;
mod related;
mod schema;

use std::path::Path;

use encoding_rs::Encoding;
use planish_model::{Progress, SourceId};
use rustc_hash::FxHashMap;

use self::item::Item;
pub use self::related::{Line, Outcome, Related, Ruling, Topic};
use crate::formats::step;
use crate::part21::{File, Record, Value};
use crate::{ReadError, ReadOptions, Source, container};

self_cell::self_cell! {
    struct Indexed {
        owner: Vec<u8>,
        #[covariant]
        dependent: File,
    }
}

/// The records of one STEP file, whether or not it has shapes.
pub struct Records {
    file: Indexed,
    /// Each id that is referred to, with one that refers to it; sorted.
    uses: Vec<(u64, u64)>,
    entities: Vec<(String, Vec<SourceId>)>,
    is_ap209: bool,
}

/// One record.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Its `#id`; none in the header.
    pub id: SourceId,
    /// Its keyword, or those of its parts with `+` between them.
    pub entity: String,
    /// As the file has it.
    pub source: String,
    /// In order.
    pub attributes: Vec<Attribute>,
    /// What it refers to, in order and each once.
    pub uses: Vec<SourceId>,
}

/// One attribute of a record.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attribute {
    /// The keyword of the record, or of the part of a complex one that has it.
    pub part: String,
    /// Its name if we know the entity, or else its position from 1.
    pub name: String,
    /// Its value, with the escapes of texts undone.
    pub value: String,
    /// The records in its value.
    pub links: Vec<SourceId>,
}

impl Source {
    /// Indexes the records of a STEP file or an `.lwm` file. Referenced files are left out.
    pub fn records(&self, progress: &Progress) -> Result<Records, ReadError> {
        Records::index(&self.bytes, self.encoding, progress)
    }
}

impl Records {
    /// Reads a file's records, and none of its shapes.
    pub fn open(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Self, ReadError> {
        Self::of_bytes(&container::load(path)?, options, progress)
    }

    /// [`Self::open`] for the bytes of a file.
    pub fn of_bytes(bytes: &[u8], options: &ReadOptions, progress: &Progress) -> Result<Self, ReadError> {
        Self::index(bytes, options.asked_encoding(), progress)
    }

    fn index(
        bytes: &[u8],
        encoding: Option<&'static Encoding>,
        progress: &Progress,
    ) -> Result<Self, ReadError> {
        let text = container::unpack(bytes)?;
        step::require_step(&text.bytes)?;
        progress.begin("Listing records", text.bytes.len());
        let encoding = text.encoding(encoding);
        let indexed = Indexed::try_new(text.bytes.into_owned(), |text| {
            File::index(text, encoding, progress).map(|(file, _)| file)
        })?;
        let (file, mut uses) = (indexed.borrow_dependent(), Vec::new());
        let mut entities = FxHashMap::<String, Vec<SourceId>>::default();
        for record in file.records() {
            uses.extend(record.references().map(|used| (used, record.id().0)));
            entities.entry(record.keywords()).or_default().push(record.id());
        }
        progress.check()?;
        uses.sort_unstable();
        uses.dedup();
        let mut entities = Vec::from_iter(entities);
        entities.sort_by(|a, b| b.1.len().cmp(&a.1.len()).then(a.0.cmp(&b.0)));
        let schema = step::read::header(file).schema;
        let is_ap209 = schema.contains("AP209") || schema.contains("STRUCTURAL_ANALYSIS");
        Ok(Self { file: indexed, uses, entities, is_ap209 })
    }

    /// The records of the header.
    pub fn header(&self) -> Vec<Entry> {
        self.file.borrow_dependent().header_records().map(|record| self.describe(record)).collect()
    }

    /// Each entity that the file has with its records, the commonest first.
    pub fn entities(&self) -> &[(String, Vec<SourceId>)] {
        &self.entities
    }

    /// The record with an id.
    pub fn entry(&self, id: SourceId) -> Option<Entry> {
        self.record(id).map(|record| self.describe(record))
    }

    /// A record's entity and its first text, which is mostly its name.
    pub fn title(&self, id: SourceId) -> Option<(String, String)> {
        self.record(id).map(|record| (record.entity(), record.name()))
    }

    /// The records that refer to one, by rising id.
    pub fn used_by(&self, id: SourceId) -> impl ExactSizeIterator<Item = SourceId> {
        let first = self.uses.partition_point(|pair| pair.0 < id.0);
        self.uses[first..self.uses.partition_point(|pair| pair.0 <= id.0)].iter().map(|pair| SourceId(pair.1))
    }

    /// Whether there is such a record, of an entity that is named in lower case or of a subtype that we know.
    pub fn is_a(&self, id: SourceId, entity: &str) -> bool {
        self.record(id).is_some_and(|record| is_a(&record.keywords(), entity))
    }

    fn record(&self, id: SourceId) -> Option<Record<'_>> {
        self.file.borrow_dependent().get(id.0)
    }

    fn item(&self, id: SourceId) -> Option<Item<'_>> {
        Some(Item { records: self, id, parts: self.record(id)?.parts()? })
    }

    /// The records of the entities whose keywords pass a test, by rising id.
    fn matching(&self, test: impl Fn(&str) -> bool) -> Vec<Item<'_>> {
        let mut ids = Vec::from_iter(
            self.entities.iter().filter(|entity| test(&entity.0)).flat_map(|entity| &entity.1),
        );
        ids.sort_unstable();
        ids.into_iter().filter_map(|&id| self.item(id)).collect()
    }

    fn all(&self, entity: &str) -> Vec<Item<'_>> {
        self.matching(|keywords| is_a(keywords, entity))
    }

    fn describe(&self, record: Record) -> Entry {
        let item = record.parts().map(|parts| Item { records: self, id: record.id(), parts });
        let attributes = item.iter().flat_map(Item::attributes).map(|(part, position, name, value)| {
            let mut links = Vec::new();
            value.each_reference(&mut |id| links.push(SourceId(id)));
            let name = name.map_or_else(|| (position + 1).to_string(), String::from);
            Attribute { part: part.into(), name, value: readable(value), links }
        });
        let mut seen = rustc_hash::FxHashSet::default();
        Entry {
            id: record.id(),
            entity: record.keywords(),
            source: record.source(),
            attributes: attributes.collect(),
            uses: record.references().filter(|&id| seen.insert(id)).map(SourceId).collect(),
        }
    }
}

fn is_a(keywords: &str, entity: &str) -> bool {
    keywords.split('+').any(|keyword| schema::is_a(keyword, entity))
}

fn readable(value: &Value) -> String {
    let list = |values: &[Value]| Vec::from_iter(values.iter().map(readable)).join(", ");
    match value {
        Value::Text(text) => format!("'{text}'"),
        Value::List(values) => format!("({})", list(values)),
        Value::Typed(keyword, values) => format!("{keyword}({})", list(values)),
        Value::Reference(_) | Value::Word(_) => value.to_string(),
    }
}
