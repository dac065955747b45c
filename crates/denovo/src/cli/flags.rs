//! The flags that several commands share, and what they are in the library's terms.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};
use denovo_model::size::MAX_THREADS;

use super::values::{self, Pairs, Scales, amount};
use crate::{
    Case, Choice, Decimal, Destination, Error, Grid, Keep, KeptKind, Loss, MethodName, Options,
    ReportOptions, Workbench,
};

/// A model, and how to read its files.
#[derive(Args)]
pub(super) struct ModelFlags {
    /// A .toml, .json, .xlsx or .ods file, or a folder of CSV tables
    pub(super) model: PathBuf,
    /// The decimal mark, where a file leaves it open
    #[arg(long, help_heading = "Reading files", value_name = "MARK")]
    pub(super) decimal: Option<Mark>,
    /// The code page of text files that are not Unicode, such as windows-1250
    #[arg(long, help_heading = "Reading files", value_name = "NAME")]
    pub(super) encoding: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// A model with the changes that hold for one run.
#[derive(Args)]
pub(super) struct ChangedModelFlags {
    #[command(flatten)]
    pub(super) source: ModelFlags,
    /// Keep only these objectives. They stay in the order of the model
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(super) objectives: Vec<String>,
    /// Add a rule, such as "units >= 15000"; may be repeated. It holds in each period: for a total, see --at-worst
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    pub(super) require: Vec<String>,
    /// Allow no plan that is worse than this over the whole horizon, such as co2=3000,profit=60000
    #[arg(long, value_name = "A=VALUE,B=VALUE", value_parser = values::targets)]
    at_worst: Option<Pairs<f64>>,
    /// Start from this earlier plan's stock, backlog, resources and orders in transit
    #[arg(long, help_heading = "Planning again", value_name = "PLAN")]
    after: Option<PathBuf>,
    /// Hold what this earlier plan makes, orders, acquires and releases, and choose the rest
    #[arg(long, help_heading = "Planning again", value_name = "PLAN")]
    keep: Option<PathBuf>,
    /// Hold it only up to and including this period
    #[arg(
        long,
        help_heading = "Planning again",
        value_name = "PERIOD",
        requires = "keep"
    )]
    until: Option<String>,
    /// Hold only these decisions
    #[arg(
        long,
        help_heading = "Planning again",
        value_name = "KIND",
        value_delimiter = ',',
        requires = "keep",
        value_parser = PossibleValuesParser::new(KeptKind::value_variants().iter().filter_map(KeptKind::to_possible_value))
    )]
    only: Vec<String>,
}

/// One scenario at one budget.
#[derive(Args)]
pub(super) struct Situation {
    /// The most to spend [default: the model's budget]
    #[arg(long, value_name = "AMOUNT", value_parser = amount, allow_negative_numbers = true)]
    pub(super) budget: Option<f64>,
    /// Apply this scenario of the model, or plan for this future alone
    #[arg(long, value_name = "ID")]
    pub(super) scenario: Option<String>,
}

/// How long and how hard to solve.
#[derive(Args)]
pub(super) struct EffortFlags {
    /// How many threads work at once [default: one per core]
    #[arg(long, help_heading = "Solving", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS as i64))]
    pub(super) threads: Option<u16>,
    /// Stop the whole command after this long, and keep what was found [default: the model's, or none]
    #[arg(long, help_heading = "Solving", value_name = "SECONDS", value_parser = amount, allow_negative_numbers = true)]
    pub(super) time_limit: Option<f64>,
    /// Accept a plan this close to the bound, such as 1e-4; it is then `feasible`, not `optimal` [default: the model's, or 0]
    #[arg(long, help_heading = "Solving", value_parser = amount, allow_negative_numbers = true)]
    pub(super) gap: Option<f64>,
    /// Write to stderr what each step of each search took, and what it gained in the plan and in the bound
    #[arg(long, help_heading = "Solving")]
    pub(super) trace: bool,
    /// Leave out these steps of the search
    #[arg(long, help_heading = "Solving", value_name = "STEP,STEP", value_delimiter = ',', hide_possible_values = true, value_parser = clap::builder::PossibleValuesParser::new(denovo_milp::step_names()))]
    pub(super) skip_steps: Vec<String>,
}

/// All that a command needs to solve one scenario at one budget.
#[derive(Args)]
pub(super) struct CaseFlags {
    #[command(flatten)]
    pub(super) problem: ChangedModelFlags,
    #[command(flatten)]
    pub(super) situation: Situation,
    #[command(flatten)]
    pub(super) effort: EffortFlags,
}

/// Where a run goes.
#[derive(Args)]
pub(super) struct OutFlags {
    /// The run folder [default: named after the model and the command]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Replace the run that the folder holds; other files in it stay
    #[arg(long)]
    pub(super) overwrite: bool,
}

/// What a sweep solves, here or on a cluster. What is not given comes from the model's sweep settings.
#[derive(Args)]
pub(super) struct GridFlags {
    #[command(flatten)]
    pub(super) problem: ChangedModelFlags,
    /// first:last:step with the last included, or a comma list [default: the model's]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    budgets: Option<String>,
    /// Try all weights that are multiples of 1/N and sum to 1 [default: the model's, or 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    weight_steps: Option<u32>,
    /// Take the weight vectors from a CSV file with a column per objective
    #[arg(long, value_name = "FILE", conflicts_with = "weight_steps")]
    weights_file: Option<PathBuf>,
    /// The scenarios to run; `base` is the unchanged model [default: the model's, or all]
    #[arg(long, alias = "scenario", value_name = "A,B", value_delimiter = ',')]
    scenarios: Vec<String>,
    /// Solve every row, even those that follow from others
    #[arg(long)]
    no_reuse: bool,
    /// Also find what each limit is worth, for each budget's best plan in the first objective
    #[arg(long)]
    worth: bool,
    #[command(flatten)]
    choice: ChoiceFlags,
    #[command(flatten)]
    pub(super) effort: EffortFlags,
}

/// How one plan is chosen.
#[derive(Args)]
pub(super) struct PlanFlags {
    /// Optimise this objective, and break ties by the others [default: the first]
    #[arg(long, help_heading = "Method", value_name = "ID")]
    #[arg(conflicts_with_all = ["weights", "method", "order", "targets"])]
    objective: Option<String>,
    /// Weigh the objectives, such as profit=0.7,units=0.3; one left out has weight 0 [default: equal]
    #[arg(long, help_heading = "Method", value_name = "A=W,B=W", value_parser = values::weights)]
    weights: Option<Pairs<f64>>,
    #[command(flatten)]
    choice: ChoiceFlags,
}

/// Where an answer's tables go.
#[derive(Args)]
pub(super) struct TableFlags {
    /// Also write the tables to a .xlsx file, or to a .csv or .parquet file each; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) out: Vec<PathBuf>,
}

/// The same, for an answer that has a figure too.
#[derive(Args)]
pub(super) struct DrawnTableFlags {
    /// Also write the tables to a .xlsx file, or to a .csv or .parquet file each, or the figure to a .png, .svg or .pdf; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) out: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) figure: FigureFlags,
}

/// How figures look.
#[derive(Args)]
pub(super) struct FigureFlags {
    /// The width of a figure in pixels, such as 1050 for one column, and perhaps its height; text keeps its size [default: 2000]
    #[arg(long, help_heading = "Figures", value_name = "WIDTH[xHEIGHT]", value_parser = values::size)]
    size: Option<values::Size>,
    /// Leave out the titles, as for a paper
    #[arg(long, help_heading = "Figures")]
    no_titles: bool,
}

impl FigureFlags {
    pub(super) fn options(&self) -> Result<ReportOptions, Error> {
        let mut options = ReportOptions::default();
        options.width = self.size.map(|size| size.0);
        options.size = options.width.zip(self.size.and_then(|size| size.1));
        options.omits_titles = self.no_titles;
        options.check()?;
        Ok(options)
    }
}

#[derive(Args)]
pub(super) struct ChoiceFlags {
    /// How to choose among the plans that no other beats
    #[arg(long, help_heading = "Method")]
    method: Option<MethodName>,
    /// What each objective is divided by before it is weighted: range, ideal, fixed, none, or numbers such as profit=1000,co2=5 [default: range]
    #[arg(long, value_parser = values::scales, help_heading = "Method")]
    scale: Option<Scales>,
    /// For lexicographic: objectives by priority, each with an allowed loss, such as profit=2%,units=100,stone
    #[arg(long, help_heading = "Method", value_name = "A=LOSS,B", value_parser = values::order)]
    order: Option<Pairs<Loss>>,
    /// For goal and reference: the values to reach, such as profit=300000,stone=60000
    #[arg(long, help_heading = "Method", value_name = "A=VALUE,B=VALUE")]
    #[arg(value_parser = values::targets, conflicts_with = "order")]
    targets: Option<Pairs<f64>>,
}

impl ModelFlags {
    pub(super) fn load(&self) -> Result<Workbench, Error> {
        Workbench::load(&self.model, &self.options())
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.encoding = self.encoding.clone();
        options.decimal = self.decimal.map(|mark| match mark {
            Mark::Point => Decimal::Point,
            Mark::Comma => Decimal::Comma,
        });
        options
    }

    /// The run folder for `command`, unless the user names one.
    pub(super) fn run_folder(&self, out: Option<&PathBuf>, command: &str) -> PathBuf {
        let stem = self.model.file_stem();
        let stem = stem.map_or("model".into(), |stem| stem.to_string_lossy());
        out.cloned()
            .unwrap_or_else(|| format!("{stem}-{command}").into())
    }
}

impl ChangedModelFlags {
    /// The model, with the flags that hold in every scenario and at every budget.
    pub(super) fn load(&self) -> Result<Workbench, Error> {
        let mut workbench = self.source.load()?;
        if let Some(plan) = &self.after {
            workbench = workbench.after(plan)?;
        }
        if let Some(plan) = self.keep.clone() {
            workbench = workbench.keeping(&Keep {
                plan,
                until: self.until.clone(),
                only: self
                    .only
                    .iter()
                    .filter_map(|word| word.parse().ok())
                    .collect(),
            })?;
        }
        match &self.at_worst {
            Some(bounds) => workbench.at_worst(bounds),
            None => Ok(workbench),
        }
    }

    /// The words of `--only` that do not say what to keep.
    pub(super) fn subjects(&self) -> Vec<String> {
        let is_subject = |word: &&String| self.keep.is_none() || word.parse::<KeptKind>().is_err();
        self.only.iter().filter(is_subject).cloned().collect()
    }

    pub(super) fn case(&self, situation: &Situation) -> Case {
        Case {
            future: None,
            objectives: self.objectives.clone(),
            require: self.require.clone(),
            scenario: situation.scenario.clone(),
            budget: situation.budget,
        }
    }
}

impl OutFlags {
    pub(super) fn destination(&self, source: &ModelFlags, command: &str) -> Destination {
        Destination {
            out: source.run_folder(self.out.as_ref(), command),
            overwrite: self.overwrite,
        }
    }
}

impl PlanFlags {
    pub(super) fn choice(&self) -> Choice {
        Choice {
            objective: self.objective.clone(),
            weights: self.weights.clone(),
            ..self.choice.choice()
        }
    }
}

impl ChoiceFlags {
    pub(super) fn choice(&self) -> Choice {
        let (scale, scales) = self.scale.clone().unwrap_or_default();
        Choice {
            method: self.method,
            scale,
            scales,
            order: self.order.clone(),
            targets: self.targets.clone(),
            ..Choice::default()
        }
    }
}

impl GridFlags {
    pub(super) fn grid(&self) -> Result<Grid, Error> {
        Ok(Grid {
            objectives: self.problem.objectives.clone(),
            require: self.problem.require.clone(),
            scenarios: self.scenarios.clone(),
            budgets: (self.budgets.as_deref().map(Grid::parse_budgets)).transpose()?,
            weight_steps: self.weight_steps,
            weights_file: self.weights_file.clone(),
            choice: self.choice.choice(),
            no_reuse: self.no_reuse,
            worth: self.worth,
            ..Grid::default()
        })
    }
}
