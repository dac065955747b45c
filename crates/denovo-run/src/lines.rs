//! The columns of a run's results and ideals.

use denovo_model::{Goal, Plan};
use denovo_tables::{Row as _, Schema, columns};

use crate::{Cell, Proof, Row, Run, WorthRow};

pub(crate) struct ResultLine<'a> {
    run: &'a Run,
    cell: &'a Cell,
    row: &'a Row,
}

columns! {
    "results" of ResultLine<'_>, |line| {
        /// The scenario that was solved.
        scenario "Scenario" Text = &line.cell.scenario;
        /// The budget, if there is one.
        budget "Budget" Money in Currency = line.cell.budget;
        /// The method, or `front`.
        method "Method" Text = &line.run.method;
        /// The weight of each objective, unless the method takes none.
        weight_<id> "Weight" Number = line.row.weights.as_deref();
        /// Whether the row is proven optimal.
        status "Status" Text = &line.row.status;
        /// The relative distance to the bound, where known.
        gap "Gap" Share = line.row.gap;
        /// The id of the row's plan, if it has one. Join the other tables on it. It is valid only within one run.
        plan "Plan" Id = line.row.plan;
        /// The plan's bill.
        spend "Bill" Money in Currency = line.plan().map(|plan| plan.spend);
        /// The value of each objective.
        objective_<id> "Objective" Number in Objective = line.plan().map(|plan| &plan.values[..]);
        /// No other row of the same scenario and budget dominates this one.
        pareto "Pareto" Flag = line.row.pareto;
        /// `solved` if the solver was run for this row. `weights` or `budget` if its bound follows from other rows.
        proof "Proof" Text = line.row.proof.map(Proof::name);
        /// The point is a corner of a continuous front.
        corner "Corner" Flag = line.is_corner();
        /// For the `design` method: the cost of a proven metaoptimum, B*.
        metaoptimal_budget "Metaoptimal budget" Money in Currency = line.cell.design.metaoptimal_budget;
        /// The budget over B*.
        ratio "Ratio" Number = line.cell.design.ratio;
        /// For the `design` method: one minus the design's largest shortfall.
        attainment "Attainment" Share = line.cell.design.attainment;
        /// Why there is no plan, or no proof.
        reason "Why" Text = line.row.reason.as_deref();
        /// The row's proof or gap was checked apart from the solver.
        checked "Checked" Flag = line.row.checked;
        /// The value of the method's formula. `lexicographic` and fronts have none.
        score "Score" Number = line.row.score;
    }
}

impl<'a> ResultLine<'a> {
    pub(crate) fn all(run: &'a Run) -> impl Iterator<Item = Self> {
        let cells = run.cells.iter();
        cells.flat_map(move |cell| cell.rows.iter().map(move |row| Self { run, cell, row }))
    }

    fn plan(&self) -> Option<&Plan> {
        Some(&self.run.plans[self.row.plan?])
    }

    fn is_corner(&self) -> bool {
        let front = self.run.manifest.front.as_ref();
        front.is_some_and(|front| front.corners) && self.row.plan.is_some()
    }
}

pub(crate) struct IdealLine<'a> {
    cell: &'a Cell,
    goal: &'a Goal,
    k: usize,
}

columns! {
    "ideals" of IdealLine<'_>, |line| {
        /// The scenario.
        scenario "Scenario" Text = &line.cell.scenario;
        /// The budget, if there is one.
        budget "Budget" Money in Currency = line.cell.budget;
        /// The objective's id.
        objective "Objective" Text = &line.goal.id;
        /// Its best value, if there is a plan.
        ideal "Ideal" Number in Objective = line.cell.ideal.get(line.k);
        /// Its worst value in the payoff table, or on a complete front.
        nadir "Nadir" Number in Objective = line.cell.nadir.get(line.k);
        /// Both are proven.
        proven "Proven" Flag = line.cell.is_proven;
        /// What the method divided it by, if it uses scales.
        scale "Scale" Number in Objective = line.cell.scales.get(line.k);
        /// `max` or `min`.
        sense "Sense" Text = if line.goal.minimize.is_some() { "min" } else { "max" };
        /// The nadir is the true one. With three or more objectives, only a complete front proves that.
        nadir_proven "Nadir proven" Flag = line.cell.is_nadir_proven;
    }
}

impl<'a> IdealLine<'a> {
    pub(crate) fn all(run: &'a Run) -> impl Iterator<Item = Self> {
        run.cells.iter().flat_map(|cell| {
            let goals = run.manifest.model.objectives.iter().enumerate();
            goals.map(move |(k, goal)| Self { cell, goal, k })
        })
    }
}

/// The tables that a run has beside those of its plans.
pub const SCHEMAS: [&Schema; 3] = [ResultLine::SCHEMA, IdealLine::SCHEMA, WorthRow::SCHEMA];
