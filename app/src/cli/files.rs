//! Keeping a command's outputs off its inputs and off each other, before any work is done.

use std::path::PathBuf;

use clap::ArgMatches;
use planish_exchange::same_file;

use super::output::Failure;

/// The arguments of any command that name what it reads.
const INPUTS: [&str; 4] = ["file", "files", "against", "profile"];

/// The arguments of any command that name what it writes.
const OUTPUTS: [&str; 3] = ["output", "report", "deviations"];

fn paths(arguments: &ArgMatches, names: &[&str]) -> Vec<PathBuf> {
    names.iter().filter_map(|name| arguments.try_get_many(name).ok()?).flatten().cloned().collect()
}

/// The files that a command will write. Reading guards those that the inputs refer to.
pub(super) fn outputs(matches: &ArgMatches) -> Result<Vec<PathBuf>, Failure> {
    let Some((command, arguments)) = matches.subcommand() else { return Ok(Vec::new()) };
    let outputs = paths(arguments, &OUTPUTS);
    // A conversion may replace its input, if nothing is lost by that.
    let inputs = if command == "convert" { Vec::new() } else { paths(arguments, &INPUTS) };
    for (index, output) in outputs.iter().enumerate() {
        if inputs.iter().any(|input| same_file(input, output)) {
            return Err(Failure::about(output, "this is the input; choose another name"));
        }
        if outputs[..index].iter().any(|earlier| same_file(earlier, output)) {
            let cause = "two outputs have this name, and one would replace the other";
            return Err(Failure::about(output, cause));
        }
    }
    Ok(outputs)
}

#[cfg(test)]
mod tests {
    use std::any::TypeId;

    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_argument_that_names_a_file_is_an_input_or_an_output() {
        for command in crate::cli::Cli::command().get_subcommands() {
            for argument in command.get_arguments() {
                let name = argument.get_id().as_str();
                let is_path = argument.get_value_parser().type_id() == TypeId::of::<PathBuf>();
                let is_known = INPUTS.contains(&name) || OUTPUTS.contains(&name) || name == "folder";
                assert!(is_known || !is_path, "{} --{name}", command.get_name());
            }
        }
    }
}
