//! Finds how far one price can move in one direction before the plan is unaffordable or beaten.
//!
//! For each plan, the gain and every limit are linear in the price. So the plan stands on a whole stretch if it is
//! best, at both ends, among all plans that are allowed anywhere on it. A plan that beats it there shortens or splits
//! the stretch.

use std::sync::Arc;

use denovo_milp::{Outcome, Score};
use denovo_model::size::LARGE_QUANTITY;
use denovo_model::tolerance::{
    BINDING, CLEARLY_OVER, PRICE_RESOLUTION, SAME_QUANTITY, VERTEX_ERROR,
};
use denovo_model::{Limit, Linear, Measure, Model, Plan, Price, Rule, Status};

use super::Baseline;
use super::rivals::{Margin, Rival, Rivals, Window};

/// Halving alone reaches the resolution in fewer.
const MOST_ROUNDS: usize = 100;
/// The search for an earlier rival only saves rounds, and proves nothing.
const NODES_FOR_A_SHORT_CUT: u32 = 200;
/// The least weight of the lead in that search, as a share of a limit's.
const LEAST_LEAD_RATE: f64 = 1e-3;

/// How far a price can move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Room {
    pub(super) distance: f64,
    pub(super) status: Status,
}

impl Default for Room {
    fn default() -> Self {
        Self {
            distance: 0.0,
            status: Status::Limit,
        }
    }
}

/// One side of a limit that the price enters.
struct Condition {
    limit: Limit,
    /// The position of its rule, unless it is the budget.
    rule: Option<usize>,
    /// What a plan has to spare at today's price.
    spare: Linear,
    /// What that gains per unit of distance and of quantity.
    rate: f64,
}

enum Verdict {
    Stands(Status),
    Beaten(Arc<Rival>),
    /// Plans get better without end beyond this distance.
    Unbounded(f64),
    Open(Status),
}

pub(super) struct PriceSearch<'a> {
    baseline: Baseline<'a>,
    model: &'a Model,
    price: &'a Price,
    direction: f64,
    conditions: Vec<Condition>,
    rivals: &'a Rivals,
    /// The baseline's plan at today's price, with the order that is cheapest on the stretch at hand.
    own: Arc<Plan>,
}

impl<'a> PriceSearch<'a> {
    pub(super) fn new(
        baseline: Baseline<'a>,
        price: &'a Price,
        direction: f64,
        rivals: &'a Rivals,
    ) -> Self {
        let model = baseline.study.model;
        let budget = price
            .source
            .and(baseline.study.budget)
            .map(|budget| Condition {
                limit: Limit::Budget,
                rule: None,
                spare: model.spend().times(-1.0).plus(budget),
                rate: -direction,
            });
        let rules = price.rule_slopes.iter().flat_map(|&(r, slope)| {
            let rule = &model.rules()[r];
            let sides = [(rule.low, 1.0), (rule.high, -1.0)].into_iter();
            sides
                .filter(|(bound, _)| bound.is_finite())
                .map(move |(bound, sign)| Condition {
                    limit: model.rule_limit(rule),
                    rule: Some(r),
                    spare: rule.left.plus(-bound).times(sign),
                    rate: sign * slope * direction,
                })
        });
        let conditions = budget.into_iter().chain(rules).collect();
        Self {
            baseline,
            model,
            price,
            direction,
            conditions,
            rivals,
            own: Arc::clone(baseline.plan),
        }
    }

    pub(super) fn quantity(&self) -> f64 {
        self.price.quantity.at(&self.own)
    }

    /// What the gain grows by, per unit of distance and of quantity.
    fn gain_rate(&self) -> f64 {
        self.direction * self.price.gain_slope
    }

    fn margins(&self, plan: &Plan) -> Vec<Margin> {
        let quantity = self.price.quantity.at(plan);
        let margin = |condition: &Condition| {
            let (today, size) = (condition.spare.at(plan), condition.spare.size_at(plan));
            let today = if today.abs() <= VERTEX_ERROR * size {
                0.0
            } else {
                today
            };
            Margin {
                today,
                rate: condition.rate * quantity,
                size,
            }
        };
        self.conditions.iter().map(margin).collect()
    }

    /// A rival must make up for what the baseline's gap leaves open.
    fn lead(&self, plan: &Plan) -> Margin {
        let gain = self.baseline.study.gain(self.baseline.k);
        let (theirs, own) = (self.price.quantity.at(plan), self.quantity());
        let more = if (theirs - own).abs() <= SAME_QUANTITY * own {
            0.0
        } else {
            theirs - own
        };
        Margin {
            today: gain.at(plan) - gain.at(&self.own) - (self.baseline.bound - self.baseline.gain),
            rate: self.gain_rate() * more,
            size: gain.size_at(plan),
        }
    }

    /// How far the price can go before it is 0, or the plan breaks a limit.
    pub(super) fn allowed_distance(&self) -> f64 {
        let margins = self
            .margins(&self.own)
            .into_iter()
            .filter(|margin| margin.rate < 0.0);
        let most = if self.direction < 0.0 {
            self.price.greatest_fall
        } else {
            f64::INFINITY
        };
        margins
            .map(|margin| margin.zero().max(0.0))
            .fold(most, f64::min)
    }

    fn loosens(&self) -> bool {
        self.conditions.iter().any(|condition| condition.rate > 0.0)
    }

    /// Whether the move frees one of the `scarce` limits of a linear program, and tightens none.
    pub(super) fn frees_only(&self, scarce: &[Limit]) -> bool {
        let mut conditions = self.conditions.iter();
        self.quantity() > 0.0
            && conditions.clone().all(|condition| condition.rate > 0.0)
            && conditions.any(|condition| scarce.contains(&condition.limit))
    }

    /// Whether no plan can profit more from the move than this one, by the limits of the quantity alone.
    fn profits_most(&self) -> bool {
        let loss = self.price.quantity.times(-self.gain_rate());
        loss.at(&self.own) <= self.model.lowest(&loss, None)
    }

    /// The room, where it follows from the plan alone.
    pub(super) fn without_solving(&self) -> Option<Room> {
        let distance = self.allowed_distance();
        let is_plain = distance == 0.0 || (!self.loosens() && self.profits_most());
        (is_plain && self.next_order(0.0).is_none()).then_some(Room {
            distance,
            status: Status::Optimal,
        })
    }

    pub(super) fn run(mut self) -> Room {
        let mut room = Room {
            distance: 0.0,
            status: Status::Optimal,
        };
        if self.baseline.bound.is_infinite() {
            return Room::default();
        }
        loop {
            let allowed = self.allowed_distance();
            let next = self
                .next_order(room.distance)
                .filter(|&(at, _)| at <= allowed);
            let far = next.as_ref().map_or(allowed, |&(at, _)| at);
            room = self.stands_until(room, far);
            match next {
                Some((_, plan)) if room.distance >= far => self.own = Arc::new(plan),
                _ => return room,
            }
        }
    }

    /// Where another order becomes the cheapest for the same use, and the plan with it.
    fn next_order(&self, near: f64) -> Option<(f64, Plan)> {
        let source = self
            .price
            .source
            .filter(|&source| self.model.follows_use(source))?;
        let (t, item) = (self.price.period, self.price.item);
        let (list, keeping) = (
            self.model.price_list(t, source),
            self.model.period(t).items[item],
        );
        let (used, own) = (
            self.model.used(&self.own.decisions.made[t], item),
            Measure::Ordered(t, source).at(&self.own),
        );
        let smallest = list.cheapest_order(used, keeping.free, false);
        let larger = list
            .breaks
            .iter()
            .map(|step| list.in_whole_packs(step.from));
        let larger = larger.filter(|&order| {
            keeping.may_leave_over && smallest > 0.0 && order > smallest && list.can_supply(order)
        });
        let (at, order) = (larger.chain([smallest]))
            .filter(|&order| self.direction * (own - order) > SAME_QUANTITY * own)
            .map(|order| {
                (
                    (list.cost(order) - list.cost(own)) / (own - order).abs(),
                    order,
                )
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut decisions = self.own.decisions.clone();
        decisions.ordered[t][source] = order;
        Some((at.max(near), self.model.evaluate(decisions).ok()?))
    }

    fn window(&self, rival: &Rival, stretch: [f64; 2]) -> Window {
        let may_mend = |limit: &Limit| {
            self.conditions
                .iter()
                .any(|condition| condition.limit == *limit)
        };
        match rival.broken.iter().all(may_mend) {
            true => Window::of(
                self.lead(&rival.plan),
                &self.margins(&rival.plan),
                self.baseline.noise(&rival.plan),
                stretch,
            ),
            false => Window::Shut,
        }
    }

    /// Extends a room that is proven towards `far`.
    fn stands_until(&self, mut proven: Room, mut far: f64) -> Room {
        let (mut target, mut seen) = (far, 0);
        if let Some(little) = self.least_move_that_frees() {
            let nearby = [proven.distance, far.min(proven.distance + little)];
            if matches!(self.challenge(nearby), Verdict::Beaten(_)) {
                return proven;
            }
        }
        for _ in 0..MOST_ROUNDS {
            let near = proven.distance;
            for rival in self.rivals.since(seen) {
                seen += 1;
                if let Window::Opens { at, .. } = self.window(&rival, [near, far]) {
                    far = far.min(at.max(near));
                }
            }
            if far - near <= PRICE_RESOLUTION * (self.price.value + near) {
                return Room {
                    distance: far,
                    ..proven
                };
            }
            target = target.min(far);
            match self.challenge([near, target]) {
                Verdict::Stands(status) => {
                    let status = if status == Status::Optimal {
                        proven.status
                    } else {
                        status
                    };
                    proven = Room {
                        distance: target,
                        status,
                    };
                    if target >= far {
                        return proven;
                    }
                    target = far;
                }
                Verdict::Beaten(rival) => match self.window(&rival, [near, target]) {
                    Window::Opens { at, is_by_limit } if at < target => {
                        let half = (near + target) / 2.0;
                        far = far.min(at.max(near));
                        if is_by_limit && at > half {
                            far = far
                                .min(self.earlier_opening(&rival, [near, target]).unwrap_or(far));
                            target = half;
                        }
                    }
                    Window::Split(at) if near < at && at < target => target = at,
                    // No finite price mends it, but the infinite stretch cannot tell.
                    _ if target.is_infinite() => {
                        target = near + LARGE_QUANTITY * (1.0 + self.price.value)
                    }
                    _ => break,
                },
                Verdict::Unbounded(at) if at < target => far = at.max(near),
                Verdict::Unbounded(_) => break,
                Verdict::Open(status) => return Room { status, ..proven },
            }
        }
        Room {
            status: Status::Failed,
            ..proven
        }
    }

    /// With continuous quantities, the least that is freed of a limit that the plan is at is mostly put to use.
    fn least_move_that_frees(&self) -> Option<f64> {
        let margins = self
            .margins(&self.own)
            .into_iter()
            .filter(|_| !self.model.is_whole());
        let freed =
            margins.filter(|margin| margin.rate > 0.0 && margin.today <= BINDING * margin.size);
        freed
            .map(|margin| 100.0 * CLEARLY_OVER * margin.size / margin.rate)
            .reduce(f64::min)
    }

    /// Looks for a plan that is allowed somewhere on the stretch, and better at one of its ends.
    fn challenge(&self, [near, far]: [f64; 2]) -> Verdict {
        let mut status = Status::Optimal;
        let ends = [
            (!self.profits_most()).then_some(far),
            self.loosens().then_some(near),
        ];
        for distance in ends.into_iter().flatten() {
            let outcome = self.best_at(distance, [near, far], None);
            if outcome.status == Status::Unbounded {
                return self.challenge_without_end(distance, [near, far]);
            } else if let Some(rival) = self
                .rival_of(&outcome)
                .filter(|rival| self.leads_at(rival, distance))
            {
                return Verdict::Beaten(rival);
            } else if outcome.is_cut_short || outcome.plan.is_none() {
                return Verdict::Open(if self.baseline.study.is_stopped() {
                    Status::Limit
                } else {
                    Status::Failed
                });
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
            return Verdict::Open(if self.baseline.study.is_stopped() {
                Status::Limit
            } else {
                Status::Failed
            });
        };
        if self.leads_at(&first, distance) {
            return Verdict::Beaten(first);
        }
        let (a, b) = (self.lead(&first.plan), self.lead(&second.plan));
        Verdict::Unbounded(if b.rate > a.rate {
            (a.today - b.today) / (b.rate - a.rate)
        } else {
            f64::INFINITY
        })
    }

    fn rival_of(&self, outcome: &Outcome) -> Option<Arc<Rival>> {
        self.rivals
            .add(&self.baseline.study, outcome.plan.as_ref()?)
    }

    fn leads_at(&self, rival: &Rival, distance: f64) -> bool {
        self.lead(&rival.plan).at(distance) > self.baseline.noise(&rival.plan)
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
        let mut rules: Vec<Rule> = self.model.rules().to_vec();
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
            Some(source) => self
                .model
                .with_buying_price_moved(self.price.period, source, change),
            None => self.model.clone(),
        };
        model.restated(rules, gain.clone())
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
        let start = Arc::new(model.settle(self.own.decisions.clone()));
        let mut query = self.baseline.study.query(gain, &[], Some(&start));
        query
            .floors
            .extend(most.map(|most| (self.price.quantity.times(-1.0), -most)));
        self.baseline.study.solver.solve(&model, &query)
    }

    /// The best plan uses all that the price frees, and so is allowed only just in time. One that balances its lead
    /// against what it has to spare is allowed much earlier.
    fn earlier_opening(&self, rival: &Rival, stretch: [f64; 2]) -> Option<f64> {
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
        let to_beat = gain.at(&model.evaluate(self.own.decisions.clone()).ok()?)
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
