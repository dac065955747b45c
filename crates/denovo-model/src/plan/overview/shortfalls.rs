//! The demand that a plan leaves unserved, and why.

use std::ops::Range;

use indexmap::IndexMap;
use serde::Serialize;

use super::costs::CostFloor;
use super::headroom::{Headroom, Obstacle};
use crate::format::{money, tidy};
use crate::{Decision, Model, Objective, Plan};

/// A smaller share of a demand is the solver's rounding.
const NEGLIGIBLE: f64 = 1e-6;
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
    /// A resource is full, or a batch is at its `max`.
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
            unit_costs,
            money: budget.map(|budget| (budget, budget - bill)),
        };
        for j in products {
            let (cost, is_sure) = evidence.floor.of(j, total(j));
            let cost = cost / total(j);
            for (t, short) in path.clone().filter_map(|t| Some((t, short(t, j)?))) {
                let (reason, established) = evidence.reason(t, j, short, (cost, is_sure));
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

impl Evidence<'_> {
    /// The reason, and whether it is established. `cost` is the least that a missing unit costs on average.
    fn reason(
        &self,
        t: usize,
        j: usize,
        short: f64,
        (cost, is_sure): (f64, bool),
    ) -> (Reason, bool) {
        let system = &self.model.system;
        let terms = system.terms(t, Decision::Sell(j));
        let rewards_any_sale = |goal: &&Objective| {
            goal.gain.spend_coefficient() == 0.0 && goal.gain.coefficient(system.sold(t, j)) > 0.0
        };
        let must_pay = terms.has_price && !self.aim.iter().any(rewards_any_sale);
        if must_pay && terms.price < cost {
            return (Reason::BelowCost, is_sure);
        }
        let step = match system.activity(Decision::Sell(j)).is_whole {
            true => short.min(1.0),
            false => 1e-3 * short,
        };
        let room = self.headroom.for_sale(t, j);
        let (blocked, is_firm) = match room.obstacle {
            Obstacle::Rule(rule) => {
                // Where terms differ in sign, more of something else could make room.
                let terms = &system.rules[rule].left.terms;
                let first = system.rule_position(system.rules[rule].constraint, 0);
                let is_firm = terms
                    .iter()
                    .all(|term| term.1.signum() == terms[0].1.signum());
                (Reason::Blocked(Obstacle::Rule(first)), is_firm)
            }
            other => (Reason::Blocked(other), true),
        };
        if room.amount < step {
            return (blocked, is_firm);
        }
        if let Some((budget, left)) = self.money {
            let (next, is_sure) = self.floor.of(j, step);
            if left < next {
                return (Reason::Budget, is_sure);
            } else if left < NEARLY_SPENT * budget
                && left < short * self.unit_costs[j]
                && room.amount >= short
            {
                return (Reason::Budget, false);
            }
        }
        let is_for_profit = matches!(self.aim, [goal] if goal.is_money && goal.sign > 0.0);
        match (room.amount < short, is_for_profit) {
            (true, _) => (blocked, false),
            (false, true) => (Reason::NotWorthIt, false),
            (false, false) => (Reason::Objectives, false),
        }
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
            "it does not pay, with lot sizes, fixed costs and storage",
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
            (
                Cause::Capacity,
                &resource.id,
                format!("{} is {nearly}full", resource.label()),
            )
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
