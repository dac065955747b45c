//! A model at a budget, and the steps that the methods share.

use std::sync::Arc;

use denovo_milp::{Outcome, Query, Score, Solve};
use denovo_model::{Linear, Model, Plan, Status};

/// A model, a budget and a solver: what every method starts from.
#[derive(Clone, Copy)]
pub struct Study<'a> {
    pub(crate) model: &'a Model,
    pub(crate) solver: &'a dyn Solve,
    pub(crate) budget: Option<f64>,
}

impl<'a> Study<'a> {
    /// Studies `model` at its own budget.
    pub fn new(model: &'a Model, solver: &'a dyn Solve) -> Self {
        Self {
            model,
            solver,
            budget: model.spec().budget,
        }
    }

    /// The same study at another budget, or at none.
    pub fn at(self, budget: Option<f64>) -> Self {
        Self { budget, ..self }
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
        self.dominate(plan, &own_scales(plan))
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
        let mut query = Query::new(score, self.budget);
        query.floors = floors
            .iter()
            .map(|&(k, least)| (self.gain(k).clone(), least))
            .collect();
        query.start = start.cloned();
        self.solver.solve(self.model, &query)
    }

    /// The second phase of a method: trades a proven plan for one that dominates it, if there is one.
    pub(crate) fn undominated(&self, first: Outcome, scales: &[f64]) -> Outcome {
        match &first.plan {
            Some(plan) if first.is_optimal() && self.count() > 1 => {
                follow(&first, self.dominate(plan, scales))
            }
            _ => first,
        }
    }

    fn dominate(&self, plan: &Arc<Plan>, scales: &[f64]) -> Outcome {
        let floors: Vec<_> = self.model.gains(plan).into_iter().enumerate().collect();
        self.ask(
            Linear::combine((0..self.count()).map(|k| (1.0 / scales[k], self.gain(k)))),
            &floors,
            Some(plan),
        )
    }

    /// The cheapest plan that reaches the floors, with the budget lifted.
    pub(crate) fn cheapest(&self, floors: &[(usize, f64)]) -> Outcome {
        // Any one such plan caps the bill of the cheapest, and with it every quantity bought.
        let any = self.at(None).ask(Score::default(), floors, None);
        let Some(plan) = &any.plan else { return any };
        follow(
            &any,
            self.at(Some(plan.spend))
                .ask(Linear::spend().times(-1.0), floors, Some(plan)),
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

/// Whether two values of objective `k` differ by more than float error and the solver's tolerance.
pub(crate) fn differ(model: &Model, k: usize, a: f64, b: f64) -> bool {
    let (size, unit) = (
        a.abs().max(b.abs()),
        model.objectives()[k].gain.largest_coefficient().min(1.0),
    );
    (a - b).abs()
        > if model.is_whole() {
            1e-13 * size
        } else {
            1e-6 * unit + 1e-8 * size
        }
}
