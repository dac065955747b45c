//! The commands and their own arguments, as typed.

use std::path::PathBuf;

use clap::builder::Resettable;
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::flags::{
    CaseFlags, ChangedModelFlags, DrawnTableFlags, FigureFlags, GridFlags, ModelFlags, OutFlags,
    PlanFlags, Situation, TableFlags,
};
use super::values::{self, Ends, Pairs, Scales};
use crate::{Loss, Shard, ThresholdsQuestion, WorthKind};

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
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Command,
    /// Print one JSON document on stdout, and all else on stderr
    #[arg(long, global = true, display_order = 100)]
    pub(super) json: bool,
    /// Print all of a long answer, and not only the two screens that matter most
    #[arg(long, global = true, display_order = 100)]
    pub(super) full: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Write a starter model to fill in
    #[command(
        after_help = "Examples:\n  denovo init workshop.xlsx\n  denovo init workshop        (CSV files)\n  denovo init --from export.xlsx prices.csv"
    )]
    Init {
        /// A workbook if it ends in .xlsx, or else a folder of CSV files
        #[arg(
            default_value = "model.xlsx",
            default_value_if("from", clap::builder::ArgPredicate::IsPresent, "model.toml")
        )]
        path: PathBuf,
        /// Write a model.toml that reads these workbooks, CSV files or folders as they are
        #[arg(long, value_name = "EXPORT", num_args = 1..)]
        from: Vec<PathBuf>,
        /// The day on which the export was made, if not today
        #[arg(long, value_name = "DATE", requires = "from")]
        as_of: Option<String>,
    },
    /// Write out a bundled example, or list them
    #[command(after_help = "Example:\n  denovo example souvenirs")]
    Example(ExampleArguments),
    /// Read a model and list every problem in it, without solving
    #[command(after_help = "Example:\n  denovo check workshop.xlsx")]
    Check(ModelFlags),
    /// Find one plan: what to make and what to buy
    #[command(after_help = "Examples:
  denovo solve souvenirs --out plan.xlsx
  denovo solve souvenirs --method chebyshev --weights profit=0.7,stone=0.3
  denovo solve souvenirs --order profit=2%,stone --require \"units >= 10500\"")]
    Solve(SolveArguments),
    /// Show the best of each objective, and what it costs the others
    #[command(after_help = "Example:\n  denovo ideal souvenirs --budget 80000")]
    Ideal(CaseFlags),
    /// Find the budget that reaches every ideal at once, and the best design within yours
    #[command(after_help = "Example:\n  denovo metaoptimum machines")]
    Metaoptimum(MetaoptimumArguments),
    /// Set today's fixed resources against a portfolio designed for the same money
    #[command(after_help = "Example:\n  denovo compare suits --out zeleny.png")]
    Compare(CompareArguments),
    /// Price a plan of your own, list the rules it breaks and look for a better one
    #[command(after_help = "Example:\n  denovo evaluate souvenirs today.csv")]
    Evaluate(EvaluateArguments),
    /// Say what each limit is worth, and how far each price can move before the plan is wrong
    #[command(after_help = "Examples:
  denovo worth souvenirs
  denovo worth souvenirs --kinds budget,rules --weights profit=0.7,stone=0.3
  denovo worth souvenirs --step 100 --out worth.xlsx --out worth.png")]
    Worth(WorthArguments),
    /// Say what to commit to for several futures, and what hedging and a perfect forecast are worth
    #[command(after_help = "Example:\n  denovo risk heaters")]
    Risk(RiskArguments),
    /// Without weights: say which plans can be best, how often, and which is safest
    #[command(after_help = "Examples:
  denovo choose souvenirs
  denovo choose souvenirs --prefer \"profit >= 2 * units\" --rate stone=0.5:2")]
    Choose(ChooseArguments),
    /// Say what all nearly best plans share, and what doing without a machine or a supplier costs
    #[command(
        after_help = "Example:\n  denovo alternatives souvenirs --within profit=1%,stone=500"
    )]
    Alternatives(AlternativesArguments),
    /// Find the budgets from which each discount, machine and supplier pays
    #[command(after_help = "Example:\n  denovo thresholds souvenirs")]
    Thresholds(ThresholdsArguments),
    /// Find the Pareto front, whole or as a well-spread sample
    #[command(after_help = "Example:\n  denovo front souvenirs --max-points 50 --out front")]
    Front(FrontArguments),
    /// Solve a grid of scenarios, budgets and weights into Parquet tables
    #[command(after_help = "Example:
  denovo sweep souvenirs --budgets 74000:86000:2000 --weight-steps 20 --out run

Run the same command again to resume a sweep that was broken off.")]
    Sweep(SweepArguments),
    /// Write or submit a sweep as a Slurm job array with a merge job
    #[command(
        after_help = "Example:\n  denovo slurm souvenirs --shards 4 --out run --submit --sbatch=--time=30"
    )]
    Slurm(SlurmArguments),
    /// Join the shards of a sweep into one run folder
    #[command(after_help = "Example:\n  denovo merge part-1 part-2 --out run")]
    Merge(MergeArguments),
    /// Draw the figures and the page of a run folder, or of one plan
    #[command(after_help = "Examples:
  denovo report run
  denovo report run --size 1050 --pdf --no-titles
  denovo report souvenirs plan.xlsx --out plan")]
    Report(ReportArguments),
    /// Write the mixed-integer program as LP or MPS, for another solver
    #[command(
        after_help = "Example:\n  denovo export souvenirs --objective profit --out souvenirs.lp"
    )]
    Export(ExportArguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  denovo completions bash > ~/.local/share/bash-completion/completions/denovo"
    )]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct ExampleArguments {
    /// Its name, such as souvenirs [default: list them]
    pub(super) name: Option<String>,
    /// The folder to write [default: the example's name]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct SolveArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// Also write the plan and the purchase list to this .xlsx or .csv file, or its page to a .html
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// Also print the whole plan for this future
    #[arg(long, value_name = "ID")]
    pub(super) future: Option<String>,
    #[command(flatten)]
    pub(super) choice: PlanFlags,
}

#[derive(Args)]
pub(super) struct MetaoptimumArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// The weights of S in Shi's ratios, such as profit=2,quality=1 [default: equal]
    #[arg(long, value_name = "A=W,B=W", value_parser = values::weights)]
    pub(super) weights: Option<Pairs<f64>>,
}

#[derive(Args)]
#[command(mut_arg("out", |out| {
    out.help("Also find the front of each system, and write both to a .xlsx, .csv or .parquet file, or draw them to a .png, .svg or .pdf; may be repeated")
}))]
pub(super) struct CompareArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    #[command(flatten)]
    pub(super) tables: DrawnTableFlags,
}

#[derive(Args)]
pub(super) struct EvaluateArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// A CSV file or workbook with the columns product and quantity; add item and supplier for orders, and period
    pub(super) plan: PathBuf,
}

#[derive(Args)]
pub(super) struct WorthArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// The objective that worth is measured in [default: the first]
    #[arg(long, value_name = "ID")]
    pub(super) objective: Option<String>,
    /// Measure it in a weighted sum, such as profit=0.7,co2=0.3, to explain a compromise
    #[arg(long, value_name = "A=W,B=W", value_parser = values::weights, conflicts_with = "objective")]
    pub(super) weights: Option<Pairs<f64>>,
    /// What each objective is divided by before it is weighted: range, ideal, fixed, none, or numbers such as profit=1000,co2=5 [default: range]
    #[arg(long, value_parser = values::scales, requires = "weights")]
    pub(super) scale: Option<Scales>,
    /// Find only figures of these kinds
    #[arg(
        long,
        visible_alias = "kind",
        value_name = "A,B",
        value_delimiter = ','
    )]
    pub(super) kinds: Vec<WorthKind>,
    /// Find only the limits of these ids or patterns, such as budget,WC*
    #[arg(
        long,
        visible_alias = "limit",
        value_name = "A,B",
        value_delimiter = ','
    )]
    pub(super) limits: Vec<String>,
    /// Loosen each limit by this much, where there is no shadow price [default: 1% of it, and at least 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub(super) step: Option<f64>,
    /// Also write every row to a .xlsx, .csv or .parquet file, or a chart to a .png, .svg or .pdf; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) out: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) figure: FigureFlags,
}

#[derive(Args)]
pub(super) struct RiskArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// The objective that plans are judged by [default: the first]
    #[arg(long, value_name = "ID")]
    pub(super) objective: Option<String>,
    #[command(flatten)]
    pub(super) tables: TableFlags,
}

#[derive(Args)]
pub(super) struct ChooseArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// A rule on the weights, such as "profit >= 2 * co2"; may be repeated
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    pub(super) prefer: Vec<String>,
    /// What a unit of an objective is worth in the first, such as co2=20:80 or co2=20:; may be repeated
    #[arg(long, value_name = "A=LOW:HIGH", value_parser = values::rate)]
    pub(super) rate: Vec<(String, Ends)>,
    /// What each objective is divided by before it is weighted: range, ideal, fixed, none, or numbers such as profit=1000,co2=5 [default: range]
    #[arg(long, value_parser = values::scales)]
    pub(super) scale: Option<Scales>,
    #[command(flatten)]
    pub(super) tables: DrawnTableFlags,
}

#[derive(Args)]
#[command(mut_arg("only", |only| {
    let help = "Only the ranges and options of these ids, patterns or kinds: product, material, resource, supplier. \
        With --keep, the words orders, making and resources say what to hold";
    let only = only.requires(Resettable::Reset).value_parser(clap::value_parser!(String));
    only.help(help).help_heading(None).value_name("A,B")
}))]
pub(super) struct AlternativesArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// What each objective may lose, such as profit=1%,stone=500 [default: 1% of the one that is optimised]
    #[arg(long, value_name = "A=LOSS,B=LOSS", value_parser = values::within, allow_hyphen_values = true)]
    pub(super) within: Option<Pairs<Loss>>,
    /// How many unlike plans to look for [default: 3]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(super) count: Option<u16>,
    #[command(flatten)]
    pub(super) tables: DrawnTableFlags,
    #[command(flatten)]
    pub(super) choice: PlanFlags,
}

#[derive(Args)]
#[command(mut_arg("budget", |budget| budget.hide(true)))]
pub(super) struct ThresholdsArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// The objective that says which plan is better [default: the first]
    #[arg(long, value_name = "ID")]
    pub(super) objective: Option<String>,
    /// Look only between these budgets; either may be left out
    #[arg(long, value_name = "LOW:HIGH", value_parser = ThresholdsQuestion::parse_budgets, allow_hyphen_values = true)]
    pub(super) budgets: Option<Ends>,
    #[command(flatten)]
    pub(super) tables: TableFlags,
}

#[derive(Args)]
pub(super) struct FrontArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    #[command(flatten)]
    pub(super) destination: OutFlags,
    /// Find a front at each of these budgets: a comma list of amounts and of first:last:step
    #[arg(
        long,
        value_name = "LIST",
        conflicts_with = "budget",
        allow_hyphen_values = true
    )]
    pub(super) budgets: Option<String>,
    /// Find a front for each of these scenarios; `base` is the unchanged model
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        conflicts_with = "scenario"
    )]
    pub(super) scenarios: Vec<String>,
    /// Find every point of an integer model; a real workshop can have millions
    #[arg(long)]
    pub(super) all: bool,
    /// Stop at this many points, largest gap first [default: 200]
    #[arg(long, value_name = "N", conflicts_with = "all", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) max_points: Option<u32>,
}

#[derive(Args)]
pub(super) struct SweepArguments {
    #[command(flatten)]
    pub(super) grid: GridFlags,
    #[command(flatten)]
    pub(super) destination: OutFlags,
    /// Run only share I of N; `denovo merge` joins the shares
    #[arg(long, value_name = "I/N", value_parser = values::shard)]
    pub(super) shard: Option<Shard>,
    /// Print the size of the grid, and solve nothing
    #[arg(long)]
    pub(super) dry_run: bool,
}

#[derive(Args)]
pub(super) struct SlurmArguments {
    #[command(flatten)]
    pub(super) grid: GridFlags,
    /// How many tasks share the sweep
    #[arg(long, help_heading = "Slurm", value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) shards: u32,
    /// The run folder, on a file system that all nodes share [default: named after the model]
    #[arg(long, help_heading = "Slurm", value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Submit the jobs now; without it the scripts are only written
    #[arg(long, help_heading = "Slurm")]
    pub(super) submit: bool,
    /// An option for sbatch, such as --sbatch=--partition=short; may be repeated
    #[arg(
        long,
        help_heading = "Slurm",
        value_name = "OPTION",
        allow_hyphen_values = true
    )]
    pub(super) sbatch: Vec<String>,
}

#[derive(Args)]
pub(super) struct MergeArguments {
    /// The shards' run folders, or one folder that holds them all
    #[arg(required = true)]
    pub(super) shards: Vec<PathBuf>,
    /// The run folder to write
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// Replace the run that the folder holds; other files in it stay
    #[arg(long)]
    pub(super) overwrite: bool,
    /// Accept shards that were stopped early; the merged run is then marked unfinished
    #[arg(long)]
    pub(super) partial: bool,
}

#[derive(Args)]
#[command(mut_arg("model", |model| {
    model.index(1).value_name("DIR").help("A folder that `denovo sweep`, `front` or `merge` wrote, or the model of PLAN")
}))]
#[command(mut_arg("time_limit", |limit| {
    limit.help("The most time for the exact shares and thresholds [default: 5, or 0 if the run has unproven rows]")
}))]
#[command(mut_args(|flag| match flag.get_id().as_str() {
    "objectives" | "require" | "at_worst" | "after" | "keep" | "until" | "only" | "budget" | "scenario" | "decimal" | "encoding" => {
        flag.requires("plan").help_heading("For one plan")
    }
    _ => flag,
}))]
pub(super) struct ReportArguments {
    #[command(flatten)]
    pub(super) case: CaseFlags,
    /// One plan of that model, as `denovo solve --out` writes it and `evaluate` reads it
    #[arg(index = 2)]
    pub(super) plan: Option<PathBuf>,
    /// Where the figures and the page go [default: the run folder, or one named after the plan]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Also write each figure as SVG
    #[arg(long, help_heading = "Figures")]
    pub(super) svg: bool,
    /// Also write each figure as PDF
    #[arg(long, help_heading = "Figures")]
    pub(super) pdf: bool,
    #[command(flatten)]
    pub(super) figure: FigureFlags,
}

#[derive(Args)]
pub(super) struct ExportArguments {
    #[command(flatten)]
    pub(super) problem: ChangedModelFlags,
    #[command(flatten)]
    pub(super) situation: Situation,
    /// The objective to optimise [default: the first]
    #[arg(long, value_name = "ID")]
    pub(super) objective: Option<String>,
    /// The .lp or .mps file to write [default: stdout]
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// The format [default: by the extension of --out, or else lp]
    #[arg(long)]
    pub(super) format: Option<FormatName>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum FormatName {
    /// CPLEX LP
    Lp,
    /// Free MPS, where a maximised objective is negated
    Mps,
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
