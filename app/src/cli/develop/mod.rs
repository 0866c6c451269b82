//! `planish develop`: verdicts, approximations and the two design tools.

mod approximation;
mod design;
mod run;
mod verdicts;

use std::path::Path;

use planish_exchange::{ModelFormat, ReadOptions, Source};
use planish_flatten::PatternFormat;

pub(super) use self::run::DevelopArgs;
use self::run::{Run, Target};
use super::output::{Failure, Outcome};
use super::session;

pub(super) fn run(args: &DevelopArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let DevelopArgs { file, design, .. } = args;
    let target = args.output.as_deref().map(|output| target(args, output)).transpose()?;
    let source = session::watched(|progress| Source::open(file, options, progress))
        .map_err(|error| Failure::about(file, error))?;
    let run = Run { args, source: Box::leak(Box::new(source)) };
    match (target, design.strip) {
        (None, _) => verdicts::run(&run),
        (Some(target), Some(ids)) => design::strip(&run, ids, target),
        (Some(Target::Step(output)), None) if design.relax => design::relax(&run, output),
        (Some(target), None) => approximation::run(&run, target),
    }
}

fn target<'a>(args: &DevelopArgs, output: &'a Path) -> Result<Target<'a>, Failure> {
    match PatternFormat::from_path(output) {
        _ if ModelFormat::from_path(output) == Some(ModelFormat::Ap242) => Ok(Target::Step(output)),
        _ if args.design.relax || args.add => {
            Err(Failure::about(output, "with --relax or --add, the name must end in .step or .stp"))
        }
        Some(format) => Ok(Target::Flat(output, format)),
        None => Err(Failure::about(output, "the name must end in .dxf, .svg, .pdf, .obj, .step or .stp")),
    }
}
