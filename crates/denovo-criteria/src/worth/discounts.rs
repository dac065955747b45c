//! How much more money reaches the next discount.

use denovo_model::format::up_to_a_cent;
use denovo_model::tolerance::SAME_BILL;
use denovo_model::{Linear, Status};

use super::Baseline;
use crate::time::Timed;

/// Each costs two solves, and those far off are of no use to anyone.
const MOST_DISCOUNTS: usize = 5;
/// Those two may take this many times as long as the plan did.
const USUAL_SOLVES: u32 = 4;

/// A lower price that the plan's order does not reach, and a larger budget would.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NextDiscount {
    /// The position of the period.
    pub period: usize,
    /// The position of the source.
    pub source: usize,
    /// What the plan orders.
    pub ordered: f64,
    /// The quantity from which the price is lower.
    pub from: f64,
    /// That price.
    pub price: f64,
    /// The least to add to the budget for a plan that reaches it and is no worse.
    pub more_money: f64,
    /// The objective's change in the best plan for that budget.
    pub change: f64,
    /// That best plan takes the discount. If not, the money does more elsewhere.
    pub is_taken: bool,
    /// `Optimal` if the figures are proven.
    pub status: Status,
}

impl Baseline<'_> {
    /// With whether time ran out on any of them.
    pub(super) fn next_discounts(&self) -> (Vec<NextDiscount>, bool) {
        let model = self.study.model;
        let mut near = Vec::new();
        // With futures, there is no one order to come near a break.
        let orders = if model.futures().is_empty() {
            &self.plan.decisions.ordered[..]
        } else {
            &[]
        };
        for (period, orders) in orders.iter().enumerate() {
            for (source, &ordered) in orders
                .iter()
                .enumerate()
                .filter(|&(_, &ordered)| ordered > 0.0)
            {
                let list = model.system().price_list(period, source);
                let paid = list.tier_at(ordered).price;
                let mut later = list.tiers().skip(list.tier_of(ordered) + 1);
                let next = later.find(|tier| tier.price < paid && list.can_supply(tier.from));
                near.extend(next.map(|tier| NextDiscount {
                    period,
                    source,
                    ordered,
                    from: tier.from,
                    price: tier.price,
                    more_money: 0.0,
                    change: 0.0,
                    is_taken: false,
                    status: Status::Limit,
                }));
            }
        }
        near.sort_by(|a, b| (a.from / a.ordered).total_cmp(&(b.from / b.ordered)));
        near.truncate(MOST_DISCOUNTS);
        let reached = self.in_order(&near, USUAL_SOLVES, |turn, discount| turn.reach(discount));
        let is_cut_short = reached.iter().any(|&(_, is_cut_short)| is_cut_short);
        let mut discounts: Vec<_> = reached.into_iter().filter_map(|(found, _)| found).collect();
        discounts.sort_by(|a, b| a.more_money.total_cmp(&b.more_money));
        (discounts, is_cut_short)
    }

    /// `None` if money is not what is missing. With whether time ran out.
    fn reach(&self, discount: &NextDiscount) -> (Option<NextDiscount>, bool) {
        let mut is_cut_short = self.study.is_stopped();
        (self.money_for(discount, &mut is_cut_short), is_cut_short)
    }

    fn money_for(&self, discount: &NextDiscount, is_cut_short: &mut bool) -> Option<NextDiscount> {
        let (model, budget) = (
            self.study.model,
            self.study.budget.filter(|_| !self.study.is_stopped())?,
        );
        let (t, source) = (discount.period, discount.source);
        let order: Linear = model.system().order_size(t, source);
        // As the aim of a model, an order that may exceed the use becomes a decision.
        let deciding = model
            .what_if()
            .restated(model.system().rules().to_vec(), order.clone());
        let study = self.study.of(&deciding).at(None).with_share(0.5);
        let mut query = study.query(model.system().spend().times(-1.0), &[], None);
        query.floors = vec![
            (order, discount.from),
            (self.study.gain(self.k).clone(), self.gain),
        ];
        // Twice the money is not "more money", and a bound keeps the search short.
        query.budget = Some(2.0 * budget);
        let cheapest = study.solver.solve(&deciding, &query);
        *is_cut_short |= cheapest.is_cut_short;
        let spend = cheapest
            .plan
            .as_ref()
            .map(|plan| plan.spend)
            .filter(|&spend| spend > budget + SAME_BILL)?;
        let more_money = up_to_a_cent(spend - budget);
        let best = self.best_of(model, Some(budget + more_money));
        *is_cut_short |= best.is_cut_short;
        let plan = best.plan.as_ref()?;
        let (list, is_proven) = (
            model.system().price_list(t, source),
            self.is_proven() && cheapest.is_optimal() && best.is_optimal(),
        );
        Some(NextDiscount {
            more_money,
            change: super::rounded(
                plan.values[self.k] - self.plan.values[self.k],
                plan.values[self.k],
            ),
            is_taken: list.tier_of(plan.decisions.ordered[t][source])
                >= list.tier_of(discount.from),
            status: if is_proven {
                Status::Optimal
            } else {
                Status::Feasible
            },
            ..discount.clone()
        })
    }
}
