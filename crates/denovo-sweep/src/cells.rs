//! Settles the cells of one scenario. Each starts from what was proven at a larger budget.
//!
//! The largest budget goes first. The rest are halved, and both halves do the same in parallel, so which cell
//! inherits from which is fixed in advance.

use std::sync::{Arc, OnceLock};

use denovo_criteria::{Compromise, Method, Payoff, Study};
use denovo_milp::{Outcome, Solve};
use denovo_model::{Plan, Status};
use denovo_run::{Cell, Design, Landmarks, Row};
use rayon::prelude::*;

use crate::board::{Board, solved_row};
use crate::journal::Recorded;
use crate::landmarks::landmarks;
use crate::weights::Vectors;
use crate::{Sweep, ceilings, hull};

/// One scenario of a sweep.
pub(crate) struct Series<'a> {
    pub(crate) sweep: &'a Sweep,
    pub(crate) solver: Recorded<'a>,
    pub(crate) vectors: &'a Vectors,
    /// The budget that gets landmarks, unless they fall to another shard.
    pub(crate) marked_budget: Option<Option<f64>>,
    pub(crate) progress: &'a (dyn Fn(usize) + Sync),
    /// Why small budgets have no plan. It is the same for them all.
    pub(crate) cause: OnceLock<String>,
}

/// A cell whose rows name positions in `plans`.
#[derive(Default)]
pub(crate) struct Settled {
    pub(crate) cell: Cell,
    pub(crate) plans: Vec<Arc<Plan>>,
    pub(crate) landmarks: Option<Landmarks>,
}

/// What a cell leaves to those with smaller budgets.
#[derive(Clone, Copy)]
struct Legacy<'a> {
    payoff_rows: &'a [Outcome],
    board: Option<&'a Board<'a>>,
}

impl Series<'_> {
    /// The cells of these rising budgets, in the same order.
    pub(crate) fn settle(&self, budgets: &[Option<f64>]) -> Vec<Settled> {
        self.descend(budgets, None)
    }

    fn descend(&self, budgets: &[Option<f64>], above: Option<Legacy>) -> Vec<Settled> {
        let Some((&budget, smaller)) = budgets.split_last() else {
            return Vec::new();
        };
        let study = Study::new(self.solver.model, &self.solver).at(budget);
        let payoff_rows = self.payoff_rows(&study, above);
        let payoff = match payoff_rows
            .iter()
            .find(|row| row.is_cut_short && self.solver.is_stopped())
        {
            Some(stop) => Err(Outcome::without_plan(
                Status::Limit,
                stop.reason.as_deref().unwrap_or_default(),
            )),
            None => Payoff::new(study.model(), payoff_rows.clone()),
        };
        let Sweep {
            method,
            scale,
            reuse,
            ..
        } = self.sweep;
        let compromise = match &payoff {
            Ok(payoff) => Ok(Compromise::new(study, method, *scale, payoff)),
            // One objective without end does not make every mix of objectives endless.
            Err(none) if none.status == Status::Unbounded => {
                Compromise::without_payoff(study, method, *scale).ok_or(none)
            }
            Err(none) => Err(none),
        };
        let board =
            compromise.map(|compromise| self.fill(study, compromise, payoff.as_ref().ok(), above));

        let legacy = reuse.then_some(Legacy {
            payoff_rows: &payoff_rows,
            board: board.as_ref().ok(),
        });
        let (low, high) = smaller.split_at(smaller.len() / 2);
        let (mut cells, (higher, mut own)) = rayon::join(
            || self.descend(low, legacy),
            || {
                rayon::join(
                    || self.descend(high, legacy),
                    || self.extras(&study, payoff.as_ref().ok()),
                )
            },
        );
        (own.cell.rows, own.plans) = match board {
            Ok(board) => board.into_rows(),
            Err(none) => (self.rows_without_plan(&study, none), Vec::new()),
        };
        if let (Method::Design, Ok(payoff)) = (method, &payoff) {
            let plan = own.cell.rows[0].plan.map(|id| &own.plans[id]);
            own.cell.design.attainment = plan.map(|plan| payoff.attainment(study.model(), plan));
        }
        for (row, weights) in own.cell.rows.iter_mut().zip(&self.vectors.all) {
            row.weights = method.takes_weights().then(|| Arc::clone(weights));
        }
        cells.extend(higher.into_iter().chain([own]));
        cells
    }

    fn payoff_rows(&self, study: &Study, above: Option<Legacy>) -> Vec<Outcome> {
        let still_holds = |row: &&Outcome| match &row.plan {
            Some(plan) => row.is_optimal() && study.model().affords(plan, study.budget()),
            None => row.status == Status::Infeasible,
        };
        let row = |k: usize| {
            let inherited = above.map(|above| &above.payoff_rows[k]).filter(still_holds);
            inherited.cloned().unwrap_or_else(|| study.best_in(k))
        };
        (0..study.model().objectives().len())
            .into_par_iter()
            .map(row)
            .collect()
    }

    fn fill<'a>(
        &'a self,
        study: Study<'a>,
        compromise: Compromise<'a>,
        payoff: Option<&Payoff>,
        above: Option<Legacy>,
    ) -> Board<'a> {
        let mut board = Board::new(compromise, self.vectors, &self.solver, self.progress);
        if let Some(payoff) = payoff.filter(|payoff| self.sweep.reuse && payoff.is_proven()) {
            if let Some(above) = above.and_then(|above| above.board) {
                board.inherit(above, |plan| study.model().affords(plan, study.budget()));
            }
            for (k, plan) in payoff.plans().enumerate() {
                board.learn_optimum(
                    plan,
                    &(0..payoff.rows.len())
                        .map(|j| f64::from(j == k))
                        .collect::<Vec<_>>(),
                );
            }
            match self.sweep.method {
                Method::Chebyshev => ceilings::settle(&mut board),
                _ if board.compromise.is_linear_in_weights() => hull::settle(&mut board),
                _ => {}
            }
        }
        board.solve_the_rest();
        board
    }

    /// All of a cell but its rows.
    fn extras(&self, study: &Study, payoff: Option<&Payoff>) -> Settled {
        let mut settled = Settled::default();
        let cell = &mut settled.cell;
        (cell.scenario, cell.budget) = (self.solver.scenario.into(), study.budget());
        let Some(payoff) = payoff else { return settled };
        (cell.ideal, cell.nadir, cell.is_proven) = (
            payoff.ideal.clone(),
            payoff.nadir.clone(),
            payoff.is_proven(),
        );
        if self.sweep.method == Method::Design {
            cell.design = optimum_path(study, payoff);
        }
        if self.marked_budget == Some(study.budget()) {
            settled.landmarks = landmarks(&self.solver, study.budget(), payoff);
        }
        settled
    }

    fn rows_without_plan(&self, study: &Study, none: &Outcome) -> Vec<Row> {
        (self.progress)(self.vectors.all.len());
        let none = with_cause(none.clone(), || {
            self.cause.get_or_init(|| study.explain().reason).clone()
        });
        vec![solved_row(&none, None); self.vectors.all.len()]
    }
}

/// B* and the ratio. The columns have no status of their own, so they hold only proven values.
fn optimum_path(study: &Study, payoff: &Payoff) -> Design {
    let metaoptimum = study.cheapest_ideal(payoff);
    let mut design = Design::default();
    design.metaoptimal_budget = metaoptimum
        .plan
        .as_ref()
        .filter(|_| metaoptimum.is_optimal())
        .map(|plan| plan.spend);
    design.ratio = design
        .metaoptimal_budget
        .and_then(|cost| study.optimum_path_ratio(cost));
    design
}

/// `none`, with `cause` as its reason if it is infeasible.
pub(crate) fn with_cause(mut none: Outcome, cause: impl FnOnce() -> String) -> Outcome {
    if none.status == Status::Infeasible {
        none.reason = Some(cause().into());
    }
    none
}
