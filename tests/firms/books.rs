//! The oracle's bookkeeping: whether decisions are allowed, what they cost and what they gain.

use super::firm::{Amounts, Firm, Offer, Sum, Term};

/// Continuous amounts come back from the solver this close to a limit.
pub(super) const SLACK: f64 = 1e-6;

/// Each by period, and then by item or offer.
#[derive(Clone, Debug)]
pub(super) struct Choices {
    pub(super) made: Vec<Vec<f64>>,
    pub(super) sold: Vec<Vec<f64>>,
    pub(super) ordered: Vec<Vec<f64>>,
}

/// One item at the end of one period.
#[derive(Clone, Copy)]
pub(super) struct Balance {
    pub(super) used: f64,
    pub(super) stock: f64,
    pub(super) left_over: f64,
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

impl Firm {
    pub(super) fn idle(&self) -> Choices {
        let zeros = |count| vec![vec![0.0; count]; self.periods.len()];
        let first = &self.periods[0];
        Choices {
            made: zeros(first.items.len()),
            sold: zeros(first.items.len()),
            ordered: zeros(first.offers.len()),
        }
    }

    /// Item `i` in each period, unless a limit on making, selling, ordering or keeping it is broken.
    pub(super) fn balances(&self, choices: &Choices, i: usize) -> Option<Vec<Balance>> {
        let count = self.periods.len();
        let mut arriving = vec![0.0; count];
        let mut stock = self.periods[0].items[i]
            .storage
            .as_ref()
            .map_or(0.0, |storage| storage.opening);
        let mut balances = Vec::new();
        for (t, period) in self.periods.iter().enumerate() {
            for (offer, &quantity) in period.offers.iter().zip(&choices.ordered[t]) {
                if offer.item == i && quantity != 0.0 {
                    offer.amounts.allow(quantity).then_some(())?;
                    *arriving.get_mut(t + offer.lead_time)? += quantity;
                }
            }
            let (item, made, sold) = (&period.items[i], choices.made[t][i], choices.sold[t][i]);
            let [least, most] = if item.is_sold { item.sales } else { [0.0; 2] };
            let may_make = item.batch.allow(made) && (item.is_made || made == 0.0);
            let is_countable = !item.is_whole || made.fract() + sold.fract() == 0.0;
            (may_make && is_countable && least - SLACK <= sold && sold <= most + SLACK)
                .then_some(())?;
            let (mut used, mut yielded) = (0.0, 0.0);
            for (maker, &made) in period
                .items
                .iter()
                .zip(&choices.made[t])
                .filter(|pair| *pair.1 > 0.0)
            {
                used += maker
                    .recipe
                    .iter()
                    .find(|line| line.0 == i)
                    .map_or(0.0, |line| line.1 * made);
                yielded += maker
                    .yields
                    .iter()
                    .find(|line| line.0 == i)
                    .map_or(0.0, |line| line.1 * made);
            }
            let own = if item.is_process { 0.0 } else { made };
            let rest = stock + item.free + arriving[t] + own + yielded - used - sold;
            let (least, most) = match &item.storage {
                Some(storage) => (
                    if t + 1 == count { storage.closing } else { 0.0 },
                    storage.max,
                ),
                None => (
                    0.0,
                    if item.may_leave_over {
                        f64::INFINITY
                    } else {
                        0.0
                    },
                ),
            };
            (least - SLACK <= rest && rest <= most + SLACK).then_some(())?;
            stock = if item.storage.is_some() { rest } else { 0.0 };
            balances.push(Balance {
                used,
                stock,
                left_over: rest - stock,
            });
        }
        Some(balances)
    }

    /// `None` if any limit but the budget is broken.
    pub(super) fn judge(&self, choices: &Choices) -> Option<Judged> {
        let balances: Option<Vec<_>> = (0..choices.made[0].len())
            .map(|i| self.balances(choices, i))
            .collect();
        let books = Books {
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
            Term::Products => over_items(&|i| value(Term::AnyProduct(i))),
            Term::Suppliers => over_suppliers(&|s| value(Term::AnySupplier(s))),
            Term::Units => sold.iter().sum(),
            Term::Revenue => over_items(&|i| period.items[i].price * sold[i]),
            Term::Profit => value(Term::Revenue) - value(Term::Spend),
            Term::Spend => {
                let own_costs = |i: usize| {
                    let item = &period.items[i];
                    let keeping = item.storage.as_ref().map_or(0.0, |storage| storage.cost);
                    item.batch_cost * value(Term::AnyProduct(i)) + keeping * value(Term::Stock(i))
                };
                over_orders(&Offer::cost) + over_suppliers(&charge) + over_items(&own_costs)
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
