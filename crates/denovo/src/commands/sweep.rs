//! `denovo sweep` and `denovo merge`

use std::collections::BTreeMap;
use std::path::PathBuf;

use denovo_criteria::{Method, collapse_of_design};
use denovo_model::{BASE_SCENARIO, Model};
use denovo_run::{Proof, Run, Shard};
use denovo_sweep::{Done, Job, Sweep, Weights, parse_budgets};
use serde::Serialize;

use crate::answer::path_text;
use crate::choice::{Choice, MethodName, ScaleName, named, scales};
use crate::effort::Effort;
use crate::error::{Error, amount};
use crate::workbench::Workbench;

/// What a sweep solves. What is left out comes from the model's sweep settings.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Grid {
    /// Keep only these objectives. They stay in the order of the model.
    pub objectives: Vec<String>,
    /// Further rules, such as `units >= 15000`.
    pub require: Vec<String>,
    /// The scenarios to run; `base` is the unchanged model.
    pub scenarios: Vec<String>,
    /// The budgets, in any order.
    pub budgets: Option<Vec<f64>>,
    /// Try all weights that are multiples of one over this, and sum to 1.
    pub weight_steps: Option<u32>,
    /// Or take the weight vectors from a CSV file with a column per objective.
    pub weights_file: Option<PathBuf>,
    /// The method and its options. A sweep varies the weights, so it takes no `weights` or `objective` here.
    pub choice: Choice,
    /// Solve every row, even those that follow from others.
    pub no_reuse: bool,
    /// Also find what the limits are worth to the best plan in the first objective, at each scenario and budget.
    pub worth: bool,
    /// Run only this share of the rows.
    pub shard: Option<Shard>,
}

/// Where a run goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Destination {
    /// The run folder. If it holds the same run, unfinished, that run goes on.
    pub out: PathBuf,
    /// Replace the run that the folder holds; other files in it stay.
    pub overwrite: bool,
}

impl Destination {
    /// A folder in which nothing is replaced.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            overwrite: false,
        }
    }
}

/// How large a sweep would be.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GridSize {
    /// How many rows it makes: those of the shard, if there is one.
    pub rows: usize,
    solves: usize,
    /// How many scenarios the whole grid has.
    pub scenarios: usize,
    /// How many budgets.
    pub budgets: usize,
    /// How many weight vectors.
    pub weights: usize,
    /// What was doubtful in the model's files.
    pub warnings: Vec<String>,
    /// What the model guesses or leaves out.
    pub assumptions: Vec<String>,
    #[serde(skip)]
    pub(crate) is_share: bool,
}

/// A stored sweep.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SweepAnswer {
    /// How many rows it has.
    pub rows: usize,
    /// How many solves this call made; for a merge, all that the shards made.
    pub solves: usize,
    /// How many distinct plans it has.
    pub plans: usize,
    /// How many rows follow by proof from others.
    pub reused: usize,
    /// How many rows have a proof or a gap that was checked apart from the solver.
    pub checked: usize,
    /// How many rows have each status.
    pub statuses: BTreeMap<&'static str, usize>,
    /// It got to its end. Otherwise the same call goes on with it.
    pub finished: bool,
    /// The run folder.
    #[serde(serialize_with = "path_text")]
    pub out: PathBuf,
    /// What was doubtful in the model's files.
    pub warnings: Vec<String>,
    /// What the model guesses or leaves out.
    pub assumptions: Vec<String>,
    /// All that the folder holds.
    #[serde(skip)]
    pub run: Run,
}

/// The sweep settings of a model that are text until a command reads them.
pub(super) struct Defaults {
    budgets: Option<Vec<f64>>,
    method: Option<MethodName>,
    scale: Option<ScaleName>,
}

impl Defaults {
    pub(super) fn of(model: &Model) -> Result<Self, Error> {
        let settings = model.spec().sweep.clone().unwrap_or_default();
        let budgets = settings.budgets.as_deref().map(parse_budgets).transpose();
        let method = (settings.method).map(|name| named("the model's `sweep.method`", &name));
        let scale = (settings.scale).map(|name| named("the model's `sweep.scale`", &name));
        Ok(Self {
            budgets: budgets.map_err(|fault| Error::usage(format!("the model's sweep {fault}")))?,
            method: method.transpose()?,
            scale: scale.transpose()?,
        })
    }
}

impl Grid {
    /// Reads budgets as `--budgets` takes them: a comma list of amounts and of `first:last:step`.
    pub fn parse_budgets(text: &str) -> Result<Vec<f64>, Error> {
        Ok(parse_budgets(text)?)
    }
}

impl Workbench {
    /// Solves a grid of scenarios, budgets and weights, or goes on with one that was broken off.
    pub fn sweep(
        &self,
        grid: &Grid,
        destination: &Destination,
        effort: &Effort,
    ) -> Result<SweepAnswer, Error> {
        let (model, sweep) = self.resolve_grid(grid)?;
        let rows = sweep.rows(&model)?;
        let done = self.store(&model, destination, Some(rows), effort, |job| {
            sweep.run(&model, job)
        })?;
        let mut warnings = self.warnings_for(self.objectives_of(grid));
        if sweep.method == Method::Design {
            warnings.extend(done.run.cells.iter().find_map(|cell| {
                let design = &done.run.plans[cell.rows.first()?.plan?];
                collapse_of_design(&model, &cell.ideal, &cell.nadir, &design.values)
            }));
        }
        Ok(SweepAnswer {
            warnings,
            assumptions: self.assumptions(),
            ..stored(done.run, done.solves, destination)
        })
    }

    /// The size of a grid, without solving.
    pub fn grid_size(&self, grid: &Grid) -> Result<GridSize, Error> {
        let (model, sweep) = self.resolve_grid(grid)?;
        let [scenarios, budgets, weights] = sweep.size(&model)?;
        Ok(GridSize {
            rows: sweep.rows(&model)?,
            solves: 0,
            scenarios,
            budgets,
            weights,
            warnings: self.warnings_for(self.objectives_of(grid)),
            assumptions: self.assumptions(),
            is_share: grid.shard.is_some(),
        })
    }

    /// Refuses a folder that holds another run, as [`Workbench::sweep`] would. It writes nothing.
    pub(crate) fn check_folder(
        &self,
        grid: &Grid,
        destination: &Destination,
        effort: &Effort,
    ) -> Result<(), Error> {
        let (model, sweep) = self.resolve_grid(grid)?;
        sweep.size(&model)?;
        Ok(sweep.check_folder(&model, effort.gap_for(&model), &destination.out)?)
    }

    fn objectives_of<'a>(&'a self, grid: &'a Grid) -> &'a [String] {
        match &self.model.spec().sweep {
            Some(usual) if grid.objectives.is_empty() => &usual.objectives,
            _ => &grid.objectives,
        }
    }

    fn resolve_grid(&self, grid: &Grid) -> Result<(Model, Sweep), Error> {
        let (choice, defaults) = (&grid.choice, Defaults::of(&self.model)?);
        if choice.weights.is_some() || choice.objective.is_some() {
            return Err(Error::usage(
                "a sweep varies the weights; give weight steps or a weights file",
            ));
        } else if grid.weight_steps.is_some() && grid.weights_file.is_some() {
            return Err(Error::usage(
                "give weight steps or a weights file, not both",
            ));
        }
        let settings = self.model.spec().sweep.clone().unwrap_or_default();
        let model = self.narrowed(self.objectives_of(grid), &grid.require)?;
        let mut sweep = Sweep::new(&model);
        if let Some(budgets) = grid.budgets.as_ref().or(defaults.budgets.as_ref()) {
            sweep.budgets = rising(budgets)?;
        }
        if let Some(file) = &grid.weights_file {
            sweep.weights = Weights::List(denovo_input::read_weights(file, &model, &self.options)?);
        } else if let Some(steps) = grid.weight_steps.or(settings.weight_steps) {
            sweep.weights = Weights::Steps(steps);
        }
        let what_ifs = model.spec().scenarios.iter().filter(|s| s.chance.is_none());
        let all = what_ifs.map(|s| s.id.clone());
        let mut named = [grid.scenarios.clone(), settings.scenarios].into_iter();
        sweep.scenarios = (named.find(|ids| !ids.is_empty()))
            .unwrap_or_else(|| [BASE_SCENARIO.into()].into_iter().chain(all).collect());
        sweep.method = choice.method(&model, defaults.method.unwrap_or(MethodName::Weighted))?;
        let usual = defaults.scale.filter(|_| choice.scales.is_none());
        (sweep.scale, sweep.scales) =
            scales(choice.scale.or(usual), choice.scales.as_deref(), &model)?;
        (sweep.reuse, sweep.shard) = (!grid.no_reuse, grid.shard);
        sweep.worth = grid.worth;
        Ok((model, sweep))
    }

    /// Gives `work` the job that writes a run folder. `total` is how many rows there will be, if that is known.
    pub(super) fn store(
        &self,
        model: &Model,
        destination: &Destination,
        total: Option<usize>,
        effort: &Effort,
        work: impl FnOnce(&Job) -> Result<Done, denovo_sweep::Error> + Send,
    ) -> Result<Done, Error> {
        effort.run(model, |solver| {
            let monitor = &effort.monitor;
            monitor.update(|done| (done.count, done.total) = (Some(0), total));
            let progress = |more| monitor.update(|done| *done.count.get_or_insert(0) += more);
            let mut job = Job::new(solver, &destination.out);
            (job.gap, job.overwrite) = (effort.gap_for(model), destination.overwrite);
            (job.progress, job.warnings) = (&progress, self.warnings());
            Ok(work(&job)?)
        })
    }
}

/// Joins the shards of a sweep. A folder of shard folders stands for them all. `partial` accepts unfinished ones.
pub fn merge(
    shards: &[PathBuf],
    destination: &Destination,
    partial: bool,
) -> Result<SweepAnswer, Error> {
    let run = denovo_sweep::merge(shards, &destination.out, destination.overwrite, partial)?;
    let solves = run.manifest.solves;
    Ok(stored(run, solves, destination))
}

pub(super) fn rising(budgets: &[f64]) -> Result<Vec<f64>, Error> {
    if budgets.is_empty() {
        return Err(Error::usage(
            "the list of budgets is empty; give one or more",
        ));
    }
    let checked = budgets.iter().map(|&budget| amount("a budget", budget));
    let mut budgets = checked.collect::<Result<Vec<_>, _>>()?;
    budgets.sort_by(f64::total_cmp);
    budgets.dedup();
    Ok(budgets)
}

fn stored(run: Run, solves: usize, destination: &Destination) -> SweepAnswer {
    let (mut statuses, mut reused, mut checked) = (BTreeMap::new(), 0, 0);
    for row in run.cells.iter().flat_map(|cell| &cell.rows) {
        *statuses.entry(row.status.name()).or_insert(0) += 1;
        reused += usize::from(row.proof.is_some_and(|proof| proof != Proof::Solved));
        checked += usize::from(row.checked);
    }
    SweepAnswer {
        rows: run.row_count(),
        solves,
        plans: run.plans.len(),
        reused,
        checked,
        statuses,
        finished: run.manifest.finished,
        out: destination.out.clone(),
        warnings: run.manifest.warnings.clone(),
        assumptions: run.manifest.model.assumptions.clone(),
        run,
    }
}
