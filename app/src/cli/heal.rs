//! `planish heal`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use planish_check::{HealOptions, Level, RepairKind, Unit, heal};
use planish_exchange::{ModelFormat, ReadOptions, Source};
use serde::Serialize;

use super::mesh::positive;
use super::output::{self, Failure, Outcome, counted, printable};
use super::{check, formats, session};
use crate::report::{Entry, Tally, Terms, review};
use crate::save::{self, Request};

#[derive(clap::Args)]
pub(super) struct HealArgs {
    /// A STEP file
    file: PathBuf,
    /// The STEP file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Make only these repairs [default: all]
    #[arg(long, value_name = "KIND,…", value_delimiter = ',', value_parser = kinds())]
    only: Vec<RepairKind>,
    /// How far apart two free edges may be and still be joined
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    #[arg(default_value_t = HealOptions::default().sew_mm)]
    sew: f64,
    /// A RON file of thresholds and severities
    #[arg(long, value_name = "P.ron")]
    profile: Option<PathBuf>,
    /// Say what would be done, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn kinds() -> impl TypedValueParser<Value = RepairKind> {
    let names = PossibleValuesParser::new(RepairKind::ALL.iter().map(|kind| kind.text()));
    names.try_map(|name| {
        RepairKind::ALL.iter().copied().find(|kind| kind.text() == name).ok_or("there is no such repair")
    })
}

#[derive(Serialize)]
struct Logged {
    kind: &'static str,
    entities: Vec<u64>,
    message: String,
    moved: f64,
    at: [f64; 3],
}

/// An error that is left.
#[derive(Serialize)]
struct Unrepaired {
    #[serde(flatten)]
    finding: Entry,
    reason: &'static str,
}

#[derive(Serialize)]
struct Summary {
    output: String,
    written: bool,
    repairs: Vec<Logged>,
    unrepaired: Vec<Unrepaired>,
    /// Of the file that was written.
    findings: Vec<Entry>,
    losses: Vec<String>,
}

pub(super) fn run(args: &HealArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let (HealArgs { file, output, .. }, profile) = (args, &check::profile(args.profile.as_deref())?);
    let format = ModelFormat::Ap242;
    if ModelFormat::from_path(output) != Some(format) {
        return Err(Failure::about(output, formats::must_end(formats::is_step)));
    }
    let mut wanted = HealOptions::default();
    wanted.sew_mm = args.sew;
    wanted.kinds.retain(|kind| args.only.is_empty() || args.only.contains(kind));
    let (repairs, encoded, review) = session::watched(|progress| {
        let source = Source::open(file, options, progress).map_err(|error| error.to_string())?;
        let healed = heal(source.model(), &wanted, profile, progress).map_err(|error| error.to_string())?;
        let request =
            Request { path: output, format, source: Some(&source), tolerance_mm: None, measured: true };
        let (encoded, _) = save::prepare(&healed.model, request, progress)?;
        // What is checked is the very text that is written, which states its own unit.
        let mut options = options.clone();
        options.unit = None;
        let written = Source::of_bytes(encoded.text().into(), output, &options, progress)
            .map_err(|error| error.to_string())?;
        let terms = Terms { profile, origin: Some(&written), against: None };
        let review = review::review(written.model(), terms, progress)?;
        Ok((healed.repairs, encoded, review))
    })
    .map_err(|cause: String| Failure::about(file, cause))?;
    output::note_losses(encoded.losses());
    if !args.dry_run {
        encoded.write().map_err(|error| Failure::unwritable(output, error))?;
    }

    let logged = repairs.into_iter().map(|repair| Logged {
        kind: repair.kind.text(),
        entities: repair.entities.iter().map(|id| id.0).collect(),
        message: repair.message,
        moved: repair.moved_mm,
        at: repair.at.to_array(),
    });
    let left = review.findings.iter().filter(|finding| finding.level == Level::Error).map(|finding| {
        let tried = |kind: RepairKind| {
            if wanted.kinds.contains(&kind) { kind.limit() } else { "that repair was not asked for" }
        };
        let reason = RepairKind::for_code(finding.code).map_or_else(|reason| reason, tried);
        Unrepaired { finding: finding.into(), reason }
    });
    let summary = Summary {
        output: output.display().to_string(),
        written: !args.dry_run,
        repairs: logged.collect(),
        unrepaired: left.collect(),
        findings: review.findings.iter().map(Entry::from).collect(),
        losses: encoded.losses().into(),
    };
    let tally = Tally::of(&review.findings);
    if args.json { output::print_json(&summary) } else { output::print(|out| text(out, &summary, tally)) }?;
    Ok(if summary.unrepaired.is_empty() { Outcome::Done } else { Outcome::DoneWithErrors })
}

fn text(out: &mut dyn Write, summary: &Summary, tally: Tally) -> io::Result<()> {
    for Logged { kind, message, moved, .. } in &summary.repairs {
        let distance = format!("moved {}", Unit::Millimetre.show(*moved));
        let moved = if *moved > 0.0 { &distance } else { "nothing moved" };
        writeln!(out, "{kind:10} {message}; {moved}")?;
    }
    for Unrepaired { finding, reason } in &summary.unrepaired {
        writeln!(out, "{:10} {} {}: {reason}", "left", finding.code, printable(&finding.message))?;
    }
    let ((verdict, counts), state) = (tally.verdict(), if summary.written { "" } else { " (not written)" });
    let repairs = counted(summary.repairs.len(), "repair", "repairs");
    writeln!(out, "{}{state}: {repairs}; {}, {counts}", summary.output, verdict.to_lowercase())
}
