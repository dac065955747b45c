//! The commands, and the arguments that several of them share, as typed.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::commands::{
    evaluate, example, export, front, merge, metaoptimum, report, slurm, solve, sweep,
};

/// Multi-criteria De Novo programming: what to make and what to buy, under a budget.
#[derive(Parser)]
#[command(
    name = "denovo",
    version,
    after_help = "Example:
  denovo example souvenirs
  denovo solve souvenirs
  denovo sweep souvenirs --out run
  denovo report run

Exit codes: 0 an answer, 1 a failure, 2 bad input, 3 no plan, 130 interrupted."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print one JSON document on stdout, and all else on stderr
    #[arg(long, global = true, display_order = 100)]
    pub(crate) json: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Write a starter model to fill in
    #[command(
        after_help = "Examples:\n  denovo init workshop.xlsx\n  denovo init workshop        (CSV files)"
    )]
    Init {
        /// A workbook if it ends in .xlsx, or else a folder of CSV files
        #[arg(default_value = "model.xlsx")]
        path: PathBuf,
    },
    /// Write out a bundled example, or list them
    #[command(after_help = "Example:\n  denovo example souvenirs")]
    Example(example::Arguments),
    /// Read a model and list every problem in it, without solving
    #[command(after_help = "Example:\n  denovo check workshop.xlsx")]
    Check(Source),
    /// Find one plan: what to make and what to buy
    #[command(after_help = "Examples:
  denovo solve souvenirs --out plan.xlsx
  denovo solve souvenirs --method chebyshev --weights profit=0.7,stone=0.3
  denovo solve souvenirs --order profit=2%,stone --require \"units >= 10500\"")]
    Solve(solve::Arguments),
    /// Show the best of each objective, and what it costs the others
    #[command(after_help = "Example:\n  denovo ideal souvenirs --budget 80000")]
    Ideal(Case),
    /// Find the budget that reaches every ideal at once, and the best design within yours
    #[command(after_help = "Example:\n  denovo metaoptimum machines")]
    Metaoptimum(metaoptimum::Arguments),
    /// Set today's fixed resources against a portfolio designed for the same money
    #[command(after_help = "Example:\n  denovo compare suits")]
    Compare(Case),
    /// Price a plan of your own, list the rules it breaks and look for a better one
    #[command(after_help = "Example:\n  denovo evaluate souvenirs today.csv")]
    Evaluate(evaluate::Arguments),
    /// Find the Pareto front, whole or as a well-spread sample
    #[command(after_help = "Example:\n  denovo front souvenirs --max-points 50 --out front")]
    Front(front::Arguments),
    /// Solve a grid of scenarios, budgets and weights into Parquet tables
    #[command(after_help = "Example:
  denovo sweep souvenirs --budgets 74000:86000:2000 --weight-steps 20 --out run

Run the same command again to resume a sweep that was broken off.")]
    Sweep(sweep::Arguments),
    /// Write or submit a sweep as a Slurm job array with a merge job
    #[command(
        after_help = "Example:\n  denovo slurm souvenirs --shards 4 --out run --submit --sbatch=--time=30"
    )]
    Slurm(slurm::Arguments),
    /// Join the shards of a sweep into one run folder
    #[command(after_help = "Example:\n  denovo merge part-1 part-2 --out run")]
    Merge(merge::Arguments),
    /// Draw the figures and the page of a run folder, without solving
    #[command(after_help = "Example:\n  denovo report run --svg")]
    Report(report::Arguments),
    /// Write the mixed-integer program as LP or MPS, for another solver
    #[command(
        after_help = "Example:\n  denovo export souvenirs --objective profit --out souvenirs.lp"
    )]
    Export(export::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  denovo completions bash > ~/.local/share/bash-completion/completions/denovo"
    )]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

/// A model, and how to read its files.
#[derive(Args)]
pub(crate) struct Source {
    /// A .toml, .json, .xlsx or .ods file, or a folder of CSV tables
    pub(crate) model: PathBuf,
    /// The decimal mark, where a file leaves it open
    #[arg(long, help_heading = "Reading files", value_name = "MARK")]
    pub(crate) decimal: Option<Decimal>,
    /// The code page of text files that are not Unicode, such as windows-1250
    #[arg(long, help_heading = "Reading files", value_name = "NAME")]
    pub(crate) encoding: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

/// A model with the changes that hold for one run.
#[derive(Args)]
pub(crate) struct Problem {
    #[command(flatten)]
    pub(crate) source: Source,
    /// Keep only these objectives
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(crate) objectives: Vec<String>,
    /// Add a rule for this run, such as "units >= 15000"; may be repeated
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    pub(crate) require: Vec<String>,
}

/// One scenario at one budget.
#[derive(Args)]
pub(crate) struct Situation {
    /// The most to spend [default: the model's budget]
    #[arg(long, value_name = "AMOUNT", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) budget: Option<f64>,
    /// Apply this scenario of the model
    #[arg(long, value_name = "ID", default_value = denovo_model::BASE_SCENARIO)]
    pub(crate) scenario: String,
}

/// How long and how hard to solve.
#[derive(Args)]
pub(crate) struct Effort {
    /// How many solves run at once [default: one per core]
    #[arg(long, help_heading = "Solving", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Stop the whole command after this long, and keep what was found
    #[arg(long, help_heading = "Solving", value_name = "SECONDS", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<f64>,
    /// Accept a plan this close to the bound, such as 1e-4; it is then `feasible`, not `optimal`
    #[arg(long, help_heading = "Solving", default_value_t = 0.0, value_parser = amount, allow_negative_numbers = true)]
    pub(crate) gap: f64,
}

/// All that a command needs to solve one scenario at one budget.
#[derive(Args)]
pub(crate) struct Case {
    #[command(flatten)]
    pub(crate) problem: Problem,
    #[command(flatten)]
    pub(crate) situation: Situation,
    #[command(flatten)]
    pub(crate) effort: Effort,
}

/// Where a run goes.
#[derive(Args)]
pub(crate) struct Destination {
    /// The run folder [default: named after the model and the command]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Replace the run that the folder holds; other files in it stay
    #[arg(long)]
    pub(crate) overwrite: bool,
}

pub(crate) fn amount(text: &str) -> Result<f64, String> {
    let amount = text
        .trim()
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|amount| (0.0..=1e14).contains(amount));
    amount.map(f64::abs).ok_or_else(|| {
        "write a number from 0 to 1e14, with a decimal point and no separators".into()
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_is_well_formed_and_has_an_example() {
        super::Cli::command().debug_assert();
        for command in super::Cli::command().get_subcommands() {
            let example = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            assert!(
                example.contains(&format!("denovo {}", command.get_name())),
                "{}",
                command.get_name()
            );
        }
    }
}
