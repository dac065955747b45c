//! The oracle's bookkeeping: whether decisions are allowed, what they cost and what they gain.

use super::firm::{Amounts, Firm, Offer, Sum, Term};
use super::plant::Holding;

/// Continuous amounts come back from the solver this close to a limit.
pub(super) const SLACK: f64 = 1e-6;

/// Each by period, and then by item, offer or resource.
#[derive(Clone, Debug)]
pub(super) struct Choices {
    pub(super) made: Vec<Vec<f64>>,
    pub(super) sold: Vec<Vec<f64>>,
    pub(super) ordered: Vec<Vec<f64>>,
    pub(super) late: Vec<Vec<f64>>,
    /// Only of an item with storage.
    pub(super) discarded: Vec<Vec<f64>>,
    pub(super) acquired: Vec<Vec<f64>>,
    pub(super) released: Vec<Vec<f64>>,
}

/// One item at the end of one period.
#[derive(Clone, Copy)]
pub(super) struct Balance {
    pub(super) used: f64,
    pub(super) stock: f64,
    pub(super) left_over: f64,
    /// The change in what the stock is worth.
    revalued: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Judged {
    pub(super) choices: Choices,
    pub(super) bill: f64,
    /// Objectives turned so that more is better.
    pub(super) gains: Vec<f64>,
}

impl Amounts {
    pub(super) fn allow(&self, amount: f64) -> bool {
        let is_multiple = |step: f64| (amount - step * (amount / step).round()).abs() < SLACK;
        amount == 0.0
            || amount >= self.min - SLACK
                && amount <= self.max + SLACK
                && self.multiple.is_none_or(is_multiple)
    }
}

impl Offer {
    pub(super) fn cost(&self, quantity: f64) -> f64 {
        if quantity == 0.0 {
            return 0.0;
        }
        let (mut cost, mut rest) = (self.order_cost, quantity);
        for &(from, price) in self.prices.iter().rev().filter(|tier| tier.0 <= quantity) {
            if self.is_all_units {
                return cost + price * quantity;
            }
            cost += price * (rest - from);
            rest = from;
        }
        cost
    }
}

fn amount_of(lines: &[(usize, f64)], item: usize) -> f64 {
    lines
        .iter()
        .find(|line| line.0 == item)
        .map_or(0.0, |line| line.1)
}

impl Firm {
    pub(super) fn idle(&self) -> Choices {
        let zeros = |count| vec![vec![0.0; count]; self.periods.len()];
        let first = &self.periods[0];
        Choices {
            made: zeros(first.items.len()),
            sold: zeros(first.items.len()),
            ordered: zeros(first.offers.len()),
            late: zeros(first.items.len()),
            discarded: zeros(first.items.len()),
            acquired: zeros(first.resources.len()),
            released: zeros(first.resources.len()),
        }
    }

    /// What comes in of item `i` in each period, unless an order or a batch is not allowed.
    fn inflows(&self, choices: &Choices, i: usize) -> Option<Vec<f64>> {
        let mut inflows: Vec<_> = self
            .periods
            .iter()
            .map(|period| period.items[i].free)
            .collect();
        for (t, period) in self.periods.iter().enumerate() {
            for (offer, &quantity) in period.offers.iter().zip(&choices.ordered[t]) {
                if offer.item == i && quantity != 0.0 {
                    offer.amounts.allow(quantity).then_some(())?;
                    *inflows.get_mut(t + offer.lead_time)? += quantity;
                }
            }
            let makers = period.items.iter().zip(&choices.made[t]).enumerate();
            for (j, (maker, &made)) in makers.filter(|(_, pair)| *pair.1 > 0.0) {
                (maker.is_made && maker.batch.allow(made)).then_some(())?;
                let own = f64::from(j == i && !maker.is_process);
                *inflows.get_mut(t + maker.lead_time)? +=
                    (own + amount_of(&maker.yields, i)) * made;
            }
        }
        Some(inflows)
    }

    /// The opening stock of item `i`, and all that comes in of it.
    pub(super) fn all_there_is(&self, choices: &Choices, i: usize) -> f64 {
        let opening = self.periods[0].items[i]
            .storage
            .as_ref()
            .map_or(0.0, |storage| storage.opening);
        opening + self.inflows(choices, i).iter().flatten().sum::<f64>()
    }

    /// What making takes of item `i` in period `t`.
    pub(super) fn used(&self, choices: &Choices, t: usize, i: usize) -> f64 {
        let makers = self.periods[t].items.iter().zip(&choices.made[t]);
        let makers = makers.filter(|pair| *pair.1 > 0.0);
        makers
            .map(|(maker, made)| {
                amount_of(&maker.recipe, i) * made + amount_of(&maker.batch_uses, i)
            })
            .sum()
    }

    /// What is delivered of item `i` in period `t`, unless its sales or its backlog are not allowed.
    fn delivered(&self, choices: &Choices, t: usize, i: usize) -> Option<f64> {
        let (item, sold, late) = (
            &self.periods[t].items[i],
            choices.sold[t][i],
            choices.late[t][i],
        );
        let [least, most] = if item.is_sold { item.sales } else { [0.0; 2] };
        let is_countable = !item.is_whole || choices.made[t][i].fract() + sold.fract() == 0.0;
        let owed = t
            .checked_sub(1)
            .map_or(item.backlog.opening, |before| choices.late[before][i]);
        let is_allowed =
            least - SLACK <= sold && sold <= most + SLACK && late <= self.most_late(t, i) + SLACK;
        Some(sold + owed - late)
            .filter(|&delivered| is_countable && is_allowed && delivered >= -SLACK)
    }

    /// Item `i` in each period, unless a limit on making, selling, ordering or keeping it is broken.
    pub(super) fn balances(&self, choices: &Choices, i: usize) -> Option<Vec<Balance>> {
        let inflows = self.inflows(choices, i)?;
        let opening = self.periods[0].items[i]
            .storage
            .as_ref()
            .map_or(0.0, |storage| storage.opening);
        let (mut stock, mut balances) = (opening, Vec::new());
        for (t, period) in self.periods.iter().enumerate() {
            let (item, used, discarded) = (
                &period.items[i],
                self.used(choices, t, i),
                choices.discarded[t][i],
            );
            let rest = stock + inflows[t] - used - self.delivered(choices, t, i)? - discarded;
            let (least, most) = match &item.storage {
                Some(storage) => {
                    (storage.life.is_some() || discarded == 0.0).then_some(())?;
                    let fresh = storage.life.map_or(f64::INFINITY, |life| {
                        match (t + 1).checked_sub(life) {
                            Some(first) => inflows[first..=t].iter().sum(),
                            None => opening + inflows[..=t].iter().sum::<f64>(),
                        }
                    });
                    let closing = storage.closing * f64::from(t + 1 == self.periods.len());
                    (storage.min.max(closing), storage.max.min(fresh))
                }
                None if item.may_leave_over => (0.0, f64::INFINITY),
                None => (0.0, 0.0),
            };
            (least - SLACK <= rest && rest <= most + SLACK).then_some(())?;
            let kept = if item.storage.is_some() { rest } else { 0.0 };
            let value = item.storage.as_ref().map_or(0.0, |storage| storage.value);
            balances.push(Balance {
                used,
                stock: kept,
                left_over: rest - kept + discarded,
                revalued: value * (kept - stock),
            });
            stock = kept;
        }
        Some(balances)
    }

    /// `None` if any limit but the budget is broken.
    pub(super) fn judge(&self, choices: &Choices) -> Option<Judged> {
        let balances: Option<Vec<_>> = (0..choices.made[0].len())
            .map(|i| self.balances(choices, i))
            .collect();
        let holdings: Option<Vec<_>> = (0..choices.acquired[0].len())
            .map(|r| self.holdings(choices, r))
            .collect();
        let books = Books {
            holdings: holdings?,
            firm: self,
            choices,
            balances: balances?,
        };
        let over_horizon = |sum: &Sum| {
            (0..self.periods.len())
                .map(|t| books.sum(sum, t))
                .sum::<f64>()
        };
        for rule in &self.rules {
            for (t, right) in rule.right.iter().enumerate() {
                let left = if rule.is_over_horizon {
                    over_horizon(&rule.left)
                } else {
                    books.sum(&rule.left, t)
                };
                let is_kept = (rule.relation == ">=" || left <= right + SLACK)
                    && (rule.relation == "<=" || left >= right - SLACK);
                is_kept.then_some(())?;
            }
        }
        Some(Judged {
            choices: choices.clone(),
            bill: over_horizon(&vec![(1.0, Term::Spend)]),
            gains: self
                .objectives
                .iter()
                .map(|(sign, sum)| sign * over_horizon(sum) + 0.0)
                .collect(),
        })
    }
}

struct Books<'a> {
    firm: &'a Firm,
    choices: &'a Choices,
    /// By item, and then by period.
    balances: Vec<Vec<Balance>>,
    /// By resource, and then by period.
    holdings: Vec<Vec<Holding>>,
}

impl Books<'_> {
    fn sum(&self, sum: &Sum, t: usize) -> f64 {
        sum.iter()
            .map(|&(factor, term)| factor * self.value(term, t))
            .sum()
    }

    fn value(&self, term: Term, t: usize) -> f64 {
        let (period, made, sold) = (
            &self.firm.periods[t],
            &self.choices.made[t],
            &self.choices.sold[t],
        );
        let over_items = |each: &dyn Fn(usize) -> f64| (0..made.len()).map(each).sum::<f64>();
        let over_suppliers =
            |each: &dyn Fn(usize) -> f64| (0..period.supplier_charges.len()).map(each).sum::<f64>();
        let over_orders = |each: &dyn Fn(&Offer, f64) -> f64| {
            let orders = period
                .offers
                .iter()
                .zip(&self.choices.ordered[t])
                .filter(|order| *order.1 > 0.0);
            orders
                .map(|(offer, &quantity)| each(offer, quantity))
                .sum::<f64>()
        };
        let over_resources =
            |each: fn(&Holding) -> f64| self.holdings.iter().map(|own| each(&own[t])).sum::<f64>();
        let value = |term| self.value(term, t);
        let charge = |s: usize| period.supplier_charges[s] * value(Term::AnySupplier(s));
        match term {
            Term::Made(i) => made[i],
            Term::Sold(i) => sold[i],
            Term::Used(i) => self.balances[i][t].used,
            Term::Stock(i) => self.balances[i][t].stock,
            Term::Bought(i, from) => over_orders(&|offer, quantity| {
                quantity * f64::from(offer.item == i && (from.is_none() || offer.supplier == from))
            }),
            Term::ItemCost(i) => {
                over_orders(&|offer, quantity| offer.cost(quantity) * f64::from(offer.item == i))
            }
            Term::SupplierCost(s) => {
                charge(s)
                    + over_orders(&|offer, quantity| {
                        offer.cost(quantity) * f64::from(offer.supplier == Some(s))
                    })
            }
            Term::AnyProduct(i) => f64::from(made[i] > 0.0),
            Term::AnySupplier(s) => {
                over_orders(&|offer, _| f64::from(offer.supplier == Some(s))).min(1.0)
            }
            Term::Owned(r) => self.holdings[r][t].owned,
            Term::Acquired(r) => self.choices.acquired[t][r],
            Term::Load(r) => self.holdings[r][t].used,
            Term::Overtime(r) => self.holdings[r][t].overtime,
            Term::ResourceCost(r) => self.holdings[r][t].cost,
            Term::Late(i) => self.choices.late[t][i],
            Term::Unserved(i) => period.items[i].sales[1] - sold[i],
            Term::Products => over_items(&|i| value(Term::AnyProduct(i))),
            Term::Suppliers => over_suppliers(&|s| value(Term::AnySupplier(s))),
            Term::Units => sold.iter().sum(),
            Term::Revenue => over_items(&|i| period.items[i].price * sold[i]),
            Term::Profit => {
                let revalued = over_items(&|i| self.balances[i][t].revalued)
                    + over_resources(|own| own.revalued);
                value(Term::Revenue) - value(Term::Spend) + revalued
            }
            Term::Spend => {
                let own_costs = |i: usize| {
                    let item = &period.items[i];
                    let keeping = item.storage.as_ref().map_or(0.0, |storage| storage.cost);
                    item.batch_cost * value(Term::AnyProduct(i))
                        + keeping * value(Term::Stock(i))
                        + item.backlog.cost * value(Term::Late(i))
                };
                over_orders(&Offer::cost)
                    + over_suppliers(&charge)
                    + over_items(&own_costs)
                    + over_resources(|own| own.cost)
            }
            Term::Co2 => {
                let amount = |i: usize| {
                    if period.items[i].is_product {
                        made[i]
                    } else {
                        value(Term::Used(i))
                    }
                };
                over_items(&|i| period.items[i].co2 * amount(i))
                    + over_orders(&|offer, quantity| offer.co2 * quantity)
            }
        }
    }
}
