//! Answers a query with a search, and tries again where its answer is in doubt.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

use denovo_model::{Model, Status};

use crate::adapter::Attempt;
use crate::formulation::{Reader, formulate};
use crate::head_start::head_start;
use crate::search::Search;
use crate::verify::{falls_short, meets, readings, safe_floor, usable_step};
use crate::{Outcome, Query, Solve};

/// When a solver may stop.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// A plan this close to the bound, relatively, is good enough. It is then feasible, not optimal.
    pub gap: f64,
    /// When all solving ends.
    pub deadline: Option<Instant>,
    /// Setting this ends all solving.
    pub interrupt: Arc<AtomicBool>,
    /// Called often during a solve, with the gap so far.
    pub on_gap: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl Settings {
    pub(crate) fn is_stopped(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn why_stopped(&self) -> &'static str {
        if self.interrupt.load(Ordering::Relaxed) {
            "interrupted"
        } else {
            "the time limit was reached"
        }
    }
}

/// HiGHS, checked by the model. One solver serves any number of threads.
#[derive(Default)]
pub struct Solver {
    settings: Settings,
    solves: AtomicUsize,
}

impl Solver {
    /// A solver that stops as `settings` say.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            solves: AtomicUsize::new(0),
        }
    }

    /// How many queries it has worked on.
    pub fn solves(&self) -> usize {
        self.solves.load(Ordering::Relaxed)
    }

    /// `give` is how far floors off a grid give way; see [`safe_floor`].
    fn search(&self, model: &Model, query: &Query, give: f64, without_presolve: bool) -> Outcome {
        let mut query = query.clone();
        for (linear, least) in &mut query.floors {
            *least = safe_floor(model, linear, *least, give);
        }
        let mut best = query.start.take().filter(|plan| meets(model, &query, plan));
        let mut program = formulate(model, &query, best.as_deref(), Reader::Solver);
        let nearer = head_start(&program).and_then(|columns| readings(model, &columns).next());
        if let Some(plan) = nearer.filter(|plan| meets(model, &query, plan)) {
            // On a tie the known plan stays, since callers recognise it.
            if best
                .as_ref()
                .is_none_or(|known| falls_short(model, &query.score, known, query.score.at(&plan)))
            {
                program = formulate(model, &query, Some(&plan), Reader::Solver);
                best = Some(Arc::new(plan));
            }
        }
        let first = Attempt {
            has_start: best.is_some(),
            max_nodes: query.max_nodes,
            without_presolve,
            ..Attempt::of(&program)
        };
        Search {
            model,
            query: &query,
            program: &program,
            settings: &self.settings,
            best,
        }
        .run(first)
    }

    /// HiGHS may not know whether an unbounded program has any plan at all, so that is asked apart.
    fn confirm_unbounded(&self, model: &Model, query: &Query) -> Outcome {
        let any_plan = self.search(
            model,
            &Query {
                score: Default::default(),
                ..query.clone()
            },
            1e-9,
            false,
        );
        if any_plan.plan.is_none() {
            return any_plan;
        }
        let program = formulate(model, query, None, Reader::Solver);
        let mut capped = Attempt::of(&program);
        let products = model.products();
        for (j, column) in capped.columns.iter_mut().enumerate() {
            column.is_integer = false;
            if j < products.len() && column.high.is_infinite() {
                column.high = 1e9_f64.max(1e3 * column.low);
            }
        }
        let far = capped
            .run(&program, &self.settings)
            .columns
            .unwrap_or_default();
        let open = products
            .iter()
            .zip(far)
            .filter(|(product, _)| product.max.is_none());
        let growing = open
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or("a product", |(product, _)| &product.id);
        let advice = if query.budget.is_some() {
            "a `max` or a rule"
        } else {
            "a `max`, a rule or a budget"
        };
        Outcome::without_plan(
            Status::Unbounded,
            &format!("{growing} can grow for ever; limit it with {advice}"),
        )
    }
}

impl Solve for Solver {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        self.solves
            .fetch_add(usize::from(!self.is_stopped()), Ordering::Relaxed);
        let settings = Settings {
            gap: query.gap.unwrap_or(self.settings.gap),
            deadline: query
                .deadline
                .into_iter()
                .chain(self.settings.deadline)
                .min(),
            ..self.settings.clone()
        };
        Self::new(settings).answer(model, query)
    }

    fn is_stopped(&self) -> bool {
        self.settings.is_stopped()
    }

    fn deadline(&self) -> Option<Instant> {
        self.settings.deadline
    }

    fn gap(&self) -> f64 {
        self.settings.gap
    }
}

impl Solver {
    fn answer(&self, model: &Model, query: &Query) -> Outcome {
        // A continuous quantity would use up any slack, and show it as dust in the plan.
        let gives: &[f64] = if model.is_whole() {
            &[1e-10, 1e-9]
        } else {
            &[0.0, 1e-12, 1e-9]
        };
        let off_grid = query
            .floors
            .iter()
            .any(|(linear, _)| usable_step(model, linear).is_none());
        let mut outcome = self.search(model, query, gives[0], false);
        for &give in &gives[1..] {
            let failed =
                outcome.status == Status::Failed || (outcome.is_cut_short && !self.is_stopped());
            if failed || (outcome.status == Status::Infeasible && off_grid) {
                outcome = self.search(model, query, give, true);
            }
        }
        if outcome.status == Status::Unbounded {
            self.confirm_unbounded(model, query)
        } else {
            outcome
        }
    }
}
