//! A plan as planners read it: its orders, its schedule, its capacity and the parts of its bill.

use serde::Serialize;

use crate::expression::Measure;
use crate::format::tidy_sum;
use crate::{Decision, FlowKind, Kind, Model, Plan, Route};

/// An order above zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Order<'a> {
    /// `None` in a model without futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub future: Option<&'a str>,
    /// When it is placed and paid. `None` in a model without periods.
    pub period: Option<&'a str>,
    /// The id of what is ordered.
    pub item: &'a str,
    /// `None` for a material's own price.
    pub supplier: Option<&'a str>,
    /// `None` for a material's own price.
    pub offer: Option<&'a str>,
    /// How much is ordered.
    pub quantity: f64,
    /// With the order's own cost, and without the supplier's charge.
    pub cost: f64,
    /// The position of the period, among those of all futures.
    #[serde(skip)]
    pub period_index: usize,
    /// The position of the item: products first, then materials.
    #[serde(skip)]
    pub item_index: usize,
    /// The position among [`Model::sources`].
    #[serde(skip)]
    pub source: usize,
}

/// What becomes of one item in one period.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScheduleRow<'a> {
    /// `None` in a model without futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub future: Option<&'a str>,
    /// `None` in a model without periods.
    pub period: Option<&'a str>,
    /// The item's id.
    pub item: &'a str,
    /// `product` or `material`.
    pub kind: &'static str,
    /// What is made of it, in the period in which its batch starts.
    pub made: f64,
    /// What comes in: orders, receipts, a material's `stock`, and what other products yield. Not the opening stock.
    pub arrived: f64,
    /// What recipes and allocations take.
    pub used: f64,
    /// What is sold.
    pub sold: f64,
    /// What is in store at the end.
    pub stock: f64,
    /// What is neither used, sold nor stored.
    pub left_over: f64,
    /// The most that could be sold, if there is a `max`.
    pub demand: Option<f64>,
    /// What is sold and still owed at the end.
    pub late: f64,
    /// The position of the period, among those of all futures.
    #[serde(skip)]
    pub period_index: usize,
    /// The position of the item: products first, then materials.
    #[serde(skip)]
    pub item_index: usize,
}

/// What is owned and used of one resource in one period.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CapacityRow<'a> {
    /// `None` in a model without futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub future: Option<&'a str>,
    /// `None` in a model without periods.
    pub period: Option<&'a str>,
    /// The resource's id.
    pub resource: &'a str,
    /// How many there are.
    pub owned: f64,
    /// How many are ordered.
    pub acquired: f64,
    /// How many are let go.
    pub released: f64,
    /// What those owned give without overtime.
    pub available: f64,
    /// What is used, with set-ups and overtime.
    pub used: f64,
    /// The part of that which is overtime.
    pub overtime: f64,
    /// All that it costs. A sale counts below 0.
    pub cost: f64,
    /// The position of the period, among those of all futures.
    #[serde(skip)]
    pub period_index: usize,
    /// The position of the resource.
    #[serde(skip)]
    pub resource_index: usize,
}

/// How many units of a product take one of its alternatives in one period, or in how many lots it is made.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RouteRow<'a> {
    /// `None` in a model without futures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub future: Option<&'a str>,
    /// `None` in a model without periods.
    pub period: Option<&'a str>,
    /// The product's id.
    pub product: &'a str,
    /// `either` or `lots`.
    pub kind: &'static str,
    /// The position of the entry in `either`.
    pub entry: Option<usize>,
    /// The id of the resource or the item that these units take.
    pub via: Option<&'a str>,
    /// The units, or the lots.
    pub quantity: f64,
    /// The position of the product.
    #[serde(skip)]
    pub product_index: usize,
}

/// What a bill is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BillParts {
    /// The orders, with their own order costs.
    pub orders: f64,
    /// What suppliers charge for each period with an order.
    pub supplier_charges: f64,
    /// The set-ups.
    pub batches: f64,
    /// The keeping of stock.
    pub storage: f64,
    /// The use and upkeep of resources, and changes in their number.
    pub resources: f64,
    /// Late deliveries.
    pub backlog: f64,
}

impl Model {
    /// The orders above zero, by period and then by source.
    pub fn orders(&self, plan: &Plan) -> Vec<Order<'_>> {
        let (plan, mut orders) = (self.system.with_books(plan), Vec::new());
        for (t, (ordered, book)) in plan.decisions.ordered.iter().zip(&plan.books).enumerate() {
            for (index, source) in self
                .sources()
                .iter()
                .enumerate()
                .filter(|&(index, _)| ordered[index] > 0.0)
            {
                orders.push(Order {
                    future: self.future_at(t),
                    period: self.period_name(t),
                    item: self.item_id(source.item),
                    supplier: source
                        .supplier
                        .map(|supplier| self.suppliers()[supplier].id.as_str()),
                    offer: source.id.as_deref(),
                    quantity: ordered[index],
                    cost: book.costs[index],
                    period_index: t,
                    item_index: source.item,
                    source: index,
                });
            }
        }
        orders
    }

    /// A row for each future, period and item, in that order.
    pub fn schedule(&self, plan: &Plan) -> Vec<ScheduleRow<'_>> {
        let plan = self.system.with_books(plan);
        let cells = self
            .system
            .periods()
            .flat_map(|t| (0..self.item_count()).map(move |item| (t, item)));
        cells
            .map(|(t, item)| self.schedule_row(&plan, t, item))
            .collect()
    }

    fn schedule_row(&self, plan: &Plan, t: usize, item: usize) -> ScheduleRow<'_> {
        let (system, decisions) = (&self.system, &plan.decisions);
        let (made, keeping) = (&decisions.made[t], system.keeping(t, item));
        let flows = system.stores[item].flows.iter();
        let arrivals =
            flows.filter(|flow| matches!(flow.kind, FlowKind::Arrival | FlowKind::Yield));
        let free = [keeping.free, -keeping.opening()];
        let arrived = (system.caused(arrivals, t))
            .map(|(measure, amount)| amount * measure.at(plan))
            .chain(free.into_iter().filter(|&free| free != 0.0));
        let spare = plan.books[t].spare[item].max(0.0);
        ScheduleRow {
            future: self.future_at(t),
            period: self.period_name(t),
            item: self.item_id(item),
            kind: if item < made.len() {
                "product"
            } else {
                "material"
            },
            made: made.get(item).copied().unwrap_or(0.0),
            arrived: tidy_sum(arrived),
            used: system.used_in(plan, t, item),
            sold: decisions.sold[t].get(item).copied().unwrap_or(0.0),
            stock: if keeping.storage.is_some() {
                spare
            } else {
                0.0
            },
            left_over: if keeping.storage.is_some() {
                decisions.at(t, Kind::Discard.of(item))
            } else {
                spare
            },
            demand: (item < made.len())
                .then(|| system.terms(t, Decision::Sell(item)).max)
                .flatten(),
            late: decisions.at(t, Kind::Owe.of(item)),
            period_index: t,
            item_index: item,
        }
    }

    /// A row for each future, period and resource, in that order.
    pub fn capacity(&self, plan: &Plan) -> Vec<CapacityRow<'_>> {
        let (system, plan) = (&self.system, &*self.system.with_books(plan));
        let row = |(t, r): (usize, usize)| CapacityRow {
            future: self.future_at(t),
            period: self.period_name(t),
            resource: &self.resources()[r].id,
            owned: system.owned(t, r).at(plan),
            acquired: plan.decisions.acquired[t][r],
            released: plan.decisions.released[t][r],
            available: system.available(t, r, 0.0).tidy_at(plan),
            used: system.load(t, r).tidy_at(plan),
            overtime: plan.books[t].overtime[r],
            cost: system.resource_cost(t, r).tidy_at(plan),
            period_index: t,
            resource_index: r,
        };
        let cells = system
            .periods()
            .flat_map(|t| system.resources().map(move |r| (t, r)));
        cells.map(row).collect()
    }

    /// A row for each future, period, and alternative or product with a `batch.lot`, in that order.
    pub fn routes(&self, plan: &Plan) -> Vec<RouteRow<'_>> {
        let plan = self.system.with_books(plan);
        let row = |t: usize, (at, route): (usize, &Route)| RouteRow {
            future: self.future_at(t),
            period: self.period_name(t),
            product: self.item_id(route.product),
            kind: route.way.map_or("lots", |_| "either"),
            entry: route.way.map(|(entry, _)| entry),
            via: route.way.map(|(_, store)| self.store_id(store)),
            quantity: plan.decisions.at(t, Kind::Route.of(at)),
            product_index: route.product,
        };
        let cells = self.system.periods().flat_map(|t| {
            self.system
                .routes()
                .iter()
                .enumerate()
                .map(move |route| (t, route))
        });
        cells.map(|(t, route)| row(t, route)).collect()
    }

    /// The parts of a plan's bill, over all periods, and as means over the futures.
    pub fn bill_parts(&self, plan: &Plan) -> BillParts {
        let (system, plan) = (&self.system, &*self.system.with_books(plan));
        let total = |is_part: fn(Measure) -> bool| {
            system.mean(|t| {
                let parts = system
                    .overheads(t)
                    .filter(move |&(measure, _)| is_part(measure));
                parts.map(|(measure, cost)| cost * measure.at(plan))
            })
        };
        BillParts {
            orders: system.mean(|t| plan.books[t].costs.iter().copied()),
            supplier_charges: total(|measure| matches!(measure, Measure::AnyOrdered(..))),
            batches: total(|measure| {
                matches!(
                    measure,
                    Measure::AnyMade(..) | Measure::Adjusted(Kind::Route, ..)
                )
            }),
            storage: total(|measure| matches!(measure, Measure::Stock(..))),
            resources: system.mean(|t| {
                system
                    .resources()
                    .map(move |r| system.resource_cost(t, r).tidy_at(plan))
            }),
            backlog: total(|measure| matches!(measure, Measure::Adjusted(Kind::Owe, ..))),
        }
    }

    /// What each supplier is paid over all periods, with its charges, as a mean over the futures.
    pub fn supplier_costs(&self, plan: &Plan) -> Vec<f64> {
        let (system, plan) = (&self.system, self.system.with_books(plan));
        let paid = |(supplier, sources): (usize, &Vec<usize>)| {
            system.mean(|t| {
                let book = &plan.books[t];
                let charge = system.charge(t, supplier) * f64::from(book.is_ordered_from[supplier]);
                sources
                    .iter()
                    .map(|&source| book.costs[source])
                    .chain([charge])
            })
        };
        system.sources_from.iter().enumerate().map(paid).collect()
    }
}
