//! The `denovo` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    let program = std::env::current_exe().unwrap_or_else(|_| "denovo".into());
    ExitCode::from(denovo::cli::main(
        &[program.into()],
        std::env::args_os().collect(),
    ))
}
