//! The grid of a sweep: scenarios times budgets times weight vectors.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use std::time::Duration;

use denovo_criteria::{Method, Payoff, Scale, Study, Timed};
use denovo_milp::solver_version;
use denovo_model::format::number;
use denovo_model::{BASE_SCENARIO, Model, Status};
use denovo_run::{Folder, Kind, Manifest, Run, Shard};
use serde_json::json;

use crate::context::{ScenarioCells, Stages};
use crate::recorded::Recorded;
use crate::shard::share;
use crate::time_share::TimeShare;
use crate::worth::{SHARE_BEFORE_WORTH, add_worth};
use crate::{Done, Error, Job, Weights};

/// The most rows that a sweep may have.
pub const MAX_ROWS: usize = denovo_model::size::MAX_SWEEP_ROWS;

/// What it takes to close and write the rows after a stop, for each objective and each further number of a row.
const TIME_TO_STORE: Duration = Duration::from_nanos(200);
const NUMBERS_IN_A_ROW: usize = 6;
/// The share of a time limit for the table that fixed scales are taken from.
const ANCHOR_SHARE: f64 = 0.15;

/// What to sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The ids of the scenarios.
    pub scenarios: Vec<String>,
    /// Rising budgets. With none, the rows have no budget.
    pub budgets: Vec<f64>,
    /// Not read by a method that takes no weights.
    pub weights: Weights,
    /// How each row's plan is chosen.
    pub method: Method,
    /// What objectives are divided by before they are weighted.
    pub scale: Scale,
    /// For [`Scale::Given`]: a number above 0 for each objective.
    pub scales: Vec<f64>,
    /// Settle rows by proof from other rows, where one exists.
    pub reuse: bool,
    /// Run only this share of the rows.
    pub shard: Option<Shard>,
    /// Also find what the limits are worth to the best plan in the first objective, at each scenario and budget.
    pub worth: bool,
}

impl Sweep {
    /// Weighted sums in tenths, for the base scenario at the model's own budget.
    pub fn new(model: &Model) -> Self {
        Self {
            scenarios: vec![BASE_SCENARIO.into()],
            budgets: model.spec().budget.into_iter().collect(),
            weights: Weights::Steps(10),
            method: Method::Weighted,
            scale: Scale::Range,
            scales: Vec::new(),
            reuse: true,
            shard: None,
            worth: false,
        }
    }

    /// How many scenarios, budgets and weight vectors the whole grid has. Refuses one that cannot be run.
    pub fn size(&self, model: &Model) -> Result<[usize; 3], Error> {
        let objectives = model.objectives().len();
        let weights = self.weights_tried(objectives);
        let size = [
            self.scenarios.len() as f64,
            self.budgets.len().max(1) as f64,
            weights.count(objectives),
        ];
        let rows: f64 = size.iter().product();
        self.method.check(model, &vec![1.0; objectives])?;
        let is_valid = |vector: &Vec<f64>| self.method.check(model, vector).is_ok();
        let is_repeated = |(index, id): (usize, &String)| self.scenarios[..index].contains(id);
        let fault = if rows > MAX_ROWS as f64 {
            let [rows, scenarios, budgets, weights, most] =
                [rows, size[0], size[1], size[2], MAX_ROWS as f64].map(number);
            format!(
                "this grid has {rows} rows ({scenarios} scenarios x {budgets} budgets x {weights} weight vectors), \
                and the limit is {most}; take fewer weight steps, budgets or objectives"
            )
        } else if rows == 0.0 || weights == Weights::Steps(0) {
            "a sweep needs at least one scenario, and one weight step or vector".into()
        } else if matches!(&weights, Weights::List(vectors) if !vectors.iter().all(is_valid)) {
            "each weight vector needs a weight per objective, none negative and not all zero".into()
        } else if self.scale == Scale::Given
            && !(self.scales.len() == objectives && self.scales.iter().all(|&scale| scale > 0.0))
        {
            "given scales need a number above 0 for each objective".into()
        } else if !self
            .budgets
            .iter()
            .all(|budget| (0.0..f64::INFINITY).contains(budget))
        {
            "each budget must be finite and not negative".into()
        } else if !self.budgets.is_sorted_by(|a, b| a < b)
            || self.scenarios.iter().enumerate().any(is_repeated)
        {
            "name each scenario once, and each budget once in rising order".into()
        } else if self.shard.is_some_and(|Shard { index, count, .. }| {
            index == 0 || index > count || count as f64 > rows
        }) {
            format!(
                "a shard is I/N with I from 1 to N, and N at most the {} rows",
                number(rows)
            )
        } else {
            self.scenarios
                .iter()
                .try_for_each(|id| model.scenario(id).map(drop))?;
            return Ok(size.map(|count| count as usize));
        };
        Err(Error::Refused(fault))
    }

    /// How many rows [`Sweep::run`] makes: those of the shard, if there is one.
    pub fn rows(&self, model: &Model) -> Result<usize, Error> {
        let [scenarios, budgets, weights] = self.size(model)?;
        let (cells, weights) = share(self.shard, scenarios * budgets, weights);
        Ok(cells.len() * weights.len())
    }

    /// Runs the sweep, or goes on with one that was broken off.
    pub fn run(&self, model: &Model, job: &Job) -> Result<Done, Error> {
        let [scenario_count, budget_count, weight_count] = self.size(model)?;
        let (cells, positions) = share(self.shard, scenario_count * budget_count, weight_count);
        let objectives = model.objectives().len();
        let vectors = self
            .weights_tried(objectives)
            .vectors(objectives, positions.clone());
        let models = self
            .scenarios
            .iter()
            .map(|id| model.scenario(id))
            .collect::<Result<Vec<_>, _>>()?;
        let budgets: Vec<_> = (0..budget_count)
            .map(|index| self.budgets.get(index).copied())
            .collect();
        let own_budget = model.spec().budget.unwrap_or(f64::MAX);
        let distance = |budget: &f64| (budget - own_budget).abs();
        let marked_budget = self
            .budgets
            .iter()
            .copied()
            .rev()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));

        // Of the shards that share a cell, the first finds its worth.
        let finds_worth = self.worth && positions.start == 0;
        let numbers = cells.len() * positions.len() * (objectives + NUMBERS_IN_A_ROW);
        let whole_time = &TimeShare::leaving(job.solver, TIME_TO_STORE.mul_f64(numbers as f64));
        let for_rows = TimeShare::new(
            whole_time,
            if finds_worth { SHARE_BEFORE_WORTH } else { 1.0 },
        );
        let job = &Job {
            solver: &for_rows,
            warnings: job.warnings.clone(),
            ..*job
        };
        let anchor = self.anchor(&models[0], job)?;
        let fixed = anchor.as_ref().map_or(&self.scales, |table| &table.scales);
        job.run(self.manifest(model, job.gap), |journal, run| {
            let mut series = Vec::new();
            for (index, (model, scenario)) in models.iter().zip(&self.scenarios).enumerate() {
                let within =
                    |cell: usize| cell.saturating_sub(index * budget_count).min(budget_count);
                series.push(ScenarioCells {
                    solver: Recorded::new(journal, job.solver, scenario, model).with_scales(fixed),
                    budgets: &budgets[within(cells.start)..within(cells.end)],
                });
            }
            // A row is settled again when its payoff table improves.
            let (told, rows) = (AtomicUsize::new(0), cells.len() * positions.len());
            let progress = |more: usize| {
                (job.progress)(more.min(rows.saturating_sub(told.fetch_add(more, Relaxed))));
            };
            let stages = Stages {
                sweep: self,
                job,
                journal,
                series: &series,
                vectors: &vectors,
                marked_budget: (positions.start == 0).then_some(marked_budget),
                progress: &progress,
            };
            stages.run(run);
            if let Some(anchor) = anchor.as_ref().filter(|anchor| !anchor.is_proven()) {
                doubt_scales(run);
                journal
                    .was_cut_short
                    .fetch_or(anchor.rows.iter().any(|row| row.is_cut_short), Relaxed);
            }
            if finds_worth {
                let ids = self.scenarios.iter().map(String::as_str);
                add_worth(
                    run,
                    &ids.zip(&models).collect::<Vec<_>>(),
                    whole_time,
                    journal,
                );
            }
        })
    }

    /// Refuses a folder that holds another run, as [`Sweep::run`] would. It writes nothing.
    #[doc(hidden)]
    pub fn check_folder(&self, model: &Model, gap: f64, out: &Path) -> Result<(), Error> {
        self.size(model)?;
        Ok(Folder::same_run(out, &self.manifest(model, gap)).map(drop)?)
    }

    /// The payoff table that fixed scales are taken from. Every shard finds it, whichever cells it has.
    fn anchor(&self, first: &Model, job: &Job) -> Result<Option<Payoff>, Error> {
        let is_stored =
            !job.overwrite && Manifest::open(job.out).is_ok_and(|stored| stored.finished);
        let has_scales = !matches!(self.method, Method::Lexicographic(_) | Method::Design);
        if self.scale != Scale::Fixed || is_stored || !has_scales {
            return Ok(None);
        }
        let study = Study::new(first, job.solver).at(self.budgets.last().copied());
        study.with_share(ANCHOR_SHARE).payoff().map(Some).map_err(|none| {
            Error::Refused(format!(
                "fixed scales are the ranges of the scenario {} at the largest budget, and there are none ({}: {}); \
                give the scales as numbers",
                self.scenarios[0],
                none.status,
                none.reason.as_deref().unwrap_or_default()
            ))
        })
    }

    fn weights_tried(&self, objectives: usize) -> Weights {
        if self.method.takes_weights() {
            self.weights.clone()
        } else {
            Weights::List(vec![self.method.even_weights(objectives)])
        }
    }

    fn manifest(&self, model: &Model, gap: f64) -> Manifest {
        let id = |k: usize| model.objectives()[k].id.as_str();
        let mut settings = json!({
            "method": self.method.name(), "scale": self.scale.name(), "scenarios": self.scenarios,
            "budgets": self.budgets, "weight_steps": null, "weights": null, "reuse": self.reuse, "gap": gap,
        });
        if self.scale == Scale::Given {
            settings["scales"] = self
                .scales
                .iter()
                .enumerate()
                .map(|(k, scale)| (id(k), *scale))
                .collect();
        }
        if self.worth {
            settings["worth"] = true.into();
        }
        match &self.weights {
            _ if !self.method.takes_weights() => {}
            Weights::Steps(steps) => settings["weight_steps"] = json!(steps),
            Weights::List(vectors) => settings["weights"] = json!(vectors),
        }
        match &self.method {
            Method::Lexicographic(priorities) => {
                settings["order"] = priorities
                    .iter()
                    .map(|(k, loss)| format!("{}={loss}", id(*k)))
                    .collect();
            }
            Method::Goal(targets) | Method::Reference(targets) => {
                settings["targets"] = targets
                    .iter()
                    .enumerate()
                    .map(|(k, target)| (id(k), *target))
                    .collect();
            }
            _ => {}
        }
        let mut manifest = Manifest::new(
            Kind::Sweep,
            model.spec().clone(),
            settings,
            solver_version(),
        );
        manifest.shard = self.shard;
        manifest
    }
}

/// No row is optimal for scales that are not proven.
fn doubt_scales(run: &mut Run) {
    let reason: Arc<str> = "the ranges that the scales are fixed at are not proven".into();
    let rows = run.cells.iter_mut().flat_map(|cell| &mut cell.rows);
    for row in rows.filter(|row| row.status == Status::Optimal) {
        (row.status, row.reason) = (Status::Feasible, Some(Arc::clone(&reason)));
    }
}
