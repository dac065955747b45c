//! The solves that look for a plan which beats the baseline on a stretch of one price.

use std::sync::Arc;

use denovo_milp::{Outcome, Score};
use denovo_model::size::LARGE_QUANTITY;
use denovo_model::{Linear, Model, Rule, Status};

use super::PriceSearch;
use crate::time::Timed;
use crate::worth::rivals::{Rival, Window};

/// The search for an earlier rival only saves rounds, and proves nothing.
const NODES_FOR_A_SHORT_CUT: u32 = 200;
/// The least weight of the lead in that search, as a share of a limit's.
const LEAST_LEAD_RATE: f64 = 1e-3;

pub(super) enum Verdict {
    Stands(Status),
    Beaten(Arc<Rival>),
    /// Plans get better without end beyond this distance.
    Unbounded(f64),
    Open(Status),
}

impl PriceSearch<'_> {
    /// Looks for a plan that is allowed somewhere on the stretch, and better at one of its ends.
    pub(super) fn challenge(&self, [near, far]: [f64; 2]) -> Verdict {
        let mut status = Status::Optimal;
        let ends = [
            (!self.profits_most()).then_some(far),
            self.loosens().then_some(near),
        ];
        for distance in ends.into_iter().flatten() {
            let outcome = self.best_at(distance, [near, far], None);
            if outcome.status == Status::Unbounded {
                return self.challenge_without_end(distance, [near, far]);
            } else if let Some(rival) = self.rival_of(&outcome).filter(|rival| {
                self.leads_at(rival, distance) && self.leads_within_caps(rival, [near, far])
            }) {
                return Verdict::Beaten(rival);
            } else if outcome.is_cut_short || outcome.plan.is_none() {
                return self.open(outcome.status == Status::Failed || !outcome.is_cut_short);
            } else if !outcome.is_optimal() {
                status = Status::Feasible;
            }
        }
        Verdict::Stands(status)
    }

    /// The best plans with a large quantity and with twice as much tell from which price on more always pays.
    fn challenge_without_end(&self, distance: f64, stretch: [f64; 2]) -> Verdict {
        let large = LARGE_QUANTITY.max(10.0 * self.quantity());
        let best = |most: f64| self.rival_of(&self.best_at(distance, stretch, Some(most)));
        let Some((first, second)) = best(large).zip(best(2.0 * large)) else {
            return self.open(true);
        };
        if self.leads_at(&first, distance) && self.leads_within_caps(&first, stretch) {
            return Verdict::Beaten(first);
        }
        let (a, b) = (self.lead(&first.plan), self.lead(&second.plan));
        Verdict::Unbounded(if b.rate > a.rate {
            (a.today - b.today) / (b.rate - a.rate)
        } else {
            f64::INFINITY
        })
    }

    /// A solve may end just before its turn does, so that the clock alone cannot tell a lack of time from a failure.
    fn open(&self, has_failed: bool) -> Verdict {
        let study = self.baseline.study;
        match study.is_stopped() || (study.has_time_left() && !has_failed) {
            true => Verdict::Open(Status::Limit),
            false => Verdict::Open(Status::Failed),
        }
    }

    fn rival_of(&self, outcome: &Outcome) -> Option<Arc<Rival>> {
        self.rivals
            .add(&self.baseline.study, outcome.plan.as_ref()?)
    }

    fn leads_at(&self, rival: &Rival, distance: f64) -> bool {
        self.lead(&rival.plan).at(distance) > self.baseline.noise(&rival.plan)
    }

    /// The limits that the move tightens as it raises the gain, or the reverse, as with a cap on revenue. Each comes
    /// with the weight at which its margin plus the gain does not depend on the price.
    ///
    /// A plan that is allowed and better anywhere on a stretch has more of that sum than the least that the baseline
    /// gains there. Without this test, no stretch would shut out a plan that only ties when it is at the cap.
    fn caps(&self, stretch: [f64; 2]) -> impl Iterator<Item = (usize, f64)> {
        let weights = (self.conditions.iter()).map(|condition| -self.gain_rate() / condition.rate);
        let is_bounded = self.least_own_change(stretch).is_finite();
        (weights.enumerate())
            .filter(move |&(_, weight)| is_bounded && weight > 0.0 && weight.is_finite())
    }

    /// The lowest change of the baseline's gain on a stretch.
    fn least_own_change(&self, [near, far]: [f64; 2]) -> f64 {
        let rate = self.gain_rate() * self.quantity();
        rate * if rate < 0.0 { far } else { near }
    }

    fn leads_within_caps(&self, rival: &Rival, stretch: [f64; 2]) -> bool {
        let lead = self.lead(&rival.plan).today - self.least_own_change(stretch);
        let (margins, noise) = (self.margins(&rival.plan), self.baseline.noise(&rival.plan));
        (self.caps(stretch)).all(|(c, weight)| lead + weight * margins[c].today > noise)
    }

    /// The sums of [`Self::caps`] for the model of a stretch, shifted so that a better plan has more than `to_beat`.
    fn capped_gains(&self, to_beat: f64, stretch: [f64; 2]) -> Vec<Linear> {
        let standing = self.baseline.study.gain(self.baseline.k).at(&self.plan);
        let shift = to_beat - standing - self.least_own_change(stretch);
        let sum = |(c, weight): (usize, f64)| {
            let (condition, near) = (&self.conditions[c], stretch[0]);
            let spare = self.moved(&condition.spare, condition.rate, near, stretch);
            Linear::combine([(1.0, &self.gain_at(near, stretch)), (weight, &spare)]).plus(shift)
        };
        self.caps(stretch).map(sum).collect()
    }

    /// The distance at which the model's own bill is priced: the lowest buying price of the stretch.
    fn billed_at(&self, [near, far]: [f64; 2]) -> f64 {
        self.price
            .source
            .map_or(0.0, |_| if self.direction < 0.0 { far } else { near })
    }

    /// A function that grows at `rate`, as it stands at `distance`, for the model of a stretch.
    fn moved(&self, today: &Linear, rate: f64, distance: f64, stretch: [f64; 2]) -> Linear {
        match distance.is_finite() {
            true => Linear::combine([
                (1.0, today),
                (
                    rate * (distance - self.billed_at(stretch)),
                    &self.price.quantity,
                ),
            ]),
            false => self.price.quantity.times(rate.signum()),
        }
    }

    /// The model that allows every plan which is allowed somewhere on the stretch.
    fn model_of(&self, stretch: [f64; 2], gain: &Linear) -> Model {
        let mut rules: Vec<Rule> = self.model.system().rules().to_vec();
        for condition in &self.conditions {
            let Some(r) = condition.rule else { continue };
            (rules[r].low, rules[r].high) = (f64::NEG_INFINITY, f64::INFINITY);
            let loosest = stretch[usize::from(condition.rate > 0.0)];
            if loosest.is_finite() {
                let mut rule = rules[r].clone();
                rule.left = self
                    .moved(&condition.spare, condition.rate, loosest, stretch)
                    .times(-1.0);
                rule.high = -std::mem::take(&mut rule.left.constant);
                rules.push(rule);
            }
        }
        let change = self.direction * self.billed_at(stretch);
        let model = match self.price.source {
            Some(source) => {
                self.model
                    .what_if()
                    .with_buying_price_moved(self.price.period, source, change)
            }
            None => self.model.clone(),
        };
        model.what_if().restated(rules, gain.clone())
    }

    fn gain_at(&self, distance: f64, stretch: [f64; 2]) -> Linear {
        self.moved(
            self.baseline.study.gain(self.baseline.k),
            self.gain_rate(),
            distance,
            stretch,
        )
    }

    /// The best plan at `distance` among those of the stretch, with at most `most` of the price's quantity.
    fn best_at(&self, distance: f64, stretch: [f64; 2], most: Option<f64>) -> Outcome {
        if self.baseline.study.is_stopped() {
            return Outcome::without_plan(Status::Limit, "no time was left");
        }
        let gain = self.gain_at(distance, stretch);
        let model = self.model_of(stretch, &gain);
        let start = Arc::new(model.system().settle(self.plan.decisions.clone()));
        let repriced = model.evaluate(self.plan.decisions.clone());
        let mut gains = repriced.map_or(Vec::new(), |repriced| {
            self.capped_gains(gain.at(&repriced), stretch)
        });
        gains.insert(0, gain);
        let mut query =
            (self.baseline.study).query(Score::sum_of_minima([gains]), &[], Some(&start));
        query
            .floors
            .extend(most.map(|most| (self.price.quantity.times(-1.0), -most)));
        self.baseline.study.solver.solve(&model, &query)
    }

    /// The best plan uses all that the price frees, and so is allowed only just in time. One that balances its lead
    /// against what it has to spare is allowed much earlier.
    pub(super) fn earlier_opening(&self, rival: &Rival, stretch: [f64; 2]) -> Option<f64> {
        let far = Some(stretch[1]).filter(|far| far.is_finite())?;
        let (lead, margins) = (self.lead(&rival.plan), self.margins(&rival.plan));
        let freed = self
            .conditions
            .iter()
            .zip(&margins)
            .filter(|(_, margin)| margin.rate > 0.0);
        let speed = freed
            .clone()
            .map(|(_, margin)| margin.rate / margin.size)
            .reduce(f64::max)?;
        let gain = self.gain_at(far, stretch);
        let model = self.model_of(stretch, &gain);
        let to_beat = gain.at(&model.evaluate(self.plan.decisions.clone()).ok()?)
            + self.baseline.bound
            - self.baseline.gain;
        // Each is the distance by which the price could come back, if its rate were the rival's.
        let lead_rate = lead.rate.max(LEAST_LEAD_RATE * speed * lead.size);
        let mut distances = vec![gain.plus(-to_beat).times(1.0 / (lead_rate * far))];
        distances.extend(freed.map(|(condition, margin)| {
            self.moved(&condition.spare, condition.rate, far, stretch)
                .times(1.0 / (margin.rate * far))
        }));
        let study = self.baseline.study.with_max_nodes(NODES_FOR_A_SHORT_CUT);
        let outcome = study.solver.solve(
            &model,
            &study.query(Score::sum_of_minima([distances]), &[], None),
        );
        match self.window(&*self.rival_of(&outcome)?, stretch) {
            Window::Opens { at, .. } => Some(at.max(stretch[0])),
            _ => None,
        }
    }
}
