//! What planning for several futures is worth: against planning for the forecast, and against knowing the future.

use std::sync::Arc;

use denovo_milp::Outcome;
use denovo_model::{Decisions, Invalid, Model, Plan, Status};

use crate::time::Timed;
use crate::{Estimate, Payoff, Study};

/// The shares of the time left: for the forecast's plan, for adapting it, and for the best plan. Hindsight gets the rest.
const SHARES: [f64; 3] = [0.06, 0.2, 0.65];

/// The answer of [`Study::risk`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Risk {
    /// The best plan for all futures.
    pub best: Outcome,
    /// The best plan of the unchanged model.
    pub forecast: Outcome,
    /// What that commits to, with the rest chosen for each future, unless one of them then has no plan.
    pub adapted: Option<Outcome>,
    /// The positions of the futures that are proven to have none.
    pub breaks_in: Vec<usize>,
    /// By future: the best plan, had that future been known.
    pub hindsight: Vec<Outcome>,
}

impl Risk {
    /// What objective `k` comes to over all futures if each gets its own best plan, where each has one.
    #[doc(hidden)]
    pub fn with_hindsight(&self, model: &Model, k: usize) -> Option<f64> {
        let objective = &model.objectives()[k];
        let gain = |outcome: &Outcome| Some(objective.sign * outcome.plan.as_ref()?.values[k]);
        let gains: Vec<f64> = self.hindsight.iter().map(gain).collect::<Option<_>>()?;
        Some(objective.sign * model.system().timeline().summed_up(&gains, objective.tail))
    }

    /// The gain in objective `k` of the best plan, of the forecast's commitments, and of hindsight. Each bounds the one before.
    #[doc(hidden)]
    pub fn estimates(&self, model: &Model, k: usize) -> [Estimate; 3] {
        let objective = &model.objectives()[k];
        let of = |outcome: &Outcome| Estimate::of(outcome, |plan| objective.sign * plan.values[k]);
        let limits: Option<Vec<f64>> = self
            .hindsight
            .iter()
            .map(|known| of(known).limit())
            .collect();
        let is_proven = self.hindsight.iter().all(|known| of(known).is_proven);
        let hindsight = Estimate {
            found: self
                .with_hindsight(model, k)
                .map(|value| objective.sign * value),
            bound: limits
                .filter(|_| !is_proven)
                .map(|limits| model.system().timeline().summed_up(&limits, objective.tail)),
            is_proven,
        };
        let capped = |mut estimate: Estimate, most: Option<f64>| {
            if !estimate.is_proven {
                let bound = estimate.bound.into_iter().chain(most).reduce(f64::min);
                estimate.bound = bound.map(|bound| bound.max(estimate.found.unwrap_or(bound)));
            }
            estimate
        };
        // A bound on all futures together may be harder to keep in each by itself.
        let best = capped(
            of(&self.best),
            hindsight
                .limit()
                .filter(|_| !model.has_bounds_on_all_futures()),
        );
        let adapted = self
            .adapted
            .as_ref()
            .map_or_else(Estimate::default, |adapted| {
                capped(of(adapted), best.limit())
            });
        [best, adapted, hindsight]
    }
}

impl Study<'_> {
    /// Weighs the best plan in objective `k`, or says why there is none. It refuses a model without futures.
    pub fn risk(&self, k: usize) -> Result<Result<Risk, Outcome>, Invalid> {
        let model = self.model;
        if model.futures().is_empty() {
            return Err(Invalid::because(
                "`risk` weighs several futures, and the model has none; give a scenario a `chance`"
                    .into(),
            ));
        }
        let forecast = self
            .within(model.forecast())
            .with_share(SHARES[0])
            .best_in(k);
        let (adapted, breaks_in) = match &forecast.plan {
            Some(plan) => self.with_share(SHARES[1]).adapt(plan, k),
            None => (None, Vec::new()),
        };
        let mut adapted = adapted.map(|outcome| outcome.resting_on(&forecast));
        let start = adapted.as_ref().and_then(|outcome| outcome.plan.as_ref());
        let best = self.with_share(SHARES[2]).best_in_from(k, start);
        let Some(plan) = &best.plan else {
            return Ok(Err(best));
        };
        let hindsight = self.in_turns(model.futures().len(), |study, future| {
            let certain = model.knowing(future);
            let study = study.within(&certain);
            // Where time runs out, hindsight is still no worse than any plan that is shown beside it.
            let shown = start.into_iter().chain([plan]);
            let parts = shown.map(|whole| Arc::new(model.part_of(whole, future, &certain)));
            let parts: Vec<_> = parts.collect();
            let known = Payoff::best_for_row(&certain, k, parts.iter());
            study.ask(study.gain(k).clone(), &[], known)
        });
        // With the same commitments, the best plan is one more way to adapt them.
        let is_alike = |adapted: &&mut Outcome| {
            let commitments = adapted
                .plan
                .as_ref()
                .map(|other| model.commitments_of(other));
            !adapted.is_optimal() && commitments == Some(model.commitments_of(plan))
        };
        if let Some(adapted) = adapted.as_mut().filter(is_alike) {
            adapted.plan = Some(Arc::clone(plan));
        }
        Ok(Ok(Risk {
            best,
            forecast,
            adapted,
            breaks_in,
            hindsight,
        }))
    }

    /// The best plan with the commitments of `plan`, or else the futures that these leave without one.
    fn adapt(&self, plan: &Plan, k: usize) -> (Option<Outcome>, Vec<usize>) {
        let (model, timeline) = (self.model, self.model.system().timeline());
        // Once the commitments are fixed, only a bound on an objective ties the futures together.
        let apart = |part: fn(&Model, usize) -> Model| {
            self.in_turns(model.futures().len(), |study, future| {
                study.holding(&part(model, future), plan, k)
            })
        };
        let without_plan = |parts: &[Outcome]| {
            Vec::from_iter((0..parts.len()).filter(|&at| parts[at].status == Status::Infeasible))
        };
        let parts = apart(Model::in_future);
        let plans = parts.iter().map(|part| part.plan.as_deref());
        let Some(plans) = plans.collect::<Option<Vec<&Plan>>>() else {
            return (None, without_plan(&parts));
        };
        let decisions = Decisions::of(model.system(), |t, decision| {
            let part = plans[timeline.future_of(t)];
            part.decisions.at(timeline.in_calendar(t), decision)
        });
        let whole = model.evaluate(decisions).ok();
        if let Some(whole) = whole.filter(|whole| model.allows(whole, self.budget)) {
            let mut joined = Outcome::optimal(Arc::new(whole));
            joined.is_checked = true;
            let bounds = parts
                .iter()
                .map(|part| Estimate::of(part, |plan| self.gain_of(k, plan)).limit());
            let bounds: Option<Vec<f64>> = bounds.collect();
            joined.bound =
                bounds.map(|bounds| timeline.summed_up(&bounds, model.objectives()[k].tail));
            return (
                Some(parts.iter().fold(joined, Outcome::resting_on)),
                Vec::new(),
            );
        }
        match self.holding(model, plan, k) {
            none if none.status == Status::Infeasible => {
                (None, without_plan(&apart(Model::knowing)))
            }
            joined => (joined.plan.is_some().then_some(joined), Vec::new()),
        }
    }

    /// The best plan of `model` in objective `k` that commits to what `plan` does.
    fn holding(&self, model: &Model, plan: &Plan, k: usize) -> Outcome {
        let held = model.what_if().pinned(&model.commitments_of(plan));
        self.within(&held).best_in(k)
    }
}
