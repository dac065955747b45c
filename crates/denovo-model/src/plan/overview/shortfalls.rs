//! The demand that a plan leaves unserved, and why.

use std::collections::HashMap;
use std::ops::Range;

use indexmap::IndexMap;
use serde::Serialize;

use super::costs::{CostFloor, LeastCost};
use super::headroom::{Headroom, Obstacle};
use crate::format::{money, tidy};
use crate::plan::room::RuleRoom;
use crate::{Decision, Measure, Model, Objective, Plan};

/// A smaller share of a demand is the solver's rounding.
const NEGLIGIBLE: f64 = 1e-6;
/// As shares of the missing units: the step of a product that is not in whole units, and the first few.
const FRACTIONAL_STEP: f64 = 1e-4;
const FIRST_FEW: f64 = 0.1;
/// A budget of which less than this share is left is as good as spent.
const NEARLY_SPENT: f64 = 0.02;

/// The units of one product that go unserved for one reason.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Shortfall {
    /// The product's id.
    pub product: String,
    /// How many units.
    pub quantity: f64,
    /// What they would have sold for.
    pub lost_revenue: f64,
    /// The first period that is short, in a model with periods.
    pub from: Option<String>,
    /// The last.
    pub to: Option<String>,
    /// The kind of reason.
    pub cause: Cause,
    /// The id of the resource, item or rule that stands in the way.
    pub limit: Option<String>,
    /// The reason was checked against the plan. Otherwise it is only likely.
    pub established: bool,
    /// The reason in words. It begins with `likely` unless it is established.
    pub reason: String,
    /// The product's position in the model.
    #[serde(skip)]
    pub product_index: usize,
    /// A few words under which the same cause is counted for all products.
    #[serde(skip)]
    pub(super) heading: String,
}

/// Why demand goes unserved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The units would cost more than they sell for.
    DoesNotPay,
    /// They cannot be had in time.
    LeadTime,
    /// The money is spent.
    Budget,
    /// A resource or a store is full, or a batch is at its `max`.
    Capacity,
    /// No more of an item can be bought.
    Supply,
    /// A rule is at its bound.
    Rule,
    /// An amount is held to that of an earlier plan.
    Kept,
    /// Nothing stands in the way, but the objectives weigh against it.
    Objectives,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reason {
    BelowCost,
    Blocked(Obstacle),
    Budget,
    /// Nothing was found, in a plan for the best profit.
    NotWorthIt,
    Objectives,
}

/// The units with one reason, summed over periods and futures.
struct Tally {
    quantity: f64,
    lost_revenue: f64,
    /// In the calendar.
    periods: Range<usize>,
    /// The least cost of a unit, and the highest price.
    cost: f64,
    price: f64,
}

/// What the reasons in one future rest on.
struct Evidence<'a> {
    model: &'a Model,
    aim: &'a [&'a Objective],
    headroom: Headroom<'a>,
    floor: CostFloor<'a>,
    rules: &'a HashMap<Measure, RuleRoom>,
    unit_costs: &'a [f64],
    /// The budget, and what is left of it.
    money: Option<(f64, f64)>,
}

pub(super) fn list(
    model: &Model,
    plan: &Plan,
    budget: Option<f64>,
    aim: &[usize],
    unit_costs: &[f64],
) -> Vec<Shortfall> {
    let system = &model.system;
    let short = |t: usize, j: usize| {
        let demand = system.demand(t, j)?;
        let short = demand - plan.decisions.sold[t][j];
        (short > NEGLIGIBLE * demand).then_some(short)
    };
    let aim: Vec<_> = aim
        .iter()
        .filter_map(|&k| model.objectives().get(k))
        .collect();
    let (rules, mut tallies) = (system.rule_rooms(plan), IndexMap::<_, Tally>::new());
    for (future, path) in system.timeline.paths().enumerate() {
        let total = |j: usize| path.clone().filter_map(|t| short(t, j)).sum::<f64>();
        let products: Vec<_> = (0..system.product_count)
            .filter(|&j| total(j) > 0.0)
            .collect();
        if products.is_empty() {
            continue;
        }
        let bill = plan.bills.get(future).unwrap_or(&plan.spend);
        let evidence = Evidence {
            model,
            aim: &aim,
            headroom: Headroom::new(system, plan, &rules, path.clone()),
            floor: CostFloor::new(system, plan, path.clone()),
            rules: &rules,
            unit_costs,
            money: budget.map(|budget| (budget, budget - bill)),
        };
        for j in products {
            let costs = evidence.costs(j, total(j));
            let cost = costs.all.each;
            for (t, short) in path.clone().filter_map(|t| Some((t, short(t, j)?))) {
                let (reason, established) = evidence.reason(t, j, short, &costs);
                let (price, at) = (
                    system.terms(t, Decision::Sell(j)).price,
                    system.timeline.in_calendar(t),
                );
                let first = Tally {
                    quantity: 0.0,
                    lost_revenue: 0.0,
                    periods: at..at + 1,
                    cost,
                    price,
                };
                let tally = tallies.entry((j, reason, established)).or_insert(first);
                tally.quantity += system.timeline.chance_at(t) * short;
                tally.lost_revenue += system.timeline.chance_at(t) * short * price;
                tally.periods = tally.periods.start.min(at)..tally.periods.end.max(at + 1);
                (tally.cost, tally.price) = (tally.cost.min(cost), tally.price.max(price));
            }
        }
    }
    let mut by_product = vec![(0.0, 0.0); system.product_count];
    for (&(j, ..), tally) in &tallies {
        by_product[j] = (
            by_product[j].0 + tally.lost_revenue,
            by_product[j].1 + tally.quantity,
        );
    }
    let mut rows: Vec<_> = tallies
        .iter()
        .map(|(&key, tally)| row(model, key, tally))
        .collect();
    let size = |row: &Shortfall| {
        (
            by_product[row.product_index],
            !row.product_index,
            row.quantity,
        )
    };
    rows.sort_by(|a, b| {
        size(b)
            .partial_cmp(&size(a))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    rows
}

/// The least that the missing units of one product cost.
struct Costs {
    /// The smallest amount that could be sold further.
    step: f64,
    next: LeastCost,
    /// Of the first few, which spare stock may make cheaper than the rest.
    first: LeastCost,
    all: LeastCost,
}

impl Evidence<'_> {
    fn costs(&self, j: usize, short: f64) -> Costs {
        let is_whole = self.model.system.activity(Decision::Sell(j)).is_whole;
        let step = if is_whole {
            short.min(1.0)
        } else {
            FRACTIONAL_STEP * short
        };
        let [next, first, all] =
            [step, step.max(FIRST_FEW * short), short].map(|units| self.floor.of(j, units));
        Costs {
            step,
            next,
            first,
            all,
        }
    }

    /// The reason for the units that are `short` in one period, and whether it is established.
    fn reason(&self, t: usize, j: usize, short: f64, costs: &Costs) -> (Reason, bool) {
        let system = &self.model.system;
        // A tail hides its terms, so it is taken to favour what pays.
        let gain = |goal: &Objective, cost: f64| match goal.tail < 1.0 {
            true => system.terms(t, Decision::Sell(j)).price - cost,
            false => {
                let of = |measure| goal.gain.coefficient(measure);
                of(Measure::Sold(t, j)) + of(Measure::Made(t, j)) + cost * of(Measure::Spend(t))
            }
        };
        let is_wanted_at = |cost: f64| self.aim.iter().any(|goal| gain(goal, cost) > 0.0);
        let loses_money = |cost: LeastCost| {
            system.terms(t, Decision::Sell(j)).price < cost.each && !is_wanted_at(cost.each)
        };
        if !is_wanted_at(0.0) {
            return (Reason::Objectives, false);
        } else if loses_money(costs.first) && loses_money(costs.all) {
            return (Reason::BelowCost, costs.all.is_sure);
        }
        let room = self.headroom.for_sale(t, j);
        let (blocked, is_firm) = self.blocked_by(room.obstacle);
        if room.amount < costs.step.min(short) {
            return (blocked, is_firm);
        }
        match self.lack_of_money(t, j, short * self.unit_costs[j], costs) {
            Some((reason, true)) => (reason, true),
            _ if loses_money(costs.all) => (Reason::BelowCost, costs.all.is_sure),
            _ if room.amount < short => (blocked, false),
            Some(likely) => likely,
            None if matches!(self.aim, [goal] if goal.is_money && goal.sign > 0.0) => {
                (Reason::NotWorthIt, false)
            }
            None => (Reason::Objectives, false),
        }
    }

    /// A rule counts under its first period. Where its terms differ in sign, more of something else could make room.
    fn blocked_by(&self, obstacle: Obstacle) -> (Reason, bool) {
        let (system, Obstacle::Rule(rule)) = (&self.model.system, obstacle) else {
            return (Reason::Blocked(obstacle), true);
        };
        let (terms, first) = (
            &system.rules[rule].left.terms,
            system.rule_position(system.rules[rule].constraint, 0),
        );
        let is_firm = terms
            .iter()
            .all(|term| term.1.signum() == terms[0].1.signum());
        (Reason::Blocked(Obstacle::Rule(first)), is_firm)
    }

    /// The budget or a rule on the bill, if what it leaves is too little. `needed` is what the missing units usually cost.
    fn lack_of_money(
        &self,
        t: usize,
        j: usize,
        needed: f64,
        costs: &Costs,
    ) -> Option<(Reason, bool)> {
        let (next, is_sure) = (costs.step * costs.next.each, costs.next.is_sure);
        let of_budget = self.money.and_then(|(budget, left)| {
            let is_nearly_spent =
                left < costs.next.in_new_orders || left < needed.min(NEARLY_SPENT * budget);
            (left < next || is_nearly_spent).then_some((Reason::Budget, left < next && is_sure))
        });
        let rooms = || {
            self.model
                .system
                .timeline
                .up_to(t)
                .map(|t| self.rules.get(&Measure::Spend(t)))
        };
        let of_rule = rooms()
            .rev()
            .flatten()
            .find(|room| room.amount < next)
            .map(|room| {
                let (reason, is_firm) = self.blocked_by(Obstacle::Rule(room.rule));
                let left: f64 = rooms()
                    .map(|room| room.map_or(f64::INFINITY, |room| room.amount))
                    .sum();
                (
                    reason,
                    is_firm && is_sure && left < next && !self.model.system.can(Decision::Owe(j)),
                )
            });
        of_rule
            .into_iter()
            .chain(of_budget)
            .max_by_key(|&(_, is_established)| is_established)
    }
}

fn row(model: &Model, (j, reason, established): (usize, Reason, bool), tally: &Tally) -> Shortfall {
    let plain = |cause, heading: &str, words: &str| (cause, None, heading.into(), words.into());
    let (cause, limit, heading, words) = match reason {
        Reason::BelowCost => {
            let (cost, price) = (money(tally.cost), money(tally.price));
            let words = format!("it does not pay: it costs at least {cost} and sells for {price}");
            plain(Cause::DoesNotPay, "it does not pay", &words)
        }
        Reason::NotWorthIt if model.futures().len() > 1 => plain(
            Cause::DoesNotPay,
            "it does not pay",
            "it does not pay to commit to more, over all futures",
        ),
        Reason::NotWorthIt => plain(
            Cause::DoesNotPay,
            "it does not pay",
            "it does not pay, with lot sizes, fixed costs and stock",
        ),
        Reason::Budget => plain(Cause::Budget, "the budget is spent", "the budget is spent"),
        Reason::Objectives => {
            let words = "the objectives weigh against it";
            plain(Cause::Objectives, words, words)
        }
        Reason::Blocked(obstacle) => {
            let (cause, id, words) = describe(model, j, obstacle, established);
            let heading = match cause {
                Cause::LeadTime => "a lead time is too long".into(),
                _ => describe(model, j, obstacle, true).2,
            };
            (cause, Some(id.into()), heading, words)
        }
    };
    let period = |t: usize| model.period_name(t).map(Into::into);
    Shortfall {
        product: model.item_id(j).into(),
        quantity: tidy(tally.quantity, 100.0 * tally.quantity),
        lost_revenue: tidy(tally.lost_revenue, 100.0 * tally.lost_revenue),
        from: period(tally.periods.start),
        to: period(tally.periods.end - 1),
        cause,
        limit,
        established,
        reason: if established {
            words
        } else {
            format!("likely {words}")
        },
        product_index: j,
        heading,
    }
}

/// The cause, the id of what stands in the way of product `j`, and the words for it.
fn describe(model: &Model, j: usize, obstacle: Obstacle, is_full: bool) -> (Cause, &str, String) {
    let system = &model.system;
    let item = |decision| system.activity(decision).store;
    let (id, label) = (
        |own| model.item_id(item(own)),
        |own| model.item_label(item(own)),
    );
    let nearly = if is_full { "" } else { "nearly " };
    match obstacle {
        Obstacle::LeadTime(decision) => {
            let what = if item(decision) == j {
                "none".into()
            } else {
                format!("no more {}", label(decision))
            };
            let verb = if matches!(decision, Decision::Make(_)) {
                "be made"
            } else {
                "arrive"
            };
            let first = model
                .spec
                .periods
                .get(system.activity(decision).lead_time());
            let when = first.map_or("in time".into(), |name| format!("before {name}"));
            (
                Cause::LeadTime,
                id(decision),
                format!("a lead time: {what} can {verb} {when}"),
            )
        }
        Obstacle::NoSource(item) => {
            let words = format!(
                "there is {nearly}no more {}, and no way to get it",
                model.item_label(item)
            );
            (Cause::Supply, model.item_id(item), words)
        }
        Obstacle::Max(order @ Decision::Order(_)) => (
            Cause::Supply,
            id(order),
            format!("the supply of {} is {nearly}used up", label(order)),
        ),
        Obstacle::Max(making) => (
            Cause::Capacity,
            id(making),
            format!("{} is {nearly}at its batch.max", label(making)),
        ),
        Obstacle::Resource(r) => {
            let resource = &model.resources()[r];
            let choice = if system.can(Decision::Acquire(r)) {
                ", and the plan adds no more"
            } else {
                ""
            };
            (
                Cause::Capacity,
                &resource.id,
                format!("{} is {nearly}full{choice}", resource.label()),
            )
        }
        Obstacle::Storage(item) => {
            let words = format!(
                "the store of {} is full, and {nearly}no more can be had",
                model.item_label(item)
            );
            (Cause::Capacity, model.item_id(item), words)
        }
        Obstacle::Rule(rule) => {
            let id = &model.spec.constraints[system.rules[rule].constraint].id;
            (
                Cause::Rule,
                id,
                format!("the rule {id} is {nearly}at its limit"),
            )
        }
        Obstacle::Kept(decision) => (
            Cause::Kept,
            id(decision),
            format!("{} is held to the kept plan", label(decision)),
        ),
    }
}
