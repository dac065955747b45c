//! The `denovo` command line: arguments, tables, progress and exit codes. It does no mathematics.

mod answer;
mod args;
mod choice;
mod commands;
mod json;
mod plan_text;
mod solving;
mod text;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, FromArgMatches};

use crate::answer::{Answer, Exit};
use crate::args::Cli;

fn main() -> ExitCode {
    let started = Instant::now();
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let answer = commands::run(&cli.command, &matches, started).unwrap_or_else(|refusal| {
        text::complain(&refusal.message);
        Answer { json: refusal.json, text: String::new(), exit: refusal.exit }
    });
    let printed = match cli.json {
        true => writeln!(std::io::stdout(), "{:#}", answer.json),
        false => write!(anstream::stdout(), "{}", answer.text),
    };
    let exit = match printed {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            text::complain(&format!("cannot write the answer: {error}"));
            Exit::Failure
        }
        _ if solving::was_interrupted() => Exit::Interrupted,
        _ => answer.exit,
    };
    ExitCode::from(exit as u8)
}
