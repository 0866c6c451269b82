//! Collecting problems from many threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use planish_model::{Problem, ProblemKind, Severity, SourceId};
use rustc_hash::FxHashSet;

use crate::part21::{Decoded, Fields, Record};

/// The problems of one file, each once.
#[derive(Default)]
pub(super) struct Report(Mutex<FxHashSet<Problem>>);

impl Report {
    fn lock(&self) -> MutexGuard<'_, FxHashSet<Problem>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn add(&self, problem: Problem) {
        self.lock().insert(problem);
    }

    pub(super) fn has_errors(&self) -> bool {
        self.lock().iter().any(|problem| problem.severity == Severity::Error)
    }

    pub(super) fn warn(&self, kind: ProblemKind, record: Record, message: impl Into<String>) {
        self.add(Problem::warning(kind, record.id(), message));
    }

    /// The value; or nothing, and the failure is reported.
    pub(super) fn accept<T>(&self, decoded: Decoded<T>) -> Option<T> {
        decoded.map_err(|problem| self.add(*problem)).ok()
    }

    /// Reports a lost face and its cause.
    pub(super) fn lose_face(&self, face: SourceId, cause: &Problem) {
        let why = if cause.id == face { cause.message.clone() } else { cause.to_string() };
        self.add(Problem::error(ProblemKind::Face, face, format!("the face is left out ({why})")));
        self.add(cause.clone());
    }

    /// The records of a list. Whatever is missing is reported.
    pub(super) fn records<'a>(&self, fields: Decoded<Fields<'a>>) -> Vec<Record<'a>> {
        let mut records = Vec::new();
        self.accept(fields.and_then(|mut fields| {
            fields.each(|fields| {
                if let Some(id) = fields.optional(Fields::id)? {
                    records.extend(self.accept(fields.resolve(id)));
                }
                Ok(())
            })
        }));
        records
    }

    /// The problems, causes before consequences, in an order that no thread decides.
    pub(super) fn problems(&self) -> Vec<Problem> {
        let mut problems: Vec<_> = self.lock().iter().cloned().collect();
        problems.sort_by(|a, b| {
            (a.kind, a.id, &a.message, a.severity).cmp(&(b.kind, b.id, &b.message, b.severity))
        });
        problems
    }
}
