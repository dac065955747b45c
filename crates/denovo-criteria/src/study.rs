//! A model at a budget, and the steps that the methods share.

use std::sync::Arc;
use std::time::Instant;

use denovo_milp::{Outcome, Query, Score, Solve};
use denovo_model::{Given, Linear, Model, Plan, Status};

use crate::arguments::check_plan;

const TIES_ARE_OPEN: &str =
    "it is proven best in what was asked, but ties in the other objectives are unsettled";

/// A function of a plan, and the least that it may be.
pub(crate) type Floor = (Linear, f64);

/// A model, a budget and a solver: what every method starts from.
#[derive(Clone, Copy)]
pub struct Study<'a> {
    pub(crate) model: &'a Model,
    pub(crate) solver: &'a dyn Solve,
    pub(crate) budget: Option<f64>,
    /// The end of this stage's share of the solver's time.
    pub(crate) deadline: Option<Instant>,
    /// Replaces the solver's gap.
    pub(crate) gap: Option<f64>,
    pub(crate) max_nodes: Option<u32>,
    pub(crate) scales: Option<&'a [f64]>,
}

impl<'a> Study<'a> {
    /// Studies `model` at its own budget.
    pub fn new(model: &'a Model, solver: &'a dyn Solve) -> Self {
        Self {
            model,
            solver,
            budget: model.spec().budget,
            deadline: None,
            gap: None,
            max_nodes: None,
            scales: None,
        }
    }

    /// The same study at another budget, or at none.
    pub fn at(self, budget: Option<f64>) -> Self {
        Self { budget, ..self }
    }

    /// The same study with the numbers of [`Scale::Given`](crate::Scale::Given): one above 0 for each objective. Any
    /// other list is none.
    #[doc(hidden)]
    pub fn with_scales(self, scales: &'a [f64]) -> Self {
        let fits = scales.len() == self.count() && scales.iter().all(|&scale| scale > 0.0);
        let scales = fits.then_some(scales);
        Self { scales, ..self }
    }

    /// The same study, whose solves stop at this gap in place of the solver's.
    #[doc(hidden)]
    pub fn with_gap(self, gap: f64) -> Self {
        Self {
            gap: Some(gap),
            ..self
        }
    }

    /// The same study, whose solves give up the proof after so many nodes. Unlike a time limit, this is repeatable.
    #[doc(hidden)]
    pub fn with_max_nodes(self, nodes: u32) -> Self {
        Self {
            max_nodes: Some(nodes),
            ..self
        }
    }

    /// A study of another model at its own budget, with the same solver and limits on the search.
    pub(crate) fn of<'b>(self, model: &'b Model) -> Study<'b>
    where
        'a: 'b,
    {
        Study {
            model,
            budget: model.spec().budget,
            ..self
        }
    }

    /// The model being studied.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The most that a plan may spend.
    pub fn budget(&self) -> Option<f64> {
        self.budget
    }

    /// A nondominated valid plan that is no worse than `plan` in any objective. Infeasible if there is none, which
    /// can be only if `plan` itself breaks a limit.
    pub fn improve(&self, plan: &Arc<Plan>) -> Outcome {
        check_plan(self.model, plan)
            .map_or_else(Outcome::from, |()| self.dominate(plan, &own_scales(plan)))
    }

    /// The gap at which a solve may stop.
    pub(crate) fn allowed_gap(&self) -> f64 {
        self.gap.unwrap_or_else(|| self.solver.gap())
    }

    pub(crate) fn count(&self) -> usize {
        self.model.objectives().len()
    }

    pub(crate) fn gain(&self, k: usize) -> &'a Linear {
        &self.model.objectives()[k].gain
    }

    pub(crate) fn gain_of(&self, k: usize, plan: &Plan) -> f64 {
        self.model.objectives()[k].sign * plan.values[k]
    }

    /// Maximises `score` over the plans whose listed gains reach their floors.
    pub(crate) fn ask(
        &self,
        score: impl Into<Score>,
        floors: &[(usize, f64)],
        start: Option<&Arc<Plan>>,
    ) -> Outcome {
        self.solver
            .solve(self.model, &self.query(score, floors, start))
    }

    pub(crate) fn query(
        &self,
        score: impl Into<Score>,
        floors: &[(usize, f64)],
        start: Option<&Arc<Plan>>,
    ) -> Query {
        let mut query = Query::new(score, self.budget);
        (query.deadline, query.gap, query.max_nodes) = (self.deadline, self.gap, self.max_nodes);
        query.floors = self.floors_on_gains(floors);
        query.start = start.cloned();
        query
    }

    pub(crate) fn floors_on_gains(&self, floors: &[(usize, f64)]) -> Vec<Floor> {
        let floor = |&(k, least): &(usize, f64)| (self.gain(k).clone(), least);
        floors.iter().map(floor).collect()
    }

    /// Like [`Study::ask`], with floors on any functions. The model must [aim at](denovo_model::WhatIf::aiming_at) them.
    pub(crate) fn ask_above(
        &self,
        score: impl Into<Score>,
        floors: &[Floor],
        start: Option<&Arc<Plan>>,
    ) -> Outcome {
        let mut query = self.query(score, &[], start);
        query.floors = floors.into();
        self.solver.solve(self.model, &query)
    }

    /// A study of another model at this budget.
    pub(crate) fn within<'b>(&'b self, model: &'b Model) -> Study<'b> {
        self.of(model).at(self.budget)
    }

    /// The second phase of a method: trades a proven plan for one that dominates it, if there is one.
    pub(crate) fn undominated(&self, first: Outcome, scales: &[f64]) -> Outcome {
        match &first.plan {
            Some(plan) if first.is_optimal() && self.count() > 1 => {
                let mut second = settle_ties(&first, self.dominate(plan, scales));
                second.bound = first.bound;
                second
            }
            _ => first,
        }
    }

    fn dominate(&self, plan: &Arc<Plan>, scales: &[f64]) -> Outcome {
        let floors: Vec<_> = self
            .model
            .system()
            .gains(plan)
            .into_iter()
            .enumerate()
            .collect();
        self.ask(
            Linear::combine((0..self.count()).map(|k| (1.0 / scales[k], self.gain(k)))),
            &floors,
            Some(plan),
        )
    }

    /// The cheapest plan that reaches the floors, with the budget lifted.
    pub(crate) fn cheapest(&self, floors: &[(usize, f64)]) -> Outcome {
        self.cheapest_above(&self.floors_on_gains(floors))
    }

    pub(crate) fn cheapest_above(&self, floors: &[Floor]) -> Outcome {
        self.cheapest_after(
            self.at(None).ask_above(Score::default(), floors, None),
            floors,
        )
    }

    /// The same, given the search for `any` plan that reaches them. That caps the bill, and with it every quantity bought.
    pub(crate) fn cheapest_after(&self, any: Outcome, floors: &[Floor]) -> Outcome {
        let Some(plan) = &any.plan else { return any };
        let capped = self.at(Some(plan.needed_budget()));
        follow(
            &any,
            capped.ask_above(Score::thrift(self.model), floors, Some(plan)),
        )
    }
}

/// Scales for when there is no payoff table.
pub(crate) fn own_scales(plan: &Plan) -> Vec<f64> {
    plan.values
        .iter()
        .map(|value| value.abs().max(1.0))
        .collect()
}

/// The outcome of two steps, where the plan of `earlier` is known to meet the query of `later`.
pub(crate) fn follow(earlier: &Outcome, mut later: Outcome) -> Outcome {
    if later.plan.is_none() && later.status != Status::Unbounded {
        if later.status == Status::Infeasible {
            later = Outcome::without_plan(Status::Failed, "the solver contradicted itself");
        }
        (later.status, later.plan) = (Status::Feasible, earlier.plan.clone());
    }
    later.resting_on(earlier)
}

/// Like [`follow`], where `later` only chooses among the plans that are as good as that of `earlier`. The gap stays
/// that of what was asked for.
pub(crate) fn settle_ties(earlier: &Outcome, later: Outcome) -> Outcome {
    let mut outcome = follow(earlier, later);
    if outcome.status == Status::Feasible {
        outcome.gap = earlier.gap;
        if earlier.is_optimal() {
            let why = outcome.reason.as_deref().unwrap_or("a search ended early");
            outcome.reason = Some(format!("{TIES_ARE_OPEN}: {why}").into());
        }
    }
    outcome
}

impl Study<'_> {
    /// The plan of a workshop, if `given` says all that is made and nothing else.
    #[doc(hidden)]
    pub fn decided_by(&self, given: &Given) -> Option<Plan> {
        Some(self.model.price(self.model.workshop()?.quantities(given)?))
    }

    /// Whether `found` is better than `other` in any objective, by more than rounding.
    #[doc(hidden)]
    pub fn gains_on(&self, found: &Plan, other: &Plan) -> bool {
        let mut objectives = self.model.objectives().iter().enumerate();
        objectives.any(|(k, goal)| {
            goal.sign * (found.values[k] - other.values[k])
                > self.model.system().tolerance(&goal.gain, other)
        })
    }
}
