//! `planish check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use planish_check::{Profile, Unit};
use planish_exchange::{Format, Outputs, ReadOptions, Source, read_file};
use planish_model::Severity;

use super::output::{self, Failure, Outcome, printable};
use super::session;
use crate::report::{Account, Entry, Report, ReportFormat, Studio, Summary, Terms, review};

/// How many findings of one code the text lists. The reports have them all.
const LISTED: usize = 5;

#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// Models, or folders to search for them
    #[arg(value_name = "FILE", required_unless_present = "print_profile")]
    files: Vec<PathBuf>,
    /// The model that it was converted from; or a folder of sources that have the same names
    #[arg(long, value_name = "SOURCE")]
    against: Option<PathBuf>,
    /// A RON file of thresholds and severities
    #[arg(long, value_name = "P.ron")]
    profile: Option<PathBuf>,
    /// Print the profile with every rule spelt out, and check nothing
    #[arg(long, conflicts_with_all = ["files", "json"])]
    print_profile: bool,
    /// Write a report: .html, .csv or .json; may be repeated
    #[arg(long, value_name = "OUT")]
    report: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn profile(path: Option<&Path>) -> Result<Profile, Failure> {
    let Some(path) = path else { return Ok(Profile::default()) };
    review::read_profile(path).map_err(|cause| Failure::about(path, cause))
}

pub(super) fn run(args: &CheckArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let profile = profile(args.profile.as_deref())?;
    if args.print_profile {
        return output::print(|out| out.write_all(profile.to_text().as_bytes())).map(|()| Outcome::Done);
    }
    let format = |path: &PathBuf| ReportFormat::from_path(path).map_err(|cause| Failure::about(path, cause));
    let formats = args.report.iter().map(format).collect::<Result<Vec<_>, _>>()?;
    let is_batch = args.files.len() > 1 || args.files[0].is_dir();
    let mut files = gather_all(&args.files)?;
    files.retain(|file| Some(file) != args.profile.as_ref());
    if files.is_empty() {
        return Err(Failure::about(&args.files[0], "there is no model in this folder"));
    }
    let sources = gather_all(args.against.as_slice())?;

    let (mut accounts, mut studio) = (Vec::new(), None);
    for (index, file) in files.iter().enumerate() {
        let wants_pictures = formats.contains(&ReportFormat::Html).then_some(&mut studio);
        let account = source_of(file, args.against.as_deref(), &sources)
            .and_then(|source| account(file, source, &profile, options, wants_pictures));
        let account = match account {
            Err(cause) if !is_batch => return Err(Failure::about(file, cause)),
            account => account.unwrap_or_else(|cause| Account::unreadable(file.display().to_string(), cause)),
        };
        if is_batch {
            _ = writeln!(io::stderr(), "[{}/{}] {}", index + 1, files.len(), headline(&account));
        }
        accounts.push(account);
    }
    let report = Report::new(&accounts, is_batch, &profile);
    let unwritable =
        |path: &Path, error| Failure::about(path, format!("the report cannot be written: {error}"));
    let mut outputs = Outputs::default();
    let written = args.report.iter().zip(formats).try_for_each(|(path, format)| {
        outputs.stage(path, |out| report.fill(out, format)).map_err(|error| unwritable(path, error))
    });
    let written = written.and_then(|()| outputs.commit().map_err(|(path, error)| unwritable(&path, error)));
    // A failure prints an object of its own, and there is only ever one.
    match (args.json, &written) {
        (true, Ok(())) => output::print_json(&report)?,
        (true, Err(_)) => {}
        (false, _) => output::print(|out| text(out, &accounts, &report, is_batch))?,
    }
    written?;
    Ok(match report.summary {
        Summary { files, unreadable, .. } if unreadable == files => Outcome::NothingDone,
        Summary { files, sound, .. } if sound == files => Outcome::Done,
        _ => Outcome::DoneWithErrors,
    })
}

fn gather_all(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        gather(path, &mut files)
            .map_err(|error| Failure::about(path, format!("the folder cannot be read: {error}")))?;
    }
    Ok(files)
}

/// A file as it is named; or the models in a folder and below it, by name. Links to folders are not followed.
fn gather(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let mut entries = path.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        let path = entry.path();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        // Profiles and settings are RON too.
        let is_model = || {
            extension != "ron"
                || std::fs::read(&path).is_ok_and(|bytes| bytes.windows(5).any(|word| word == b"nodes"))
        };
        if entry.file_type()?.is_dir()
            || (Format::of_path(&path).is_some_and(Format::is_read) && path.is_file() && is_model())
        {
            gather(&path, files)?;
        }
    }
    Ok(())
}

/// Of a folder of sources, the one that has the file's name, whatever its extension.
fn source_of<'a>(
    file: &Path,
    against: Option<&'a Path>,
    sources: &'a [PathBuf],
) -> Result<Option<&'a Path>, String> {
    let Some(folder) = against.filter(|path| path.is_dir()) else { return Ok(against) };
    let stem = |path: &Path| path.file_stem().map(|stem| stem.to_string_lossy().to_lowercase());
    let bare = file.with_extension("");
    let likeness = |source: &Path| {
        let source = source.with_extension("");
        source.iter().rev().zip(bare.iter().rev()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
    };
    let namesakes = sources.iter().filter(|source| stem(source) == stem(file) && *source != file);
    let mut named = Vec::from_iter(namesakes.map(|source| (likeness(source), source)));
    named.sort();
    match named[..] {
        [] => Err(format!("{} has no source of this name", folder.display())),
        [.., (second, _), (first, _)] if first == second => {
            Err(format!("{} has several sources of this name", folder.display()))
        }
        [.., (_, source)] => Ok(Some(source)),
    }
}

/// The studio is set up when the first picture is needed.
fn account(
    file: &Path,
    source: Option<&Path>,
    profile: &Profile,
    options: &ReadOptions,
    studio: Option<&mut Option<Option<Studio>>>,
) -> Result<Account, String> {
    // Of a mesh and a model that states its unit, only the mesh can be in need of one.
    let lacks_unit =
        |path: &Path| Format::of_path(path).is_some_and(|format| format.is_read() && !format.has_unit());
    let reading = |path: &Path, other: Option<&Path>| {
        let mut options = options.clone();
        options.unit = options.unit.filter(|_| lacks_unit(path) || !other.is_some_and(lacks_unit));
        options
    };
    session::watched(|progress| {
        let origin =
            Source::open(file, &reading(file, source), progress).map_err(|error| error.to_string())?;
        let mut against = None;
        if let Some(path) = source {
            let model = read_file(path, &reading(path, Some(file)), progress)
                .map_err(|error| format!("its source {}: {error}", path.display()))?;
            if let Some(problem) = model.problems.iter().find(|problem| problem.severity == Severity::Error) {
                let (path, problem) = (path.display(), printable(&problem.to_string()));
                _ = writeln!(io::stderr(), "warning: the source {path} has errors of its own: {problem}");
            }
            against = Some(model);
        }
        let terms = Terms { profile, origin: Some(&origin), against: against.as_ref() };
        let review = review::review(origin.model(), terms, progress)?;
        let mut account =
            Account::of(file.display().to_string(), &review, source.map(|path| path.display().to_string()));
        let without = |cause: &dyn std::fmt::Display| {
            _ = writeln!(io::stderr(), "warning: the report lacks pictures: {cause}")
        };
        if let Some(studio) = studio.filter(|_| account.tally.errors + account.tally.warnings > 0)
            && let Some(studio) =
                studio.get_or_insert_with(|| Studio::new().map_err(|error| without(&error)).ok())
        {
            let pictures = studio.pictures(origin.model(), &review.findings, progress);
            account.pictures = pictures.map_err(|cause| without(&cause)).unwrap_or_default();
        }
        Ok(account)
    })
}

fn headline(account: &Account) -> String {
    let detail = account.error.clone().unwrap_or_else(|| account.tally.verdict().1);
    printable(&format!("{}: {}; {detail}", account.file, account.verdict))
}

fn text(out: &mut dyn Write, accounts: &[Account], report: &Report, is_batch: bool) -> io::Result<()> {
    for account in accounts {
        writeln!(out, "{}", headline(account))?;
        if let Some(comparison) = &account.comparison {
            let [to, from] = [&comparison.to_source, &comparison.from_source]
                .map(|deviation| Unit::Millimetre.show((deviation.worst * 1e6).round() / 1e6));
            let source = printable(&comparison.source);
            writeln!(out, "  up to {to} from {source}, which is up to {from} from it")?;
        }
        let worth_listing =
            account.findings.iter().take_while(|entry| !is_batch || entry.severity == "error").count();
        list(out, &account.findings[..worth_listing])?;
    }
    let Summary { files, sound, not_sound, unreadable } = report.summary;
    if is_batch {
        let files = output::counted(files, "file", "files");
        writeln!(out, "{files}: {sound} sound, {not_sound} not sound, {unreadable} unreadable")?;
    }
    Ok(())
}

/// Findings of one code that follow each other are cut short.
fn list(out: &mut dyn Write, findings: &[Entry]) -> io::Result<()> {
    for alike in findings.chunk_by(|a, b| (a.code, a.severity) == (b.code, b.severity)) {
        for Entry { severity, code, message, part, consequences, .. } in alike.iter().take(LISTED) {
            let mut text = message.clone();
            if !message.contains(part) {
                text += &format!(", in “{part}”");
            }
            if let more @ 1.. = consequences.len() {
                text += &format!("; {} from it", output::counted(more, "more follows", "more follow"));
            }
            writeln!(out, "  {severity:7} {code:8} {}", printable(&text))?;
        }
        if let more @ 1.. = alike.len().saturating_sub(LISTED) {
            writeln!(out, "  {:7} {:8} … and {more} more", alike[0].severity, alike[0].code)?;
        }
    }
    Ok(())
}
