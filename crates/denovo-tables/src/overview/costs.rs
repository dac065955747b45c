//! What a unit of each item costs: on average in a plan, and at the very least for further units.

use std::collections::BTreeMap;
use std::ops::Range;

use denovo_model::format::tidy;
use denovo_model::{Activity, Decision, Flow, Kind, Measure, Plan, Pricing, System};

/// By item: what the plan pays for all that it makes and buys of it, over that quantity. An item that it neither makes
/// nor buys has the cost of its cheapest way, at list prices.
pub(super) fn unit_costs(system: &System, plan: &Plan) -> Vec<f64> {
    let mut costs = vec![0.0; system.item_count()];
    for item in super::inputs_first(system) {
        // A process leaves nothing of itself, so its cost goes to all that it yields, evenly by quantity.
        let yielded = |t: usize| {
            let processes = system.stores()[item]
                .yields()
                .map(|flow| (flow, system.activity(flow.cause)));
            let processes =
                processes.filter(move |(_, process)| system.keeping(t, process.store).is_process);
            processes.map(move |(flow, process)| {
                let all: f64 = process.by_products().map(|output| output.amount).sum();
                (
                    system.timeline().amount(flow, t) * flow.cause.at(t).at(plan),
                    process.store,
                    all,
                )
            })
        };
        let sources = || system.stores()[item].sources();
        let is_made = item < system.product_count() && !system.is_never_made(item);
        let made = |t| is_made.then(|| Measure::Made(t, item).at(plan));
        let of_activity = |t: usize, activity: &Activity, quantity: f64, batches: f64| {
            let cost = |flow: &Flow| {
                let price = (system.resource_in(flow.store))
                    .map_or_else(|| costs[flow.store], |r| system.capacity(t, r).price);
                let count = if flow.is_per_batch() {
                    batches
                } else {
                    quantity
                };
                -system.timeline().amount(flow, t) * count * price
            };
            let terms = system.terms(t, activity.decision);
            activity
                .inputs()
                .chain(&activity.loads)
                .map(cost)
                .sum::<f64>()
                + quantity * terms.price
                + batches * terms.fixed_cost.unwrap_or(0.0)
        };
        let of_making = |t: usize| {
            let paid = |activity: &Activity| {
                let amount = plan.decisions.at(t, activity.decision);
                of_activity(t, activity, amount, f64::from(amount > 0.0))
            };
            system.making_with_routes(item).map(paid).sum::<f64>()
        };
        let of_one = |t: usize| {
            let each = |activity: &Activity| of_activity(t, activity, 1.0, 0.0);
            let ways = system.cheapest_ways(item, each);
            let lots = system.lots(t, item).map(|(lots, size)| each(lots) / size);
            each(system.activity(Decision::Make(item))) + ways.chain(lots).sum::<f64>()
        };
        let quantity = system.mean(|t| {
            let ordered = sources().map(move |source| plan.decisions.ordered[t][source]);
            ordered
                .chain(made(t))
                .chain(yielded(t).map(|(quantity, ..)| quantity))
        });
        let paid = system.mean(|t| {
            let making = is_made.then(|| of_making(t));
            let processing =
                yielded(t).map(|(quantity, process, all)| quantity * costs[process] / all);
            (sources().map(move |source| Measure::Cost(t, source).at(plan)))
                .chain(making)
                .chain(processing)
        });
        let listed = system.periods().flat_map(|t| {
            let lists = sources().map(move |source| system.price_list(t, source));
            let prices = lists
                .filter(|list| list.has_price && list.max != Some(0.0))
                .map(|list| list.price);
            let processing = yielded(t).map(|(_, process, all)| costs[process] / all);
            prices.chain(is_made.then(|| of_one(t))).chain(processing)
        });
        let cost = match quantity > 0.0 {
            true => paid / quantity,
            false => listed.reduce(f64::min).unwrap_or(0.0),
        };
        costs[item] = tidy(cost, 100.0 * cost);
    }
    costs
}

/// The least that further units can cost in one future, whatever the period. It takes the lowest price of any tier and
/// period, no fixed costs, and nothing for what the plan has to spare.
pub(super) struct CostFloor<'a> {
    system: &'a System,
    path: Range<usize>,
    /// By item.
    ways: Vec<Way>,
}

#[derive(Clone, Copy)]
pub(super) struct LeastCost {
    /// For a unit, on average.
    pub(super) each: f64,
    /// No plan gets the units for less than `each`.
    pub(super) is_sure: bool,
}

#[derive(Clone, Copy, Default)]
struct Way {
    /// Its position in the order of users first.
    rank: usize,
    is_making: bool,
    /// For a unit, without the items that go into it.
    own_cost: f64,
    /// For a unit with those, if nothing were to spare.
    whole_cost: f64,
    /// What the plan never uses or sells, and what keeping a unit of that can cost at most.
    spare: f64,
    cost_of_keeping: f64,
    /// A discount on earlier units, a by-product or another way to get it might make it cheaper still.
    is_doubtful: bool,
}

impl<'a> CostFloor<'a> {
    pub(super) fn new(system: &'a System, plan: &Plan, path: Range<usize>) -> Self {
        let ways = vec![Way::default(); system.item_count()];
        let mut floor = Self { system, path, ways };
        for (done, item) in system.users_first().rev().enumerate() {
            floor.ways[item] = Way {
                rank: system.item_count() - done,
                ..floor.cheapest_way(plan, item)
            };
        }
        floor
    }

    /// For so many more of an item.
    pub(super) fn of(&self, item: usize, quantity: f64) -> LeastCost {
        let mut needs = BTreeMap::from([((self.ways[item].rank, item), quantity)]);
        let (mut cost, mut is_sure) = (0.0, true);
        while let Some(((_, item), need)) = needs.pop_first() {
            let way = &self.ways[item];
            let (spared, rest) = (need.min(way.spare), (need - way.spare).max(0.0));
            cost += rest * way.own_cost - spared * way.cost_of_keeping;
            is_sure &= !way.is_doubtful;
            if way.is_making && rest > 0.0 {
                for flow in self.system.activity(Decision::Make(item)).inputs() {
                    let key = (self.ways[flow.store].rank, flow.store);
                    *needs.entry(key).or_default() += rest * self.least_amount(flow);
                }
            }
        }
        LeastCost {
            each: cost / quantity,
            is_sure,
        }
    }

    fn least(&self, number: impl Fn(usize) -> f64) -> f64 {
        self.path.clone().map(number).fold(f64::INFINITY, f64::min)
    }

    fn least_amount(&self, flow: &Flow) -> f64 {
        f64::from(!flow.is_per_batch()) * self.least(|t| -self.system.timeline().amount(flow, t))
    }

    fn cheapest_way(&self, plan: &Plan, item: usize) -> Way {
        let (system, store) = (self.system, &self.system.stores()[item]);
        let (mut price, mut may_get_discount) = (f64::INFINITY, false);
        for (t, source) in (self.path.clone()).flat_map(|t| store.sources().map(move |s| (t, s))) {
            let (list, ordered) = (
                system.price_list(t, source),
                plan.decisions.ordered[t][source],
            );
            if list.max != Some(0.0) {
                price = price.min(list.lowest_price());
            }
            may_get_discount |= ordered > 0.0
                && list.pricing != Some(Pricing::Incremental)
                && list.tier_at(ordered).price > list.lowest_price();
        }
        let last = self.path.end - 1;
        let waste = |t: usize| match system.is_stored(item) {
            true => plan.decisions.at(t, Kind::Discard.of(item)),
            false => system.at_the_end(plan, t, item).max(0.0),
        };
        let closing = Measure::Stock(last, item);
        let unneeded = system
            .is_stored(item)
            .then(|| closing.at(plan) - system.range(closing, None).0);
        let keeping = |t| system.keeping(t, item).storage?.cost;
        let own_cost = if price.is_finite() { price } else { 0.0 };
        let buying = Way {
            own_cost,
            whole_cost: own_cost,
            spare: self
                .path
                .clone()
                .map(waste)
                .chain(unneeded)
                .sum::<f64>()
                .max(0.0),
            cost_of_keeping: self.path.clone().filter_map(keeping).sum(),
            is_doubtful: may_get_discount || store.yields().next().is_some(),
            ..Way::default()
        };
        if item >= system.product_count() || system.is_never_made(item) {
            return buying;
        }
        let making = system.activity(Decision::Make(item));
        let of_load = |load: &Flow| {
            let resource = load.store - system.item_count();
            self.least_amount(load) * self.least(|t| system.capacity(t, resource).price)
        };
        let of_input = |flow: &Flow| self.least_amount(flow) * self.ways[flow.store].whole_cost;
        // An item that is made, or that the plan has to spare, may cost an alternative next to nothing.
        let of_bought = |flow: &Flow| {
            let way = &self.ways[flow.store];
            f64::from(!way.is_making && !way.is_doubtful && way.spare == 0.0) * of_input(flow)
        };
        let of_way = |way: &Activity| {
            way.loads
                .iter()
                .map(of_load)
                .chain(way.inputs().map(of_bought))
                .sum()
        };
        let ways = system.cheapest_ways(item, of_way);
        let own_cost: f64 = making.loads.iter().map(of_load).chain(ways).sum();
        let may_save = system
            .routes_of(item)
            .iter()
            .flat_map(Activity::inputs)
            .any(|flow| {
                let way = &self.ways[flow.store];
                way.is_doubtful || way.is_making || way.spare * way.cost_of_keeping > 0.0
            });
        let whole_cost = own_cost + making.inputs().map(of_input).sum::<f64>();
        match whole_cost <= price {
            true => Way {
                is_making: true,
                own_cost,
                whole_cost,
                is_doubtful: buying.is_doubtful
                    || may_save
                    || making.by_products().next().is_some(),
                ..buying
            },
            false => Way {
                is_doubtful: true,
                ..buying
            },
        }
    }
}
