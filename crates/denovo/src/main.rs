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

use crate::answer::{Answer, Exit, Refusal};
use crate::args::Cli;

fn main() -> ExitCode {
    let started = Instant::now();
    let matches = Cli::command()
        .try_get_matches()
        .unwrap_or_else(|error| refuse_usage(&error));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let answer = commands::run(&cli.command, &matches, started).unwrap_or_else(|refusal| {
        text::complain(&refusal.message);
        Answer {
            json: refusal.json,
            text: String::new(),
            exit: refusal.exit,
        }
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

/// clap explains on stderr. A script that asked for JSON still gets its document.
fn refuse_usage(error: &clap::Error) -> ! {
    if error.use_stderr() && std::env::args_os().any(|word| word == "--json") {
        let _ = writeln!(
            std::io::stdout(),
            "{:#}",
            Refusal::usage(error.to_string().trim()).json
        );
    }
    error.exit()
}
