//! What a planner asks of a plan first: what it earns, what it leaves unserved and why, and what to do now.
//!
//! No solver is needed, so a report can work it out for any stored plan. docs/reading.md has the methods.

mod costs;
mod evidence;
mod extension;
mod fullness;
mod headroom;
mod now;
mod routes;
mod shortfalls;
mod slack;
mod summary;
mod wording;

use serde::Serialize;

use crate::format::tidy;
use crate::plan::evaluate::tidy_sum;
use crate::{BillParts, Decision, Model, Plan, System};
pub use fullness::Fullness;
pub use now::FirstStep;
pub use shortfalls::{Cause, Shortfall};

/// Enough for four processes in a row.
const ROUNDS_WITH_YIELDS: usize = 5;

/// The main points of a plan. With several futures, its figures are means.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Overview {
    /// The rest in a few sentences.
    pub summary: Vec<String>,
    /// From revenue to profit.
    pub account: Account,
    /// `None` if no product has a `max`.
    pub service: Option<Service>,
    /// A row for each product and cause. The product that loses the most revenue comes first.
    pub shortfalls: Vec<Shortfall>,
    /// A row for each product, the largest revenue first.
    pub margins: Vec<Margin>,
    /// Each resource, limited supply and rule with an upper bound, the fullest first.
    pub fullest: Vec<Fullness>,
    /// What to acquire, release, order and start in the first period, each kind by falling cost.
    pub now: Vec<FirstStep>,
}

/// The revenue, less each part of the bill, plus the revaluation, is the profit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// What the sales bring in.
    pub revenue: f64,
    /// What is paid.
    #[serde(flatten)]
    pub bill: BillParts,
    /// What the `value` of all that is stored and owned gains from the start to the end.
    pub revaluation: f64,
    /// What is left.
    pub profit: f64,
    /// Some product has a price. Otherwise the account is one of costs, and its profit means nothing.
    #[serde(skip)]
    #[doc(hidden)]
    pub has_prices: bool,
}

/// How much of the demand is served. Demand is a product's `max`, wherever it has one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Service {
    /// In units, of all products together.
    pub demand: f64,
    /// The units of that which are sold.
    pub served: f64,
    /// Their share.
    pub share: f64,
    /// The same share at selling prices, if there are any.
    pub share_by_value: Option<f64>,
    /// What the unserved units would have sold for.
    pub lost_revenue: f64,
}

/// What one product sells, costs and earns, over all periods.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Margin {
    /// Its id.
    pub product: String,
    /// The sum of its `max`, if it has one in every period in which it is sold.
    pub demand: Option<f64>,
    /// What is sold.
    pub sold: f64,
    /// What that brings in.
    pub revenue: f64,
    /// Its mean selling price. A part has none.
    pub price: Option<f64>,
    /// What the plan pays for a unit, on average: for materials, parts, the use of resources and set-ups.
    pub unit_cost: f64,
    /// The price less the unit cost.
    pub margin: Option<f64>,
    /// Its position in the model.
    #[serde(skip)]
    pub product_index: usize,
}

/// Every item after those that go into it. What is yielded may come before the inputs of what yields it, so a model
/// with yields gets several rounds.
fn inputs_first(system: &System) -> impl Iterator<Item = usize> {
    let has_yields = system
        .stores
        .iter()
        .any(|store| store.yields().next().is_some());
    (0..if has_yields { ROUNDS_WITH_YIELDS } else { 1 }).flat_map(|_| system.users_first().rev())
}

impl Account {
    /// What its lines lead to.
    #[doc(hidden)]
    pub fn title(&self) -> &'static str {
        if self.has_prices {
            "From revenue to profit"
        } else {
            "What it costs"
        }
    }

    /// The revenue, each further line that is not zero, and last the profit, with costs below zero. Without prices, each
    /// cost and then their sum.
    #[doc(hidden)]
    pub fn lines(&self) -> Vec<(&'static str, f64)> {
        let between = [
            ("Orders", -self.bill.orders),
            ("Suppliers' charges", -self.bill.supplier_charges),
            ("Set-ups", -self.bill.batches),
            ("Storage", -self.bill.storage),
            ("Resources", -self.bill.resources),
            ("Late deliveries", -self.bill.backlog),
            ("Change in the value of stock and plant", self.revaluation),
        ];
        let between = between.into_iter().filter(|&(_, sum)| sum != 0.0);
        if !self.has_prices {
            let lines = between.chain([("Total cost", self.profit)]);
            return lines.map(|(name, sum)| (name, 0.0 - sum)).collect();
        }
        let all = [("Revenue", self.revenue)].into_iter().chain(between);
        all.chain([("Profit", self.profit)]).collect()
    }
}

impl Model {
    /// The overview of a plan that was chosen within `budget`, for the objectives at the positions in `aim`.
    #[doc(hidden)]
    pub fn overview(&self, plan: &Plan, budget: Option<f64>, aim: &[usize]) -> Overview {
        let plan = &*self.system.own(plan);
        let unit_costs = costs::unit_costs(&self.system, plan);
        let mut overview = Overview {
            summary: Vec::new(),
            account: self.account(plan),
            service: self.service(plan),
            shortfalls: shortfalls::list(self, plan, budget, aim, &unit_costs),
            margins: self.margins(plan, &unit_costs),
            fullest: fullness::list(self, plan),
            now: now::list(self, plan, &unit_costs),
        };
        overview.summary = summary::sentences(self, &overview);
        overview
    }

    fn account(&self, plan: &Plan) -> Account {
        let system = &self.system;
        let revenue = system.mean(|t| {
            let price = move |j| system.terms(t, Decision::Sell(j)).price;
            (plan.decisions.sold[t].iter().enumerate()).map(move |(j, sold)| sold * price(j))
        });
        let revaluation = system.mean(|t| {
            let mut gain = system.revaluation(t);
            system.take_data(&mut gain);
            [gain.tidy_at(plan)]
        });
        let is_priced =
            |t| (0..system.product_count).any(|j| system.terms(t, Decision::Sell(j)).price != 0.0);
        Account {
            has_prices: system.periods().any(is_priced),
            revenue,
            bill: self.bill_parts(plan),
            revaluation,
            profit: tidy_sum([revenue, -plan.spend, revaluation].into_iter()),
        }
    }

    fn service(&self, plan: &Plan) -> Option<Service> {
        let system = &self.system;
        let total = |amount: fn(f64, f64, f64) -> f64| {
            system.mean(|t| {
                (0..system.product_count).filter_map(move |j| {
                    let price = system.terms(t, Decision::Sell(j)).price;
                    Some(amount(
                        system.demand(t, j)?,
                        plan.decisions.sold[t][j],
                        price,
                    ))
                })
            })
        };
        let (demand, served) = (total(|max, _, _| max), total(|max, sold, _| sold.min(max)));
        let value = total(|max, _, price| max * price);
        let lost_revenue = total(|max, sold, price| (max - sold).max(0.0) * price);
        (demand > 0.0).then(|| Service {
            demand,
            served,
            share: served / demand,
            share_by_value: (value > 0.0).then(|| 1.0 - lost_revenue / value),
            lost_revenue,
        })
    }

    fn margins(&self, plan: &Plan, unit_costs: &[f64]) -> Vec<Margin> {
        let system = &self.system;
        let margin = |j: usize| {
            let (terms, sold) = (
                |t| system.terms(t, Decision::Sell(j)),
                |t: usize| plan.decisions.sold[t][j],
            );
            let on_sale = || system.periods().filter(|&t| system.is_sold(t, j));
            let (revenue, sold) = (
                system.mean(|t| [sold(t) * terms(t).price]),
                system.mean(|t| [sold(t)]),
            );
            let listed = on_sale().map(|t| terms(t).price).sum::<f64>() / on_sale().count() as f64;
            let price = if sold > 0.0 { revenue / sold } else { listed };
            let price = on_sale()
                .any(|t| terms(t).has_price)
                .then(|| tidy(price, price));
            let has_demand = on_sale().count() > 0 && on_sale().all(|t| terms(t).max.is_some());
            Margin {
                product: self.item_id(j).into(),
                demand: has_demand.then(|| system.mean(|t| system.demand(t, j))),
                sold,
                revenue,
                price,
                unit_cost: unit_costs[j],
                margin: price.map(|price| tidy(price - unit_costs[j], price + unit_costs[j])),
                product_index: j,
            }
        };
        let mut margins: Vec<_> = (0..system.product_count).map(margin).collect();
        margins.sort_by(|a, b| {
            (b.revenue.total_cmp(&a.revenue)).then(b.price.is_some().cmp(&a.price.is_some()))
        });
        margins
    }
}
