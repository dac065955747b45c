//! `denovo sweep`

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use denovo_criteria::Method;
use denovo_model::{BASE_SCENARIO, Model, Status};
use denovo_run::{Proof, Run, Shard};
use denovo_sweep::{Sweep, Weights, parse_budgets};
use serde_json::json;

use crate::answer::{Answer, Exit, Refusal, Reply};
use crate::args::{Destination, Effort, Problem};
use crate::choice::{Choice, MethodName, ScaleName, setting};
use crate::text::{Text, count, quoted};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    grid: Grid,
    #[command(flatten)]
    destination: Destination,
    /// Run only share I of N; `denovo merge` joins the shares
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Print the size of the grid, and solve nothing
    #[arg(long)]
    dry_run: bool,
}

/// What a sweep solves, here or on a cluster. What is not given comes from the model's sweep settings.
#[derive(Args)]
pub(super) struct Grid {
    #[command(flatten)]
    pub(super) problem: Problem,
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
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    pub(super) effort: Effort,
}

/// The sweep settings of a model that are text until a command reads them.
pub(super) struct Defaults {
    budgets: Option<Vec<f64>>,
    method: Option<MethodName>,
    scale: Option<ScaleName>,
}

impl Defaults {
    pub(super) fn of(model: &Model) -> Result<Self, Refusal> {
        let settings = model.spec().sweep.clone().unwrap_or_default();
        let budgets = settings.budgets.as_deref().map(parse_budgets).transpose();
        Ok(Self {
            budgets: budgets
                .map_err(|fault| Refusal::usage(format!("the model's sweep {fault}")))?,
            method: setting("method", settings.method.as_ref())?,
            scale: setting("scale", settings.scale.as_ref())?,
        })
    }
}

impl Grid {
    pub(super) fn resolve(&self) -> Result<(Model, Sweep), Refusal> {
        let mut model = self.problem.source.load()?.model;
        let (defaults, settings) = (
            Defaults::of(&model)?,
            model.spec().sweep.clone().unwrap_or_default(),
        );
        if self.problem.objectives.is_empty() {
            model = model.with_objectives(&settings.objectives)?;
        }
        let model = self.problem.narrow(model)?;
        let mut sweep = Sweep::new(&model);
        if let Some(budgets) = self
            .budgets
            .as_deref()
            .map(parse_budgets)
            .transpose()?
            .or(defaults.budgets)
        {
            sweep.budgets = budgets;
        }
        if let Some(file) = &self.weights_file {
            sweep.weights = Weights::List(denovo_input::read_weights(
                file,
                &model,
                &self.problem.source.options(),
            )?);
        } else if let Some(steps) = self.weight_steps.or(settings.weight_steps) {
            sweep.weights = Weights::Steps(steps);
        }
        let all = [BASE_SCENARIO.into()]
            .into_iter()
            .chain(model.spec().scenarios.iter().map(|s| s.id.clone()));
        let named = [self.scenarios.clone(), settings.scenarios]
            .into_iter()
            .find(|ids| !ids.is_empty());
        sweep.scenarios = named.unwrap_or_else(|| all.collect());
        sweep.method = self
            .choice
            .method(&model, defaults.method.unwrap_or(MethodName::Weighted))?;
        sweep.scale = self
            .choice
            .scale
            .or(defaults.scale)
            .map(Into::into)
            .unwrap_or_default();
        sweep.reuse = !self.no_reuse;
        Ok((model, sweep))
    }
}

fn shard(text: &str) -> Result<Shard, String> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    parts
        .map(|(index, count)| Shard::new(index, count))
        .ok_or_else(|| "write I/N, such as 2/8".into())
}

pub(super) fn run(arguments: &Arguments, started: Instant) -> Reply {
    let Arguments {
        grid, destination, ..
    } = arguments;
    let (model, mut sweep) = grid.resolve()?;
    sweep.shard = arguments.shard;
    let rows = sweep.rows(&model)?;
    if arguments.dry_run {
        let [scenarios, budgets, weights] = sweep.size(&model)?;
        let sizes = [
            count(scenarios, "scenario"),
            count(budgets, "budget"),
            count(weights, "weight vector"),
        ];
        let share = if sweep.shard.is_some() {
            "a share of "
        } else {
            ""
        };
        let json = json!({"rows": rows, "solves": 0, "scenarios": scenarios, "budgets": budgets, "weights": weights});
        return Ok(Answer::new(
            json,
            format!("{}: {share}{}.\n", count(rows, "row"), sizes.join(" x ")),
        ));
    }
    let name = sweep.shard.map_or("sweep".into(), |shard| {
        format!("sweep-{}-of-{}", shard.index, shard.count)
    });
    let out = grid
        .problem
        .source
        .run_folder(destination.out.as_ref(), &name);
    let done = grid
        .effort
        .job(started, (destination, &out), Some(rows), |job| {
            sweep.run(&model, job)
        })?;
    Ok(summary(&done.run, done.solves, &out))
}

/// What a stored sweep holds. `solves` were made by this command.
pub(super) fn summary(run: &Run, solves: usize, out: &Path) -> Answer {
    let rows = || run.cells.iter().flat_map(|cell| &cell.rows);
    let mut statuses = BTreeMap::new();
    rows().for_each(|row| *statuses.entry(row.status.name()).or_insert(0) += 1);
    let reused = rows()
        .filter(|row| row.proof.is_some_and(|proof| proof != Proof::Solved))
        .count();

    let mut text = Text::default();
    let (all_rows, plans) = (
        count(run.row_count(), "row"),
        count(run.plans.len(), "distinct plan"),
    );
    text.line(format!(
        "{all_rows} and {plans}, from {}.",
        count(run.manifest.solves, "solve")
    ));
    if solves < run.manifest.solves {
        text.line(format!(
            "{} came from earlier work.",
            count(run.manifest.solves - solves, "solve")
        ));
    }
    for (&status, &many) in &statuses {
        let example =
            rows().find(|row| row.status.name() == status && row.status != Status::Optimal);
        let why = example
            .and_then(|row| row.reason.as_deref())
            .map(|reason| format!(": {reason}"));
        let by_proof = format!(
            ", {} of them by proof from other rows",
            denovo_model::format::number(reused as f64)
        );
        let remark = why.or((status == Status::Optimal.name() && reused > 0).then_some(by_proof));
        text.line(format!(
            " {} {status}{}",
            count(many, "row"),
            remark.unwrap_or_default()
        ));
    }
    let most_plans = run.cells.iter().map(|cell| {
        cell.rows
            .iter()
            .filter_map(|row| row.plan)
            .collect::<HashSet<_>>()
            .len()
    });
    let (most_plans, weights) = (
        most_plans.max().unwrap_or(0),
        run.row_count() / run.cells.len().max(1),
    );
    if run.method == Method::Weighted.name() && most_plans > 1 && weights > 10 * most_plans {
        text.line(format!(
            "Weighted sums reach only extreme plans, here at most {most_plans} per budget. \
            For the balanced ones between them, use --method chebyshev or `denovo front`."
        ));
    }
    next_step(&mut text, run, out);

    let json = json!({
        "rows": run.row_count(),
        "solves": solves,
        "plans": run.plans.len(),
        "reused": reused,
        "statuses": statuses,
        "finished": run.manifest.finished,
        "out": out.to_string_lossy(),
    });
    let exit = match run.manifest.finished {
        _ if run.has_failed_rows() => Exit::Failure,
        false if run.plans.is_empty() => Exit::NoPlan,
        _ => Exit::Answer,
    };
    Answer {
        exit,
        ..Answer::new(json, text)
    }
}

pub(super) fn next_step(text: &mut Text, run: &Run, out: &Path) {
    let step = match (run.manifest.finished, run.manifest.shard) {
        (false, _) => "It is not finished: run the same command again to go on.".into(),
        (true, Some(_)) => "Next: join it to the other shards with `denovo merge`.".into(),
        (true, None) => format!("Next: denovo report {}", quoted(out)),
    };
    text.line(format!("\nThe run is in {}. {step}", out.display()));
}
