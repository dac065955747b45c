//! Chooses one plan by a method, and makes sure that no other plan dominates it.

use std::sync::Arc;

use denovo_milp::{Outcome, Score};
use denovo_model::{Linear, Plan, Status, tolerance};

use crate::method::Definition;
use crate::study::own_scales;
use crate::{Method, Payoff, Scale, Shape, Study};

impl Study<'_> {
    /// The plan that `method` chooses. It fails on arguments that [`Method::check`] refuses.
    pub fn solve(&self, method: &Method, weights: &[f64], scale: Scale) -> Outcome {
        self.solve_with_table(method, weights, scale).0
    }

    /// Like [`Study::solve`], with the payoff table if the method needed one.
    #[doc(hidden)]
    pub fn solve_with_table(
        &self,
        method: &Method,
        weights: &[f64],
        scale: Scale,
    ) -> (Outcome, Option<Payoff>) {
        if let Err(error) = method.check(self.model, weights) {
            return (error.into(), None);
        } else if let Some(compromise) = Compromise::without_payoff(*self, method, scale) {
            return (compromise.solve_from_payoff(weights), None);
        }
        let solve = |table: &Payoff| {
            Compromise::new(*self, method, scale, table).solve_from_payoff(weights)
        };
        match self.with_payoff(solve) {
            Ok((table, outcome)) => (outcome, Some(table)),
            Err(none) => (self.without_ideal(none, method, weights), None),
        }
    }

    /// The answer of `method` where `none` is why there is no payoff table. If an objective has no best value while
    /// the unscaled `weights` have a best plan, the reason says how to get that.
    #[doc(hidden)]
    pub fn without_ideal(&self, mut none: Outcome, method: &Method, weights: &[f64]) -> Outcome {
        if none.status != Status::Unbounded {
            return none;
        }
        let (unscaled, flags) = match method.definition().needs_payoff(Scale::None) {
            true => (&Method::Weighted, "--method weighted --scale none"),
            false => (method, "--scale none"),
        };
        let equal = vec![1.0; self.count()];
        let weights = if method.takes_weights() {
            weights
        } else {
            &equal
        };
        let first = self.with_max_nodes(1).solve(unscaled, weights, Scale::None);
        if first.status != Status::Unbounded {
            let cause = none.reason.as_deref().unwrap_or_default();
            let reason = format!(
                "only the ideal is missing, since one objective alone has no best value: {cause}. \
                Or use {flags}, which needs no ideal"
            );
            none.reason = Some(reason.into());
        }
        none
    }
}

/// A valid plan for a search to start from.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    /// There is none.
    Nothing,
    /// No plan dominates it, so it is kept on a tie.
    Nondominated(&'a Arc<Plan>),
    /// Nothing is proven about it.
    Unproven(&'a Arc<Plan>),
}

/// A method made ready for one study, so that it can be asked about many weights.
#[derive(Clone)]
pub struct Compromise<'a> {
    study: Study<'a>,
    method: &'a Method,
    definition: Arc<dyn Definition + 'a>,
    payoff: Option<&'a Payoff>,
    rests_on_payoff: bool,
    scales: Vec<f64>,
    /// Per objective, the gain from which its achievement is measured. `None` if it does not count.
    references: Vec<Option<f64>>,
    achievements: Arc<[Linear]>,
    /// Per objective, what its achievement changes by from the ideal to the nadir.
    at_nadir: Option<Vec<f64>>,
}

impl<'a> Compromise<'a> {
    /// Prepares `method` with the payoff table of `study`.
    pub fn new(study: Study<'a>, method: &'a Method, scale: Scale, payoff: &'a Payoff) -> Self {
        Self::prepare(study, method, scale, Some(payoff))
    }

    /// Prepares `method`, if it can do without a payoff table.
    pub fn without_payoff(study: Study<'a>, method: &'a Method, scale: Scale) -> Option<Self> {
        (!method.definition().needs_payoff(scale))
            .then(|| Self::prepare(study, method, scale, None))
    }

    fn prepare(
        study: Study<'a>,
        method: &'a Method,
        scale: Scale,
        payoff: Option<&'a Payoff>,
    ) -> Self {
        let definition = method.definition();
        let scales = definition.scale(scale).of(&study, payoff);
        let references: Vec<_> = (study.model.objectives().iter().enumerate())
            .map(|(k, objective)| Some(objective.sign * definition.reference(k, payoff)?))
            .collect();
        let achievement = |k: usize| {
            let beyond = |gain: f64| study.gain(k).plus(-gain).times(1.0 / scales[k]);
            references[k].map_or_else(Linear::default, beyond)
        };
        let at_nadir = |payoff: &Payoff| {
            let loss = |k: usize| references[k].map_or(0.0, |_| -payoff.scales[k] / scales[k]);
            (0..scales.len()).map(loss).collect()
        };
        Self {
            at_nadir: payoff.map(at_nadir),
            study,
            method,
            payoff,
            rests_on_payoff: definition.needs_payoff(scale),
            definition: definition.into(),
            achievements: (0..study.count()).map(achievement).collect(),
            references,
            scales,
        }
    }

    /// Prepares `method` with the table that [`Study::solve_with_table`] gave, or without one if it gave none.
    pub fn with_table(
        study: Study<'a>,
        method: &'a Method,
        scale: Scale,
        table: Option<&'a Payoff>,
    ) -> Option<Self> {
        match table {
            Some(table) => Some(Self::new(study, method, scale, table)),
            None => Self::without_payoff(study, method, scale),
        }
    }

    /// The study that it solves in.
    pub fn study(&self) -> Study<'a> {
        self.study
    }

    /// The same, solving in `study`, which differs only in its solver, time or gap.
    pub fn within(&self, study: Study<'a>) -> Self {
        Self {
            study,
            ..self.clone()
        }
    }

    /// How the score follows from the weighted achievements.
    pub fn shape(&self) -> Shape {
        self.definition.shape()
    }

    /// Whether the best plans of `above`, at a larger budget, are best here too if they fit.
    pub fn inherits_from(&self, above: &Self) -> bool {
        self.method == above.method
            && self.definition.holds_at_smaller_budgets()
            && self.achievements == above.achievements
    }

    /// What each objective is divided by.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// What each objective adds to the score of `plan`, per unit of weight.
    pub fn achievements(&self, plan: &Plan) -> Vec<f64> {
        let most = self.definition.most_achievement();
        (self.achievements.iter())
            .map(|achievement| achievement.at(plan).min(most))
            .collect()
    }

    /// The achievement of objective `k` at this gain.
    pub fn achievement_at(&self, k: usize, gain: f64) -> f64 {
        let beyond = self.references[k].map_or(0.0, |reference| gain - reference);
        (beyond / self.scales[k]).min(self.definition.most_achievement())
    }

    /// The gain at which objective `k` has this achievement.
    pub fn gain_at(&self, k: usize, achievement: f64) -> f64 {
        self.references[k].unwrap_or(0.0) + achievement * self.scales[k]
    }

    /// The score of a plan with these achievements. Higher is better.
    pub fn score(&self, achievements: &[f64], weights: &[f64]) -> f64 {
        let terms = (achievements.iter().zip(weights))
            .filter(|&(_, &weight)| weight > 0.0)
            .map(|(achievement, weight)| achievement * weight);
        match self.shape() {
            Shape::Least => terms.fold(f64::INFINITY, f64::min),
            Shape::Sum | Shape::Stages => terms.sum(),
        }
    }

    /// The value of the method's formula for a plan with these achievements, unless it works in stages.
    pub fn formula(&self, achievements: &[f64], weights: &[f64]) -> Option<f64> {
        let sign = if self.definition.is_distance() {
            -1.0
        } else {
            1.0
        };
        let score = match self.definition.takes_weights() {
            true => self.score(achievements, weights),
            false => self.score(achievements, &self.weights_used(weights)),
        };
        (self.shape() != Shape::Stages).then_some(sign * score + 0.0)
    }

    /// How far `bound` is above `score`, as a share of the score, or of its span if that is larger.
    pub fn gap(&self, score: f64, bound: f64, weights: &[f64]) -> Option<f64> {
        if bound <= score {
            return Some(0.0);
        }
        Some((bound - score) / score.abs().max(self.span(weights))).filter(|gap| gap.is_finite())
    }

    /// What the score loses from the ideal to the nadir. Unlike the score itself, it is never near zero by chance.
    fn span(&self, weights: &[f64]) -> f64 {
        (self.at_nadir.as_ref()).map_or(0.0, |losses| -self.score(losses, weights))
    }

    /// The best plan at `weights`. A `known` plan must be valid and nondominated; it is kept on a tie.
    pub fn solve(&self, weights: &[f64], known: Option<&Arc<Plan>>) -> Outcome {
        let known = known.or_else(|| self.best_row(weights, Outcome::is_optimal)?.plan.as_ref());
        self.mark(self.search(weights, known.map_or(Start::Nothing, Start::Nondominated)))
    }

    /// The best plan at `weights`, and however soon it is stopped, no worse than any of the payoff table.
    pub(crate) fn solve_from_payoff(&self, weights: &[f64]) -> Outcome {
        let row = self.best_row(weights, |_| true);
        let start = match row.and_then(|row| Some((row.plan.as_ref()?, row.is_optimal()))) {
            Some((plan, true)) => Start::Nondominated(plan),
            Some((plan, false)) => Start::Unproven(plan),
            None => Start::Nothing,
        };
        self.mark(self.search(weights, start))
    }

    /// The best plan at `weights`, taking the payoff table as it is. The bound is on the score.
    pub fn search(&self, weights: &[f64], start: Start) -> Outcome {
        self.definition
            .search(self, &self.weights_used(weights), start)
    }

    /// `outcome`, no longer optimal if it rests on a payoff table that is not.
    pub fn mark(&self, outcome: Outcome) -> Outcome {
        match self.payoff {
            Some(payoff) if self.rests_on_payoff => payoff.mark(outcome),
            _ => outcome,
        }
    }

    /// Whether the proofs of its payoff table, if it has one, were checked apart from the solver.
    pub fn is_table_checked(&self) -> bool {
        self.payoff.is_none_or(Payoff::is_checked)
    }

    /// What the solver maximises at `weights`.
    pub(crate) fn score_at(&self, weights: &[f64]) -> Score {
        (self.definition).score(&self.achievements, &self.weights_used(weights))
    }

    /// Maximises the method's score, and then trades the plan for one that dominates it, if there may be one.
    pub(crate) fn maximise(&self, weights: &[f64], start: Start) -> Outcome {
        let score = self.definition.score(&self.achievements, weights);
        let (known, is_nondominated) = match start {
            Start::Nothing => (None, false),
            Start::Nondominated(plan) => (Some(plan), true),
            Start::Unproven(plan) => (Some(plan), false),
        };
        let mut query = self.study.query(score.clone(), &[], known);
        query.span = self.span(weights);
        query.absolute_gap = self.study.allowed_gap() * query.span;
        let mut first = self.study.solver.solve(self.study.model, &query);
        if first.status == Status::Limit && known.is_some() {
            (first.status, first.plan) = (Status::Feasible, known.cloned());
        }
        let Some(plan) = first.plan.clone() else {
            return first;
        };
        if first.is_optimal() {
            first.bound = Some(score.at(&plan));
        } else {
            let gap = (first.bound).and_then(|bound| self.gap(score.at(&plan), bound, weights));
            first.gap = gap.and_then(tolerance::telling_gap);
        }
        let ties = |known: &&Arc<Plan>| {
            score.at(&plan) - score.at(known) <= tolerance::FLOAT_ERROR * score.at(known).abs()
        };
        if let Some(known) = known.filter(|_| is_nondominated).filter(ties) {
            first.plan = Some(Arc::clone(known));
            return first;
        }
        let ranges = self.ranges(&plan);
        let influences: Vec<_> = (0..ranges.len())
            .map(|k| weights[k] * ranges[k] / self.scales[k])
            .collect();
        match self.definition.needs_second_phase(&influences) {
            true => self.study.undominated(first, &ranges),
            false => first,
        }
    }

    /// How far each objective varies, or without a payoff table, its size in `plan`.
    pub(crate) fn ranges(&self, plan: &Plan) -> Vec<f64> {
        (self.payoff).map_or_else(|| own_scales(plan), |payoff| payoff.scales.clone())
    }

    fn weights_used(&self, weights: &[f64]) -> Vec<f64> {
        match self.definition.takes_weights() {
            true => weights.to_vec(),
            false => self.method.even_weights(self.scales.len()),
        }
    }

    /// The row of the payoff table with the highest score, among those that `counts`.
    fn best_row(&self, weights: &[f64], counts: impl Fn(&Outcome) -> bool) -> Option<&'a Outcome> {
        let score = self.score_at(weights);
        let at = |row: &Outcome| {
            row.plan
                .as_ref()
                .map_or(f64::NEG_INFINITY, |plan| score.at(plan))
        };
        let rows = self.payoff?.rows.iter().filter(|row| counts(row));
        rows.max_by(|a, b| at(a).total_cmp(&at(b)))
    }
}
