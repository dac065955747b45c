//! What a method asks of a solver, and what it gets back.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use denovo_model::{Linear, Measure, Model, Plan, Status};

use crate::Drafts;

const MOST_FLOORS: usize = 1_024;

/// A function of a plan that a linear program can maximise: a sum of minima of linear functions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Score {
    pub(crate) minima: Vec<Vec<Linear>>,
}

impl Score {
    /// The sum, over the groups, of the smallest function in each.
    pub fn sum_of_minima(groups: impl IntoIterator<Item = Vec<Linear>>) -> Self {
        Self {
            minima: groups
                .into_iter()
                .filter(|group| !group.is_empty())
                .collect(),
        }
    }

    /// Higher for a plan that needs a smaller budget.
    pub fn thrift(model: &Model) -> Self {
        Self::sum_of_minima([model
            .system()
            .bills()
            .map(|(_, bill)| bill.times(-1.0))
            .collect()])
    }

    /// The value at a plan.
    pub fn at(&self, plan: &Plan) -> f64 {
        let value = |linear: &Linear| linear.at(plan);
        self.minima
            .iter()
            .map(|group| group.iter().map(value).fold(f64::INFINITY, f64::min))
            .sum()
    }

    /// The floors that a plan keeps exactly if its score is at least `least`: one for each way to pick a function from
    /// every group. `None` if they are too many to be of use.
    pub fn floors_at(&self, least: f64) -> Option<Vec<(Linear, f64)>> {
        let mut sums = vec![Linear::default()];
        for group in &self.minima {
            if sums.len() > 1 && sums.len() * group.len() > MOST_FLOORS {
                return None;
            }
            let with_each = |sum| {
                group
                    .iter()
                    .map(move |term| Linear::combine([(1.0, sum), (1.0, term)]))
            };
            sums = sums.iter().flat_map(with_each).collect();
        }
        sums.retain(|sum| !sum.terms.is_empty());
        Some(sums.into_iter().map(|sum| (sum, least)).collect())
    }

    pub(crate) fn as_linear(&self) -> Option<&Linear> {
        let mut linears = self.minima.iter().flatten();
        linears.next().filter(|_| linears.next().is_none())
    }
}

impl From<Linear> for Score {
    fn from(linear: Linear) -> Self {
        Self {
            minima: vec![vec![linear]],
        }
    }
}

/// One optimisation over a model's plans.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Query {
    /// What to maximise.
    pub score: Score,
    /// The most to spend. The model's own budget is not read.
    pub budget: Option<f64>,
    /// Functions of the plan, each with the least value it may take.
    pub floors: Vec<(Linear, f64)>,
    /// A plan to start from. It is ignored unless it meets the query.
    pub start: Option<Arc<Plan>>,
    /// Give up the proof after this many branch-and-bound nodes. Unlike a time limit, this is repeatable.
    pub max_nodes: Option<u32>,
    /// The relative gap that is good enough, in place of the solver's own.
    pub gap: Option<f64>,
    /// A plan this close to the bound, in units of the score, is good enough too.
    pub absolute_gap: f64,
    /// While the score is nearer zero, its gap is a share of this: in progress reports, and in sharing a time limit.
    pub span: f64,
    /// The first floor is proven to be the most that its function can reach, so this query only breaks ties.
    pub breaks_ties: bool,
    /// The plan that the relaxation leads to is enough. Such an answer is only a fallback, and is never stored.
    pub is_first_plan: bool,
    /// When this query's work ends, if that is before the solver's own deadline.
    pub deadline: Option<Instant>,
    /// Where the model's program may be kept for later queries. It changes no answer.
    pub drafts: Option<Arc<Drafts>>,
}

impl Query {
    /// Maximise `score` within `budget`.
    pub fn new(score: impl Into<Score>, budget: Option<f64>) -> Self {
        Self {
            score: score.into(),
            budget,
            ..Self::default()
        }
    }

    /// Every number that decides the answer, for telling queries apart. The start counts, since it settles ties.
    pub fn numbers(&self) -> Vec<f64> {
        let mut numbers = vec![
            self.budget.unwrap_or(f64::INFINITY),
            self.max_nodes.map_or(0.0, f64::from),
        ];
        let groups = self.score.minima.iter().enumerate();
        let scores = groups
            .flat_map(|(index, group)| group.iter().map(move |linear| (0.0, index as f64, linear)));
        for (role, number, linear) in scores.chain(
            self.floors
                .iter()
                .map(|(linear, least)| (1.0, *least, linear)),
        ) {
            // Stored journals hold hashes of these numbers, so for a plain model their order is fixed.
            let terms = || {
                linear
                    .terms
                    .iter()
                    .filter(|(measure, _)| *measure != Measure::Spend(0))
            };
            let spend = linear
                .terms
                .iter()
                .find(|(measure, _)| *measure == Measure::Spend(0));
            numbers.extend([
                role,
                number,
                spend.map_or(0.0, |&(_, c)| c),
                linear.constant,
                terms().count() as f64,
            ]);
            for &(measure, c) in terms() {
                numbers.extend(code_of(measure).chain([c]));
            }
        }
        numbers.extend(self.start.iter().flat_map(|plan| &plan.quantities));
        if self.gap.is_some() || self.absolute_gap > 0.0 {
            numbers.extend([self.gap.unwrap_or(-1.0), self.absolute_gap]);
        }
        numbers
    }
}

fn code_of(measure: Measure) -> impl Iterator<Item = f64> {
    let (kind, t, index) = measure.parts();
    let prefix = ((kind, t) != (0, 0)).then_some([-1.0 - kind as f64, t as f64]);
    prefix.into_iter().flatten().chain([index as f64])
}

/// The answer to a query, or of a whole method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How the search ended.
    pub status: Status,
    /// A checked plan, present exactly when the status is optimal or feasible.
    pub plan: Option<Arc<Plan>>,
    /// The relative distance from the plan to the solver's bound, where known.
    pub gap: Option<f64>,
    /// No plan has a higher score in the query that this answers, where known.
    #[doc(hidden)]
    pub bound: Option<f64>,
    /// Why there is no plan, or no proof.
    pub reason: Option<Arc<str>>,
    /// A time limit, an interruption or a failure ended the search, so asking again may give more.
    pub is_cut_short: bool,
    /// Its status and gap rest only on bounds that were checked apart from the solver.
    pub is_checked: bool,
    /// HiGHS broke down or was refuted, so that another way of asking may succeed.
    pub(crate) has_failed: bool,
}

impl Outcome {
    /// A proven plan.
    #[doc(hidden)]
    pub fn optimal(plan: Arc<Plan>) -> Self {
        Self {
            status: Status::Optimal,
            plan: Some(plan),
            gap: Some(0.0),
            bound: None,
            reason: None,
            is_cut_short: false,
            is_checked: false,
            has_failed: false,
        }
    }

    /// No plan, and why.
    #[doc(hidden)]
    pub fn without_plan(status: Status, reason: &str) -> Self {
        let is_cut_short = matches!(status, Status::Limit | Status::Failed);
        Self {
            status,
            plan: None,
            gap: None,
            bound: None,
            reason: Some(reason.into()),
            is_cut_short,
            is_checked: false,
            has_failed: false,
        }
    }

    /// Whether the plan is proven best.
    pub fn is_optimal(&self) -> bool {
        self.status == Status::Optimal
    }

    /// This outcome, with any doubt about a step that it `rests_on`.
    #[doc(hidden)]
    pub fn resting_on(mut self, rests_on: &Self) -> Self {
        // A time limit says more than a gap that was met.
        let keeps_reason = self.is_cut_short && !rests_on.is_cut_short;
        self.is_cut_short |= rests_on.is_cut_short;
        self.is_checked &= rests_on.is_checked;
        if self.plan.is_some() && !rests_on.is_optimal() {
            let own_gap = self.gap.filter(|_| !self.is_optimal()).unwrap_or(0.0);
            (self.status, self.gap) = (Status::Feasible, rests_on.gap.map(|gap| gap.max(own_gap)));
            if !keeps_reason {
                self.reason = rests_on.reason.clone();
            }
        }
        self
    }
}

/// Anything that answers queries.
pub trait Solve: Sync {
    /// Finds the plan of `model` with the highest score.
    fn solve(&self, model: &Model, query: &Query) -> Outcome;

    /// Whether time is up or the user has interrupted, so that further queries are pointless.
    fn is_stopped(&self) -> bool {
        false
    }

    /// When all solving ends, so that a method can share the time among its stages.
    fn deadline(&self) -> Option<Instant> {
        None
    }

    /// What ends all solving once it is set, for the work that is no query.
    fn interrupt(&self) -> Option<&Arc<AtomicBool>> {
        None
    }

    /// The gap at which a query stops, unless it has its own.
    fn gap(&self) -> f64 {
        0.0
    }
}
