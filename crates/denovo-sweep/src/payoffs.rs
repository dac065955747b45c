//! The payoff table of every cell, which is the first stage of a sweep.

use std::sync::Arc;

use denovo_criteria::Timed;
use denovo_criteria::{Compromise, Payoff, Study, Turns};
use denovo_milp::Outcome;
use denovo_model::{Plan, Status};
use rayon::prelude::*;

use crate::Sweep;
use crate::findings::{Bounded, ProvenBound};
use crate::recorded::Recorded;

/// How many budgets get quick plans before any proof begins.
const FIRST_BUDGETS: usize = 4;

/// One scenario at one budget, with its payoff table.
pub(crate) struct CellPayoff<'a> {
    pub(crate) study: Study<'a>,
    rows: Vec<Outcome>,
    pub(crate) payoff: Result<Payoff, Outcome>,
}

impl CellPayoff<'_> {
    /// The sweep's method at this cell, or why no row has a plan.
    pub(crate) fn compromise<'a>(
        &'a self,
        sweep: &'a Sweep,
    ) -> Result<Compromise<'a>, &'a Outcome> {
        match &self.payoff {
            Ok(payoff) => Ok(Compromise::new(
                self.study,
                &sweep.method,
                sweep.scale,
                payoff,
            )),
            // One objective without end does not make every mix of objectives endless.
            Err(none) if none.status == Status::Unbounded => {
                Compromise::without_payoff(self.study, &sweep.method, sweep.scale).ok_or(none)
            }
            Err(none) => Err(none),
        }
    }

    pub(crate) fn is_cut_short(&self) -> bool {
        self.rows.iter().any(|row| row.is_cut_short)
    }

    /// Gives each row that is not proven the best of `plans`. Returns whether any was better.
    pub(crate) fn raise<'p>(&mut self, plans: impl Iterator<Item = &'p Arc<Plan>>) -> bool {
        let (model, mut has_risen) = (self.study.model(), false);
        let Ok(table) = &self.payoff else {
            return false;
        };
        let mut rows = table.rows.clone();
        for plan in plans.filter(|plan| model.affords(plan, self.study.budget())) {
            for (k, row) in rows
                .iter_mut()
                .enumerate()
                .filter(|(_, row)| !row.is_optimal())
            {
                let gain = |plan: &Plan| model.objectives()[k].sign * plan.values[k];
                if row
                    .plan
                    .as_ref()
                    .is_some_and(|known| gain(plan) > gain(known))
                {
                    (row.plan, has_risen) = (Some(Arc::clone(plan)), true);
                }
            }
        }
        if has_risen {
            self.payoff = Payoff::new(model, rows);
        }
        has_risen
    }

    /// Adds the table's plans and bounds to the findings of its scenario.
    pub(crate) fn report_to(&self, solver: &Recorded) {
        let budget = self.study.budget();
        for (objective, row) in self.rows.iter().enumerate() {
            solver.findings().rest_on(row);
            if let Some(plan) = &row.plan {
                solver
                    .findings()
                    .add_plan(plan, row.is_optimal().then_some(budget));
            }
            if let Some(most) = row.bound {
                let bound = ProvenBound {
                    budget,
                    claim: Bounded::Gain { objective, most },
                };
                match row.is_cut_short {
                    true => solver.keep_bound(bound),
                    false => solver.findings().bounds.push(bound),
                }
            }
        }
    }
}

/// The search for the tables of one scenario.
pub(crate) struct Payoffs<'a, 'b> {
    pub(crate) solver: &'a Recorded<'a>,
    /// The scenario's study, with the time of this stage.
    pub(crate) stage: Study<'a>,
    pub(crate) turns: &'b Turns,
    pub(crate) reuse: bool,
}

impl<'a> Payoffs<'a, '_> {
    /// The tables at these rising budgets. Of the `earlier` ones, every row that was not cut short is kept.
    pub(crate) fn at(
        &self,
        budgets: &[Option<f64>],
        earlier: &[CellPayoff],
    ) -> Vec<CellPayoff<'a>> {
        let cells: Vec<_> = (budgets.iter().enumerate())
            .map(|(index, &budget)| (budget, earlier.get(index)))
            .collect();
        let solve = |&(budget, earlier): &_, above: Option<&Vec<Outcome>>| {
            self.rows(budget, earlier, above.filter(|_| self.reuse))
        };
        // Some budgets stand in for the others, since a plan fits every larger one.
        let spread = budgets
            .par_iter()
            .step_by(budgets.len().div_ceil(FIRST_BUDGETS).max(1));
        let firsts: Vec<Outcome> = (spread.filter(|_| self.solver.is_fresh()))
            .flat_map_iter(|&budget| self.stage.at(budget).first_plans())
            .collect();
        let mut tables = from_largest_budget(&cells, None, &solve, &|rows| rows);
        // A plan fits every larger budget, and a plan of a larger one may fit here.
        if tables.iter().flatten().any(|row| row.is_cut_short) {
            for plan in tables
                .iter()
                .flatten()
                .chain(&firsts)
                .flat_map(|row| &row.plan)
            {
                self.solver.findings().add_plan(plan, None);
            }
            for (rows, &budget) in tables.iter_mut().zip(budgets) {
                self.fill_from_findings(rows, budget);
            }
        }
        let cell = |(rows, &budget): (Vec<Outcome>, _)| CellPayoff {
            study: self.solver.study().at(budget),
            payoff: Payoff::new(self.solver.model, rows.clone()),
            rows,
        };
        tables.into_iter().zip(budgets).map(cell).collect()
    }

    fn rows(
        &self,
        budget: Option<f64>,
        earlier: Option<&CellPayoff>,
        above: Option<&Vec<Outcome>>,
    ) -> Vec<Outcome> {
        let model = self.solver.model;
        let still_holds = |row: &&Outcome| match &row.plan {
            Some(plan) => row.is_optimal() && model.affords(plan, budget),
            None => row.status == Status::Infeasible,
        };
        let row = |k: usize| {
            let study = self.turns.take(self.stage).at(budget);
            let kept = earlier
                .map(|cell| &cell.rows[k])
                .filter(|row| !row.is_cut_short);
            let known = kept.or_else(|| above.map(|rows| &rows[k]).filter(still_holds));
            known.cloned().unwrap_or_else(|| study.best_in(k))
        };
        let mut rows: Vec<_> = (0..model.objectives().len())
            .into_par_iter()
            .map(row)
            .collect();
        // Without any plan no row of the cell can have one, so the search for it may take the later stages' time.
        let whole = self.solver.study().at(budget);
        if rows.iter().all(|row| row.status == Status::Limit) && whole.has_time_left() {
            self.fill_from_findings(&mut rows, budget);
            if rows[0].plan.is_none() {
                rows[0] = whole.with_share(0.5).best_in(0);
            }
        }
        rows
    }

    /// Gives each row that was cut short the best plan known.
    fn fill_from_findings(&self, rows: &mut [Outcome], budget: Option<f64>) {
        let (model, findings) = (self.solver.model, self.solver.findings());
        for (k, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|(_, row)| row.is_cut_short)
        {
            let fitting = findings
                .latest_plans()
                .filter(|plan| model.affords(plan, budget));
            if let Some(plan) = Payoff::best_for_row(model, k, fitting.chain(&row.plan)).cloned() {
                (row.status, row.plan) = (Status::Feasible, Some(plan));
            }
        }
    }
}

/// Works on the cells of rising budgets, giving each what was made of a larger one, and returns them in order.
///
/// The largest budget goes first. The rest are halved, and both halves do the same in parallel, so which cell
/// inherits from which is fixed in advance.
pub(crate) fn from_largest_budget<'a, C: Sync, W: Sync + Send, R: Send>(
    cells: &'a [C],
    above: Option<&W>,
    work: &(impl Fn(&'a C, Option<&W>) -> W + Sync),
    close: &(impl Fn(W) -> R + Sync),
) -> Vec<R> {
    let Some((cell, smaller)) = cells.split_last() else {
        return Vec::new();
    };
    let found = work(cell, above);
    let (low, high) = smaller.split_at(smaller.len() / 2);
    let descend = |cells| from_largest_budget(cells, Some(&found), work, close);
    let (mut results, higher) = rayon::join(|| descend(low), || descend(high));
    results.extend(higher.into_iter().chain([close(found)]));
    results
}
