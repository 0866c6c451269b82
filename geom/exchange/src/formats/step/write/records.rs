//! The records of a source file while some are changed, replaced or dropped, and the rest kept whole.

use planish_model::{Cancelled, Progress, SourceId as Id};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::parallel::map_all;
use crate::part21::write::Records;
use crate::part21::{File, Kind, Parts, Record};

pub(super) struct SourceRecords<'a> {
    pub(super) file: &'a File<'a>,
    /// Each record that is referred to, with one that refers to it; sorted.
    uses: Vec<(u64, u64)>,
    changed: FxHashMap<u64, Parts>,
    dropped: FxHashSet<u64>,
    /// The ids that new records have taken over.
    replaced: FxHashSet<u64>,
}

/// Whether records of a kind mean nothing once nothing refers to them.
fn is_dependent(kind: Kind) -> bool {
    (Kind::CartesianPoint..=Kind::Representation).contains(&kind)
        || (Kind::ColourRgb..=Kind::PresentationStyleByContext).contains(&kind)
}

impl<'a> SourceRecords<'a> {
    pub(super) fn new(file: &'a File<'a>) -> Self {
        let records = Vec::from_iter(file.records());
        let references = map_all(&records, 4096, |record| record.parts().map(|parts| parts.references()));
        let (mut uses, mut dropped) = (Vec::new(), FxHashSet::default());
        for (record, references) in records.iter().zip(references) {
            match references {
                Some(references) => uses.extend(references.into_iter().map(|used| (used, record.id().0))),
                None => _ = dropped.insert(record.id().0),
            }
        }
        uses.sort_unstable();
        uses.dedup();
        Self { file, uses, changed: FxHashMap::default(), dropped, replaced: FxHashSet::default() }
    }

    /// The greatest id that a record has or refers to.
    pub(super) fn last_id(&self) -> u64 {
        let referred = self.uses.last().map_or(0, |pair| pair.0);
        self.file.records().map(|record| record.id().0).fold(referred, u64::max)
    }

    /// How many records are dropped so far.
    pub(super) fn dropped(&self) -> usize {
        self.dropped.len()
    }

    /// The records that refer to one in the source.
    pub(super) fn users(&self, id: Id) -> impl Iterator<Item = Record<'a>> {
        let first = self.uses.partition_point(|pair| pair.0 < id.0);
        let uses = self.uses[first..].iter().take_while(move |pair| pair.0 == id.0);
        uses.filter_map(|pair| self.file.get(pair.1))
    }

    pub(super) fn users_of_kind(&self, id: Id, kinds: &[Kind]) -> Vec<Record<'a>> {
        self.users(id).filter(|user| kinds.contains(&user.kind())).collect()
    }

    pub(super) fn change(&mut self, id: Id) -> Option<&mut Parts> {
        if !self.changed.contains_key(&id.0) {
            self.changed.insert(id.0, self.file.get(id.0)?.parts()?);
        }
        self.changed.get_mut(&id.0)
    }

    /// Drops records, unless new ones take over their ids.
    pub(super) fn drop(&mut self, ids: impl IntoIterator<Item = Id>) {
        self.dropped.extend(ids.into_iter().filter_map(Id::get));
    }

    /// Lets a new record have an id, unless another has it.
    pub(super) fn take_over(&mut self, id: Id) -> bool {
        self.file.get(id.0).is_some() && self.replaced.insert(id.0)
    }

    /// Gives a record up, as it now stands, to be written among the new ones.
    pub(super) fn postpone(&mut self, id: Id) -> Option<Parts> {
        self.current(id.0).filter(|_| self.take_over(id))
    }

    fn current(&self, id: u64) -> Option<Parts> {
        self.changed.get(&id).cloned().or_else(|| self.file.get(id)?.parts())
    }

    /// Writes the records that are left, before the new ones in `out`. Returns how many there are.
    pub(super) fn write(mut self, out: &mut Records, progress: &Progress) -> Result<usize, Cancelled> {
        self.dropped.retain(|id| !self.replaced.contains(id));
        self.drop_dependants();
        progress.check()?;
        self.drop_unused(&out.text);
        let gone =
            |record: &Record| self.dropped.contains(&record.id().0) || self.replaced.contains(&record.id().0);
        let kept = Vec::from_iter(self.file.records().filter(|record| !gone(record)));
        let texts = map_all(&Vec::from_iter(kept.chunks(4096)), 1, |records| {
            let mut written = Records::default();
            for record in records.iter().filter(|_| progress.check().is_ok()) {
                self.current(record.id().0).map(|parts| written.add_as(record.id(), parts));
            }
            written.text
        });
        progress.check()?;
        out.text.insert_str(0, &texts.concat());
        Ok(kept.len())
    }

    /// A record that needs a dropped one is dropped too. One that only lists it loses it from the list.
    fn drop_dependants(&mut self) {
        let mut fallen = Vec::from_iter(self.dropped.iter().copied());
        while !fallen.is_empty() {
            let users: FxHashSet<u64> =
                fallen.drain(..).flat_map(|id| self.users(Id(id))).map(|user| user.id().0).collect();
            for user in users {
                let standing = !self.dropped.contains(&user) && !self.replaced.contains(&user);
                let Some(mut parts) = self.current(user).filter(|_| standing) else { continue };
                if parts.prune(|id| self.dropped.contains(&id)) {
                    self.changed.insert(user, parts);
                } else {
                    fallen.push(user);
                }
            }
            self.dropped.extend(&fallen);
        }
    }

    /// Drops the geometry and styles that only dropped or replaced records used. `new` is the new records' text.
    fn drop_unused(&mut self, new: &str) {
        let number = |rest: &str| rest[..rest.find(|c: char| !c.is_ascii_digit())?].parse::<u64>().ok();
        let mut pinned: FxHashSet<u64> = new.split('#').skip(1).filter_map(number).collect();
        let standing = self.changed.iter().filter(|(id, _)| !self.dropped.contains(id));
        pinned.extend(standing.flat_map(|(_, parts)| parts.references()));
        let mut users_left: FxHashMap<u64, usize> = FxHashMap::default();
        let gone = self.dropped.iter().chain(&self.replaced).copied();
        let mut pending = Vec::from_iter(gone);
        while let Some(id) = pending.pop() {
            let used = self.file.get(id).and_then(Record::parts).map(|parts| parts.references());
            for used in FxHashSet::from_iter(used.unwrap_or_default()) {
                let left = users_left.entry(used).or_insert_with(|| self.users(Id(used)).count());
                *left = left.saturating_sub(1);
                let dependent = self.file.get(used).is_some_and(|record| is_dependent(record.kind()));
                if *left == 0 && dependent && !pinned.contains(&used) && self.dropped.insert(used) {
                    pending.push(used);
                }
            }
        }
    }
}
