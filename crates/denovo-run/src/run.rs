//! A run in memory.

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use denovo_model::{Invalid, Model, Plan, Status};

use crate::pareto::nondominated;
use crate::{Manifest, WorthRow};

/// Everything in a run folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// What was asked, and how far it got.
    pub manifest: Manifest,
    /// The name of the method behind every row, or `front`.
    pub method: String,
    /// The rows by scenario and then budget, in the order of the results table.
    pub cells: Vec<Cell>,
    /// The distinct plans. A plan's position is its id, and it belongs to one scenario.
    pub plans: Vec<Arc<Plan>>,
    /// What the limits are worth, if the run was asked.
    pub worth: Vec<WorthRow>,
    /// The ids of the plans, by their scenario and a hash of their key. The keys themselves would be as large as the plans.
    ids: HashMap<(String, u64), Vec<usize>>,
}

/// The rows of one scenario at one budget.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The scenario's id.
    pub scenario: String,
    /// The budget, if there is one.
    pub budget: Option<f64>,
    /// The best value of each objective. Empty if there is no plan.
    pub ideal: Vec<f64>,
    /// The worst value of each objective in the payoff table. Empty if there is no plan.
    pub nadir: Vec<f64>,
    /// Whether the ideal and nadir are proven.
    pub is_proven: bool,
    /// The nadir is the true one: there are at most two objectives, or it is that of a complete front.
    pub is_nadir_proven: bool,
    /// What the method divided each objective by. Empty if it uses no scales, and in the folders of earlier releases.
    pub scales: Vec<f64>,
    /// Set by the `design` method.
    pub design: Design,
    /// One per weight vector, or per point of a front.
    pub rows: Vec<Row>,
}

/// What the `design` method finds besides its plan.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The cost of the metaoptimum, B*.
    pub metaoptimal_budget: Option<f64>,
    /// The budget over B*.
    pub ratio: Option<f64>,
    /// One minus the design's largest shortfall.
    pub attainment: Option<f64>,
}

/// One line of the results table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// One weight per objective, unless the method takes none.
    pub weights: Option<Arc<[f64]>>,
    /// How the search ended.
    pub status: Status,
    /// The relative distance to the solver's bound, where known.
    pub gap: Option<f64>,
    /// The value of the method's formula, if it has one.
    pub score: Option<f64>,
    /// A position in [`Run::plans`].
    pub plan: Option<usize>,
    /// Where the plan's status comes from.
    pub proof: Option<Proof>,
    /// Its status and gap rest only on bounds that were checked apart from the solver.
    pub checked: bool,
    /// No row of the same cell dominates this one. [`Run::push`] sets it.
    pub pareto: bool,
    /// Why there is no plan, or no proof.
    pub reason: Option<Arc<str>>,
}

impl Row {
    /// A row with nothing but a status.
    #[doc(hidden)]
    pub fn new(status: Status) -> Self {
        Self {
            weights: None,
            status,
            gap: None,
            score: None,
            plan: None,
            proof: None,
            checked: false,
            pareto: false,
            reason: None,
        }
    }
}

/// How a row got its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// The solver was asked about this very row.
    Solved,
    /// It follows from rows solved at other weights.
    Weights,
    /// The plan is optimal at a larger budget, and fits this one.
    Budget,
}

impl Proof {
    /// The name used in the results table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Weights => "weights",
            Self::Budget => "budget",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Solved, Self::Weights, Self::Budget]
            .into_iter()
            .find(|proof| proof.name() == name)
    }
}

impl Run {
    /// A run with no rows yet.
    #[doc(hidden)]
    pub fn new(manifest: Manifest) -> Self {
        let method = manifest.settings["method"]
            .as_str()
            .unwrap_or_default()
            .into();
        Self {
            manifest,
            method,
            cells: Vec::new(),
            plans: Vec::new(),
            worth: Vec::new(),
            ids: HashMap::new(),
        }
    }

    /// The model that a scenario's rows were found for.
    pub fn model(&self, scenario: &str) -> Result<Model, Invalid> {
        Model::new(self.manifest.model.clone())?.scenario(scenario)
    }

    /// Whether its lists have the lengths that its model asks for, and its rows name plans that it has.
    ///
    /// Its fields are public and its files can be edited, so whatever reads a run by position asks this first.
    #[doc(hidden)]
    pub fn is_consistent(&self) -> bool {
        let model = &self.manifest.model;
        let (products, objectives) = (model.products.len(), model.objectives.len());
        let plan_fits = |plan: &Arc<Plan>| {
            (plan.quantities.len(), plan.values.len()) == (products, objectives)
                && plan.purchases.len() == model.materials.len()
        };
        let row_fits = |row: &Row| {
            row.plan.is_none_or(|id| id < self.plans.len())
                && row
                    .weights
                    .iter()
                    .all(|weights| weights.len() == objectives)
        };
        let cell_fits = |cell: &Cell| {
            [0, objectives].contains(&cell.ideal.len())
                && cell.nadir.len() == cell.ideal.len()
                && [0, objectives].contains(&cell.scales.len())
                && cell.rows.iter().all(row_fits)
        };
        let marks = self.manifest.landmarks.iter();
        let mut marks = marks.flat_map(|marks| marks.design.iter().chain(&marks.metaoptimum));
        self.plans.iter().all(plan_fits)
            && self.cells.iter().all(cell_fits)
            && marks
                .all(|mark| (mark.quantities.len(), mark.values.len()) == (products, objectives))
    }

    /// How many rows there are in all.
    pub fn row_count(&self) -> usize {
        self.cells.iter().map(|cell| cell.rows.len()).sum()
    }

    /// The id of a scenario's plan, which is stored if it is new.
    #[doc(hidden)]
    pub fn plan_id(&mut self, scenario: &str, plan: &Arc<Plan>) -> usize {
        let key = plan.key();
        let hash = self.ids.hasher().hash_one(&key);
        let ids = self.ids.entry((scenario.into(), hash)).or_default();
        let known = ids.iter().copied().find(|&id| self.plans[id].key() == key);
        known.unwrap_or_else(|| {
            ids.push(self.plans.len());
            self.plans.push(Arc::clone(plan));
            self.plans.len() - 1
        })
    }

    /// Whether the solver failed on any row.
    pub fn has_failed_rows(&self) -> bool {
        self.cells
            .iter()
            .flat_map(|cell| &cell.rows)
            .any(|row| row.status == Status::Failed)
    }

    /// Like [`Run::push`], for a cell whose rows name positions in `plans`.
    #[doc(hidden)]
    pub fn push_with(&mut self, mut cell: Cell, plans: &[Arc<Plan>]) {
        let mut ids = HashMap::new();
        for plan in cell.rows.iter_mut().filter_map(|row| row.plan.as_mut()) {
            *plan = *ids
                .entry(*plan)
                .or_insert_with(|| self.plan_id(&cell.scenario, &plans[*plan]));
        }
        self.push(cell);
    }

    /// Adds a cell and marks its nondominated rows. More rows of the last scenario and budget join that cell.
    #[doc(hidden)]
    pub fn push(&mut self, mut cell: Cell) {
        if let Some(mut last) = self
            .cells
            .pop_if(|last| last.scenario == cell.scenario && last.budget == cell.budget)
        {
            last.rows.append(&mut cell.rows);
            cell = last;
        }
        let mut ids: Vec<usize> = cell.rows.iter().filter_map(|row| row.plan).collect();
        ids.sort_unstable();
        ids.dedup();
        let goals = &self.manifest.model.objectives;
        let gains = |&id: &usize| {
            let values = self.plans[id].values.iter().zip(goals);
            values
                .map(|(&value, goal)| {
                    if goal.minimize.is_some() {
                        -value
                    } else {
                        value
                    }
                })
                .collect()
        };
        let is_kept = nondominated(&ids.iter().map(gains).collect::<Vec<_>>());
        for row in &mut cell.rows {
            row.pareto = row.plan.is_some_and(|id| {
                ids.binary_search(&id)
                    .is_ok_and(|position| is_kept[position])
            });
        }
        self.cells.push(cell);
    }
}
