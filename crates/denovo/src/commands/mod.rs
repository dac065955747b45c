//! One file per command.

mod check;
mod compare;
pub(crate) mod evaluate;
pub(crate) mod example;
pub(crate) mod export;
pub(crate) mod front;
mod ideal;
pub(crate) mod merge;
pub(crate) mod metaoptimum;
pub(crate) mod report;
pub(crate) mod slurm;
pub(crate) mod solve;
pub(crate) mod sweep;

use std::path::Path;
use std::time::Instant;

use clap::{ArgMatches, CommandFactory};
use serde_json::json;

use crate::answer::{Answer, Reply};
use crate::args::{Cli, Command};
use crate::text::quoted;

pub(crate) fn run(command: &Command, matches: &ArgMatches, started: Instant) -> Reply {
    match command {
        Command::Init { path } => Ok(model_written(&denovo_input::write_starter(path)?)),
        Command::Example(arguments) => example::run(arguments),
        Command::Check(source) => check::run(source),
        Command::Solve(arguments) => arguments
            .case
            .study(started, |study| solve::run(arguments, &study)),
        Command::Ideal(case) => case.study(started, |study| Ok(ideal::run(&study))),
        Command::Metaoptimum(arguments) => arguments
            .case
            .study(started, |study| metaoptimum::run(arguments, &study)),
        Command::Compare(case) => case.study(started, |study| compare::run(&study)),
        Command::Evaluate(arguments) => arguments
            .case
            .study(started, |study| evaluate::run(arguments, &study)),
        Command::Front(arguments) => front::run(arguments, started),
        Command::Sweep(arguments) => sweep::run(arguments, started),
        Command::Slurm(arguments) => slurm::run(
            arguments,
            matches.subcommand_matches("slurm").unwrap_or(matches),
        ),
        Command::Merge(arguments) => merge::run(arguments),
        Command::Report(arguments) => report::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "denovo", &mut script);
            let script = String::from_utf8_lossy(&script);
            Ok(Answer::new(json!({"script": script}), script))
        }
    }
}

fn model_written(model: &Path) -> Answer {
    let text = format!(
        "Wrote {}. Next: denovo solve {}\n",
        model.display(),
        quoted(model)
    );
    Answer::new(json!({"model": model.to_string_lossy()}), text)
}
