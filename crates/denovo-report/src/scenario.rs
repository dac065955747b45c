//! One scenario of a run, as the figures and the page look at it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use denovo_model::format::number;
use denovo_model::tolerance::SAME_IN_A_REPORT;
use denovo_model::{Model, Plan, Status};
use denovo_run::{Cell, Landmarks, Row, Run, WorthRow};

use crate::Error;
use crate::findings::{Findings, Rated, ScenarioFindings};
use crate::frame::Subtitle;

static NOTHING: LazyLock<ScenarioFindings> = LazyLock::new(Default::default);

pub(crate) struct ScenarioRun<'a> {
    pub(crate) run: &'a Run,
    pub(crate) id: &'a str,
    pub(crate) model: Model,
    /// By rising budget, and never empty.
    pub(crate) cells: &'a [Cell],
    /// The cell that figures of one budget show.
    pub(crate) focus: &'a Cell,
    pub(crate) landmarks: Option<&'a Landmarks>,
    /// By the id of each of its plans: whether any row has proven it.
    pub(crate) proofs: BTreeMap<usize, bool>,
    /// Every mix of two plans is a plan too.
    pub(crate) is_mixable: bool,
    pub(crate) has_siblings: bool,
    pub(crate) found: &'a ScenarioFindings,
}

/// A distinct plan of a cell.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    pub(crate) id: usize,
    pub(crate) plan: &'a Plan,
    pub(crate) is_proven: bool,
}

impl<'a> ScenarioRun<'a> {
    pub(crate) fn all(run: &'a Run, findings: &'a Findings) -> Result<Vec<Self>, Error> {
        if !run.is_consistent() {
            return Err(Error::Inconsistent);
        }
        let scenario = |cells: &'a [Cell]| {
            let id = cells[0].scenario.as_str();
            let landmarks = run
                .manifest
                .landmarks
                .iter()
                .find(|landmarks| landmarks.scenario == id);
            let focus = &cells[focus_of(run, cells)];
            let has_siblings = cells.len() < run.cells.len() || id != denovo_model::BASE_SCENARIO;
            let model = run.model(id)?;
            Ok(Self {
                run,
                id,
                proofs: proofs(cells.iter().flat_map(|cell| &cell.rows)),
                is_mixable: model.is_mixable(),
                model,
                cells,
                focus,
                landmarks,
                has_siblings,
                found: findings.get(id).unwrap_or(&NOTHING),
            })
        };
        run.cells
            .chunk_by(|a, b| a.scenario == b.scenario)
            .map(scenario)
            .collect()
    }

    /// The plans of `cell` that none of its rows dominates, worst in the first objective first.
    pub(crate) fn points(&self, cell: &Cell) -> Vec<Point<'a>> {
        let proven = proofs(cell.rows.iter().filter(|row| row.pareto));
        let point = |(id, is_proven): (usize, bool)| Point {
            id,
            plan: &self.run.plans[id],
            is_proven,
        };
        let mut points: Vec<_> = proven.into_iter().map(point).collect();
        let sign = self.model.objectives()[0].sign;
        points.sort_by(|a, b| (sign * a.plan.values[0]).total_cmp(&(sign * b.plan.values[0])));
        points
    }

    /// Whether the run looked for more than one plan at each budget.
    pub(crate) fn has_fronts(&self) -> bool {
        self.run.manifest.front.is_some() || self.cells.iter().any(|cell| cell.rows.len() > 1)
    }

    /// Whether it is proven that its plans are the whole front of each budget.
    pub(crate) fn is_complete(&self) -> bool {
        (self.run.manifest.front.as_ref()).is_some_and(|front| front.complete)
    }

    /// The best value found of each objective. A row can beat an ideal that is not proven.
    pub(crate) fn best(&self, cell: &Cell) -> Vec<f64> {
        let mut best = cell.ideal.clone();
        let rows = if cell.is_proven { &[] } else { &cell.rows[..] };
        for plan in rows.iter().filter_map(|row| self.run.plans.get(row.plan?)) {
            for (k, best) in best.iter_mut().enumerate() {
                if self.model.objectives()[k].sign * (plan.values[k] - *best) > 0.0 {
                    *best = plan.values[k];
                }
            }
        }
        best
    }

    pub(crate) fn scales(&self, cell: &Cell) -> Vec<f64> {
        scales_of(self.run, &self.model, cell)
    }

    pub(crate) fn position(&self, cell: &Cell) -> usize {
        self.cells
            .partition_point(|other| other.budget < cell.budget)
    }

    /// The plans that were rated at any budget.
    pub(crate) fn rated(&self) -> impl Iterator<Item = &'a Rated> + use<'a> {
        (self.found.choices.values())
            .flat_map(|choices| choices.winners.iter().chain([&choices.safest]))
    }

    /// The run only holds one plan that was given to it.
    pub(crate) fn is_of_one_plan(&self) -> bool {
        self.run.method == crate::ONE_PLAN
    }

    /// What the limits are worth in `cell`, if the run was asked.
    pub(crate) fn worth(&self, cell: &Cell) -> &'a [WorthRow] {
        let is_here = |row: &WorthRow| row.scenario == cell.scenario && row.budget == cell.budget;
        let rows = &self.run.worth;
        let first = rows.iter().position(is_here).unwrap_or(rows.len());
        let count = rows[first..].iter().take_while(|row| is_here(row)).count();
        &rows[first..first + count]
    }

    /// The model's name, the scenario and `more`, and then whatever a reader must not overlook.
    pub(crate) fn subtitle(&self, more: impl IntoIterator<Item = String>) -> Subtitle {
        let which = self.has_siblings.then(|| format!("scenario {}", self.id));
        Subtitle {
            caveat: caveats(self.run, self.cells).join(" "),
            ..Subtitle::of(&self.model, which.into_iter().chain(more))
        }
    }

    pub(crate) fn focus_budget(&self) -> Option<String> {
        self.focus
            .budget
            .map(|budget| format!("budget {}", self.amount(budget)))
    }

    /// A sum of money, as short as it can be.
    pub(crate) fn amount(&self, amount: f64) -> String {
        let amount = denovo_model::format::money(amount)
            .trim_end_matches(".00")
            .to_owned();
        self.model
            .spec()
            .currency
            .as_ref()
            .map_or(amount.clone(), |currency| format!("{amount} {currency}"))
    }

    /// `Budget (kn)`.
    pub(crate) fn in_currency(&self, name: &str) -> String {
        with_unit(name, self.model.spec().currency.as_deref())
    }

    pub(crate) fn objective_name(&self, k: usize) -> String {
        objective_name(&self.model, k)
    }
}

/// Among the cells of one scenario, the one that figures of one budget show: that with landmarks, or else the last with a plan.
pub fn focus_of(run: &Run, cells: &[Cell]) -> usize {
    let is_marked = |cell: &Cell| {
        (run.manifest.landmarks.iter())
            .any(|marks| marks.scenario == cell.scenario && marks.budget == cell.budget)
    };
    let has_plan = |cell: &Cell| cell.rows.iter().any(|row| row.plan.is_some());
    (cells.iter().position(is_marked))
        .or_else(|| cells.iter().rposition(has_plan))
        .unwrap_or(cells.len() - 1)
}

/// What the method divided each objective by in `cell`. Earlier releases did not store that.
pub fn scales_of(run: &Run, model: &Model, cell: &Cell) -> Vec<f64> {
    let scale = |k: usize| match run.manifest.settings["scale"] == "none" {
        true => 1.0,
        false => model.scale(k, cell.ideal[k], cell.nadir[k]),
    };
    match cell.scales.is_empty() {
        true => (0..cell.ideal.len()).map(scale).collect(),
        false => cell.scales.clone(),
    }
}

/// `profit (kn)`.
pub(crate) fn objective_name(model: &Model, k: usize) -> String {
    let objective = &model.objectives()[k];
    with_unit(objective.label(), objective.unit.as_deref())
}

/// `profit (kn), more is better`.
pub(crate) fn axis_name(model: &Model, k: usize) -> String {
    let better = if model.objectives()[k].sign > 0.0 {
        "more"
    } else {
        "less"
    };
    format!("{}, {better} is better", objective_name(model, k))
}

fn proofs<'a>(rows: impl Iterator<Item = &'a Row>) -> BTreeMap<usize, bool> {
    let mut proofs = BTreeMap::new();
    for (id, row) in rows.filter_map(|row| Some((row.plan?, row))) {
        *proofs.entry(id).or_insert(false) |= row.status == Status::Optimal;
    }
    proofs
}

pub(crate) fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME_IN_A_REPORT * a.abs().max(b.abs())
}

pub(crate) fn with_unit(name: &str, unit: Option<&str>) -> String {
    unit.map_or(name.into(), |unit| format!("{name} ({unit})"))
}

/// Sentences on what these cells of `run` leave open.
pub(crate) fn caveats(run: &Run, cells: &[Cell]) -> Vec<String> {
    let rows = || cells.iter().flat_map(|cell| &cell.rows);
    let count = |statuses: &[Status]| rows().filter(|row| statuses.contains(&row.status)).count();
    let share = |many: usize| {
        format!(
            "{} of {} rows",
            number(many as f64),
            number(rows().count() as f64)
        )
    };
    let (unproven, unanswered) = (
        count(&[Status::Feasible]),
        count(&[Status::Limit, Status::Failed]),
    );
    let front = run
        .manifest
        .front
        .as_ref()
        .filter(|_| !run.plans.is_empty());
    let caveats = [
        (!run.manifest.finished).then(|| "The run is not finished.".into()),
        run.manifest
            .shard
            .map(|shard| format!("This is only shard {} of {}.", shard.index, shard.count)),
        front.filter(|front| !front.complete).map(|front| {
            let gap = front
                .largest_gap
                .filter(|&gap| gap > 0.0)
                .map(|gap| (gap * 1000.0).ceil() / 10.0);
            let gap = gap.map(|gap| {
                format!(
                    ": no plan beats the nearest by over {}% of a range",
                    number(gap)
                )
            });
            format!(
                "A sample of {} point{}, not the whole front{}.",
                number(run.plans.len() as f64),
                if run.plans.len() == 1 { "" } else { "s" },
                gap.unwrap_or_default()
            )
        }),
        (unproven > 0 && run.method != crate::ONE_PLAN)
            .then(|| format!("Not proven optimal: {}.", share(unproven))),
        (unanswered > 0).then(|| format!("Not answered: {}.", share(unanswered))),
    ];
    caveats.into_iter().flatten().collect()
}
