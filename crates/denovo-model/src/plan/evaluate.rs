//! Prices decisions. Every number of a plan that a user sees comes from here.

use std::borrow::Cow;

use crate::format::tidy;
use crate::plan::Book;
use crate::tolerance::SAME_QUANTITY;
use crate::{Decisions, Invalid, Model, Plan, Purchase};

/// A sum with its float dust dropped. One number is left as it is.
pub(crate) fn tidy_sum(numbers: impl Iterator<Item = f64>) -> f64 {
    let (count, sum, size) = numbers.fold((0, 0.0, 0.0), |(count, sum, size), number| {
        (count + 1, sum + number, size + number.abs())
    });
    if count > 1 { tidy(sum, size) } else { sum }
}

impl Model {
    /// Decisions that make, sell and order nothing.
    pub fn idle(&self) -> Decisions {
        let table = |width: usize| vec![vec![0.0; width]; self.period_count()];
        Decisions {
            made: table(self.products().len()),
            sold: table(self.products().len()),
            ordered: table(self.sources().len()),
        }
    }

    /// Works out the stocks, the bill and the objectives. It does not check the limits: see [`Model::usage`].
    pub fn evaluate(&self, decisions: Decisions) -> Result<Plan, Invalid> {
        if self.fits(&decisions.made, &decisions.sold, &decisions.ordered) {
            Ok(self.priced(decisions))
        } else {
            Err(self.misfit())
        }
    }

    /// The plan that makes and sells `quantities`, one per product, and buys the cheapest that covers them.
    ///
    /// That is a whole plan only if the model [is plain](Model::is_plain); others need [`Model::evaluate`]. With the
    /// wrong number of quantities its numbers are NaN, and no limit allows it.
    pub fn price(&self, mut quantities: Vec<f64>) -> Plan {
        if quantities.len() != self.products().len() {
            quantities = vec![f64::NAN; self.products().len()];
        }
        let mut decisions = self.idle();
        let sold = quantities.iter().zip(&self.periods[0].products);
        decisions.sold[0] = sold
            .map(|(&made, making)| if making.is_sold { made } else { 0.0 })
            .collect();
        decisions.made[0] = quantities;
        self.settle(decisions)
    }

    /// Like [`Model::evaluate`], but it fills in the orders that follow the use. The shape must be right.
    #[doc(hidden)]
    pub fn settle(&self, mut decisions: Decisions) -> Plan {
        for (t, period) in self.periods.iter().enumerate() {
            for (source, list) in period
                .lists
                .iter()
                .enumerate()
                .filter(|&(source, _)| self.follows_use[source])
            {
                let item = self.sources()[source].item;
                let (used, keeping) = (self.used(&decisions.made[t], item), period.items[item]);
                decisions.ordered[t][source] =
                    list.cheapest_order(used, keeping.free, keeping.may_leave_over);
            }
        }
        self.priced(decisions)
    }

    pub(crate) fn fits<T>(&self, made: &[Vec<T>], sold: &[Vec<T>], ordered: &[Vec<T>]) -> bool {
        let has = |table: &[Vec<T>], width: usize| {
            table.len() == self.period_count() && table.iter().all(|row| row.len() == width)
        };
        has(made, self.products().len())
            && has(sold, self.products().len())
            && has(ordered, self.sources().len())
    }

    pub(crate) fn misfit(&self) -> Invalid {
        let (periods, products, sources) = (
            self.period_count(),
            self.products().len(),
            self.sources().len(),
        );
        Invalid::because(format!(
            "the decisions do not fit the model, which has {periods} periods, {products} products and {sources} sources"
        ))
    }

    /// What recipes consume of an item when `made` is made.
    #[doc(hidden)]
    pub fn used(&self, made: &[f64], item: usize) -> f64 {
        let used: f64 = self.network.users[item]
            .iter()
            .map(|&(j, amount)| amount * made[j])
            .sum();
        tidy(used, used.abs())
    }

    fn priced(&self, decisions: Decisions) -> Plan {
        let mut plan = Plan {
            decisions,
            ..Plan::default()
        };
        for t in 0..self.period_count() {
            let book = self.book(t, &plan);
            plan.books.push(book);
            let orders: f64 = plan.books[t].costs.iter().sum();
            let bill = orders
                + self
                    .overheads(t)
                    .map(|(measure, cost)| cost * measure.at(&plan))
                    .sum::<f64>();
            plan.books[t].spend = tidy(bill, bill);
        }
        let made = &plan.decisions.made;
        plan.quantities = (0..self.products().len())
            .map(|j| tidy_sum(made.iter().map(|row| row[j])))
            .collect();
        plan.purchases = (self.products().len()..self.item_count())
            .map(|item| self.purchase(item, &plan))
            .collect();
        plan.spend = tidy_sum(plan.books.iter().map(|book| book.spend));
        plan.values = self
            .objectives
            .iter()
            .map(|goal| goal.sign * goal.gain.tidy_at(&plan) + 0.0)
            .collect();
        plan
    }

    /// The book of period `t` but for its bill. `plan` has those of the periods before.
    fn book(&self, t: usize, plan: &Plan) -> Book {
        let (period, ordered) = (&self.periods[t], &plan.decisions.ordered[t]);
        let spare = period.items.iter().enumerate().map(|(item, keeping)| {
            let kept = keeping
                .storage
                .and(plan.books.last())
                .map_or(0.0, |before| before.spare[item].max(0.0));
            let flows = self
                .flows(t, item)
                .map(|(measure, amount)| amount * measure.at(plan));
            let (net, size) = flows
                .chain([kept, keeping.free])
                .fold((0.0, 0.0), |(net, size), flow| {
                    (net + flow, size + flow.abs())
                });
            let follows_use = self.network.sources_of[item]
                .iter()
                .any(|&source| self.follows_use[source]);
            let tolerance = if follows_use {
                SAME_QUANTITY * size
            } else {
                self.balance_tolerance(item, size)
            };
            if keeping.is_process || net.abs() <= tolerance {
                0.0
            } else {
                tidy(net, size)
            }
        });
        let is_ordered = |sources: &Vec<usize>| sources.iter().any(|&source| ordered[source] > 0.0);
        Book {
            costs: period
                .lists
                .iter()
                .zip(ordered)
                .map(|(list, &quantity)| list.cost(quantity))
                .collect(),
            spare: spare.collect(),
            is_ordered_from: self.network.sources_from.iter().map(is_ordered).collect(),
            spend: 0.0,
        }
    }

    fn purchase(&self, item: usize, plan: &Plan) -> Purchase {
        let sources = &self.network.sources_of[item];
        let total = |rows: &mut dyn Iterator<Item = &Vec<f64>>| {
            tidy_sum(rows.flat_map(|row| sources.iter().map(|&source| row[source])))
        };
        Purchase::new(
            tidy_sum(plan.decisions.made.iter().map(|made| self.used(made, item))),
            total(&mut plan.decisions.ordered.iter()),
            total(&mut plan.books.iter().map(|book| &book.costs)),
        )
    }

    /// `plan` with its books, which one that was put together by hand lacks.
    pub(crate) fn own<'a>(&self, plan: &'a Plan) -> Cow<'a, Plan> {
        let Decisions {
            made,
            sold,
            ordered,
        } = &plan.decisions;
        let has_books = plan.books.len() == made.len()
            && plan.books.iter().all(|book| {
                book.spare.len() == self.item_count()
                    && book.is_ordered_from.len() == self.suppliers().len()
            });
        let is_edited = made.len() == 1 && made[0] != plan.quantities;
        match self.fits(made, sold, ordered) && !is_edited {
            true if has_books => Cow::Borrowed(plan),
            true => Cow::Owned(self.priced(plan.decisions.clone())),
            false => Cow::Owned(self.price(plan.quantities.clone())),
        }
    }
}
