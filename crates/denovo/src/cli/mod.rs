//! The command line. It turns words into calls of the library, and answers into output and an exit code.

mod args;
mod flags;
mod invocation;
mod progress;
mod reply;
mod signals;
mod slurm;
mod values;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use clap::{CommandFactory, FromArgMatches};
use serde_json::json;

use self::args::Cli;
use self::invocation::Invocation;
use self::reply::{Exit, Reply, complain};
use crate::Error;

/// Runs the command in `words`, whose first is the program's name, and returns its exit code.
///
/// `program` is the words that start this program again, for the jobs of a cluster.
pub fn main(program: &[OsString], words: Vec<OsString>) -> u8 {
    let mut invocation = Invocation::new(program);
    let parsed = Cli::command().try_get_matches_from(&words);
    let parsed = parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => return explain_usage(&error, &words) as u8,
    };
    invocation.is_full = cli.full;
    let run = AssertUnwindSafe(|| invocation.run(&cli.command, &matches));
    let fault = |_| Err(Error::system("denovo ran into a fault of its own"));
    let reply = catch_unwind(run).unwrap_or_else(fault);
    let reply = reply.unwrap_or_else(|error| invocation.refuse(&error));
    let exit = match print(&reply, cli.json) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            complain(format!("cannot write the answer: {error}"));
            Exit::Failure
        }
        _ if invocation.was_interrupted() => Exit::Interrupted,
        _ => reply.exit,
    };
    #[cfg(unix)]
    if denovo_milp::has_left_a_run_behind() {
        drop(std::io::Write::flush(&mut std::io::stdout()));
        // SAFETY: every file is closed by now. An ordinary exit would pull HiGHS's data from under its run.
        unsafe { libc::_exit(exit as i32) };
    }
    exit as u8
}

/// Styles are dropped in a pipe and under `NO_COLOR`.
fn print(reply: &Reply, as_json: bool) -> std::io::Result<()> {
    match as_json {
        true => std::io::stdout().write_all(format!("{:#}\n", reply.json).as_bytes()),
        false => anstream::stdout().write_all(reply.text.as_bytes()),
    }?;
    std::io::stdout().flush()
}

/// clap explains. A script that asked for JSON still gets its document.
fn explain_usage(error: &clap::Error, words: &[OsString]) -> Exit {
    let _ = error.print();
    if !error.use_stderr() {
        return Exit::Answer;
    } else if words.iter().any(|word| word == "--json") {
        let refusal = json!(Error::usage(error.to_string().trim()));
        let _ = print(&Reply::new(refusal, ""), true);
    }
    Exit::BadInput
}
