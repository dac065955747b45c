//! What each limit is worth to one objective, and how far each price can move. docs/worth.md has the method.

mod discounts;
mod limits;
mod price_search;
mod prices;
mod rivals;

use std::sync::Arc;
use std::time::{Duration, Instant};

use denovo_milp::{Outcome, Query, Sensitivity};
use denovo_model::tolerance::{FLOAT_ERROR, RESOLVED_GAIN};
use denovo_model::{Model, MovableLimit, Plan, Status};
use rayon::prelude::*;

use crate::time::Timed;
use crate::{Study, Turns};
pub use discounts::NextDiscount;
pub use limits::LimitWorth;
pub use prices::PriceRange;
use rivals::Rivals;

/// Shares of the time that is left when each stage begins. Prices get the rest.
const PLAN_SHARE: f64 = 0.5;
const LIMITS_SHARE: f64 = 0.6;
const DISCOUNTS_SHARE: f64 = 0.2;
/// The share of a stage's time that its first pieces must leave to the later ones, some of which are quick.
const RESERVED_SHARE: f64 = 0.3;
/// Time that a pass over the stages leaves goes to another, over what is still open.
const MOST_PASSES: usize = 8;

/// The best plan in one objective, and what would change it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Worth {
    /// It has a plan.
    pub best: Outcome,
    /// In the model's order.
    pub limits: Vec<LimitWorth>,
    /// Selling prices, then buying prices.
    pub prices: Vec<PriceRange>,
    /// The nearest first.
    pub discounts: Vec<NextDiscount>,
}

/// Which figures are asked for.
#[derive(Clone, Copy)]
pub struct WorthScope<'a> {
    /// In place of the usual step of a limit.
    pub step: Option<f64>,
    /// Whether a limit is asked for.
    pub has_limit: &'a (dyn Fn(&MovableLimit) -> bool + Sync),
    /// Whether the ranges of prices and the next discounts are.
    pub has_prices: bool,
}

/// Told how many figures there are, and then of each one that is finished.
pub type WorthProgress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Told the position and the row of each limit of which more is known.
type KeepLimit<'a> = &'a (dyn Fn(usize, &LimitWorth) + Sync);

/// The plan that every figure is measured from.
#[derive(Clone, Copy)]
struct Baseline<'a> {
    study: Study<'a>,
    k: usize,
    plan: &'a Arc<Plan>,
    gain: f64,
    /// No plan gains more. It is `gain` if the plan is proven, and may be infinite.
    bound: f64,
    /// Time ran out on the plan, and a later run may settle it.
    may_improve: bool,
    /// How long the plan took.
    solve_time: Duration,
    /// Counts one more finished figure.
    tick: &'a (dyn Fn() + Sync),
    keep: KeepLimit<'a>,
}

impl Study<'_> {
    /// The worth of every limit and the range of every price, for the best plan in objective `k`.
    ///
    /// `progress` is given the finished figures and all figures.
    #[doc(hidden)]
    pub fn worth(
        &self,
        k: usize,
        scope: WorthScope,
        progress: WorthProgress,
    ) -> Result<Worth, Outcome> {
        let begun = Instant::now();
        let mut best = self.with_share(PLAN_SHARE).best_in(k);
        if best.status == Status::Limit && self.has_time_left() {
            best = self.best_in(k);
        }
        let plan = best.plan.clone().ok_or_else(|| best.clone())?;
        let (mut limits, mut prices) = (self.open_limits(), self.model.what_if().prices(k));
        limits.retain(|row| (scope.has_limit)(&row.limit));
        prices.retain(|_| scope.has_prices);
        let (done, total) = (std::sync::Mutex::new(0), limits.len() + prices.len());
        let tick = || {
            if let Ok(mut done) = done.lock() {
                *done = total.min(*done + 1);
                progress(*done, total);
            }
        };
        progress(0, total);
        let baseline = Baseline {
            solve_time: begun.elapsed(),
            tick: &tick,
            ..Baseline::new(*self, k, &plan, &best)
        };
        let (mut linear, rivals) = (baseline.sensitivity(), Rivals::default());
        let mut rooms = vec![prices::Rooms::default(); prices.len()];
        let (mut discounts, mut are_discounts_open) = (Vec::new(), scope.has_prices);
        for _ in 0..MOST_PASSES {
            let is_last_stage = !are_discounts_open && !rooms.iter().any(prices::is_open);
            let for_limits = baseline.with_share(if is_last_stage { 1.0 } else { LIMITS_SHARE });
            for_limits.settle_limits(&mut limits, scope.step, linear.as_mut(), &rivals);
            if are_discounts_open {
                let (found, is_open) = baseline.with_share(DISCOUNTS_SHARE).next_discounts();
                if !is_open || found.len() > discounts.len() {
                    discounts = found;
                }
                are_discounts_open = is_open;
            }
            baseline.settle_prices(&prices, &mut rooms, &limits, linear.as_mut(), &rivals);
            let is_open = are_discounts_open
                || limits.iter().any(|row| row.is_cut_short)
                || rooms.iter().any(prices::is_open);
            if !is_open || !self.has_time_left() {
                break;
            }
        }
        let prices = prices.into_iter().zip(rooms);
        Ok(Worth {
            prices: prices
                .map(|(price, rooms)| baseline.price_range(price, rooms))
                .collect(),
            best,
            limits,
            discounts,
        })
    }

    /// A row for each limit, with nothing known yet.
    #[doc(hidden)]
    pub fn open_limits(&self) -> Vec<LimitWorth> {
        let limits = self.model.what_if().movable_limits(self.budget).into_iter();
        limits
            .map(|limit| LimitWorth::unknown(limit, None, Status::Limit))
            .collect()
    }

    /// Works on those of [`Study::open_limits`] that are cut short, for the best plan in objective `k`, which is looked
    /// for from `start`. `keep` is told each row as soon as it is found.
    #[doc(hidden)]
    pub fn settle_limits(
        &self,
        k: usize,
        start: Option<&Arc<Plan>>,
        rows: &mut [LimitWorth],
        keep: KeepLimit,
    ) {
        let begun = Instant::now();
        let best = self.with_share(PLAN_SHARE).best_in_from(k, start);
        if let Some(plan) = &best.plan {
            let baseline = Baseline {
                may_improve: best.is_cut_short,
                solve_time: begun.elapsed(),
                keep,
                ..Baseline::new(*self, k, plan, &best)
            };
            baseline.settle_limits(
                rows,
                None,
                baseline.sensitivity().as_mut(),
                &Rivals::default(),
            );
        }
    }
}

impl<'a> Baseline<'a> {
    fn new(study: Study<'a>, k: usize, plan: &'a Arc<Plan>, best: &Outcome) -> Self {
        let gain = study.gain_of(k, plan);
        let bound = match (best.is_optimal(), best.bound, best.gap) {
            (true, ..) => gain,
            (_, Some(bound), _) => bound.max(gain),
            (_, _, gap) => gap
                .filter(|_| gain != 0.0)
                .map_or(f64::INFINITY, |gap| gain + gap * gain.abs()),
        };
        Self {
            study,
            k,
            plan,
            gain,
            bound,
            may_improve: false,
            solve_time: Duration::ZERO,
            tick: &|| (),
            keep: &|_, _| (),
        }
    }

    fn count_unless(&self, is_open: bool) {
        if !is_open {
            (self.tick)();
        }
    }

    fn with_share(self, share: f64) -> Self {
        Self {
            study: self.study.with_share(share),
            ..self
        }
    }

    fn is_proven(&self) -> bool {
        self.bound - self.gain <= self.noise(self.plan)
    }

    /// A plan must gain more than this to be better.
    fn noise(&self, plan: &Plan) -> f64 {
        let (model, gain) = (self.study.model, self.study.gain(self.k));
        let size = gain.size_at(plan).max(gain.size_at(self.plan)) + model.system().unit_size(gain);
        size * if model.system().is_whole() {
            100.0 * FLOAT_ERROR
        } else {
            RESOLVED_GAIN
        }
    }

    fn sensitivity(&self) -> Option<Sensitivity<'a>> {
        Sensitivity::new(
            self.study.model,
            &self.query_for_duals(),
            self.plan,
            self.study.solver.interrupt(),
        )
    }

    fn query_for_duals(&self) -> Query {
        let mut query = self.study.query(self.study.gain(self.k).clone(), &[], None);
        query.deadline = self.study.time_left().map(|left| Instant::now() + left);
        query
    }

    /// The best plan of a changed model, starting from this one.
    fn best_of(&self, model: &Model, budget: Option<f64>) -> Outcome {
        let start = Arc::new(model.system().settle(self.plan.decisions.clone()));
        let study = self.study.of(model).at(budget);
        study.ask(study.gain(self.k).clone(), &[], Some(&start))
    }

    /// Works on the pieces in parallel, beginning them in order, each with a fair share of the time.
    ///
    /// Where that share is too short for so many `solves`, the first pieces get more: else none would be finished.
    fn in_order<P: Sync, T: Send>(
        &self,
        pieces: &[P],
        solves: u32,
        work: impl Fn(Self, &P) -> T + Sync,
    ) -> Vec<T> {
        let turns = Turns::new(pieces.len(), pieces.len());
        let reserve = (self.study.time_left().unwrap_or_default()).mul_f64(RESERVED_SHARE);
        let take = |(position, piece)| {
            let times = turns
                .take(self.study)
                .time_left()
                .zip(self.study.time_left());
            let turn = times.map(|(fair, left)| {
                let spare = left.saturating_sub(reserve);
                fair.max((solves * self.solve_time).min(spare / 2))
            });
            let study = self.study.for_at_most(turn);
            (position, work(Self { study, ..*self }, piece))
        };
        let mut done: Vec<(usize, T)> = pieces.iter().enumerate().par_bridge().map(take).collect();
        done.sort_by_key(|&(position, _)| position);
        done.into_iter().map(|(_, result)| result).collect()
    }
}

/// Twelve digits of a figure that was worked out from numbers of this size. The rest is float dust.
fn rounded(value: f64, size: f64) -> f64 {
    denovo_model::format::tidy(value, 100.0 * size.abs().max(value.abs()))
}
