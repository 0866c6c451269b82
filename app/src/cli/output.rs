//! What every command prints, and how it ends.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use planish_model::{Problem, ProblemKind, Severity};
use serde::Serialize;

use crate::report::json::versioned;

/// How many problems go to standard error. The JSON has them all.
const LISTED_PROBLEMS: usize = 20;

/// How a command that did its work ended.
pub(super) enum Outcome {
    Done,
    DoneWithErrors,
    /// Each of several inputs failed, and that has been said.
    NothingDone,
}

/// Why a command did nothing.
pub(super) struct Failure(String);

impl Failure {
    pub(super) fn new(cause: impl Display) -> Self {
        Self(cause.to_string())
    }

    pub(super) fn about(path: &Path, cause: impl Display) -> Self {
        Self(format!("{}: {}", path.display(), printable(&cause.to_string())))
    }

    pub(super) fn unwritable(path: &Path, error: io::Error) -> Self {
        Self::about(path, format!("the file cannot be written: {error}"))
    }
}

/// Reports a failure, and gives the exit status.
pub(super) fn conclude(outcome: Result<Outcome, Failure>, json: bool) -> ExitCode {
    match outcome {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::DoneWithErrors) => ExitCode::from(1),
        Ok(Outcome::NothingDone) => ExitCode::from(2),
        Err(Failure(cause)) => {
            _ = writeln!(io::stderr(), "error: {cause}");
            if json {
                _ = print_json(&serde_json::json!({ "error": cause }));
            }
            ExitCode::from(2)
        }
    }
}

/// Writes to standard output. A reader that has gone away is no failure.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints one object on one line.
pub(super) fn print_json(fields: &impl Serialize) -> Result<(), Failure> {
    print(|out| {
        serde_json::to_writer(&mut *out, &versioned(fields))?;
        writeln!(out)
    })
}

/// A file's text on one line, with nothing that would command a terminal.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Says something of a file on standard error.
pub(super) fn say(severity: &str, file: &Path, message: &str) {
    _ = writeln!(io::stderr(), "{severity}: {}: {}", file.display(), printable(message));
}

/// Says on standard error what an output lacks.
pub(super) fn note_losses(losses: &[String]) {
    losses.iter().for_each(|loss| _ = writeln!(io::stderr(), "note: {}", printable(loss)));
}

/// A count with its noun.
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The problems of every stage of a command, errors first. In JSON they are a list.
pub(super) struct Problems<'a>(Vec<&'a Problem>);

impl<'a> Problems<'a> {
    pub(super) fn new(problems: impl IntoIterator<Item = &'a Problem>) -> Self {
        let mut seen = HashSet::new();
        let mut problems: Vec<_> = problems.into_iter().filter(|&problem| seen.insert(problem)).collect();
        problems.sort_by_key(|problem| std::cmp::Reverse(problem.severity));
        Self(problems)
    }

    fn errors(&self) -> impl Iterator<Item = &&'a Problem> {
        self.0.iter().filter(|problem| problem.severity == Severity::Error)
    }

    /// How many faces are missing or only approximate, however often they are placed.
    pub(super) fn failed_faces(&self) -> usize {
        self.errors().filter(|problem| problem.kind == ProblemKind::Face).count()
    }

    /// Lists the problems on standard error. Only errors change the outcome.
    pub(super) fn report(&self, file: &Path) -> Outcome {
        let mut out = BufWriter::new(io::stderr().lock());
        for problem in self.0.iter().take(LISTED_PROBLEMS) {
            let (file, code, text) = (file.display(), problem.kind.code(), printable(&problem.to_string()));
            _ = writeln!(out, "{}: {file}: {text} [{code}]", severity(problem));
        }
        if let more @ 1.. = self.0.len().saturating_sub(LISTED_PROBLEMS) {
            _ = writeln!(out, "… and {more} more; --json lists them all");
        }
        if self.errors().next().is_some() { Outcome::DoneWithErrors } else { Outcome::Done }
    }
}

fn severity(problem: &Problem) -> &'static str {
    match problem.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

impl Serialize for Problems<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entry<'a> {
            code: &'static str,
            severity: &'static str,
            entities: Vec<u64>,
            message: &'a str,
        }
        serializer.collect_seq(self.0.iter().map(|problem| Entry {
            code: problem.kind.code(),
            severity: severity(problem),
            entities: problem.id.get().into_iter().collect(),
            message: &problem.message,
        }))
    }
}
