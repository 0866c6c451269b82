//! The index of a file's records.

use std::hash::{Hash, Hasher};

use encoding_rs::Encoding;
use planish_model::{Cancelled, Problem, ProblemKind, Progress, SourceId};
use rustc_hash::FxHashMap;

use super::scan::{self, Entry, Mark};
use super::strings::unbroken;
use super::{Fields, Kind, lex};
use crate::charset::Charset;
use crate::limits;

/// What a record says, or why it cannot be used.
pub(crate) type Decoded<T> = Result<T, Box<Problem>>;

/// A file's text with the place of every record.
pub(crate) struct File<'a> {
    pub(super) text: &'a [u8],
    pub(super) charset: Charset,
    entries: Vec<Entry>,
    header: Vec<Entry>,
    slots: Slots,
    /// What every unit of length is multiplied by, where a person has corrected the file's.
    pub(crate) scale: f64,
}

/// From ids to positions among the entries.
enum Slots {
    /// Indexed by the id less the least id; `u32::MAX` where there is no record.
    Dense(u64, Vec<u32>),
    Sparse(FxHashMap<u64, u32>),
}

impl Slots {
    fn for_entries(entries: &[Entry]) -> Self {
        let (least, most) = entries.iter().fold((u64::MAX, 0), |(a, b), e| (a.min(e.id), b.max(e.id)));
        match most.saturating_sub(least) {
            span if span < 16 * entries.len() as u64 + 1024 => {
                Self::Dense(least, vec![u32::MAX; span as usize + 1])
            }
            _ => Self::Sparse(FxHashMap::with_capacity_and_hasher(entries.len(), Default::default())),
        }
    }

    /// Gives an id its slot, unless it has one.
    fn claim(&mut self, id: u64, slot: u32) -> bool {
        let held = match self {
            Self::Dense(least, slots) => &mut slots[(id - *least) as usize],
            Self::Sparse(slots) => slots.entry(id).or_insert(u32::MAX),
        };
        *held = slot.min(*held);
        *held == slot
    }
}

impl<'a> File<'a> {
    /// Finds the records. Strings are in `encoding`, or else in one that is detected.
    pub(crate) fn index(
        text: &'a [u8],
        encoding: Option<&'static Encoding>,
        progress: &Progress,
    ) -> Result<(Self, Vec<Problem>), Cancelled> {
        let scan = scan::scan(text, progress)?;
        let mut entries = scan.entries;
        let mut problems = syntax_problems(text, &scan.marks, &entries);
        let (mut slots, mut kept) = (Slots::for_entries(&entries), 0);
        entries.retain(|entry| {
            let first = slots.claim(entry.id, kept);
            kept += u32::from(first);
            if !first {
                let message = "two records have this id; the first is used";
                problems.push(Problem::error(ProblemKind::DuplicateId, SourceId(entry.id), message));
            }
            first
        });
        let header = (scan.marks.iter())
            .filter_map(|(_, mark)| if let Mark::Header(entry) = mark { Some(*entry) } else { None })
            .collect();
        let charset = Charset::choose(encoding, scan.foreign.into_iter().map(|range| unbroken(&text[range])));
        problems.extend(charset.doubt());
        Ok((Self { text, charset, entries, header, slots, scale: 1.0 }, problems))
    }

    /// The record with an id.
    #[inline]
    pub(crate) fn get(&self, id: u64) -> Option<Record<'_>> {
        let slot = match &self.slots {
            Slots::Dense(least, slots) => slots.get(usize::try_from(id.wrapping_sub(*least)).ok()?)?,
            Slots::Sparse(slots) => slots.get(&id)?,
        };
        Some(Record { file: self, entry: self.entries.get(*slot as usize)? })
    }

    /// Every record with an id, in the file's order.
    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.entries.iter().map(|entry| Record { file: self, entry })
    }

    /// The header's record of a kind.
    pub(crate) fn header(&self, kind: Kind) -> Option<Record<'_>> {
        self.header.iter().find(|entry| entry.kind == kind).map(|entry| Record { file: self, entry })
    }

    pub(crate) fn header_records(&self) -> impl Iterator<Item = Record<'_>> {
        self.header.iter().map(|entry| Record { file: self, entry })
    }

    /// The length of the text.
    pub(crate) fn size(&self) -> usize {
        self.text.len()
    }

    /// The name of the encoding in which strings are read.
    pub(crate) fn encoding(&self) -> &'static str {
        self.charset.name()
    }
}

/// Words the damage, with lines and columns. Damage to the header loses no shape, and what follows the
/// end of the file is not part of it.
fn syntax_problems(text: &[u8], marks: &[(usize, Mark)], entries: &[Entry]) -> Vec<Problem> {
    let last_record = entries.last().map_or(0, |entry| entry.start as usize);
    let closing = |wanted: Mark| marks.iter().find(|m| m.1 == wanted && m.0 > last_record).map(|m| m.0);
    let data = marks.iter().find(|m| m.1 == Mark::Data).map_or(usize::MAX, |m| m.0);
    let data = data.min(entries.first().map_or(usize::MAX, |entry| entry.start as usize));
    let (end_of_data, end) = (closing(Mark::EndOfSection).filter(|&at| at > data), closing(Mark::EndOfFile));
    let mut damage =
        marks.iter().filter(|m| end.is_none_or(|end| m.0 < end)).filter_map(|&(at, mark)| match mark {
            Mark::Damage(id, cause) => Some((at, id, cause)),
            Mark::Header(_) if at > data => Some((at, None, "a record has no id")),
            _ => None,
        });

    let place = |at: usize| {
        let line_end = if memchr::memchr(b'\n', text).is_some() { b'\n' } else { b'\r' };
        let line = memchr::memchr_iter(line_end, &text[..at]).count() + 1;
        let column = at - memchr::memrchr(line_end, &text[..at]).map_or(0, |offset| offset + 1) + 1;
        format!("line {line}, column {column}")
    };
    let mut problems = Vec::new();
    let mut add = |harmless: bool, id: Option<u64>, message: String| {
        let make = if harmless { Problem::warning } else { Problem::error };
        problems.push(make(ProblemKind::Syntax, SourceId(id.unwrap_or(0)), message));
    };
    if end.is_none() {
        let loss = if end_of_data.is_some() { "its records are complete" } else { "the rest is lost" };
        add(end_of_data.is_some(), None, format!("the file is cut short at {}; {loss}", place(text.len())));
    }
    for (at, id, cause) in damage.by_ref().take(limits::LISTED_SYNTAX_ERRORS) {
        let harmless = id.is_none() && (at < data || end_of_data.is_some_and(|end| at > end));
        let loss = if id.is_some() { "; the record is left out" } else { "" };
        add(harmless, id, format!("{}: {cause}{loss}", place(at)));
    }
    if let more @ 1.. = damage.count() {
        add(false, None, format!("the text is damaged in {more} more places"));
    }
    problems
}

/// One record of a file.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(super) file: &'a File<'a>,
    entry: &'a Entry,
}

impl PartialEq for Record<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.entry.id == other.entry.id
    }
}

impl Eq for Record<'_> {}

impl Hash for Record<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.entry.id.hash(state);
    }
}

impl<'a> Record<'a> {
    #[inline]
    pub(crate) fn id(self) -> SourceId {
        SourceId(self.entry.id)
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        self.entry.kind
    }

    #[inline]
    pub(crate) fn is_complex(self) -> bool {
        self.entry.complex
    }

    /// See [`File::scale`].
    pub(crate) fn scale(self) -> f64 {
        self.file.scale
    }

    /// The offset of the first bracket.
    #[inline]
    pub(super) fn open(self) -> usize {
        let (text, start) = (self.file.text, self.entry.start as usize);
        match self.entry.head {
            u16::MAX => lex::skip_blank(text, lex::keyword(text, scan::keyword_start(text, start)).1),
            head => start + usize::from(head),
        }
    }

    /// Its text, from its id to its last bracket.
    pub(crate) fn source(self) -> String {
        let text = self.file.text;
        let end = lex::value_end(text, self.open()).min(text.len());
        self.file.charset.raw(text[self.entry.start as usize..end].trim_ascii_end())
    }

    /// [`Self::keywords`], cut short for a message.
    pub(crate) fn entity(self) -> String {
        self.keywords().chars().take(200).collect()
    }

    /// The entity's name as the file has it; for a complex record, those of its parts with `+` between them.
    pub(crate) fn keywords(self) -> String {
        let text = self.file.text;
        let words = if self.is_complex() {
            lex::parts(text, self.open()).map(|part| part.0).collect()
        } else {
            vec![lex::keyword(text, scan::keyword_start(text, self.entry.start as usize)).0]
        };
        String::from_utf8_lossy(&words.join(&b'+')).into()
    }

    /// Whether it is a simple record of an entity, named in upper case.
    pub(crate) fn is(self, entity: &str) -> bool {
        let text = self.file.text;
        *lex::keyword(text, scan::keyword_start(text, self.entry.start as usize)).0 == *entity.as_bytes()
    }

    /// The attributes of one part of a complex record.
    pub(crate) fn part(self, kind: Kind) -> Option<Fields<'a>> {
        if !self.is_complex() {
            return None;
        }
        let has_attributes =
            |open| lex::byte(self.file.text, lex::skip_blank(self.file.text, open + 1)) != b')';
        let mut found = None;
        // Several entities may share a kind, and then only one of them has attributes.
        for (_, open) in lex::parts(self.file.text, self.open()).filter(|part| Kind::of(&part.0) == kind) {
            found = Some(Fields::new(self, open));
            if has_attributes(open) {
                break;
            }
        }
        found
    }

    /// [`Self::part`] for an entity that has no kind, named in upper case.
    pub(crate) fn part_named(self, entity: &str) -> Option<Fields<'a>> {
        let mut parts = lex::parts(self.file.text, self.open()).take_while(|_| self.is_complex());
        parts.find(|part| *part.0 == *entity.as_bytes()).map(|part| Fields::new(self, part.1))
    }

    /// The attributes that `declarer` adds to the entity, which in a simple record follow so many
    /// `inherited` ones.
    pub(crate) fn fields(self, declarer: Kind, inherited: usize) -> Decoded<Fields<'a>> {
        if self.is_complex() {
            return self.part(declarer).ok_or_else(|| self.fault("a part of this complex record is missing"));
        }
        let mut fields = Fields::new(self, self.open());
        fields.skip(inherited)?;
        Ok(fields)
    }

    /// The attributes from the one at `position` on, counting from zero.
    #[inline]
    pub(crate) fn at(self, position: usize) -> Decoded<Fields<'a>> {
        self.fields(self.kind(), position)
    }

    /// The record, if it is of this kind.
    #[inline]
    pub(crate) fn require(self, kind: Kind, what: &str) -> Decoded<Self> {
        if self.kind() == kind { Ok(self) } else { Err(self.is_not(what)) }
    }

    /// The name of a representation or of one of its items; empty if it is absent or a placeholder.
    pub(crate) fn name(self) -> String {
        let fields = self.part(Kind::RepresentationItem).or_else(|| self.part(Kind::Representation));
        fields.or_else(|| self.at(0).ok()).map(|mut fields| fields.label()).unwrap_or_default()
    }

    /// Says that an attribute has an impossible value.
    #[cold]
    pub(crate) fn fault(self, message: impl Into<String>) -> Box<Problem> {
        Box::new(Problem::error(ProblemKind::BadAttribute, self.id(), message))
    }

    /// Says that the record stands where `what` is needed.
    #[cold]
    pub(crate) fn is_not(self, what: &str) -> Box<Problem> {
        let (kind, message) = match self.kind() {
            Kind::Other => {
                (ProblemKind::Unsupported, format!("{} is not supported as {what}", self.entity()))
            }
            _ => (ProblemKind::BadAttribute, format!("{} is used as {what}", self.entity())),
        };
        Box::new(Problem::error(kind, self.id(), message))
    }
}
