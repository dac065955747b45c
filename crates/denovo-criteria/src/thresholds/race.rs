//! The budget from which the plans that have something first beat those that do without it.
//!
//! The best plan without it only gains as the budget grows. So nothing pays before the cheapest plan with it that beats
//! that value, and the search goes on from that plan's bill until the budget stays.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use denovo_milp::{Outcome, Score};
use denovo_model::tolerance::{CLEAR_LEAD, FLOAT_ERROR, SAME_BILL};
use denovo_model::{Linear, Plan, Status};

use super::Step;
use crate::feature::Part;
use crate::pool::Pool;
use crate::study::Floor;
use crate::time::Timed;
use crate::{Estimate, Feature, Study};

/// Where the two sides stay level, each round gains only one unit of a product. The figure is then left open.
const MOST_ROUNDS: usize = 5_000;
/// The share of the time left for any one search of the rounds.
const SHARE_OF_A_SEARCH: f64 = 0.25;
/// So many plans that have it are tried for the upper end of an interval.
const MOST_TRIALS: usize = 3;
/// Far from the threshold, a good plan on one side and a bound on the other take it nearly as far as proofs would.
const ROUGH_GAP: f64 = 1e-4;
/// The factor by which a stride along the plans without it grows or shrinks.
const STRIDES: f64 = 4.0;

pub(super) struct Race<'a> {
    pub(super) k: usize,
    pub(super) pool: &'a Pool,
    pub(super) low: Option<f64>,
    pub(super) high: Option<f64>,
    /// The search for what pays ends at this budget.
    pub(super) end: f64,
    /// Nothing that was asked for begins to pay beyond it.
    pub(super) is_end_final: bool,
}

/// Both sides of one feature.
struct Sides<'a> {
    race: &'a Race<'a>,
    study: Study<'a>,
    with: Part,
    /// Those of them that may beat the other side.
    gaining: Part,
    without: Part,
    /// Of the time left, for any one search.
    share: f64,
    is_rough: Cell<bool>,
}

impl Race<'_> {
    /// The steps of `levels`, which are rising levels of one thing. A resource gets each further one, up to the first that
    /// does not pay. It goes on from what an `earlier` turn found.
    pub(super) fn steps(&self, study: &Study, levels: &[Feature], earlier: &[Step]) -> Vec<Step> {
        let (mut levels, mut steps) = (levels.to_vec(), Vec::<Step>::new());
        while let Some(&feature) = levels.get(steps.len()) {
            let turns = match feature {
                Feature::Resource(..) => 2,
                _ => levels.len() - steps.len(),
            };
            let step = match earlier.get(steps.len()) {
                Some(known) if known.is_proven() => known.clone(),
                known => self.step(
                    study.with_share(1.0 / turns as f64),
                    feature,
                    steps.last(),
                    known,
                ),
            };
            if let (Feature::Resource(resource, count), Some(_)) = (feature, step.pays_from.found) {
                levels.push(Feature::Resource(resource, count + 1));
            }
            steps.push(step);
        }
        steps
    }

    fn sides<'a>(&'a self, study: Study<'a>, feature: Feature, share: f64) -> Sides<'a> {
        Sides {
            race: self,
            study,
            with: Part::above(study.model, feature.ways(study.model.system())),
            gaining: Part::above(study.model, feature.ways_to_gain(study.model.system())),
            without: feature.without(study.model),
            share,
            is_rough: Cell::new(false),
        }
    }

    /// An open `step`, with the bill of the first plan of `ladder` that is proven to win as its upper end. Those are the best
    /// plans of rising budgets.
    pub(super) fn bounded(&self, study: Study, mut step: Step, ladder: &[Arc<Plan>]) -> Step {
        let Estimate {
            found,
            bound,
            is_proven,
        } = step.pays_from;
        let first = ladder
            .iter()
            .find(|plan| step.feature.is_in(study.model, plan));
        let reached = Estimate {
            found: first.map(|plan| plan.needed_budget()),
            ..Estimate::default()
        };
        step.within_reach = step.within_reach.least_with(reached);
        let least = bound.or(self.low).unwrap_or(0.0);
        let may_lower = |plan: &&Arc<Plan>| {
            let bill = plan.needed_budget();
            !is_proven
                && step.feature.is_in(study.model, plan)
                && is_within(least, bill)
                && found.is_none_or(|found| bill < found)
        };
        let plans = Vec::from_iter(ladder.iter().filter(may_lower));
        if !plans.is_empty() && !study.is_stopped() {
            let sides = self.sides(study, step.feature, 1.0);
            // Where the first only ties with a plan that does without it, its neighbours mostly do too.
            let trials =
                (0..MOST_TRIALS).map(|trial| trial * (plans.len() - 1) / (MOST_TRIALS - 1));
            let won = BTreeSet::from_iter(trials)
                .into_iter()
                .find_map(|at| sides.pays_with(plans[at], least));
            step.pays_from.found = won.or(found);
        }
        step
    }

    /// Where a level pays, the one `before` it does too.
    fn step(
        &self,
        study: Study,
        feature: Feature,
        before: Option<&Step>,
        known: Option<&Step>,
    ) -> Step {
        let mut step = Step {
            feature,
            within_reach: Estimate::default(),
            pays_from: Estimate::default(),
        };
        if study.is_stopped() {
            return known.cloned().unwrap_or(step);
        }
        let sides = self.sides(study, feature, SHARE_OF_A_SEARCH);
        let (within_reach, plan) = sides.cheapest_of(&sides.with, &[], self.high);
        step.within_reach = within_reach;
        let earlier = before.map(|before| before.pays_from);
        let starts = [
            within_reach.limit(),
            self.low,
            earlier.and_then(Estimate::limit),
            known.and_then(|known| known.pays_from.limit()),
        ];
        let never_pays =
            within_reach.is_proven_none() || earlier.is_some_and(Estimate::is_proven_none);
        step.pays_from = match starts.into_iter().flatten().reduce(f64::max) {
            _ if never_pays => Estimate::proven(None),
            Some(start) => sides.pays_from(start, plan),
            None => Estimate::default(),
        };
        if let Some(known) = known {
            step.within_reach = step.within_reach.least_with(known.within_reach);
            step.pays_from = step.pays_from.least_with(known.pays_from);
        }
        step
    }
}

fn is_within(bill: f64, budget: f64) -> bool {
    bill <= budget + SAME_BILL * budget.abs().min(1.0) + FLOAT_ERROR * budget.abs()
}

impl Sides<'_> {
    /// `rival` is a plan that has it.
    fn pays_from(&self, mut budget: f64, mut rival: Option<Arc<Plan>>) -> Estimate {
        let (race, gain) = (self.race, self.study.gain(self.race.k));
        let has_lines = self.study.model.system().has_continuous_making();
        let (mut stride, mut known) = (race.end - budget, None);
        let mut may_be_rough = true;
        for _ in 0..MOST_ROUNDS {
            if !is_within(budget, race.end) {
                return self.not_before_the_end(budget);
            }
            let best = self.best_without(budget, known.as_ref());
            if rival
                .as_ref()
                .is_some_and(|rival| self.wins(rival, budget, &best))
            {
                return Estimate::proven(Some(budget));
            } else if best.status == Status::Unbounded {
                return Estimate::proven(None);
            }
            known = best.plan.clone().or(known);
            let mut floors = Vec::from_iter(
                best.plan
                    .iter()
                    .map(|plan| (gain.clone(), self.clearly_above(plan))),
            );
            let ahead = (budget + stride).min(race.end);
            let line = best.plan.as_ref().filter(|_| has_lines && ahead > budget);
            let line = line.and_then(|plan| self.line_from(plan, budget, ahead));
            let up_to = if line.is_some() { ahead } else { race.end };
            floors.extend(line.iter().flatten().cloned());

            let (next, plan) = self.cheapest_of(&self.gaining, &floors, Some(up_to));
            if next.is_proven_none() {
                if up_to == race.end {
                    return self.not_before_the_end(race.end);
                }
                (budget, stride) = (up_to, stride * STRIDES);
                continue;
            }
            rival = plan.or(rival);
            match next.limit() {
                Some(bill) if bill > budget && !is_within(bill, budget) => {
                    self.is_rough
                        .set(may_be_rough && bill - budget > STRIDES * ROUGH_GAP * budget.abs());
                    stride = (stride / STRIDES).max(STRIDES * (bill - budget));
                    budget = bill;
                }
                _ if rival
                    .as_ref()
                    .is_some_and(|rival| self.wins(rival, budget, &best)) =>
                {
                    return Estimate::proven(Some(budget));
                }
                // Where both sides have plans at the same bills, a bound just short of those gains nothing.
                _ if self.is_rough.replace(false) => may_be_rough = false,
                _ => break,
            }
        }
        self.is_rough.set(false);

        Estimate {
            found: rival.and_then(|plan| self.pays_with(&plan, budget)),
            bound: Some(budget),
            is_proven: false,
        }
    }

    /// The bill of `plan`, and at least `least`, if it has the feature and is proven to win at that budget.
    fn pays_with(&self, plan: &Plan, least: f64) -> Option<f64> {
        let bill = plan.needed_budget().max(least);
        let may_win = self.has_it(plan) && is_within(bill, self.race.end);
        (may_win && self.wins(plan, bill, &self.best_without(bill, None))).then_some(bill)
    }

    fn search_in<'b>(&'b self, side: &'b Part) -> Study<'b> {
        let study = self.study.of(&side.model).with_share(self.share);
        match self.is_rough.get() {
            true => study.with_gap(study.allowed_gap().max(ROUGH_GAP)),
            false => study,
        }
    }

    fn not_before_the_end(&self, reached: f64) -> Estimate {
        match self.race.is_end_final {
            true => Estimate::proven(None),
            false => Estimate::only_bound(Some(reached)),
        }
    }

    fn has_it(&self, plan: &Plan) -> bool {
        self.with
            .floors
            .chunks(1)
            .any(|way| self.study.keeps(plan, way))
    }

    /// Whether `rival` is proven to beat all plans without it at `budget`, where `best` is the search for those.
    fn wins(&self, rival: &Plan, budget: f64, best: &Outcome) -> bool {
        let gain = |plan: &Plan| self.study.gain_of(self.race.k, plan);
        let most = Estimate::of(best, gain).limit();
        let is_better = most.is_some_and(|most| gain(rival) > most + self.lead(most) / 2.0);
        is_within(rival.needed_budget(), budget) && (is_better || best.status == Status::Infeasible)
    }

    /// How much more than `gain` is surely more.
    fn lead(&self, gain: f64) -> f64 {
        let (system, linear) = (self.study.model.system(), self.study.gain(self.race.k));
        let (share, units) = CLEAR_LEAD[usize::from(system.has_continuous_making())];
        let clear = share * gain.abs() + units * system.unit_size(linear).min(1.0);
        system.step(linear).unwrap_or(clear)
    }

    fn clearly_above(&self, plan: &Plan) -> f64 {
        let gain = self.study.gain_of(self.race.k, plan);
        gain + self.lead(gain)
    }

    fn best_without(&self, budget: f64, known: Option<&Arc<Plan>>) -> Outcome {
        let study = self.search_in(&self.without).at(Some(budget));
        let (score, floors) = (
            Score::from(self.study.gain(self.race.k).clone()),
            &self.without.floors,
        );
        let pooled = self
            .race
            .pool
            .best(&study, &score, floors)
            .filter(|plan| !self.has_it(plan));
        let start = known
            .into_iter()
            .chain(pooled)
            .max_by(|a, b| score.at(a).total_cmp(&score.at(b)));
        study.ask_above(score, floors, start)
    }

    /// With continuous products the two sides may run level, and steps would never end. Where `plan` can be mixed with the
    /// best plan without it at `ahead`, these floors ask for more than any such mixture.
    fn line_from(&self, plan: &Arc<Plan>, budget: f64, ahead: f64) -> Option<Vec<Floor>> {
        let (system, gain) = (self.without.model.system(), self.study.gain(self.race.k));
        let later = self
            .best_without(ahead, Some(plan))
            .plan
            .filter(|later| system.can_mix(plan, later))?;
        let slope = (gain.at(&later) - gain.at(plan)).max(0.0) / (ahead - budget);
        let least = self.clearly_above(plan) - slope * budget;
        let above =
            |(_, bill): (_, Linear)| (Linear::combine([(1.0, gain), (-slope, &bill)]), least);
        Some(system.bills().map(above).collect())
    }

    /// The least budget, up to `most`, of a plan that keeps one floor of `side`, and all of `floors`.
    fn cheapest_of(
        &self,
        side: &Part,
        floors: &[Floor],
        mut most: Option<f64>,
    ) -> (Estimate, Option<Arc<Plan>>) {
        let (ways, thrift) = (&side.floors, Score::thrift(self.study.model));
        let whole = self.search_in(side);
        let (mut cheapest, mut open) = (None::<Arc<Plan>>, Vec::new());
        for (at, way) in ways.iter().enumerate() {
            let study = whole.at(most).with_share(1.0 / (ways.len() - at) as f64);
            let floors = [floors, std::slice::from_ref(way)].concat();
            let known = self.race.pool.best(&study, &thrift, &floors);
            let outcome = match most.or(known.map(|plan| plan.needed_budget())) {
                Some(most) => study
                    .at(Some(most))
                    .ask_above(thrift.clone(), &floors, known),
                None => study.cheapest_above(&floors),
            };
            let budget = Estimate::of_budget(&outcome);
            open.extend((!budget.is_proven).then_some(budget.bound));
            cheapest = outcome.plan.or(cheapest);
            most = budget.found.or(most);
        }
        let found = cheapest.as_ref().map(|plan| plan.needed_budget());
        let bounds: Option<Vec<f64>> = open.iter().copied().collect();
        let bound = bounds.and_then(|bounds| bounds.into_iter().chain(found).reduce(f64::min));
        let is_proven = open.is_empty();
        (
            Estimate {
                found,
                bound: bound.filter(|_| !is_proven),
                is_proven,
            },
            cheapest,
        )
    }
}
