//! `planish convert`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use planish_exchange::{Format, ModelFormat, ReadOptions, Source, read_file, same_file};
use serde::Serialize;

use super::mesh::positive;
use super::output::{self, Failure, Outcome, Problems};
use super::{formats, session};
use crate::save::{self, Request};

#[derive(clap::Args)]
pub(super) struct ConvertArgs {
    #[arg(help = formats::any_model())]
    file: PathBuf,
    #[arg(short, long, value_name = "OUT", help = formats::to_write(Format::saves_models))]
    output: PathBuf,
    /// Write STEP from the model alone, keeping no record of the source
    #[arg(long)]
    rebuild: bool,
    /// The protocol of a STEP file
    #[arg(long, value_enum, ignore_case = true)]
    schema: Option<Schema>,
    /// For a lightweight model: the greatest distance between a surface and its triangles
    /// [default: about 1/4000 of the model's size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// List what would be lost, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Schema {
    /// The default, unless the output replaces the input
    Ap242,
    Ap214,
    Ap203,
    /// That of the source
    Keep,
}

#[derive(Serialize)]
struct Summary<'a> {
    output: String,
    written: bool,
    bytes: usize,
    source_bytes: usize,
    /// For a lightweight model: the time to read it and have its triangles, and the same for the source.
    load_seconds: Option<f64>,
    source_load_seconds: Option<f64>,
    losses: &'a [String],
    problems: &'a Problems<'a>,
}

pub(super) fn run(args: &ConvertArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let ConvertArgs { file, output, .. } = args;
    let format = match (ModelFormat::from_path(output), args.schema) {
        (Some(format), Some(_)) if !formats::is_step(format.format()) => {
            return Err(Failure::about(output, "--schema is only for STEP"));
        }
        (Some(format), _) => format,
        (None, _) => {
            let advice = formats::must_end(Format::saves_models) + "; `planish mesh` writes meshes";
            return Err(Failure::about(output, advice));
        }
    };
    let in_place = same_file(file, output);
    let (source, (encoded, unmeshed)) = session::watched(|progress| {
        let source: &Source =
            Box::leak(Box::new(Source::open(file, options, progress).map_err(|e| Failure::about(file, e))?));
        let format = match args.schema {
            Some(Schema::Ap214) => ModelFormat::Ap214,
            Some(Schema::Ap203) => ModelFormat::Ap203,
            Some(Schema::Keep) => ModelFormat::keeping(source),
            None if in_place && formats::is_step(format.format()) => ModelFormat::keeping(source),
            Some(Schema::Ap242) | None => format,
        };
        let tolerance_mm = args.tolerance;
        let request = Request { path: output, format, source: Some(source), tolerance_mm, measured: true };
        let prepared = save::prepare_with(source.model(), request, args.rebuild, progress);
        Ok((source, prepared.map_err(|error| Failure::about(file, error))?))
    })?;
    let problems = Problems::new(source.model().problems.iter().chain(&unmeshed));
    let outcome = problems.report(file);
    let losses = encoded.losses();
    output::note_losses(losses);
    if in_place && !losses.is_empty() {
        let cause = "this is the input, and would lose what is noted above; choose another name";
        return Err(Failure::about(output, cause));
    }

    let timed = format.is_lightweight() && !args.dry_run;
    let source_load_seconds = timed.then(|| load_seconds(file, args.tolerance, options)).flatten();
    if !args.dry_run {
        encoded.write().map_err(|error| Failure::unwritable(output, error))?;
    }
    let summary = Summary {
        output: output.display().to_string(),
        written: !args.dry_run,
        bytes: encoded.text().len(),
        source_bytes: source.bytes().len(),
        load_seconds: timed.then(|| load_seconds(output, args.tolerance, &ReadOptions::default())).flatten(),
        source_load_seconds,
        losses,
        problems: &problems,
    };
    if args.json { output::print_json(&summary) } else { output::print(|out| report(out, &summary)) }?;
    Ok(outcome)
}

/// How long it takes from a file to its triangles.
fn load_seconds(file: &std::path::Path, tolerance_mm: Option<f64>, options: &ReadOptions) -> Option<f64> {
    file.is_file().then_some(())?;
    session::watched(|progress| {
        let started = Instant::now();
        let model = read_file(file, options, progress).ok()?;
        let fineness = save::mesh_options(&model, tolerance_mm);
        let _mesh = planish_tessellate::tessellate(&model, &fineness, progress).ok()?;
        Some(started.elapsed().as_secs_f64())
    })
}

fn report(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    let Summary { output, bytes, source_bytes, .. } = summary;
    let share = 100.0 * *bytes as f64 / *source_bytes as f64;
    let verb = if summary.written { "" } else { "not written; it would have " };
    write!(out, "{output}: {verb}{bytes} bytes, {share:.0}% of the source's {source_bytes}")?;
    if let Some((output, source)) = summary.load_seconds.zip(summary.source_load_seconds) {
        write!(out, "; loads in {:.1} ms, the source in {:.1} ms", output * 1e3, source * 1e3)?;
    }
    writeln!(out)
}
