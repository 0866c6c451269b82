//! The command line. docs/command-line.md is its contract.

mod check;
mod convert;
mod develop;
mod files;
mod fit;
mod flatten;
mod formats;
mod heal;
mod info;
mod info_pmi;
mod manuals;
mod mesh;
mod mesh_comparison;
mod output;
mod pattern;
mod records;
mod render;
mod render_looks;
mod session;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use planish_exchange::{LengthUnit, ReadOptions, TextEncoding};

use self::output::{Failure, Outcome};

/// A viewer and editor for CAD models.
///
/// Without a command, Planish opens the files in its window. Lengths are millimetres and angles degrees,
/// whatever the file uses.
#[derive(Parser)]
#[command(
    name = "planish",
    version,
    override_usage = "planish [OPTIONS] [FILE]...\n       planish <COMMAND> [OPTIONS] <FILE>",
    after_help = "Exit status: 0 done; 1 done, with errors to report; 2 nothing done."
)]
struct Cli {
    /// Models to open in the window
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The encoding of names in the file, such as windows-1251 or gb18030 [default: detected]
    #[arg(long, global = true, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<TextEncoding>,
    /// The unit of a file that states none, or states it wrongly: mm, cm, m, in or ft
    #[arg(long, global = true, value_name = "UNIT", help_heading = "Reading")]
    unit: Option<LengthUnit>,
    /// Let the model refer to files in this folder too, and look for them there; may be repeated
    #[arg(long, global = true, value_name = "FOLDER", value_parser = folder, help_heading = "Reading")]
    allow_folder: Vec<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Print a model's header, unit, tree, counts, size, area, volume and PMI
    Info(info::InfoArgs),
    #[command(about = formats::about_mesh())]
    Mesh(mesh::MeshArgs),
    /// Draw a model as the window would, into a PNG file; needs no display
    Render(render::RenderArgs),
    #[command(about = formats::about_convert())]
    Convert(convert::ConvertArgs),
    /// Find and measure defects, and compare with a source
    Check(check::CheckArgs),
    /// Repair a model, and say what was done and what is left
    Heal(heal::HealArgs),
    /// Lay faces or sheet metal flat, as DXF, SVG, PDF or OBJ
    Flatten(Box<flatten::FlattenArgs>),
    /// Say how developable each face is, or replace faces by strips and cones that unroll
    Develop(Box<develop::DevelopArgs>),
    /// Fit a curve or a surface to points, or join faces smoothly
    Fit(Box<fit::FitArgs>),
    /// Print a STEP file's header, entities, approvals and related data, or single records
    Records(records::RecordsArgs),
    /// Print a script that completes these commands in a shell
    Completions(manuals::CompletionsArgs),
    /// Write the manual pages into a folder
    Manual(manuals::ManualArgs),
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}

/// Runs the program on its arguments.
pub fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    crate::interrupt::tidy_up_on_signals();
    let mut options = ReadOptions::default();
    options.encoding = cli.encoding;
    options.unit = cli.unit;
    options.allowed_folders = cli.allow_folder;
    options.skip_pmi =
        matches!(cli.command, Some(Command::Mesh(_) | Command::Render(_) | Command::Flatten(_)));
    let json = matches
        .subcommand()
        .is_some_and(|(_, arguments)| matches!(arguments.try_get_one("json"), Ok(Some(true))));
    let outcome = files::outputs(&matches).and_then(|outputs| {
        options.outputs = outputs;
        run(cli.command, cli.files, options)
    });
    output::conclude(outcome, json)
}

fn run(command: Option<Command>, files: Vec<PathBuf>, options: ReadOptions) -> Result<Outcome, Failure> {
    match command {
        Some(_) if !files.is_empty() => Err(Failure::new("the command must come before the file")),
        Some(Command::Info(args)) => info::run(&args, &options),
        Some(Command::Mesh(args)) => mesh::run(&args, &options),
        Some(Command::Render(args)) => render::run(&args, &options),
        Some(Command::Convert(args)) => convert::run(&args, &options),
        Some(Command::Check(args)) => check::run(&args, &options),
        Some(Command::Heal(args)) => heal::run(&args, &options),
        Some(Command::Develop(args)) => develop::run(&args, &options),
        Some(Command::Flatten(args)) => flatten::run(&args, &options),
        Some(Command::Fit(args)) => fit::run(&args, &options),
        Some(Command::Records(args)) => records::run(&args, &options),
        Some(Command::Completions(args)) => manuals::completions(&args, Cli::command()),
        Some(Command::Manual(args)) => manuals::manual(&args, Cli::command()),
        None => open_window(files, options),
    }
}

fn open_window(files: Vec<PathBuf>, options: ReadOptions) -> Result<Outcome, Failure> {
    let is_word = |path: &&PathBuf| path.to_str().is_some_and(|text| text.chars().all(char::is_alphabetic));
    if let Some(word) = files.first().filter(is_word).filter(|word| !word.exists()) {
        return Err(Failure::about(word, "there is no such command or file; see `planish --help`"));
    }
    crate::window::run(files, options).map_err(Failure::new)?;
    Ok(Outcome::Done)
}
