//! Answers a query: asks HiGHS, lets the model judge, and repairs a disagreement.
//!
//! HiGHS takes 0.999999 for 1, so a switch can dodge an order cost or reach a discount it has not earned. When the
//! model prices a plan worse than HiGHS claimed, the query is split on the column at fault and each part solved
//! again. The parts cover every plan, so the best of them is still proven.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

use denovo_model::{Model, Plan, Status};
use good_lp::IntoAffineExpression;

use crate::adapter::{Attempt, Claim, End};
use crate::formulation::{Reader, formulate};
use crate::head_start::head_start;
use crate::program::Program;
use crate::verify::{falls_short, meets, noise, readings, safe_floor, usable_step};
use crate::{Outcome, Query, Solve, is_continuous};

/// A disagreement that outlasts this many runs of HiGHS is a failure.
const MAX_RUNS: usize = 2_000;
const DISAGREEMENT: &str = "the solver's plan does not hold when priced again; the model's numbers may lie too far \
    apart, so try larger units, or a `max` on each product";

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
        self.interrupt.load(Ordering::Relaxed) || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn why_stopped(&self) -> &'static str {
        if self.interrupt.load(Ordering::Relaxed) { "interrupted" } else { "the time limit was reached" }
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
        Self { settings, solves: AtomicUsize::new(0) }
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
            if best.as_ref().is_none_or(|known| falls_short(model, &query.score, known, query.score.at(&plan))) {
                program = formulate(model, &query, Some(&plan), Reader::Solver);
                best = Some(Arc::new(plan));
            }
        }
        let hs = best.as_ref().map(|p| query.score.at(p));
        let t0 = Instant::now();
        let first = Attempt {
            has_start: best.is_some(),
            max_nodes: query.max_nodes,
            without_presolve,
            ..Attempt::of(&program)
        };
        let o = Search { model, query: &query, program: &program, settings: &self.settings, best }.run(first);
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "{} {} {} floors={}",
                hs == o.plan.as_ref().map(|p| query.score.at(p)),
                t0.elapsed().as_micros(),
                o.status,
                query.floors.len()
            );
        } // EXPERIMENT
        o
    }

    /// HiGHS may not know whether an unbounded program has any plan at all, so that is asked apart.
    fn confirm_unbounded(&self, model: &Model, query: &Query) -> Outcome {
        let any_plan = self.search(model, &Query { score: Default::default(), ..query.clone() }, 1e-9, false);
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
        let far = capped.run(&program, &self.settings).columns.unwrap_or_default();
        let open = products.iter().zip(far).filter(|(product, _)| product.max.is_none());
        let growing = open.max_by(|a, b| a.1.total_cmp(&b.1)).map_or("a product", |(product, _)| &product.id);
        let advice = if query.budget.is_some() { "a `max` or a rule" } else { "a `max`, a rule or a budget" };
        Outcome::without_plan(Status::Unbounded, &format!("{growing} can grow for ever; limit it with {advice}"))
    }
}

impl Solve for Solver {
    fn solve(&self, model: &Model, query: &Query) -> Outcome {
        self.solves.fetch_add(usize::from(!self.is_stopped()), Ordering::Relaxed);
        let mut outcome = self.search(model, query, if is_continuous(model) { 1e-12 } else { 1e-10 }, false);
        let off_grid = query.floors.iter().any(|(linear, _)| usable_step(model, linear).is_none());
        let failed = outcome.status == Status::Failed || (outcome.is_cut_short && !self.is_stopped());
        if failed || (outcome.status == Status::Infeasible && off_grid) {
            outcome = self.search(model, query, 1e-9, true);
        }
        if outcome.status == Status::Unbounded { self.confirm_unbounded(model, query) } else { outcome }
    }

    fn is_stopped(&self) -> bool {
        self.settings.is_stopped()
    }
}

struct Search<'a> {
    model: &'a Model,
    query: &'a Query,
    program: &'a Program,
    settings: &'a Settings,
    /// The best plan that the model has accepted.
    best: Option<Arc<Plan>>,
}

impl Search<'_> {
    fn run(mut self, first: Attempt) -> Outcome {
        // Each part of the query waits with the bound of the run that it was split from.
        let mut parts = vec![(first, f64::INFINITY)];
        let mut bound = f64::NEG_INFINITY;
        let mut end = End::Solved;
        for run in 0.. {
            let Some((attempt, inherited)) = parts.pop() else { break };
            if !self.falls_short(inherited) {
                continue;
            }
            let claim = attempt.run(self.program, self.settings);
            self.consider(&attempt, &claim);
            match (&claim.end, &claim.columns) {
                (End::Infeasible, _) => continue,
                (End::Unbounded, _) => return Outcome::without_plan(Status::Unbounded, ""),
                (End::Solved, _) if !self.falls_short(claim.score) => {
                    bound = bound.max(if self.settings.gap > 0.0 { claim.bound } else { claim.score });
                    continue;
                }
                (End::Solved, Some(columns)) if run < MAX_RUNS => {
                    let split = self.split(attempt, columns);
                    if !split.is_empty() {
                        bound = bound.max(claim.bound.min(self.best_score()));
                        parts.extend(split.into_iter().map(|part| (part, claim.bound)));
                        continue;
                    }
                }
                _ => {}
            }
            bound = parts.iter().fold(bound.max(claim.bound.min(inherited)), |bound, part| bound.max(part.1));
            end = if claim.end == End::Solved { End::Error(DISAGREEMENT.into()) } else { claim.end };
            break;
        }
        self.conclude(end, bound)
    }

    fn best_score(&self) -> f64 {
        self.best.as_ref().map_or(f64::NEG_INFINITY, |plan| self.query.score.at(plan))
    }

    fn falls_short(&self, claimed: f64) -> bool {
        self.best.as_ref().is_none_or(|plan| falls_short(self.model, &self.query.score, plan, claimed))
    }

    /// Keeps the claimed plan if the model accepts it and it is the best so far.
    fn consider(&mut self, attempt: &Attempt, claim: &Claim) {
        let Some(columns) = &claim.columns else { return };
        let is_mixed = self.program.has_integers() && self.model.products().iter().any(|product| !product.integer);
        let exact = is_mixed.then(|| self.with_integers_fixed(attempt, columns)).flatten();
        for plan in exact.iter().chain([columns]).flat_map(|columns| readings(self.model, columns)) {
            if meets(self.model, self.query, &plan) && self.query.score.at(&plan) > self.best_score() {
                self.best = Some(Arc::new(plan));
            }
            if !self.falls_short(claim.score) {
                break;
            }
        }
    }

    /// Continuous quantities from a tree search can miss a break by the tolerance. A vertex of the LP does not.
    fn with_integers_fixed(&self, attempt: &Attempt, values: &[f64]) -> Option<Vec<f64>> {
        let mut fixed = attempt.clone();
        for (column, value) in fixed.columns.iter_mut().zip(values).filter(|(column, _)| column.is_integer) {
            (column.low, column.high, column.is_integer) = (value.round(), value.round(), false);
        }
        fixed.run(self.program, &Settings::default()).columns
    }

    /// Parts that together hold every plan of `attempt`, but not the faulty solution. Empty if nothing is left to try.
    fn split(&self, attempt: Attempt, values: &[f64]) -> Vec<Attempt> {
        let part = |bounds: &[(usize, f64, f64)]| {
            let mut part = Attempt { has_start: false, ..attempt.clone() };
            for &(index, low, high) in bounds {
                let column = &mut part.columns[index];
                (column.low, column.high) = (column.low.max(low), column.high.min(high));
            }
            part
        };
        let leaking =
            self.program.open_tiers.iter().filter(|tier| values[tier.switch] < 0.5 && values[tier.quantity] > 1e-9);
        if let Some(tier) = leaking.max_by(|a, b| values[a.quantity].total_cmp(&values[b.quantity])) {
            return vec![part(&[(tier.switch, 0.0, 0.0), (tier.quantity, 0.0, 0.0)]), part(&[(tier.switch, 1.0, 1.0)])];
        }
        let mut leverage = std::collections::HashMap::new();
        for (variable, coefficient) in
            self.program.rows.iter().flat_map(|(_, row)| row.expression().linear_coefficients())
        {
            leverage
                .entry(variable)
                .and_modify(|most: &mut f64| *most = most.max(coefficient.abs()))
                .or_insert(coefficient.abs());
        }
        let free =
            attempt.columns.iter().enumerate().filter(|(_, column)| column.is_integer && column.low < column.high);
        let slips = free.map(|(index, column)| {
            (index, (values[index] - values[index].round()).abs() * leverage.get(&column.variable).unwrap_or(&1.0))
        });
        match slips.filter(|&(_, slip)| slip > 1e-8).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, _)) => {
                let near = values[index].round();
                let ranges = [(f64::NEG_INFINITY, near - 1.0), (near + 1.0, f64::INFINITY), (near, near)];
                ranges.iter().map(|&(low, high)| part(&[(index, low, high)])).collect()
            }
            None if attempt.is_strict => Vec::new(),
            None => vec![Attempt { is_strict: true, ..part(&[]) }],
        }
    }

    fn conclude(self, end: End, bound: f64) -> Outcome {
        let score = self.best_score();
        // A valid plan above the bound proves the solver wrong, as does "infeasible" when there is a plan.
        let beats_bound =
            self.best.as_ref().is_some_and(|plan| score - bound > noise(self.model, &self.query.score, plan));
        let end = if end == End::Solved && beats_bound { End::Error(DISAGREEMENT.into()) } else { end };
        let (status, reason) = match &end {
            End::Error(fault) => (Status::Failed, fault.as_str()),
            End::Stopped => (Status::Limit, self.settings.why_stopped()),
            End::NodeLimit => (Status::Limit, "the search was kept short"),
            _ if self.best.is_some() => (Status::Feasible, "the search stopped within the allowed gap"),
            _ => (Status::Infeasible, "no plan keeps every rule"),
        };
        let is_cut_short = matches!(end, End::Error(_) | End::Stopped);
        let unproven = Outcome { is_cut_short, ..Outcome::without_plan(status, reason) };
        match &self.best {
            None => unproven,
            Some(plan) if end == End::Solved && !self.falls_short(bound) => Outcome::optimal(Arc::clone(plan)),
            Some(plan) => {
                let gap = Some((bound - score) / score.abs()).filter(|gap| gap.is_finite() && *gap >= 0.0);
                Outcome { status: Status::Feasible, plan: Some(Arc::clone(plan)), gap, ..unproven }
            }
        }
    }
}
