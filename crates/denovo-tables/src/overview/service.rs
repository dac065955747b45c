//! What becomes of the demand, and what else goes wrong with an item.

use std::collections::BTreeMap;

use denovo_model::format::{number, tidy, tidy_sum};
use denovo_model::{Decision, Exception, ExceptionKind, Kind, Model, Plan, Service, System};

/// The orders for one product in one period, or its opening backlog.
pub(super) struct Orders {
    t: usize,
    product: usize,
    chance: f64,
    price: f64,
    /// `None` where there is no `max`.
    demand: Option<f64>,
    /// They were sold before the first period.
    is_opening: bool,
    on_time: f64,
    late: f64,
    owed: f64,
}

impl Orders {
    fn lost(&self) -> f64 {
        self.demand.map_or(0.0, |demand| {
            tidy(demand - self.on_time - self.late - self.owed, demand).max(0.0)
        })
    }
}

/// The oldest orders are delivered first, so what is owed at any time is the newest.
pub(super) fn orders(system: &System, plan: &Plan) -> Vec<Orders> {
    let mut all = Vec::new();
    for (path, product) in system
        .timeline()
        .paths()
        .flat_map(|path| (0..system.product_count()).map(move |j| (path.clone(), j)))
    {
        let backlog = |t: usize| plan.decisions.at(t, Kind::Owe.of(product));
        let mut undelivered = backlog(path.end - 1);
        let sales = path
            .clone()
            .rev()
            .map(|t| (t, false, plan.decisions.sold[t][product]));
        for (t, is_opening, sold) in
            sales.chain([(path.start, true, system.keeping(path.start, product).owed)])
        {
            let demand = if is_opening {
                Some(sold)
            } else {
                system.demand(t, product)
            };
            let (owed, delayed) = (
                sold.min(undelivered),
                if is_opening {
                    sold
                } else {
                    sold.min(backlog(t))
                },
            );
            undelivered = tidy(undelivered - owed, undelivered);
            // A plan that is only being judged may sell beyond the demand.
            let on_time = tidy(sold.min(demand.unwrap_or(sold)) - delayed, sold).max(0.0);
            let (chance, price) = (
                system.timeline().chance_at(t),
                system.terms(t, Decision::Sell(product)).price,
            );
            let orders = Orders {
                t,
                product,
                chance,
                price,
                demand,
                is_opening,
                on_time,
                late: tidy(delayed - owed, sold).max(0.0),
                owed,
            };
            all.extend((sold > 0.0 || demand > Some(0.0)).then_some(orders));
        }
    }
    all
}

fn mean<'a>(orders: impl Iterator<Item = &'a Orders>, amount: fn(&Orders) -> f64) -> f64 {
    tidy_sum(orders.map(|orders| orders.chance * amount(orders)))
}

pub(super) fn owed_revenue(orders: &[Orders]) -> f64 {
    mean(
        orders.iter().filter(|orders| !orders.is_opening),
        |orders| orders.owed * orders.price,
    )
}

pub(super) fn of(orders: &[Orders]) -> Option<Service> {
    let total = |amount| {
        mean(
            orders.iter().filter(|orders| orders.demand.is_some()),
            amount,
        )
    };
    let (demand, served) = (
        total(|orders| orders.demand.unwrap_or(0.0)),
        total(|orders| orders.on_time + orders.late),
    );
    let value = total(|orders| orders.demand.unwrap_or(0.0) * orders.price);
    (demand > 0.0).then(|| {
        filled!(Service {
            demand,
            served,
            share: served / demand,
            share_by_value:
                (value > 0.0)
                    .then(|| 1.0
                        - total(|orders| (orders.lost() + orders.owed) * orders.price) / value),
            lost_revenue: total(|orders| orders.lost() * orders.price),
            on_time: total(|orders| orders.on_time),
            late: total(|orders| orders.late),
            owed: total(|orders| orders.owed),
            lost: total(Orders::lost),
        })
    })
}

/// What has a shelf life is discarded. What cannot be kept is lost if there is a later period.
fn thrown_away(system: &System, plan: &Plan, t: usize, item: usize) -> f64 {
    match system.is_stored(item) {
        true => plan.decisions.at(t, Kind::Discard.of(item)),
        false => {
            f64::from(system.timeline().later(t, 1).is_some())
                * system.at_the_end(plan, t, item).max(0.0)
        }
    }
}

pub(super) fn exceptions(model: &Model, plan: &Plan, orders: &[Orders]) -> Vec<Exception> {
    let (system, mut sums) = (model.system(), BTreeMap::<_, f64>::new());
    let mut add = |kind, item, t, quantity: f64| {
        if quantity > 0.0 {
            *sums
                .entry((kind, item, system.timeline().in_calendar(t)))
                .or_default() += system.timeline().chance_at(t) * quantity;
        }
    };
    for orders in orders {
        add(ExceptionKind::Owed, orders.product, orders.t, orders.owed);
        add(ExceptionKind::Late, orders.product, orders.t, orders.late);
    }
    for (t, item) in system
        .periods()
        .flat_map(|t| (0..system.item_count()).map(move |item| (t, item)))
    {
        add(
            ExceptionKind::BelowSafety,
            item,
            t,
            system.below_safety(plan, t, item),
        );
        add(
            ExceptionKind::ThrownAway,
            item,
            t,
            thrown_away(system, plan, t, item),
        );
    }
    let row = |((kind, item, t), sum): ((_, usize, usize), f64)| {
        filled!(Exception {
            kind,
            item: model.item_id(item).into(),
            period: model.period_name(t).map(Into::into),
            quantity: tidy(sum, sum),
            item_index: item
        })
    };
    sums.into_iter().map(row).collect()
}

/// A warning if the plan throws away what it has for free, only to buy the same later.
pub fn lost_stock(model: &Model, plan: &Plan) -> Option<String> {
    let system = model.system();
    let loss = |(t, item): (usize, usize)| {
        let later = t + 1..system.timeline().path(system.timeline().future_of(t)).end;
        let is_bought = || {
            system.stores()[item].sources().any(|source| {
                later
                    .clone()
                    .any(|t| plan.decisions.ordered[t][source] > 0.0)
            })
        };
        let lost = system
            .keeping(t, item)
            .free
            .min(thrown_away(system, plan, t, item));
        (lost > 0.0 && !system.is_stored(item) && is_bought()).then_some((t, item, lost))
    };
    let cells = (0..system.item_count()).flat_map(|item| system.periods().map(move |t| (t, item)));
    let mut losses = Vec::from_iter(cells.filter_map(loss));
    losses.dedup_by_key(|loss| loss.1);
    let &(t, item, lost) = losses.first()?;
    let others =
        (losses.len() > 1).then(|| format!(", as happens to {} items in all", losses.len()));
    Some(format!(
        "{} of `{}` that is on hand or on order is thrown away after {}, and more is bought later{}; give it a `storage` if it keeps",
        number(lost),
        model.item_id(item),
        model.period_name(t)?,
        others.unwrap_or_default()
    ))
}
