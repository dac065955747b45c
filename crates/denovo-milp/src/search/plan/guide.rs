//! What a solved relaxation says in the model's own terms: how much of everything, and what each is worth.

use std::collections::HashSet;

use denovo_model::tolerance::ROW_ERROR;
use denovo_model::{Activity, Decision, Flow, Limit, LimitKind, Linear, Measure, System};

use super::capacities::is_capacity;

use crate::Query;
use crate::formulation::{ByMeasure, tails_in};
use crate::program::{Added, Program, Role, Row, RowName};

/// The share of a score that the whole bill counts for where nothing else gives money a price.
const LEAST_WEIGHT_OF_MONEY: f64 = 1e-6;

/// A row of the program that stands for the budget, a rule, a condition, a floor or a part of the score.
pub(super) struct Coupling {
    pub(super) row: usize,
    /// The row holds this down.
    pub(super) load: Linear,
    /// The row's left side for each unit of `load`.
    pub(super) scale: f64,
    /// The most that `load` may be. A part of the score has no such limit.
    pub(super) most: Option<f64>,
    /// The walk keeps to it by itself.
    pub(super) is_capacity: bool,
}

impl Coupling {
    /// The one future whose plan it rests on, unless it rests on several.
    pub(super) fn future(&self, system: &System) -> Option<usize> {
        let mut futures = self.load.terms.iter().map(|term| match term.0 {
            Measure::Level(_) => None,
            measure => Some(system.timeline().future_of(measure.parts().1)),
        });
        let first = futures.next()??;
        futures.all(|other| other == Some(first)).then_some(first)
    }
}

/// In the order in which the formulation adds them.
pub(super) fn couplings(system: &System, query: &Query, program: &Program) -> Vec<Coupling> {
    let budgets = query
        .budget
        .into_iter()
        .flat_map(|budget| system.bills().map(move |(_, bill)| (bill, Some(budget))));
    let tails = tails_in(system, query)
        .into_iter()
        .flat_map(|k| system.below_level(k));
    let rules = system
        .rules()
        .iter()
        .filter_map(|rule| match rule.high.is_finite() {
            true => Some((rule.left.clone(), Some(rule.high))),
            false => (rule.low.is_finite()).then(|| (rule.left.times(-1.0), Some(-rule.low))),
        });
    let floors = (query.floors.iter()).map(|(linear, least)| (linear.times(-1.0), Some(-least)));
    let parts = query
        .score
        .minima
        .iter()
        .filter(|group| group.len() > 1)
        .flatten();
    let loads = budgets
        .chain(rules)
        .chain(
            system
                .conditions()
                .iter()
                .map(|condition| (condition.excess(), Some(0.0))),
        )
        .chain(floors)
        .chain(tails.map(|(_, excess)| (excess, None)))
        .chain(parts.map(|part| (part.times(-1.0), None)));
    let rows = program.rows.iter().enumerate().filter(|(_, row)| {
        matches!(
            row.name,
            RowName::Limit(_) | RowName::Added(Added::Floor | Added::Tail | Added::Least)
        )
    });
    let of_rule = |rule| is_capacity(system, rule).then(|| system.rule_limit(rule));
    let conditions = system.conditions().iter().map(|condition| condition.limit);
    let capacities: HashSet<Limit> = system
        .rules()
        .iter()
        .filter_map(of_rule)
        .chain(conditions)
        .collect();
    let coupling = |((row, stated), (load, most)): ((usize, &Row), _)| Coupling {
        row,
        load,
        scale: stated.scale,
        most,
        is_capacity: matches!(stated.name, RowName::Limit(limit) if capacities.contains(&limit)),
    };
    rows.zip(loads).map(coupling).collect()
}

/// The value of every measure at these values of the columns.
pub(super) fn amounts_of(system: &System, program: &Program, values: &[f64]) -> ByMeasure<f64> {
    let mut amounts = ByMeasure::new(system, 0.0);
    for (column, &value) in program.columns.iter().zip(values) {
        let value = if value.abs() < ROW_ERROR {
            0.0
        } else {
            value * column.unit
        };
        match column.role {
            Role::Measure(measure) => amounts[measure] = value,
            Role::Owned(t, resource) => amounts[system.owned(t, resource)] = value,
            Role::Buy(at) | Role::Stretch(at) | Role::Choose(at, _) if value != 0.0 => {
                let list = system.price_list(at.period, at.source);
                let Some(tier) = list.tiers().nth(at.tier) else {
                    continue;
                };
                amounts[Measure::Cost(at.period, at.source)] += value
                    * match column.role {
                        Role::Choose(..) => tier.offset + list.fixed_cost.unwrap_or(0.0),
                        _ => {
                            amounts[Measure::Ordered(at.period, at.source)] += value;
                            tier.price
                        }
                    };
            }
            _ => {}
        }
    }
    for t in system.periods() {
        if system.timeline().future_of(t) > 0 {
            share_amounts(system, t, &mut amounts);
        }
        for j in (0..system.product_count()).filter(|&j| system.sells_what_it_makes(j)) {
            amounts[Measure::Sold(t, j)] = amounts[Measure::Made(t, j)];
        }
        for source in (0..system.source_count()).filter(|&s| system.costs_price_times_use(t, s)) {
            let used = amounts.sum(&system.used(t, system.store_of(source)));
            amounts[Measure::Ordered(t, source)] = used;
            amounts[Measure::Cost(t, source)] = used * system.price_list(t, source).price;
        }
        amounts[Measure::Spend(t)] = amounts.sum(&system.bill(t));
    }
    amounts
}

/// Gives period `t` of a later future the amounts that it shares with the first.
fn share_amounts(system: &System, t: usize, amounts: &mut ByMeasure<f64>) {
    let first = system.timeline().in_calendar(t);
    for decision in system
        .committed()
        .map(|activity| activity.decision)
        .filter(|&decision| system.is_committed(t, decision))
    {
        for measure in switch_of(system, t, decision)
            .into_iter()
            .chain([decision.at(t)])
        {
            amounts[measure] = amounts[system.first_of(measure)];
        }
        if let Decision::Order(source) = decision {
            let dearer =
                system.price_list(t, source).price - system.price_list(first, source).price;
            amounts[Measure::Cost(t, source)] =
                amounts[Measure::Cost(first, source)] + dearer * amounts[decision.at(t)];
        }
    }
}

/// The query as a sum that each item can be planned by alone: every limit that items share has its shadow price.
pub(super) struct Prices {
    /// The gain for each unit of a measure. That of the bill is in its parts too.
    pub(super) gains: ByMeasure<f64>,
    /// By period and item: what one more unit would gain.
    pub(super) worth: Vec<Vec<f64>>,
    /// The sum of the sizes of all gains in the relaxation.
    pub(super) turnover: f64,
    /// The relaxation has paid in full for its set-ups and suppliers.
    pub(super) are_settled: bool,
}

impl Prices {
    /// `duals` are by row, in units of the scaled objective.
    pub(super) fn new(
        system: &System,
        query: &Query,
        program: &Program,
        couplings: &[Coupling],
        (amounts, duals): (&ByMeasure<f64>, &[f64]),
    ) -> Self {
        let price = |row: usize| duals[row] * program.rows[row].scale / program.objective_scale;
        let alone = query.score.minima.iter().filter(|group| group.len() == 1);
        // The walk keeps to these by itself, and knows what they cost.
        let is_priced = |coupling: &&Coupling| {
            !matches!(program.rows[coupling.row].name, RowName::Limit(limit) if matches!(limit.parts(),
                Some((LimitKind::Either | LimitKind::Lot | LimitKind::EmptyLot | LimitKind::SafetyTarget, ..))))
        };
        let priced = couplings
            .iter()
            .filter(is_priced)
            .map(|coupling| (-price(coupling.row), &coupling.load));
        let sum = Linear::combine(alone.map(|group| (1.0, &group[0])).chain(priced));
        let sizes = sum
            .terms
            .iter()
            .map(|&(measure, c)| (c * amounts[measure]).abs());
        let turnover = Some(sizes.sum::<f64>())
            .filter(|&sum| sum > 0.0)
            .unwrap_or(1.0);
        let mut gains = ByMeasure::new(system, 0.0);
        sum.terms
            .iter()
            .for_each(|&(measure, c)| gains[measure] = c);
        let least = LEAST_WEIGHT_OF_MONEY * turnover / amounts.sum(&system.spend()).max(1.0);
        let mut worth = vec![vec![0.0; system.stores().len()]; system.periods().len()];
        for t in system.periods() {
            let money = gains[Measure::Spend(t)] - least * system.timeline().chance_at(t);
            for (part, cost) in system.bill(t).terms {
                gains[part] += money * cost;
            }
            for source in (0..system.source_count()).filter(|&s| system.costs_price_times_use(t, s))
            {
                worth[t][system.store_of(source)] = -money * system.price_list(t, source).price;
            }
        }
        for (position, row) in program.rows.iter().enumerate() {
            match row.name {
                // An exact balance is stated the other way round.
                RowName::Cover(t, item) if row.is_equality => worth[t][item] = -price(position),
                RowName::Cover(t, item) => worth[t][item] = price(position),
                RowName::Supply(t, source) => worth[t][system.store_of(source)] += price(position),
                _ => {}
            }
        }
        let mut prices = Self {
            gains,
            worth,
            turnover,
            are_settled: false,
        };
        prices.price_what_is_unused(system, amounts);
        prices
    }

    /// The shadow price of an item that the relaxation has no use for may be anything up to its cost. A plan that
    /// does use it pays that cost.
    fn price_what_is_unused(&mut self, system: &System, amounts: &ByMeasure<f64>) {
        for item in system
            .users_first()
            .rev()
            .filter(|&item| system.stores()[item].is_used())
        {
            for t in system.periods() {
                let is_there =
                    amounts[Measure::Stock(t, item)] > 0.0 || system.keeping(t, item).free > 0.0;
                if is_there || amounts.sum(&system.used(t, item)) > ROW_ERROR {
                    continue;
                }
                let possible = supplies(system, t, item)
                    .filter(|&(t, decision)| system.range(decision.at(t), None).1 > 0.0);
                let costs = possible.map(|(t, decision)| {
                    -self.gain_per_unit(system, t, decision)
                        - self.gain_of_cost(t, decision) * system.terms(t, decision).price
                });
                if let Some(cost) = costs.reduce(f64::min) {
                    self.worth[t][item] = self.worth[t][item].max(cost);
                }
            }
        }
    }

    /// What one unit of a decision gains, with what it takes and brings of other items, but without its own price.
    pub(super) fn gain_per_unit(&self, system: &System, t: usize, decision: Decision) -> f64 {
        let own = self.gains[decision.at(t)] + self.worth_of_flows(system, t, decision, false);
        let Decision::Make(j) = decision else {
            return own;
        };
        let of = |route: &Activity| self.gain_per_unit(system, t, route.decision);
        let ways = system
            .alternatives(j)
            .filter_map(|ways| ways.iter().map(of).reduce(f64::max));
        own + ways
            .chain(system.lots(t, j).map(|(lots, size)| of(lots) / size))
            .sum::<f64>()
    }

    /// The worth of what a decision takes and brings of other items: once for a batch, or else for each unit.
    pub(super) fn worth_of_flows(
        &self,
        system: &System,
        t: usize,
        decision: Decision,
        is_per_batch: bool,
    ) -> f64 {
        let (timeline, flows) = (system.timeline(), system.activity(decision).side_flows());
        let worth = |flow: &Flow| {
            Some(timeline.amount(flow, t) * self.worth[timeline.later(t, flow.lag)?][flow.store])
        };
        flows
            .filter(|flow| flow.is_per_batch() == is_per_batch)
            .filter_map(worth)
            .sum()
    }

    /// What each unit of money that an order costs gains.
    pub(super) fn gain_of_cost(&self, t: usize, decision: Decision) -> f64 {
        match decision {
            Decision::Order(source) => self.gains[Measure::Cost(t, source)],
            _ => 0.0,
        }
    }
}

/// The batch and the orders that bring an item in period `t`, each with the period in which it is decided.
pub(super) fn supplies(
    system: &System,
    t: usize,
    item: usize,
) -> impl Iterator<Item = (usize, Decision)> {
    let of_item = system.stores()[item]
        .flows
        .iter()
        .filter(|flow| flow.is_supply());
    of_item.filter_map(move |flow| Some((system.timeline().earlier(t, flow.lag)?, flow.cause)))
}

/// What is 1 as soon as any of a decision is done, if anything is.
pub(super) fn switch_of(system: &System, t: usize, decision: Decision) -> Option<Measure> {
    match decision {
        Decision::Make(j) => Some(Measure::AnyMade(t, j)),
        _ => (system.activity(decision).supplier).map(|supplier| Measure::AnyOrdered(t, supplier)),
    }
}
