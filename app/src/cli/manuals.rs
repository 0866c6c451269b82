//! `planish completions` and `planish manual`: what an installation puts beside the program.

use std::path::PathBuf;

use clap::Command;

use super::output::{self, Failure, Outcome};

#[derive(clap::Args)]
pub(super) struct CompletionsArgs {
    /// The shell that is to read them
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
pub(super) struct ManualArgs {
    /// Where the pages go, such as ~/.local/share/man/man1
    folder: PathBuf,
}

pub(super) fn completions(args: &CompletionsArgs, mut program: Command) -> Result<Outcome, Failure> {
    // The generator panics if it cannot write, as into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "planish", &mut script);
    output::print(|out| out.write_all(&script)).map(|()| Outcome::Done)
}

pub(super) fn manual(ManualArgs { folder }: &ManualArgs, program: Command) -> Result<Outcome, Failure> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(program, folder))
        .map_err(|error| Failure::about(folder, format!("the pages cannot be written: {error}")))?;
    Ok(Outcome::Done)
}
